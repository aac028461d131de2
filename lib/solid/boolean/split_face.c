/* The regions of a plane graph from its cycles: de Berg et al., Computational Geometry, 2.3. */
#include "solid/boolean/split_face.h"

#include "base/sets.h"
#include "solid/boolean/plane_graph.h"
#include "topology/healing/healing.h"

#define NONE UINT32_MAX

/* Points are taken beside this many of the longest edges of an outer cycle, and of a hole. */
enum { OUTER_SAMPLES = 4, HOLE_SAMPLES = 2 };

/* Shares that keep such a point off any line of symmetry, where faces are likely to touch. */
static const double ALONG = 0.4137, ACROSS = 0.3719;

typedef struct cycle {
    uint32_t first;  /* Half-edge. */
    uint32_t region; /* The outer cycle of the region on its left; NONE outside all. */
    uint32_t next;   /* Cycle of the same region. */
    double area;
    iges_box box;
    int label;
} cycle;

typedef struct region_finder {
    iges_workspace *work;
    const iges_sheet *sheet;
    iges_plane_graph graph;
    IGES_ARRAY(cycle) cycles;
    uint32_t *cycle_of; /* For each half-edge. */
} region_finder;

static const iges_pcurve_segment *segment_of(const region_finder *finder, uint32_t half)
{
    return &finder->graph.edges.items[half / 2].segment;
}

/* The next half-edge of a cycle, or NONE after its last. */
static uint32_t after(const region_finder *finder, const cycle *loop, uint32_t half)
{
    return finder->graph.next[half] == loop->first ? NONE : finder->graph.next[half];
}

static void find_cycles(region_finder *finder)
{
    size_t count = 2 * finder->graph.edges.count;
    for (size_t half = 0; half < count; half++)
        finder->cycle_of[half] = NONE;
    for (uint32_t first = 0; first < count; first++) {
        if (finder->cycle_of[first] != NONE)
            continue;
        uint32_t number = (uint32_t)finder->cycles.count;
        cycle loop = {first, number, NONE, 0, box_empty()};
        double origin = pcurve_start(segment_of(finder, first)).u;
        for (uint32_t half = first; half != NONE; half = after(finder, &loop, half)) {
            finder->cycle_of[half] = number;
            loop.area += (half % 2 ? -1 : 1) * iges_pcurve_area(segment_of(finder, half), origin);
            loop.box =
                box_join(loop.box, segment_box(finder->graph.metric, segment_of(finder, half)));
        }
        WORK_PUSH(finder->work, &finder->cycles, loop);
    }
}

static bool encloses(const region_finder *finder, const cycle *loop, iges_uv at)
{
    int winding = 0;
    if (!boxes_overlap(loop->box, metric_box(finder->graph.metric, at, at)))
        return false;
    for (uint32_t half = loop->first; half != NONE; half = after(finder, loop, half))
        winding += (half % 2 ? -1 : 1) * iges_pcurve_winding(segment_of(finder, half), at);
    return winding != 0;
}

/* Each connected piece of the graph has one cycle round its outside: that of least signed area. */
static void nest_cycles(region_finder *finder)
{
    size_t count = finder->cycles.count;
    cycle *cycles = finder->cycles.items;
    uint32_t *pieces = iges_workspace_alloc(finder->work, 3 * count, sizeof *pieces);
    if (!pieces)
        return;
    uint32_t *outside = pieces + count, *outers = outside + count, outer_count = 0;
    for (uint32_t i = 0; i < count; i++)
        pieces[i] = outside[i] = i;
    for (size_t i = 0; i < finder->graph.edges.count; i++)
        iges_set_join(pieces, finder->cycle_of[2 * i], finder->cycle_of[2 * i + 1]);
    for (uint32_t i = 0; i < count; i++) {
        pieces[i] = iges_set_find(pieces, i);
        if (cycles[i].area < cycles[outside[pieces[i]]].area)
            outside[pieces[i]] = i;
    }
    for (uint32_t i = 0; i < count; i++)
        if (outside[pieces[i]] != i)
            outers[outer_count++] = i;
    for (uint32_t i = 0; i < count; i++) {
        if (outside[pieces[i]] != i)
            continue;
        uint32_t best = NONE;
        iges_uv at = pcurve_start(segment_of(finder, cycles[i].first));
        for (const uint32_t *k = outers; k < outers + outer_count; k++)
            if (pieces[*k] != pieces[i] && (best == NONE || cycles[*k].area < cycles[best].area) &&
                encloses(finder, &cycles[*k], at))
                best = *k;
        cycles[i].region = best;
        if (best != NONE) {
            cycles[i].next = cycles[best].next;
            cycles[best].next = i;
        }
    }
}

