#include "base/memory.h"

#include <string.h>

enum { ALIGNMENT = 16 };

#ifdef IGES_ARENA_ITEM_BLOCKS /* For tests: with a block for each item, every one can be failed.   \
                               */
enum { FIRST_BLOCK = ALIGNMENT, LAST_BLOCK = ALIGNMENT };
#else /* Blocks double from the first size to the last, so that small models stay small. */
enum { FIRST_BLOCK = 4096, LAST_BLOCK = IGES_PAGE_BLOCK };
#endif

typedef struct iges_arena_block {
    _Alignas(ALIGNMENT) struct iges_arena_block *older;
    size_t size;
} arena_block;

static void start_block(iges_arena *arena, arena_block *block)
{
    arena->blocks = block;
    arena->next = (char *)(block + 1);
    arena->left = block->size;
}

static void *alloc_in_new_block(iges_arena *arena, size_t bytes)
{
    arena_block *newest = arena->blocks;
    size_t usual = !newest                         ? FIRST_BLOCK
                   : newest->size < LAST_BLOCK / 8 ? 2 * newest->size
                                                   : LAST_BLOCK;
    bool alone = newest && bytes > LAST_BLOCK / 4;
    size_t size = alone || bytes > usual ? bytes : usual;
    arena_block *block = iges_alloc(arena->context, 1, sizeof *block + size);
    if (!block)
        return NULL;

    if (alone) { /* The newest block stays in use, or its free end would be wasted. */
        *block = (arena_block){newest->older, size};
        newest->older = block;
    } else {
        *block = (arena_block){newest, size};
        start_block(arena, block);
        arena->next += bytes;
        arena->left -= bytes;
    }
    return block + 1;
}

void *iges_arena_alloc(iges_arena *arena, size_t count, size_t size)
{
    const size_t small = (size_t)1 << (4 * sizeof(size_t) - 1); /* Spares most calls a division. */
    if ((count >= small || size >= small) && size != 0 && count > (PTRDIFF_MAX / 2) / size)
        return NULL;
    size_t bytes = (count * size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (bytes > arena->left || !arena->next)
        return alloc_in_new_block(arena, bytes);
    void *items = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    return items;
}

void *iges_arena_zeroed(iges_arena *arena, size_t count, size_t size)
{
    void *items = iges_arena_alloc(arena, count, size);
    return items ? memset(items, 0, count * size) : NULL;
}

void *iges_arena_copy(iges_arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = iges_arena_alloc(arena, count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *iges_arena_text(iges_arena *arena, const char *text, size_t length)
{
    char *copy = iges_arena_alloc(arena, length + 1, 1);
    if (!copy)
        return NULL;
    if (length > 0)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

bool iges_arena_expect_much(iges_arena *arena)
{
    if (arena->blocks && arena->blocks->size >= LAST_BLOCK)
        return true;
    arena_block *block = iges_alloc(arena->context, 1, sizeof *block + LAST_BLOCK);
    if (!block)
        return false;
    *block = (arena_block){arena->blocks, LAST_BLOCK};
    start_block(arena, block);
    return true;
}

void iges_arena_adopt(iges_arena *arena, iges_arena *from)
{
    if (!from->blocks)
        return;
    if (arena->blocks) {
        arena_block *oldest = from->blocks;
        while (oldest->older)
            oldest = oldest->older;
        oldest->older = arena->blocks->older;
        arena->blocks->older = from->blocks;
    } else {
        *arena = *from;
    }
    *from = (iges_arena){from->context};
}

static void free_blocks(arena_block *block)
{
    while (block) {
        arena_block *older = block->older;
        iges_free(block);
        block = older;
    }
}

void iges_arena_reset(iges_arena *arena)
{
    if (!arena->blocks)
        return;
    free_blocks(arena->blocks->older);
    arena->blocks->older = NULL;
    start_block(arena, arena->blocks);
}

void iges_arena_release(iges_arena *arena)
{
    free_blocks(arena->blocks);
    *arena = (iges_arena){arena->context};
}
