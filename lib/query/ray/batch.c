#include "query/ray/batch.h"

#include "base/inline.h"

typedef struct batch_run {
    iges_query_fn *query;
    const void *user;
    const iges_query_order *order;
    iges_batch *batch;
    iges_query_worker *workers;
} batch_run;

/* The processor cannot foresee a query that is taken out of turn. */
IGES_INLINE void fetch_query(const batch_run *run, size_t item)
{
    iges_prefetch((const char *)run->order->queries + item * run->order->size, run->order->size);
    if (run->batch)
        iges_prefetch(&run->batch->answers[item], sizeof(iges_answers));
}

static iges_status run_some(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    const batch_run *run = user;
    const uint32_t *numbers = run->order ? run->order->numbers : NULL;
    for (size_t i = begin; i < end; i++) {
        size_t item = numbers ? numbers[i] : i;
        if (numbers && i + 1 < end)
            fetch_query(run, numbers[i + 1]);
        IGES_TRY(run->query(run->user, &run->workers[worker], item,
                            run->batch ? &run->batch->answers[item] : NULL, error));
    }
    return IGES_OK;
}

iges_status iges_run_batch(iges_context *context, iges_query_fn *query, iges_job job,
                           const iges_query_order *order, iges_batch **batch, iges_error *error)
{
    IGES_TRY(iges_check_threads(job.threads, error));
    size_t workers = (size_t)iges_worker_count(context, &job), kept = batch ? job.count : 0;
    size_t header = (sizeof(iges_batch) + sizeof(iges_answers)) / sizeof(iges_answers);
    iges_batch *made = iges_alloc_zeroed(context, header + kept, sizeof(iges_answers));
    batch_run run = {query, job.user, order, batch ? made : NULL,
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
