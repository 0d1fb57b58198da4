/* A module that runs before the game, and needs a stack, the heap and GCC's 64-bit division there. */
#include <tombolo/heap.h>
#include <tombolo/module.h>

TOMBOLO_MODULE("Early", "1.0", "Tombolo", "MIT");

void _start(void);
volatile unsigned before_the_game = 7;

static void start_early(void) {
    char memory[64];
    tb_heap heap;
    tb_heap_init(&heap, memory, sizeof memory);
    unsigned long long *number = tb_alloc(&heap, sizeof *number);
    *number += 21000000000ULL;
    before_the_game = *number / (before_the_game * 1000);
    _start();
}
TOMBOLO_MUST_REPLACE(_start, start_early);
