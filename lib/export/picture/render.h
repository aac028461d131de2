/*
 * The renderer. It cuts the picture into tiles, and each pixel into a grid of samples. For a tile
 * it finds the nearest triangle at each sample (raster.c), draws the lines that can be seen
 * (line_drawing.c), and shades each triangle once for each pixel that it shows in (shade.c). A tile
 * depends on no other, so the picture is the same for any number of threads, and each needs the
 * memory of one tile.
 */
#ifndef IGES_EXPORT_RENDER_H
#define IGES_EXPORT_RENDER_H

#include "export/picture/picture.h"
#include <igeskit/topology.h>

enum {
    SAMPLES = 4,      /* Along the side of a pixel. */
    TILE_PIXELS = 48, /* Along the side of a tile, without its margin. */
    BATCH_SIZE = 32,
};

typedef enum batch_kind {
    BATCH_TRIANGLES,
    BATCH_EDGES,
    BATCH_POINT_LIST,
    BATCH_OPEN_EDGES
} batch_kind;

/* A few neighbouring items, which a tile can pass over together. */
typedef struct item_batch {
    float left, top, right, bottom; /* In samples. */
    batch_kind kind;
    uint32_t count;
    size_t first; /* Among the piece's triangles or segments, or the point list's items. */
    placed_piece placed;
    point_list list;
    size_t face; /* For triangles: their face in the piece. */
} item_batch;

/* Of the scene. */
static inline size_t batch_face(const item_batch *batch)
{
    return batch->placed.placement->first_face + batch->face;
}

/* What all tiles share. Lengths on the picture are in samples. */
typedef struct scene_projection {
    const meshed_scene *meshed;
    const iges_picture_options *options;
    parallel_camera camera;
    pen_set pens;
    int margin;   /* How far outside a tile something may lie and still draw on it. */
    double slack; /* How far the mesh may be from the surfaces, and so an edge from its faces. */
    double range; /* The curvature at the ends of the scale. */
    const iges_topology *topology; /* To colour by body. */
    uint32_t *faces;               /* For labels: as iges_draw_labels() takes them. */
    item_batch *batches;           /* Those of triangles come first. */
    size_t batch_count;
} scene_projection;

/* Fill in `batches`, in the scene's scratch space. */
iges_status iges_make_batches(scene_projection *projection, iges_error *error);

/* The projected corners of a batch's item. A segment repeats its end, and a dot is all three. */
void iges_project_item(const scene_projection *projection, const item_batch *batch, uint32_t item,
                       iges_vec3 corners[3]);

/* Counts from 1 through the batches, at BATCH_SIZE each. 0 is the background. */
typedef uint32_t triangle_id;

static inline const item_batch *batch_of(const scene_projection *projection, triangle_id id)
{
    return &projection->batches[(id - 1) / BATCH_SIZE];
}

static inline uint32_t item_of(triangle_id id)
{
    return (id - 1) % BATCH_SIZE;
}

/* A square of samples, margin included. Sample (i, j) stands at (left + i + 0.5, top + j + 0.5). */
typedef struct sample_tile {
    const scene_projection *projection;
    int left, top, side;
    float *depths; /* Greater is nearer. */
    triangle_id *shown;
    uint32_t *line_colors; /* A colour with ON_LINE set, or 0. */
} sample_tile;

enum { ON_LINE = 1 << 24 };

/* How a quantity that is linear on a triangle changes from one sample to the next. */
typedef struct screen_slope {
    double x, y;
} screen_slope;

/* For a quantity that grows by `to_second` and `to_third` from the first corner to the others. */
static inline screen_slope slope_on(const iges_vec3 corners[3], double to_second, double to_third)
{
    iges_vec3 a = vec3_sub(corners[1], corners[0]), b = vec3_sub(corners[2], corners[0]);
    double inverse = 1 / (a.x * b.y - a.y * b.x);
    return (screen_slope){(to_second * b.y - to_third * a.y) * inverse,
                          (to_third * a.x - to_second * b.x) * inverse};
}

static inline screen_slope depth_slope(const iges_vec3 corners[3])
{
    return slope_on(corners, corners[1].z - corners[0].z, corners[2].z - corners[0].z);
}

/* The first sample whose middle is at or past `x`, in a row of `side` of them; or `side`. */
static inline int sample_from(double x, int side)
{
    return side - (int)iges_clamp(side + 0.5 - x, 0, side);
}

/* A projected point, measured from the tile's corner. */
static inline iges_vec3 tile_local(const sample_tile *tile, iges_vec3 point)
{
    return (iges_vec3){point.x - tile->left, point.y - tile->top, point.z};
}

void iges_tile_draw_triangles(const sample_tile *tile, const item_batch *batch);

/* These come after all triangles. */
void iges_tile_draw_outlines(const sample_tile *tile);
void iges_tile_draw_lines(const sample_tile *tile, const item_batch *batch);
void iges_tile_shade(const sample_tile *tile, const rgb_image *image);

#endif
