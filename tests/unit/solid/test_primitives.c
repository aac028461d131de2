/* Primitive solids and Boolean trees from files, against closed forms. */
#include "base/memory.h"
#include "support/solids.h"

#include <string.h>

#define X vec3(1, 0, 0)
#define Y vec3(0, 1, 0)
#define Z vec3(0, 0, 1)
#define PI IGES_PI

typedef struct opened {
    iges_model *model;
    iges_solid *solid;
} opened;

static opened open_solid(draft *file, iges_de de)
{
    iges_error error;
    opened result = {draft_read(file)};
    assert_ok(iges_solid_create(result.model, de, &result.solid, &error), &error);
    return result;
}

static void close_solid(opened *result)
{
    iges_solid_free(result->solid);
    iges_model_free(result->model);
}

static void assert_refused(draft *file, iges_de de, iges_status status, const char *words)
{
    iges_error error;
    iges_solid *solid;
    iges_model *model = draft_read(file);
    assert_int_equal(iges_solid_create(model, de, &solid, &error), status);
    assert_null(solid);
    if (!strstr(error.message, words))
        fail_msg("'%s' does not say '%s'", error.message, words);
    iges_model_free(model);
}

static iges_transform moved_by(iges_vec3 step)
{
    return transform_from_frame(X, Y, Z, step);
}

typedef struct primitive {
    const char *record;
    double area, volume;
    size_t face_count;
    iges_ray ray;
    double entry, exit;
} primitive;

static void check_primitive(const primitive *known, iges_transform map)
{
    draft *file = draft_new();
    opened it = open_solid(file, draft_place(file, draft_add(file, 0, "%s", known->record), map));
    iges_measures found = solid_measures(it.solid);
    assert_measure(found.area, known->area);
    assert_measure(found.volume, known->volume);
    assert_int_equal(found.face_count, known->face_count);
    assert_hits(it.solid, transform_point(&map, known->ray.origin),
                transform_vector(&map, known->ray.direction), known->entry, known->exit);
    assert_faces_agree(it.solid, 150);
    close_solid(&it);
}

static void each_primitive_has_its_closed_forms_however_it_is_placed(void **state)
{
    (void)state;
    const double spheroid = 18 * PI + 37.5 * PI * asin(0.8);
    const primitive primitives[] = {
        {"150,2,3,4,1,1,1,0,1,0,1,0,0", 52, 24, 6, {{-1, 2, 2}, X}, 2, 6},
        {"152,5,4,2,2,0,0,0,1,0,0,0,0,1", 60, 28, 6, {{9, 2, 1}, {-1, 0, 0}}, 5.5, 9},
        {"152,3,4,2,0,0,0,0,1,0,0,0,0,1", 36, 12, 5, {{1.5, 9, 1}, {0, -1, 0}}, 7, 9},
        {"154,3,5,1,2,3,0,1,0", 80 * PI, 75 * PI, 3, {{4, 3, -7}, Z}, 6, 14},
        {"156,4,5,2,0,0,1,0,0,-1", 64 * PI, 52 * PI, 3, {{-9, 0, -1}, X}, 5.5, 12.5},
        {"156,4,3,0,0,0,0,1,0,0", 24 * PI, 12 * PI, 2, {{-1, 0, 0}, X}, 1, 5},
        {"158,5,1,2,3", 100 * PI, 500 * PI / 3, 1, {{4, -8, 3}, Y}, 6, 14},
        {"160,5,2,0,0,0,0,1,0", 40 * PI * PI, 40 * PI * PI, 1, {{3, -9, 4}, Y}, 7, 11},
        {"168,5,3,3,1,0,0,0,1,0,0,0,1", spheroid, 60 * PI, 1, {{1, 4, -9}, Z}, 7.2, 10.8},
    };
    const iges_vec3 x = {0.36, 0.48, 0.8}, y = {0.8, -0.6, 0}, z = vec3_cross(x, y);
    for (size_t i = 0; i < IGES_COUNT(primitives); i++) {
        check_primitive(&primitives[i], transform_identity());
        check_primitive(&primitives[i], transform_from_frame(x, y, z, vec3(7, -8, 9)));
        check_primitive(&primitives[i], transform_from_frame(y, x, z, vec3(0, 0, 0)));
    }
}