typedef struct region_sample {
    iges_uv at;
    double clearance;
} region_sample;

/* Part of the way from a half-edge to the other side of its region, along u or along v. */
static region_sample sample_beside(const region_finder *finder, uint32_t region, uint32_t from)
{
    iges_uv at[2], scale = finder->graph.metric.scale;
    iges_pcurve_eval(segment_of(finder, from), ALONG, 1, at);
    iges_uv tangent = uv_scale(metric_scaled(finder->graph.metric, at[1]), from % 2 ? -1 : 1);
    int axis = fabs(tangent.u) > fabs(tangent.v);
    double sign = copysign(1, axis ? tangent.u : -tangent.v), nearest = INFINITY;
    double start = uv_axis(at[0], axis), level = uv_axis(at[0], 1 - axis);
    for (uint32_t i = region; i != NONE; i = finder->cycles.items[i].next) {
        const cycle *loop = &finder->cycles.items[i];
        double scaled = level * uv_axis(scale, 1 - axis);
        if (scaled < vec3_axis(loop->box.min, 1 - axis) ||
            scaled > vec3_axis(loop->box.max, 1 - axis))
            continue;
        for (uint32_t half = loop->first; half != NONE; half = after(finder, loop, half)) {
            const iges_pcurve_segment *segment = segment_of(finder, half);
            iges_uv first = pcurve_start(segment), last = pcurve_end(segment);
            if (half / 2 == from / 2 ||
                (uv_axis(first, 1 - axis) <= level) == (uv_axis(last, 1 - axis) <= level))
                continue;
            iges_uv met = pcurve_point(segment, iges_pcurve_solve(segment, 1 - axis, level));
            double distance = sign * (uv_axis(met, axis) - start);
            if (distance > 0)
                nearest = iges_min(distance, nearest);
        }
    }
    if (nearest == INFINITY)
        nearest = 0;
    double length = metric_distance(finder->graph.metric, pcurve_start(segment_of(finder, from)),
                                    pcurve_end(segment_of(finder, from)));
    /* Near its edge, so that it tells of a cut that ends in the open. */
    nearest = iges_min(length / uv_axis(scale, axis), nearest);
    return (region_sample){uv_with(at[0], axis, start + sign * ACROSS * nearest),
                           nearest * uv_axis(scale, axis)};
}

typedef IGES_ARRAY(region_sample) sample_list;

static void sample_cycle(region_finder *finder, const cycle *loop, size_t wanted, sample_list *list)
{
    struct {
        uint32_t half;
        double length;
    } longest[OUTER_SAMPLES + 1] = {{0}};
    for (uint32_t half = loop->first; half != NONE; half = after(finder, loop, half)) {
        const iges_pcurve_segment *segment = segment_of(finder, half);
        double length =
            metric_distance(finder->graph.metric, pcurve_start(segment), pcurve_end(segment));
        size_t i = wanted;
        for (; i > 0 && longest[i - 1].length < length; i--)
            longest[i] = longest[i - 1];
        longest[i].half = half;
        longest[i].length = length;
    }
    for (size_t i = 0; i < wanted && longest[i].length > 0; i++)
        WORK_PUSH(finder->work, list, sample_beside(finder, loop->region, longest[i].half));
}

