/* The way in to the builders: kinds, limits and matrices. */
#include "model/shapes.h"

/* A walk over all that a shape is made of, so that one past the limits is refused at no cost. */
typedef struct limit_check {
    iges_builder *builder;
    const iges_entity *root;
    iges_error *error;
} limit_check;

typedef struct nesting {
    int all, derived;
} nesting;

static iges_status count_entity(const limit_check *walk, const iges_entity *entity, nesting depth);

static iges_status count_part(const limit_check *walk, double pointer, nesting depth)
{
    const iges_entity *part = param_target(walk->builder->model, pointer);
    return part && !part->broken ? count_entity(walk, part, depth) : IGES_OK;
}

static iges_status count_parts(const limit_check *walk, const iges_entity *entity, nesting depth)
{
    const iges_boundary_curve_item *item = NULL;
    nesting derived = {depth.all, depth.derived + 1};
    switch (entity->type) {
    case 102:
        for (size_t i = 0; i < (size_t)composite_params(entity)->count; i++)
            IGES_TRY(count_part(walk, composite_params(entity)->members[i], depth));
        return IGES_OK;
    case 118:
        IGES_TRY(count_part(walk, ruled_params(entity)->first_curve, derived));
        return count_part(walk, ruled_params(entity)->second_curve, derived);
    case 120:
        return count_part(walk, revolution_params(entity)->generatrix, depth);
    case 122:
        return count_part(walk, tabulated_params(entity)->directrix, depth);
    case 130:
        IGES_TRY(count_part(walk, offset_curve_params(entity)->base, derived));
        return count_part(walk, offset_curve_params(entity)->function, derived);
    case 140:
        return count_part(walk, offset_surface_params(entity)->base, derived);
    case 141:
        for (size_t i = 0; i < (size_t)boundary_params(entity)->count; i++) {
            item = next_boundary_curve(entity, item);
            IGES_TRY(count_part(walk, item->model_curve, depth));
        }
        return IGES_OK;
    case 142:
        if (has_model_curve(walk->builder->model, entity))
            return count_part(walk, surface_curve_params(entity)->model_curve, depth);
        IGES_TRY(
            count_entity(walk,
                         innermost_surface(walk->builder->model,
                                           param_target(walk->builder->model,
                                                        surface_curve_params(entity)->surface)),
                         derived));
        return count_part(walk, surface_curve_params(entity)->parameter_curve, derived);
    default:
        return IGES_OK;
    }
}

static iges_status past_limit(const limit_check *walk, int limit, const char *what)
{
    return iges_fail_at(walk->error, IGES_ERR_LIMIT, entity_place(walk->builder->model, walk->root),
                        "it is made of more than the limit of %d %s", limit, what);
}

static iges_status count_entity(const limit_check *walk, const iges_entity *entity, nesting depth)
{
    iges_builder *builder = walk->builder;
    builder->parameters += entity->own_count;
    if (++builder->entities > IGES_MAX_SHAPE_ENTITIES)
        return past_limit(walk, IGES_MAX_SHAPE_ENTITIES, "entities, counting each use");
    if (builder->parameters > IGES_MAX_SHAPE_PARAMETERS)
        return past_limit(walk, IGES_MAX_SHAPE_PARAMETERS, "parameters, counting each use");
    if (++depth.all > IGES_MAX_SHAPE_DEPTH)
        return past_limit(walk, IGES_MAX_SHAPE_DEPTH, "levels of curves and surfaces");
    if (depth.derived > IGES_MAX_DERIVED_DEPTH)
        return past_limit(walk, IGES_MAX_DERIVED_DEPTH,
                          "levels of offsets, ruled surfaces and curves on surfaces");
    return count_parts(walk, entity, depth);
}

iges_status iges_shape_check_kind(const iges_model *model, const iges_entity *entity, bool surface,
                                  iges_error *error)
{
    if (entity->broken)
        IGES_TRY(iges_entity_require(model, entity_de(model, entity), &entity, error));
    if (surface ? iges_find_surface_builder(entity) != NULL
                : iges_find_curve_builder(entity) != NULL)
        return IGES_OK;
    return iges_fail_at(error, IGES_ERR_KIND, entity_place(model, entity),
                        "it is a Type %d form %d (%s), expected a %s", entity->type, entity->form,
                        iges_entity_kind(entity), surface ? "surface" : "curve");
}

