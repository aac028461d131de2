/* A surface and the loops that trim it: what everything with an area becomes. */
#ifndef IGES_GEOM_REGION_H
#define IGES_GEOM_REGION_H

#include "geom/trim.h"

/* A closed chain of trims with the region on its left: anticlockwise outside, clockwise round a
 * hole. */
typedef struct iges_loop {
    size_t first_trim, trim_count;
} iges_loop;

/*
 * Loops are closed in the (u, v) plane itself: gaps are bridged, and seams and poles have trims of
 * their own, so nothing that reads a region has to wrap a parameter. There may be several outer
 * loops, as when a face lies across a seam. A whole surface has one loop, round its range.
 */
typedef struct iges_region {
    const iges_surface *surface;
    iges_range extent[2]; /* Of the loops, in u and v. If it is infinite there are no loops. */
    const iges_trim *trims;
    const iges_loop *loops;
    size_t trim_count, loop_count;
    bool whole;   /* All of the extent is inside. */
    iges_box box; /* Of sample points: near the true box, but not sure to hold the face. */
    double gap;   /* The widest mismatch that was seen in the boundary, as a length. */
    const struct iges_region_bands *bands; /* For the inside test. */
} iges_region;

static inline bool region_is_bounded(const iges_region *region)
{
    return range_is_finite(region->extent[0]) && range_is_finite(region->extent[1]);
}

/* Exact; a place within `slack` of the boundary, in u or in v, counts as inside. */
bool iges_region_contains(const iges_region *region, iges_uv at, iges_uv slack);

/* The same for every place of a grid. */
void iges_region_contains_grid(const iges_region *region, iges_grid grid, iges_uv slack,
                               bool *inside);

typedef enum iges_cover { IGES_COVER_NONE, IGES_COVER_SOME, IGES_COVER_ALL } iges_cover;

/* How much of a rectangle is inside. NONE and ALL are certain; SOME means a loop may pass through.
 */
iges_cover iges_region_cover(const iges_region *region, iges_range u, iges_range v);

/* The whole of a surface. */
iges_status iges_region_whole(iges_arena *arena, const iges_surface *surface,
                              const iges_region **region, iges_error *error);

/* The part of a surface over these ranges of u and v, which must have a width. */
iges_status iges_region_rectangle(iges_arena *arena, const iges_surface *surface,
                                  const iges_range sides[2], const iges_region **region,
                                  iges_error *error);

/* One stretch of a boundary as a file gives it: in space, in the surface's parameters, or both. */
typedef struct iges_border {
    const iges_curve *model; /* May be NULL. Composites are taken member by member. */
    const iges_curve *const
        *uv; /* With u and v as x and y, running the way that the border does. */
    size_t uv_count;
    bool model_reversed;
    uint64_t edge;
} iges_border;

typedef struct iges_outline {
    const iges_border *borders;
    size_t border_count;
    bool outer; /* The file names it as the outer one. */
} iges_outline;

typedef struct iges_region_plan {
    const iges_surface *surface;
    const iges_outline *outlines;
    size_t outline_count;
    bool natural_outer; /* The edge of the surface's range is the outer boundary. */
    bool directed;     /* The face should be left of each outline; settles loops that wrap round. */
    double resolution; /* Points nearer than this are the same, says the file; may be 0. */
    iges_place place;
} iges_region_plan;

/*
 * Builds a region in the arena; guesses go to `diagnostics`. Fails with IGES_ERR_NOT_FOUND if a
 * sound outline encloses no area, so that nothing is lost, and with IGES_ERR_INVALID if it is
 * faulty.
 */
iges_status iges_region_build(iges_arena *arena, const iges_region_plan *plan,
                              iges_diagnostics *diagnostics, const iges_region **region,
                              iges_error *error);

#endif
