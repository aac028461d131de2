/*
 * A patch is halved until its height above the plane only rises, or only falls, along one
 * parameter. The cut is then the graph of a function of the other, and can start or end only where
 * it meets the cell's border or a trim. Each of its points is one bracketed root.
 */
#include "query/section/cut_face.h"

#include "geom/flatten.h"
#include "query/section/integrals.h"

#include <stdlib.h>

enum { CONTOUR_WIDTH = 512, MAX_CHORD_DEPTH = 30 };

typedef struct tracer {
    iges_cutter *cutter;
    iges_curve_adaptor curve;

    /* For a graph: the cell, and the axis along which the height is monotone. */
    const iges_query_frame *frame;
    const iges_range *cell;
    int axis;
} tracer;

static bool add_sample(void *user, iges_curve_sample sample)
{
    iges_chains *arcs = ((tracer *)user)->cutter->arcs;
    iges_chains_add(arcs, sample.point);
    return !arcs->failed;
}

static void add_arc(tracer *trace, iges_vec3 (*point)(void *, double), iges_curve_sample from,
                    const iges_curve_sample *middle, iges_curve_sample to)
{
    iges_flattener flattener = {point, add_sample, trace,
                                IGES_CHORD_SHARE * trace->cutter->tolerance,
                                .max_depth = MAX_CHORD_DEPTH};
    iges_chains_begin(trace->cutter->arcs);
    if (add_sample(trace, from))
        iges_flatten(&flattener, from, middle, to);
}

static void measure_arc(tracer *trace, void (*evaluate)(void *, double, iges_vec3[2]),
                        iges_range range)
{
    const iges_cutter *cutter = trace->cutter;
    if (cutter->measures)
        iges_chains_measure_arc(cutter->arcs, &(iges_section_arc){evaluate, trace, range,
                                                                  vec3_load(cutter->heights.m[0])});
}

static void derive_curve(void *user, double t, iges_vec3 out[2])
{
    iges_adaptor_eval(&((tracer *)user)->curve, t, 1, out);
}

static iges_vec3 point_on_curve(void *user, double t)
{
    return adaptor_point(&((tracer *)user)->curve, t);
}

void iges_trace_curve_proxy(iges_cutter *cutter, const iges_curve_proxy *proxy)
{
    add_arc(&(tracer){cutter, proxy->curve}, point_on_curve,
            (iges_curve_sample){proxy->range.min, proxy->points[0]}, NULL,
            (iges_curve_sample){proxy->range.max, proxy->points[3]});
    measure_arc(&(tracer){cutter, proxy->curve}, derive_curve, proxy->range);
}

static void add_stop(iges_cutter *cutter, iges_stop_list *list, iges_uv at)
{
    if (!IGES_PUSH(cutter->arcs->context, list, at))
        cutter->arcs->failed = true;
}

static void add_zeros(iges_cutter *cutter, const iges_curve_proxy *proxy,
                      const iges_query_frame *frame, iges_stop_list *list)
{
    double zeros[IGES_MAX_ZEROS];
    size_t count = iges_curve_proxy_zeros(proxy, frame, zeros);
    for (size_t i = 0; i < count; i++)
        add_stop(cutter, list, pcurve_point(proxy->curve.segments, zeros[i]));
}

void iges_cut_edge_leaf(iges_cutter *cutter, const iges_edge_leaf *leaf)
{
    if (leaf->coedge != IGES_NOT_ON_EDGE)
        add_zeros(cutter, &leaf->proxy, &(iges_query_frame){cutter->heights, leaf->noise},
                  &cutter->exits);
}

/* A line across a cell, along one axis at a fixed value of the other. */
typedef struct cell_line {
    iges_uvw ends[2];
    iges_pcurve_segment segment;
} cell_line;

static iges_curve_adaptor cell_curve(const tracer *trace, int axis, double fixed, cell_line *line)
{
    iges_uv base = {fixed, fixed};
    iges_uv start = uv_with(base, axis, trace->cell[axis].min);
    iges_uv end = uv_with(base, axis, trace->cell[axis].max);
    *line = (cell_line){{{start.u, start.v, 1}, {end.u, end.v, 1}}, {1, line->ends}};
    return adapt_segment(trace->curve.surface, &line->segment);
}

/* The graph's point at `t`. False if the cut does not pass there, and `at` is on the border. */
static bool solve_graph(const tracer *trace, double t, iges_uv *at)
{
    cell_line line;
    iges_curve_adaptor curve = cell_curve(trace, trace->axis, t, &line);
    double first = transform_point(&trace->frame->map, adaptor_point(&curve, 0)).x;
    double last = transform_point(&trace->frame->map, adaptor_point(&curve, 1)).x;
    *at = pcurve_point(&line.segment,
                       iges_curve_zero(curve, trace->frame, (iges_range){0, 1}, first, last));
    return (first > 0) != (last > 0);
}

