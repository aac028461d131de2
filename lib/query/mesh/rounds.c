/*
 * Sharing the work between threads. Edges are divided, and faces are meshed on them. A face may
 * find that it needs a segment halved, or that it has drawn the same chord as another, so this goes
 * on in rounds, each for the few edges and faces that the round before left stale.
 */
#include "base/parallel.h"
#include "query/mesh/mesh.h"
#include "query/mesh/patch.h"

enum {
    WISHING_ROUNDS = 7, /* In which faces may ask for segments to be halved. */
    MAX_ROUNDS = 12,
    LARGE_PART = 32, /* Faces. Smaller parts are sewn side by side, on one thread each. */
    ITEM_GRAIN = 8   /* Edges to divide, or faces to survey, in one task. */
};

typedef struct worker {
    iges_arena arena;
    iges_divider divider;
    iges_patch patch;
} worker;

/* An edge or a face. */
typedef struct item {
    iges_part_mesh *part;
    uint32_t index;
    double estimate; /* Of its triangles, in all copies. */
} item;

typedef struct crew {
    const iges_mesh_order *order;
    iges_context *context;
    iges_part_mesh *parts;
    size_t part_count;
    worker *workers;
    IGES_ARRAY(item) items;
    int round;
    atomic_size_t triangle_count, segment_count; /* In all copies. */
} crew;

/* Does one item. */
typedef iges_status item_fn(crew *team, worker *hand, item *next, iges_error *error);

typedef struct errand {
    crew *team;
    item_fn *run;
} errand;

static iges_status run_chunk(void *user, size_t begin, size_t end, int index, iges_error *error)
{
    const errand *task = user;
    for (size_t i = begin; i < end; i++)
        IGES_TRY(
            task->run(task->team, &task->team->workers[index], &task->team->items.items[i], error));
    return IGES_OK;
}

static iges_status run_items(crew *team, item_fn *run, size_t grain, const char *stage,
                             iges_error *error)
{
    errand task = {team, run};
    iges_job job = {run_chunk, &task, team->items.count, grain, team->order->options.threads,
                    stage};
    return iges_run_job(team->context, &job, error);
}

static iges_status status_of(const crew *team, bool allocated, iges_error *error)
{
    return allocated ? IGES_OK : iges_no_memory(team->context, error);
}

static iges_status sew(const crew *team, iges_part_mesh *part, int threads, iges_arena *arena,
                       iges_error *error)
{
    const iges_part_topology *topology = &part->topology;
    IGES_TRY(iges_sew(part->part, threads, arena, &part->topology, error));
    if (!iges_edges_weld(part, arena))
        return iges_no_memory(team->context, error);
    part->edges = iges_arena_zeroed(arena, topology->edge_count, sizeof *part->edges);
    part->faces = iges_arena_zeroed(arena, part->part->face_count, sizeof *part->faces);
    if (!part->edges || !part->faces ||
        !IGES_RESERVE(team->context, &part->positions, topology->vertex_count))
        return iges_no_memory(team->context, error);
    for (size_t i = 0; i < topology->vertex_count; i++)
        part->positions.items[part->positions.count++] = topology->vertices[i];
    for (size_t i = 0; i < topology->edge_count; i++)
        part->edges[i].stale = true;
    for (size_t i = 0; i < part->part->face_count; i++)
        part->faces[i].stale = true;
    return IGES_OK;
}

static iges_status sew_small(crew *team, worker *hand, item *next, iges_error *error)
{
    return sew(team, next->part, 1, &hand->arena, error);
}

static iges_status sew_all(crew *team, iges_error *error)
{
    for (size_t i = 0; i < team->part_count; i++) {
        iges_part_mesh *part = &team->parts[i];
        if (part->part->face_count >= LARGE_PART)
            IGES_TRY(sew(team, part, team->order->options.threads, &team->workers[0].arena, error));
        else if (!IGES_PUSH(team->context, &team->items, (item){part}))
            return iges_no_memory(team->context, error);
    }
    return run_items(team, sew_small, 1, NULL, error);
}

