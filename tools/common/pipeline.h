/* Work in chunks on several threads, whose results are delivered in order, in bounded memory. */
#ifndef TOOLS_PIPELINE_H
#define TOOLS_PIPELINE_H

#include <stddef.h>
#include <stdint.h>

typedef struct pipeline {
    const void *user; /* For `work`. */
    void *receiver;   /* For `deliver`. */
    uint64_t count;   /* Items. */
    size_t grain;     /* Items in a chunk, whatever the number of threads. */
    int threads;
    const char *stage; /* For the progress line. */
    size_t job_size;   /* A job starts zeroed, and is used again for later chunks. */
    /* Does items [begin, end) into `job`, on any thread. */
    void (*work)(const void *user, void *job, uint64_t begin, uint64_t end);
    /* Takes the results, one job at a time, in the order of the items. */
    void (*deliver)(void *receiver, void *job);
    /* Frees what a job holds, which may be nothing yet. */
    void (*release)(void *job);
} pipeline;

void pipeline_run(const pipeline *plan);

#endif
