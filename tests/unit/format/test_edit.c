/* Changing models: what follows a change, what is refused, and what it costs. */
#include "support/building.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

/* clang-format off */
#define NUMBER(key, value) {IGES_VALUE_INTEGER, 0, key, 0, {.integer = (value)}}
#define ITEMS(kind, key, ...)                                                                      \
    {kind, 0, key, sizeof(iges_value[]){__VA_ARGS__} / sizeof(iges_value),                         \
     {.items = (iges_value[]){__VA_ARGS__}}}
#define LIST(key, ...) ITEMS(IGES_VALUE_LIST, key, __VA_ARGS__)
#define PARAMS(...) (&(iges_value)ITEMS(IGES_VALUE_RECORD, NULL, __VA_ARGS__))
#define XYZ(key, x, y, z) LIST(key, NUMBER(NULL, x), NUMBER(NULL, y), NUMBER(NULL, z))
/* clang-format on */

static const double WITHIN = 1e-13;

static void what_depends_on_a_change_follows_it(void **state)
{
    iges_model *model = *state;
    iges_de wall = ADD(line, .start = {3, 0, 0}, .end = {3, 0, 2});
    iges_de outline = ADD(composite, .count = 1, .members = &wall);
    iges_de turned = ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = outline);
    assert_vec3_near(point_on_surface(model, turned, 0, 0), vec3(3, 0, 0), WITHIN);
    assert_done(TRY_SET(line, wall, .start = {5, 0, 0}, .end = {5, 0, 2}));
    assert_vec3_near(point_on_surface(model, turned, 0, 0), vec3(5, 0, 0), WITHIN);

    for (int step = 1; step <= 3; step++) {
        iges_transform move = transform_scaling(step == 2 ? -1 : 1);
        move.m[0][3] = step;
        assert_done(iges_model_set_transform(model, wall, &move, &building_error));
        assert_near(point_on_surface(model, turned, 0, 0).x, 5 * move.m[0][0] + step, WITHIN);
        assert_int_equal(iges_model_count_entities(model), 5);
    }
    assert_done(iges_model_set_transform(model, wall, NULL, &building_error));
    iges_entity_def bend = {
        .type = 106, .params = PARAMS(LIST("points", XYZ(NULL, 7, 0, 0), XYZ(NULL, 7, 0, 1)))};
    assert_done(iges_model_set_entity(model, wall, &bend, &building_error));
    assert_vec3_near(point_on_surface(model, turned, 0, 0), vec3(7, 0, 0), WITHIN);
}

static void a_change_that_would_break_others_is_taken_back(void **state)
{
    iges_model *model = *state;
    iges_de axis = ADD(line, .end = {0, 0, 1}), wall = ADD(line, .start = {3}, .end = {3, 0, 2});
    iges_de turned = ADD(revolution, .axis = axis, .generatrix = wall);
    iges_de offset = ADD(offset_surface, .base = turned, .distance = 1);
    iges_de outer = ADD(offset_surface, .base = offset, .distance = 1);
    char *before = written_text(model);
    assert_refused(TRY_SET(line, axis, .form = 0), IGES_ERR_INVALID, "would break D5");
    assert_refused(TRY_SET(offset_surface, offset, .base = outer), IGES_ERR_INVALID, "cycle");
    iges_entity_def ball = {.type = 158, .params = PARAMS(NUMBER("radius", 1))};
    assert_refused(iges_model_set_entity(model, wall, &ball, &building_error), IGES_ERR_INVALID,
                   "expected a curve");
    iges_transform flat = transform_scaling(0);
    assert_refused(iges_model_set_transform(model, wall, &flat, &building_error), IGES_ERR_INVALID,
                   "singular");
    assert_refused(
        iges_model_set_directory(model, wall, &(iges_directory){.matrix = axis}, &building_error),
        IGES_ERR_INVALID, "expected a matrix");
    assert_unchanged(model, before);
    assert_near(point_on_surface(model, outer, 0, 0).x, 1, WITHIN);
}

