/* Sharing out the tiles of a picture among threads, a row at a time. */
#include "export/picture/render.h"

#include "base/parallel.h"
#include "export/picture/curvature.h"

#include <string.h>

enum { TILE_SAMPLES = TILE_PIXELS * SAMPLES };

/* Bounds on the slack, in samples: above the rounding of depths, and below a visible wall. */
#define LEAST_SLACK 1.0
#define MOST_SLACK 64.0

typedef struct render_work {
    rgb_image image; /* Without the legend. */
    sample_tile tiles[IGES_MAX_WORKERS];
    uint32_t *listed[IGES_MAX_WORKERS];
} render_work;

/* List the batches that reach into the tile's row. */
static size_t list_row(const sample_tile *tile, uint32_t *listed)
{
    size_t count = 0;
    for (uint32_t i = 0; i < tile->projection->batch_count; i++) {
        const item_batch *batch = &tile->projection->batches[i];
        if (batch->bottom >= (float)tile->top && batch->top <= (float)(tile->top + tile->side))
            listed[count++] = i;
    }
    return count;
}

static bool reaches(const item_batch *batch, const sample_tile *tile)
{
    return batch->right >= (float)tile->left && batch->left <= (float)(tile->left + tile->side);
}

static void clear_tile(const sample_tile *tile)
{
    size_t samples = (size_t)tile->side * (size_t)tile->side;
    for (size_t i = 0; i < samples; i++)
        tile->depths[i] = -INFINITY;
    memset(tile->shown, 0, samples * sizeof *tile->shown);
    memset(tile->line_colors, 0, samples * sizeof *tile->line_colors);
}

static void draw_tile(const sample_tile *tile, const uint32_t *listed, size_t count,
                      const rgb_image *image)
{
    const item_batch *batches = tile->projection->batches;
    size_t i = 0;
    while (i < count && !reaches(&batches[listed[i]], tile))
        i++;
    if (i == count)
        return;

    clear_tile(tile);
    for (; i < count && batches[listed[i]].kind == BATCH_TRIANGLES; i++)
        if (reaches(&batches[listed[i]], tile))
            iges_tile_draw_triangles(tile, &batches[listed[i]]);
    if (!tile->projection->options->no_edges)
        iges_tile_draw_outlines(tile);
    for (; i < count; i++)
        if (reaches(&batches[listed[i]], tile))
            iges_tile_draw_lines(tile, &batches[listed[i]]);
    iges_tile_shade(tile, image);
}

static iges_status draw_row(void *user, size_t row, size_t end, int worker, iges_error *error)
{
    (void)end, (void)error;
    render_work *work = user;
    sample_tile tile = work->tiles[worker];
    tile.top = (int)row * TILE_SAMPLES - tile.projection->margin;
    size_t count = list_row(&tile, work->listed[worker]);
    for (int column = 0; column * TILE_PIXELS < work->image.width; column++) {
        tile.left = column * TILE_SAMPLES - tile.projection->margin;
        draw_tile(&tile, work->listed[worker], count, &work->image);
    }
    return IGES_OK;
}

static iges_status draw_rows(const scene_projection *projection, rgb_image image, iges_error *error)
{
    iges_arena *scratch = projection->meshed->scratch;
    render_work work = {image};
    size_t rows = (size_t)(image.height + TILE_PIXELS - 1) / TILE_PIXELS;
    iges_job job = {draw_row, &work, rows, 1, projection->options->threads, "drawing"};
    for (int i = 0; i < iges_worker_count(scratch->context, &job); i++) {
        sample_tile *tile = &work.tiles[i];
        *tile = (sample_tile){projection, .side = TILE_SAMPLES + 2 * projection->margin};
        size_t samples = (size_t)tile->side * (size_t)tile->side;
        tile->depths = iges_arena_alloc(scratch, samples, sizeof *tile->depths);
        tile->shown = iges_arena_alloc(scratch, samples, sizeof *tile->shown);
        tile->line_colors = iges_arena_alloc(scratch, samples, sizeof *tile->line_colors);
        work.listed[i] = iges_arena_alloc(scratch, projection->batch_count, sizeof(uint32_t));
        if (!tile->depths || !tile->shown || !tile->line_colors || !work.listed[i])
            return iges_no_memory(scratch->context, error);
    }
    return iges_run_job(scratch->context, &job, error);
}

