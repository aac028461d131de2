/* The surface that a face is written on. */
#include "export/brep/brep.h"

#include "geom/nurbs.h"

/* A cone that is nearly a plane or a cylinder upsets readers. In radians. */
static const double LEAST_CONE_ANGLE = 1e-4;

static iges_vec3 point_across(const iges_trimmed_face *face, int axis, double along, double across)
{
    const iges_range *extent = face->extent;
    iges_uv at = {iges_lerp(extent[0].min, extent[0].max, axis == 0 ? along : across),
                  iges_lerp(extent[1].min, extent[1].max, axis == 0 ? across : along)};
    return surface_point(face->surface, at);
}

/* Whether the lines on which one parameter runs are the sphere's parallels; if so, sets its axis.
 */
static bool runs_on_parallels(const iges_trimmed_face *face, int axis, iges_analytic *sphere)
{
    iges_vec3 first = point_across(face, axis, 0.1, 0.45);
    sphere->axis = vec3_unit(vec3_cross(vec3_sub(point_across(face, axis, 0.4, 0.45), first),
                                        vec3_sub(point_across(face, axis, 0.8, 0.45), first)));
    double slack = IGES_PRINTED * sphere->radius + 100 * sphere->deviation;
    iges_vec3 other = point_across(face, axis, 0.1, 0.8);
    for (int i = 1; i <= 2; i++)
        if (!(fabs(vec3_dot(vec3_sub(point_across(face, axis, 0.4 * i, 0.8), other),
                            sphere->axis)) <= slack))
            return false;
    return true;
}

/* Keeps the file's own poles, and otherwise puts them clear of the face. False if it cannot. */
static bool choose_poles(const iges_trimmed_face *face, iges_analytic *sphere)
{
    if (runs_on_parallels(face, 0, sphere) || runs_on_parallels(face, 1, sphere))
        return true;
    iges_vec3 middle = vec3_sub(point_across(face, 0, 0.5, 0.5), sphere->origin);
    sphere->axis = vec3_perpendicular(middle);
    for (int i = 0; i < 9; i++)
        if (!(vec3_dot(
                  vec3_sub(point_across(face, 0, i % 3 * 0.5, (i - i % 3) / 6.0), sphere->origin),
                  middle) > 0.2 * vec3_length2(middle)))
            return false;
    return true;
}

/* The angle starts in the middle of the gap that the face leaves, which is its seam if it has one.
 */
static iges_vec3 choose_reference(const iges_trimmed_face *face, const iges_analytic *shape)
{
    iges_vec3 best = vec3_perpendicular(shape->axis);
    double most = 0;
    for (int axis = 0; axis < 2 && shape->kind != IGES_SHAPE_PLANE; axis++) {
        iges_vec3 ways[3]; /* To its start, its middle and its end. */
        for (int i = 0; i < 3; i++)
            ways[i] = vec3_unit(analytic_radial(shape, point_across(face, axis, 0.5 * i, 0.5)));
        iges_vec3 ends = vec3_add(ways[0], ways[2]);
        double turn = vec3_distance(ways[0], ways[1]);
        if (turn > most && vec3_is_finite(ends)) {
            most = turn;
            best = vec3_dot(ends, ways[1]) < -0.5 ? ends : vec3_scale(ways[1], -1);
        }
    }
    return vec3_unit(vec3_reject(best, shape->axis));
}

/* Whether both formats have a surface for the shape. */
static bool can_be_analytic(const iges_trimmed_face *face, iges_analytic *shape)
{
    if (shape->kind == IGES_SHAPE_SPHERE)
        return choose_poles(face, shape);
    if (shape->kind == IGES_SHAPE_TORUS)
        return shape->radius > (1 + IGES_PRINTED) * shape->minor_radius + shape->deviation;
    if (shape->kind == IGES_SHAPE_CONE)
        return shape->radius > 0 && shape->angle > LEAST_CONE_ANGLE &&
               shape->angle < IGES_PI / 2 - LEAST_CONE_ANGLE;
    return shape->kind != IGES_SHAPE_OTHER;
}

iges_status iges_brep_choose_surface(const iges_trimmed_face *face, double tolerance,
                                     iges_arena *arena, brep_surface *surface, iges_error *error)
{
    *surface = (brep_surface){iges_recognize_face(face, tolerance)};
    if (can_be_analytic(face, &surface->shape)) {
        surface->reference = choose_reference(face, &surface->shape);
        surface->seamless = surface->shape.kind == IGES_SHAPE_PLANE;
        if (vec3_is_finite(surface->reference))
            return IGES_OK;
    }
    iges_nurbs *nurbs;
    IGES_TRY(iges_fit_surface_nurbs(arena, face->surface, face->extent, tolerance, &nurbs, error));
    surface->nurbs = nurbs;
    surface->seamless = false;
    surface->shape = (iges_analytic){IGES_SHAPE_OTHER, .deviation = surface->nurbs->deviation};
    return IGES_OK;
}