static void an_ellipsoid_has_its_own_curvatures(void **state)
{
    (void)state;
    draft *file = draft_new();
    opened it = open_solid(file, draft_add(file, 0, "168,4,3,2,0,0,0,1,0,0,0,0,1"));
    iges_solid_hit side = shoot(it.solid, vec3(-9, 0, 0), X).hits[0];
    assert_near(side.curvature.k1, -4.0 / 9, 1e-13);
    assert_near(side.curvature.k2, -4.0 / 4, 1e-13);
    iges_solid_hit pole = shoot(it.solid, vec3(0, 0, 9), vec3(0, 0, -1)).hits[0];
    assert_near(pole.distance, 7, 1e-14);
    assert_vec3_near(pole.normal, Z, 1e-15);
    assert_near(pole.curvature.k1, -2.0 / 16, 1e-9);
    assert_near(pole.curvature.k2, -2.0 / 9, 1e-9);
    iges_solid_hit any = shoot(it.solid, vec3(0, 0, 0), vec3(1, 1, 1)).hits[1];
    assert_vec3_near(any.normal, vec3_unit(vec3(1 / 16.0, 1 / 9.0, 1 / 4.0)), 1e-14);
    close_solid(&it);
}

static void members_are_turned_round_and_small_gaps_welded(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de members[] = {draft_line(file, vec3(2, 0, 0), vec3(-1e-7, 0, 0)),
                         draft_arc(file, vec3(2, 0, 1), X, Z, 1, -PI / 2, PI / 2),
                         draft_line(file, vec3(1e-7, 1e-7, 2), vec3(2 + 1e-7, 0, 2))};
    opened it = open_solid(
        file, draft_add(file, 0, "162,%d,0.5,0,0,0,0,0,1", draft_list(file, 0, "102", members, 3)));
    assert_int_equal(iges_diagnostics_count(iges_solid_get_diagnostics(it.solid)), 0);
    iges_measures found = solid_measures(it.solid);
    assert_near(found.volume, PI * (4 + PI + 2 / 3.0), 1e-6);
    assert_int_equal(found.face_count, 5);
    assert_faces_agree(it.solid, 162);
    close_solid(&it);
}

static void an_open_extrusion_is_closed_with_a_warning(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de half = draft_arc(file, vec3(0, 0, 0), X, Y, 2, 0, PI);
    opened it = open_solid(file, draft_add(file, 0, "164,%d,5,0,0.6,-0.8", half));
    assert_int_equal(count_code(iges_solid_get_diagnostics(it.solid), "profile-gap"), 1);
    assert_measure(solid_measures(it.solid).volume, 2 * PI * 4);
    assert_hits(it.solid, vec3(0, 1, 1), vec3(0, 0, -1), 1, 1 + 4 / 3.0);
    close_solid(&it);
}

static void a_closed_curve_in_form_0_is_not_dropped_to_the_axis(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de circle = draft_arc(file, vec3(5, 0, 0), X, Z, 2, 0, IGES_TWO_PI);
    opened it = open_solid(file, draft_add(file, 0, "162,%d,1,0,0,0,0,0,1", circle));
    assert_measure(solid_measures(it.solid).area, 40 * PI * PI);
    close_solid(&it);
}

static void skew_axes_are_mended_with_a_warning(void **state)
{
    (void)state;
    draft *file = draft_new();
    opened it = open_solid(file, draft_add(file, 0, "150,1,2,3,0,0,0,1,0,0,0.6,0,0.8"));
    assert_int_equal(count_code(iges_solid_get_diagnostics(it.solid), "solid-axes-skew"), 1);
    assert_box(solid_measures(it.solid).box, vec3(0, 0, 0), vec3(1, 2, 3));
    close_solid(&it);
}

