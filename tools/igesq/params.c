/* --params: parameters by name. As JSON or YAML this loses nothing, so igeswrite can read it. */
#include "views.h"

enum { ENTITIES_A_CHUNK = 64, PARAMS_VERSION = 1 };

static bool holds_values(const iges_value *value)
{
    return value->kind == IGES_VALUE_LIST || value->kind == IGES_VALUE_RECORD;
}

static emit_layout layout_of(const iges_value *value)
{
    for (size_t i = 0; i < value->count; i++) {
        if (holds_values(&value->as.items[i]))
            return EMIT_BLOCK;
    }
    return EMIT_INLINE;
}

static void emit_value(emitter *to, const char *key, const iges_value *value);

static void emit_items(emitter *to, const iges_value *value)
{
    for (size_t i = 0; i < value->count; i++) {
        const iges_value *item = &value->as.items[i];
        emit_value(to, value->kind == IGES_VALUE_RECORD ? item->name : NULL, item);
    }
    emit_end(to);
}

static void emit_value(emitter *to, const char *key, const iges_value *value)
{
    switch (value->kind) {
    case IGES_VALUE_INTEGER:
    case IGES_VALUE_POINTER:
        emit_integer(to, key, value->as.integer);
        break;
    case IGES_VALUE_REAL:
        emit_typed_real(to, key, value->as.real);
        break;
    case IGES_VALUE_TEXT:
        emit_quoted_text(to, key, value->as.text);
        break;
    case IGES_VALUE_LIST:
    case IGES_VALUE_RECORD:
        (value->kind == IGES_VALUE_LIST ? emit_list : emit_record)(to, key, layout_of(value));
        emit_items(to, value);
        break;
    default:
        emit_null(to, key);
    }
}

/* Fields that are 0 are left out. */
static void emit_directory(emitter *to, const iges_directory *directory)
{
    const struct {
        const char *key;
        int32_t value;
    } fields[] = {
        {"structure", directory->structure},
        {"line_font", directory->line_font},
        {"level", directory->level},
        {"view", directory->view},
        {"matrix", directory->matrix},
        {"label_display", directory->label_display},
        {"line_weight", directory->line_weight},
        {"color", directory->color},
        {"subscript", directory->subscript},
        {"blank", directory->blank},
        {"subordinate", directory->subordinate},
        {"use", directory->use},
        {"hierarchy", directory->hierarchy},
    };
    emit_record(to, "directory", EMIT_INLINE);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].value != 0)
            emit_integer(to, fields[i].key, fields[i].value);
    }
    emit_end(to);
}

/* A row for each value, named as in control_points[2][0]. */
static void add_csv_rows(emitter *to, const iges_entity_info *info, const iges_value *value,
                         buffer *path)
{
    if (holds_values(value)) {
        size_t length = path->length;
        for (size_t i = 0; i < value->count; i++, path->length = length) {
            if (value->kind == IGES_VALUE_LIST)
                buffer_printf(path, "[%zu]", i);
            else
                buffer_printf(path, "%s%s", length > 0 ? "." : "", value->as.items[i].name);
            add_csv_rows(to, info, &value->as.items[i], path);
        }
        return;
    }
    emit_record(to, NULL, EMIT_INLINE);
    emit_integer(to, NULL, info->de);
    emit_integer(to, NULL, info->type);
    emit_text(to, NULL, buffer_text(path));
    if (value->kind == IGES_VALUE_TEXT)
        emit_text(to, NULL, value->as.text);
    else
        emit_value(to, NULL, value);
    emit_end(to);
}

/* A title, and below it the parameters as indented YAML. */
static void add_paragraph(buffer *out, const iges_entity_info *info, const iges_value *params)
{
    add_entity_title(out, info);
    emitter to = {.out = out, .syntax = EMIT_YAML, .depth = 2};
    if (info->directory.matrix != 0)
        emit_integer(&to, "placed_by", info->directory.matrix);
    emit_items(&to, params);
    buffer_add_char(out, '\n');
}

static void write_params(const page *shown, const void *user, emitter *to,
                         const iges_entity_info *info, de_list *refs)
{
    (void)user;
    iges_value *params = NULL;
    iges_error error;
    if (iges_params_create(shown->model, info->de, &params, &error) != IGES_OK)
        fail("%s: D%d: %s", shown->file, (int)info->de, error.message);
    if (shown->to) {
        emit_record(to, NULL, EMIT_BLOCK);
        emit_entity(to, shown->model, info, refs);
        emit_directory(to, &info->directory);
        emit_value(to, "params", params);
        emit_end(to);
    } else if (shown->format == FORMAT_CSV) {
        buffer path = {0};
        add_csv_rows(to, info, params, &path);
        buffer_free(&path);
    } else {
        add_paragraph(to->out, info, params);
    }
    iges_params_free(params);
}

void show_params(const page *shown)
{
    add_csv_header(shown, "de,type,parameter,value");
    if (shown->to) {
        emit_integer(shown->to, "version", PARAMS_VERSION);
        emit_global(shown->to, iges_model_get_global(shown->model));
    }
    write_entities(shown, write_params, NULL, ENTITIES_A_CHUNK);
}
