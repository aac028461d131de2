/* The whole public interface as a list of exercises, to be run under hard conditions. */
#ifndef IGES_SUPPORT_EXERCISES_H
#define IGES_SUPPORT_EXERCISES_H

#include "support/check.h"

/* What an exercise starts from. None of it changes, so threads may share it. */
typedef struct bench {
    const char *path;
    iges_options options;
    iges_model *model;
    iges_scene *scene;
    iges_index *index;
    iges_box box;
    size_t batch; /* How many places, rays or points an exercise takes. */
} bench;

/* `file` is below the test data's folder. */
void bench_open(bench *at, const char *file, iges_options options, size_t batch);
void bench_close(bench *at);

/*
 * Frees all that it makes, and mixes every bit of its results into `digest`. It asserts nothing,
 * so any thread may run it.
 */
typedef iges_status exercise_fn(const bench *at, uint64_t *digest, iges_error *error);

exercise_fn exercise_editing, exercise_copying, exercise_writing;
exercise_fn exercise_mesh_files, exercise_bodies;
exercise_fn exercise_nurbs, exercise_external;

/* By the FNV-1a hash. */
void mix_bytes(uint64_t *digest, const void *data, size_t length);

typedef struct exercise {
    const char *name;
    exercise_fn *run;
    const char *files[8]; /* Small ones, that take it down different paths; ends with NULL. */
    size_t spared; /* Allocations that are left alone after each that is failed, to save time. */
} exercise;

extern const exercise EXERCISES[];
extern const size_t EXERCISE_COUNT;

/* Runs an exercise that must succeed. */
uint64_t exercise_digest(const exercise *task, const bench *at);

#define SAMPLE_PART "samples/rotor.igs"

#endif
