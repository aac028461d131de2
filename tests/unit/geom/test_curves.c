/* Every type of curve, against closed forms. */
#include "support/shapes.h"

static const iges_vec3 ORIGIN = {0, 0, 0};

static void assert_range(const iges_curve *curve, double min, double max)
{
    assert_near(iges_curve_get_range(curve).min, min, 1e-12);
    assert_near(iges_curve_get_range(curve).max, max, 1e-12);
}

static void assert_sound(const iges_curve *curve)
{
    assert_curve_derivatives(curve);
    assert_beziers_follow(curve, 1e-9);
}

static iges_de composite_of_two(draft *file, iges_de first, iges_de second)
{
    return draft_add(file, 0, "102,2,%d,%d", first, second);
}

static void an_arc_runs_anticlockwise_from_its_polar_angle(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de arc = draft_add(file, 0, "100,5,1,2,1,0,1,4");
    iges_model *model = draft_read(file);
    const iges_curve *curve = curve_of(model, arc);
    assert_range(curve, 1.5 * IGES_PI, 2.5 * IGES_PI);
    assert_vec3_near(curve_derivative(curve, IGES_TWO_PI, 0), vec3(3, 2, 5), 1e-15);
    assert_vec3_near(curve_derivative(curve, IGES_TWO_PI, 31), vec3(0, -2, 0), 1e-15);
    assert_near(curve->domain.period, IGES_TWO_PI, 0);
    assert_sound(curve);
    iges_model_free(model);
}

static void an_arc_a_hair_over_is_a_circle_but_a_short_one_stays_short(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de closed = draft_add(file, 0, "100,0,4,3,6,3,6,3");
    iges_de over = draft_add(file, 0, "100,0,4,3,6,3,6,3.000000000001");
    iges_de brief = draft_add(file, 0, "100,0,4,3,6,3,6,3.000002");
    iges_model *model = draft_read(file);
    assert_range(curve_of(model, closed), 0, IGES_TWO_PI);
    assert_range(curve_of(model, over), 0, IGES_TWO_PI);
    assert_range(curve_of(model, brief), 0, 1e-6);
    iges_model_free(model);
}

/* A x^2 + C y^2 + D x + E y + F = 0 between two points, seen turned by `angle` and then moved. */
typedef struct upright_conic {
    int form;
    double a, c, d, e, f;
    iges_vec3 (*point)(double t);
    double from, to;
} upright_conic;

static iges_vec3 ellipse_point(double t)
{
    return vec3(2 * cos(t), 3 * sin(t), 1);
}
static iges_vec3 hyperbola_point(double t)
{
    return vec3(2 / cos(t), 3 * tan(t), 1);
}
static iges_vec3 lower_branch_backwards(double t)
{
    return vec3(2 * tan(-t), -3 / cos(t), 1);
}
static iges_vec3 parabola_point(double t)
{
    return vec3(t, 0.5 * t * t, 1);
}
static iges_vec3 lying_parabola_backwards(double t)
{
    return vec3(-2 * t * t, -t, 1);
}

static void check_conic(const upright_conic *conic, int form, double angle, iges_vec3 shift)
{
    double c = cos(angle), s = sin(angle);
    iges_transform map = transform_from_frame(vec3(c, s, 0), vec3(-s, c, 0), vec3(0, 0, 1), shift);
    double xx = conic->a * c * c + conic->c * s * s, yy = conic->a * s * s + conic->c * c * c;
    double xy = 2 * (conic->a - conic->c) * c * s;
    double x = conic->d * c - conic->e * s, y = conic->d * s + conic->e * c;
    double constant =
        conic->f + (xx * shift.x + xy * shift.y - x) * shift.x + (yy * shift.y - y) * shift.y;
    iges_vec3 start = transform_point(&map, conic->point(conic->from));
    iges_vec3 end = transform_point(&map, conic->point(conic->to));
    draft *file = draft_new();
    iges_de de =
        draft_add(file, form, "104,%.17g,%.17g,%.17g,%.17g,%.17g,%.17g,1,%.17g,%.17g,%.17g,%.17g",
                  xx, xy, yy, x - 2 * xx * shift.x - xy * shift.y,
                  y - 2 * yy * shift.y - xy * shift.x, constant, start.x, start.y, end.x, end.y);
    iges_model *model = draft_read(file);
    const iges_curve *curve = curve_of(model, de);
    assert_range(curve, conic->from, conic->to);
    double t = iges_lerp(conic->from, conic->to, 0.3);
    assert_vec3_near(curve_derivative(curve, t, 0), transform_point(&map, conic->point(t)), 1e-12);
    assert_sound(curve);
    iges_model_free(model);
}

