/* Rays and point-inside, against closed forms and the parity of crossings. */
#include "support/indexed.h"
#include "support/surveyed.h"

#include "base/memory.h"

#include <stdlib.h>

enum { RAYS = 1500 };

static const iges_vec3 ORIGIN = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static iges_hits *cast(const indexed *shape, const iges_ray *rays, size_t count,
                       iges_cast_options options)
{
    iges_hits *hits;
    iges_error error;
    assert_ok(iges_index_cast(shape->index, rays, count, &options, &hits, &error), &error);
    return hits;
}

static void check_hits(const indexed *shape, iges_ray ray, const double *expected, size_t count,
                       double within, int line)
{
    for (int first_only = 0; first_only < 2; first_only++) {
        iges_hits *hits = cast(shape, &ray, 1, (iges_cast_options){.first_only = first_only});
        size_t wanted = first_only && count > 0 ? 1 : count;
        check_near((double)iges_hits_count(hits, 0), (double)wanted, 0, __FILE__, line);
        for (size_t i = 0; i < wanted; i++)
            check_near(iges_hits_get(hits, 0, i)->distance, expected[i], within, __FILE__, line);
        assert_null(iges_hits_get(hits, 0, wanted));
        iges_hits_free(hits);
    }
}

#define assert_hits(shape, origin, direction, within, ...)                                         \
    check_hits(shape, (iges_ray){origin, direction}, (double[]){__VA_ARGS__},                      \
               sizeof((double[]){__VA_ARGS__}) / sizeof(double), within, __LINE__)
#define assert_misses(shape, origin, direction)                                                    \
    check_hits(shape, (iges_ray){origin, direction}, NULL, 0, 0, __LINE__)

static indexed make_cube(double gap)
{
    draft *file = draft_new();
    draft_loose_box(file, ORIGIN, vec3(1, 1, 1), gap, NULL);
    return index_draft(file, 0);
}

static bool contains(const indexed *shape, iges_vec3 point)
{
    bool inside;
    iges_error error;
    assert_ok(iges_index_contains(shape->index, point, &inside, &error), &error);
    return inside;
}

static void check_ball(iges_vec3 center, double radius)
{
    draft *file = draft_new();
    iges_de de = draft_ball(file, center, radius);
    indexed ball = index_draft(file, 0);
    double within = 1e-13 * (radius + vec3_length(center));
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        iges_vec3 way = random_direction(&seed), across = vec3_perpendicular(way);
        double off = iges_random_between(&seed, 0, 0.99), half = sqrt(1 - off * off);
        iges_vec3 from =
            vec3_add_scaled(center, vec3_add_scaled(vec3_scale(way, -3), across, off), radius);
        iges_hits *hits =
            cast(&ball, &(iges_ray){from, vec3_scale(way, 7)}, 1, (iges_cast_options){0});
        assert_int_equal(iges_hits_count(hits, 0), 2);
        for (size_t j = 0; j < 2; j++) {
            const iges_hit *hit = iges_hits_get(hits, 0, j);
            assert_int_equal(hit->de, de);
            assert_near(hit->distance, (j == 0 ? 3 - half : 3 + half) * radius, within);
            assert_vec3_near(hit->point, vec3_add_scaled(from, way, hit->distance), within);
            assert_vec3_near(hit->normal, vec3_unit(vec3_sub(hit->point, center)), within / radius);
            assert_near(hit->point.z, center.z - radius * cos(hit->at.u), within);
        }
        iges_hits_free(hits);
    }
    indexed_free(&ball);
}

static void balls_of_any_size_and_place_are_hit_exactly(void **state)
{
    (void)state;
    check_ball(ORIGIN, 2);
    check_ball(ORIGIN, 1e-9);
    check_ball(ORIGIN, 1e12);
    check_ball(vec3(3e6, -1e7, 5e5), 2);
}

static void poles_and_seams_count_once(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ball(file, ORIGIN, 2);
    indexed ball = index_draft(file, 0);
    assert_hits(&ball, vec3(0, 0, -5), Z, 1e-13, 3, 7);
    assert_hits(&ball, vec3(1e-9, 1e-9, -5), Z, 1e-13, 3, 7);
    assert_hits(&ball, vec3(-5, 0, 0), X, 1e-13, 3, 7);
    assert_hits(&ball, vec3(-1, 0, 3), vec3(1, 0, -1), 1e-13, sqrt(2), 3 * sqrt(2));
    assert_hits(&ball, vec3(-1e9, 0, 0), X, 1e-6, 1e9 - 2, 1e9 + 2);
    assert_hits(&ball, ORIGIN, vec3(1e-300, 0, 0), 1e-13, 2);
    indexed_free(&ball);
}

