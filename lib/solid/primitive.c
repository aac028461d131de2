/* Finding the plane and the frame of a profile that is to be revolved or extruded. */
#include "solid/primitive.h"

/* The range of the tolerance, in shares of the path's size. Files often keep only seven digits. */
static const double FINEST = IGES_PRINTED, COARSEST = IGES_VISIBLE;

/* The sine below which two directions are parallel. */
static const double PARALLEL = IGES_COINCIDENT;

/* Sizes beyond these are lost in the products and tolerances of rays, faces and measures. */
static const double LARGEST = 1e50, SMALLEST = 1e-12;

typedef struct draft {
    iges_arena *arena, scratch;
    const iges_primitive_setting *setting;
    iges_profile_path path;
    iges_profile_plan plan;
    iges_primitive shape;
} draft;

static iges_status refuse(const draft *work, const char *why, iges_error *error)
{
    return iges_fail_at(error, IGES_ERR_INVALID, work->setting->place, "%s", why);
}

static bool is_direction(iges_vec3 vector)
{
    return isnormal(vec3_length2(vector));
}

static bool is_zero(iges_vec3 vector)
{
    return vector.x == 0 && vector.y == 0 && vector.z == 0;
}

static bool is_moderate(double length)
{
    return length > SMALLEST && length < LARGEST;
}

static iges_status trace(draft *work, const iges_profile_segment *segments, size_t count,
                         double resolution, iges_error *error)
{
    const iges_primitive_setting *setting = work->setting;
    if (!(resolution >= 0))
        return refuse(work, "the resolution is negative or not a number", error);
    IGES_TRY(iges_path_trace(&work->scratch, segments, count, setting->place, &work->path, error));
    double size = box_diagonal(work->path.box);
    if (!is_moderate(size))
        return iges_fail_at(error, IGES_ERR_INVALID, setting->place,
                            "the profile's size is %s, expected between %s and %s",
                            IGES_ROUNDED(size, 3), IGES_NUM(SMALLEST), IGES_NUM(LARGEST));
    double rounding = FINEST * (size + vec3_length(box_center(work->path.box)));
    work->plan = (iges_profile_plan){
        &work->path, .closure = setting->expect_closed ? IGES_CLOSE_EXPECTED : IGES_CLOSE_BY_LINE,
        .tolerance = iges_min(iges_max(rounding, resolution), COARSEST * size),
        .place = setting->place, .diagnostics = setting->diagnostics};
    return IGES_OK;
}

static iges_vec3 own_point(const iges_primitive *shape, iges_uv at, double v)
{
    return shape->kind == IGES_EXTRUSION ? vec3(at.u, at.v, v)
                                         : vec3(at.u * cos(v), at.v, at.u * sin(v));
}

iges_vec3 iges_primitive_point(const iges_primitive *shape, iges_uv at, double v)
{
    return transform_point(&shape->map, own_point(shape, at, v));
}

/* The profile's box reaches its extremes at the ends of the sweep, and at each quarter turn. */
static iges_box find_own_box(const iges_primitive *shape)
{
    const iges_profile_node *root = shape->profile.nodes;
    double step = shape->kind == IGES_EXTRUSION ? shape->extent : IGES_PI / 2;
    iges_box box = box_empty();
    for (int i = 0; i <= 4; i++) {
        double v = iges_min(i * step, shape->extent);
        box = box_add(box, own_point(shape, (iges_uv){root->u.min, root->v.min}, v));
        box = box_add(box, own_point(shape, (iges_uv){root->u.max, root->v.max}, v));
    }
    return box;
}

static iges_status finish(draft *work, iges_transform frame, const iges_primitive **result,
                          iges_error *error)
{
    iges_primitive *shape = &work->shape;
    IGES_TRY(iges_profile_build(work->arena, &work->scratch, &work->plan, &shape->profile, error));
    shape->place = work->setting->place;
    shape->map = iges_transform_compose(&work->setting->map, &frame);
    shape->inverse = iges_transform_invert(&shape->map);
    shape->own_box = find_own_box(shape);
    shape->box = iges_transform_box(&shape->map, shape->own_box);
    shape->scale = iges_max(shape->profile.scale, shape->own_box.max.z);
    double volume = fabs(transform_determinant(&shape->map));
    for (int axis = 0; axis < 3; axis++) {
        double length = vec3_length(transform_column(&shape->map, axis));
        shape->stretch = iges_max(length, shape->stretch);
        volume /= length;
    }
    if (!(volume > 0.5 * PARALLEL) || !is_moderate(shape->stretch) || !is_moderate(shape->scale) ||
        !is_moderate(box_diagonal(shape->box)) ||
        !isfinite(box_diagonal(iges_transform_box(&shape->inverse, shape->box))))
        return refuse(work, "the solid is flat, or too large or too small to compute with", error);

    shape = iges_arena_copy(work->arena, shape, 1, sizeof *shape);
    if (!shape || !iges_primitive_add_surfaces(work->arena, shape))
        return iges_no_memory(work->arena->context, error);
    *result = shape;
    return IGES_OK;
}

/* The side of the axis on which most of the path lies, at right angles to the axis. */
static iges_vec3 find_side(const iges_profile_path *path, iges_vec3 origin, iges_vec3 axis)
{
    iges_vec3 side = vec3_reject(vec3_sub(iges_path_farthest(path, origin, axis), origin), axis);
    /* The farthest control point may be across the axis from the curve, so all have a say. */
    double balance = 0;
    for (size_t i = 0; i < path->count; i++) {
        const iges_path_piece *piece = &path->pieces[i];
        for (int k = 0; k <= piece->bezier.degree; k++)
            balance += vec3_dot(vec3_sub(piece_control(piece, k), origin), side);
    }
    return balance < 0 ? vec3_scale(side, -1) : side;
}

