/* The schema, and what an entity tells of itself. */
#include "entity/schema.h"
#include "support/deck.h"

#include <stdio.h>

#define LINE "110,0.,0.,0.,1.,0.,0.;"

static void print_value(deck *out, const iges_value *value)
{
    bool record = value->kind == IGES_VALUE_RECORD;
    if (value->name)
        deck_print(out, "%s: ", value->name);
    if (value->kind == IGES_VALUE_NULL)
        deck_print(out, "null");
    else if (value->kind == IGES_VALUE_REAL)
        deck_print(out, "%.1f", value->as.real);
    else if (value->kind == IGES_VALUE_TEXT)
        deck_print(out, "'%s'", value->as.text);
    else if (value->kind < IGES_VALUE_LIST)
        deck_print(out, "%s%d", value->kind == IGES_VALUE_POINTER ? "D" : "",
                   (int)value->as.integer);
    if (value->kind < IGES_VALUE_LIST)
        return;
    deck_print(out, record ? "{" : "[");
    for (size_t i = 0; i < value->count; i++) {
        deck_print(out, "%s", i > 0 ? ", " : "");
        print_value(out, &value->as.items[i]);
    }
    deck_print(out, record ? "}" : "]");
}

/* D1 is a line, D3 a name, and D5 defines a table of one integer and one pointer. */
static void parameters_have_names_shapes_and_defaults(void **state)
{
    (void)state;
    static const struct {
        deck_entity entity;
        const char *tree;
    } cases[] = {
        {{"122,1,1,2,3,0,1,3;"}, "{directrix: D1, far_point: [1.0, 2.0, 3.0], properties: [D3]}"},
        {{"106,1,2,7.,1.,2.,3.,4.;", 11}, "{layout: 1, z: 7.0, points: [[1.0, 2.0], [3.0, 4.0]]}"},
        {{"106,3,1,1.,2.,3.,4.,5.,6.;", 3},
         "{layout: 3, points: [{point: [1.0, 2.0, 3.0], vector: [4.0, 5.0, 6.0]}]}"},
        {{"128,1,0,1,0,0,0,0,0,0,0.,0.,1.,1.,2.,3.,4.,5.,1.,2.,3.,4.,5.,6.,0.,1.,2.,3.;"},
         "{degree_u: 1, degree_v: 0, closed_u: 0, closed_v: 0, polynomial: 0, periodic_u: 0, "
         "periodic_v: 0, knots_u: [0.0, 0.0, 1.0, 1.0], knots_v: [2.0, 3.0], weights: [[4.0, "
         "5.0]], "
         "control_points: [[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]], range_u: [0.0, 1.0], "
         "range_v: [2.0, 3.0]}"},
        {{"150,1.,2.,3.,,,,,,0.;"},
         "{size: [1.0, 2.0, 3.0], origin: [0.0, 0.0, 0.0], x_axis: [1.0, 0.0, 0.0], "
         "z_axis: [0.0, 0.0, 1.0]}"},
        {{"420,1,0.,0.,0.,2.,,3.;"},
         "{definition: D1, translation: [0.0, 0.0, 0.0], scale_x: 2.0, scale_y: 2.0, scale_z: 3.0, "
         "network_type: 0, designator: null, template: D0, connect_points: []}"},
        {{"212,1,2,4.,3.,,,0.,0,0,1.,2.,0.,2HHi;"},
         "{strings: [{length: 2, width: 4.0, height: 3.0, font: 1, slant: 1.6, angle: 0.0, "
         "mirror: 0, vertical: 0, point: [1.0, 2.0, 0.0], text: 'Hi'}]}"},
        {{"406,6,1Ha,2,2,1.5,4,1;", 27},
         "{name: 'a', values: [{data_type: 2, value: 1.5}, {data_type: 4, value: D1}]}"},
        {{"406,2,1.,1Ha,0,1,3;", 13}, "{size: 1.0, name: 'a', properties: [D3]}"},
        {{"406,3,1.,1Ha,1Hb;", 13}, "{size: 1.0, name: 'a', standard: 'b'}"},
        {{"406,2,1.,1Ha;", 16}, "{values: [1.0, 'a']}"},
        {{"406,14,0,0,,,0,,0,0,0,0,2.,0,0,1,3;", 30},
         "{dimension_type: 0, label_position: 0, character_set: 1, label: null, decimal_symbol: 0, "
         "witness_angle: 1.6, text_alignment: 0, text_level: 0, text_placement: 0, "
         "arrow_orientation: 0, initial_value: 2.0, notes: [], properties: [D3]}"},
        {{"322,1Ha,0,1,5,1,1,9,0;", 2},
         "{name: 'a', list_type: 0, attributes: [{attribute_type: 5, data_type: 1, "
         "values: [{value: 9, template: D0}]}]}"},
        {{"422,2,7,1,8,3,0,1,3;", 1, {.structure = -5}},
         "{rows: 2, values: [7, D1, 8, D3], properties: [D3]}"},
        {{"306,MACRO,601,A;LET X=1.;ENDM;"}, "{lines: ['306,MACRO,601,A;LET X=1.;ENDM;']}"},
        {{"158,1.,0.,0.,0.,2.5,1Ha;"},
         "{radius: 1.0, center: [0.0, 0.0, 0.0], surplus: [2.5, 'a']}"},
        {{"777,1,2.,,1Ha;"}, "{raw: [1, 2.0, null, 'a']}"},
        {{"102,9,1;"}, "{raw: [9, 1]}"},
    };
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        deck file = DECK({LINE}, {"406,1,1Hn;", 15}, {"322,1Ht,0,2,1,1,1,2,4,1;"}, cases[i].entity);
        iges_model *model = deck_read(&file, false);
        iges_value *params;
        assert_int_equal(iges_params_create(model, 7, &params, NULL), IGES_OK);
        print_value(&file, params);
        assert_string_equal(file.text, cases[i].tree);
        assert_ptr_equal(iges_value_find(params, params->as.items[0].name), params->as.items);
        assert_null(iges_value_find(params, "absent"));
        iges_params_free(params);
        iges_model_free(model);
        deck_free(&file);
    }
}

