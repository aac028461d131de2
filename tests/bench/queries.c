/* Rows on rays and closest points, and on what a second thread gains. */
#include "bench/bench.h"

#include "base/random.h"

#include <stdlib.h>

#define AGREEMENT 1e-4  /* Of the diagonal: a file's faces meet no better. */
#define MESH_SHARE 1e-4 /* Of the diagonal, so that the threads have work. */

enum {
    QUERIES = 50000,
    PEER_PATIENCE = 10, /* Times the usual, for as many queries as fit. */
    MAX_HITS = 256
};

static const model_peer *const PEER = OCCT_MODELS;

typedef struct queries {
    iges_model *model;
    iges_scene *scene;
    double diagonal;
    int threads;
    iges_ray rays[QUERIES];
    iges_vec3 points[QUERIES];
    iges_hits *hits;
    iges_closest closest[QUERIES];
    double digest; /* Of the answers. */
} queries;

static iges_vec3 random_in(iges_box box, uint64_t *seed)
{
    double x = iges_random_between(seed, box.min.x, box.max.x);
    double y = iges_random_between(seed, box.min.y, box.max.y);
    return vec3(x, y, iges_random_between(seed, box.min.z, box.max.z));
}

/* Rays come from all round, each aimed into the box. Points lie in the box, a little widened. */
static queries *prepare(const trial *run)
{
    queries *work = allocate(0, sizeof *work);
    work->model = read_model(run->path, &ONE_THREAD);
    work->scene = build_scene(work->model);
    work->threads = 1;
    iges_box box = face_box(work->scene), cube = {{-1, -1, -1}, {1, 1, 1}};
    work->diagonal = box_diagonal(box);
    uint64_t seed = 5;
    for (size_t i = 0; work->diagonal > 0 && i < QUERIES; i++) {
        iges_vec3 origin =
            vec3_add_scaled(box_center(box), vec3_unit(random_in(cube, &seed)), work->diagonal);
        work->rays[i] = (iges_ray){origin, vec3_unit(vec3_sub(random_in(box, &seed), origin))};
        work->points[i] = random_in(box_widen(box, work->diagonal / 20), &seed);
    }
    run->result->units = work->diagonal > 0 ? QUERIES : 0;
    return work;
}

static void finish(queries *work)
{
    iges_hits_free(work->hits);
    iges_scene_free(work->scene);
    iges_model_free(work->model);
    free(work);
}

static iges_index *build_index(const queries *work)
{
    iges_index_options options = {sizeof options, work->threads};
    iges_index *index;
    iges_error error;
    require(iges_index_create(work->scene, &options, &index, &error), &error);
    return index;
}

static void cast_rays(void *user)
{
    queries *work = user;
    iges_index *index = build_index(work);
    iges_cast_options options = {sizeof options, work->threads};
    iges_error error;
    iges_hits_free(work->hits);
    require(iges_index_cast(index, work->rays, QUERIES, &options, &work->hits, &error), &error);
    iges_index_free(index);
    work->digest = 0;
    for (size_t i = 0; i < QUERIES; i++)
        work->digest += (double)iges_hits_count(work->hits, i);
}

static void find_closest(void *user)
{
    queries *work = user;
    iges_index *index = build_index(work);
    iges_closest_options options = {sizeof options, work->threads};
    iges_error error;
    require(iges_index_closest(index, work->points, QUERIES, &options, work->closest, &error),
            &error);
    iges_index_free(index);
    work->digest = 0;
    for (size_t i = 0; i < QUERIES; i++)
        work->digest += work->closest[i].distance;
}

static bool is_near_any(double distance, const double *others, size_t count, double within)
{
    for (size_t i = 0; i < count; i++) {
        if (fabs(others[i] - distance) <= within)
            return true;
    }
    return false;
}

