/* A face's boundary and its cuts as a plane graph in (u, v), whose edges meet only at vertices. */
#ifndef IGES_SOLID_BOOLEAN_PLANE_GRAPH_H
#define IGES_SOLID_BOOLEAN_PLANE_GRAPH_H

#include "solid/boolean/contacts.h"
#include "solid/boolean/sheet.h"

/* Edge e has the half-edges 2 e and 2 e + 1, which start at its two vertices. */
typedef struct iges_graph_edge {
    iges_pcurve_segment segment; /* Monotone, and ends exactly at the vertices. */
    uint32_t vertex[2];
    uint32_t curve;
    uint32_t source; /* Of edges that coincide, that with the lowest stays. */
} iges_graph_edge;

typedef struct iges_plane_graph {
    iges_metric metric;
    IGES_ARRAY(iges_uv) vertices;
    IGES_ARRAY(iges_graph_edge) edges;
    uint32_t *next; /* For each half-edge, the one that follows it round the region on its left. */
} iges_plane_graph;

void iges_plane_graph_build(iges_workspace *work, const iges_sheet *sheet, iges_plane_graph *graph);

#endif
