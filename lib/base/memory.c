#include "base/memory.h"

#include "base/error.h"

#include <string.h>

/* Stands before each block, so that freeing needs neither the context nor the size. */
typedef struct block_header {
    _Alignas(16) iges_context *context;
    size_t size;
} block_header;

static bool charge(iges_context *context, size_t bytes)
{
    size_t cap = context->options.memory_cap;
    if (cap == 0)
        return true;
    size_t held = atomic_load(&context->held);
    while (bytes <= cap - held)
        if (atomic_compare_exchange_weak(&context->held, &held, held + bytes))
            return true;
    atomic_store(&context->capped, true);
    return false;
}

static void refund(iges_context *context, size_t bytes)
{
    if (context->options.memory_cap != 0)
        atomic_fetch_sub(&context->held, bytes);
}

void *iges_realloc(iges_context *context, void *block, size_t count, size_t size)
{
    if (size != 0 && count > (PTRDIFF_MAX - sizeof(block_header)) / size)
        return NULL;
    block_header *header = block ? (block_header *)block - 1 : NULL;
    size_t old_size = header ? header->size : 0;
    size_t new_size = sizeof(block_header) + count * size;
    size_t growth = new_size > old_size ? new_size - old_size : 0;
    if (!charge(context, growth))
        return NULL;

    header = context->options.allocate(context->options.allocate_user, header, old_size, new_size);
    if (!header) {
        refund(context, growth);
        return NULL;
    }
    refund(context, old_size + growth - new_size);
    *header = (block_header){context, new_size};
    return header + 1;
}

void *iges_alloc(iges_context *context, size_t count, size_t size)
{
    return iges_realloc(context, NULL, count, size);
}

void *iges_alloc_zeroed(iges_context *context, size_t count, size_t size)
{
    void *block = iges_alloc(context, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void iges_free(void *block)
{
    if (!block)
        return;
    block_header *header = (block_header *)block - 1;
    iges_context *context = header->context;
    refund(context, header->size);
    context->options.allocate(context->options.allocate_user, header, header->size, 0);
}

void *iges_grow(iges_context *context, void *items, size_t *capacity, size_t needed, size_t size)
{
    size_t wanted = *capacity < 8 ? 16 : 2 * *capacity;
    if (wanted < needed)
        wanted = needed;
    void *grown = iges_realloc(context, items, wanted, size);
    if (!grown)
        return items;
    *capacity = wanted;
    return grown;
}

void iges_describe_no_memory(const iges_context *context, iges_error *error)
{
    if (atomic_load(&context->capped))
        iges_describe(error, IGES_ERR_MEMORY, IGES_NOWHERE,
                      "more memory is needed than the cap of %zu bytes",
                      context->options.memory_cap);
    else
        iges_describe(error, IGES_ERR_MEMORY, IGES_NOWHERE, "out of memory");
}
