/* What uses what in a model, going by its pointers, since status flags are often wrong. */
#ifndef IGES_ENTITY_ROLES_H
#define IGES_ENTITY_ROLES_H

#include "entity/holders.h"
#include "entity/named_params.h"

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

/* Whether the entity at `index` is shown by itself. A group only says something of its members. */
static inline bool entity_is_top(const iges_roles *roles, size_t index, const iges_entity *entity)
{
    return roles->role[index] == 0 && entity_has_geometry(entity) &&
           !entity_is_definition(entity) && !entity_is_group(entity);
}

/* The positions of a 412 or a 414, numbered from 1, and which of them are shown. */
typedef struct iges_array_positions {
    double size;
    const double *listed;
    size_t listed_count;
    bool only_listed; /* Else all but those. */
} iges_array_positions;

static inline iges_array_positions array_positions(const iges_entity *array)
{
    const iges_rectangular_array_params *grid = rectangular_array_params(array);
    const iges_circular_array_params *ring = circular_array_params(array);
    return array->type == 412
               ? (iges_array_positions){grid->columns * grid->rows, grid->positions,
                                        (size_t)grid->count,
                                        grid->count > 0 && grid->hide_positions == 0}
               : (iges_array_positions){ring->places, ring->positions, (size_t)ring->count,
                                        ring->count > 0 && ring->hide_positions == 0};
}

/*
 * About how many items a scene needs for the entity, without expanding anything.
 * `memo` has a zeroed item for each entity. Infinite if it is nested too deeply.
 */
double iges_count_expansion(const iges_model *model, const iges_entity *entity, float *memo);

#endif
