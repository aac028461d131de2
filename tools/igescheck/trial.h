/* One fixture being checked: comparing values, and noting what differs. */
#ifndef IGESCHECK_TRIAL_H
#define IGESCHECK_TRIAL_H

#include "fixture.h"

#include <igeskit/model.h>

typedef struct trial {
    const char *path; /* Of the fixture. */
    const node *root;
    const node *skips; /* May be NULL. */
    const iges_model *model;
    buffer notes; /* A line for each value that differs or was skipped. */
    size_t failed_count, skipped_count;
} trial;

/* Notes that the expectation `at` does not hold. `entry` is the mapping that it is in. */
void trial_fail(trial *run, const node *entry, const node *at, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Compares `count` numbers with the member `key` of `entry`, if it has one. */
void trial_compare(trial *run, const node *entry, const char *key, const double *found,
                   size_t count);
void trial_compare_vec3(trial *run, const node *entry, const char *key, iges_vec3 found);

/* What the file holds: counts, unit, diagnostics, broken entities, names and colours. */
void verify_contents(trial *run);

/* Its samples, measures, rays and closest points. */
void verify_geometry(trial *run);

#endif
