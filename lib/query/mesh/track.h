/* A line in space that is to become a polyline: a wire, or an edge as one of its faces has it. */
#ifndef IGES_MESH_TRACK_H
#define IGES_MESH_TRACK_H

#include "query/mesh/survey.h"

/* A curve, or else a stretch of a trim. The trim's own parameter is `sign` times the track's. */
typedef struct iges_track {
    const iges_curve *curve;
    const iges_terrain *terrain;
    const iges_trim *trim;
    double sign;
    iges_range t;
} iges_track;

/* A place on a track. */
typedef struct iges_mark {
    double t;
    iges_vec3 point;
    iges_vec3 normal; /* The face's; NaN on a wire. */
    size_t cell;      /* Which part of the face between its creases that normal belongs to. */
} iges_mark;

iges_vec3 iges_track_point(const iges_track *track, double t);
iges_mark iges_track_mark(const iges_track *track, double t);

/* The plane through `point` at right angles to `along`. */
typedef struct iges_gate {
    iges_vec3 point, along;
    double precision; /* A length. */
} iges_gate;

/* Where the track passes through a gate within `bracket`, which it runs through along the gate. */
iges_mark iges_track_pass(const iges_track *track, const iges_gate *gate, iges_range bracket,
                          double guess);

/* How far the normal turns between two marks; 0 across a crease, or if either has none. */
static inline double mark_turn(const iges_mark *a, const iges_mark *b)
{
    return a->cell == b->cell ? iges_max(turn_between(a->normal, b->normal), 0) : 0;
}

/* A mark on a trace. */
typedef struct iges_step {
    iges_mark mark;
    double length; /* From the start. */
    double cost;   /* From the start: how many segments the goal asks for. */
    double bend;   /* How far the tangent turns since the step before. */
    bool corner;   /* The polyline must have a point here. */
} iges_step;

/* Enough steps along a track to show its shape, however fine the goal. */
typedef IGES_ARRAY(iges_step) iges_trace;

/* Appends at least two steps. False if memory ran out. */
bool iges_track_trace(const iges_track *track, const iges_goal *goal, iges_context *context,
                      iges_trace *trace);

#endif
