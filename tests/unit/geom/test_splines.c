/* Random B-splines: the kernels against the definition, against each other, and their invariants.
 */
#include "base/random.h"
#include "geom/kernels/kernels.h"
#include "support/reference.h"
#include "support/shapes.h"

#include <float.h>

enum { MAX_COUNT = 140, ORDER = 5, TERMS = IGES_DERIVATIVE_COUNT(ORDER) };

typedef struct spline {
    iges_spline_plan plan;
    double knots[2][2 * MAX_COUNT], points[3 * MAX_COUNT * MAX_COUNT],
        weights[MAX_COUNT * MAX_COUNT];
} spline;

enum { BEST, PORTABLE, BELOW_AVX512, KERNEL_SETS };

typedef struct workshop {
    iges_arena arenas[KERNEL_SETS];
    spline made, refined;
    uint64_t seed;
} workshop;

static int set_up(void **state)
{
    workshop *shop = *state = test_calloc(1, sizeof *shop);
    shop->seed = 128;
    for (int i = 0; i < KERNEL_SETS; i++) {
        iges_options options = {sizeof options, .portable = i == PORTABLE};
        assert_int_equal(iges_context_create(&options, &shop->arenas[i].context, NULL), IGES_OK);
    }
    shop->arenas[BELOW_AVX512].context->cpu &= IGES_CPU_AVX2;
    return 0;
}

static int tear_down(void **state)
{
    workshop *shop = *state;
    for (int i = 0; i < KERNEL_SETS; i++) {
        iges_arena_release(&shop->arenas[i]);
        iges_context_free(shop->arenas[i].context);
    }
    test_free(shop);
    return 0;
}

/* Uneven knots, some of them double, clamped or not. */
static void make_knots(workshop *shop, int axis, int degree, size_t count, bool clamped)
{
    spline *made = &shop->made;
    double *knots = made->knots[axis];
    knots[0] = iges_random_between(&shop->seed, -2, 2);
    for (size_t i = 1; i <= count + (size_t)degree; i++) {
        bool outer = i <= (size_t)degree || i > count;
        bool repeated = outer ? clamped : degree > 1 && i % 3 == 0 && i > (size_t)degree + 1;
        knots[i] = knots[i - 1] + (repeated ? 0 : iges_random_between(&shop->seed, 0.5, 1.5));
    }
    made->plan.degree[axis] = degree;
    made->plan.count[axis] = count;
    made->plan.knots[axis] = knots;
    made->plan.range[axis] = (iges_range){knots[degree], knots[count]};
}

static iges_spline_plan *make_spline(workshop *shop, int u_degree, int v_degree, size_t spans,
                                     bool rational, bool clamped)
{
    spline *made = &shop->made;
    made->plan = (iges_spline_plan){.points = made->points, rational ? made->weights : NULL};
    make_knots(shop, 0, u_degree, (size_t)u_degree + 3, clamped);
    make_knots(shop, 1, v_degree, (size_t)v_degree + spans, clamped);
    size_t count = made->plan.count[0] * made->plan.count[1];
    for (size_t i = 0; i < 3 * count; i++) {
        made->points[i] = round(1024 * iges_random_between(&shop->seed, -1, 1)) / 1024;
        made->weights[i / 3] = iges_random_between(&shop->seed, 0.7, 1.4);
    }
    return &made->plan;
}

/* Ends and knots, as well as places between. */
static double pick(workshop *shop, const iges_spline_plan *plan, int axis)
{
    uint64_t choice = iges_random_next(&shop->seed);
    iges_range range = plan->range[axis];
    if (choice % 3 == 0)
        return range_clamp(range, plan->knots[axis][choice / 3 % (plan->count[axis] + 1)]);
    return iges_random_between(&shop->seed, range.min, range.max);
}

