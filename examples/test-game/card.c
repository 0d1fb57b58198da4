/* The save, as one raw page of the memory card in slot A. There is no file system, so that a card with real saves is
 * safe only if it is left alone: the game uses no card but one that begins with MARK. */
#include "internal.h"

#define BUS ((volatile u32 *)0xcc006800)
enum { BUS_STATUS, BUS_CONTROL = 3, BUS_DATA };
enum { CARD_PRESENT = 0x1000, SELECT_CARD = 0x80 | 0x40 };
enum { READ = 0x52, ERASE = 0xf1, PROGRAM = 0xf2, PAGE_SIZE = 128, SAVE_PAGE = 0xa000 };
enum { SAVE_MAGIC = 0x53415645 };

static const char MARK[] = "TOMBOLO TEST CARD";
static u32 has_card;

static u8 transfer(u8 byte, u32 is_write) {
    BUS[BUS_DATA] = byte << 24;
    BUS[BUS_CONTROL] = is_write << 2 | 1;
    while (BUS[BUS_CONTROL] & 1) {}
    return BUS[BUS_DATA] >> 24;
}

static void begin(u8 command, u32 address) {
    BUS[BUS_STATUS] = SELECT_CARD;
    transfer(command, 1);
    transfer(address >> 17, 1);
    transfer(address >> 9, 1);
    if (command == ERASE) return;
    transfer(address >> 7 & 3, 1);
    transfer(address & 0x7f, 1);
}

static void end(void) {
    BUS[BUS_STATUS] = 0;
}

static void read_card(u32 address, void *buffer, u32 length) {
    begin(READ, address);
    for (u32 i = 0; i < 4; i++) transfer(0, 1);
    for (u8 *byte = buffer; length--;) *byte++ = transfer(0, 0);
    end();
}

static u32 is_our_card(void) {
    char start[sizeof MARK - 1];
    if (!(BUS[BUS_STATUS] & CARD_PRESENT)) return 0;
    read_card(0, start, sizeof start);
    for (u32 i = 0; i < sizeof start; i++) {
        if (start[i] != MARK[i]) return 0;
    }
    return 1;
}

void load_save(void) {
    Save stored = {0};
    has_card = is_our_card();
    if (has_card) read_card(SAVE_PAGE, &stored, sizeof stored);
    /* The magic comes last, because it tells whoever is watching that the rest is there. */
    if (stored.magic == SAVE_MAGIC) {
        for (u32 i = sizeof save.magic; i < sizeof save; i++) ((volatile u8 *)&save)[i] = ((u8 *)&stored)[i];
    }
    *(volatile u32 *)&save.magic = SAVE_MAGIC;
}

void store_save(void) {
    if (!has_card) return;
    begin(ERASE, SAVE_PAGE);
    end();
    begin(PROGRAM, SAVE_PAGE);
    for (u32 i = 0; i < PAGE_SIZE; i++) transfer(i < sizeof save ? ((u8 *)&save)[i] : 0xff, 1);
    end();
}
