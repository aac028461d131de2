/* The faces that are sewn together, in coordinates of their own. */
#ifndef IGES_TOPOLOGY_PART_H
#define IGES_TOPOLOGY_PART_H

#include "topology/trimmed_face.h"

typedef struct iges_solid iges_solid;

/* A face in its part's coordinates. */
typedef struct iges_part_face {
    const iges_trimmed_face *trimmed;
    iges_place place;
    bool reversed; /* The face looks along -(Su x Sv). */
} iges_part_face;

/* Faces that may close up together: a B-rep, a primitive, or the loose faces of one scope. */
typedef struct iges_part {
    iges_part_face *faces;
    size_t face_count;
    iges_place place;        /* Of the solid or the subfigure; nowhere at the top level. */
    bool oriented;           /* Its faces are known to look out of the material. */
    const iges_solid *solid; /* If it is a primitive, or a Boolean tree, which has no faces. */
    double resolution;       /* Points nearer than this are the same, says the file; may be 0. */
    double sew_tolerance;    /* The widest gap to close; 0 leaves that to each body. */
    iges_box box;            /* Rough, as a trimmed face's is. */
} iges_part;

#endif
