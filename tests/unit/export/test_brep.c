/* Bodies as Type 186 and as STEP. The first are read back and measured against closed forms. */
#include "support/building.h"
#include "support/meshed.h"

#include <stdlib.h>
#include <string.h>

typedef struct step_text {
    char *bytes;
    size_t length;
} step_text;

static bool append(void *user, const void *data, size_t length)
{
    step_text *text = user;
    char *grown = realloc(text->bytes, text->length + length + 1);
    if (!grown)
        return false;
    memcpy(grown + text->length, data, length);
    *text = (step_text){grown, text->length + length};
    grown[text->length] = '\0';
    return true;
}

static iges_scene *scene_of(const iges_model *model, double scale)
{
    iges_scene *scene;
    assert_done(
        iges_scene_create(model, &(iges_scene_options){.scale = scale}, &scene, &building_error));
    return scene;
}

/* For free(). */
static char *step_of(const iges_model *model, double scale, int threads)
{
    iges_scene *scene = scene_of(model, scale);
    step_text text = {0};
    iges_brep_options options = {sizeof options, .threads = threads};
    assert_done(iges_scene_write_step(scene, append, &text, &options, &building_error));
    iges_scene_free(scene);
    return text.bytes;
}

static size_t count_of(const char *text, const char *word)
{
    size_t count = 0;
    for (; (text = strstr(text, word)); text++)
        count++;
    return count;
}

static size_t count_type(const iges_model *model, int type)
{
    size_t count = 0;
    for (size_t i = 0; i < iges_model_count_entities(model); i++)
        count += info_of(model, (iges_de)(2 * i + 1)).type == type;
    return count;
}

static iges_measures measure(const iges_model *model)
{
    iges_scene *scene = scene_of(model, 1);
    iges_survey *survey;
    iges_measures total = {sizeof total};
    assert_done(iges_survey_create(scene, NULL, &survey, &building_error));
    assert_done(iges_survey_get_total(survey, &total, &building_error));
    iges_survey_free(survey);
    iges_scene_free(scene);
    return total;
}

/* Converted, written, and read strictly. */
static iges_model *brep_of(const iges_model *model)
{
    iges_scene *scene = scene_of(model, 1);
    iges_model *converted;
    assert_done(iges_scene_to_brep_model(scene, NULL, &converted, &building_error));
    iges_scene_free(scene);
    iges_model *read = written_and_read(converted, NULL);
    iges_model_free(converted);
    assert_int_equal(iges_diagnostics_count(iges_model_get_diagnostics(read)), 0);
    return read;
}

static void solids_keep_their_volume_on_analytic_surfaces(void **state)
{
    (void)state;
    const struct {
        const char *record, *step_name;
        int type;
        double volume;
    } solids[] = {
        {"150,1,2,3", "=PLANE(", 190, 6},
        {"154,5,2,1,2,3,0,.6,.8", "=CYLINDRICAL_SURFACE(", 192, 20 * IGES_PI},
        {"156,3,2,0", "=CONICAL_SURFACE(", 194, 4 * IGES_PI},
        {"156,3,2,1", "=CONICAL_SURFACE(", 194, 7 * IGES_PI},
        {"158,3", "=SPHERICAL_SURFACE(", 196, 36 * IGES_PI},
        {"160,3,1,1,2,3,.6,0,.8", "=TOROIDAL_SURFACE(", 198, 6 * IGES_PI * IGES_PI},
        {"168,3,2,1", "RATIONAL_B_SPLINE_SURFACE(", 128, 8 * IGES_PI},
    };
    for (size_t i = 0; i < sizeof solids / sizeof *solids; i++) {
        draft *file = draft_new();
        draft_add(file, 0, "%s", solids[i].record);
        iges_model *model = draft_read(file), *brep = brep_of(model);
        assert_int_equal(count_type(brep, 186), 1);
        assert_true(count_type(brep, solids[i].type) > 0);
        assert_near(measure(brep).volume, solids[i].volume, 1e-6 * solids[i].volume);
        char *step = step_of(model, 1, 1);
        assert_non_null(strstr(step, solids[i].step_name));
        assert_int_equal(count_of(step, "=MANIFOLD_SOLID_BREP("), 1);
        assert_int_equal(count_of(step, "=ORIENTED_EDGE("), 2 * count_of(step, "=EDGE_CURVE("));
        free(step);
        iges_model_free(brep);
        iges_model_free(model);
    }
}

