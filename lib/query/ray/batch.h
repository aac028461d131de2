/* Sharing a batch of queries between threads, and keeping a list of answers for each. */
#ifndef IGES_QUERY_RAY_BATCH_H
#define IGES_QUERY_RAY_BATCH_H

#include "query/ray/order.h"
#include "query/ray/rays.h"

typedef struct iges_answers {
    const void *items;
    size_t count;
} iges_answers;

/* What stands behind iges_hits, iges_passages and iges_sections. */
typedef struct iges_batch {
    iges_arena arena;
    size_t count;
    iges_answers answers[];
} iges_batch;

typedef struct iges_query_worker {
    iges_arena arena; /* For answers. */
    iges_ray_space space;
    iges_near_walk bodies, pieces;
    char apart[64]; /* Keeps two workers out of one cache line. */
} iges_query_worker;

typedef iges_status iges_query_fn(const void *user, iges_query_worker *worker, size_t index,
                                  iges_answers *answers, iges_error *error);

/*
 * Calls `query` for each item of a job that has no task, in the `order` given unless that is NULL.
 * `batch` is NULL if no answers are kept.
 */
iges_status iges_run_batch(iges_context *context, iges_query_fn *query, iges_job job,
                           const iges_query_order *order, iges_batch **batch, iges_error *error);
void iges_batch_free(iges_batch *batch);

static inline iges_answers batch_answers(const void *handle, size_t index)
{
    const iges_batch *batch = handle;
    return batch && index < batch->count ? batch->answers[index] : (iges_answers){NULL, 0};
}

#endif
