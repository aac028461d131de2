/*
 * Triangulating an outline that may cross itself.
 *
 * Mostly the segments cross only because they are chords of curves that do not, and then the face
 * asks for them to be halved. Where the curves themselves touch or cross, sites are moved apart,
 * which does not move the points in space. As a last resort nodes are cut off the outline, each
 * with the triangle that joins it to its neighbours. In every case each segment ends up in exactly
 * one triangle, so the mesh stays closed.
 */
#include "query/mesh/patch.h"

#include <stdlib.h>

enum {
    LONGEST_CURL = 4096,  /* Nodes that are cut off at once, where a loop crosses itself. */
    MOVING_ATTEMPTS = 12, /* After these, nodes are cut off rather than moved. */
    CUTTING_ATTEMPTS = 24 /* After these too, so are whole loops. */
};

/* In the unit square: the room left by a move, and how near one point's two sites must be to join.
 */
static const double CLEARANCE = 1e-7, SAME_SITE = 1e-4;

/* A deeper overlap is cut off, as moving a site so far would distort the triangles round it. */
static const double LONGEST_MOVE = 0.01;

typedef struct attempt {
    iges_patch *patch;
    int number;
    bool troubled;
    uint32_t *owners; /* For each vertex, the first node there. */
} attempt;

static iges_node *node_after(const iges_patch *patch, const iges_node *node)
{
    return &patch->nodes.items[node->next];
}

static iges_node *node_before(const iges_patch *patch, const iges_node *node)
{
    return &patch->nodes.items[node->previous];
}

/* A loop of two nodes or one encloses nothing, and goes as a whole. */
static void cut_off(iges_patch *patch, iges_node *node)
{
    iges_node *before = node_before(patch, node), *after = node_after(patch, node);
    const uint32_t ear[3] = {node->previous, before->next, node->next};
    node->gone = node->handled = before->handled = after->handled = true;
    if (before == after) {
        before->gone = true;
        return;
    }
    for (size_t i = 0; i < IGES_COUNT(ear); i++)
        patch_got(patch, IGES_PUSH(patch->context, &patch->ears, ear[i]));
    before->next = node->next;
    before->use = IGES_NONE;
    after->previous = node->previous;
}

static double ear_base2(const iges_patch *patch, const iges_node *node)
{
    const iges_vec3 *positions = patch->part->positions.items;
    return vec3_distance2(positions[node_before(patch, node)->position],
                          positions[node_after(patch, node)->position]);
}

/* Cuts off a strip of ears, outwards from `node`, until it is hemmed in by the two to be kept. */
static void cut_strip(iges_patch *patch, iges_node *node, const iges_node *first_kept,
                      const iges_node *last_kept)
{
    while (!node->gone && node != first_kept && node != last_kept) {
        cut_off(patch, node);
        iges_node *before = node_before(patch, node), *after = node_after(patch, node);
        bool backwards = after == last_kept || (before != first_kept &&
                                                ear_base2(patch, before) < ear_base2(patch, after));
        node = backwards ? before : after;
    }
}

/* Cuts off the shorter of the two chains between segments that cross. False if there is none. */
static bool cut_curl(iges_patch *patch, iges_node *a, iges_node *b)
{
    iges_node *starts[2] = {a, b}, *ends[2] = {a, b}, *middles[2] = {a, b};
    for (size_t step = 0; step < LONGEST_CURL; step++) {
        for (int i = 0; i < 2; i++) {
            ends[i] = node_after(patch, ends[i]);
            if (step % 2 == 0)
                middles[i] = node_after(patch, middles[i]);
            if (ends[i] == starts[i])
                return false;
            if (ends[i] == starts[1 - i]) {
                cut_strip(patch, middles[i], starts[i], node_after(patch, ends[i]));
                return true;
            }
        }
    }
    return false;
}

