/*
 * A patch is halved until its height above the plane only rises, or only falls, along one
 * parameter. The cut is then the graph of a function of the other, and can start or end only where
 * it meets the cell's border or a trim. Each of its points is one bracketed root.
 */
#include "query/search/contour.h"

#include <stdlib.h>

enum { CONTOUR_WIDTH = 512, MAX_CHORD_DEPTH = 30 };

/* As a share of a cell: an exit this near to it is on its border. */
static const double BORDER = 1e-9;

/* A point on a curve, and the value of whatever parameter runs along it. */
typedef struct mark {
    double t;
    iges_vec3 point;
} mark;

typedef struct tracer tracer;

struct tracer {
    iges_cutter *cutter;
    iges_vec3 (*locate)(const tracer *trace, double t);
    iges_path path;

    /* For a graph: the cell, and the axis along which the height is monotone. */
    const iges_view *view;
    const iges_range *cell;
    int axis;
};

static mark mark_between(const tracer *trace, mark a, mark b)
{
    double t = 0.5 * (a.t + b.t);
    return (mark){t, trace->locate(trace, t)};
}

/* Adds the points after `from`, up to `to`. Quarters are tried too, for the sake of S-bends. */
static void add_chords(const tracer *trace, mark from, mark middle, mark to, int depth)
{
    iges_chains *arcs = trace->cutter->arcs;
    mark early = mark_between(trace, from, middle), late = mark_between(trace, middle, to);
    double allowed = IGES_CHORD_SHARE * trace->cutter->tolerance;
    double sag2 = iges_max(iges_max(segment_distance2(from.point, to.point, early.point),
                                    segment_distance2(from.point, to.point, late.point)),
                           segment_distance2(from.point, to.point, middle.point));
    if (sag2 > allowed * allowed && depth < MAX_CHORD_DEPTH && !arcs->failed) {
        add_chords(trace, from, early, middle, depth + 1);
        add_chords(trace, middle, late, to, depth + 1);
    } else {
        iges_chains_add(arcs, to.point);
    }
}

static void add_arc(const tracer *trace, mark from, mark middle, mark to)
{
    iges_chains_begin(trace->cutter->arcs);
    iges_chains_add(trace->cutter->arcs, from.point);
    add_chords(trace, from, middle, to, 0);
}

static iges_vec3 locate_on_path(const tracer *trace, double t)
{
    return path_point(trace->path, t);
}

void iges_trace_strand(iges_cutter *cutter, const iges_strand *strand)
{
    tracer trace = {cutter, locate_on_path, strand->path};
    mark from = {strand->range.min, strand->points[0]}, to = {strand->range.max, strand->points[3]};
    add_arc(&trace, from, mark_between(&trace, from, to), to);
}

static void add_stop(iges_cutter *cutter, iges_stop_list *list, iges_uv at)
{
    if (!IGES_PUSH(cutter->arcs->context, list, at))
        cutter->arcs->failed = true;
}

static void add_zeros(iges_cutter *cutter, const iges_strand *strand, const iges_view *view,
                      iges_stop_list *list)
{
    double zeros[IGES_MAX_ZEROS];
    size_t count = iges_strand_zeros(strand, view, zeros);
    for (size_t i = 0; i < count; i++)
        add_stop(cutter, list, pcurve_point(strand->path.span, zeros[i]));
}

void iges_cut_cord(iges_cutter *cutter, const iges_cord *cord)
{
    if (cord->use != IGES_NO_USE)
        add_zeros(cutter, &cord->strand, &(iges_view){cutter->heights, cord->noise},
                  &cutter->exits);
}

/* A line across a cell, along one axis at a fixed value of the other. */
typedef struct cell_line {
    iges_uvw ends[2];
    iges_pcurve_segment span;
} cell_line;

static iges_path cell_path(const tracer *trace, int axis, double fixed, cell_line *line)
{
    iges_uv base = {fixed, fixed};
    iges_uv start = uv_with(base, axis, trace->cell[axis].min);
    iges_uv end = uv_with(base, axis, trace->cell[axis].max);
    *line = (cell_line){{{start.u, start.v, 1}, {end.u, end.v, 1}}, {1, line->ends}};
    return (iges_path){&line->span, .surface = trace->path.surface};
}

/* The graph's place at `t`. False if the cut does not pass there, and `at` is on the border. */
static bool solve_graph(const tracer *trace, double t, iges_uv *at)
{
    cell_line line;
    iges_path path = cell_path(trace, trace->axis, t, &line);
    double first = transform_point(&trace->view->map, path_point(path, 0)).x;
    double last = transform_point(&trace->view->map, path_point(path, 1)).x;
    *at = pcurve_point(&line.span,
                       iges_path_solve(path, trace->view, (iges_range){0, 1}, first, last));
    return (first > 0) != (last > 0);
}

static iges_vec3 locate_on_graph(const tracer *trace, double t)
{
    iges_uv at;
    solve_graph(trace, t, &at);
    return surface_point(trace->path.surface, at);
}

static int by_u(const void *first, const void *second)
{
    const iges_uv *a = first, *b = second;
    return a->u != b->u ? (a->u > b->u) - (a->u < b->u) : (a->v > b->v) - (a->v < b->v);
}

/* Between (u, v) and the order in which the parameter along the graph comes first. */
static iges_uv graph_order(const tracer *trace, iges_uv at)
{
    return trace->axis == 1 ? at : (iges_uv){at.v, at.u};
}

