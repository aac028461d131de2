/* Sharing out the tiles of a picture among threads, a row at a time. */
#include "render.h"

#include "common/progress.h"
#include "curvature.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { TILE_SAMPLES = TILE_PIXELS * SAMPLES, MAX_RENDER_THREADS = 64 };

/* Bounds on the slack, in samples: above the rounding of depths, and below a visible wall. */
#define LEAST_SLACK 1.0
#define MOST_SLACK 64.0

typedef struct render_work {
    const render_stage *stage;
    rgb_image image; /* Without the legend. */
    int rows;
    atomic_int next_row;
} render_work;

/* List the batches that reach into the tile's row. */
static size_t list_row(const sample_tile *tile, uint32_t *listed)
{
    size_t count = 0;
    for (uint32_t i = 0; i < tile->stage->batch_count; i++) {
        const item_batch *batch = &tile->stage->batches[i];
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
    memset(tile->inks, 0, samples * sizeof *tile->inks);
}

static void draw_tile(const sample_tile *tile, const uint32_t *listed, size_t count,
                      const rgb_image *image)
{
    const item_batch *batches = tile->stage->batches;
    size_t i = 0;
    while (i < count && !reaches(&batches[listed[i]], tile))
        i++;
    if (i == count)
        return;

    clear_tile(tile);
    for (; i < count && batches[listed[i]].kind == BATCH_TRIANGLES; i++)
        if (reaches(&batches[listed[i]], tile))
            tile_draw_triangles(tile, &batches[listed[i]]);
    if (!tile->stage->options->no_edges)
        tile_ink_outlines(tile);
    for (; i < count; i++)
        if (reaches(&batches[listed[i]], tile))
            tile_ink_lines(tile, &batches[listed[i]]);
    tile_shade(tile, image);
}

/* Draw rows until none is left. */
static void *draw_rows(void *user)
{
    render_work *work = user;
    const render_stage *stage = work->stage;
    sample_tile tile = {stage, .side = TILE_SAMPLES + 2 * stage->rim};
    size_t samples = (size_t)tile.side * (size_t)tile.side;
    tile.depths = allocate(samples, sizeof *tile.depths);
    tile.shown = allocate(samples, sizeof *tile.shown);
    tile.inks = allocate(samples, sizeof *tile.inks);
    uint32_t *listed = allocate(stage->batch_count + 1, sizeof *listed);

    for (int row; (row = atomic_fetch_add(&work->next_row, 1)) < work->rows;) {
        progress_show(NULL, "drawing", (double)row / work->rows);
        tile.top = row * TILE_SAMPLES - stage->rim;
        size_t count = list_row(&tile, listed);
        for (int column = 0; column * TILE_PIXELS < work->image.width; column++) {
            tile.left = column * TILE_SAMPLES - stage->rim;
            draw_tile(&tile, listed, count, &work->image);
        }
    }
    free(tile.depths);
    free(tile.shown);
    free(tile.inks);
    free(listed);
    return NULL;
}

static void draw_on_threads(const render_stage *stage, rgb_image image)
{
    render_work work = {stage, image, (image.height + TILE_PIXELS - 1) / TILE_PIXELS};
    int wanted = (int)lesser(lesser(stage->options->threads, work.rows), MAX_RENDER_THREADS);
    pthread_t others[MAX_RENDER_THREADS];
    int started = 0;
    while (started + 1 < wanted && pthread_create(&others[started], NULL, draw_rows, &work) == 0)
        started++;
    draw_rows(&work);
    while (started > 0)
        pthread_join(others[--started], NULL);
}

static render_stage set_stage(const meshed_scene *subject, const picture_options *options,
                              rgb_image view)
{
    render_stage stage = {subject, options, .range = options->range};
    stage.camera = camera_frame(subject, options->eye, view.width * SAMPLES, view.height * SAMPLES);

    pen_set pens = choose_pens(subject, options);
    stage.pens = (pen_set){pens.edge * SAMPLES, pens.outline * SAMPLES, pens.curve * SAMPLES,
                           pens.point * SAMPLES};
    /* The widest pen, and the neighbours that decide whether it can be seen. */
    stage.rim = (int)ceil(greater(stage.pens.curve, stage.pens.point) / 2) + 2;

    double tolerance = iges_mesh_get_summary(subject->mesh)->tolerance * stage.camera.scale;
    stage.slack = clamp(2 * tolerance, LEAST_SLACK, MOST_SLACK);
    if (shows_curvature(options) && stage.range == 0)
        stage.range = choose_range(subject, options->shade);
    return stage;
}

rgb_image render(const meshed_scene *subject, const picture_options *options)
{
    rgb_image whole = {options->width, options->height};
    whole.pixels = allocate((size_t)whole.width * (size_t)whole.height, 3);
    for (int y = 0; y < whole.height; y++)
        for (int x = 0; x < whole.width; x++)
            image_set(&whole, x, y, BACKGROUND_COLOR);

    rgb_image view = whole;
    if (shows_curvature(options))
        view.height -= legend_height(options);
    render_stage stage = set_stage(subject, options, view);
    stage_make_batches(&stage);
    draw_on_threads(&stage, view);
    free(stage.batches);
    if (shows_curvature(options))
        draw_legend(&whole, options, stage.range, subject->unit);
    return whole;
}
