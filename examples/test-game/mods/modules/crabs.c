/* Spawns an actor once a room has spawned its own. For the American disc only. */
#include <tombolo/module.h>

#include "game.h"

TOMBOLO_MODULE("Crabs", "1.0", "Tombolo", "MIT");
TOMBOLO_GAME("GT0E");

static void load_room_with_crab(u32 room) {
    load_room(room);
    spawn_actor(ACTOR_CRAB, 25, 0);
}
TOMBOLO_MUST_REPLACE(load_room, load_room_with_crab);
