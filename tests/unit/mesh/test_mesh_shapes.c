/* Meshes of shapes that are each awkward in one way. */
#include "base/random.h"
#include "support/meshed.h"

#include <stdio.h>
#include <stdlib.h>

static const iges_vec3 ORIGIN = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static iges_de revolve(draft *file, iges_de generatrix)
{
    return draft_add(file, 0, "120,%d,%d,0,%.17g", draft_line(file, ORIGIN, Z), generatrix,
                     IGES_TWO_PI);
}

static iges_de circle(draft *file, iges_vec3 center, double radius)
{
    return draft_arc(file, center, X, Y, radius, 0, IGES_TWO_PI);
}

static iges_de plate(draft *file, double z)
{
    return draft_parallelogram(file, vec3(-20, -20, z), vec3(40, 0, 0), vec3(0, 40, 0));
}

typedef iges_vec3 control_fn(int i, int j);

/* A Type 128 with even knots and `count` control points each way. */
static iges_de spline_surface(draft *file, int degree, int count, control_fn *control)
{
    char text[16000], *end = text;
    for (int i = 0; i < 2 * (count + degree + 1); i++)
        end +=
            sprintf(end, ",%g", iges_clamp(i % (count + degree + 1) - degree, 0, count - degree));
    for (int i = 0; i < count * count; i++)
        end += sprintf(end, ",1");
    for (int i = 0; i < count * count; i++) {
        iges_vec3 point = control(i % count, i / count);
        end += sprintf(end, ",%.9g,%.9g,%.9g", point.x, point.y, point.z);
    }
    return draft_add(file, 0, "128,%d,%d,%d,%d,0,0,1,0,0%s,0,%d,0,%d", count - 1, count - 1, degree,
                     degree, text, count - degree, count - degree);
}

static meshed mesh_spline(int degree, int count, control_fn *control, double tolerance)
{
    draft *file = draft_new();
    spline_surface(file, degree, count, control);
    meshed result = mesh_model(draft_read(file), tolerance, 0);
    assert_faithful(&result);
    return result;
}

static iges_vec3 flat_and_uneven(int i, int j)
{
    return vec3(i * i * i, j + j * j, 0);
}

static void flat_rectangle_has_two_triangles(void **state)
{
    (void)state;
    meshed result = mesh_spline(3, 7, flat_and_uneven, 1e-6);
    assert_int_equal(result.summary->triangle_count, 2);
    meshed_free(&result);
}

static iges_vec3 one_bump(int i, int j)
{
    return vec3(i, j, i == 6 && j == 15 ? 0.3 : 0);
}

static void small_bump_in_a_flat_plate_is_found(void **state)
{
    (void)state;
    meshed result = mesh_spline(3, 24, one_bump, 0.01);
    assert_near(result.summary->box.max.z, 0.3 * 4 / 9, 0.01);
    assert_true(result.summary->triangle_count < 300);
    meshed_free(&result);
}

static iges_vec3 stretched_dome(int i, int j)
{
    double x = pow(i / 9.0, 6), y = 1 - pow(1 - j / 9.0, 5);
    return vec3(x, y, -(x * x + y * y) / 2);
}

static void stretched_parameters_cost_few_triangles(void **state)
{
    (void)state;
    meshed result = mesh_spline(3, 10, stretched_dome, 0.001);
    assert_smooth(&result);
    assert_true(result.summary->triangle_count < 1200);
    meshed_free(&result);
}

static iges_vec3 folded_paper(int i, int j)
{
    return vec3(i, j, i % 2 + 2 * (j % 2));
}

static void creases_both_ways_are_followed_exactly(void **state)
{
    (void)state;
    meshed result = mesh_spline(1, 6, folded_paper, 1e-4);
    assert_int_equal(result.summary->triangle_count, 2 * 5 * 5);
    assert_near(result.audit.area, 25 * sqrt(6), 1e-12);
    assert_near(result.audit.tilt, 0, 1e-9);
    meshed_free(&result);
}

static iges_vec3 pyramid_sides(int i, int j)
{
    return vec3_scale(vec3(cos(i), sin(i), -1), j);
}

static void creases_meet_at_a_pole(void **state)
{
    (void)state;
    meshed result = mesh_spline(1, 5, pyramid_sides, 1e-4);
    assert_int_equal(result.summary->triangle_count, 4);
    meshed_free(&result);
}

