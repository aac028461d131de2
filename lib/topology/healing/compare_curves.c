/* How far a boundary's pcurves and its curves in space lie from each other. */
#include "topology/healing/healing.h"

#include "geom/project_on_curve.h"

enum { LEAST_PROBES = 3, MOST_PROBES = 256, UNPAIRED_PROBES = 8, MOST_TRIES = 32, RESTARTS = 24 };

/* Shares of the loop's size: ends that are the same, and a distance that changes nothing. */
static const double SAME_END = 2e-2;
static const double HARMLESS = 2e-5;

typedef struct comparison {
    const iges_surface *surface;
    const iges_trim *trim;
    const iges_curve *curve;
    bool reversed;
    double size;
} comparison;

/* From `t`, and from all along the curve if that finds nothing within `enough`. */
static iges_curve_projection project(const comparison *job, iges_vec3 point, double t,
                                     double enough)
{
    iges_curve_adaptor curve = adapt_curve(job->curve);
    iges_range range = job->curve->domain.range;
    double noise = job->surface->affine ? IGES_SMALLEST : 10 * HARMLESS;
    iges_query_frame frame =
        frame_of_point(point, noise * job->size + rounding_noise(vec3_length(point)));
    iges_curve_projection best = iges_curve_descend(&curve, &frame, range, t);
    if (best.distance <= enough)
        return best;
    frame.noise = rounding_noise(vec3_length(point) + job->size);
    best = iges_curve_descend(&curve, &frame, range, best.t);
    size_t count = RESTARTS + 4 * job->curve->domain.breakpoint_count;
    double nearest = INFINITY;
    for (size_t i = 0; i < count && best.distance > enough; i++) {
        double there = iges_range_step(range, i, count);
        double distance = vec3_distance(curve_point(job->curve, there), point);
        t = distance < nearest ? there : t;
        nearest = iges_min(distance, nearest);
    }
    iges_curve_projection other =
        nearest < INFINITY ? iges_curve_descend(&curve, &frame, range, t) : best;
    return other.distance < best.distance ? other : best;
}

/* At a point on each polynomial piece of either curve, since a fault may lie on just one. */
static iges_deviation measure_deviation(const comparison *job, double give_up)
{
    const iges_domain *domain = &job->curve->domain;
    double count =
        iges_clamp(iges_max((double)job->trim->segment_count, (double)domain->breakpoint_count + 1),
                   LEAST_PROBES, MOST_PROBES);
    iges_deviation worst = {job->curve, job->reversed};
    double t = job->reversed ? domain->range.max : domain->range.min, step = 0.43;
    for (int i = 0; i < (int)count && worst.distance < give_up; i++, step = 1) {
        iges_uv at = trim_point(job->trim, (i + 0.43) / count * (double)job->trim->segment_count);
        t += (job->reversed ? -step : step) * range_width(domain->range) / count;
        iges_curve_projection found =
            project(job, surface_point(job->surface, at), range_clamp(domain->range, t),
                    iges_max(2 * worst.distance, HARMLESS * job->size));
        t = found.t;
        if (!(found.distance <= worst.distance)) {
            worst.distance = found.distance;
            worst.at = at;
            worst.t = t;
        }
    }
    return worst;
}

iges_deviation iges_find_deviation(const iges_healing *work, const iges_loop_builder *part,
                                   size_t index, const iges_curve *model, bool *paired)
{
    size_t members = iges_curve_member_count(model), expected = index * members / part->count;
    comparison job = {&work->unrolled.surface, &part->pcurves[index].trim, .size = part->size};
    const iges_vec3 ends[2] = {job.trim->samples[0].point,
                               job.trim->samples[job.trim->sample_count - 1].point};
    iges_deviation best = {.distance = INFINITY};
    size_t best_member = 0;
    /* The members of the two kinds usually correspond, in this order or the opposite one. */
    for (size_t k = 0; k < 2 * members && k < MOST_TRIES && best.distance > IGES_VISIBLE * job.size;
         k++) {
        size_t near = (k % 4 < 2 ? expected + k / 4 : expected + 2 * members - 1 - k / 4) % members;
        size_t member = k % 2 == 0 ? near : members - 1 - near;
        job.curve = iges_curve_member(model, member);
        iges_range range = job.curve->domain.range;
        iges_vec3 first[2], last = curve_point(job.curve, range.max);
        curve_eval(job.curve, range.min, 1, first);
        double with = iges_max(vec3_distance(first[0], ends[0]), vec3_distance(last, ends[1])),
               against = iges_max(vec3_distance(first[0], ends[1]), vec3_distance(last, ends[0]));
        double length = vec3_distance(ends[0], job.trim->samples[job.trim->sample_count / 2].point);
        double same = iges_min(SAME_END * job.size, length / 2);
        if (job.curve == best.curve || !(iges_min(with, against) <= same))
            continue;
        job.reversed = iges_max(with, against) > same
                           ? against < with
                           : vec3_dot(first[1], vec3_sub(job.trim->samples[1].point, ends[0])) < 0;
        iges_deviation found = measure_deviation(&job, best.distance);
        if (found.distance < best.distance) {
            best = found;
            best_member = member;
        }
    }
    paired[best_member] |= best.curve != NULL;
    return best;
}

static double distance_to_samples(const iges_trim *trim, iges_vec3 point)
{
    iges_box box = box_empty();
    for (size_t i = 0; i < trim->sample_count; i++)
        box = box_add(box, trim->samples[i].point);
    return sqrt(box_distance2(box, point)) - IGES_SAMPLE_SAG * box_diagonal(box);
}

double iges_unpaired_mismatch(const iges_healing *work, const iges_loop_builder *part,
                              const iges_curve *model, const bool *paired)
{
    size_t members = iges_curve_member_count(model), unpaired = 0, seen = 0;
    for (size_t i = 0; i < members; i++)
        unpaired += !paired[i];
    size_t each = unpaired <= MOST_TRIES ? UNPAIRED_PROBES : 1, skip = unpaired / MOST_PROBES + 1;
    double mismatch = 0;
    for (size_t member = 0; member < members; member++) {
        const iges_curve *curve = iges_curve_member(model, member);
        if (paired[member] || seen++ % skip != 0)
            continue;
        for (size_t probe = 0; probe < each; probe++) {
            iges_vec3 point = curve_at_share(curve, ((double)probe + 0.43) / (double)each);
            double nearest = INFINITY, s;
            for (size_t k = 0; k < part->count && nearest > mismatch; k++) {
                const iges_trim *trim =
                    &part->pcurves[(member * part->count / members + k) % part->count].trim;
                if (k == 0 || distance_to_samples(trim, point) < nearest)
                    nearest = iges_min(iges_trim_nearest(&work->unrolled.surface, trim,
                                                         trim_range(trim), point, &s),
                                       nearest);
            }
            mismatch = iges_max(nearest, mismatch);
        }
    }
    return mismatch;
}
