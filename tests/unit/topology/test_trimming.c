/* Boundaries as exporters write them, against areas in closed form. */
#include "support/surveyed.h"

#include <stdio.h>

#include "base/random.h"

static const iges_vec3 O = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};
static const double PI = IGES_PI;

static iges_de revolve(draft *file, iges_de generatrix)
{
    return draft_add(file, 0, "120,%d,%d,0,%.17g", draft_line(file, O, Z), generatrix, 2 * PI);
}

static iges_de revolved_sphere(draft *file)
{
    return revolve(file, draft_arc(file, O, X, Z, 1, -PI / 2, PI / 2));
}

/* Four rational arcs round the Z axis, times a meridian of two. */
static iges_de spline_sphere(draft *file)
{
    const double w = sqrt(0.5);
    char ring[128], between[128];
    snprintf(ring, sizeof ring, "1,%.17g,1,%.17g,1,%.17g,1,%.17g,1", w, w, w, w);
    snprintf(between, sizeof between, "%.17g,.5,%.17g,.5,%.17g,.5,%.17g,.5,%.17g", w, w, w, w, w);
    return draft_add(file, 0,
                     "128,8,4,2,2,1,0,0,0,0,0,0,0,1,1,2,2,3,3,4,4,4,0,0,0,1,1,2,2,2,%s,%s,%s,%s,%s,"
                     "0,0,-1,0,0,-1,0,0,-1,0,0,-1,0,0,-1,0,0,-1,0,0,-1,0,0,-1,0,0,-1,"
                     "1,0,-1,1,1,-1,0,1,-1,-1,1,-1,-1,0,-1,-1,-1,-1,0,-1,-1,1,-1,-1,1,0,-1,"
                     "1,0,0,1,1,0,0,1,0,-1,1,0,-1,0,0,-1,-1,0,0,-1,0,1,-1,0,1,0,0,"
                     "1,0,1,1,1,1,0,1,1,-1,1,1,-1,0,1,-1,-1,1,0,-1,1,1,-1,1,1,0,1,"
                     "0,0,1,0,0,1,0,0,1,0,0,1,0,0,1,0,0,1,0,0,1,0,0,1,0,0,1,0,4,0,2",
                     ring, between, ring, between, ring);
}

/* On the unit sphere, anticlockwise round `axis` at this angle from it. */
static iges_de small_circle(draft *file, iges_vec3 axis, double angle, double start)
{
    iges_vec3 x = vec3_perpendicular(axis);
    return draft_arc(file, vec3_scale(axis, cos(angle)), x, vec3_cross(axis, x), sin(angle), start,
                     start + 7);
}

static iges_de parallel(draft *file, double radius, double z, double start)
{
    return draft_arc(file, vec3(0, 0, z), X, Y, radius, start, start + 7);
}

/* A Type 143 whose boundaries each have one curve in space, the face on their left. */
static void add_directed_face(draft *file, iges_de surface, iges_de first, int first_sense,
                              iges_de second, int second_sense)
{
    iges_de a = draft_add(file, 0, "141,0,1,%d,1,%d,%d,0", surface, first, first_sense);
    if (second)
        draft_add(file, 0, "143,0,%d,2,%d,%d", surface, a,
                  draft_add(file, 0, "141,0,1,%d,1,%d,%d,0", surface, second, second_sense));
    else
        draft_add(file, 0, "143,0,%d,1,%d", surface, a);
}

static void expect_area_and_code(draft *file, double area, const char *code)
{
    surveyed result = survey_draft(file, NULL);
    const iges_diagnostics *found = iges_scene_get_diagnostics(result.scene);
    assert_int_equal(result.total.face_count, 1);
    assert_measure(result.total.area, area);
    assert_int_equal(iges_diagnostics_count(found), code != NULL);
    if (code)
        assert_int_equal(count_code(found, code), 1);
    surveyed_free(&result);
}

static void expect_area(draft *file, double area)
{
    expect_area_and_code(file, area, NULL);
}

static iges_vec3 random_direction(uint64_t *seed)
{
    double z = iges_random_between(seed, -1, 1), turn = iges_random_between(seed, 0, 2 * PI);
    return vec3(sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z);
}

/* Caps fall across the seam, round a pole, or round both. */
static void any_cap_of_a_sphere_has_its_area(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int i = 0; i < 60; i++) {
        draft *file = draft_new();
        iges_vec3 axis = random_direction(&seed);
        double angle = iges_random_between(&seed, 0.05, 3.0);
        bool spline = i % 2 == 0; /* The revolved one has its normal inwards. */
        iges_de sphere = spline ? spline_sphere(file) : revolved_sphere(file);
        add_directed_face(file, sphere, small_circle(file, axis, angle, i), spline ? 1 : 2, 0, 0);
        expect_area(file, 2 * PI * (1 - cos(angle)));
    }
}