static void entities_describe_themselves(void **state)
{
    (void)state;
    deck file =
        DECK({"314,100.,50.,0.,6HOrange;", .directory.color = 2}, {"406,2,7,9;", 1},
             {"406,1,3HRim;", 15},
             {"110,0.,0.,0.,1.,0.,0.,0,1,5;", 1, {.color = -1, .level = -3, .blank = 1}, " EDGE  "},
             {"108,0.,0.,1.,0.,11;", 1, {.color = 6, .level = 4}},
             {"100,0.,0.,0.,1.,0.,1.,0.;", .directory.subordinate = 1});
    iges_model *model = deck_read(&file, true);
    assert_string_equal(list_codes(model).text, "");
    iges_entity_info info = {sizeof info};
    assert_int_equal(iges_model_get_entity(model, 7, &info, NULL), IGES_OK);
    assert_string_equal(info.kind, "Line");
    assert_string_equal(info.form_name, "ray");
    assert_string_equal(info.name, "Rim");
    assert_string_equal(info.label, "EDGE");
    assert_int_equal(info.entity_class, IGES_CLASS_CURVE);
    assert_int_equal(info.line, DECK_HEAD_LINES + 12 + 4);
    assert_true(info.color.set && info.color.r == 1 && info.color.g == 0.5 && info.color.b == 0);
    assert_false(info.visible);

    assert_int_equal(iges_model_get_entity(model, 9, &info, NULL), IGES_OK);
    assert_int_equal(info.entity_class, IGES_CLASS_FACE);
    assert_true(info.color.r == 1 && info.color.g == 0 && info.color.b == 1 && !info.name);
    assert_int_equal(iges_model_get_entity(model, 13, &info, NULL), IGES_ERR_NOT_FOUND);
    assert_int_equal(iges_model_get_entity(model, 9, NULL, NULL), IGES_ERR_ARGUMENT);

    int32_t found[4];
    size_t count;
    assert_int_equal(iges_model_list_levels(model, 7, found, 4, &count, NULL), IGES_OK);
    assert_true(count == 2 && found[0] == 7 && found[1] == 9);
    assert_int_equal(iges_model_list_levels(model, 9, found, 4, &count, NULL), IGES_OK);
    assert_true(count == 1 && found[0] == 4);
    assert_int_equal(iges_model_list_refs(model, 7, found, 4, &count, NULL), IGES_OK);
    assert_true(count == 3 && found[0] == 5 && found[1] == 3 && found[2] == 1);
    iges_model_free(model);
}

