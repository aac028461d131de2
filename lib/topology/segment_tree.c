/*
 * A node holds whole loops, or a run of one loop. To a point outside its box it counts as the chord
 * of that run would, so the winding number needs only the nodes whose boxes hold the point.
 */
#include "topology/segment_tree.h"

#include <stdlib.h>
#include <string.h>

enum { LEAF_SEGMENTS = 4 };

/* A block of a grid with no more places is tested place by place. */
enum { FEW_PLACES = 8 };

/* Parents come first, so a search goes on to the next node, or passes over `size` of them. */
typedef struct iges_segment_node {
    iges_range u, v;
    double from, to;              /* The v at the ends of its run; equal for whole loops. */
    uint32_t size, segment_count; /* Only a leaf has segments. */
    const iges_pcurve_segment *segments;
} node;

static iges_range segment_extent(const iges_pcurve_segment *segment, int axis)
{
    double start = uv_axis(pcurve_start(segment), axis), end = uv_axis(pcurve_end(segment), axis);
    return (iges_range){iges_min(start, end), iges_max(start, end)};
}

typedef struct loop_run {
    const iges_pcurve_segment *segments;
    size_t count;
    double key;
} loop_run;

static node *join_children(node *parent, const node *second, node *end)
{
    *parent = (node){range_join(parent[1].u, second->u), range_join(parent[1].v, second->v),
                     .size = (uint32_t)(end - parent)};
    return end;
}

/* Each of these gives the end of the nodes that it has filled. */
static node *build_run(node *own, const iges_pcurve_segment *segments, size_t count)
{
    node *end = own + 1;
    if (count > LEAF_SEGMENTS) {
        size_t half = (count / LEAF_SEGMENTS + 1) / 2 * LEAF_SEGMENTS;
        node *second = build_run(own + 1, segments, half);
        end = join_children(own, second, build_run(second, segments + half, count - half));
    } else {
        *own = (node){range_empty(), range_empty(), 0, 0, 1, (uint32_t)count, segments};
        for (size_t i = 0; i < count; i++) {
            own->u = range_join(own->u, segment_extent(&segments[i], 0));
            own->v = range_join(own->v, segment_extent(&segments[i], 1));
        }
    }
    own->from = pcurve_start(segments).v;
    own->to = pcurve_end(&segments[count - 1]).v;
    return end;
}

static int by_key(const void *first, const void *second)
{
    const loop_run *a = first, *b = second;
    int order = iges_compare_doubles(&a->key, &b->key);
    return order != 0 ? order : (a->segments > b->segments) - (a->segments < b->segments);
}

/* The first loop is mostly the outer one, and stays apart from the holes. */
static node *build_loops(node *own, loop_run *loops, size_t count, bool top)
{
    if (count == 1)
        return build_run(own, loops->segments, loops->count);
    if (!top && count > 2) {
        iges_range u = range_empty(), v = range_empty();
        iges_uv size = {0, 0};
        for (size_t i = 0; i < count; i++) {
            iges_uv start = pcurve_start(loops[i].segments);
            iges_uv across = uv_sub(pcurve_start(loops[i].segments + loops[i].count / 2), start);
            iges_uv aside = uv_sub(pcurve_end(loops[i].segments), start);
            u = range_add(u, start.u);
            v = range_add(v, start.v);
            size = uv_add(
                size, (iges_uv){fabs(across.u) + fabs(aside.u), fabs(across.v) + fabs(aside.v)});
        }
        int axis = range_width(v) * size.u > range_width(u) * size.v;
        for (size_t i = 0; i < count; i++)
            loops[i].key = uv_axis(pcurve_start(loops[i].segments), axis);
        qsort(loops, count, sizeof *loops, by_key);
    }
    size_t half = top ? 1 : count / 2;
    node *second = build_loops(own + 1, loops, half, false);
    return join_children(own, second, build_loops(second, loops + half, count - half, false));
}

bool iges_trimmed_face_build_tree(iges_arena *arena, iges_trimmed_face *trimmed)
{
    size_t total = 0, leaves = 0, count = 0;
    for (size_t i = 0; i < trimmed->trim_count; i++)
        total += trimmed->trims[i].segment_count;
    iges_pcurve_segment *next = iges_arena_alloc(arena, total, sizeof *next);
    loop_run *loops = next ? iges_alloc(arena->context, trimmed->loop_count, sizeof *loops) : NULL;
    for (size_t i = 0; loops && i < trimmed->loop_count; i++) {
        const iges_trim *trims = trimmed->trims + trimmed->loops[i].first_trim;
        loop_run loop = {next};
        for (size_t k = 0; k < trimmed->loops[i].trim_count; next += trims[k++].segment_count)
            memcpy(next, trims[k].segments, trims[k].segment_count * sizeof *next);
        loop.count = (size_t)(next - loop.segments);
        leaves += (loop.count + LEAF_SEGMENTS - 1) / LEAF_SEGMENTS;
        if (loop.count > 0)
            loops[count++] = loop;
    }
    node *nodes = loops ? iges_arena_alloc(arena, 2 * leaves + 1, sizeof *nodes) : NULL;
    if (nodes && count > 0)
        build_loops(nodes, loops, count, true);
    else if (nodes)
        *nodes = (node){range_empty(), range_empty(), .size = 1};
    iges_free(loops);
    trimmed->tree = nodes;
    return nodes != NULL;
}

