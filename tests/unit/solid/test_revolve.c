/* Solids of revolution built in C, against closed forms. The axis is z unless a test says not. */
#include "base/memory.h"
#include "support/solids.h"

#include <string.h>

#define X vec3(1, 0, 0)
#define Y vec3(0, 1, 0)
#define Z vec3(0, 0, 1)

static const iges_profile_segment CYLINDER[] = {{IGES_SEGMENT_START, {2, 0}},
                                                {IGES_SEGMENT_LINE, {2, 6}}};
static const iges_profile_segment CONE[] = {{IGES_SEGMENT_START, {3, 0}},
                                            {IGES_SEGMENT_LINE, {0, 4}}};
static const iges_profile_segment SPHERE[] = {{IGES_SEGMENT_START, {0, -5}},
                                              {IGES_SEGMENT_ARC, {0, 5}, {3, 4}}};
static const iges_profile_segment TORUS[] = {{IGES_SEGMENT_CIRCLE, .center = {5, 0}, .radius = 2}};

/* A shaft of radius 3 up to a height of 2, and of radius 1 from there to 5. */
static const iges_profile_segment STEPPED[] = {{IGES_SEGMENT_START, {3, 0}},
                                               {IGES_SEGMENT_LINE, {3, 2}},
                                               {IGES_SEGMENT_LINE, {1, 2}},
                                               {IGES_SEGMENT_LINE, {1, 5}}};

/* The rectangle [2, 6] x [0, 3], with a round hole. */
static const iges_profile_segment RING[] = {
    {IGES_SEGMENT_START, {2, 0}},
    {IGES_SEGMENT_LINE, {2, 3}},
    {IGES_SEGMENT_LINE, {6, 3}},
    {IGES_SEGMENT_LINE, {6, 0}},
    {IGES_SEGMENT_CIRCLE, .center = {4.5, 1.5}, .radius = 1}};

static iges_revolved_profile about_z(const iges_profile_segment *segments, size_t count,
                                     double angle)
{
    return (iges_revolved_profile){.segments = segments,
                                   .segment_count = count,
                                   .axis = Z,
                                   .angle = angle,
                                   .start = X,
                                   .sketch_axis = Y,
                                   .close_to_axis = true};
}

static iges_solid *build(iges_revolved_profile definition)
{
    iges_error error;
    iges_solid *solid;
    assert_ok(iges_solid_create_revolved(&definition, NULL, &solid, &error), &error);
    return solid;
}

#define SKETCH(segments, angle) about_z(segments, IGES_COUNT(segments), angle)
#define TURN(segments, angle) build(SKETCH(segments, angle))

static void rays_along_and_parallel_to_the_axis(void **state)
{
    (void)state;
    iges_solid *cylinder = TURN(CYLINDER, IGES_TWO_PI), *torus = TURN(TORUS, IGES_TWO_PI);
    assert_hits(cylinder, vec3(0, 0, -2), Z, 2, 8);
    assert_hits(cylinder, vec3(1, -1, 9), vec3(0, 0, -7), 3, 9);
    assert_misses(cylinder, vec3(2, 1, -2), Z);
    assert_misses(torus, vec3(0, 0, -9), Z);
    assert_hits(torus, vec3(0, 6, -9), Z, 9 - sqrt(3), 9 + sqrt(3));
    iges_solid_free(cylinder);
    iges_solid_free(torus);
}

static void rays_through_and_square_to_the_axis(void **state)
{
    (void)state;
    iges_solid *torus = TURN(TORUS, IGES_TWO_PI), *cylinder = TURN(CYLINDER, IGES_TWO_PI);
    assert_hits(torus, vec3(-20, 0, 0), X, 13, 17, 23, 27);
    assert_hits(torus, vec3(0, -20, 1), Y, 15 - sqrt(3), 15 + sqrt(3), 25 - sqrt(3), 25 + sqrt(3));
    assert_hits(torus, vec3(-20, 4, 0), X, 20 - sqrt(33), 20 + sqrt(33));
    assert_hits(cylinder, vec3(-4, 0, 0), vec3(4, 0, 3), 2.5, 7.5);
    iges_solid_free(cylinder);
    iges_solid_free(torus);
}

