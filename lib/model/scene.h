/* A scene from within: parts, which hold geometry once, and bodies, which place them. */
#ifndef IGES_MODEL_SCENE_H
#define IGES_MODEL_SCENE_H

#include "entity/table.h"
#include "geom/region.h"
#include <igeskit/scene.h>

typedef struct iges_solid iges_solid;

/* A face in its part's coordinates. */
typedef struct iges_part_face {
    const iges_region *region;
    iges_place place;
    bool reversed; /* The face looks along -(Su x Sv). */
} iges_part_face;

/* Faces that may close up with one another: a B-rep, a primitive solid, or the loose faces of a
 * level. */
typedef struct iges_part {
    iges_part_face *faces;
    size_t face_count;
    iges_place place;        /* Of the solid or the subfigure; nowhere at the top level. */
    bool oriented;           /* Its faces are known to look out of the material. */
    const iges_solid *solid; /* If it is a primitive, or a Boolean tree, which has no faces. */
    iges_box box;            /* Rough, as a region's is. */
} iges_part;

/* A part in its place. The placement is a similarity; any other map is worked into the part. */
typedef struct iges_body {
    size_t part;
    size_t first_face; /* Face i of the part is face first_face + i of the scene. */
    size_t instance;
    iges_transform placement;
    double scale;
    bool moved, mirrored;
} iges_body;

typedef struct iges_scene_face {
    iges_face shown; /* First, so that a lent pointer leads back here. */
    const iges_region *region;
    size_t body;
} iges_scene_face;

struct iges_scene {
    iges_context *context;
    iges_arena arena;
    iges_diagnostics diagnostics;
    IGES_ARRAY(iges_part) parts;
    IGES_ARRAY(iges_body) bodies;
    IGES_ARRAY(iges_instance) instances;
    IGES_ARRAY(iges_scene_face) faces;
    IGES_ARRAY(iges_wire) wires;
    IGES_ARRAY(iges_point_set) point_sets;
    iges_box box; /* Rough; of the faces or, without any, of the wires and points. */
};

/* A scene of one part that no file holds. `fill` builds it in the arena. */
typedef iges_status iges_part_fn(void *user, iges_arena *arena, iges_diagnostics *diagnostics,
                                 iges_part *part, iges_error *error);
iges_status iges_scene_of_part(iges_context *context, iges_part_fn *fill, void *user,
                               iges_scene **scene, iges_error *error);

#endif
