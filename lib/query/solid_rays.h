/* Where lines cross primitive solids and Boolean trees, in the coordinates of the solid's part. */
#ifndef IGES_QUERY_SOLID_RAYS_H
#define IGES_QUERY_SOLID_RAYS_H

#include "model/scene.h"
#include <igeskit/query.h>

/* A solid made ready for rays. It lives in an arena, and threads may share it. */
typedef struct iges_target iges_target;

/* IGES_ERR_UNSUPPORTED, with the name of the operand, if a tree holds what cannot be answered. */
iges_status iges_target_create(iges_arena *arena, const iges_solid *solid,
                               const iges_target **target, iges_error *error);

/* Sure to hold the solid; empty for an intersection of operands that lie apart. */
iges_box iges_target_box(const iges_target *target);

typedef struct iges_crossing {
    double distance; /* In steps of the ray's direction; negative behind its origin. */
    iges_de de;      /* The primitive that was crossed, or the face of a B-rep. */
    size_t face;     /* In the solid's part; IGES_NO_INDEX on a Boolean tree. */
    iges_uv at;
    iges_vec3 normal;         /* Of unit length, and outwards. */
    iges_curvature curvature; /* For that normal. */
} iges_crossing;

/* One thread's results and scratch space. Start from zero, use it for ray after ray, and release
 * it with iges_free(list.items). */
typedef IGES_ARRAY(iges_crossing) iges_crossing_list;

/*
 * Sets `list` to the crossings of the whole line, in order: entry, exit, entry, exit. A line that
 * only touches the solid has none there. Fails only if the list has to grow and cannot.
 */
iges_status iges_target_cross(const iges_target *target, iges_ray ray, iges_crossing_list *list,
                              iges_error *error);

/* Whether a point is in the material; on the boundary it may go either way. `list` is scratch. */
iges_status iges_target_contains(const iges_target *target, iges_vec3 point,
                                 iges_crossing_list *list, bool *inside, iges_error *error);

#endif
