/*
 * Refining one large face on several threads, by domain decomposition. In each round the vertices
 * are divided into strips, and the triangles that lie across a cut are frozen. The strips then have
 * no vertex in common, and each is refined in place, with a block of new vertices of its own. The
 * cuts move from round to round. They depend on the face alone, so the result is the same for any
 * number of threads.
 */
#include "base/parallel.h"
#include "query/mesh/refine.h"

#include <stdlib.h>

enum {
    FIRST_VERTICES = 400, /* Are inserted before strips are thought of. */
    LEAST_WAITING = 512,  /* Triangles. A round for fewer would not pay for its threads. */
    MAX_CUTS = 16,
    SAMPLE_SIZE = 128 /* Triangles that the cuts are chosen from. */
};

/* Lines across one axis of the grid. */
typedef struct cuts {
    int axis;
    size_t count;
    double at[MAX_CUTS];
} cuts;

typedef struct strip {
    iges_face_mesher mesher; /* Shares the face's arrays, with counts in its own block. */
    iges_face_mesh face;     /* For its split requests. */
    size_t to_split, to_inspect, end_vertex, end_triangle;
} strip;

typedef struct decomposition {
    iges_face_mesher *mesher;
    int round;
    IGES_ARRAY(uint32_t) waiting;
    IGES_ARRAY(uint8_t) owners; /* For each vertex, its strip. */
    strip *strips;
} decomposition;

static void list_waiting(decomposition *work)
{
    iges_face_mesher *mesher = work->mesher;
    size_t count = mesher->plane.triangles.count;
    work->waiting.count = 0;
    if (!mesher_got(mesher, IGES_RESERVE(mesher->context, &work->waiting, count)))
        return;
    for (uint32_t i = 0; i < count; i++)
        if (mesher->states.items[i].level != IGES_NOT_QUEUED)
            work->waiting.items[work->waiting.count++] = i;
}

static uint8_t strip_of(const cuts *lines, iges_uv grid)
{
    int count = 0;
    for (size_t i = 0; i < lines->count; i++)
        count += lines->at[i] <= uv_axis(grid, lines->axis);
    return (uint8_t)count;
}

/* Cuts that share out the waiting triangles evenly. Gives how many of the sample they cross. */
static size_t place_cuts(const decomposition *work, int axis, cuts *lines)
{
    const iges_triangulation *plane = &work->mesher->plane;
    iges_uv corners[SAMPLE_SIZE][3];
    double values[SAMPLE_SIZE];
    for (size_t i = 0; i < SAMPLE_SIZE; i++) {
        uint32_t triangle = work->waiting.items[i * work->waiting.count / SAMPLE_SIZE];
        for (int j = 0; j < 3; j++)
            corners[i][j] = grid_point(plane, plane->triangles.items[triangle].corner[j]);
        values[i] = uv_axis(uv_add(corners[i][0], uv_add(corners[i][1], corners[i][2])), axis) / 3;
    }
    qsort(values, SAMPLE_SIZE, sizeof *values, iges_compare_doubles);

    /* A cut crosses about the square root of the triangles, so this freezes a constant share. */
    size_t strips = 2, crossed = 0;
    while (strips < MAX_CUTS && 4 * strips * strips * LEAST_WAITING <= work->waiting.count)
        strips *= 2;
    size_t step = SAMPLE_SIZE / strips;
    *lines = (cuts){axis};
    for (size_t i = work->round % 2 ? step / 2 : step; i < SAMPLE_SIZE; i += step)
        lines->at[lines->count++] = values[i];
    for (size_t i = 0; i < SAMPLE_SIZE; i++) {
        uint8_t first = strip_of(lines, corners[i][0]);
        crossed +=
            strip_of(lines, corners[i][1]) != first || strip_of(lines, corners[i][2]) != first;
    }
    return crossed;
}

