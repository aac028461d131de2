/* Reads any bytes as IGES, and puts the geometric questions to the model. */
#include "base/memory.h"
#include "base/vector.h"
#include "fuzz/fuzz.h"

#include <igeskit/igeskit.h>

enum {
    MEMORY_CAP = 256 << 20,
    STEPS = 3,
    ORDER = 3,
    /* Measures, rays and meshes of more would leave little time for the rest. */
    FEW_SHAPES = 12,
    FEW_TRIANGLES = 20000
};

/* Steps over a range, or over a part of one that has no end. */
static void fill_steps(iges_range range, double steps[STEPS])
{
    if (!isfinite(range.min))
        range.min = isfinite(range.max) ? range.max - 1 : -1;
    if (!isfinite(range.max))
        range.max = range.min + 2;
    for (size_t i = 0; i < STEPS; i++)
        steps[i] = iges_range_step(range, i, STEPS);
}

static void evaluate_curve(const iges_curve *curve)
{
    double t[STEPS];
    iges_vec3 derivatives[STEPS * (ORDER + 1)];
    iges_curve_frame frames[STEPS];
    iges_curve_request request = {sizeof request, ORDER, .derivatives = derivatives,
                                  .frames = frames};
    fill_steps(iges_curve_get_range(curve), t);
    iges_curve_eval(curve, t, STEPS, &request, NULL);
}

static void evaluate_surface(const iges_surface *surface)
{
    double u[STEPS], v[STEPS];
    iges_vec3 derivatives[STEPS * STEPS * IGES_DERIVATIVE_COUNT(ORDER)], normals[STEPS * STEPS];
    iges_curvature curvatures[STEPS * STEPS];
    iges_surface_request request = {sizeof request, ORDER, .derivatives = derivatives,
                                    .normals = normals, .curvatures = curvatures};
    fill_steps(iges_surface_get_u_range(surface), u);
    fill_steps(iges_surface_get_v_range(surface), v);
    iges_surface_eval_grid(surface, u, STEPS, v, STEPS, &request, NULL);
    iges_surface_eval(surface, &(iges_uv){u[1], v[1]}, 1, &request, NULL);
}

static void evaluate_entities(const iges_model *model)
{
    for (size_t i = 0; i < iges_model_count_entities(model); i++) {
        const iges_curve *curve;
        const iges_surface *surface;
        iges_de de = (iges_de)(2 * i + 1);
        if (iges_model_get_curve(model, de, &curve, NULL) == IGES_OK)
            evaluate_curve(curve);
        if (iges_model_get_surface(model, de, &surface, NULL) == IGES_OK)
            evaluate_surface(surface);
    }
}

static void measure(const iges_scene *scene)
{
    iges_survey *survey;
    iges_survey_create(scene, NULL, &survey, NULL);
    iges_survey_free(survey);
}

static void search(const iges_scene *scene)
{
    iges_index *index;
    if (iges_index_create(scene, NULL, &index, NULL) != IGES_OK)
        return;
    iges_ray ray = {vec3(-20, -10, -5), vec3(4.1, 2.1, 1.1)};
    iges_hits *hits;
    iges_index_cast(index, &ray, 1, NULL, &hits, NULL);
    iges_hits_free(hits);
    iges_closest closest;
    iges_index_closest(index, &ray.direction, 1, NULL, &closest, NULL);
    iges_index_free(index);
}

static void mesh(const iges_scene *scene)
{
    iges_mesh_options options = {sizeof options, .angle = 1, .max_triangles = FEW_TRIANGLES};
    iges_mesh *made;
    iges_mesh_create(scene, &options, &made, NULL);
    iges_mesh_free(made);
}

/* One question for each input, so that more inputs are tried. */
static void question_scene(const iges_model *model, size_t choice)
{
    static void (*const questions[])(const iges_scene *) = {measure, search, mesh};
    iges_scene *scene;
    if (iges_scene_create(model, NULL, &scene, NULL) != IGES_OK)
        return;
    if (iges_scene_count_faces(scene) + iges_scene_count_wires(scene) <= FEW_SHAPES)
        questions[choice % IGES_COUNT(questions)](scene);
    iges_scene_free(scene);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    iges_options options = {sizeof options, .memory_cap = MEMORY_CAP, .threads = 1};
    iges_model *model;
    if (iges_model_read_memory(data, size, &options, &model, NULL) != IGES_OK)
        return 0;
    evaluate_entities(model);
    question_scene(model, size);
    iges_model_free(model);
    return 0;
}
