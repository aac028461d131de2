/* A table of indices with open addressing, for finding an item that equals an earlier one. */
#ifndef IGES_EXPORT_HASH_H
#define IGES_EXPORT_HASH_H

#include "base/memory.h"

#include <string.h>

/* One step of FNV-1a, with the high bits folded down. */
static inline uint64_t hash_add(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x100000001b3;
    return hash ^ hash >> 29;
}

static inline uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; text && *text; text++)
        hash = hash_add(hash, (unsigned char)*text);
    return hash;
}

static inline bool same_text(const char *a, const char *b)
{
    return a == b || (a && b && strcmp(a, b) == 0);
}

typedef struct hash_slot {
    uint64_t hash;
    size_t item; /* One more than its index; 0 if the slot is free. */
} hash_slot;

/* Start from zero, and release it with iges_free(table.slots). */
typedef struct hash_table {
    hash_slot *slots;
    size_t count, capacity;
} hash_table;

/* Whether item `index` equals the one that is looked for. */
typedef bool hash_match_fn(const void *user, size_t index);

/* The index of the item that matches; or else `next`, which is entered. SIZE_MAX without memory. */
size_t iges_hash_intern(iges_context *context, hash_table *table, uint64_t hash,
                        hash_match_fn *matches, const void *user, size_t next);

#endif
