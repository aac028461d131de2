/* The edge discretiser: one polyline, fine enough for each of the curves that run along it. */
#ifndef IGES_MESH_DISCRETISER_H
#define IGES_MESH_DISCRETISER_H

#include "query/mesh/sampling.h"

enum { IGES_MAX_COEDGES = 2, IGES_MAX_SPLIT_DEPTH = 64 };

/* Start from {context}. It serves one edge after another, on one thread. */
typedef struct iges_discretiser {
    iges_context *context;

    /* The input. The curves run the same way, and the first gives the points. */
    iges_mesh_curve curves[IGES_MAX_COEDGES];
    size_t curve_count;
    iges_mesh_tolerances tolerances;
    double gap; /* How far apart the curves may lie. */
    int least_segments;

    /* The result: points from end to end, and for each its parameter on every curve. */
    IGES_ARRAY(iges_vec3) points;
    IGES_ARRAY(double) t;

    /* Working space. */
    iges_rough_polyline polylines[IGES_MAX_COEDGES];
    iges_edge_sample stack[IGES_MAX_SPLIT_DEPTH][IGES_MAX_COEDGES];
    size_t height;
    IGES_ARRAY(double) corners;
} iges_discretiser;

/* Each of these is false if memory ran out. */

/* Flattens the curves roughly, and tells about how many segments they need. */
bool iges_discretiser_plan(iges_discretiser *discretiser, double *segments);

/* Follows the plan. */
bool iges_discretiser_run(iges_discretiser *discretiser);

/* Gives a polyline again, with a point in the middle of each segment that is marked. */
bool iges_discretiser_halve(iges_discretiser *discretiser, const iges_vec3 *points, const double *t,
                            const bool *to_halve, size_t count);

void iges_discretiser_release(iges_discretiser *discretiser);

#endif
