/* Writing: numbers and strings at every column, selections, and outputs that fail. */
#include "support/building.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void any_double_comes_back_bit_for_bit(void **state)
{
    iges_model *model = *state;
    iges_vec3 points[2000] = {{-0.0, 5e-324, 1e22}, {1e16, -1e-7, 1.7976931348623157e308}};
    uint64_t seed = 11;
    for (size_t i = 2; i < IGES_COUNT(points); i++) {
        int exponent = (int)(iges_random_next(&seed) % 2000) - 1000;
        points[i] = vec3(ldexp(iges_random_unit(&seed), exponent),
                         iges_random_between(&seed, -100, 100), exponent);
    }
    iges_de de = ADD(polyline, .form = 2, .count = IGES_COUNT(points), .points = points);
    iges_model *copy = written_and_read(model, NULL);
    iges_polyline_def got = {sizeof got};
    assert_done(iges_model_get_polyline(copy, de, &got, &building_error));
    assert_memory_equal(got.points, points, sizeof points);
    iges_model_free(copy);
}

static void strings_of_any_length_cross_lines(void **state)
{
    iges_model *model = *state;
    char names[200][201] = {""};
    iges_de balls[IGES_COUNT(names)];
    for (size_t i = 0; i < IGES_COUNT(names); i++) {
        for (size_t k = 0; k <= i; k++)
            names[i][k] = " ,;1H x"[(i + k) % 7];
        balls[i] = ADD(sphere, .radius = 1);
        assert_done(iges_model_set_name(model, balls[i], names[i], &building_error));
    }
    iges_global_def header = {.author = names[150], .start = "One\n\nThree"};
    assert_done(iges_model_set_global(model, &header, &building_error));
    iges_model *copy = written_and_read(model, NULL);
    for (size_t i = 0; i < IGES_COUNT(names); i++)
        assert_string_equal(info_of(copy, balls[i]).name, names[i]);
    assert_string_equal(iges_model_get_global(copy)->author, header.author);
    assert_string_equal(iges_model_get_global(copy)->start, header.start);
    iges_model_free(copy);
}

static void a_selection_brings_what_it_needs_and_no_group(void **state)
{
    iges_model *model = *state;
    ADD(sphere, .radius = 1);
    iges_de wall = ADD(line, .start = {3, 0, 0}, .end = {3, 0, 2}), stray = ADD(line, .end = {1});
    iges_de turned = ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = wall), group;
    const iges_value members[] = {{IGES_VALUE_POINTER, .as.integer = turned},
                                  {IGES_VALUE_POINTER, .as.integer = stray}};
    iges_value list = {IGES_VALUE_LIST, 0, "members", 2, .as.items = members};
    iges_value params = {IGES_VALUE_RECORD, .count = 1, .as.items = &list};
    iges_entity_def def = {.type = 402, .form = 1, .params = &params};
    assert_done(iges_model_add_entity(model, &def, &group, &building_error));
    assert_done(iges_model_set_name(model, turned, "Tube", &building_error));
    iges_transform mirror = transform_scaling(-1);
    assert_done(iges_model_set_transform(model, turned, &mirror, &building_error));

    iges_model *part = written_and_read(model, &(iges_write_options){0, &turned, 1});
    assert_int_equal(iges_model_count_entities(part), 5);
    assert_int_equal(iges_diagnostics_count(iges_model_get_diagnostics(part)), 0);
    assert_string_equal(info_of(part, 5).name, "Tube");
    assert_int_equal(info_of(part, 5).directory.subordinate, 0);
    assert_vec3_near(point_on_surface(part, 5, 1, 0), vec3(-3, 0, -2), 1e-14);
    iges_model_free(part);

    iges_bytes *bytes;
    iges_write_options absent = {0, (iges_de[]){2}, 1};
    assert_refused(iges_model_write_memory(model, &absent, &bytes, &building_error),
                   IGES_ERR_NOT_FOUND, "D2");
    assert_null(bytes);
}

static void members_point_back_to_their_groups(void **state)
{
    iges_model *model = *state;
    iges_de line = ADD(line, .end = {1}), groups[2], refs[4];
    assert_done(iges_model_set_name(model, line, "Edge", &building_error));
    const iges_value member = {IGES_VALUE_POINTER, .as.integer = line};
    iges_value list = {IGES_VALUE_LIST, 0, "members", 1, .as.items = &member};
    iges_value params = {IGES_VALUE_RECORD, .count = 1, .as.items = &list};
    iges_entity_def defs[] = {{.type = 402, .form = 1, .params = &params},
                              {.type = 402, .form = 14, .params = &params}};
    assert_done(iges_model_add_entities(model, defs, 2, groups, &building_error));
    groups[1] = groups[0] + 2;
    assert_done(iges_model_set_entity(model, groups[1], &defs[1], &building_error));
    size_t count;
    assert_done(iges_model_list_refs(model, line, refs, 4, &count, &building_error));
    assert_int_equal(count, 3);
    assert_memory_equal(refs, groups, sizeof groups);
    assert_string_equal(info_of(model, line).name, "Edge");
}

static void a_curve_that_is_let_go_is_written_as_independent(void **state)
{
    iges_model *model = *state;
    iges_de first = ADD(line, .start = {1}, .end = {1, 0, 1});
    iges_de second = ADD(line, .start = {2}, .end = {2, 0, 1});
    iges_de turned = ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = first);
    assert_done(TRY_SET(revolution, turned, .axis_direction = {0, 0, 1}, .generatrix = second));
    iges_model *copy = written_and_read(model, NULL);
    assert_int_equal(info_of(copy, first).directory.subordinate, 0);
    assert_int_equal(info_of(copy, second).directory.subordinate, 1);
    iges_model_free(copy);
}

static bool refuse_bytes(void *user, const void *data, size_t length)
{
    (void)user;
    (void)data;
    (void)length;
    return false;
}

static void a_failed_write_leaves_the_old_file(void **state)
{
    iges_model *model = *state, *copy;
    const char *path = "test_write.igs";
    ADD(sphere, .radius = 1);
    assert_done(iges_model_write_file(model, path, NULL, &building_error));
    char *before = written_text(model);
    ADD(sphere, .radius = 2);
    iges_write_options absent = {0, (iges_de[]){99}, 1};
    assert_refused(iges_model_write_file(model, path, &absent, &building_error), IGES_ERR_NOT_FOUND,
                   "D99");
    assert_done(iges_model_read_file(path, NULL, &copy, &building_error));
    assert_unchanged(copy, before);
    iges_model_free(copy);
    assert_int_equal(remove(path), 0);

    assert_refused(iges_model_write_file(model, "no/such/folder.igs", NULL, &building_error),
                   IGES_ERR_IO, "cannot create");
    assert_refused(iges_model_write_stream(model, refuse_bytes, NULL, NULL, &building_error),
                   IGES_ERR_IO, "could not be written");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        building_test(any_double_comes_back_bit_for_bit),
        building_test(strings_of_any_length_cross_lines),
        building_test(a_selection_brings_what_it_needs_and_no_group),
        building_test(members_point_back_to_their_groups),
        building_test(a_curve_that_is_let_go_is_written_as_independent),
        building_test(a_failed_write_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
