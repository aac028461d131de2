/* Rows on how time grows with the holes, corners or creases of a face, or with faces and bodies. */
#include "bench/bench.h"

#include <stdlib.h>

enum { SMALL = 1000, LARGE = 10 * SMALL };

static const iges_vec3 ORIGIN = {0, 0, 0}, UP = {0, 0, 1};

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

/* The corners are those at (0, 0), (1, 0), (0, 1) and (1, 1). */
static iges_de add_patch(sketch *draft, const iges_vec3 corners[4])
{
    static const double knots[] = {0, 0, 1, 1};
    const iges_basis basis = {.degree = 1, .count = 2, .knots = knots, .range = {0, 1}};
    return ADD(draft, nurbs_surface, .u = basis, .v = basis, .control_points = corners);
}

static iges_de add_strip(sketch *draft, iges_vec3 from, iges_vec3 to, iges_vec3 across)
{
    return add_patch(draft, (iges_vec3[]){from, to, vec3_add(from, across), vec3_add(to, across)});
}

static iges_de add_rectangle(sketch *draft, iges_vec3 low, double width, double height)
{
    return add_strip(draft, low, vec3(low.x + width, low.y, low.z), vec3(0, height, 0));
}

static iges_de add_circle(sketch *draft, iges_de sheet, iges_vec3 center, double radius)
{
    iges_vec2 start = {center.x + radius, center.y};
    iges_de circle = ADD(draft, arc, .z = center.z, .center = {center.x, center.y}, .start = start,
                         .end = start);
    return ADD(draft, surface_curve, .surface = sheet, .model_curve = circle);
}

/* The last corner is the first again. */
static void add_polygon(sketch *draft, iges_de sheet, const iges_vec3 *corners, size_t count)
{
    iges_de outline = ADD(draft, polyline, .count = count, .points = corners);
    iges_de outer = ADD(draft, surface_curve, .surface = sheet, .model_curve = outline);
    ADD(draft, trimmed_surface, .surface = sheet, .outer = outer);
}

static iges_de add_turned_line(sketch *draft, iges_vec3 axis_point, iges_vec3 from, iges_vec3 to)
{
    iges_de line =
        ADD(draft, line, .start = vec3_add(axis_point, from), .end = vec3_add(axis_point, to));
    return ADD(draft, revolution, .axis_point = axis_point, .axis_direction = UP,
               .generatrix = line);
}

static iges_vec3 on_circle(size_t index, size_t count, double radius)
{
    double angle = IGES_TWO_PI * (double)(index % count) / (double)count;
    return vec3(radius * cos(angle), radius * sin(angle), 0);
}

static void add_sheet(sketch *draft, size_t count, size_t rows, double z)
{
    size_t columns = count / rows;
    iges_de sheet = add_rectangle(draft, vec3(0, 0, z), (double)columns, (double)rows);
    iges_de *holes = allocate(count, sizeof *holes);
    for (size_t i = 0; i < count; i++) {
        size_t row = i / columns;
        holes[i] =
            add_circle(draft, sheet, vec3((double)(i % columns) + 0.5, (double)row + 0.5, z), 0.3);
    }
    ADD(draft, trimmed_surface, .surface = sheet, .inner_count = count, .inner = holes);
    free(holes);
}

static void add_row_of_holes(sketch *draft, size_t count)
{
    add_sheet(draft, count, 1, 0);
}

static void add_grid_of_holes(sketch *draft, size_t count)
{
    add_sheet(draft, count, count == SMALL ? 25 : 100, 0);
}

static void add_ring_of_holes(sketch *draft, size_t count)
{
    double radius = (double)count / 6, reach = radius + 2;
    iges_de disc = add_rectangle(draft, vec3(-reach, -reach, 0), 2 * reach, 2 * reach);
    iges_de *holes = allocate(count, sizeof *holes),
            rim = add_circle(draft, disc, ORIGIN, radius + 1);
    for (size_t i = 0; i < count; i++)
        holes[i] = add_circle(draft, disc, on_circle(i, count, radius), 0.3);
    ADD(draft, trimmed_surface, .surface = disc, .outer = rim, .inner_count = count,
        .inner = holes);
    free(holes);
}

