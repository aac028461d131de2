/* Types 100 and 104: circular arcs, and conics from their equations. */
#include "model/shapes.h"

#include <float.h>

/*
 * An arc whose end is past its start by no more than the file's resolution goes all the way round.
 * Files state that badly, so it is held between these shares of the radius.
 */
#define LEAST_HAIR 1e-10
#define MOST_HAIR 1e-7

/* In a parabola, one square's coefficient is at most this share of the other's. */
#define PARABOLA_BY_FORM 1e-5
#define PARABOLA_WHEN_TURNED 1e-9

/* From 0 up to a full turn. */
static double polar_angle(double x, double y)
{
    double angle = atan2(y, x);
    return angle < 0 ? angle + IGES_TWO_PI : angle + 0.0;
}

/* Anticlockwise between two polar angles. `reach` is the size of the coordinates. */
static iges_range turn_between(const iges_shape *shape, double start, double end, double radius,
                               double reach)
{
    double hair = iges_clamp(shape->model->global.resolution / radius, LEAST_HAIR, MOST_HAIR) +
                  iges_min(4 * DBL_EPSILON * reach / radius, MOST_HAIR);
    if (end <= start)
        end += IGES_TWO_PI;
    return (iges_range){start, end - start <= hair ? start + IGES_TWO_PI : end};
}

iges_status iges_build_arc(const iges_shape *shape, iges_curve **curve)
{
    enum { ZT, CX, CY, SX, SY, EX, EY };
    const double *p = shape->entity->params;
    double radius = hypot(p[SX] - p[CX], p[SY] - p[CY]);
    iges_range range =
        turn_between(shape, polar_angle(p[SX] - p[CX], p[SY] - p[CY]),
                     polar_angle(p[EX] - p[CX], p[EY] - p[CY]), radius, fabs(p[CX]) + fabs(p[CY]));
    *curve = iges_ellipse_new(shape->arena, moved_point(shape->map, vec3(p[CX], p[CY], p[ZT])),
                              moved_vector(shape->map, vec3(radius, 0, 0)),
                              moved_vector(shape->map, vec3(0, radius, 0)), range);
    return shape_made(shape, *curve);
}

/* The sum over both axes of square x^2 + linear x, plus `constant`, is 0. */
typedef struct conic {
    iges_vec3 axis[2];
    double square[2], linear[2], constant;
    double height;
    double start[2], end[2];
} conic;

/* The least turn that removes the mixed term, so that a conic in standard position keeps its axes.
 */
static conic turn_upright(const double *p)
{
    enum { A, B, C, D, E, F, ZT, SX, SY, EX, EY };
    double angle = p[B] == 0 ? 0 : atan(p[B] / (p[A] - p[C])) / 2;
    double c = cos(angle), s = sin(angle), shift = p[B] * tan(angle) / 2;
    return (conic){{vec3(c, s, 0), vec3(-s, c, 0)},
                   {p[A] + shift, p[C] - shift},
                   {c * p[D] + s * p[E], c * p[E] - s * p[D]},
                   p[F],
                   p[ZT],
                   {c * p[SX] + s * p[SY], c * p[SY] - s * p[SX]},
                   {c * p[EX] + s * p[EY], c * p[EY] - s * p[EX]}};
}

/* Completes the square on one axis. Returns the coordinate that has become 0. */
static double center_axis(conic *upright, int axis)
{
    double center = -upright->linear[axis] / (2 * upright->square[axis]);
    upright->constant += upright->linear[axis] * center / 2;
    upright->start[axis] -= center;
    upright->end[axis] -= center;
    return center;
}

static iges_vec3 conic_point(const iges_shape *shape, const conic *upright, const double *at)
{
    iges_vec3 point = vec3_add_scaled(vec3(0, 0, upright->height), upright->axis[0], at[0]);
    return moved_point(shape->map, vec3_add_scaled(point, upright->axis[1], at[1]));
}

static iges_vec3 conic_vector(const iges_shape *shape, const conic *upright, int axis,
                              double length)
{
    return moved_vector(shape->map, vec3_scale(upright->axis[axis], length));
}

