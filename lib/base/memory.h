/* Blocks, growing arrays and arenas. All memory comes through here, so caps hold. */
#ifndef IGES_BASE_MEMORY_H
#define IGES_BASE_MEMORY_H

#include "base/context.h"

/* Each is NULL on failure or overflow, and aligned for any type. A count of 0 still succeeds. */
void *iges_alloc(iges_context *context, size_t count, size_t size);
void *iges_alloc_zeroed(iges_context *context, size_t count, size_t size);
void *iges_realloc(iges_context *context, void *block, size_t count, size_t size);
void iges_free(void *block);

/* A size that, with the bookkeeping around it, fills one huge page. */
enum { IGES_PAGE_BLOCK = (2 << 20) - 64 };

/* Fills in the error after a failed allocation. */
void iges_describe_no_memory(const iges_context *context, iges_error *error);

static inline iges_status iges_no_memory(const iges_context *context, iges_error *error)
{
    iges_describe_no_memory(context, error);
    return IGES_ERR_MEMORY;
}

/* A growing array. Start from zero, and release it with iges_free(array.items). */
#define IGES_ARRAY(type)                                                                           \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    } /* NOLINT(bugprone-macro-parentheses) */

/* Returns the block, moved or not; `capacity` stays below `needed` on failure. */
void *iges_grow(iges_context *context, void *items, size_t *capacity, size_t needed, size_t size);

/* Both are false if memory ran out, and evaluate `array` more than once. */
#define IGES_RESERVE(context, array, needed)                                                       \
    ((needed) <= (array)->capacity ||                                                              \
     ((array)->items =                                                                             \
          iges_grow(context, (array)->items, &(array)->capacity, needed, sizeof *(array)->items),  \
      (needed) <= (array)->capacity))
#define IGES_PUSH(context, array, ...)                                                             \
    (IGES_RESERVE(context, array, (array)->count + 1) &&                                           \
     ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

#define IGES_COUNT(array) (sizeof(array) / sizeof(array)[0])

/* Many allocations that are released together. Start from {context}; one thread at a time. */
typedef struct iges_arena {
    iges_context *context;
    struct iges_arena_block *blocks;
    char *next;
    size_t left;
} iges_arena;

/* NULL on failure. Aligned to 16 bytes, and not cleared. */
void *iges_arena_alloc(iges_arena *arena, size_t count, size_t size);
void *iges_arena_zeroed(iges_arena *arena, size_t count, size_t size);
void *iges_arena_copy(iges_arena *arena, const void *items, size_t count, size_t size);
char *iges_arena_text(iges_arena *arena, const char *text, size_t length);

/* Moves on to blocks of the largest size, for one who knows that much is to come. */
bool iges_arena_expect_much(iges_arena *arena);

/* Hands all that `from` holds to `arena`. */
void iges_arena_adopt(iges_arena *arena, iges_arena *from);

/* Forgets everything but keeps the newest block, for scratch space in a loop. */
void iges_arena_reset(iges_arena *arena);
void iges_arena_release(iges_arena *arena);

#endif
