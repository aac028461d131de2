/* What the interface promises of a mesh, on the sample files. */
#include "support/meshed.h"

#include <string.h>

static const double PI = IGES_PI;

typedef struct solid_case {
    const char *name;
    double area, volume;
} solid_case;

static void solids_are_closed_and_within_the_tolerance(void **state)
{
    (void)state;
    const solid_case cases[] = {
        {"solids/sphere.igs", 100 * PI, 500 * PI / 3},
        {"solids/cone.igs", 24 * PI, 12 * PI},
        {"solids/torus.igs", 40 * PI * PI, 40 * PI * PI},
        {"faces/brep-cylinder.igs", 110 * PI, 150 * PI},
        {"samples/rotor.igs", 32137.98810588057, 52910.85256119447},
    };
    const iges_mesh_options choices[] = {{0}, {0, 0.01, 1.2}, {0, 100, 0.25}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (size_t j = 0; j < sizeof choices / sizeof *choices; j++) {
            meshed result =
                mesh_model(read_testdata(cases[i].name), choices[j].tolerance, choices[j].angle);
            assert_faithful(&result);
            assert_closed(&result);
            assert_near(result.audit.vertex_error, 0, 1e-6);
            assert_near(result.audit.normal_error, 0, 1e-9);
            assert_near(result.audit.area, cases[i].area, 0.02 * cases[i].area);
            assert_near(
                result.audit.volume, cases[i].volume,
                iges_min(result.summary->tolerance * cases[i].area, 0.04 * cases[i].volume));
            meshed_free(&result);
        }
    }
}

static void every_kind_of_face_meets_the_tolerance_and_the_angle(void **state)
{
    (void)state;
    const char *const names[] = {
        "core/nurbs-degree-15.igs",      "core/nurbs-unclamped.igs",
        "core/sphere-curvature.igs",     "core/swept-composite.igs",
        "core/swept-hyperbola.igs",      "core/swept-polyline.igs",
        "faces/across-the-seam.igs",     "faces/on-revolved-arc.igs",
        "faces/plate-with-hole.igs",     "faces/instances.igs",
        "solids/oblique-extrusion.igs",  "solids/paraboloid.igs",
        "solids/three-quarter-ring.igs", "surfaces/offset.igs",

    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        meshed result = mesh_model(read_testdata(names[i]), 0, 0);
        assert_faithful(&result);
        assert_smooth(&result);
        meshed_free(&result);
    }
}

static void patches_that_do_not_meet_are_left_apart(void **state)
{
    (void)state;
    meshed result = mesh_model(read_testdata("surfaces/spline-surface.igs"), 0, 0);
    assert_int_equal(count_code(iges_mesh_get_diagnostics(result.mesh), "mesh-torn"), 1);
    assert_near(result.audit.vertex_error, 0, 1e-6);
    assert_near(result.audit.deviation, 0, result.summary->tolerance);
    meshed_free(&result);
}

/* A triangle within t of a sphere of radius r has a circumradius of at most sqrt(2 r t). */
static void sphere_has_under_three_times_the_fewest_triangles_possible(void **state)
{
    (void)state;
    const double radius = 5, tolerance = 0.005;
    meshed result = mesh_model(read_testdata("solids/sphere.igs"), tolerance, 0);
    double fewest = 4 * PI * radius * radius / (0.75 * sqrt(3) * 2 * radius * tolerance);
    assert_in_range(result.summary->triangle_count, fewest, 3 * fewest);
    assert_near(result.audit.tilt, 0, result.summary->angle);
    meshed_free(&result);
}

static void assert_same_piece(const iges_mesh_piece *a, const iges_mesh_piece *b)
{
    assert_int_equal(a->position_count, b->position_count);
    assert_int_equal(a->vertex_count, b->vertex_count);
    assert_int_equal(a->triangle_count, b->triangle_count);
    assert_memory_equal(a->positions, b->positions, a->position_count * sizeof *a->positions);
    assert_memory_equal(a->vertices, b->vertices, a->vertex_count * sizeof *a->vertices);
    assert_memory_equal(a->triangles, b->triangles, 3 * a->triangle_count * sizeof *a->triangles);
}

static void result_is_the_same_on_any_number_of_threads(void **state)
{
    (void)state;
    meshed first = mesh_model(read_testdata("samples/rotor.igs"), 0, 0);
    for (int threads = 1; threads < 8; threads += 3) {
        iges_mesh_options options = {sizeof options, .threads = threads};
        iges_mesh *mesh;
        iges_error error;
        assert_ok(iges_mesh_create(first.scene, &options, &mesh, &error), &error);
        assert_same_piece(iges_mesh_get_piece(mesh, 0), iges_mesh_get_piece(first.mesh, 0));
        iges_mesh_free(mesh);
    }
    meshed_free(&first);
}

