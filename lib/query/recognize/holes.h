/* Joining the faces of a part's bores. */
#ifndef IGES_QUERY_RECOGNIZE_HOLES_H
#define IGES_QUERY_RECOGNIZE_HOLES_H

#include "query/recognize/analytic.h"
#include "topology/topology.h"

typedef struct iges_part_hole {
    iges_hole hole;
    const uint32_t *faces;
} iges_part_hole;

/* What is known of a part, in its own coordinates. */
typedef struct iges_recognized_part {
    const iges_part *part;
    const iges_part_topology *topology;
    iges_analytic *shapes; /* A cylinder's origin is where its face begins, */
    double *lengths;       /* and this is how far the face goes on from there. */
    iges_part_hole *holes;
    size_t hole_count;
} iges_recognized_part;

/* Whether the face, as it was sewn, looks into its shape. Sure only on a closed shell. */
static inline bool looks_inwards(const iges_recognized_part *known, size_t face)
{
    return known->shapes[face].opposed != known->topology->faces[face].reversed;
}

static inline bool is_on_closed_shell(const iges_recognized_part *known, size_t face)
{
    return known->topology->shells[known->topology->faces[face].shell].closed;
}

/* Fills in the holes, and warns of bores in open shells. False if memory ran out. */
bool iges_find_holes(iges_recognized_part *known, iges_arena *arena, iges_diagnostics *diagnostics);

#endif