/* Relative to the largest derivative of the same order, and to the net. */
static void assert_matches(const iges_vec3 *found, const iges_spline_plan *plan, iges_uv at,
                           int order, double share)
{
    long double exact[TERMS][3];
    reference_surface(plan, at, order, exact);
    for (int total = 0; total <= order; total++) {
        size_t first = IGES_DERIVATIVE_INDEX(total, 0), end = IGES_DERIVATIVE_COUNT(total);
        double size = 1;
        for (size_t i = first; i < end; i++)
            size = iges_max(size, reference_distance(exact[i], vec3(0, 0, 0)));
        for (size_t i = first; i < end; i++)
            assert_near(reference_distance(exact[i], found[i]), 0, share * size);
    }
}

static void check_against_definition(workshop *shop, const iges_spline_plan *plan, double share)
{
    for (int kernels = 0; kernels < KERNEL_SETS; kernels++) {
        const iges_surface *surface = iges_spline_surface_new(&shop->arenas[kernels], plan);
        for (int k = 0; k < 2 * (ORDER + 1); k++) {
            iges_uv at = {pick(shop, plan, 0), pick(shop, plan, 1)};
            iges_vec3 found[TERMS];
            surface_eval(surface, at, k / 2, found);
            assert_matches(found, plan, at, k / 2, share);
        }
    }
}

static void all_kernels_follow_the_definition(void **state)
{
    static const int degrees[] = {1, 2, 3, 4, 5, 7, 15};
    for (size_t k = 0; k < 4 * IGES_COUNT(degrees) * IGES_COUNT(degrees); k++) {
        int u = degrees[k / 4 % IGES_COUNT(degrees)], v = degrees[k / 4 / IGES_COUNT(degrees)];
        check_against_definition(*state, make_spline(*state, u, v, 4, k % 2, k / 2 % 2), 2e-13);
    }
    check_against_definition(*state, make_spline(*state, 2, IGES_MAX_DEGREE, 1, true, true), 1e-9);
}

static void the_vector_kernels_are_chosen_where_they_can_run(void **state)
{
    workshop *shop = *state;
    if (!(iges_cpu_features() & IGES_CPU_AVX2))
        skip();
    const iges_spline_plan *plan = make_spline(shop, 3, 3, 1, false, true);
    assert_ptr_not_equal(iges_spline_surface_new(&shop->arenas[BEST], plan)->class,
                         &iges_kernels_portable.spline_surface);
    assert_ptr_equal(iges_spline_surface_new(&shop->arenas[PORTABLE], plan)->class,
                     &iges_kernels_portable.spline_surface);
}

static void check_grid(workshop *shop, const iges_surface *surface, size_t rows, size_t columns,
                       int order)
{
    const iges_spline_plan *plan = &shop->made.plan;
    size_t size = IGES_DERIVATIVE_COUNT(order), count = rows * columns;
    double *u = test_malloc(rows * sizeof *u), *v = test_malloc(columns * sizeof *v);
    for (size_t i = 0; i < rows; i++)
        u[i] = pick(shop, plan, 0);
    for (size_t j = 0; j < columns; j++)
        v[j] =
            j < columns / 2 ? iges_range_step(plan->range[1], j, columns / 2) : pick(shop, plan, 1);
    iges_vec3 *grid = test_malloc(count * size * sizeof *grid);
    iges_vec3 *batch = test_malloc(count * size * sizeof *batch);
    iges_vec3 *single = test_malloc(size * sizeof *single);
    iges_uv *at = test_malloc(count * sizeof *at);
    iges_surface_grid(surface, u, rows, v, columns, order, grid);
    for (size_t i = 0; i < count; i++) {
        at[i] = (iges_uv){u[i / columns], v[i % columns]};
        surface_eval(surface, at[i], order, single);
        assert_memory_equal(&grid[i * size], single, size * sizeof *single);
    }
    iges_surface_batch(surface, at, count, order, batch);
    assert_memory_equal(batch, grid, count * size * sizeof *batch);
    test_free(at);
    test_free(single);
    test_free(batch);
    test_free(grid);
    test_free(v);
    test_free(u);
}