typedef enum item_kind { EDGES, FACES } item_kind;

static iges_status list_stale(crew *team, item_kind kind, iges_error *error)
{
    team->items.count = 0;
    for (size_t i = 0; i < team->part_count; i++) {
        iges_part_mesh *part = &team->parts[i];
        size_t count = kind == EDGES ? part->topology.edge_count : part->part->face_count;
        for (uint32_t j = 0; j < count; j++)
            if ((kind == EDGES ? part->edges[j].stale : part->faces[j].stale) &&
                !IGES_PUSH(team->context, &team->items, (item){part, j}))
                return iges_no_memory(team->context, error);
    }
    return IGES_OK;
}

static double total_estimate(const crew *team)
{
    double total = 0;
    for (size_t i = 0; i < team->items.count; i++)
        total += team->items.items[i].estimate;
    return total;
}

static iges_status survey_face(crew *team, worker *hand, item *next, iges_error *error)
{
    iges_face_mesh *face = &next->part->faces[next->index];
    const iges_trimmed_face *trimmed = next->part->part->faces[next->index].trimmed;
    if (!trimmed_face_is_bounded(trimmed)) {
        face->fate = IGES_FACE_UNBOUNDED;
        face->stale = false;
        return IGES_OK;
    }
    iges_arena_reset(&hand->patch.scratch);
    bool done = iges_terrain_survey(&face->terrain, trimmed, &next->part->goal, &hand->arena,
                                    &hand->patch.scratch);
    next->estimate = face->terrain.estimate * (double)next->part->copies;
    return status_of(team, done, error);
}

/* A segment has a triangle in each face that uses it. */
static iges_status plan_edge(crew *team, worker *hand, item *next, iges_error *error)
{
    double segments = 0;
    bool done = iges_edge_plan(next->part, next->index, &hand->divider, &segments);
    next->estimate = iges_max(segments - 2, 0) * (double)next->part->copies *
                     next->part->topology.edges[next->index].coedge_count;
    return status_of(team, done, error);
}

/* Adds to a running total, which is the same in the end whatever the order. */
static iges_status spend(const crew *team, atomic_size_t *total, double count, iges_error *error)
{
    const iges_mesh_options *options = &team->order->options;
    size_t share = (size_t)iges_min(count, (double)options->max_triangles + 1);
    if (atomic_fetch_add(total, share) + share <= options->max_triangles)
        return IGES_OK;
    return iges_mesh_check_count(options, INFINITY, "triangles", error);
}

static iges_status divide_edge(crew *team, worker *hand, item *next, iges_error *error)
{
    iges_edge_mesh *edge = &next->part->edges[next->index];
    if (team->round > 0)
        return status_of(
            team, iges_edge_halve(next->part, next->index, &hand->divider, &hand->arena), error);
    IGES_TRY(plan_edge(team, hand, next, error));
    IGES_TRY(spend(team, &team->segment_count, next->estimate, error));
    return status_of(team, iges_edge_divide(edge, &hand->divider, &hand->arena), error);
}

static iges_status mesh_face(crew *team, worker *hand, item *next, iges_error *error)
{
    size_t copies = next->part->copies;
    if (!iges_patch_mesh(&hand->patch, next->part, next->index, team->round < WISHING_ROUNDS,
                         team->order->options.max_triangles / copies + 1))
        return iges_no_memory(team->context, error);
    double count = (double)next->part->faces[next->index].triangle_count * (double)copies;
    return spend(team, &team->triangle_count, count, error);
}

/* A generous guess at the edges' share of the triangles, as if each were a circle round its part.
 */
