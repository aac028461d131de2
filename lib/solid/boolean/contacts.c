/* The signed distance from one segment to the other is sampled at its extremes, between its roots.
 */
#include "solid/boolean/contacts.h"

#include "base/polynomial.h"
#include "base/root.h"

enum { STEPS = 4, MAX_SAMPLES = 3 * (STEPS + 3), POLISH_STEPS = 12 };

double iges_segment_sag(iges_metric metric, const iges_pcurve_segment *segment)
{
    iges_uv start = pcurve_start(segment);
    iges_uv chord = metric_scaled(metric, uv_sub(pcurve_end(segment), start));
    double area = 0;
    for (int i = 1; i < segment->degree; i++)
        area = iges_max(
            fabs(uv_cross(chord, metric_scaled(metric, uv_sub(pcurve_control(segment, i), start)))),
            area);
    return area > 0 ? area / uv_length(chord) : 0;
}

typedef struct projection {
    iges_metric metric;
    const iges_pcurve_segment *segment;
    iges_uv point;
    iges_uv offset, tangent; /* From the segment to the point, at the last t. */
} projection;

static double approach(void *user, double t, double *slope)
{
    projection *job = user;
    iges_uv at[3];
    iges_pcurve_eval(job->segment, t, 2, at);
    if (at[1].u == 0 && at[1].v == 0)
        at[1] = uv_sub(pcurve_end(job->segment), pcurve_start(job->segment));
    job->offset = metric_scaled(job->metric, uv_sub(job->point, at[0]));
    job->tangent = metric_scaled(job->metric, at[1]);
    *slope =
        uv_dot(job->tangent, job->tangent) - uv_dot(job->offset, metric_scaled(job->metric, at[2]));
    return -uv_dot(job->offset, job->tangent);
}

static double project(projection *job)
{
    double slope, first = approach(job, 0, &slope);
    if (first >= 0)
        return 0;
    double last = approach(job, 1, &slope), t = first / (first - last);
    if (last <= 0)
        return 1;
    if (job->segment->degree > 1)
        t = iges_find_root(approach, job, (iges_range){0, 1}, true, t,
                           IGES_COINCIDENT * (last - first));
    approach(job, t, &slope);
    return t;
}

double iges_segment_distance(iges_metric metric, const iges_pcurve_segment *segment, iges_uv point,
                             double *t)
{
    projection job = {metric, segment, point};
    *t = project(&job);
    return uv_length(job.offset);
}

typedef struct segment_pair {
    iges_metric metric;
    const iges_pcurve_segment *a, *b;
} segment_pair;

/* Past its ends, heights are taken from the tangents of `b`. */
typedef struct sample {
    double t, height, slope, distance;
    bool end, extreme;
} sample;

static sample sample_at(const segment_pair *pair, double t)
{
    iges_uv at[2];
    iges_pcurve_eval(pair->a, t, 1, at);
    projection job = {pair->metric, pair->b, at[0]};
    project(&job);
    iges_uv along = uv_scale(job.tangent, 1 / uv_length(job.tangent));
    return (sample){t, uv_cross(along, job.offset),
                    uv_cross(along, metric_scaled(pair->metric, at[1])), uv_length(job.offset),
                    t == 0 || t == 1};
}

static double height_at(void *user, double t, double *slope)
{
    sample found = sample_at(user, t);
    *slope = found.slope;
    return found.height;
}

/* Those of Hermite's cubic between two samples, polished where they may reach zero. */
static size_t add_extremes(const segment_pair *pair, sample from, sample to, sample *samples)
{
    double width = to.t - from.t, tolerance = pair->metric.tolerance, shares[2];
    double slopes[] = {from.slope, 3 * (to.height - from.height) / width - from.slope - to.slope,
                       to.slope};
    double variation = (fabs(slopes[0]) + fabs(slopes[1]) + fabs(slopes[2])) * width;
    size_t count = variation > tolerance ? iges_bernstein_roots(slopes, 2, shares) : 0;
    for (size_t i = 0; i < count; i++) {
        double second;
        iges_bernstein_eval(slopes, 2, shares[i], &second);
        sample found = sample_at(pair, from.t + width * shares[i]);
        for (int step = 0; step < POLISH_STEPS && fabs(found.height) < 0.1 * variation; step++) {
            double next = found.t - found.slope * width / second;
            if (!(next > from.t && next < to.t) || fabs(next - found.t) < IGES_SMALLEST)
                break;
            found = sample_at(pair, next);
        }
        found.extreme = true;
        samples[i] = found;
    }
    return count;
}

