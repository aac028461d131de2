#include "query/bvh/solid_bvh.h"

static iges_status index_brep(iges_arena *arena, const iges_part *part,
                              const iges_part_bvh **result, iges_error *error)
{
    iges_part_bvh *index = iges_arena_zeroed(arena, 1, sizeof *index);
    if (!index)
        return iges_no_memory(arena->context, error);
    iges_part_topology topology = {0};
    if (part->face_count > 0)
        IGES_TRY(iges_sew(part, 1, arena, &topology, error));
    IGES_TRY(iges_part_bvh_build(arena, part, &topology, 1, NULL, index, error));
    if (index->closed_shell_count == 0 || index->closed_shell_count < index->topology.shell_count)
        return iges_fail_at(error, IGES_ERR_UNSUPPORTED, part->place,
                            "the B-rep D%d (Type 186) does not close up, so it has no inside",
                            (int)part->place.de);
    *result = index;
    return IGES_OK;
}

iges_status iges_solid_bvh_create(iges_arena *arena, const iges_solid *solid,
                                  const iges_solid_bvh **bvh, iges_error *error)
{
    iges_solid_bvh *made =
        iges_arena_zeroed(arena, 1, sizeof *made + solid->step_count * sizeof(iges_part_bvh *));
    iges_box *boxes = iges_arena_zeroed(arena, solid->step_count, sizeof *boxes);
    if (!made || !boxes)
        return iges_no_memory(arena->context, error);
    for (size_t i = 0; i < solid->step_count; i++) {
        if (solid->steps[i].brep) {
            IGES_TRY(index_brep(arena, solid->steps[i].brep, &made->breps[i], error));
            boxes[i] = made->breps[i]->tree.box;
        }
    }
    made->csg = iges_csg_prepare(solid, boxes);
    *bvh = made;
    return IGES_OK;
}
