#include "geom/pcurve_segment.h"

#include "base/gauss.h"
#include "base/polynomial.h"
#include "base/root.h"

#include <stdlib.h>

enum { MAX_POINTS = IGES_MAX_POLYNOMIAL_DEGREE / 2 + 1 };

/* A turn this near an end overshoots it by the square of this, which is rounding. */
static const double TURN_MARGIN = 3e-8;

static iges_uvw blend(iges_uvw a, iges_uvw b, double t)
{
    double s = 1 - t;
    return (iges_uvw){s * a.u + t * b.u, s * a.v + t * b.v, s * a.w + t * b.w};
}

static iges_uvw difference(iges_uvw a, iges_uvw b, double factor)
{
    return (iges_uvw){(b.u - a.u) * factor, (b.v - a.v) * factor, (b.w - a.w) * factor};
}

static void eval_line(const iges_pcurve_segment *segment, double t, int order, iges_uv *out)
{
    iges_uv start = pcurve_start(segment), end = pcurve_end(segment);
    out[0] = t == 1 ? end : uv_lerp(start, end, t);
    if (order >= 1)
        out[1] = uv_sub(end, start);
    if (order >= 2)
        out[2] = (iges_uv){0, 0};
}

/* De Casteljau's algorithm down to three points, whose differences are the derivatives. */
IGES_INLINE void eval_arc(const iges_pcurve_segment *segment, int degree, double t, int order,
                          iges_uvw *work, iges_uv *out)
{
    const iges_uvw *level = segment->points;
    for (int count = degree; count > 2; count--, level = work)
        for (int i = 0; i < count; i++)
            work[i] = blend(level[i], level[i + 1], t);

    iges_uvw left = blend(level[0], level[1], t), right = blend(level[1], level[2], t);
    iges_uvw value = blend(left, right, t);
    double scale = 1 / value.w;
    out[0] = (iges_uv){value.u * scale, value.v * scale};
    if (order < 1)
        return;
    iges_uvw first = difference(left, right, degree);
    out[1] = uv_scale(uv_sub((iges_uv){first.u, first.v}, uv_scale(out[0], first.w)), scale);
    if (order < 2)
        return;
    iges_uvw second = difference(difference(level[0], level[1], 1),
                                 difference(level[1], level[2], 1), degree * (degree - 1));
    iges_uv known = uv_add(uv_scale(out[1], 2 * first.w), uv_scale(out[0], second.w));
    out[2] = uv_scale(uv_sub((iges_uv){second.u, second.v}, known), scale);
}

void iges_pcurve_eval(const iges_pcurve_segment *segment, double t, int order, iges_uv *out)
{
    iges_uvw few[IGES_INTERPOLATION_DEGREE], many[MAX_POINTS];
    if (segment->degree < 2)
        eval_line(segment, t, order, out);
    else if (segment->degree == 3)
        eval_arc(segment, 3, t, order, few, out);
    else if (segment->degree == IGES_INTERPOLATION_DEGREE)
        eval_arc(segment, IGES_INTERPOLATION_DEGREE, t, order, few, out);
    else
        eval_arc(segment, segment->degree, t, order, many, out);
}

typedef struct isoline {
    const iges_pcurve_segment *segment;
    int axis;
    double value;
} isoline;

static double isoline_miss(void *user, double t, double *slope)
{
    const isoline *wanted = user;
    iges_uv at[2];
    iges_pcurve_eval(wanted->segment, t, 1, at);
    *slope = uv_axis(at[1], wanted->axis);
    return uv_axis(at[0], wanted->axis) - wanted->value;
}

double iges_pcurve_solve(const iges_pcurve_segment *segment, int axis, double value)
{
    double start = uv_axis(pcurve_start(segment), axis), end = uv_axis(pcurve_end(segment), axis);
    double t = (value - start) / (end - start);
    if (!(t > 0 && t < 1))
        return t >= 1 ? 1 : 0;
    if (segment->degree == 1)
        return t;
    return iges_find_root(isoline_miss, &(isoline){segment, axis, value}, (iges_range){0, 1},
                          start < end, t, DBL_EPSILON * (fabs(start) + fabs(end)));
}

int iges_pcurve_side(const iges_pcurve_segment *segment, iges_range u, iges_range v)
{
    iges_uv chord = uv_sub(pcurve_end(segment), pcurve_start(segment));
    double width = fabs(chord.u) * range_width(v) + fabs(chord.v) * range_width(u);
    iges_uv rightmost = {chord.v > 0 ? u.max : u.min, chord.u > 0 ? v.min : v.max};
    bool left = true, right = true;
    for (int i = 0; i <= segment->degree; i++) {
        iges_uvw point = segment->points[i];
        double height =
            uv_cross(chord, uv_sub((iges_uv){point.u, point.v}, uv_scale(rightmost, point.w)));
        left &= height > width * point.w;
        right &= height < 0;
    }
    return left - right;
}

