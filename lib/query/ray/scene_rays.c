/* Rays through a scene, and whether a point is inside it. */
#include "query/ray/batch.h"

#include <stdlib.h>

enum { RAYS_A_TASK = 256 };

/* A hit within this many roundings of the origin is at the origin, and so not ahead of it. */
static const double ORIGIN_MARGIN = 16;

/* In no plane and along no line that a designer would choose. */
static const iges_vec3 ODD_DIRECTION = {0.4364357804719848, 0.7419408268023742, 0.5089663704356868};

typedef struct ray_batch {
    const iges_index *index;
    const iges_ray *rays;
    bool first_only;
} ray_batch;

/* `stretch` gets the length in the body of a unit length along the ray. */
static iges_ray ray_into_body(const iges_index *index, size_t body, iges_ray ray, double *stretch)
{
    *stretch = 1;
    if (!index->scene->bodies.items[body].moved)
        return ray;
    iges_vec3 direction = transform_vector(&index->inverses[body], ray.direction);
    *stretch = vec3_length(direction);
    return (iges_ray){point_into_body(index, body, ray.origin), vec3_unit(direction)};
}

/* Takes a hit from a body's coordinates to the scene's. */
static void place_hit(const iges_placed_part *body, double stretch, iges_found_hit *found)
{
    iges_hit *hit = &found->hit;
    hit->instance = body->instance;
    if (hit->face != IGES_NO_INDEX)
        hit->face += body->first_face;
    if (!body->moved)
        return;
    hit->distance /= stretch;
    hit->point = point_from_body(body, hit->point);
    hit->normal = normal_from_body(body, hit->normal);
    found->error_bound /= stretch;
}

static iges_found_hit hit_of_candidate(const iges_part_bvh *part, const iges_candidate *candidate)
{
    bool shared =
        candidate->confidence != IGES_HIT_SURE && !face_is_on_closed_shell(part, candidate->face);
    return (iges_found_hit){{candidate->distance, part->part->faces[candidate->face].place.de, 0,
                             part->topology.faces[candidate->face].original, candidate->at,
                             candidate->point, candidate->normal},
                            shared ? candidate->error_bound : 0};
}

static iges_found_hit hit_of_crossing(iges_ray ray, const iges_crossing *crossing)
{
    return (iges_found_hit){{crossing->distance, crossing->de, 0, crossing->face, crossing->at,
                             vec3_add_scaled(ray.origin, ray.direction, crossing->distance),
                             crossing->normal}};
}

static iges_status cast_at_body(const ray_batch *batch, iges_query_worker *worker, size_t number,
                                iges_ray ray, double from, iges_error *error)
{
    const iges_placed_part *body = &batch->index->scene->bodies.items[number];
    const iges_indexed_part *part = body_part(batch->index, number);
    iges_ray_space *space = &worker->space;
    double stretch;
    ray = ray_into_body(batch->index, number, ray, &stretch);
    iges_context *context = worker->arena.context;
    size_t first = space->found.count;
    bool kept = true;
    if (part->evaluator) {
        IGES_TRY(iges_solid_bvh_cross(part->evaluator, ray, space, error));
        for (size_t i = 0; kept && i < space->crossings.count; i++)
            if (space->crossings.items[i].distance > from * stretch)
                kept = IGES_PUSH(context, &space->found,
                                 hit_of_crossing(ray, &space->crossings.items[i]));
    } else {
        kept = iges_part_cast(&part->faces, ray, from * stretch, batch->first_only,
                              &space->candidates);
        for (size_t i = 0; kept && i < space->candidates.count; i++)
            kept = IGES_PUSH(context, &space->found,
                             hit_of_candidate(&part->faces, &space->candidates.items[i]));
    }
    for (size_t i = first; i < space->found.count; i++)
        place_hit(body, stretch, &space->found.items[i]);
    return kept ? IGES_OK : iges_no_memory(context, error);
}

static int by_distance(const void *first, const void *second)
{
    const iges_hit *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    if (a->face != b->face)
        return a->face < b->face ? -1 : 1;
    return (a->de > b->de) - (a->de < b->de);
}

/* Faces that were not sewn together, as in different instances, still share an edge only once. */
static bool keep_hits(iges_query_worker *worker, bool first_only, iges_answers *kept)
{
    const iges_found_hit *found = worker->space.found.items;
    size_t count = first_only && worker->space.found.count > 1 ? 1 : worker->space.found.count;
    if (count == 0)
        return true;
    iges_hit *hits = iges_arena_alloc(&worker->arena, count, sizeof *hits);
    if (!hits)
        return false;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || !(found[i].error_bound > 0 && found[i - 1].error_bound > 0) ||
            found[i].hit.distance - found[i - 1].hit.distance >
                found[i].error_bound + found[i - 1].error_bound)
            hits[kept->count++] = found[i].hit;
    kept->items = hits;
    return true;
}

