#include "fixture.h"

#include "common/options.h"
#include "common/platform.h"
#include "common/report.h"
#include "common/text.h"

/* clang-format off */
#define TOLERANCE_RULES {"tolerance", SHAPE_TOLERANCE}, {"within", SHAPE_TOLERANCE}
/* clang-format on */

static const key_rule fixture_rules[] = {
    {"file", SHAPE_TEXT, ROLE_REQUIRED},
    {"version", SHAPE_COUNT},
    {"encoding", SHAPE_TEXT},
    {"revolve", SHAPE_RECORD},
    TOLERANCE_RULES,
    {"entities", SHAPE_COUNT, ROLE_CHECK},
    {"types", SHAPE_RECORD, ROLE_CHECK},
    {"unit", SHAPE_TEXT, ROLE_CHECK},
    {"warns", SHAPE_BOOL, ROLE_CHECK},
    {"broken", SHAPE_DES, ROLE_CHECK},
    {"refused", SHAPE_TEXT, ROLE_CHECK},
    /* These check as much as they hold. */
    {"names", SHAPE_RECORD},
    {"colors", SHAPE_RECORD},
    {"samples", SHAPE_LIST},
    {"measures", SHAPE_LIST},
    {"rays", SHAPE_LIST},
    {"closest", SHAPE_LIST},
};

static const key_rule revolve_rules[] = {
    {"origin", SHAPE_VECTOR, ROLE_REQUIRED},
    {"axis", SHAPE_VECTOR, ROLE_REQUIRED},
    {"angle", SHAPE_REAL, ROLE_REQUIRED},
    {"ends", SHAPE_TEXT},
    {"start", SHAPE_VECTOR},
};

static const key_rule surface_rules[] = {
    {"de", SHAPE_DE, ROLE_REQUIRED},
    {"u", SHAPE_REAL, ROLE_REQUIRED},
    {"v", SHAPE_REAL, ROLE_REQUIRED},
    {"side", SHAPE_COUNT, ROLE_SETTING},
    TOLERANCE_RULES,
};

static const key_rule curve_rules[] = {
    {"de", SHAPE_DE, ROLE_REQUIRED},
    {"t", SHAPE_REAL, ROLE_REQUIRED},
    TOLERANCE_RULES,
};

static const key_rule point_rules[] = {
    {"de", SHAPE_DE, ROLE_REQUIRED},
    {"point", SHAPE_VECTOR, ROLE_CHECK},
    TOLERANCE_RULES,
};

static const key_rule measure_rules[] = {
    {"de", SHAPE_DE},
    {"faces", SHAPE_COUNT, ROLE_CHECK},
    {"solids", SHAPE_COUNT, ROLE_CHECK},
    {"open_bodies", SHAPE_COUNT, ROLE_CHECK},
    {"inertia", SHAPE_SIX, ROLE_CHECK_OR_NULL},
    {"length", SHAPE_REAL, ROLE_CHECK_OR_NULL},
    {"area", SHAPE_REAL, ROLE_CHECK_OR_NULL},
    {"volume", SHAPE_REAL, ROLE_CHECK_OR_NULL},
    {"centroid", SHAPE_VECTOR, ROLE_CHECK_OR_NULL},
    {"box", SHAPE_SIX, ROLE_CHECK_OR_NULL},
    TOLERANCE_RULES,
};

static const key_rule ray_rules[] = {
    {"origin", SHAPE_VECTOR, ROLE_REQUIRED},
    {"direction", SHAPE_VECTOR, ROLE_REQUIRED},
    {"hits", SHAPE_REALS, ROLE_CHECK},
    {"first", SHAPE_REAL, ROLE_CHECK_OR_NULL},
    TOLERANCE_RULES,
};

static const key_rule closest_rules[] = {
    {"point", SHAPE_VECTOR, ROLE_REQUIRED},       {"distance", SHAPE_REAL, ROLE_CHECK},
    {"signed", SHAPE_REAL, ROLE_CHECK_OR_NULL},   {"nearest", SHAPE_VECTOR, ROLE_CHECK},
    {"normal", SHAPE_VECTOR, ROLE_CHECK_OR_NULL}, TOLERANCE_RULES,
};

static const schema fixture_schema = {"a fixture", fixture_rules, COUNT_OF(fixture_rules)};
static const schema surface_schema = {"a sample of a surface", surface_rules,
                                      COUNT_OF(surface_rules), OF_SURFACE,
                                      "or what igeseval gives, such as S, Suv, normal, gaussian"};
static const schema curve_schema = {"a sample of a curve", curve_rules, COUNT_OF(curve_rules),
                                    OF_CURVE,
                                    "or what igeseval gives, such as C, Ct, tangent, torsion"};
static const schema revolve_schema = {"revolve", revolve_rules, COUNT_OF(revolve_rules)};
static const schema point_schema = {"a sample of a point", point_rules, COUNT_OF(point_rules)};
static const schema measure_schema = {"a measure", measure_rules, COUNT_OF(measure_rules)};
static const schema ray_schema = {"a ray", ray_rules, COUNT_OF(ray_rules)};
static const schema closest_schema = {"a closest point", closest_rules, COUNT_OF(closest_rules)};

