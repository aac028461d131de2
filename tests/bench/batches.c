/* The C side of python.py: each function does one batch, into fresh memory, as a C program would.
 */
#include <igeskit/igeskit.h>
#include <stdlib.h>

typedef struct subject {
    iges_model *model;
    const iges_curve *curve;
    const iges_surface *surface;
    iges_scene *scene;
    iges_index *index;
} subject;

typedef bool batch_fn(const subject *on, const double *input, size_t count, int order);

IGES_API subject *subject_open(const char *path, iges_de curve, iges_de surface);
IGES_API batch_fn batch_nothing, batch_curve, batch_grid, batch_scattered, batch_curvature,
    batch_rays, batch_closest, batch_contains, batch_sample;

/* It lasts as long as the process. */
subject *subject_open(const char *path, iges_de curve, iges_de surface)
{
    static subject made;
    const iges_options options = {sizeof options, .threads = 1};
    bool failed = iges_model_read_file(path, &options, &made.model, NULL) ||
                  iges_model_get_curve(made.model, curve, &made.curve, NULL) ||
                  iges_model_get_surface(made.model, surface, &made.surface, NULL) ||
                  iges_scene_create(made.model, NULL, &made.scene, NULL) ||
                  iges_index_create(made.scene, NULL, &made.index, NULL);
    return failed ? NULL : &made;
}

static iges_vec3 *vectors(size_t count)
{
    return malloc(count * sizeof(iges_vec3));
}

bool batch_nothing(const subject *on, const double *input, size_t count, int order)
{
    return on && input && count && order;
}

bool batch_curve(const subject *on, const double *input, size_t count, int order)
{
    iges_curve_request request = {sizeof request, order,
                                  .derivatives = vectors(count * ((size_t)order + 1))};
    bool done = !iges_curve_eval(on->curve, input, count, &request, NULL);
    free(request.derivatives);
    return done;
}

/* `input` has the `count` values that both sides of the grid take. */
bool batch_grid(const subject *on, const double *input, size_t count, int order)
{
    iges_surface_request request = {sizeof request, order,
                                    .derivatives =
                                        vectors(count * count * IGES_DERIVATIVE_COUNT(order))};
    bool done = !iges_surface_eval_grid(on->surface, input, count, input, count, &request, NULL);
    free(request.derivatives);
    return done;
}

bool batch_scattered(const subject *on, const double *input, size_t count, int order)
{
    iges_surface_request request = {sizeof request, order,
                                    .derivatives = vectors(count * IGES_DERIVATIVE_COUNT(order))};
    bool done = !iges_surface_eval(on->surface, (const iges_uv *)input, count, &request, NULL);
    free(request.derivatives);
    return done;
}

bool batch_curvature(const subject *on, const double *input, size_t count, int order)
{
    iges_surface_request request = {
        sizeof request, order, .derivatives = vectors(count * IGES_DERIVATIVE_COUNT(order)),
        .normals = vectors(count), .curvatures = malloc(count * sizeof(iges_curvature))};
    bool done = !iges_surface_eval(on->surface, (const iges_uv *)input, count, &request, NULL);
    free(request.derivatives);
    free(request.normals);
    free(request.curvatures);
    return done;
}

bool batch_rays(const subject *on, const double *input, size_t count, int order)
{
    (void)order;
    iges_hits *hits;
    bool done = !iges_index_cast(on->index, (const iges_ray *)input, count, NULL, &hits, NULL);
    iges_hits_free(hits);
    return done;
}

bool batch_closest(const subject *on, const double *input, size_t count, int order)
{
    (void)order;
    iges_closest *found = malloc(count * sizeof *found);
    bool done = !iges_index_closest(on->index, (const iges_vec3 *)input, count, NULL, found, NULL);
    free(found);
    return done;
}

bool batch_contains(const subject *on, const double *input, size_t count, int order)
{
    (void)order;
    bool done = true, inside;
    for (size_t i = 0; done && i < count; i++)
        done = !iges_index_contains(on->index, ((const iges_vec3 *)input)[i], &inside, NULL);
    return done;
}

bool batch_sample(const subject *on, const double *input, size_t count, int order)
{
    (void)input;
    iges_sampler *sampler;
    iges_uv *at = malloc(count * sizeof *at);
    iges_vec3 *points = vectors(count), *normals = vectors(count);
    bool done = !iges_sampler_create(on->scene, count, NULL, &sampler, NULL);
    for (size_t face = 0, first = 0; done && first < count; face++) {
        size_t share = iges_sampler_count_on_face(sampler, face);
        iges_surface_request request = {sizeof request, order, .derivatives = points + first,
                                        .normals = normals + first};
        done = !iges_sampler_draw_on_face(sampler, face, 0, share, at + first, NULL) &&
               !iges_surface_eval(iges_scene_get_face(on->scene, face)->surface, at + first, share,
                                  &request, NULL);
        first += share;
    }
    iges_sampler_free(sampler);
    free(at);
    free(points);
    free(normals);
    return done;
}