static void references_come_once_each_and_in_order(void **state)
{
    (void)state;
    enum { LINES = 50 };
    deck_entity entities[LINES + 1];
    deck record = {0};
    deck_print(&record, "402,%d", 2 * LINES);
    for (int i = 0; i < 2 * LINES; i++) {
        entities[i / 2] = (deck_entity){LINE};
        deck_print(&record, ",%d", 2 * (7 * i % LINES) + 1);
    }
    deck_print(&record, ";");
    entities[LINES] = (deck_entity){record.text, 7};
    deck file = deck_write(NULL, entities, LINES + 1);
    iges_model *model = deck_read(&file, false);
    iges_de refs[LINES - 1];
    size_t count;
    assert_int_equal(iges_model_list_refs(model, 2 * LINES + 1, refs, LINES - 1, &count, NULL),
                     IGES_OK);
    assert_int_equal(count, LINES);
    for (int i = 0; i < LINES - 1; i++)
        assert_int_equal(refs[i], 2 * (7 * i % LINES) + 1);
    iges_model_free(model);
    deck_free(&record);
}

/* A quarter turn about z acts first, then a move along x. */
static void matrices_are_chained_inner_first(void **state)
{
    (void)state;
    deck file = DECK({"124,1.,0.,0.,5.,0.,1.,0.,0.,0.,0.,1.,0.;"},
                     {"124,0.,-1.,0.,1.,1.,0.,0.,0.,0.,0.,1.,0.;", .directory.matrix = 1},
                     {LINE, .directory.matrix = 3});
    iges_model *model = deck_read(&file, false);
    iges_transform found;
    assert_int_equal(iges_model_get_transform(model, 5, &found, NULL), IGES_OK);
    assert_true(found.m[0][1] == -1 && found.m[1][0] == 1);
    assert_true(found.m[0][3] == 6 && found.m[1][3] == 0);
    iges_model_free(model);
}

static void spline_view_has_the_repairs(void **state)
{
    (void)state;
    deck file = DECK({"126,1,1,0,0,1,0,2.,2.,4.,4.,-1.,1.,0.,0.,0.,7.,0.,0.,3.,9.;"},
                     {"126,1,1,0,0,1,0,2.,2.,4.,4.,3.,1.,0.,0.,0.,7.,0.,0.,4.,3.;"},
                     {"128,1,1,1,1,0,0,1,0,0,0.,0.,4.,4.,1.,1.,7.,7.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,"
                      "0.,1.,0.,1.,1.,0.,0.,1.,4.,7.;"});
    iges_model *model = deck_read(&file, false);
    iges_spline_view cut = iges_entity_spline(model_entity(model, 1));
    assert_true(cut.range[0].min == 3 && cut.range[0].max == 4 && !cut.weights);
    assert_true(cut.count[0] == 2 && cut.count[1] == 1 && cut.points[3] == 7);
    iges_spline_view whole = iges_entity_spline(model_entity(model, 3));
    assert_true(whole.range[0].min == 2 && whole.range[0].max == 4);
    assert_true(whole.weights && whole.weights[0] == 3);
    iges_spline_view reordered = iges_entity_spline(model_entity(model, 5));
    assert_true(reordered.range[0].max == 4 && reordered.range[1].min == 1);
    iges_model_free(model);
}