static const schema *schema_of_sample(const node *entry)
{
    if (node_find(entry, "t") || node_find(entry, "C"))
        return &curve_schema;
    return node_find(entry, "point") && !node_find(entry, "u") ? &point_schema : &surface_schema;
}

/* `rules` is NULL for samples, where each entry has its own. */
static bool validate_entries(const node *list, const schema *rules, size_t *check_count,
                             iges_error *error)
{
    for (size_t i = 0; list && i < list->count; i++) {
        const node *entry = &list->items[i];
        const schema *own = rules ? rules : schema_of_sample(entry);
        size_t before = *check_count;
        if (!schema_check(own, entry, check_count, error))
            return false;
        if (*check_count == before)
            return set_error(error, IGES_ERR_INVALID, entry->line, "%s checks nothing here",
                             own->name);
    }
    return true;
}

int32_t fixture_key_number(const node *member)
{
    int64_t number;
    bool whole = text_to_integer(member->key, strlen(member->key), &number);
    return whole && number >= 0 && number <= INT32_MAX ? (int32_t)number : -1;
}

/* A mapping from types to counts, or from DE numbers to text or null. */
static bool validate_numbered(const node *record, bool by_type, iges_error *error)
{
    for (size_t i = 0; record && i < record->count; i++) {
        const node *member = &record->items[i];
        if (fixture_key_number(member) < 0)
            return set_error(error, IGES_ERR_INVALID, member->line,
                             "%s has the key '%.60s', expected a %s number", record->key,
                             member->key, by_type ? "type" : "DE");
        if (by_type && !schema_check_value(member, SHAPE_COUNT, error))
            return false;
        if (member->kind != NODE_SCALAR)
            return node_mismatch(member, "text or null", error);
        if (node_is_null(member) && member->text[0] == '\0')
            return set_error(error, IGES_ERR_INVALID, member->line,
                             "%s has nothing for %.60s; write null for none, and quote a value "
                             "that starts with #, which YAML takes for a comment",
                             record->key, member->key);
    }
    return true;
}

static size_t count_members(const node *record)
{
    return record ? record->count : 0;
}

/* COUNT_OF(END_NAMES) if they are unknown. */
static size_t find_ends(const node *revolve)
{
    const node *ends = node_find(revolve, "ends");
    size_t i = 0;
    while (ends && i < COUNT_OF(END_NAMES) && strcmp(ends->text, END_NAMES[i]) != 0)
        i++;
    return i;
}

static bool validate_revolve(const node *revolve, iges_error *error)
{
    size_t checks = 0;
    return !revolve || (schema_check(&revolve_schema, revolve, &checks, error) &&
                        (find_ends(revolve) < COUNT_OF(END_NAMES) ||
                         node_mismatch(node_find(revolve, "ends"), "flat, caps or swept", error)));
}

iges_revolve_options fixture_revolve(const node *revolve)
{
    const node *start = node_find(revolve, "start");
    return (iges_revolve_options){
        sizeof(iges_revolve_options),        vec3_of(node_find(revolve, "origin")),
        vec3_of(node_find(revolve, "axis")), radians_of(real_of(node_find(revolve, "angle"))),
        (iges_ends)find_ends(revolve),       start ? vec3_of(start) : (iges_vec3){0}};
}

bool fixture_validate(const node *root, iges_error *error)
{
    const node *version = node_find(root, "version");
    if (version && integer_of(version) != FIXTURE_VERSION)
        return node_mismatch(version, "1, the only version that this program reads", error);
    const node *encoding = node_find(root, "encoding");
    if (encoding && encoding->text && !encoding_is_known(encoding->text))
        return node_mismatch(encoding, "a name such as shift_jis, gbk or windows-1251", error);
    size_t checks = 0;
    const node *names = node_find(root, "names"), *colors = node_find(root, "colors");
    if (!schema_check(&fixture_schema, root, &checks, error) ||
        !validate_revolve(node_find(root, "revolve"), error) ||
        !validate_numbered(node_find(root, "types"), true, error) ||
        !validate_numbered(names, false, error) || !validate_numbered(colors, false, error) ||
        !validate_entries(node_find(root, "samples"), NULL, &checks, error) ||
        !validate_entries(node_find(root, "measures"), &measure_schema, &checks, error) ||
        !validate_entries(node_find(root, "rays"), &ray_schema, &checks, error) ||
        !validate_entries(node_find(root, "closest"), &closest_schema, &checks, error))
        return false;
    checks += count_members(names) + count_members(colors);
    const node *refused = node_find(root, "refused");
    if (refused && checks > 1)
        return set_error(error, IGES_ERR_INVALID, refused->line,
                         "a file that is refused has nothing else to check");
    return checks > 0 || set_error(error, IGES_ERR_INVALID, root->line,
                                   "the fixture checks nothing; add a key such as 'entities'");
}
