/* Tests of the C library. The heaps lie in blocks from malloc, so that the sanitizer sees any step outside them. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tombolo/player.h>

#define memmove own_memmove
#define memcpy own_memcpy
#define memset own_memset
#define memcmp own_memcmp
#include "memory.c"
#undef memmove
#undef memcpy
#undef memset
#undef memcmp

static tb_heap heap;
static void *memory;

static void new_heap(size_t size) {
    free(memory);
    memory = malloc(size);
    tb_heap_init(&heap, memory, size);
}

static void memory_functions_copy_overlapping_bytes_and_compare_unsigned(void) {
    char text[] = "abcdef";
    own_memmove(text + 1, text, 4);
    assert(!strcmp(text, "aabcdf"));
    own_memmove(text, text + 2, 4);
    assert(!strcmp(text, "bcdfdf"));
    own_memset(own_memcpy(text, "xyz", 3), '-', 1);
    assert(!strcmp(text, "-yzfdf"));
    assert(own_memcmp("a\x80", "a\x01", 2) > 0 && own_memcmp("ab", "ac", 2) < 0 && own_memcmp("ab", "ac", 1) == 0);
}

static void a_heap_of_any_size_and_alignment_stays_inside_its_memory(void) {
    for (size_t skipped = 0; skipped < 8; skipped++) {
        for (size_t size = 0; size < 48; size++) {
            new_heap(skipped + size);
            tb_heap_init(&heap, (char *)memory + skipped, size);
            size_t largest = tb_heap_largest(&heap);
            assert(!tb_alloc(&heap, largest + 1) && !tb_alloc(&heap, SIZE_MAX));
            void *block = tb_alloc(&heap, largest);
            assert((block != NULL) == (largest > 0) && (uintptr_t)block % 8 == 0 && largest + 22 >= size);
        }
    }
}

static void blocks_keep_their_bytes_and_all_memory_comes_back(void) {
    struct {
        unsigned char *bytes;
        size_t size;
    } blocks[32] = {{0}};
    unsigned refused = 0;
    new_heap(2048);
    srand(1);
    for (int step = 0; step < 100000; step++) {
        int index = rand() % 32;
        size_t size = (size_t)rand() % 200, kept = blocks[index].size;
        unsigned char *bytes = blocks[index].bytes;
        for (size_t i = 0; i < kept; i++) assert(bytes[i] == index + 1);
        if (rand() % 3 == 0) {
            tb_free(&heap, bytes);
            bytes = NULL, size = 0;
        } else if ((bytes = tb_realloc(&heap, bytes, size))) {
            for (size_t i = 0; i < size && i < kept; i++) assert(bytes[i] == index + 1);
            for (size_t i = 0; i < size && !blocks[index].bytes; i++) assert(bytes[i] == 0);
            memset(bytes, index + 1, size);
        } else {
            assert(tb_heap_largest(&heap) < size || size == 0);
            refused++;
            continue;
        }
        blocks[index].bytes = bytes, blocks[index].size = size;
    }
    for (int index = 0; index < 32; index++) tb_free(&heap, blocks[index].bytes);
    assert(refused > 0 && tb_heap_largest(&heap) == 2040);
}

static const tb_input tap_inputs[] = {{3, {0}}, {1, {.buttons = 1}}};
static const tb_move tap = TB_ALL(tap_inputs);
static const tb_input hold_inputs[] = {{0, {.buttons = 2}}};
static const tb_move hold = TB_ALL(hold_inputs);

/* One digit a frame. */
static void expect_buttons(tb_player *player, const char *digits) {
    for (; *digits; digits++) assert(tb_update(player).buttons == *digits - '0');
}

static void inputs_take_effect_in_their_frame_even_when_the_counter_wraps(void) {
    new_heap(256);
    tb_player player = {.heap = &heap, .frame = UINT32_MAX - 1};
    assert(tb_add_move(&player, &tap, 4) && tb_add_move(&player, &tap, 0));
    expect_buttons(&player, "011001100");
}

static void of_two_inputs_for_one_frame_the_later_wins(void) {
    new_heap(256);
    tb_player player = {.heap = &heap};
    assert(tb_add_move(&player, &tap, 0) && tb_add_move(&player, &hold, 1));
    expect_buttons(&player, "02200");
}

