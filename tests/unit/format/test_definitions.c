/* Each kind of definition.h: added, evaluated against its closed form, got and set again. */
#include "support/building.h"

static const double WITHIN = 1e-13;

/* Setting what was def_read must change nothing that is written. */
#define assert_reads_back(kind, de)                                                                \
    do {                                                                                           \
        iges_de subject = (de);                                                                    \
        iges_##kind##_def def_read = {sizeof def_read};                                            \
        char *before = written_text(model);                                                        \
        assert_done(iges_model_get_##kind(model, subject, &def_read, &building_error));            \
        assert_done(iges_model_set_##kind(model, subject, &def_read, &building_error));            \
        assert_unchanged(model, before);                                                           \
    } while (0)

static double volume_of(const iges_model *model, iges_de de)
{
    iges_solid *solid;
    iges_measures measures = {sizeof measures};
    assert_done(iges_solid_create(model, de, &solid, &building_error));
    assert_done(iges_solid_measure(solid, &measures, &building_error));
    iges_solid_free(solid);
    return measures.volume;
}

static void simple_curves_follow_their_formulas(void **state)
{
    iges_model *model = *state;
    iges_de line = ADD(line, .start = {1, 2, 3}, .end = {3, 0, 1});
    iges_de arc = ADD(arc, .z = 1, .center = {1, 0}, .start = {3, 0}, .end = {1, 2});
    iges_de ellipse = ADD(conic, .a = 1, .c = 4, .f = -4, .z = 5, .start = {2, 0}, .end = {0, 1});
    iges_de both = ADD(composite, .count = 2, .members = (iges_de[]){line, arc});
    iges_de offset = ADD(offset_curve, .base = arc, .distance = {0.5});
    assert_vec3_near(point_on_curve(model, line, 0.5), vec3(2, 1, 2), WITHIN);
    assert_vec3_near(point_on_curve(model, ellipse, 1), vec3(2 * cos(1), sin(1), 5), WITHIN);
    assert_vec3_near(point_on_curve(model, both, 2), vec3(1 + 2 * cos(1), 2 * sin(1), 1), WITHIN);
    assert_vec3_near(point_on_curve(model, offset, 1), vec3(1 + 1.5 * cos(1), 1.5 * sin(1), 1),
                     WITHIN);
    assert_int_equal(info_of(model, ellipse).form, 1);
    assert_reads_back(line, line);
    assert_reads_back(arc, arc);
    assert_reads_back(conic, ellipse);
    assert_reads_back(composite, both);
    assert_reads_back(offset_curve, offset);
    assert_reads_back(point, ADD(point, .point = {1, 2, 3}));
    assert_reads_back(matrix, ADD(matrix, .transform = transform_scaling(-1)));
}

static void polylines_have_three_layouts(void **state)
{
    iges_model *model = *state;
    const iges_vec3 points[] = {{0, 0, 2}, {4, 0, 2}, {4, 6, 2}}, slanted[] = {{0}, {1, 1, 1}, {0}};
    for (int form = 11; form <= 13; form++) {
        iges_de de = ADD(polyline, .form = form, .count = 3, .points = points,
                         .vectors = form == 13 ? slanted : NULL);
        assert_vec3_near(point_on_curve(model, de, 1.5), vec3(4, 3, 2), WITHIN);
        assert_reads_back(polyline, de);
    }
    assert_refused(TRY_ADD(polyline, .form = 11, .count = 3, .points = slanted), IGES_ERR_INVALID,
                   "points[1].z");
}

static void cubics_keep_their_coefficients(void **state)
{
    iges_model *model = *state;
    iges_de curve = ADD(cubic_curve, .count = 1, .breakpoints = (double[]){1, 3},
                        .coefficients = (double[12]){[1] = 1, [6] = 1, [11] = 1});
    assert_vec3_near(point_on_curve(model, curve, 3), vec3(2, 4, 8), WITHIN);
    assert_reads_back(cubic_curve, curve);

    /* Four patches of z = u v. */
    double patches[4][48] = {{0}};
    for (int i = 0; i < 2; i++) {
        for (int j = 0; j < 2; j++) {
            double *c = patches[2 * i + j];
            c[0] = c[32 + 4] = i;
            c[16] = c[32 + 1] = j;
            c[1] = c[16 + 4] = c[32 + 5] = 1;
            c[32] = i * j;
        }
    }
    const double breaks[] = {0, 1, 2};
    iges_de surface = ADD(cubic_surface, .count_u = 2, .count_v = 2, .breakpoints_u = breaks,
                          .breakpoints_v = breaks, .coefficients = patches[0]);
    assert_vec3_near(point_on_surface(model, surface, 1.5, 0.25), vec3(1.5, 0.25, 0.375), WITHIN);
    assert_reads_back(cubic_surface, surface);
}

static void b_splines_default_to_even_knots_and_their_range(void **state)
{
    iges_model *model = *state;
    const iges_vec3 net[] = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {1, 0, 4}, {1, 1, 4}, {0, 1, 4}};
    const double root = sqrt(0.5), weights[] = {1, root, 1, 1, root, 1};
    iges_de curve = ADD(nurbs_curve, .t = {.degree = 2, .count = 3}, .control_points = net,
                        .weights = weights, .normal = {0, 0, 3});
    iges_de surface =
        ADD(nurbs_surface, .form = 2, .u = {.degree = 2, .count = 3},
            .v = {.degree = 1, .count = 2, .knots = (double[]){2, 2, 6, 6}, .range = {3, 5}},
            .control_points = net, .weights = weights);
    assert_vec3_near(point_on_curve(model, curve, 0.5), vec3(root, root, 0), WITHIN);
    assert_vec3_near(point_on_surface(model, surface, 0.5, 5), vec3(root, root, 3), WITHIN);

    iges_nurbs_surface_def got = {sizeof got};
    assert_done(iges_model_get_nurbs_surface(model, surface, &got, &building_error));
    assert_memory_equal(got.u.knots, ((double[]){0, 0, 0, 1, 1, 1}), 6 * sizeof(double));
    assert_memory_equal(got.control_points, net, sizeof net);
    assert_memory_equal(got.weights, weights, sizeof weights);
    assert_true(got.form == 2 && got.u.range.max == 1 && got.v.range.min == 3);
    assert_reads_back(nurbs_curve, curve);
    assert_reads_back(nurbs_surface, surface);
}

static void a_revolution_takes_its_axis_either_way(void **state)
{
    iges_model *model = *state;
    iges_de wall = ADD(line, .start = {3, 0, 0}, .end = {3, 0, 2});
    iges_de turned = ADD(revolution, .axis_direction = {0, 0, 5}, .generatrix = wall);
    assert_vec3_near(point_on_surface(model, turned, 1, 4), vec3(3 * cos(4), 3 * sin(4), 2),
                     WITHIN);
    assert_reads_back(revolution, turned);

    iges_revolution_def def = {sizeof def};
    assert_done(iges_model_get_revolution(model, turned, &def, &building_error));
    assert_vec3_near(def.axis_direction, vec3(0, 0, 5), 0);
    iges_de axis = def.axis;
    def.axis_point.x = 1;
    assert_refused(iges_model_set_revolution(model, turned, &def, &building_error),
                   IGES_ERR_ARGUMENT, "set axis to 0");
    def.axis = 0;
    assert_done(iges_model_set_revolution(model, turned, &def, &building_error));
    assert_vec3_near(point_on_surface(model, turned, 0, IGES_PI), vec3(-1, 0, 0), WITHIN);
    assert_int_equal(iges_model_count_entities(model), 3);

    /* An axis that is shared stays where it is. */
    iges_de other = ADD(revolution, .axis = axis, .generatrix = wall, .angles = {1, 4});
    assert_done(TRY_SET(revolution, turned, .axis_direction = {0, 0, 1}, .generatrix = wall));
    assert_vec3_near(point_on_surface(model, turned, 0, IGES_PI), vec3(-3, 0, 0), WITHIN);
    assert_vec3_near(point_on_surface(model, other, 0, IGES_PI), vec3(-1, 0, 0), WITHIN);
}

static void a_sweep_is_a_far_point_or_a_vector_and_a_factor(void **state)
{
    iges_model *model = *state;
    iges_de arc = ADD(arc, .start = {0, 2}, .end = {-2, 0});
    iges_de swept = ADD(tabulated_cylinder, .directrix = arc, .direction = {0, 3, 4}, .factor = 2);
    assert_vec3_near(point_on_surface(model, swept, 1, 1), vec3(-2, 6, 8), WITHIN);
    assert_reads_back(tabulated_cylinder, swept);

    iges_tabulated_cylinder_def def = {sizeof def};
    assert_done(iges_model_get_tabulated_cylinder(model, swept, &def, &building_error));
    assert_vec3_near(def.far_point, vec3(0, 8, 8), WITHIN);
    assert_vec3_near(def.direction, vec3(0, 6, 8), WITHIN);
    def.far_point = vec3(0, 2, 1);
    assert_done(iges_model_set_tabulated_cylinder(model, swept, &def, &building_error));
    assert_vec3_near(point_on_surface(model, swept, 1, 1), vec3(-2, 0, 1), WITHIN);
    assert_refused(TRY_SET(tabulated_cylinder, swept, .directrix = arc, .direction = {1, 0, 0}),
                   IGES_ERR_ARGUMENT, "give a factor");
}

static void other_surfaces_follow_their_formulas(void **state)
{
    iges_model *model = *state;
    iges_de near = ADD(line, .end = {4, 0, 0}),
            far = ADD(line, .start = {0, 4, 0}, .end = {4, 4, 0});
    iges_de square = ADD(ruled_surface, .first_curve = near, .second_curve = far);
    iges_de raised = ADD(offset_surface, .base = square, .distance = 2);
    assert_vec3_near(point_on_surface(model, raised, 0.25, 0.5), vec3(1, 2, 2), WITHIN);
    iges_de circle = ADD(arc, .center = {0.5, 0.5}, .start = {0.75, 0.5}, .end = {0.75, 0.5});
    iges_de hole = ADD(surface_curve, .surface = square, .parameter_curve = circle);
    iges_de face = ADD(trimmed_surface, .surface = square, .inner_count = 1, .inner = &hole);
    assert_int_equal(info_of(model, circle).directory.use, 5);
    assert_int_equal(info_of(model, square).directory.subordinate, 1);
    assert_int_equal(info_of(model, face).directory.subordinate, 0);
    assert_reads_back(ruled_surface, square);
    assert_reads_back(offset_surface, raised);
    assert_reads_back(surface_curve, hole);
    assert_reads_back(trimmed_surface, face);
    assert_reads_back(plane, ADD(plane, .normal = {0, 0, 1}, .boundary = circle));

    const iges_vec3 at_90_and_0[] = {{1, 90, 0}, {1, 0, 3}, {1, 0, 3}, {1, 0, 3}, {2, 3, 0}};
    for (int type = 190; type <= 198; type += 2) {
        iges_de de =
            ADD(analytic_surface, .type = type, .location = {1, 0, 0}, .axis = {1, 0, 0},
                .reference = {0, 1, 0}, .radius = 3, .minor_radius = 1, .half_angle_degrees = 30);
        assert_vec3_near(point_on_surface(model, de, 90, 0), at_90_and_0[(type - 190) / 2], WITHIN);
        assert_reads_back(analytic_surface, de);
    }
}

static void solids_have_their_volumes(void **state)
{
    iges_model *model = *state;
    iges_de circle = ADD(arc, .center = {3, 0}, .start = {4, 0}, .end = {4, 0});
    const struct {
        iges_de de;
        double volume;
    } solids[] = {
        {ADD(block, .lengths = {1, 2, 3}, .x_axis = {0, 7, 0}), 6},
        {ADD(wedge, .lengths = {4, 2, 3}, .top_length = 1), 15},
        {ADD(cylinder, .height = 3, .radius = 2, .axis = {1, 1, 1}), 12 * IGES_PI},
        {ADD(cone, .height = 3, .base_radius = 2, .top_radius = 1), 7 * IGES_PI},
        {ADD(sphere, .radius = 3), 36 * IGES_PI},
        {ADD(torus, .major_radius = 3, .minor_radius = 1), 6 * IGES_PI * IGES_PI},
        {ADD(ellipsoid, .radii = {3, 2, 1}), 8 * IGES_PI},
        {ADD(revolved_solid, .profile = circle, .closed = true, .fraction = 0.5, .axis = {0, 1, 0}),
         3 * IGES_PI * IGES_PI},
        {ADD(extruded_solid, .profile = circle, .length = 5, .direction = {0, 3, 4}), 4 * IGES_PI},
    };
    for (size_t i = 0; i < sizeof solids / sizeof *solids; i++)
        assert_near(volume_of(model, solids[i].de), solids[i].volume, 1e-7);
    assert_reads_back(block, solids[0].de);
    assert_reads_back(wedge, solids[1].de);
    assert_reads_back(cylinder, solids[2].de);
    assert_reads_back(cone, solids[3].de);
    assert_reads_back(sphere, solids[4].de);
    assert_reads_back(torus, solids[5].de);
    assert_reads_back(ellipsoid, solids[6].de);
    assert_reads_back(revolved_solid, solids[7].de);
    assert_reads_back(extruded_solid, solids[8].de);
    const iges_boolean_step steps[] = {
        {.operand = solids[4].de}, {.operand = solids[0].de}, {IGES_BOOLEAN_DIFFERENCE}};
    assert_reads_back(boolean_tree, ADD(boolean_tree, .count = 3, .steps = steps));
}

static void bad_definitions_are_refused_and_leave_no_trace(void **state)
{
    iges_model *model = *state;
    iges_de line = ADD(line, .end = {1, 0, 0}), point = ADD(point, .point = {0});
    const iges_vec3 net[] = {{0}, {1, 0, 0}};
    const iges_basis linear = {.degree = 1, .count = 2};
    char *before = written_text(model);
    assert_refused(TRY_ADD(line, .end = {NAN}), IGES_ERR_INVALID, "finite");
    assert_refused(TRY_ADD(line, .form = 7, .end = {1}), IGES_ERR_INVALID, "form 7");
    assert_refused(TRY_ADD(sphere, .radius = -1), IGES_ERR_INVALID, "radius");
    assert_refused(TRY_ADD(revolution, .generatrix = line), IGES_ERR_INVALID, "no axis");
    assert_refused(TRY_ADD(revolution, .axis_direction = {0, 0, 1}, .generatrix = point),
                   IGES_ERR_INVALID, "expected a curve");
    assert_refused(TRY_ADD(revolution, .axis = line, .generatrix = line, .angles = {0, 7}),
                   IGES_ERR_INVALID, "angle-range");
    assert_refused(TRY_ADD(tabulated_cylinder, .directrix = 99, .direction = {1}, .factor = 1),
                   IGES_ERR_INVALID, "D99");
    assert_refused(TRY_ADD(nurbs_curve, .t = linear), IGES_ERR_ARGUMENT, "control_points");
    assert_refused(TRY_ADD(nurbs_curve, .t = {.degree = 2, .count = 2}, .control_points = net),
                   IGES_ERR_INVALID, "degree");
    assert_refused(
        TRY_ADD(nurbs_curve, .t = {.degree = 1, .count = SIZE_MAX}, .control_points = net),
        IGES_ERR_LIMIT, "count");
    assert_refused(
        TRY_ADD(nurbs_curve, .t = linear, .control_points = net, .weights = (double[]){1, -1}),
        IGES_ERR_INVALID, "weight");
    assert_refused(TRY_ADD(nurbs_curve, .control_points = net,
                           .t = {.degree = 1, .count = 2, .knots = (double[]){0, 1, 0.5, 1}}),
                   IGES_ERR_INVALID, "knot-order");
    assert_refused(TRY_SET(sphere, line, .radius = 1), IGES_ERR_KIND, "expected a 158");
    assert_refused(TRY_SET(sphere, 99, .radius = 1), IGES_ERR_NOT_FOUND, "D99");
    assert_refused(iges_model_get_arc(model, line, NULL, &building_error), IGES_ERR_ARGUMENT,
                   "NULL");
    assert_unchanged(model, before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        building_test(simple_curves_follow_their_formulas),
        building_test(polylines_have_three_layouts),
        building_test(cubics_keep_their_coefficients),
        building_test(b_splines_default_to_even_knots_and_their_range),
        building_test(a_revolution_takes_its_axis_either_way),
        building_test(a_sweep_is_a_far_point_or_a_vector_and_a_factor),
        building_test(other_surfaces_follow_their_formulas),
        building_test(solids_have_their_volumes),
        building_test(bad_definitions_are_refused_and_leave_no_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
