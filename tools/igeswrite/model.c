#include "igeswrite/model.h"

#include "common/report.h"

enum { FORMAT_VERSION = 1 };

bool expect_keys(const node *record, const char *const *known, iges_error *error)
{
    if (record->kind != NODE_RECORD)
        return node_mismatch(record, "a mapping", error);
    for (size_t i = 0; i < record->count; i++) {
        const node *member = &record->items[i];
        size_t k = 0;
        while (known[k] && strcmp(known[k], member->key) != 0)
            k++;
        if (known[k])
            continue;
        buffer keys = {0};
        for (k = 0; known[k]; k++)
            buffer_printf(&keys, "%s%s", k > 0 ? ", " : "", known[k]);
        set_error(error, IGES_ERR_INVALID, member->line, "unknown key '%.60s'; expected one of %s",
                  member->key, buffer_text(&keys));
        buffer_free(&keys);
        return false;
    }
    return true;
}

const node *find_given(const node *record, const char *key)
{
    const node *value = node_find(record, key);
    return value && !node_is_null(value) ? value : NULL;
}

bool take_text(const node *value, const char **text, iges_error *error)
{
    if (value && value->kind != NODE_SCALAR)
        return node_mismatch(value, "a text", error);
    if (value)
        *text = value->text;
    return true;
}

bool take_integer(const node *value, int32_t min, int32_t max, int32_t *integer, iges_error *error)
{
    int64_t number = *integer;
    if (value && !node_to_integer(value, &number))
        return node_mismatch(value, "a whole number", error);
    if (value && (number < min || number > max))
        return set_error(error, IGES_ERR_INVALID, value->line, "%s is %.60s, expected %d to %d",
                         value->key, value->text, (int)min, (int)max);
    *integer = (int32_t)number;
    return true;
}

bool take_bool(const node *value, bool *truth, iges_error *error)
{
    return !value || node_to_bool(value, truth) || node_mismatch(value, "true or false", error);
}

bool blame(const node *value, iges_error *error)
{
    error->line = value->line;
    return false;
}

void warn_of_override(const model_source *source, const node *value, const char *other)
{
    warn_at(source->file, value->line, IGES_CODE("keys-disagree"),
            "%s disagrees with %s, and was taken", value->key, other);
}

/* Before all else, since a later version may have other keys. */
static bool check_version(const node *root, iges_error *error)
{
    const node *given = find_given(root, "version");
    int32_t version = FORMAT_VERSION;
    if (!take_integer(given, 1, INT32_MAX, &version, error))
        return false;
    return version <= FORMAT_VERSION ||
           set_error(error, IGES_ERR_UNSUPPORTED, given->line,
                     "the model has version %d, but this igeswrite reads only up to version %d; "
                     "it needs a later release",
                     (int)version, FORMAT_VERSION);
}

bool model_take_document(const model_source *source, const node *root)
{
    static const char *const keys[] = {"version", "unit",        "global", "entities",
                                       "file",    "diagnostics", NULL};
    if (!check_version(root, source->error) || !expect_keys(root, keys, source->error))
        return false;
    const node *entities = node_find(root, "entities");
    if (!entities)
        return set_error(source->error, IGES_ERR_INVALID, root->line,
                         "the key 'entities' is missing; expected the shape of igesq --params");
    return model_take_global(source, root) && model_take_entities(source, entities);
}
