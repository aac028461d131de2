/* Recognition, and every file that is made from a scene. */
#include "support/exercises.h"

#include "base/error.h"

enum { SIDE = 32 };

static bool mix_written(void *digest, const void *data, size_t length)
{
    mix_bytes(digest, data, length);
    return true;
}

static iges_status write_groups(const iges_mesh *mesh, uint64_t *digest, iges_error *error)
{
    iges_mesh_groups *groups;
    iges_mesh *first;
    IGES_TRY(iges_mesh_groups_create(mesh, IGES_GROUP_BY_BODY, &groups, error));
    iges_status status = iges_mesh_groups_extract(groups, 0, &first, error);
    if (status == IGES_OK)
        status = iges_mesh_write_stream(first, IGES_MESH_STL, mix_written, digest, NULL, error);
    iges_mesh_free(first);
    iges_mesh_groups_free(groups);
    return status;
}

static iges_status write_mesh(const iges_mesh *mesh, uint64_t *digest, iges_error *error)
{
    for (iges_mesh_format format = IGES_MESH_STL; format <= IGES_MESH_ASCII_STL; format++)
        IGES_TRY(iges_mesh_write_stream(mesh, format, mix_written, digest, NULL, error));
    uint8_t pixels[3 * SIDE * SIDE];
    iges_picture_options picture = {sizeof picture, SIDE, SIDE, .shade = IGES_SHADE_BODY,
                                    .labels = true};
    IGES_TRY(iges_picture_write_svg(mesh, mix_written, digest, &picture, error));
    IGES_TRY(iges_picture_render(mesh, &picture, pixels, error));
    mix_bytes(digest, pixels, sizeof pixels);
    return write_groups(mesh, digest, error);
}

iges_status exercise_mesh_files(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_mesh *mesh;
    iges_mesh_options coarse = {sizeof coarse, .angle = 1.5, .relative_tolerance = 0.1};
    IGES_TRY(iges_mesh_create(at->scene, &coarse, &mesh, error));
    iges_status status = write_mesh(mesh, digest, error);
    iges_mesh_free(mesh);
    return status;
}

iges_status exercise_bodies(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_recognition *recognition;
    IGES_TRY(iges_recognition_create(at->scene, NULL, &recognition, error));
    iges_face_shape shape = {sizeof shape};
    iges_recognition_get_shape(recognition, 0, &shape, NULL);
    mix_bytes(digest, &shape.origin, sizeof shape.origin);
    iges_recognition_free(recognition);

    iges_model *model;
    IGES_TRY(iges_scene_write_step(at->scene, mix_written, digest, NULL, error));
    IGES_TRY(iges_scene_to_brep_model(at->scene, NULL, &model, error));
    iges_status status = iges_model_write_stream(model, mix_written, digest, NULL, error);
    iges_model_free(model);
    return status;
}
