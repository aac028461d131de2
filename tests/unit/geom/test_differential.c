/* Frames, normals, forms and curvatures, at regular and at singular places. */
#include "support/shapes.h"

static const iges_vec3 ORIGIN = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

typedef struct geometry {
    iges_vec3 point, normal;
    iges_tangents tangents;
    iges_forms forms;
    iges_curvature curvature;
} geometry;

static geometry geometry_at(const iges_surface *surface, double u, double v)
{
    geometry found;
    iges_surface_request request = {sizeof request, .derivatives = &found.point,
                                    &found.normal,  &found.tangents,
                                    &found.forms,   &found.curvature};
    iges_error error;
    assert_ok(iges_surface_eval(surface, &(iges_uv){u, v}, 1, &request, &error), &error);
    return found;
}

static iges_curve_frame frame_at(const iges_curve *curve, double t)
{
    iges_curve_frame frame;
    iges_curve_request request = {sizeof request, .frames = &frame};
    iges_error error;
    assert_ok(iges_curve_eval(curve, &t, 1, &request, &error), &error);
    return frame;
}

/* `along` is the direction of k1, or the zero vector at an umbilic. */
static void assert_curvatures(geometry found, double k1, double k2, iges_vec3 along, double within)
{
    iges_curvature curvature = found.curvature;
    assert_near(curvature.k1, k1, within);
    assert_near(curvature.k2, k2, within);
    assert_near(curvature.gaussian, k1 * k2, within);
    assert_near(curvature.mean, (k1 + k2) / 2, within);
    assert_vec3_near(vec3_cross(curvature.d1, curvature.d2), found.normal, within);
    assert_vec3_near(vec3_cross(curvature.d1, along), ORIGIN, within);
}

static iges_de revolve(draft *file, iges_vec3 origin, iges_de generatrix)
{
    iges_de axis = draft_line(file, origin, vec3_add(origin, Z));
    return draft_add(file, 0, "120,%d,%d,0,%.17g", axis, generatrix, IGES_TWO_PI);
}

static void every_sphere_is_umbilic_up_to_its_poles(void **state)
{
    (void)state;
    const iges_vec3 far = {1e6, 2e6, 0};
    draft *file = draft_new();
    const iges_de spheres[] = {draft_spline_sphere(file, 2),
                               revolve(file, ORIGIN, draft_arc(file, ORIGIN, Z, X, 2, 0, IGES_PI)),
                               draft_add(file, 0, "196,%d,2", draft_add(file, 0, "116,0,0,0,0")),
                               draft_add(file, 0, "140,-1,0,0,1,%d", draft_spline_sphere(file, 1)),
                               revolve(file, far, draft_arc(file, far, Z, X, 2, 0, IGES_PI))};
    iges_model *model = draft_read(file);
    static const double shares[] = {0, 1e-15, 1e-10, 1e-3, 0.3, 0.5, 1 - 1e-10, 1};
    for (size_t k = 0; k < IGES_COUNT(spheres) * IGES_COUNT(shares); k++) {
        size_t which = k / IGES_COUNT(shares);
        const iges_surface *surface = surface_of(model, spheres[which]);
        int axis = which == 2;
        iges_range range = surface->domain[axis].range;
        iges_uv at = uv_with((iges_uv){0.7, 0.7}, axis,
                             iges_lerp(range.min, range.max, shares[k % IGES_COUNT(shares)]));
        geometry found = geometry_at(surface, at.u, at.v);
        iges_vec3 radial = vec3_sub(found.point, which == 4 ? far : ORIGIN);
        assert_vec3_near(found.normal, vec3_scale(radial, 0.5), 1e-9);
        assert_vec3_near(vec3_cross(found.tangents.u, found.tangents.v), found.normal, 1e-9);
        assert_curvatures(found, -0.5, -0.5, ORIGIN, 1e-8);
    }
    assert_curvatures(geometry_at(surface_of(model, spheres[0]), 0.6, 1.3), -0.5, -0.5, ORIGIN,
                      1e-15);
    iges_model_free(model);
}

static void a_place_beside_a_pole_keeps_its_own_normal(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = revolve(file, ORIGIN, draft_arc(file, ORIGIN, Z, X, 2, 0, IGES_PI));
    iges_model *model = draft_read(file);
    for (double u = 1e-5; u > 1e-17; u /= 3)
        assert_vec3_near(geometry_at(surface_of(model, de), u, 0).normal, vec3(sin(u), 0, cos(u)),
                         1e-15);
    iges_model_free(model);
}

