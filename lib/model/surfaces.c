/* From entities to surfaces. */
#include "geom/arc_length.h"
#include "geom/sweep.h"
#include "model/shapes.h"

static const iges_range UNIT_RANGE = {0, 1};

/* For a surface that had to be built in its own space, since a map may not keep distances. */
static iges_status place_surface(const iges_shape *shape, iges_surface **surface)
{
    if (*surface && shape->map)
        *surface = iges_placed_surface_new(shape->arena, *surface, shape->map);
    return shape_made(shape, *surface);
}

/* The standard gives a 108 no parameters. Ours start at the point nearest to the origin. */
static iges_status build_plane(const iges_shape *shape, iges_surface **surface)
{
    const iges_plane_params *plane = plane_params(shape->entity);
    iges_vec3 normal = vec3_direction(plane->normal);
    iges_vec3 origin = vec3_scale(normal, plane->offset / vec3_dot(plane->normal, normal));
    iges_vec3 x = vec3_perpendicular(normal), y = vec3_cross(normal, x);
    *surface = iges_plane_new(shape->arena, moved_point(shape->map, origin),
                              moved_vector(shape->map, x), moved_vector(shape->map, y));
    return shape_made(shape, *surface);
}

static iges_status build_bicubic(const iges_shape *shape, iges_surface **surface)
{
    enum { TERMS = IGES_CUBIC_TERMS * IGES_CUBIC_TERMS, BLOCK = 3 * TERMS };
    const iges_cubic_surface_params *p = cubic_surface_params(shape->entity);
    size_t rows = (size_t)p->u_count, columns = (size_t)p->v_count;
    const double *u_given = p->breakpoints_u, *v_given = u_given + rows + 1;
    iges_breaks u, v;
    IGES_TRY(iges_shape_breaks(shape, u_given, rows, &u));
    IGES_TRY(iges_shape_breaks(shape, v_given, columns, &v));
    iges_bicubic *patches = iges_arena_alloc(shape->arena, u.count * v.count, sizeof *patches);
    IGES_TRY(shape_made(shape, patches));
    const double *blocks = v_given + columns + 1;
    for (size_t i = 0, kept = 0; i < rows; i++) {
        for (size_t j = 0; j < columns; j++) {
            if (u_given[i] < u_given[i + 1] && v_given[j] < v_given[j + 1])
                shape_terms(shape, blocks + (i * (columns + 1) + j) * BLOCK, TERMS,
                            patches[kept++].terms);
        }
    }
    *surface = iges_bicubic_surface_new(shape->arena, u, v, patches);
    return shape_made(shape, *surface);
}

/* Over [0, 1], in the ruled surface's own space. */
static iges_status build_rail(const iges_shape *shape, double pointer, bool reversed,
                              const iges_curve **rail)
{
    const iges_entity *entity = param_target(shape->model, pointer);
    if (entity_is_point(entity)) {
        iges_vec3 point = entity_point(shape->model, entity);
        *rail = iges_line_new(shape->arena, point, point, UNIT_RANGE);
        return shape_made(shape, *rail);
    }
    iges_curve *curve;
    IGES_TRY(iges_shape_bounded_curve(shape, pointer, NULL, &curve));
    *rail = curve;
    if (shape->entity->form == 0 && !domain_is_one_line(&curve->domain))
        IGES_TRY(iges_even_curve_create(shape->arena, curve, rail, shape->error));
    iges_range range = (*rail)->domain.range;
    if (reversed || range.min != 0 || range.max != 1)
        *rail = iges_rescaled_curve_new(shape->arena, *rail, UNIT_RANGE, reversed);
    return shape_made(shape, *rail);
}

static iges_status build_ruled(const iges_shape *shape, iges_surface **surface)
{
    const iges_ruled_params *ruled = ruled_params(shape->entity);
    const iges_curve *first, *second;
    IGES_TRY(build_rail(shape, ruled->first_curve, false, &first));
    IGES_TRY(build_rail(shape, ruled->second_curve, ruled->reversed == 1, &second));
    *surface = iges_ruled_new(shape->arena, first, second);
    return place_surface(shape, surface);
}