/* Eliminating t by the height gives double roots in the limit, so this is the hard direction. */
static void rays_all_but_square_or_parallel_to_the_axis(void **state)
{
    (void)state;
    iges_solid *sphere = TURN(SPHERE, IGES_TWO_PI);
    for (int digits = 0; digits < 24; digits++)
        for (int steep = 0; steep < 2; steep++) {
            double tilt = pow(10, -digits);
            iges_vec3 direction = vec3_unit(steep ? vec3(tilt, 0, 1) : vec3(1, 0, tilt));
            const iges_vec3 through[] = {{0, 1, 2}, {0, 0, 0}, {0.5, 0, 4.9}, {0, 3, 0}};
            for (size_t i = 0; i < IGES_COUNT(through); i++) {
                double middle = 9 - vec3_dot(through[i], direction);
                double half = sqrt(25 - vec3_length2(vec3_cross(through[i], direction)));
                assert_hits(sphere, vec3_add_scaled(through[i], direction, -9), direction,
                            middle - half, middle + half);
            }
        }
    iges_solid_free(sphere);
}

static void tangent_rays_neither_enter_nor_leave(void **state)
{
    (void)state;
    iges_solid *torus = TURN(TORUS, IGES_TWO_PI), *sphere = TURN(SPHERE, IGES_TWO_PI);
    assert_misses(torus, vec3(-20, 7, 0), X);
    assert_misses(torus, vec3(-20, 0, 2), X);
    assert_misses(torus, vec3(3, 0, -9), Z);
    assert_hits(torus, vec3(-20, 3, 0), X, 20 - sqrt(40), 20 + sqrt(40));
    assert_misses(sphere, vec3(-9, 0, 5), X);
    assert_misses(sphere, vec3(3 - 8, 0, 4 + 6), vec3(4, 0, -3));

    shot barely = shoot(sphere, vec3(-9, 0, 5 - 1e-9), X);
    assert_int_equal(barely.count, 2);
    assert_near(barely.hits[1].distance - barely.hits[0].distance, 2 * sqrt(1e-8), 1e-9);
    iges_solid_free(sphere);
    iges_solid_free(torus);
}

static void rays_along_a_face_count_only_where_they_are_inside(void **state)
{
    (void)state;
    iges_solid *shaft = TURN(STEPPED, IGES_TWO_PI), *cone = TURN(CONE, IGES_TWO_PI);
    assert_misses(shaft, vec3(-9, 0.5, 0), X);
    assert_misses(shaft, vec3(0, 3, -1), Z);
    assert_misses(cone, vec3(6, 0, -4), vec3(-3, 0, 4));
    assert_hits(shaft, vec3(-9, 0, 2), X, 8, 10);
    assert_hits(shaft, vec3(1, 0, 9), vec3(0, 0, -1), 7, 9);
    iges_solid_free(cone);
    iges_solid_free(shaft);
}

/* A hair below the floor of a recess, a ray is in no material until it meets the far wall. */
static void a_ray_all_but_along_a_face_still_sees_the_gaps_beside_it(void **state)
{
    (void)state;
    const iges_profile_segment dished[] = {{IGES_SEGMENT_START, {1, 2}},
                                           {IGES_SEGMENT_LINE, {2, 3}},
                                           {IGES_SEGMENT_LINE, {2, 0}},
                                           {IGES_SEGMENT_LINE, {4, 0}},
                                           {IGES_SEGMENT_LINE, {4, 4}}};
    iges_solid *solid = TURN(dished, IGES_TWO_PI);
    for (int i = 0; i < 40; i++)
        assert_int_equal(shoot(solid, vec3(-9, 0, 2 - ldexp(1e-15, i)), X).count, 4);
    iges_solid_free(solid);
}

static void rays_through_breakpoints_count_once(void **state)
{
    (void)state;
    iges_solid *shaft = TURN(STEPPED, IGES_TWO_PI);
    assert_hits(shaft, vec3(-4, 0, -1), vec3(1, 0, 1), sqrt(2), 5 * sqrt(2));
    assert_hits(shaft, vec3(0, 1, 1), vec3(0, 0, -1), -1, 1);
    assert_misses(shaft, vec3(4, 0, 1), vec3(-1, 0, -1));
    assert_hits(shaft, vec3(5, 0, 6), vec3(-1, 0, -1), 4 * sqrt(2), 6 * sqrt(2));
    iges_solid_free(shaft);
}

