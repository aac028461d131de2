/* The structs that builders read parameters through have the schema's names, order and widths. */
#include "entity/named_params.h"
#include "entity/schema.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct declaration {
    const char *name;
    int type, form;
    const char *list; /* For the items of a list. */
    const char *members;
    size_t size;
} declaration;

#define ITEM(name, type, list, ...)                                                                \
    {"iges_" #name "_item", type, 1, list, #__VA_ARGS__, sizeof(iges_##name##_item)},
#define PARAMS(name, type, form, ...)                                                              \
    {#name, type, form, NULL, #__VA_ARGS__, sizeof(iges_##name##_params)},
static const declaration declarations[] = {IGES_NAMED_ITEMS(ITEM) IGES_NAMED_PARAMS(PARAMS)};

/* In parameters; 0 unless the word is a type. */
static size_t type_width(const char *word)
{
    static const char *const plain[] = {"double", "iges_vec2", "iges_vec3"};
    for (size_t i = 0; i < IGES_COUNT(plain); i++)
        if (strcmp(word, plain[i]) == 0)
            return i + 1;
    for (size_t i = 0; i < IGES_COUNT(declarations); i++)
        if (declarations[i].list && strcmp(word, declarations[i].name) == 0)
            return declarations[i].size / sizeof(double);
    return strcmp(word, "iges_range") == 0 ? 2 : 0;
}

/* Of one item of a list; 1 if the items differ in length. */
static size_t item_width(const iges_field *list)
{
    size_t width = 0;
    for (const iges_field *field = list->items; field->kind != IGES_FIELD_END; field++) {
        if (field->kind == IGES_FIELD_LIST)
            return 1;
        width += field_width(field);
    }
    return width;
}

static const iges_field *find_list(const iges_field *fields, const char *name)
{
    for (; fields->kind != IGES_FIELD_END; fields++) {
        const iges_field *found = fields->items ? find_list(fields->items, name) : NULL;
        if (found || (fields->items && strcmp(fields->name, name) == 0))
            return found ? found : fields->items;
    }
    return NULL;
}

static void check_member(const declaration *declared, char *member, size_t width,
                         const iges_field *field)
{
    char *bracket = strchr(member, '[');
    bool is_list = bracket && bracket[1] == ']';
    if (bracket) {
        *bracket = '\0';
        width *= is_list ? 1 : strtoul(bracket + 1, NULL, 10);
    }
    /* The schema calls every count "count", so a struct with two tells them apart by a prefix. */
    const char *name = field->kind == IGES_FIELD_COUNT ? strstr(member, "count") : member;
    if (!name || !field->name || strcmp(name, field->name) != 0 ||
        is_list != (field->kind == IGES_FIELD_LIST) ||
        width != (is_list ? item_width(field) : field_width(field)))
        fail_msg("%s.%s is not the schema's next field", declared->name, member);
}

static void members_follow_the_schema(void **state)
{
    (void)state;
    for (size_t i = 0; i < IGES_COUNT(declarations); i++) {
        const declaration *declared = &declarations[i];
        const iges_field *field = iges_schema_fields(declared->type, declared->form);
        field = declared->list ? find_list(field, declared->list) : field;
        assert_non_null(field);
        char members[512];
        snprintf(members, sizeof members, "%s", declared->members);
        size_t width = 0;
        for (char *word = strtok(members, " ,;"); word; word = strtok(NULL, " ,;")) {
            if (type_width(word) > 0) {
                width = type_width(word);
                continue;
            }
            bool in_form = field->kind == IGES_FIELD_WHEN && field->low == declared->form;
            check_member(declared, word, width, in_form ? field->items : field);
            field++;
        }
        assert_true(!declared->list || field->kind == IGES_FIELD_END);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(members_follow_the_schema)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
