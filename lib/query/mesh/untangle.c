/*
 * Triangulating a boundary that may cross itself.
 *
 * Mostly the segments cross only because they are chords of curves that do not, and then the face
 * asks for them to be halved. Where the curves themselves touch or cross, grid points are moved
 * apart, which does not move the points in space. As a last resort nodes are cut off the boundary
 * as ears, each with the triangle that joins it to its neighbours. In every case each segment ends
 * up in exactly one triangle, or both sides of a seam in none, so the mesh stays closed.
 */
#include "query/mesh/face_mesher.h"

#include "base/point_tree.h"

#include <stdlib.h>

enum {
    LONGEST_CURL = 4096,  /* Nodes that are cut off at once, where a loop crosses itself. */
    MOVING_ATTEMPTS = 12, /* After these, nodes are cut off rather than moved. */
    CUTTING_ATTEMPTS = 24 /* After these too, so are whole loops. */
};

/* In the unit square: the room left by a move, and how near two nodes of a position are joined. */
static const double CLEARANCE = 1e-7, SAME_POINT = 1e-4;

/* A deeper overlap is cut off, as moving a node so far would distort the triangles round it. */
static const double LONGEST_MOVE = 0.01;

typedef struct attempt {
    iges_face_mesher *mesher;
    int number;
    bool troubled;
    uint32_t *owners;         /* For each vertex, the first node there. */
    iges_tagged_point *order; /* The nodes, with neighbours in the plane mostly side by side. */
} attempt;

static iges_loop_node *node_after(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    return &mesher->nodes.items[node->next];
}

static iges_loop_node *node_before(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    return &mesher->nodes.items[node->previous];
}

/* A loop of two nodes or one encloses nothing, and goes as a whole. */
static void cut_off(iges_face_mesher *mesher, iges_loop_node *node)
{
    iges_loop_node *before = node_before(mesher, node), *after = node_after(mesher, node);
    const uint32_t ear[3] = {node->previous, before->next, node->next};
    mesher->cut = node->gone = node->handled = before->handled = after->handled = true;
    if (before == after) {
        before->gone = true;
        return;
    }
    for (size_t i = 0; i < IGES_COUNT(ear); i++)
        mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->ears, ear[i]));
    before->next = node->next;
    before->coedge = IGES_NONE;
    after->previous = node->previous;
}

static double ear_base2(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    const iges_vec3 *positions = mesher->part->positions.items;
    return vec3_distance2(positions[node_before(mesher, node)->position],
                          positions[node_after(mesher, node)->position]);
}

/* Cuts off a strip of ears, outwards from `node`, until it is hemmed in by the two to be kept. */
static void cut_strip(iges_face_mesher *mesher, iges_loop_node *node,
                      const iges_loop_node *first_kept, const iges_loop_node *last_kept)
{
    while (!node->gone && node != first_kept && node != last_kept) {
        cut_off(mesher, node);
        iges_loop_node *before = node_before(mesher, node), *after = node_after(mesher, node);
        bool backwards =
            after == last_kept ||
            (before != first_kept && ear_base2(mesher, before) < ear_base2(mesher, after));
        node = backwards ? before : after;
    }
}

/* Cuts off the shorter of the two chains between segments that cross. False if there is none. */
static bool cut_curl(iges_face_mesher *mesher, iges_loop_node *a, iges_loop_node *b)
{
    iges_loop_node *starts[2] = {a, b}, *ends[2] = {a, b}, *middles[2] = {a, b};
    const iges_vec3 *positions = mesher->part->positions.items;
    double lengths[2] = {0, 0};
    for (size_t steps[2] = {0, 0}; steps[0] + steps[1] < 2 * (size_t)LONGEST_CURL;) {
        int i = lengths[1] < lengths[0];
        ends[i] = node_after(mesher, ends[i]);
        if (steps[i]++ % 2 == 0)
            middles[i] = node_after(mesher, middles[i]);
        if (ends[i] == starts[i])
            return false;
        if (ends[i] == starts[1 - i]) {
            cut_strip(mesher, middles[i], starts[i], node_after(mesher, ends[i]));
            return true;
        }
        lengths[i] += vec3_distance(positions[ends[i]->position],
                                    positions[node_after(mesher, ends[i])->position]);
    }
    return false;
}

