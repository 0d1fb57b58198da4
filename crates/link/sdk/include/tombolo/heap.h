/* A heap in memory that you provide, apart from the game's own. Not for use by two threads at once. */
#ifndef TOMBOLO_HEAP_H
#define TOMBOLO_HEAP_H

#include <stddef.h>

/* All zero, it is a heap without memory. */
typedef struct {
    char *start, *end;
} tb_heap;

/* Gives the heap `size` bytes at `memory`, and forgets all blocks that it had. Each block costs 8 bytes more than its
 * size rounded up to 8. */
void tb_heap_init(tb_heap *heap, void *memory, size_t size);

/* A block aligned to 8 bytes and filled with zeros, or NULL if there is no room. */
void *tb_alloc(tb_heap *heap, size_t size);

/* Changes the size of a block, which may move; added bytes have no certain value. NULL for `block` makes a new one.
 * If there is no room, returns NULL and leaves the block as it was. */
void *tb_realloc(tb_heap *heap, void *block, size_t size);

/* Gives a block back. NULL is ignored. */
void tb_free(tb_heap *heap, void *block);

/* The largest size for which tb_alloc would succeed now; 0 if none would. */
size_t tb_heap_largest(tb_heap *heap);

#endif
