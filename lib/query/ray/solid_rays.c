/* Rays on a solid whose operands may be B-reps. */
#include "query/ray/rays.h"

/* The general ray code settles touches and edges by itself, so the rays of a bundle all agree. */
static bool cross_brep(void *user, size_t step, iges_ray ray, iges_crossing_list *list)
{
    iges_ray_space *space = user;
    const iges_part_bvh *index = space->solid->breps[step];
    if (!iges_part_cast(index, ray, -INFINITY, false, &space->candidates))
        return false;
    int depth = 0;
    for (size_t i = 0; i < space->candidates.count; i++) {
        const iges_candidate *candidate = &space->candidates.items[i];
        const iges_part_face *face = &index->part->faces[candidate->face];
        depth -= candidate->sense;
        bool inside = depth > 0 && i + 1 < space->candidates.count;
        iges_crossing crossing = {
            candidate->distance, face->place.de,         inside ? IGES_WHOLE_BUNDLE : 0,
            candidate->face,     face->trimmed->surface, candidate->at,
            candidate->normal};
        if (!IGES_PUSH(space->solid->csg.solid->context, list, crossing))
            return false;
    }
    return true;
}

iges_status iges_solid_bvh_cross(const iges_solid_bvh *solid, iges_ray ray, iges_ray_space *space,
                                 iges_error *error)
{
    space->solid = solid;
    bool done =
        iges_csg_cross(&solid->csg, ray, (iges_brep_caster){cross_brep, space}, &space->crossings);
    return done ? IGES_OK : iges_no_memory(solid->csg.solid->context, error);
}

iges_status iges_solid_bvh_contains(const iges_solid_bvh *solid, iges_vec3 point,
                                    iges_ray_space *space, bool *inside, iges_error *error)
{
    space->solid = solid;
    bool done = iges_csg_contains(&solid->csg, point, (iges_brep_caster){cross_brep, space},
                                  &space->crossings, inside);
    return done ? IGES_OK : iges_no_memory(solid->csg.solid->context, error);
}
