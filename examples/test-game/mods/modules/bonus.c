/* Adds to every blow, and lets other modules count blows. */
#include <tombolo/module.h>

#include "game.h"

TOMBOLO_MODULE("Bonus", "1.0", "Tombolo", "MIT");
TOMBOLO_GAME("GT0?");

u32 blows;
TOMBOLO_EXPORT(blows);

static s32 with_bonus(s32 attack, s32 defence) {
    blows++;
    return compute_damage(attack, defence) + 100;
}
TOMBOLO_MUST_REPLACE(compute_damage, with_bonus);