static void rays_through_a_tip(void **state)
{
    (void)state;
    iges_solid *cone = TURN(CONE, IGES_TWO_PI);
    assert_hits(cone, vec3(0, 0, 9), vec3(0, 0, -1), 5, 9);
    assert_hits(cone, vec3(-1, 0, 8), vec3(1, 0, -4), sqrt(17), 2 * sqrt(17));
    assert_misses(cone, vec3(-9, 0, 4), X);
    assert_misses(cone, vec3(-2, 0, 5), vec3(2, 0, -1));
    assert_hits(cone, vec3(-9, 0, 4 - 4e-6), X, 9 - 3e-6, 9 + 3e-6);
    iges_solid_hit tip = shoot(cone, vec3(0, 0, 9), vec3(0, 0, -1)).hits[0];
    assert_vec3_near(tip.normal, Z, 0);
    assert_true(isnan(tip.v_curvature) && isnan(tip.curvature.k2));
    iges_solid_free(cone);
}

static void a_ray_from_inside_has_its_entry_behind_it(void **state)
{
    (void)state;
    iges_solid *torus = TURN(TORUS, IGES_TWO_PI);
    assert_hits(torus, vec3(-4, 0, 0), X, -3, 1, 7, 11);
    assert_hits(torus, vec3(4, 0, 0), X, -1, 3);
    assert_misses(torus, vec3(8, 0, 0), X);

    iges_error error;
    iges_passages *passages;
    iges_ray ray = {vec3(-20, 0, 0), X};
    assert_ok(iges_solid_cast(torus, &ray, 1, &(iges_cast_options){.first_only = true}, &passages,
                              &error),
              &error);
    assert_int_equal(iges_passages_count(passages, 0), 1);
    assert_near(iges_passages_get(passages, 0, 0)->exit->distance, 17, 1e-13);
    iges_passages_free(passages);
    iges_solid_free(torus);
}

static void the_sign_of_the_angle_picks_the_side(void **state)
{
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        iges_solid *quarter = TURN(TORUS, sign * IGES_PI / 2);
        assert_true(solid_holds(quarter, vec3(3, sign * 4, 0)));
        assert_false(solid_holds(quarter, vec3(3, -sign * 4, 0)));
        assert_false(solid_holds(quarter, vec3(-3, sign * 4, 0)));
        shot found = shoot(quarter, vec3(5, -3 * sign, 0), vec3(0, sign, 0));
        assert_int_equal(found.count, 2);
        assert_near(found.hits[0].distance, 3, 1e-14);
        assert_vec3_near(found.hits[0].normal, vec3(0, -sign, 0), 1e-15);
        assert_near(found.hits[1].distance, 3 + sqrt(24), 1e-13);
        assert_near(found.hits[1].at.v, atan2(sqrt(24), 5), 1e-14);
        iges_solid_free(quarter);
    }
}

static void past_half_a_turn_a_ray_may_leave_and_come_back(void **state)
{
    (void)state;
    iges_solid *most = TURN(CYLINDER, 1.5 * IGES_PI), *half = TURN(CYLINDER, IGES_PI);
    double middle = 3.5 * sqrt(2), chord = sqrt(3.5), gap = sqrt(0.5);
    assert_hits(most, vec3(4, 3, 1), vec3(-1, -1, 0), middle - chord, middle - gap, middle + gap,
                middle + chord);
    assert_hits(most, vec3(9, 0, 1), vec3(-1, 0, 0), 9, 11);
    assert_hits(most, vec3(9, -9, 1), vec3(-1, 1, 0), 9 * sqrt(2), 9 * sqrt(2) + 2);
    assert_misses(most, vec3(0, 0, -1), Z);
    assert_misses(half, vec3(-9, 0, 1), X);
    assert_hits(half, vec3(0, -9, 1), Y, 9, 11);
    iges_solid_free(half);
    iges_solid_free(most);
}

