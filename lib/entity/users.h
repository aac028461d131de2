/* Which entities point to an entity: what a change to it must check again. */
#ifndef IGES_ENTITY_USERS_H
#define IGES_ENTITY_USERS_H

#include "entity/schema.h"

typedef struct iges_use {
    uint32_t user; /* An index in the table. */
    uint32_t next; /* 1 + the index of the next use of the same entity, or 0. */
} iges_use;

/* Start from zero. It may also list entities that once were users, and some more than once. */
typedef struct iges_users {
    IGES_ARRAY(uint32_t) first; /* For each entity, as iges_use.next. */
    IGES_ARRAY(iges_use) uses;
    size_t covered;     /* The entities, from the first on, whose pointers are in. */
    size_t noted_again; /* Uses that changes have added. */
} iges_users;

/* Covers the first `count` entities. False if memory ran out. */
bool iges_users_cover(iges_users *users, const iges_model *model, size_t count);

/* Notes what an entity points to after a change. */
void iges_users_update(iges_users *users, const iges_model *model, uint32_t index);

/* NULL after the last. */
static inline const iges_use *users_first(const iges_users *users, uint32_t index)
{
    uint32_t at = index < users->first.count ? users->first.items[index] : 0;
    return at ? &users->uses.items[at - 1] : NULL;
}

static inline const iges_use *users_next(const iges_users *users, const iges_use *use)
{
    return use->next ? &users->uses.items[use->next - 1] : NULL;
}

#endif
