/* What a scene shows, and where its instances lie. */
#include "support/surveyed.h"

static const iges_vec3 O = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};
static const iges_transform QUARTER_TURN = {{{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 0}}};

static iges_de define(draft *file, iges_de member)
{
    return draft_list(file, 0, "308,0,4Hpart", &member, 1);
}

static iges_vec3 point_in(const iges_scene *scene, size_t set)
{
    return iges_scene_get_point_set(scene, set)->points[0];
}

static void what_makes_up_another_entity_is_not_shown(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de face = draft_face(file, draft_parallelogram(file, O, X, Y),
                              draft_arc(file, vec3(0.5, 0.5, 0), X, Y, 0.5, 0, 7), NULL, 0);
    iges_de bare = draft_parallelogram(file, Z, X, Y), line = draft_line(file, O, Z);
    draft_add(file, 0, "142,0,%d,0,%d,2", bare, draft_line(file, Z, vec3(1, 1, 1)));
    draft_list(file, 7, "402", (iges_de[]){face, line}, 2);
    surveyed result = survey_draft(file, NULL);
    assert_int_equal(iges_scene_count_faces(result.scene), 2);
    assert_int_equal(iges_scene_get_face(result.scene, 0)->source.de, face);
    assert_int_equal(iges_scene_get_face(result.scene, 1)->source.de, bare);
    assert_int_equal(iges_scene_get_wire(result.scene, 0)->source.de, line);
    surveyed_free(&result);
}

static void nested_instances_scale_then_turn_then_shift(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de inner = draft_place(file, define(file, draft_add(file, 0, "116,1,0,0,0")),
                                transform_from_frame(X, Y, Z, Z));
    iges_de copy = draft_place(file, draft_add(file, 0, "408,%d,10,0,0,2", inner), QUARTER_TURN);
    iges_de top = draft_place(
        file,
        draft_add(file, 0, "408,%d,0,0,100,1", draft_list(file, 0, "308,1,5Houter", &copy, 1)),
        QUARTER_TURN);
    surveyed result = survey_draft(file, NULL);
    assert_vec3_near(point_in(result.scene, 0), vec3(-2, 10, 102), 1e-13);
    const iges_source *source = &iges_scene_get_point_set(result.scene, 0)->source;
    const iges_instance *instance = iges_scene_get_instance(result.scene, source->instance);
    assert_int_equal(source->root, top);
    assert_string_equal(source->name, "part");
    assert_int_equal(instance->de, copy);
    assert_int_equal(iges_scene_get_instance(result.scene, instance->parent)->de, top);
    surveyed_free(&result);
}

static void arrays_count_up_their_columns_and_obey_their_lists(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de point = draft_add(file, 0, "116,1,0,0,0");
    draft_add(file, 0, "412,%d,2,0,0,5,3,2,10,20,%.17g,4,1,1,2,3,5", point, IGES_PI / 2);
    draft_add(file, 0, "414,%d,8,0,0,7,3,0,%.17g,1,0,3", point, IGES_PI / 4);
    surveyed result = survey_draft(file, NULL);
    assert_int_equal(iges_scene_count_point_sets(result.scene), 3);
    assert_vec3_near(point_in(result.scene, 0), vec3(2 - 20, 10, 5), 1e-13);
    assert_vec3_near(point_in(result.scene, 1), vec3(2 - 20, 20, 5), 1e-13);
    assert_vec3_near(point_in(result.scene, 2), vec3(1, 3, 7), 1e-13);
    assert_int_equal(iges_scene_get_instance(result.scene, 2)->element, 6);
    surveyed_free(&result);
}

static void mirrored_and_stretched_instances_keep_their_normals(void **state)
{
    (void)state;
    for (int stretch = 1; stretch <= 2; stretch++) {
        draft *file = draft_new();
        iges_de square = define(file, draft_parallelogram(file, Z, X, Y));
        draft_place(file, draft_add(file, 0, "408,%d,0,0,0,1", square),
                    transform_from_frame(vec3(stretch, 0, 0), Y, vec3(0, 0, -1), O));
        surveyed result = survey_draft(file, NULL);
        iges_vec3 normal;
        assert_ok(iges_surface_eval(iges_scene_get_face(result.scene, 0)->surface,
                                    &(iges_uv){0.5, 0.5}, 1,
                                    &(iges_surface_request){.normals = &normal}, NULL),
                  NULL);
        assert_vec3_near(normal, vec3(0, 0, -1), 1e-15);
        assert_measure(result.total.area, stretch);
        surveyed_free(&result);
    }
}

