/* The plane area that a solid is swept from. About an axis, u is the radius and v the height. */
#ifndef IGES_SOLID_PROFILE_H
#define IGES_SOLID_PROFILE_H

#include "geom/pcurve_segment.h"
#include "solid/profile_path.h"

/* Monotone in u and v, with the material on its left. It ends exactly where the next one starts. */
typedef struct iges_profile_piece {
    iges_pcurve_segment pcurve;
    size_t member;
    iges_range along; /* Its share of the member's parameter, which runs from 0 to 1. */
} iges_profile_piece;

/* A smooth run of pcurve segments of one degree. It sweeps out one face. */
typedef struct iges_profile_member {
    size_t first_segment, segment_count;
    size_t loop;
    bool on_axis; /* It sweeps out nothing. */
} iges_profile_member;

/*
 * A box round a run of pcurve segments. The nodes of the tree are stored parents first, so a search
 * goes on to the next node, or to `skip` to pass over all that is in this one.
 */
typedef struct iges_profile_node {
    iges_range u, v;
    size_t skip;
    const iges_profile_piece *leaf; /* NULL unless the run is one segment. */
} iges_profile_node;

/* Loop 0 is the outline, and the others are holes. */
typedef struct iges_profile {
    iges_profile_piece *segments;
    iges_profile_member *members;
    iges_profile_node *nodes;
    size_t segment_count, member_count, node_count, loop_count;
    double scale; /* The largest coordinate, which sets the size of rounding errors. */
} iges_profile;

typedef enum iges_closure {
    IGES_CLOSE_BY_LINE,
    IGES_CLOSE_TO_AXIS,
    IGES_CLOSE_EXPECTED /* By a line too, but with a warning. */
} iges_closure;

typedef struct iges_profile_plan {
    const iges_profile_path *path;
    iges_transform frame; /* Orthonormal: u and v lie along its first two axes. */
    bool about_axis;      /* The v axis must not be crossed. */
    iges_closure closure; /* Of the outline. */
    double tolerance;     /* A smaller fault is repaired in silence. */
    iges_place place;
    iges_diagnostics *diagnostics;
} iges_profile_plan;

/* Builds a profile in the arena. IGES_ERR_INVALID if the path does not bound one plane area. */
iges_status iges_profile_build(iges_arena *arena, iges_arena *scratch,
                               const iges_profile_plan *plan, iges_profile *profile,
                               iges_error *error);

/* Sets the nodes and the scale from the pcurve segments. False if memory ran out. */
bool iges_profile_index(iges_arena *arena, iges_profile *profile);

/* How often the loops wind round a point: 1 in the material, and 0 outside. */
int iges_profile_winding(const iges_profile *profile, iges_uv at);

/* True if the boundary comes within `margin`, and false if it stays several times as far away. */
bool iges_profile_is_near(const iges_profile *profile, iges_uv at, double margin);

/* Fails if loops cross themselves or one another, or if a hole is not in the material. */
iges_status iges_profile_check(iges_arena *scratch, const iges_profile_plan *plan,
                               const iges_profile *profile, iges_error *error);

/* IGES_ERR_INVALID, with `what` is wrong and where, in the coordinates of the path. */
iges_status iges_profile_fault(const iges_profile_plan *plan, const char *what, iges_uv at,
                               iges_error *error);

/* The unit tangent at t; where the segment stands still, the limit from within. */
iges_uv iges_pcurve_direction(const iges_pcurve_segment *pcurve, double t);

/* No point of the segment is farther than this from the line of its chord. */
double iges_pcurve_sag(const iges_pcurve_segment *pcurve);

#endif
