/*
 * Designers put planes through vertices, along edges and on faces, where the cut is ambiguous. So a
 * shell is always cut slightly above the plane, clear of all that lies in it; and if anything does,
 * or next to nothing is found, slightly below as well. The longer cut is kept.
 */
#include "query/section/cut_part.h"

#include "query/section/cut_face.h"

#include <stdlib.h>

/* The least shift, in roundings. */
static const double PERTURBATION = 16;

/* A piece lies in the plane only if it is this many times longer than it is far from it. */
static const double FLATNESS = 1000;

/* Ends are joined within a radius growing by this factor, up to this many gaps on open shells. */
static const double RADIUS_GROWTH = 16;

/* A piece that the plane may meet. Edge leaves come before the surface leaves of their face. */
typedef struct piece {
    uint32_t shell, face, item;
    bool in_plane;
} piece;

typedef struct shell_slicer {
    const iges_part_bvh *part;
    iges_plane plane;
    iges_cutter cutter;
    piece *pieces;
    size_t count;
    double gap, noise, shift;
    bool ambiguous; /* Something lies in the plane. */
} shell_slicer;

static iges_transform plane_frame(iges_plane plane, double shift)
{
    iges_vec3 n = plane.normal;
    return (iges_transform){{{n.x, n.y, n.z, -(plane.offset + shift)}}};
}

static int by_face(const void *first, const void *second)
{
    const piece *a = first, *b = second;
    if (a->shell != b->shell)
        return a->shell < b->shell ? -1 : 1;
    if (a->face != b->face)
        return a->face < b->face ? -1 : 1;
    return (a->item < b->item) - (a->item > b->item);
}

static const iges_edge_leaf *piece_edge_leaf(const iges_part_bvh *part, const piece *item)
{
    return item->item >= part->surface_leaf_count
               ? part->edge_leaves[item->item - part->surface_leaf_count]
               : NULL;
}

static iges_range box_heights(iges_box seen)
{
    return (iges_range){seen.min.x, seen.max.x};
}

static iges_range curve_proxy_heights(const iges_curve_proxy *proxy, const iges_transform *heights)
{
    iges_curve_proxy seen = iges_curve_proxy_move(proxy, heights);
    return box_heights(iges_curve_proxy_box(&seen));
}

static iges_range surface_leaf_heights(const iges_surface_leaf *leaf, const iges_transform *heights)
{
    iges_surface_proxy seen;
    iges_surface_proxy_move(&leaf->patch, heights, &seen);
    return box_heights(iges_surface_proxy_box(&seen));
}

/* Finds what lies in the plane, and a shift that clears it. */
static void find_in_plane(shell_slicer *work)
{
    const iges_part_bvh *part = work->part;
    iges_transform heights = plane_frame(work->plane, 0);
    double exact = IGES_COINCIDENT * part->tree.size, least_noise = tree_noise(&part->tree);
    work->gap = work->shift = 0;
    work->noise = least_noise;
    work->ambiguous = false;
    for (size_t i = 0; i < work->count; i++) {
        const iges_edge_leaf *leaf = piece_edge_leaf(part, &work->pieces[i]);
        const iges_surface_leaf *face_leaf =
            leaf ? NULL : part->surface_leaves[work->pieces[i].item];
        double reach = leaf ? leaf->reach : 0;
        iges_range over = leaf ? curve_proxy_heights(&leaf->proxy, &heights)
                               : surface_leaf_heights(face_leaf, &heights);
        double length = leaf ? iges_curve_proxy_length(&leaf->proxy)
                             : iges_min(face_leaf->box.half.x, face_leaf->box.half.y);
        double off = range_reach(over), near = iges_min(reach, work->cutter.tolerance) + exact;
        if (range_clears_zero(over, near))
            continue;
        work->gap = iges_max(work->gap, reach);
        work->noise =
            iges_clamp(leaf ? leaf->noise : face_leaf->noise, work->noise, exact + least_noise);
        work->pieces[i].in_plane = off <= near + least_noise && FLATNESS * off < length;
        if (work->pieces[i].in_plane) {
            work->ambiguous = true;
            work->shift = iges_max(work->shift, 2 * off);
        }
    }
    work->shift += PERTURBATION * work->noise;
}