static void runs_and_segments_describe_the_faces(void **state)
{
    (void)state;
    meshed result = mesh_model(read_testdata("faces/brep-cylinder.igs"), 0, 0);
    const iges_mesh_piece *piece = iges_mesh_get_piece(result.mesh, 0);
    assert_int_equal(piece->face_count, 3);
    for (size_t face = 0; face < piece->face_count; face++) {
        iges_run triangles = piece->face_triangles[face], vertices = piece->face_vertices[face];
        for (size_t i = 3 * triangles.first; i < 3 * (triangles.first + triangles.count); i++) {
            assert_in_range(piece->triangles[i], vertices.first,
                            vertices.first + vertices.count - 1);
            assert_int_equal(piece->vertices[piece->triangles[i]].de,
                             iges_scene_get_face(result.scene, face)->source.de);
        }
    }
    double length = 0; /* The two circles, and not the seam between them. */
    for (size_t i = 0; i < piece->segment_count; i++)
        length += vec3_distance(piece->positions[piece->segments[2 * i]],
                                piece->positions[piece->segments[2 * i + 1]]);
    assert_near(length, 20 * PI, 0.2);
    assert_near(result.summary->box.max.z - result.summary->box.min.z, 6, 1e-12);
    assert_null(iges_mesh_get_piece(result.mesh, 1));
    assert_null(iges_mesh_get_placement(result.mesh, 1));
    assert_null(iges_mesh_get_line(result.mesh, 0));
    meshed_free(&result);
}

static void instances_share_a_piece_that_suits_the_largest(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de ball = draft_add(file, 0, "158,1,0,0,0");
    iges_de figure = draft_list(file, 0, "308,0,4Hball", &ball, 1);
    draft_add(file, 0, "408,%d,0,0,0,1", figure);
    draft_add(file, 0, "408,%d,30,0,0,10", figure);
    draft_place(file, draft_add(file, 0, "408,%d,9,0,0,2", figure), transform_scaling(-1));
    meshed result = mesh_model(draft_read(file), 0.05, 0);
    assert_int_equal(iges_mesh_count_pieces(result.mesh), 1);
    assert_int_equal(iges_mesh_count_placements(result.mesh), 3);
    assert_faithful(&result);
    assert_near(result.audit.volume, 1009 * 4 * PI / 3, 0.05 * 105 * 4 * PI);
    meshed_free(&result);
}

static void what_cannot_be_meshed_is_named(void **state)
{
    (void)state;
    draft *file = draft_new();
    iges_de chosen[3];
    chosen[0] = draft_parallelogram(file, vec3(0, 0, 0), vec3(9, 0, 0), vec3(0, 1, 0));
    chosen[1] = draft_add(file, 0, "108,0,0,1,5,0,0,0,0,0");
    chosen[2] = draft_add(file, 2, "110,0,0,0,1,1,1");
    meshed result = mesh_selection(draft_read(file), &(iges_scene_options){0, chosen, 3}, NULL);
    const iges_diagnostics *found = iges_mesh_get_diagnostics(result.mesh);
    const char *const codes[] = {"mesh-open", "mesh-unbounded", "mesh-unbounded-curve"};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        assert_int_equal(count_code(found, codes[i]), 1);
    assert_int_equal(result.summary->triangle_count, 2);
    assert_int_equal(result.summary->failed_face_count, 1);
    assert_int_equal(result.summary->open_edge_count, 4);
    meshed_free(&result);
}

static void a_flat_shell_is_not_closed(void **state)
{
    (void)state;
    draft *file = draft_new();
    draft_parallelogram(file, vec3(0, 0, 0), vec3(2, 0, 0), vec3(0, 1, 0));
    draft_parallelogram(file, vec3(0, 0, 0), vec3(0, 1, 0), vec3(2, 0, 0));
    meshed result = mesh_model(draft_read(file), 0, 0);
    assert_ptr_equal(iges_mesh_get_scene(result.mesh), result.scene);
    assert_int_equal(count_code(iges_mesh_get_diagnostics(result.mesh), "mesh-open"), 1);
    meshed_free(&result);
}

/* Two unit cubes side by side, in eleven faces. */
static void a_wall_that_is_given_once_closes_both_solids(void **state)
{
    (void)state;
    const iges_vec3 x = {1, 0, 0}, y = {0, 1, 0}, z = {0, 0, 1};
    draft *file = draft_new();
    for (int i = 0; i < 3; i++)
        draft_parallelogram(file, vec3(i, 0, 0), y, z);
    for (int i = 0; i < 4; i++) {
        draft_parallelogram(file, vec3(i % 2, i > 1, 0), x, z);
        draft_parallelogram(file, vec3(i % 2, 0, i > 1), x, y);
    }
    meshed result = mesh_model(draft_read(file), 0, 0);
    const iges_mesh_piece *piece = iges_mesh_get_piece(result.mesh, 0);
    assert_int_equal(piece->face_count, 11);
    for (size_t i = 0; i < piece->face_count; i++) {
        assert_int_equal(piece->face_triangles[i].count, i == 1 ? 4 : 2);
        assert_int_equal(piece->second_side_counts[i], i == 1 ? 2 : 0);
    }
    assert_int_equal(result.summary->open_edge_count, 0);
    assert_int_equal(count_edges(result.mesh).open, 0);
    assert_near(result.audit.volume, 2, 1e-12);
    meshed_free(&result);
}

