/* Drawing the edges, curves, points and outlines that can be seen in a tile. */
#include "export/picture/render.h"

typedef struct round_pen {
    double radius;
    uint32_t color;
    double hidden_radius; /* Where a face is in front of the line. */
} round_pen;

static void stamp(const sample_tile *tile, round_pen pen, double x, double y)
{
    int first = sample_from(x - pen.radius, tile->side);
    int end = sample_from(x + pen.radius, tile->side);
    int end_row = sample_from(y + pen.radius, tile->side);
    for (int row = sample_from(y - pen.radius, tile->side); row < end_row; row++) {
        double dy = row + 0.5 - y, reach_squared = pen.radius * pen.radius - dy * dy;
        for (int i = first; i < end; i++)
            if ((i + 0.5 - x) * (i + 0.5 - x) <= reach_squared)
                tile->line_colors[row * tile->side + i] = ON_LINE | pen.color;
    }
}

/* A point on a slanted face is in front of one of the samples round it, however steep the face. */
static bool is_visible(const sample_tile *tile, iges_vec3 point)
{
    if (!(iges_min(point.x, point.y) >= 1 && iges_max(point.x, point.y) < tile->side - 1))
        return false;
    const float *nearest = &tile->depths[(int)point.y * tile->side + (int)point.x];
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            if (nearest[dy * tile->side + dx] <= point.z + tile->projection->slack)
                return true;
    return false;
}

/* Narrow `part` of a segment to where one of its coordinates lies from 0 to `side`. */
static void clip(double from, double to, double side, iges_range *part)
{
    if (from == to) {
        if (from < 0 || from > side)
            part->max = -1;
        return;
    }
    double at_zero = from / (from - to), at_side = (from - side) / (from - to);
    part->min = iges_max(part->min, iges_min(at_zero, at_side));
    part->max = iges_min(part->max, iges_max(at_zero, at_side));
}

/* The middle of the line decides what is hidden, so a line that shows has its full width. */
static void draw_segment(const sample_tile *tile, round_pen pen, iges_vec3 from, iges_vec3 to)
{
    iges_range part = {0, 1};
    clip(from.x, to.x, tile->side, &part);
    clip(from.y, to.y, tile->side, &part);
    if (!(part.min <= part.max))
        return;

    double length = (part.max - part.min) * hypot(to.x - from.x, to.y - from.y);
    size_t steps = (size_t)ceil(iges_clamp(
                       2 * length / (pen.hidden_radius > 0 ? pen.hidden_radius : pen.radius), 0,
                       2 * tile->side)) +
                   1;
    for (size_t i = 0; i < steps; i++) {
        iges_vec3 point = vec3_lerp(from, to, iges_range_step(part, i, steps));
        if (is_visible(tile, point))
            stamp(tile, pen, point.x, point.y);
        else if (pen.hidden_radius > 0)
            stamp(tile, (round_pen){pen.hidden_radius, pen.color}, point.x, point.y);
    }
}

void iges_tile_draw_lines(const sample_tile *tile, const item_batch *batch)
{
    const scene_projection *projection = tile->projection;
    round_pen pen = {projection->pens.edge / 2, EDGE_COLOR};
    if (batch->kind == BATCH_OPEN_EDGES)
        pen = (round_pen){projection->pens.open_edge / 2, OPEN_EDGE_COLOR,
                          iges_max(projection->pens.edge, SAMPLES) / 2};
    if (batch->kind == BATCH_POINT_LIST)
        pen =
            (round_pen){(batch->list.joined ? projection->pens.curve : projection->pens.point) / 2,
                        iges_line_color(&batch->list)};

    for (uint32_t item = 0; item < batch->count; item++) {
        iges_vec3 ends[3];
        iges_project_item(projection, batch, item, ends);
        draw_segment(tile, pen, tile_local(tile, ends[0]), tile_local(tile, ends[1]));
    }
}

static double depth_step(const scene_projection *projection, triangle_id id, bool downwards)
{
    iges_vec3 corners[3];
    iges_project_item(projection, batch_of(projection, id), item_of(id), corners);
    screen_slope slope = depth_slope(corners);
    return downwards ? slope.y : slope.x;
}

/*
 * Whether one thing ends in front of another, between a sample and the next. If their triangles
 * met there, even at a crease, the step in depth would lie between those that each makes alone.
 */
static bool is_outline(const sample_tile *tile, int sample, bool downwards)
{
    int next = sample + (downwards ? tile->side : 1);
    triangle_id a = tile->shown[sample], b = tile->shown[next];
    if (a == 0 || b == 0)
        return true;

    double step = tile->depths[next] - tile->depths[sample], slack = 2 * tile->projection->slack;
    if (fabs(step) <= slack)
        return false;
    double step_a = depth_step(tile->projection, a, downwards);
    double step_b = depth_step(tile->projection, b, downwards);
    /* Where a surface is seen at a glancing angle, a slight fold of its mesh is deep. */
    slack *= iges_max(iges_min(fabs(step_a), fabs(step_b)), 1);
    return step < iges_min(step_a, step_b) - slack || step > iges_max(step_a, step_b) + slack;
}

void iges_tile_draw_outlines(const sample_tile *tile)
{
    round_pen pen = {tile->projection->pens.outline / 2, EDGE_COLOR};
    int side = tile->side;
    for (int row = 0; row + 1 < side; row++) {
        const triangle_id *shown = &tile->shown[row * side];
        for (int i = 0; i + 1 < side; i++) {
            if (shown[i] != shown[i + 1] && is_outline(tile, row * side + i, false))
                stamp(tile, pen, i + 1, row + 0.5);
            if (shown[i] != shown[i + side] && is_outline(tile, row * side + i, true))
                stamp(tile, pen, i + 0.5, row + 1);
        }
    }
}
