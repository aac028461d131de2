/* Flat ends and caps are Boolean operations with the start plane; a sweep has a file of its own. */
#include "solid/revolve/revolve.h"

#include "solid/boolean/evaluate.h"
#include "solid/boolean/operands.h"
#include "solid/revolve/turn.h"

/* By how much of its size a plane that cuts the solid stands out from it. No round number. */
static const double MARGIN = 0.137;

iges_status iges_check_revolve_options(const iges_revolve_options *options, iges_error *error)
{
    if (!(fabs(options->angle) > 0 && fabs(options->angle) <= IGES_TWO_PI * (1 + IGES_COINCIDENT)))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the angle is %s degrees, expected from -360 to 360, and not 0",
                         IGES_ROUNDED(options->angle * 180 / IGES_PI, 12));
    iges_vec3 axis = vec3_direction(options->axis), start = options->start;
    if (!vec3_is_finite(axis) || !(vec3_length(options->origin) <= IGES_MAX_QUERY_COORDINATE))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the axis needs a finite point, and a direction with a length");
    if ((start.x != 0 || start.y != 0 || start.z != 0) &&
        !(vec3_length(vec3_reject(vec3_direction(start), axis)) > IGES_PRINTED))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the start direction is along the axis, or not finite");
    if ((unsigned)options->ends > IGES_ENDS_SWEPT)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the kind of ends is %d, expected 0, 1 or 2",
                         (int)options->ends);
    return IGES_OK;
}

static iges_status refuse(const iges_turn *turn, const char *why, iges_error *error)
{
    return iges_fail_at(error, IGES_ERR_INVALID, turn->solid.place, "%s", why);
}

static iges_transform turn_frame(const iges_turn *turn, double angle)
{
    iges_vec3 radial =
        vec3_add_scaled(vec3_scale(turn->radial, cos(angle)), turn->onwards, sin(angle));
    return transform_from_frame(radial, vec3_cross(turn->axis, radial), turn->axis, turn->origin);
}

/* `reach` gets a box round the body in the turn's frame, with a margin. */
static iges_status set_frame(iges_turn *turn, const iges_part *body,
                             const iges_revolve_options *options, iges_box *reach,
                             iges_error *error)
{
    iges_box box;
    double volume;
    iges_vec3 centroid;
    if (!iges_bound_faces(turn->arena->context, body, &box) ||
        !iges_faces_volume(body->faces, body->face_count, &volume, &centroid))
        return iges_no_memory(turn->arena->context, error);
    turn->axis = vec3_scale(vec3_direction(options->axis), options->angle > 0 ? 1 : -1);
    iges_vec3 arm = vec3_sub(centroid, options->origin), start = vec3_direction(options->start);
    turn->origin = vec3_add_scaled(options->origin, turn->axis, vec3_dot(arm, turn->axis));
    if (!vec3_is_finite(start)) {
        start = vec3_reject(arm, turn->axis);
        bool on_axis = !(vec3_length(start) > IGES_PRINTED * box_diagonal(box));
        if (on_axis && options->ends != IGES_ENDS_SWEPT)
            return refuse(turn,
                          "the axis passes through the solid's centroid, so the start direction "
                          "must be given",
                          error);
        start = on_axis ? vec3_perpendicular(turn->axis) : start;
    }
    turn->onwards = vec3_unit(vec3_cross(turn->axis, start));
    turn->radial = vec3_cross(turn->onwards, turn->axis);
    bool full = fabs(options->angle) >= IGES_TWO_PI * (1 - IGES_COINCIDENT);
    turn->angle = full ? IGES_TWO_PI : fabs(options->angle);
    iges_transform from = turn_frame(turn, 0), to = turn_frame(turn, turn->angle);
    iges_transform into = iges_transform_invert(&from);
    turn->rotation = full ? transform_identity() : iges_transform_compose(&to, &into);
    *reach = box_widen(iges_transform_box(&into, box), MARGIN * box_diagonal(box));
    return IGES_OK;
}

/* The regions in which the start plane cuts the solid, from the radius `from` on. */
static iges_status cut_section(iges_turn *turn, iges_box reach, double from, iges_part *section,
                               iges_error *error)
{
    iges_range sides[] = {{iges_max(reach.min.x, from), reach.max.x}, {reach.min.z, reach.max.z}};
    *section = (iges_part){0};
    if (!(range_width(sides[0]) > 0))
        return IGES_OK;
    const iges_surface *plane =
        iges_plane_new(&turn->scratch, turn->origin, turn->radial, turn->axis);
    const iges_trimmed_face *face;
    if (!plane)
        return iges_no_memory(turn->arena->context, error);
    IGES_TRY(iges_trimmed_face_rectangle(&turn->scratch, plane, sides, &face, error));
    return iges_solid_section(&turn->scratch, &turn->solid, face, turn->diagnostics, section,
                              error);
}