static bool is_near_range(iges_range range, double value)
{
    double slack = BORDER * range_width(range) + rounding_noise(fabs(value));
    return value >= range.min - slack && value <= range.max + slack;
}

/* Where the graph meets the cell's border or a trim, in graph order and sorted. */
static void find_stops(const tracer *trace, iges_cover cover)
{
    iges_cutter *cutter = trace->cutter;
    iges_stop_list *stops = &cutter->stops;
    iges_transform identity = transform_identity();
    const iges_range *cell = trace->cell;
    int axis = trace->axis;
    stops->count = 0;
    for (int end = 0; end < 2; end++) {
        cell_line line;
        iges_uv at;
        iges_path border = cell_path(trace, 1 - axis, end ? cell[axis].max : cell[axis].min, &line);
        iges_strand strand = iges_strand_fit(border, &identity, (iges_range){0, 1});
        add_zeros(cutter, &strand, trace->view, stops);
        solve_graph(trace, end ? cell[1 - axis].max : cell[1 - axis].min, &at);
        add_stop(cutter, stops, at);
    }
    for (size_t i = 0; i < cutter->exits.count && cover == IGES_COVER_SOME; i++) {
        iges_uv at = cutter->exits.items[i];
        if (is_near_range(cell[0], at.u) && is_near_range(cell[1], at.v))
            add_stop(cutter, stops, at);
    }
    for (size_t i = 0; i < stops->count; i++)
        stops->items[i] = graph_order(trace, stops->items[i]);
    if (stops->count > 1)
        qsort(stops->items, stops->count, sizeof *stops->items, by_u);
}

typedef struct tile_cutter {
    iges_cutter *cutter;
    const iges_trimmed_face *trimmed;
    iges_view view;
    bool reversed;
    iges_budget budget;
} tile_cutter;

static void cut_graph(const tile_cutter *work, const iges_range cell[2], iges_cover cover, int axis,
                      bool rising)
{
    const iges_surface *surface = work->trimmed->surface;
    tracer trace = {work->cutter, locate_on_graph, {.surface = surface}, &work->view, cell, axis};
    find_stops(&trace, cover);
    const iges_stop_list *stops = &work->cutter->stops;
    for (size_t i = 1; i < stops->count; i++) {
        iges_uv from = stops->items[i - 1], to = stops->items[i], middle;
        double t = 0.5 * (from.u + to.u);
        if (!(to.u > from.u) || !solve_graph(&trace, t, &middle) ||
            !cover_holds(work->trimmed, cover, middle))
            continue;
        add_arc(&trace, (mark){from.u, surface_point(surface, graph_order(&trace, from))},
                (mark){t, surface_point(surface, middle)},
                (mark){to.u, surface_point(surface, graph_order(&trace, to))});
        /* With the height h, the cut runs along h_v Su - h_u Sv. */
        if ((rising == (axis == 1)) == work->reversed)
            iges_chains_reverse(work->cutter->arcs, work->cutter->arcs->list.count - 1);
    }
}

/* The axis whose halving makes the height most nearly linear. */
static int choose_axis(const iges_patch *patch, int depth, bool *refit)
{
    double twist = iges_net_twist(&patch->nets[0]), bends[2];
    for (int axis = 0; axis < 2; axis++)
        bends[axis] =
            iges_net_bend(&patch->nets[0], axis) + IGES_ERROR_SLOPE * patch->error[axis].x;
    int axis = twist > iges_max(bends[0], bends[1]) ? depth % 2 : bends[1] > bends[0];
    *refit = IGES_ERROR_SLOPE * patch_error(patch).x > 0.1 * iges_max(bends[axis], twist);
    return axis;
}

static void cut_patch(tile_cutter *work, const iges_patch *patch, iges_cover cover, int depth)
{
    double noise = work->view.noise, error = patch_error(patch).x;
    iges_range heights = iges_net_values(&patch->nets[0]);
    if (range_clears_zero(heights, error) || work->cutter->arcs->failed)
        return;
    cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE)
        return;
    double least[2], means[2];
    for (int axis = 0; axis < 2; axis++) {
        iges_range slopes = iges_net_slopes(&patch->nets[0], axis);
        least[axis] =
            iges_max(slopes.min, -slopes.max) - IGES_ERROR_SLOPE * patch->error[axis].x - error;
        means[axis] = range_middle(slopes);
    }
    int axis = least[1] > least[0];
    if (least[axis] <= noise) {
        if (range_width(heights) + error > 4 * noise &&
            budget_allows(&work->budget, depth, CONTOUR_WIDTH)) {
            bool refit;
            axis = choose_axis(patch, depth, &refit);
            for (int half = 0; half < 2; half++) {
                iges_patch part;
                iges_patch_halve(work->trimmed->surface, &work->view.map, patch, axis, half, refit,
                                 &part);
                cut_patch(work, &part, cover, depth + 1);
            }
            return;
        }
        axis = fabs(means[1]) > fabs(means[0]);
    }
    cut_graph(work, patch->cell, cover, axis, means[axis] > 0);
}

void iges_cut_tile(iges_cutter *cutter, const iges_trimmed_face *trimmed, const iges_tile *tile,
                   bool reversed)
{
    tile_cutter work = {cutter, trimmed, {cutter->heights, tile->noise}, reversed};
    iges_patch seen;
    iges_patch_move(&tile->patch, &cutter->heights, &seen);
    cut_patch(&work, &seen, tile->cover, 0);
}