static void check_grids(workshop *shop, const iges_spline_plan *plan, size_t rows, size_t columns)
{
    for (int kernels = 0; kernels < KERNEL_SETS; kernels++) {
        const iges_surface *surface = iges_spline_surface_new(&shop->arenas[kernels], plan);
        for (int order = 0; order <= 4; order++)
            check_grid(shop, surface, rows, columns, order);
    }
}

static void grids_and_batches_give_the_very_bits_of_single_places(void **state)
{
    workshop *shop = *state;
    for (int k = 0; k < 4 * 6; k++) {
        const iges_spline_plan *plan = make_spline(shop, 1 + k % 5, 1 + k / 4, 100, k % 2, true);
        check_grids(shop, plan, 2, 601);
    }
    /* One span and several, and degrees on both sides of the highest that goes into lanes. */
    static const int degrees[] = {1, 2, 3, 5, 31, 32};
    for (size_t k = 0; k < 8 * IGES_COUNT(degrees); k++) {
        int u = degrees[k / 8], v = degrees[(k / 8 + k % 3) % IGES_COUNT(degrees)];
        size_t spans = k / 4 % 2 ? 3 : 1;
        const iges_spline_plan *plan = make_spline(shop, u, v, spans, k % 2, k / 2 % 2);
        make_knots(shop, 0, u, (size_t)u + spans, k / 2 % 2);
        check_grids(shop, plan, 9, 9);
    }
    const iges_spline_plan *plan = make_spline(shop, 2, IGES_MAX_DEGREE, 1, false, true);
    check_grid(shop, iges_spline_surface_new(&shop->arenas[BEST], plan), 2, 4, IGES_MAX_ORDER);
}

/* Boehm's rule, in v, on the weighted points. */
static const iges_spline_plan *insert_knot(workshop *shop, double knot)
{
    const spline *old = &shop->made;
    spline *refined = &shop->refined;
    size_t width = old->plan.count[0], count = old->plan.count[1];
    size_t degree = (size_t)old->plan.degree[1];
    const double *knots = old->knots[1];
    for (size_t i = 0; i <= count + degree + 1; i++)
        refined->knots[1][i] = iges_clamp(knot, i > 0 ? knots[i - 1] : -INFINITY,
                                          i <= count + degree ? knots[i] : INFINITY);
    for (size_t k = 0; k < width * (count + 1); k++) {
        size_t j = k / width, own = j < count ? k : k - width, before = j > 0 ? k - width : k;
        double share = iges_clamp((knot - knots[j]) / (knots[j + degree] - knots[j]), 0, 1);
        double a = share * old->weights[own], b = (1 - share) * old->weights[before];
        refined->weights[k] = a + b;
        for (size_t c = 0; c < 3; c++)
            refined->points[3 * k + c] =
                (a * old->points[3 * own + c] + b * old->points[3 * before + c]) / (a + b);
    }
    refined->plan = old->plan;
    refined->plan.count[1]++;
    refined->plan.knots[1] = refined->knots[1];
    refined->plan.points = refined->points;
    refined->plan.weights = refined->weights;
    return &refined->plan;
}

static void inserting_a_knot_changes_nothing(void **state)
{
    workshop *shop = *state;
    for (int k = 0; k < 10; k++) {
        const iges_spline_plan *plan = make_spline(shop, 3, 1 + k / 2, 1, true, k % 2);
        const iges_surface *before = iges_spline_surface_new(&shop->arenas[BEST], plan);
        const iges_surface *after = iges_spline_surface_new(
            &shop->arenas[BEST], insert_knot(shop, range_middle(plan->range[1])));
        assert_int_equal(after->domain[1].breakpoint_count, 1);
        for (int i = 0; i < 18; i++) {
            double u = pick(shop, plan, 0), v = pick(shop, plan, 1);
            iges_vec3 expected = surface_derivative(before, u, v, i % 3, i / 3 % 3);
            assert_vec3_near(surface_derivative(after, u, v, i % 3, i / 3 % 3), expected,
                             1e-11 * (1 + vec3_length(expected)));
        }
        assert_surface_derivatives(after);
    }
}

