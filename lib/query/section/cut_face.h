/* The curves in which a plane cuts faces and wires, as short arcs that have yet to be joined. */
#ifndef IGES_QUERY_SECTION_CUT_FACE_H
#define IGES_QUERY_SECTION_CUT_FACE_H

#include "query/bvh/part_bvh.h"
#include "query/section/chains.h"

/* A chord may be this share of the tolerance from the curve at the three points that are tried. */
#define IGES_CHORD_SHARE 0.75

/* A point on a face where the cut may start or end. */
typedef IGES_ARRAY(iges_uv) iges_stop_list;

typedef struct iges_cutter {
    iges_transform heights; /* The plane's frame. */
    double tolerance;
    bool measures; /* Each arc gets its excess. */
    iges_chains *arcs;
    iges_stop_list exits; /* Where the plane crosses the boundary of the face in hand. */
    iges_stop_list stops; /* Scratch. */
} iges_cutter;

/* Adds to the exits. */
void iges_cut_edge_leaf(iges_cutter *cutter, const iges_edge_leaf *leaf);

/*
 * Adds the arcs on a surface leaf, once its face's exits are known. Each has the side that is above
 * the plane on its left, seen from the side that Su x Sv points to or, if `reversed`, the other.
 */
void iges_cut_surface_leaf(iges_cutter *cutter, const iges_trimmed_face *trimmed,
                           const iges_surface_leaf *leaf, bool reversed);

/* Adds all of a curve proxy as one arc, as for an edge or a wire that lies in the plane. */
void iges_trace_curve_proxy(iges_cutter *cutter, const iges_curve_proxy *proxy);

#endif
