/* igesbench: igeskit beside its peers, on the same work. */
#define _DEFAULT_SOURCE
#include "bench/bench.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define DEFAULT_PATIENCE 0.1

enum { DEFAULT_RUNS = 5, MAX_RUNS = 99, DEFAULT_MEGABYTES = 2, TIME_LIMIT = 120, EXIT_USAGE = 2 };

typedef enum row_flags {
    OWN_FILES = 1 << 0,  /* It runs once, on generated models. */
    MUST_AGREE = 1 << 1, /* The answers have no room for opinion. */
    ERRORS = 1 << 2,     /* Its figures are errors: the worst counts. */
    TRIANGLES = 1 << 3   /* Its second figures are, rather than bytes. */
} row_flags;

typedef struct row {
    const char *name;
    row_fn *run;
    int variant;
    unsigned flags;
    const char *unit;     /* Of work, where times are given for each. */
    const char *baseline; /* Its name. */
    const char *about;
} row;

static const row ROWS[] = {
    {"read", row_read, 0, 0, NULL, NULL, "Read, decode and resolve; one thread"},
    {"check-100mb", row_check, 0, OWN_FILES, NULL, NULL, "igesq --check on 100 MB; all cores"},
    {"faces", row_faces, 0, 0, NULL, NULL, "From file to trimmed faces; all cores"},
    {"grid-0", row_grid, 0, MUST_AGREE, "point", NULL, "Type 128, 64 x 64 points; one thread"},
    {"grid-1", row_grid, 1, MUST_AGREE, "point", NULL, "The same with first derivatives"},
    {"grid-2", row_grid, 2, MUST_AGREE, "point", NULL, "The same with second derivatives"},
    {"scattered-2", row_scattered, 2, MUST_AGREE, "point", NULL, "The same at random places"},
    {"revolution-2", row_sweep, 120, 0, "point", NULL, "Type 120, as grid-2"},
    {"extrusion-2", row_sweep, 122, 0, "point", "memset",
     "Type 122, against only filling its array"},
    {"area", row_area, 0, 0, NULL, NULL, "Area of the faces; one thread"},
    {"bodies", row_bodies, 0, 0, NULL, NULL, "From file to sewn bodies with volumes; all cores"},
    {"rays", row_rays, 0, 0, "ray", NULL, "All hits of 50,000 rays, with set-up; one thread"},
    {"closest", row_closest, 0, 0, "point", NULL, "50,000 closest points, likewise"},
    {"mesh", row_mesh, 0, TRIANGLES, NULL, NULL, "From file to mesh, to 1/1000; all cores"},
    {"step", row_step, 0, 0, NULL, NULL, "From file to STEP solids; one thread"},
    {"booleans", row_booleans, 0, OWN_FILES, "tree", NULL, "30 random Boolean trees; one thread"},
    {"booleans-aligned", row_booleans, 1, OWN_FILES, "tree", NULL, "The same on whole coordinates"},
    {"embree-rays-4", row_embree, 0, 0, "ray", "Embree",
     "A million first hits with set-up, against our mesh at 1e-4"},
    {"embree-rays-6", row_embree, EMBREE_FINE, 0, "ray", "Embree", "The same at 1e-6"},
    {"embree-closest-4", row_embree, EMBREE_CLOSEST, 0, "point", "Embree",
     "A million closest points, at 1e-4"},
    {"embree-closest-6", row_embree, EMBREE_CLOSEST | EMBREE_FINE, 0, "point", "Embree",
     "The same at 1e-6"},
    {"embree-setup-4", row_embree, EMBREE_SETUP, 0, NULL, "Embree",
     "The set-up alone, and its memory, at 1e-4"},
    {"embree-setup-6", row_embree, EMBREE_SETUP | EMBREE_FINE, 0, NULL, "Embree",
     "The same at 1e-6"},
    {"embree-error-4", row_embree, EMBREE_ERROR, ERRORS, NULL, "Embree",
     "99th percentile of a hit's error, at 1e-4"},
    {"embree-error-6", row_embree, EMBREE_ERROR | EMBREE_FINE, ERRORS, NULL, "Embree",
     "The same at 1e-6"},
    {"csv", row_csv, 0, MUST_AGREE, "number", "printf", "igeseval --grid 64 -n 2 -f csv -j 1"},
    {"npy", row_npy, 0, 0, "point", "library", "igeseval --grid 256 -n 2 -f npy -j 1"},
    {"threads-sample", row_threads, THREADS_SAMPLE, MUST_AGREE, NULL, "one thread",
     "Sampling on two threads"},
    {"threads-rays", row_threads, THREADS_RAYS, MUST_AGREE, NULL, "one thread",
     "Rays on two threads"},
    {"threads-closest", row_threads, THREADS_CLOSEST, MUST_AGREE, NULL, "one thread",
     "Closest points on two threads"},
    {"threads-mesh", row_threads, THREADS_MESH, MUST_AGREE, NULL, "one thread",
     "Meshing on two threads"},
    {"error-0", row_accuracy, 0, ERRORS, NULL, NULL, "Type 128: worst relative error of a point"},
    {"error-1", row_accuracy, 1, ERRORS, NULL, NULL, "The same of a first derivative"},
    {"error-2", row_accuracy, 2, ERRORS, NULL, NULL, "The same of a second derivative"},
    {"growth-read", row_growth, GROWTH_READ, OWN_FILES, NULL, "10x the size",
     "Reading 10 MB and 100 MB"},
    {"growth-faces", row_growth, GROWTH_FACES, OWN_FILES, NULL, "10x the size", "Their faces"},
    {"growth-area", row_growth, GROWTH_AREA, OWN_FILES, NULL, "10x the size",
     "The areas of 1 MB and 10 MB"},
    {"growth-mesh", row_growth, GROWTH_MESH, OWN_FILES, NULL, "10x the size", "Their meshes"},
    {"growth-holes-mesh", row_shape_growth, HOLES_MESHED, OWN_FILES, NULL, "10x the size",
     "A row of 1,000 and 10,000 holes, meshed"},
    {"growth-holes-cut", row_shape_growth, HOLES_CUT, OWN_FILES, NULL, "10x the size",
     "The same, cut along the row"},
    {"growth-sheet-mesh", row_shape_growth, GRID_MESHED, OWN_FILES, NULL, "10x the size",
     "As many holes in a grid, meshed"},
    {"growth-saw-measure", row_shape_growth, SAW_MEASURED, OWN_FILES, NULL, "10x the size",
     "A saw of as many lines, measured"},
    {"growth-saw-mesh", row_shape_growth, SAW_MESHED, OWN_FILES, NULL, "10x the size",
     "The same, meshed"},
    {"growth-copies", row_shape_growth, COPIES_MEASURED, OWN_FILES, NULL, "10x the size",
     "333 and 3,333 coincident faces, measured"},
    {"growth-creases", row_shape_growth, CREASES_MESHED, OWN_FILES, NULL, "10x the size",
     "Bellows of 500 and 5,000 creases, meshed"},
    {"growth-ring", row_shape_growth, RING_MESHED, OWN_FILES, NULL, "10x the size",
     "A ring of 1,000 and 10,000 holes, meshed"},
    {"growth-comb", row_shape_growth, COMB_MESHED, OWN_FILES, NULL, "10x the size",
     "A comb of as many teeth, meshed"},
    {"growth-tube", row_shape_growth, TUBE_MESHED, OWN_FILES, NULL, "10x the size",
     "As many holes along a thin tube, meshed"},
    {"growth-bodies", row_shape_growth, BLOCKS_MEASURED, OWN_FILES, NULL, "10x the size",
     "200 and 2,000 blocks of loose faces, measured"},
    {"growth-voids", row_shape_growth, VOIDS_MEASURED, OWN_FILES, NULL, "10x the size",
     "The same as voids in a prism of as many sides"},
    {"growth-nests", row_shape_growth, NESTS_MEASURED, OWN_FILES, NULL, "10x the size",
     "As many blocks, each in the next"},
    {"growth-solid-copies", row_shape_growth, SOLID_COPIES_MEASURED, OWN_FILES, NULL,
     "10x the size", "As many coincident blocks"},
    {"growth-washers", row_shape_growth, RINGS_MEASURED, OWN_FILES, NULL, "10x the size",
     "100 and 1,000 washers, each round the next"},
    {"growth-instances", row_shape_growth, INSTANCES_MESHED, OWN_FILES, NULL, "10x the size",
     "1,000 and 10,000 instances of a block, meshed"},
    {"growth-apex", row_shape_growth, APEX_MESHED, OWN_FILES, NULL, "10x the size",
     "As many faces round one vertex, meshed"},
    {"growth-spine", row_shape_growth, SPINE_MEASURED, OWN_FILES, NULL, "10x the size",
     "500 and 5,000 faces on one edge, measured"},
    {"growth-recognize", row_shape_growth, PLATE_RECOGNIZED, OWN_FILES, NULL, "10x the size",
     "A plate with 500 and 5,000 bores, recognised"},
    {"growth-step", row_shape_growth, PLATE_AS_STEP, OWN_FILES, NULL, "10x the size",
     "The same, written as STEP"},
    {"growth-grid", row_grid_growth, 2, 0, NULL, "10x the size", "grid-2, and 640 x 64 points"},
    {"limit-read", row_read_limit, 0, 0, "byte", "fread", "read, against only fetching the bytes"},
    {"limit-write-0", row_write_limit, 0, 0, "point", "memset",
     "grid-0, against only filling its array"},
    {"limit-write-2", row_write_limit, 2, 0, "point", "memset", "The same for grid-2"},
    {"limit-fma-grid", row_fma_limit, 0, 0, "point", "peak FMA",
     "grid-2, against only its multiplications"},
    {"limit-fma-scattered", row_fma_limit, 1, 0, "point", "peak FMA", "The same for scattered-2"},
};

