/* Where lines cross primitive solids and Boolean trees, in the coordinates of the solid's part. */
#ifndef IGES_QUERY_SOLID_RAYS_H
#define IGES_QUERY_SOLID_RAYS_H

#include "query/search/contacts.h"
#include "solid/crossing.h"

/* A solid made ready for rays. It lives in an arena, and threads may share it. */
typedef struct iges_target iges_target;

/* IGES_ERR_UNSUPPORTED, with the name of the operand, if a tree holds what cannot be answered. */
iges_status iges_target_create(iges_arena *arena, const iges_solid *solid,
                               const iges_target **target, iges_error *error);

/* Sure to hold the solid; empty for an intersection of operands that lie apart. */
iges_box iges_target_box(const iges_target *target);

/* One thread's results and scratch space, for ray after ray. Start from zero. */
typedef struct iges_ray_space {
    iges_crossing_list crossings;
    iges_contact_list contacts;
} iges_ray_space;

static inline void ray_space_release(iges_ray_space *space)
{
    iges_free(space->crossings.items);
    iges_free(space->contacts.items);
}

/*
 * Sets the space to the crossings of the whole line, in order: entry, exit, entry, exit. A line
 * that only touches the solid has none there. Distances are in steps of the ray's direction.
 */
iges_status iges_target_cross(const iges_target *target, iges_ray ray, iges_ray_space *space,
                              iges_error *error);

/* Whether a point is in the material or, to rounding, on a face. */
iges_status iges_target_contains(const iges_target *target, iges_vec3 point, iges_ray_space *space,
                                 bool *inside, iges_error *error);

#endif
