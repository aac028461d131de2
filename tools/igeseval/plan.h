/* Which places to sample, on what, and in which order. */
#ifndef IGESEVAL_PLAN_H
#define IGESEVAL_PLAN_H

#include "targets.h"

#include <igeskit/sample.h>

/* A place that was given. On a curve, u is t and v is NaN. */
typedef struct place {
    iges_uv at;
    size_t row; /* Of the input table. */
} place;

/* Places that follow each other on one face, wire or set of points. */
typedef struct stretch {
    shape_kind kind;
    size_t index;   /* In the scene. */
    uint64_t start; /* Among all the places of the plan. */
    uint64_t count;
    size_t first_given;
} stretch;

typedef struct plan {
    stretch *stretches;
    size_t stretch_count, stretch_capacity;
    uint64_t place_count;
    bool has[SHAPE_KINDS];
    place *given; /* For --at and --at-file. */
    size_t given_count, given_capacity;
    iges_sampler *sampler; /* For --random. */
} plan;

/* Also makes the session's scene. What cannot be sampled is reported and left out. */
plan plan_make(session *run);
void plan_free(plan *places);

/* The stretch that holds a place. */
const stretch *plan_find(const plan *places, uint64_t position);

#endif
