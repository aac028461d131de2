/*
 * Every exercise, with each allocation failed in turn, under memory caps, and cancelled at each
 * report of progress. Here the arenas take a block for each item, so that every one can fail.
 */
#include "support/exercises.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 6 };

#define NEVER SIZE_MAX

typedef struct monitor {
    atomic_size_t allocations, held, peak;
    size_t fail_at;
    size_t reports, cancel_at;
    atomic_bool misused; /* A block came back with the wrong size, or progress made no sense. */
} monitor;

typedef struct prefix {
    _Alignas(max_align_t) size_t size;
} prefix;

static void *allocate(void *user, void *block, size_t old_size, size_t new_size)
{
    monitor *watch = user;
    prefix *start = block ? (prefix *)block - 1 : NULL;
    if ((start ? start->size : 0) != old_size)
        watch->misused = true;
    if (new_size == 0) {
        watch->held -= old_size;
        free(start);
        return NULL;
    }
    if (watch->allocations++ == watch->fail_at)
        return NULL;
    start = realloc(start, sizeof *start + new_size);
    if (!start)
        abort();
    start->size = new_size;
    size_t held = atomic_fetch_add(&watch->held, new_size - old_size) + new_size - old_size;
    if (held > watch->peak)
        watch->peak = held;
    return start + 1;
}

static bool report(void *user, const char *stage, double fraction)
{
    monitor *watch = user;
    if (!stage || !*stage || !(fraction >= 0 && fraction <= 1))
        watch->misused = true;
    return watch->reports++ != watch->cancel_at;
}

static iges_options watched(monitor *watch, int threads)
{
    *watch = (monitor){.fail_at = NEVER, .cancel_at = NEVER};
    return (iges_options){sizeof(iges_options),   allocate,          watch, .progress = report,
                          .progress_user = watch, .threads = threads};
}

typedef struct trial {
    const exercise *task;
    bench at;
    monitor watch;
    uint64_t digest; /* Of a run that nothing hindered. */
    size_t allocations, reports, held;
} trial;

static void start_trial(trial *run, const exercise *task, const char *file, int threads)
{
    run->task = task;
    bench_open(&run->at, file, watched(&run->watch, threads), BATCH);
    run->digest = exercise_digest(task, &run->at); /* This also fills the model's cache. */
    run->watch.allocations = run->watch.reports = 0;
    assert_int_equal(exercise_digest(task, &run->at), run->digest);
    run->allocations = run->watch.allocations;
    run->reports = run->watch.reports;
    run->held = run->watch.held;
}

/* The call must fail as `expected` or, if `may_succeed`, give the right results all the same. */
static void run_hindered(trial *run, iges_status expected, bool may_succeed, size_t step)
{
    iges_error error = {0};
    uint64_t digest = 0;
    run->watch.allocations = run->watch.reports = 0;
    iges_status status = run->task->run(&run->at, &digest, &error);
    const char *fault = NULL;
    if (status == IGES_OK && may_succeed)
        fault = digest != run->digest ? "gave other results" : NULL;
    else if (status != expected)
        fault = iges_status_name(status);
    else if (error.status != expected || !*error.message)
        fault = "did not fill in the error";
    if (run->watch.held != run->held)
        fault = "leaked";
    if (fault)
        fail_msg("%s on %s, hindered at step %zu: %s (%s)", run->task->name, run->at.path, step,
                 fault, error.message);
}

static void end_trial(trial *run)
{
    run->watch.fail_at = run->watch.cancel_at = NEVER;
    assert_int_equal(exercise_digest(run->task, &run->at), run->digest);
    bench_close(&run->at);
    assert_int_equal(run->watch.held, 0);
    assert_false(run->watch.misused);
}

static void fail_allocations(const exercise *task, const char *file, int threads)
{
    trial run;
    start_trial(&run, task, file, threads);
    for (size_t i = 0; i < run.allocations; i += 1 + task->spared) {
        run.watch.fail_at = i;
        run_hindered(&run, IGES_ERR_MEMORY, true, i);
    }
    end_trial(&run);
}

static void each_allocation_may_fail(void **state)
{
    (void)state;
    for (const exercise *task = EXERCISES; task < EXERCISES + EXERCISE_COUNT; task++)
        for (size_t i = 0; task->files[i]; i++)
            fail_allocations(task, task->files[i], 1);
}

static void allocations_may_fail_on_other_threads(void **state)
{
    (void)state;
    for (const exercise *task = EXERCISES; task < EXERCISES + EXERCISE_COUNT; task++)
        fail_allocations(task, task->files[0], 3);
}

static void each_report_of_progress_may_cancel(void **state)
{
    (void)state;
    size_t reports = 0;
    for (const exercise *task = EXERCISES; task < EXERCISES + EXERCISE_COUNT; task++)
        for (size_t i = 0; task->files[i]; i++) {
            trial run;
            start_trial(&run, task, task->files[i], 1);
            for (size_t k = 0; k < run.reports; k++, reports++) {
                run.watch.cancel_at = k;
                run_hindered(&run, IGES_ERR_CANCELLED, false, k);
            }
            end_trial(&run);
        }
    assert_true(reports > EXERCISE_COUNT);
}

static iges_status mesh_sample_part(const iges_options *options, iges_error *error)
{
    iges_model *model = NULL;
    iges_scene *scene = NULL;
    iges_mesh *mesh = NULL;
    iges_status status = iges_model_read_file(TESTDATA_DIR "/" SAMPLE_PART, options, &model, error);
    if (status == IGES_OK)
        status = iges_scene_create(model, NULL, &scene, error);
    if (status == IGES_OK)
        status = iges_mesh_create(scene, NULL, &mesh, error);
    iges_mesh_free(mesh);
    iges_scene_free(scene);
    iges_model_free(model);
    return status;
}

static void the_memory_cap_holds(void **state)
{
    (void)state;
    enum { UNCOUNTED = 256 }; /* What keeps the count. */
    iges_error error;
    monitor watch;
    iges_options options = watched(&watch, 1);
    assert_ok(mesh_sample_part(&options, &error), &error);
    size_t needed = watch.peak;
    for (size_t cap = 1; cap < needed - UNCOUNTED; cap += 1 + cap / 2) {
        options = watched(&watch, 1);
        options.memory_cap = cap;
        assert_int_equal(mesh_sample_part(&options, &error), IGES_ERR_MEMORY);
        assert_non_null(strstr(error.message, "cap"));
        assert_true(watch.peak <= cap + UNCOUNTED);
        assert_int_equal(watch.held, 0);
    }
    options.memory_cap = needed;
    assert_ok(mesh_sample_part(&options, &error), &error);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(allocations_may_fail_on_other_threads),
        cmocka_unit_test(each_report_of_progress_may_cancel),
        cmocka_unit_test(the_memory_cap_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