static void conics_keep_their_parameter_when_turned_or_off_centre(void **state)
{
    (void)state;
    static const upright_conic conics[] = {
        {1, 9, 4, 0, 0, -36, ellipse_point, 5, 9},
        {2, 9, -4, 0, 0, -36, hyperbola_point, -0.5, 1.2},
        {2, 9, -4, 0, 0, 36, lower_branch_backwards, -1, 0.25},
        {3, 1, 0, 0, -2, 0, parabola_point, -1, 2},
        {3, 0, 2, 1, 0, 0, lying_parabola_backwards, -2, 0.5},
    };
    for (size_t i = 0; i < IGES_COUNT(conics); i++) {
        check_conic(&conics[i], conics[i].form, 0, ORIGIN);
        check_conic(&conics[i], conics[i].form, 0, vec3(3, -2, 0));
        check_conic(&conics[i], 0, 0.6, vec3(3, -2, 0));
        check_conic(&conics[i], 0, -0.3, ORIGIN);
    }
}

static void a_composite_keeps_the_width_of_each_member(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de line = draft_line(file, vec3(2, -3, 0), vec3(2, 0, 0));
    iges_de arc = draft_add(file, 0, "100,0,0,0,2,0,0,2");
    iges_de point = draft_add(file, 0, "116,0,2,0,0");
    iges_de inner = draft_add(file, 0, "102,3,%d,%d,%d", line, arc, point);
    iges_de tail = draft_add(file, 11, "106,1,3,0,0,2,-1,2,-1,5");
    iges_de whole = draft_place(file, composite_of_two(file, inner, tail), SKEWED);
    iges_model *model = draft_read(file);
    const iges_curve *curve = curve_of(model, whole);
    assert_range(curve, 0, 3 + IGES_PI / 2);
    assert_int_equal(iges_curve_member_count(curve), 3);
    assert_int_equal(curve->domain.breakpoint_count, 3);
    const iges_vec3 to_the_right[] = {{0, 2, 0}, {-1, 0, 0}, {0, 3, 0}};
    for (size_t i = 0; i < 3; i++)
        assert_vec3_near(curve_derivative(curve, curve->domain.breakpoints[i], 1),
                         transform_vector(&SKEWED, to_the_right[i]), 1e-14);
    assert_vec3_near(curve_derivative(curve, curve->domain.range.max, 0),
                     transform_point(&SKEWED, vec3(-1, 5, 0)), 1e-14);
    assert_sound(curve);
    iges_model_free(model);
}

static void copious_data_takes_a_unit_for_each_segment(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de with_vectors = draft_add(file, 13, "106,3,2,1,2,3,9,9,9,3,2,1,9,9,9");
    iges_de triangle = draft_add(file, 63, "106,1,4,7,0,0,4,0,4,2,0,0");
    iges_de hatch = draft_add(file, 31, "106,1,4,0,0,0,2,0,0,1,2,1");
    iges_de witness = draft_add(file, 40, "106,1,3,0,0,0,1,0,5,0");
    iges_de loose = draft_add(file, 2, "106,2,2,0,0,0,1,1,1");
    iges_model *model = draft_read(file);
    assert_vec3_near(curve_derivative(curve_of(model, with_vectors), 0.5, 0), vec3(2, 2, 2), 0);
    assert_range(curve_of(model, triangle), 0, 3);
    assert_vec3_near(curve_derivative(curve_of(model, triangle), 2.5, 0), vec3(2, 1, 7), 0);
    assert_range(curve_of(model, hatch), 0, 2);
    assert_vec3_near(curve_derivative(curve_of(model, hatch), 1, 0), vec3(0, 1, 0), 0);
    assert_sound(curve_of(model, hatch));
    assert_vec3_near(curve_derivative(curve_of(model, witness), 0.5, 0), vec3(3, 0, 0), 0);
    assert_refused(model, loose, false, IGES_ERR_KIND, "points");
    iges_model_free(model);
}

