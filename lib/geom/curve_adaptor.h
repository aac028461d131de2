/* A curve in space, or pcurve segments on a surface, behind one interface. */
#ifndef IGES_GEOM_CURVE_ADAPTOR_H
#define IGES_GEOM_CURVE_ADAPTOR_H

#include "geom/pcurve_segment.h"
#include "geom/surface.h"

typedef struct iges_curve_adaptor {
    const iges_pcurve_segment *segments; /* NULL for a curve. Segment i covers [i, i + 1]. */
    size_t segment_count;
    union {
        const iges_surface *surface;
        const iges_curve *curve;
    };
} iges_curve_adaptor;

typedef struct iges_curve_sample {
    double t;
    iges_vec3 point;
} iges_curve_sample;

static inline iges_curve_adaptor adapt_curve(const iges_curve *curve)
{
    return (iges_curve_adaptor){.curve = curve};
}

static inline iges_curve_adaptor adapt_segment(const iges_surface *surface,
                                               const iges_pcurve_segment *segment)
{
    return (iges_curve_adaptor){segment, 1, .surface = surface};
}

/* The step in space for a step in (u, v), from a surface's first derivatives. */
static inline iges_vec3 surface_step(const iges_vec3 *derivatives, iges_uv step)
{
    return vec3_add_scaled(vec3_scale(derivatives[IGES_SU], step.u), derivatives[IGES_SV], step.v);
}

/* The point and its derivatives, up to an order of 2. */
void iges_adaptor_eval(const iges_curve_adaptor *curve, double t, int order, iges_vec3 *out);

static inline iges_vec3 adaptor_point(const iges_curve_adaptor *curve, double t)
{
    iges_vec3 point;
    iges_adaptor_eval(curve, t, 0, &point);
    return point;
}

/*
 * Where the smooth piece that starts at `t` ends, going up to `end`: at a breakpoint of the curve,
 * at the end of a segment, or where that crosses a breakpoint of the surface. Segments must be
 * monotone in u and v.
 */
double iges_adaptor_next(const iges_curve_adaptor *curve, double t, double end);

#endif
