#include "schema.h"

#include "common/quantities.h"
#include "common/report.h"

#include <math.h>

static const char *const shape_names[] = {
    [SHAPE_TEXT] = "text",
    [SHAPE_BOOL] = "true or false",
    [SHAPE_COUNT] = "a whole number, 0 or more",
    [SHAPE_DE] = "a DE number: 1, 3, 5 and so on",
    [SHAPE_TOLERANCE] = "a number, 0 or more",
    [SHAPE_REAL] = "a number",
    [SHAPE_VECTOR] = "a list of 3 numbers",
    [SHAPE_SIX] = "a list of 6 numbers",
    [SHAPE_REALS] = "a list of numbers",
    [SHAPE_DES] = "a list of DE numbers",
    [SHAPE_LIST] = "a list",
    [SHAPE_RECORD] = "a mapping",
};

/* Does not look inside a list. */
static bool has_shape(const node *value, value_shape shape)
{
    bool truth;
    int64_t integer;
    double real;
    switch (shape) {
    case SHAPE_TEXT:
        return value->kind == NODE_SCALAR && !node_is_null(value) && value->text[0] != '\0';
    case SHAPE_BOOL:
        return node_to_bool(value, &truth);
    case SHAPE_COUNT:
        return node_to_integer(value, &integer) && integer >= 0;
    case SHAPE_DE:
        return node_to_integer(value, &integer) && integer % 2 == 1 && integer <= INT32_MAX;
    case SHAPE_TOLERANCE:
        return node_to_real(value, &real) && real >= 0;
    case SHAPE_REAL:
        return node_to_real(value, &real);
    case SHAPE_VECTOR:
        return value->kind == NODE_LIST && value->count == 3;
    case SHAPE_SIX:
        return value->kind == NODE_LIST && value->count == BOX_NUMBERS;
    case SHAPE_RECORD:
        return value->kind == NODE_RECORD;
    default:
        return value->kind == NODE_LIST;
    }
}

bool schema_check_value(const node *value, value_shape shape, iges_error *error)
{
    if (!has_shape(value, shape))
        return node_mismatch(value, shape_names[shape], error);
    if (value->kind != NODE_LIST || shape == SHAPE_LIST)
        return true;
    for (size_t i = 0; i < value->count; i++) {
        if (!schema_check_value(&value->items[i], shape == SHAPE_DES ? SHAPE_DE : SHAPE_REAL,
                                error))
            return false;
    }
    return true;
}

static bool find_rule(const schema *rules, const char *key, key_rule *rule)
{
    for (size_t i = 0; i < rules->rule_count; i++) {
        *rule = rules->rules[i];
        if (strcmp(rule->key, key) == 0)
            return true;
    }
    quantity found;
    if (!rules->quantities || !quantity_find(rules->quantities == OF_SURFACE, key, &found))
        return false;
    *rule = (key_rule){key, found.width == 1 ? SHAPE_REAL : SHAPE_VECTOR, ROLE_CHECK_OR_NULL};
    return true;
}

static bool refuse_key(const schema *rules, const node *member, iges_error *error)
{
    buffer known = {0};
    for (size_t i = 0; i < rules->rule_count; i++)
        buffer_printf(&known, "%s%s", i > 0 ? ", " : "", rules->rules[i].key);
    if (rules->others)
        buffer_printf(&known, ", %s", rules->others);
    set_error(error, IGES_ERR_INVALID, member->line, "unknown key '%.60s' in %s; expected %s",
              member->key, rules->name, buffer_text(&known));
    buffer_free(&known);
    return false;
}

bool schema_check(const schema *rules, const node *record, size_t *check_count, iges_error *error)
{
    if (!schema_check_value(record, SHAPE_RECORD, error))
        return false;
    for (size_t i = 0; i < record->count; i++) {
        const node *member = &record->items[i];
        key_rule rule;
        if (!find_rule(rules, member->key, &rule))
            return refuse_key(rules, member, error);
        bool undefined = rule.role == ROLE_CHECK_OR_NULL && node_is_null(member);
        if (!undefined && !schema_check_value(member, rule.shape, error))
            return false;
        *check_count += rule.role == ROLE_CHECK || rule.role == ROLE_CHECK_OR_NULL;
    }
    for (size_t i = 0; i < rules->rule_count; i++) {
        if (rules->rules[i].role == ROLE_REQUIRED && !node_find(record, rules->rules[i].key))
            return set_error(error, IGES_ERR_INVALID, record->line, "%s needs the key '%s'",
                             rules->name, rules->rules[i].key);
    }
    return true;
}

double real_of(const node *value)
{
    double real;
    return value && node_to_real(value, &real) ? real : NAN;
}

iges_vec3 vec3_of(const node *value)
{
    return (iges_vec3){real_of(&value->items[0]), real_of(&value->items[1]),
                       real_of(&value->items[2])};
}

int64_t integer_of(const node *value)
{
    int64_t integer;
    return value && node_to_integer(value, &integer) ? integer : 0;
}