static const char *side_name(const row *shown, side who)
{
    const char *const names[SIDE_COUNT] = {"igeskit", "Open CASCADE", "SISL", shown->baseline};
    return names[who];
}

static volatile sig_atomic_t interrupted;

static void note_interruption(int number)
{
    interrupted = number;
}

static void on_interruption(void (*handler)(int))
{
    signal(SIGINT, handler);
    signal(SIGTERM, handler);
}

/* The scratch folder is large, so it is removed even then. */
static void stop_if_interrupted(void)
{
    if (!interrupted)
        return;
    scratch_close();
    on_interruption(SIG_DFL);
    raise(interrupted);
}

/* A peer may crash or hang, so each file gets a process. False if the fault was ours. */
static bool run_apart(const row *shown, const trial *run)
{
    *run->result = (outcome){0};
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        on_interruption(SIG_DFL);
        alarm(TIME_LIMIT);
        shown->run(run);
        _Exit(EXIT_SUCCESS);
    }
    int status = 0;
    bool ended = child > 0 && waitpid(child, &status, 0) == child;
    stop_if_interrupted();
    if (ended && status == 0)
        return true;
    bool hung = WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM;
    fprintf(stderr, "igesbench: %s: %s is left out, since %s %s\n", shown->name, run->path,
            side_name(shown, run->result->running), hung ? "took too long" : "failed");
    run->result->units = 0;
    return run->result->running != OURS;
}

