/* The cut of one part, or of a scene's wires, by one plane. */
#ifndef IGES_QUERY_SECTION_CUT_PART_H
#define IGES_QUERY_SECTION_CUT_PART_H

#include "query/bvh/index.h"
#include "query/section/chains.h"

/*
 * Each appends to `cut`, in the coordinates of the shapes; failure is marked there. The normal has
 * unit length. Points may be off the plane by a little more than what lies in it is.
 */
void iges_slice_part(const iges_part_bvh *part, iges_plane plane, double tolerance, bool measures,
                     iges_chains *cut);
void iges_slice_wires(const iges_index *index, iges_plane plane, double tolerance, bool measures,
                      iges_chains *cut);

/* The share of the tolerance that joining two ends into one point may take. */
#define IGES_MERGE_SHARE 0.2

#endif
