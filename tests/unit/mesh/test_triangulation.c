/* Exact predicates, and constrained triangulations of awkward grid points. */
#include "base/random.h"
#include "query/mesh/triangulation.h"
#include "support/check.h"

#include <stdlib.h>

static const iges_metric EUCLID = {1, 0, 1};

static bool by_circles(const void *user, const uint32_t quad[4])
{
    const iges_triangulation *plane = user;
    return in_circle(EUCLID, grid_point(plane, quad[0]), grid_point(plane, quad[1]),
                     grid_point(plane, quad[2]), grid_point(plane, quad[3]));
}

static bool always(const void *user, const uint32_t quad[4])
{
    (void)user;
    (void)quad;
    return true;
}

static int set_up(void **state)
{
    iges_triangulation *plane = calloc(1, sizeof *plane);
    *state = plane;
    if (!plane || iges_context_create(NULL, &plane->context, NULL) != IGES_OK)
        return -1;
    plane->rule = by_circles;
    plane->rule_user = plane;
    return iges_triangulation_reset(plane) ? 0 : -1;
}

static int tear_down(void **state)
{
    iges_triangulation *plane = *state;
    iges_triangulation_release(plane);
    iges_context_free(plane->context);
    free(plane);
    return 0;
}

static uint32_t add(iges_triangulation *plane, double u, double v)
{
    assert_true(iges_triangulation_reserve(plane, 1));
    return iges_triangulation_insert(plane, snap_to_grid((iges_uv){u, v}), 0);
}

static iges_obstacle join(iges_triangulation *plane, uint32_t from, uint32_t to, uint32_t label)
{
    iges_obstacle obstacle;
    assert_true(iges_triangulation_constrain(plane, from, to, label, &obstacle));
    return obstacle;
}

static void join_loop(iges_triangulation *plane, const uint32_t *vertices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        iges_obstacle obstacle =
            join(plane, vertices[i], vertices[(i + 1) % count], IGES_EDGE_BOUNDARY);
        assert_int_equal(obstacle.vertex & obstacle.label, IGES_NONE);
    }
}

/* Checks that the triangles tile the frame, and gives the area and count of those inside. */
static double check_tiling(const iges_triangulation *plane, size_t *inside)
{
    double area = 0;
    *inside = 0;
    assert_int_equal(plane->triangles.count, 2 * plane->points.count - 5);
    for (uint32_t t = 0; t < plane->triangles.count; t++) {
        iges_uv at[3];
        for (int i = 0; i < 3; i++) {
            uint32_t edge = half_edge(t, i), twin = edge_twin(plane, edge);
            at[i] = grid_point(plane, edge_start(plane, edge));
            assert_true(twin == IGES_NONE || (edge_twin(plane, twin) == edge &&
                                              edge_start(plane, twin) == edge_end(plane, edge)));
        }
        assert_int_equal(orient2d(at[0], at[1], at[2]), 1);
        if (plane->triangles.items[t].winding == 1) {
            area += uv_cross(uv_sub(at[1], at[0]), uv_sub(at[2], at[0])) / 2;
            ++*inside;
        }
    }
    return area;
}

/* By Cassini's identity, these determinants are 1 and -1 in turn, from products of up to 2^100. */
static void orientation_is_exact_where_the_products_round_alike(void **state)
{
    (void)state;
    double a = 1, b = 1, c = 2;
    for (int sign = 1; c < 0x1p50; sign = -sign) {
        iges_uv first = {a * IGES_GRID_STEP, b * IGES_GRID_STEP};
        iges_uv second = {b * IGES_GRID_STEP, c * IGES_GRID_STEP};
        assert_int_equal(orient2d((iges_uv){0, 0}, first, second), sign);
        assert_int_equal(orient2d(first, (iges_uv){0, 0}, uv_scale(first, 3)), 0);
        a = b;
        b = c;
        c = a + b;
    }
}

static void grid_points_are_whole_steps(void **state)
{
    (void)state;
    iges_uv grid = snap_to_grid((iges_uv){1.0 / 3, -1e5 / 7});
    assert_near(grid.u, round(1.0 / 3 / IGES_GRID_STEP) * IGES_GRID_STEP, 0);
    assert_near(grid.v, round(-1e5 / 7 / IGES_GRID_STEP) * IGES_GRID_STEP, 0);
}

static void circles_are_those_of_the_metric(void **state)
{
    (void)state;
    iges_uv a = {-1, 0}, b = {1, 0}, c = {0, 1};
    assert_true(in_circle(EUCLID, a, b, c, (iges_uv){0, -0.999}));
    assert_false(in_circle(EUCLID, a, b, c, (iges_uv){0, -1}));
    assert_false(in_circle((iges_metric){1, 0, 4}, a, b, c, (iges_uv){0, -0.251}));
    assert_true(in_circle((iges_metric){1, 0, 4}, a, b, c, (iges_uv){0, -0.249}));
}

