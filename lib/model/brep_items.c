/* What a topology answers: the items of its parts, placed and numbered in the scene. */
#include "model/bodies.h"

#include <string.h>

static size_t count_items(const iges_topology *topology, iges_item_kind kind)
{
    return topology ? topology->first[topology->scene->bodies.count][kind] : 0;
}

size_t iges_topology_count_bodies(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_BODY);
}

size_t iges_topology_count_shells(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_SHELL);
}

size_t iges_topology_count_faces(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_FACE);
}

size_t iges_topology_count_loops(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_LOOP);
}

size_t iges_topology_count_coedges(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_COEDGE);
}

size_t iges_topology_count_edges(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_EDGE);
}

size_t iges_topology_count_vertices(const iges_topology *topology)
{
    return count_items(topology, IGES_ITEM_VERTEX);
}

static iges_status hand_over(void *theirs, const void *ours, size_t size, iges_error *error)
{
    if (!theirs)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the result must not be NULL");
    iges_sized_write(theirs, ours, size);
    return IGES_OK;
}

static size_t body_of_face(const iges_part_item *item, size_t face)
{
    return item->first[IGES_ITEM_BODY] + item->sewn->shells[item->sewn->faces[face].shell].body;
}

static size_t face_number(const iges_part_item *item, size_t face)
{
    return item->first[IGES_ITEM_FACE] + item->sewn->faces[face].rank;
}

static bool same_color(iges_color a, iges_color b)
{
    return a.set == b.set && a.r == b.r && a.g == b.g && a.b == b.b;
}

/* Keeps what the faces have in common. A shared wall tells nothing about either of its solids. */
static void describe_body(const iges_scene *scene, const iges_part_item *item, iges_body *body)
{
    const iges_sewn_body *sewn = &item->sewn->bodies[item->index];
    for (size_t i = 0, seen = 0; i < sewn->face_count; i++) {
        size_t own = item->sewn->faces_by_shell[sewn->first_rank + i];
        const iges_scene_face *face = &scene->faces.items[item_scene_face(item, own)];
        const iges_source *source = &face->shown.source;
        if (item->sewn->faces[own].shared && (seen > 0 || i + 1 < sewn->face_count))
            continue;
        if (seen++ == 0) {
            body->source = *source;
            body->occurrence = face->shown.occurrence;
            if (scene->body_numbers)
                body->number = scene->body_numbers[face - scene->faces.items];
        }
        body->occurrence =
            iges_scene_find_common_occurrence(scene, body->occurrence, face->shown.occurrence);
        iges_source *common = &body->source;
        common->de = common->de == source->de ? common->de : 0;
        common->root = common->root == source->root ? common->root : 0;
        common->instance = common->instance == source->instance ? common->instance : 0;
        if (!common->name || !source->name || strcmp(common->name, source->name) != 0)
            common->name = NULL;
        if (!same_color(common->color, source->color))
            common->color = (iges_color){0};
    }
    if (item->sewn->part->oriented)
        body->source.de = item->sewn->part->place.de;
    for (size_t at = body->occurrence; at > 0; at = scene->occurrences.items[at].parent) {
        const iges_occurrence *node = &scene->occurrences.items[at];
        if (node->name || node->definition_name) {
            body->source.name = node->definition_name ? node->definition_name : node->name;
            break;
        }
    }
}

iges_status iges_topology_get_body(const iges_topology *topology, size_t index, iges_body *body,
                                   iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_BODY, index, &item, error));
    const iges_sewn_body *sewn = &item.sewn->bodies[item.index];
    iges_body found = {
        .number = index + 1,
        .closed = sewn->closed,
        .first_shell = item.first[IGES_ITEM_SHELL] + sewn->first_shell,
        .shell_count = sewn->shell_count,
        .first_face = item.first[IGES_ITEM_FACE] + sewn->first_rank,
        .face_count = sewn->face_count,
        .first_edge = item.first[IGES_ITEM_EDGE] + sewn->first_edge,
        .edge_count = sewn->edge_count,
        .first_vertex = item.first[IGES_ITEM_VERTEX] + sewn->first_vertex,
        .vertex_count = sewn->vertex_count,
        .open_edge_count = sewn->open_edge_count,
        .max_gap = sewn->max_gap * item.placed->scale,
        .original =
            topology->first[topology->first_placed[item.placed->part]][IGES_ITEM_BODY] + item.index,
        .transform = item.placed->placement,
    };
    describe_body(topology->scene, &item, &found);
    return hand_over(body, &found, sizeof found, error);
}

iges_status iges_topology_get_shell(const iges_topology *topology, size_t index,
                                    iges_brep_shell *shell, iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_SHELL, index, &item, error));
    const iges_sewn_shell *sewn = &item.sewn->shells[item.index];
    iges_brep_shell found = {.body = item.first[IGES_ITEM_BODY] + sewn->body,
                             .first_face = item.first[IGES_ITEM_FACE] + sewn->first_rank,
                             .face_count = sewn->face_count,
                             .open_edge_count = sewn->open_edge_count,
                             .closed = sewn->closed,
                             .is_void = sewn->is_void};
    return hand_over(shell, &found, sizeof found, error);
}

