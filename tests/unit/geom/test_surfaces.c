/* Every type of surface, against closed forms and against one another. */
#include "support/shapes.h"

#include <stdio.h>
#include <string.h>

static const iges_vec3 ORIGIN = {0, 0, 0};

static iges_vec3 point_on(const iges_surface *surface, double u, double v)
{
    iges_vec3 point;
    iges_error error;
    assert_ok(iges_surface_point(surface, u, v, &point, &error), &error);
    return point;
}

static iges_de revolve_about_z(draft *file, iges_de generatrix)
{
    iges_de axis = draft_line(file, vec3(0, 0, -1), vec3(0, 0, 4));
    return draft_add(file, 0, "120,%d,%d,0,%.17g", axis, generatrix, IGES_TWO_PI);
}

static void a_revolution_is_the_same_shape_as_its_spline(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de spline = draft_spline_sphere(file, 2);
    iges_de meridian = draft_arc(file, ORIGIN, vec3(0, 0, 1), vec3(1, 0, 0), 2, 0, IGES_PI);
    iges_de turned = revolve_about_z(file, meridian);
    iges_model *model = draft_read(file);
    for (int k = 0; k < 50; k++) {
        iges_vec3 point = point_on(surface_of(model, spline), (k + 0.5) / 25, k * 7 % 40 / 10.0);
        double u = atan2(hypot(point.x, point.y), point.z), v = atan2(point.y, point.x);
        assert_vec3_near(point_on(surface_of(model, turned), u, v < 0 ? v + IGES_TWO_PI : v), point,
                         1e-14);
    }
    assert_near(surface_of(model, turned)->domain[0].period, IGES_TWO_PI, 0);
    assert_surface_derivatives(surface_of(model, spline));
    assert_surface_derivatives(surface_of(model, turned));
    iges_model_free(model);
}

static void a_revolution_turns_before_its_matrix_and_from_angle_zero(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de axis = draft_line(file, vec3(1, 1, 1), vec3(3, 3, 3));
    iges_de line = draft_line(file, vec3(2, 1, 1), vec3(5, 0, 1));
    iges_de de = draft_place(file, draft_add(file, 0, "120,%d,%d,1,3", axis, line), SKEWED);
    iges_model *model = draft_read(file);
    const iges_surface *surface = surface_of(model, de);
    /* A third of a turn about the diagonal takes (x, y, z) to (z, x, y). */
    assert_vec3_near(point_on(surface, 1, IGES_TWO_PI / 3), transform_point(&SKEWED, vec3(1, 5, 0)),
                     1e-14);
    assert_near(iges_surface_get_v_range(surface).min, 1, 0);
    assert_near(surface->domain[1].period, IGES_TWO_PI, 0);
    assert_surface_derivatives(surface);
    iges_model_free(model);
}

static void a_revolution_far_away_keeps_the_digits_of_its_derivatives(void **state)
{
    (void)state;
    const double far = 0x1p30;
    draft *file = draft_new();
    iges_de axis = draft_line(file, vec3(far, 0, 0), vec3(far, 1, 0));
    iges_de arc = draft_add(file, 0, "100,0,%.17g,0,%.17g,0,%.17g,0", far + 3, far + 4, far + 4);
    iges_de de = draft_add(file, 0, "120,%d,%d,0,3", axis, arc);
    iges_model *model = draft_read(file);
    assert_vec3_near(surface_derivative(surface_of(model, de), 1, 2, 0, 1),
                     vec3_scale(vec3(-sin(2), 0, -cos(2)), 3 + cos(1)), 1e-15);
    iges_model_free(model);
}

