/* Following the intersection of two sheets from a point of it. */
#ifndef IGES_SOLID_BOOLEAN_MARCH_H
#define IGES_SOLID_BOOLEAN_MARCH_H

#include "solid/boolean/surface_pair.h"

/* A piece of the intersection in the parameters of both sheets. Equal t give the same point. */
typedef struct iges_pair_arc {
    iges_pcurve_segment on[2];
    iges_range bounds[4];
    uint32_t curve;
} iges_pair_arc;

typedef IGES_ARRAY(iges_pair_arc) iges_pair_arcs;

/*
 * Adds the branch through `seed`, unless it is among the arcs already. It ends at or just past the
 * border of either extent, at a pole, where the surfaces touch, or where it closes. A branch that
 * cannot be followed simply ends: that may well be outside the faces, and the result is checked.
 */
void iges_march(const iges_surface_pair *pair, iges_pair_point seed, iges_pair_arcs *arcs);

#endif
