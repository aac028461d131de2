/* Healing a face's loops: choose pcurves, reorder, close gaps, orient, split at seams and pack. */
#ifndef IGES_TOPOLOGY_HEALING_HEALING_H
#define IGES_TOPOLOGY_HEALING_HEALING_H

#include "geom/surface_analysis.h"
#include "topology/trimmed_face.h"

/* Within this share of the surface's range, a pcurve lies on its side or its seam. */
#define IGES_ON_SIDE IGES_VISIBLE

/* A trim in the making. It lives in scratch space, where arrays grow by being copied. */
typedef struct iges_pcurve_builder {
    iges_trim trim;
    size_t capacity;
    bool projected; /* Found from space, so known only up to whole turns of the surface. */
} iges_pcurve_builder;

/* A loop in the making. */
typedef struct iges_loop_builder {
    iges_pcurve_builder *pcurves;
    size_t count, capacity;
    bool outer;           /* As the file says. */
    double size;          /* The diagonal of its box in space. */
    int winding[2];       /* How often it wraps round the surface in u and in v. */
    iges_range extent[2]; /* These two are set by iges_loop_measure(). */
    double area;

    /* Faults, as lengths. */
    double opening;     /* The widest gap between pcurves. */
    double mismatch;    /* Between curves in (u, v) that were kept and the curves in space. */
    double refuted;     /* The same for those that were given up. */
    double off_surface; /* Between curves that were projected and the surface. */
} iges_loop_builder;

typedef struct iges_loop_builders {
    iges_loop_builder *items;
    size_t count, capacity;
} iges_loop_builders;

/* The work on one face. */
typedef struct iges_healing {
    const iges_face_input *input;
    iges_diagnostics *diagnostics;
    iges_surface_analysis analysis;
    iges_arena scratch;
    iges_bezier_list beziers;
} iges_healing;

/* Whatever returns a bool below is false only when memory runs out. */

/* builders.c */
bool iges_pcurve_add(iges_arena *arena, iges_pcurve_builder *pcurve, iges_pcurve_segment segment);
bool iges_loop_add(iges_arena *arena, iges_loop_builder *loop, iges_pcurve_builder pcurve);
bool iges_loop_add_line(iges_arena *arena, iges_loop_builder *loop, iges_uv from, iges_uv to);
bool iges_loops_add(iges_arena *arena, iges_loop_builders *loops, iges_loop_builder loop);
bool iges_loops_add_rectangle(iges_arena *arena, iges_loop_builders *loops,
                              const iges_range sides[2]);
void iges_pcurve_reverse(iges_pcurve_builder *pcurve);
void iges_pcurve_shift(iges_pcurve_builder *pcurve, int axis, double step);
void iges_loop_reverse(iges_loop_builder *loop);
void iges_loop_shift(iges_loop_builder *loop, int axis, double step);

/* Of the control points, so it holds the pcurves. */
iges_range iges_pcurves_extent(const iges_pcurve_builder *pcurves, size_t count, int axis);

/* Splits each segment where u or v turns back. */
bool iges_loop_make_monotone(iges_arena *arena, iges_loop_builder *loop);
void iges_loop_measure(iges_loop_builder *loop);

/* pull_back.c: adds the curve's image in (u, v) to the loop: a pcurve or, over a pole, several. */
iges_status iges_pull_back_curve(iges_healing *work, const iges_curve *curve,
                                 iges_loop_builder *loop, iges_error *error);

/* choose_pcurve.c: an input loop made closed, monotone and measured; empty if it is void. */
iges_status iges_heal_loop(iges_healing *work, const iges_input_loop *input,
                           iges_loop_builder *loop, iges_error *error);
iges_box iges_input_loop_box(const iges_input_loop *input);

/* reorder.c: turns and reorders pcurves so that each ends, in space, where the next begins. */
bool iges_loop_reorder(iges_healing *work, iges_loop_builder *loop);

/* close_gaps.c: makes each pcurve end exactly where the next begins, but for the loop's winding. */
bool iges_loop_close_gaps(iges_healing *work, iges_loop_builder *loop);

/* orient.c: puts the face on the left of each loop, and adds the natural boundary if it counts. */
iges_status iges_loops_orient(iges_healing *work, iges_loop_builders *loops, iges_error *error);

/* split_seam.c: if a loop wraps round or crosses a seam, cuts all there and closes the pieces. */
iges_status iges_loops_split_seam(iges_healing *work, iges_loop_builders *loops, iges_error *error);

/* pack.c: the finished trimmed face, in the arena. */
iges_trimmed_face *iges_loops_pack(iges_arena *arena, const iges_surface *surface,
                                   const iges_loop_builders *loops);
iges_box iges_trimmed_face_rough_box(const iges_trimmed_face *trimmed);

#endif