/* Turns a whole loop into a strip of ears, starting at its sharpest end. */
static void cut_loop(iges_face_mesher *mesher, iges_loop_node *first)
{
    if (first->gone)
        return;
    iges_loop_node *node = first;
    for (iges_loop_node *other = node_after(mesher, first); other != first;
         other = node_after(mesher, other))
        if (ear_base2(mesher, other) < ear_base2(mesher, node))
            node = other;
    const iges_loop_node none = {0};
    cut_strip(mesher, node, &none, &none);
}

/* How far a grid point is to the left of a node's segment. */
static double height_over_segment(const iges_face_mesher *mesher, const iges_loop_node *node,
                                  iges_uv grid)
{
    iges_uv along = uv_sub(node_after(mesher, node)->grid, node->grid);
    return uv_cross(along, uv_sub(grid, node->grid)) / hypot(along.u, along.v);
}

/* How far the true boundary is to the left of a segment's middle. */
static double bulge_of(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    return node->coedge == IGES_NONE
               ? 0
               : height_over_segment(mesher, node, iges_boundary_middle(mesher, node));
}

/* Asks for a segment to be halved, if that might move it by `depth`. */
static bool split_to_clear(iges_face_mesher *mesher, const iges_loop_node *node, double depth)
{
    bool polar = node->flags.pole || node_after(mesher, node)->flags.pole;
    return (polar || fabs(bulge_of(mesher, node)) > iges_max(depth / 4, CLEARANCE)) &&
           iges_request_split(mesher, node);
}

/* Moves a node's grid point, or cuts it off, or its loop, as the attempts run out. */
static void displace(const attempt *trying, iges_loop_node *node, iges_uv grid)
{
    if (node->gone || node->handled)
        return;
    node->handled = true;
    if (trying->number >= MOVING_ATTEMPTS + CUTTING_ATTEMPTS)
        cut_loop(trying->mesher, node);
    else if (trying->number >= MOVING_ATTEMPTS || node->flags.pole ||
             !(fabs(grid.u - node->grid.u) + fabs(grid.v - node->grid.v) < 1))
        cut_off(trying->mesher, node);
    else
        node->grid = snap_to_grid(grid);
}

/* An end of one segment, and how far it is to the left of another. */
typedef struct overlap {
    iges_loop_node *node;
    const iges_loop_node *segment;
    double height;
} overlap;

static overlap overlap_of(const iges_face_mesher *mesher, iges_loop_node *node,
                          const iges_loop_node *segment)
{
    double height = height_over_segment(mesher, segment, node->grid);
    return (overlap){node, segment, node->flags.pole || isnan(height) ? INFINITY : height};
}

/* Moves the node to the other side of the segment; to the left, if it is on it. */
static void push_across(const attempt *trying, overlap found)
{
    iges_uv along = uv_sub(node_after(trying->mesher, found.segment)->grid, found.segment->grid);
    double shift = (found.height > 0 ? -CLEARANCE : CLEARANCE) - 1.25 * found.height;
    iges_uv left = uv_scale((iges_uv){-along.v, along.u}, shift / hypot(along.u, along.v));
    displace(trying, found.node, uv_add(found.node->grid, left));
}

/* The shallowest end gives way, but rather one that is outside the face than one that is inside. */
static void repair_crossing(const attempt *trying, iges_loop_node *a, iges_loop_node *b)
{
    const double outside_favour = 4;
    iges_face_mesher *mesher = trying->mesher;
    const overlap ends[4] = {overlap_of(mesher, a, b), overlap_of(mesher, node_after(mesher, a), b),
                             overlap_of(mesher, b, a),
                             overlap_of(mesher, node_after(mesher, b), a)};
    overlap best = ends[0];
    double best_cost = INFINITY;
    for (size_t i = 0; i < IGES_COUNT(ends); i++) {
        double cost = ends[i].height > 0 ? outside_favour * ends[i].height : -ends[i].height;
        if (cost < best_cost) {
            best_cost = cost;
            best = ends[i];
        }
    }
    bool requested = split_to_clear(mesher, a, fabs(best.height));
    if (split_to_clear(mesher, b, fabs(best.height)) || requested || a->handled || b->handled)
        return;
    bool movable = trying->number < MOVING_ATTEMPTS && fabs(best.height) < LONGEST_MOVE;
    if (movable || !cut_curl(mesher, a, b))
        push_across(trying, best);
}