static iges_status set_turn(draft *work, const iges_revolved_profile *definition, iges_error *error)
{
    double angle = fabs(definition->angle);
    if (!(angle > 0 && angle <= IGES_TWO_PI * (1 + IGES_COINCIDENT)))
        return iges_fail_at(error, IGES_ERR_INVALID, work->setting->place,
                            "the angle is %s, expected between -2 pi and 2 pi, and not 0",
                            IGES_NUM(definition->angle));
    if (!is_direction(definition->axis) || !vec3_is_finite(definition->origin))
        return refuse(work, "the axis needs a finite point, and a direction with a length", error);
    if (!(is_zero(definition->sketch_axis) || is_direction(definition->sketch_axis)) ||
        !vec3_is_finite(definition->sketch_origin))
        return refuse(work, "the sketch's axis needs a finite point and direction", error);
    iges_vec3 across = vec3_reject(vec3_unit(definition->start), vec3_unit(definition->axis));
    if (!is_zero(definition->start) && !(vec3_length(across) > PARALLEL))
        return refuse(work, "the start direction is along the axis, or not finite", error);

    bool full = angle >= IGES_TWO_PI * (1 - IGES_COINCIDENT);
    work->shape = (iges_primitive){full ? IGES_FULL_TURN : IGES_PARTIAL_TURN,
                                   .extent = full ? IGES_TWO_PI : angle, .sine = sin(angle),
                                   .cosine = cos(angle)};
    return IGES_OK;
}

static iges_status revolve(draft *work, const iges_revolved_profile *definition,
                           const iges_primitive **shape, iges_error *error)
{
    IGES_TRY(set_turn(work, definition, error));
    IGES_TRY(trace(work, definition->segments, definition->segment_count, definition->resolution,
                   error));
    bool sketch = !is_zero(definition->sketch_axis);
    iges_vec3 axis = vec3_unit(definition->axis);
    iges_vec3 own_axis = sketch ? vec3_unit(definition->sketch_axis) : axis;
    iges_vec3 own_origin = sketch ? definition->sketch_origin : definition->origin;

    /* Heights count from the profile itself, however far along the axis that is. */
    double height = vec3_dot(vec3_sub(piece_control(work->path.pieces, 0), own_origin), own_axis);
    own_origin = vec3_add_scaled(own_origin, own_axis, height);
    iges_vec3 side = find_side(&work->path, own_origin, own_axis);
    if (!(vec3_length(side) > PARALLEL * box_diagonal(work->path.box)))
        return refuse(work, "the profile lies on the axis, and encloses no area", error);
    side = vec3_unit(vec3_reject(side, own_axis));
    work->plan.frame = transform_from_frame(side, own_axis, vec3_cross(side, own_axis), own_origin);
    work->plan.about_axis = true;
    if (definition->close_to_axis)
        work->plan.closure = IGES_CLOSE_TO_AXIS;

    iges_vec3 start = sketch ? vec3_perpendicular(axis) : side;
    if (!is_zero(definition->start))
        start = vec3_unit(vec3_cross(vec3_cross(axis, vec3_unit(definition->start)), axis));
    iges_vec3 onwards = vec3_scale(vec3_cross(axis, start), definition->angle > 0 ? 1 : -1);
    iges_vec3 origin = vec3_add_scaled(definition->origin, axis, height);
    return finish(work, transform_from_frame(start, axis, onwards, origin), shape, error);
}

static iges_status extrude(draft *work, const iges_extruded_profile *definition,
                           const iges_primitive **shape, iges_error *error)
{
    if (!is_direction(definition->sweep))
        return refuse(work, "the sweep has no length, or is not finite", error);
    IGES_TRY(trace(work, definition->segments, definition->segment_count, definition->resolution,
                   error));
    iges_vec3 origin = piece_control(work->path.pieces, 0);
    iges_vec3 along = vec3_sub(iges_path_farthest(&work->path, origin, vec3(0, 0, 0)), origin);
    iges_vec3 across = vec3_sub(iges_path_farthest(&work->path, origin, vec3_unit(along)), origin);
    iges_vec3 normal = vec3_cross(along, across);
    if (!(vec3_length(normal) > PARALLEL * vec3_length2(along)))
        return refuse(work, "the profile lies on one line, and encloses no area", error);

    iges_vec3 direction = vec3_unit(definition->sweep);
    double rise = vec3_dot(vec3_unit(normal), direction);
    if (!(fabs(rise) > PARALLEL))
        return refuse(work, "the sweep lies in the plane of the profile", error);
    normal = vec3_unit(vec3_scale(normal, rise > 0 ? 1 : -1));
    iges_vec3 x = vec3_perpendicular(normal), y = vec3_cross(normal, x);
    work->plan.frame = transform_from_frame(x, y, normal, origin);
    work->shape = (iges_primitive){IGES_EXTRUSION, .extent = vec3_length(definition->sweep)};
    return finish(work, transform_from_frame(x, y, direction, origin), shape, error);
}

iges_status iges_primitive_revolve(iges_arena *arena, const iges_revolved_profile *definition,
                                   const iges_primitive_setting *setting,
                                   const iges_primitive **shape, iges_error *error)
{
    draft work = {arena, {arena->context}, setting};
    iges_status status = revolve(&work, definition, shape, error);
    iges_arena_release(&work.scratch);
    return status;
}

iges_status iges_primitive_extrude(iges_arena *arena, const iges_extruded_profile *definition,
                                   const iges_primitive_setting *setting,
                                   const iges_primitive **shape, iges_error *error)
{
    draft work = {arena, {arena->context}, setting};
    iges_status status = extrude(&work, definition, shape, error);
    iges_arena_release(&work.scratch);
    return status;
}
