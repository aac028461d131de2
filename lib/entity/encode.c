/* From a tree of named values to an entity's parameters, by the schema. */
#include "base/limits.h"
#include "entity/draft.h"
#include "format/cards.h"
#include "format/text.h"

#include <math.h>
#include <stdio.h>

typedef struct encoder {
    iges_draft *draft;
    const iges_entity_def *def;
    iges_arena *text_arena;
    iges_error *error;
    int32_t registers[IGES_REGISTER_COUNT];
    size_t size_at; /* 1 + where a SIZE field stands, or 0. */
    const iges_value *padding;
    size_t padding_used;
} encoder;

/* Where the values of some fields are found. */
typedef struct scope {
    const iges_value *value; /* A record, or the one value of a field without a name; or NULL. */
    const char *name;        /* Of the list that it is an item of, for messages. */
    uint64_t used;           /* A bit for each member of the record that a field has taken. */
} scope;

enum { MOST_MEMBERS = 64 };

/* The standard would take 0 for these, which nobody means by leaving them out. */
static const char *const required_names[] = {
    "start",    "end",      "far_point",   "coefficients", "degree",    "degree_u",
    "degree_v", "distance", "rgb_percent", "point",        "direction",
};

/* The standard has no default for these flags, or one that does not conform. */
static const struct {
    const char *name;
    int value;
} usual_flags[] = {
    {"agrees", 1}, {"sense", 1}, {"spline_type", 3}, {"dimensions", 3}, {"distance_type", 1},
};

/* Lists that iges_entity_complete() can fill, or where 0 means none. */
static const char *const optional_lists[] = {"knots", "knots_u", "knots_v", "weights", "matrices"};

static const iges_field any_field = {.kind = IGES_FIELD_ANY};

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; name && i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static bool is_given(const iges_value *value)
{
    return value && value->kind != IGES_VALUE_NULL;
}

static bool is_list(const iges_value *value)
{
    return value && value->kind == IGES_VALUE_LIST;
}

static size_t length_of(const iges_value *list)
{
    return is_list(list) ? list->count : 0;
}

static iges_place value_place(const encoder *in, const iges_value *value)
{
    return (iges_place){0, in->def->type, value && value->line ? value->line : in->def->line};
}

#define refuse(in, value, ...)                                                                     \
    iges_fail_at((in)->error, IGES_ERR_INVALID, value_place(in, value), __VA_ARGS__)

static iges_status mismatch(const encoder *in, const iges_value *value, const char *name,
                            const char *expected)
{
    switch (value->kind) {
    case IGES_VALUE_LIST:
        return refuse(in, value, "%s has a list of %zu, expected %s", name, value->count, expected);
    case IGES_VALUE_RECORD:
        return refuse(in, value, "%s has a record, expected %s", name, expected);
    case IGES_VALUE_TEXT:
        return refuse(in, value, "%s has the text \"%s\", expected %s", name,
                      value->as.text ? IGES_EXCERPT(value->as.text, strlen(value->as.text)) : "",
                      expected);
    case IGES_VALUE_NULL:
        return refuse(in, value, "%s has an empty value, expected %s", name, expected);
    default:
        return refuse(
            in, value, "%s has the number %s, expected %s", name,
            IGES_NUM(value->kind == IGES_VALUE_REAL ? value->as.real : (double)value->as.integer),
            expected);
    }
}

static iges_status expect_list(const encoder *in, const iges_value *value, const char *name,
                               uint64_t count)
{
    if (is_list(value) && value->count == count)
        return IGES_OK;
    char expected[48];
    snprintf(expected, sizeof expected, "a list of %s", IGES_NUM((double)count));
    return mismatch(in, value, name, expected);
}

/* What the scope holds for a field, which then counts as used. */
static const iges_value *take_member(scope *where, const char *name)
{
    if (!name || !where->value)
        return where->value;
    const iges_value *member = iges_value_find(where->value, name);
    if (member && member - where->value->as.items < MOST_MEMBERS)
        where->used |= UINT64_C(1) << (member - where->value->as.items);
    return member;
}

