/* Dividing faces into nearly flat patches, and curves into nearly straight curve proxies. */
#ifndef IGES_QUERY_BVH_SUBDIVISION_H
#define IGES_QUERY_BVH_SUBDIVISION_H

#include "geom/curve_proxy.h"
#include "geom/surface_proxy.h"
#include "topology/trimmed_face.h"

/* A step from a breakpoint that is sure to end on the piece beyond it. */
static inline double breakpoint_step(const iges_trimmed_face *trimmed, int axis, double breakpoint)
{
    return rounding_noise(fabs(breakpoint) + range_width(trimmed->extent[axis]));
}

/* Takes the pieces one by one. */
typedef struct iges_subdivider iges_subdivider;

struct iges_subdivider {
    /* Either may return false, which stops the work. `noise` is the piece's rounding. */
    bool (*take_patch)(iges_subdivider *subdivider, const iges_surface_proxy *patch,
                       iges_cover cover, double noise);
    bool (*take_curve)(iges_subdivider *subdivider, const iges_curve_proxy *proxy, double noise);

    /* May be NULL; false skips all that lies in the box. */
    bool (*wants)(const iges_subdivider *subdivider, iges_box box);

    double longest;  /* Longer pieces are halved even if they are flat. */
    bool not_finite; /* Set if a piece was left out because its points are not numbers. */
};

/* Each of these is false if the subdivider stopped it. Ranges must be finite. */
bool iges_subdivide_trimmed_face(iges_subdivider *subdivider, const iges_trimmed_face *trimmed);
bool iges_subdivide_curve(iges_subdivider *subdivider, const iges_curve *curve, iges_range range);

/* The stretch `s` of a trimmed face's trim. */
bool iges_subdivide_trim(iges_subdivider *subdivider, const iges_trimmed_face *trimmed,
                         const iges_trim *trim, iges_range s);

/*
 * The lines of the surface along which its normal or its point jumps, within the trimmed face's
 * extent but not trimmed. Their segments go into the arena; also false if memory runs out.
 */
bool iges_subdivide_creases(iges_subdivider *subdivider, const iges_trimmed_face *trimmed,
                            iges_arena *arena);

/* The cover of a cell within one whose cover is known. */
static inline iges_cover cell_cover(const iges_trimmed_face *trimmed, const iges_range cell[2],
                                    iges_cover outer)
{
    return outer == IGES_COVER_SOME ? iges_trimmed_face_cover(trimmed, cell[0], cell[1]) : outer;
}

static inline bool cover_holds(const iges_trimmed_face *trimmed, iges_cover cover, iges_uv at)
{
    return cover == IGES_COVER_ALL || iges_trimmed_face_contains(trimmed, at, (iges_uv){0, 0});
}

#endif