static void a_touch_is_no_crossing_but_a_graze_is_two(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ring(file, 3, 1);
    indexed ring = index_draft(file, 0);
    assert_hits(&ring, vec3(0, -9, 0), Y, 1e-13, 5, 7, 11, 13);
    assert_misses(&ring, vec3(0.3, -9, 1), Y);
    assert_misses(&ring, vec3(4, -9, 0), Y);
    assert_hits(&ring, vec3(2, -9, 0), Y, 1e-13, 9 - sqrt(12), 9 + sqrt(12));
    for (int digits = 2; digits <= 10; digits += 2) {
        double depth = pow(10, -digits), half = sqrt(depth * (8 - depth));
        assert_hits(&ring, vec3(-9, 4 - depth, 0), X, 1e-13 / half, 9 - half, 9 + half);
        assert_misses(&ring, vec3(-9, 4 + depth, 0), X);
    }
    indexed_free(&ring);
}

static void a_tangent_ray_crosses_at_an_inflection(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_heights(file, 3, 1, (double[]){-1, 1, -1, 1, -1, 1, -1, 1}); /* z = x^3 */
    indexed sheet = index_draft(file, 0);
    assert_hits(&sheet, vec3(-2, 0.3, 0), X, 1e-3, 2);
    assert_misses(&sheet, vec3(0.5, -2, 0.125), Y);
    indexed_free(&sheet);
}

static void every_root_of_a_high_degree_is_found(void **state)
{
    (void)state;
    enum { DEGREE = 15 };
    draft *file = draft_new();
    draft_waves(file, DEGREE);
    indexed waves = index_draft(file, 0);
    double zeros[DEGREE];
    for (int i = 0; i < DEGREE; i++)
        zeros[i] = 2 - cos(IGES_PI * (i + 0.5) / DEGREE);
    check_hits(&waves, (iges_ray){{-2, 0.2, 0}, X}, zeros, DEGREE, 1e-11, __LINE__);
    indexed_free(&waves);
}

static void a_twisted_patch_is_hit_twice_and_not_along_its_lines(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_heights(file, 1, 1, (double[]){50, -50, -50, 50}); /* z = 50 x y */
    indexed saddle = index_draft(file, 0);
    assert_hits(&saddle, vec3(-1, -1, 0.5), vec3(1, 1, 0), 1e-12, 0.9 * sqrt(2), 1.1 * sqrt(2));
    assert_misses(&saddle, vec3(0.3, -2, -30), vec3(0, 1, 15));
    indexed_free(&saddle);
}

static void edges_and_corners_count_once_despite_gaps_and_overlaps(void **state)
{
    (void)state;
    const double gaps[] = {0, 1e-7, -1e-7, 1e-5, -1e-5};
    for (size_t i = 0; i < IGES_COUNT(gaps); i++) {
        indexed cube = make_cube(gaps[i]);
        double within = 1e-13 + 4 * fabs(gaps[i]);
        assert_hits(&cube, vec3(-1, -1, 0.3), vec3(1, 1, 0), within, sqrt(2), 2 * sqrt(2));
        assert_hits(&cube, vec3(-1, -1, -1), vec3(1, 1, 1), within, sqrt(3), 2 * sqrt(3));
        assert_hits(&cube, vec3(0.5, 0.5, 0.5), vec3(1, 1, 1), within, sqrt(0.75));
        assert_misses(&cube, vec3(-1, 1, 0.3), vec3(1, -1, 0));
        assert_misses(&cube, vec3(-1, 1, 0.5), vec3(1, -1, -0.5));
        indexed_free(&cube);
    }
}

static void an_open_shell_does_not_leak_and_includes_its_border(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_parallelogram(file, ORIGIN, X, Y);
    draft_parallelogram(file, vec3(1 + 1e-6, 0, 0), Y, X);
    indexed sheet = index_draft(file, 0);
    assert_hits(&sheet, vec3(1 + 5e-7, 0.4, 2), vec3(0, 0, -1), 1e-13, 2);
    assert_hits(&sheet, vec3(0, 0.4, -2), Z, 1e-13, 2);
    assert_hits(&sheet, vec3(0, 0, -2), Z, 1e-13, 2);
    assert_misses(&sheet, vec3(-1e-9, 0.4, -2), Z);
    assert_misses(&sheet, vec3(-1, 0.4, 0), X);
    assert_false(contains(&sheet, vec3(0.5, 0.5, -0.1)));
    indexed_free(&sheet);
}