static void lines_may_have_no_end(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de ray = draft_add(file, 1, "110,1,0,0,2,1,0"),
            whole = draft_add(file, 2, "110,1,0,0,2,1,0");
    iges_de joined = composite_of_two(file, ray, whole);
    iges_model *model = draft_read(file);
    assert_vec3_near(curve_derivative(curve_of(model, ray), 100, 0), vec3(101, 100, 0), 0);
    assert_vec3_near(curve_derivative(curve_of(model, whole), -3, 0), vec3(-2, -3, 0), 0);
    iges_vec3 point;
    assert_int_equal(iges_curve_point(curve_of(model, ray), -3, &point, NULL), IGES_ERR_DOMAIN);
    assert_int_equal(iges_curve_point(curve_of(model, ray), INFINITY, &point, NULL),
                     IGES_ERR_DOMAIN);
    assert_refused(model, joined, false, IGES_ERR_BROKEN, "unbounded");
    iges_model_free(model);
}

static void a_cubic_is_measured_from_each_breakpoint(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = draft_add(file, 0,
                           "112,3,1,3,2,1,3,4, 0,1,0,0,0,0,1,0,0,0,0,1,"
                           "2,1,0,0,4,4,1,0,8,12,6,2, 3,1,0,0,9,6,1,0,28,30,12,2");
    iges_model *model = draft_read(file);
    const iges_curve *curve = curve_of(model, de);
    assert_vec3_near(curve_derivative(curve, 2.5, 0), vec3(1.5, 2.25, 3.375), 0);
    assert_vec3_near(curve_derivative(curve, 3, 3), vec3(0, 0, 12), 0);
    assert_vec3_near(curve_derivative(curve, 4, 0), vec3(3, 9, 28), 0);
    assert_vec3_near(curve_derivative(curve, 2, 4), ORIGIN, 0);
    assert_sound(curve);
    iges_model_free(model);
}

static void a_rational_circle_keeps_its_radius_over_part_of_its_knots(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = draft_add(file, 2,
                           "126,4,2,1,0,0,0,0,0,0,1,1,2,2,2,1,%.17g,1,%.17g,1,"
                           "2,0,0,2,2,0,0,2,0,-2,2,0,-2,0,0,0.25,1.5,0,0,1",
                           sqrt(0.5), sqrt(0.5));
    iges_model *model = draft_read(file);
    const iges_curve *curve = curve_of(model, de);
    for (size_t i = 0; i < 11; i++)
        assert_near(vec3_length(curve_derivative(curve, 0.25 + i / 8.0, 0)), 2, 1e-15);
    assert_sound(curve);
    iges_model_free(model);
}

/* Seen from +z the left of a circle is inside, so each offset is a spiral r = 2 - f(t). */
static void offsets_of_a_circle_are_spirals(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de base = draft_add(file, 0, "100,0,0,0,2,0,2,0");
    iges_de law = draft_add(file, 0,
                            "112,3,1,2,2,0,2,9, 0,1,0,0,0,0,0.05,0,0,0,0,0,"
                            "2,1,0,0,0.2,0.2,0.05,0,0,0,0,0, 9,1,0,0,4.05,0.9,0.05,0,0,0,0,0");
    const struct {
        const char *law;
        double distance; /* At t = 2.5, which is 3 along from t = 1. */
    } cases[] = {{"1,0,0,0.5,0,0,0", 0.5}, {"2,0,2,0,1,1,4", 0.5},    {"2,0,2,1,4,0,1", 0.5},
                 {"2,0,1,0,0,1,4", 0.75},  {"3,2,2,0,0,0,0", 0.3125}, {"3,2,1,0,0,0,0", 0.45}};
    iges_de offsets[IGES_COUNT(cases)];
    for (size_t i = 0; i < IGES_COUNT(cases); i++)
        offsets[i] = draft_add(file, 0, "130,%d,%c,%d,%s,0,0,3,1,4", base, cases[i].law[0],
                               cases[i].law[0] == '3' ? law : 0, cases[i].law + 2);
    iges_model *model = draft_read(file);
    for (size_t i = 0; i < IGES_COUNT(cases); i++) {
        const iges_curve *curve = curve_of(model, offsets[i]);
        assert_range(curve, 1, 4);
        assert_vec3_near(curve_derivative(curve, 2.5, 0),
                         vec3_scale(vec3(cos(2.5), sin(2.5), 0), 2 - cases[i].distance), 1e-14);
        assert_sound(curve);
    }
    iges_model_free(model);
}

/* On y = x^2 / 2 the length from the vertex is (x sqrt(1 + x^2) + asinh x) / 2. */
static void an_offset_by_arc_length_is_measured_before_its_matrix(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de base = draft_add(file, 3, "104,1,0,0,0,-2,0,0,0,0,4,8");
    iges_de de =
        draft_place(file, draft_add(file, 0, "130,%d,2,0,0,1,0,0,-1,10,0,0,1,0,4", base), SKEWED);
    iges_model *model = draft_read(file);
    double x = 3, root = sqrt(1 + x * x), distance = -(x * root + asinh(x)) / 20;
    iges_vec3 expected = vec3(x - distance * x / root, x * x / 2 + distance / root, 0);
    assert_vec3_near(curve_derivative(curve_of(model, de), x, 0),
                     transform_point(&SKEWED, expected), 1e-14);
    assert_sound(curve_of(model, de));
    iges_model_free(model);
}

