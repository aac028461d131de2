/* Shapes and holes. Each face is made from known values, in a random place. */
#include "base/random.h"
#include "support/shapes.h"
#include "support/surveyed.h"

typedef struct recognized {
    surveyed source;
    iges_recognition *result;
} recognized;

static recognized recognize(draft *file, double tolerance)
{
    recognized made = {survey_draft(file, NULL)};
    iges_recognition_options options = {sizeof options, tolerance};
    iges_error error;
    assert_ok(iges_recognition_create(made.source.scene, &options, &made.result, &error), &error);
    return made;
}

static void recognized_free(recognized *made)
{
    iges_recognition_free(made->result);
    surveyed_free(&made->source);
}

static iges_face_shape only_shape(draft *file, double tolerance)
{
    recognized made = recognize(file, tolerance);
    iges_face_shape shape = {sizeof shape};
    assert_int_equal(iges_recognition_get_shape(made.result, 0, &shape, NULL), IGES_OK);
    assert_int_equal(iges_recognition_get_shape(made.result, 1, &shape, NULL), IGES_ERR_NOT_FOUND);
    recognized_free(&made);
    return shape;
}

static const iges_vec3 X = {1, 0, 0}, Z = {0, 0, 1};

/* About the z axis. */
static iges_de revolve(draft *file, iges_de generatrix, double from, double to)
{
    iges_de axis = draft_line(file, vec3(0, 0, 0), Z);
    return draft_add(file, 0, "120,%d,%d,%.17g,%.17g", axis, generatrix, from, to);
}

static iges_transform random_frame(uint64_t *seed)
{
    iges_vec3 z = vec3_unit(vec3(iges_random_between(seed, -1, 1), iges_random_between(seed, -1, 1),
                                 iges_random_between(seed, -1, 1)));
    iges_vec3 x = vec3_perpendicular(z);
    return transform_from_frame(x, vec3_cross(z, x), z,
                                vec3(iges_random_between(seed, -50, 50), 7, -20));
}

static void assert_along(iges_vec3 axis, iges_vec3 expected)
{
    assert_near(vec3_length(vec3_cross(axis, expected)), 0, 1e-8);
    assert_near(vec3_length(axis), 1, 1e-12);
}

static iges_de draft_generatrix(draft *file, iges_shape_kind kind, double radius, double second,
                                iges_range arc)
{
    if (kind == IGES_SHAPE_PLANE)
        return draft_line(file, vec3(1, 0, 0), vec3(1 + radius, 0, 0));
    if (kind == IGES_SHAPE_CYLINDER)
        return draft_line(file, vec3(radius, 0, 0), vec3(radius, 0, second));
    if (kind == IGES_SHAPE_CONE)
        return draft_line(file, vec3(tan(second), 0, 1), vec3(4 * tan(second), 0, 4));
    if (kind == IGES_SHAPE_SPHERE)
        return draft_arc(file, vec3(0, 0, 0), vec3(0, 0, -1), X, radius, arc.min / 3, arc.max / 3);
    return draft_arc(file, vec3(radius, 0, 0), X, Z, second, arc.min, arc.max);
}

static void surfaces_of_revolution_give_back_their_values(void **state)
{
    (void)state;
    uint64_t seed = 16;
    for (int i = 0; i < 200; i++) {
        iges_shape_kind kind = IGES_SHAPE_PLANE + i % 5;
        double radius = iges_random_between(&seed, 2, 30),
               second = iges_random_between(&seed, 0.05, 1.4);
        iges_range arc = {iges_random_between(&seed, 0, 3)};
        arc.max = arc.min + iges_random_between(&seed, 0.5, 3);
        iges_transform frame = random_frame(&seed);
        iges_vec3 origin = transform_column(&frame, 3), axis = transform_column(&frame, 2);
        draft *file = draft_new();
        draft_place(file,
                    revolve(file, draft_generatrix(file, kind, radius, second, arc), 0,
                            i % 3 ? iges_random_between(&seed, 0.3, 6) : IGES_TWO_PI),
                    frame);
        iges_face_shape shape = only_shape(file, 0);
        assert_int_equal(shape.kind, kind);
        assert_near(shape.deviation, 0, 1e-10);
        if (kind != IGES_SHAPE_SPHERE)
            assert_along(shape.axis, axis);
        if (kind == IGES_SHAPE_PLANE) {
            assert_near(vec3_dot(vec3_sub(shape.origin, origin), axis), 0, 1e-9);
            continue;
        }
        if (kind == IGES_SHAPE_CYLINDER && vec3_dot(shape.axis, axis) < 0)
            origin = vec3_add_scaled(origin, axis, second);
        assert_vec3_near(shape.origin, origin, 1e-7);
        assert_near(shape.radius, kind == IGES_SHAPE_CONE ? 0 : radius, 1e-7);
        if (kind == IGES_SHAPE_CONE)
            assert_vec3_near(shape.axis, axis, 1e-8);
        if (kind >= IGES_SHAPE_CONE)
            assert_near(kind == IGES_SHAPE_CONE ? shape.angle : shape.minor_radius, second, 1e-8);
    }
}

static void a_spline_sphere_is_one_until_it_is_sheared(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_spline_sphere(file, 3);
    iges_face_shape shape = only_shape(file, 0);
    assert_int_equal(shape.kind, IGES_SHAPE_SPHERE);
    assert_near(shape.radius, 3, 1e-12);

    file = draft_new();
    iges_transform stretch = transform_identity();
    stretch.m[0][0] = 1.0001;
    draft_place(file, draft_spline_sphere(file, 3), stretch);
    assert_int_equal(only_shape(file, 0).kind, IGES_SHAPE_OTHER);
}