static iges_status cast_one(const void *user, iges_query_worker *worker, size_t number,
                            iges_answers *answers, iges_error *error)
{
    const ray_batch *batch = user;
    iges_ray ray = batch->rays[number];
    ray.direction = vec3_direction(ray.direction);
    const iges_box_tree *bodies = &batch->index->bodies;
    double from = ORIGIN_MARGIN * tree_noise(bodies), limit = INFINITY;
    iges_line_walk walk;
    iges_line_walk_start(&walk, bodies, ray.origin, ray.direction, 0, 0);
    walk.nearest_first = batch->first_only;
    size_t bodies_hit = worker->space.found.count = 0;
    for (uint32_t body; iges_line_walk_next(&walk, limit, &body);) {
        size_t before = worker->space.found.count;
        IGES_TRY(cast_at_body(batch, worker, body, ray, from, error));
        bodies_hit += worker->space.found.count > before;
        if (batch->first_only && worker->space.found.count > before)
            limit = iges_min(limit, worker->space.found.items[before].hit.distance);
    }
    if (bodies_hit > 1)
        qsort(worker->space.found.items, worker->space.found.count, sizeof(iges_found_hit),
              by_distance);
    return keep_hits(worker, batch->first_only, answers)
               ? IGES_OK
               : iges_no_memory(worker->arena.context, error);
}

static iges_status check_ray(iges_ray ray, size_t number, iges_error *error)
{
    IGES_TRY(iges_check_query_vector(ray.origin, "the origin of ray", number, error));
    if (vec3_is_finite(vec3_direction(ray.direction)))
        return IGES_OK;
    return iges_fail(error, IGES_ERR_ARGUMENT,
                     "the direction of ray %zu is (%s, %s, %s); expected finite numbers "
                     "that are not all 0",
                     number + 1, IGES_NUM(ray.direction.x), IGES_NUM(ray.direction.y),
                     IGES_NUM(ray.direction.z));
}

iges_status iges_index_cast(const iges_index *index, const iges_ray *rays, size_t count,
                            const iges_cast_options *options, iges_hits **hits, iges_error *error)
{
    if (hits)
        *hits = NULL;
    if (!index || !hits || (!rays && count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT,
                         "the index, the rays or the place for the hits is NULL");
    for (size_t i = 0; i < count; i++)
        IGES_TRY(check_ray(rays[i], i, error));
    iges_cast_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    iges_job job = {NULL,           &(ray_batch){index, rays, chosen.first_only},
                    count,          RAYS_A_TASK,
                    chosen.threads, "casting rays"};
    iges_batch *batch = NULL;
    iges_context *context = index->scene->context;
    iges_query_order order = iges_order_rays(context, &index->bodies, rays, count);
    iges_status status = iges_run_batch(context, cast_one, job, &order, &batch, error);
    iges_free(order.numbers);
    *hits = (iges_hits *)batch;
    return status;
}

void iges_hits_free(iges_hits *hits)
{
    iges_batch_free((iges_batch *)hits);
}

size_t iges_hits_count(const iges_hits *hits, size_t ray)
{
    return batch_answers(hits, ray).count;
}

const iges_hit *iges_hits_get(const iges_hits *hits, size_t ray, size_t index)
{
    iges_answers answers = batch_answers(hits, ray);
    return index < answers.count ? (const iges_hit *)answers.items + index : NULL;
}

/* A ray from inside leaves the closed shells more often than it enters them. */
static iges_status body_encloses(const iges_index *index, size_t body, iges_vec3 point,
                                 iges_ray_space *space, bool *inside, iges_error *error)
{
    const iges_indexed_part *part = body_part(index, body);
    iges_ray ray = {point_into_body(index, body, point), vec3_unit(ODD_DIRECTION)};
    if (part->evaluator)
        return iges_solid_bvh_contains(part->evaluator, ray.origin, space, inside, error);
    if (part->faces.closed_shell_count == 0 || box_distance2(part->faces.tree.box, ray.origin) > 0)
        return IGES_OK;
    if (!iges_part_cast(&part->faces, ray, 0, false, &space->candidates))
        return iges_no_memory(index->scene->context, error);
    int depth = 0;
    for (size_t i = 0; i < space->candidates.count; i++)
        if (face_is_on_closed_shell(&part->faces, space->candidates.items[i].face))
            depth += space->candidates.items[i].sense;
    *inside = depth != 0;
    return IGES_OK;
}

iges_status iges_index_encloses(const iges_index *index, iges_vec3 point, iges_ray_space *space,
                                bool *inside, iges_error *error)
{
    *inside = false;
    iges_line_walk walk;
    iges_line_walk_start(&walk, &index->bodies, point, vec3_unit(ODD_DIRECTION), 0, 0);
    for (uint32_t body; !*inside && iges_line_walk_next(&walk, 0, &body);)
        IGES_TRY(body_encloses(index, body, point, space, inside, error));
    return IGES_OK;
}

iges_status iges_index_contains(const iges_index *index, iges_vec3 point, bool *inside,
                                iges_error *error)
{
    if (!index || !inside)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the index or the place for the answer is NULL");
    IGES_TRY(iges_check_query_vector(point, "point", 0, error));
    iges_ray_space space = {0};
    iges_status status = iges_index_encloses(index, point, &space, inside, error);
    ray_space_release(&space);
    return status;
}