static uint32_t state;

static void the_first_rule_that_holds_fires_and_interrupts_a_move(void) {
    static const tb_rule alarm_rules[] = {{{tb_word_is, {.p = &state}, {.u = 2}}, {tb_play, {.p = &hold}, {0}}}};
    static const tb_table alarm = TB_ALL(alarm_rules);
    static const tb_rule idle_rules[] = {
        {{tb_word_is, {.p = &state}, {.u = 1}}, {tb_play, {.p = &tap}, {.p = &alarm}}},
        {{tb_word_is, {.p = &state}, {.u = 1}}, {tb_play, {.p = &hold}, {0}}},
    };
    static const tb_table idle = TB_ALL(idle_rules);
    new_heap(512);
    tb_player player = {.heap = &heap, .idle = &idle};
    expect_buttons(&player, "000");
    state = 1;
    expect_buttons(&player, "01");
    state = 2;
    expect_buttons(&player, "2222");
    tb_reset(&player);
    assert(tb_heap_largest(&heap) == 504);
}

static void the_idle_table_comes_back_when_all_is_done(void) {
    static const tb_rule after_rules[] = {{{tb_move_done, {0}, {0}}, {tb_follow, {0}, {0}}}};
    static const tb_table after = TB_ALL(after_rules);
    static const tb_rule idle_rules[] = {{{tb_waited, {.u = 2}, {0}}, {tb_play, {.p = &tap}, {.p = &after}}}};
    static const tb_table idle = TB_ALL(idle_rules);
    new_heap(256);
    tb_player player = {.heap = &heap, .idle = &idle};
    expect_buttons(&player, "0001100" "0001100" "0001100");
    assert(!player.out_of_memory);
}

static void a_move_that_does_not_fit_is_dropped_whole_and_noted(void) {
    new_heap(48);
    tb_player player = {.heap = &heap};
    assert(tb_add_move(&player, &tap, 0) && !player.out_of_memory);
    assert(!tb_add_move(&player, &tap, 4) && player.out_of_memory);
    expect_buttons(&player, "01100000");
    assert(!tb_add_move(&(tb_player){0}, &tap, 0));
}

static void conditions_read_memory_of_their_width(void) {
    uint8_t byte = 200;
    uint16_t half = 40000;
    uint32_t word = 6;
    float height = -1.5f;
    tb_arg b = {.p = &byte}, h = {.p = &half}, w = {.p = &word}, f = {.p = &height};
    assert(tb_always(NULL, b, b));
    assert(tb_byte_is(NULL, b, (tb_arg){200}) && !tb_byte_is(NULL, b, (tb_arg){456}));
    assert(tb_half_is(NULL, h, (tb_arg){40000}) && !tb_half_is(NULL, h, (tb_arg){64}));
    assert(tb_word_has(NULL, w, (tb_arg){4}) && !tb_word_has(NULL, w, (tb_arg){5}));
    assert(tb_float_below(NULL, f, (tb_arg){.f = 0}) && !tb_float_below(NULL, f, (tb_arg){.f = -1.5f}));
    assert(tb_float_above(NULL, f, (tb_arg){.f = -2}) && !tb_float_above(NULL, f, (tb_arg){.f = -1.5f}));
}

#define RUN(test) (test(), puts("ok  " #test))

int main(void) {
    RUN(memory_functions_copy_overlapping_bytes_and_compare_unsigned);
    RUN(a_heap_of_any_size_and_alignment_stays_inside_its_memory);
    RUN(blocks_keep_their_bytes_and_all_memory_comes_back);
    RUN(inputs_take_effect_in_their_frame_even_when_the_counter_wraps);
    RUN(of_two_inputs_for_one_frame_the_later_wins);
    RUN(the_first_rule_that_holds_fires_and_interrupts_a_move);
    RUN(the_idle_table_comes_back_when_all_is_done);
    RUN(a_move_that_does_not_fit_is_dropped_whole_and_noted);
    RUN(conditions_read_memory_of_their_width);
    free(memory);
}