/* Moves a node a little towards its neighbours. */
static void back_off(const attempt *trying, iges_loop_node *node)
{
    iges_uv grid = node->grid;
    const iges_loop_node *neighbours[2] = {node_before(trying->mesher, node),
                                           node_after(trying->mesher, node)};
    for (int i = 0; i < 2; i++) {
        iges_uv step = uv_sub(neighbours[i]->grid, node->grid);
        double length = hypot(step.u, step.v);
        if (length > 0)
            grid = uv_add(grid, uv_scale(step, (1 + i) * CLEARANCE / length));
    }
    displace(trying, node, grid);
}

/* A few nodes stay in the order of their loops. More are put in that of a k-d tree. */
static iges_tagged_point *sort_nodes(iges_face_mesher *mesher)
{
    const size_t few = 256;
    iges_tagged_point *order =
        iges_arena_alloc(&mesher->scratch, mesher->nodes.count, sizeof *order);
    iges_uv scale = {sqrt(mesher->field->metric.uu), sqrt(mesher->field->metric.vv)};
    for (uint32_t i = 0; order && i < mesher->nodes.count; i++) {
        iges_uv grid = mesher->nodes.items[i].grid;
        order[i] = (iges_tagged_point){
            {scale.u * iges_clamp(grid.u, 0, 1), scale.v * iges_clamp(grid.v, 0, 1)}, i};
    }
    if (order && mesher->nodes.count > few)
        iges_point_tree_build(order, mesher->nodes.count);
    return order;
}

/*
 * Coarse to fine, as neighbours in order would each upset many triangles; compare Amenta, Choi and
 * Rote, "Incremental constructions con BRIO", 2003. Node i is sought from the one that its lowest
 * bit leads back to.
 */
static void insert_nodes(attempt *trying)
{
    iges_face_mesher *mesher = trying->mesher;
    size_t count = mesher->nodes.count, stride = top_stride(count);
    for (size_t first = 0; stride > 0; first = stride /= 2) {
        for (size_t i = first; i < count; i += 2 * stride) {
            iges_loop_node *node = &mesher->nodes.items[trying->order[i].tag];
            node->vertex = i > 0 ? mesher->nodes.items[trying->order[i - stride].tag].vertex : 0;
            if (node->gone)
                continue;
            size_t known = mesher->plane.points.count;
            node->vertex = iges_triangulation_insert(&mesher->plane, node->grid, node->vertex);
            if (node->vertex == known) {
                trying->owners[known] = trying->order[i].tag;
            } else if (mesher->nodes.items[trying->owners[node->vertex]].position !=
                       node->position) {
                trying->troubled = true;
                back_off(trying, node);
            }
        }
    }
}

static void join_node(attempt *trying, uint32_t index)
{
    iges_face_mesher *mesher = trying->mesher;
    iges_loop_node *node = &mesher->nodes.items[index], *next = node_after(mesher, node);
    iges_obstacle obstacle;
    if (node->gone || node->handled || node->vertex == next->vertex ||
        !mesher_got(mesher, iges_triangulation_constrain(&mesher->plane, node->vertex, next->vertex,
                                                         node_label(index), &obstacle)))
        return;
    trying->troubled |= obstacle.label != IGES_NONE || obstacle.vertex != IGES_NONE;
    if (obstacle.label != IGES_NONE) {
        repair_crossing(trying, node, label_node(mesher, obstacle.label));
    } else if (obstacle.vertex != IGES_NONE && !split_to_clear(mesher, node, 0)) {
        iges_loop_node *touching = &mesher->nodes.items[trying->owners[obstacle.vertex]];
        push_across(trying, (overlap){touching, node, 0});
    }
}