static void an_extrusion_carries_powers_of_the_width(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de arc = draft_add(file, 0, "100,0,0,0,0,2,-2,0");
    iges_de curved = draft_place(file, draft_add(file, 0, "122,%d,1,2,5", arc), SKEWED);
    iges_de flat =
        draft_add(file, 0, "122,%d,1,0,5", draft_line(file, vec3(1, 0, 0), vec3(1, 4, 0)));
    iges_model *model = draft_read(file);
    const iges_surface *surface = surface_of(model, curved);
    assert_vec3_near(point_on(surface, 1, 0.5), transform_point(&SKEWED, vec3(-1.5, 0, 2.5)),
                     1e-14);
    assert_vec3_near(surface_derivative(surface, 0, 0.5, 4, 0),
                     transform_vector(&SKEWED, vec3(0, 2 * pow(IGES_PI / 2, 4), 0)), 1e-13);
    assert_near(surface->domain[0].period, 4, 1e-15);
    assert_false(surface->affine);
    assert_true(surface_of(model, flat)->affine);
    assert_vec3_near(point_on(surface_of(model, flat), 0.25, 1), vec3(1, 1, 5), 0);
    assert_surface_derivatives(surface);
    assert_surface_derivatives(surface_of(model, flat));
    iges_model_free(model);
}

static void each_breakpoint_of_an_extrusion_belongs_to_the_piece_on_its_right(void **state)
{
    (void)state;
    enum { SEGMENTS = 100 };
    char record[2048] = "";
    for (int i = 0; i <= SEGMENTS; i++)
        snprintf(record + strlen(record), sizeof record - strlen(record), ",%d,%d", i, i % 2);
    draft *file = draft_new();
    iges_de zigzag = draft_add(file, 11, "106,1,%d,0%s", SEGMENTS + 1, record);
    iges_de de = draft_add(file, 0, "122,%d,0,0,1", zigzag);
    iges_model *model = draft_read(file);
    for (int i = 0; i < SEGMENTS; i++)
        assert_vec3_near(surface_derivative(surface_of(model, de), (double)i / SEGMENTS, 0, 1, 0),
                         vec3(SEGMENTS, i % 2 == 0 ? SEGMENTS : -SEGMENTS, 0), 0);
    iges_model_free(model);
}

static double parabola_length(double x)
{
    return (x * sqrt(1 + x * x) + asinh(x)) / 2;
}

static void form_0_of_a_ruled_surface_goes_by_arc_length(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de parabola = draft_add(file, 3, "104,1,0,0,0,-2,0,0,0,0,4,8");
    iges_de bent = draft_add(file, 12, "106,2,4,0,0,1,1,0,1,1,0,1,1,3,1");
    iges_de even = draft_place(file, draft_add(file, 0, "118,%d,%d,1,0", parabola, bent), SKEWED);
    iges_de own = draft_add(file, 1, "118,%d,%d,0,0", parabola, bent);
    iges_model *model = draft_read(file);
    const iges_surface *surface = surface_of(model, even);
    for (int i = 0; i <= 16; i++) {
        double x = i / 4.0, u = parabola_length(x) / parabola_length(4);
        assert_vec3_near(point_on(surface, u, 0), transform_point(&SKEWED, vec3(x, x * x / 2, 0)),
                         2e-14);
    }
    assert_vec3_near(point_on(surface, 0.5, 1), transform_point(&SKEWED, vec3(1, 1, 1)), 1e-14);
    assert_int_equal(surface->domain[0].breakpoint_count, 1);
    assert_vec3_near(surface_derivative(surface, surface->domain[0].breakpoints[0], 1, 1, 0),
                     transform_vector(&SKEWED, vec3(-4, 0, 0)), 1e-13);
    assert_vec3_near(point_on(surface_of(model, own), 0.5, 0.5), vec3(1.5, 1, 0.5), 1e-15);
    assert_surface_derivatives(surface);
    assert_surface_derivatives(surface_of(model, own));
    iges_model_free(model);
}

/* (t^2, t^3) starts at a cusp, and has the length ((4 + 9 t^2)^1.5 - 8) / 27. */
static void a_rail_may_stand_still_or_be_a_point(void **state)
{
    (void)state;
    const iges_vec3 points[] = {{0, 0, 0}, {0, 0, 0}, {1 / 3.0, 0, 0}, {1, 1, 0}};
    draft *file = draft_new();
    iges_de rail = draft_bezier(file, points, 4), tip = draft_add(file, 0, "116,0,0,2,0");
    iges_de de = draft_add(file, 0, "118,%d,%d,0,0", rail, tip);
    iges_model *model = draft_read(file);
    const iges_surface *surface = surface_of(model, de);
    double total = (pow(13, 1.5) - 8) / 27, half = (pow(6.25, 1.5) - 8) / 27;
    assert_vec3_near(point_on(surface, half / total, 0.5), vec3(0.125, 0.0625, 1), 1e-15);
    assert_vec3_near(surface_derivative(surface, 0, 0, 1, 0), vec3(total, 0, 0), 1e-11);
    assert_vec3_near(surface_derivative(surface, 0.3, 1, 1, 0), ORIGIN, 0);
    iges_model_free(model);
}