static void distance_from_the_origin_costs_derivatives_no_digits(void **state)
{
    workshop *shop = *state;
    iges_spline_plan *plan = make_spline(shop, 3, 2, 4, true, true);
    iges_transform far = transform_shift(vec3(1e12, -0.1, 1e9));
    plan->map = &far;
    const iges_surface *placed = iges_spline_surface_new(&shop->arenas[BEST], plan);
    iges_uv at = {pick(shop, plan, 0), pick(shop, plan, 1)};
    iges_vec3 found[TERMS];
    surface_eval(placed, at, 2, found);
    plan->map = NULL;
    surface_eval(iges_spline_surface_new(&shop->arenas[BEST], plan), at, 0, found);
    assert_matches(found, plan, at, 2, 1e-14);

    for (size_t i = 0; i < 3 * plan->count[0] * plan->count[1]; i++)
        shop->made.points[i] += 0x1p40;
    check_against_definition(shop, plan, 2e-13);
}

/* On a straight, evenly paced spline the first span is 2^-40 long, and so is its part of the net.
 */
static void a_tiny_span_keeps_its_derivative(void **state)
{
    workshop *shop = *state;
    const double tiny = 0x1p-40, knots[] = {0, 0, 0, tiny, 2 * tiny, 1, 1, 1};
    double points[5 * 3] = {0};
    for (int i = 0; i < 5; i++)
        points[3 * i] = 1 + (knots[i + 1] + knots[i + 2]) / 2;
    iges_spline_plan plan = {{2}, {5}, {knots}, {{0, 1}}, points};
    const iges_curve *curve = iges_spline_curve_new(&shop->arenas[BEST], &plan);
    assert_vec3_near(curve_derivative(curve, 0.3 * tiny, 1), vec3(1, 0, 0), 4 * DBL_EPSILON);
}

static void derivatives_above_the_degree_are_exactly_zero(void **state)
{
    workshop *shop = *state;
    iges_spline_plan *plan = make_spline(shop, 3, 2, 2, true, false);
    for (size_t i = 0; i < plan->count[0] * plan->count[1]; i++)
        shop->made.weights[i] = 0.3;
    const iges_surface *surface = iges_spline_surface_new(&shop->arenas[BEST], plan);
    double u = pick(shop, plan, 0), v = pick(shop, plan, 1);
    assert_true(vec3_length(surface_derivative(surface, u, v, 3, 2)) > 0);
    assert_vec3_near(surface_derivative(surface, u, v, 4, 0), vec3(0, 0, 0), 0);
    assert_vec3_near(surface_derivative(surface, u, v, 1, 3), vec3(0, 0, 0), 0);
    assert_vec3_near(surface_derivative(surface, u, v, 16, 16), vec3(0, 0, 0), 0);
}

static void a_range_that_ends_on_a_knot_takes_the_span_to_its_left(void **state)
{
    workshop *shop = *state;
    const double knots[] = {0, 0, 1, 2, 2}, points[] = {0, 0, 0, 1, 0, 0, 1, 1, 0};
    iges_spline_plan plan = {{1}, {3}, {knots}, {{0, 1}}, points};
    const iges_curve *curve = iges_spline_curve_new(&shop->arenas[BEST], &plan);
    assert_vec3_near(curve_derivative(curve, 1, 1), vec3(1, 0, 0), 0);
    assert_true(domain_is_one_line(&curve->domain));
}

