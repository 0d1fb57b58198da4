/* Four rooms in a row, with two chests each. The doors take a key, the lamp and a second key; the boss takes the sword. */
#include "internal.h"

enum { ROOMS = 4, FRAMES_PER_MOVE = 15 };

Save save;

HOOKABLE void give_item(u32 item) {
    if (item != ITEM_NONE && item < ITEM_KINDS && save.inventory[item] < 255) save.inventory[item]++;
}

HOOKABLE u32 chest_item(u32 chest) {
    static const u8 contents[CHESTS] = {ITEM_COIN, ITEM_KEY, ITEM_LAMP,  ITEM_COIN,
                                        ITEM_KEY,  ITEM_COIN, ITEM_SWORD, ITEM_COIN};
    return chest < CHESTS ? contents[chest] : ITEM_NONE;
}

static u32 can_leave(u32 room) {
    switch (room) {
    case 0: return save.inventory[ITEM_KEY] >= 1;
    case 1: return save.inventory[ITEM_LAMP];
    case 2: return save.inventory[ITEM_KEY] >= 2;
    default: return save.inventory[ITEM_SWORD];
    }
}

void start_dungeon(void) {
    game.hero = allocate(sizeof(Hero));
    load_save();
}

void update_dungeon(void) {
    Hero *hero = game.hero;
    if (hero->rest) {
        hero->rest--;
        return;
    }
    hero->rest = FRAMES_PER_MOVE;

    for (u32 chest = 2 * hero->room; chest < 2 * hero->room + 2; chest++) {
        if (save.chests >> chest & 1) continue;
        save.chests |= 1 << chest;
        give_item(chest_item(chest));
        store_save();
        return;
    }
    if (!can_leave(hero->room)) return;
    if (hero->room + 1 < ROOMS) {
        hero->room++;
    } else {
        save.won = 1;
    }
}