static void assembly_applies_the_item_then_its_entry_then_itself(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de block = draft_place(file, draft_add(file, 0, "150,1,2,3,0,0,0,1,0,0,0,0,1"),
                                transform_from_frame(X, Y, Z, vec3(10, 0, 0)));
    iges_de turn = draft_add(file, 0, "124,0,-1,0,0,1,0,0,0,0,0,1,0");
    iges_de assembly = draft_place(
        file,
        draft_add(file, 0, "184,2,%d,%d,%d,0", block, draft_add(file, 0, "430,%d", block), turn),
        transform_from_frame(X, Y, Z, Z));
    surveyed result = survey_draft(file, &(iges_scene_options){.scale = 10});
    assert_measure(result.total.volume, 12000);
    assert_box(result.total.box, vec3(-20, 0, 10), vec3(110, 110, 40));
    iges_measures measures = {.size = sizeof measures};
    assert_ok(iges_survey_get_root(result.survey, assembly, &measures, NULL), NULL);
    assert_vec3_near(measures.centroid, vec3(47.5, 57.5, 25), 1e-9);
    surveyed_free(&result);
}

static void selection_takes_entities_as_they_are_defined(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de surface = draft_parallelogram(file, O, X, Y);
    iges_de face =
        draft_face(file, surface, draft_arc(file, vec3(0.5, 0.5, 0), X, Y, 0.5, 0, 7), NULL, 0);
    draft_add(file, 0, "408,%d,0,0,0,3", define(file, face));
    iges_de chosen[] = {surface, face, draft_add(file, 0, "314,0,0,0")};
    surveyed result =
        survey_draft(file, &(iges_scene_options){.entities = chosen, .entity_count = 3});
    assert_measure(result.total.area, 1 + IGES_PI / 4);
    assert_int_equal(count_code(iges_scene_get_diagnostics(result.scene), "no-geometry"), 1);
    iges_scene *scene;
    assert_int_equal(
        iges_scene_create(result.model,
                          &(iges_scene_options){.entities = &(iges_de){999}, .entity_count = 1},
                          &scene, NULL),
        IGES_ERR_NOT_FOUND);
    surveyed_free(&result);
}

static void nothing_is_left_out_in_silence(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_parallelogram(file, O, X, Y);
    draft_add(file, 0, "108,0,0,1,0,0,0,0,0,0");
    define(file, draft_parallelogram(file, Z, X, Y));
    draft_add(file, 0, "408,%d,0,0,0,1", draft_add(file, 1, "416,8Hbolt.igs"));
    draft_add(file, 0, "144,%d,1,0,9999", draft_parallelogram(file, X, Y, Z));
    draft_hide(file, draft_parallelogram(file, Y, X, Z));
    surveyed result = survey_draft(file, &(iges_scene_options){.visible_only = true});
    assert_int_equal(iges_scene_count_faces(result.scene), 1);
    const char *codes[] = {"unbounded", "never-placed", "external-reference", "left-out"};
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(count_code(iges_scene_get_diagnostics(result.scene), codes[i]), 1);
    surveyed_free(&result);
}

static void doubling_instances_are_refused_before_they_expand(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de part = define(file, draft_parallelogram(file, O, X, Y));
    for (int depth = 0; depth < 25; depth++)
        part = draft_list(file, 0, "308,99,4Hpair",
                          (iges_de[]){draft_add(file, 0, "408,%d,0,0,0,1", part),
                                      draft_add(file, 0, "408,%d,1,0,0,1", part)},
                          2);
    draft_add(file, 0, "408,%d,0,0,0,1", part);
    iges_model *model = draft_read(file);
    iges_scene *scene;
    assert_int_equal(iges_scene_create(model, NULL, &scene, NULL), IGES_ERR_LIMIT);
    assert_null(scene);
    iges_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_makes_up_another_entity_is_not_shown),
        cmocka_unit_test(nested_instances_scale_then_turn_then_shift),
        cmocka_unit_test(arrays_count_up_their_columns_and_obey_their_lists),
        cmocka_unit_test(mirrored_and_stretched_instances_keep_their_normals),
        cmocka_unit_test(assembly_applies_the_item_then_its_entry_then_itself),
        cmocka_unit_test(selection_takes_entities_as_they_are_defined),
        cmocka_unit_test(nothing_is_left_out_in_silence),
        cmocka_unit_test(doubling_instances_are_refused_before_they_expand),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