/* The peer counts a hit on a shared edge twice, so the hits are compared as sets. */
static bool same_hits(const queries *work, void *model, size_t ray)
{
    double ours[MAX_HITS], theirs[MAX_HITS], within = AGREEMENT * work->diagonal;
    size_t their_count = PEER->cast(model, work->rays[ray], theirs, MAX_HITS);
    size_t our_count = iges_hits_count(work->hits, ray);
    bool same = our_count <= MAX_HITS && their_count <= MAX_HITS;
    for (size_t i = 0; same && i < our_count; i++) {
        ours[i] = iges_hits_get(work->hits, ray, i)->distance;
        same = is_near_any(ours[i], theirs, their_count, within);
    }
    for (size_t i = 0; same && i < their_count; i++)
        same = is_near_any(theirs[i], ours, our_count, within);
    return same;
}

static bool same_distance(const queries *work, void *model, size_t point)
{
    return fabs(PEER->distance(model, work->points[point]) - work->closest[point].distance) <=
           AGREEMENT * work->diagonal;
}

typedef bool check_fn(const queries *work, void *model, size_t query);

/* The first query bears the peer's set-up. Its time for the rest comes from those that it reaches.
 */
static void time_peer(const trial *run, const queries *work, check_fn *check)
{
    run->result->running = OCCT;
    void *model = PEER->read(run->path);
    if (PEER->build_faces(model) == 0)
        give_up("Open CASCADE finds no faces");
    double start = clock_now(PROCESSOR_TIME);
    tally_answer(run, check(work, model, 0));
    double ready = clock_now(PROCESSOR_TIME), spent = 0;
    size_t done = 0;
    while (spent < PEER_PATIENCE * run->patience && done + 1 < QUERIES) {
        tally_answer(run, check(work, model, ++done));
        spent = clock_now(PROCESSOR_TIME) - ready;
    }
    run->result->figure[OCCT] = ready - start + spent / (double)done * (QUERIES - 1);
    PEER->destroy(model);
}

static void compare_queries(const trial *run, work_fn *ours, check_fn *check)
{
    queries *work = prepare(run);
    if (work->diagonal > 0)
        time_side(run, OURS, PROCESSOR_TIME, ours, work);
    if (work->diagonal > 0 && PEER)
        time_peer(run, work, check);
    finish(work);
}

void row_rays(const trial *run)
{
    compare_queries(run, cast_rays, same_hits);
}

void row_closest(const trial *run)
{
    compare_queries(run, find_closest, same_distance);
}

static void make_mesh(void *user)
{
    queries *work = user;
    iges_mesh_options options = {sizeof options, .tolerance = MESH_SHARE * work->diagonal,
                                 .threads = work->threads};
    iges_mesh *mesh;
    iges_error error;
    require(iges_mesh_create(work->scene, &options, &mesh, &error), &error);
    work->digest = (double)iges_mesh_get_summary(mesh)->triangle_count;
    iges_mesh_free(mesh);
}

/* Sampling is shared out by the command, so that is what is timed. */
static double time_sampling(const trial *run, int threads)
{
    const char *arguments[] = {IGESEVAL,  "--random", "1000000",
                               "--with",  "normal",   "-f",
                               "npy",     "-j",       threads == 1 ? "1" : "2",
                               run->path, NULL};
    return best_time(run->patience, WALL_TIME, run_command, &(command){arguments, "/dev/null"});
}

void row_threads(const trial *run)
{
    static work_fn *const works[] = {
        [THREADS_RAYS] = cast_rays, [THREADS_CLOSEST] = find_closest, [THREADS_MESH] = make_mesh};
    queries *work = prepare(run);
    double first_digest = 0;
    for (work->threads = 1; work->diagonal > 0 && work->threads <= 2; work->threads++) {
        first_digest = work->digest;
        run->result->figure[work->threads == 1 ? BASELINE : OURS] =
            works[run->variant] ? best_time(run->patience, WALL_TIME, works[run->variant], work)
                                : time_sampling(run, work->threads);
    }
    if (works[run->variant])
        tally_answer(run, work->digest == first_digest);
    finish(work);
}
