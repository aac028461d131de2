#include "base/parallel.h"

#include "base/error.h"
#include "base/platform.h"

typedef struct shared_run {
    const iges_context *context;
    const iges_job *job;
    size_t grain, chunk_count;
    atomic_size_t next_chunk;
    atomic_bool failed;
} shared_run;

typedef struct worker_run {
    shared_run *shared;
    int index;
    iges_status status;
    size_t failed_chunk;
    iges_error error;
    iges_thread thread;
} worker_run;

iges_status iges_check_threads(int threads, iges_error *error)
{
    return threads >= 0 ? IGES_OK
                        : iges_fail(error, IGES_ERR_ARGUMENT,
                                    "the thread count is %d, expected 0 or more", threads);
}

static size_t job_grain(const iges_job *job)
{
    return job->grain > 0 ? job->grain : 1;
}

static size_t job_chunk_count(const iges_job *job)
{
    return job->count == 0 ? 0 : (job->count - 1) / job_grain(job) + 1;
}

int iges_worker_count(const iges_context *context, const iges_job *job)
{
    int count = job->threads > 0 ? job->threads : context->options.threads;
    size_t chunks = job_chunk_count(job);
    if (count > IGES_MAX_WORKERS)
        count = IGES_MAX_WORKERS;
    if ((size_t)count > chunks)
        count = (int)chunks;
    return count > 1 ? count : 1;
}

/* Chunks are taken in order and always finished, so the earliest failure is always seen. */
static void work(void *user)
{
    worker_run *worker = user;
    shared_run *shared = worker->shared;
    const iges_job *job = shared->job;
    while (!atomic_load(&shared->failed)) {
        size_t chunk = atomic_fetch_add(&shared->next_chunk, 1);
        if (chunk >= shared->chunk_count)
            return;
        size_t begin = chunk * shared->grain;
        size_t end = job->count - begin > shared->grain ? begin + shared->grain : job->count;
        worker->status = job->task(job->user, begin, end, worker->index, &worker->error);
        if (worker->status == IGES_OK && worker->index == 0 && job->stage)
            worker->status = iges_report_progress(shared->context, job->stage,
                                                  (double)end / (double)job->count, &worker->error);
        if (worker->status != IGES_OK) {
            worker->failed_chunk = chunk;
            atomic_store(&shared->failed, true);
        }
    }
}

static void prepare(worker_run *worker, shared_run *shared, int index)
{
    worker->shared = shared;
    worker->index = index;
    worker->status = IGES_OK;
    worker->error.de = 0;
    worker->error.line = 0;
    worker->error.message[0] = '\0';
}

iges_status iges_run_job(const iges_context *context, const iges_job *job, iges_error *error)
{
    shared_run shared = {context, job, job_grain(job), job_chunk_count(job)};
    worker_run workers[IGES_MAX_WORKERS];
    int wanted = iges_worker_count(context, job), started = 1;
    for (; started < wanted; started++) {
        prepare(&workers[started], &shared, started);
        if (!iges_thread_start(&workers[started].thread, work, &workers[started]))
            break; /* Those that did start do it all. */
    }
    prepare(&workers[0], &shared, 0);
    work(&workers[0]);

    const worker_run *first = &workers[0];
    for (int i = 1; i < started; i++) {
        iges_thread_join(&workers[i].thread);
        if (workers[i].status != IGES_OK &&
            (first->status == IGES_OK || workers[i].failed_chunk < first->failed_chunk))
            first = &workers[i];
    }
    if (first->status != IGES_OK && error) {
        *error = first->error;
        error->status = first->status;
    }
    return first->status;
}
