#include <tombolo/player.h>

/* The queue is in the order in which these fall due. */
typedef struct {
    uint32_t frame;
    tb_pad pad;
} waiting;

static bool make_room(tb_player *player, struct tb_list *list, size_t more, size_t item_size) {
    if (more <= list->capacity - list->count) return true;
    bool possible = player->heap && more <= SIZE_MAX / item_size - list->count;
    void *items = possible ? tb_realloc(player->heap, list->items, (list->count + more) * item_size) : NULL;
    if (!items) {
        player->out_of_memory = true;
        return false;
    }
    list->items = items;
    list->capacity = list->count + more;
    return true;
}

bool tb_add_rules(tb_player *player, const tb_table *table) {
    if (!make_room(player, &player->rules, table->count, sizeof(tb_rule))) return false;
    tb_rule *rules = player->rules.items;
    for (size_t i = 0; i < table->count; i++) rules[player->rules.count++] = table->items[i];
    return true;
}

bool tb_add_move(tb_player *player, const tb_move *move, uint16_t delay) {
    if (!make_room(player, &player->inputs, move->count, sizeof(waiting))) return false;
    waiting *queue = player->inputs.items;
    for (size_t i = 0; i < move->count; i++) {
        uint32_t wait = (uint32_t)delay + move->items[i].delay;
        size_t at = player->inputs.count++;
        /* Distances from now stay in order when the frame counter wraps. */
        for (; at > 0 && queue[at - 1].frame - player->frame > wait; at--) queue[at] = queue[at - 1];
        queue[at] = (waiting){player->frame + wait, move->items[i].pad};
    }
    return true;
}

static void start_over(tb_player *player) {
    player->rules.count = player->inputs.count = 0;
    player->pad = (tb_pad){0};
    player->since = player->frame;
}

void tb_reset(tb_player *player) {
    start_over(player);
    tb_free(player->heap, player->rules.items);
    tb_free(player->heap, player->inputs.items);
    player->rules = player->inputs = (struct tb_list){0};
}

static void fire_first_rule(tb_player *player) {
    for (size_t i = 0; i < player->rules.count; i++) {
        /* A copy, since the action may put other rules in its place. */
        tb_rule rule = ((const tb_rule *)player->rules.items)[i];
        if (rule.when.holds(player, rule.when.a, rule.when.b)) {
            start_over(player);
            rule.then.run(player, rule.then.a, rule.then.b);
            return;
        }
    }
}

static void take_due_inputs(tb_player *player) {
    waiting *queue = player->inputs.items;
    size_t due = 0;
    while (due < player->inputs.count && queue[due].frame == player->frame) player->pad = queue[due++].pad;
    player->inputs.count -= due;
    for (size_t i = 0; due > 0 && i < player->inputs.count; i++) queue[i] = queue[i + due];
}

tb_pad tb_update(tb_player *player) {
    if (player->idle && player->rules.count == 0 && player->inputs.count == 0) {
        player->since = player->frame;
        tb_add_rules(player, player->idle);
    }
    fire_first_rule(player);
    take_due_inputs(player);
    player->frame++;
    return player->pad;
}

#define UNUSED __attribute__((unused))

bool tb_always(UNUSED const tb_player *player, UNUSED tb_arg a, UNUSED tb_arg b) {
    return true;
}

bool tb_byte_is(UNUSED const tb_player *player, tb_arg address, tb_arg value) {
    return *(const volatile uint8_t *)address.p == value.u;
}

bool tb_half_is(UNUSED const tb_player *player, tb_arg address, tb_arg value) {
    return *(const volatile uint16_t *)address.p == value.u;
}

bool tb_word_is(UNUSED const tb_player *player, tb_arg address, tb_arg value) {
    return *(const volatile uint32_t *)address.p == value.u;
}

bool tb_word_has(UNUSED const tb_player *player, tb_arg address, tb_arg bits) {
    return (*(const volatile uint32_t *)address.p & bits.u) == bits.u;
}

bool tb_float_below(UNUSED const tb_player *player, tb_arg address, tb_arg limit) {
    return *(const volatile float *)address.p < limit.f;
}

bool tb_float_above(UNUSED const tb_player *player, tb_arg address, tb_arg limit) {
    return *(const volatile float *)address.p > limit.f;
}

bool tb_waited(const tb_player *player, tb_arg frames, UNUSED tb_arg b) {
    return player->frame - player->since >= frames.u;
}

bool tb_move_done(const tb_player *player, UNUSED tb_arg a, UNUSED tb_arg b) {
    return player->inputs.count == 0;
}

void tb_play(tb_player *player, tb_arg move, tb_arg table) {
    tb_add_move(player, (const tb_move *)move.p, 0);
    if (table.p) tb_add_rules(player, (const tb_table *)table.p);
}

void tb_follow(tb_player *player, tb_arg table, UNUSED tb_arg b) {
    if (table.p) tb_add_rules(player, (const tb_table *)table.p);
}
