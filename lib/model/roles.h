/* What uses what in a model, going by its pointers, since status flags are often wrong. */
#ifndef IGES_MODEL_ROLES_H
#define IGES_MODEL_ROLES_H

#include "entity/table.h"

enum {
    IGES_ROLE_CONSTITUENT = 1, /* It goes to make up another shape, or an annotation. */
    IGES_ROLE_PLACED = 2       /* It is shown only where an instance puts it. */
};

/* Each array has an item for each entity. */
typedef struct iges_roles {
    uint8_t *role;
    iges_de *holes; /* For a 108, the 402 form 9 that gives it holes; for that, the next one. */
} iges_roles;

/* False if memory ran out. */
bool iges_roles_find(const iges_model *model, iges_arena *arena, iges_roles *roles);

static inline bool entity_is_group(const iges_entity *entity)
{
    return entity->type == 402 &&
           (entity->form == 1 || entity->form == 7 || entity->form == 14 || entity->form == 15);
}

/* How many places a 412 or a 414 has, shown or not. */
static inline double array_size(const iges_entity *array)
{
    return array->type == 412 ? array->params[5] * array->params[6] : array->params[1];
}

/* Where a 412 or a 414 has the length of its list; the flag and the list follow. */
static inline const double *array_list(const iges_entity *array)
{
    return array->params + (array->type == 412 ? 10 : 8);
}

/*
 * About how many items a scene needs for the entity, without expanding anything.
 * `memo` has a zeroed item for each entity. Infinite if it is nested too deeply.
 */
double iges_count_expansion(const iges_model *model, const iges_entity *entity, float *memo);

#endif
