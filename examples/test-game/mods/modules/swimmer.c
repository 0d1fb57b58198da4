/* Overrides a function's result, with the help of the module in bonus.c. */
#include <tombolo/module.h>

#include "game.h"

TOMBOLO_MODULE("Swimmer", "1.0", "Tombolo", "MIT");

extern u32 blows;

static u32 swims_after_five_blows(void) {
    return can_swim() || blows >= 5;
}
TOMBOLO_MUST_REPLACE(can_swim, swims_after_five_blows);

/* This game has no such function, so the replacement is left out. */
u32 can_dive(void);

static u32 dives_after_ten_blows(void) {
    return can_dive() || blows >= 10;
}
TOMBOLO_REPLACE(can_dive, dives_after_ten_blows);
