/*
 * An outside user of the library, valid as C and as C++. It does the main job: it reads a file, and
 * evaluates a grid with second derivatives on each face. It fails unless the normals fit them.
 */
#include <igeskit/igeskit.h>

#include <stdio.h>
#include <string.h>

enum { STEPS = 8, PLACES = STEPS * STEPS, ORDER = 2 };

static double dot(iges_vec3 a, iges_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static bool is_square(iges_vec3 normal, iges_vec3 tangent)
{
    double along = dot(normal, tangent);
    return dot(normal, normal) > 0.99 && along * along <= 1e-16 * (1 + dot(tangent, tangent));
}

static bool check_face(const iges_face *face, iges_error *error)
{
    double u[STEPS], v[STEPS];
    for (size_t i = 0; i < STEPS; i++) {
        u[i] = iges_range_step(face->u, i + 1, STEPS + 2);
        v[i] = iges_range_step(face->v, i + 1, STEPS + 2);
    }

    iges_vec3 derivatives[PLACES * IGES_DERIVATIVE_COUNT(ORDER)], normals[PLACES];
    iges_surface_request request;
    memset(&request, 0, sizeof request);
    request.size = sizeof request;
    request.order = ORDER;
    request.derivatives = derivatives;
    request.normals = normals;
    if (iges_surface_eval_grid(face->surface, u, STEPS, v, STEPS, &request, error) != IGES_OK)
        return false;

    for (size_t i = 0; i < PLACES; i++) {
        const iges_vec3 *at = &derivatives[i * IGES_DERIVATIVE_COUNT(ORDER)];
        if (!is_square(normals[i], at[IGES_DERIVATIVE_INDEX(1, 0)]) ||
            !is_square(normals[i], at[IGES_DERIVATIVE_INDEX(0, 1)]))
            return false;
    }
    return true;
}

int main(int argc, char **argv)
{
    iges_error error = {IGES_OK, 0, 0, "there are no faces, or their normals are wrong"};
    iges_model *model = NULL;
    iges_scene *scene = NULL;
    if (argc != 2)
        return 2;

    bool good = iges_model_read_file(argv[1], NULL, &model, &error) == IGES_OK &&
                iges_scene_create(model, NULL, &scene, &error) == IGES_OK &&
                iges_scene_count_faces(scene) > 0;
    for (size_t i = 0; good && i < iges_scene_count_faces(scene); i++)
        good = check_face(iges_scene_get_face(scene, i), &error);

    if (good)
        printf("igeskit %s evaluated %zu faces\n", iges_version(), iges_scene_count_faces(scene));
    else
        fprintf(stderr, "%s: %s\n", argv[1], error.message);
    iges_scene_free(scene);
    iges_model_free(model);
    return good ? 0 : 1;
}
