/* Closest points, against closed forms and dense samples. */
#include "support/indexed.h"

#include "base/memory.h"

#include <string.h>

static const iges_vec3 ORIGIN = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static iges_closest closest_to(const indexed *shape, iges_vec3 point)
{
    iges_closest closest;
    iges_error error;
    assert_ok(iges_index_closest(shape->index, &point, 1, NULL, &closest, &error), &error);
    assert_near(vec3_distance(closest.point, point), closest.distance, 0);
    assert_near(fabs(closest.signed_distance), closest.distance, 0);
    return closest;
}

/* From on the shape to a hundred sizes away, by its faces, edges and vertices. */
static iges_vec3 random_point_near(const indexed *shape, double size, uint64_t *seed)
{
    iges_vec3 base = iges_random_next(seed) % 2 ? random_point_on(shape->scene, seed)
                                                : random_point_on_edge(shape->scene, seed);
    double away =
        size * pow(10, iges_random_between(seed, -1, 1) < 0 ? iges_random_between(seed, -10, 2)
                                                            : iges_random_between(seed, -1, 0));
    return vec3_add_scaled(base, random_direction(seed), away);
}

static void check_against(draft *file, double (*signed_distance)(iges_vec3 point))
{
    indexed shape = index_draft(file, 0);
    uint64_t seed = 1;
    for (int i = 0; i < 1500; i++) {
        iges_vec3 point = random_point_near(&shape, 2, &seed);
        double expected = signed_distance(point);
        assert_near(closest_to(&shape, point).signed_distance, expected,
                    2e-13 * (1 + fabs(expected)));
    }
    /* From these, whole curves or all of the shape are equally near. */
    const iges_vec3 centers[] = {ORIGIN, {0, 0, 1}, {0, 0, 9}, {3, 0, 0}, {1e-7, 0, 0}};
    for (size_t i = 0; i < IGES_COUNT(centers); i++)
        assert_near(closest_to(&shape, centers[i]).signed_distance, signed_distance(centers[i]),
                    1e-12);
    indexed_free(&shape);
}

static double from_ball(iges_vec3 p)
{
    return vec3_length(p) - 2;
}

static double from_ring(iges_vec3 p)
{
    return hypot(hypot(p.x, p.y) - 3, p.z) - 1;
}

/* From how far a point is beyond each pair of a box's faces. */
static double from_slabs(iges_vec3 beyond)
{
    return vec3_length(vec3_max(beyond, ORIGIN)) +
           iges_min(iges_max(iges_max(beyond.x, beyond.y), beyond.z), 0);
}

static double from_box(iges_vec3 p)
{
    return from_slabs(vec3(fabs(p.x) - 1, fabs(p.y) - 2, fabs(p.z) - 3));
}

static double from_cylinder(iges_vec3 p)
{
    return from_slabs(vec3(hypot(p.x, p.y) - 1, fabs(p.z - 2) - 2, -INFINITY));
}

static double from_needle(iges_vec3 p)
{
    iges_vec3 q = vec3(hypot(p.x, p.y), 0, p.z), rim = vec3(0.25, 0, 0);
    double distance =
        sqrt(iges_min(segment_distance2(ORIGIN, rim, q), segment_distance2(rim, vec3(0, 0, 4), q)));
    return q.z > 0 && 16 * q.x + q.z < 4 ? -distance : distance;
}

static void smooth_shapes_have_their_signed_distances(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_ball(file, ORIGIN, 2);
    check_against(file, from_ball);
    file = draft_new();
    draft_ring(file, 3, 1);
    check_against(file, from_ring);
}

static void so_do_edges_corners_creases_and_tips(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_loose_box(file, vec3(-1, -2, -3), vec3(1, 2, 3), 0, NULL);
    check_against(file, from_box);
    file = draft_new();
    draft_frustum(file, 1, 1, 4);
    check_against(file, from_cylinder);
    file = draft_new();
    draft_frustum(file, 0.25, 0, 4);
    check_against(file, from_needle);
}

