/* The rows of the benchmark, and what they share. */
#ifndef IGES_BENCH_BENCH_H
#define IGES_BENCH_BENCH_H

#include "base/vector.h"
#include "bench/peers.h"

/* Who a figure belongs to. A baseline is whatever else a row compares us with. */
typedef enum side { OURS, OCCT, SISL, BASELINE, SIDE_COUNT } side;

/* What one row found on one file. Over several files, each member is added up. */
typedef struct outcome {
    double figure[SIDE_COUNT]; /* Seconds for all units, or an error; 0 for who did not run. */
    double second[SIDE_COUNT]; /* Bytes or triangles. */
    double units;              /* Of work; 0 if the file has none for this row. */
    double compared, agreed;   /* Answers. */
    side running;              /* Who is to blame if the row never ends. */
} outcome;

typedef struct trial {
    const char *path;
    double patience; /* Seconds for repeating one measurement, or for a slow peer's queries. */
    int variant;     /* Tells apart rows that share a function. */
    outcome *result;
} trial;

/* Each runs in a process of its own, and ends it if something fails. */
typedef void row_fn(const trial *run);

/* models.c */
row_fn row_read, row_check, row_faces, row_area, row_bodies, row_mesh, row_growth, row_read_limit;
enum { GROWTH_READ, GROWTH_FACES, GROWTH_AREA, GROWTH_MESH };

/* growth.c */
row_fn row_shape_growth;
enum {
    HOLES_MESHED,
    HOLES_CUT,
    GRID_MESHED,
    SAW_MEASURED,
    SAW_MESHED,
    COPIES_MEASURED,
    CREASES_MESHED,
    RING_MESHED,
    COMB_MESHED,
    TUBE_MESHED,
    BLOCKS_MEASURED,
    VOIDS_MEASURED,
    NESTS_MEASURED,
    SOLID_COPIES_MEASURED,
    RINGS_MEASURED,
    INSTANCES_MESHED,
    APEX_MESHED,
    SPINE_MEASURED,
    PLATE_RECOGNIZED,
    PLATE_AS_STEP
};

/* booleans.c: the variant is whether the trees are aligned. */
row_fn row_booleans;

/* embree.c: the variant is a sum of these. */
row_fn row_embree;
enum { EMBREE_CLOSEST = 1, EMBREE_FINE = 2, EMBREE_SETUP = 4, EMBREE_ERROR = 8 };

/* output.c */
row_fn row_csv, row_npy;

/* queries.c */
row_fn row_rays, row_closest, row_threads;
enum { THREADS_SAMPLE, THREADS_RAYS, THREADS_CLOSEST, THREADS_MESH };

/* splines.c: the variant is the order; for the last, whether places are scattered. */
row_fn row_grid, row_scattered, row_accuracy, row_grid_growth, row_write_limit, row_fma_limit;

/* step.c */
row_fn row_step;

/* sweeps.c: the variant is the type. */
row_fn row_sweep;

enum { GRID_SIDE = 64, GRID_PLACES = GRID_SIDE * GRID_SIDE, BASE_MEGABYTES = 10 };

/* Work on one thread is timed by the processor time that it takes, which other load disturbs less.
 */
typedef enum clock_kind { PROCESSOR_TIME, WALL_TIME } clock_kind;

typedef void work_fn(void *user);

double clock_now(clock_kind clock);

/* Sorts them. */
double median_of(double *values, size_t count);

/* The best of as many runs as the patience allows, which may be one. */
double best_time(double patience, clock_kind clock, work_fn *work, void *user);

/*
 * The same after a run that is not timed, which fills the caches. A virtual machine gives idle
 * memory back to its host, and the first to touch it again waits several times as long.
 */
double best_warm_time(double patience, clock_kind clock, work_fn *work, void *user);

/* Adds the best time to the figure of `who`. */
void time_side(const trial *run, side who, clock_kind clock, work_fn *work, void *user);

/* The time of one fused multiply-add on four lanes, at the peak rate; 0 without AVX2. */
double fma_seconds(double patience);

void tally_answer(const trial *run, bool agreed);

/* A command's standard output goes to `output`. */
typedef struct command {
    const char *const *arguments;
    const char *output;
    double peak_bytes;
} command;

work_fn run_command;

/* Runs the work in a child process, and returns the most memory that this took. */
double peak_bytes_of(work_fn *work, void *user);

/* A path in a folder that is removed at the end. It holds until the next call. */
const char *scratch_path(const char *name);
void scratch_open(void);
void scratch_close(void);

/* Such a path, to a model of about this size that is made on first use. Free it. */
char *generated_model(int megabytes);

/* These end the process on failure; a file that we refuse only ends the row. */
_Noreturn void give_up(const char *what);
void *allocate(size_t count, size_t size);
void require(iges_status status, const iges_error *error);
iges_model *read_model(const char *path, const iges_options *options);
iges_scene *build_scene(const iges_model *model);

/* The tight box of the faces; empty if there are none. */
iges_box face_box(const iges_scene *scene);

void even_steps(iges_range range, size_t count, double *steps);

extern const iges_options ONE_THREAD;

#endif
