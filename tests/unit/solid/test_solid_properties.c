/* Seeded random solids and rays, checked by methods that share nothing with the analytic rays. */
#include "base/memory.h"
#include "base/random.h"
#include "support/solids.h"

enum { CORNERS = 7, MOST_DEGREE = 6 };

static const iges_box CUBE = {{-1, -1, -1}, {1, 1, 1}};

typedef struct sketch {
    iges_profile_segment segments[CORNERS + 2];
    iges_vec3 points[CORNERS][MOST_DEGREE + 1];
    double weights[MOST_DEGREE + 1];
    size_t count;
} sketch;

static iges_vec3 polar(double radius, double step)
{
    double angle = IGES_TWO_PI * step / CORNERS;
    return vec3(4 + radius * cos(angle), radius * sin(angle), 0);
}

/* Each member keeps to its own sector round (4, 0), so that the outline cannot cross itself. */
static void draw_sketch(uint64_t *seed, sketch *drawn)
{
    iges_vec3 pen = polar(2, 0);
    drawn->segments[0] = (iges_profile_segment){IGES_SEGMENT_START, pen};
    for (int k = 0; k <= MOST_DEGREE; k++)
        drawn->weights[k] = iges_random_between(seed, 0.5, 2);
    for (int i = 0; i < CORNERS; i++) {
        iges_vec3 to =
            i + 1 < CORNERS ? polar(iges_random_between(seed, 1.6, 2.4), i + 1) : polar(2, 0);
        int degree = 2 + (int)(iges_random_next(seed) % (MOST_DEGREE - 1));
        iges_vec3 *points = drawn->points[i];
        for (int k = 1; k < degree; k++)
            points[k] = polar(iges_random_between(seed, 1, 3), i + (double)k / degree);
        points[0] = pen;
        points[degree] = to;
        iges_vec3 chord = vec3_sub(to, pen);
        iges_vec3 bulge = vec3_add_scaled(vec3_lerp(pen, to, 0.5), vec3(chord.y, -chord.x, 0), 0.1);
        const iges_profile_segment choices[] = {
            {IGES_SEGMENT_LINE, to},
            {IGES_SEGMENT_ARC, to, bulge},
            {IGES_SEGMENT_CONIC, to, points[1], iges_random_between(seed, 0.3, 3)},
            {IGES_SEGMENT_SPLINE, .degree = (size_t)degree, .point_count = (size_t)degree + 1,
             .points = points, .weights = drawn->weights},
            {IGES_SEGMENT_SPLINE, .degree = 2, .point_count = (size_t)degree + 1,
             .points = points}};
        drawn->segments[i + 1] = choices[iges_random_next(seed) % IGES_COUNT(choices)];
        pen = to;
    }
    drawn->segments[CORNERS + 1] =
        (iges_profile_segment){IGES_SEGMENT_CIRCLE, .center = {4.1, 0.1}, .radius = 0.5};
    drawn->count = CORNERS + 1 + iges_random_next(seed) % 2;
}

static iges_solid *random_solid(uint64_t *seed, int kind)
{
    sketch drawn;
    draw_sketch(seed, &drawn);
    iges_error error;
    iges_solid *solid;
    iges_revolved_profile revolved = {
        .segments = drawn.segments, .segment_count = drawn.count, .sketch_axis = {0, 1}};
    revolved.origin = random_in_box(seed, CUBE);
    revolved.axis = random_in_box(seed, CUBE);
    revolved.angle = kind == 0 ? IGES_TWO_PI : iges_random_between(seed, -6.2, 6.2);
    iges_extruded_profile extruded = {
        .segments = drawn.segments, .segment_count = drawn.count, .sweep = revolved.origin};
    extruded.sweep.z += copysign(1, extruded.sweep.z);
    assert_ok(kind < 3 ? iges_solid_create_revolved(&revolved, NULL, &solid, &error)
                       : iges_solid_create_extruded(&extruded, NULL, &solid, &error),
              &error);
    return solid;
}

