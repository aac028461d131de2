/* The exercises that make one model of another: as NURBS, or with its external parts. */
#include "base/error.h"
#include "support/exercises.h"

static bool take_bytes(void *digest, const void *data, size_t length)
{
    mix_bytes(digest, data, length);
    return true;
}

iges_status exercise_nurbs(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_nurbs_options coarse = {sizeof coarse, 1e-3};
    iges_nurbs_face *face;
    IGES_TRY(iges_face_to_nurbs(iges_scene_get_face(at->scene, 0), &coarse, &face, error));
    mix_bytes(digest, face->surface->points, face->surface->count[0] * sizeof(iges_vec3));
    iges_nurbs_face_free(face);

    iges_model *model;
    IGES_TRY(iges_model_to_nurbs(at->model, NULL, 0, &coarse, &model, error));
    iges_status status = iges_model_write_stream(model, take_bytes, digest, NULL, error);
    iges_model_free(model);
    return status;
}

iges_status exercise_external(const bench *at, uint64_t *digest, iges_error *error)
{
    iges_model *model;
    IGES_TRY(iges_model_read_file(at->path, &at->options, &model, error));
    iges_status status = iges_model_load_external_files(model, at->path, error);
    if (status == IGES_OK)
        status = iges_model_write_stream(model, take_bytes, digest, NULL, error);
    iges_model_free(model);
    return status;
}
