/* Carrying a trim over to the parameters of its surface's NURBS. */
#include "geom/nurbs.h"

#include <stdlib.h>

/* The trim as a plane curve, stretched so that a length in it is at least that in space. */
typedef struct mapped_trim {
    iges_curve curve;
    const iges_trim *trim;
    const iges_nurbs *surface;
    iges_uv stretch; /* Powers of two, so that taking them off again is exact. */
} mapped_trim;

/* The map only changes the speed along such a line, so it stays one of degree 1. */
static bool is_isoline(const iges_pcurve_segment *segment)
{
    iges_uv start = pcurve_start(segment), end = pcurve_end(segment);
    bool same_u = true, same_v = true;
    for (int i = 1; i <= segment->degree; i++) {
        iges_uv point = pcurve_control(segment, i);
        double noise = rounding_noise(fabs(start.u) + fabs(end.u) + fabs(start.v) + fabs(end.v));
        same_u &= fabs(point.u - start.u) <= noise;
        same_v &= fabs(point.v - start.v) <= noise;
    }
    return same_u || same_v;
}

/* Gives the point alone. */
static void mapped_eval(const iges_curve *curve, double s, int order, iges_vec3 *out)
{
    (void)order;
    const mapped_trim *mapped = (const mapped_trim *)curve;
    size_t index = (size_t)iges_clamp(s, 0, (double)mapped->trim->segment_count - 1);
    const iges_pcurve_segment *segment = &mapped->trim->segments[index];
    double t = s - (double)index;
    iges_uv at;
    if (mapped->surface->same_parameters || !is_isoline(segment)) {
        at = iges_nurbs_from_original(mapped->surface, pcurve_point(segment, t));
    } else {
        iges_uv start = iges_nurbs_from_original(mapped->surface, pcurve_start(segment));
        iges_uv end = iges_nurbs_from_original(mapped->surface, pcurve_end(segment));
        at = t == 1 ? end : uv_lerp(start, end, t);
    }
    out[0] = vec3(at.u * mapped->stretch.u, at.v * mapped->stretch.v, 0);
}

static iges_status unmapped_to_beziers(const iges_curve *curve, iges_arena *arena,
                                       iges_bezier_list *list, iges_error *error)
{
    const mapped_trim *mapped = (const mapped_trim *)curve;
    for (size_t i = 0; i < mapped->trim->segment_count; i++) {
        const iges_pcurve_segment *segment = &mapped->trim->segments[i];
        iges_vec4 *points = iges_bezier_append(arena, list, segment->degree,
                                               (iges_range){(double)i, (double)i + 1});
        if (!points)
            return iges_no_memory(arena->context, error);
        for (int k = 0; k <= segment->degree; k++)
            points[k] =
                (iges_vec4){segment->points[k].u * mapped->stretch.u,
                            segment->points[k].v * mapped->stretch.v, 0, segment->points[k].w};
    }
    return IGES_OK;
}

static iges_uv find_stretch(const iges_surface *surface, const iges_trim *trim,
                            const iges_nurbs *nurbs)
{
    const double margin = 1.25; /* A quadratic's speed differs from its circle's by less. */
    iges_uv most = {0, 0};
    for (size_t i = 0; i <= 4 * trim->segment_count + 1; i++) {
        iges_uv at = i > 0
                         ? trim_point(trim, (double)(i - 1) / 4)
                         : (iges_uv){range_middle(nurbs->range[0]), range_middle(nurbs->range[1])};
        iges_vec3 there[IGES_DERIVATIVE_COUNT(1)];
        surface_eval(surface, at, 1, there);
        most = (iges_uv){fmax(most.u, vec3_length(there[IGES_SU])),
                         fmax(most.v, vec3_length(there[IGES_SV]))};
    }
    return (iges_uv){isnormal(most.u) ? ldexp(2, ilogb(margin * most.u)) : 1,
                     isnormal(most.v) ? ldexp(2, ilogb(margin * most.v)) : 1};
}

typedef IGES_ARRAY(double) parameter_list;

static int compare_parameters(const void *left, const void *right)
{
    const double *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* Where a segment passes from one conic span to the next, the map's second derivative jumps. */
static bool add_crossings(const mapped_trim *mapped, size_t index, parameter_list *list)
{
    const double apart = IGES_PRINTED;
    const iges_nurbs_form *form = (const iges_nurbs_form *)mapped->surface;
    const iges_pcurve_segment *segment = &mapped->trim->segments[index];
    iges_uv start = pcurve_start(segment), end = pcurve_end(segment);
    size_t first = list->count;
    for (int axis = 0; axis < 2; axis++) {
        double from = axis ? start.v : start.u, to = axis ? end.v : end.u;
        for (size_t i = 0; i < 2 * form->span_count[axis]; i++) {
            iges_range range = form->spans[axis][i / 2].range;
            double value = i % 2 ? range.max : range.min;
            if ((value - from) * (value - to) < 0 &&
                !IGES_PUSH(mapped->curve.context, list, iges_pcurve_solve(segment, axis, value)))
                return false;
        }
    }
    size_t found = list->count - first;
    if (found > 0)
        qsort(list->items + first, found, sizeof *list->items, compare_parameters);
    list->count = first;
    double last = 0;
    for (size_t i = 0; i < found; i++) {
        double t = list->items[first + i];
        if (t > last + apart && t < 1 - apart)
            list->items[list->count++] = (double)index + (last = t);
    }
    return true;
}

static bool set_domain(mapped_trim *mapped, parameter_list *breakpoints)
{
    const iges_trim *trim = mapped->trim;
    iges_domain *domain = &mapped->curve.domain;
    *domain = (iges_domain){trim_range(trim), .degree = 1};
    for (size_t i = 0; i < trim->segment_count; i++) {
        if (i > 0 && !IGES_PUSH(mapped->curve.context, breakpoints, (double)i))
            return false;
        if (!mapped->surface->same_parameters && !is_isoline(&trim->segments[i]) &&
            !add_crossings(mapped, i, breakpoints))
            return false;
    }
    domain->breakpoints = breakpoints->items;
    domain->breakpoint_count = breakpoints->count;
    return true;
}

iges_status iges_fit_trim_nurbs(iges_arena *arena, const iges_surface *surface,
                                const iges_trim *trim, const iges_nurbs *surface_nurbs,
                                double tolerance, iges_nurbs **pcurve, iges_error *error)
{
    static const iges_curve_class classes[] = {{mapped_eval}, {mapped_eval, unmapped_to_beziers}};
    mapped_trim mapped = {
        {&classes[surface_nurbs->same_parameters], arena->context, surface->place},
        trim,
        surface_nurbs,
        find_stretch(surface, trim, surface_nurbs)};
    parameter_list breakpoints = {0};
    iges_status status =
        set_domain(&mapped, &breakpoints)
            ? iges_fit_curve_nurbs(arena, &mapped.curve, trim_range(trim), tolerance, pcurve, error)
            : iges_no_memory(arena->context, error);
    iges_free(breakpoints.items);
    IGES_TRY(status);
    iges_vec3 *points = (iges_vec3 *)(*pcurve)->points; /* They were made for this call. */
    for (size_t i = 0; i < (*pcurve)->count[0]; i++)
        points[i] = vec3(points[i].x / mapped.stretch.u, points[i].y / mapped.stretch.v, 0);
    return IGES_OK;
}