static void long_cylinder_and_cone_are_single_strips(void **state)
{
    (void)state;
    const double top_radii[] = {1, 0.5, 0};
    for (size_t i = 0; i < 3; i++) {
        draft *file = draft_new();
        revolve(file, draft_line(file, X, vec3(top_radii[i], 0, 100)));
        meshed result = mesh_model(draft_read(file), 0.001, 0);
        const iges_mesh_piece *piece = iges_mesh_get_piece(result.mesh, 0);
        assert_faithful(&result);
        assert_true(piece->triangle_count < 1.1 * (double)piece->segment_count);
        meshed_free(&result);
    }
}

static void revolved_polyline_closes_with_sharp_rims(void **state)
{
    (void)state;
    draft *file = draft_new();
    revolve(file, draft_add(file, 12, "106,2,6,0,0,0,3,0,0,3,0,1,1,0,1,1,0,4,0,0,5"));
    meshed result = mesh_model(draft_read(file), 0.01, 0);
    assert_faithful(&result);
    assert_smooth(&result);
    assert_closed(&result);
    assert_near(result.audit.volume, IGES_PI * (9 + 3 + 1.0 / 3), 0.01 * result.audit.area);
    meshed_free(&result);
}

static void tiny_hole_stays_round(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de hole = circle(file, X, 1e-3);
    draft_face(file, plate(file, 0), 0, &hole, 1);
    meshed result = mesh_model(draft_read(file), 1, 0.5);
    assert_faithful(&result);
    assert_near(1600 - result.audit.area, IGES_PI * 1e-6, 0.05 * IGES_PI * 1e-6);
    meshed_free(&result);
}

/* A flat face of radius 10 with one hole, over a cone and a ball that close both loops. */
static meshed mesh_holed_disc(iges_vec3 center, double radius)
{
    draft *file = draft_new();
    iges_de hole = circle(file, center, radius);
    draft_face(file, plate(file, 0), circle(file, ORIGIN, 10), &hole, 1);
    revolve(file, draft_line(file, vec3(10, 0, 0), vec3(0, 0, -40)));
    iges_de dome = revolve(file, draft_arc(file, ORIGIN, X, Z, radius, 0, IGES_PI / 2));
    iges_vec3 turned = vec3(cos(0.2), sin(0.2), 0);
    draft_place(file, dome, transform_from_frame(turned, vec3_cross(Z, turned), Z, center));
    meshed result = mesh_model(draft_read(file), 0.5, 0);
    assert_int_equal(result.summary->failed_face_count, 0);
    assert_closed(&result);
    return result;
}

static void hole_between_a_chord_and_its_arc_is_kept(void **state)
{
    (void)state;
    meshed result = mesh_holed_disc(vec3(9.9 * cos(0.72), 9.9 * sin(0.72), 0), 0.05);
    assert_faithful(&result);
    meshed_free(&result);
}

static void thin_ring_is_divided_until_it_is_clear(void **state)
{
    (void)state;
    meshed result = mesh_holed_disc(vec3(0.02, 0.03, 0), 9.9);
    assert_faithful(&result);
    meshed_free(&result);
}

static void holes_that_touch_or_cross_the_rim_leave_it_closed(void **state)
{
    (void)state;
    const double overlaps[] = {0, 1e-9, 1e-4, 0.02};
    for (size_t i = 0; i < sizeof overlaps / sizeof *overlaps; i++) {
        iges_vec3 center = vec3_scale(vec3(cos(1), sin(1), 0), 7 + overlaps[i]);
        meshed result = mesh_holed_disc(center, 3);
        assert_near(result.audit.area, IGES_PI * (91 + 18 + 10 * sqrt(1700)), 40);
        meshed_free(&result);
    }
}

/* Both faces are the same flat shape, so they are bound to draw the same chords. */
static void faces_on_one_loop_do_not_share_chords(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_face(file, plate(file, 0), circle(file, ORIGIN, 10), NULL, 0);
    revolve(file, draft_arc(file, vec3(0, 0, -1000), X, Z, hypot(1000, 10), atan2(1000, 10),
                            IGES_PI / 2));
    meshed result = mesh_model(draft_read(file), 0.5, 0);
    assert_closed(&result);
    meshed_free(&result);
}