static bool label_region(region_finder *finder, uint32_t region, const iges_face_splitter *splitter,
                         iges_uv *where)
{
    cycle *cycles = finder->cycles.items;
    sample_list samples = {0};
    for (uint32_t i = region; i != NONE; i = cycles[i].next)
        sample_cycle(finder, &cycles[i], i == region ? OUTER_SAMPLES : HOLE_SAMPLES, &samples);
    region_sample widest = {{0, 0}, 0};
    for (size_t i = 0; i < samples.count; i++)
        if (samples.items[i].clearance > widest.clearance)
            widest = samples.items[i];
    if (widest.clearance == 0 ||
        !iges_trimmed_face_contains(finder->sheet->trimmed, widest.at, (iges_uv){0, 0}))
        return true;

    double enough = iges_min(widest.clearance, 64 * finder->work->tolerance);
    iges_region_class best = {0, INT32_MAX};
    bool agreed = true;
    for (size_t i = 0; i < samples.count && !finder->work->out_of_memory; i++) {
        if (samples.items[i].clearance < enough)
            continue;
        iges_region_class found = splitter->classify(splitter->user, samples.items[i].at);
        if (found.contacts < best.contacts) {
            best = found;
            agreed = true;
        } else if (found.contacts == best.contacts && found.label != best.label) {
            *where = samples.items[i].at;
            agreed = false;
        }
    }
    for (uint32_t i = region; i != NONE; i = cycles[i].next)
        cycles[i].label = best.label;
    return agreed;
}

static const cycle *left_of(const region_finder *finder, uint32_t half)
{
    return &finder->cycles.items[finder->cycle_of[half]];
}

static bool is_boundary(const region_finder *finder, uint32_t half)
{
    return left_of(finder, half)->label != left_of(finder, half ^ 1)->label;
}

/* Lengthens the last piece of the loop instead, if both are parts of one straight line. */
static void append_half_edge(region_finder *finder, uint32_t half, iges_cut_loop *loop)
{
    iges_workspace *work = finder->work;
    const iges_graph_edge *edge = &finder->graph.edges.items[half / 2];
    int degree = edge->segment.degree;
    iges_uvw *points = iges_workspace_alloc(work, (size_t)degree + 1, sizeof *points);
    if (!points)
        return;
    for (int i = 0; i <= degree; i++)
        points[i] = edge->segment.points[half % 2 ? degree - i : i];
    iges_cut *last = loop->count > 0 ? &loop->items[loop->count - 1] : NULL;
    if (last && degree == 1 && last->segment.degree == 1) {
        iges_uvw both[] = {last->segment.points[0], points[0], points[1]};
        if (last->curve == edge->curve &&
            iges_segment_sag(finder->graph.metric, &(iges_pcurve_segment){2, both}) <=
                work->precision) {
            last->segment.points[1] = points[1];
            return;
        }
    }
    WORK_PUSH(work, loop, (iges_cut){{degree, points}, edge->curve});
}

static uint32_t next_boundary(const region_finder *finder, uint32_t half)
{
    half = finder->graph.next[half];
    while (!is_boundary(finder, half))
        half = finder->graph.next[half ^ 1];
    return half;
}

/* It starts where a curve does, so that no trim is divided for nothing. */
static iges_cut_loop trace_loop(region_finder *finder, uint32_t first, bool *traced)
{
    const iges_graph_edge *edges = finder->graph.edges.items;
    uint32_t start = next_boundary(finder, first);
    while (start != first && edges[start / 2].curve == edges[first / 2].curve)
        start = next_boundary(finder, start);
    iges_cut_loop loop = {0};
    for (uint32_t half = start; !traced[half]; half = next_boundary(finder, half)) {
        traced[half] = true;
        append_half_edge(finder, half, &loop);
    }
    return loop;
}

