/* A trimmed face's segments in a tree of boxes, so that a question looks at few of them. */
#ifndef IGES_TOPOLOGY_SEGMENT_TREE_H
#define IGES_TOPOLOGY_SEGMENT_TREE_H

#include "topology/trimmed_face.h"

/* Sets `tree` from the trimmed face's loops. False if memory ran out. */
bool iges_trimmed_face_build_tree(iges_arena *arena, iges_trimmed_face *trimmed);

#endif
