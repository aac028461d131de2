/* Rows on igeseval as a whole command, beside a plain program that does the same with the library.
 */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ORDER = 2, TERMS = IGES_DERIVATIVE_COUNT(ORDER), NPY_SIDE = 256, COLUMNS = 3 + 3 * TERMS };

typedef struct sampling {
    const char *path;
    size_t steps;
    const char *output; /* For CSV; NULL to only evaluate. */
    size_t places;
} sampling;

static void print_place(FILE *file, iges_de de, double u, double v, const iges_vec3 *derivatives)
{
    fprintf(file, "%d,%.17g,%.17g", de, u, v);
    for (size_t k = 0; k < TERMS; k++)
        fprintf(file, ",%.17g,%.17g,%.17g", derivatives[k].x, derivatives[k].y, derivatives[k].z);
    fputc('\n', file);
}

static void sample_surface(const iges_surface *surface, iges_de de, size_t steps, FILE *file)
{
    static iges_vec3 out[NPY_SIDE * NPY_SIDE * TERMS];
    double u[NPY_SIDE], v[NPY_SIDE];
    even_steps(iges_surface_get_u_range(surface), steps, u);
    even_steps(iges_surface_get_v_range(surface), steps, v);
    iges_surface_request request = {sizeof request, ORDER, .derivatives = out};
    iges_error error;
    require(iges_surface_eval_grid(surface, u, steps, v, steps, &request, &error), &error);
    for (size_t i = 0; file && i < steps * steps; i++)
        print_place(file, de, u[i / steps], v[i % steps], &out[i * TERMS]);
}

static void sample_plainly(void *user)
{
    sampling *work = user;
    iges_model *model = read_model(work->path, &ONE_THREAD);
    FILE *file = work->output ? fopen(work->output, "w") : NULL;
    if (work->output && !file)
        give_up("cannot write the samples");
    work->places = 0;
    for (iges_de de = 1; (size_t)de < 2 * iges_model_count_entities(model); de += 2) {
        iges_entity_info info = {sizeof info};
        const iges_surface *surface;
        if (iges_model_get_entity(model, de, &info, NULL) == IGES_OK && info.type == 128 &&
            iges_model_get_surface(model, de, &surface, NULL) == IGES_OK) {
            sample_surface(surface, de, work->steps, file);
            work->places += work->steps * work->steps;
        }
    }
    if (file)
        fclose(file);
    iges_model_free(model);
}

static void time_igeseval(const trial *run, const sampling *work, const char *format)
{
    char steps[16];
    snprintf(steps, sizeof steps, "%zu", work->steps);
    const char *arguments[] = {IGESEVAL, "-t", "128", "--grid", steps,     "-n", "2",
                               "-j",     "1",  "-f",  format,   run->path, NULL};
    time_side(run, OURS, WALL_TIME, run_command,
              &(command){arguments, work->output ? work->output : "/dev/null"});
}

/* The sum of every number in a table, which it then removes. A header adds nothing. */
static double sum_of_table(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        give_up("cannot read the samples");
    char line[COLUMNS * IGES_NUMBER_SIZE];
    double sum = 0;
    while (fgets(line, sizeof line, file)) {
        for (char *next = line; next; next = strchr(next, ','))
            sum += strtod(next + (*next == ','), &next);
    }
    fclose(file);
    remove(path);
    return sum;
}

void row_csv(const trial *run)
{
    enum { CHECKED_SIDE = 5 };
    outcome unused = {0};
    sampling work = {run->path, CHECKED_SIDE, scratch_path("samples.csv")};
    sample_plainly(&work);
    double expected = sum_of_table(work.output);
    if (work.places == 0)
        return;
    time_igeseval(&(trial){run->path, 0, 0, &unused}, &work, "csv");
    tally_answer(run, sum_of_table(work.output) == expected);

    work = (sampling){run->path, GRID_SIDE, "/dev/null"};
    time_igeseval(run, &work, "csv");
    time_side(run, BASELINE, WALL_TIME, sample_plainly, &work);
    run->result->units = (double)(work.places * COLUMNS);
}

void row_npy(const trial *run)
{
    sampling work = {run->path, NPY_SIDE};
    time_side(run, BASELINE, WALL_TIME, sample_plainly, &work);
    if (work.places > 0)
        time_igeseval(run, &work, "npy");
    run->result->units = (double)work.places;
}