static void add_outcome(const row *shown, outcome *total, const outcome *part)
{
    for (int who = 0; who < SIDE_COUNT; who++) {
        total->figure[who] = shown->flags & ERRORS ? iges_max(total->figure[who], part->figure[who])
                                                   : total->figure[who] + part->figure[who];
        total->second[who] += part->second[who];
    }
    total->units += part->units;
    total->compared += part->compared;
    total->agreed += part->agreed;
}

typedef struct cell {
    char text[48];
} cell;

static cell figure_text(const row *shown, const outcome *total, side who)
{
    static const char *const prefixes[] = {"", "m", "u", "n"};
    cell made;
    double value = total->figure[who] / (shown->unit ? total->units : 1);
    size_t prefix = 0;
    for (; !(shown->flags & ERRORS) && value < 1 && prefix + 1 < IGES_COUNT(prefixes); prefix++)
        value *= 1000;
    if (shown->flags & ERRORS)
        snprintf(made.text, sizeof made.text, "%.1e", value);
    else
        snprintf(made.text, sizeof made.text, "%.*f %ss%s%s", (value < 100) + (value < 10), value,
                 prefixes[prefix], shown->unit ? "/" : "", shown->unit ? shown->unit : "");
    return made;
}

static void print_notes(const row *shown, const outcome *total, side best)
{
    if (total->compared > 0)
        printf("  %.0f of %.0f agree", total->agreed, total->compared);
    for (side who = OCCT; who < SIDE_COUNT; who++) {
        if (who != best && total->figure[who] > 0)
            printf("  %s: %s", side_name(shown, who), figure_text(shown, total, who).text);
    }
    double scale = shown->flags & TRIANGLES ? 1 : 1e-6;
    if (total->second[OURS] > 0)
        printf("  %.0f", total->second[OURS] * scale);
    if (best != OURS && total->second[best] > 0)
        printf(" against %.0f", total->second[best] * scale);
    if (total->second[OURS] > 0)
        printf(shown->flags & TRIANGLES ? " triangles" : " MB");
    printf("\n");
}