static scene_projection project_scene(const meshed_scene *meshed,
                                      const iges_picture_options *options, rgb_image view)
{
    scene_projection projection = {meshed, options, .range = options->range};
    projection.camera =
        iges_fit_camera(meshed, options->eye, view.width * SAMPLES, view.height * SAMPLES);

    pen_set pens = iges_choose_pens(meshed, options);
    projection.pens = (pen_set){pens.edge * SAMPLES, pens.outline * SAMPLES, pens.curve * SAMPLES,
                                pens.point * SAMPLES, pens.open_edge * SAMPLES};
    /* The widest pen, and the neighbours that decide whether it can be seen. */
    projection.margin =
        (int)ceil(iges_max(projection.pens.open_edge, projection.pens.point) / 2) + 2;

    double tolerance = iges_mesh_get_summary(meshed->mesh)->tolerance * projection.camera.scale;
    projection.slack = iges_clamp(2 * tolerance, LEAST_SLACK, MOST_SLACK);
    if (shows_curvature(options) && projection.range == 0)
        projection.range = iges_curvature_range(meshed, options->shade);
    return projection;
}

static iges_status draw_view(scene_projection *projection, const rgb_image *view, iges_error *error)
{
    const meshed_scene *meshed = projection->meshed;
    const iges_picture_options *options = projection->options;
    if (options->labels)
        projection->faces = iges_arena_zeroed(
            meshed->scratch, (size_t)view->width * (size_t)view->height, sizeof *projection->faces);
    if (options->labels && !projection->faces)
        return iges_no_memory(meshed->scratch->context, error);
    IGES_TRY(iges_make_batches(projection, error));
    IGES_TRY(draw_rows(projection, *view, error));
    picture_canvas canvas = {view, .letter = NOTE_SIZE * iges_letter_height(options)};
    if (options->labels && !iges_draw_labels(&canvas, meshed, projection->faces))
        return iges_no_memory(meshed->scratch->context, error);
    parallel_camera in_pixels = projection->camera;
    in_pixels.scale /= SAMPLES;
    if (!options->no_axes)
        iges_draw_axes(&canvas, &in_pixels, meshed->options.unit, view->width, view->height);
    return IGES_OK;
}

iges_status iges_picture_render(const iges_mesh *mesh, const iges_picture_options *options,
                                uint8_t *pixels, iges_error *error)
{
    if (!mesh || !pixels)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the mesh or the place for the pixels is NULL");
    iges_picture_options chosen;
    meshed_scene meshed;
    iges_arena scratch;
    IGES_TRY(iges_begin_picture(mesh, options, &chosen, &meshed, &scratch, error));
    IGES_TRY(iges_check_threads(chosen.threads, error));
    rgb_image whole = {chosen.width, chosen.height, pixels}, view = whole;
    memset(pixels, BACKGROUND_COLOR & 0xff, 3 * (size_t)whole.width * (size_t)whole.height);
    if (shows_curvature(&chosen))
        view.height -= iges_legend_height(&chosen);
    iges_topology *topology = NULL;
    if (chosen.shade == IGES_SHADE_BODY)
        IGES_TRY(iges_topology_create(meshed.scene, &(iges_topology_options){0, chosen.threads},
                                      &topology, error));
    scene_projection projection = project_scene(&meshed, &chosen, view);
    projection.topology = topology;
    iges_status status = draw_view(&projection, &view, error);
    iges_topology_free(topology);
    if (shows_curvature(&chosen))
        iges_draw_legend(&whole, &chosen, projection.range, meshed.options.unit);
    iges_arena_release(&scratch);
    return status;
}
