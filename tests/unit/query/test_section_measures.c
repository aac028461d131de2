/* Length, area and centroid of sections, against closed forms. */
#include "support/indexed.h"

static const iges_vec3 ORIGIN = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

/* The polylines are coarse, so that only the exact curves can give these digits. */
static iges_section_measures measure(const indexed *shape, iges_vec3 normal, double offset)
{
    iges_sections *sections;
    iges_error error;
    iges_section_options options = {sizeof options, 0.02, .with_measures = true};
    iges_section_measures found = {sizeof found};
    assert_ok(
        iges_index_cut(shape->index, &(iges_plane){normal, offset}, 1, &options, &sections, &error),
        &error);
    assert_ok(iges_sections_get_measures(sections, 0, &found, &error), &error);
    assert_int_equal(iges_sections_get_measures(sections, 1, &found, NULL), IGES_ERR_NOT_FOUND);
    iges_sections_free(sections);
    return found;
}

static void assert_measures(iges_section_measures found, double length, double area,
                            iges_vec3 centroid)
{
    assert_near(found.length, length, 1e-10 * length);
    if (isnan(area))
        assert_true(isnan(found.area));
    else
        assert_near(found.area, area, 1e-10 * area);
    assert_near(vec3_distance(found.centroid, centroid), 0, 1e-10 * length);
}

static void any_plane_cuts_a_ball_in_a_circle(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_vec3 center = {10, -20, 30};
    draft_ball(file, center, 2);
    indexed ball = index_draft(file, 0);
    uint64_t seed = 15;
    for (int i = 0; i < 40; i++) {
        iges_vec3 normal = random_direction(&seed);
        double height = iges_random_between(&seed, -1.9, 1.9), radius = sqrt(4 - height * height);
        assert_measures(
            measure(&ball, vec3_scale(normal, 3), 3 * (vec3_dot(normal, center) + height)),
            2 * IGES_PI * radius, IGES_PI * radius * radius,
            vec3_add_scaled(center, normal, height));
    }
    iges_section_measures nothing = measure(&ball, Z, 0);
    assert_true(nothing.length == 0 && nothing.area == 0 && isnan(nothing.centroid.x));
    indexed_free(&ball);
}

static void holes_are_taken_out(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ring(file, 3, 1);
    indexed ring = index_draft(file, 0);
    assert_measures(measure(&ring, Z, 0.6), 12 * IGES_PI, IGES_PI * 12 * 0.8, vec3(0, 0, 0.6));
    assert_measures(measure(&ring, X, 0), 4 * IGES_PI, 2 * IGES_PI, ORIGIN);
    indexed_free(&ring);

    file = draft_new();
    draft_ball(file, ORIGIN, 3);
    draft_ball(file, X, 1);
    indexed hollow = index_draft(file, 0);
    assert_measures(measure(&hollow, Y, 0), 8 * IGES_PI, 8 * IGES_PI, vec3(-0.125, 0, 0));
    indexed_free(&hollow);
}

/* Neither tube has ends, and both look the same way. */
static void loops_of_open_shells_nest(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_turned(file, draft_line(file, vec3(3, 0, 0), vec3(3, 0, 2)), ORIGIN);
    draft_turned(file, draft_line(file, vec3(2, 0, 0), vec3(2, 0, 2)), X);
    indexed tubes = index_draft(file, 0);
    for (int sign = -1; sign <= 1; sign += 2)
        assert_measures(measure(&tubes, vec3(0, 0, sign), sign), 8 * IGES_PI, 8 * IGES_PI,
                        vec3(-0.125, 0, 1));
    assert_measures(measure(&tubes, Y, 0), 8, NAN, vec3(0.5, 0, 1));
    indexed_free(&tubes);
}

static void an_open_curve_has_the_centroid_of_its_length(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_arc(file, ORIGIN, X, Y, 2, 0, IGES_PI);
    indexed arc = index_draft(file, 0);
    assert_measures(measure(&arc, Z, 0), 2 * IGES_PI, NAN, vec3(0, 4 / IGES_PI, 0));
    indexed_free(&arc);
}

/* A plane parallel to the side of a cone cuts a parabola, whose area Archimedes gave. */
static void a_scaled_mirror_image_is_measured_in_its_place(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de cone = draft_frustum(file, 1, 0, 1);
    iges_de definition = draft_list(file, 0, "308,0,1HA", &cone, 1);
    draft_place(file, draft_add(file, 0, "408,%d,0.,0.,0.,2.", definition),
                transform_from_frame(vec3(-1, 0, 0), Y, Z, vec3(5, 0, 0)));
    indexed mirrored = index_draft(file, 0);
    double half = 2, height = sqrt(2), slope = 2 * height / half;
    double arc = half * (hypot(1, slope) + asinh(slope) / slope);
    assert_measures(measure(&mirrored, vec3(1, 0, -1), 5), 2 * half + arc, 4 * half * height / 3,
                    vec3(5.4, 0, 0.4));
    indexed_free(&mirrored);
}

static void they_must_be_asked_for(void **state)
{
    (void)state;
    indexed part = index_sample_part();
    iges_sections *sections;
    iges_section_measures found = {sizeof found};
    assert_int_equal(iges_index_cut(part.index, &(iges_plane){Z, 5}, 1, NULL, &sections, NULL),
                     IGES_OK);
    assert_int_equal(iges_sections_get_measures(sections, 0, &found, NULL), IGES_ERR_ARGUMENT);
    iges_sections_free(sections);
    indexed_free(&part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_plane_cuts_a_ball_in_a_circle),
        cmocka_unit_test(holes_are_taken_out),
        cmocka_unit_test(loops_of_open_shells_nest),
        cmocka_unit_test(an_open_curve_has_the_centroid_of_its_length),
        cmocka_unit_test(a_scaled_mirror_image_is_measured_in_its_place),
        cmocka_unit_test(they_must_be_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