static iges_status put_text(encoder *in, const iges_value *value, const char *name)
{
    const char *text = value->as.text;
    if (!text || (!text[0] && !in->def->verbatim)) {
        draft_put(in->draft, 0, IGES_SPELT_EMPTY);
        return IGES_OK;
    }
    size_t length = strlen(text);
    bool is_macro = in->def->type == IGES_MACRO_TYPE;
    if (strpbrk(text, "\n\r") || (is_macro && length > IGES_PARAMETER_WIDTH))
        return mismatch(in, value, name, is_macro ? "a line of 64 bytes at most" : "one line");
    const char *copy = iges_text_copy(in->text_arena, text, length, 0);
    in->draft->out_of_memory |= !copy;
    draft_put(in->draft, text_box(copy), is_macro ? IGES_SPELT_LINE : IGES_SPELT_STRING);
    return IGES_OK;
}

static iges_status put_scalar(encoder *in, const iges_field *field, const iges_value *value,
                              const char *name)
{
    bool takes_text = field->kind == IGES_FIELD_TEXT || field->kind == IGES_FIELD_ANY;
    bool may_break = in->def->tolerated == IGES_SEVERITY_ERROR && !field->save;
    if (!value || (value->kind == IGES_VALUE_NULL && takes_text)) {
        draft_put(in->draft, 0, IGES_SPELT_EMPTY);
        return IGES_OK;
    }
    if (value->kind == IGES_VALUE_TEXT && (takes_text || may_break))
        return put_text(in, value, name);
    bool is_real = value->kind == IGES_VALUE_REAL;
    if (!is_real && value->kind != IGES_VALUE_INTEGER && value->kind != IGES_VALUE_POINTER)
        return mismatch(in, value, name, takes_text ? "a text or a number" : "a number");

    double number = is_real ? value->as.real : (double)value->as.integer;
    if (!isfinite(number))
        return mismatch(in, value, name, "a finite one");
    if (!takes_text)
        is_real = field->kind == IGES_FIELD_REAL || number != trunc(number);
    if (is_real && !takes_text && field->kind != IGES_FIELD_REAL && !may_break)
        return mismatch(in, value, name, "an integer");
    draft_put(in->draft, number, is_real ? IGES_SPELT_REAL : IGES_SPELT_INTEGER);
    return IGES_OK;
}

/* The layout of a 106, by the shape of its first point. */
static int point_layout(const iges_value *points)
{
    if (!is_list(points) || points->count == 0)
        return 2;
    if (points->as.items->kind == IGES_VALUE_RECORD)
        return 3;
    return points->as.items->count == 2 ? 1 : 2;
}

static double default_number(const encoder *in, const iges_field *field, const scope *where)
{
    if (field->like && !draft_has_failed(in->draft))
        return in->draft->values.items[in->draft->values.count - field->like];
    if (field->kind != IGES_FIELD_INTEGER || !field->name)
        return field->fallback;
    for (size_t i = 0; i < IGES_COUNT(usual_flags); i++)
        if (strcmp(field->name, usual_flags[i].name) == 0)
            return usual_flags[i].value;
    if (strcmp(field->name, "layout") == 0)
        return point_layout(iges_value_find(where->value, "points"));
    const iges_value *text = iges_value_find(where->value, "text");
    if (strcmp(field->name, "length") == 0 && text && text->kind == IGES_VALUE_TEXT &&
        text->as.text)
        return (double)strlen(text->as.text);
    return field->fallback;
}

static iges_status put_default(encoder *in, const iges_field *field, const scope *where)
{
    bool is_required =
        field->fallback == 0 && is_among(field->name, required_names, IGES_COUNT(required_names));
    if (field->bond == IGES_BOND_NEEDS)
        return refuse(in, where->value, "%s is missing, expected the DE number of %s",
                      field->name ? field->name : where->name, field->targets->description);
    if (is_required)
        return refuse(in, where->value, "%s is missing, and has no default", field->name);
    unsigned spelling = field->kind == IGES_FIELD_REAL ? IGES_SPELT_REAL : IGES_SPELT_INTEGER;
    for (size_t i = 0; i < field_width(field); i++)
        draft_put(in->draft, i == field->axis ? default_number(in, field, where) : 0,
                  spelling | IGES_SPELT_OMITTED);
    return IGES_OK;
}