static void insert_sample(sample *samples, size_t *count, sample added)
{
    size_t i = (*count)++;
    for (; i > 0 && samples[i - 1].t > added.t; i--)
        samples[i] = samples[i - 1];
    samples[i] = added;
}

/* The part of `a` that lies in the box of `b`. */
static iges_range common_range(const segment_pair *pair)
{
    iges_range range = {0, 1};
    for (int axis = 0; axis < 2; axis++) {
        double margin = 2 * pair->metric.tolerance / uv_axis(pair->metric.scale, axis);
        double start = uv_axis(pcurve_start(pair->b), axis),
               end = uv_axis(pcurve_end(pair->b), axis);
        if (fabs(uv_axis(uv_sub(pcurve_end(pair->a), pcurve_start(pair->a)), axis)) <= margin)
            continue;
        double low = iges_pcurve_solve(pair->a, axis, iges_min(start, end) - margin);
        double high = iges_pcurve_solve(pair->a, axis, iges_max(start, end) + margin);
        range = (iges_range){iges_max(iges_min(low, high), range.min),
                             iges_min(iges_max(low, high), range.max)};
    }
    return range;
}

static size_t find_roots(segment_pair *pair, const sample *samples, size_t count, double *contacts)
{
    double tolerance = pair->metric.tolerance;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        const sample *from = &samples[i], *best = NULL;
        bool ends = false;
        for (size_t k = i; k < count && fabs(samples[k].height) <= tolerance; i = k++) {
            const sample *next = &samples[k];
            if (next->distance > tolerance)
                continue;
            ends |= next->end;
            if (!best ||
                (next->extreme != best->extreme ? next->extreme : next->distance < best->distance))
                best = next;
        }
        if (best && !ends)
            contacts[found++] = best->t;
        if (fabs(from->height) <= tolerance || i + 1 == count ||
            fabs(from[1].height) <= tolerance || (from->height > 0) == (from[1].height > 0))
            continue;
        double guess =
            iges_lerp(from->t, from[1].t, from->height / (from->height - from[1].height));
        double t = iges_find_root(height_at, pair, (iges_range){from->t, from[1].t},
                                  from->height < 0, guess, IGES_VISIBLE * tolerance);
        if (sample_at(pair, t).distance <= tolerance)
            contacts[found++] = t;
    }
    return found;
}

size_t iges_segment_contacts(iges_metric metric, const iges_pcurve_segment *a,
                             const iges_pcurve_segment *b, double contacts[IGES_MAX_CONTACTS])
{
    segment_pair pair = {metric, a, b};
    sample samples[MAX_SAMPLES], extremes[MAX_SAMPLES];
    size_t count = 0, found = 0, extreme_count = 0;
    for (int end = 0; end < 2; end++) {
        iges_uv point = end ? pcurve_end(b) : pcurve_start(b);
        double t;
        if (!boxes_overlap(metric_box(metric, point, point), segment_box(metric, a)) ||
            iges_segment_distance(metric, a, point, &t) > metric.tolerance)
            continue;
        sample known = sample_at(&pair, t);
        known.end = true;
        insert_sample(samples, &count, known);
        contacts[found++] = t;
    }
    iges_range range = common_range(&pair);
    double length = range_width(range) * metric_distance(metric, pcurve_start(a), pcurve_end(a));
    bool straight = a->degree == 1 && b->degree == 1;
    if (!(length > 0) || (found > 0 && (straight || length < 16 * metric.tolerance)))
        return found;
    size_t steps = straight ? 1 : STEPS;
    for (size_t i = 0; i <= steps; i++)
        insert_sample(samples, &count, sample_at(&pair, iges_range_step(range, i, steps + 1)));
    for (size_t i = 0; i + 1 < count && !straight; i++)
        if (samples[i + 1].t > samples[i].t + IGES_COINCIDENT)
            extreme_count +=
                add_extremes(&pair, samples[i], samples[i + 1], extremes + extreme_count);
    while (extreme_count > 0)
        insert_sample(samples, &count, extremes[--extreme_count]);
    return found + find_roots(&pair, samples, count, contacts + found);
}