static void hits_have_a_curvature_from_the_profile_and_one_from_the_turn(void **state)
{
    (void)state;
    iges_solid *torus = TURN(TORUS, -IGES_PI), *sphere = TURN(SPHERE, IGES_TWO_PI);
    shot found = shoot(torus, vec3(0, -20, 0), Y);
    assert_int_equal(found.count, 2);
    assert_near(found.hits[0].u_curvature, -1 / 2.0, 1e-13);
    assert_near(found.hits[0].v_curvature, -1 / 7.0, 1e-13);
    assert_near(found.hits[1].u_curvature, -1 / 2.0, 1e-13);
    assert_near(found.hits[1].v_curvature, 1 / 3.0, 1e-13);
    assert_near(found.hits[1].curvature.k1, 1 / 3.0, 1e-13);
    assert_near(fabs(found.hits[1].curvature.d1.x), 1, 1e-13);

    iges_solid_hit on_end = shoot(torus, vec3(5, 3, 0), vec3(0, -1, 0)).hits[0];
    assert_near(fabs(on_end.curvature.k1) + fabs(on_end.curvature.k2), 0, 0);
    assert_near(fabs(on_end.u_curvature) + fabs(on_end.v_curvature), 0, 0);

    iges_solid_hit on_pole = shoot(sphere, vec3(0, 0, -9), Z).hits[0];
    assert_near(on_pole.u_curvature, -1 / 5.0, 1e-9);
    assert_near(on_pole.v_curvature, -1 / 5.0, 1e-9);
    iges_solid_free(sphere);
    iges_solid_free(torus);
}

static void conics_and_splines_are_exact(void **state)
{
    (void)state;
    /* z = r^2 / 4; a quarter of the ellipse with semi-axes 4 and 2; and z = r^3. */
    const iges_profile_segment parabola[] = {{IGES_SEGMENT_CONIC, {4, 4}, {2, 0}}};
    const iges_profile_segment ellipse[] = {{IGES_SEGMENT_START, {4, 0}},
                                            {IGES_SEGMENT_CONIC, {0, 2}, {4, 2}, sqrt(0.5)}};
    const iges_vec3 points[] = {{0, 0}, {2 / 3.0, 0}, {4 / 3.0, 0}, {2, 8}};
    const iges_profile_segment cubic[] = {
        {IGES_SEGMENT_SPLINE, .degree = 3, .point_count = 4, .points = points}};
    iges_solid *solids[] = {TURN(parabola, IGES_TWO_PI), TURN(ellipse, IGES_TWO_PI),
                            TURN(cubic, IGES_TWO_PI)};
    assert_hits(solids[0], vec3(0, 3, -1), Z, 3.25, 5);
    assert_measure(solid_measures(solids[0]).volume, 32 * IGES_PI);
    assert_hits(solids[1], vec3(-9, 0, 1), X, 9 - sqrt(12), 9 + sqrt(12));
    assert_measure(solid_measures(solids[1]).volume, 64 * IGES_PI / 3);
    assert_hits(solids[2], vec3(-3, 0, -2), vec3(1, 0, 1),
                3 * sqrt(2) - 0.6823278038280193 * sqrt(2),
                3 * sqrt(2) + 1.324717957244746 * sqrt(2));
    assert_measure(solid_measures(solids[2]).volume, 96 * IGES_PI / 5);
    for (size_t i = 0; i < IGES_COUNT(solids); i++)
        iges_solid_free(solids[i]);
}

static void measures_follow_pappus(void **state)
{
    (void)state;
    const double angles[] = {0.01, -1, IGES_PI, -4, 6.28, IGES_TWO_PI, -IGES_TWO_PI};
    for (size_t i = 0; i < IGES_COUNT(angles); i++) {
        iges_solid *ring = TURN(RING, angles[i]);
        iges_measures found = solid_measures(ring);
        double angle = fabs(angles[i]), ends = angle < IGES_TWO_PI ? 2 * (12 - IGES_PI) : 0;
        assert_measure(found.volume, angle * (12 * 4 - IGES_PI * 4.5));
        assert_measure(found.area, angle * (14 * 4 + IGES_TWO_PI * 4.5) + ends);
        assert_int_equal(found.face_count, ends > 0 ? 7 : 5);
        iges_solid_free(ring);
    }
    iges_solid *ring = TURN(RING, 2);
    assert_box(solid_measures(ring).box, vec3(6 * cos(2), 0, 0), vec3(6, 6, 3));
    assert_hits(ring, vec3(0, 0, 1.5), Y, 2, 3.5, 5.5, 6);
    assert_false(solid_holds(ring, vec3(0, 4.5, 1.5)));
    iges_solid_free(ring);
}