/* A ball of radius 2 about the origin, less a cube of side 6 with that corner. */
static void assert_cut_ball_volume(const char *corner, double volume)
{
    draft *file = draft_new();
    iges_de ball = draft_add(file, 0, "158,2"), block = draft_add(file, 0, "150,6,6,6,%s", corner);
    draft_add(file, 0, "180,3,-%d,-%d,3", ball, block);
    iges_model *model = draft_read(file), *brep = brep_of(model);
    assert_near(measure(brep).volume, volume, 1e-5);
    iges_model_free(brep);
    iges_model_free(model);
}

static void a_ball_with_a_flat_on_any_side_keeps_its_volume(void **state)
{
    (void)state;
    const char *const corners[] = {"1,-3,-3", "-7,-3,-3", "-3,1,-3", "-3,-7,-3"};
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++)
        assert_cut_ball_volume(corners[i], 9 * IGES_PI);
}

/* The cut runs through one pole, so the other has a seam of its own if that is on the face. */
static void a_ball_without_a_quarter_keeps_its_volume(void **state)
{
    (void)state;
    const char *const corners[] = {"0,-3,-6", "-6,-3,-6", "-3,0,0", "-3,-6,0"};
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++)
        assert_cut_ball_volume(corners[i], 8 * IGES_PI);
}

/* Loose faces. The last is lifted by `gap`, or left out if that is NaN. */
static void draft_cube(draft *file, double low, double side, double gap)
{
    const iges_vec3 ways[] = {{side, 0, 0}, {0, side, 0}, {0, 0, side}};
    for (int i = 0; i < (isnan(gap) ? 5 : 6); i++)
        draft_parallelogram(
            file, vec3_add_scaled(vec3(low, low, i == 5 ? low + gap : low), ways[i / 2], i % 2),
            ways[(i / 2 + 1) % 3], ways[(i / 2 + 2) % 3]);
}

static void loose_faces_become_a_solid_with_a_void_and_a_shell(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_cube(file, 0, 4, 0);
    draft_cube(file, 1, 2, 0);
    draft_cube(file, 9, 1, NAN);
    iges_model *model = draft_read(file), *brep = brep_of(model);
    iges_measures total = measure(brep);
    assert_measure(total.volume, 64 - 8);
    assert_measure(total.area, 96 + 24 + 5);
    assert_int_equal(count_type(brep, 186), 1);
    assert_int_equal(count_type(brep, 514), 3);
    char *step = step_of(model, 1, 1);
    assert_int_equal(count_of(step, "=BREP_WITH_VOIDS("), 1);
    assert_int_equal(count_of(step, "=SHELL_BASED_SURFACE_MODEL("), 1);
    assert_int_equal(count_of(step, "=VERTEX_POINT("), 3 * 8);
    assert_int_equal(count_of(step, "=LINE("), 3 * 12);
    free(step);
    iges_model_free(brep);
    iges_model_free(model);
}

static double uncertainty_of(draft *file)
{
    iges_model *model = draft_read(file);
    char *step = step_of(model, 1, 1);
    const char *key = "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(", *found = strstr(step, key);
    assert_non_null(found);
    double gap;
    iges_number_parse(found + strlen(key), IGES_NUMBER_SIZE, &gap);
    free(step);
    iges_model_free(model);
    return gap;
}

static void the_uncertainty_is_the_widest_gap(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_cube(file, 0, 10, 0.001);
    assert_near(uncertainty_of(file), 0.001, 1e-9);
}

/* A floor whose edge falls short of its wall, by 0.001 in the middle. The wall's lies on both. */
static void an_edge_takes_the_curve_that_lies_on_both_faces(void **state)
{
    (void)state;
    for (int wall_first = 0; wall_first < 2; wall_first++) {
        draft *file = draft_new();
        for (int i = 0; i < 2; i++) {
            if (i == wall_first)
                draft_face(file, draft_add(file, 0, "108,0,0,1,0,0"),
                           draft_list(file, 0, "102",
                                      (iges_de[]){draft_add(file, 0,
                                                            "126,2,2,1,0,1,0,0,0,0,1,1,1,1,1,1,0,0,"
                                                            "0,5,0.002,0,10,0,0,0,1,0,0,1"),
                                                  draft_line(file, vec3(10, 0, 0), vec3(5, 9, 0)),
                                                  draft_line(file, vec3(5, 9, 0), vec3(0, 0, 0))},
                                      3),
                           NULL, 0);
            else
                draft_parallelogram(file, vec3(0, 0, 0), vec3(10, 0, 0), vec3(0, 0, 10));
        }
        assert_true(uncertainty_of(file) < 1e-6);
    }
}

