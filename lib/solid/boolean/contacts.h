/* Where two monotone pcurve segments cross or touch, within a tolerance. */
#ifndef IGES_SOLID_BOOLEAN_CONTACTS_H
#define IGES_SOLID_BOOLEAN_CONTACTS_H

#include "solid/boolean/workspace.h"

/* Lengths in the (u, v) plane, with each parameter scaled to about a length in space. */
typedef struct iges_metric {
    iges_uv scale;
    double tolerance;
} iges_metric;

static inline iges_uv metric_scaled(iges_metric metric, iges_uv at)
{
    return (iges_uv){at.u * metric.scale.u, at.v * metric.scale.v};
}

static inline double metric_distance(iges_metric metric, iges_uv a, iges_uv b)
{
    return uv_length(metric_scaled(metric, uv_sub(a, b)));
}

/* Scaled, and widened by the tolerance. */
static inline iges_box metric_box(iges_metric metric, iges_uv a, iges_uv b)
{
    a = metric_scaled(metric, a);
    b = metric_scaled(metric, b);
    iges_vec3 first = vec3(a.u, a.v, 0), second = vec3(b.u, b.v, 0);
    return box_widen((iges_box){vec3_min(first, second), vec3_max(first, second)},
                     metric.tolerance);
}

static inline iges_box segment_box(iges_metric metric, const iges_pcurve_segment *segment)
{
    return metric_box(metric, pcurve_start(segment), pcurve_end(segment));
}

/* No point of the segment is farther than this from the line of its chord. */
double iges_segment_sag(iges_metric metric, const iges_pcurve_segment *segment);

/* The distance from a point to a segment, and the t there. */
double iges_segment_distance(iges_metric metric, const iges_pcurve_segment *segment, iges_uv point,
                             double *t);

enum { IGES_MAX_CONTACTS = 24 };

/*
 * The t on `a` where `b` crosses it, touches it or ends on it. A stretch along which they stay
 * within the tolerance counts once, and not at all if one of them ends in it.
 */
size_t iges_segment_contacts(iges_metric metric, const iges_pcurve_segment *a,
                             const iges_pcurve_segment *b, double contacts[IGES_MAX_CONTACTS]);

#endif
