/* Spawns an actor from a hook. At the first instruction of a function, a hook gets that function's arguments. */
#include "game.h"

void add_crab(u32 room) {
    spawn_actor(ACTOR_CRAB, 70 + room, 0);
}