static void equal_instances_share_a_product(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de wedge = draft_add(file, 0, "152,4,2,1,2,1,0,0");
    iges_de pin = draft_list(file, 0, "308,0,3HPin", &wedge, 1);
    iges_de pins[] = {draft_add(file, 0, "408,%d,0,0,0,1", pin),
                      draft_add(file, 0, "408,%d,0,5,0,1", pin)};
    iges_de pair = draft_list(file, 0, "308,1,4HPair", pins, 2);
    iges_transform turn = {{{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 3}}},
                   mirror = transform_identity();
    mirror.m[1][1] = -1;
    draft_add(file, 0, "408,%d,0,0,0,1", pair);
    draft_place(file, draft_add(file, 0, "408,%d,0,0,0,1", pair), turn);
    draft_place(file, draft_add(file, 0, "408,%d,0,1,7,2", pair), mirror);
    iges_model *model = draft_read(file), *brep = brep_of(model);
    iges_measures before = measure(model), after = measure(brep);
    assert_measure(after.volume, 6 * (2 + 2 + 16));
    assert_vec3_near(after.centroid, before.centroid, 1e-9);
    assert_box(after.box, before.box.min, before.box.max);
    assert_int_equal(count_type(brep, 186), 2);
    char *step = step_of(model, 1, 1);
    assert_int_equal(count_of(step, "=MANIFOLD_SOLID_BREP("), 2);
    assert_int_equal(count_of(step, "=PRODUCT('Pair'"), 2);
    assert_int_equal(count_of(step, "=NEXT_ASSEMBLY_USAGE_OCCURRENCE("), 3 + 2 + 2);
    free(step);
    iges_model_free(brep);
    iges_model_free(model);
}

static void names_colors_and_units_reach_step(void **state)
{
    (void)state;
    iges_model *model;
    assert_done(iges_model_create(NULL, &model, &building_error));
    iges_de block = ADD(block, .lengths = {1, 2, 3});
    assert_done(iges_model_set_name(model, block, "a');#1=\\\xc3\xa9\xe9\x83\xa8\xf0\x9f\x94\xa9.",
                                    &building_error));
    assert_done(iges_model_set_color(model, block, (iges_color){1, 0, 0, true}, &building_error));
    assert_done(iges_model_set_global(model, &(iges_global_def){.unit = "in"}, &building_error));
    char *step = step_of(model, 1, 1);
    assert_non_null(strstr(
        step, "BREP('a'')\\X\\3B\\X\\231=\\X\\5C\\X\\E9\\X2\\90E8\\X0\\\\X4\\0001F529\\X0\\.',"));
    assert_non_null(strstr(step, "COLOUR_RGB('',1.,0.,0.)"));
    assert_non_null(strstr(step, "CONVERSION_BASED_UNIT('INCH'"));
    assert_non_null(strstr(step, "(1.,2.,3.)"));
    free(step);

    /* A scene in half inches has no unit in STEP, and so is written in millimetres. */
    step = step_of(model, 2, 1);
    assert_null(strstr(step, "INCH"));
    assert_non_null(strstr(step, "(25.4,50.8,0.)"));
    free(step);
    iges_model_free(model);
}

static void a_free_form_part_is_the_same_on_any_threads(void **state)
{
    (void)state;
    iges_model *model = read_testdata("samples/rotor.igs"), *brep = brep_of(model);
    assert_near(measure(brep).volume, 52910.853, 0.5); /* From its fixture. */
    char *one = step_of(model, 1, 1), *many = step_of(model, 1, 4);
    assert_string_equal(one, many);
    free(one);
    free(many);
    iges_model_free(brep);
    iges_model_free(model);
}

static void without_faces_there_is_nothing_to_write(void **state)
{
    iges_model *model = *state, *converted;
    ADD(line, .end = {1, 0, 0});
    iges_scene *scene = scene_of(model, 1);
    step_text text = {0};
    assert_int_equal(iges_scene_write_step(scene, append, &text, NULL, NULL), IGES_ERR_NOT_FOUND);
    assert_int_equal(iges_scene_to_brep_model(scene, NULL, &converted, NULL), IGES_ERR_NOT_FOUND);
    assert_null(text.bytes);
    assert_null(converted);
    iges_scene_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solids_keep_their_volume_on_analytic_surfaces),
        cmocka_unit_test(loose_faces_become_a_solid_with_a_void_and_a_shell),
        cmocka_unit_test(a_ball_with_a_flat_on_any_side_keeps_its_volume),
        cmocka_unit_test(the_uncertainty_is_the_widest_gap),
        cmocka_unit_test(an_edge_takes_the_curve_that_lies_on_both_faces),
        cmocka_unit_test(a_ball_without_a_quarter_keeps_its_volume),
        cmocka_unit_test(equal_instances_share_a_product),
        cmocka_unit_test(names_colors_and_units_reach_step),
        cmocka_unit_test(a_free_form_part_is_the_same_on_any_threads),
        building_test(without_faces_there_is_nothing_to_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
