/* What the game's files share with each other and not with mods. */
#ifndef INTERNAL_H
#define INTERNAL_H

#include "game.h"

/* A function that can be hooked: callers assume nothing about what it does or which registers it uses. */
#define HOOKABLE __attribute__((noipa))

/* In start.S. Gives 1 if the registers came through frame_hook_site unchanged. */
u32 pass_hook_site(void);

void *allocate(u32 size);
void clear_arena(void);
void wait_for_frame(void);

void load_save(void);
void store_save(void);

void start_fighters(void);
void update_actors(void);
void start_dungeon(void);
void update_dungeon(void);

#endif