/* The generatrix is built as seen from the axis, so that a far model keeps its digits. */
static iges_status build_revolution(const iges_shape *shape, iges_surface **surface)
{
    const iges_revolution_params *p = revolution_params(shape->entity);
    iges_range angles = {p->start_angle, p->end_angle};
    if (angles.max <= angles.min)
        angles.max += IGES_TWO_PI;
    iges_curve *line, *generatrix;
    iges_vec3 axis[2];
    IGES_TRY(iges_shape_curve(shape, p->axis, NULL, &line));
    curve_eval(line, 0, 1, axis);

    iges_transform from_axis = transform_shift(vec3_scale(axis[0], -1));
    iges_transform back = transform_shift(axis[0]);
    IGES_TRY(iges_shape_curve(shape, p->generatrix, &from_axis, &generatrix));
    *surface = iges_revolution_new(shape->arena, generatrix, vec3(0, 0, 0), axis[1], angles);
    IGES_TRY(shape_made(shape, *surface));
    iges_revolution_move(*surface, &back);
    if (shape->map)
        iges_revolution_move(*surface, shape->map);
    return IGES_OK;
}

static iges_status build_extrusion(const iges_shape *shape, iges_surface **surface)
{
    const iges_tabulated_params *p = tabulated_params(shape->entity);
    iges_curve *directrix;
    IGES_TRY(iges_shape_bounded_curve(shape, p->directrix, NULL, &directrix));
    iges_vec3 sweep = vec3_sub(p->far_point, curve_point(directrix, directrix->domain.range.min));
    if (shape->map)
        directrix = iges_placed_curve_new(shape->arena, directrix, shape->map);
    IGES_TRY(shape_made(shape, directrix));
    *surface = iges_extrusion_new(shape->arena, directrix, moved_vector(shape->map, sweep));
    return shape_made(shape, *surface);
}

static iges_status build_spline(const iges_shape *shape, iges_surface **surface)
{
    iges_spline_plan plan = shape_spline_plan(shape);
    for (int axis = 0; axis < 2 && shape->other_reading; axis++)
        plan.range[axis] =
            (iges_range){plan.knots[axis][plan.degree[axis]], plan.knots[axis][plan.count[axis]]};
    *surface = iges_spline_surface_new(shape->arena, &plan);
    return shape_made(shape, *surface);
}

static iges_status build_offset(const iges_shape *shape, iges_surface **surface)
{
    const iges_offset_surface_params *p = offset_surface_params(shape->entity);
    iges_surface *base;
    IGES_TRY(iges_shape_surface(shape, p->base, NULL, &base));
    /* An indicator that lies in the surface marks no side, and rounding must not choose one. */
    const double perpendicular = 1e-6;
    bool against =
        vec3_dot(middle_normal(base), p->indicator) < -perpendicular * vec3_length(p->indicator);
    *surface = iges_offset_surface_new(
        shape->arena, base, against != shape->other_reading ? -p->distance : p->distance);
    return place_surface(shape, surface);
}

/* That of Types 190 to 198, under the matrices. */
typedef struct frame {
    iges_vec3 origin, x, y, z;
} frame;

static iges_vec3 find_direction(const iges_shape *shape, double pointer)
{
    return vec3_direction(direction_params(param_target(shape->model, pointer))->direction);
}

/* `axis` may be NULL. Only form 1 has a reference direction. */
static frame find_frame(const iges_shape *shape, double location, const double *axis,
                        const double *reference)
{
    iges_vec3 z = axis ? find_direction(shape, *axis) : vec3(0, 0, 1);
    iges_vec3 x = shape->entity->form == 1
                      ? vec3_unit(vec3_cross(vec3_cross(z, find_direction(shape, *reference)), z))
                      : vec3_perpendicular(z);
    const iges_transform *map = shape->map;
    iges_vec3 origin = entity_point(shape->model, param_target(shape->model, location));
    return (frame){moved_point(map, origin), moved_vector(map, x),
                   moved_vector(map, vec3_cross(z, x)), moved_vector(map, z)};
}

