/* The program on the disc that the console runs first. It is asked again and again what to read next, and asks for
 * the disc's layout, the executable's header, its sections and the file table. */
#include "game.h"

enum { SECTIONS = 18 };

static struct {
    u32 executable, file_table, file_table_size, file_table_capacity, unused[4];
} layout __attribute__((aligned(32)));

static struct {
    u32 offsets[SECTIONS], addresses[SECTIONS], sizes[SECTIONS], bss, bss_size, entry, unused[7];
} header __attribute__((aligned(32)));

static u32 step;

static void start(void (*report)(const char *, ...)) {
    (void)report;
    step = 0;
}

static int next_read(void **address, u32 *length, u32 *offset) {
    /* A Wii counts offsets, and the table's size, in words. */
    u32 shift = *(u32 *)0x80000018 == 0x5d1c9ea3 ? 2 : 0;
    while (step >= 2 && step < 2 + SECTIONS && !header.sizes[step - 2]) step++;

    if (step == 0) {
        *address = &layout, *length = sizeof layout, *offset = 0x420 >> shift;
    } else if (step == 1) {
        *address = &header, *length = sizeof header, *offset = layout.executable;
    } else if (step < 2 + SECTIONS) {
        *address = (void *)header.addresses[step - 2];
        *length = header.sizes[step - 2];
        *offset = layout.executable + (header.offsets[step - 2] >> shift);
    } else if (step == 2 + SECTIONS) {
        /* The table goes at the top of memory, in as much room as the disc asks for. */
        u32 table = (0x81800000 - (layout.file_table_capacity << shift)) & ~31;
        *address = (void *)table, *length = ((layout.file_table_size << shift) + 31) & ~31, *offset = layout.file_table;
        *(u32 *)0x80000030 = 0;
        *(u32 *)0x80000034 = *(u32 *)0x80000038 = table;
        *(u32 *)0x8000003c = layout.file_table_capacity << shift;
    } else {
        return 0;
    }
    step++;
    return 1;
}

static u32 finish(void) {
    return header.entry;
}

__attribute__((section(".init"))) void _start(void **start_out, void **next_read_out, void **finish_out) {
    *start_out = start, *next_read_out = next_read, *finish_out = finish;
}