/* False if there is too little to share out, or the triangles are too long for any cut. */
static bool choose_cuts(const decomposition *work, cuts *lines)
{
    const size_t least_share = 32;
    if (work->waiting.count < LEAST_WAITING ||
        work->waiting.count < work->mesher->plane.triangles.count / least_share)
        return false;
    cuts other;
    size_t crossed = place_cuts(work, 0, lines), other_crossed = place_cuts(work, 1, &other);
    if (other_crossed < crossed)
        *lines = other;
    return crossed < SAMPLE_SIZE / 3 || other_crossed < SAMPLE_SIZE / 3;
}

/* Freezes the triangles on the cuts, and queues the others that wait in their strips. */
static void share_out(decomposition *work, const cuts *lines)
{
    iges_face_mesher *mesher = work->mesher;
    iges_triangulation *plane = &mesher->plane;
    uint8_t *owners = work->owners.items;
    for (uint32_t i = 0; i < plane->points.count; i++)
        owners[i] = strip_of(lines, grid_point(plane, i));
    for (uint32_t i = 0; i < plane->triangles.count; i++) {
        iges_triangle *triangle = &plane->triangles.items[i];
        uint8_t owner = owners[triangle->corner[0]], level = mesher->states.items[i].level;
        if (triangle->winding <= 0)
            continue;
        if (owners[triangle->corner[1]] != owner || owners[triangle->corner[2]] != owner) {
            triangle->winding = IGES_FROZEN;
            mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->frozen, i));
        } else if (level != IGES_NOT_QUEUED) {
            strip *own = &work->strips[owner];
            ++*(level > 0 ? &own->to_split : &own->to_inspect);
            queue_triangle(&own->mesher, i);
        }
    }
}

/* Few enough that a frozen edge stays nearly as short as those beside it, and most get used. */
static size_t block_size(const strip *own)
{
    return own->to_split / 2 + own->to_inspect / 8 + 1;
}

static void hand_out_blocks(decomposition *work, size_t count)
{
    iges_face_mesher *mesher = work->mesher;
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += block_size(&work->strips[i]);
    if (count == 0 || !iges_reserve_vertices(mesher, total + 1))
        return;
    for (strip *own = work->strips; own < work->strips + count; own++) {
        iges_face_mesher *view = &own->mesher;
        view->plane = mesher->plane;
        view->samples = mesher->samples;
        view->states = mesher->states;
        view->crease_sides = mesher->crease_sides;
        view->progress = (iges_refine_progress){.flips_left = mesher->progress.flips_left / count};
        mesher->progress.flips_left -= view->progress.flips_left;
        own->end_vertex = mesher->plane.points.count = mesher->samples.count += block_size(own);
        own->end_triangle = mesher->plane.triangles.count += 2 * block_size(own);
    }
}

static iges_status refine_strips(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error)
{
    (void)worker;
    (void)error;
    for (strip *own = (strip *)user + begin; own < (strip *)user + end; own++) {
        iges_face_mesher *view = &own->mesher;
        iges_refine_up_to(view, own->end_vertex);
        /* What is left of the block lies outside the face. */
        for (size_t i = view->samples.count; i < own->end_vertex; i++)
            view->plane.points.items[i] = (iges_grid_vertex){{0, 0}, IGES_NONE};
        for (size_t i = view->plane.triangles.count; i < own->end_triangle; i++) {
            view->plane.triangles.items[i] = (iges_triangle){.winding = 0};
            view->states.items[i] = (iges_triangle_state){.level = IGES_NOT_QUEUED};
        }
    }
    return IGES_OK;
}

static void thaw(iges_triangulation *plane, iges_face_mesher *freezer)
{
    for (size_t i = 0; i < freezer->frozen.count; i++)
        plane->triangles.items[freezer->frozen.items[i]].winding = 1;
    freezer->frozen.count = 0;
}

