/* The numerical methods that the layers above share, against closed forms. */
#include "base/root.h"
#include "geom/continuity.h"
#include "geom/flatten.h"
#include "geom/project_on_curve.h"
#include "support/check.h"

static int set_up(void **state)
{
    static iges_arena arena;
    *state = &arena;
    return iges_context_create(NULL, &arena.context, NULL);
}

static int tear_down(void **state)
{
    iges_arena *arena = *state;
    iges_arena_release(arena);
    iges_context_free(arena->context);
    return 0;
}

static double arctangent(void *user, double t, double *slope)
{
    *slope = *(bool *)user ? 1 / (1 + (t - 1) * (t - 1)) : NAN;
    return atan(t - 1);
}

/* From so far off, plain Newton steps on an arctangent diverge. */
static void a_root_is_found_from_a_bad_start_or_without_slopes(void **state)
{
    (void)state;
    for (int i = 0; i < 2; i++)
        assert_near(iges_find_root(arctangent, &(bool){i}, (iges_range){-10, 30}, true, 25, 0), 1,
                    1e-14);
}

static iges_vec3 on_circle(void *user, double t)
{
    (void)user;
    return vec3(cos(t), sin(t), 0);
}

static bool check_chord(void *user, iges_curve_sample sample)
{
    double *last = user, sag = 1 - cos((sample.t - *last) / 2);
    assert_true(sag <= 1e-4 && sag > 1e-4 / 4);
    *last = sample.t;
    return true;
}

static void chords_keep_the_tolerance_without_waste(void **state)
{
    (void)state;
    double last = 0;
    iges_flattener flattener = {on_circle, check_chord, &last, 1e-4, .max_depth = 20};
    assert_true(iges_flatten(&flattener, (iges_curve_sample){0, on_circle(NULL, 0)}, NULL,
                             (iges_curve_sample){3, on_circle(NULL, 3)}));
    assert_true(last == 3);
}

static void every_point_of_a_hairpin_projects_onto_itself(void **state)
{
    const iges_surface *plane = iges_plane_new(*state, vec3(0, 0, 0), vec3(1, 0, 0), vec3(0, 1, 0));
    iges_pcurve_segment hairpin = {3,
                                   (iges_uvw[]){{0, 0, 1}, {9, 0, 1}, {7, 0.01, 1}, {2, 0.01, 1}}};
    iges_trim trim = {&hairpin, 1};
    assert_true(iges_trim_place_samples(*state, plane, &trim));
    for (int i = 0; i <= 100; i++) {
        iges_vec3 point = surface_point(plane, trim_point(&trim, i / 100.0));
        assert_near(iges_project_on_trim(plane, &trim, trim_range(&trim), point, 1e-9).t, i / 100.0,
                    1e-6);
    }
}

static void a_corner_and_its_crease_have_their_angle(void **state)
{
    const iges_curve *legs[] = {
        iges_line_new(*state, vec3(0, 0, 0), vec3(1, 0, 0), (iges_range){0, 1}),
        iges_line_new(*state, vec3(1, 0.5, 0), vec3(1, 2, 0), (iges_range){0, 1})};
    const iges_curve *curve = iges_composite_new(*state, legs, 2);
    iges_jump jumps[] = {iges_curve_jump(curve, 1, 1e-12),
                         iges_surface_jump(iges_extrusion_new(*state, curve, vec3(0, 0, 1)), 0, 0.5,
                                           1e-12, (iges_range){0, 1}, 3)};
    for (size_t i = 0; i < IGES_COUNT(jumps); i++) {
        assert_near(jumps[i].angle, sqrt(2), 1e-12);
        assert_near(jumps[i].gap, 0.5, 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_root_is_found_from_a_bad_start_or_without_slopes),
        cmocka_unit_test(chords_keep_the_tolerance_without_waste),
        cmocka_unit_test(every_point_of_a_hairpin_projects_onto_itself),
        cmocka_unit_test(a_corner_and_its_crease_have_their_angle),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
