/* The keys unit and global. */
#include "igeswrite/model.h"

#include "common/report.h"

#include <strings.h>

typedef enum key_kind { KEY_TEXT, KEY_REAL, KEY_INTEGER } key_kind;

#define KEY(member, kind)                                                                          \
    {                                                                                              \
#member, KEY_##kind, offsetof(iges_global_def, member)                                     \
    }

static const struct {
    const char *name;
    key_kind kind;
    size_t offset;
} keys[] = {
    KEY(start, TEXT),
    KEY(product, TEXT),
    KEY(file_name, TEXT),
    KEY(system, TEXT),
    KEY(exporter, TEXT),
    KEY(receiver_product, TEXT),
    KEY(author, TEXT),
    KEY(organization, TEXT),
    KEY(protocol, TEXT),
    KEY(written, TEXT),
    KEY(modified, TEXT),
    KEY(unit, TEXT),
    KEY(scale, REAL),
    KEY(resolution, REAL),
    KEY(max_coordinate, REAL),
    KEY(max_line_width, REAL),
    KEY(line_weight_steps, INTEGER),
    KEY(drafting_standard, INTEGER),
};

/* These are derived, or describe the file that the values were read from. */
static const char *const passed_over[] = {
    "unit_flag",           "unit_name",        "mm_per_unit",  "version",
    "parameter_delimiter", "record_delimiter", "integer_bits", "single_max_power",
    "single_digits",       "double_max_power", "double_digits"};

static bool take_value(const node *value, key_kind kind, void *member, iges_error *error)
{
    if (kind == KEY_TEXT)
        return take_text(value, member, error);
    if (kind == KEY_INTEGER)
        return take_integer(value, INT32_MIN, INT32_MAX, member, error);
    return node_to_real(value, member) || node_mismatch(value, "a number", error);
}

static bool take_members(const model_source *source, const node *global)
{
    const char *names[COUNT_OF(keys) + COUNT_OF(passed_over) + 1] = {NULL};
    memcpy(names + COUNT_OF(keys), passed_over, sizeof passed_over);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        names[i] = keys[i].name;
    if (!expect_keys(global, names, source->error))
        return false;

    /* What igesq printed may be sloppy, and is repaired as the file itself would be. */
    bool is_printed = node_find(global, "mm_per_unit");
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const node *value = find_given(global, keys[i].name);
        iges_global_def def = {.size = sizeof def};
        if (!value)
            continue;
        if (!take_value(value, keys[i].kind, (char *)&def + keys[i].offset, source->error))
            return false;
        iges_status status = iges_model_set_global(source->model, &def, source->error);
        if (status == IGES_ERR_INVALID && is_printed && !def.unit)
            warn_at(source->file, value->line, IGES_CODE("global-replaced"), "%s",
                    source->error->message);
        else if (status != IGES_OK)
            return blame(value, source->error);
    }
    return true;
}

/* Only `unit` sets the unit, so a flag or a name that says otherwise must not pass in silence. */
static bool check_unit_fields(const model_source *source, const node *global)
{
    const iges_global *taken = iges_model_get_global(source->model);
    const node *flag = find_given(global, "unit_flag"), *name = find_given(global, "unit_name");
    const char *text = taken->unit_name;
    int32_t number = taken->unit_flag;
    if (!take_integer(flag, INT32_MIN, INT32_MAX, &number, source->error) ||
        !take_text(name, &text, source->error))
        return false;
    if (number == taken->unit_flag && strcasecmp(text, taken->unit_name) == 0)
        return true;
    return set_error(source->error, IGES_ERR_INVALID, flag ? flag->line : name->line,
                     "unit_flag and unit_name follow from the key 'unit', such as unit: in");
}

bool model_take_global(const model_source *source, const node *root)
{
    const node *global = find_given(root, "global"), *unit = find_given(root, "unit");
    if (global && !take_members(source, global))
        return false;
    if (!unit)
        return find_given(global, "unit") || check_unit_fields(source, global);

    const char *before = iges_model_get_global(source->model)->unit;
    iges_global_def def = {.size = sizeof def};
    if (!take_text(unit, &def.unit, source->error))
        return false;
    if (iges_model_set_global(source->model, &def, source->error) != IGES_OK)
        return blame(unit, source->error);
    if (find_given(global, "unit") &&
        strcmp(before, iges_model_get_global(source->model)->unit) != 0)
        warn_of_override(source, unit, "the unit in global");
    return true;
}