static void add_pierced_tube(sketch *draft, size_t count)
{
    enum { CORNERS = 8 };
    iges_de tube = add_turned_line(draft, ORIGIN, vec3(1, 0, 0), vec3(1, 0, (double)count));
    iges_de *holes = allocate(count, sizeof *holes);
    for (size_t i = 0; i < count; i++) {
        iges_vec3 corners[CORNERS + 1];
        for (size_t k = 0; k <= CORNERS; k++) {
            iges_vec3 arm = on_circle(k, CORNERS, 0.3);
            corners[k] = vec3(((double)i + 0.5 + arm.x) / (double)count, 3 + arm.y, 0);
        }
        iges_de outline = ADD(draft, polyline, .count = CORNERS + 1, .points = corners);
        holes[i] = ADD(draft, surface_curve, .surface = tube, .parameter_curve = outline);
    }
    ADD(draft, trimmed_surface, .surface = tube, .inner_count = count, .inner = holes);
    free(holes);
}

static void add_plate(sketch *draft, size_t count)
{
    size_t bores = count / 2;
    const iges_vec3 corners[] = {{0, 0}, {(double)bores, 0}, {(double)bores, 1}, {0, 1}};
    for (int z = 0; z < 2; z++)
        add_sheet(draft, bores, 1, z);
    for (size_t i = 0; i < 4; i++)
        add_strip(draft, corners[i], corners[(i + 1) % 4], UP);
    for (size_t i = 0; i < bores; i++)
        add_turned_line(draft, vec3((double)i + 0.5, 0.5, 0), vec3(0.3, 0, 0), vec3(0.3, 0, 1));
}

static void add_comb(sketch *draft, size_t count)
{
    iges_vec3 *corners = allocate(2 * count + 3, sizeof *corners);
    for (size_t i = 0; i < 2 * count; i++)
        corners[i + 1] = vec3((double)i / 2, i % 2 ? 20 : 0, 0);
    corners[0] = corners[2 * count + 2] = vec3(0, -1, 0);
    corners[2 * count + 1] = vec3((double)count, -1, 0);
    add_polygon(draft, add_rectangle(draft, vec3(-1, -2, 0), (double)count + 2, 23), corners,
                2 * count + 3);
    free(corners);
}

static iges_vec3 tooth_corner(size_t index, size_t count)
{
    return on_circle(index, count, index % 2 ? 1.3 : 1);
}

