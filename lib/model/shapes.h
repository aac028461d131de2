/* The builders of each type of curve and surface, and what they share. */
#ifndef IGES_MODEL_SHAPES_H
#define IGES_MODEL_SHAPES_H

#include "entity/extent.h"
#include "geom/cubic.h"
#include "geom/spline.h"
#include "model/builder.h"

/* One entity that is being built. */
typedef struct iges_shape {
    const iges_model *model;
    iges_arena *arena;
    const iges_entity *entity;
    const iges_transform *map; /* Its own matrices, then those above it; NULL for the identity. */
    iges_error *error;
    bool other_reading; /* As in iges_builder. */
} iges_shape;

typedef iges_status iges_curve_builder(const iges_shape *shape, iges_curve **curve);
typedef iges_status iges_surface_builder(const iges_shape *shape, iges_surface **surface);

/* NULL for an entity of another kind. */
iges_curve_builder *iges_find_curve_builder(const iges_entity *entity);
iges_surface_builder *iges_find_surface_builder(const iges_entity *entity);

/* The entity that a parameter points to, under its own matrices and then `outer`. */
iges_status iges_shape_curve(const iges_shape *shape, double pointer, const iges_transform *outer,
                             iges_curve **curve);
iges_status iges_shape_surface(const iges_shape *shape, double pointer, const iges_transform *outer,
                               iges_surface **surface);

/* As iges_shape_curve(), for a use that needs both ends. */
iges_status iges_shape_bounded_curve(const iges_shape *shape, double pointer,
                                     const iges_transform *outer, iges_curve **curve);

/* Fails with IGES_ERR_KIND unless it is a surface, if that is wanted, or else a curve. */
iges_status iges_shape_check_kind(const iges_model *model, const iges_entity *entity, bool surface,
                                  iges_error *error);

/* The count + 1 breakpoints that are `given`, without repeats. */
iges_status iges_shape_breaks(const iges_shape *shape, const double *given, size_t count,
                              iges_breaks *breaks);

#define shape_invalid(shape, ...)                                                                  \
    iges_fail_at((shape)->error, IGES_ERR_INVALID, entity_place((shape)->model, (shape)->entity),  \
                 __VA_ARGS__)

/* For what a constructor or an allocation gave. */
static inline iges_status shape_made(const iges_shape *shape, const void *made)
{
    return made ? IGES_OK : iges_no_memory(shape->arena->context, shape->error);
}

/* A polynomial's coefficients, given as `count` for x, then for y and for z, under the map. */
static inline void shape_terms(const iges_shape *shape, const double *given, size_t count,
                               iges_vec3 *terms)
{
    for (size_t k = 0; k < count; k++) {
        iges_vec3 term = vec3(given[k], given[count + k], given[2 * count + k]);
        terms[k] = k == 0 ? moved_point(shape->map, term) : moved_vector(shape->map, term);
    }
}

static inline iges_spline_plan shape_spline_plan(const iges_shape *shape)
{
    iges_spline_view view = iges_entity_spline(shape->entity);
    return (iges_spline_plan){{view.degree[0], view.degree[1]},
                              {view.count[0], view.count[1]},
                              {view.knots[0], view.knots[1]},
                              {view.range[0], view.range[1]},
                              view.points,
                              view.weights,
                              shape->map};
}

/* A 116 or a 132, under its own matrices. */
static inline iges_vec3 entity_point(const iges_model *model, const iges_entity *entity)
{
    iges_transform own = iges_entity_transform(model, entity);
    return transform_point(&own, point_params(entity)->point);
}

/* The normal that the indicator of a 140 is compared with. */
static inline iges_vec3 middle_normal(const iges_surface *base)
{
    iges_range u = base->domain[0].range, v = base->domain[1].range;
    bool is_bounded = range_is_finite(u) && range_is_finite(v);
    iges_uv middle = is_bounded ? (iges_uv){range_middle(u), range_middle(v)} : (iges_uv){0, 0};
    iges_vec3 there[IGES_DERIVATIVE_COUNT(1)];
    surface_eval(base, middle, 1, there);
    return iges_surface_normal(base, middle, there);
}

#endif