/* How far a cut that grazes a surface moves when either is off by `error`. */
static double grazing_reach(const shell_slicer *work, double error)
{
    return 4 * sqrt(error * work->part->tree.size);
}

/* How wide the shift may make the cut where the plane only touches. */
static double sliver_size(const shell_slicer *work)
{
    return iges_min(grazing_reach(work, work->shift), work->cutter.tolerance);
}

static void join_arcs(const shell_slicer *work, iges_chains *arcs)
{
    double tolerance = work->cutter.tolerance;
    double sliver = sliver_size(work);
    double widest =
        iges_max(grazing_reach(work, PERTURBATION * work->noise), RADIUS_GROWTH * work->gap);
    bool closed = face_is_on_closed_shell(work->part, work->pieces->face);
    if (closed)
        widest = iges_max(widest, grazing_reach(work, work->gap));
    iges_joining joining = {PERTURBATION * work->noise, IGES_MERGE_SHARE * tolerance, true};
    do {
        joining.radius = iges_min(RADIUS_GROWTH * joining.radius, widest);
        iges_chains_join(arcs, joining);
        iges_chains_drop_slivers(arcs, iges_min(joining.radius, sliver), sliver);
    } while (joining.radius < widest && !iges_chains_are_closed(arcs));
    /* Where faces overlap, a scrap of one may be left over. */
    iges_chains_drop_slivers(arcs, closed ? widest : work->gap, sliver);
    for (size_t i = 0; i < arcs->list.count; i++)
        arcs->list.items[i].bounds_solid = closed && arcs->list.items[i].closed;
}

static void cut_shell(shell_slicer *work, double shift, iges_chains *arcs)
{
    const iges_part_bvh *part = work->part;
    iges_cutter *cutter = &work->cutter;
    cutter->heights = plane_frame(work->plane, shift);
    cutter->arcs = arcs;
    for (size_t i = 0; i < work->count; i++) {
        const piece *next = &work->pieces[i];
        const iges_edge_leaf *leaf = piece_edge_leaf(part, next);
        if (i == 0 || next->face != next[-1].face)
            cutter->exits.count = 0;
        if (leaf)
            iges_cut_edge_leaf(cutter, leaf);
        else
            iges_cut_surface_leaf(cutter, part_trimmed_face(part, next->face),
                                  part->surface_leaves[next->item],
                                  part->topology.faces[next->face].reversed);
    }
    join_arcs(work, arcs);
}

static bool is_open_edge(const iges_part_bvh *part, const iges_edge_leaf *leaf)
{
    if (!leaf || leaf->coedge == IGES_NOT_ON_EDGE)
        return false;
    uint32_t edge = part->topology.coedges[leaf->coedge].edge;
    return edge != IGES_NO_EDGE && part->topology.edges[edge].coedge_count == 1;
}

/* A face in the plane is outlined by the cuts of its neighbours, but an open edge has none. */
static void trace_open_edges(shell_slicer *work, iges_chains *arcs)
{
    work->cutter.arcs = arcs;
    for (size_t begin = 0, end = 0; begin < work->count; begin = end) {
        bool flat = true;
        for (; end < work->count && work->pieces[end].face == work->pieces[begin].face; end++)
            flat &= work->pieces[end].in_plane || piece_edge_leaf(work->part, &work->pieces[end]);
        for (size_t i = begin; flat && i < end; i++)
            if (is_open_edge(work->part, piece_edge_leaf(work->part, &work->pieces[i])) &&
                work->pieces[end - 1].in_plane)
                iges_trace_curve_proxy(&work->cutter,
                                       &piece_edge_leaf(work->part, &work->pieces[i])->proxy);
    }
}

static void slice_shell(shell_slicer *work, iges_chains *cut)
{
    find_in_plane(work);
    iges_chains above = {cut->context}, below = {cut->context}, *longer = &above;
    cut_shell(work, work->shift, &above);
    double width = sliver_size(work);
    if (!above.failed && (work->ambiguous || iges_chains_are_thin(&above, width))) {
        cut_shell(work, -work->shift, &below);
        bool touching = above.list.count == 0 || below.list.count == 0;
        if (below.failed ||
            iges_chains_length(&below) > iges_chains_length(&above) + (touching ? 0 : width))
            longer = &below;
        if (touching)
            iges_chains_unfold(longer, width);
        trace_open_edges(work, longer);
    }
    work->cutter.arcs = NULL;
    iges_chains_append(cut, longer);
    iges_chains_release(&above);
    iges_chains_release(&below);
}

