/* A cubic stand-in for a smooth stretch of a curve, in space or on a surface. */
#ifndef IGES_QUERY_SEARCH_STRAND_H
#define IGES_QUERY_SEARCH_STRAND_H

#include "query/search/cubic.h"
#include "topology/trimmed_face.h"

/* A span on a surface or, if `span` is NULL, a curve. */
typedef struct iges_path {
    const iges_pcurve_segment *span;
    union {
        const iges_surface *surface;
        const iges_curve *curve;
    };
} iges_path;

/* The point and its derivatives, up to an order of 2. */
void iges_path_eval(iges_path path, double t, int order, iges_vec3 *out);

static inline iges_vec3 path_point(iges_path path, double t)
{
    iges_vec3 point;
    iges_path_eval(path, t, 0, &point);
    return point;
}

typedef struct iges_strand {
    iges_path path;
    iges_range range;
    iges_vec3 points[4];
    iges_vec3 error; /* A bound on each coordinate. */
} iges_strand;

/* The path under `map`, over a range with no breakpoint inside it. */
iges_strand iges_strand_fit(iges_path path, const iges_transform *map, iges_range range);
iges_strand iges_strand_move(const iges_strand *strand, const iges_transform *map);

/* Holds the path over the range. */
iges_box iges_strand_box(const iges_strand *strand);

/* Of its control polygon. */
double iges_strand_length(const iges_strand *strand);

/* A place on a path, and how far it is from the origin of a view. */
typedef struct iges_foot {
    double t, distance;
} iges_foot;

/* Goes downhill from `t` to a place in `range` that is locally nearest to the view's origin. */
iges_foot iges_path_descend(iges_path path, const iges_view *view, iges_range range, double t);

enum { IGES_MAX_FEET = 4 };

/* The locally nearest places, ends included, that are within `limit` of the view's origin. */
size_t iges_strand_feet(const iges_strand *strand, const iges_view *view, double limit,
                        iges_foot feet[IGES_MAX_FEET]);

/* Where the view's x is zero on a path, given its values at the ends of the range. */
double iges_path_solve(iges_path path, const iges_view *view, iges_range range, double first,
                       double last);

/* More than a strand can have, unless it lies in the plane to within rounding. */
enum { IGES_MAX_ZEROS = 16 };

/* Where the view's x changes sign, in order. */
size_t iges_strand_zeros(const iges_strand *strand, const iges_view *view,
                         double zeros[IGES_MAX_ZEROS]);

#endif
