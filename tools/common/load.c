#include "common/load.h"

#include "common/input.h"
#include "common/progress.h"
#include "common/report.h"

#include <stdlib.h>

iges_options load_options(const common_options *options)
{
    return (iges_options){.size = sizeof(iges_options),
                          .progress = progress_show,
                          .threads = options->threads,
                          .strict = options->strict};
}

iges_model *load_model(const common_options *options, const char *file)
{
    iges_options reading = load_options(options);
    iges_model *model = NULL;
    iges_error error;
    if (input_read_model(file, &reading, &model, &error))
        report_reading(file, model);
    else
        report_error(file, NULL, &error);
    return model;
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

iges_scene *load_scene_of(const common_options *options, const iges_model *model, const char *file,
                          const de_list *entities)
{
    iges_scene_options wanted = {.size = sizeof wanted,
                                 .entities = entities ? entities->items : NULL,
                                 .entity_count = entities ? entities->count : 0,
                                 .scale = load_unit_scale(options, model),
                                 .visible_only = options->selected.visible_only};
    if (entities && entities->count == 0)
        return NULL;
    iges_scene *scene = NULL;
    iges_error error;
    if (iges_scene_create(model, &wanted, &scene, &error) == IGES_OK)
        report_all(file, iges_scene_get_diagnostics(scene));
    else
        report_error(file, model, &error);
    return scene;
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