/* Coarse to fine too, so that each segment halves the fans that later ones have to cross. */
static void join_nodes(attempt *trying)
{
    size_t count = trying->mesher->nodes.count;
    for (size_t stride = top_stride(count); stride > 0; stride /= 2)
        for (size_t i = stride - 1; i < count; i += 2 * stride)
            join_node(trying, trying->order[i].tag);
}

/* A boundary edge has the face on its left alone, unless it is a side of a slit or a spike. */
static bool is_misplaced(const iges_triangulation *plane, uint32_t edge)
{
    int32_t winding = plane->triangles.items[edge_triangle(edge)].winding;
    bool doubled = edge_label(plane, edge_twin(plane, edge)) >= IGES_EDGE_BOUNDARY;
    return winding != 1 && !(winding == 0 && doubled);
}

/* Asks for a boundary edge to be halved if the true boundary may pass beyond the nearest vertex. */
static void split_if_crowded(iges_face_mesher *mesher, uint32_t edge)
{
    const iges_triangulation *plane = &mesher->plane;
    const iges_loop_node *node = label_node(mesher, edge_label(plane, edge));
    uint32_t apex = edge_apex(plane, bulge_of(mesher, node) > 0 ? edge : edge_twin(plane, edge));
    split_to_clear(mesher, node, fabs(height_over_segment(mesher, node, grid_point(plane, apex))));
}

/* Where only a stretch of a loop is inside out, as in a twisted spike, the rest is spared. */
static void cut_misplaced(const attempt *trying)
{
    iges_face_mesher *mesher = trying->mesher;
    iges_loop_node *nodes = mesher->nodes.items, *end = nodes + mesher->nodes.count;
    bool sparing = trying->number < MOVING_ATTEMPTS + CUTTING_ATTEMPTS;
    for (iges_loop_node *first = nodes; sparing && first < end; first++) {
        if (first->gone || !first->misplaced || node_before(mesher, first)->misplaced)
            continue;
        first->misplaced = false;
        iges_loop_node *node = node_after(mesher, first);
        do {
            node->misplaced = false;
            cut_off(mesher, node);
            node = node_after(mesher, first);
        } while (!first->gone && node->misplaced);
    }
    for (iges_loop_node *node = nodes; node < end; node++)
        if (node->misplaced)
            cut_loop(mesher, node);
}

/* Loops that do not cross may still be inside out, or holes outside, where the face is thin. */
static void check_nesting(attempt *trying)
{
    iges_face_mesher *mesher = trying->mesher;
    const iges_triangulation *plane = &mesher->plane;
    uint32_t end = half_edge((uint32_t)plane->triangles.count, 0);
    for (uint32_t edge = 0; edge < end && !trying->troubled; edge += edge % 4 == 2 ? 2 : 1)
        trying->troubled =
            edge_label(plane, edge) >= IGES_EDGE_BOUNDARY && is_misplaced(plane, edge);
    if (!trying->troubled)
        return;
    for (uint32_t edge = 0; edge < end; edge += edge % 4 == 2 ? 2 : 1)
        if (edge_label(plane, edge) >= IGES_EDGE_BOUNDARY)
            split_if_crowded(mesher, edge);
    if (mesher->face->split_requests.count > 0)
        return;
    for (uint32_t edge = 0; edge < end; edge += edge % 4 == 2 ? 2 : 1)
        if (edge_label(plane, edge) >= IGES_EDGE_BOUNDARY)
            label_node(mesher, edge_label(plane, edge))->misplaced = is_misplaced(plane, edge);
    cut_misplaced(trying);
}

static int compare_positions(const void *a, const void *b)
{
    const iges_loop_node *x = *(iges_loop_node *const *)a, *y = *(iges_loop_node *const *)b;
    if (x->position != y->position)
        return x->position < y->position ? -1 : 1;
    return (x > y) - (x < y);
}