static iges_vec3 de_casteljau(const iges_vec3 *points, size_t count, double t)
{
    iges_vec3 row[5] = {{0}};
    memcpy(row, points, count * sizeof *points);
    while (--count > 0)
        for (size_t i = 0; i < count; i++)
            row[i] = vec3_lerp(row[i], row[i + 1], t);
    return row[0];
}

/* A Bezier curve and its closing chord, turned by one radian, as a stack of thin cone frustums. */
static double volume_by_frustums(const iges_vec3 *points, size_t count)
{
    enum { STEPS = 20000 };
    iges_vec3 from = points[count - 1];
    double sum = 0;
    for (int i = 0; i <= STEPS; i++) {
        iges_vec3 to = de_casteljau(points, count, (double)i / STEPS);
        sum += (from.x * from.x + from.x * to.x + to.x * to.x) * (to.y - from.y) / 6;
        from = to;
    }
    return fabs(sum);
}

static void a_profile_with_a_hairpin_still_closes(void **state)
{
    (void)state;
    static const struct {
        size_t count;
        iges_vec3 points[5];
    } hairpins[] = {{5, {{5, 0}, {1, 3}, {5, 2}, {1.08, 2.94}, {5, 0}}},
                    {4, {{5, 0}, {2.0259, 1.98274}, {6, 0}, {2, 2}}},
                    {4, {{3, 1}, {4.615, 1.8075}, {2, 1}, {5, 2}}}};
    const double angles[] = {1.5, IGES_TWO_PI};
    for (size_t i = 0; i < IGES_COUNT(hairpins); i++) {
        size_t count = hairpins[i].count;
        const iges_profile_segment profile[] = {{IGES_SEGMENT_SPLINE, .degree = count - 1,
                                                 .point_count = count,
                                                 .points = hairpins[i].points}};
        double expected = volume_by_frustums(hairpins[i].points, count);
        for (size_t k = 0; k < IGES_COUNT(angles); k++) {
            iges_revolved_profile definition = SKETCH(profile, angles[k]);
            definition.close_to_axis = false;
            iges_solid *solid = build(definition);
            iges_measures found = solid_measures(solid);
            assert_int_equal(found.open_edge_count, 0);
            assert_near(found.volume / angles[k], expected, 1e-7 * expected);
            iges_solid_free(solid);
        }
    }
}

static void a_sketch_may_have_its_axis_anywhere(void **state)
{
    (void)state;
    /* The circle is 5 to the left of the sketch's axis, and 10 along it. */
    const iges_profile_segment circle = {IGES_SEGMENT_CIRCLE, .center = {1 + 6 - 4, 2 + 8 + 3},
                                         .radius = 2};
    iges_solid *solid = build((iges_revolved_profile){.segments = &circle,
                                                      .segment_count = 1,
                                                      .origin = {7, 8, 9},
                                                      .axis = {-2, 0, 0},
                                                      .angle = IGES_PI / 2,
                                                      .start = {5, 0, 1},
                                                      .sketch_origin = {1, 2},
                                                      .sketch_axis = {3, 4}});
    iges_measures found = solid_measures(solid);
    assert_measure(found.volume, 10 * IGES_PI * IGES_PI);
    assert_box(found.box, vec3(-5, 8, 9), vec3(-1, 15, 16));
    iges_solid_free(solid);
}

static void a_profile_in_space_starts_where_it_lies_or_where_it_is_told(void **state)
{
    (void)state;
    const iges_profile_segment triangle[] = {{IGES_SEGMENT_START, {1, -1, 0}},
                                             {IGES_SEGMENT_LINE, {1, -3, 0}},
                                             {IGES_SEGMENT_LINE, {1, -1, 4}}};
    iges_revolved_profile definition = {
        .segments = triangle, .segment_count = 3, .origin = X, .axis = Z, .angle = IGES_PI / 2};
    iges_solid *in_place = build(definition);
    definition.start = Y;
    iges_solid *turned = build(definition);
    assert_box(solid_measures(in_place).box, vec3(1, -3, 0), vec3(4, 0, 4));
    assert_box(solid_measures(turned).box, vec3(-2, 0, 0), vec3(1, 3, 4));
    iges_solid_free(turned);
    iges_solid_free(in_place);
}