int iges_pcurve_winding(const iges_pcurve_segment *segment, iges_uv at)
{
    iges_uv start = pcurve_start(segment), end = pcurve_end(segment);
    if ((start.v <= at.v) == (end.v <= at.v) || at.u >= iges_max(start.u, end.u))
        return 0;
    int rise = end.v > start.v ? 1 : -1;
    if (at.u < iges_min(start.u, end.u))
        return rise;
    int side = segment->degree > 1
                   ? iges_pcurve_side(segment, (iges_range){at.u, at.u}, (iges_range){at.v, at.v})
                   : 0;
    if (side != 0)
        return side == rise ? 0 : rise;
    return at.u >= pcurve_point(segment, iges_pcurve_solve(segment, 1, at.v)).u ? 0 : rise;
}

double iges_pcurve_area(const iges_pcurve_segment *segment, double origin)
{
    iges_gauss_rule rule = iges_gauss(segment->degree == 1 ? 1 : segment->degree + 1);
    double area = 0;
    for (int i = 0; i < rule.count; i++) {
        iges_uv at[2];
        iges_pcurve_eval(segment, rule.nodes[i], 1, at);
        area += rule.weights[i] * (at[0].u - origin) * at[1].v;
    }
    return area;
}

/* A curve turns no more often than its control polygon does. */
static bool may_turn(const iges_pcurve_segment *segment, int axis)
{
    double previous = uv_axis(pcurve_start(segment), axis), rise = 0, fall = 0;
    for (int i = 1; i <= segment->degree; i++) {
        double next = uv_axis(pcurve_control(segment, i), axis);
        rise += iges_max(next - previous, 0);
        fall += iges_max(previous - next, 0);
        previous = next;
    }
    return iges_min(rise, fall) > 16 * DBL_EPSILON * fabs(previous);
}

/* The derivative of x / w has the sign of x' w - x w'. */
static size_t find_turns(const iges_pcurve_segment *segment, int axis, double *turns)
{
    int degree = segment->degree;
    double x[MAX_POINTS], w[MAX_POINTS], dx[MAX_POINTS] = {0}, dw[MAX_POINTS];
    double origin = uv_axis(pcurve_start(segment), axis);
    bool rational = false;
    for (int i = 0; i <= degree; i++) {
        w[i] = segment->points[i].w;
        x[i] = (uv_axis(pcurve_control(segment, i), axis) - origin) * w[i];
        rational |= w[i] != 1;
    }
    for (int i = 0; i < degree; i++) {
        dx[i] = x[i + 1] - x[i];
        dw[i] = w[i + 1] - w[i];
    }
    if (!rational)
        return iges_bernstein_roots(dx, degree - 1, turns);

    double slope[2 * MAX_POINTS], other[2 * MAX_POINTS];
    iges_bernstein_multiply(dx, degree - 1, w, degree, slope);
    iges_bernstein_multiply(dw, degree - 1, x, degree, other);
    for (int i = 0; i < 2 * degree; i++)
        slope[i] -= other[i];
    return iges_bernstein_roots(slope, 2 * degree - 1, turns);
}

size_t iges_pcurve_turns(const iges_pcurve_segment *segment, double *turns)
{
    size_t count = 0;
    for (int axis = 0; axis < 2 && segment->degree > 1; axis++)
        if (may_turn(segment, axis))
            count += find_turns(segment, axis, turns + count);

    if (count > 1)
        qsort(turns, count, sizeof *turns, iges_compare_doubles);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (turns[i] > (kept > 0 ? turns[kept - 1] : 0) + TURN_MARGIN && turns[i] < 1 - TURN_MARGIN)
            turns[kept++] = turns[i];
    return kept;
}

bool iges_pcurve_line(iges_arena *arena, iges_uv start, iges_uv end, iges_pcurve_segment *segment)
{
    iges_uvw points[] = {{start.u, start.v, 1}, {end.u, end.v, 1}};
    *segment = (iges_pcurve_segment){1, iges_arena_copy(arena, points, 2, sizeof *points)};
    return segment->points != NULL;
}

bool iges_pcurve_part(iges_arena *arena, const iges_pcurve_segment *segment, double from, double to,
                      iges_pcurve_segment *part)
{
    int degree = segment->degree;
    iges_uvw *points = iges_arena_copy(arena, segment->points, (size_t)degree + 1, sizeof *points);
    if (!points)
        return false;
    for (int level = 1; level <= degree && to < 1; level++)
        for (int i = degree; i >= level; i--)
            points[i] = blend(points[i - 1], points[i], to);
    for (int level = 1; level <= degree && from > 0; level++)
        for (int i = 0; i <= degree - level; i++)
            points[i] = blend(points[i], points[i + 1], from / to);
    *part = (iges_pcurve_segment){degree, points};
    iges_pcurve_normalize(part);
    return true;
}

void iges_pcurve_normalize(iges_pcurve_segment *segment)
{
    iges_uvw *points = segment->points;
    double first = points[0].w, last = points[segment->degree].w;
    double ratio = first == last ? 1 : pow(first / last, 1.0 / segment->degree), factor = 1 / first;
    for (int i = 0; i <= segment->degree; i++) {
        double weight = points[i].w * factor;
        if (i == 0 || i == segment->degree || fabs(weight - 1) <= 4 * DBL_EPSILON)
            weight = 1;
        if (weight != points[i].w) {
            iges_uv at = pcurve_control(segment, i);
            points[i] = (iges_uvw){at.u * weight, at.v * weight, weight};
        }
        factor *= ratio;
    }
}