static void holes_in_a_whole_sphere_may_cross_its_seam(void **state)
{
    (void)state;
    for (int spline = 0; spline < 2; spline++) {
        draft *file = draft_new();
        iges_de holes[] = {small_circle(file, X, 0.5, 1), small_circle(file, Y, 0.25, 0)};
        draft_face(file, spline ? spline_sphere(file) : revolved_sphere(file), 0, holes, 2);
        expect_area(file, 2 * PI * (cos(0.5) + cos(0.25)));
    }
}

static void great_circle_through_both_poles_halves_a_sphere(void **state)
{
    (void)state;
    for (int i = 0; i < 8; i++) {
        draft *file = draft_new();
        iges_vec3 across = vec3(cos(i * PI / 4), sin(i * PI / 4), 0);
        draft_face(file, i % 3 ? spline_sphere(file) : revolved_sphere(file),
                   draft_arc(file, O, across, Z, 1, 0.3 * i, 0.3 * i + 7), NULL, 0);
        expect_area_and_code(file, 2 * PI, "face-side-guessed");
    }
}

static void seam_there_and_back_bounds_the_whole_sphere(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de sphere = spline_sphere(file), seam = draft_arc(file, O, X, Z, 1, -PI / 2, PI / 2);
    draft_add(file, 0, "143,0,%d,1,%d", sphere,
              draft_add(file, 0, "141,0,1,%d,2,%d,1,0,%d,2,0", sphere, seam, seam));
    expect_area(file, 4 * PI);
}

static void octant_has_a_corner_on_the_pole(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de sides[] = {draft_arc(file, O, X, Y, 1, 0, PI / 2),
                       draft_arc(file, O, Y, Z, 1, 0, PI / 2),
                       draft_arc(file, O, Z, X, 1, 0, PI / 2)};
    draft_face(file, revolved_sphere(file), draft_list(file, 0, "102", sides, 3), NULL, 0);
    expect_area(file, PI / 2);
}

static void two_circles_bound_a_band_whichever_way_they_run(void **state)
{
    (void)state;
    for (int senses = 0; senses < 4; senses++) {
        draft *file = draft_new();
        iges_de cylinder = revolve(file, draft_line(file, vec3(2, 0, 0), vec3(2, 0, 9)));
        add_directed_face(file, cylinder, parallel(file, 2, 1, 0.7), 1 + senses % 2,
                          parallel(file, 2, 4, 2.0 * senses), 1 + senses / 2);
        expect_area(file, 2 * PI * 2 * 3);
    }
}

static void slanted_ellipse_wraps_round_an_endless_cylinder(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de cylinder = draft_add(file, 0, "192,%d,%d,3", draft_add(file, 0, "116,0,0,0,0"),
                                 draft_add(file, 0, "123,0,0,1"));
    iges_de ellipse =
        draft_place(file, draft_add(file, 1, "104,9,0,25,0,0,-225,0,5,0,5,0"),
                    transform_from_frame(vec3(0.6, 0, 0.8), Y, vec3(-0.8, 0, 0.6), vec3(0, 0, 10)));
    add_directed_face(file, cylinder, parallel(file, 3, 0, 1), 1, ellipse, 2);
    expect_area(file, 2 * PI * 3 * 10);
}

static void one_circle_on_a_cone_bounds_the_side_of_the_tip(void **state)
{
    (void)state;
    for (int sense = 1; sense <= 2; sense++) {
        draft *file = draft_new();
        iges_de cone = draft_add(file, 0, "194,%d,%d,1,45", draft_add(file, 0, "116,0,0,1,0"),
                                 draft_add(file, 0, "123,0,0,1"));
        add_directed_face(file, cone, parallel(file, 3, 3, 1), sense, 0, 0);
        expect_area(file, PI * 9 * sqrt(2));
    }
}

/* The loop then passes round the far side of the tip, and so wraps round the cone. */
static void half_cone_keeps_its_side_when_the_tip_misses_the_axis(void **state)
{
    (void)state;
    for (int turned = 0; turned < 2; turned++) {
        draft *file = draft_new();
        iges_vec3 tip = vec3(0, -0.01, 4);
        iges_de sides[] = {draft_arc(file, O, X, Y, 3, 0, PI),
                           draft_line(file, vec3(-3, 0, 0), tip),
                           draft_line(file, tip, vec3(3, 0, 0))};
        iges_de slant = turned ? draft_line(file, vec3(0.01, 0, 4), vec3(3, 0, 0))
                               : draft_line(file, vec3(3, 0, 0), vec3(0.01, 0, 4));
        draft_face(file, revolve(file, slant), draft_list(file, 0, "102", sides, 3), NULL, 0);
        surveyed result = survey_draft(file, NULL);
        assert_near(result.total.centroid.y, 4 / PI, 0.02);
        surveyed_free(&result);
    }
}

