/* Rows on whole models: reading, faces, areas and meshes, and how they grow. */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>

#define AREA_AGREEMENT 1e-4
#define MESH_SHARE 1e-3 /* Of the diagonal. */
#define MESH_ANGLE 0.5
#define GENERATED_TOLERANCE 0.05 /* The same for both sizes, whose parts are alike. */

enum { GROWTH = 10 };

static const model_peer *const PEER = OCCT_MODELS;

/* Each step needs those before it, but for the last three. */
typedef enum step { READ, FACES, AREA, BODIES, MESH } step;

typedef struct job {
    const char *path;
    step last;
    iges_options options;
    double tolerance;
    const iges_scene *scene;
    void *theirs;
    double answer[SIDE_COUNT]; /* Entities, faces, area, volume or triangles. */
} job;

static void our_measure(void *user)
{
    job *work = user;
    iges_survey_options options = {sizeof options, .skip_volume = work->last != BODIES,
                                   .skip_box = true};
    iges_measures total = {sizeof total};
    iges_survey *survey;
    iges_error error;
    require(iges_survey_create(work->scene, &options, &survey, &error), &error);
    require(iges_survey_get_total(survey, &total, &error), &error);
    work->answer[OURS] = work->last == BODIES && total.volume > 0 ? total.volume : total.area;
    iges_survey_free(survey);
}

static void our_mesh(job *work)
{
    iges_mesh_options options = {sizeof options, .tolerance = work->tolerance, .angle = MESH_ANGLE};
    iges_mesh *mesh;
    iges_error error;
    require(iges_mesh_create(work->scene, &options, &mesh, &error), &error);
    work->answer[OURS] = (double)iges_mesh_get_summary(mesh)->triangle_count;
    iges_mesh_free(mesh);
}

static void our_steps(void *user)
{
    job *work = user;
    iges_model *model = read_model(work->path, &work->options);
    iges_scene *scene = work->last > READ ? build_scene(model) : NULL;
    work->scene = scene;
    work->answer[OURS] =
        (double)(scene ? iges_scene_count_faces(scene) : iges_model_count_entities(model));
    if (work->last == AREA || work->last == BODIES)
        our_measure(work);
    if (work->last == MESH)
        our_mesh(work);
    iges_scene_free(scene);
    iges_model_free(model);
}

/* Its model is released later, off the clock. */
static void their_steps(void *user)
{
    job *work = user;
    work->theirs = PEER->read(work->path);
    size_t answer = (work->last == READ ? PEER->count_entities : PEER->build_faces)(work->theirs);
    if (work->last == MESH)
        answer = PEER->mesh(work->theirs, work->tolerance, MESH_ANGLE);
    if (work->last == BODIES)
        PEER->sew(work->theirs);
    work->answer[OCCT] = (double)answer;
}

static void time_their_steps(const trial *run, clock_kind clock, job *work)
{
    double best = INFINITY, spent = 0;
    run->result->running = OCCT;
    while (spent < run->patience) {
        double taken = best_time(0, clock, their_steps, work);
        PEER->destroy(work->theirs);
        best = iges_min(best, taken);
        spent += taken;
    }
    run->result->figure[OCCT] = best;
}

static void compare_steps(const trial *run, clock_kind clock, job *work)
{
    time_side(run, OURS, clock, our_steps, work);
    if (!(work->answer[OURS] > 0))
        return;
    if (PEER)
        time_their_steps(run, clock, work);
    if (PEER && work->last <= FACES)
        tally_answer(run, work->answer[OURS] == work->answer[OCCT]);
    run->result->units = 1;
}

void row_read(const trial *run)
{
    compare_steps(run, PROCESSOR_TIME, &(job){run->path, READ, ONE_THREAD});
}

void row_faces(const trial *run)
{
    compare_steps(run, WALL_TIME, &(job){run->path, FACES});
}

void row_bodies(const trial *run)
{
    compare_steps(run, WALL_TIME, &(job){run->path, BODIES});
}