static void gather(iges_face_mesher *mesher, strip *own)
{
    mesher_got(mesher, !own->mesher.no_memory);
    thaw(&mesher->plane, &own->mesher);
    clear_queues(&own->mesher);
    mesher->progress.flips_left += own->mesher.progress.flips_left;
    mesher->progress.doubtful |= own->mesher.progress.doubtful;
    mesher->progress.steps += own->mesher.progress.steps;
    mesher->progress.unused_vertices += own->end_vertex - own->mesher.samples.count;
    for (size_t i = 0; i < own->face.split_requests.count; i++)
        mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->face->split_requests,
                                     own->face.split_requests.items[i]));
    own->face.split_requests.count = own->to_split = own->to_inspect = 0;
}

static bool create_strips(decomposition *work)
{
    const iges_face_mesher *mesher = work->mesher;
    work->strips = iges_alloc(mesher->context, MAX_CUTS + 1, sizeof *work->strips);
    for (strip *own = work->strips; own && own <= work->strips + MAX_CUTS; own++) {
        *own = (strip){*mesher, {.forbidden = mesher->face->forbidden}};
        own->mesher.face = &own->face;
        own->mesher.frozen = (iges_index_list){0};
        for (int level = 0; level < IGES_QUEUE_LEVELS; level++)
            own->mesher.queues[level] = (iges_index_list){0};
    }
    return work->strips;
}

static void release(decomposition *work)
{
    for (strip *own = work->strips; own && own <= work->strips + MAX_CUTS; own++) {
        release_queues(&own->mesher);
        iges_free(own->face.split_requests.items);
    }
    iges_free(work->strips);
    iges_free(work->waiting.items);
    iges_free(work->owners.items);
}

/* False if it got little done. */
static bool run_round(decomposition *work, const cuts *lines)
{
    iges_face_mesher *mesher = work->mesher;
    size_t count = lines->count + 1, steps = mesher->progress.steps;
    if (!mesher_got(mesher,
                    (work->strips || create_strips(work)) &&
                        IGES_RESERVE(mesher->context, &work->owners, mesher->samples.count)))
        return false;
    for (size_t i = 0; i < count; i++)
        work->strips[i].mesher.states = mesher->states;
    share_out(work, lines);
    hand_out_blocks(work, count);
    if (mesher->no_memory)
        return false;

    /* Threads that have run out of faces are shared among those that have not. */
    int threads = (int)((size_t)mesher->threads / atomic_load(mesher->faces_left));
    iges_run_job(mesher->context,
                 &(iges_job){refine_strips, work->strips, count, 1, threads > 1 ? threads : 1},
                 NULL);
    thaw(&mesher->plane, mesher);
    for (size_t i = 0; i < count; i++)
        gather(mesher, &work->strips[i]);
    work->round++;
    return mesher->progress.steps - steps > work->waiting.count / 8;
}

static bool is_over_budget(const iges_face_mesher *mesher)
{
    const iges_refine_progress *progress = &mesher->progress;
    return mesher->samples.count - progress->unused_vertices > progress->most_vertices;
}

/* Refines the whole face on this thread, for a while. False if nothing is left to do. */
static bool refine_undivided(iges_face_mesher *mesher)
{
    size_t count = mesher->samples.count, stop = count + FIRST_VERTICES + count / 16;
    size_t most = mesher->progress.most_vertices + mesher->progress.unused_vertices + 1;
    return iges_refine_up_to(mesher, stop < most ? stop : most);
}

bool iges_refine_in_strips(iges_face_mesher *mesher)
{
    decomposition work = {mesher};
    bool unfinished;
    while ((unfinished = refine_undivided(mesher)) && !is_over_budget(mesher)) {
        cuts lines;
        list_waiting(&work);
        for (bool going = true; going && !is_over_budget(mesher) && choose_cuts(&work, &lines);) {
            going = run_round(&work, &lines);
            if (mesher->no_memory)
                break;
            list_waiting(&work);
        }
        clear_queues(mesher);
        for (size_t i = 0; i < work.waiting.count; i++)
            queue_triangle(mesher, work.waiting.items[i]);
    }
    release(&work);
    return !unfinished;
}
