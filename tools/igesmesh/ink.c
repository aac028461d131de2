/* Inking the edges, curves, points and outlines that can be seen in a tile. */
#include "render.h"

typedef struct ink_pen {
    double radius;
    uint32_t color;
} ink_pen;

static void stamp(const sample_tile *tile, ink_pen pen, double x, double y)
{
    int first = sample_from(x - pen.radius, tile->side);
    int end = sample_from(x + pen.radius, tile->side);
    int end_row = sample_from(y + pen.radius, tile->side);
    for (int row = sample_from(y - pen.radius, tile->side); row < end_row; row++) {
        double dy = row + 0.5 - y, reach_squared = pen.radius * pen.radius - dy * dy;
        for (int i = first; i < end; i++)
            if ((i + 0.5 - x) * (i + 0.5 - x) <= reach_squared)
                tile->inks[row * tile->side + i] = INKED | pen.color;
    }
}

/* A point on a slanted face is in front of one of the samples round it, however steep the face. */
static bool is_visible(const sample_tile *tile, iges_vec3 point)
{
    if (!(lesser(point.x, point.y) >= 1 && greater(point.x, point.y) < tile->side - 1))
        return false;
    const float *nearest = &tile->depths[(int)point.y * tile->side + (int)point.x];
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            if (nearest[dy * tile->side + dx] <= point.z + tile->stage->slack)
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
    part->min = greater(part->min, lesser(at_zero, at_side));
    part->max = lesser(part->max, greater(at_zero, at_side));
}

/* The middle of the line decides what is hidden, so a line that shows has its full width. */
static void draw_segment(const sample_tile *tile, ink_pen pen, iges_vec3 from, iges_vec3 to)
{
    iges_range part = {0, 1};
    clip(from.x, to.x, tile->side, &part);
    clip(from.y, to.y, tile->side, &part);
    if (!(part.min <= part.max))
        return;

    double length = (part.max - part.min) * hypot(to.x - from.x, to.y - from.y);
    size_t steps = (size_t)ceil(clamp(2 * length / pen.radius, 0, 2 * tile->side)) + 1;
    for (size_t i = 0; i < steps; i++) {
        iges_vec3 point = between(from, to, iges_range_step(part, i, steps));
        if (is_visible(tile, point))
            stamp(tile, pen, point.x, point.y);
    }
}

void tile_ink_lines(const sample_tile *tile, const item_batch *batch)
{
    const render_stage *stage = tile->stage;
    ink_pen pen = {stage->pens.edge / 2, EDGE_COLOR};
    point_trace trace;
    if (batch->kind == BATCH_TRACE && subject_get_trace(stage->subject, batch->holder, &trace))
        pen = (ink_pen){(trace.joined ? stage->pens.curve : stage->pens.point) / 2,
                        trace_ink(&trace)};

    for (uint32_t item = 0; item < batch->count; item++) {
        iges_vec3 ends[3];
        stage_project(stage, batch, item, ends);
        draw_segment(tile, pen, tile_local(tile, ends[0]), tile_local(tile, ends[1]));
    }
}

static double depth_step(const render_stage *stage, triangle_id id, bool downwards)
{
    iges_vec3 corners[3];
    stage_project(stage, batch_of(stage, id), item_of(id), corners);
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

    double step = tile->depths[next] - tile->depths[sample], slack = 2 * tile->stage->slack;
    if (fabs(step) <= slack)
        return false;
    double step_a = depth_step(tile->stage, a, downwards);
    double step_b = depth_step(tile->stage, b, downwards);
    /* Where a surface is seen at a glancing angle, a slight fold of its mesh is deep. */
    slack *= greater(lesser(fabs(step_a), fabs(step_b)), 1);
    return step < lesser(step_a, step_b) - slack || step > greater(step_a, step_b) + slack;
}

void tile_ink_outlines(const sample_tile *tile)
{
    ink_pen pen = {tile->stage->pens.outline / 2, EDGE_COLOR};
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