static iges_status encode_value(encoder *in, const iges_field *field, scope *where)
{
    const iges_value *value = take_member(where, field->name);
    const char *name = field->name ? field->name : where->name;
    bool takes_text = field->kind == IGES_FIELD_TEXT || field->kind == IGES_FIELD_ANY;
    if (!takes_text && (field->name ? !is_given(value) : !value)) {
        IGES_TRY(put_default(in, field, where));
    } else if (field->length.plus > 0 && value) {
        IGES_TRY(expect_list(in, value, name, field_width(field)));
        for (size_t i = 0; i < value->count; i++)
            IGES_TRY(put_scalar(in, field, &value->as.items[i], name));
    } else {
        IGES_TRY(put_scalar(in, field, value, name));
    }
    if (!field->save || draft_has_failed(in->draft))
        return IGES_OK;
    double number = in->draft->values.items[in->draft->values.count - 1];
    if (number < 0 || number > INT32_MAX)
        return refuse(in, value, "%s is %s, expected 0 to %d", name, IGES_NUM(number), INT32_MAX);
    in->registers[field->save] = (int32_t)number;
    return IGES_OK;
}

/* A list whose length gives a count. */
typedef struct witness {
    const iges_field *field;
    const iges_value *list; /* NULL if the tree lacks it. */
    const char *name;
} witness;

/* Finds the last list that depends on the register alone: the control points, not the weights. */
static void find_witness(const iges_field *fields, const iges_value *record, unsigned target,
                         witness *found)
{
    for (; fields->kind != IGES_FIELD_END && fields->save != target; fields++) {
        if (fields->kind == IGES_FIELD_WHEN)
            find_witness(fields->items, record, target, found);
        const iges_value *list = iges_value_find(record, fields->name);
        for (const iges_field *field = fields; field->kind == IGES_FIELD_LIST;) {
            if (field->length.a == target && !field->length.b && (is_given(list) || !found->list))
                *found = (witness){field, is_given(list) ? list : NULL, fields->name};
            list = list && list->kind == IGES_VALUE_LIST && list->count > 0 ? list->as.items : NULL;
            field = field->items->name ? &any_field : field->items;
        }
    }
}

static iges_status encode_count(encoder *in, const iges_field *field, const scope *where)
{
    witness found = {NULL};
    if (field->save)
        find_witness(field + 1, where->value, field->save, &found);
    double count = found.field ? -found.field->length.plus : field->fallback;
    if (found.list && !is_list(found.list))
        return mismatch(in, found.list, found.name, "a list");
    count += found.list ? (double)found.list->count : 0;
    if (count < 0 || count > INT32_MAX)
        return refuse(in, found.list ? found.list : where->value, "%s is missing or empty",
                      found.name);
    in->registers[field->save] = field->save ? (int32_t)count : 0;
    draft_put(in->draft, count, IGES_SPELT_INTEGER);
    return IGES_OK;
}

static iges_status encode_fields(encoder *in, const iges_field *fields, scope *where);
static iges_status encode_record(encoder *in, const iges_field *fields, scope *where);

/* Rows that are ragged are refused before any weights are made up for them. */
static iges_status check_rows(const encoder *in, const iges_field *fields, const scope *where)
{
    for (; fields->kind != IGES_FIELD_END; fields++) {
        const iges_value *rows = iges_value_find(where->value, fields->name);
        bool has_rows = fields->kind == IGES_FIELD_LIST && fields->items->kind == IGES_FIELD_LIST;
        for (size_t i = 1; has_rows && is_list(rows) && i < rows->count; i++)
            if (is_list(rows->as.items))
                IGES_TRY(expect_list(in, &rows->as.items[i], fields->name, rows->as.items->count));
    }
    return IGES_OK;
}

static iges_status encode_list(encoder *in, const iges_field *field, scope *where)
{
    const iges_value *list = take_member(where, field->name);
    const char *name = field->name ? field->name : where->name;
    int32_t degree = in->registers[field->length.b];
    uint64_t length =
        (uint64_t)in->registers[field->length.a] + (uint64_t)degree + (uint64_t)field->length.plus;
    if (field->name ? is_given(list) : list != NULL)
        IGES_TRY(expect_list(in, list, name, length));
    else if (length > 0 && !is_among(name, optional_lists, IGES_COUNT(optional_lists)))
        return refuse(in, where->value, "%s is missing, and has no default", name);
    else if (degree > IGES_MAX_DEGREE)
        return refuse(in, where->value, "the degree is %d, above the limit of %d", degree,
                      IGES_MAX_DEGREE);

    for (uint64_t i = 0; i < length && !draft_has_failed(in->draft); i++) {
        scope item = {is_list(list) ? &list->as.items[i] : NULL, name};
        IGES_TRY((field->items->name ? encode_record : encode_fields)(in, field->items, &item));
    }
    return IGES_OK;
}