static void a_torus_has_its_textbook_forms(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = revolve(file, ORIGIN, draft_arc(file, vec3(5, 0, 0), X, Z, 2, 0, IGES_TWO_PI));
    iges_model *model = draft_read(file);
    for (int i = 0; i < 6; i++) {
        double u = i + 0.25, radius = 5 + 2 * cos(u);
        geometry found = geometry_at(surface_of(model, de), u, 0);
        assert_vec3_near(found.normal, vec3(-cos(u), 0, -sin(u)), 1e-15);
        iges_forms f = found.forms;
        assert_vec3_near(vec3(f.E, f.F, f.G), vec3(4, 0, radius * radius), 2e-14);
        assert_vec3_near(vec3(f.L, f.M, f.N), vec3(2, 0, radius * cos(u)), 1e-14);
        assert_curvatures(found, 0.5, cos(u) / radius, found.tangents.u, 1e-15);
    }
    iges_model_free(model);
}

static void a_cone_has_a_normal_at_its_tip_but_no_curvature(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = revolve(file, ORIGIN, draft_line(file, vec3(3, 0, 0), vec3(0, 0, 4)));
    iges_de needle = revolve(file, ORIGIN, draft_line(file, ORIGIN, Z));
    iges_model *model = draft_read(file);
    geometry side = geometry_at(surface_of(model, de), 0.5, 0);
    assert_curvatures(side, 0.8 / 1.5, 0, Y, 1e-15);
    geometry tip = geometry_at(surface_of(model, de), 1, 0);
    assert_vec3_near(tip.normal, vec3(-0.8, 0, -0.6), 1e-15);
    assert_vec3_near(tip.tangents.v, Y, 1e-15);
    assert_true(isnan(tip.curvature.gaussian) && isnan(tip.curvature.mean));
    assert_true(isnan(tip.curvature.k1) && isnan(tip.curvature.k2) && isnan(tip.curvature.d1.x));
    assert_true(isnan(geometry_at(surface_of(model, needle), 0.5, 1).normal.x));
    iges_model_free(model);
}

/* The ellipsoid with the semi-axes 2, 4 and 6 bends by 6 / 4 and 6 / 16 at its pole. */
static void a_pole_need_not_be_umbilic(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_transform stretch = {{{1, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, 3, 0}}};
    iges_de spline = draft_place(file, draft_spline_sphere(file, 2), stretch);
    iges_de analytic = draft_place(
        file, draft_add(file, 0, "196,%d,2", draft_add(file, 0, "116,0,0,0,0")), stretch);
    iges_model *model = draft_read(file);
    assert_curvatures(geometry_at(surface_of(model, spline), 2, 0.4), -0.375, -1.5, Y, 1e-12);
    assert_curvatures(geometry_at(surface_of(model, analytic), 50, 90), -0.375, -1.5, Y, 1e-12);
    iges_model_free(model);
}

static void a_parameter_that_stands_still_or_a_flat_corner_has_limits(void **state)
{
    (void)state;
    /* (t^2, t^4) is the parabola y = x^2, which bends by 2 at its vertex. */
    const iges_vec3 points[] = {{0, 0, 0}, {0, 0, 0}, {1 / 6.0, 0, 0}, {0.5, 0, 0}, {1, 1, 0}};
    draft *file = draft_new();
    iges_de parabola = draft_bezier(file, points, 5);
    iges_de trough = draft_add(file, 0, "122,%d,0,0,1", parabola);
    iges_de triangle = draft_add(file, 0,
                                 "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,"
                                 "0,0,0,1,0,0,-1,0,0,0,2,0,0,1,0,1");
    iges_model *model = draft_read(file);
    geometry edge = geometry_at(surface_of(model, trough), 0, 0.5);
    assert_vec3_near(edge.normal, vec3(0, -1, 0), 1e-15);
    assert_vec3_near(edge.tangents.u, X, 1e-15);
    assert_curvatures(edge, 0, -2, Z, 1e-12);
    geometry corner = geometry_at(surface_of(model, triangle), 0, 0);
    assert_vec3_near(corner.normal, Z, 0);
    assert_curvatures(corner, 0, 0, ORIGIN, 1e-15);
    iges_curve_frame frame = frame_at(curve_of(model, parabola), 0);
    assert_vec3_near(frame.tangent, X, 0);
    assert_vec3_near(frame.normal, Y, 1e-15);
    assert_near(frame.curvature, 2, 1e-13);
    iges_model_free(model);
}

