/* Circular arcs from their ends, and conics from their equations. */
#include "entity/conic.h"

#include "entity/named_params.h"

#include <float.h>

enum { ARC_TYPE = 100 };

/*
 * An arc whose end is past its start by no more than the file's resolution goes all the way round.
 * Files state that badly, so it is held between these shares of the radius.
 */
#define LEAST_OVERSHOOT 1e-10
#define MOST_OVERSHOOT 1e-7

/* In a parabola, one square's coefficient is at most this share of the other's. */
#define PARABOLA_BY_FORM 1e-5
#define PARABOLA_WHEN_ROTATED 1e-9

static const iges_conic_view DEGENERATE = {
    .fault = "its coefficients describe lines or a point, expected an ellipse, a hyperbola or a "
             "parabola"};

/* From 0 up to a full turn. */
static double polar_angle(double x, double y)
{
    double angle = atan2(y, x);
    return angle < 0 ? angle + IGES_TWO_PI : angle + 0.0;
}

/* Anticlockwise between two polar angles. `reach` is the size of the coordinates. */
static iges_range sweep_between(const iges_model *model, double start, double end, double radius,
                                double reach)
{
    double overshoot =
        iges_clamp(model->global.resolution / radius, LEAST_OVERSHOOT, MOST_OVERSHOOT) +
        iges_min(4 * DBL_EPSILON * reach / radius, MOST_OVERSHOOT);
    if (end <= start)
        end += IGES_TWO_PI;
    return (iges_range){start, end - start <= overshoot ? start + IGES_TWO_PI : end};
}

static iges_conic_view view_arc(const iges_model *model, const iges_arc_params *arc)
{
    iges_vec2 center = arc->center, start = {arc->start.x - center.x, arc->start.y - center.y};
    double radius = hypot(start.x, start.y);
    iges_range range = sweep_between(model, polar_angle(start.x, start.y),
                                     polar_angle(arc->end.x - center.x, arc->end.y - center.y),
                                     radius, fabs(center.x) + fabs(center.y));
    return (iges_conic_view){IGES_CONIC_ELLIPSE, vec3(center.x, center.y, arc->z),
                             vec3(radius, 0, 0), vec3(0, radius, 0), range};
}

/* The sum over both axes of square x^2 + linear x, plus `constant`, is 0. */
typedef struct conic {
    iges_vec3 axis[2];
    double square[2], linear[2], constant;
    double height;
    double start[2], end[2];
} conic;

