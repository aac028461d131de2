/* Measures, sewing and sampling, against closed forms. */
#include "support/surveyed.h"

#include "base/random.h"

static const iges_vec3 O = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};
static const double PI = IGES_PI;

static iges_de add_torus(draft *file, iges_vec3 center, iges_vec3 axis, double ring, double tube)
{
    iges_vec3 out = vec3_perpendicular(axis);
    iges_de circle = draft_arc(file, vec3_add_scaled(center, out, ring), out, axis, tube, 0.4, 8);
    return draft_add(file, 0, "120,%d,%d,0,%.17g", draft_line(file, center, vec3_add(center, axis)),
                     circle, 2 * PI);
}

/* Loose faces that look in and out at random, each moved by up to `slop`. */
static void add_block(draft *file, iges_vec3 corner, iges_vec3 size, int faces, double slop,
                      uint64_t *seed)
{
    const iges_vec3 edges[] = {{size.x, 0, 0}, {0, size.y, 0}, {0, 0, size.z}};
    for (int i = 0; i < faces; i++) {
        int axis = i / 2, turned = (int)(iges_random_next(seed) % 2);
        iges_vec3 origin = vec3_add_scaled(corner, edges[axis], i % 2);
        origin = vec3_add_scaled(
            origin, vec3(iges_random_unit(seed), iges_random_unit(seed), iges_random_unit(seed)),
            slop);
        draft_parallelogram(file, origin, edges[(axis + 1 + turned) % 3],
                            edges[(axis + 2 - turned) % 3]);
    }
}

static void tilted_torus_has_the_measures_of_pappus(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int i = 0; i < 20; i++) {
        iges_vec3 center = vec3(10 * i, -3, 2),
                  axis = vec3_unit(vec3(iges_random_between(&seed, -1, 1),
                                        iges_random_between(&seed, -1, 1), i % 4));
        draft *file = draft_new();
        add_torus(file, center, axis, 5, 2);
        surveyed result = survey_draft(file, NULL);
        assert_measure(result.total.area, 4 * PI * PI * 5 * 2);
        assert_measure(result.total.volume, 2 * PI * PI * 5 * 4);
        assert_vec3_near(result.total.centroid, center, 1e-9);
        iges_vec3 reach = vec3(2 + 5 * sqrt(1 - axis.x * axis.x), 2 + 5 * sqrt(1 - axis.y * axis.y),
                               2 + 5 * sqrt(1 - axis.z * axis.z));
        assert_box(result.total.box, vec3_sub(center, reach), vec3_add(center, reach));
        surveyed_free(&result);
    }
}

static void loose_cone_and_disc_enclose_a_volume(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_add(file, 0, "120,%d,%d,0,%.17g", draft_line(file, O, Z),
              draft_line(file, vec3(3, 0, 0), vec3(0, 0, 4)), 2 * PI);
    draft_add(file, 1, "108,0,0,1,0,%d,0,0,0,0", draft_arc(file, O, X, Y, 3, 1, 8));
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.area, 24 * PI);
    assert_measure(result.total.volume, 12 * PI);
    assert_vec3_near(result.total.centroid, vec3(0, 0, 1), 1e-9);
    surveyed_free(&result);
}

static void gaps_and_mixed_normals_do_not_hide_a_volume(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (int digits = 4; digits <= 12; digits++) {
        draft *file = draft_new();
        add_block(file, vec3(100, 0, 0), vec3(2, 3, 4), 6, pow(10, -digits), &seed);
        surveyed result = survey_draft(file, NULL);
        assert_near(result.total.volume, 24, 52 * pow(10, -digits));
        assert_int_equal(result.total.open_edge_count, 0);
        surveyed_free(&result);
    }
}