static double edges_at_most(const crew *team)
{
    double total = 0;
    for (size_t i = 0; i < team->part_count; i++) {
        const iges_part_mesh *part = &team->parts[i];
        double each = IGES_PI * sqrt(box_diagonal(part->part->box) / part->goal.tolerance) +
                      IGES_TWO_PI / part->goal.angle;
        total += each * (double)part->topology.coedge_count * (double)part->copies;
    }
    return total;
}

/* Surveys the faces, and refuses a goal that is out of reach before any memory is spent on it. */
static iges_status survey_all(crew *team, iges_error *error)
{
    const iges_mesh_options *options = &team->order->options;
    IGES_TRY(list_stale(team, FACES, error));
    IGES_TRY(run_items(team, survey_face, ITEM_GRAIN, NULL, error));
    double total = total_estimate(team);
    if (total + edges_at_most(team) > (double)options->max_triangles) {
        IGES_TRY(list_stale(team, EDGES, error));
        IGES_TRY(run_items(team, plan_edge, ITEM_GRAIN, NULL, error));
        total = iges_max(total, total_estimate(team));
    }
    return iges_mesh_check_count(options, total, "triangles", error);
}

/* The triangles that this round will keep. */
static size_t count_fresh_triangles(const crew *team)
{
    size_t total = 0;
    for (size_t i = 0; i < team->part_count; i++) {
        const iges_part_mesh *part = &team->parts[i];
        for (size_t j = 0; j < part->part->face_count; j++)
            total += part->faces[j].stale ? 0 : part->faces[j].triangle_count * part->copies;
    }
    return total;
}

/* Leaves `items` empty if there was nothing to do. */
static iges_status run_round(crew *team, iges_error *error)
{
    IGES_TRY(list_stale(team, EDGES, error));
    IGES_TRY(run_items(team, divide_edge, ITEM_GRAIN, NULL, error));
    bool settled = team->items.count == 0 || team->round >= WISHING_ROUNDS;
    for (size_t i = 0; i < team->part_count; i++)
        if (!iges_edges_number(&team->parts[i], team->context) ||
            (settled && !iges_faces_ban_chords(&team->parts[i], team->context)))
            return iges_no_memory(team->context, error);

    atomic_store(&team->triangle_count, count_fresh_triangles(team));
    IGES_TRY(list_stale(team, FACES, error));
    IGES_TRY(run_items(team, mesh_face, 1, team->round == 0 ? "meshing" : NULL, error));
    for (size_t i = 0; i < team->part_count; i++)
        iges_edges_take_wishes(&team->parts[i]);
    return IGES_OK;
}

static iges_status run_all(crew *team, iges_error *error)
{
    IGES_TRY(sew_all(team, error));
    IGES_TRY(survey_all(team, error));
    for (; team->round < MAX_ROUNDS; team->round++) {
        IGES_TRY(run_round(team, error));
        if (team->items.count == 0)
            break;
    }
    return IGES_OK;
}

iges_status iges_mesh_parts(const iges_mesh_order *order, iges_part_mesh *parts, size_t count,
                            iges_arena *arena, iges_error *error)
{
    iges_context *context = order->scene->context;
    iges_job widest = {.count = IGES_MAX_WORKERS, .threads = order->options.threads};
    size_t worker_count = (size_t)iges_worker_count(context, &widest);
    crew team = {order, context, parts, count,
                 iges_alloc_zeroed(context, worker_count, sizeof(worker))};
    if (!team.workers)
        return iges_no_memory(context, error);
    for (size_t i = 0; i < worker_count; i++) {
        team.workers[i].arena.context = team.workers[i].divider.context = context;
        iges_patch_init(&team.workers[i].patch, context);
    }

    iges_status status = run_all(&team, error);
    for (size_t i = 0; i < worker_count; i++) {
        iges_arena_adopt(arena, &team.workers[i].arena);
        iges_divider_release(&team.workers[i].divider);
        iges_patch_release(&team.workers[i].patch);
    }
    iges_free(team.workers);
    iges_free(team.items.items);
    return status;
}
