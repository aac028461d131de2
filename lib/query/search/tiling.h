/* Dividing faces into nearly flat patches, and curves into nearly straight strands. */
#ifndef IGES_QUERY_SEARCH_TILING_H
#define IGES_QUERY_SEARCH_TILING_H

#include "query/search/patch.h"
#include "query/search/strand.h"

/* A step from a breakpoint that is sure to end on the piece beyond it. */
static inline double breakpoint_step(const iges_trimmed_face *trimmed, int axis, double breakpoint)
{
    return rounding_noise(fabs(breakpoint) + range_width(trimmed->extent[axis]));
}

/* Takes the pieces one by one. */
typedef struct iges_tiler iges_tiler;

struct iges_tiler {
    /* Either may return false, which stops the work. `noise` is the piece's rounding. */
    bool (*take_patch)(iges_tiler *tiler, const iges_patch *patch, iges_cover cover, double noise);
    bool (*take_strand)(iges_tiler *tiler, const iges_strand *strand, double noise);

    /* May be NULL; false skips all that lies in the box. */
    bool (*wants)(const iges_tiler *tiler, iges_box box);

    double longest;  /* Longer pieces are halved even if they are flat. */
    bool not_finite; /* Set if a piece was left out because its points are not numbers. */
};

/* Each of these is false if the tiler stopped it. Ranges must be finite. */
bool iges_tile_trimmed_face(iges_tiler *tiler, const iges_trimmed_face *trimmed);
bool iges_tile_curve(iges_tiler *tiler, const iges_curve *curve, iges_range range);

/* The stretch `s` of a trimmed face's trim. */
bool iges_tile_trim(iges_tiler *tiler, const iges_trimmed_face *trimmed, const iges_trim *trim,
                    iges_range s);

/*
 * The lines of the surface along which its normal or its point jumps, within the trimmed face's
 * extent but not trimmed. Their spans go into the arena; also false if memory runs out.
 */
bool iges_tile_creases(iges_tiler *tiler, const iges_trimmed_face *trimmed, iges_arena *arena);

#endif