static void bad_entities_are_refused_by_name(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de line = draft_line(file, vec3(-1, 0, 0), vec3(2, 0, 3));
    assert_refused(file, draft_add(file, 0, "162,%d,1,0,0,0,0,0,1", line), IGES_ERR_INVALID,
                   "crosses the axis");
    file = draft_new();
    line = draft_line(file, X, vec3(0, 2, 3));
    assert_refused(file, draft_add(file, 0, "162,%d,1,0,0,0,0,0,1", line), IGES_ERR_INVALID,
                   "leaves its plane");
    file = draft_new();
    iges_de circle = draft_arc(file, X, X, Y, 2, 0, IGES_TWO_PI);
    assert_refused(file, draft_add(file, 0, "164,%d,1,1,0,0", circle), IGES_ERR_INVALID,
                   "in the plane");
    file = draft_new();
    assert_refused(file, draft_line(file, X, Y), IGES_ERR_KIND, "expected a solid");
    file = draft_new();
    iges_de ball = draft_add(file, 0, "158,1,0,0,0");
    iges_de tree = draft_add(file, 0, "180,3,-%d,-%d,1", ball, ball);
    assert_refused(file, draft_add(file, 0, "182,%d,0,0,2", tree), IGES_ERR_INVALID,
                   "in no component");
}

static iges_de add_block(draft *file, iges_vec3 corner, iges_vec3 size)
{
    return draft_add(file, 0, "150,%g,%g,%g,%g,%g,%g,1,0,0,0,0,1", size.x, size.y, size.z, corner.x,
                     corner.y, corner.z);
}

static iges_de add_tree(draft *file, iges_de first, iges_de second, int operation)
{
    return draft_add(file, 0, "180,3,-%d,-%d,%d", first, second, operation);
}

static opened two_balls(int operation)
{
    draft *file = draft_new();
    iges_de first = draft_add(file, 0, "158,5,0,0,0"), second = draft_add(file, 0, "158,5,6,0,0");
    return open_solid(file, add_tree(file, first, second, operation));
}

static void the_three_operations_combine_intervals(void **state)
{
    (void)state;
    opened either = two_balls(1), both = two_balls(2), bitten = two_balls(3);
    assert_hits(either.solid, vec3(-10, 3, 0), X, 6, 20);
    assert_hits(either.solid, vec3(-10, 4.8, 0), X, 8.6, 11.4, 14.6, 17.4);
    assert_hits(both.solid, vec3(-10, 3, 0), X, 12, 14);
    assert_misses(both.solid, vec3(-10, 4, 0), X);
    assert_hits(bitten.solid, vec3(-10, 3, 0), X, 6, 12);

    iges_solid_hit hollow = shoot(bitten.solid, vec3(-10, 3, 0), X).hits[1];
    assert_int_equal(hollow.de, 3);
    assert_true(hollow.face == IGES_NO_INDEX);
    assert_vec3_near(hollow.normal, vec3(0.8, -0.6, 0), 1e-14);
    assert_near(hollow.curvature.k2, 0.2, 1e-13);
    assert_near(hollow.u_curvature, 0.2, 1e-13);

    assert_near(solid_measures(both.solid).volume, 2 * IGES_PI * 4 * (15 - 2) / 3, 1e-8);
    close_solid(&either);
    close_solid(&both);
    close_solid(&bitten);
}

static void coincident_faces_leave_no_wall_and_no_skin(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de left = add_block(file, vec3(0, 0, 0), vec3(0.1, 4, 0.3));
    iges_de right = add_block(file, vec3(0.1, 0, 0), vec3(3.9, 4, 0.3));
    iges_de drill = draft_add(file, 0, "154,0.3,1,2,2,0.3,0,0,-1");
    opened it = open_solid(file, add_tree(file, add_tree(file, left, right, 1), drill, 3));
    assert_hits(it.solid, vec3(-1, 2, 0.1), X, 1, 2, 4, 5);
    assert_hits(it.solid, vec3(0.1, -1, 0.1), Y, 1, 5);
    assert_misses(it.solid, vec3(2.5, 2, -1), Z);
    assert_misses(it.solid, vec3(2, 2, -1), vec3(0.1, 0.2, 1));
    assert_true(solid_holds(it.solid, vec3(0.1, 1, 0.1)));
    assert_false(solid_holds(it.solid, vec3(2, 2, 0.3)));
    close_solid(&it);
}