static void a_placed_surface_honours_its_flip_and_its_wider_range(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de de = draft_add(file, 0, "122,%d,2,0,1", draft_add(file, 0, "100,0,0,0,2,0,0,2"));
    iges_model *model = draft_read(file);
    iges_arena arena = {surface_of(model, de)->context};
    iges_transform doubling = transform_scaling(2);
    iges_surface *placed = iges_placed_surface_new(&arena, surface_of(model, de), &doubling);
    placed->flipped = true;
    placed->domain[0].range.max = 2;
    geometry found = geometry_at(placed, 2, 0.5);
    assert_vec3_near(found.point, vec3(-4, 0, 1), 1e-15);
    assert_vec3_near(found.normal, X, 1e-15);
    assert_near(found.forms.L, IGES_PI * IGES_PI, 1e-14);
    assert_curvatures(found, 0.25, 0, Y, 1e-15);
    assert_surface_derivatives(placed);
    iges_arena_release(&arena);
    iges_model_free(model);
}

static void a_helix_has_constant_curvature_and_torsion(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de cylinder = draft_add(file, 0, "192,%d,%d,3", draft_add(file, 0, "116,0,0,0,0"),
                                 draft_add(file, 0, "123,0,0,1"));
    iges_de path = draft_line(file, ORIGIN, vec3(360, 4 * IGES_TWO_PI, 0));
    iges_de de = draft_add(file, 0, "142,0,%d,%d,0,1", cylinder, path);
    iges_model *model = draft_read(file);
    iges_curve_frame frame = frame_at(curve_of(model, de), 0.25);
    assert_vec3_near(frame.tangent, vec3(-0.6, 0, 0.8), 1e-15);
    assert_vec3_near(frame.normal, vec3(0, -1, 0), 1e-15);
    assert_vec3_near(frame.binormal, vec3(0.8, 0, 0.6), 1e-15);
    assert_near(frame.curvature, 3 / 25.0, 1e-15);
    assert_near(frame.torsion, 4 / 25.0, 1e-15);
    iges_model_free(model);
}

static void a_straight_curve_has_no_normal_and_a_cusp_no_curvature(void **state)
{
    (void)state;
    const iges_vec3 straight[] = {{0, 0, 0}, {0.1, 0.2, 0.3}, {0.7, 1.4, 2.1}, {1, 2, 3}};
    const iges_vec3 cusped[] = {{1, 1, 0}, {1 / 3.0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
    draft *file = draft_new();
    iges_de line = draft_bezier(file, straight, 4), cusp = draft_bezier(file, cusped, 4);
    iges_model *model = draft_read(file);
    iges_curve_frame frame = frame_at(curve_of(model, line), 0.3);
    assert_vec3_near(frame.tangent, vec3_unit(straight[3]), 1e-15);
    assert_near(frame.curvature, 0, 0);
    assert_true(isnan(frame.normal.x) && isnan(frame.binormal.x) && isnan(frame.torsion));
    frame = frame_at(curve_of(model, cusp), 1);
    assert_vec3_near(frame.tangent, vec3(-1, 0, 0), 0);
    assert_vec3_near(frame.normal, Y, 1e-15);
    assert_vec3_near(frame.binormal, vec3(0, 0, -1), 1e-15);
    assert_true(isnan(frame.curvature));
    iges_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_sphere_is_umbilic_up_to_its_poles),
        cmocka_unit_test(a_place_beside_a_pole_keeps_its_own_normal),
        cmocka_unit_test(a_torus_has_its_textbook_forms),
        cmocka_unit_test(a_cone_has_a_normal_at_its_tip_but_no_curvature),
        cmocka_unit_test(a_pole_need_not_be_umbilic),
        cmocka_unit_test(a_parameter_that_stands_still_or_a_flat_corner_has_limits),
        cmocka_unit_test(a_placed_surface_honours_its_flip_and_its_wider_range),
        cmocka_unit_test(a_helix_has_constant_curvature_and_torsion),
        cmocka_unit_test(a_straight_curve_has_no_normal_and_a_cusp_no_curvature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
