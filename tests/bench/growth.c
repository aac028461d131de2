/* Rows on how time grows with the holes, corners, creases or copies of a single face. */
#include "bench/bench.h"

#include <stdlib.h>

enum { SMALL = 1000, LARGE = 10 * SMALL };

/* Each call on it ends the process if it fails. */
typedef struct sketch {
    iges_model *model;
    iges_error error;
    iges_de added;
} sketch;

static iges_de added(sketch *draft, iges_status status)
{
    require(status, &draft->error);
    return draft->added;
}

#define ADD(draft, kind, ...)                                                                      \
    added(draft, iges_model_add_##kind(                                                            \
                     (draft)->model, &(iges_##kind##_def){sizeof(iges_##kind##_def), __VA_ARGS__}, \
                     &(draft)->added, &(draft)->error))

static iges_de add_rectangle(sketch *draft, double x, double y, double width, double height)
{
    static const double knots[] = {0, 0, 1, 1};
    const iges_basis basis = {.degree = 1, .count = 2, .knots = knots, .range = {0, 1}};
    const iges_vec3 corners[] = {{x, y}, {x + width, y}, {x, y + height}, {x + width, y + height}};
    return ADD(draft, nurbs_surface, .u = basis, .v = basis, .control_points = corners);
}

static void add_sheet(sketch *draft, size_t count, size_t rows)
{
    size_t columns = count / rows;
    iges_de sheet = add_rectangle(draft, 0, 0, (double)columns, (double)rows);
    iges_de *holes = allocate(count, sizeof *holes);
    for (size_t i = 0; i < count; i++) {
        size_t row = i / columns;
        iges_vec2 center = {(double)(i % columns) + 0.5, (double)row + 0.5};
        iges_vec2 start = {center.x + 0.3, center.y};
        iges_de circle = ADD(draft, arc, .center = center, .start = start, .end = start);
        holes[i] = ADD(draft, surface_curve, .surface = sheet, .model_curve = circle);
    }
    ADD(draft, trimmed_surface, .surface = sheet, .inner_count = count, .inner = holes);
    free(holes);
}

static void add_row_of_holes(sketch *draft, size_t count)
{
    add_sheet(draft, count, 1);
}

static void add_grid_of_holes(sketch *draft, size_t count)
{
    add_sheet(draft, count, count == SMALL ? 25 : 100);
}

static iges_vec3 tooth_corner(size_t index, size_t count)
{
    double angle = IGES_TWO_PI * (double)(index % count) / (double)count;
    return vec3_scale(vec3(cos(angle), sin(angle), 0), index % 2 ? 1.3 : 1);
}

static void add_saw(sketch *draft, size_t count)
{
    iges_de sheet = add_rectangle(draft, -2, -2, 4, 4), *lines = allocate(count, sizeof *lines);
    for (size_t i = 0; i < count; i++)
        lines[i] =
            ADD(draft, line, .start = tooth_corner(i, count), .end = tooth_corner(i + 1, count));
    iges_de teeth = ADD(draft, composite, .count = count, .members = lines);
    iges_de outer = ADD(draft, surface_curve, .surface = sheet, .model_curve = teeth);
    ADD(draft, trimmed_surface, .surface = sheet, .outer = outer);
    free(lines);
}

static void add_copies(sketch *draft, size_t count)
{
    for (size_t i = 0; i < count / 3; i++)
        add_rectangle(draft, 0, 0, 1, 1);
}

static void add_bellows(sketch *draft, size_t count)
{
    iges_vec3 *points = allocate(count / 2, sizeof *points);
    for (size_t i = 0; i < count / 2; i++)
        points[i] = vec3(i % 2 ? 6 : 5, 0, (double)i);
    iges_de profile = ADD(draft, polyline, .count = count / 2, .points = points);
    ADD(draft, revolution, .axis_direction = {0, 0, 1}, .generatrix = profile);
    free(points);
}

static void mesh(const iges_scene *scene)
{
    iges_mesh *result;
    iges_error error;
    require(iges_mesh_create(scene, NULL, &result, &error), &error);
    iges_mesh_free(result);
}

static void measure(const iges_scene *scene)
{
    iges_survey *survey;
    iges_error error;
    require(iges_survey_create(scene, NULL, &survey, &error), &error);
    iges_survey_free(survey);
}

static void cut_along_the_row(const iges_scene *scene)
{
    iges_index *index;
    iges_sections *sections;
    iges_error error;
    require(iges_index_create(scene, NULL, &index, &error), &error);
    require(iges_index_cut(index, &(iges_plane){{0, 1, 0}, 0.5}, 1, NULL, &sections, &error),
            &error);
    iges_sections_free(sections);
    iges_index_free(index);
}

static const struct growth_case {
    void (*add)(sketch *draft, size_t count);
    void (*work)(const iges_scene *scene);
} CASES[] = {
    [HOLES_MESHED] = {add_row_of_holes, mesh},
    [HOLES_CUT] = {add_row_of_holes, cut_along_the_row},
    [GRID_MESHED] = {add_grid_of_holes, mesh},
    [SAW_MEASURED] = {add_saw, measure},
    [SAW_MESHED] = {add_saw, mesh},
    [COPIES_MEASURED] = {add_copies, measure},
    [CREASES_MESHED] = {add_bellows, mesh},
};

typedef struct growth_job {
    const struct growth_case *chosen;
    const char *path;
    double peak_bytes;
} growth_job;

static void from_file_to_result(void *user)
{
    const growth_job *job = user;
    iges_model *model = read_model(job->path, &ONE_THREAD);
    iges_scene *scene = build_scene(model);
    job->chosen->work(scene);
    iges_scene_free(scene);
    iges_model_free(model);
}

static void in_a_fresh_process(void *user)
{
    growth_job *job = user;
    job->peak_bytes = peak_bytes_of(from_file_to_result, job);
}

void row_shape_growth(const trial *run)
{
    growth_job job = {&CASES[run->variant], scratch_path("growth.igs")};
    for (int large = 0; large < 2; large++) {
        sketch draft;
        require(iges_model_create(NULL, &draft.model, &draft.error), &draft.error);
        job.chosen->add(&draft, large ? LARGE : SMALL);
        require(iges_model_write_file(draft.model, job.path, NULL, &draft.error), &draft.error);
        iges_model_free(draft.model);
        side who = large ? BASELINE : OURS;
        run->result->figure[who] = best_time(run->patience, WALL_TIME, in_a_fresh_process, &job);
        run->result->second[who] = job.peak_bytes;
    }
    run->result->units = 1;
}