static void open_shell_has_no_volume_and_says_where(void **state)
{
    (void)state;
    draft *file = draft_new();
    add_block(file, O, vec3(2, 3, 4), 5, 0, &(uint64_t){8});
    surveyed result = survey_draft(file, NULL);
    assert_true(isnan(result.total.volume));
    assert_int_equal(result.total.open_edge_count, 4);
    const iges_shell *shell = iges_survey_get_shell(result.survey, 0);
    assert_near(shell->opening.y, 1.5, 1e-9);
    assert_near(shell->opening.z, 4, 1e-9);
    assert_int_equal(count_code(iges_survey_get_diagnostics(result.survey), "shell-open"), 1);
    surveyed_free(&result);
}

static void lid_in_strips_closes_through_t_junctions(void **state)
{
    (void)state;
    draft *file = draft_new();
    add_block(file, O, vec3(2, 3, 4), 5, 0, &(uint64_t){9});
    const double cuts[] = {0, 0.3, 0.30001, 1.1, 2};
    for (int i = 0; i < 4; i++)
        draft_parallelogram(file, vec3(cuts[i], 0, 4), vec3(cuts[i + 1] - cuts[i], 0, 0),
                            vec3(0, 3, 0));
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.volume, 24);
    assert_int_equal(iges_survey_count_shells(result.survey), 1);
    surveyed_free(&result);
}

static void blocks_that_touch_keep_their_volumes(void **state)
{
    (void)state;
    uint64_t seed = 10;
    for (int round = 0; round < 12; round++) {
        draft *file = draft_new();
        add_block(file, O, vec3(2, 2, 2), 6, 0, &seed);
        add_block(file, vec3(2, 2 * (round % 2), 0), vec3(1, 2, 2), 6, 0, &seed);
        surveyed result = survey_draft(file, NULL);
        assert_measure(result.total.volume, 12);
        surveyed_free(&result);
    }
}

static void shell_inside_another_is_a_cavity(void **state)
{
    (void)state;
    uint64_t seed = 11;
    draft *file = draft_new();
    add_block(file, O, vec3(10, 10, 10), 6, 0, &seed);
    add_block(file, vec3(0.01, 1, 1), vec3(5, 5, 5), 6, 0, &seed);
    add_block(file, vec3(2, 2, 2), vec3(1, 1, 1), 6, 0, &seed);
    add_torus(file, vec3(50, 0, 0), Z, 5, 2);
    add_block(file, vec3(50, 0, 0), vec3(1, 1, 1), 6, 0, &seed); /* In the torus's hole. */
    surveyed result = survey_draft(file, NULL);
    assert_measure(result.total.volume, 1000 - 125 + 1 + 40 * PI * PI + 1);
    assert_measure(iges_survey_get_shell(result.survey, 1)->measures->volume, -125);
    surveyed_free(&result);
}

static void face_and_its_copy_enclose_nothing(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_parallelogram(file, O, X, Y);
    draft_parallelogram(file, vec3(0, 0, 1e-6), X, Y);
    surveyed result = survey_draft(file, NULL);
    assert_true(isnan(result.total.volume));
    surveyed_free(&result);
}

static void thin_block_has_its_volume_or_none(void **state)
{
    (void)state;
    for (int digits = 1; digits <= 12; digits++) {
        draft *file = draft_new();
        add_block(file, O, vec3(1, 1, pow(10, -digits)), 6, 0, &(uint64_t){12});
        surveyed result = survey_draft(file, NULL);
        if (digits <= 7)
            assert_measure(result.total.volume, pow(10, -digits));
        else
            assert_true(isnan(result.total.volume));
        surveyed_free(&result);
    }
}

