/* Finding the nearest triangle at each sample of a tile. */
#include "export/picture/render.h"

/* Of two faces in one place the first wins, whatever the rounding. In samples. */
#define DEPTH_TIE 0.02f

static void order_by_height(iges_vec3 *upper, iges_vec3 *lower)
{
    if (lower->y < upper->y) {
        iges_vec3 held = *upper;
        *upper = *lower;
        *lower = held;
    }
}

/* Two triangles get the same bits for the side that they share, so no sample falls between them. */
static double side_at(iges_vec3 upper, iges_vec3 lower, double y)
{
    return upper.x + (y - upper.y) * ((lower.x - upper.x) / (lower.y - upper.y));
}

/* Without branches, so that the compiler takes several samples at a time. */
static void draw_span(const sample_tile *tile, int first, int count, float start, float step,
                      triangle_id id)
{
    float *restrict depths = tile->depths + first;
    triangle_id *restrict shown = tile->shown + first;
    for (int i = 0; i < count; i++) {
        float depth = start + step * (float)i, old = depths[i];
        triangle_id taken = -(triangle_id)(depth > old + DEPTH_TIE);
        shown[i] ^= (shown[i] ^ id) & taken;
        depths[i] = depth > old ? depth : old;
    }
}

static void draw_triangle(const sample_tile *tile, iges_vec3 corners[3], triangle_id id)
{
    order_by_height(&corners[0], &corners[1]);
    order_by_height(&corners[1], &corners[2]);
    order_by_height(&corners[0], &corners[1]);
    iges_vec3 top = corners[0], middle = corners[1], bottom = corners[2];
    int first_row = sample_from(top.y, tile->side), end_row = sample_from(bottom.y, tile->side);
    if (first_row == end_row || iges_max(top.x, iges_max(middle.x, bottom.x)) < 0 ||
        iges_min(top.x, iges_min(middle.x, bottom.x)) > tile->side)
        return;

    screen_slope slope = depth_slope(corners);
    if (!isfinite((float)slope.x) || !isfinite((float)slope.y))
        return;
    for (int row = first_row; row < end_row; row++) {
        double y = row + 0.5, a = side_at(top, bottom, y);
        double b = y < middle.y ? side_at(top, middle, y) : side_at(middle, bottom, y);
        int first = sample_from(iges_min(a, b), tile->side);
        int count = sample_from(iges_max(a, b), tile->side) - first;

        float start = (float)(top.z + slope.x * (first + 0.5 - top.x) + slope.y * (y - top.y));
        draw_span(tile, row * tile->side + first, count, start, (float)slope.x, id);
    }
}

void iges_tile_draw_triangles(const sample_tile *tile, const item_batch *batch)
{
    triangle_id first = (triangle_id)(batch - tile->projection->batches) * BATCH_SIZE + 1;
    for (uint32_t item = 0; item < batch->count; item++) {
        iges_vec3 corners[3];
        iges_project_item(tile->projection, batch, item, corners);
        for (int i = 0; i < 3; i++)
            corners[i] = tile_local(tile, corners[i]);
        draw_triangle(tile, corners, first + item);
    }
}