/* Of one side's figure, or of its ratio to ours, over the runs. */
typedef struct statistics {
    double least, median, most;
} statistics;

static statistics summarise(const outcome *runs, int count, side who, bool over_ours)
{
    double values[MAX_RUNS];
    for (int i = 0; i < count; i++)
        values[i] = runs[i].figure[who] / (over_ours ? runs[i].figure[OURS] : 1);
    double median = median_of(values, (size_t)count);
    return (statistics){values[0], median, values[count - 1]};
}

static int decimals(double ratio)
{
    return (ratio < 100) + (ratio < 10);
}

static void print_row(const row *shown, const outcome *runs, int count)
{
    outcome total = runs[0];
    if (total.units == 0) {
        printf("%-20s nothing to measure\n", shown->name);
        return;
    }
    side best = OURS;
    for (side who = OURS; who < SIDE_COUNT; who++) {
        total.figure[who] = summarise(runs, count, who, false).median;
        if (total.figure[who] > 0 && (best == OURS || total.figure[who] < total.figure[best]))
            best = who;
    }
    printf("%-20s %-16s", shown->name, figure_text(shown, &total, OURS).text);
    if (best != OURS) {
        double ratio = total.figure[best] / total.figure[OURS];
        statistics each = summarise(runs, count, best, true);
        cell spread;
        snprintf(spread.text, sizeof spread.text, "%.*f to %.*f", decimals(each.least), each.least,
                 decimals(each.most), each.most);
        printf(" %-13s %-16s %8.*f  %-14s", side_name(shown, best),
               figure_text(shown, &total, best).text, decimals(ratio), ratio, spread.text);
    }
    print_notes(shown, &total, best);
}

