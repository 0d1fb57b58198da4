#include <stdint.h>
#include <tombolo/heap.h>

/* Blocks lie end to end, each behind one of these. The memory was declared as some other type. */
typedef struct __attribute__((may_alias)) {
    uint32_t size; /* without this header; a multiple of GRAIN */
    uint32_t used;
} header;

enum { GRAIN = sizeof(header), LARGEST = 0x7ffffff8 };

static header *first(const tb_heap *heap) {
    return heap->start == heap->end ? NULL : (header *)heap->start;
}

static header *next(const tb_heap *heap, header *block) {
    char *behind = (char *)(block + 1) + block->size;
    return behind == heap->end ? NULL : (header *)behind;
}

static void absorb_free_followers(const tb_heap *heap, header *block) {
    for (header *other; (other = next(heap, block)) && !other->used;) block->size += GRAIN + other->size;
}

/* Cuts the block down to `size`, which it must have. The rest becomes a free block. */
static void trim(header *block, size_t size) {
    size = (size + GRAIN - 1) / GRAIN * GRAIN;
    if (size == block->size) return;
    *(header *)((char *)(block + 1) + size) = (header){block->size - (uint32_t)size - GRAIN, 0};
    block->size = (uint32_t)size;
}

void tb_heap_init(tb_heap *heap, void *memory, size_t size) {
    size_t skipped = -(uintptr_t)memory % GRAIN;
    *heap = (tb_heap){NULL, NULL};
    if (!memory || size < skipped + GRAIN) return;
    size = size - skipped > LARGEST ? LARGEST : (size - skipped) / GRAIN * GRAIN;
    heap->start = (char *)memory + skipped;
    heap->end = heap->start + size;
    *first(heap) = (header){(uint32_t)size - GRAIN, 0};
}

void *tb_alloc(tb_heap *heap, size_t size) {
    if (size == 0) size = 1;
    for (header *block = first(heap); block; block = next(heap, block)) {
        if (block->used) continue;
        absorb_free_followers(heap, block);
        if (block->size < size) continue;
        trim(block, size);
        block->used = 1;
        return __builtin_memset(block + 1, 0, block->size);
    }
    return NULL;
}

void *tb_realloc(tb_heap *heap, void *memory, size_t size) {
    if (!memory) return tb_alloc(heap, size);
    if (size == 0) size = 1;
    header *block = (header *)memory - 1;
    size_t before = block->size;
    absorb_free_followers(heap, block);
    if (size <= block->size) {
        trim(block, size);
        return memory;
    }
    trim(block, before);
    void *moved = tb_alloc(heap, size);
    if (!moved) return NULL;
    block->used = 0;
    return __builtin_memcpy(moved, memory, before);
}

void tb_free(tb_heap *heap, void *memory) {
    if (!memory) return;
    header *block = (header *)memory - 1;
    block->used = 0;
    absorb_free_followers(heap, block);
}

size_t tb_heap_largest(tb_heap *heap) {
    size_t largest = 0;
    for (header *block = first(heap); block; block = next(heap, block)) {
        if (block->used) continue;
        absorb_free_followers(heap, block);
        if (block->size > largest) largest = block->size;
    }
    return largest;
}
