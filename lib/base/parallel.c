#include "base/parallel.h"

#include "base/error.h"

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
    iges_worker *worker = user;
    iges_running_job *shared = worker->shared;
    const iges_job *job = &shared->job;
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

static void prepare(iges_worker *worker, iges_running_job *shared, int index)
{
    worker->shared = shared;
    worker->index = index;
    worker->status = IGES_OK;
    worker->error.de = 0;
    worker->error.line = 0;
    worker->error.message[0] = '\0';
}

void iges_job_start(const iges_context *context, const iges_job *job, iges_running_job *run)
{
    run->context = context;
    run->job = *job;
    run->grain = job_grain(job);
    run->chunk_count = job_chunk_count(job);
    atomic_init(&run->next_chunk, 0);
    atomic_init(&run->failed, false);
    int wanted = iges_worker_count(context, job);
    for (run->started = 1; run->started < wanted; run->started++) {
        iges_worker *worker = &run->workers[run->started];
        prepare(worker, run, run->started);
        if (!iges_thread_start(&worker->thread, work, worker))
            break; /* Those that did start do it all. */
    }
}

iges_status iges_job_finish(iges_running_job *run, iges_error *error)
{
    iges_worker *workers = run->workers;
    prepare(&workers[0], run, 0);
    work(&workers[0]);

    const iges_worker *first = &workers[0];
    for (int i = 1; i < run->started; i++) {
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

iges_status iges_run_job(const iges_context *context, const iges_job *job, iges_error *error)
{
    iges_running_job run;
    iges_job_start(context, job, &run);
    return iges_job_finish(&run, error);
}
