/* The cut of one part, or of a scene's wires, by one plane. */
#ifndef IGES_QUERY_SEARCH_SLICE_H
#define IGES_QUERY_SEARCH_SLICE_H

#include "query/search/chains.h"
#include "query/search/index.h"

/* As a share of a shape's size: what is this near to a plane lies in it, even on an exact model. */
#define IGES_IN_PLANE 1e-9

/*
 * Each appends to `cut`, in the coordinates of the shapes; failure is marked there. The normal has
 * unit length. Points may be off the plane by a little more than what lies in it is.
 */
void iges_slice_part(const iges_part_index *part, iges_plane plane, double tolerance,
                     iges_chains *cut);
void iges_slice_wires(const iges_index *index, iges_plane plane, double tolerance,
                      iges_chains *cut);

/* The share of the tolerance that joining two ends into one point may take. */
#define IGES_MERGE_SHARE 0.2

#endif
