/* Fighters and actors. */
#include "internal.h"

enum { PLATFORM_HEIGHT = 40, JUMP_SPEED = 6 };

Pad pads[PORTS];
Fighter fighters[PORTS];
Actor actors[MAX_ACTORS];

void start_fighters(void) {
    fighters[COMPUTER_PORT].action = ACTION_RESPAWN_WAIT;
    fighters[COMPUTER_PORT].y = PLATFORM_HEIGHT;
}

static void begin(Fighter *fighter, u32 action) {
    fighter->action = action;
    fighter->action_frame = 0;
}

HOOKABLE void update_fighter(u32 port) {
    Fighter *fighter = &fighters[port];
    Pad pad = pads[port];
    u32 has_input = pad.buttons || pad.stick_x || pad.stick_y;
    fighter->action_frame++;
    fighter->input_frames += has_input;
    fighter->x += pad.stick_x / 32;

    if (fighter->action == ACTION_AIRBORNE) {
        fighter->y += fighter->speed_y--;
        if (fighter->y <= 0) {
            fighter->y = fighter->speed_y = 0;
            begin(fighter, ACTION_STAND);
        }
    } else if (pad.buttons & BUTTON_X) {
        fighter->speed_y = JUMP_SPEED;
        fighter->jumps++;
        begin(fighter, ACTION_AIRBORNE);
    } else if (fighter->action == ACTION_RESPAWN_WAIT && has_input) {
        begin(fighter, ACTION_AIRBORNE);
    }
}

HOOKABLE Actor *spawn_actor(u32 kind, s32 x, s32 y) {
    if (game.actor_count == MAX_ACTORS) return 0;
    Actor *actor = &actors[game.actor_count++];
    *actor = (Actor){kind, x, y, 0};
    return actor;
}

HOOKABLE void load_room(u32 room) {
    for (u32 i = 0; i <= room; i++) spawn_actor(ACTOR_GULL, 10 * i, 50);
}

void update_actors(void) {
    for (u32 i = 0; i < game.actor_count; i++) actors[i].age++;
}
