/* A stretch of a trimming loop between two corners, and its course in space. */
#ifndef IGES_GEOM_TRIM_H
#define IGES_GEOM_TRIM_H

#include "geom/curve_adaptor.h"

typedef struct iges_trim_sample {
    double s;
    iges_vec3 point;
} iges_trim_sample;

/*
 * The parameter s runs from 0 to segment_count, segment i covering [i, i + 1]. In a trimmed face
 * each segment is monotone in both u and v, so its ends give its box.
 */
typedef struct iges_trim {
    iges_pcurve_segment *segments;
    size_t segment_count;
    uint64_t edge; /* Equal for the trims of one B-rep edge; 0 if the file does not say. */

    /* A rough polyline in space, ends included, within about IGES_SAMPLE_SAG of each chord. */
    const iges_trim_sample *samples;
    size_t sample_count;
} iges_trim;

#define IGES_SAMPLE_SAG 0.1
enum { IGES_MAX_TRIM_SAMPLES = 1200 };

/* The point at s and its derivatives, up to an order of 2. */
static inline void trim_eval(const iges_trim *trim, double s, int order, iges_uv *out)
{
    size_t index = (size_t)iges_clamp(s, 0, (double)trim->segment_count - 1);
    iges_pcurve_eval(&trim->segments[index], s - (double)index, order, out);
}

static inline iges_uv trim_point(const iges_trim *trim, double s)
{
    iges_uv at;
    trim_eval(trim, s, 0, &at);
    return at;
}

static inline iges_uv trim_start(const iges_trim *trim)
{
    return pcurve_start(&trim->segments[0]);
}
static inline iges_uv trim_end(const iges_trim *trim)
{
    return pcurve_end(&trim->segments[trim->segment_count - 1]);
}
static inline iges_range trim_range(const iges_trim *trim)
{
    return (iges_range){0, (double)trim->segment_count};
}

static inline iges_curve_adaptor adapt_trim(const iges_surface *surface, const iges_trim *trim)
{
    return (iges_curve_adaptor){trim->segments, trim->segment_count, .surface = surface};
}

/* Sets the samples. False if memory ran out. */
bool iges_trim_place_samples(iges_arena *arena, const iges_surface *surface, iges_trim *trim);

/* The distance from `point` to the part `within` of a trim that has samples, and the s there. */
double iges_trim_nearest(const iges_surface *surface, const iges_trim *trim, iges_range within,
                         iges_vec3 point, double *s);

/* The same, but if that is more than `enough`, it also looks for tight turns between samples. */
double iges_trim_nearest_thorough(const iges_surface *surface, const iges_trim *trim,
                                  iges_range within, iges_vec3 point, double enough, double *s);

/* The part `s` of a trim, with u and v as x and y. NULL if memory ran out. */
const iges_curve *iges_trim_to_curve(iges_arena *arena, const iges_trim *trim, iges_range s);

#endif