static void direction_picks_the_band_of_a_torus(void **state)
{
    (void)state;
    for (int outside = 0; outside < 2; outside++) {
        draft *file = draft_new();
        iges_de torus = draft_add(file, 0, "198,%d,%d,5,1", draft_add(file, 0, "116,0,0,0,0"),
                                  draft_add(file, 0, "123,0,0,1"));
        add_directed_face(file, torus, parallel(file, 5, -1, 1), 2 - outside,
                          parallel(file, 5, 1, 2), 1 + outside);
        expect_area(file, 2 * PI * (5 * PI + (outside ? 2 : -2)));
    }
}

static void circle_the_wrong_way_round_between_seams_is_turned(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de seam = draft_line(file, vec3(2, 0, 1), vec3(2, 0, 4));
    iges_de sides[] = {parallel(file, 2, 1, 0), seam, parallel(file, 2, 4, 0), seam};
    draft_face(file, revolve(file, draft_line(file, vec3(2, 0, 0), vec3(2, 0, 9))),
               draft_list(file, 0, "102", sides, 4), NULL, 0);
    expect_area(file, 2 * PI * 2 * 3);
}

static iges_de sheet(draft *file)
{
    return draft_parallelogram(file, O, vec3(10, 0, 0), vec3(0, 10, 0));
}

static void members_may_be_reversed_shuffled_and_repeated(void **state)
{
    (void)state;
    const iges_vec3 corners[] = {{1, 1, 0}, {9, 1, 0}, {9, 4, 0}, {4, 4, 0}, {4, 9, 0}, {1, 9, 0}};
    uint64_t seed = 5;
    for (int round = 0; round < 30; round++) {
        draft *file = draft_new();
        iges_de sides[7] = {0};
        for (size_t i = 0; i < 6; i++) {
            size_t turned = iges_random_next(&seed) % 2,
                   other = round % 2 ? iges_random_next(&seed) % (i + 1) : i;
            sides[i] = sides[other];
            sides[other] =
                draft_line(file, corners[(i + turned) % 6], corners[(i + 1 - turned) % 6]);
        }
        sides[6] = sides[5];
        draft_face(file, sheet(file), draft_list(file, 0, "102", sides, round % 3 ? 6 : 7), NULL,
                   0);
        expect_area(file, 39);
    }
}

static void missing_side_is_bridged_with_a_warning(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_face(file, sheet(file), draft_arc(file, vec3(5, 5, 0), X, Y, 2, 0, PI), NULL, 0);
    expect_area_and_code(file, 2 * PI, "boundary-gap");
}

static void of_two_curves_the_one_on_the_surface_counts(void **state)
{
    (void)state;
    for (int lifted = 0; lifted < 2; lifted++) {
        draft *file = draft_new();
        iges_de plane = sheet(file), uv = draft_arc(file, vec3(0.5, 0.5, 0), X, Y, 0.1, 0, 7);
        iges_de model = draft_arc(file, vec3(5, 5, 3 * lifted), X, Y, 2, 0, 7);
        draft_add(file, 0, "144,%d,1,0,%d", plane,
                  draft_add(file, 0, "142,0,%d,%d,%d,1", plane, uv, model));
        expect_area_and_code(file, lifted ? PI : 4 * PI,
                             lifted ? "boundary-off-surface" : "boundary-uv-wrong");
    }
}

static void plane_takes_its_holes_from_an_associativity(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de plane = draft_add(file, 1, "108,0,0,1,2,%d,0,0,0,0", parallel(file, 3, 2, 0));
    draft_add(file, 9, "402,1,1,%d,%d", plane,
              draft_add(file, -1, "108,0,0,1,2,%d,0,0,0,0", parallel(file, 1, 2, 0)));
    expect_area(file, 8 * PI);
}

static void bounded_plane_is_its_own_natural_boundary(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = parallel(file, 1, 2, 0);
    draft_face(file, draft_add(file, 1, "108,0,0,1,2,%d,0,0,0,0", parallel(file, 3, 2, 0)), 0,
               &hole, 1);
    expect_area(file, 8 * PI);
}

static void ranges_written_corner_by_corner_are_read_so(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_add(file, 0,
              "128,1,1,1,1,0,0,1,0,0,-1,-1,2,2,0,0,5,5,1,1,1,1,0,0,0,3,0,0,0,5,0,3,5,0,-1,0,2,5");
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.area, 15);
    assert_int_equal(count_code(iges_model_get_diagnostics(result.model), "spline-range"), 1);
    surveyed_free(&result);
}

