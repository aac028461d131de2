/* The curves in which a plane cuts faces and wires, as short arcs that have yet to be joined. */
#ifndef IGES_QUERY_SEARCH_CONTOUR_H
#define IGES_QUERY_SEARCH_CONTOUR_H

#include "query/search/chains.h"
#include "query/search/part_index.h"

/* A chord may be this share of the tolerance from the curve at the three places that are tried. */
#define IGES_CHORD_SHARE 0.75

/* A place on a face where the cut may start or end. */
typedef IGES_ARRAY(iges_uv) iges_stop_list;

typedef struct iges_cutter {
    iges_transform heights; /* The plane's view. */
    double tolerance;
    iges_chains *arcs;
    iges_stop_list exits; /* Where the plane crosses the boundary of the face in hand. */
    iges_stop_list stops; /* Scratch. */
} iges_cutter;

/* Adds to the exits. */
void iges_cut_cord(iges_cutter *cutter, const iges_cord *cord);

/*
 * Adds the arcs on a tile, once its face's exits are known. Each has the side that is above the
 * plane on its left, seen from the side that Su x Sv points to or, if `reversed`, the other.
 */
void iges_cut_tile(iges_cutter *cutter, const iges_trimmed_face *trimmed, const iges_tile *tile,
                   bool reversed);

/* Adds all of a strand as one arc, as for an edge or a wire that lies in the plane. */
void iges_trace_strand(iges_cutter *cutter, const iges_strand *strand);

#endif
