/* What other queries use of rays. */
#ifndef IGES_QUERY_RAY_RAYS_H
#define IGES_QUERY_RAY_RAYS_H

#include "query/bvh/index.h"
#include "query/ray/candidates.h"

typedef struct iges_found_hit {
    iges_hit hit;
    double error_bound; /* Positive only on the edge of an open shell, which another may share. */
} iges_found_hit;

/* One thread's results and scratch space, for ray after ray. Start from zero. */
typedef struct iges_ray_space {
    iges_crossing_list crossings;
    iges_candidate_list candidates;
    IGES_ARRAY(iges_found_hit) found;
    const iges_solid_bvh *solid; /* The one at hand. */
} iges_ray_space;

static inline void ray_space_release(iges_ray_space *space)
{
    iges_free(space->crossings.items);
    iges_free(space->candidates.items);
    iges_free(space->found.items);
}

/* As iges_csg_cross(), into the space, and as iges_csg_contains(). */
iges_status iges_solid_bvh_cross(const iges_solid_bvh *solid, iges_ray ray, iges_ray_space *space,
                                 iges_error *error);
iges_status iges_solid_bvh_contains(const iges_solid_bvh *solid, iges_vec3 point,
                                    iges_ray_space *space, bool *inside, iges_error *error);

/* As iges_index_contains(), for a point that has been checked. */
iges_status iges_index_encloses(const iges_index *index, iges_vec3 point, iges_ray_space *space,
                                bool *inside, iges_error *error);

#endif
