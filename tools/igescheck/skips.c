#include "skips.h"

#include "schema.h"

static const key_rule skip_rules[] = {
    {"fixture", SHAPE_TEXT, ROLE_REQUIRED},
    {"line", SHAPE_COUNT, ROLE_REQUIRED},
    {"key", SHAPE_TEXT, ROLE_REQUIRED},
    {"reason", SHAPE_TEXT, ROLE_REQUIRED},
};

static const schema skip_schema = {"a skipped value", skip_rules, COUNT_OF(skip_rules)};

bool skips_validate(const node *list, iges_error *error)
{
    size_t checks = 0;
    bool valid = schema_check_value(list, SHAPE_LIST, error);
    for (size_t i = 0; valid && i < list->count; i++)
        valid = schema_check(&skip_schema, &list->items[i], &checks, error);
    return valid;
}

/* Whether `tail`, with / between its parts, is the last parts of `path`. */
static bool path_ends_with(const char *path, const char *tail)
{
    const char *at = strchr(path, '\0');
    for (size_t i = strlen(tail); i-- > 0;) {
        if (at-- == path || (*at != tail[i] && (*at != '\\' || tail[i] != '/')))
            return false;
    }
    return at == path || at[-1] == '/' || at[-1] == '\\';
}

const char *skips_find(const node *list, const char *path, const node *value)
{
    for (size_t i = 0; list && i < list->count; i++) {
        const node *skip = &list->items[i];
        const char *key = node_find(skip, "key")->text;
        /* An entry that cannot be evaluated at all goes by any of its keys. */
        bool named = value->key ? strcmp(key, value->key) == 0 : node_find(value, key) != NULL;
        if (integer_of(node_find(skip, "line")) == value->line && named &&
            path_ends_with(path, node_find(skip, "fixture")->text))
            return node_find(skip, "reason")->text;
    }
    return NULL;
}