static void a_curve_is_cut_into_the_same_shape(void **state)
{
    workshop *shop = *state;
    for (int k = 0; k < 4 * 7; k++) {
        iges_spline_plan *plan = make_spline(shop, 1 + k / 4, 1, 1, k % 2, k / 2 % 2);
        plan->map = k % 3 == 0 ? &SKEWED : NULL;
        plan->range[0].min += k % 5 == 0 ? 0.2 : 0;
        plan->range[0].max -= k % 5 == 1 ? 0.2 : 0;
        const iges_curve *curve = iges_spline_curve_new(&shop->arenas[k / 3 % 2], plan);
        assert_curve_derivatives(curve);
        assert_beziers_follow(curve, 1e-13);
        assert_beziers_follow(iges_placed_curve_new(&shop->arenas[BEST], curve, &SKEWED), 1e-13);
    }
}

static void check_cell(workshop *shop, const iges_kernels *kernels, const iges_cell *cell)
{
    const iges_vec3 origin = {1, -2, 3};
    iges_nodes nodes = {2, 8};
    for (size_t i = 0; i < nodes.rows * nodes.columns; i++) {
        nodes.u[i] = iges_random_between(&shop->seed, cell->range[0].min, cell->range[0].max);
        nodes.v[i] = iges_random_between(&shop->seed, cell->range[1].min, cell->range[1].max);
    }
    iges_elements found;
    kernels->cell_elements(cell, &nodes, origin, 0.5, &found);
    for (size_t i = 0; i < nodes.rows * nodes.columns; i++) {
        long double s[3][3];
        reference_surface(&shop->made.plan, (iges_uv){nodes.u[i], nodes.v[i % nodes.columns]}, 1,
                          s);
        for (int x = 0; x < 3; x++) {
            int y = (x + 1) % 3, z = (x + 2) % 3;
            assert_near(found.point[x][i], (double)(s[0][x] - vec3_axis(origin, x)) / 2, 1e-13);
            assert_near(found.normal[x][i], (double)(s[1][y] * s[2][z] - s[1][z] * s[2][y]) / 4,
                        1e-12);
        }
    }
}

static void a_cell_follows_the_definition_or_is_refused(void **state)
{
    workshop *shop = *state;
    for (int k = 0; k < 4 * IGES_CELL_TERMS * IGES_CELL_TERMS; k++) {
        int u = 1 + k / 4 % IGES_CELL_TERMS, v = 1 + k / 4 / IGES_CELL_TERMS;
        const iges_spline_plan *plan = make_spline(shop, u, v, 1 + (size_t)k % 3, k % 2, k % 5 > 0);
        bool heavy = k % 14 == 1;
        for (size_t i = 0; heavy && i < plan->count[0] * plan->count[1]; i += 2)
            shop->made.weights[i] *= 100;
        iges_arena *arena = &shop->arenas[k / 2 % 2];
        const iges_kernels *kernels = kernels_for(arena->context);
        iges_uv at = {pick(shop, plan, 0), pick(shop, plan, 1)};
        iges_cell cell;
        bool expanded = kernels->expand_cell(
            iges_surface_as_spline(iges_spline_surface_new(arena, plan)), at, &cell);
        assert_int_equal(expanded, !heavy && u < IGES_CELL_TERMS && v < IGES_CELL_TERMS);
        if (expanded)
            check_cell(shop, kernels, &cell);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_kernels_follow_the_definition),
        cmocka_unit_test(the_vector_kernels_are_chosen_where_they_can_run),
        cmocka_unit_test(grids_and_batches_give_the_very_bits_of_single_places),
        cmocka_unit_test(inserting_a_knot_changes_nothing),
        cmocka_unit_test(distance_from_the_origin_costs_derivatives_no_digits),
        cmocka_unit_test(a_tiny_span_keeps_its_derivative),
        cmocka_unit_test(derivatives_above_the_degree_are_exactly_zero),
        cmocka_unit_test(a_range_that_ends_on_a_knot_takes_the_span_to_its_left),
        cmocka_unit_test(a_curve_is_cut_into_the_same_shape),
        cmocka_unit_test(a_cell_follows_the_definition_or_is_refused),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