static void parts_of_curves_and_surfaces_are_measured(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de parabola =
        draft_add(file, 0, "126,2,2,0,0,1,0,-1,-1,-1,1,1,1,1,1,1,-1,1,0,0,-1,0,1,1,0,-1,1,0,0,0");
    iges_de sheet = draft_add(file, 0, "122,%d,-1,1,3", parabola);
    iges_model *model = draft_read(file);
    const iges_curve *curve;
    const iges_surface *surface;
    iges_measures measures = {.size = sizeof measures};
    assert_ok(iges_model_get_curve(model, parabola, &curve, NULL), NULL);
    assert_ok(iges_model_get_surface(model, sheet, &surface, NULL), NULL);

    double half = sqrt(5) / 2 + asinh(2) / 4; /* Of y = x^2 from 0 to 1. */
    assert_ok(iges_curve_measure(curve, NULL, &measures, NULL), NULL);
    assert_measure(measures.length, 2 * half);
    assert_box(measures.box, vec3(-1, 0, 0), vec3(1, 1, 0));
    assert_ok(iges_curve_measure(curve, &(iges_range){0, 1}, &measures, NULL), NULL);
    assert_near(measures.centroid.x, (5 * sqrt(5) - 1) / 12 / half, 1e-12);
    assert_ok(iges_surface_measure(surface, &(iges_range){0.5, 1}, &(iges_range){0, 0.5}, &measures,
                                   NULL),
              NULL);
    assert_measure(measures.area, 1.5 * half);
    assert_int_equal(iges_curve_measure(curve, &(iges_range){0, 2}, &measures, NULL),
                     IGES_ERR_DOMAIN);
    iges_model_free(model);
}

static void summit_counts_only_where_the_face_has_it(void **state)
{
    (void)state;
    for (int holed = 0; holed < 2; holed++) {
        draft *file = draft_new();
        /* z = 4 u (1 - u) * 4 v (1 - v) over the unit square. */
        iges_de dome =
            draft_add(file, 0,
                      "128,2,2,2,2,0,0,1,0,0,0,0,0,1,1,1,0,0,0,1,1,1,1,1,1,1,1,1,1,1,1,0,0,0,.5,0,"
                      "0,1,0,0,0,.5,0,.5,.5,4,1,.5,0,0,1,0,.5,1,0,1,1,0,0,1,0,1");
        iges_de hole = draft_polygon(
            file, (iges_vec3[]){{0.4, 0.3, 0}, {0.8, 0.3, 0}, {0.8, 0.8, 0}, {0.4, 0.8, 0}}, 4);
        if (holed)
            draft_add(file, 0, "144,%d,0,1,0,%d", dome,
                      draft_add(file, 0, "142,0,%d,%d,0,1", dome, hole));
        surveyed result = survey_draft(file, NULL);
        assert_box(result.total.box, O, vec3(1, 1, holed ? 0.96 : 1));
        surveyed_free(&result);
    }
}

static void box_holds_the_end_before_a_jump(void **state)
{
    (void)state;
    for (int swept = 0; swept < 2; swept++) {
        draft *file = draft_new();
        iges_de apart[2] = {draft_line(file, O, vec3(1, 5, 0))};
        apart[1] = draft_line(file, vec3(2, 0, 0), vec3(3, 1, 0));
        iges_de both = draft_list(file, 0, "102", apart, 2);
        if (swept)
            draft_add(file, 0, "122,%d,0,0,2", both);
        surveyed result = survey_draft(file, NULL);
        assert_box(result.total.box, O, vec3(3, 5, 2 * swept));
        surveyed_free(&result);
    }
}

