/* The key entities. */
#include "igeswrite/model.h"

#include "common/entities.h"
#include "common/report.h"
#include "common/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* One entity's definition needs these to stay where they are. */
typedef struct entry {
    iges_directory directory;
    iges_value params;
} entry;

static size_t count_values(const node *value)
{
    size_t count = value->count;
    for (size_t i = 0; i < value->count; i++)
        count += count_values(&value->items[i]);
    return count;
}

static iges_value scalar_value(const node *scalar)
{
    iges_value value = {IGES_VALUE_INTEGER};
    bool truth;
    if (node_is_null(scalar))
        return (iges_value){IGES_VALUE_NULL};
    /* As an integer, -0 would lose its sign. */
    if (strcmp(scalar->text, "-0") != 0 && node_to_integer(scalar, &value.as.integer))
        return value;
    if (node_to_real(scalar, &value.as.real)) {
        value.kind = IGES_VALUE_REAL;
        return value;
    }
    /* Yes and no stay text, as in YAML 1.2. */
    if (node_to_bool(scalar, &truth) && strcasecmp(scalar->text, truth ? "true" : "false") == 0)
        return (iges_value){IGES_VALUE_INTEGER, .as.integer = truth};
    return (iges_value){IGES_VALUE_TEXT, .as.text = scalar->text};
}

/* Takes the room for its items from `spare`. */
static iges_value to_value(const node *given, iges_value **spare)
{
    iges_value value = {given->kind == NODE_LIST ? IGES_VALUE_LIST : IGES_VALUE_RECORD};
    if (given->kind == NODE_SCALAR) {
        value = scalar_value(given);
    } else {
        iges_value *items = *spare;
        *spare += given->count;
        for (size_t i = 0; i < given->count; i++)
            items[i] = to_value(&given->items[i], spare);
        value.count = given->count;
        value.as.items = items;
    }
    value.line = given->line;
    value.name = given->key;
    return value;
}

static bool take_directory(const node *given, iges_directory *directory, iges_error *error)
{
    static const char *const keys[] = {
        "structure", "line_font", "level", "view",        "matrix", "label_display", "line_weight",
        "color",     "subscript", "blank", "subordinate", "use",    "hierarchy",     NULL};
    int32_t *fields[] = {&directory->structure,   &directory->line_font, &directory->level,
                         &directory->view,        &directory->matrix,    &directory->label_display,
                         &directory->line_weight, &directory->color,     &directory->subscript};
    uint8_t *status[] = {&directory->blank, &directory->subordinate, &directory->use,
                         &directory->hierarchy};
    const int32_t greatest_status = 99;
    if (!expect_keys(given, keys, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!take_integer(find_given(given, keys[i]), INT32_MIN, INT32_MAX, fields[i], error))
            return false;
    }
    for (size_t i = 0; i < COUNT_OF(status); i++) {
        int32_t number = 0;
        if (!take_integer(find_given(given, keys[COUNT_OF(fields) + i]), 0, greatest_status,
                          &number, error))
            return false;
        *status[i] = (uint8_t)number;
    }
    return true;
}

/* The keys level and visible, which are short for fields of the directory. */
static bool take_short_fields(const model_source *source, const node *item,
                              iges_directory *directory)
{
    const node *level = find_given(item, "level"), *visible = find_given(item, "visible");
    const node *fields = find_given(item, "directory");
    int32_t number = directory->level;
    bool is_visible = directory->blank != 1;
    if (!take_integer(level, INT32_MIN, INT32_MAX, &number, source->error) ||
        !take_bool(visible, &is_visible, source->error))
        return false;
    /* Where the field points to several levels, the short key only shows the first. */
    if (number != directory->level && directory->level >= 0) {
        if (find_given(fields, "level"))
            warn_of_override(source, level, "the level in directory");
        directory->level = number;
    }
    if (is_visible != (directory->blank != 1)) {
        if (find_given(fields, "blank"))
            warn_of_override(source, visible, "blank in directory");
        directory->blank = !is_visible;
    }
    return true;
}

static bool take_entity(const model_source *source, const node *item, iges_entity_def *def,
                        entry *storage, iges_value **spare)
{
    static const char *const keys[] = {
        "type",    "params",    "de",     "form", "name", "color",  "label",     "level",
        "visible", "directory", "broken", "kind", "refs", "levels", "form_name", NULL};
    iges_error *error = source->error;
    if (!expect_keys(item, keys, error))
        return false;
    const node *type = find_given(item, "type"), *params = find_given(item, "params");
    const node *directory = find_given(item, "directory");
    bool is_broken = false;
    *def = (iges_entity_def){sizeof *def, .directory = &storage->directory, .line = item->line,
                             .verbatim = node_find(item, "refs") && find_given(item, "form")};
    if (!type || !node_find(item, "params"))
        return set_error(error, IGES_ERR_INVALID, item->line, "the entity has no key '%s'%s",
                         type ? "params" : "type",
                         def->verbatim && type ? "; igesq prints it with --params" : "");
    if (params) {
        storage->params = to_value(params, spare);
        def->params = &storage->params;
    }
    bool taken = take_integer(type, INT32_MIN, INT32_MAX, &def->type, error) &&
                 take_integer(find_given(item, "form"), INT32_MIN, INT32_MAX, &def->form, error) &&
                 take_integer(find_given(item, "de"), 1, INT32_MAX, &def->de, error) &&
                 take_text(find_given(item, "label"), &def->label, error) &&
                 take_bool(find_given(item, "broken"), &is_broken, error) &&
                 (!directory || take_directory(directory, &storage->directory, error));
    def->tolerated = is_broken ? IGES_SEVERITY_ERROR : IGES_SEVERITY_WARNING;
    return taken && take_short_fields(source, item, &storage->directory);
}

