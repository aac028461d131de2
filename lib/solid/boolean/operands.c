#include "solid/boolean/operands.h"

#include "solid/csg.h"
#include "topology/topology.h"

/* A flat side of a full turn, as a plane: in polar coordinates a straight cut would be a curve. */
static iges_status build_ring(iges_arena *arena, iges_arena *scratch, const iges_primitive *shape,
                              const iges_pcurve_segment *side, iges_diagnostics *diagnostics,
                              iges_part_face *face, iges_error *error)
{
    iges_uv start = pcurve_start(side), end = pcurve_end(side);
    iges_surface *plane =
        iges_plane_new(arena, iges_primitive_point(shape, (iges_uv){0, start.v}, 0),
                       transform_column(&shape->map, 0), transform_column(&shape->map, 2));
    if (!plane)
        return iges_no_memory(arena->context, error);
    plane->place = shape->place;
    double radii[2] = {iges_max(start.u, end.u), iges_min(start.u, end.u)};
    const iges_curve *circles[2];
    iges_input_coedge coedges[2];
    iges_input_loop loops[2];
    for (int i = 0; i < 2; i++) {
        circles[i] =
            iges_ellipse_new(scratch, vec3(0, 0, 0), vec3(radii[i], 0, 0),
                             vec3(0, i ? -radii[i] : radii[i], 0), (iges_range){0, IGES_TWO_PI});
        if (!circles[i])
            return iges_no_memory(arena->context, error);
        coedges[i] = (iges_input_coedge){.uv = &circles[i], .uv_count = 1};
        loops[i] = (iges_input_loop){&coedges[i], 1, i == 0};
    }
    /* Su x Sv is down the axis, which is outwards where the profile runs away from it. */
    face->reversed = (end.u < start.u) != (transform_determinant(&shape->map) < 0);
    iges_face_input input = {plane, loops, radii[1] > 0 ? 2 : 1, .directed = true,
                             .place = shape->place};
    return iges_trimmed_face_build(scratch, &input, diagnostics, &face->trimmed, error);
}

static iges_status add_primitive(iges_arena *arena, iges_arena *scratch,
                                 const iges_primitive *shape, iges_diagnostics *diagnostics,
                                 iges_part_face *faces, iges_error *error)
{
    const iges_profile *profile = &shape->profile;
    for (size_t i = 0; i < profile->member_count && shape->kind == IGES_FULL_TURN; i++) {
        const iges_pcurve_segment *side =
            &profile->segments[profile->members[i].first_segment].pcurve;
        if (!profile->members[i].on_axis && side->degree == 1 &&
            fabs(pcurve_start(side).v - pcurve_end(side).v) <= rounding_noise(shape->scale))
            IGES_TRY(build_ring(arena, scratch, shape, side, diagnostics, &faces[shape->sides[i]],
                                error));
    }
    for (size_t i = 0; i < shape->face_count; i++) {
        faces[i].place = shape->place;
        if (!faces[i].trimmed)
            IGES_TRY(iges_primitive_build_face(scratch, shape, i, diagnostics, &faces[i].trimmed,
                                               &faces[i].reversed, error));
    }
    return IGES_OK;
}

static iges_status add_brep(iges_arena *scratch, const iges_solid_step *step, iges_part_face *faces,
                            double *gap, iges_error *error)
{
    const iges_part *part = step->brep;
    for (size_t i = 0; i < part->face_count; i++)
        faces[i] = part->faces[i];
    *gap = iges_max(step->gap, *gap);
    if (step->self_crossing || part->face_count == 0)
        return IGES_OK;
    iges_part_topology topology;
    IGES_TRY(iges_sew(part, 1, scratch, &topology, error));
    for (size_t i = 0; i < part->face_count; i++) {
        if (!topology.shells[topology.faces[i].shell].closed)
            return iges_fail_at(error, IGES_ERR_UNSUPPORTED, part->place,
                                "the B-rep D%d (Type 186) does not close up, so it has no inside",
                                (int)part->place.de);
        faces[i].reversed = topology.faces[i].reversed;
    }
    for (size_t i = 0; i < topology.edge_count; i++)
        *gap = iges_max(topology.edges[i].gap, *gap);
    return IGES_OK;
}

static size_t count_faces(const iges_solid_step *step)
{
    if (step->kind != IGES_STEP_OPERAND)
        return 0;
    return step->shape ? step->shape->face_count : step->brep->face_count;
}

iges_status iges_collect_operands(iges_arena *arena, iges_arena *scratch, const iges_solid *solid,
                                  const iges_trimmed_face *extra, iges_diagnostics *diagnostics,
                                  iges_operands *operands, iges_error *error)
{
    size_t count = extra != NULL;
    for (size_t i = 0; i < solid->step_count; i++)
        count += count_faces(&solid->steps[i]);
    *operands =
        (iges_operands){iges_arena_zeroed(scratch, solid->step_count, sizeof *operands->items),
                        iges_arena_zeroed(scratch, count, sizeof *operands->faces),
                        iges_arena_zeroed(scratch, count, sizeof *operands->steps), count};
    iges_box *boxes = iges_arena_zeroed(scratch, solid->step_count, sizeof *boxes);
    if (!operands->items || !operands->faces || !operands->steps || !boxes)
        return iges_no_memory(arena->context, error);

    double smallest = INFINITY;
    for (size_t i = 0, first = 0; i < solid->step_count; i++) {
        const iges_solid_step *step = &solid->steps[i];
        if (step->kind != IGES_STEP_OPERAND)
            continue;
        iges_part_face *faces = operands->faces + first;
        IGES_TRY(step->shape ? add_primitive(arena, scratch, step->shape, diagnostics, faces, error)
                             : add_brep(scratch, step, faces, &operands->gap, error));
        if (step->shape)
            boxes[i] = step->shape->box;
        else if (!iges_bound_faces(arena->context, step->brep, &boxes[i]))
            return iges_no_memory(arena->context, error);
        operands->items[i] = (iges_operand){first, count_faces(step), boxes[i]};
        for (size_t k = 0; k < operands->items[i].face_count; k++)
            operands->steps[first++] = i;
        if (box_is_empty(boxes[i]))
            continue;
        smallest = iges_min(box_diagonal(boxes[i]), smallest);
        operands->reach =
            iges_max(vec3_length(box_center(boxes[i])) + box_diagonal(boxes[i]), operands->reach);
    }
    if (extra) {
        operands->faces[count - 1].trimmed = extra;
        operands->steps[count - 1] = IGES_NO_INDEX;
    }
    operands->box = iges_csg_prepare(solid, boxes).box;
    operands->size = iges_max(box_diagonal(operands->box), smallest);
    return IGES_OK;
}