static void add_saw(sketch *draft, size_t count)
{
    iges_de sheet = add_rectangle(draft, vec3(-2, -2, 0), 4, 4),
            *lines = allocate(count, sizeof *lines);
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
        add_rectangle(draft, ORIGIN, 1, 1);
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

enum { BLOCK_FACES = 6, BLOCK_SHARE = 5 };

static void add_block(sketch *draft, iges_vec3 low, double width, iges_de faces[BLOCK_FACES])
{
    const iges_vec3 sides[3] = {{width, 0, 0}, {0, width, 0}, {0, 0, width}};
    for (size_t i = 0; i < BLOCK_FACES; i++) {
        iges_vec3 from = i < 3 ? low : vec3_add(low, sides[i % 3]);
        faces[i] = add_strip(draft, from, vec3_add(from, sides[(i + 1) % 3]), sides[(i + 2) % 3]);
    }
}

/* Within a cube whose width is the cube root of `count`, rounded up. */
static iges_vec3 in_lattice(size_t index, size_t count)
{
    size_t width = (size_t)ceil(cbrt((double)count)), row = index / width, layer = row / width;
    return vec3((double)(index % width), (double)(row % width), (double)layer);
}

static void add_blocks(sketch *draft, size_t count)
{
    for (size_t i = 0; i < count / BLOCK_SHARE; i++)
        add_block(draft, in_lattice(i, count / BLOCK_SHARE), 0.5, (iges_de[BLOCK_FACES]){0});
}

static void add_voids(sketch *draft, size_t count)
{
    size_t sides = count / BLOCK_SHARE;
    double radius = 2 * cbrt((double)sides);
    iges_vec3 *corners = allocate(sides + 1, sizeof *corners);
    for (int top = 1; top >= 0; top--) {
        double z = top ? radius - 1 : -1, reach = radius + 1;
        for (size_t i = 0; i <= sides; i++)
            corners[i] = vec3_add_scaled(on_circle(i, sides, radius), UP, z);
        add_polygon(draft, add_rectangle(draft, vec3(-reach, -reach, z), 2 * reach, 2 * reach),
                    corners, sides + 1);
    }
    for (size_t i = 0; i < sides; i++)
        add_strip(draft, corners[i], corners[i + 1], vec3_scale(UP, radius));
    free(corners);
    add_blocks(draft, count);
}

static void add_nested_blocks(sketch *draft, size_t count)
{
    for (size_t i = 1; i <= count / BLOCK_SHARE; i++)
        add_block(draft, vec3_scale(vec3(-1, -1, -1), (double)i), 2 * (double)i,
                  (iges_de[BLOCK_FACES]){0});
}

static void add_coincident_blocks(sketch *draft, size_t count)
{
    for (size_t i = 0; i < count / BLOCK_SHARE; i++)
        add_block(draft, ORIGIN, 1, (iges_de[BLOCK_FACES]){0});
}

static void add_washers(sketch *draft, size_t count)
{
    for (size_t i = 1; i <= count / 10; i++) {
        double inner = (double)i, outer = inner + 0.5;
        const iges_vec3 corners[] = {{inner, 0, 0}, {outer, 0, 0}, {outer, 0, 1}, {inner, 0, 1}};
        for (size_t k = 0; k < 4; k++)
            add_turned_line(draft, ORIGIN, corners[k], corners[(k + 1) % 4]);
    }
}

static iges_de add_record(sketch *draft, int type, const iges_value *fields, size_t count)
{
    const iges_value record = {IGES_VALUE_RECORD, .count = count, .as.items = fields};
    const iges_entity_def def = {sizeof def, type, .params = &record};
    return added(draft, iges_model_add_entity(draft->model, &def, &draft->added, &draft->error));
}

static void add_instances(sketch *draft, size_t count)
{
    iges_de faces[BLOCK_FACES];
    iges_value members[BLOCK_FACES];
    add_block(draft, ORIGIN, 0.5, faces);
    for (size_t i = 0; i < BLOCK_FACES; i++)
        members[i] = (iges_value){IGES_VALUE_POINTER, .as.integer = faces[i]};
    const iges_value list = {IGES_VALUE_LIST, 0, "members", BLOCK_FACES, .as.items = members};
    iges_de block = add_record(draft, 308, &list, 1);
    for (size_t i = 0; i < count; i++) {
        iges_vec3 at = in_lattice(i, count);
        const iges_value steps[] = {{IGES_VALUE_REAL, .as.real = at.x},
                                    {IGES_VALUE_REAL, .as.real = at.y},
                                    {IGES_VALUE_REAL, .as.real = at.z}};
        const iges_value fields[] = {{IGES_VALUE_POINTER, 0, "definition", .as.integer = block},
                                     {IGES_VALUE_LIST, 0, "translation", 3, .as.items = steps}};
        add_record(draft, 408, fields, 2);
    }
}

static void add_pyramid(sketch *draft, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_patch(draft, (iges_vec3[]){on_circle(i, count, 1), on_circle(i + 1, count, 1), UP, UP});
}

static void add_book(sketch *draft, size_t count)
{
    for (size_t i = 0; i < count / 2; i++)
        add_strip(draft, ORIGIN, on_circle(i, count / 2, 1), UP);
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

static void recognize(const iges_scene *scene)
{
    iges_recognition *recognition;
    iges_error error;
    require(iges_recognition_create(scene, NULL, &recognition, &error), &error);
    iges_recognition_free(recognition);
}

static bool discard(void *user, const void *data, size_t length)
{
    (void)user;
    (void)data;
    (void)length;
    return true;
}

static void write_step(const iges_scene *scene)
{
    iges_error error;
    require(iges_scene_write_step(scene, discard, NULL, NULL, &error), &error);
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
    [RING_MESHED] = {add_ring_of_holes, mesh},
    [COMB_MESHED] = {add_comb, mesh},
    [TUBE_MESHED] = {add_pierced_tube, mesh},
    [BLOCKS_MEASURED] = {add_blocks, measure},
    [VOIDS_MEASURED] = {add_voids, measure},
    [NESTS_MEASURED] = {add_nested_blocks, measure},
    [SOLID_COPIES_MEASURED] = {add_coincident_blocks, measure},
    [RINGS_MEASURED] = {add_washers, measure},
    [INSTANCES_MESHED] = {add_instances, mesh},
    [APEX_MESHED] = {add_pyramid, mesh},
    [SPINE_MEASURED] = {add_book, measure},
    [PLATE_RECOGNIZED] = {add_plate, recognize},
    [PLATE_AS_STEP] = {add_plate, write_step},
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
        run->result->figure[who] =
            best_warm_time(run->patience, WALL_TIME, in_a_fresh_process, &job);
        run->result->second[who] = job.peak_bytes;
    }
    run->result->units = 1;
}