static bool take_name(const model_source *source, const node *given, const iges_entity_info *info)
{
    const char *name = NULL;
    if (!take_text(given, &name, source->error))
        return false;
    if (!name || strcmp(name, info->name ? info->name : "") == 0)
        return true;
    if (info->name)
        warn_of_override(source, given, "the name that the parameters give");
    return iges_model_set_name(source->model, info->de, name, source->error) == IGES_OK ||
           blame(given, source->error);
}

static bool take_color(const model_source *source, const node *given, const iges_entity_info *info)
{
    const size_t digits = 6;
    const char *text = given->kind == NODE_SCALAR ? given->text : "";
    if (text[0] != '#' || strlen(text + 1) != digits ||
        strspn(text + 1, "0123456789abcdefABCDEF") != digits)
        return node_mismatch(given, "a colour in quotes, such as '#ff8000'", source->error);
    char before[COLOR_TEXT_SIZE];
    if (text_of_color(info->color, before) && strcasecmp(before, text) == 0)
        return true;
    if (info->color.set)
        warn_of_override(source, given, "the color in directory");
    unsigned long rgb = strtoul(text + 1, NULL, 16);
    iges_color color = {(rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0, true};
    return iges_model_set_color(source->model, info->de, color, source->error) == IGES_OK ||
           blame(given, source->error);
}

/* Whatever these add comes after all the entities of the list. */
static bool take_attributes(const model_source *source, const node *item, iges_de de)
{
    iges_entity_info info = entity_info(source->model, de);
    const node *color = node_find(item, "color");
    /* An empty one is most likely #rrggbb without quotes, which YAML takes for a comment. */
    bool has_color = color && (!node_is_null(color) || color->text[0] == '\0');
    return (!has_color || take_color(source, color, &info)) &&
           take_name(source, find_given(item, "name"), &info);
}

static bool check_number(const model_source *source, const iges_entity_def *def, size_t index)
{
    return !source->needs_same_numbers || def->de == 0 || def->de == de_at(index) ||
           set_error(source->error, IGES_ERR_INVALID, def->line,
                     "de is %d, but the entity is written as D%d, so --de could mean either; "
                     "select by name, or from the file once it is written",
                     (int)def->de, (int)de_at(index));
}

/* Whether igesq printed the entity without something that it points to. */
static bool lacks_a_ref(const node *item, const iges_entity_def *defs, size_t count)
{
    const node *refs = find_given(item, "refs");
    for (size_t i = 0; refs && i < refs->count; i++) {
        int64_t de = 0;
        size_t k = 0;
        node_to_integer(&refs->items[i], &de);
        while (k < count && defs[k].de != de)
            k++;
        if (k == count)
            return true;
    }
    return false;
}

static bool add_entities(const model_source *source, const node *list, const iges_entity_def *defs)
{
    iges_error *error = source->error;
    if (iges_model_add_entities(source->model, defs, list->count, NULL, error) == IGES_OK)
        return true;
    size_t index = de_index(error->de);
    if (error->de == 0 || index >= list->count)
        return false;
    /* The reader knows it by the number that the document gives it. */
    if (defs[index].de != 0)
        error->de = defs[index].de;
    size_t length = strlen(error->message);
    if (lacks_a_ref(&list->items[index], defs, list->count))
        snprintf(error->message + length, sizeof error->message - length,
                 "; igesq prints only what is selected, so cut the part out with igeswrite first");
    return false;
}

bool model_take_entities(const model_source *source, const node *list)
{
    if (list->kind != NODE_LIST)
        return node_mismatch(list, "a list", source->error);
    iges_entity_def *defs = allocate(list->count, sizeof *defs);
    entry *entries = allocate(list->count, sizeof *entries);
    size_t value_count = 0;
    for (size_t i = 0; i < list->count; i++) {
        const node *params = node_find(&list->items[i], "params");
        value_count += params ? count_values(params) : 0;
    }
    iges_value *values = allocate(value_count, sizeof *values), *spare = values;

    bool taken = true;
    for (size_t i = 0; taken && i < list->count; i++)
        taken = take_entity(source, &list->items[i], &defs[i], &entries[i], &spare) &&
                check_number(source, &defs[i], i);
    taken = taken && add_entities(source, list, defs);
    for (size_t i = 0; taken && i < list->count; i++)
        taken = take_attributes(source, &list->items[i], de_at(i));
    free(values);
    free(entries);
    free(defs);
    return taken;
}