void row_mesh(const trial *run)
{
    iges_model *model = read_model(run->path, NULL);
    iges_scene *scene = build_scene(model);
    job work = {run->path, MESH, .tolerance = MESH_SHARE * box_diagonal(face_box(scene))};
    iges_scene_free(scene);
    iges_model_free(model);
    if (work.tolerance > 0)
        compare_steps(run, WALL_TIME, &work);
    run->result->second[OURS] = work.answer[OURS];
    run->result->second[OCCT] = work.answer[OCCT];
}

static void their_area(void *user)
{
    job *work = user;
    work->answer[OCCT] = PEER->area(work->theirs);
}

void row_area(const trial *run)
{
    iges_model *model = read_model(run->path, &ONE_THREAD);
    iges_scene *scene = build_scene(model);
    job work = {run->path, FACES, .scene = scene};
    run->result->units = !box_is_empty(face_box(scene));
    if (run->result->units > 0)
        time_side(run, OURS, PROCESSOR_TIME, our_measure, &work);
    if (run->result->units > 0 && PEER) {
        run->result->running = OCCT;
        their_steps(&work);
        time_side(run, OCCT, PROCESSOR_TIME, their_area, &work);
        tally_answer(run, fabs(work.answer[OCCT] / work.answer[OURS] - 1) <= AREA_AGREEMENT);
        PEER->destroy(work.theirs);
    }
    iges_scene_free(scene);
    iges_model_free(model);
}

static void their_whole_process(void *user)
{
    job *work = user;
    work->answer[BASELINE] = peak_bytes_of(their_steps, work);
}

void row_check(const trial *run)
{
    char *path = generated_model(GROWTH * BASE_MEGABYTES);
    command check = {(const char *[]){IGESQ, "--check", path, NULL}, "/dev/null"};
    run->result->figure[OURS] = best_warm_time(run->patience, WALL_TIME, run_command, &check);
    run->result->second[OURS] = check.peak_bytes;
    job work = {path, READ};
    if (PEER) {
        run->result->running = OCCT;
        run->result->figure[OCCT] =
            best_warm_time(run->patience, WALL_TIME, their_whole_process, &work);
    }
    run->result->second[OCCT] = work.answer[BASELINE];
    run->result->units = 1;
    free(path);
}

static void our_whole_process(void *user)
{
    job *work = user;
    work->answer[BASELINE] = peak_bytes_of(our_steps, work);
}

/* Each size gets fresh processes, or the smaller would gain from memory that is already mapped. */
void row_growth(const trial *run)
{
    static const step steps[] = {
        [GROWTH_READ] = READ, [GROWTH_FACES] = FACES, [GROWTH_AREA] = AREA, [GROWTH_MESH] = MESH};
    step last = steps[run->variant];
    int megabytes = last <= FACES ? BASE_MEGABYTES : BASE_MEGABYTES / GROWTH;
    for (int large = 0; large < 2; large++) {
        char *path = generated_model(large ? GROWTH * megabytes : megabytes);
        job work = {path, last, ONE_THREAD, GENERATED_TOLERANCE};
        side who = large ? BASELINE : OURS;
        run->result->figure[who] =
            best_warm_time(run->patience, WALL_TIME, our_whole_process, &work);
        run->result->second[who] = work.answer[BASELINE];
        free(path);
    }
    run->result->units = 1;
}

static void fetch_bytes(void *user)
{
    static char block[1 << 16];
    job *work = user;
    FILE *file = fopen(work->path, "rb");
    if (!file)
        give_up("cannot open the file");
    work->answer[BASELINE] = 0;
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;)
        work->answer[BASELINE] += (double)length;
    fclose(file);
}

void row_read_limit(const trial *run)
{
    job work = {run->path, READ, ONE_THREAD};
    time_side(run, OURS, PROCESSOR_TIME, our_steps, &work);
    time_side(run, BASELINE, PROCESSOR_TIME, fetch_bytes, &work);
    run->result->units = work.answer[BASELINE];
}
