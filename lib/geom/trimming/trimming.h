/* The steps from a file's outlines to a region: trace, join, orient, cut and pack. */
#ifndef IGES_GEOM_TRIMMING_TRIMMING_H
#define IGES_GEOM_TRIMMING_TRIMMING_H

#include "geom/region.h"
#include "geom/trimming/chart.h"

/* A trim in the making. It lives in scratch space, where arrays grow by being copied. */
typedef struct iges_strand {
    iges_trim trim;
    size_t capacity;
    bool projected; /* Found from space, so known only up to whole turns of the surface. */
} iges_strand;

/* A loop in the making. */
typedef struct iges_ring {
    iges_strand *strands;
    size_t count, capacity;
    bool outer;           /* As the file says. */
    double size;          /* The diagonal of its box in space. */
    int winding[2];       /* How often it wraps round the surface in u and in v. */
    iges_range extent[2]; /* These two are set by iges_ring_measure(). */
    double area;

    /* Faults, as lengths. */
    double opening;     /* The widest gap between strands. */
    double mismatch;    /* Between curves in (u, v) that were kept and the curves in space. */
    double refuted;     /* The same for those that were given up. */
    double off_surface; /* Between curves that were projected and the surface. */
} iges_ring;

typedef struct iges_rings {
    iges_ring *items;
    size_t count, capacity;
} iges_rings;

/* The work on one face. */
typedef struct iges_trimming {
    const iges_region_plan *plan;
    iges_diagnostics *diagnostics;
    iges_chart chart;
    iges_arena scratch;
    iges_bezier_list beziers;

} iges_trimming;

/* Whatever returns a bool below is false only when memory runs out. */

/* ring.c */
bool iges_strand_add(iges_arena *arena, iges_strand *strand, iges_span span);
bool iges_ring_add(iges_arena *arena, iges_ring *ring, iges_strand strand);
bool iges_ring_add_line(iges_arena *arena, iges_ring *ring, iges_uv from, iges_uv to);
bool iges_rings_add(iges_arena *arena, iges_rings *rings, iges_ring ring);
bool iges_rings_add_rectangle(iges_arena *arena, iges_rings *rings, const iges_range sides[2]);
void iges_strand_reverse(iges_strand *strand);
void iges_strand_shift(iges_strand *strand, int axis, double step);
void iges_ring_reverse(iges_ring *ring);
void iges_ring_shift(iges_ring *ring, int axis, double step);

/* Of the control points, so it holds the strands. */
iges_range iges_strands_extent(const iges_strand *strands, size_t count, int axis);

/* Splits each span where u or v turns back. */
bool iges_ring_make_monotone(iges_arena *arena, iges_ring *ring);
void iges_ring_measure(iges_ring *ring);

/* project.c: adds the curve's image in (u, v) to the ring, as a strand or, over a pole, several. */
iges_status iges_project_curve(iges_trimming *work, const iges_curve *curve, iges_ring *ring,
                               iges_error *error);

/* trace.c: one outline as a closed, monotone, measured ring, which has no strands if it is void. */
iges_status iges_trace_outline(iges_trimming *work, const iges_outline *outline, iges_ring *ring,
                               iges_error *error);
iges_box iges_outline_box(const iges_outline *outline);

/* order.c: turns and reorders strands so that each ends, in space, where the next begins. */
bool iges_ring_order(iges_trimming *work, iges_ring *ring);

/* join.c: makes each strand end exactly where the next begins, but for the ring's winding. */
bool iges_ring_join(iges_trimming *work, iges_ring *ring);

/* orient.c: puts the face on the left of each ring, and adds the natural boundary if it counts. */
iges_status iges_rings_orient(iges_trimming *work, iges_rings *rings, iges_error *error);

/* cut.c: if a ring wraps round or crosses a seam, cuts all of them there and closes the pieces. */
iges_status iges_rings_cut(iges_trimming *work, iges_rings *rings, iges_error *error);

/* pack.c: the finished region, in the arena. */
iges_region *iges_rings_pack(iges_arena *arena, const iges_surface *surface,
                             const iges_rings *rings);

#endif