static bool ranges_meet(iges_range a, iges_range b)
{
    return a.min <= b.max && b.min <= a.max;
}

static bool range_holds(iges_range outer, iges_range inner)
{
    return outer.min <= inner.min && inner.max <= outer.max;
}

static bool segment_meets(const iges_pcurve_segment *segment, iges_range u, iges_range v)
{
    iges_range own_u = segment_extent(segment, 0), own_v = segment_extent(segment, 1);
    if (!ranges_meet(own_u, u) || !ranges_meet(own_v, v))
        return false;
    if (range_holds(u, own_u) || range_holds(v, own_v))
        return true;
    if (segment->degree > 1 && iges_pcurve_side(segment, u, v) != 0)
        return false;
    double a = pcurve_point(segment, iges_pcurve_solve(segment, 1, v.min)).u;
    double b = pcurve_point(segment, iges_pcurve_solve(segment, 1, v.max)).u;
    return ranges_meet((iges_range){iges_min(a, b), iges_max(a, b)}, u);
}

static bool boundary_meets(const node *root, iges_range u, iges_range v)
{
    for (const node *next = root; next < root + root->size;) {
        if (!ranges_meet(next->u, u) || !ranges_meet(next->v, v)) {
            next += next->size;
            continue;
        }
        for (size_t i = 0; i < next->segment_count; i++)
            if (segment_meets(&next->segments[i], u, v))
                return true;
        next++;
    }
    return false;
}

static bool winds_round(const node *root, iges_uv at)
{
    int winding = 0;
    for (const node *next = root; next < root + root->size;) {
        bool left = at.u < next->u.min;
        if (left || at.u >= next->u.max || at.v < next->v.min || at.v >= next->v.max) {
            winding += left ? (next->from <= at.v) - (next->to <= at.v) : 0;
            next += next->size;
            continue;
        }
        for (size_t i = 0; i < next->segment_count; i++)
            winding += iges_pcurve_winding(&next->segments[i], at);
        next++;
    }
    return winding > 0;
}

bool iges_trimmed_face_contains(const iges_trimmed_face *trimmed, iges_uv at, iges_uv slack)
{
    iges_range u = {at.u - slack.u, at.u + slack.u}, v = {at.v - slack.v, at.v + slack.v};
    if (!ranges_meet(trimmed->extent[0], u) || !ranges_meet(trimmed->extent[1], v))
        return false;
    return trimmed->whole || winds_round(trimmed->tree, at) || boundary_meets(trimmed->tree, u, v);
}

iges_cover iges_trimmed_face_cover(const iges_trimmed_face *trimmed, iges_range u, iges_range v)
{
    if (!ranges_meet(trimmed->extent[0], u) || !ranges_meet(trimmed->extent[1], v))
        return IGES_COVER_NONE;
    if (trimmed->whole)
        return range_holds(trimmed->extent[0], u) && range_holds(trimmed->extent[1], v)
                   ? IGES_COVER_ALL
                   : IGES_COVER_SOME;
    if (boundary_meets(trimmed->tree, u, v))
        return IGES_COVER_SOME;
    return winds_round(trimmed->tree, (iges_uv){range_middle(u), range_middle(v)})
               ? IGES_COVER_ALL
               : IGES_COVER_NONE;
}

/* False if one of the values is not finite. */
static bool find_reach(const double *values, size_t count, double slack, iges_range *reach)
{
    iges_range found = range_empty();
    bool finite = true;
    for (size_t i = 0; i < count; i++) {
        found = range_add(found, values[i]);
        finite &= isfinite(values[i]) != 0;
    }
    *reach = (iges_range){found.min - slack, found.max + slack};
    return finite;
}

/* Blocks that no loop passes through are settled whole, so the work grows with the grid's side. */
void iges_trimmed_face_contains_grid(const iges_trimmed_face *trimmed, iges_grid grid,
                                     iges_uv slack, bool *inside)
{
    if (grid.u_count * grid.v_count <= FEW_PLACES) {
        for (size_t i = 0; i < grid.u_count; i++)
            for (size_t j = 0; j < grid.v_count; j++)
                inside[i * grid.stride + j] =
                    iges_trimmed_face_contains(trimmed, (iges_uv){grid.u[i], grid.v[j]}, slack);
        return;
    }
    iges_range u, v;
    bool finite = find_reach(grid.u, grid.u_count, slack.u, &u) &&
                  find_reach(grid.v, grid.v_count, slack.v, &v);
    iges_cover cover = finite ? iges_trimmed_face_cover(trimmed, u, v) : IGES_COVER_SOME;
    if (cover != IGES_COVER_SOME) {
        for (size_t i = 0; i < grid.u_count; i++)
            memset(inside + i * grid.stride, cover == IGES_COVER_ALL, grid.v_count);
        return;
    }
    iges_grid rest = grid;
    if (grid.u_count > grid.v_count) {
        rest.u += grid.u_count /= 2;
        rest.u_count -= grid.u_count;
    } else {
        rest.v += grid.v_count /= 2;
        rest.v_count -= grid.v_count;
    }
    iges_trimmed_face_contains_grid(trimmed, grid, slack, inside);
    iges_trimmed_face_contains_grid(
        trimmed, rest, slack, inside + (size_t)(rest.u - grid.u) * grid.stride + (rest.v - grid.v));
}
