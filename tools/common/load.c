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

bool is_group(const iges_entity_info *info)
{
    return info->type == TYPE_ASSOCIATIVITY &&
           (info->form == 1 || info->form == 7 || info->form == 14 || info->form == 15);
}

bool is_definition(const iges_entity_info *info)
{
    return info->type == 308 || info->type == 320;
}

/* Has geometry of its own, or holds or places entities that may. */
static bool has_geometry(const iges_entity_info *info)
{
    static const int holders[] = {408, 412, 414, 420, 514};
    for (size_t i = 0; i < COUNT_OF(holders); i++) {
        if (info->type == holders[i])
            return true;
    }
    return is_group(info) || is_definition(info) || info->entity_class != IGES_CLASS_OTHER;
}

/* For each entity, whether it is a hole that a 402 form 9 cuts from a plane. For free(). */
static bool *find_holes(const iges_model *model)
{
    size_t count = iges_model_count_entities(model);
    bool *is_hole = allocate(count, sizeof *is_hole);
    de_list refs = {0};
    for (size_t i = 0; i < count; i++) {
        iges_entity_info tie = entity_info(model, de_at(i));
        if (tie.type != TYPE_ASSOCIATIVITY || tie.form != 9 || tie.broken)
            continue;
        de_list_set_refs(&refs, model, tie.de);
        for (size_t j = 0; j < refs.count; j++) {
            iges_entity_info tied = entity_info(model, refs.items[j]);
            is_hole[de_index(tied.de)] |= tied.type == 108 && tied.form == -1;
        }
    }
    free(refs.items);
    return is_hole;
}

static void drop_parts(const iges_model *model, de_list *list)
{
    bool *is_part = find_parts(model, list);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (!is_part[de_index(list->items[i])])
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
    free(is_part);
}

static bool is_named_alone(const number_set *des, iges_de de)
{
    for (size_t i = 0; i < des->count; i++) {
        if (des->ranges[i].first == de && des->ranges[i].last == de)
            return true;
    }
    return false;
}

de_list load_geometry(const common_options *options, const iges_model *model, const char *file)
{
    const selection *selected = &options->selected;
    de_list list = selection_apply(selected, model, file);
    size_t matched = list.count;
    list.count = 0;
    bool *is_hole = find_holes(model);
    for (size_t i = 0; i < matched; i++) {
        iges_entity_info info = entity_info(model, list.items[i]);
        if (is_hole[de_index(info.de)] && !is_named_alone(&selected->des, info.de))
            continue;
        if (has_geometry(&info))
            list.items[list.count++] = info.de;
        else if (is_named_alone(&selected->des, info.de))
            report_entity(file, model, info.de, IGES_SEVERITY_ERROR,
                          iges_status_name(IGES_ERR_KIND), "%s has no geometry", info.kind);
    }
    free(is_hole);
    if (selected->des.count == 0 && selected->types.count == 0 && selected->classes == 0)
        drop_parts(model, &list);
    if (list.count == 0 && program_status() == STATUS_DONE)
        report_entity(file, model, 0, IGES_SEVERITY_ERROR, IGES_CODE("nothing-selected"),
                      "no entity %smatches the selection", matched > 0 ? "with geometry " : "");
    return list;
}

iges_scene *load_scene_of(const common_options *options, const iges_model *model, const char *file,
                          const de_list *entities)
{
    iges_scene_options wanted = {.size = sizeof wanted,
                                 .entities = entities ? entities->items : NULL,
                                 .entity_count = entities ? entities->count : 0,
                                 .scale = load_unit_scale(options, model),
                                 .visible_only = options->selected.visible};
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
    if (!selection_names_entities(&options->selected))
        return load_scene_of(options, model, file, NULL);
    de_list entities = load_geometry(options, model, file);
    iges_scene *scene = load_scene_of(options, model, file, &entities);
    free(entities.items);
    return scene;
}
