/* The assembly tree, and what members take from their holders. */
#include "base/memory.h"
#include "support/deck.h"

#include <stdio.h>
#include <string.h>

#define SQUARE                                                                                     \
    "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,0.,1.,0.,1.,1.,"  \
    "0.,0.,1.,0.,1.;"
enum { RED = 2, BLUE = 4 };

typedef struct shown {
    iges_model *model;
    iges_scene *scene;
} shown;

static shown show(deck file, bool visible_only)
{
    shown made = {deck_read(&file, false)};
    iges_error error;
    iges_scene_options options = {sizeof options, .visible_only = visible_only};
    assert_ok(iges_scene_create(made.model, &options, &made.scene, &error), &error);
    return made;
}

static void release(shown made)
{
    iges_scene_free(made.scene);
    iges_model_free(made.model);
}

static word_list path_of(const iges_scene *scene, size_t face)
{
    word_list path = {""};
    const char *names[8];
    size_t count = iges_scene_list_path(scene, iges_scene_get_face(scene, face)->occurrence, names,
                                        IGES_COUNT(names));
    for (size_t i = 0; i < count; i++)
        sprintf(path.text + strlen(path.text), "/%s", names[i]);
    return path;
}

static void paths_and_transforms_follow_the_nesting(void **state)
{
    (void)state;
    shown made = show(DECK({SQUARE}, {"308,0,3HPin,1,1;"}, {"408,3,1.,0.,0.,1.,0,1,7;"},
                           {"406,1,4HLeft;", 15}, {"412,3,1.,0.,5.,0.,2,1,3.,0.,0.,0,0,0,1,11;"},
                           {"406,1,3HRow;", 15}, {"308,1,5HHinge,2,5,9;"}, {"408,13,0.,0.,7.,2.;"},
                           {"402,1,15,0,1,19;", 7}, {"406,1,4HDoor;", 15}),
                      false);
    const iges_scene *scene = made.scene;
    assert_int_equal(iges_scene_count_faces(scene), 3);
    assert_string_equal(path_of(scene, 0).text, "/Door/Hinge/Left/Pin");
    assert_string_equal(path_of(scene, 2).text, "/Door/Hinge/Row/Pin");

    size_t left = iges_scene_get_face(scene, 0)->occurrence,
           last = iges_scene_get_face(scene, 2)->occurrence;
    iges_transform local = iges_scene_get_local_transform(scene, last);
    assert_true(local.m[0][0] == 1 && local.m[0][3] == 3 && local.m[1][3] == 5 &&
                local.m[2][3] == 0);
    const iges_occurrence *hinge =
        iges_scene_get_occurrence(scene, iges_scene_find_common_occurrence(scene, left, last));
    assert_true(hinge->kind == IGES_OCCURRENCE_INSTANCE && hinge->de == 15 &&
                hinge->definition == 13);

    iges_face copy = *iges_scene_get_face(scene, 2);
    assert_true(iges_face_contains(&copy, 0.5, 0.5) && !iges_face_contains(&copy, 1.5, 0.5));

    const char *top = NULL;
    assert_int_equal(iges_scene_list_path(scene, left, &top, 1), 4);
    assert_string_equal(top, "Door");
    assert_null(iges_scene_get_occurrence(scene, iges_scene_count_occurrences(scene)));
    release(made);
}

static void a_group_names_colours_and_hides_its_members(void **state)
{
    (void)state;
    for (int visible_only = 0; visible_only <= 1; visible_only++) {
        shown made =
            show(DECK({SQUARE}, {SQUARE, .directory.color = BLUE}, {SQUARE}, {"402,3,1,3,5;", 7},
                      {"402,2,1,3,0,1,11;", 7, .directory.color = RED}, {"406,1,3HLid;", 15},
                      {"402,1,5;", 7}, {"402,1,13;", 7, .directory.blank = 1}),
                 visible_only);
        assert_int_equal(iges_scene_count_faces(made.scene), 3 - visible_only);
        const iges_face *plain = iges_scene_get_face(made.scene, 0),
                        *blue = iges_scene_get_face(made.scene, 1);
        assert_string_equal(plain->source.name, "Lid");
        assert_true(plain->source.color.r == 1 && blue->source.color.b == 1);
        assert_int_equal(plain->occurrence, blue->occurrence);
        release(made);
    }
}

static void the_hierarchy_flag_decides_colour_and_blanking(void **state)
{
    (void)state;
    const struct {
        const char *property;
        uint8_t flag;
        bool takes_color, takes_status;
    } cases[] = {{"406,6,1,1,1,1,1,1;", 0, true, true},
                 {"406,6,0,0,0,0,0,0;", 1, false, false},
                 {"406,6,0,0,0,1,0,0;", 2, true, false},
                 {"406,6,1,1,1,0,1,1;", 2, false, true}};
    for (size_t i = 0; i < 2 * IGES_COUNT(cases); i++) {
        uint8_t blanked = i % 2;
        shown made = show(
            DECK({"158,1.;", .directory.color = BLUE}, {"158,1.,5.;", .directory.blank = 1},
                 {"184,2,1,3,0,0,0,1,7;",
                  .directory = {.color = RED, .blank = blanked, .hierarchy = cases[i / 2].flag}},
                 {cases[i / 2].property, 10}),
            true);
        assert_int_equal(iges_scene_count_faces(made.scene), !cases[i / 2].takes_status ? 1
                                                             : blanked                  ? 0
                                                                                        : 2);
        const iges_face *face = iges_scene_get_face(made.scene, 0);
        assert_true(!face || (face->source.color.r == 1) == cases[i / 2].takes_color);
        release(made);
    }
}

static void each_selected_root_has_all_that_it_holds(void **state)
{
    (void)state;
    deck file = DECK({"150,1.,1.,1.;"}, {"150,1.,1.,2.,5.;"}, {"430,3;"}, {"150,1.,1.,4.,9.;"},
                     {"402,2,1,5;", 7}, {"402,2,9,7;", 7}, {"402,2,5,7;", 7});
    shown made = {deck_read(&file, false)};
    const iges_de roots[] = {1, 9, 11, 13, 7};
    const double volumes[] = {1, 3, 7, 6, 4};
    iges_scene_options options = {sizeof options, roots, IGES_COUNT(roots)};
    iges_measures found = {sizeof found};
    iges_survey *survey;
    iges_error error;
    assert_ok(iges_scene_create(made.model, &options, &made.scene, &error), &error);
    assert_ok(iges_survey_create(made.scene, NULL, &survey, &error), &error);
    for (size_t i = 0; i < IGES_COUNT(roots); i++) {
        assert_ok(iges_survey_get_root(survey, roots[i], &found, &error), &error);
        assert_near(found.volume, volumes[i], 1e-12);
    }
    assert_ok(iges_survey_get_total(survey, &found, &error), &error);
    assert_near(found.volume, 7, 1e-12);
    iges_survey_free(survey);
    release(made);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_and_transforms_follow_the_nesting),
        cmocka_unit_test(each_selected_root_has_all_that_it_holds),
        cmocka_unit_test(a_group_names_colours_and_hides_its_members),
        cmocka_unit_test(the_hierarchy_flag_decides_colour_and_blanking),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
