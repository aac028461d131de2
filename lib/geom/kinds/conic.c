/* Lines, ellipses and hyperbolas. A parabola is a polynomial, and so one piece of a cubic. */
#include "geom/sweep.h"

/* sec t and tan t are smooth enough over this much of t. */
#define HYPERBOLA_STRIDE (IGES_PI / 16)

enum { HYPERBOLA_DEGREE = 5 };

typedef struct line {
    iges_curve curve;
    iges_vec3 start, end, step;
} line;

/* From the nearer end, so that both ends are exact. */
static void line_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const line *straight = (const line *)curve;
    bool late = t > 0.5;
    out[0] = vec3_add_scaled(late ? straight->end : straight->start, straight->step, t - late);
    for (int k = 1; k <= order; k++)
        out[k] = k == 1 ? straight->step : vec3(0, 0, 0);
}

static iges_status line_to_beziers(const iges_curve *curve, iges_arena *arena,
                                   iges_bezier_list *list, iges_error *error)
{
    iges_range range = curve->domain.range;
    iges_vec4 *points = iges_bezier_append(arena, list, 1, range);
    if (!points)
        return iges_no_memory(arena->context, error);
    points[0] = vec4_weighted(curve_point(curve, range.min), 1);
    points[1] = vec4_weighted(curve_point(curve, range.max), 1);
    return IGES_OK;
}

iges_curve *iges_moved_line_new(iges_arena *arena, iges_vec3 start, iges_vec3 end, iges_range range,
                                const iges_transform *map)
{
    static const iges_curve_class class = {line_eval, line_to_beziers};
    line *straight = iges_arena_alloc(arena, 1, sizeof *straight);
    if (!straight)
        return NULL;
    *straight = (line){{&class, arena->context, .domain = {range, .degree = 1}},
                       moved_point(map, start),
                       moved_point(map, end),
                       moved_vector(map, vec3_sub(end, start))};
    return &straight->curve;
}

iges_curve *iges_line_new(iges_arena *arena, iges_vec3 start, iges_vec3 end, iges_range range)
{
    return iges_moved_line_new(arena, start, end, range, NULL);
}

typedef struct conic {
    iges_curve curve;
    iges_vec3 center, x, y;
} conic;

static iges_vec3 conic_vector(const conic *arc, double x, double y)
{
    return vec3_add_scaled(vec3_scale(arc->x, x), arc->y, y);
}

static void conic_combine(const conic *arc, const iges_factors *factors, int order, iges_vec3 *out)
{
    for (int k = 0; k <= order; k++)
        out[k] = vec3_add(k == 0 ? arc->center : vec3(0, 0, 0),
                          conic_vector(arc, factors[k].x, factors[k].y));
}

static void ellipse_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    iges_factors factors[IGES_MAX_INNER_ORDER + 1];
    iges_course_factors(IGES_COURSE_RADIANS, t, order, factors);
    conic_combine((const conic *)curve, factors, order, out);
}

/* Leibniz's rule on sec' = sec tan and tan' = sec sec. */
static void hyperbola_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    iges_factors factors[IGES_MAX_INNER_ORDER + 1];
    factors[0] = (iges_factors){1 / cos(t), tan(t)};
    for (int k = 0; k < order; k++) {
        iges_factors next = {0, 0};
        double binomial = 1;
        for (int i = 0; i <= k; binomial = binomial * (k - i) / (i + 1), i++) {
            next.x += binomial * factors[i].x * factors[k - i].y;
            next.y += binomial * factors[i].x * factors[k - i].x;
        }
        factors[k + 1] = next;
    }
    conic_combine((const conic *)curve, factors, order, out);
}

/*
 * The unit circle from middle - half to middle + half is the quadratic with the inner point
 * (cos middle, sin middle, cos half), as (x, y, w). Swapping x and w gives (sec t, tan t).
 */
static void conic_piece(const conic *arc, iges_range part, iges_vec4 *points)
{
    bool hyperbola = arc->curve.class->eval == hyperbola_eval;
    double middle = range_middle(part), half = range_width(part) / 2;
    double x = cos(hyperbola ? half : middle), weight = cos(hyperbola ? middle : half);
    iges_vec3 inner = vec3_add_scaled(conic_vector(arc, x, sin(middle)), arc->center, weight);
    points[0] = vec4_weighted(curve_point(&arc->curve, part.min), hyperbola ? cos(part.min) : 1);
    points[1] = (iges_vec4){inner.x, inner.y, inner.z, weight};
    points[2] = vec4_weighted(curve_point(&arc->curve, part.max), hyperbola ? cos(part.max) : 1);
}

static iges_status conic_to_beziers(const iges_curve *curve, iges_arena *arena,
                                    iges_bezier_list *list, iges_error *error)
{
    iges_range range = curve->domain.range;
    iges_domain quarters = iges_course_domain(IGES_COURSE_RADIANS, range);
    for (iges_range part = {range.min}; part.min < range.max; part.min = part.max) {
        part.max = iges_domain_next(&quarters, part.min, range.max);
        iges_vec4 *points = iges_bezier_append(arena, list, 2, part);
        if (!points)
            return iges_no_memory(arena->context, error);
        conic_piece((const conic *)curve, part, points);
        list->items[list->count - 1].angle = range_width(part);
    }
    return IGES_OK;
}

static iges_curve *conic_new(iges_arena *arena, const iges_curve_class *class, iges_domain domain,
                             iges_vec3 center, iges_vec3 x, iges_vec3 y)
{
    conic *arc = iges_arena_alloc(arena, 1, sizeof *arc);
    if (!arc)
        return NULL;
    *arc = (conic){{class, arena->context, .domain = domain}, center, x, y};
    return &arc->curve;
}

iges_curve *iges_ellipse_new(iges_arena *arena, iges_vec3 center, iges_vec3 x, iges_vec3 y,
                             iges_range range)
{
    static const iges_curve_class class = {ellipse_eval, conic_to_beziers};
    return conic_new(arena, &class, iges_course_domain(IGES_COURSE_RADIANS, range), center, x, y);
}

iges_curve *iges_hyperbola_new(iges_arena *arena, iges_vec3 center, iges_vec3 x, iges_vec3 y,
                               iges_range range)
{
    static const iges_curve_class class = {hyperbola_eval, conic_to_beziers};
    iges_domain domain = {range, .stride = HYPERBOLA_STRIDE, .degree = HYPERBOLA_DEGREE};
    return conic_new(arena, &class, domain, center, x, y);
}