/* Whatever a loop does, each of its sides must be in exactly one triangle. */
static void scribbled_loops_keep_their_sides(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 6; round < 60; round++) {
        iges_vec3 corners[40];
        size_t count = 4 + round % 37;
        for (size_t i = 0; i < count; i++) {
            double angle = IGES_TWO_PI * (double)i / (double)count;
            angle += iges_random_between(&seed, 0, (double)round / 10);
            corners[i] =
                vec3_scale(vec3(cos(angle), sin(angle), 0), iges_random_between(&seed, 5, 15));
        }
        draft *file = draft_new();
        draft_face(file, plate(file, 0), draft_polygon(file, corners, count), NULL, 0);
        meshed result = mesh_model(draft_read(file), 0, 0);
        assert_int_equal(result.summary->failed_face_count, 0);
        assert_int_equal(count_edges(result.mesh).open,
                         iges_mesh_get_piece(result.mesh, 0)->segment_count);
        meshed_free(&result);
    }
}

/* One side is all but straight in space, and swings round the apex in (u, v). */
static void a_cut_past_the_apex_of_a_cone_is_followed(void **state)
{
    (void)state;
    const double miss = 0.005;
    draft *file = draft_new();
    iges_de cone = revolve(file, draft_line(file, vec3(10, 0, 0), vec3(0, 0, 10)));
    char text[2000], *end = text;
    int count = 4;
    for (double u = 1 - miss; u > 0; u = 1 - 1.5 * (1 - u), count++)
        end += sprintf(end, ",%.9g,%.9g", u, 3 + asin(miss / (1 - u)));
    iges_de loop = draft_add(file, 63, "106,1,%d,0,0,0,%g,0%s,0,%.9g,0,0", count, 1 - miss, text,
                             3 + asin(miss));
    draft_add(file, 0, "144,%d,1,0,%d", cone, draft_add(file, 0, "142,0,%d,%d,0,1", cone, loop));
    meshed result = mesh_model(draft_read(file), 0.02, 0);
    assert_faithful(&result);
    assert_near(result.audit.area, 150 * sqrt(2), 3);
    meshed_free(&result);
}

/* A prism with a diamond section as one surface. Its flat ends fold shut along the chord. */
static iges_vec3 folded_wing(int i, int j)
{
    return vec3(2 * abs(i - 2), j < 2 ? 0 : 3 * (j > 2) + 3, j % 4 ? (i % 2) * (i - 2) : 0);
}

static void a_wing_whose_tips_are_sewn_to_themselves_is_closed(void **state)
{
    (void)state;
    meshed result = mesh_spline(1, 5, folded_wing, 0.005);
    assert_closed(&result);
    assert_near(result.audit.volume, 24, 1e-9);
    assert_true(result.summary->triangle_count < 200);
    meshed_free(&result);
}

/* A bar with two square bores, which meet along an edge. */
static void a_solid_that_touches_itself_is_a_manifold_in_single_precision(void **state)
{
    (void)state;
    const double squares[3][2] = {{-5, 10}, {-2, 2}, {0, 2}}; /* The least x and y, and the side. */
    draft *file = draft_new();
    iges_de loops[2][3];
    for (int i = 0; i < 3; i++) {
        double low = squares[i][0], high = low + squares[i][1];
        iges_vec3 corners[4] = {{low, low}, {high, low}, {high, high}, {low, high}};
        for (int k = 0; k < 4; k++)
            draft_parallelogram(file, corners[k], vec3_sub(corners[(k + 1) % 4], corners[k]), Z);
        for (int z = 0; z < 2; z++) {
            corners[0].z = corners[1].z = corners[2].z = corners[3].z = z;
            loops[z][i] = draft_polygon(file, corners, 4);
        }
    }
    for (int z = 0; z < 2; z++)
        draft_face(file, plate(file, z), loops[z][0], loops[z] + 1, 2);
    meshed result = mesh_model(draft_read(file), 0, 0);
    assert_closed(&result);
    assert_near(result.audit.volume, 92, 1e-4);
    meshed_free(&result);
}

