/* A trimmed face's segments sorted into bands of v, so that a question looks at few of them. */
#ifndef IGES_TOPOLOGY_BANDS_H
#define IGES_TOPOLOGY_BANDS_H

#include "topology/trimmed_face.h"

/* Sets `bands` from the trimmed face's trims and extent. False if memory ran out. */
bool iges_trimmed_face_sort_into_bands(iges_arena *arena, iges_trimmed_face *trimmed);

#endif
