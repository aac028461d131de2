/* Every exercise gives the same bits on any number of threads, and when threads share handles. */
#include "support/exercises.h"

#include <pthread.h>

/* Enough that each batch is shared out between threads. */
enum { LARGE_BATCH = 1500, SMALL_BATCH = 40, USERS = 4, MOST_EXERCISES = 32 };

static void assert_same_for_any_thread_count(const char *file, const exercise *first, size_t count)
{
    const int thread_counts[] = {1, 2, 7};
    bench benches[3];
    for (size_t i = 0; i < 3; i++)
        bench_open(&benches[i], file, (iges_options){.threads = thread_counts[i]}, LARGE_BATCH);
    for (const exercise *task = first; task < first + count; task++) {
        uint64_t alone = exercise_digest(task, &benches[0]);
        for (size_t i = 1; i < 3; i++)
            if (exercise_digest(task, &benches[i]) != alone)
                fail_msg("%s on %s differs with %d threads", task->name, file, thread_counts[i]);
    }
    for (size_t i = 0; i < 3; i++)
        bench_close(&benches[i]);
}

static void results_do_not_depend_on_the_thread_count(void **state)
{
    (void)state;
    assert_same_for_any_thread_count(SAMPLE_PART, EXERCISES, EXERCISE_COUNT);
    for (const exercise *task = EXERCISES; task < EXERCISES + EXERCISE_COUNT; task++)
        assert_same_for_any_thread_count(task->files[0], task, 1);
}

typedef struct user {
    const bench *at;
    pthread_t thread;
    uint64_t digests[MOST_EXERCISES];
    bool failed;
} user;

static void *use_everything(void *argument)
{
    user *self = argument;
    for (size_t i = 0; i < EXERCISE_COUNT; i++)
        self->failed |= EXERCISES[i].run(self->at, &self->digests[i], NULL) != IGES_OK;
    return NULL;
}

/* The threads start together on a model that has built nothing yet, so they race to fill it. */
static void assert_can_be_shared(const char *file)
{
    bench at;
    user users[USERS];
    bench_open(&at, file, (iges_options){.threads = 2}, SMALL_BATCH);
    for (size_t i = 0; i < USERS; i++) {
        users[i] = (user){&at};
        assert_int_equal(pthread_create(&users[i].thread, NULL, use_everything, &users[i]), 0);
    }
    for (size_t i = 0; i < USERS; i++)
        assert_int_equal(pthread_join(users[i].thread, NULL), 0);
    for (size_t k = 0; k < EXERCISE_COUNT; k++) {
        uint64_t alone = exercise_digest(&EXERCISES[k], &at);
        for (size_t i = 0; i < USERS; i++)
            if (users[i].failed || users[i].digests[k] != alone)
                fail_msg("%s on %s differs when it is shared", EXERCISES[k].name, file);
    }
    bench_close(&at);
}

static void threads_may_read_files_and_share_a_model_a_scene_and_an_index(void **state)
{
    (void)state;
    assert_in_range(EXERCISE_COUNT, 1, MOST_EXERCISES);
    assert_can_be_shared(SAMPLE_PART);
    assert_can_be_shared("faces/instances.igs");
    assert_can_be_shared("solids/quarter-torus.igs");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_do_not_depend_on_the_thread_count),
        cmocka_unit_test(threads_may_read_files_and_share_a_model_a_scene_and_an_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
