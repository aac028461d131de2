/* A scene in which each solid of another is revolved. */
#include "solid/revolve/revolve.h"
#include "model/solid.h"
#include "solid/boolean/parts.h"

/* The faces of `count` bodies from `first`, looking outwards, where the scene has them. */
static bool gather(iges_arena *arena, const iges_placed_part *placed,
                   const iges_part_topology *sewn, const iges_sewn_body *first, size_t count,
                   iges_part *body)
{
    size_t total = first[count - 1].first_rank + first[count - 1].face_count - first->first_rank;
    iges_part_face *faces = iges_arena_alloc(arena, total, sizeof *faces);
    if (!faces)
        return false;
    for (size_t i = 0; i < total; i++) {
        uint32_t face = sewn->faces_by_shell[first->first_rank + i];
        faces[i] = sewn->part->faces[face];
        faces[i].reversed = sewn->faces[face].reversed;
    }
    *body =
        iges_part_of_faces(faces, total, sewn->part->oriented ? sewn->part->place : faces->place);
    body->resolution = sewn->part->resolution;
    body->sew_tolerance = sewn->part->sew_tolerance;
    body->solid = sewn->part->solid;
    return iges_move_part(arena, &placed->placement, body);
}

/* A solid of the file is revolved whole, even if it has several components; loose faces by body. */
static iges_status revolve_placed(const iges_scene *scene, const iges_placed_part *placed,
                                  const iges_revolve_options *options, iges_scene *result,
                                  iges_error *error)
{
    const iges_part_topology *sewn;
    IGES_TRY(scene_part_topology(scene, placed->part, 0, &sewn, error));
    size_t count = sewn->part->oriented ? sewn->body_count : 1;
    for (size_t i = 0; i < sewn->body_count; i += count) {
        const iges_sewn_body *bodies = &sewn->bodies[i];
        uint32_t face = sewn->faces[sewn->faces_by_shell[bodies->first_rank]].original;
        bool closed = true;
        for (size_t k = 0; k < count; k++)
            closed &= bodies[k].closed;
        if (!closed) {
            iges_diagnose(&result->diagnostics, IGES_SEVERITY_ERROR, sewn->part->faces[face].place,
                          IGES_CODE("not-revolved"),
                          "its body is open, so it is left out of the revolved solids");
            continue;
        }
        iges_part body, part;
        iges_solid *solid = iges_arena_alloc(&result->arena, 1, sizeof *solid);
        if (!solid || !gather(&result->arena, placed, sewn, bodies, count, &body))
            return iges_no_memory(scene->context, error);
        IGES_TRY(
            iges_revolve_body(&result->arena, &body, options, &result->diagnostics, solid, error));
        IGES_TRY(iges_solid_fill_part(&result->arena, solid, &result->diagnostics, &part, error));
        iges_source source = scene->faces.items[placed->first_face + face].shown.source;
        source.instance = 0;
        source.de = body.place.de;
        IGES_TRY(iges_scene_add_part(result, &part, source, error));
    }
    return IGES_OK;
}

static iges_status revolve_all(const iges_scene *scene, const iges_revolve_options *options,
                               iges_scene *result, iges_error *error)
{
    result->model = scene->model;
    result->scale = scene->scale;
    for (size_t i = 0; i < scene->bodies.count; i++)
        IGES_TRY(revolve_placed(scene, &scene->bodies.items[i], options, result, error));
    if (result->parts.count == 0)
        return iges_fail(error, IGES_ERR_NOT_FOUND, "there is no closed body to revolve");
    return iges_scene_prepare_parts(result) ? IGES_OK : iges_no_memory(scene->context, error);
}

iges_status iges_scene_revolve(const iges_scene *scene, const iges_revolve_options *options,
                               iges_scene **revolved, iges_error *error)
{
    if (revolved)
        *revolved = NULL;
    if (!scene || !options || !revolved)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the scene, the options or the place for the result is NULL");
    iges_revolve_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    IGES_TRY(iges_check_revolve_options(&chosen, error));
    IGES_TRY(iges_scene_need_faces(scene, "revolved solid", error));
    IGES_TRY(iges_scene_start(scene->context, revolved, error));
    return iges_scene_finish(revolve_all(scene, &chosen, *revolved, error), revolved, error);
}