static void the_offset_of_a_sphere_is_a_sphere_at_its_poles_too(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de base = draft_spline_sphere(file, 2), larger = draft_spline_sphere(file, 3);
    /* In the middle of the ranges, -x points outwards. */
    iges_de outwards = draft_add(file, 0, "140,-1,0,0,1,%d", base);
    iges_de inwards = draft_add(file, 0, "140,1,0,0,1,%d", base);
    iges_de twice = draft_place(file, draft_add(file, 0, "140,-1,0,0,2,%d", inwards), SKEWED);
    iges_model *model = draft_read(file);
    for (int k = 0; k < 5 * 9; k++) {
        int i = k / 5 % 3, j = k / 15;
        double u = k % 5 / 2.0;
        iges_vec3 expected = surface_derivative(surface_of(model, larger), u, 0.7, i, j);
        assert_vec3_near(surface_derivative(surface_of(model, outwards), u, 0.7, i, j), expected,
                         1e-12);
        assert_vec3_near(surface_derivative(surface_of(model, twice), u, 0.7, i, j),
                         (i + j == 0 ? transform_point : transform_vector)(&SKEWED, expected),
                         1e-10);
    }
    assert_surface_derivatives(surface_of(model, outwards));
    iges_model_free(model);
}

static void analytic_surfaces_take_degrees_and_are_exact_at_right_angles(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de c = draft_add(file, 0, "116,1,2,3,0"), z = draft_add(file, 0, "123,0,0,5");
    iges_de x = draft_add(file, 0, "123,0,2,7");
    const struct {
        iges_de de;
        iges_uv at;
        iges_vec3 point;
    } cases[] = {
        {draft_add(file, 1, "190,%d,%d,%d", c, z, x), {2, 3}, {-2, 4, 3}},
        {draft_add(file, 1, "192,%d,%d,2,%d", c, z, x), {90, -4}, {-1, 2, -1}},
        {draft_add(file, 0, "192,%d,%d,2", c, z), {180, 1}, {-1, 2, 4}},
        {draft_add(file, 1, "194,%d,%d,2,45,%d", c, z, x), {180, 1}, {1, -1, 4}},
        {draft_add(file, 1, "196,%d,2,%d,%d", c, z, x), {33, 90}, {1, 2, 5}},
        {draft_add(file, 0, "196,%d,2", c), {270, 0}, {1, 0, 3}},
        {draft_add(file, 1, "198,%d,%d,5,2,%d", c, z, x), {90, 90}, {6, 2, 5}},
        {draft_add(file, 0, "108,0,0,2,6,0,0,0,0,0"), {4, 5}, {4, 5, 3}},
    };
    iges_model *model = draft_read(file);
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        const iges_surface *surface = surface_of(model, cases[i].de);
        assert_vec3_near(point_on(surface, cases[i].at.u, cases[i].at.v), cases[i].point,
                         i == 3 ? 1e-15 : 0);
        assert_surface_derivatives(surface);
    }
    assert_refused(model, c, true, IGES_ERR_KIND, "expected a surface");
    iges_model_free(model);
}

/* One patch of (s, t, s^3 t^2), with s = u - 1 and t = v - 2, and its three dummies. */
static void a_bicubic_patch_is_measured_from_its_corner(void **state)
{
    (void)state;
    char record[1024] = "";
    for (int k = 0; k < 4 * 48; k++)
        snprintf(record + strlen(record), sizeof record - strlen(record), ",%d",
                 k == 1 || k == 16 + 4 || k == 32 + 11);
    draft *file = draft_new();
    iges_de de = draft_place(file, draft_add(file, 0, "114,3,1,1,1,1,4,2,5%s", record), SKEWED);
    iges_model *model = draft_read(file);
    const iges_surface *surface = surface_of(model, de);
    assert_vec3_near(point_on(surface, 3, 5), transform_point(&SKEWED, vec3(2, 3, 72)), 0);
    assert_vec3_near(surface_derivative(surface, 2, 3, 3, 2),
                     transform_vector(&SKEWED, vec3(0, 0, 12)), 0);
    assert_vec3_near(surface_derivative(surface, 2, 3, 4, 1), ORIGIN, 0);
    assert_int_equal(surface->domain[1].degree, 2);
    assert_surface_derivatives(surface);
    iges_model_free(model);
}

