/* A computer player: tables of conditions and actions, checked each frame, that queue timed controller inputs. */
#ifndef TOMBOLO_PLAYER_H
#define TOMBOLO_PLAYER_H

#include <stdbool.h>
#include <stdint.h>
#include <tombolo/heap.h>

/* A controller. All zero is at rest; the game decides what the bits of `buttons` mean. */
typedef struct {
    uint16_t buttons;
    int8_t stick_x, stick_y, c_stick_x, c_stick_y;
    uint8_t left_trigger, right_trigger;
} tb_pad;

/* From `delay` frames after its move is queued, the controller is held like this until the next input. */
typedef struct {
    uint16_t delay;
    tb_pad pad;
} tb_input;

/* Inputs that belong together. End a move with the controller at rest, unless it should stay held. */
typedef struct {
    const tb_input *items;
    size_t count;
} tb_move;

typedef struct tb_player tb_player;

typedef union {
    uint32_t u;
    int32_t s;
    float f;
    const volatile void *p;
} tb_arg;

typedef struct {
    struct {
        bool (*holds)(const tb_player *, tb_arg, tb_arg);
        tb_arg a, b;
    } when;
    struct {
        void (*run)(tb_player *, tb_arg, tb_arg);
        tb_arg a, b;
    } then;
} tb_rule;

/* Rules, of which the earlier go first. */
typedef struct {
    const tb_rule *items;
    size_t count;
} tb_table;

/* Makes a tb_move or a tb_table of an array. */
#define TB_ALL(array) {(array), sizeof(array) / sizeof *(array)}

/* Set `heap` and `idle`, and leave the rest zero. */
struct tb_player {
    tb_heap *heap;
    const tb_table *idle; /* followed whenever there are no rules and no inputs; may be NULL */

    tb_pad pad;
    uint32_t frame;     /* calls of tb_update so far */
    uint32_t since;     /* the frame in which a rule last fired, or the idle table was taken up */
    bool out_of_memory; /* a table or a move was dropped; stays set until you clear it */

    struct tb_list {
        void *items;
        size_t count, capacity;
    } rules, inputs; /* private */
};

/* Call once a frame, and give the result to the game. The first rule whose condition holds fires: all rules and waiting
 * inputs are dropped, the controller comes to rest, and the action runs. Then the inputs that are due take effect. */
tb_pad tb_update(tb_player *player);

/* These copy what they are given. They add all of it, or else nothing and return false. */
bool tb_add_rules(tb_player *player, const tb_table *table);
bool tb_add_move(tb_player *player, const tb_move *move, uint16_t delay);

/* Drops all rules and inputs, gives their memory back, and puts the controller at rest. */
void tb_reset(tb_player *player);

/* Conditions. */
bool tb_always(const tb_player *, tb_arg, tb_arg);
bool tb_byte_is(const tb_player *, tb_arg address, tb_arg value);     /* .p, .u */
bool tb_half_is(const tb_player *, tb_arg address, tb_arg value);     /* .p, .u */
bool tb_word_is(const tb_player *, tb_arg address, tb_arg value);     /* .p, .u */
bool tb_word_has(const tb_player *, tb_arg address, tb_arg bits);     /* .p, .u: all of these bits are set */
bool tb_float_below(const tb_player *, tb_arg address, tb_arg limit); /* .p, .f */
bool tb_float_above(const tb_player *, tb_arg address, tb_arg limit); /* .p, .f */
bool tb_waited(const tb_player *, tb_arg frames, tb_arg);             /* .u: that many frames after `since` */
bool tb_move_done(const tb_player *, tb_arg, tb_arg);                 /* no input is waiting */

/* Actions. */
void tb_play(tb_player *, tb_arg move, tb_arg table); /* .p, .p: queues the move; then follows the table, unless NULL */
void tb_follow(tb_player *, tb_arg table, tb_arg);    /* .p: NULL goes back to the idle table */

#endif