static void the_place_and_its_normal_are_exact_at_any_size(void **state)
{
    (void)state;
    const double radii[] = {1e-9, 2, 1e12};
    for (size_t i = 0; i < IGES_COUNT(radii); i++) {
        draft *file = draft_new();
        iges_de de = draft_ball(file, ORIGIN, radii[i]);
        indexed ball = index_draft(file, 0);
        uint64_t seed = 2;
        for (int j = 0; j < 100; j++) {
            iges_vec3 way = random_direction(&seed);
            iges_closest closest = closest_to(&ball, vec3_scale(way, (j + 5) * radii[i] / 10));
            assert_vec3_near(closest.point, vec3_scale(way, radii[i]), 1e-13 * radii[i]);
            assert_vec3_near(closest.normal, way, 1e-13);
            assert_near(closest.at.u, acos(-way.z), 1e-12);
            assert_int_equal(closest.de, de);
            assert_true(closest.face == 0 && closest.wire == IGES_NO_INDEX);
        }
        indexed_free(&ball);
    }
}

static void a_hole_is_not_part_of_its_face(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = draft_arc(file, vec3(2, 2, 0), X, Y, 1, 0, IGES_TWO_PI);
    draft_face(file, draft_parallelogram(file, ORIGIN, vec3(4, 0, 0), vec3(0, 4, 0)), 0, &hole, 1);
    indexed plate = index_draft(file, 0);
    iges_closest closest = closest_to(&plate, vec3(2.3, 2.4, -1.2));
    assert_near(closest.signed_distance, -1.3, 1e-12);
    assert_vec3_near(closest.point, vec3(2.6, 2.8, 0), 1e-12);
    assert_near(closest_to(&plate, vec3(2, 2, 1)).signed_distance, sqrt(2), 1e-12);
    assert_near(closest_to(&plate, vec3(7, 8, 12)).signed_distance, 13, 1e-12);
    indexed_free(&plate);
}

/* Past a sharp ridge or tip, a point is behind one of the faces there, but still in front. */
static void an_open_shell_has_the_right_side_at_sharp_places(void **state)
{
    (void)state;
    draft *file = draft_new();
    const iges_vec3 tip = {0, 0, 10}, base[] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
    for (int i = 0; i < 4; i++) {
        iges_vec3 corners[] = {base[i], base[(i + 1) % 4], tip};
        iges_de plane = draft_parallelogram(file, base[i], vec3_sub(corners[1], base[i]),
                                            vec3_sub(tip, base[i]));
        draft_face(file, plane, draft_polygon(file, corners, 3), NULL, 0);
    }
    indexed spire = index_draft(file, 0);
    uint64_t seed = 3;
    for (int i = 0; i < 500; i++) {
        iges_vec3 p =
            vec3_add_scaled(vec3(0, 0, i % 2 ? 10 : 6), random_direction(&seed), i % 2 ? 1 : 0.4);
        assert_int_equal(closest_to(&spire, p).signed_distance < 0,
                         fabs(p.x) + fabs(p.y) < 1 - p.z / 10);
    }
    indexed_free(&spire);
}

static void a_point_in_any_of_several_solids_is_inside(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de ball = draft_ball(file, ORIGIN, 1);
    iges_de figure = draft_list(file, 0, "308,0,4HBall", &ball, 1);
    draft_add(file, 0, "408,%d,0,0,0,4", figure);
    draft_place(file, draft_add(file, 0, "408,%d,0,0,0,2", figure),
                transform_from_frame(X, Y, vec3(0, 0, -1), vec3(4, 0, 0)));
    indexed pair = index_draft(file, 0);
    iges_closest closest = closest_to(&pair, vec3(1.5, 0, 0));
    assert_near(closest.signed_distance, -0.5, 1e-13);
    assert_int_equal(closest.instance, 2);
    assert_vec3_near(closest.normal, vec3(-1, 0, 0), 1e-13);
    assert_near(closest_to(&pair, vec3(9, 0, 0)).signed_distance, 3, 1e-13);
    assert_near(closest_to(&pair, vec3(0, -9, 0)).signed_distance, 5, 1e-13);
    indexed_free(&pair);
}

