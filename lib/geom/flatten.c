#include "geom/flatten.h"

/* Each chord is tried at its thirds or quarters, since an S-bend has its middle on the chord. */
static bool subdivide(const iges_flattener *job, iges_curve_sample from,
                      const iges_curve_sample *middle, iges_curve_sample to, int depth)
{
    int parts = job->rough ? 3 : 4;
    iges_curve_sample samples[5] = {from};
    samples[parts] = to;
    double sag2 = 0;
    for (int i = 1; i < parts; i++) {
        double t = iges_lerp(from.t, to.t, (double)i / parts);
        samples[i] =
            middle && 2 * i == parts ? *middle : (iges_curve_sample){t, job->point(job->user, t)};
        sag2 = iges_max(segment_distance2(from.point, to.point, samples[i].point), sag2);
    }
    double allowed = job->tolerance + job->relative * vec3_distance(from.point, to.point);
    bool coarse = sag2 > allowed * allowed && depth < job->max_depth;
    if (!job->rough)
        return coarse ? subdivide(job, from, &samples[1], samples[2], depth + 1) &&
                            subdivide(job, samples[2], &samples[3], to, depth + 1)
                      : job->add(job->user, to);
    for (int i = 1; i <= parts; i++)
        if (!(coarse ? subdivide(job, samples[i - 1], NULL, samples[i], depth + 1)
                     : job->add(job->user, samples[i])))
            return false;
    return true;
}

bool iges_flatten(const iges_flattener *flattener, iges_curve_sample from,
                  const iges_curve_sample *middle, iges_curve_sample to)
{
    return subdivide(flattener, from, middle, to, 0);
}
