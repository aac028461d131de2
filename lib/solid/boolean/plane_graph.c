/*
 * All ends and contacts become vertices, near ones are merged, and every segment is divided at
 * every vertex that lies on it. Segments that run together then give equal edges, of which one
 * stays.
 */
#include "solid/boolean/plane_graph.h"

#include "base/root.h"
#include "base/sets.h"

#include <stdlib.h>

typedef struct stop {
    uint32_t segment, vertex;
    double t;
} stop;

typedef struct graph_builder {
    iges_workspace *work;
    iges_plane_graph *graph;
    IGES_ARRAY(iges_cut) segments; /* Segment i starts at vertex 2 i and ends at 2 i + 1. */
    uint32_t *merged;
    IGES_ARRAY(stop) stops;
} graph_builder;

static void add_segment(graph_builder *build, iges_cut cut)
{
    iges_plane_graph *graph = build->graph;
    iges_uv start = pcurve_start(&cut.segment), end = pcurve_end(&cut.segment);
    WORK_PUSH(build->work, &build->segments, cut);
    WORK_PUSH(build->work, &graph->vertices, start);
    WORK_PUSH(build->work, &graph->vertices, end);
}

static void add_contacts(void *user, uint32_t first, uint32_t second)
{
    graph_builder *build = user;
    const iges_cut *a = &build->segments.items[first], *b = &build->segments.items[second];
    double contacts[IGES_MAX_CONTACTS];
    size_t count =
        b->other ? iges_segment_contacts(build->graph->metric, &a->segment, &b->segment, contacts)
                 : 0;
    for (size_t i = 0; i < count; i++)
        WORK_PUSH(build->work, &build->graph->vertices, pcurve_point(&a->segment, contacts[i]));
}

static void merge_vertices(void *user, uint32_t first, uint32_t second)
{
    iges_set_join(((graph_builder *)user)->merged, first, second);
}

static void add_stop(void *user, uint32_t segment, uint32_t box)
{
    graph_builder *build = user;
    if (segment >= build->segments.count || box < build->segments.count)
        return;
    stop found = {segment, box - (uint32_t)build->segments.count};
    if (found.vertex != build->merged[2 * segment] &&
        found.vertex != build->merged[2 * segment + 1] &&
        iges_segment_distance(build->graph->metric, &build->segments.items[segment].segment,
                              build->graph->vertices.items[found.vertex],
                              &found.t) <= 2 * build->graph->metric.tolerance &&
        found.t > 0 && found.t < 1)
        WORK_PUSH(build->work, &build->stops, found);
}

static void find_stops(graph_builder *build)
{
    iges_workspace *work = build->work;
    iges_plane_graph *graph = build->graph;
    size_t count = build->segments.count;
    iges_box *boxes = iges_workspace_alloc(work, count, sizeof *boxes);
    for (size_t i = 0; boxes && i < count; i++)
        boxes[i] = segment_box(graph->metric, &build->segments.items[i].segment);
    iges_visit_overlaps(work, boxes, count, add_contacts, build);

    iges_box *all = iges_workspace_alloc(work, count + graph->vertices.count, sizeof *all);
    build->merged = iges_workspace_alloc(work, graph->vertices.count, sizeof *build->merged);
    if (!boxes || !all || !build->merged)
        return;
    for (uint32_t i = 0; i < graph->vertices.count; i++) {
        all[count + i] =
            metric_box(graph->metric, graph->vertices.items[i], graph->vertices.items[i]);
        build->merged[i] = i;
    }
    iges_visit_overlaps(work, all + count, graph->vertices.count, merge_vertices, build);
    for (uint32_t i = 0; i < graph->vertices.count; i++) {
        build->merged[i] = iges_set_find(build->merged, i);
        if (build->merged[i] != i)
            all[count + i] = box_empty();
    }
    for (uint32_t i = 0; i < count; i++) {
        all[i] = boxes[i];
        for (uint32_t end = 0; end < 2; end++)
            WORK_PUSH(work, &build->stops, (stop){i, build->merged[2 * i + end], end});
    }
    iges_visit_overlaps(work, all, count + graph->vertices.count, add_stop, build);
}

