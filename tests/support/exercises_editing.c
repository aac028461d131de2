/* The exercises that build, change and write models. */
#include "base/error.h"
#include "support/exercises.h"

#include <stdlib.h>

static bool take_bytes(void *digest, const void *data, size_t length)
{
    mix_bytes(digest, data, length);
    return true;
}

static iges_status mix_written(const iges_model *model, uint64_t *digest, iges_error *error)
{
    return iges_model_write_stream(model, take_bytes, digest, NULL, error);
}

iges_status exercise_writing(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_bytes *bytes;
    iges_de last = 2 * (iges_de)iges_model_count_entities(at->model) - 1;
    iges_write_options selection = {.entities = &last, .entity_count = 1};
    IGES_TRY(iges_model_write_memory(at->model, &selection, &bytes, error));
    mix_bytes(digest, bytes->data, bytes->length);
    iges_bytes_free(bytes);
    return mix_written(at->model, digest, error);
}

/*
 * A change that fails must leave the model as it was. So one that runs out of memory is made
 * again, and the results must not show it.
 */
#define CHANGE(call)                                                                               \
    do {                                                                                           \
        iges_status changed = (call);                                                              \
        IGES_TRY(changed == IGES_ERR_MEMORY ? (call) : changed);                                   \
    } while (0)

static iges_status build_vase(iges_model *model, uint64_t *digest, iges_error *error)
{
    static const iges_vec3 points[] = {{1.5, 0, 0}, {3, 0, 1.25}, {0.5, 0, 2}, {1, 0, 3}};
    iges_nurbs_curve_def outline = {.t = {.degree = 3, .count = 4}, .control_points = points};
    iges_revolution_def wall = {.axis_direction = {0, 0, 1}};
    iges_transform moved = {{{1, 0, 0, 0.5}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    iges_de vase;
    CHANGE(iges_model_set_global(model, &(iges_global_def){.unit = "in", .author = "Us"}, error));
    CHANGE(iges_model_add_nurbs_curve(model, &outline, &wall.generatrix, error));
    CHANGE(iges_model_add_revolution(model, &wall, &vase, error));
    CHANGE(iges_model_add_revolved_solid(
        model, &(iges_revolved_solid_def){.profile = wall.generatrix}, NULL, error));
    CHANGE(iges_model_add_analytic_surface(
        model, &(iges_analytic_surface_def){.type = 196, .radius = 2.5}, NULL, error));
    CHANGE(iges_model_set_name(model, vase, "Vase", error));
    CHANGE(iges_model_set_color(model, vase, (iges_color){0.1, 0.2, 0.3, true}, error));
    CHANGE(iges_model_set_transform(model, vase, &moved, error));

    const iges_surface *surface;
    iges_vec3 point;
    IGES_TRY(iges_model_get_surface(model, vase, &surface, error));
    IGES_TRY(iges_model_get_nurbs_curve(model, wall.generatrix, &outline, error));
    outline.t.range.max = 0.75;
    CHANGE(iges_model_set_nurbs_curve(model, wall.generatrix, &outline, error));
    IGES_TRY(iges_model_get_surface(model, vase, &surface, error));
    IGES_TRY(iges_surface_point(surface, iges_surface_get_u_range(surface).max, 1, &point, error));
    mix_bytes(digest, &point, sizeof point);
    return mix_written(model, digest, error);
}

iges_status exercise_editing(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_model *model;
    IGES_TRY(iges_model_create(&at->options, &model, error));
    iges_status status = build_vase(model, digest, error);
    iges_model_free(model);
    return status;
}

/* `infos` and `defs` have room for each entity of `from`. */
static iges_status copy_entities(const iges_model *from, iges_model *to, iges_entity_info *infos,
                                 iges_entity_def *defs, iges_error *error)
{
    size_t count = iges_model_count_entities(from);
    for (size_t i = 0; i < count; i++) {
        iges_value *params;
        IGES_TRY(iges_model_get_entity(from, 2 * (iges_de)i + 1, &infos[i], error));
        IGES_TRY(iges_params_create(from, infos[i].de, &params, error));
        defs[i] = (iges_entity_def){.type = infos[i].type,
                                    .form = infos[i].form,
                                    .params = params,
                                    .directory = &infos[i].directory,
                                    .tolerated = IGES_SEVERITY_ERROR,
                                    .verbatim = true};
    }
    CHANGE(iges_model_add_entities(to, defs, count, NULL, error));
    return IGES_OK;
}

iges_status exercise_copying(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_model *copy;
    IGES_TRY(iges_model_create(&at->options, &copy, error));
    size_t count = iges_model_count_entities(at->model);
    iges_entity_info *infos = calloc(count, sizeof *infos);
    iges_entity_def *defs = calloc(count, sizeof *defs);
    iges_status status = copy_entities(at->model, copy, infos, defs, error);
    if (status == IGES_OK)
        status = mix_written(copy, digest, error);
    for (size_t i = 0; i < count; i++)
        iges_params_free((iges_value *)defs[i].params);
    free(defs);
    free(infos);
    iges_model_free(copy);
    return status;
}
