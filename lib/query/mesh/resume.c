/*
 * A large face that has asked for a few boundary segments to be halved keeps its triangulation
 * until the next pass. The new points are then inserted, rather than all being done again.
 */
#include "query/mesh/face_mesher.h"

/* Inside the face. With fewer, starting again costs less than the memory is worth. */
enum { LEAST_VERTICES = 16 };

static void swap_triangulations(iges_face_mesher *a, iges_face_mesher *b)
{
    iges_face_mesher held = *a;
    a->plane = b->plane;
    a->nodes = b->nodes;
    a->samples = b->samples;
    a->states = b->states;
    a->crease_sides = b->crease_sides;
    a->progress = b->progress;
    b->plane = held.plane;
    b->nodes = held.nodes;
    b->samples = held.samples;
    b->states = held.states;
    b->crease_sides = held.crease_sides;
    b->progress = held.progress;
}

void iges_face_suspend(iges_face_mesher *mesher)
{
    if (mesher->cut || mesher->samples.count < mesher->nodes.count + LEAST_VERTICES)
        return;
    iges_face_mesher *kept = iges_alloc(mesher->context, 1, sizeof *kept);
    if (!mesher_got(mesher, kept))
        return;
    iges_face_mesher_init(kept, mesher->context);
    swap_triangulations(mesher, kept);
    mesher->face->suspended = kept;
}

void iges_face_drop_suspended(iges_face_mesh *face)
{
    if (face->suspended)
        iges_face_mesher_release(face->suspended);
    iges_free(face->suspended);
    face->suspended = NULL;
}

/* Gives each node the vertex and grid point that it had, if any. False if an old one is gone. */
static bool match_nodes(iges_face_mesher *mesher, const iges_face_mesher *kept)
{
    const iges_loop_node *old = kept->nodes.items, *end = old + kept->nodes.count;
    for (size_t i = 0; i < mesher->nodes.count; i++) {
        iges_loop_node *node = &mesher->nodes.items[i];
        bool known = old < end && old->position == node->position && old->at.u == node->at.u &&
                     old->at.v == node->at.v;
        node->grid = known ? old->grid : node->grid;
        node->vertex = known ? old++->vertex : IGES_NONE;
    }
    return old == end;
}

/* False if the node lies beyond the two triangles of the segment that it halves. */
static bool insert_node(iges_face_mesher *mesher, iges_loop_node *node)
{
    iges_triangulation *plane = &mesher->plane;
    uint32_t from = mesher->nodes.items[node->previous].vertex;
    uint32_t to = mesher->nodes.items[node->next].vertex;
    if (from == IGES_NONE || to == IGES_NONE || from == to || !iges_reserve_vertices(mesher, 1))
        return false;
    uint32_t edge = iges_triangulation_find_edge(plane, from, to);
    if (edge_label(plane, edge_twin(plane, edge)) != IGES_EDGE_FIXED)
        return false;
    set_edge_label(plane, edge, IGES_EDGE_FIXED);
    mesher->samples.items[mesher->samples.count++] =
        iges_sample_face(mesher, node->at, node->flags, node->position);
    node->vertex = iges_triangulation_split_edge(plane, edge, node->grid);
    return node->vertex != IGES_NONE;
}

bool iges_face_resume(iges_face_mesher *mesher)
{
    iges_face_mesher *kept = mesher->face->suspended;
    if (!kept || !match_nodes(mesher, kept))
        return false;
    iges_loop_nodes old = kept->nodes;
    kept->nodes = mesher->nodes;
    mesher->nodes = old;
    swap_triangulations(mesher, kept);
    mesher->plane.rule_user = mesher;

    iges_loop_node *nodes = mesher->nodes.items;
    for (size_t i = 0; i < mesher->nodes.count; i++)
        if (nodes[i].vertex == IGES_NONE && !insert_node(mesher, &nodes[i]))
            return false;
    for (size_t i = 0; i < mesher->nodes.count; i++) {
        uint32_t from = nodes[i].vertex, to = nodes[nodes[i].next].vertex;
        if (from != to)
            set_edge_label(&mesher->plane, iges_triangulation_find_edge(&mesher->plane, from, to),
                           node_label(i));
    }
    return true;
}
