/* Turning entities into curves and surfaces. Nothing is cached, so threads may build at once. */
#ifndef IGES_MODEL_BUILDER_H
#define IGES_MODEL_BUILDER_H

#include "entity/table.h"
#include "geom/surface.h"

/* One thread's work on one top-level entity. Start from {model, arena}. */
typedef struct iges_builder {
    const iges_model *model;
    iges_arena *arena;

    /* Held against the limits, since a few entities that use one another can make a vast shape. */
    size_t entities, parameters, components;

    bool other_reading; /* A 128 spans all its knots, and a 140 lies on the other side. */
} iges_builder;

/*
 * The entity under its own matrices and then `outer`, which may be NULL. Fails with IGES_ERR_KIND,
 * IGES_ERR_BROKEN, IGES_ERR_INVALID, IGES_ERR_LIMIT or IGES_ERR_MEMORY.
 */
iges_status iges_build_curve(iges_builder *builder, const iges_entity *entity,
                             const iges_transform *outer, const iges_curve **curve,
                             iges_error *error);

/* The same for a surface. A 108 of any form gives its whole plane. */
iges_status iges_build_surface(iges_builder *builder, const iges_entity *entity,
                               const iges_transform *outer, const iges_surface **surface,
                               iges_error *error);

/* The entity's own matrices, then `outer`, which may be NULL. */
static inline iges_transform builder_placement(const iges_builder *builder,
                                               const iges_entity *entity,
                                               const iges_transform *outer)
{
    iges_transform own = iges_entity_transform(builder->model, entity);
    return outer ? iges_transform_compose(outer, &own) : own;
}

#endif
