/* The state of sewing one part, and its steps. */
#ifndef IGES_QUERY_SEWING_STITCHING_H
#define IGES_QUERY_SEWING_STITCHING_H

#include "query/sewing.h"

#define IGES_NO_SIDE UINT32_MAX

/* A stretch of a face's boundary that is looking for its mate. It becomes an edge use. */
typedef struct iges_side {
    uint32_t face, trim;
    iges_range s;
    uint32_t corner[2];
    uint32_t before, after; /* Round its loop. */
    uint32_t mate;
    bool parallel;  /* It runs the same way as its mate. */
    bool collapsed; /* It is too short to be an edge. */
    double length, gap;
} iges_side;

typedef struct iges_stitching {
    const iges_part *part;
    iges_context *context;
    IGES_ARRAY(iges_side) sides;
    IGES_ARRAY(iges_vec3) corners;
    uint32_t *face_sets; /* The faces that hang together so far, as disjoint sets. */
    double tolerance;    /* The widest that was needed. */
    bool last_round;     /* What is not sewn now stays open. */
} iges_stitching;

static inline const iges_surface *side_surface(const iges_stitching *work, const iges_side *side)
{
    return work->part->faces[side->face].region->surface;
}

static inline const iges_trim *side_trim(const iges_stitching *work, const iges_side *side)
{
    return &work->part->faces[side->face].region->trims[side->trim];
}

static inline iges_vec3 side_corner(const iges_stitching *work, const iges_side *side, int end)
{
    return work->corners.items[side->corner[end]];
}

static inline bool side_is_free(const iges_side *side)
{
    return side->mate == IGES_NO_SIDE && !side->collapsed;
}

/* Whatever returns a bool below is false only when memory runs out. */

/* sides.c */
bool iges_sides_collect(iges_stitching *work);

/* The point about this share of the way along a side, by length. */
iges_vec3 iges_side_point(const iges_stitching *work, const iges_side *side, double share);

/* Splits free sides where the corner of another free side lies on them. Sets `changed` if it did.
 */
bool iges_sides_split(iges_stitching *work, double tolerance, bool *changed);

/* Collapses the free sides up to this length; with `only_hemmed`, those next to a sewn one. */
void iges_sides_collapse(iges_stitching *work, double length, bool only_hemmed);

/* match.c */
bool iges_sides_match_by_name(iges_stitching *work, double tolerance);
bool iges_sides_match(iges_stitching *work, double tolerance);

/* shells.c: from the uses, sets each face's shell and direction. `moments` may be NULL. */
iges_status iges_find_shells(const iges_part *part, const struct iges_moments *moments, int threads,
                             iges_arena *arena, iges_sewn_face *faces, iges_sewing *sewing,
                             iges_sewn_shell **shells, iges_error *error);

#endif