static void entities_of_one_call_point_anywhere_by_their_own_numbers(void **state)
{
    iges_model *model = *state;
    iges_de line = ADD(line, .end = {1, 0, 0}), first;
    iges_entity_def defs[] = {
        {.type = 122, .params = PARAMS(NUMBER("directrix", 20), XYZ("far_point", 0, 0, 2))},
        {.type = 102, .de = 20, .params = PARAMS(LIST("members", NUMBER(NULL, line))), .line = 9},
    };
    assert_done(iges_model_add_entities(model, defs, 2, &first, &building_error));
    assert_vec3_near(point_on_surface(model, first, 1, 1), vec3(1, 0, 2), WITHIN);

    defs[1].params = PARAMS(LIST("members", NUMBER(NULL, 20)));
    assert_refused(iges_model_add_entities(model, defs, 2, NULL, &building_error), IGES_ERR_INVALID,
                   "itself");
    assert_int_equal(building_error.line, 9);
    assert_int_equal(iges_model_count_entities(model), 3);
}

static void faults_are_kept_only_where_they_are_tolerated(void **state)
{
    (void)state;
    iges_model *model;
    iges_de de;
    assert_done(iges_model_create(NULL, &model, &building_error));
    iges_entity_def def = {
        .type = 158, .params = PARAMS(NUMBER("radius", 0)), .tolerated = IGES_SEVERITY_WARNING};
    assert_refused(iges_model_add_entity(model, &def, &de, &building_error), IGES_ERR_INVALID,
                   "radius");
    def.tolerated = IGES_SEVERITY_ERROR;
    assert_done(iges_model_add_entity(model, &def, &de, &building_error));
    assert_refused(iges_model_get_sphere(model, de, &(iges_sphere_def){0}, &building_error),
                   IGES_ERR_BROKEN, "radius");

    /* Mending it mends what needs it. */
    iges_entity_def copy = {
        .type = 430, .params = PARAMS(NUMBER("solid", de)), .tolerated = IGES_SEVERITY_ERROR};
    iges_de instance;
    assert_done(iges_model_add_entity(model, &copy, &instance, &building_error));
    assert_true(info_of(model, instance).broken);
    assert_done(TRY_SET(sphere, de, .radius = 2));
    assert_false(info_of(model, instance).broken);
    iges_model_free(model);
}

static void names_and_colours_are_shared_and_reused(void **state)
{
    iges_model *model = *state;
    iges_de ball = ADD(sphere, .radius = 1), other = ADD(sphere, .radius = 2);
    const iges_color orange = {1, 0.5, 0.25, true};
    assert_done(iges_model_set_name(model, ball, "First", &building_error));
    assert_done(iges_model_set_name(model, ball, "Ball, round; 3H", &building_error));
    assert_done(iges_model_set_color(model, ball, orange, &building_error));
    assert_done(iges_model_set_color(model, other, orange, &building_error));
    assert_done(TRY_SET(sphere, ball, .radius = 3));
    assert_int_equal(iges_model_count_entities(model), 4);
    assert_string_equal(info_of(model, ball).name, "Ball, round; 3H");
    assert_near(info_of(model, ball).color.b, 0.25, 0);

    assert_done(iges_model_set_color(model, other, (iges_color){0, 0, 1, true}, &building_error));
    assert_int_equal(info_of(model, other).directory.color, 4);
    assert_done(iges_model_set_name(model, ball, NULL, &building_error));
    assert_null(info_of(model, ball).name);
    assert_refused(iges_model_set_name(model, ball, "a\nb", &building_error), IGES_ERR_INVALID,
                   "control");
    assert_refused(
        iges_model_set_color(model, ball, (iges_color){NAN, 0, 0, true}, &building_error),
        IGES_ERR_INVALID, "from 0 to 1");
}

static void global_values_change_all_or_not_at_all(void **state)
{
    iges_model *model = *state;
    const iges_global *global = iges_model_get_global(model);
    iges_global_def def = {.unit = "ft", .author = "Someone", .written = "yesterday"};
    assert_refused(iges_model_set_global(model, &def, &building_error), IGES_ERR_INVALID, "a date");
    assert_string_equal(global->unit, "mm");
    def.written = "20260102.030405";
    assert_done(iges_model_set_global(model, &def, &building_error));
    assert_near(global->mm_per_unit, 304.8, 0);
    assert_string_equal(global->author, "Someone");
}

static void setting_again_and_again_takes_no_more_memory(void **state)
{
    (void)state;
    iges_model *model;
    assert_done(iges_model_create(&(iges_options){.memory_cap = 1 << 20}, &model, &building_error));
    iges_de wall = ADD(line, .start = {1}, .end = {1, 0, 1});
    iges_de first = ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = wall);
    iges_de second = ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = wall);
    for (int i = 0; i < 30000; i++)
        assert_done(TRY_SET(revolution, i % 2 ? first : second, .axis_direction = {0, i, 1},
                            .generatrix = wall));
    iges_model_free(model);
}