static iges_vec3 point_on_graph(void *user, double t)
{
    const tracer *trace = user;
    iges_uv at;
    solve_graph(trace, t, &at);
    return surface_point(trace->curve.surface, at);
}

/* The height stays the same along the cut, which gives the slope of the graph. */
static void derive_graph(void *user, double t, iges_vec3 out[2])
{
    const tracer *trace = user;
    iges_uv at;
    iges_vec3 derivatives[3], normal = vec3_load(trace->frame->map.m[0]);
    solve_graph(trace, t, &at);
    surface_eval(trace->curve.surface, at, 1, derivatives);
    iges_vec3 along = derivatives[2 - trace->axis], across = derivatives[1 + trace->axis];
    out[0] = derivatives[0];
    out[1] = vec3_add_scaled(along, across, -vec3_dot(along, normal) / vec3_dot(across, normal));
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
    double slack = IGES_COINCIDENT * range_width(range) + rounding_noise(fabs(value));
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
        iges_curve_adaptor border =
            cell_curve(trace, 1 - axis, end ? cell[axis].max : cell[axis].min, &line);
        iges_curve_proxy proxy = iges_curve_proxy_fit(border, &identity, (iges_range){0, 1});
        add_zeros(cutter, &proxy, trace->frame, stops);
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

typedef struct leaf_cutter {
    iges_cutter *cutter;
    const iges_trimmed_face *trimmed;
    iges_query_frame frame;
    bool reversed;
    iges_budget budget;
} leaf_cutter;

static void cut_graph(const leaf_cutter *work, const iges_range cell[2], iges_cover cover, int axis,
                      bool rising)
{
    const iges_surface *surface = work->trimmed->surface;
    tracer trace = {work->cutter, {.surface = surface}, &work->frame, cell, axis};
    find_stops(&trace, cover);
    const iges_stop_list *stops = &work->cutter->stops;
    for (size_t i = 1; i < stops->count; i++) {
        iges_uv from = stops->items[i - 1], to = stops->items[i], middle;
        double t = 0.5 * (from.u + to.u);
        if (!(to.u > from.u) || !solve_graph(&trace, t, &middle) ||
            !cover_holds(work->trimmed, cover, middle))
            continue;
        add_arc(&trace, point_on_graph,
                (iges_curve_sample){from.u, surface_point(surface, graph_order(&trace, from))},
                &(iges_curve_sample){t, surface_point(surface, middle)},
                (iges_curve_sample){to.u, surface_point(surface, graph_order(&trace, to))});
        measure_arc(&trace, derive_graph, (iges_range){from.u, to.u});
        /* With the height h, the cut runs along h_v Su - h_u Sv. */
        if ((rising == (axis == 1)) == work->reversed)
            iges_chains_reverse(work->cutter->arcs, work->cutter->arcs->list.count - 1);
    }
}

/* The axis whose halving makes the height most nearly linear. */
static int choose_axis(const iges_surface_proxy *patch, int depth, bool *refit)
{
    double mixed = iges_net_mixed_derivative(&patch->nets[0]), seconds[2];
    for (int axis = 0; axis < 2; axis++)
        seconds[axis] = iges_net_second_derivative(&patch->nets[0], axis) +
                        IGES_ERROR_SLOPE * patch->error[axis].x;
    int axis = mixed > iges_max(seconds[0], seconds[1]) ? depth % 2 : seconds[1] > seconds[0];
    *refit = IGES_ERROR_SLOPE * patch_error(patch).x > 0.1 * iges_max(seconds[axis], mixed);
    return axis;
}

static void cut_patch(leaf_cutter *work, const iges_surface_proxy *patch, iges_cover cover,
                      int depth)
{
    double noise = work->frame.noise, error = patch_error(patch).x;
    iges_range heights = iges_net_values(&patch->nets[0]);
    if (range_clears_zero(heights, error) || work->cutter->arcs->failed)
        return;
    cover = cell_cover(work->trimmed, patch->cell, cover);
    if (cover == IGES_COVER_NONE)
        return;
    double least[2], means[2];
    for (int axis = 0; axis < 2; axis++) {
        iges_range slopes = iges_net_derivative(&patch->nets[0], axis);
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
                iges_surface_proxy part;
                iges_surface_proxy_halve(work->trimmed->surface, &work->frame.map, patch, axis,
                                         half, refit, &part);
                cut_patch(work, &part, cover, depth + 1);
            }
            return;
        }
        axis = fabs(means[1]) > fabs(means[0]);
    }
    cut_graph(work, patch->cell, cover, axis, means[axis] > 0);
}

void iges_cut_surface_leaf(iges_cutter *cutter, const iges_trimmed_face *trimmed,
                           const iges_surface_leaf *leaf, bool reversed)
{
    leaf_cutter work = {cutter, trimmed, {cutter->heights, leaf->noise}, reversed};
    iges_surface_proxy seen;
    iges_surface_proxy_move(&leaf->patch, &cutter->heights, &seen);
    cut_patch(&work, &seen, leaf->cover, 0);
}
