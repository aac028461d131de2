#include "support/solids.h"

#include "base/random.h"
#include "model/scene.h"

shot shoot(const iges_solid *solid, iges_vec3 origin, iges_vec3 direction)
{
    iges_error error;
    iges_passages *passages;
    assert_ok(iges_solid_cast(solid, &(iges_ray){origin, direction}, 1, NULL, &passages, &error),
              &error);
    shot result = {2 * iges_passages_count(passages, 0)};
    assert_in_range(result.count, 0, MOST_HITS);
    for (size_t i = 0; i < result.count; i++) {
        const iges_passage *passage = iges_passages_get(passages, 0, i / 2);
        result.hits[i] = i % 2 ? *passage->exit : *passage->entry;
        double leaving = vec3_dot(result.hits[i].normal, vec3_unit(direction));
        assert_true((i % 2 ? leaving : -leaving) > -1e-9);
        assert_near(vec3_length(result.hits[i].normal), 1, 1e-14);
        assert_true(i == 0 || result.hits[i].distance > result.hits[i - 1].distance);
    }
    assert_null(iges_passages_get(passages, 0, result.count / 2));
    iges_passages_free(passages);
    return result;
}

void check_distances(const iges_solid *solid, iges_ray ray, const double *expected, size_t count,
                     const char *file, int line)
{
    shot found = shoot(solid, ray.origin, ray.direction);
    _assert_int_equal(found.count, count, file, line);
    for (size_t i = 0; i < count; i++)
        check_near(found.hits[i].distance, expected[i], 1e-12 * (1 + fabs(expected[i])), file,
                   line);
}

bool solid_holds(const iges_solid *solid, iges_vec3 point)
{
    iges_error error;
    bool inside;
    assert_ok(iges_solid_contains(solid, point, &inside, &error), &error);
    return inside;
}

iges_measures solid_measures(const iges_solid *solid)
{
    iges_error error;
    iges_measures measures = {sizeof measures};
    assert_ok(iges_solid_measure(solid, &measures, &error), &error);
    assert_int_equal(measures.open_edge_count, 0);
    return measures;
}

iges_vec3 random_in_box(uint64_t *seed, iges_box box)
{
    double x = iges_random_between(seed, box.min.x, box.max.x);
    double y = iges_random_between(seed, box.min.y, box.max.y);
    return vec3(x, y, iges_random_between(seed, box.min.z, box.max.z));
}

iges_ray random_ray(uint64_t *seed, iges_box box)
{
    iges_vec3 direction = vec3_unit(random_in_box(seed, (iges_box){{-1, -1, -1}, {1, 1, 1}}));
    return (iges_ray){vec3_add_scaled(random_in_box(seed, box), direction, -2 * box_diagonal(box)),
                      direction};
}

static size_t compare_ray(const iges_solid *solid, const iges_scene *scene, const iges_index *index,
                          iges_ray ray)
{
    iges_error error;
    iges_hits *hits;
    double within = 1e-8 * box_diagonal(iges_solid_get_bounds(solid));
    shot own = shoot(solid, ray.origin, ray.direction);
    assert_ok(iges_index_cast(index, &ray, 1, NULL, &hits, &error), &error);
    assert_int_equal(iges_hits_count(hits, 0), own.count);
    for (size_t i = 0; i < own.count; i++) {
        const iges_hit *hit = iges_hits_get(hits, 0, i);
        assert_near(own.hits[i].distance, hit->distance, within);
        assert_vec3_near(own.hits[i].normal, hit->normal, 1e-6);
        assert_int_equal(own.hits[i].face, hit->face);

        iges_vec3 point;
        const iges_face *face = iges_scene_get_face(scene, hit->face);
        assert_true(iges_face_contains(face, own.hits[i].at.u, own.hits[i].at.v));
        assert_ok(
            iges_surface_point(face->surface, own.hits[i].at.u, own.hits[i].at.v, &point, &error),
            &error);
        assert_vec3_near(point, own.hits[i].point, 1e-3 * within);
    }
    iges_hits_free(hits);
    return own.count;
}

void assert_faces_agree(const iges_solid *solid, uint64_t seed)
{
    enum { RAYS = 200 };
    iges_error error;
    iges_scene *scene;
    iges_index *index;
    iges_mesh *mesh;
    assert_ok(iges_solid_create_scene(solid, &scene, &error), &error);
    assert_int_equal(iges_diagnostics_count(iges_scene_get_diagnostics(scene)), 0);

    /* Without its solid, the index has only the faces to go by. */
    scene->parts.items[0].solid = NULL;
    assert_ok(iges_index_create(scene, NULL, &index, &error), &error);
    size_t hits = 0;
    for (int i = 0; i < RAYS; i++)
        hits += compare_ray(solid, scene, index, random_ray(&seed, iges_solid_get_bounds(solid)));
    assert_true(hits > 0);

    assert_ok(iges_mesh_create(scene, NULL, &mesh, &error), &error);
    assert_int_equal(iges_mesh_get_summary(mesh)->failed_face_count, 0);
    assert_int_equal(iges_mesh_get_summary(mesh)->open_edge_count, 0);
    iges_mesh_free(mesh);
    iges_index_free(index);
    iges_scene_free(scene);
}