enum { ROWS = 70, COLUMNS = 300, PLACES = ROWS * COLUMNS };

typedef struct results {
    iges_vec3 derivatives[PLACES * 3], normals[PLACES];
    iges_curvature curvatures[PLACES];
} results;

/* Covers the tiles, the scratch space for an order below that of the curvatures, and the threads.
 */
static void large_requests_do_not_depend_on_how_they_are_asked(void **state)
{
    (void)state;
    static results first, other;
    static iges_uv at[PLACES];
    draft *file = draft_new();
    iges_de de = draft_spline_sphere(file, 2);
    iges_model *model = draft_read(file);
    const iges_surface *surface = surface_of(model, de);
    double u[ROWS], v[COLUMNS];
    for (size_t i = 0; i < PLACES; i++) {
        u[i / COLUMNS] = iges_range_step(iges_surface_get_u_range(surface), i / COLUMNS, ROWS);
        v[i % COLUMNS] = iges_range_step(iges_surface_get_v_range(surface), i % COLUMNS, COLUMNS);
        at[i] = (iges_uv){u[i / COLUMNS], v[i % COLUMNS]};
    }
    iges_surface_request request = {
        sizeof request, 1, 1, first.derivatives, first.normals, .curvatures = first.curvatures};
    assert_int_equal(iges_surface_eval(surface, at, PLACES, &request, NULL), IGES_OK);
    for (size_t i = 0; i < PLACES; i++)
        assert_near(first.curvatures[i].gaussian, 0.25, 1e-12);
    for (int way = 0; way < 4; way++) {
        bool grid = way % 2 == 0, direct = way / 2 == 1;
        memset(&other, 0, sizeof other);
        request =
            (iges_surface_request){sizeof request, 1,
                                   2 + way,        other.derivatives,
                                   other.normals,  .curvatures = direct ? NULL : other.curvatures};
        assert_int_equal(grid ? iges_surface_eval_grid(surface, u, ROWS, v, COLUMNS, &request, NULL)
                              : iges_surface_eval(surface, at, PLACES, &request, NULL),
                         IGES_OK);
        assert_memory_equal(&other, &first, direct ? offsetof(results, curvatures) : sizeof first);
    }
    v[17] = 4.5;
    iges_error error;
    assert_int_equal(iges_surface_eval_grid(surface, u, ROWS, v, COLUMNS, &request, &error),
                     IGES_ERR_DOMAIN);
    assert_string_equal(error.message, "v = 4.5 is outside the range [0, 4]");
    assert_int_equal(iges_surface_eval_grid(surface, u, ROWS, NULL, 0, &request, NULL), IGES_OK);
    assert_int_equal(iges_surface_eval(surface, at, 1, NULL, NULL), IGES_ERR_ARGUMENT);
    iges_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_revolution_is_the_same_shape_as_its_spline),
        cmocka_unit_test(a_revolution_turns_before_its_matrix_and_from_angle_zero),
        cmocka_unit_test(a_revolution_far_away_keeps_the_digits_of_its_derivatives),
        cmocka_unit_test(an_extrusion_carries_powers_of_the_width),
        cmocka_unit_test(each_breakpoint_of_an_extrusion_belongs_to_the_piece_on_its_right),
        cmocka_unit_test(form_0_of_a_ruled_surface_goes_by_arc_length),
        cmocka_unit_test(a_rail_may_stand_still_or_be_a_point),
        cmocka_unit_test(the_offset_of_a_sphere_is_a_sphere_at_its_poles_too),
        cmocka_unit_test(analytic_surfaces_take_degrees_and_are_exact_at_right_angles),
        cmocka_unit_test(a_bicubic_patch_is_measured_from_its_corner),
        cmocka_unit_test(large_requests_do_not_depend_on_how_they_are_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
