/* The deflection check: measuring triangles against the surface. */
#ifndef IGES_MESH_DEFLECTION_H
#define IGES_MESH_DEFLECTION_H

#include "query/mesh/face_mesher.h"

/*
 * What the corners alone tell: the squared length of the edge that most needs splitting, in units
 * of what the tolerances allow. Below 1 if none is seen to need it.
 */
double iges_worst_edge(const iges_face_mesher *mesher, uint32_t triangle, int *edge);

/* The cosine of the widest angle between a triangle and the normals at its corners; -1 if flat. */
double iges_triangle_facing(const iges_face_mesher *mesher, const iges_corners *view);

typedef enum iges_refinement_action {
    IGES_REFINE_NONE,
    IGES_REFINE_SPLIT, /* Split the edge; if it is a boundary edge, ask for that. */
    IGES_REFINE_INSERT /* Insert a vertex at the grid point. */
} iges_refinement_action;

typedef struct iges_refinement {
    iges_refinement_action action;
    int edge;
    iges_uv grid;
} iges_refinement;

/* For a triangle that tilts too far from the surface's normal, with this facing. */
iges_refinement iges_check_tilt(const iges_face_mesher *mesher, uint32_t triangle,
                                const iges_corners *view, double facing);

/* Evaluates the surface over a triangle, to see whether it stays within the tolerance. */
iges_refinement iges_check_deflection(iges_face_mesher *mesher, uint32_t triangle,
                                      const iges_corners *view);

#endif