iges_status iges_topology_get_face(const iges_topology *topology, size_t index,
                                   iges_brep_face *face, iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_FACE, index, &item, error));
    size_t own = item.sewn->faces_by_shell[item.index];
    const iges_sewn_face *sewn = &item.sewn->faces[own];
    iges_brep_face found = {.scene_face = item_scene_face(&item, own),
                            .shell = item.first[IGES_ITEM_SHELL] + sewn->shell,
                            .first_loop = item.first[IGES_ITEM_LOOP] + sewn->first_loop,
                            .loop_count = item.sewn->part->faces[own].trimmed->loop_count,
                            .reversed = sewn->reversed != item.placed->mirrored};
    return hand_over(face, &found, sizeof found, error);
}

iges_status iges_topology_get_loop(const iges_topology *topology, size_t index,
                                   iges_brep_loop *loop, iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_LOOP, index, &item, error));
    const iges_sewn_loop *sewn = &item.sewn->loops[item.index];
    size_t face = item.sewn->coedges[sewn->first_coedge].face;
    const iges_trim_loop *loops = item.sewn->part->faces[face].trimmed->loops;
    iges_brep_loop found = {.face = face_number(&item, face),
                            .first_coedge = item.first[IGES_ITEM_COEDGE] + sewn->first_coedge,
                            .coedge_count = sewn->coedge_count,
                            .outer = loops[item.index - item.sewn->faces[face].first_loop].outer};
    return hand_over(loop, &found, sizeof found, error);
}

iges_status iges_topology_get_coedge(const iges_topology *topology, size_t index,
                                     iges_brep_coedge *coedge, iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_COEDGE, index, &item, error));
    const iges_sewn_coedge *sewn = &item.sewn->coedges[item.index];
    iges_brep_coedge found = {
        .face = face_number(&item, sewn->face),
        .loop = item.first[IGES_ITEM_LOOP] + sewn->loop,
        .edge =
            sewn->edge == IGES_NO_EDGE ? IGES_NO_INDEX : item.first[IGES_ITEM_EDGE] + sewn->edge,
        .partner =
            sewn->next == item.index ? IGES_NO_INDEX : item.first[IGES_ITEM_COEDGE] + sewn->next,
        .start = item.first[IGES_ITEM_VERTEX] + sewn->vertex[0],
        .end = item.first[IGES_ITEM_VERTEX] + sewn->vertex[1],
        .forward = sewn->forward};
    return hand_over(coedge, &found, sizeof found, error);
}

iges_status iges_topology_get_edge(const iges_topology *topology, size_t index,
                                   iges_brep_edge *edge, iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_EDGE, index, &item, error));
    const iges_sewn_edge *sewn = &item.sewn->edges[item.index];
    const iges_sewn_coedge *first = &item.sewn->coedges[sewn->first_coedge];
    bool paired = sewn->coedge_count == 2;
    iges_brep_edge found = {
        .body = body_of_face(&item, first->face),
        .coedges = {item.first[IGES_ITEM_COEDGE] + sewn->first_coedge,
                    paired ? item.first[IGES_ITEM_COEDGE] + first->next : IGES_NO_INDEX},
        .start = item.first[IGES_ITEM_VERTEX] + first->vertex[0],
        .end = item.first[IGES_ITEM_VERTEX] + first->vertex[1],
        .gap = sewn->gap * item.placed->scale,
        .open = sewn->open,
        .seam = paired && item.sewn->coedges[first->next].face == first->face};
    return hand_over(edge, &found, sizeof found, error);
}

iges_status iges_topology_get_vertex(const iges_topology *topology, size_t index,
                                     iges_brep_vertex *vertex, iges_error *error)
{
    iges_part_item item;
    IGES_TRY(iges_topology_find(topology, IGES_ITEM_VERTEX, index, &item, error));
    size_t low = 0, high = item.sewn->body_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(item.sewn->bodies[middle].first_vertex <= item.index ? &low : &high) = middle;
    }
    iges_brep_vertex found = {
        .body = item.first[IGES_ITEM_BODY] + low,
        .point = transform_point(&item.placed->placement, item.sewn->vertices[item.index]),
        .gap = item.sewn->vertex_gaps[item.index] * item.placed->scale};
    return hand_over(vertex, &found, sizeof found, error);
}

size_t iges_topology_find_body(const iges_topology *topology, size_t scene_face)
{
    if (!topology || scene_face >= topology->scene->faces.count)
        return IGES_NO_INDEX;
    size_t index = topology->scene->faces.items[scene_face].body;
    const iges_placed_part *placed = &topology->scene->bodies.items[index];
    return body_of_face(
        &(iges_part_item){placed, topology->parts[placed->part], topology->first[index]},
        scene_face - placed->first_face);
}