/* Where loops touch, or run along a slit, the nodes of one position become one vertex. */
static void join_twins(iges_face_mesher *mesher)
{
    size_t count = mesher->nodes.count;
    iges_loop_node **sorted = iges_arena_alloc(&mesher->scratch, count, sizeof(iges_loop_node *));
    if (!mesher_got(mesher, sorted))
        return;
    for (size_t i = 0; i < count; i++)
        sorted[i] = &mesher->nodes.items[i];
    qsort(sorted, count, sizeof(iges_loop_node *), compare_positions);
    for (size_t i = 1; i < count; i++) {
        iges_uv step = uv_sub(sorted[i]->grid, sorted[i - 1]->grid);
        if (sorted[i]->position == sorted[i - 1]->position && hypot(step.u, step.v) < SAME_POINT)
            sorted[i]->grid = sorted[i - 1]->grid;
    }
}

typedef struct ear_key {
    uint64_t base;
    uint32_t tip, ear;
} ear_key;

static int compare_ears(const void *a, const void *b)
{
    const ear_key *x = a, *y = b;
    if (x->base != y->base)
        return x->base < y->base ? -1 : 1;
    return x->tip != y->tip ? (x->tip > y->tip) - (x->tip < y->tip)
                            : (x->ear > y->ear) - (x->ear < y->ear);
}

/* The same ear off both sides of a seam would stand as a fin, with four triangles on its base. */
static void cancel_ears(iges_face_mesher *mesher)
{
    const iges_loop_node *nodes = mesher->nodes.items;
    uint32_t *ears = mesher->ears.items;
    size_t count = mesher->ears.count / 3;
    ear_key *keys = iges_arena_alloc(&mesher->scratch, count, sizeof *keys);
    if (!mesher_got(mesher, keys))
        return;
    for (uint32_t i = 0, at = 0; i < count; i++, at += 3)
        keys[i] = (ear_key){chord_key(nodes[ears[at]].position, nodes[ears[at + 2]].position),
                            nodes[ears[at + 1]].position, at};
    qsort(keys, count, sizeof *keys, compare_ears);
    for (size_t i = 1; i < count; i++) {
        uint32_t *first = ears + keys[i - 1].ear, *second = ears + keys[i].ear;
        if (keys[i].base == keys[i - 1].base && keys[i].tip == keys[i - 1].tip &&
            nodes[first[0]].position == nodes[second[2]].position) {
            first[1] = first[0]; /* A triangle with two corners at one position is left out. */
            second[1] = second[0];
            i++;
        }
    }
}

static bool is_flip_better(const void *user, const uint32_t quad[4])
{
    const iges_face_mesher *mesher = user;
    const iges_grid_vertex *points = mesher->plane.points.items;
    return in_circle(mesher->field->metric, points[quad[0]].at, points[quad[1]].at,
                     points[quad[2]].at, points[quad[3]].at);
}

static void try_once(attempt *trying)
{
    iges_face_mesher *mesher = trying->mesher;
    if (!mesher_got(mesher, iges_triangulation_reset(&mesher->plane) &&
                                iges_triangulation_reserve(&mesher->plane, mesher->nodes.count)))
        return;
    for (size_t i = 0; i < mesher->nodes.count; i++)
        mesher->nodes.items[i].handled = mesher->nodes.items[i].misplaced = false;
    trying->troubled = false;
    insert_nodes(trying);
    if (!trying->troubled)
        join_nodes(trying);
    if (!trying->troubled && !mesher->no_memory &&
        mesher_got(mesher, iges_triangulation_wind(&mesher->plane)))
        check_nesting(trying);
}

bool iges_boundary_triangulate(iges_face_mesher *mesher)
{
    const int last_attempt = 2 * (MOVING_ATTEMPTS + CUTTING_ATTEMPTS);
    attempt trying = {mesher};
    trying.owners = iges_arena_alloc(&mesher->scratch, IGES_FRAME_VERTICES + mesher->nodes.count,
                                     sizeof *trying.owners);
    trying.order = sort_nodes(mesher);
    mesher->plane.rule = is_flip_better;
    mesher->plane.rule_user = mesher;
    for (mesher_got(mesher, trying.owners && trying.order); trying.number <= last_attempt;
         trying.number++) {
        if (mesher->no_memory || mesher->face->split_requests.count > 0)
            return false;
        if (trying.number == 1)
            join_twins(mesher);
        try_once(&trying);
        if (!trying.troubled) {
            cancel_ears(mesher);
            return !mesher->no_memory;
        }
        mesher->doubtful = true;
    }
    return false;
}