static void analytic_rays_agree_with_the_general_code_on_the_faces(void **state)
{
    (void)state;
    uint64_t seed = 162;
    for (int i = 0; i < 24; i++) {
        iges_solid *solid = random_solid(&seed, i % 4);
        assert_faces_agree(solid, seed);
        iges_solid_free(solid);
    }
}

static bool within_a_passage(const shot *found, double distance)
{
    size_t passed = 0;
    while (passed < found->count && found->hits[passed].distance < distance)
        passed++;
    return passed % 2 == 1;
}

/* Walks along the ray, keeping clear of the hits. */
static void assert_passages_are_inside(const iges_solid *solid, iges_ray ray, double length,
                                       uint64_t *seed)
{
    enum { STEPS = 20 };
    shot found = shoot(solid, ray.origin, ray.direction);
    for (int i = 0; i < STEPS; i++) {
        double distance = iges_random_between(seed, 0, length);
        assert_int_equal(solid_holds(solid, vec3_add_scaled(ray.origin, ray.direction, distance)),
                         within_a_passage(&found, distance));
    }
}

static void passages_are_where_points_are_inside(void **state)
{
    (void)state;
    uint64_t seed = 164;
    for (int i = 0; i < 40; i++) {
        iges_solid *solid = random_solid(&seed, i % 4);
        iges_box box = iges_solid_get_bounds(solid);
        for (int k = 0; k < 200; k++) {
            iges_ray ray = random_ray(&seed, box);
            ray.origin = vec3_add_scaled(ray.origin, ray.direction, 1.5 * box_diagonal(box));
            assert_passages_are_inside(solid, ray, box_diagonal(box), &seed);
        }
        iges_solid_free(solid);
    }
}

/* The wireframe's corners lie on edges, seams and breakpoints, where a ray is most apt to leak. */
static void no_ray_leaks_through_an_edge(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int i = 0; i < 20; i++) {
        iges_error error;
        iges_wireframe *wireframe;
        iges_solid *solid = random_solid(&seed, i % 4);
        iges_wireframe_options options = {.tolerance = 1, .copy_steps = 1, .parallel_steps = 1};
        assert_ok(iges_wireframe_create(solid, &options, &wireframe, &error), &error);
        for (size_t k = 0; k < iges_wireframe_count(wireframe); k++) {
            const iges_polyline *line = iges_wireframe_get(wireframe, k);
            for (size_t n = 0; n < 4 * line->count; n++) {
                iges_vec3 direction = random_ray(&seed, CUBE).direction;
                iges_ray ray = {vec3_add_scaled(line->points[n / 4], direction, -2), direction};
                assert_passages_are_inside(solid, ray, 4, &seed);
            }
        }
        iges_wireframe_free(wireframe);
        iges_solid_free(solid);
    }
}

enum { OPERANDS = 5 };

/* On a grid of halves, so that many faces coincide. */
static double on_grid(uint64_t *seed, int low, int high)
{
    return 0.5 * (low + (int)(iges_random_next(seed) % (uint64_t)(high - low + 1)));
}

static iges_de add_operand(draft *file, uint64_t *seed)
{
    double p[6];
    for (int i = 0; i < 6; i++)
        p[i] = i < 3 ? on_grid(seed, 1, 4) : on_grid(seed, -2, 0);
    switch (iges_random_next(seed) % 5) {
    case 0:
        return draft_add(file, 0, "154,%g,%g,%g,%g,%g,0,1,0", p[0], p[1], p[3], p[4], p[5]);
    case 1:
        return draft_add(file, 0, "160,%g,0.5,%g,%g,%g,1,0,0", p[0] + 0.5, p[3], p[4], p[5]);
    case 2:
        return draft_add(file, 0, "158,%g,%g,%g,%g", p[0], p[3], p[4], p[5]);
    default:
        return draft_add(file, 0, "150,%g,%g,%g,%g,%g,%g,1,0,0,0,0,1", p[0], p[1], p[2], p[3], p[4],
                         p[5]);
    }
}

static bool apply(int operation, bool a, bool b)
{
    return operation == 1 ? a || b : a && b == (operation == 2);
}