static void an_offset_follows_the_tangent_where_its_base_stands_still(void **state)
{
    (void)state;
    const iges_vec3 points[] = {{0, 0, 0}, {0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {2, 2, 0}};
    draft *file = draft_new();
    iges_de base = draft_bezier(file, points, 5);
    iges_de de = draft_add(file, 0, "130,%d,1,0,0,2,-1,0,0,0,0,0,1,0,1", base);
    /* Along (t^2, 0) the length is t^2, and so is this offset. */
    iges_de straight = draft_bezier(file, (iges_vec3[]){ORIGIN, ORIGIN, {1, 0, 0}}, 3);
    iges_de by_length = draft_add(file, 0, "130,%d,2,0,0,1,0,0,1,1,0,0,1,0,1", straight);
    iges_de stiller = draft_bezier(file, (iges_vec3[]){ORIGIN, ORIGIN, ORIGIN, {1, 0, 0}}, 4);
    iges_de of_stiller = draft_add(file, 0, "130,%d,1,0,0,2,1,0,0,0,0,0,1,0,1", stiller);
    iges_model *model = draft_read(file);
    assert_vec3_near(curve_derivative(curve_of(model, de), 0, 0), vec3(0, -1, 0), 1e-15);
    assert_vec3_near(curve_derivative(curve_of(model, de), 1, 0), vec3(3, 2, 0), 1e-15);
    assert_vec3_near(curve_derivative(curve_of(model, by_length), 0, 2), vec3(2, 2, 0), 1e-15);
    assert_vec3_near(curve_derivative(curve_of(model, of_stiller), 0, 0), vec3(0, 1, 0), 0);
    assert_sound(curve_of(model, de));
    iges_model_free(model);
}

static void boundaries_and_curves_on_surfaces_are_curves(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de sphere = draft_spline_sphere(file, 2);
    iges_de path = draft_add(file, 0, "100,0,1.1,1.2,1.6,1.2,1.6,1.2");
    iges_de arc = draft_add(file, 0, "100,0,0,0,2,0,0,2");
    iges_de bent = draft_add(file, 11, "106,1,3,0,2,0,0,0,0,2");
    iges_de drawn = draft_add(file, 0, "142,0,%d,%d,0,1", sphere, path);
    iges_de given = draft_add(file, 0, "142,0,%d,%d,%d,2", sphere, path, arc);
    iges_de boundary = draft_add(file, 0, "141,0,1,%d,2,%d,1,0,%d,2,0", sphere, arc, bent);
    iges_model *model = draft_read(file);
    assert_near(vec3_length(curve_derivative(curve_of(model, drawn), 1, 0)), 2, 1e-15);
    assert_int_equal(curve_of(model, drawn)->domain.breakpoint_count, 4);
    assert_sound(curve_of(model, drawn));
    assert_range(curve_of(model, given), 0, IGES_PI / 2);
    const iges_curve *loop = curve_of(model, boundary);
    assert_vec3_near(curve_derivative(loop, loop->domain.breakpoints[1], 1), vec3(2, 0, 0), 0);
    assert_vec3_near(curve_derivative(loop, loop->domain.range.max, 0), vec3(2, 0, 0), 0);
    assert_sound(loop);
    iges_model_free(model);
}

static void what_is_no_curve_is_refused(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de point = draft_add(file, 0, "116,0,0,0,0");
    iges_de imaginary = draft_add(file, 1, "104,1,0,1,0,0,1,0,1,0,0,1");
    iges_de branches = draft_add(file, 2, "104,1,0,-1,0,0,-1,0,1,0,-1,0");
    iges_de empty = draft_add(file, 0, "141,0,1,%d,0", draft_spline_sphere(file, 1));
    iges_de beyond = draft_add(file, 0, "130,%d,1,0,0,2,1,0,0,0,0,0,1,2,3",
                               draft_add(file, 11, "106,1,3,0,0,0,1,0,1,1"));
    iges_model *model = draft_read(file);
    assert_refused(model, 1001, false, IGES_ERR_NOT_FOUND, "1001");
    assert_refused(model, point, false, IGES_ERR_KIND, "expected a curve");
    assert_refused(model, imaginary, false, IGES_ERR_BROKEN, "no real point");
    assert_refused(model, branches, false, IGES_ERR_BROKEN, "branches");
    for (int again = 0; again < 2; again++)
        assert_refused(model, empty, false, IGES_ERR_INVALID, "no curve");
    assert_refused(model, beyond, false, IGES_ERR_BROKEN, "[2, 3]");
    iges_model_free(model);
}

static void vast_and_deep_shapes_are_refused(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de circle = draft_add(file, 0, "100,0,0,0,9,0,9,0");
    iges_de doubled = circle, nested = circle, offset = circle;
    for (int i = 0; i < 50; i++)
        doubled = composite_of_two(file, doubled, doubled);
    for (int i = 0; i < IGES_MAX_SHAPE_DEPTH; i++)
        nested = draft_add(file, 0, "102,1,%d", nested);
    for (int i = 0; i <= IGES_MAX_DERIVED_DEPTH; i++)
        offset = draft_add(file, 0, "130,%d,1,0,0,2,1,0,0,0,0,0,1,0,6", offset);
    iges_model *model = draft_read(file);
    assert_refused(model, doubled, false, IGES_ERR_LIMIT, "entities");
    assert_refused(model, nested, false, IGES_ERR_LIMIT, "levels");
    assert_refused(model, offset, false, IGES_ERR_LIMIT, "offsets");
    assert_range(curve_of(model, nested - 2), 0, IGES_TWO_PI);
    const iges_curve *deepest = curve_of(model, offset - 2);
    assert_vec3_near(curve_derivative(deepest, 0, 4), vec3(9 - IGES_MAX_DERIVED_DEPTH, 0, 0), 1e-9);
    assert_true(vec3_is_finite(curve_derivative(deepest, 1, IGES_MAX_ORDER)));
    iges_model_free(model);
}

static void a_parameter_outside_by_rounding_is_taken_at_the_end(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = draft_line(file, vec3(0.1, 0, 0), vec3(0.7, 0, 0));
    iges_model *model = draft_read(file);
    const iges_curve *curve = curve_of(model, de);
    assert_ptr_equal(curve, curve_of(model, de));
    assert_vec3_near(curve_derivative(curve, 1 + 1e-12, 0), vec3(0.7, 0, 0), 0);
    iges_vec3 point;
    iges_error error;
    assert_int_equal(iges_curve_point(curve, 1.001, &point, &error), IGES_ERR_DOMAIN);
    assert_string_equal(error.message, "t = 1.001 is outside the range [0, 1]");
    assert_int_equal(error.de, de);
    assert_int_equal(iges_curve_point(curve, NAN, &point, NULL), IGES_ERR_DOMAIN);
    iges_curve_request request = {sizeof request, .order = IGES_MAX_ORDER + 1};
    assert_int_equal(iges_curve_eval(curve, &(double){0}, 1, &request, NULL), IGES_ERR_ARGUMENT);
    assert_near(iges_range_step((iges_range){0.1, 0.7}, 6, 7), 0.7, 0);
    assert_near(iges_range_step((iges_range){0, 1}, 3, 11), 0.3, 0);
    assert_near(iges_range_step((iges_range){2, 4}, 0, 1), 3, 0);
    iges_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_arc_runs_anticlockwise_from_its_polar_angle),
        cmocka_unit_test(an_arc_a_hair_over_is_a_circle_but_a_short_one_stays_short),
        cmocka_unit_test(conics_keep_their_parameter_when_turned_or_off_centre),
        cmocka_unit_test(a_composite_keeps_the_width_of_each_member),
        cmocka_unit_test(copious_data_takes_a_unit_for_each_segment),
        cmocka_unit_test(lines_may_have_no_end),
        cmocka_unit_test(a_cubic_is_measured_from_each_breakpoint),
        cmocka_unit_test(a_rational_circle_keeps_its_radius_over_part_of_its_knots),
        cmocka_unit_test(offsets_of_a_circle_are_spirals),
        cmocka_unit_test(an_offset_by_arc_length_is_measured_before_its_matrix),
        cmocka_unit_test(an_offset_follows_the_tangent_where_its_base_stands_still),
        cmocka_unit_test(boundaries_and_curves_on_surfaces_are_curves),
        cmocka_unit_test(what_is_no_curve_is_refused),
        cmocka_unit_test(vast_and_deep_shapes_are_refused),
        cmocka_unit_test(a_parameter_outside_by_rounding_is_taken_at_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
