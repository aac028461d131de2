#include "common/pipeline.h"

#include "common/program.h"
#include "common/progress.h"

#include <pthread.h>
#include <stdlib.h>

/* Enough that a slow chunk does not hold up the other threads at once. */
enum { JOBS_A_THREAD = 4 };

/*
 * Chunks [delivered, started) are under way. Whichever thread finishes the oldest delivers it, and
 * any that are ready behind it, while the others work on.
 */
typedef struct schedule {
    const pipeline *plan;
    pthread_mutex_t lock;
    pthread_cond_t job_freed;
    uint64_t chunk_count, started, delivered;
    bool delivering;
    size_t job_count;
    void **ready; /* Chunk i's job, at i % job_count, once its work is done. */
    void **idle;  /* A stack, so that the job that is still in the cache comes first. */
    size_t idle_count;
} schedule;

/* Called and left with the lock held. */
static void deliver_ready(schedule *run)
{
    run->delivering = true;
    for (void *job; (job = run->ready[run->delivered % run->job_count]) != NULL;) {
        double fraction = (double)(run->delivered + 1) / (double)run->chunk_count;
        pthread_mutex_unlock(&run->lock);
        run->plan->deliver(run->plan->receiver, job);
        progress_show(NULL, run->plan->stage, fraction);
        pthread_mutex_lock(&run->lock);
        run->ready[run->delivered++ % run->job_count] = NULL;
        run->idle[run->idle_count++] = job;
        pthread_cond_broadcast(&run->job_freed);
    }
    run->delivering = false;
}

static void *work_on(void *user)
{
    schedule *run = user;
    const pipeline *plan = run->plan;
    pthread_mutex_lock(&run->lock);
    while (run->started < run->chunk_count) {
        if (run->idle_count == 0) {
            pthread_cond_wait(&run->job_freed, &run->lock);
            continue;
        }
        void *job = run->idle[--run->idle_count];
        uint64_t chunk = run->started++;
        pthread_mutex_unlock(&run->lock);
        uint64_t begin = chunk * plan->grain;
        plan->work(plan->user, job, begin,
                   plan->count - begin > plan->grain ? begin + plan->grain : plan->count);
        pthread_mutex_lock(&run->lock);
        run->ready[chunk % run->job_count] = job;
        if (!run->delivering)
            deliver_ready(run);
    }
    pthread_mutex_unlock(&run->lock);
    return NULL;
}

void pipeline_run(const pipeline *plan)
{
    if (plan->count == 0)
        return;
    schedule run = {.plan = plan, .chunk_count = (plan->count - 1) / plan->grain + 1};
    size_t thread_count = plan->threads > 1 ? (size_t)plan->threads : 1;
    if (thread_count > run.chunk_count)
        thread_count = (size_t)run.chunk_count;
    run.job_count = JOBS_A_THREAD * thread_count;
    run.ready = allocate(run.job_count, sizeof(void *));
    run.idle = allocate(run.job_count, sizeof(void *));
    while (run.idle_count < run.job_count)
        run.idle[run.idle_count++] = allocate(1, plan->job_size);
    pthread_mutex_init(&run.lock, NULL);
    pthread_cond_init(&run.job_freed, NULL);

    /* If a thread cannot be had, the others do its share. */
    pthread_t *helpers = allocate(thread_count, sizeof *helpers);
    size_t helper_count = 0;
    while (helper_count + 1 < thread_count &&
           pthread_create(&helpers[helper_count], NULL, work_on, &run) == 0)
        helper_count++;
    work_on(&run);
    for (size_t i = 0; i < helper_count; i++)
        pthread_join(helpers[i], NULL);

    for (size_t i = 0; i < run.job_count; i++) {
        plan->release(run.idle[i]);
        free(run.idle[i]);
    }
    pthread_cond_destroy(&run.job_freed);
    pthread_mutex_destroy(&run.lock);
    free(helpers);
    free(run.idle);
    free(run.ready);
}
