/* Any curve as Bezier arcs: its kind's exact ones, or else fitted ones. */
#include "geom/curve.h"

#define FIT_SHARE (IGES_FIT_ERROR / 5) /* Of the curve's size, at the probes. */

enum {
    FIT_ORDER = 3,
    FIT_DEGREE = 2 * FIT_ORDER + 1,
    FIT_PROBES = 3,
    MAX_HALVINGS = 40,
    SIZE_PROBES = 17
};

iges_vec4 *iges_bezier_append(iges_arena *arena, iges_bezier_list *list, int degree,
                              iges_range range)
{
    iges_vec4 *points = iges_arena_alloc(arena, (size_t)degree + 1, sizeof *points);
    bool added = points && IGES_PUSH(arena->context, list, (iges_bezier){degree, points, range});
    return added ? points : NULL;
}

typedef struct fitting {
    const iges_curve *curve;
    iges_arena *arena;
    iges_bezier_list *list;
    double tolerance;
    size_t in_all, in_stretch; /* Pieces so far. */
} fitting;

typedef struct fit_end {
    double t;
    iges_vec3 derivatives[FIT_ORDER + 1];
} fit_end;

/* The control points that an end's derivatives fix, from that end inwards, by differences. */
static void points_from_end(const fit_end *end, double width, iges_vec3 *points, ptrdiff_t step)
{
    iges_vec3 differences[FIT_ORDER + 1];
    double scale = 1;
    for (int k = 0; k <= FIT_ORDER; scale *= width / (FIT_DEGREE - k), k++)
        differences[k] = vec3_scale(end->derivatives[k], scale);
    for (int i = 0; i <= FIT_ORDER; i++) {
        points[i * step] = differences[0];
        for (int k = 0; k + i < FIT_ORDER; k++)
            differences[k] = vec3_add(differences[k], differences[k + 1]);
    }
}

static iges_vec3 de_casteljau(const iges_vec3 *points, double t)
{
    iges_vec3 work[FIT_DEGREE];
    for (int count = FIT_DEGREE; count > 0; count--, points = work) {
        for (int i = 0; i < count; i++)
            work[i] = vec3_lerp(points[i], points[i + 1], t);
    }
    return work[0];
}

static bool follows_curve(const fitting *work, const iges_vec3 *points, iges_range part)
{
    for (int i = 1; i <= FIT_PROBES; i++) {
        double t = iges_lerp(part.min, part.max, (double)i / (FIT_PROBES + 1));
        iges_vec3 fitted = de_casteljau(points, (t - part.min) / range_width(part));
        if (!(vec3_distance(fitted, curve_point(work->curve, t)) <= work->tolerance))
            return false;
    }
    return true;
}

static iges_status add_fitted(fitting *work, const iges_vec3 *points, int degree, iges_range part,
                              iges_error *error)
{
    bool too_many = ++work->in_all > IGES_MAX_FITTED_PIECES;
    if (too_many || ++work->in_stretch > IGES_MAX_FITTED_PER_STRETCH)
        return iges_fail_at(error, IGES_ERR_LIMIT, work->curve->place,
                            "%s needs more than the limit of %d polynomial pieces",
                            too_many ? "the curve" : "a smooth stretch of the curve",
                            too_many ? IGES_MAX_FITTED_PIECES : IGES_MAX_FITTED_PER_STRETCH);
    iges_vec4 *added = iges_bezier_append(work->arena, work->list, degree, part);
    if (!added)
        return iges_no_memory(work->arena->context, error);
    for (int i = 0; i <= degree; i++)
        added[i] = vec4_weighted(points[i], 1);
    return IGES_OK;
}

/* Hermite interpolation, halving until it fits. Only at a singular point is a chord left. */
static iges_status fit(fitting *work, const fit_end *start, const fit_end *end, int depth,
                       iges_error *error)
{
    iges_range part = {start->t, end->t};
    iges_vec3 chord[2] = {start->derivatives[0], end->derivatives[0]}, points[FIT_DEGREE + 1];
    if (!vec3_is_finite(chord[0]) || !vec3_is_finite(chord[1]))
        return iges_fail_at(error, IGES_ERR_INVALID, work->curve->place,
                            "the curve has no finite point at t = %s",
                            IGES_NUM(vec3_is_finite(chord[0]) ? part.max : part.min));
    fit_end middle = {range_middle(part)};
    if (work->curve->domain.degree == 1 || depth == MAX_HALVINGS || middle.t <= part.min ||
        middle.t >= part.max)
        return add_fitted(work, chord, 1, part, error);
    points_from_end(start, range_width(part), points, 1);
    points_from_end(end, -range_width(part), points + FIT_DEGREE, -1);
    if (follows_curve(work, points, part))
        return add_fitted(work, points, FIT_DEGREE, part, error);
    curve_eval(work->curve, middle.t, FIT_ORDER, middle.derivatives);
    IGES_TRY(fit(work, start, &middle, depth + 1, error));
    return fit(work, &middle, end, depth + 1, error);
}

/* Never below the rounding of the points, or of the parameter. */
static double fit_tolerance(const iges_curve *curve)
{
    iges_range range = curve->domain.range;
    iges_box box = box_empty();
    for (size_t i = 0; i < SIZE_PROBES; i++)
        box = box_add(box, curve_point(curve, iges_range_step(range, i, SIZE_PROBES)));
    double size = box_diagonal(box);
    double reach =
        vec3_length(box_center(box)) + size * fabs(range_middle(range)) / range_width(range);
    return FIT_SHARE * size + 32 * DBL_EPSILON * reach;
}

static iges_status fit_beziers(const iges_curve *curve, iges_arena *arena, iges_bezier_list *list,
                               iges_error *error)
{
    fitting work = {curve, arena, list, fit_tolerance(curve)};
    iges_range range = curve->domain.range;
    for (fit_end start = {range.min}, end; start.t < range.max; start.t = end.t) {
        end.t = iges_domain_next(&curve->domain, start.t, range.max);
        curve_eval(curve, start.t, FIT_ORDER, start.derivatives);
        /* Just short of a breakpoint, for the piece to its left. */
        curve_eval(curve, end.t < range.max ? nextafter(end.t, -INFINITY) : end.t, FIT_ORDER,
                   end.derivatives);
        work.in_stretch = 0;
        IGES_TRY(fit(&work, &start, &end, 0, error));
    }
    return IGES_OK;
}

iges_status iges_curve_to_beziers(const iges_curve *curve, iges_arena *arena,
                                  iges_bezier_list *list, iges_error *error)
{
    if (!range_is_finite(curve->domain.range))
        return iges_fail_at(error, IGES_ERR_INVALID, curve->place,
                            "the curve has no end, expected a bounded one");
    return (curve->class->to_beziers ? curve->class->to_beziers : fit_beziers)(curve, arena, list,
                                                                               error);
}
