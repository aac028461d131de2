/* Faces that are large enough to be refined in strips, and to be resumed in a later pass. */
#include "base/random.h"
#include "support/meshed.h"

#include <stdio.h>

static const iges_vec3 ORIGIN = {0, 0, 0}, Z = {0, 0, 1};

/* A bicubic Type 128 with random heights, whose boundary turns out to need more points. */
static iges_model *read_hills(uint64_t seed)
{
    enum { COUNT = 7 };
    char text[8000], *end = text;
    for (int i = 0; i < COUNT * COUNT; i++)
        end += sprintf(end, ",1");
    for (int j = 0; j < COUNT; j++)
        for (int i = 0; i < COUNT; i++)
            end +=
                sprintf(end, ",%.9g,%.9g,%.9g", i + iges_random_between(&seed, 0, 0.5),
                        j + iges_random_between(&seed, 0, 0.5), iges_random_between(&seed, 0, 3));
    const char *knots = ",0,0,0,0,1,2,3,4,4,4,4";
    draft *file = draft_new();
    draft_add(file, 0, "128,6,6,3,3,0,0,1,0,0%s%s%s,0,4,0,4", knots, knots, text);
    return draft_read(file);
}

static void assert_same_on_any_number_of_threads(const meshed *first)
{
    const iges_mesh_piece *a = iges_mesh_get_piece(first->mesh, 0);
    for (int threads = 1; threads < 8; threads += 3) {
        iges_mesh_options options = {sizeof options, first->summary->tolerance, .threads = threads};
        iges_mesh *mesh;
        iges_error error;
        assert_ok(iges_mesh_create(first->scene, &options, &mesh, &error), &error);
        const iges_mesh_piece *b = iges_mesh_get_piece(mesh, 0);
        assert_int_equal(a->position_count, b->position_count);
        assert_int_equal(a->triangle_count, b->triangle_count);
        assert_memory_equal(a->positions, b->positions, a->position_count * sizeof *a->positions);
        assert_memory_equal(a->triangles, b->triangles, a->triangle_count * sizeof(uint32_t[3]));
        iges_mesh_free(mesh);
    }
}

static void a_fine_sphere_is_closed_and_the_same_on_any_number_of_threads(void **state)
{
    (void)state;
    meshed result = mesh_model(read_testdata("solids/sphere.igs"), 0.003, 0);
    assert_true(result.summary->triangle_count > 5000);
    assert_faithful(&result);
    assert_closed(&result);
    assert_same_on_any_number_of_threads(&result);
    meshed_free(&result);
}

static void random_hills_meet_the_tolerance_and_keep_their_boundary(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 4; seed++) {
        meshed result = mesh_model(read_hills(seed), 0.004, 0);
        assert_faithful(&result);
        assert_smooth(&result);
        edge_counts sides = count_edges(result.mesh);
        assert_int_equal(sides.open, iges_mesh_get_piece(result.mesh, 0)->open_segment_count);
        assert_int_equal(sides.crowded, 0);
        assert_same_on_any_number_of_threads(&result);
        meshed_free(&result);
    }
}

/* A circle of radius r needs pi sqrt(r / 2 tolerance) chords, and halving gives up to twice that.
 */
static void creases_that_close_are_divided_like_circles(void **state)
{
    (void)state;
    enum { BANDS = 12 };
    const double radius = 10, tolerance = 0.002;
    char text[1000], *end = text;
    for (int i = 0; i <= BANDS; i++)
        end += sprintf(end, ",%g,0,%g", radius - 0.1 * (i % 2), 0.1 * i);
    draft *file = draft_new();
    iges_de profile = draft_add(file, 12, "106,2,%d%s", BANDS + 1, text);
    draft_add(file, 0, "120,%d,%d,0,%.17g", draft_line(file, ORIGIN, Z), profile, IGES_TWO_PI);
    meshed result = mesh_model(draft_read(file), tolerance, 0);
    assert_faithful(&result);
    double fewest = 2 * BANDS * IGES_PI * sqrt(radius / (2 * tolerance));
    assert_in_range(result.summary->triangle_count, fewest, 2 * fewest);
    meshed_free(&result);
}

static void a_large_face_stops_cleanly_at_any_memory_cap(void **state)
{
    (void)state;
    iges_status status = IGES_ERR_MEMORY;
    for (size_t cap = 300000; status == IGES_ERR_MEMORY; cap += cap / 8) {
        iges_options options = {sizeof options, .memory_cap = cap, .threads = 2};
        iges_mesh_options fine = {sizeof fine, 0.003};
        iges_model *model;
        iges_scene *scene;
        iges_mesh *mesh;
        iges_error error;
        assert_ok(iges_model_read_file(TESTDATA_DIR "/solids/sphere.igs", &options, &model, &error),
                  &error);
        assert_ok(iges_scene_create(model, NULL, &scene, &error), &error);
        status = iges_mesh_create(scene, &fine, &mesh, &error);
        if (status == IGES_OK)
            assert_int_equal(count_edges(mesh).open, 0);
        iges_mesh_free(mesh);
        iges_scene_free(scene);
        iges_model_free(model);
    }
    assert_int_equal(status, IGES_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fine_sphere_is_closed_and_the_same_on_any_number_of_threads),
        cmocka_unit_test(random_hills_meet_the_tolerance_and_keep_their_boundary),
        cmocka_unit_test(creases_that_close_are_divided_like_circles),
        cmocka_unit_test(a_large_face_stops_cleanly_at_any_memory_cap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
