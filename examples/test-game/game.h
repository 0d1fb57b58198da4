/* The test game: what it keeps in memory, and the functions that mods may call or replace.
 * game.ld fixes every address named here, so that configuration files do not depend on the compiler. */
#ifndef GAME_H
#define GAME_H

typedef unsigned char u8;
typedef signed char s8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef int s32;

/* The frame loop. */

typedef struct {
    u32 frame;
    s32 damage;          /* compute_damage(10, 3), each frame */
    u32 swimming;        /* can_swim(), each frame */
    u32 register_faults; /* frames in which a register changed across frame_hook_site */
    u32 arena_lo;
    u32 actor_count;
    u32 tide;            /* the number in /data/tide.txt */
    u32 bonus;           /* the number in /data/bonus.txt, which the disc does not have; else 0 */
    u32 scratch[8];      /* for mods; the game leaves it alone */
    struct Hero *hero;   /* in the arena, so that only a pointer chain finds it */
} Game;

extern Game game; /* 80100000 */

s32 compute_damage(s32 attack, s32 defence); /* 80010000 */
u32 can_swim(void);                          /* 80010200 */

/* Fighters. Port 1 is the computer's. */

enum { PORTS = 4, COMPUTER_PORT = 1 };
enum { BUTTON_A = 0x100, BUTTON_B = 0x200, BUTTON_X = 0x400 };
enum { ACTION_STAND, ACTION_RESPAWN_WAIT, ACTION_AIRBORNE };

typedef struct {
    u16 buttons;
    s8 stick_x, stick_y;
} Pad;

typedef struct {
    u32 action;
    u32 action_frame; /* frames since the action began */
    s32 x, y;
    s32 speed_y;
    u32 jumps;        /* presses of X that made it jump */
    u32 input_frames; /* frames in which its pad was not at rest */
    u32 unused;
} Fighter;

extern Pad pads[PORTS];         /* 80100100; set to rest each frame, before frame_hook_site */
extern Fighter fighters[PORTS]; /* 80100200 */

void update_fighter(u32 port); /* 80010e00 */

/* Actors. */

enum { MAX_ACTORS = 16 };
enum { ACTOR_NONE, ACTOR_GULL, ACTOR_CRAB };

typedef struct {
    u32 kind;
    s32 x, y;
    u32 age; /* in frames */
} Actor;

extern Actor actors[MAX_ACTORS]; /* 80100300; the game starts with one gull */

/* Null when the table is full. */
Actor *spawn_actor(u32 kind, s32 x, s32 y); /* 80010400 */
/* Spawns the room's own actors. Called once, for room 0, before the first frame. */
void load_room(u32 room); /* 80011000 */

/* The dungeon. Its hero needs no player: he opens whatever he can reach. */

enum { CHESTS = 8 };
enum { ITEM_NONE, ITEM_KEY, ITEM_LAMP, ITEM_SWORD, ITEM_COIN, ITEM_KINDS };

typedef struct Hero {
    u32 room; /* the deepest so far */
    u32 rest; /* frames until his next move */
} Hero;

/* Written to the memory card whenever a chest is opened. */
typedef struct {
    u32 magic;        /* "SAVE", once the game has loaded or begun one */
    u8 chests;        /* bit n: chest n is open */
    u8 won;
    u8 padding[2];
    u8 inventory[8];  /* a count for each item */
    u32 spare[4];     /* saved but never used, as real games have */
} Save;

extern Save save; /* 80100500 */

void give_item(u32 item);  /* 80010600 */
u32 chest_item(u32 chest); /* 80010800 */

/* The system. */

/* Reads a file of the disc into a buffer aligned to 32 bytes. Gives its length, or -1 if it is missing or too long. */
s32 read_file(const char *path, void *buffer, u32 capacity); /* 80010a00 */
void OSSetArenaLo(void *start);                              /* 80010c00 */

#endif
