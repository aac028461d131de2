/* A region's spans sorted into bands of v, so that a question looks at few of them. */
#ifndef IGES_GEOM_REGION_BANDS_H
#define IGES_GEOM_REGION_BANDS_H

#include "geom/region.h"

/* Sets `bands` from the region's trims and extent. False if memory ran out. */
bool iges_region_sort_into_bands(iges_arena *arena, iges_region *region);

#endif
