/* Reading, entities and their parameters. */
#include "model.h"

#include <math.h>
#include <string.h>

/* Makes the file of this name the argument `bytes`. If false, the argument `reason` says why. */
bool IMPORT(choose_file)(const char *name);

static iges_status read_bytes(const iges_options *options, iges_model **model, iges_error *error)
{
    const char *bytes;
    size_t length;
    if (get_items("bytes", 1, &bytes, &length) == IGES_OK)
        return iges_model_read_memory(bytes, length, options, model, error);
    *error = failure;
    return IGES_ERR_MEMORY;
}

static iges_status open_part(void *user, const char *name, const iges_options *options,
                             iges_model **model, iges_error *error)
{
    (void)user;
    if (choose_file(name))
        return read_bytes(options, model, error);
    const char *reason;
    if (get_text("reason", &reason) == IGES_OK)
        fail(IGES_ERR_IO, reason ? reason : "there is no such file");
    *error = failure;
    return error->status;
}

static void put_global(const iges_global *global)
{
    open_object("global");
    put_text("start", global->start);
    put_text("product", global->product);
    put_text("fileName", global->file_name);
    put_text("system", global->system);
    put_text("exporter", global->exporter);
    put_text("author", global->author);
    put_text("organization", global->organization);
    put_text("written", global->written);
    put_text("modified", global->modified);
    put_number("version", global->version);
    put_text("unit", global->unit);
    put_number("mmPerUnit", global->mm_per_unit);
    put_number("scale", global->scale);
    put_number("resolution", global->resolution);
    close_value();
}

iges_status EXPORT(read)(void)
{
    iges_options options = {sizeof options, .progress = report_progress,
                            .memory_cap = (size_t)fmin(get_number("maxMemory"), SIZE_MAX),
                            .strict = get_number("strict") != 0,
                            .decode = get_number("decodes") != 0 ? decode_text : NULL};
    const char *name;
    iges_model *model;
    TRY(get_text("name", &name));
    TRY(read_bytes(&options, &model, &failure));
    if (get_number("followsExternal") != 0 &&
        iges_model_load_external(model, name, open_part, NULL, &failure) != IGES_OK) {
        iges_model_free(model);
        return failure.status;
    }
    put_address("address", model);
    put_count("entityCount", iges_model_count_entities(model));
    put_global(iges_model_get_global(model));
    open_list("diagnostics");
    put_diagnostics(iges_model_get_diagnostics(model));
    close_value();
    return IGES_OK;
}

iges_status EXPORT(free_model)(iges_model *model)
{
    iges_model_free(model);
    return IGES_OK;
}

iges_status select_entities(const iges_model *model, iges_selection_scope scope,
                            iges_selection **selection)
{
    iges_selection_options options = {sizeof options, .scope = scope,
                                      .visible_only = get_number("visible") != 0};
    TRY(get_text("de", &options.des));
    TRY(get_text("type", &options.types));
    TRY(get_text("level", &options.levels));

    const char *text; /* Each name ends with a NUL. */
    size_t length;
    TRY(get_items("names", 1, &text, &length));
    const char **names = scratch(length, sizeof *names);
    if (!names)
        return IGES_ERR_MEMORY;
    for (size_t at = 0; at < length; at += strlen(text + at) + 1)
        names[options.name_count++] = text + at;
    options.names = names;
    return iges_selection_create(model, &options, selection, &failure);
}

iges_status EXPORT(select_entities)(const iges_model *model)
{
    iges_selection *selection;
    TRY(select_entities(model, IGES_SELECT_MATCHES, &selection));
    put_column("des", INT32, iges_selection_get_entities(selection),
               iges_selection_count(selection), 1, sizeof(iges_de));
    iges_selection_free(selection);
    return IGES_OK;
}

typedef iges_status list_fn(const iges_model *model, iges_de de, int32_t *items, size_t capacity,
                            size_t *count, iges_error *error);

static iges_status put_listed(const char *key, list_fn *list, const iges_model *model, iges_de de)
{
    size_t count;
    TRY(list(model, de, NULL, 0, &count, &failure));
    int32_t *items = scratch(count, sizeof *items);
    if (!items)
        return IGES_ERR_MEMORY;
    TRY(list(model, de, items, count, &count, &failure));
    open_list(key);
    for (size_t i = 0; i < count; i++)
        put_number(NULL, items[i]);
    close_value();
    return IGES_OK;
}

iges_status EXPORT(entity)(const iges_model *model, iges_de de)
{
    iges_entity_info info = {sizeof info};
    TRY(iges_model_get_entity(model, de, &info, &failure));
    put_number("de", de);
    put_number("type", info.type);
    put_number("form", info.form);
    put_text("kind", info.kind);
    put_text("formName", info.form_name);
    put_text("name", info.name);
    put_text("label", info.label[0] ? info.label : NULL);
    put_color("color", info.color);
    put_flag("visible", info.visible);
    put_flag("broken", info.broken);
    TRY(put_listed("levels", iges_model_list_levels, model, de));
    return put_listed("refs", iges_model_list_refs, model, de);
}

static void put_value(const char *key, const iges_value *value)
{
    switch (value->kind) {
    case IGES_VALUE_INTEGER:
    case IGES_VALUE_POINTER:
        put_number(key, (double)value->as.integer);
        break;
    case IGES_VALUE_REAL:
        put_number(key, value->as.real);
        break;
    case IGES_VALUE_TEXT:
        put_text(key, value->as.text);
        break;
    case IGES_VALUE_LIST:
    case IGES_VALUE_RECORD:
        (value->kind == IGES_VALUE_LIST ? open_list : open_object)(key);
        for (size_t i = 0; i < value->count; i++)
            put_value(value->as.items[i].name, &value->as.items[i]);
        close_value();
        break;
    default:
        put_text(key, NULL);
    }
}

iges_status EXPORT(params)(const iges_model *model, iges_de de)
{
    iges_value *params;
    TRY(iges_params_create(model, de, &params, &failure));
    put_value("params", params);
    iges_params_free(params);
    return IGES_OK;
}
