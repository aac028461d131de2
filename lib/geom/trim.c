#include "geom/trim.h"

#include <float.h>

enum { MAX_SAMPLES = 1024, MAX_FIRST_STEPS = 48, MAX_DEPTH = 4, MAX_NEAREST_STEPS = 60 };

typedef struct sample_list {
    const iges_surface *surface;
    const iges_trim *trim;
    iges_trim_sample items[MAX_SAMPLES];
    size_t count;
} sample_list;

static iges_trim_sample sample_at(const sample_list *list, double s)
{
    return (iges_trim_sample){s, surface_point(list->surface, trim_point(list->trim, s))};
}

/* Adds samples up to `to`. Thirds, since an S-bend has its middle on the chord. */
static void add_samples(sample_list *list, iges_trim_sample to, int depth)
{
    /* Each level of the recursion, and each first step, still has its own ends to add. */
    const size_t room = MAX_SAMPLES - MAX_FIRST_STEPS - 3 * (MAX_DEPTH + 2);
    iges_trim_sample from = list->items[list->count - 1];
    if (depth > MAX_DEPTH || list->count > room) {
        list->items[list->count++] = to;
        return;
    }
    iges_trim_sample thirds[] = {sample_at(list, iges_lerp(from.s, to.s, 1.0 / 3)),
                                 sample_at(list, iges_lerp(from.s, to.s, 2.0 / 3)), to};
    double chord = vec3_distance(from.point, to.point);
    double sag2 = iges_max(segment_distance2(from.point, to.point, thirds[0].point),
                           segment_distance2(from.point, to.point, thirds[1].point));
    double allowed = 1.5 * IGES_SAMPLE_SAG * chord + 1e3 * DBL_EPSILON * vec3_length(to.point);
    for (int i = 0; i < 3; i++)
        add_samples(list, thirds[i], sag2 > allowed * allowed ? depth + 1 : MAX_DEPTH + 1);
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
    list.surface = surface;
    list.trim = trim;
    list.items[0] = sample_at(&list, 0);
    list.count = 1;
    bool straight = surface->affine && trim->segment_count == 1 && trim->segments[0].degree == 1;
    size_t steps = count_first_steps(surface, trim);
    for (size_t i = 1; i <= steps; i++)
        add_samples(&list, sample_at(&list, (double)(trim->segment_count * i) / (double)steps),
                    straight ? MAX_DEPTH + 1 : 0);
    trim->samples = iges_arena_copy(arena, list.items, list.count, sizeof *list.items);
    trim->sample_count = list.count;
    return trim->samples != NULL;
}

typedef struct nearest_search {
    const iges_surface *surface;
    const iges_trim *trim;
    iges_range within;
    iges_vec3 point;
    double distance, s;
} nearest_search;

/* Gauss-Newton steps from a chord, kept in a bracket because the speed jumps between segments. */
static void descend(nearest_search *search, size_t chord, double share)
{
    const iges_trim *trim = search->trim;
    const iges_trim_sample *from = &trim->samples[chord], *to = from + 1;
    iges_range limits = {
        iges_max((chord > 0 ? from - 1 : from)->s, search->within.min),
        iges_min((chord + 2 < trim->sample_count ? to + 1 : to)->s, search->within.max)};
    iges_range bracket = {-INFINITY, INFINITY};
    double rounding = 8 * DBL_EPSILON * vec3_length(search->point);
    double s = range_clamp(limits, iges_lerp(from->s, to->s, share));
    for (int step = 0; step < MAX_NEAREST_STEPS; step++) {
        iges_uv at[2];
        iges_vec3 derivatives[3];
        trim_eval(trim, s, 1, at);
        surface_eval(search->surface, at[0], 1, derivatives);
        iges_vec3 offset = vec3_sub(search->point, derivatives[IGES_S]),
                  tangent = surface_step(derivatives, at[1]);
        double distance = vec3_length(offset), speed = vec3_length(tangent);
        if (distance < search->distance) {
            search->distance = distance;
            search->s = s;
        }
        double ahead = vec3_dot(offset, tangent) / speed;
        if (!(fabs(ahead) > 0.02 * distance + rounding))
            return;
        *(ahead > 0 ? &bracket.min : &bracket.max) = s;
        double next = range_clamp(limits, s + ahead / speed);
        if (next == s)
            return;
        s = next > bracket.min && next < bracket.max ? next : range_middle(bracket);
    }
}

/* Across a crease the speed may jump so far that the first start is on the wrong side of it. */
static void descend_from_chord(nearest_search *search, size_t chord)
{
    iges_vec3 from = search->trim->samples[chord].point,
              to = search->trim->samples[chord + 1].point;
    double share = segment_nearest(from, to, search->point);
    double promised = vec3_distance(vec3_lerp(from, to, share), search->point);
    descend(search, chord, share);
    for (int end = 0; end < 2 && search->distance > 2 * promised + DBL_EPSILON * vec3_length(to);
         end++)
        descend(search, chord, end);
}

static bool chord_is_within(const nearest_search *search, size_t chord)
{
    const iges_trim_sample *from = &search->trim->samples[chord];
    return from[1].s > search->within.min && from[0].s < search->within.max;
}

double iges_trim_nearest(const iges_surface *surface, const iges_trim *trim, iges_range within,
                         iges_vec3 point, double *s)
{
    nearest_search search = {surface, trim, within, point, INFINITY, within.min};
    const iges_trim_sample *samples = trim->samples;
    double distances2[MAX_SAMPLES];
    size_t chords = trim->sample_count - 1, best = 0;
    for (size_t i = 0; i < chords; i++) {
        distances2[i] = chord_is_within(&search, i)
                            ? segment_distance2(samples[i].point, samples[i + 1].point, point)
                            : INFINITY;
        if (distances2[i] < distances2[best])
            best = i;
    }
    descend_from_chord(&search, best);

    /* Another branch may pass nearer than its chord does, as in a hairpin or where ends meet. */
    for (size_t i = 0; i < chords; i++) {
        if (i + 1 >= best && i <= best + 1)
            continue;
        double sag2 = IGES_SAMPLE_SAG * IGES_SAMPLE_SAG *
                      vec3_distance2(samples[i].point, samples[i + 1].point);
        if (distances2[i] < 2 * (search.distance * search.distance + sag2) &&
            sqrt(distances2[i]) < search.distance + sqrt(sag2))
            descend_from_chord(&search, i);
    }
    *s = search.s;
    return search.distance;
}

double iges_trim_nearest_thorough(const iges_surface *surface, const iges_trim *trim,
                                  iges_range within, iges_vec3 point, double enough, double *s)
{
    enum { STEPS_PER_CHORD = 8 };
    double distance = iges_trim_nearest(surface, trim, within, point, s);
    nearest_search search = {surface, trim, within, point, distance, *s};
    for (size_t i = 0; i + 1 < trim->sample_count && search.distance > enough; i++) {
        iges_vec3 from = trim->samples[i].point, to = trim->samples[i + 1].point;
        double reach = enough + vec3_distance(from, to);
        if (!chord_is_within(&search, i) || segment_distance2(from, to, point) > reach * reach)
            continue;
        for (int k = 0; k <= STEPS_PER_CHORD; k++)
            descend(&search, i, (double)k / STEPS_PER_CHORD);
    }
    *s = search.s;
    return search.distance;
}