/* Whatever is tried, the model stays one that a strict reading accepts; the teardown checks it. */
static void random_changes_keep_the_model_sound(void **state)
{
    iges_model *model = *state;
    uint64_t seed = 7;
    int accepted = 0;
    ADD(line, .end = {1});
    for (int i = 0; i < 600; i++) {
        iges_de pick[3];
        for (int k = 0; k < 3; k++)
            pick[k] =
                (iges_de)(2 * (iges_random_next(&seed) % iges_model_count_entities(model)) + 1);
        const iges_entity_def defs[] = {
            {.type = 110, .params = PARAMS(XYZ("start", 0, 0, 0), XYZ("end", i % 5, 0, 0))},
            {.type = 122,
             .params = PARAMS(NUMBER("directrix", pick[1]), XYZ("far_point", 0, 0, 1))},
            {.type = 120, .params = PARAMS(NUMBER("axis", pick[1]), NUMBER("generatrix", pick[2]))},
            {.type = 140, .params = PARAMS(NUMBER("base", pick[1]), NUMBER("distance", 1))},
            {.type = 402, .form = 7, .params = PARAMS(LIST("members", NUMBER(NULL, pick[1])))},
        };
        const iges_entity_def *def = &defs[iges_random_next(&seed) % IGES_COUNT(defs)];
        char *before = written_text(model);
        iges_status status = i % 4 ? iges_model_set_entity(model, pick[0], def, NULL)
                                   : iges_model_add_entity(model, def, NULL, NULL);
        accepted += status == IGES_OK;
        if (status == IGES_OK)
            free(before);
        else
            assert_unchanged(model, before);
    }
    assert_in_range(accepted, 100, 500);
}

typedef struct stingy {
    long left; /* Allocations until one fails. */
} stingy;

static void *allocate_stingily(void *user, void *block, size_t old_size, size_t new_size)
{
    (void)old_size;
    if (new_size > 0)
        return ((stingy *)user)->left-- == 0 ? NULL : realloc(block, new_size);
    free(block);
    return NULL;
}

static iges_status change(iges_model *model, int step)
{
    switch (step) {
    case 0:
        return TRY_ADD(line, .start = {1}, .end = {1, 0, 1});
    case 1:
        return TRY_ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = 1);
    case 2:
        return iges_model_set_name(model, 5, "Tube", &building_error);
    case 3:
        return iges_model_set_color(model, 5, (iges_color){0.5, 0, 0, true}, &building_error);
    case 4:
        return TRY_SET(revolution, 5, .axis_direction = {0, 1, 1}, .generatrix = 1);
    default:
        return TRY_ADD(offset_surface, .base = 5, .distance = 1);
    }
}

static void a_change_that_runs_out_of_memory_is_taken_back(void **state)
{
    (void)state;
    stingy memory = {-1};
    iges_model *model;
    iges_options options = {.allocate = allocate_stingily, .allocate_user = &memory};
    assert_done(iges_model_create(&options, &model, &building_error));
    for (int step = 0; step <= 5; step++) {
        long failures = 0;
        for (;; failures++) {
            char *before = written_text(model);
            memory.left = failures;
            iges_status status = change(model, step);
            memory.left = -1;
            if (status == IGES_OK) {
                free(before);
                break;
            }
            assert_int_equal(status, IGES_ERR_MEMORY);
            assert_unchanged(model, before);
        }
        assert_true(failures > 0);
    }
    assert_string_equal(info_of(model, 5).name, "Tube");
    iges_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        building_test(what_depends_on_a_change_follows_it),
        building_test(a_change_that_would_break_others_is_taken_back),
        building_test(entities_of_one_call_point_anywhere_by_their_own_numbers),
        cmocka_unit_test(faults_are_kept_only_where_they_are_tolerated),
        building_test(names_and_colours_are_shared_and_reused),
        building_test(global_values_change_all_or_not_at_all),
        cmocka_unit_test(setting_again_and_again_takes_no_more_memory),
        building_test(random_changes_keep_the_model_sound),
        cmocka_unit_test(a_change_that_runs_out_of_memory_is_taken_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