static void a_side_that_is_run_along_three_times_costs_no_area(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de tube = revolve(file, draft_line(file, vec3(10, 0, 0), vec3(10, 0, 20)));
    const iges_vec3 corners[] = {{0, 1}, {0, 6}, {0, 1}, {0, 6}, {1, 6}, {1, 1}};
    iges_de loop = draft_polygon(file, corners, 6);
    draft_add(file, 0, "144,%d,1,0,%d", tube, draft_add(file, 0, "142,0,%d,%d,0,1", tube, loop));
    meshed result = mesh_model(draft_read(file), 0.01, 0);
    assert_faithful(&result);
    assert_near(result.audit.area, 1000, 1);
    meshed_free(&result);
}

/* A bow tie's signed area is the difference of its lobes, and its triangles cover both. */
static void a_face_whose_mesh_has_another_area_is_named(void **state)
{
    (void)state;
    const iges_vec3 corners[] = {{-10, -10, 0}, {5, 5, 0}, {5, -5, 0}, {-10, 10, 0}};
    draft *file = draft_new();
    iges_de face = draft_face(file, plate(file, 0), draft_polygon(file, corners, 4), NULL, 0);
    meshed result = mesh_model(draft_read(file), 0, 0);
    const iges_diagnostics *diagnostics = iges_mesh_get_diagnostics(result.mesh);
    assert_int_equal(count_code(diagnostics, "mesh-area"), 1);
    assert_int_equal(iges_diagnostics_get(diagnostics, 0)->de, face);
    meshed_free(&result);
}

/* A Moebius strip of flat triangles has a free edge for each, and one joint that cannot agree. */
static void a_misdirected_edge_counts_as_open(void **state)
{
    (void)state;
    enum { FACETS = 9 };
    iges_vec3 corners[FACETS + 2];
    for (int i = 0; i < FACETS + 2; i++) {
        double angle = IGES_TWO_PI * i / FACETS, side = i % 2 ? 1 : -1;
        double radius = 5 + side * cos(angle / 2);
        corners[i] = vec3(radius * cos(angle), radius * sin(angle), side * sin(angle / 2));
    }
    draft *file = draft_new();
    for (const iges_vec3 *at = corners; at < corners + FACETS; at++) {
        iges_de plane =
            draft_parallelogram(file, at[0], vec3_sub(at[1], at[0]), vec3_sub(at[2], at[0]));
        draft_face(file, plane, draft_polygon(file, at, 3), NULL, 0);
    }
    meshed result = mesh_model(draft_read(file), 0, 0);
    assert_int_equal(result.summary->open_edge_count, FACETS + 1);
    assert_int_equal(count_edges(result.mesh).open, FACETS + 1);
    assert_int_equal(iges_mesh_get_piece(result.mesh, 0)->open_segment_count, FACETS + 1);
    meshed_free(&result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flat_rectangle_has_two_triangles),
        cmocka_unit_test(small_bump_in_a_flat_plate_is_found),
        cmocka_unit_test(stretched_parameters_cost_few_triangles),
        cmocka_unit_test(creases_both_ways_are_followed_exactly),
        cmocka_unit_test(creases_meet_at_a_pole),
        cmocka_unit_test(long_cylinder_and_cone_are_single_strips),
        cmocka_unit_test(revolved_polyline_closes_with_sharp_rims),
        cmocka_unit_test(tiny_hole_stays_round),
        cmocka_unit_test(hole_between_a_chord_and_its_arc_is_kept),
        cmocka_unit_test(thin_ring_is_divided_until_it_is_clear),
        cmocka_unit_test(holes_that_touch_or_cross_the_rim_leave_it_closed),
        cmocka_unit_test(faces_on_one_loop_do_not_share_chords),
        cmocka_unit_test(scribbled_loops_keep_their_sides),
        cmocka_unit_test(a_cut_past_the_apex_of_a_cone_is_followed),
        cmocka_unit_test(a_wing_whose_tips_are_sewn_to_themselves_is_closed),
        cmocka_unit_test(a_solid_that_touches_itself_is_a_manifold_in_single_precision),
        cmocka_unit_test(a_side_that_is_run_along_three_times_costs_no_area),
        cmocka_unit_test(a_face_whose_mesh_has_another_area_is_named),
        cmocka_unit_test(a_misdirected_edge_counts_as_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
