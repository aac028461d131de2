/* A surface and the loops that trim it: what everything with an area becomes. */
#ifndef IGES_TOPOLOGY_TRIMMED_FACE_H
#define IGES_TOPOLOGY_TRIMMED_FACE_H

#include "geom/trim.h"

/* A closed chain of trims with the face on its left: anticlockwise, or clockwise round a hole. */
typedef struct iges_trim_loop {
    size_t first_trim, trim_count;
    bool outer;
} iges_trim_loop;

/*
 * Loops are closed in the (u, v) plane itself: gaps are bridged, and seams and poles have trims of
 * their own, so nothing that reads a trimmed face has to wrap a parameter. There may be several
 * outer loops, as when a face lies across a seam. A whole surface has one loop, round its range.
 */
typedef struct iges_trimmed_face {
    const iges_surface *surface;
    iges_range extent[2]; /* Of the loops, in u and v. If it is infinite there are no loops. */
    const iges_trim *trims;
    const iges_trim_loop *loops;
    size_t trim_count, loop_count;
    bool whole;        /* All of the extent is inside. */
    bool pcurves_only; /* The file has no curve in space to check some curved pcurve by. */
    iges_box box;      /* Of sample points: near the true box, but not sure to hold the face. */
    double gap;        /* The widest mismatch that was seen in the boundary, as a length. */
    const struct iges_segment_node *tree;       /* For the inside test. */
    const struct iges_trimmed_face *other_side; /* Of the same loops, if that may be meant. */
} iges_trimmed_face;

static inline bool trimmed_face_is_bounded(const iges_trimmed_face *trimmed)
{
    return range_is_finite(trimmed->extent[0]) && range_is_finite(trimmed->extent[1]);
}

/* Exact; a place within `slack` of the boundary, in u or in v, counts as inside. */
bool iges_trimmed_face_contains(const iges_trimmed_face *trimmed, iges_uv at, iges_uv slack);

/* The same for every place of a grid. */
void iges_trimmed_face_contains_grid(const iges_trimmed_face *trimmed, iges_grid grid,
                                     iges_uv slack, bool *inside);

typedef enum iges_cover { IGES_COVER_NONE, IGES_COVER_SOME, IGES_COVER_ALL } iges_cover;

/* How much of a rectangle is inside. NONE and ALL are certain; SOME means a loop may cross it. */
iges_cover iges_trimmed_face_cover(const iges_trimmed_face *trimmed, iges_range u, iges_range v);

/* The whole of a surface. */
iges_status iges_trimmed_face_whole(iges_arena *arena, const iges_surface *surface,
                                    const iges_trimmed_face **trimmed, iges_error *error);

/* The part of a surface over these ranges of u and v, which must have a width. */
iges_status iges_trimmed_face_rectangle(iges_arena *arena, const iges_surface *surface,
                                        const iges_range sides[2],
                                        const iges_trimmed_face **trimmed, iges_error *error);

/* A bounded face moved by a similarity, sharing its pcurves. NULL if memory ran out. */
const iges_trimmed_face *iges_trimmed_face_place(iges_arena *arena,
                                                 const iges_trimmed_face *trimmed,
                                                 const iges_transform *map);

/* One stretch of a boundary as a file gives it: in space, in the surface's parameters, or both. */
typedef struct iges_input_coedge {
    const iges_curve *model;     /* May be NULL. Composites are taken member by member. */
    const iges_curve *const *uv; /* With u and v as x and y, running with the coedge. */
    size_t uv_count;
    bool model_reversed;
    uint64_t edge;
} iges_input_coedge;

typedef struct iges_input_loop {
    const iges_input_coedge *coedges;
    size_t coedge_count;
    bool outer; /* The file names it as the outer one. */
} iges_input_loop;

typedef struct iges_face_input {
    const iges_surface *surface;
    const iges_input_loop *loops;
    size_t loop_count;
    bool natural_outer; /* The edge of the surface's range is the outer boundary. */
    bool directed; /* The face should be left of each input loop; settles loops that wrap round. */
    bool pcurves_only; /* As a trimmed face's. */
    double resolution; /* Points nearer than this are the same, says the file; may be 0. */
    iges_place place;
} iges_face_input;

/*
 * Builds a trimmed face in the arena; guesses go to `diagnostics`. Fails with IGES_ERR_NOT_FOUND if
 * a sound input loop encloses no area, so that nothing is lost, and with IGES_ERR_INVALID if it is
 * faulty.
 */
iges_status iges_trimmed_face_build(iges_arena *arena, const iges_face_input *input,
                                    iges_diagnostics *diagnostics,
                                    const iges_trimmed_face **trimmed, iges_error *error);

#endif
