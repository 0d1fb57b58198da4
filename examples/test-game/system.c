/* The arena, the video clock and the disc drive. Interrupts stay off, so everything is polled. */
#include "internal.h"

#define VIDEO_INTERRUPT (*(volatile u16 *)0xcc002030)
#define ARENA_HI (*(u32 **)0x80000034)
#define FILE_TABLE (*(const Entry **)0x80000038)

/* On a Wii the drive belongs to IOS, which this game does not speak to. */
#define IS_WII (*(u32 *)0x80000018 == 0x5d1c9ea3)
#define DRIVE ((volatile u32 *)0xcc006000)
enum { DRIVE_COMMAND = 2, DRIVE_OFFSET, DRIVE_LENGTH, DRIVE_DMA_ADDRESS, DRIVE_DMA_LENGTH, DRIVE_CONTROL };

static u8 *arena_lo;

HOOKABLE void OSSetArenaLo(void *start) {
    arena_lo = start;
}

/* Whatever was loaded into the arena without moving its start is lost here. */
void clear_arena(void) {
    game.arena_lo = (u32)arena_lo;
    for (volatile u32 *word = (u32 *)arena_lo; word < ARENA_HI; word++) *word = 0;
}

void *allocate(u32 size) {
    void *block = arena_lo;
    arena_lo += (size + 31) & ~31;
    return block;
}

void wait_for_frame(void) {
    VIDEO_INTERRUPT &= 0x7fff;
    while (!(VIDEO_INTERRUPT & 0x8000)) {}
}

typedef struct {
    u32 is_folder : 8, name : 24;
    u32 offset;
    u32 length; /* of a folder: the index after its last entry */
} Entry;

/* What follows `name` at the start of `path`, or null if the path's first part is another. */
static const char *after(const char *name, const char *path) {
    while (*name && (*name | 0x20) == (*path | 0x20)) name++, path++;
    return !*name && (!*path || *path == '/') ? path : 0;
}

__attribute__((noinline)) static const Entry *find_file(const char *path) {
    const Entry *table = FILE_TABLE;
    const char *names = (const char *)(table + table->length);
    u32 end = table->length;
    for (u32 i = 1; i < end;) {
        const char *rest = after(names + table[i].name, path + 1);
        if (!rest) {
            i = table[i].is_folder ? table[i].length : i + 1;
        } else if (!table[i].is_folder) {
            return *rest ? 0 : &table[i];
        } else if (*rest) {
            path = rest;
            end = table[i++].length;
        } else {
            break;
        }
    }
    return 0;
}

HOOKABLE s32 read_file(const char *path, void *buffer, u32 capacity) {
    const Entry *file = find_file(path);
    if (!file || IS_WII) return -1;
    u32 length = (file->length + 31) & ~31;
    if (length > capacity) return -1;
    DRIVE[DRIVE_COMMAND] = 0xa8000000;
    DRIVE[DRIVE_OFFSET] = file->offset >> 2;
    DRIVE[DRIVE_LENGTH] = DRIVE[DRIVE_DMA_LENGTH] = length;
    DRIVE[DRIVE_DMA_ADDRESS] = (u32)buffer & 0x1fffffff;
    DRIVE[DRIVE_CONTROL] = 3;
    while (DRIVE[DRIVE_CONTROL] & 1) {}
    return file->length;
}

/* The compiler calls this to clear structures. */
void *memset(void *start, int value, __SIZE_TYPE__ length) {
    for (volatile u8 *byte = start; length--;) *byte++ = value;
    return start;
}
