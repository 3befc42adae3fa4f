/*
 * The allocation policy, which tests/lint enforces.
 *
 * The programs allocate only with these functions, which end the program when memory is gone. Its
 * supervisor then restarts it and every screen announces the break, which is safer than going on
 * with a part missing. So no caller checks for NULL, and each bounds a size that comes from outside
 * before it asks.
 *
 * libpulseward must not end its user's program. It alone uses the C allocator, only in functions
 * named *_create, which return NULL when memory is gone.
 */
#ifndef PW_SUPPORT_MEMORY_H
#define PW_SUPPORT_MEMORY_H

#include <stddef.h>

/* Zeroed. Release it with free(). */
void *pw_allocate(size_t size) __attribute__((malloc, returns_nonnull));

/* As realloc. */
void *pw_reallocate(void *memory, size_t size) __attribute__((returns_nonnull));

/* Returns what a *_create of libpulseward gave, unless that is NULL. */
void *pw_require_memory(void *memory) __attribute__((returns_nonnull));

#endif