/* By Archimedes, a sphere's area is spread evenly over its height. */
static void random_places_are_even_by_area_and_repeatable(void **state)
{
    (void)state;
    enum { COUNT = 50000, BINS = 10 };
    draft *file = draft_new();
    for (int radius = 1; radius <= 2; radius++)
        draft_add(file, 0, "120,%d,%d,0,%.17g", draft_line(file, O, Z),
                  draft_arc(file, O, X, Z, radius, -PI / 2, PI / 2), 2 * PI);
    surveyed result = survey_draft(file, NULL);
    iges_sampler *sampler;
    assert_ok(iges_sampler_create(result.scene, COUNT, &(iges_sampler_options){.seed = 3}, &sampler,
                                  NULL),
              NULL);
    size_t count = iges_sampler_count_on_face(sampler, 1);
    assert_in_range(count, COUNT * 4 / 5 - 1, COUNT * 4 / 5 + 1);
    assert_int_equal(iges_sampler_count_on_face(sampler, 0), COUNT - count);

    static iges_uv places[COUNT];
    double bins[BINS] = {0}, due = (double)count / BINS;
    assert_ok(iges_sampler_draw_on_face(sampler, 1, 0, count, places, NULL), NULL);
    for (size_t i = 0; i < count; i++)
        bins[(size_t)((sin(places[i].u) + 1) / 2 * BINS)]++;
    for (size_t i = 0; i < BINS; i++)
        assert_near(bins[i], due, 4 * sqrt(due));

    iges_uv again;
    assert_ok(iges_sampler_draw_on_face(sampler, 1, 777, 1, &again, NULL), NULL);
    assert_true(again.u == places[777].u && again.v == places[777].v);
    assert_int_equal(iges_sampler_draw_on_face(sampler, 1, count, 1, &again, NULL),
                     IGES_ERR_NOT_FOUND);
    iges_sampler_free(sampler);
    surveyed_free(&result);
}

static void random_places_stay_on_a_thin_ring(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = draft_arc(file, O, X, Y, 0.9999, 0, 7);
    draft_face(file, draft_parallelogram(file, O, X, Y), draft_arc(file, O, X, Y, 1, 0, 7), &hole,
               1);
    surveyed result = survey_draft(file, NULL);
    iges_sampler *sampler;
    iges_uv places[1000];
    assert_ok(iges_sampler_create(result.scene, 1000, NULL, &sampler, NULL), NULL);
    assert_ok(iges_sampler_draw_on_face(sampler, 0, 0, 1000, places, NULL), NULL);
    for (size_t i = 0; i < 1000; i++)
        assert_near(hypot(places[i].u, places[i].v), 0.99995, 0.00005);
    iges_sampler_free(sampler);
    surveyed_free(&result);
}

static void random_places_on_a_wire_are_even_by_length(void **state)
{
    (void)state;
    enum { COUNT = 20000 };
    draft *file = draft_new();
    draft_add(file, 0,
              "126,2,2,0,0,1,0,0,0,0,1,1,1,1,1,1,0,0,0,0,0,0,1,0,0,0,1,0,0,0"); /* x = t^2 */
    surveyed result = survey_draft(file, NULL);
    iges_sampler *sampler;
    static double t[COUNT];
    assert_ok(iges_sampler_create(result.scene, COUNT, NULL, &sampler, NULL), NULL);
    assert_ok(iges_sampler_draw_on_wire(sampler, 0, 0, COUNT, t, NULL), NULL);
    double mean = 0;
    for (size_t i = 0; i < COUNT; i++)
        mean += t[i] * t[i] / COUNT;
    assert_near(mean, 0.5, 4 / sqrt(12.0 * COUNT));
    iges_sampler_free(sampler);
    surveyed_free(&result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tilted_torus_has_the_measures_of_pappus),
        cmocka_unit_test(loose_cone_and_disc_enclose_a_volume),
        cmocka_unit_test(gaps_and_mixed_normals_do_not_hide_a_volume),
        cmocka_unit_test(open_shell_has_no_volume_and_says_where),
        cmocka_unit_test(lid_in_strips_closes_through_t_junctions),
        cmocka_unit_test(blocks_that_touch_keep_their_volumes),
        cmocka_unit_test(shell_inside_another_is_a_cavity),
        cmocka_unit_test(face_and_its_copy_enclose_nothing),
        cmocka_unit_test(thin_block_has_its_volume_or_none),
        cmocka_unit_test(parts_of_curves_and_surfaces_are_measured),
        cmocka_unit_test(summit_counts_only_where_the_face_has_it),
        cmocka_unit_test(box_holds_the_end_before_a_jump),
        cmocka_unit_test(random_places_are_even_by_area_and_repeatable),
        cmocka_unit_test(random_places_stay_on_a_thin_ring),
        cmocka_unit_test(random_places_on_a_wire_are_even_by_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