/* A layout in the notation of the manual. */
static void print_fields(deck *out, const iges_field *fields)
{
    const char *separator = "";
    for (const iges_field *field = fields; field->kind != IGES_FIELD_END; field++) {
        if (field_is_hidden(field))
            continue;
        deck_print(out, "%s", separator);
        separator = ", ";
        if (field->kind == IGES_FIELD_WHEN) {
            deck_print(out, field->length.a == IGES_FORM_REGISTER ? "(form %d" : "(if %d",
                       field->low);
            if (field->high > field->low)
                deck_print(out, field->high == INT32_MAX ? "+" : "-%d", field->high);
            deck_print(out, ": ");
            print_fields(out, field->items);
            deck_print(out, ")");
            continue;
        }
        const char *marks[] = {
            [IGES_FIELD_INTEGER] = "#", [IGES_FIELD_TEXT] = "$", [IGES_FIELD_POINTER] = ">",
            [IGES_FIELD_SIGNED] = "#>", [IGES_FIELD_ANY] = "?",  [IGES_FIELD_ATTRIBUTES] = NULL};
        deck_print(out, "%s%s", marks[field->kind] ? marks[field->kind] : "",
                   field->name ? field->name : "");
        if (field->kind == IGES_FIELD_LIST) {
            deck_print(out, "[");
            print_fields(out, field->items);
            deck_print(out, "]");
        } else if (field->kind > IGES_FIELD_LIST) {
            deck_print(out, "[?]");
        } else if (field->length.plus > 0) {
            deck_print(out, "(%d)", field->length.plus);
        }
        if (field->fallback != 0 && field->length.plus > 0)
            deck_print(out, "=%c", "XYZ"[field->axis]);
        else if (field->fallback != 0)
            deck_print(out, field->fallback > 1 && field->fallback < 2 ? "=pi/2" : "=%g",
                       field->fallback);
    }
}

static void print_form(deck *out, const iges_form *form)
{
    deck_print(out, form->first == form->last ? "%d" : "%d-%d", form->first, form->last);
    if (form->name)
        deck_print(out, " %s", form->name);
}

/* One row for the forms that share the type's layout, and one for each that has its own. */
static void print_rows(deck *out, int type, const iges_schema *schema)
{
    deck_print(out, "| %d | %s | ", type, schema->name);
    const char *separator = "";
    for (const iges_form *form = schema->forms; form->first <= form->last; form++) {
        if (form->fields)
            continue;
        deck_print(out, "%s", separator);
        print_form(out, form);
        separator = "; ";
    }
    deck_print(out, " | ");
    if (schema->fields) {
        deck_print(out, "`");
        print_fields(out, schema->fields);
        deck_print(out, "` ");
    }
    deck_print(out, "|\n");
    for (const iges_form *form = schema->forms; form->first <= form->last; form++) {
        if (!form->fields)
            continue;
        deck_print(out, "| | | ");
        print_form(out, form);
        deck_print(out, " | `");
        print_fields(out, form->fields);
        deck_print(out, "` |\n");
    }
}

/* The names are frozen, so this also guards them. On failure it prints the rows for the manual. */
static void manual_lists_every_layout(void **state)
{
    (void)state;
    static char manual[1 << 16];
    FILE *page = fopen(TESTDATA_DIR "/../docs/entities.md", "r");
    assert_non_null(page);
    assert_true(fread(manual, 1, sizeof manual, page) < sizeof manual);
    fclose(page);

    size_t types = 0, missing = 0;
    for (int type = 100; type < 600; type++) {
        const iges_schema *schema = iges_schema_find(type);
        if (!schema)
            continue;
        deck rows = {0};
        print_rows(&rows, type, schema);
        types++;
        if (!strstr(manual, rows.text)) {
            fputs(rows.text, stdout);
            missing++;
        }
        deck_free(&rows);
    }
    assert_int_equal(missing, 0);
    assert_int_equal(types, 88);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parameters_have_names_shapes_and_defaults),
        cmocka_unit_test(entities_describe_themselves),
        cmocka_unit_test(references_come_once_each_and_in_order),
        cmocka_unit_test(matrices_are_chained_inner_first),
        cmocka_unit_test(spline_view_has_the_repairs),
        cmocka_unit_test(manual_lists_every_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