static void a_thin_wall_has_two_sides(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ball(file, ORIGIN, 1);
    draft_ball(file, ORIGIN, 1 - 1e-9);
    indexed shell = index_draft(file, 0);
    assert_hits(&shell, vec3(0, -2, 0), Y, 1e-13, 1, 1 + 1e-9, 3 - 1e-9, 3);
    indexed_free(&shell);
}

static void an_origin_on_a_face_is_not_ahead(void **state)
{
    (void)state;
    indexed cube = make_cube(0);
    assert_hits(&cube, vec3(0, 0.3, 0.4), X, 1e-14, 1);
    assert_misses(&cube, vec3(1, 0.3, 0.4), X);
    assert_hits(&cube, ORIGIN, vec3(1, 1, 1), 1e-14, sqrt(3));
    assert_hits(&cube, vec3(-1e-9, 0.3, 0.4), X, 1e-14, 1e-9, 1 + 1e-9);
    indexed_free(&cube);
}

static void holes_let_rays_through(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = draft_arc(file, vec3(2, 2, 0), X, Y, 1, 0, IGES_TWO_PI);
    draft_face(file, draft_parallelogram(file, ORIGIN, vec3(4, 0, 0), vec3(0, 4, 0)), 0, &hole, 1);
    indexed plate = index_draft(file, 0);
    assert_misses(&plate, vec3(2.6, 2.8 - 1e-8, -3), Z);
    assert_hits(&plate, vec3(2.6, 2.8 + 1e-8, -3), Z, 1e-13, 3);
    indexed_free(&plate);
}

static void instances_may_be_mirrored_and_scaled(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de faces[6];
    draft_loose_box(file, ORIGIN, vec3(1, 1, 1), 0, faces);
    iges_de figure = draft_list(file, 0, "308,0,3HBox", faces, 6);
    draft_add(file, 0, "408,%d,2,0,0,3", figure);
    draft_place(file, draft_add(file, 0, "408,%d,0,0,0,1", figure),
                transform_from_frame(vec3(-1, 0, 0), Y, Z, ORIGIN));
    indexed pair = index_draft(file, 0);
    iges_ray ray = {{-4, 0.5, 0.5}, X};
    assert_hits(&pair, ray.origin, X, 1e-13, 3, 4, 6, 9);
    iges_hits *hits = cast(&pair, &ray, 1, (iges_cast_options){0});
    for (size_t i = 0; i < 4; i++) {
        const iges_hit *hit = iges_hits_get(hits, 0, i);
        const iges_face *face = iges_scene_get_face(pair.scene, hit->face);
        iges_vec3 point;
        assert_vec3_near(hit->normal, vec3(i % 2 ? 1 : -1, 0, 0), 1e-14);
        assert_int_equal(hit->instance, i < 2 ? 2 : 1);
        assert_int_equal(face->source.instance, hit->instance);
        assert_int_equal(iges_surface_point(face->surface, hit->at.u, hit->at.v, &point, NULL),
                         IGES_OK);
        assert_vec3_near(point, hit->point, 1e-13);
    }
    assert_true(contains(&pair, vec3(-0.5, 0.5, 0.5)));
    assert_true(contains(&pair, vec3(4.9, 2.9, 2.9)));
    assert_false(contains(&pair, vec3(0.5, 0.5, 0.5)));
    iges_hits_free(hits);
    indexed_free(&pair);
}

static void a_cavity_is_outside(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_loose_box(file, vec3(-2, -2, -2), vec3(2, 2, 2), 0, NULL);
    draft_ball(file, ORIGIN, 1);
    indexed hollow = index_draft(file, 0);
    uint64_t seed = 2;
    for (int i = 0; i < 300; i++) {
        iges_vec3 p = vec3_scale(random_direction(&seed), iges_random_between(&seed, 0, 3));
        bool in_box = fabs(p.x) < 2 && fabs(p.y) < 2 && fabs(p.z) < 2;
        assert_int_equal(contains(&hollow, p), in_box && vec3_length(p) > 1);
    }
    indexed_free(&hollow);
}

/* Aimed in turn at faces, at edges and vertices, and at those along an axis. */
static iges_ray *aimed_rays(const indexed *shape, double away)
{
    iges_ray *rays = malloc(RAYS * sizeof *rays);
    uint64_t seed = 3;
    for (size_t i = 0; i < RAYS; i++) {
        iges_vec3 aim = i % 3 ? random_point_on_edge(shape->scene, &seed)
                              : random_point_on(shape->scene, &seed);
        iges_vec3 way = i % 3 == 2 ? (iges_vec3[]){X, Y, Z}[i / 3 % 3] : random_direction(&seed);
        rays[i] = (iges_ray){vec3_add_scaled(aim, way, -away), way};
    }
    return rays;
}

