/* Lists of entities, and short ways to ask the library about one. */
#ifndef TOOLS_ENTITIES_H
#define TOOLS_ENTITIES_H

#include <igeskit/entity.h>

typedef struct de_list {
    iges_de *items; /* For free(). */
    size_t count, capacity;
} de_list;

void de_list_add(de_list *list, iges_de de);

/* Replaces the contents of `refs` with the entities of the model that `de` points to. */
void de_list_set_refs(de_list *refs, const iges_model *model, iges_de de);

/* An entity's pointer to one of these leads up, to a group that it is in, and not down. */
#define TYPE_ASSOCIATIVITY 402

/* Where an entity stands among those of its model, from 0, and back. */
static inline size_t de_index(iges_de de)
{
    return (size_t)de / 2;
}

static inline iges_de de_at(size_t index)
{
    return (iges_de)(2 * index + 1);
}

/* Describes an entity that is known to exist. */
iges_entity_info entity_info(const iges_model *model, iges_de de);

#endif
