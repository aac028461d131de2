/* Which points to sample, on what, and in which order. */
#ifndef IGESEVAL_PLAN_H
#define IGESEVAL_PLAN_H

#include "targets.h"

#include <igeskit/sample.h>

/* A point that was given. On a curve, u is t and v is NaN. */
typedef struct given_point {
    iges_uv at;
    size_t row; /* Of the input table. */
} given_point;

/* Points that follow each other on one face, wire or set of points. */
typedef struct batch {
    shape_kind kind;
    size_t index;   /* In the scene. */
    uint64_t start; /* Among all the points of the plan. */
    uint64_t count;
    size_t first_given;
} batch;

typedef struct plan {
    batch *batches;
    size_t batch_count, batch_capacity;
    uint64_t sample_count;
    bool has[SHAPE_KINDS];
    given_point *given; /* For --at and --at-file. */
    size_t given_count, given_capacity;
    iges_sampler *sampler; /* For --random. */
} plan;

/* Also makes the session's scene. What cannot be sampled is reported and left out. */
plan plan_make(session *run);
void plan_free(plan *planned);

/* The batch that holds a point. */
const batch *plan_find(const plan *planned, uint64_t position);

#endif
