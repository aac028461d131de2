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
    int pole_count;       /* How often it passes through one, if the side is unknown. */
    bool side_unknown;    /* It did not close in (u, v) as the file gave it. */
    double size;          /* The diagonal of its box in space. */
    int winding[2];       /* How often it wraps round the surface in u and in v. */
    iges_range extent[2]; /* These two are set by iges_loop_measure(). */
    double area;
    struct iges_loop_builder *next; /* The loops that it fell into when its seams were dropped. */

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

/* A closed surface that repeats beyond its range, where a spline would be continued blindly. */
typedef struct iges_unrolled_surface {
    iges_surface surface;
    const iges_surface_analysis *analysis;
} iges_unrolled_surface;

/* The work on one face. */
typedef struct iges_healing {
    const iges_face_input *input;
    iges_diagnostics *diagnostics;
    iges_surface_analysis analysis;
    iges_unrolled_surface unrolled;
    iges_arena scratch;
    iges_bezier_list beziers;
    iges_uv inner_point; /* On a seam that a loop ran along both ways, so on the face; else NaN. */
    bool ambiguous;  /* Only the direction of the loops told the side, and nothing vouches for that.
                      */
    bool wrong_side; /* The likely side would leave the face in pieces. */
    bool complement; /* Keep the other side of the loops than the likely one. */
} iges_healing;

static inline bool is_along_seam(const iges_surface_analysis *analysis, int axis, double from,
                                 double to)
{
    double off_seam = remainder(from - analysis->range[axis].min, analysis->wrap[axis]);
    return analysis->closed[axis] &&
           fabs(from - to) + fabs(off_seam) < IGES_ON_SIDE * analysis->wrap[axis];
}

/* The same point of the surface, as near the middle of an extent as whole turns bring it. */
static inline iges_uv turned_towards(const iges_surface_analysis *analysis, iges_uv at,
                                     const iges_range extent[2])
{
    return (iges_uv){at.u + whole_turns(analysis, 0, range_middle(extent[0]) - at.u),
                     at.v + whole_turns(analysis, 1, range_middle(extent[1]) - at.v)};
}

/* Whether it has no side that is an edge, as a sphere or a torus has none. */
static inline bool surface_is_sealed(const iges_surface_analysis *analysis)
{
    bool sealed = true;
    for (int axis = 0; axis < 2; axis++)
        sealed &= analysis->closed[axis] || (analysis->pole[axis][0] && analysis->pole[axis][1]);
    return sealed;
}

static inline iges_vec3 curve_at_share(const iges_curve *curve, double share)
{
    return curve_point(curve, iges_lerp(curve->domain.range.min, curve->domain.range.max, share));
}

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

/* compare_curves.c */
typedef struct iges_deviation {
    const iges_curve *curve; /* The member in space that has the same ends; NULL if none has. */
    bool reversed;
    double distance; /* The greatest that was seen: at this point of the pcurve, and this t. */
    iges_uv at;
    double t;
} iges_deviation;

/* Of one of a coedge's pcurves, which have samples. Marks its partner among the members. */
iges_deviation iges_find_deviation(const iges_healing *work, const iges_loop_builder *part,
                                   size_t index, const iges_curve *model, bool *paired);

/* How far the members without a partner are from the pcurves. Those alone may have seams and poles.
 */
double iges_unpaired_mismatch(const iges_healing *work, const iges_loop_builder *part,
                              const iges_curve *model, const bool *paired);

/* retraced.c: drops neighbours that cancel in (u, v), where `scale` makes the loop 1 wide. */
void iges_loop_drop_spikes(iges_loop_builder *loop, iges_uv scale);

/* Drops pairs that cancel in space. If there are any, what is left moves to the loops at `next`. */
bool iges_loop_drop_seams(iges_healing *work, iges_loop_builder *loop);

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