/* A square of side 100 with a narrow ridge, whose crest is a quarter of `height` up at x = 70.1. */
static draft *ridged_sheet(double height)
{
    draft *file = draft_new();
    iges_de members[] = {
        draft_line(file, vec3(0, 0, 0), vec3(70, 0, 0)),
        draft_bezier(file, (iges_vec3[]){{70, 0, 0}, {70.1, 0, height / 2}, {70.2, 0, 0}}, 3),
        draft_line(file, vec3(70.2, 0, 0), vec3(100, 0, 0))};
    draft_add(file, 0, "122,%d,0,100,0", draft_list(file, 0, "102", members, 3));
    return file;
}

static void a_bump_between_the_samples_counts(void **state)
{
    (void)state;
    assert_int_equal(only_shape(ridged_sheet(0.004), 0).kind, IGES_SHAPE_OTHER);
    iges_face_shape shape = only_shape(ridged_sheet(0.004), 2);
    assert_int_equal(shape.kind, IGES_SHAPE_PLANE);
    assert_near(shape.deviation, 0.001, 2e-4);
}

/* Loose faces, each half of the way round. The profile has the reach as x, and the height as z. */
static recognized turned_part(const iges_vec3 *profile, size_t count)
{
    draft *file = draft_new();
    for (size_t i = 0; i + 1 < count; i++)
        for (int half = 0; half < 2; half++)
            revolve(file, draft_line(file, profile[i + half], profile[i + 1 - half]),
                    half * IGES_PI, (half + 1) * IGES_PI);
    return recognize(file, 0);
}

#define TURNED(...)                                                                                \
    turned_part((iges_vec3[]){__VA_ARGS__}, sizeof((iges_vec3[]){__VA_ARGS__}) / sizeof(iges_vec3))

static void assert_hole(const recognized *part, size_t index, iges_hole expected)
{
    iges_hole hole = {sizeof hole};
    assert_int_equal(iges_recognition_get_hole(part->result, index, &hole, NULL), IGES_OK);
    assert_vec3_near(hole.origin, expected.origin, 1e-12);
    assert_vec3_near(hole.axis, expected.axis, 1e-12);
    assert_near(hole.radius, expected.radius, 1e-12);
    assert_near(hole.depth, expected.depth, 1e-12);
    assert_int_equal(hole.through, expected.through);
    assert_int_equal(hole.face_count, 2);
    iges_face_shape shape = {sizeof shape};
    size_t face = iges_recognition_get_hole_face(part->result, index, 1);
    assert_int_equal(iges_recognition_get_shape(part->result, face, &shape, NULL), IGES_OK);
    assert_true(shape.concave);
    assert_near(shape.radius, expected.radius, 1e-12);
}

static void a_counterbore_is_two_holes_and_the_outside_none(void **state)
{
    (void)state;
    recognized part = TURNED({1, 0, 0.5}, {1, 0, 6}, {2, 0, 6}, {2, 0, 10}, {5, 0, 10}, {5, 0, 0},
                             {1.5, 0, 0}, {1, 0, 0.5});
    assert_int_equal(iges_recognition_count_holes(part.result), 2);
    assert_hole(&part, 0, (iges_hole){0, {0, 0, 0.5}, Z, 1, 5.5, true});
    assert_hole(&part, 1, (iges_hole){0, {0, 0, 10}, {0, 0, -1}, 2, 4, false});
    recognized_free(&part);
}

static void a_drilled_hole_is_blind_and_a_cavity_is_no_hole(void **state)
{
    (void)state;
    recognized part = TURNED({0, 0, 4}, {1, 0, 3}, {1, 0, 0}, {5, 0, 0}, {5, 0, 9}, {0, 0, 9});
    assert_int_equal(iges_recognition_count_holes(part.result), 1);
    assert_hole(&part, 0, (iges_hole){0, {0, 0, 0}, Z, 1, 3, false});
    recognized_free(&part);

    part = TURNED({0, 0, 4}, {2, 0, 4}, {2, 0, 3}, {1, 0, 3}, {1, 0, 0}, {5, 0, 0}, {5, 0, 9},
                  {0, 0, 9});
    assert_int_equal(iges_recognition_count_holes(part.result), 1);
    assert_hole(&part, 0, (iges_hole){0, {0, 0, 0}, Z, 1, 3, true});
    recognized_free(&part);
}

static void an_open_tube_is_not_guessed_at(void **state)
{
    (void)state;
    recognized part = TURNED({1, 0, 0}, {1, 0, 6});
    assert_int_equal(iges_recognition_count_holes(part.result), 0);
    assert_int_equal(count_code(iges_recognition_get_diagnostics(part.result), "hole-or-boss"), 1);
    recognized_free(&part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(surfaces_of_revolution_give_back_their_values),
        cmocka_unit_test(a_spline_sphere_is_one_until_it_is_sheared),
        cmocka_unit_test(a_bump_between_the_samples_counts),
        cmocka_unit_test(a_counterbore_is_two_holes_and_the_outside_none),
        cmocka_unit_test(a_drilled_hole_is_blind_and_a_cavity_is_no_hole),
        cmocka_unit_test(an_open_tube_is_not_guessed_at),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
