#include "query/ray/batch.h"

typedef struct batch_run {
    iges_query_fn *query;
    const void *user;
    iges_batch *batch;
    iges_query_worker *workers;
} batch_run;

static iges_status run_some(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    const batch_run *run = user;
    for (size_t i = begin; i < end; i++)
        IGES_TRY(run->query(run->user, &run->workers[worker], i,
                            run->batch ? &run->batch->answers[i] : NULL, error));
    return IGES_OK;
}

iges_status iges_run_batch(iges_context *context, iges_query_fn *query, iges_job job,
                           iges_batch **batch, iges_error *error)
{
    IGES_TRY(iges_check_threads(job.threads, error));
    size_t workers = (size_t)iges_worker_count(context, &job), kept = batch ? job.count : 0;
    size_t header = (sizeof(iges_batch) + sizeof(iges_answers)) / sizeof(iges_answers);
    iges_batch *made = iges_alloc_zeroed(context, header + kept, sizeof(iges_answers));
    batch_run run = {query, job.user, batch ? made : NULL,
                     made ? iges_alloc(context, workers, sizeof *run.workers) : NULL};
    if (!run.workers) {
        iges_free(made);
        return iges_no_memory(context, error);
    }
    *made = (iges_batch){{context}, kept};
    for (size_t i = 0; i < workers; i++)
        run.workers[i] = (iges_query_worker){{context}, .bodies = {context}, .pieces = {context}};
    job.task = run_some;
    job.user = &run;
    iges_status status = iges_run_job(context, &job, error);
    for (size_t i = 0; i < workers; i++) {
        iges_arena_adopt(&made->arena, &run.workers[i].arena);
        ray_space_release(&run.workers[i].space);
        iges_free(run.workers[i].bodies.heap.items);
        iges_free(run.workers[i].pieces.heap.items);
    }
    iges_free(run.workers);
    if (status == IGES_OK && batch)
        *batch = made;
    else
        iges_batch_free(made);
    return status;
}

void iges_batch_free(iges_batch *batch)
{
    if (batch)
        iges_arena_release(&batch->arena);
    iges_free(batch);
}
