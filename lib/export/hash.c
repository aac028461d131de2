#include "export/hash.h"

static bool grow(iges_context *context, hash_table *table)
{
    size_t capacity = table->capacity ? 2 * table->capacity : 16;
    hash_slot *slots = iges_alloc_zeroed(context, capacity, sizeof *slots);
    if (!slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++) {
        size_t at = table->slots[i].hash & (capacity - 1);
        while (table->slots[i].item && slots[at].item)
            at = (at + 1) & (capacity - 1);
        if (table->slots[i].item)
            slots[at] = table->slots[i];
    }
    iges_free(table->slots);
    *table = (hash_table){slots, table->count, capacity};
    return true;
}

size_t iges_hash_intern(iges_context *context, hash_table *table, uint64_t hash,
                        hash_match_fn *matches, const void *user, size_t next)
{
    if (2 * table->count >= table->capacity && !grow(context, table))
        return SIZE_MAX;
    size_t at = hash & (table->capacity - 1);
    for (; table->slots[at].item; at = (at + 1) & (table->capacity - 1))
        if (table->slots[at].hash == hash && matches(user, table->slots[at].item - 1))
            return table->slots[at].item - 1;
    table->slots[at] = (hash_slot){hash, next + 1};
    table->count++;
    return next;
}
