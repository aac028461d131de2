/* Making a solid from an entity or a definition, and the simpler questions about it. */
#include "query/solid/handle.h"

static iges_status start(iges_context *context, const iges_model *model, iges_solid_handle **handle,
                         iges_error *error)
{
    *handle = iges_alloc(context, 1, sizeof **handle);
    if (!*handle)
        return iges_no_memory(context, error);
    **handle = (iges_solid_handle){.model = model, .arena = {context}, .diagnostics = {{context}}};
    return IGES_OK;
}

static iges_status finish(iges_solid_handle *handle, iges_status status, iges_solid **solid,
                          iges_error *error)
{
    if (status == IGES_OK)
        status = iges_solid_bvh_create(&handle->arena, &handle->solid, &handle->evaluator, error);
    if (status == IGES_OK)
        status = iges_diagnostics_finish(&handle->diagnostics, error);
    if (status == IGES_OK)
        *solid = &handle->solid;
    else
        iges_solid_free(&handle->solid);
    return status;
}

iges_status iges_solid_create(const iges_model *model, iges_de de, iges_solid **solid,
                              iges_error *error)
{
    if (solid)
        *solid = NULL;
    if (!model || !solid)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the model or the place for the solid is NULL");
    const iges_entity *entity;
    iges_solid_handle *handle;
    IGES_TRY(iges_entity_require(model, de, &entity, error));
    IGES_TRY(start(model->context, model, &handle, error));
    iges_builder builder = {model, &handle->arena};
    return finish(
        handle,
        iges_build_solid(&builder, entity, NULL, &handle->diagnostics, &handle->solid, error),
        solid, error);
}

/* Exactly one of the two definitions is given. */
static iges_status build_swept(iges_solid_handle *handle, const iges_revolved_profile *revolved,
                               const iges_extruded_profile *extruded, iges_error *error)
{
    iges_solid_step *step = iges_arena_zeroed(&handle->arena, 1, sizeof *step);
    if (!step)
        return iges_no_memory(handle->arena.context, error);
    handle->solid = (iges_solid){step, 1, .context = handle->arena.context};
    iges_primitive_setting setting = {transform_identity(), .diagnostics = &handle->diagnostics};
    if (revolved) {
        iges_revolved_profile definition;
        iges_sized_read(&definition, sizeof definition, revolved);
        return iges_primitive_revolve(&handle->arena, &definition, &setting, &step->shape, error);
    }
    iges_extruded_profile definition;
    iges_sized_read(&definition, sizeof definition, extruded);
    return iges_primitive_extrude(&handle->arena, &definition, &setting, &step->shape, error);
}

static iges_status create_swept(const iges_revolved_profile *revolved,
                                const iges_extruded_profile *extruded, const iges_options *options,
                                iges_solid **solid, iges_error *error)
{
    if (solid)
        *solid = NULL;
    if ((!revolved && !extruded) || !solid)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the definition or the place for the solid is NULL");
    iges_context *context;
    iges_solid_handle *handle;
    IGES_TRY(iges_context_create(options, &context, error));
    iges_status status = start(context, NULL, &handle, error);
    if (status != IGES_OK) {
        iges_context_free(context);
        return status;
    }
    return finish(handle, build_swept(handle, revolved, extruded, error), solid, error);
}

iges_status iges_solid_create_revolved(const iges_revolved_profile *definition,
                                       const iges_options *options, iges_solid **solid,
                                       iges_error *error)
{
    return create_swept(definition, NULL, options, solid, error);
}

iges_status iges_solid_create_extruded(const iges_extruded_profile *definition,
                                       const iges_options *options, iges_solid **solid,
                                       iges_error *error)
{
    return create_swept(NULL, definition, options, solid, error);
}

static iges_status revolve(iges_solid_handle *handle, const iges_revolve_options *options,
                           iges_error *error)
{
    IGES_TRY(iges_scene_revolve(handle->scenes[0], options, &handle->scenes[1], error));
    const iges_part *part = handle->scenes[1]->parts.items;
    iges_solid_step step = {.brep = part};
    handle->solid = part->solid
                        ? *part->solid
                        : (iges_solid){iges_arena_copy(&handle->arena, &step, 1, sizeof step), 1,
                                       part->place, handle->arena.context};
    iges_diagnostics_adopt(&handle->diagnostics, &handle->scenes[1]->diagnostics);
    return handle->solid.steps ? IGES_OK : iges_no_memory(handle->arena.context, error);
}