/* `above` brings the outer map. `storage` must last as long as the result. */
static iges_shape shape_below(iges_shape above, const iges_entity *entity, iges_transform *storage)
{
    above.entity = entity;
    if (entity->directory.matrix != 0) {
        *storage = builder_placement(&(iges_builder){above.model}, entity, above.map);
        above.map = storage;
    }
    if (above.map && iges_transform_is_identity(above.map))
        above.map = NULL;
    return above;
}

/* Numbers that are each finite can still give a range that cannot be worked in. */
static iges_status check_range(const iges_shape *shape, iges_range range)
{
    if (range.min < range.max && (isfinite(range_width(range)) || !range_is_finite(range)))
        return IGES_OK;
    return shape_invalid(shape, "its parameter runs from %s to %s, expected a positive width",
                         IGES_NUM(range.min), IGES_NUM(range.max));
}

static iges_status make_curve(iges_shape above, const iges_entity *entity, iges_curve **curve)
{
    IGES_TRY(iges_shape_check_kind(above.model, entity, false, above.error));
    iges_transform map;
    iges_shape shape = shape_below(above, entity, &map);
    if (member_is_skipped(shape.model, entity))
        return shape_invalid(&shape, "it has collapsed to a point");
    IGES_TRY(iges_find_curve_builder(entity)(&shape, curve));
    (*curve)->place = entity_place(shape.model, entity);
    return check_range(&shape, (*curve)->domain.range);
}

static iges_status make_surface(iges_shape above, const iges_entity *entity, iges_surface **surface)
{
    IGES_TRY(iges_shape_check_kind(above.model, entity, true, above.error));
    iges_transform map;
    iges_shape shape = shape_below(above, entity, &map);
    IGES_TRY(iges_find_surface_builder(entity)(&shape, surface));
    (*surface)->place = entity_place(shape.model, entity);
    IGES_TRY(check_range(&shape, (*surface)->domain[0].range));
    return check_range(&shape, (*surface)->domain[1].range);
}

iges_status iges_shape_curve(const iges_shape *shape, double pointer, const iges_transform *outer,
                             iges_curve **curve)
{
    return make_curve((iges_shape){shape->model, shape->arena, NULL, outer, shape->error},
                      param_target(shape->model, pointer), curve);
}

iges_status iges_shape_surface(const iges_shape *shape, double pointer, const iges_transform *outer,
                               iges_surface **surface)
{
    return make_surface((iges_shape){shape->model, shape->arena, NULL, outer, shape->error},
                        param_target(shape->model, pointer), surface);
}

iges_status iges_shape_bounded_curve(const iges_shape *shape, double pointer,
                                     const iges_transform *outer, iges_curve **curve)
{
    IGES_TRY(iges_shape_curve(shape, pointer, outer, curve));
    if (!range_is_finite((*curve)->domain.range))
        return shape_invalid(shape, "D%d is unbounded, expected a bounded curve",
                             (*curve)->place.de);
    return IGES_OK;
}

iges_status iges_shape_breaks(const iges_shape *shape, const double *given, size_t count,
                              iges_breaks *breaks)
{
    double *values = iges_arena_alloc(shape->arena, count + 1, sizeof *values);
    IGES_TRY(shape_made(shape, values));
    *breaks = (iges_breaks){values, 0};
    values[0] = given[0];
    for (size_t i = 1; i <= count; i++)
        if (given[i] > given[i - 1])
            values[++breaks->count] = given[i];
    return IGES_OK;
}

/* A broken entity cannot be walked, and is reported when it is built. */
static iges_status check_limits(iges_builder *builder, const iges_entity *entity, iges_error *error)
{
    return entity->broken
               ? IGES_OK
               : count_entity(&(limit_check){builder, entity, error}, entity, (nesting){0, 0});
}

iges_status iges_build_curve(iges_builder *builder, const iges_entity *entity,
                             const iges_transform *outer, const iges_curve **curve,
                             iges_error *error)
{
    iges_curve *made = NULL;
    *curve = NULL;
    IGES_TRY(check_limits(builder, entity, error));
    IGES_TRY(make_curve((iges_shape){builder->model, builder->arena, NULL, outer, error}, entity,
                        &made));
    *curve = made;
    return IGES_OK;
}

iges_status iges_build_surface(iges_builder *builder, const iges_entity *entity,
                               const iges_transform *outer, const iges_surface **surface,
                               iges_error *error)
{
    iges_surface *made = NULL;
    *surface = NULL;
    IGES_TRY(check_limits(builder, entity, error));
    IGES_TRY(make_surface(
        (iges_shape){builder->model, builder->arena, NULL, outer, error, builder->other_reading},
        entity, &made));
    *surface = made;
    return IGES_OK;
}