static void check_samples(indexed shape, double size)
{
    enum { SAMPLES = 20000, POINTS = 600 };
    static iges_vec3 samples[SAMPLES], points[POINTS];
    static iges_closest closest[2][POINTS];
    uint64_t seed = 4;
    for (size_t i = 0; i < SAMPLES; i++)
        samples[i] =
            i % 4 ? random_point_on(shape.scene, &seed) : random_point_on_edge(shape.scene, &seed);
    for (size_t i = 0; i < POINTS; i++)
        points[i] = vec3_add_scaled(samples[i], random_direction(&seed),
                                    size * pow(10, iges_random_between(&seed, -5, 1)));
    for (int i = 0; i < 2; i++)
        assert_int_equal(iges_index_closest(shape.index, points, POINTS,
                                            &(iges_closest_options){.threads = 1 + 2 * i},
                                            closest[i], NULL),
                         IGES_OK);
    for (size_t i = 0; i < POINTS; i++) {
        double least2 = INFINITY;
        for (size_t j = 0; j < SAMPLES; j++)
            least2 = iges_min(least2, vec3_distance2(samples[j], points[i]));
        assert_true(closest[0][i].distance <= sqrt(least2) + 1e-12 * size);
        assert_true(iges_face_contains(iges_scene_get_face(shape.scene, closest[0][i].face),
                                       closest[0][i].at.u, closest[0][i].at.v));
        assert_vec3_near(closest[0][i].point, closest[1][i].point, 0);
    }
    indexed_free(&shape);
}

static void no_sample_is_nearer_whatever_the_threads(void **state)
{
    (void)state;
    check_samples(index_sample_part(), 100);
    draft *file = draft_new();
    draft_waves(file, 15);
    check_samples(index_draft(file, 0), 2);
    /* Two strips with a step between them, since their knot is there twice. */
    file = draft_new();
    draft_add(file, 0,
              "128,3,1,1,1,0,0,1,0,0,0,0,1,1,2,2,0,0,1,1,1,1,1,1,1,1,1,1,"
              "0,0,0,1,0,0,2,0,1,3,0,1,0,1,0,1,1,0,2,1,1,3,1,1,0,2,0,1");
    check_samples(index_draft(file, 0), 2);
}

static void without_faces_wires_and_points_answer(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de arc = draft_arc(file, ORIGIN, X, Y, 5, 0, IGES_PI);
    iges_de point = draft_add(file, 0, "116,0,0,40,0");
    iges_de cloud = draft_add(file, 2, "106,2,2,0,0,-20,0,0,-30");
    indexed wires = index_draft(file, 0);
    iges_closest closest = closest_to(&wires, vec3(6, 8, 12));
    assert_true(closest.de == arc && closest.wire == 0 && closest.face == IGES_NO_INDEX);
    assert_near(closest.signed_distance, 13, 1e-13);
    assert_near(closest.at.u, atan2(4, 3), 1e-14);
    assert_true(isnan(closest.at.v) && isnan(closest.normal.x));
    assert_vec3_near(closest_to(&wires, vec3(-4, -9, 0)).point, vec3(-5, 0, 0), 1e-14);
    assert_near(closest_to(&wires, ORIGIN).distance, 5, 1e-14);
    assert_int_equal(closest_to(&wires, vec3(0, 1, 39)).de, point);
    closest = closest_to(&wires, vec3(0, 0, -27));
    assert_true(closest.de == cloud && closest.wire == IGES_NO_INDEX);
    assert_near(closest.distance, 3, 0);
    indexed_free(&wires);
}

static void a_guess_picks_the_nearest_place_downhill_on_a_curve(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de parabola =
        draft_add(file, 0, "126,2,2,1,0,1,0,-2,-2,-2,2,2,2,1,1,1,-2,4,0,0,-4,0,2,4,0,-2,2,0,0,1");
    iges_de line = draft_add(file, 2, "110,0,0,0,1,0,0");
    iges_model *model = draft_read(file);
    const iges_curve *curve;
    iges_closest closest;
    iges_error error;
    assert_ok(iges_model_get_curve(model, parabola, &curve, &error), &error);
    for (int side = -1; side <= 1; side += 2) {
        assert_ok(
            iges_curve_closest(curve, vec3(0, 1.5, 0), &(double){1.9 * side}, &closest, &error),
            &error);
        assert_near(closest.at.u, side, 1e-13);
    }
    assert_ok(iges_curve_closest(curve, vec3(-1e-3, 1.5, 0), NULL, &closest, &error), &error);
    assert_near(closest.at.u, -1, 1e-3);
    assert_int_equal(iges_curve_closest(curve, ORIGIN, &(double){3}, &closest, NULL),
                     IGES_ERR_DOMAIN);

    assert_ok(iges_model_get_curve(model, line, &curve, &error), &error);
    assert_ok(iges_curve_closest(curve, vec3(-1e6, 3, 4), NULL, &closest, &error), &error);
    assert_near(closest.at.u, -1e6, 1e-9);
    assert_near(closest.distance, 5, 1e-12);
    iges_model_free(model);
}

