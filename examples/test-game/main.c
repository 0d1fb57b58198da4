/* The frame loop. It never flushes the instruction cache, so changed code takes effect only if someone else does. */
#include "internal.h"

Game game;

HOOKABLE s32 compute_damage(s32 attack, s32 defence) {
    s32 damage = 2 * attack - defence;
    if (damage < 1) return 1;
    return damage > 999 ? 999 : damage;
}

HOOKABLE u32 can_swim(void) {
    return save.inventory[ITEM_COIN] >= 200 && game.tide < 3;
}

static u32 read_number(const char *path) {
    static char text[64] __attribute__((aligned(32)));
    s32 length = read_file(path, text, sizeof text);
    u32 number = 0;
    for (s32 i = 0; i < length && text[i] >= '0' && text[i] <= '9'; i++) number = 10 * number + (text[i] - '0');
    return number;
}

void run_game(void) {
    clear_arena();
    game.tide = read_number("/data/tide.txt");
    game.bonus = read_number("/data/bonus.txt");
    start_fighters();
    load_room(0);
    start_dungeon();

    for (;;) {
        for (u32 port = 0; port < PORTS; port++) pads[port] = (Pad){0};
        if (!pass_hook_site()) game.register_faults++;
        for (u32 port = 0; port < PORTS; port++) update_fighter(port);
        update_actors();
        update_dungeon();
        game.damage = compute_damage(10, 3);
        game.swimming = can_swim();
        game.frame++;
        wait_for_frame();
    }
}