/* The parts of the solid behind the start plane and, carried to the end plane, ahead of it. */
static iges_status cut_caps(iges_turn *turn, iges_box reach, iges_part caps[2], iges_error *error)
{
    iges_profile_segment outline[4];
    for (int i = 0; i < 4; i++)
        outline[i] = (iges_profile_segment){i == 0 ? IGES_SEGMENT_START : IGES_SEGMENT_LINE,
                                            vec3(i == 1 || i == 2 ? reach.max.x : reach.min.x, 0,
                                                 i < 2 ? reach.min.z : reach.max.z)};
    iges_extruded_profile block = {
        .segments = outline, .segment_count = 4, .sweep = {0, reach.max.y, 0}};
    iges_primitive_setting setting = {turn_frame(turn, 0), turn->solid.place, turn->diagnostics};
    iges_solid_step steps[3] = {turn->solid.steps[0]};
    IGES_TRY(iges_primitive_extrude(turn->arena, &block, &setting, &steps[1].shape, error));
    for (int i = 0; i < 2; i++) {
        steps[2].kind = i == 0 ? IGES_STEP_DIFFERENCE : IGES_STEP_INTERSECTION;
        iges_solid half = {steps, 3, turn->solid.place, turn->solid.context};
        IGES_TRY(iges_solid_evaluate(turn->arena, &half, turn->diagnostics, &caps[i], error));
    }
    return iges_move_part(turn->arena, &turn->rotation, &caps[1])
               ? IGES_OK
               : iges_no_memory(turn->arena->context, error);
}

/* Sets `result` to the union of what the regions sweep out and of any caps. */
static iges_status unite(iges_turn *turn, const iges_part *section, const iges_part *caps,
                         iges_solid_step *result, iges_part *faces, iges_error *error)
{
    size_t operands = section->face_count + (caps ? 2 : 0);
    iges_solid_step *steps = iges_arena_zeroed(&turn->scratch, 2 * operands, sizeof *steps);
    if (!steps)
        return iges_no_memory(turn->arena->context, error);
    for (size_t i = 0; i < operands; i++) {
        if (i < section->face_count)
            IGES_TRY(iges_revolve_region(turn, section->faces[i].trimmed, &steps[i].shape, error));
        else
            steps[i].brep = &caps[i - section->face_count];
        steps[operands + i].kind = IGES_STEP_UNION;
    }
    if (operands == 1) {
        *result = steps[0];
        return IGES_OK;
    }
    iges_solid all = {steps, 2 * operands - 1, turn->solid.place, turn->solid.context};
    return iges_solid_evaluate(turn->arena, &all, turn->diagnostics, faces, error);
}

static iges_status revolve(iges_turn *turn, const iges_revolve_options *options, iges_box reach,
                           iges_solid_step *result, iges_part *faces, iges_error *error)
{
    bool swept = options->ends == IGES_ENDS_SWEPT;
    iges_part section, caps[2];
    if (!swept || vec3_length2(options->start) > 0) {
        IGES_TRY(cut_section(turn, reach, 0, &section, error));
        if (section.face_count == 0)
            return refuse(turn, "the start half-plane misses the solid", error);
    }
    if (swept)
        return iges_sweep_solid(turn, faces, error);
    if (options->ends == IGES_ENDS_CAPS)
        IGES_TRY(cut_caps(turn, reach, caps, error));
    return unite(turn, &section, options->ends == IGES_ENDS_CAPS ? caps : NULL, result, faces,
                 error);
}

/* After a failure: an axis through the solid is the likely cause, and is named as such. */
static iges_status blame_axis(iges_turn *turn, iges_box reach, iges_error *error)
{
    iges_part section;
    double slack = IGES_PRINTED * box_diagonal(reach);
    if (cut_section(turn, reach, -INFINITY, &section, NULL) != IGES_OK)
        return IGES_ERR_UNSUPPORTED;
    for (size_t i = 0; i < section.face_count; i++) {
        iges_range radii = section.faces[i].trimmed->extent[0];
        if (radii.min < -slack && radii.max > slack)
            return iges_fail_at(error, IGES_ERR_UNSUPPORTED, turn->solid.place,
                                "the axis passes through the solid, and what these ends make of it "
                                "cannot be evaluated");
    }
    return IGES_ERR_UNSUPPORTED;
}

iges_status iges_revolve_body(iges_arena *arena, const iges_part *body,
                              const iges_revolve_options *options, iges_diagnostics *diagnostics,
                              iges_solid *revolved, iges_error *error)
{
    iges_solid_step *result = iges_arena_zeroed(arena, 1, sizeof *result);
    iges_part *faces = iges_arena_zeroed(arena, 1, sizeof *faces);
    if (!result || !faces)
        return iges_no_memory(arena->context, error);
    result->brep = faces;
    *revolved = (iges_solid){result, 1, body->place, arena->context};

    iges_solid_step source = {.shape = body->solid ? solid_primitive(body->solid) : NULL};
    source.brep = source.shape ? NULL : body;
    iges_turn turn = {
        arena, {arena->context}, diagnostics, {&source, 1, body->place, arena->context}};
    iges_box reach = box_empty();
    iges_status status = set_frame(&turn, body, options, &reach, error);
    if (status == IGES_OK)
        status = revolve(&turn, options, reach, result, faces, error);
    if (status == IGES_ERR_UNSUPPORTED)
        status = blame_axis(&turn, reach, error);
    iges_arena_release(&turn.scratch);
    return status;
}