static void no_point_is_in_the_circle_of_a_triangle(void **state)
{
    iges_triangulation *plane = *state;
    uint64_t seed = 1;
    for (int i = 0; i < 300; i++) {
        double u = iges_random_unit(&seed);
        add(plane, u, iges_random_unit(&seed));
    }
    size_t inside;
    check_tiling(plane, &inside);
    for (size_t t = 0; t < plane->triangles.count; t++) {
        const uint32_t *corner = plane->triangles.items[t].corner;
        if (corner[0] < 3 || corner[1] < 3 || corner[2] < 3)
            continue;
        for (uint32_t other = IGES_FRAME_VERTICES; other < plane->points.count; other++) {
            iges_uv at[3];
            for (int i = 0; i < 3; i++)
                at[i] = uv_sub(grid_point(plane, corner[i]), grid_point(plane, other));
            double lifted = 0;
            for (int i = 0; i < 3; i++)
                lifted +=
                    metric_dot(EUCLID, at[i], at[i]) * uv_cross(at[(i + 1) % 3], at[(i + 2) % 3]);
            assert_true(lifted < 1e-12);
        }
    }
}

/* Every row of a grid is a line and every cell a circle; the constraint passes between its grid
 * points.
 */
static void grid_takes_a_long_constraint(void **state)
{
    iges_triangulation *plane = *state;
    enum { SIZE = 17 };
    uint32_t lattice[SIZE][SIZE];
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < SIZE; j++)
            lattice[i][j] = add(plane, i / 16.0, j / 16.0);
    assert_int_equal(add(plane, 0.5, 0.25), lattice[8][4]);
    assert_int_equal(join(plane, lattice[0][0], lattice[16][16], IGES_EDGE_BOUNDARY).vertex,
                     lattice[1][1]);

    const uint32_t loop[3] = {lattice[0][0], lattice[16][1], lattice[1][15]};
    join_loop(plane, loop, 3);
    assert_int_equal(join(plane, lattice[5][5], lattice[16][15], 9).label, IGES_EDGE_BOUNDARY);
    assert_int_equal(add(plane, 0.5, 1 / 32.0), IGES_NONE);
    assert_true(iges_triangulation_wind(plane));
    size_t inside;
    assert_near(check_tiling(plane, &inside), 239.0 / 512, 1e-15);
    assert_int_equal(inside, 239); /* Pick's theorem: each has half the area of a cell. */
}

/* A jagged loop about the origin; gives its signed area. */
static double add_star(iges_triangulation *plane, uint64_t *seed, iges_range radii, double turn,
                       uint32_t *loop, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double radius = iges_random_between(seed, radii.min, radii.max);
        double angle = turn * (double)i / (double)count;
        loop[i] = add(plane, radius * cos(angle), radius * sin(angle));
    }
    double area = 0;
    for (size_t i = 0; i < count; i++)
        area += uv_cross(grid_point(plane, loop[i]), grid_point(plane, loop[(i + 1) % count])) / 2;
    return area;
}

static void jagged_rings_keep_their_area_under_any_rule(void **state)
{
    iges_triangulation *plane = *state;
    enum { COUNT = 150 };
    for (uint64_t round = 0, seed = 2; round < 20; round++) {
        uint32_t outer[COUNT], hole[COUNT];
        plane->rule = round % 2 ? always : by_circles;
        assert_true(iges_triangulation_reset(plane));
        double area = add_star(plane, &seed, (iges_range){0.5, 1}, IGES_TWO_PI, outer, COUNT);
        area += add_star(plane, &seed, (iges_range){0.01, 0.49}, -IGES_TWO_PI, hole, COUNT);
        join_loop(plane, outer, COUNT);
        join_loop(plane, hole, COUNT);
        assert_true(iges_triangulation_wind(plane) && iges_triangulation_relax(plane));
        size_t inside;
        assert_near(check_tiling(plane, &inside), area, 1e-13);
        assert_int_equal(inside, 2 * COUNT);
    }
}

static void splits_refuse_points_that_would_fold(void **state)
{
    iges_triangulation *plane = *state;
    add(plane, 0, 0);
    assert_true(iges_triangulation_reserve(plane, 1));
    uint32_t spoke = plane->points.items[IGES_FRAME_VERTICES].edge;
    iges_uv towards = uv_scale(grid_point(plane, edge_end(plane, spoke)), 1 / IGES_GRID_REACH);
    assert_int_equal(iges_triangulation_split_triangle(plane, edge_triangle(spoke), towards),
                     IGES_NONE);
    assert_int_equal(iges_triangulation_split_edge(plane, spoke, uv_scale(towards, -1)), IGES_NONE);
    assert_int_equal(iges_triangulation_split_edge(plane, spoke, towards), IGES_FRAME_VERTICES + 1);
    size_t inside;
    check_tiling(plane, &inside);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orientation_is_exact_where_the_products_round_alike),
        cmocka_unit_test(grid_points_are_whole_steps),
        cmocka_unit_test(circles_are_those_of_the_metric),
        cmocka_unit_test_setup_teardown(no_point_is_in_the_circle_of_a_triangle, set_up, tear_down),
        cmocka_unit_test_setup_teardown(grid_takes_a_long_constraint, set_up, tear_down),
        cmocka_unit_test_setup_teardown(jagged_rings_keep_their_area_under_any_rule, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(splits_refuse_points_that_would_fold, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