static void check_parity(indexed shape, double away)
{
    iges_ray *rays = aimed_rays(&shape, away);
    iges_hits *hits = cast(&shape, rays, RAYS, (iges_cast_options){0});
    for (size_t i = 0; i < RAYS; i++) {
        size_t count = iges_hits_count(hits, i), at_aim = 0;
        assert_int_equal(count % 2, 0);
        for (size_t j = 0; j < count; j++) {
            const iges_hit *hit = iges_hits_get(hits, i, j);
            assert_true((j % 2 ? 1 : -1) * vec3_dot(hit->normal, rays[i].direction) > -1e-5);
            at_aim += fabs(hit->distance - away) < 1e-9 * away;
        }
        if (i % 3 == 0)
            assert_int_equal(at_aim, 1);
    }
    iges_hits_free(hits);
    free(rays);
    indexed_free(&shape);
}

static void a_ray_from_outside_enters_and_leaves_in_turn(void **state)
{
    (void)state;
    check_parity(index_sample_part(), 400);
    check_parity(make_cube(0), 4);
    check_parity(make_cube(1e-6), 4);
    check_parity(make_cube(-1e-6), 4);
    draft *file = draft_new();
    draft_frustum(file, 2, 0, 3);
    check_parity(index_draft(file, 0), 10);
}

static void threads_change_nothing(void **state)
{
    (void)state;
    indexed part = index_sample_part();
    iges_ray *rays = aimed_rays(&part, 400);
    iges_hits *one = cast(&part, rays, RAYS, (iges_cast_options){.threads = 1});
    iges_hits *many = cast(&part, rays, RAYS, (iges_cast_options){.threads = 5});
    for (size_t i = 0; i < RAYS; i++) {
        assert_int_equal(iges_hits_count(one, i), iges_hits_count(many, i));
        for (size_t j = 0; j < iges_hits_count(one, i); j++)
            assert_vec3_near(iges_hits_get(one, i, j)->point, iges_hits_get(many, i, j)->point, 0);
    }
    iges_hits_free(one);
    iges_hits_free(many);
    free(rays);
    indexed_free(&part);
}

static void a_face_without_bounds_is_reported(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de plane = draft_add(file, 0, "108,0,0,1,0,0,0,0,0,0");
    indexed endless = index_draft(file, plane);
    assert_int_equal(count_code(iges_index_get_diagnostics(endless.index), "query-unbounded"), 1);
    assert_misses(&endless, vec3(0, 0, -1), Z);
    indexed_free(&endless);
}

static void bad_rays_are_refused(void **state)
{
    (void)state;
    indexed cube = make_cube(0);
    const iges_ray bad[] = {
        {ORIGIN, ORIGIN}, {{NAN, 0, 0}, X}, {ORIGIN, {INFINITY, 0, 0}}, {{1e200, 0, 0}, X}};
    iges_hits *hits;
    for (size_t i = 0; i < IGES_COUNT(bad); i++) {
        assert_int_equal(iges_index_cast(cube.index, &bad[i], 1, NULL, &hits, NULL),
                         IGES_ERR_ARGUMENT);
        assert_null(hits);
    }
    assert_int_equal(iges_index_cast(cube.index, NULL, 1, NULL, &hits, NULL), IGES_ERR_ARGUMENT);
    hits = cast(&cube, NULL, 0, (iges_cast_options){0});
    assert_int_equal(iges_hits_count(hits, 0), 0);
    iges_hits_free(hits);
    indexed_free(&cube);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(balls_of_any_size_and_place_are_hit_exactly),
        cmocka_unit_test(poles_and_seams_count_once),
        cmocka_unit_test(a_touch_is_no_crossing_but_a_graze_is_two),
        cmocka_unit_test(a_tangent_ray_crosses_at_an_inflection),
        cmocka_unit_test(every_root_of_a_high_degree_is_found),
        cmocka_unit_test(a_twisted_patch_is_hit_twice_and_not_along_its_lines),
        cmocka_unit_test(edges_and_corners_count_once_despite_gaps_and_overlaps),
        cmocka_unit_test(an_open_shell_does_not_leak_and_includes_its_border),
        cmocka_unit_test(a_thin_wall_has_two_sides),
        cmocka_unit_test(an_origin_on_a_face_is_not_ahead),
        cmocka_unit_test(holes_let_rays_through),
        cmocka_unit_test(instances_may_be_mirrored_and_scaled),
        cmocka_unit_test(a_cavity_is_outside),
        cmocka_unit_test(a_ray_from_outside_enters_and_leaves_in_turn),
        cmocka_unit_test(threads_change_nothing),
        cmocka_unit_test(a_face_without_bounds_is_reported),
        cmocka_unit_test(bad_rays_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
