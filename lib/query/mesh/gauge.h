/* Measuring triangles against the surface and the goal. */
#ifndef IGES_MESH_GAUGE_H
#define IGES_MESH_GAUGE_H

#include "query/mesh/patch.h"

/*
 * What the corners alone tell: the squared length of the side that most needs splitting, in units
 * of what the goal allows. Below 1 if none is seen to need it.
 */
double iges_gauge_screen(const iges_patch *patch, uint32_t triangle, int *side);

/* The cosine of the widest angle between a triangle and the normals at its corners; -1 if flat. */
double iges_gauge_facing(const iges_patch *patch, const iges_view *view);

typedef enum iges_remedy {
    IGES_REMEDY_NONE,
    IGES_REMEDY_SPLIT, /* Split the side; if it is a rim, ask for that. */
    IGES_REMEDY_ADD    /* Add a vertex at the site. */
} iges_remedy;

typedef struct iges_verdict {
    iges_remedy remedy;
    int side;
    iges_uv site;
} iges_verdict;

/* For a triangle that leans too far from the surface's normal, with this facing. */
iges_verdict iges_gauge_lean(const iges_patch *patch, const iges_view *view, double facing);

/* Evaluates the surface over a triangle, to see whether it stays within the tolerance. */
iges_verdict iges_gauge_distance(iges_patch *patch, uint32_t triangle, const iges_view *view);

#endif