static void wires_become_polylines(void **state)
{
    (void)state;
    const double tolerance = 0.001, radius = 2;
    draft *file = draft_new();
    draft_line(file, vec3(0, 0, 0), vec3(1, 2, 3));
    draft_add(file, 12, "106,2,4,0,0,0,5,0,0,5,0.0005,0,9,0,4");
    draft_arc(file, vec3(0, 0, 0), vec3(1, 0, 0), vec3(0, 1, 0), radius, 0, 2 * PI);
    iges_de apart[2] = {draft_line(file, vec3(0, 0, 0), vec3(1, 0, 0))};
    apart[1] = draft_line(file, vec3(1, 0.1, 0), vec3(2, 0.1, 0));
    draft_list(file, 0, "102", apart, 2);
    meshed result = mesh_model(draft_read(file), tolerance, 0);
    assert_int_equal(iges_mesh_count_lines(result.mesh), 5);
    for (size_t i = 0; i < 2; i++) {
        const iges_mesh_line *member = iges_mesh_get_line(result.mesh, 3 + i);
        assert_int_equal(member->wire, 3);
        assert_int_equal(member->count, 2);
        assert_vec3_near(member->points[1], vec3(1 + (double)i, 0.1 * (double)i, 0), 1e-15);
    }
    assert_vec3_near(iges_mesh_get_line(result.mesh, 0)->points[1], vec3(1, 2, 3), 0);
    assert_int_equal(iges_mesh_get_line(result.mesh, 1)->count, 4);

    const iges_mesh_line *circle = iges_mesh_get_line(result.mesh, 2);
    assert_true(circle->count < 1.2 * PI / acos(1 - tolerance / radius));
    assert_vec3_near(circle->points[0], circle->points[circle->count - 1], 1e-14);
    for (size_t i = 1; i < circle->count; i++) {
        assert_near(vec3_length(circle->points[i]), radius, 1e-14);
        assert_near(vec3_length(vec3_lerp(circle->points[i - 1], circle->points[i], 0.5)), radius,
                    tolerance);
    }
    meshed_free(&result);
}

/* The cap shows that the refusal comes before the work. */
static void assert_refused(const char *path, iges_mesh_options asked, iges_status expected)
{
    iges_options options = {sizeof options, .memory_cap = 8 << 20, .threads = 2};
    iges_model *model;
    iges_scene *scene;
    iges_mesh *mesh;
    iges_error error;
    assert_ok(iges_model_read_file(path, &options, &model, &error), &error);
    assert_ok(iges_scene_create(model, NULL, &scene, &error), &error);
    assert_int_equal(iges_mesh_create(scene, &asked, &mesh, &error), expected);
    assert_null(mesh);
    assert_true(strstr(error.message, "tolerance") || strstr(error.message, "angle"));
    iges_scene_free(scene);
    iges_model_free(model);
}

static void absurd_tolerances_are_refused_early(void **state)
{
    (void)state;
    const char *sphere = TESTDATA_DIR "/solids/sphere.igs";
    const char *plate = TESTDATA_DIR "/faces/plate-with-hole.igs";
    assert_refused(sphere, (iges_mesh_options){.tolerance = 1e-7}, IGES_ERR_LIMIT);
    assert_refused(sphere, (iges_mesh_options){.tolerance = 1e-300}, IGES_ERR_LIMIT);
    assert_refused(sphere, (iges_mesh_options){.angle = 1e-4}, IGES_ERR_LIMIT);
    assert_refused(sphere, (iges_mesh_options){.max_triangles = 100}, IGES_ERR_LIMIT);
    assert_refused(plate, (iges_mesh_options){.tolerance = 1e-300}, IGES_ERR_LIMIT);
    assert_refused(plate, (iges_mesh_options){.angle = 1e-300}, IGES_ERR_LIMIT);
    assert_refused(plate, (iges_mesh_options){.max_triangles = 10}, IGES_ERR_LIMIT);
    assert_refused(plate, (iges_mesh_options){.tolerance = -1}, IGES_ERR_ARGUMENT);
    assert_refused(plate, (iges_mesh_options){.angle = NAN}, IGES_ERR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solids_are_closed_and_within_the_tolerance),
        cmocka_unit_test(every_kind_of_face_meets_the_tolerance_and_the_angle),
        cmocka_unit_test(patches_that_do_not_meet_are_left_apart),
        cmocka_unit_test(sphere_has_under_three_times_the_fewest_triangles_possible),
        cmocka_unit_test(result_is_the_same_on_any_number_of_threads),
        cmocka_unit_test(runs_and_segments_describe_the_faces),
        cmocka_unit_test(instances_share_a_piece_that_suits_the_largest),
        cmocka_unit_test(what_cannot_be_meshed_is_named),
        cmocka_unit_test(a_flat_shell_is_not_closed),
        cmocka_unit_test(a_wall_that_is_given_once_closes_both_solids),
        cmocka_unit_test(wires_become_polylines),
        cmocka_unit_test(absurd_tolerances_are_refused_early),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