static void instances_and_trees_move_their_operands(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de ball = draft_place(file, draft_add(file, 0, "158,1,0,0,0"), moved_by(X));
    iges_de copy = draft_place(file, draft_add(file, 0, "430,%d", ball), moved_by(vec3(4, 0, 0)));
    iges_de pair =
        draft_place(file, add_tree(file, ball, copy, 1), transform_from_frame(Y, Z, X, Z));
    opened it =
        open_solid(file, draft_place(file, draft_add(file, 0, "430,%d", pair), moved_by(Y)));
    assert_hits(it.solid, vec3(0, 0, 1), Y, 1, 3, 5, 7);
    close_solid(&it);
}

/* Each tree uses the one below it twice. */
static iges_de add_doubling_trees(draft *file, int levels)
{
    iges_de tree = draft_add(file, 0, "158,1,0,0,0");
    for (int i = 0; i < levels; i++)
        tree = add_tree(file, tree, tree, 1);
    return tree;
}

static void a_tree_that_expands_too_far_is_refused(void **state)
{
    (void)state;
    draft *file = draft_new();
    opened it = open_solid(file, add_doubling_trees(file, 8));
    assert_hits(it.solid, vec3(-3, 0, 0), X, 2, 4);
    close_solid(&it);
    file = draft_new();
    assert_refused(file, add_doubling_trees(file, 60), IGES_ERR_LIMIT, "operands");
}

static void a_brep_may_be_an_operand(void **state)
{
    (void)state;
    iges_error error;
    opened it;
    assert_ok(
        iges_model_read_file(TESTDATA_DIR "/solids/tree-with-brep.igs", NULL, &it.model, &error),
        &error);
    iges_de tree = 2 * (iges_de)iges_model_count_entities(it.model) - 1;
    assert_ok(iges_solid_create(it.model, tree, &it.solid, &error), &error);

    /* The corner x + y + z <= 12 of the first octant, less a ball of radius 1 about (2, 2, 2). */
    assert_hits(it.solid, vec3(-1, 2, 2), X, 1, 2, 4, 9);
    assert_hits(it.solid, vec3(5, 2, 2), X, -2, 3);
    assert_hits(it.solid, vec3(-1, -1, 4), vec3(1, 1, 0), sqrt(2), 5 * sqrt(2));
    assert_misses(it.solid, vec3(-1, 1, 4), vec3(1, -1, 0));
    assert_true(solid_holds(it.solid, vec3(5, 2, 2)));
    assert_false(solid_holds(it.solid, vec3(2, 2, 2)));
    assert_false(solid_holds(it.solid, vec3(5, 5, 5)));
    close_solid(&it);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_primitive_has_its_closed_forms_however_it_is_placed),
        cmocka_unit_test(an_ellipsoid_has_its_own_curvatures),
        cmocka_unit_test(members_are_turned_round_and_small_gaps_welded),
        cmocka_unit_test(an_open_extrusion_is_closed_with_a_warning),
        cmocka_unit_test(a_closed_curve_in_form_0_is_not_dropped_to_the_axis),
        cmocka_unit_test(skew_axes_are_mended_with_a_warning),
        cmocka_unit_test(bad_entities_are_refused_by_name),
        cmocka_unit_test(the_three_operations_combine_intervals),
        cmocka_unit_test(coincident_faces_leave_no_wall_and_no_skin),
        cmocka_unit_test(instances_and_trees_move_their_operands),
        cmocka_unit_test(a_tree_that_expands_too_far_is_refused),
        cmocka_unit_test(a_brep_may_be_an_operand),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
