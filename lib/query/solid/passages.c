/* Batches of rays on a solid, as passages with normals and curvatures. */
#include "query/ray/batch.h"
#include "query/solid/handle.h"

enum { RAYS_A_TASK = 256 };

typedef struct stored_passage {
    iges_passage shown;
    iges_solid_hit hits[2];
} stored_passage;

typedef struct cast_job {
    const iges_solid_bvh *evaluator;
    const iges_ray *rays;
    bool first_only;
} cast_job;

/* The curvatures are those of the face's surface, flipped to the side that the ray sees. */
static iges_status describe_hit(const iges_crossing *crossing, iges_ray ray, iges_solid_hit *hit,
                                iges_error *error)
{
    *hit = (iges_solid_hit){crossing->distance,
                            crossing->de,
                            crossing->face,
                            crossing->at,
                            vec3_add_scaled(ray.origin, ray.direction, crossing->distance),
                            crossing->normal};
    iges_vec3 normal;
    iges_forms forms;
    iges_curvature found;
    iges_surface_request request = {sizeof request, .threads = 1, .normals = &normal,
                                    .forms = &forms, .curvatures = &found};
    iges_uv at = {range_clamp(crossing->surface->domain[0].range, hit->at.u),
                  range_clamp(crossing->surface->domain[1].range, hit->at.v)};
    IGES_TRY(iges_surface_eval(crossing->surface, &at, 1, &request, error));
    bool same_side = !(vec3_dot(normal, hit->normal) < 0);
    hit->curvature = same_side ? found : (iges_curvature){found.gaussian, -found.mean, -found.k2,
                                                          -found.k1,      found.d2,    found.d1};
    hit->u_curvature = (same_side ? forms.L : -forms.L) / forms.E;
    hit->v_curvature = (same_side ? forms.N : -forms.N) / forms.G;

    /* At a pole one parameter stands still, but curvatures at right angles add up to 2H. */
    static const double STILL = 1e-18;
    if (forms.G <= STILL * forms.E)
        hit->v_curvature = 2 * hit->curvature.mean - hit->u_curvature;
    else if (forms.E <= STILL * forms.G)
        hit->u_curvature = 2 * hit->curvature.mean - hit->v_curvature;
    return IGES_OK;
}

static iges_status cast_ray(const void *user, iges_query_worker *worker, size_t index,
                            iges_answers *answers, iges_error *error)
{
    const cast_job *job = user;
    iges_ray ray = job->rays[index];
    ray.direction = vec3_direction(ray.direction);
    if (!vec3_is_finite(ray.origin) || !vec3_is_finite(ray.direction))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "ray %zu needs a finite origin, and a direction with a length", index);
    IGES_TRY(iges_solid_bvh_cross(job->evaluator, ray, &worker->space, error));
    const iges_crossing_list *list = &worker->space.crossings;

    size_t first = 0;
    while (first < list->count && list->items[first + 1].distance <= 0)
        first += 2;
    size_t count = (list->count - first) / 2;
    if (count == 0)
        return IGES_OK;
    count = job->first_only ? 1 : count;
    stored_passage *passages = iges_arena_alloc(&worker->arena, count, sizeof *passages);
    if (!passages)
        return iges_no_memory(worker->arena.context, error);
    for (size_t i = 0; i < count; i++) {
        iges_solid_hit *hits = passages[i].hits;
        passages[i].shown = (iges_passage){&hits[0], &hits[1]};
        for (size_t end = 0; end < 2; end++)
            IGES_TRY(describe_hit(&list->items[first + 2 * i + end], ray, &hits[end], error));
    }
    *answers = (iges_answers){passages, count};
    return IGES_OK;
}

iges_status iges_solid_cast(const iges_solid *solid, const iges_ray *rays, size_t count,
                            const iges_cast_options *options, iges_passages **passages,
                            iges_error *error)
{
    if (passages)
        *passages = NULL;
    if (!solid || !passages || (!rays && count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the solid, the rays or the place for the passages is NULL");
    iges_cast_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    cast_job cast = {solid_handle(solid)->evaluator, rays, chosen.first_only};
    iges_job job = {NULL, &cast, count, RAYS_A_TASK, chosen.threads, "casting rays"};
    iges_batch *batch = NULL;
    IGES_TRY(iges_run_batch(solid->context, cast_ray, job, NULL, &batch, error));
    *passages = (iges_passages *)batch;
    return IGES_OK;
}

void iges_passages_free(iges_passages *passages)
{
    iges_batch_free((iges_batch *)passages);
}

size_t iges_passages_count(const iges_passages *passages, size_t ray)
{
    return batch_answers(passages, ray).count;
}

const iges_passage *iges_passages_get(const iges_passages *passages, size_t ray, size_t index)
{
    iges_answers answers = batch_answers(passages, ray);
    return index < answers.count ? &((const stored_passage *)answers.items)[index].shown : NULL;
}