/* The items that may come within `margin` of the plane. */
static iges_item_list find_items(const iges_box_tree *tree, iges_plane plane, double margin,
                                 iges_chains *cut)
{
    iges_item_list items = {0};
    margin += IGES_COINCIDENT * tree->size + PERTURBATION * tree_noise(tree);
    if (!iges_box_tree_slice(cut->context, tree, plane.normal,
                             (iges_range){plane.offset - margin, plane.offset + margin}, &items)) {
        cut->failed = true;
        items.count = 0;
    }
    return items;
}

void iges_slice_part(const iges_part_bvh *part, iges_plane plane, double tolerance, bool measures,
                     iges_chains *cut)
{
    iges_item_list items =
        find_items(&part->tree, plane, 2 * iges_min(part->widest_reach, tolerance), cut);
    piece *pieces = iges_alloc(cut->context, items.count, sizeof *pieces);
    if (pieces) {
        for (size_t i = 0; i < items.count; i++) {
            piece *next = &pieces[i];
            *next = (piece){.item = items.items[i]};
            const iges_edge_leaf *leaf = piece_edge_leaf(part, next);
            next->face = leaf ? leaf->owner : part->surface_leaves[next->item]->face;
            next->shell = part->topology.faces[next->face].shell;
        }
        qsort(pieces, items.count, sizeof *pieces, by_face);
        shell_slicer work = {part, plane, {.tolerance = tolerance, .measures = measures}};
        for (size_t begin = 0, end = 0; begin < items.count && !cut->failed; begin = end) {
            while (end < items.count && pieces[end].shell == pieces[begin].shell)
                end++;
            work.pieces = pieces + begin;
            work.count = end - begin;
            slice_shell(&work, cut);
        }
        iges_free(work.cutter.exits.items);
        iges_free(work.cutter.stops.items);
    }
    cut->failed |= !pieces;
    iges_free(pieces);
    iges_free(items.items);
}

static void add_point(iges_chains *cut, iges_vec3 point)
{
    iges_chains_begin(cut);
    iges_chains_add(cut, point);
}

static void slice_wire_edge_leaf(iges_cutter *cutter, const iges_edge_leaf *leaf, double near)
{
    const iges_curve_proxy *proxy = &leaf->proxy;
    iges_range over = curve_proxy_heights(proxy, &cutter->heights);
    if (range_reach(over) <= near &&
        FLATNESS * range_reach(over) < iges_curve_proxy_length(proxy)) {
        iges_trace_curve_proxy(cutter, proxy);
        return;
    }
    double zeros[IGES_MAX_ZEROS];
    size_t count =
        iges_curve_proxy_zeros(proxy, &(iges_query_frame){cutter->heights, leaf->noise}, zeros);
    for (size_t i = 0; i < count; i++)
        add_point(cutter->arcs, adaptor_point(&proxy->curve, zeros[i]));
    for (int end = 0; end < 4; end += 3)
        if (fabs(transform_point(&cutter->heights, proxy->points[end]).x) <=
            PERTURBATION * leaf->noise)
            add_point(cutter->arcs, proxy->points[end]);
}

static int by_item(const void *first, const void *second)
{
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

void iges_slice_wires(const iges_index *index, iges_plane plane, double tolerance, bool measures,
                      iges_chains *cut)
{
    const iges_wire_index *wires = &index->wires;
    iges_cutter cutter = {plane_frame(plane, 0), tolerance, measures, cut};
    double near = IGES_COINCIDENT * wires->tree.size + PERTURBATION * tree_noise(&wires->tree);
    iges_item_list items = find_items(&wires->tree, plane, 0, cut);
    if (items.count > 1)
        qsort(items.items, items.count, sizeof *items.items, by_item);
    for (size_t i = 0; i < items.count; i++) {
        uint32_t item = items.items[i];
        if (item < wires->edge_leaves.count) {
            slice_wire_edge_leaf(&cutter, &wires->edge_leaves.items[item], near);
            continue;
        }
        const iges_point_set *set;
        iges_vec3 point = iges_stored_point(index, item, &set);
        if (fabs(transform_point(&cutter.heights, point).x) <= near)
            add_point(cut, point);
    }
    iges_free(items.items);
}
