/* The length, area and first moments of a section, from its exact curves. */
#ifndef IGES_QUERY_SECTION_INTEGRALS_H
#define IGES_QUERY_SECTION_INTEGRALS_H

#include "query/section/chains.h"

#include <igeskit/query.h>

/* A smooth piece of a cut: `evaluate` gives the point and the derivative at t. */
typedef struct iges_section_arc {
    void (*evaluate)(void *user, double t, iges_vec3 out[2]);
    void *user;
    iges_range range;
    iges_vec3 normal; /* Of the plane, with unit length. */
} iges_section_arc;

/* Sets the excess of the newest chain, which is the polyline of this arc. */
void iges_chains_measure_arc(iges_chains *chains, const iges_section_arc *arc);

/* After a similarity of this scale, whose map takes the plane's normal along. */
iges_plane_integrals iges_plane_integrals_move(iges_plane_integrals integrals,
                                               const iges_transform *map, double scale);

/* False if memory ran out. */
bool iges_chains_measure(const iges_chains *chains, iges_vec3 normal,
                         iges_section_measures *measures);

#endif
