/* The arena, the video clock and the disc drive. Interrupts stay off, so everything is polled. */
#include "internal.h"

#define VIDEO_INTERRUPT (*(volatile u16 *)0xcc002030)
#define ARENA_HI (*(u32 **)0x80000034)
#define FILE_TABLE (*(const Entry **)0x80000038)

#define IS_WII (*(u32 *)0x80000018 == 0x5d1c9ea3)
#define DRIVE ((volatile u32 *)0xcc006000)
enum { DRIVE_COMMAND = 2, DRIVE_OFFSET, DRIVE_LENGTH, DRIVE_DMA_ADDRESS, DRIVE_DMA_LENGTH, DRIVE_CONTROL };

/* On a Wii the drive belongs to IOS, the system on the other processor. */
#define IOS ((volatile u32 *)0xcd000000)
enum { IOS_MESSAGE, IOS_CONTROL };
enum { IOS_EXECUTE = 1, IOS_ACKNOWLEDGED = 2, IOS_ANSWERED = 4 };
enum { IOS_OPEN = 1, IOS_IOCTL = 6, IOCTL_READ = 0x71 };

#define PHYSICAL(pointer) ((u32)(pointer) & 0x1fffffff)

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

static void read_gamecube_disc(u32 offset, void *buffer, u32 length) {
    DRIVE[DRIVE_COMMAND] = 0xa8000000;
    DRIVE[DRIVE_OFFSET] = offset >> 2;
    DRIVE[DRIVE_LENGTH] = DRIVE[DRIVE_DMA_LENGTH] = length;
    DRIVE[DRIVE_DMA_ADDRESS] = PHYSICAL(buffer);
    DRIVE[DRIVE_CONTROL] = 3;
    while (DRIVE[DRIVE_CONTROL] & 1) {}
}

/* A request is a command, its result, a handle and five arguments. */
static u32 ask_ios(volatile u32 *request) {
    IOS[IOS_MESSAGE] = PHYSICAL(request);
    IOS[IOS_CONTROL] = IOS_EXECUTE;
    while (!(IOS[IOS_CONTROL] & IOS_ANSWERED)) {
        if (IOS[IOS_CONTROL] & IOS_ACKNOWLEDGED) IOS[IOS_CONTROL] = IOS_ACKNOWLEDGED;
    }
    IOS[IOS_CONTROL] = IOS_ANSWERED;
    return request[1];
}

__attribute__((noinline)) static void read_wii_disc(u32 words, void *buffer, u32 length) {
    volatile u32 open[8] = {IOS_OPEN, 0, 0, PHYSICAL("/dev/di")};
    volatile u32 read[8] = {IOCTL_READ << 24, length, words};
    volatile u32 ioctl[8] = {IOS_IOCTL, 0, ask_ios(open), IOCTL_READ, PHYSICAL(read), 32, PHYSICAL(buffer), length};
    ask_ios(ioctl);
}

HOOKABLE s32 read_file(const char *path, void *buffer, u32 capacity) {
    const Entry *file = find_file(path);
    if (!file) return -1;
    u32 length = (file->length + 31) & ~31;
    if (length > capacity) return -1;
    if (length) (IS_WII ? read_wii_disc : read_gamecube_disc)(file->offset, buffer, length);
    return file->length;
}

/* The compiler calls this to clear structures. */
void *memset(void *start, int value, __SIZE_TYPE__ length) {
    for (volatile u8 *byte = start; length--;) *byte++ = value;
    return start;
}