/* Turns a whole loop into a strip of ears, starting at its sharpest end. */
static void cut_loop(iges_patch *patch, iges_node *first)
{
    if (first->gone)
        return;
    iges_node *node = first;
    for (iges_node *other = node_after(patch, first); other != first;
         other = node_after(patch, other))
        if (ear_base2(patch, other) < ear_base2(patch, node))
            node = other;
    const iges_node none = {0};
    cut_strip(patch, node, &none, &none);
}

/* How far a site is to the left of the line through two others. */
static double height_over(iges_uv from, iges_uv to, iges_uv site)
{
    iges_uv along = uv_sub(to, from);
    return uv_cross(along, uv_sub(site, from)) / hypot(along.u, along.v);
}

static double height_over_segment(const iges_patch *patch, const iges_node *node, iges_uv site)
{
    return height_over(node->site, node_after(patch, node)->site, site);
}

/* How far the true boundary is to the left of a segment's middle. */
static double bulge_of(const iges_patch *patch, const iges_node *node)
{
    return node->use == IGES_NONE
               ? 0
               : height_over_segment(patch, node, iges_outline_middle(patch, node));
}

/* Asks for a segment to be halved, if that might move it by `depth`. */
static bool wish_clear(iges_patch *patch, const iges_node *node, double depth)
{
    bool polar = node->quirks.pole || node_after(patch, node)->quirks.pole;
    return (polar || fabs(bulge_of(patch, node)) > iges_max(depth / 4, CLEARANCE)) &&
           iges_outline_wish(patch, node);
}

/* Moves a node's site, or cuts it off, or its loop, as the attempts run out. */
static void displace(const attempt *trying, iges_node *node, iges_uv site)
{
    if (node->gone || node->handled)
        return;
    node->handled = true;
    if (trying->number >= MOVING_ATTEMPTS + CUTTING_ATTEMPTS)
        cut_loop(trying->patch, node);
    else if (trying->number >= MOVING_ATTEMPTS || node->quirks.pole ||
             !(fabs(site.u - node->site.u) + fabs(site.v - node->site.v) < 1))
        cut_off(trying->patch, node);
    else
        node->site = site_near(site);
}

/* An end of one segment, and how far it is to the left of another. */
typedef struct overlap {
    iges_node *node;
    const iges_node *segment;
    double height;
} overlap;

static overlap overlap_of(const iges_patch *patch, iges_node *node, const iges_node *segment)
{
    double height = height_over_segment(patch, segment, node->site);
    return (overlap){node, segment, node->quirks.pole || isnan(height) ? INFINITY : height};
}

/* Moves the node to the other side of the segment; to the left, if it is on it. */
static void push_across(const attempt *trying, overlap found)
{
    iges_uv along = uv_sub(node_after(trying->patch, found.segment)->site, found.segment->site);
    double shift = (found.height > 0 ? -CLEARANCE : CLEARANCE) - 1.25 * found.height;
    iges_uv left = uv_scale((iges_uv){-along.v, along.u}, shift / hypot(along.u, along.v));
    displace(trying, found.node, uv_add(found.node->site, left));
}

/* The shallowest end gives way, but rather one that is outside the face than one that is inside. */
static void mend_crossing(const attempt *trying, iges_node *a, iges_node *b)
{
    const double outside_favour = 4;
    iges_patch *patch = trying->patch;
    const overlap ends[4] = {overlap_of(patch, a, b), overlap_of(patch, node_after(patch, a), b),
                             overlap_of(patch, b, a), overlap_of(patch, node_after(patch, b), a)};
    overlap best = ends[0];
    double best_cost = INFINITY;
    for (size_t i = 0; i < IGES_COUNT(ends); i++) {
        double cost = ends[i].height > 0 ? outside_favour * ends[i].height : -ends[i].height;
        if (cost < best_cost) {
            best_cost = cost;
            best = ends[i];
        }
    }
    bool wished = wish_clear(patch, a, fabs(best.height));
    if (wish_clear(patch, b, fabs(best.height)) || wished || a->handled || b->handled)
        return;
    bool movable = trying->number < MOVING_ATTEMPTS && fabs(best.height) < LONGEST_MOVE;
    if (movable || !cut_curl(patch, a, b))
        push_across(trying, best);
}