static void boundary_without_area_leaves_the_face_out(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_face(file, sheet(file), draft_polygon(file, (iges_vec3[]){{1, 1, 0}, {5, 3, 0}}, 2), NULL,
               0);
    surveyed result = survey_draft(file, NULL);
    assert_int_equal(iges_scene_count_faces(result.scene), 0);
    assert_int_equal(count_code(iges_scene_get_diagnostics(result.scene), "face-empty"), 1);
    surveyed_free(&result);
}

static void inside_test_is_exact_near_the_boundary(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = draft_arc(file, vec3(5, 5, 0), X, Y, 1, 0.3, 8);
    draft_face(file, sheet(file), draft_arc(file, vec3(5, 5, 0), X, Y, 4, 1, 8), &hole, 1);
    surveyed result = survey_draft(file, NULL);
    const iges_face *face = iges_scene_get_face(result.scene, 0);
    for (int i = 0; i < 720; i++) {
        double u = cos(i * PI / 360), v = sin(i * PI / 360);
        for (int side = -1; side <= 1; side++) {
            double outer = 0.4 + side * 1e-11, inner = 0.1 + side * 1e-11;
            assert_int_equal(iges_face_contains(face, 0.5 + outer * u, 0.5 + outer * v), side <= 0);
            assert_int_equal(iges_face_contains(face, 0.5 + inner * u, 0.5 + inner * v), side >= 0);
        }
    }
    assert_false(iges_face_contains(face, NAN, 0.5));
    surveyed_free(&result);
}

/* On a ring, whose circles pass through places of the grid; then with the lines in any order. */
static void a_grid_is_inside_where_its_places_are(void **state)
{
    (void)state;
    enum { ROWS = 101, COLUMNS = 51 };
    draft *file = draft_new();
    iges_de hole = draft_arc(file, vec3(5, 5, 0), X, Y, 1, 0.3, 8);
    draft_face(file, sheet(file), draft_arc(file, vec3(5, 5, 0), X, Y, 4, 1, 8), &hole, 1);
    surveyed result = survey_draft(file, NULL);
    const iges_face *face = iges_scene_get_face(result.scene, 0);
    for (int stride = 1; stride <= 37; stride += 36) {
        int rows[ROWS];
        double u[ROWS], v[COLUMNS];
        for (int i = 0; i < ROWS; i++) {
            rows[i] = i * stride % ROWS - 50;
            u[i] = rows[i] == 7 ? NAN : 0.5 + rows[i] / 100.0;
        }
        for (int j = 0; j < COLUMNS; j++)
            v[j] = j / 50.0;
        bool inside[ROWS * COLUMNS];
        size_t count = iges_face_contains_grid(face, u, ROWS, v, COLUMNS, inside);
        for (int i = 0; i < ROWS * COLUMNS; i++) {
            int x = rows[i / COLUMNS], y = 2 * (i % COLUMNS) - 50;
            bool expected = x != 7 && x * x + y * y >= 10 * 10 && x * x + y * y <= 40 * 40;
            assert_int_equal(inside[i], expected);
            count -= expected;
        }
        assert_int_equal(count, 0);
    }
    surveyed_free(&result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_cap_of_a_sphere_has_its_area),
        cmocka_unit_test(holes_in_a_whole_sphere_may_cross_its_seam),
        cmocka_unit_test(great_circle_through_both_poles_halves_a_sphere),
        cmocka_unit_test(seam_there_and_back_bounds_the_whole_sphere),
        cmocka_unit_test(octant_has_a_corner_on_the_pole),
        cmocka_unit_test(two_circles_bound_a_band_whichever_way_they_run),
        cmocka_unit_test(slanted_ellipse_wraps_round_an_endless_cylinder),
        cmocka_unit_test(one_circle_on_a_cone_bounds_the_side_of_the_tip),
        cmocka_unit_test(half_cone_keeps_its_side_when_the_tip_misses_the_axis),
        cmocka_unit_test(direction_picks_the_band_of_a_torus),
        cmocka_unit_test(circle_the_wrong_way_round_between_seams_is_turned),
        cmocka_unit_test(members_may_be_reversed_shuffled_and_repeated),
        cmocka_unit_test(missing_side_is_bridged_with_a_warning),
        cmocka_unit_test(of_two_curves_the_one_on_the_surface_counts),
        cmocka_unit_test(plane_takes_its_holes_from_an_associativity),
        cmocka_unit_test(bounded_plane_is_its_own_natural_boundary),
        cmocka_unit_test(ranges_written_corner_by_corner_are_read_so),
        cmocka_unit_test(boundary_without_area_leaves_the_face_out),
        cmocka_unit_test(inside_test_is_exact_near_the_boundary),
        cmocka_unit_test(a_grid_is_inside_where_its_places_are),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
