/* One fixture being checked: comparing values, and noting what differs. */
#ifndef IGESCHECK_FIXTURE_RUN_H
#define IGESCHECK_FIXTURE_RUN_H

#include "fixture.h"

#include <igeskit/model.h>

typedef struct fixture_run {
    const char *path; /* Of the fixture. */
    const node *root;
    const node *skips; /* May be NULL. */
    const iges_model *model;
    buffer notes; /* A line for each value that differs or was skipped. */
    size_t failed_count, skipped_count;
} fixture_run;

/* Notes that the expectation `at` does not hold. `entry` is the mapping that it is in. */
void run_fail(fixture_run *run, const node *entry, const node *at, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Compares `count` numbers with the member `key` of `entry`, if it has one. */
void run_compare(fixture_run *run, const node *entry, const char *key, const double *found,
                 size_t count);
void run_compare_vec3(fixture_run *run, const node *entry, const char *key, iges_vec3 found);
void run_compare_count(fixture_run *run, const node *record, const node *expected, size_t found);

/* What the file holds: counts, unit, diagnostics, broken entities, names and colours. */
void verify_contents(fixture_run *run);

/* Its samples, measures, rays and closest points. */
void verify_geometry(fixture_run *run);

#endif