/* Each run takes every side in turn on every file, so that a slow spell of the machine hits all. */
static bool run_row(const row *shown, char *const *paths, size_t count, double patience, int runs,
                    outcome *shared)
{
    bool sound = true;
    outcome totals[MAX_RUNS] = {0};
    count = shown->flags & OWN_FILES ? 1 : count;
    runs = shown->flags & ERRORS ? 1 : runs;
    bool *left_out = allocate(count, sizeof *left_out);
    for (outcome *total = totals; total < totals + runs; total++) {
        for (size_t i = 0; i < count; i++) {
            if (left_out[i])
                continue;
            sound &= run_apart(
                shown, &(trial){paths[i], patience / (double)count, shown->variant, shared});
            left_out[i] = !(shared->units > 0);
            if (!left_out[i])
                add_outcome(shown, total, shared);
        }
        sound &= !(shown->flags & MUST_AGREE && total->agreed < total->compared);
    }
    free(left_out);
    print_row(shown, totals, runs);
    return sound;
}

static void print_help(void)
{
    printf("Usage: igesbench [OPTIONS] [FILE...]\n"
           "Times igeskit beside its peers, on all the files together or on one that it makes.\n\n"
           "  -r, --row GLOB         Run only these rows; may be repeated\n"
           "  -s, --seconds SECONDS  Repeat each measurement for this long (default: %g)\n"
           "  -n, --runs N           Give the median of this many runs (default: %d)\n"
           "  -h, --help             Show this help\n\nRows:\n",
           DEFAULT_PATIENCE, DEFAULT_RUNS);
    for (size_t i = 0; i < IGES_COUNT(ROWS); i++)
        printf("  %-20s %s\n", ROWS[i].name, ROWS[i].about);
}

typedef struct choices {
    bool rows[IGES_COUNT(ROWS)], any_row;
    double patience;
    long runs;
} choices;

static bool choose_rows(choices *chosen, const char *pattern)
{
    bool found = false;
    for (size_t i = 0; i < IGES_COUNT(ROWS); i++) {
        if (fnmatch(pattern, ROWS[i].name, 0) == 0)
            found = chosen->any_row = chosen->rows[i] = true;
    }
    return found;
}

static choices parse_options(int argc, char **argv)
{
    static const struct option options[] = {{"row", required_argument, NULL, 'r'},
                                            {"seconds", required_argument, NULL, 's'},
                                            {"runs", required_argument, NULL, 'n'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    choices chosen = {.patience = DEFAULT_PATIENCE, .runs = DEFAULT_RUNS};
    for (int option; (option = getopt_long(argc, argv, "r:s:n:h", options, NULL)) != -1;) {
        if (option == 'h') {
            print_help();
            exit(EXIT_SUCCESS);
        }
        if (option == 's')
            chosen.patience = strtod(optarg, NULL);
        if (option == 'n')
            chosen.runs = strtol(optarg, NULL, 10);
        if (option == '?')
            exit(EXIT_USAGE);
        if (option == 'r' ? !choose_rows(&chosen, optarg)
                          : !(chosen.patience > 0) || chosen.runs < 1 || chosen.runs > MAX_RUNS) {
            fprintf(stderr, "igesbench: '%s' is no %s; see --help\n", optarg,
                    option == 'r'   ? "row"
                    : option == 'n' ? "number from 1 to 99"
                                    : "positive number");
            exit(EXIT_USAGE);
        }
    }
    return chosen;
}

int main(int argc, char **argv)
{
    choices chosen = parse_options(argc, argv);
    outcome *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        give_up("out of memory");
    scratch_open();
    on_interruption(note_interruption);
    char *own = optind == argc ? generated_model(DEFAULT_MEGABYTES) : NULL;
    printf("%-20s %-16s %-13s %-16s %8s  %-14s  %s\n", "row", "igeskit", "against", "its figure",
           "ratio", "spread", "notes");
    bool sound = true;
    for (size_t i = 0; i < IGES_COUNT(ROWS); i++) {
        if (chosen.rows[i] || !chosen.any_row)
            sound &=
                run_row(&ROWS[i], own ? &own : argv + optind, own ? 1 : (size_t)(argc - optind),
                        chosen.patience, (int)chosen.runs, shared);
    }
    free(own);
    scratch_close();
    return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
