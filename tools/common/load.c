#include "common/load.h"

#include "common/input.h"
#include "common/platform.h"
#include "common/progress.h"
#include "common/report.h"

#include <igeskit/external.h>
#include <stdlib.h>

iges_options load_options(const common_options *options)
{
    return (iges_options){.size = sizeof(iges_options),
                          .progress = progress_show,
                          .threads = options->threads,
                          .strict = options->strict,
                          .memory_cap = options->max_memory,
                          .decode = options->encoding ? encoding_decode : NULL,
                          .decode_user = (void *)options->encoding};
}

static iges_status refuse_part(void *user, const char *name, const iges_options *options,
                               iges_model **model, iges_error *error)
{
    (void)user;
    (void)name;
    (void)options;
    (void)model;
    set_error(error, IGES_ERR_IO, 0,
              "a pipe has no folder to look in; name the referring file itself");
    return IGES_ERR_IO;
}

bool load_external(const common_options *options, const char *file, iges_model *model,
                   iges_error *error)
{
    if (options->no_external)
        return true;
    if (strcmp(file, "-") == 0 || path_find_kind(file) != PATH_FILE)
        return iges_model_load_external(model, NULL, refuse_part, NULL, error) == IGES_OK;
    return iges_model_load_external_files(model, file, error) == IGES_OK;
}

iges_model *load_model(const common_options *options, const char *file)
{
    iges_options reading = load_options(options);
    iges_model *model = NULL;
    iges_error error;
    if (input_read_model(file, &reading, &model, &error) &&
        load_external(options, file, model, &error)) {
        report_reading(file, model);
        return model;
    }
    report_error(file, NULL, &error);
    iges_model_free(model);
    return NULL;
}

const char *load_unit_name(const common_options *options, const iges_model *model)
{
    return options->unit ? options->unit->name : iges_model_get_global(model)->unit;
}

double load_unit_scale(const common_options *options, const iges_model *model)
{
    const iges_global *global = iges_model_get_global(model);
    return options->unit ? global->mm_per_unit / options->unit->millimetres / global->scale : 1;
}

double load_millimetres(const common_options *options, const iges_model *model)
{
    const iges_global *global = iges_model_get_global(model);
    return options->unit ? options->unit->millimetres : global->mm_per_unit / global->scale;
}

de_list load_selection(const common_options *options, const iges_model *model, const char *file,
                       iges_selection_scope scope)
{
    iges_selection_options wanted = options->selected;
    wanted.scope = scope;
    iges_selection *selection = NULL;
    iges_error error;
    if (iges_selection_create(model, &wanted, &selection, &error) != IGES_OK)
        fail("%s", error.message);
    de_list list = {0};
    for (size_t i = 0; i < iges_selection_count(selection); i++)
        de_list_add(&list, iges_selection_get_entities(selection)[i]);
    if (file)
        report_all(file, iges_selection_get_diagnostics(selection));
    iges_selection_free(selection);
    if (scope == IGES_SELECT_SHAPES && list.count == 0 && program_status() == STATUS_DONE)
        report_entity(file, model, 0, IGES_SEVERITY_ERROR, IGES_CODE("nothing-selected"),
                      "no entity with geometry matches the selection");
    return list;
}

bool *load_involved(const common_options *options, const iges_model *model)
{
    de_list list = load_selection(options, model, NULL, IGES_SELECT_WITH_PARTS);
    bool *involved = allocate(iges_model_count_entities(model), sizeof *involved);
    for (size_t i = 0; i < list.count; i++)
        involved[de_index(list.items[i])] = true;
    free(list.items);
    return involved;
}

/* A revolved scene borrows from the one that it was made of. */
static iges_scene *before_revolving;

static iges_scene *revolve(const common_options *options, const iges_model *model, const char *file,
                           iges_scene *scene)
{
    iges_scene *revolved = NULL;
    iges_error error;
    if (iges_scene_revolve(scene, &options->revolve, &revolved, &error) == IGES_OK)
        report_all(file, iges_scene_get_diagnostics(revolved));
    else
        report_error(file, model, &error);
    before_revolving = scene;
    return revolved;
}

void load_free_scene(iges_scene *scene)
{
    iges_scene_free(scene);
    iges_scene_free(before_revolving);
    before_revolving = NULL;
}

iges_scene *load_scene_of(const common_options *options, const iges_model *model, const char *file,
                          const de_list *entities)
{
    iges_scene_options wanted = {.size = sizeof wanted,
                                 .entities = entities ? entities->items : NULL,
                                 .entity_count = entities ? entities->count : 0,
                                 .scale = load_unit_scale(options, model),
                                 .visible_only = options->selected.visible_only,
                                 .sew_tolerance = options->sew_tolerance,
                                 .bodies = options->bodies,
                                 .body_count = options->body_count};
    if (entities && entities->count == 0)
        return NULL;
    iges_scene *scene = NULL;
    iges_error error;
    if (iges_scene_create(model, &wanted, &scene, &error) == IGES_OK)
        report_all(file, iges_scene_get_diagnostics(scene));
    else
        report_error(file, model, &error);
    return scene && options->revolve.size > 0 ? revolve(options, model, file, scene) : scene;
}

iges_scene *load_scene(const common_options *options, const iges_model *model, const char *file)
{
    if (!options_name_entities(options))
        return load_scene_of(options, model, file, NULL);
    de_list entities = load_selection(options, model, file, IGES_SELECT_SHAPES);
    iges_scene *scene = load_scene_of(options, model, file, &entities);
    free(entities.items);
    return scene;
}