static void the_wireframe_has_copies_and_parallels(void **state)
{
    (void)state;
    iges_error error;
    iges_wireframe *wireframe;
    iges_solid *torus = TURN(TORUS, IGES_PI);
    iges_wireframe_options options = {.tolerance = 1e-3, .copy_steps = 3, .parallel_steps = 6};
    assert_ok(iges_wireframe_create(torus, &options, &wireframe, &error), &error);
    assert_int_equal(iges_wireframe_count(wireframe), 4 + 6);
    for (size_t i = 0; i < 10; i++) {
        const iges_polyline *line = iges_wireframe_get(wireframe, i);
        assert_int_equal(line->closed, i < 4);
        for (size_t k = 0; k + !line->closed < line->count; k++) {
            iges_vec3 at = line->points[k];
            iges_vec3 middle = vec3_lerp(at, line->points[(k + 1) % line->count], 0.5);
            assert_near(hypot(hypot(at.x, at.y) - 5, at.z), 2, 1e-13);
            assert_near(hypot(hypot(middle.x, middle.y) - 5, middle.z), 2, 1e-3);
            if (i < 4)
                assert_near(fabs(atan2(at.y, at.x)), (double)i * IGES_PI / 3, 1e-13);
        }
    }
    assert_null(iges_wireframe_get(wireframe, 10));
    iges_wireframe_free(wireframe);

    options.copy_steps = 1000000;
    assert_int_equal(iges_wireframe_create(torus, &options, &wireframe, NULL), IGES_ERR_LIMIT);
    iges_solid_free(torus);
}

static void assert_refused(iges_revolved_profile definition, const char *words)
{
    iges_error error;
    iges_solid *solid;
    assert_int_equal(iges_solid_create_revolved(&definition, NULL, &solid, &error),
                     IGES_ERR_INVALID);
    assert_null(solid);
    if (!strstr(error.message, words))
        fail_msg("'%s' does not say '%s'", error.message, words);
}

#define assert_sketch_refused(words, ...)                                                          \
    assert_refused(SKETCH(((const iges_profile_segment[]){__VA_ARGS__}), 1), words)
#define FROM(...) ((iges_profile_segment){IGES_SEGMENT_START, {__VA_ARGS__}})
#define TO(...) ((iges_profile_segment){IGES_SEGMENT_LINE, {__VA_ARGS__}})
#define CIRCLE(x, y, r)                                                                            \
    ((iges_profile_segment){IGES_SEGMENT_CIRCLE, .center = {x, y}, .radius = (r)})

static void bad_profiles_are_named(void **state)
{
    (void)state;
    assert_sketch_refused("crosses the axis", CIRCLE(1, 0, 2));
    assert_sketch_refused("near (-1, 0, 0)", CIRCLE(1, 0, 2));
    assert_sketch_refused("leaves its plane", FROM(1, 0), TO(3, 1), TO(1, 2, 0.1));
    assert_sketch_refused("crosses itself", FROM(1, 0), TO(3, 2), TO(3, 0), TO(1, 3), TO(1, 0));
    assert_sketch_refused("crosses itself", FROM(1, 0), TO(2, 1), TO(4, 3), TO(4, -1), TO(2, 1),
                          TO(1, 2), TO(1, 0));
    assert_sketch_refused("crosses itself", CIRCLE(5, 0, 2), CIRCLE(6.1, 0.3, 1));
    assert_sketch_refused("hole", CIRCLE(5, 0, 2), CIRCLE(9, 0, 1));
    assert_sketch_refused("hole", CIRCLE(5, 0, 3), CIRCLE(5, 0, 2), CIRCLE(5, 0, 1));
    assert_sketch_refused("no area", FROM(1, 0), TO(2, 0));
    assert_sketch_refused("no area", FROM(0, 0), TO(0, 2));
    assert_sketch_refused("empty", FROM(1, 0));
    assert_sketch_refused("segment 1", FROM(1, 0), TO(NAN, 0));
    assert_sketch_refused("one line", FROM(1, 0), {IGES_SEGMENT_ARC, {3, 2}, {2, 1}});
    assert_sketch_refused("degree 3 with 2", {IGES_SEGMENT_SPLINE, .degree = 3, .point_count = 2,
                                              .points = (iges_vec3[]){X, Y}});
    assert_sketch_refused("size", CIRCLE(5e200, 0, 1e200));
    assert_refused(SKETCH(TORUS, 0), "angle");
    assert_refused(SKETCH(TORUS, 7), "angle");
    assert_refused(SKETCH(TORUS, NAN), "angle");

    iges_revolved_profile definition = SKETCH(TORUS, 1);
    definition.start = Z;
    assert_refused(definition, "start direction");
    definition.axis = vec3(0, 0, 0);
    assert_refused(definition, "axis");
}