/* A list of any length whose items are of one field. */
static iges_status encode_run(encoder *in, const iges_field *item, const iges_value *list,
                              const char *name)
{
    if (!is_given(list))
        return IGES_OK;
    if (!is_list(list))
        return mismatch(in, list, name, "a list");
    for (size_t i = 0; i < list->count; i++)
        IGES_TRY(put_scalar(in, item, &list->as.items[i], name));
    return IGES_OK;
}

static iges_status encode_padding(encoder *in, size_t count)
{
    static const iges_field real = {.kind = IGES_FIELD_REAL};
    for (; count > 0 && in->padding_used < length_of(in->padding); count--)
        IGES_TRY(put_scalar(in, &real, &in->padding->as.items[in->padding_used++], "padding"));
    iges_draft_fill(in->draft, 0, IGES_SPELT_REAL, count);
    return IGES_OK;
}

static iges_status encode_field(encoder *in, const iges_field *field, scope *where)
{
    int32_t value = in->registers[field->length.a];
    switch (field->kind) {
    case IGES_FIELD_COUNT:
        return encode_count(in, field, where);
    case IGES_FIELD_SIZE:
        draft_put(in->draft, 0, IGES_SPELT_INTEGER);
        in->size_at = in->draft->values.count;
        return IGES_OK;
    case IGES_FIELD_PADDING:
        return encode_padding(in, (field->length.a ? (size_t)value : 1) * field_width(field));
    case IGES_FIELD_LIST:
        return encode_list(in, field, where);
    case IGES_FIELD_WHEN:
        return value < field->low || value > field->high ? IGES_OK
                                                         : encode_fields(in, field->items, where);
    case IGES_FIELD_REST:
    case IGES_FIELD_ATTRIBUTES:
        return encode_run(in, &any_field, take_member(where, field->name), field->name);
    default:
        return encode_value(in, field, where);
    }
}

static iges_status encode_fields(encoder *in, const iges_field *fields, scope *where)
{
    for (; fields->kind != IGES_FIELD_END; fields++)
        IGES_TRY(encode_field(in, fields, where));
    return IGES_OK;
}

static bool has_field(const iges_field *fields, const char *name)
{
    for (; fields->kind != IGES_FIELD_END; fields++) {
        bool named = fields->name && !field_is_hidden(fields) && strcmp(fields->name, name) == 0;
        if (named || (fields->kind == IGES_FIELD_WHEN && has_field(fields->items, name)))
            return true;
    }
    return false;
}

typedef struct name_list {
    char text[320];
} name_list;

static void list_names(const iges_field *fields, name_list *names)
{
    for (; fields->kind != IGES_FIELD_END; fields++) {
        if (fields->kind == IGES_FIELD_WHEN) {
            list_names(fields->items, names);
        } else if (fields->name && !field_is_hidden(fields)) {
            size_t used = strlen(names->text);
            snprintf(names->text + used, sizeof names->text - used, "%s%s", used ? ", " : "",
                     fields->name);
        }
    }
}

/* Refuses a member that is not used so far; unless `finally`, only if no field could use it. */
static iges_status check_members(const encoder *in, const iges_field *fields, const scope *where,
                                 bool finally)
{
    for (size_t i = 0; where->value && i < where->value->count; i++) {
        const iges_value *member = &where->value->as.items[i];
        const char *name = member->name ? member->name : "";
        if (i < MOST_MEMBERS && (where->used >> i & 1))
            continue;
        if (!has_field(fields, name)) {
            name_list names = {""};
            list_names(fields, &names);
            return refuse(in, member, "%s has no parameter \"%s\"; it has %s", where->name,
                          IGES_EXCERPT(name, strlen(name)), names.text);
        }
        if (finally)
            return refuse(in, member, "%s is given twice, or does not go with this form or layout",
                          name);
    }
    return IGES_OK;
}

