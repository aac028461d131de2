/*
 * Sharing the work between threads. Edges are discretised, and faces are meshed on them. A face may
 * find that it needs a segment halved, or that it has drawn the same chord as another, so this goes
 * on in passes, each for the few edges and faces that the pass before left stale.
 */
#include "base/parallel.h"
#include "query/mesh/face_mesher.h"
#include "query/mesh/mesh.h"

#include <stdlib.h>

enum {
    SPLITTING_PASSES = 7, /* In which faces may ask for segments to be halved. */
    MAX_PASSES = 12,
    LARGE_PART = 32, /* Faces. Smaller parts are sewn side by side, on one thread each. */
    ITEM_GRAIN = 16  /* Edges to discretise, or faces to size, in one task. */
};

typedef struct worker {
    iges_arena arena;
    iges_discretiser discretiser;
    iges_face_mesher mesher;
} worker;

/* An edge or a face. */
typedef struct item {
    iges_part_mesh *part;
    uint32_t index;
    double estimate; /* Of its triangles, in all copies. */
} item;

typedef struct worker_pool worker_pool;
typedef iges_status item_fn(worker_pool *pool, worker *own, item *next, iges_error *error);

struct worker_pool {
    const iges_mesh_job *job;
    iges_context *context;
    iges_part_mesh *parts;
    size_t part_count;
    worker *workers;
    IGES_ARRAY(item) items;
    int pass;
    atomic_size_t faces_left;
    atomic_size_t triangle_count, segment_count; /* In all copies. */
    item_fn *run;
};

static iges_status run_chunk(void *user, size_t begin, size_t end, int index, iges_error *error)
{
    worker_pool *pool = user;
    for (size_t i = begin; i < end; i++)
        IGES_TRY(pool->run(pool, &pool->workers[index], &pool->items.items[i], error));
    return IGES_OK;
}

static iges_status run_items(worker_pool *pool, item_fn *run, size_t grain, const char *stage,
                             iges_error *error)
{
    pool->run = run;
    iges_job loop = {run_chunk, pool, pool->items.count, grain, pool->job->options.threads, stage};
    return iges_run_job(pool->context, &loop, error);
}

static iges_status status_of(const worker_pool *pool, bool allocated, iges_error *error)
{
    return allocated ? IGES_OK : iges_no_memory(pool->context, error);
}

static iges_status prepare_part(worker_pool *pool, worker *own, item *next, iges_error *error)
{
    iges_part_mesh *part = next->part;
    int threads = part->part->face_count >= LARGE_PART ? pool->job->options.threads : 1;
    IGES_TRY(scene_part_topology(pool->job->scene, part->index, threads, &part->topology, error));
    part->part = part->topology->part;
    size_t faces = part->part->face_count;
    part->faces = iges_arena_alloc(&own->arena, faces, sizeof *part->faces);
    for (size_t i = 0; part->faces && i < faces; i++)
        part->faces[i] = (iges_face_mesh){.stale = true};
    return status_of(pool, part->faces && iges_edges_prepare(part, &own->arena), error);
}

static iges_status prepare_all(worker_pool *pool, iges_error *error)
{
    for (size_t i = 0; i < pool->part_count; i++) {
        iges_part_mesh *part = &pool->parts[i];
        if (part->part->face_count >= LARGE_PART)
            IGES_TRY(prepare_part(pool, pool->workers, &(item){part}, error));
        else if (!IGES_PUSH(pool->context, &pool->items, (item){part}))
            return iges_no_memory(pool->context, error);
    }
    return run_items(pool, prepare_part, 1, NULL, error);
}

typedef enum item_kind { EDGES, FACES } item_kind;

static iges_status list_stale(worker_pool *pool, item_kind kind, iges_error *error)
{
    pool->items.count = 0;
    for (size_t i = 0; i < pool->part_count; i++) {
        iges_part_mesh *part = &pool->parts[i];
        size_t count = kind == EDGES ? part->topology->edge_count : part->part->face_count;
        for (uint32_t j = 0; j < count; j++)
            if ((kind == EDGES ? part->edges[j].stale : part->faces[j].stale) &&
                !IGES_PUSH(pool->context, &pool->items, (item){part, j}))
                return iges_no_memory(pool->context, error);
    }
    return IGES_OK;
}

