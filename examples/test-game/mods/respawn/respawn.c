/* A computer player that drops from its respawn platform, and on landing runs right for ten frames and jumps. */
#include <tombolo/player.h>

#include "game.h"

#define SELF fighters[COMPUTER_PORT]

static const tb_input drop_inputs[] = {{0, {.stick_y = -127}}, {2, {0}}};
static const tb_move drop = TB_ALL(drop_inputs);

static const tb_input leap_inputs[] = {{0, {.stick_x = 64}}, {10, {.buttons = BUTTON_X}}, {11, {0}}};
static const tb_move leap = TB_ALL(leap_inputs);

static const tb_rule falling_rules[] = {
    {{tb_word_is, {.p = &SELF.action}, {.u = ACTION_STAND}}, {tb_play, {.p = &leap}, {0}}},
};
static const tb_table falling = TB_ALL(falling_rules);

static const tb_rule idle_rules[] = {
    {{tb_word_is, {.p = &SELF.action}, {.u = ACTION_RESPAWN_WAIT}}, {tb_play, {.p = &drop}, {.p = &falling}}},
};
static const tb_table idle = TB_ALL(idle_rules);

static char memory[256];
static tb_heap heap;
static tb_player player = {.heap = &heap, .idle = &idle};

void each_frame(void) {
    if (player.frame == 0) tb_heap_init(&heap, memory, sizeof memory);
    tb_pad pad = tb_update(&player);
    pads[COMPUTER_PORT] = (Pad){pad.buttons, pad.stick_x, pad.stick_y};
}