/* The least rotation that removes the mixed term: a conic in standard position keeps its axes. */
static conic align_axes(const iges_conic_params *given)
{
    enum { A, B, C, D, E, F };
    const double *p = given->coefficients;
    iges_vec2 start = given->start, end = given->end;
    double angle = p[B] == 0 ? 0 : atan(p[B] / (p[A] - p[C])) / 2;
    double c = cos(angle), s = sin(angle), shift = p[B] * tan(angle) / 2;
    return (conic){{vec3(c, s, 0), vec3(-s, c, 0)},
                   {p[A] + shift, p[C] - shift},
                   {c * p[D] + s * p[E], c * p[E] - s * p[D]},
                   p[F],
                   given->z,
                   {c * start.x + s * start.y, c * start.y - s * start.x},
                   {c * end.x + s * end.y, c * end.y - s * end.x}};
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

static iges_vec3 conic_point(const conic *upright, const double *at)
{
    iges_vec3 point = vec3_add_scaled(vec3(0, 0, upright->height), upright->axis[0], at[0]);
    return vec3_add_scaled(point, upright->axis[1], at[1]);
}

/* A conic that does not close runs from start to end, with -t for t if t would fall. */
static iges_conic_view run_between(iges_conic_view view, double start, double end)
{
    iges_vec3 *odd = view.kind == IGES_CONIC_PARABOLA ? &view.x : &view.y;
    double sense = start < end ? 1 : -1;
    *odd = vec3_scale(*odd, sense);
    view.range = (iges_range){sense * start + 0.0, sense * end + 0.0};
    if (view.range.min < view.range.max && isfinite(range_width(view.range)))
        return view;
    return (iges_conic_view){.fault = "its ends are at one point on a conic that does not close"};
}

static iges_conic_view view_parabola(conic *upright, int across)
{
    int along = 1 - across;
    double vertex[2];
    vertex[across] = center_axis(upright, across);
    vertex[along] = -upright->constant / upright->linear[along];
    iges_conic_view view = {
        IGES_CONIC_PARABOLA, conic_point(upright, vertex), upright->axis[across],
        vec3_scale(upright->axis[along], -upright->square[across] / upright->linear[along])};
    return run_between(view, upright->start[across], upright->end[across]);
}

static iges_conic_view view_hyperbola(const conic *upright, iges_vec3 center, const double *semi,
                                      int along)
{
    int across = 1 - along;
    if ((upright->start[along] < 0) != (upright->end[along] < 0))
        return (iges_conic_view){.fault =
                                     "its ends are on two branches of a hyperbola, expected one"};
    iges_conic_view view = {
        IGES_CONIC_HYPERBOLA, center,
        vec3_scale(upright->axis[along], copysign(semi[along], upright->start[along])),
        vec3_scale(upright->axis[across], semi[across])};
    return run_between(view, atan(upright->start[across] / semi[across]),
                       atan(upright->end[across] / semi[across]));
}

static iges_conic_view view_central(const iges_model *model, conic *upright)
{
    double at[2], semi2[2], semi[2];
    for (int axis = 0; axis < 2; axis++)
        at[axis] = center_axis(upright, axis);
    for (int axis = 0; axis < 2; axis++) {
        semi2[axis] = -upright->constant / upright->square[axis];
        semi[axis] = sqrt(fabs(semi2[axis]));
    }
    if (!isnormal(semi2[0]) || !isnormal(semi2[1]))
        return DEGENERATE;
    if (semi2[0] < 0 && semi2[1] < 0)
        return (iges_conic_view){.fault = "no real point satisfies its equation"};
    iges_vec3 center = conic_point(upright, at);
    if (semi2[0] < 0 || semi2[1] < 0)
        return view_hyperbola(upright, center, semi, semi2[0] < 0);

    iges_range range =
        sweep_between(model, polar_angle(upright->start[0] / semi[0], upright->start[1] / semi[1]),
                      polar_angle(upright->end[0] / semi[0], upright->end[1] / semi[1]),
                      iges_min(semi[0], semi[1]), fabs(at[0]) + fabs(at[1]));
    return (iges_conic_view){IGES_CONIC_ELLIPSE, center, vec3_scale(upright->axis[0], semi[0]),
                             vec3_scale(upright->axis[1], semi[1]), range};
}

/* By its determinant, since aligning its axes might hide that by rounding. */
static bool is_degenerate(const double *p)
{
    double size = iges_max(fabs(p[0]), iges_max(fabs(p[1]), fabs(p[2])));
    double a = p[0] / size, b = p[1] / size / 2, c = p[2] / size;
    double d = p[3] / size / 2, e = p[4] / size / 2, f = p[5] / size;
    double determinant = a * (c * f - e * e) - b * (b * f - e * d) + d * (b * e - c * d);
    return determinant == 0 || !isfinite(determinant);
}

iges_conic_view iges_entity_conic(const iges_model *model, const iges_entity *entity)
{
    if (entity->type == ARC_TYPE)
        return view_arc(model, arc_params(entity));
    const iges_conic_params *given = conic_params(entity);
    if (is_degenerate(given->coefficients))
        return DEGENERATE;
    conic upright = align_axes(given);
    int across = fabs(upright.square[1]) > fabs(upright.square[0]), along = 1 - across;
    double share = given->coefficients[1] != 0 ? PARABOLA_WHEN_ROTATED : DBL_EPSILON;
    if (entity->form == IGES_CONIC_PARABOLA)
        share = PARABOLA_BY_FORM;
    if (fabs(upright.square[along]) < share * fabs(upright.square[across]) &&
        upright.linear[along] != 0)
        return view_parabola(&upright, across);
    return view_central(model, &upright);
}
