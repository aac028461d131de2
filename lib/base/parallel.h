/* Sharing a loop between threads. */
#ifndef IGES_BASE_PARALLEL_H
#define IGES_BASE_PARALLEL_H

#include "base/context.h"
#include "base/platform.h"

#define IGES_MAX_WORKERS 64

/* Does items [begin, end). `worker` is below iges_worker_count(), and picks scratch space. */
typedef iges_status iges_task_fn(void *user, size_t begin, size_t end, int worker,
                                 iges_error *error);

typedef struct iges_job {
    iges_task_fn *task;
    void *user;
    size_t count;
    size_t grain;      /* Items in one call of the task, whatever the number of threads. */
    int threads;       /* 0: the context's. */
    const char *stage; /* For the progress callback; NULL for none. */
} iges_job;

/* A thread count that a caller gave; IGES_ERR_ARGUMENT if it is negative. */
iges_status iges_check_threads(int threads, iges_error *error);

/* From 1 to IGES_MAX_WORKERS. */
int iges_worker_count(const iges_context *context, const iges_job *job);

/* Runs the job, the caller being worker 0. Of several failures, the earliest item's is reported. */
iges_status iges_run_job(const iges_context *context, const iges_job *job, iges_error *error);

typedef struct iges_worker {
    struct iges_running_job *shared;
    int index;
    iges_status status;
    size_t failed_chunk;
    iges_error error;
    iges_thread thread;
} iges_worker;

/* Its members are for parallel.c alone. */
typedef struct iges_running_job {
    const iges_context *context;
    iges_job job;
    size_t grain, chunk_count;
    atomic_size_t next_chunk;
    atomic_bool failed;
    int started;
    iges_worker workers[IGES_MAX_WORKERS];
} iges_running_job;

/*
 * iges_run_job() in two halves, between which the caller is free. The other workers begin at the
 * start, and the caller joins them at the finish, which must always follow.
 */
void iges_job_start(const iges_context *context, const iges_job *job, iges_running_job *run);
iges_status iges_job_finish(iges_running_job *run, iges_error *error);

#endif