iges_status iges_solid_revolve(const iges_solid *solid, const iges_revolve_options *options,
                               iges_solid **revolved, iges_error *error)
{
    if (revolved)
        *revolved = NULL;
    if (!solid || !options || !revolved)
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the solid, the options or the place for the result is NULL");
    iges_scene *source;
    iges_solid_handle *handle;
    IGES_TRY(iges_solid_create_scene(solid, &source, error));
    iges_status status = start(solid->context, NULL, &handle, error);
    if (status != IGES_OK) {
        iges_scene_free(source);
        return status;
    }
    handle->scenes[0] = source;
    return finish(handle, revolve(handle, options, error), revolved, error);
}

void iges_solid_free(iges_solid *solid)
{
    if (!solid)
        return;
    iges_solid_handle *handle = (iges_solid_handle *)solid;
    iges_context *own_context = handle->model || handle->scenes[0] ? NULL : handle->arena.context;
    iges_scene_free(handle->scenes[1]);
    iges_scene_free(handle->scenes[0]);
    iges_diagnostics_release(&handle->diagnostics);
    iges_arena_release(&handle->arena);
    iges_free(handle);
    iges_context_free(own_context);
}

const iges_diagnostics *iges_solid_get_diagnostics(const iges_solid *solid)
{
    return solid ? &solid_handle(solid)->diagnostics : NULL;
}

iges_box iges_solid_get_bounds(const iges_solid *solid)
{
    return solid ? solid_handle(solid)->evaluator->csg.box : box_empty();
}

static iges_status fill_scene(const iges_solid *solid, iges_scene *scene, iges_error *error)
{
    iges_part part;
    IGES_TRY(iges_solid_fill_part(&scene->arena, solid, &scene->diagnostics, &part, error));
    IGES_TRY(iges_scene_add_part(scene, &part, (iges_source){part.place.de, part.place.de}, error));
    return iges_scene_prepare_parts(scene) ? IGES_OK : iges_no_memory(scene->context, error);
}

iges_status iges_solid_create_scene(const iges_solid *solid, iges_scene **scene, iges_error *error)
{
    if (scene)
        *scene = NULL;
    if (!solid || !scene)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the solid or the place for the scene is NULL");
    const iges_solid_handle *handle = solid_handle(solid);
    if (!handle->model) {
        IGES_TRY(iges_scene_start(solid->context, scene, error));
        return iges_scene_finish(fill_scene(solid, *scene, error), scene, error);
    }
    iges_scene_options options = {sizeof options, &solid->place.de, 1};
    return iges_scene_create(handle->model, &options, scene, error);
}

iges_status iges_solid_measure(const iges_solid *solid, iges_measures *measures, iges_error *error)
{
    if (!solid || !measures)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the solid or the measures are NULL");
    iges_scene *scene;
    iges_survey *survey = NULL;
    IGES_TRY(iges_solid_create_scene(solid, &scene, error));
    iges_status status = iges_scene_need_faces(scene, "measures", error);
    if (status == IGES_OK)
        status = iges_survey_create(scene, NULL, &survey, error);
    if (status == IGES_OK)
        status = iges_survey_get_total(survey, measures, error);
    if (status == IGES_OK && scene->faces.count == 0)
        measures->volume = measures->area = 0;
    iges_survey_free(survey);
    iges_scene_free(scene);
    return status;
}

iges_status iges_solid_contains(const iges_solid *solid, iges_vec3 point, bool *inside,
                                iges_error *error)
{
    if (!solid || !inside)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the solid or the place for the answer is NULL");
    if (!vec3_is_finite(point))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the point is not finite");
    iges_ray_space scratch = {0};
    iges_status status =
        iges_solid_bvh_contains(solid_handle(solid)->evaluator, point, &scratch, inside, error);
    ray_space_release(&scratch);
    return status;
}