static iges_closest closest_on(const iges_model *model, iges_de de, iges_vec3 point,
                               const iges_uv *guess)
{
    const iges_surface *surface;
    iges_closest closest;
    iges_error error;
    assert_ok(iges_model_get_surface(model, de, &surface, &error), &error);
    assert_ok(iges_surface_closest(surface, point, guess, &closest, &error), &error);
    return closest;
}

static void one_surface_answers_with_or_without_a_guess(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de ring = draft_ring(file, 3, 1), can = draft_frustum(file, 1, 1, 4);
    iges_de plane = draft_add(file, 0, "108,0,0,2,2,0,0,0,0,0");
    iges_model *model = draft_read(file);
    uint64_t seed = 5;
    for (int i = 0; i < 100; i++) {
        iges_vec3 p = vec3_scale(random_direction(&seed), iges_random_between(&seed, 0, 6));
        iges_closest closest = closest_on(model, ring, p, NULL);
        assert_near(closest.distance, fabs(from_ring(p)), 1e-13);
        assert_near(closest_on(model, can, p, NULL).distance, fabs(from_cylinder(p)), 1e-13);
        /* At times on the far side of the seam. */
        iges_uv guess = {closest.at.u, fmod(closest.at.v + 1, IGES_TWO_PI)};
        assert_vec3_near(closest_on(model, ring, p, &guess).point, closest.point, 1e-11);
    }
    assert_near(closest_on(model, can, vec3(0.1, 0.1, 3.9), &(iges_uv){0.5, 1}).distance, 3.9,
                1e-13);
    iges_closest closest = closest_on(model, plane, vec3(500, -700, -2), NULL);
    assert_near(closest.signed_distance, -3, 1e-12);
    assert_vec3_near(closest.normal, Z, 1e-15);
    iges_model_free(model);
}

static void what_has_no_answer_is_refused(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de small = draft_add(file, 0, "158,1,0,0,0"), large = draft_add(file, 0, "158,2,0,0,0");
    draft_add(file, 0, "180,3,-%d,-%d,3", small, large);
    indexed hollow = index_draft(file, 0);
    iges_closest closest;
    assert_int_equal(iges_index_closest(hollow.index, &X, 1, NULL, &closest, NULL),
                     IGES_ERR_NOT_FOUND);
    indexed_free(&hollow);

    file = draft_new();
    draft_add(file, 0, "123,0,0,1");
    indexed empty = index_draft(file, 0);
    assert_int_equal(iges_index_closest(empty.index, &X, 1, NULL, &closest, NULL),
                     IGES_ERR_NOT_FOUND);
    assert_int_equal(
        iges_index_closest(empty.index, &(iges_vec3){0, NAN, 0}, 1, NULL, &closest, NULL),
        IGES_ERR_ARGUMENT);
    indexed_free(&empty);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smooth_shapes_have_their_signed_distances),
        cmocka_unit_test(so_do_edges_corners_creases_and_tips),
        cmocka_unit_test(the_place_and_its_normal_are_exact_at_any_size),
        cmocka_unit_test(a_hole_is_not_part_of_its_face),
        cmocka_unit_test(an_open_shell_has_the_right_side_at_sharp_places),
        cmocka_unit_test(a_point_in_any_of_several_solids_is_inside),
        cmocka_unit_test(no_sample_is_nearer_whatever_the_threads),
        cmocka_unit_test(without_faces_wires_and_points_answer),
        cmocka_unit_test(a_guess_picks_the_nearest_place_downhill_on_a_curve),
        cmocka_unit_test(one_surface_answers_with_or_without_a_guess),
        cmocka_unit_test(what_has_no_answer_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