static void a_profile_may_touch_the_axis_and_a_hole_the_outline(void **state)
{
    (void)state;
    const iges_profile_segment horn[] = {CIRCLE(2, 0, 2)},
                               crescent[] = {CIRCLE(5, 0, 2), CIRCLE(6, 0, 1)};
    iges_solid *pinched = TURN(horn, IGES_TWO_PI), *hollow = TURN(crescent, IGES_TWO_PI);
    assert_hits(pinched, vec3(-9, 0, 0), X, 5, 13);
    assert_misses(pinched, vec3(0, 0, -9), Z);
    assert_measure(solid_measures(pinched).volume, 16 * IGES_PI * IGES_PI);
    assert_hits(hollow, vec3(0, 0, 0), X, 3, 5);
    iges_solid_free(hollow);
    iges_solid_free(pinched);
}

static void thin_and_distant_solids_keep_their_digits(void **state)
{
    (void)state;
    const iges_profile_segment needle[] = {FROM(1e-4, 0), TO(0, 1000)};
    iges_solid *thin = TURN(needle, IGES_TWO_PI);
    shot found = shoot(thin, vec3(-1, 0, 500), vec3(1, 0, 1e-3));
    assert_int_equal(found.count, 2);
    assert_near(found.hits[1].point.x, 1e-7 * (1000 - found.hits[1].point.z), 1e-15);
    iges_solid_free(thin);

    iges_revolved_profile definition = SKETCH(TORUS, IGES_TWO_PI);
    definition.origin = vec3(1e6, 1e6, 1e6);
    iges_solid *distant = build(definition);
    assert_hits(distant, vec3(0, 1e6, 1e6), X, 1e6 - 7, 1e6 - 3, 1e6 + 3, 1e6 + 7);
    assert_misses(distant, vec3(0, 1e6 + 7, 1e6), X);
    iges_solid_free(distant);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_along_and_parallel_to_the_axis),
        cmocka_unit_test(rays_through_and_square_to_the_axis),
        cmocka_unit_test(rays_all_but_square_or_parallel_to_the_axis),
        cmocka_unit_test(tangent_rays_neither_enter_nor_leave),
        cmocka_unit_test(rays_along_a_face_count_only_where_they_are_inside),
        cmocka_unit_test(a_ray_all_but_along_a_face_still_sees_the_gaps_beside_it),
        cmocka_unit_test(rays_through_breakpoints_count_once),
        cmocka_unit_test(rays_through_a_tip),
        cmocka_unit_test(a_ray_from_inside_has_its_entry_behind_it),
        cmocka_unit_test(the_sign_of_the_angle_picks_the_side),
        cmocka_unit_test(past_half_a_turn_a_ray_may_leave_and_come_back),
        cmocka_unit_test(hits_have_a_curvature_from_the_profile_and_one_from_the_turn),
        cmocka_unit_test(conics_and_splines_are_exact),
        cmocka_unit_test(measures_follow_pappus),
        cmocka_unit_test(a_profile_with_a_hairpin_still_closes),
        cmocka_unit_test(a_sketch_may_have_its_axis_anywhere),
        cmocka_unit_test(a_profile_in_space_starts_where_it_lies_or_where_it_is_told),
        cmocka_unit_test(the_wireframe_has_copies_and_parallels),
        cmocka_unit_test(bad_profiles_are_named),
        cmocka_unit_test(a_profile_may_touch_the_axis_and_a_hole_the_outline),
        cmocka_unit_test(thin_and_distant_solids_keep_their_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