static iges_status build_parabola(const iges_shape *shape, conic *upright, int across,
                                  iges_curve **curve)
{
    int along = 1 - across;
    double vertex[2];
    vertex[across] = center_axis(upright, across);
    vertex[along] = -upright->constant / upright->linear[along];
    double sense = upright->start[across] < upright->end[across] ? 1 : -1;
    double ends[2] = {sense * upright->start[across] + 0.0, sense * upright->end[across] + 0.0};
    iges_cubic piece = {
        0,
        {conic_point(shape, upright, vertex), conic_vector(shape, upright, across, sense),
         conic_vector(shape, upright, along, -upright->square[across] / upright->linear[along])}};
    const double *breaks = iges_arena_copy(shape->arena, ends, 2, sizeof *breaks);
    const iges_cubic *pieces = iges_arena_copy(shape->arena, &piece, 1, sizeof piece);
    *curve = breaks && pieces ? iges_cubic_curve_new(shape->arena, (iges_breaks){breaks, 1}, pieces)
                              : NULL;
    return shape_made(shape, *curve);
}

static iges_status build_hyperbola(const iges_shape *shape, const conic *upright, iges_vec3 center,
                                   const double *semi, int along, iges_curve **curve)
{
    int across = 1 - along;
    if ((upright->start[along] < 0) != (upright->end[along] < 0))
        return shape_invalid(shape, "its ends are on two branches of a hyperbola, expected one");
    double start = atan(upright->start[across] / semi[across]);
    double end = atan(upright->end[across] / semi[across]), sense = start < end ? 1 : -1;
    *curve = iges_hyperbola_new(
        shape->arena, center,
        conic_vector(shape, upright, along, copysign(semi[along], upright->start[along])),
        conic_vector(shape, upright, across, sense * semi[across]),
        (iges_range){sense * start + 0.0, sense * end + 0.0});
    return shape_made(shape, *curve);
}

static iges_status build_central(const iges_shape *shape, conic *upright, iges_curve **curve)
{
    double at[2], semi2[2], semi[2];
    for (int axis = 0; axis < 2; axis++)
        at[axis] = center_axis(upright, axis);
    for (int axis = 0; axis < 2; axis++) {
        semi2[axis] = -upright->constant / upright->square[axis];
        semi[axis] = sqrt(fabs(semi2[axis]));
    }
    if (!isnormal(semi2[0]) || !isnormal(semi2[1]) || (semi2[0] < 0 && semi2[1] < 0))
        return shape_invalid(shape, "its equation gives a point, lines or nothing, expected an "
                                    "ellipse, a hyperbola or a parabola");
    iges_vec3 center = conic_point(shape, upright, at);
    if (semi2[0] < 0 || semi2[1] < 0)
        return build_hyperbola(shape, upright, center, semi, semi2[0] < 0, curve);

    iges_range range =
        turn_between(shape, polar_angle(upright->start[0] / semi[0], upright->start[1] / semi[1]),
                     polar_angle(upright->end[0] / semi[0], upright->end[1] / semi[1]),
                     iges_min(semi[0], semi[1]), fabs(at[0]) + fabs(at[1]));
    *curve = iges_ellipse_new(shape->arena, center, conic_vector(shape, upright, 0, semi[0]),
                              conic_vector(shape, upright, 1, semi[1]), range);
    return shape_made(shape, *curve);
}

iges_status iges_build_conic(const iges_shape *shape, iges_curve **curve)
{
    const iges_entity *entity = shape->entity;
    conic upright = turn_upright(entity->params);
    int across = fabs(upright.square[1]) > fabs(upright.square[0]), along = 1 - across;
    double share = entity->params[1] != 0 ? PARABOLA_WHEN_TURNED : DBL_EPSILON;
    if (entity->form == 3)
        share = PARABOLA_BY_FORM;
    if (fabs(upright.square[along]) < share * fabs(upright.square[across]) &&
        upright.linear[along] != 0)
        return build_parabola(shape, &upright, across, curve);
    return build_central(shape, &upright, curve);
}
