#include "support/meshed.h"

#include "base/random.h"

#include <stdio.h>

iges_model *read_testdata(const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", TESTDATA_DIR, name);
    iges_model *model;
    iges_error error;
    assert_ok(iges_model_read_file(path, NULL, &model, &error), &error);
    return model;
}

meshed mesh_model(iges_model *model, double tolerance, double angle)
{
    return mesh_selection(model, NULL,
                          &(iges_mesh_options){sizeof(iges_mesh_options), tolerance, angle});
}

meshed mesh_selection(iges_model *model, const iges_scene_options *selection,
                      const iges_mesh_options *options)
{
    meshed result = {model};
    iges_error error;
    assert_ok(iges_scene_create(model, selection, &result.scene, &error), &error);
    assert_ok(iges_mesh_create(result.scene, options, &result.mesh, &error), &error);
    result.summary = iges_mesh_get_summary(result.mesh);
    result.audit = audit_mesh(result.scene, result.mesh);
    return result;
}

void meshed_free(meshed *result)
{
    iges_mesh_free(result->mesh);
    iges_scene_free(result->scene);
    iges_model_free(result->model);
}

/* The audit looks from the mesh to the faces; this looks back, at seeded places. */
static double farthest_face_point(const meshed *result)
{
    enum { PLACES = 200 };
    uint64_t seed = 1;
    double farthest = 0;
    for (size_t i = 0; i < PLACES; i++) {
        const iges_face *face =
            iges_scene_get_face(result->scene, i % iges_scene_count_faces(result->scene));
        double u = iges_random_between(&seed, face->u.min, face->u.max);
        double v = iges_random_between(&seed, face->v.min, face->v.max);
        iges_vec3 point;
        if (iges_face_contains(face, u, v) &&
            iges_surface_point(face->surface, u, v, &point, NULL) == IGES_OK)
            farthest = iges_max(farthest, distance_to_mesh(result->mesh, point));
    }
    return farthest;
}

void assert_faithful(const meshed *result)
{
    assert_int_equal(result->summary->failed_face_count, 0);
    assert_int_equal(count_code(iges_mesh_get_diagnostics(result->mesh), "mesh-coarse"), 0);
    assert_int_equal(result->audit.triangle_count, result->summary->triangle_count);
    assert_int_equal(result->audit.flipped_count, 0);
    assert_near(result->audit.deviation, 0, result->summary->tolerance);
    assert_near(farthest_face_point(result), 0, result->summary->tolerance);
}

void assert_smooth(const meshed *result)
{
    assert_near(result->audit.turn, 0, result->summary->angle * (1 + 1e-9));
}

void assert_closed(const meshed *result)
{
    edge_counts census = count_edges(result->mesh);
    assert_int_equal(census.open, 0);
    assert_int_equal(census.crowded, 0);
    assert_int_equal(result->summary->open_edge_count, 0);
    assert_true(result->audit.volume > 0);
}