const iges_trimmed_face *iges_face_from_loops(iges_workspace *work, iges_arena *arena,
                                              const iges_surface *surface,
                                              const iges_cut_loop *loops, size_t count)
{
    iges_loop_builders built = {0};
    bool stored = !work->out_of_memory;
    for (size_t i = 0; stored && i < count; i++) {
        const iges_cut *cuts = loops[i].items;
        iges_loop_builder loop = {0};
        iges_pcurve_builder pcurve = {0};
        for (size_t k = 0; stored && k < loops[i].count; k++) {
            stored = iges_pcurve_add(&work->arena, &pcurve, cuts[k].segment);
            if (k + 1 < loops[i].count && cuts[k + 1].curve == cuts[k].curve)
                continue;
            stored = stored && iges_loop_add(&work->arena, &loop, pcurve);
            pcurve = (iges_pcurve_builder){0};
        }
        if (!(stored = stored && iges_loop_make_monotone(&work->arena, &loop)))
            break;
        iges_loop_measure(&loop);
        stored = iges_loops_add(&work->arena, &built, loop);
    }
    const iges_trimmed_face *trimmed = stored ? iges_loops_pack(arena, surface, &built) : NULL;
    work_got(work, trimmed != NULL);
    return trimmed;
}

static void keep_regions(region_finder *finder, const iges_face_splitter *splitter)
{
    iges_workspace *work = finder->work;
    size_t count = finder->cycles.count, halves = 2 * finder->graph.edges.count;
    uint32_t *faces = iges_workspace_alloc(work, count, sizeof *faces);
    bool *traced = iges_workspace_alloc(work, halves, sizeof *traced);
    IGES_ARRAY(iges_cut_loop) *loops = iges_workspace_alloc(work, count, sizeof *loops);
    if (!faces || !traced || !loops)
        return;
    for (uint32_t i = 0; i < count; i++)
        faces[i] = i;
    for (uint32_t half = 0; half < halves; half += 2)
        if (left_of(finder, half)->label != 0 && !is_boundary(finder, half))
            iges_set_join(faces, left_of(finder, half)->region, left_of(finder, half ^ 1)->region);
    for (uint32_t half = 0; half < halves; half++) {
        if (traced[half] || left_of(finder, half)->label == 0 || !is_boundary(finder, half))
            continue;
        iges_cut_loop loop = trace_loop(finder, half, traced);
        uint32_t face = iges_set_find(faces, left_of(finder, half)->region);
        WORK_PUSH(work, &loops[face], loop);
    }
    for (size_t i = 0; i < count; i++) {
        const iges_trimmed_face *trimmed =
            loops[i].count > 0
                ? iges_face_from_loops(work, splitter->arena, finder->sheet->trimmed->surface,
                                       loops[i].items, loops[i].count)
                : NULL;
        if (trimmed)
            splitter->keep(splitter->user, trimmed, finder->cycles.items[i].label);
    }
}

static bool split(region_finder *finder, const iges_face_splitter *splitter, iges_uv *where)
{
    iges_workspace *work = finder->work;
    iges_plane_graph_build(work, finder->sheet, &finder->graph);
    finder->cycle_of = iges_workspace_alloc(work, 2 * finder->graph.edges.count, sizeof(uint32_t));
    if (!finder->cycle_of)
        return true;
    find_cycles(finder);
    nest_cycles(finder);
    for (uint32_t i = 0; i < finder->cycles.count && !work->out_of_memory; i++)
        if (finder->cycles.items[i].region == i && !label_region(finder, i, splitter, where))
            return false;
    keep_regions(finder, splitter);
    return true;
}

bool iges_split_face(iges_workspace *work, const iges_sheet *sheet,
                     const iges_face_splitter *splitter, iges_uv *where)
{
    iges_workspace own = *work;
    own.arena = (iges_arena){work->arena.context};
    bool agreed = split(&(region_finder){&own, sheet}, splitter, where);
    work_got(work, !own.out_of_memory);
    iges_arena_release(&own.arena);
    return agreed;
}