/* Moves a node a little towards its neighbours. */
static void back_off(const attempt *trying, iges_node *node)
{
    iges_uv site = node->site;
    const iges_node *neighbours[2] = {node_before(trying->patch, node),
                                      node_after(trying->patch, node)};
    for (int i = 0; i < 2; i++) {
        iges_uv step = uv_sub(neighbours[i]->site, node->site);
        double length = hypot(step.u, step.v);
        if (length > 0)
            site = uv_add(site, uv_scale(step, (1 + i) * CLEARANCE / length));
    }
    displace(trying, node, site);
}

/*
 * Coarse to fine along the loops, as neighbours in order would each upset many triangles. Node i
 * is sought from the one that its lowest bit leads back to.
 */
static void add_sites(attempt *trying)
{
    iges_patch *patch = trying->patch;
    size_t count = patch->nodes.count, stride = 1;
    while (stride < count)
        stride *= 2;
    for (size_t first = 0; stride > 0; first = stride /= 2) {
        for (size_t i = first; i < count; i += 2 * stride) {
            iges_node *node = &patch->nodes.items[i];
            node->vertex = i > 0 ? patch->nodes.items[i - stride].vertex : 0;
            if (node->gone)
                continue;
            size_t known = patch->plane.sites.count;
            node->vertex = iges_triangulation_add(&patch->plane, node->site, node->vertex);
            if (node->vertex == known) {
                trying->owners[known] = (uint32_t)i;
            } else if (patch->nodes.items[trying->owners[node->vertex]].position !=
                       node->position) {
                trying->troubled = true;
                back_off(trying, node);
            }
        }
    }
}

static void join_nodes(attempt *trying)
{
    iges_patch *patch = trying->patch;
    for (size_t i = 0; i < patch->nodes.count; i++) {
        iges_node *node = &patch->nodes.items[i], *next = node_after(patch, node);
        iges_obstacle obstacle;
        if (node->gone || node->handled || node->vertex == next->vertex ||
            !patch_got(patch, iges_triangulation_join(&patch->plane, node->vertex, next->vertex,
                                                      node_label(i), &obstacle)))
            continue;
        if (obstacle.label != IGES_NONE) {
            mend_crossing(trying, node, label_node(patch, obstacle.label));
        } else if (obstacle.vertex != IGES_NONE) {
            iges_node *touching = &patch->nodes.items[trying->owners[obstacle.vertex]];
            if (!wish_clear(patch, node, 0))
                push_across(trying, (overlap){touching, node, 0});
        } else {
            continue;
        }
        trying->troubled = true;
    }
}

/* A rim has the face on its left alone, unless it is one side of a slit or of a whisker. */
static bool is_misplaced(const iges_triangulation *plane, uint32_t side)
{
    int32_t winding = plane->triangles.items[side_triangle(side)].winding;
    bool doubled = side_label(plane, side_twin(plane, side)) >= IGES_SIDE_RIM;
    return winding != 1 && !(winding == 0 && doubled);
}

/* Asks for a rim to be halved if the true boundary may pass beyond the nearest vertex. */
static void wish_if_crowded(iges_patch *patch, uint32_t side)
{
    const iges_triangulation *plane = &patch->plane;
    const iges_node *node = label_node(patch, side_label(plane, side));
    uint32_t apex = side_apex(plane, bulge_of(patch, node) > 0 ? side : side_twin(plane, side));
    wish_clear(patch, node, fabs(height_over_segment(patch, node, vertex_site(plane, apex))));
}