static int compare_indices(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static int by_segment(const void *first, const void *second)
{
    const stop *a = first, *b = second;
    if (a->segment != b->segment)
        return compare_indices(a->segment, b->segment);
    return a->t != b->t ? iges_compare_doubles(&a->t, &b->t)
                        : compare_indices(a->vertex, b->vertex);
}

static void add_edge(graph_builder *build, const stop *from, const stop *to)
{
    iges_plane_graph *graph = build->graph;
    const iges_cut *cut = &build->segments.items[from->segment];
    iges_graph_edge edge = {{0}, {from->vertex, to->vertex}, cut->curve, from->segment};
    if (!work_got(build->work, iges_pcurve_part(&build->work->arena, &cut->segment, from->t, to->t,
                                                &edge.segment)))
        return;
    for (int end = 0; end < 2; end++) {
        iges_uv at = graph->vertices.items[edge.vertex[end]];
        edge.segment.points[end * edge.segment.degree] = (iges_uvw){at.u, at.v, 1};
    }
    WORK_PUSH(build->work, &graph->edges, edge);
}

static uint64_t vertex_pair(const iges_graph_edge *edge)
{
    int low = edge->vertex[1] < edge->vertex[0];
    return (uint64_t)edge->vertex[low] << 32 | edge->vertex[1 - low];
}

static int by_vertices(const void *first, const void *second)
{
    uint64_t a = vertex_pair(first), b = vertex_pair(second);
    return a != b ? (a > b) - (a < b)
                  : compare_indices(((const iges_graph_edge *)first)->source,
                                    ((const iges_graph_edge *)second)->source);
}

static void drop_repeats(iges_plane_graph *graph)
{
    iges_graph_edge *edges = graph->edges.items;
    qsort(edges, graph->edges.count, sizeof *edges, by_vertices);
    size_t kept = 0;
    for (size_t i = 0; i < graph->edges.count; i++) {
        bool repeats = false;
        double t;
        for (size_t k = kept;
             k-- > 0 && !repeats && vertex_pair(&edges[k]) == vertex_pair(&edges[i]);)
            repeats = iges_segment_distance(graph->metric, &edges[k].segment,
                                            pcurve_point(&edges[i].segment, 0.5),
                                            &t) <= 2 * graph->metric.tolerance;
        if (!repeats)
            edges[kept++] = edges[i];
    }
    graph->edges.count = kept;
}

/* A half-edge as seen from its start. */
typedef struct spoke {
    iges_metric metric;
    const iges_graph_edge *edge;
    int end;
    iges_uv center, chord;
    double radius;
} spoke;

static spoke spoke_of(const iges_plane_graph *graph, uint32_t half)
{
    const iges_graph_edge *edge = &graph->edges.items[half / 2];
    iges_uv center = graph->vertices.items[edge->vertex[half % 2]];
    iges_uv far = graph->vertices.items[edge->vertex[1 - half % 2]];
    return (spoke){graph->metric, edge, (int)(half % 2), center,
                   metric_scaled(graph->metric, uv_sub(far, center))};
}

static double beyond_radius(void *user, double t, double *slope)
{
    const spoke *line = user;
    iges_uv at[2];
    iges_pcurve_eval(&line->edge->segment, t, 1, at);
    iges_uv way = metric_scaled(line->metric, uv_sub(at[0], line->center));
    *slope = uv_dot(way, metric_scaled(line->metric, at[1])) / uv_length(way);
    return uv_length(way) - line->radius;
}

/* The angle at which it crosses a circle round its start, counted on from that of its chord. */
static double angle_at(spoke *line, double radius)
{
    double angle = atan2(line->chord.v, line->chord.u), share = radius / uv_length(line->chord);
    if (line->edge->segment.degree == 1 || share >= 1)
        return angle;
    line->radius = radius;
    double t = iges_find_root(beyond_radius, line, (iges_range){0, 1}, line->end == 0,
                              line->end ? 1 - share : share, IGES_PRINTED * radius);
    iges_uv way =
        metric_scaled(line->metric, uv_sub(pcurve_point(&line->edge->segment, t), line->center));
    return angle + atan2(uv_cross(line->chord, way), uv_dot(line->chord, way));
}

/* Edges do not cross, so they are compared as far out as can be. That orders tangent ones too. */
static bool comes_before(const iges_plane_graph *graph, uint32_t first, uint32_t second)
{
    spoke a = spoke_of(graph, first), b = spoke_of(graph, second);
    double radius = iges_min(uv_length(a.chord), uv_length(b.chord));
    if (vertex_pair(a.edge) == vertex_pair(b.edge))
        radius /= 2;
    return angle_at(&a, radius) < angle_at(&b, radius);
}

static void link_half_edges(iges_workspace *work, iges_plane_graph *graph)
{
    size_t count = 2 * graph->edges.count;
    uint32_t *ends = iges_workspace_alloc(work, graph->vertices.count + 1, sizeof *ends);
    uint32_t *spokes = iges_workspace_alloc(work, count, sizeof *spokes);
    graph->next = iges_workspace_alloc(work, count, sizeof *graph->next);
    if (!ends || !spokes || !graph->next)
        return;
    for (uint32_t half = 0; half < count; half++)
        ends[graph->edges.items[half / 2].vertex[half % 2] + 1]++;
    for (size_t i = 0; i < graph->vertices.count; i++)
        ends[i + 1] += ends[i];
    for (uint32_t half = 0; half < count; half++)
        spokes[ends[graph->edges.items[half / 2].vertex[half % 2]]++] = half;

    for (uint32_t vertex = 0, first = 0; vertex < graph->vertices.count; first = ends[vertex++]) {
        uint32_t *around = spokes + first, degree = ends[vertex] - first;
        for (uint32_t i = 1; i < degree && degree > 2; i++) {
            uint32_t moved = around[i], k = i;
            for (; k > 0 && comes_before(graph, moved, around[k - 1]); k--)
                around[k] = around[k - 1];
            around[k] = moved;
        }
        for (uint32_t i = 0; i < degree; i++)
            graph->next[around[i] ^ 1] = around[(i + degree - 1) % degree];
    }
}

void iges_plane_graph_build(iges_workspace *work, const iges_sheet *sheet, iges_plane_graph *graph)
{
    *graph = (iges_plane_graph){{sheet->speed, work->tolerance}};
    graph_builder build = {work, graph};
    for (uint32_t i = 0; i < sheet->trimmed->trim_count; i++)
        for (size_t k = 0; k < sheet->trimmed->trims[i].segment_count; k++)
            add_segment(&build, (iges_cut){sheet->trimmed->trims[i].segments[k], UINT32_MAX - i});
    for (size_t i = 0; i < sheet->cuts.count; i++)
        add_segment(&build, sheet->cuts.items[i]);
    find_stops(&build);
    if (work->out_of_memory || build.stops.count == 0)
        return;

    stop *stops = build.stops.items;
    qsort(stops, build.stops.count, sizeof *stops, by_segment);
    for (size_t i = 1; i < build.stops.count; i++)
        if (stops[i - 1].segment == stops[i].segment && stops[i - 1].vertex != stops[i].vertex)
            add_edge(&build, &stops[i - 1], &stops[i]);
    if (graph->edges.count > 0)
        drop_repeats(graph);
    link_half_edges(work, graph);
}