static iges_status encode_record(encoder *in, const iges_field *fields, scope *where)
{
    if (where->value && where->value->kind != IGES_VALUE_RECORD)
        return mismatch(in, where->value, where->name, "a record");
    IGES_TRY(check_members(in, fields, where, false));
    IGES_TRY(check_rows(in, fields, where));
    IGES_TRY(encode_fields(in, fields, where));
    return check_members(in, fields, where, true);
}

/* Whether a reader would take the first of these values for the count of a group. */
static bool looks_like_group(const iges_value *surplus)
{
    if (length_of(surplus) == 0 || surplus->as.items->kind == IGES_VALUE_TEXT)
        return false;
    const iges_value *first = surplus->as.items;
    double count = first->kind == IGES_VALUE_REAL ? first->as.real : (double)first->as.integer;
    return first->kind == IGES_VALUE_NULL ||
           (count >= 0 && count < (double)surplus->count && count == trunc(count));
}

static iges_status encode_extras(encoder *in, const iges_value *const groups[IGES_GROUP_COUNT],
                                 const iges_value *surplus)
{
    for (int k = 0; k < IGES_GROUP_COUNT; k++) {
        if (length_of(groups[k]) + length_of(groups[IGES_PROPERTIES]) > 0 ||
            looks_like_group(surplus))
            draft_put(in->draft, (double)length_of(groups[k]), IGES_SPELT_INTEGER);
        IGES_TRY(encode_run(in, iges_extra_groups[k].items, groups[k], iges_extra_groups[k].name));
    }
    return encode_run(in, &any_field, surplus, "surplus");
}

/* A property that is given as a plain list of values has the layout of its type. */
static const iges_field *choose_fields(const iges_entity_def *def, const iges_schema *schema)
{
    const iges_field *fields = iges_schema_fields(def->type, def->form);
    bool is_generic = schema->fields && schema->any_form &&
                      iges_value_find(def->params, "values") &&
                      !iges_value_find(def->params, "name");
    return is_generic ? schema->fields : fields;
}

static iges_status encode_raw(encoder *in, const iges_value *raw)
{
    const iges_entity_def *def = in->def;
    size_t others = (def->params ? def->params->count : 0) - (raw != NULL);
    if (raw && others > 0)
        return refuse(in, raw, "raw stands for all parameters, so no others may be given");
    if (others > 0)
        return refuse(in, def->params,
                      "the standard names no parameters for type %d form %d; give the type and "
                      "form that you mean, or a list \"raw\"",
                      def->type, def->form);
    return encode_run(in, &any_field, raw, "raw");
}

iges_status iges_draft_encode(iges_draft *draft, const iges_entity_def *def, iges_arena *text_arena,
                              iges_error *error)
{
    encoder in = {draft, def, text_arena, error, {[IGES_FORM_REGISTER] = def->form}};
    if (def->params && def->params->kind != IGES_VALUE_RECORD)
        return mismatch(&in, def->params, "params", "a record");
    const iges_schema *schema = iges_schema_find(def->type);
    const iges_field *fields = schema ? choose_fields(def, schema) : NULL;
    const iges_value *raw = iges_value_find(def->params, "raw");
    if (raw || !fields)
        return encode_raw(&in, raw);

    char name[sizeof "type -2147483648"];
    snprintf(name, sizeof name, "type %d", def->type);
    scope where = {def->params, name};
    const iges_value *groups[IGES_GROUP_COUNT], *surplus = take_member(&where, "surplus");
    for (int k = 0; k < IGES_GROUP_COUNT; k++)
        groups[k] = take_member(&where, iges_extra_groups[k].name);
    in.padding = take_member(&where, "padding");
    iges_status status = encode_record(&in, fields, &where);
    if (draft_has_failed(draft))
        return IGES_OK; /* The draft reports that itself; any fault found since is its echo. */
    IGES_TRY(status);
    if (is_given(in.padding))
        IGES_TRY(expect_list(&in, in.padding, "padding", in.padding_used));
    if (in.size_at > 0)
        draft->values.items[in.size_at - 1] = (double)(draft->values.count - in.size_at);
    return encode_extras(&in, groups, surplus);
}