/* Loops that do not cross may still be inside out, or holes outside, where the face is thin. */
static void check_nesting(attempt *trying)
{
    iges_patch *patch = trying->patch;
    const iges_triangulation *plane = &patch->plane;
    uint32_t end = side_of((uint32_t)plane->triangles.count, 0);
    for (uint32_t side = 0; side < end && !trying->troubled; side += side % 4 == 2 ? 2 : 1)
        trying->troubled = side_label(plane, side) >= IGES_SIDE_RIM && is_misplaced(plane, side);
    if (!trying->troubled)
        return;
    for (uint32_t side = 0; side < end; side += side % 4 == 2 ? 2 : 1)
        if (side_label(plane, side) >= IGES_SIDE_RIM)
            wish_if_crowded(patch, side);
    for (uint32_t side = 0; side < end && patch->face->wishes.count == 0;
         side += side % 4 == 2 ? 2 : 1)
        if (side_label(plane, side) >= IGES_SIDE_RIM && is_misplaced(plane, side))
            cut_loop(patch, label_node(patch, side_label(plane, side)));
}

static int compare_positions(const void *a, const void *b)
{
    const iges_node *x = *(iges_node *const *)a, *y = *(iges_node *const *)b;
    if (x->position != y->position)
        return x->position < y->position ? -1 : 1;
    return (x > y) - (x < y);
}

/* Where loops touch, or run along a slit, the nodes of one position become one vertex. */
static void join_twins(iges_patch *patch)
{
    size_t count = patch->nodes.count;
    iges_node **sorted = iges_arena_alloc(&patch->scratch, count, sizeof(iges_node *));
    if (!patch_got(patch, sorted))
        return;
    for (size_t i = 0; i < count; i++)
        sorted[i] = &patch->nodes.items[i];
    qsort(sorted, count, sizeof(iges_node *), compare_positions);
    for (size_t i = 1; i < count; i++) {
        iges_uv step = uv_sub(sorted[i]->site, sorted[i - 1]->site);
        if (sorted[i]->position == sorted[i - 1]->position && hypot(step.u, step.v) < SAME_SITE)
            sorted[i]->site = sorted[i - 1]->site;
    }
}

static bool is_flip_better(const void *user, const uint32_t quad[4])
{
    const iges_patch *patch = user;
    const iges_site *sites = patch->plane.sites.items;
    return in_circle(patch->terrain->metric, sites[quad[0]].at, sites[quad[1]].at,
                     sites[quad[2]].at, sites[quad[3]].at);
}

static void try_once(attempt *trying)
{
    iges_patch *patch = trying->patch;
    if (!patch_got(patch, iges_triangulation_reset(&patch->plane) &&
                              iges_triangulation_reserve(&patch->plane, patch->nodes.count)))
        return;
    for (size_t i = 0; i < patch->nodes.count; i++)
        patch->nodes.items[i].handled = false;
    trying->troubled = false;
    add_sites(trying);
    if (!trying->troubled)
        join_nodes(trying);
    if (!trying->troubled && !patch->no_memory &&
        patch_got(patch, iges_triangulation_wind(&patch->plane)))
        check_nesting(trying);
}

bool iges_outline_triangulate(iges_patch *patch)
{
    const int last_attempt = 2 * (MOVING_ATTEMPTS + CUTTING_ATTEMPTS);
    attempt trying = {patch};
    trying.owners = iges_arena_alloc(&patch->scratch, IGES_FRAME_VERTICES + patch->nodes.count,
                                     sizeof *trying.owners);
    patch->plane.rule = is_flip_better;
    patch->plane.rule_user = patch;
    for (patch_got(patch, trying.owners); trying.number <= last_attempt; trying.number++) {
        if (patch->no_memory || patch->face->wishes.count > 0)
            return false;
        if (trying.number == 1)
            join_twins(patch);
        try_once(&trying);
        if (!trying.troubled)
            return !patch->no_memory;
    }
    return false;
}
