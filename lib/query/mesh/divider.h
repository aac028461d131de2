/* Dividing a line into segments, finely enough for each of the tracks that run along it. */
#ifndef IGES_MESH_DIVIDER_H
#define IGES_MESH_DIVIDER_H

#include "query/mesh/track.h"

/* Start from {context}. It serves one line after another, on one thread. */
typedef struct iges_divider {
    iges_context *context;

    /* What to divide. The tracks run the same way, and the first gives the points. */
    IGES_ARRAY(iges_track) tracks;
    iges_goal goal;
    double gap; /* How far apart the tracks may lie. */
    int least_segments;

    /* The result: points from end to end, and for each its parameter on every track. */
    IGES_ARRAY(iges_vec3) points;
    IGES_ARRAY(double) t;

    /* Working space. */
    iges_trace trace;
    IGES_ARRAY(size_t) trace_starts;
    IGES_ARRAY(iges_mark) samples;
    IGES_ARRAY(double) corners;
} iges_divider;

/* Each of these is false if memory ran out. */

/* Traces the tracks, and tells about how many segments they need. */
bool iges_divider_plan(iges_divider *divider, const iges_goal *goal, double *segments);

/* Follows the plan. */
bool iges_divider_run(iges_divider *divider);

/* Appends a point to the result, with its parameters. */
bool iges_divider_append(iges_divider *divider, iges_vec3 point, const double *t);

/* Appends a point to the result, half way between two others, with these parameters. */
bool iges_divider_halve(iges_divider *divider, const iges_vec3 ends[2], const double *from,
                        const double *to);

void iges_divider_release(iges_divider *divider);

#endif