static double total_estimate(const worker_pool *pool)
{
    double total = 0;
    for (size_t i = 0; i < pool->items.count; i++)
        total += pool->items.items[i].estimate;
    return total;
}

static iges_status size_face(worker_pool *pool, worker *own, item *next, iges_error *error)
{
    iges_face_mesh *face = &next->part->faces[next->index];
    const iges_trimmed_face *trimmed = next->part->part->faces[next->index].trimmed;
    if (!trimmed_face_is_bounded(trimmed)) {
        face->status = IGES_FACE_UNBOUNDED;
        face->stale = false;
        return IGES_OK;
    }
    iges_arena_reset(&own->mesher.scratch);
    bool done = iges_field_build(&face->field, trimmed, &next->part->tolerances, &own->arena,
                                 &own->mesher.scratch);
    next->estimate = face->field.estimate * (double)next->part->copies;
    return status_of(pool, done, error);
}

/* A segment has a triangle in each face that uses it. */
static iges_status plan_edge(worker_pool *pool, worker *own, item *next, iges_error *error)
{
    double segments = 0;
    bool done = iges_edge_plan(next->part, next->index, &own->discretiser, &segments);
    next->estimate = iges_max(segments - 2, 0) * (double)next->part->copies *
                     next->part->topology->edges[next->index].coedge_count;
    return status_of(pool, done, error);
}

/* Adds to a running total, which is the same in the end whatever the order. */
static iges_status spend(const worker_pool *pool, atomic_size_t *total, double count,
                         iges_error *error)
{
    const iges_mesh_options *options = &pool->job->options;
    size_t share = (size_t)iges_min(count, (double)options->max_triangles + 1);
    if (atomic_fetch_add(total, share) + share <= options->max_triangles)
        return IGES_OK;
    return iges_mesh_check_count(options, INFINITY, "triangles", error);
}

static iges_status discretise_edge(worker_pool *pool, worker *own, item *next, iges_error *error)
{
    iges_edge_mesh *edge = &next->part->edges[next->index];
    if (pool->pass > 0)
        return status_of(
            pool, iges_edge_halve(next->part, next->index, &own->discretiser, &own->arena), error);
    IGES_TRY(plan_edge(pool, own, next, error));
    IGES_TRY(spend(pool, &pool->segment_count, next->estimate, error));
    return status_of(pool, iges_edge_discretise(edge, &own->discretiser, &own->arena), error);
}

static iges_status mesh_face(worker_pool *pool, worker *own, item *next, iges_error *error)
{
    size_t copies = next->part->copies;
    if (!iges_mesh_face(&own->mesher, next->part, next->index, pool->pass < SPLITTING_PASSES,
                        pool->job->options.max_triangles / copies + 1))
        return iges_no_memory(pool->context, error);
    atomic_fetch_sub(&pool->faces_left, 1);
    double count = (double)next->part->faces[next->index].triangle_count * (double)copies;
    return spend(pool, &pool->triangle_count, count, error);
}

/* A generous guess at the edges' triangles, as if each were a circle round its part. */
static double edges_at_most(const worker_pool *pool)
{
    double total = 0;
    for (size_t i = 0; i < pool->part_count; i++) {
        const iges_part_mesh *part = &pool->parts[i];
        double each = IGES_PI * sqrt(box_diagonal(part->part->box) / part->tolerances.deflection) +
                      IGES_TWO_PI / part->tolerances.angle;
        total += each * (double)part->topology->coedge_count * (double)part->copies;
    }
    return total;
}

/* Sizes the faces, and refuses tolerances that are out of reach before memory is spent on them. */
static iges_status size_all(worker_pool *pool, iges_error *error)
{
    const iges_mesh_options *options = &pool->job->options;
    IGES_TRY(list_stale(pool, FACES, error));
    IGES_TRY(run_items(pool, size_face, ITEM_GRAIN, NULL, error));
    double total = total_estimate(pool);
    if (total + edges_at_most(pool) > (double)options->max_triangles) {
        IGES_TRY(list_stale(pool, EDGES, error));
        IGES_TRY(run_items(pool, plan_edge, ITEM_GRAIN, NULL, error));
        total = iges_max(total, total_estimate(pool));
    }
    return iges_mesh_check_count(options, total, "triangles", error);
}