/* The tree is ((0 . 1) . (2 . 3)) . 4. */
static bool operands_hold(iges_solid *const *operands, const int *operations, iges_vec3 point)
{
    bool in[OPERANDS];
    for (int i = 0; i < OPERANDS; i++)
        in[i] = solid_holds(operands[i], point);
    bool left = apply(operations[0], in[0], in[1]), right = apply(operations[1], in[2], in[3]);
    return apply(operations[3], apply(operations[2], left, right), in[4]);
}

/* Whether all round a point of a ray along `axis` is in the tree, or nothing is: 1, -1 or 0. */
static int surroundings(iges_solid *const *operands, const int *operations, iges_vec3 point,
                        iges_vec3 axis)
{
    iges_vec3 x = vec3_perpendicular(axis), y = vec3_cross(axis, x);
    int inside = 0;
    for (int i = 0; i < 4; i++) {
        iges_vec3 step =
            vec3_add(vec3_scale(x, i & 1 ? 1e-7 : -1e-7), vec3_scale(y, i & 2 ? 2e-7 : -2e-7));
        inside += operands_hold(operands, operations, vec3_add(point, step));
    }
    return (inside == 4) - (inside == 0);
}

static size_t check_tree(const iges_solid *tree, iges_solid *const *operands, const int *operations,
                         uint64_t *seed)
{
    size_t hits = 0;
    for (int k = 0; k < 60; k++) {
        iges_ray ray = random_ray(seed, CUBE);
        if (k % 2) {
            ray.direction = vec3(k % 3 == 0, k % 3 == 1, k % 3 == 2);
            double x = on_grid(seed, -2, 2), y = on_grid(seed, -2, 2), z = on_grid(seed, -2, 2);
            ray.origin = vec3_add_scaled(vec3(x, y, z), ray.direction, -7);
        }
        shot found = shoot(tree, ray.origin, ray.direction);
        hits += found.count;
        for (int i = 0; i < 10; i++) {
            double distance = iges_random_between(seed, 4, 10);
            iges_vec3 point = vec3_add_scaled(ray.origin, ray.direction, distance);
            int expected = surroundings(operands, operations, point, ray.direction);
            if (expected != 0)
                assert_int_equal(within_a_passage(&found, distance), expected > 0);
            if (expected != 0 && k % 2 == 0)
                assert_int_equal(solid_holds(tree, point), expected > 0);
        }
    }
    return hits;
}

static void booleans_agree_with_point_inside_of_their_operands(void **state)
{
    (void)state;
    uint64_t seed = 180;
    size_t hits = 0;
    for (int round = 0; round < 60; round++) {
        draft *file = draft_new();
        int des[OPERANDS + 1], operations[OPERANDS];
        for (int i = 0; i < OPERANDS; i++) {
            des[i] = add_operand(file, &seed);
            operations[i] = 1 + (int)(iges_random_next(&seed) % 4) % 3;
        }
        iges_de inner = draft_add(file, 0, "180,3,-%d,-%d,%d", des[2], des[3], operations[1]);
        des[OPERANDS] = draft_add(file, 0, "180,7,-%d,-%d,%d,-%d,%d,-%d,%d", des[0], des[1],
                                  operations[0], inner, operations[2], des[4], operations[3]);
        iges_model *model = draft_read(file);
        iges_error error;
        iges_solid *solids[OPERANDS + 1];
        for (int i = 0; i <= OPERANDS; i++)
            assert_ok(iges_solid_create(model, des[i], &solids[i], &error), &error);
        hits += check_tree(solids[OPERANDS], solids, operations, &seed);
        for (int i = 0; i <= OPERANDS; i++)
            iges_solid_free(solids[i]);
        iges_model_free(model);
    }
    assert_true(hits > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(analytic_rays_agree_with_the_general_code_on_the_faces),
        cmocka_unit_test(passages_are_where_points_are_inside),
        cmocka_unit_test(no_ray_leaks_through_an_edge),
        cmocka_unit_test(booleans_agree_with_point_inside_of_their_operands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
