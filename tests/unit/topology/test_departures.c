/* Files that depart from the standard in ways whose meaning can still be told. */
#include "base/memory.h"
#include "support/surveyed.h"

static const iges_vec3 O = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static size_t count_read(const surveyed *result, const char *code)
{
    return count_code(iges_model_get_diagnostics(result->model), code);
}

/* Half of a band on a 194 about Z, whose curves in (u, v) have `top` for its height. */
static void draft_band(draft *file, double radius, double degrees, double height, double top)
{
    iges_de center = draft_add(file, 0, "116,0,0,0,0"), axis = draft_add(file, 0, "123,0,0,1");
    iges_de cone = draft_add(file, 1, "194,%d,%d,%.17g,%.17g,%d", center, axis, radius, degrees,
                             draft_add(file, 0, "123,1,0,0"));
    double wide = radius + height * tan(degrees * IGES_PI / 180);
    iges_de sides[] = {
        draft_arc(file, O, X, Y, radius, 0, IGES_PI),
        draft_line(file, vec3(-radius, 0, 0), vec3(-wide, 0, height)),
        draft_arc(file, vec3(0, 0, height), vec3(-1, 0, 0), Y, wide, 0, IGES_PI),
        draft_line(file, vec3(wide, 0, height), vec3(radius, 0, 0)),
    };
    iges_de in_space = draft_list(file, 0, "102", sides, 4);
    iges_de in_uv = draft_polygon(file, (iges_vec3[]){O, {180, 0}, {180, top}, {0, top}}, 4);
    iges_de loop = draft_add(file, 0, "142,0,%d,%d,%d,3", cone, in_uv, in_space);
    draft_place(file, draft_add(file, 0, "144,%d,1,0,%d", cone, loop),
                transform_from_frame(Y, Z, X, vec3(5, 6, 7)));
}

/* A narrow chamfer and a slight draft, on which the two readings of v lie close together. */
static void v_on_a_cone_may_run_along_the_slant(void **state)
{
    (void)state;
    const double bands[][3] = {{100, 45, 0.5}, {10, 2, 30}, {3, 30, 4}};
    for (size_t i = 0; i < 2 * IGES_COUNT(bands); i++) {
        double radius = bands[i / 2][0], degrees = bands[i / 2][1], height = bands[i / 2][2];
        double angle = degrees * IGES_PI / 180, slant = height / cos(angle);
        draft *file = draft_new();
        draft_band(file, radius, degrees, height, i % 2 ? slant : height);
        surveyed result = survey_draft(file, NULL);
        assert_measure(result.total.area, IGES_PI * (radius + height * tan(angle) / 2) * slant);
        surveyed_free(&result);
    }
}

static void an_indicator_that_lies_in_the_surface_marks_no_side(void **state)
{
    (void)state;
    const double leans[] = {1e-17, -1e-17, -1e-9, -0.1};
    for (size_t i = 0; i < IGES_COUNT(leans); i++) {
        draft *file = draft_new();
        draft_add(file, 0, "140,1,0,%g,2,%d", leans[i], draft_parallelogram(file, O, X, Y));
        surveyed result = survey_draft(file, NULL);
        assert_near(result.total.centroid.z, leans[i] == -0.1 ? -2 : 2, 1e-12);
        surveyed_free(&result);
    }
}

static void loops_bound_a_plane_whatever_the_flags_say(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de loops[] = {draft_arc(file, O, X, Y, 3, 0, IGES_TWO_PI),
                       draft_arc(file, O, X, Y, 2, 0, IGES_TWO_PI)};
    draft_face(file, draft_add(file, 0, "108,0,0,1,0,0"), 0, loops, 2);
    draft_add(file, 0, "108,0,0,1,1,%d", draft_arc(file, Z, X, Y, 1, 0, IGES_TWO_PI));
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.area, (9 - 4 + 1) * IGES_PI);
    assert_int_equal(count_read(&result, "no-boundary"), 1);
    assert_int_equal(count_read(&result, "flag-value"), 1);
    surveyed_free(&result);
}

/* A right triangle with legs of 3 and 4, whose lines go on for ever from other points. */
static void vertices_cut_lines_short_and_a_matrix_moves_a_shell(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de corners = draft_add(file, 1, "502,3,0,0,0,3,0,0,0,4,0");
    iges_de lines[] = {draft_add(file, 2, "110,7,0,0,8,0,0"),
                       draft_add(file, 1, "110,3,0,0,-3,8,0"),
                       draft_add(file, 2, "110,0,0,0,0,1,0")};
    iges_de edges =
        draft_add(file, 1, "504,3,%d,%d,1,%d,2,%d,%d,2,%d,3,%d,%d,1,%d,3", lines[0], corners,
                  corners, lines[1], corners, corners, lines[2], corners, corners);
    iges_de loop =
        draft_add(file, 1, "508,3,0,%d,1,1,0,0,%d,2,1,0,0,%d,3,0,0", edges, edges, edges);
    iges_de face = draft_add(file, 1, "510,%d,1,1,%d", draft_add(file, 0, "108,0,0,1,0,0"), loop);
    draft_place(file, draft_add(file, 2, "514,1,%d,1", face), transform_shift(Z));
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.area, 6);
    assert_box(result.total.box, Z, vec3(3, 4, 1));
    surveyed_free(&result);
}

/* The patch is (s, t, 5), and its z ends after the constant. */
static void the_last_patch_may_end_early(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_add(file, 0,
              "114,3,1,1,1,0,2,0,3, 0,1,0,0,0,0,0,0,0,0,0,0,0,0,0,0,"
              "0,0,0,0,1,0,0,0,0,0,0,0,0,0,0,0, 5");
    surveyed result = survey_draft(file, NULL);
    assert_box(result.total.box, vec3(0, 0, 5), vec3(2, 3, 5));
    assert_int_equal(count_read(&result, "missing-list"), 1);
    surveyed_free(&result);
}

static void a_position_that_is_listed_twice_has_one_copy(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_add(file, 0, "412,%d,1,0,0,0,3,1,10,0,0,3,0,3,1,3", draft_parallelogram(file, O, X, Y));
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.area, 2);
    surveyed_free(&result);
}

/* This conforms: a connect point names its owner, and a connector holds only two of them. */
static void connect_points_hide_nothing(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de network = draft_add(file, 0, "320,0,1Ha,1,%d", draft_parallelogram(file, O, X, Y));
    iges_de instance = draft_add(file, 0, "420,%d,0,0,0,2,3,1", network);
    iges_de pin = draft_add(file, 0, "132,0,0,0,0,0,0,,0,,0,0,0,0,%d", instance);
    draft_add(file, 0, "102,2,%d,%d", pin, draft_add(file, 0, "132,1,0,0"));
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.area, 6);
    assert_int_equal(count_code(iges_scene_get_diagnostics(result.scene), "left-out"), 0);
    surveyed_free(&result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(v_on_a_cone_may_run_along_the_slant),
        cmocka_unit_test(an_indicator_that_lies_in_the_surface_marks_no_side),
        cmocka_unit_test(loops_bound_a_plane_whatever_the_flags_say),
        cmocka_unit_test(vertices_cut_lines_short_and_a_matrix_moves_a_shell),
        cmocka_unit_test(the_last_patch_may_end_early),
        cmocka_unit_test(a_position_that_is_listed_twice_has_one_copy),
        cmocka_unit_test(connect_points_hide_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
