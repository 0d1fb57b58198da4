/* The four functions that GCC may call in any code. They are weak, so that a mod can bring its own.
 * `volatile` keeps the compiler from turning each loop into a call of the function itself. */
#include <stddef.h>
#include <stdint.h>

__attribute__((weak)) void *memmove(void *to, const void *from, size_t size) {
    volatile unsigned char *target = to;
    const unsigned char *source = from;
    if ((uintptr_t)to < (uintptr_t)from) {
        for (size_t i = 0; i < size; i++) target[i] = source[i];
    } else {
        while (size--) target[size] = source[size];
    }
    return to;
}

__attribute__((weak)) void *memcpy(void *to, const void *from, size_t size) {
    volatile unsigned char *target = to;
    for (const unsigned char *source = from; size--;) *target++ = *source++;
    return to;
}

__attribute__((weak)) void *memset(void *to, int value, size_t size) {
    for (volatile unsigned char *target = to; size--;) *target++ = (unsigned char)value;
    return to;
}

__attribute__((weak)) int memcmp(const void *left, const void *right, size_t size) {
    for (const volatile unsigned char *a = left, *b = right; size--; a++, b++) {
        if (*a != *b) return *a - *b;
    }
    return 0;
}