/* Counts the triangles of the faces that this pass leaves alone, which need not resume. */
static size_t keep_fresh_faces(const worker_pool *pool)
{
    size_t total = 0;
    for (size_t i = 0; i < pool->part_count; i++) {
        const iges_part_mesh *part = &pool->parts[i];
        for (size_t j = 0; j < part->part->face_count; j++) {
            if (part->faces[j].stale)
                continue;
            total += part->faces[j].triangle_count * part->copies;
            iges_face_drop_suspended(&part->faces[j]);
        }
    }
    return total;
}

static int compare_estimates(const void *left, const void *right)
{
    const item *a = left, *b = right;
    if (a->estimate != b->estimate)
        return a->estimate < b->estimate ? 1 : -1;
    return a->part != b->part ? (a->part > b->part) - (a->part < b->part)
                              : (a->index > b->index) - (a->index < b->index);
}

/* Largest first, so that no thread is left with a long one at the end. */
static void sort_faces(worker_pool *pool)
{
    for (size_t i = 0; i < pool->items.count; i++) {
        item *face = &pool->items.items[i];
        face->estimate = iges_max(face->part->faces[face->index].field.estimate, 0);
    }
    if (pool->items.count > 1)
        qsort(pool->items.items, pool->items.count, sizeof(item), compare_estimates);
}

/* Leaves `items` empty if there was nothing to do. */
static iges_status run_pass(worker_pool *pool, iges_error *error)
{
    IGES_TRY(list_stale(pool, EDGES, error));
    IGES_TRY(run_items(pool, discretise_edge, ITEM_GRAIN, NULL, error));
    bool settled = pool->items.count == 0 || pool->pass >= SPLITTING_PASSES;
    for (size_t i = 0; i < pool->part_count; i++)
        if (!iges_edges_number(&pool->parts[i], pool->context) ||
            (settled && !iges_forbid_shared_chords(&pool->parts[i], pool->context)))
            return iges_no_memory(pool->context, error);

    atomic_store(&pool->triangle_count, keep_fresh_faces(pool));
    IGES_TRY(list_stale(pool, FACES, error));
    sort_faces(pool);
    atomic_store(&pool->faces_left, pool->items.count);
    IGES_TRY(run_items(pool, mesh_face, 1, pool->pass == 0 ? "meshing" : NULL, error));
    for (size_t i = 0; i < pool->part_count; i++)
        iges_edges_take_split_requests(&pool->parts[i]);
    return IGES_OK;
}

static iges_status run_all(worker_pool *pool, iges_error *error)
{
    IGES_TRY(prepare_all(pool, error));
    IGES_TRY(size_all(pool, error));
    do
        IGES_TRY(run_pass(pool, error));
    while (pool->items.count > 0 && ++pool->pass < MAX_PASSES);
    for (size_t i = 0; i < pool->part_count; i++)
        if (!iges_separate_positions(&pool->parts[i], pool->context))
            return iges_no_memory(pool->context, error);
    return IGES_OK;
}

iges_status iges_mesh_parts(const iges_mesh_job *job, iges_part_mesh *parts, size_t count,
                            iges_arena *arena, iges_error *error)
{
    iges_context *context = job->scene->context;
    iges_job widest = {.count = IGES_MAX_WORKERS, .threads = job->options.threads};
    size_t worker_count = (size_t)iges_worker_count(context, &widest);
    worker_pool pool = {job, context, parts, count,
                        iges_alloc_zeroed(context, worker_count, sizeof(worker))};
    if (!pool.workers)
        return iges_no_memory(context, error);
    for (size_t i = 0; i < worker_count; i++) {
        pool.workers[i].arena.context = pool.workers[i].discretiser.context = context;
        iges_face_mesher_init(&pool.workers[i].mesher, context);
        pool.workers[i].mesher.threads = (int)worker_count;
        pool.workers[i].mesher.faces_left = &pool.faces_left;
    }

    iges_status status = run_all(&pool, error);
    for (size_t i = 0; i < worker_count; i++) {
        iges_arena_adopt(arena, &pool.workers[i].arena);
        iges_discretiser_release(&pool.workers[i].discretiser);
        iges_face_mesher_release(&pool.workers[i].mesher);
    }
    iges_free(pool.workers);
    iges_free(pool.items.items);
    return status;
}
