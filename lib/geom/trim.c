#include "geom/trim.h"

#include "geom/flatten.h"
#include "geom/project_on_curve.h"
#include "geom/spline.h"

enum { MAX_FIRST_STEPS = 48, MAX_DEPTH = 4 };

typedef struct sample_list {
    iges_curve_adaptor curve;
    iges_flattener flattener;
    iges_trim_sample items[IGES_MAX_TRIM_SAMPLES];
    size_t count;
} sample_list;

static iges_vec3 point_at(void *user, double s)
{
    return adaptor_point(&((sample_list *)user)->curve, s);
}

static bool add_sample(void *user, iges_curve_sample sample)
{
    /* Each level of the recursion, and each first step, still has its own thirds to add. */
    const size_t room = IGES_MAX_TRIM_SAMPLES - 3 * MAX_FIRST_STEPS - 9 * (MAX_DEPTH + 2);
    sample_list *list = user;
    list->items[list->count++] = (iges_trim_sample){sample.t, sample.point};
    if (list->count > room)
        list->flattener.max_depth = 0;
    return true;
}

/* One for the segment, and more for each piece of the surface that it crosses. */
static size_t count_pieces(const iges_surface *surface, const iges_pcurve_segment *segment)
{
    size_t pieces = 1;
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &surface->domain[axis];
        double start = uv_axis(pcurve_start(segment), axis),
               end = uv_axis(pcurve_end(segment), axis);
        double t = iges_min(start, end), last = iges_max(start, end);
        for (; pieces < (size_t)3 * MAX_FIRST_STEPS; pieces += 1 + (size_t)domain->degree / 4) {
            t = iges_domain_next(domain, t, last);
            if (!(t < last))
                break;
        }
    }
    return pieces;
}

/* The ends of steps so short that no wave of the trim, or of its surface, falls between two. */
static size_t place_first_steps(const iges_surface *surface, const iges_trim *trim, double *ends)
{
    size_t count = trim->segment_count, total = 0;
    for (size_t i = 0; i < count; i++)
        total += count_pieces(surface, &trim->segments[i]);
    size_t steps = total < (size_t)3 * MAX_FIRST_STEPS ? (total + 2) / 3 : MAX_FIRST_STEPS;
    /* If steps are scarce, many short segments must not take them from one long one. */
    size_t crossed = total - count;
    size_t weight = steps == MAX_FIRST_STEPS && crossed > 0 ? 1 + count / crossed : 1;
    total = count + weight * crossed;
    for (size_t i = 0, step = 1, passed = 0; step < steps; i++) {
        size_t own =
            crossed == 0 ? 1 : 1 + weight * (count_pieces(surface, &trim->segments[i]) - 1);
        for (; step < steps && step * total <= (passed + own) * steps; step++)
            ends[step - 1] =
                (double)i + (double)(step * total - passed * steps) / (double)(own * steps);
        passed += own;
    }
    ends[steps - 1] = (double)trim->segment_count;
    return steps;
}

bool iges_trim_place_samples(iges_arena *arena, const iges_surface *surface, iges_trim *trim)
{
    sample_list list;
    list.curve = adapt_trim(surface, trim);
    list.flattener = (iges_flattener){
        point_at,     add_sample, &list, .relative = 1.5 * IGES_SAMPLE_SAG, .max_depth = MAX_DEPTH,
        .rough = true};
    list.count = 0;
    iges_curve_sample from = {0, point_at(&list, 0)}, to;
    add_sample(&list, from);
    bool straight = surface->affine && trim->segment_count == 1 && trim->segments[0].degree == 1;
    double ends[MAX_FIRST_STEPS];
    for (size_t i = 0, steps = place_first_steps(surface, trim, ends); i < steps; i++, from = to) {
        to.t = ends[i];
        to.point = point_at(&list, to.t);
        list.flattener.tolerance = 2 * IGES_NEGLIGIBLE * vec3_length(to.point);
        if (straight)
            add_sample(&list, to);
        else
            iges_flatten(&list.flattener, from, NULL, to);
    }
    trim->samples = iges_arena_copy(arena, list.items, list.count, sizeof *list.items);
    trim->sample_count = list.count;
    return trim->samples != NULL;
}

double iges_trim_nearest(const iges_surface *surface, const iges_trim *trim, iges_range within,
                         iges_vec3 point, double *s)
{
    return iges_trim_nearest_thorough(surface, trim, within, point, INFINITY, s);
}

double iges_trim_nearest_thorough(const iges_surface *surface, const iges_trim *trim,
                                  iges_range within, iges_vec3 point, double enough, double *s)
{
    iges_curve_projection found = iges_project_on_trim(surface, trim, within, point, enough);
    *s = found.t;
    return found.distance;
}

/* A segment over [0, 1], with u and v as x and y. */
static const iges_curve *segment_curve(iges_arena *arena, const iges_pcurve_segment *segment)
{
    double knots[2 * (IGES_MAX_DEGREE + 1)], points[IGES_MAX_DEGREE + 1][3],
        weights[IGES_MAX_DEGREE + 1];
    for (int i = 0; i <= segment->degree; i++) {
        iges_uv at = pcurve_control(segment, i);
        knots[i] = points[i][2] = 0;
        knots[segment->degree + 1 + i] = 1;
        points[i][0] = at.u;
        points[i][1] = at.v;
        weights[i] = segment->points[i].w;
    }
    return iges_spline_curve_new(arena, &(iges_spline_plan){{segment->degree},
                                                            {(size_t)segment->degree + 1},
                                                            {knots},
                                                            {{0, 1}},
                                                            points[0],
                                                            weights});
}

const iges_curve *iges_trim_to_curve(iges_arena *arena, const iges_trim *trim, iges_range s)
{
    size_t first = (size_t)s.min, count = (size_t)ceil(s.max) - first;
    const iges_curve **members = iges_arena_alloc(arena, count, sizeof(const iges_curve *));
    for (size_t i = 0; members && i < count; i++) {
        iges_pcurve_segment segment = trim->segments[first + i];
        double from = iges_max(s.min - (double)(first + i), 0),
               to = iges_min(s.max - (double)(first + i), 1);
        if (to - from < 1 &&
            !iges_pcurve_part(arena, &trim->segments[first + i], from, to, &segment))
            return NULL;
        members[i] = segment_curve(arena, &segment);
        if (!members[i])
            return NULL;
    }
    return !members ? NULL : count == 1 ? members[0] : iges_composite_new(arena, members, count);
}
