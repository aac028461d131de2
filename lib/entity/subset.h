/* Cutting some entities, and all that they need, out of a model. */
#ifndef IGES_ENTITY_SUBSET_H
#define IGES_ENTITY_SUBSET_H

#include "entity/schema.h"

typedef struct iges_subset {
    iges_de *numbers; /* For each entity of the model: its new DE number, or 0. */
    uint32_t *kept;   /* The indices of those that have one, in order. */
    size_t count;
    bool *is_part; /* For each entity of the model: a kept one points to it. */
} iges_subset;

iges_status iges_subset_collect(const iges_model *model, const iges_de *entities, size_t count,
                                iges_arena *arena, iges_subset *subset, iges_error *error);

/* Renumbers a copy of an entity, parameters and all, and drops its pointers to what is left out. */
void iges_subset_apply(const iges_subset *subset, const iges_model *model, size_t index,
                       iges_entity *copy);

#endif
