#include "geom/trim.h"

#include "geom/flatten.h"
#include "geom/project_on_curve.h"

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

/* Enough steps that no wave of the trim, or of the surface under it, falls between two. */
static size_t count_first_steps(const iges_surface *surface, const iges_trim *trim)
{
    size_t pieces = trim->segment_count;
    for (int axis = 0; axis < 2; axis++) {
        const iges_domain *domain = &surface->domain[axis];
        double start = uv_axis(trim_start(trim), axis), end = uv_axis(trim_end(trim), axis);
        double t = iges_min(start, end), last = iges_max(start, end);
        for (; pieces < (size_t)3 * MAX_FIRST_STEPS; pieces += 1 + (size_t)domain->degree / 4) {
            t = iges_domain_next(domain, t, last);
            if (!(t < last))
                break;
        }
    }
    return pieces < (size_t)3 * MAX_FIRST_STEPS ? (pieces + 2) / 3 : MAX_FIRST_STEPS;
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
    for (size_t i = 1, steps = count_first_steps(surface, trim); i <= steps; i++, from = to) {
        to.t = (double)(trim->segment_count * i) / (double)steps;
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
