/* Point projection as in Piegl and Tiller, The NURBS Book, 6.1, kept within a bracket. */
#include "geom/project_on_curve.h"

#include "base/inline.h"

enum { MAX_STEPS = 80, HAIRPIN_STEPS = 8 };

/* A rough projection ends once the cosine between the offset and the tangent is below this. */
static const double ROUGH_COSINE = 0.02;

/*
 * Newton's method on the derivative of the squared distance, whose signs keep a bracket. If `rough`
 * it is the Gauss-Newton method, which needs no second derivative.
 */
IGES_INLINE iges_curve_projection descend(const iges_curve_adaptor *curve,
                                          const iges_query_frame *frame, iges_range range, double t,
                                          bool rough)
{
    iges_curve_projection best = {t, INFINITY};
    iges_range bracket = {-INFINITY, INFINITY};
    for (int step = 0; step < MAX_STEPS; step++) {
        iges_vec3 at[3];
        iges_adaptor_eval(curve, t, rough ? 1 : 2, at);
        iges_vec3 offset = transform_point(&frame->map, at[0]);
        iges_vec3 tangent = transform_vector(&frame->map, at[1]);
        double distance = vec3_length(offset), speed2 = vec3_length2(tangent);
        double noise = frame->noise + rounding_noise(distance), slope = vec3_dot(offset, tangent);
        double second = speed2;
        if (!rough)
            second += vec3_dot(offset, transform_vector(&frame->map, at[2]));
        if (distance <= best.distance + noise)
            best = (iges_curve_projection){t, distance};
        else
            slope = copysign(slope, t - best.t); /* It has jumped over a ridge. */
        double settled = rough ? ROUGH_COSINE * distance + noise : noise / 16;
        if (!(slope * slope > settled * settled * speed2))
            break;
        *(slope < 0 ? &bracket.min : &bracket.max) = t;
        double next = range_clamp(range, t - slope / fabs(second));
        if (next == t)
            break;
        t = next > bracket.min && next < bracket.max ? next : range_middle(bracket);
        if (!(t > bracket.min && t < bracket.max))
            break;
    }
    return best;
}

iges_curve_projection iges_curve_descend(const iges_curve_adaptor *curve,
                                         const iges_query_frame *frame, iges_range range, double t)
{
    return descend(curve, frame, range, t, false);
}

typedef struct trim_search {
    iges_curve_adaptor curve;
    const iges_trim *trim;
    iges_range within;
    iges_vec3 point;
    iges_query_frame frame;
    iges_curve_projection best;
} trim_search;

static void descend_on_chord(trim_search *search, size_t chord, double fraction)
{
    const iges_trim_sample *from = &search->trim->samples[chord], *to = from + 1;
    iges_range range = {
        iges_max((chord > 0 ? from - 1 : from)->s, search->within.min),
        iges_min((chord + 2 < search->trim->sample_count ? to + 1 : to)->s, search->within.max)};
    double start = range_clamp(range, iges_lerp(from->s, to->s, fraction));
    iges_curve_projection found = descend(&search->curve, &search->frame, range, start, true);
    if (found.distance < search->best.distance)
        search->best = found;
}

/* Across a crease the speed may jump so far that the first start is on the wrong side of it. */
static void search_chord(trim_search *search, size_t chord)
{
    const iges_trim_sample *ends = &search->trim->samples[chord];
    double fraction = segment_nearest(ends[0].point, ends[1].point, search->point);
    double promised =
        vec3_distance(vec3_lerp(ends[0].point, ends[1].point, fraction), search->point);
    descend_on_chord(search, chord, fraction);
    for (int end = 0; end < 2 && search->best.distance > 2 * promised + search->frame.noise; end++)
        descend_on_chord(search, chord, end);
}

iges_curve_projection iges_project_on_trim(const iges_surface *surface, const iges_trim *trim,
                                           iges_range within, iges_vec3 point, double enough)
{
    trim_search search = {adapt_trim(surface, trim),
                          trim,
                          within,
                          point,
                          frame_of_point(point, rounding_noise(vec3_length(point)) / 4),
                          {within.min, INFINITY}};
    const iges_trim_sample *samples = trim->samples;
    double distances2[IGES_MAX_TRIM_SAMPLES];
    size_t chords = trim->sample_count - 1, first = 0;
    for (size_t i = 0; i < chords; i++) {
        distances2[i] = samples[i + 1].s > within.min && samples[i].s < within.max
                            ? segment_distance2(samples[i].point, samples[i + 1].point, point)
                            : INFINITY;
        if (distances2[i] < distances2[first])
            first = i;
    }
    search_chord(&search, first);

    /* Another branch may pass nearer than its chord does, as where the ends of a loop meet. */
    for (size_t i = 0; i < chords; i++) {
        double best = search.best.distance;
        double sag2 = IGES_SAMPLE_SAG * IGES_SAMPLE_SAG *
                      vec3_distance2(samples[i].point, samples[i + 1].point);
        if ((i + 1 < first || i > first + 1) && distances2[i] < 2 * (best * best + sag2) &&
            sqrt(distances2[i]) < best + sqrt(sag2))
            search_chord(&search, i);
    }
    for (size_t i = 0; i < chords && search.best.distance > enough; i++) {
        double reach = enough + vec3_distance(samples[i].point, samples[i + 1].point);
        for (int k = 0; k <= HAIRPIN_STEPS && distances2[i] <= reach * reach; k++)
            descend_on_chord(&search, i, (double)k / HAIRPIN_STEPS);
    }
    return search.best;
}