static iges_status build_plane_surface(const iges_shape *shape, iges_surface **surface)
{
    const iges_planar_params *p = planar_params(shape->entity);
    frame at = find_frame(shape, p->location, &p->normal, &p->reference_direction);
    *surface = iges_plane_new(shape->arena, at.origin, at.x, at.y);
    return shape_made(shape, *surface);
}

static iges_status make_ring(const iges_shape *shape, const iges_ring_plan *plan,
                             iges_surface **surface)
{
    *surface = iges_ring_new(shape->arena, plan);
    return shape_made(shape, *surface);
}

/* A cylinder is a cone that does not widen. */
static iges_status build_cone(const iges_shape *shape, iges_surface **surface)
{
    const iges_conical_params *p = conical_params(shape->entity);
    bool widens = shape->entity->type == 194;
    frame at = find_frame(shape, p->location, &p->axis,
                          widens ? &p->reference_direction
                                 : &cylindrical_params(shape->entity)->reference_direction);
    iges_factors slant;
    iges_course_factors(IGES_COURSE_DEGREES, widens ? p->half_angle_degrees : 0, 0, &slant);
    double radius = p->radius, slope = slant.y / slant.x;
    iges_ring_plan plan = {{at.origin, at.z},
                           {vec3_scale(at.x, radius), vec3_scale(at.x, slope)},
                           {vec3_scale(at.y, radius), vec3_scale(at.y, slope)},
                           IGES_COURSE_STRAIGHT,
                           {-INFINITY, INFINITY}};
    return make_ring(shape, &plan, surface);
}

static iges_status build_sphere(const iges_shape *shape, iges_surface **surface)
{
    const iges_spherical_params *p = spherical_params(shape->entity);
    frame at = find_frame(shape, p->location, shape->entity->form == 1 ? &p->axis : NULL,
                          &p->reference_direction);
    double radius = p->radius;
    iges_ring_plan plan = {{.base = at.origin, .y = vec3_scale(at.z, radius)},
                           {.x = vec3_scale(at.x, radius)},
                           {.x = vec3_scale(at.y, radius)},
                           IGES_COURSE_DEGREES,
                           {-90, 90}};
    return make_ring(shape, &plan, surface);
}

/* u goes round the tube, and v clockwise round the axis. */
static iges_status build_torus(const iges_shape *shape, iges_surface **surface)
{
    const iges_toroidal_params *p = toroidal_params(shape->entity);
    frame at = find_frame(shape, p->location, &p->axis, &p->reference_direction);
    double major = p->major_radius, minor = p->minor_radius;
    iges_ring_plan plan = {{at.origin, vec3_scale(at.x, major), vec3_scale(at.y, -major)},
                           {.x = vec3_scale(at.x, minor), .y = vec3_scale(at.y, -minor)},
                           {.base = vec3_scale(at.z, minor)},
                           IGES_COURSE_DEGREES,
                           {0, 360}};
    return make_ring(shape, &plan, surface);
}

iges_surface_builder *iges_find_surface_builder(const iges_entity *entity)
{
    switch (entity->type) {
    case 108:
        return build_plane;
    case 114:
        return build_bicubic;
    case 118:
        return build_ruled;
    case 120:
        return build_revolution;
    case 122:
        return build_extrusion;
    case 128:
        return build_spline;
    case 140:
        return build_offset;
    case 190:
        return build_plane_surface;
    case 192:
    case 194:
        return build_cone;
    case 196:
        return build_sphere;
    case 198:
        return build_torus;
    default:
        return NULL;
    }
}
