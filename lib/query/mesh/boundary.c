/* The points of a face's edges, as loops in its own parameters. */
#include "query/mesh/face_mesher.h"

static const iges_trim *trim_of(const iges_face_mesher *mesher, const iges_sewn_coedge *coedge)
{
    return &mesher->field->trimmed->trims[coedge->trim];
}

/* The parameter on a coedge's own trim of a point of its edge. */
static double coedge_parameter(const iges_part_mesh *part, uint32_t index, size_t point)
{
    const iges_sewn_coedge *coedge = &part->topology->coedges[index];
    const iges_sewn_edge *edge = &part->topology->edges[coedge->edge];
    double t =
        part->edges[coedge->edge].t[point * edge->coedge_count + (index != edge->first_coedge)];
    return coedge->forward ? t : -t;
}

/* Whether a node is on the same spot of a crease as the last, and yet far from it in space. */
static bool is_across_a_tear(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    if (!node->flags.creases || mesher->nodes.count == 0)
        return false;
    const iges_loop_node *last = &mesher->nodes.items[mesher->nodes.count - 1];
    const iges_vec3 *positions = mesher->part->positions.items;
    iges_uv step = uv_sub(node->grid, last->grid);
    return fabs(step.u) + fabs(step.v) < IGES_WIDEST_GAP * IGES_WIDEST_GAP &&
           vec3_distance(positions[node->position], positions[last->position]) > least_tear(mesher);
}

/*
 * An edge may stand still while its pcurve goes on to a crease, as at the flat tip of a wing. The
 * crease needs a node to end on, which shares the position of one end of the last node's segment.
 */
static void add_nodes_at_rest(iges_face_mesher *mesher, iges_loop_node end, double reach)
{
    const iges_sizing_field *field = mesher->field;
    const iges_vec3 *positions = mesher->part->positions.items;
    const iges_loop_node start = mesher->nodes.items[mesher->nodes.count - 1];
    iges_creases_snap(field, reach, &end);
    iges_uv step = uv_sub(field_grid_point(field, end.at), start.grid);
    int axis = fabs(step.v) > fabs(step.u);
    double from = uv_axis(start.at, axis), to = uv_axis(end.at, axis);
    size_t low = count_up_to(field->creases[axis], iges_min(from, to));
    size_t high = count_up_to(field->creases[axis], nextafter(iges_max(from, to), -INFINITY));
    for (size_t i = low; i < high && !mesher->no_memory; i++) {
        double crease = field->creases[axis].values[to > from ? i : high - 1 - (i - low)];
        iges_uv at =
            uv_with(uv_lerp(start.at, end.at, (crease - from) / (to - from)), axis, crease);
        iges_loop_node node = {at,           field_grid_point(field, at),
                               end.position, IGES_NONE,
                               IGES_NONE,    .flags = {.creases = (uint8_t)(1 << axis)}};
        iges_vec3 point = surface_point(field->trimmed->surface, at);
        iges_loop_node *last = &mesher->nodes.items[mesher->nodes.count - 1];
        if (last->position == start.position &&
            vec3_distance(point, positions[start.position]) <= reach) {
            node.position = start.position;
            node.coedge = start.coedge;
            node.segment = start.segment;
            last->coedge = IGES_NONE;
        } else if (vec3_distance(point, positions[end.position]) > reach) {
            continue;
        }
        mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->nodes, node));
    }
}

/* All but the last point of a coedge. `corner_gap` is how far off its first may be. */
static void add_edge(iges_face_mesher *mesher, uint32_t index, double corner_gap, bool after_pole)
{
    const iges_part_mesh *part = mesher->part;
    const iges_sewn_coedge *coedge = &part->topology->coedges[index];
    const iges_edge_mesh *edge = &part->edges[coedge->edge];
    double gap = part->topology->edges[coedge->edge].gap;
    mesher->doubtful |= gap > mesher->tolerances->deflection;
    for (size_t i = 0; i + 1 < edge->count; i++) {
        size_t point = coedge->forward ? i : edge->count - 1 - i;
        iges_loop_node node = {.position = i == 0 ? coedge_position(part, coedge, 0)
                                                  : edge->positions[point],
                               .coedge = index,
                               .segment = (uint32_t)(coedge->forward ? point : point - 1)};
        if (i == 0 && after_pole) {
            iges_loop_node *pole = &mesher->nodes.items[mesher->nodes.count - 1];
            pole->coedge = node.coedge;
            pole->segment = node.segment;
            continue;
        }
        node.at = trim_point(trim_of(mesher, coedge), coedge_parameter(part, index, point));
        if (field_has_creases(mesher->field))
            iges_creases_snap(
                mesher->field,
                2 * (iges_max(i == 0 ? corner_gap : 0, gap) + mesher->tolerances->resolution),
                &node);
        node.grid = field_grid_point(mesher->field, node.at);
        if (i > 0 && is_across_a_tear(mesher, &node))
            mesher->nodes.count--;
        if (mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->nodes, node)) &&
            field_has_creases(mesher->field)) {
            size_t next = coedge->forward ? point + 1 : point - 1;
            iges_uv at = trim_point(trim_of(mesher, coedge), coedge_parameter(part, index, next));
            add_nodes_at_rest(mesher, (iges_loop_node){at, .position = edge->positions[next]},
                              2 * (gap + mesher->tolerances->resolution));
        }
    }
}

/* Whether a whole side of the square is as good as a point, judging by the part `share` of it. */
static bool is_singular(const iges_face_mesher *mesher, iges_uv start, iges_uv end, double share)
{
    const iges_surface *surface = mesher->field->trimmed->surface;
    double length = vec3_distance(surface_point(surface, start), surface_point(surface, end));
    return share > 0.5 ||
           length <= share * iges_max(mesher->least / 16, mesher->tolerances->resolution);
}

/* A stretch of the boundary that is one point in space. True if it is a pole. */
static bool add_collapsed(iges_face_mesher *mesher, const iges_sewn_coedge *first,
                          const iges_sewn_coedge *last)
{
    iges_uv start = trim_point(trim_of(mesher, first), first->s.min);
    iges_uv end = trim_point(trim_of(mesher, last), last->s.max);
    iges_uv from = field_grid_point(mesher->field, start),
            to = field_grid_point(mesher->field, end);
    iges_uv step = uv_sub(to, from);
    iges_loop_node node = {start, from, coedge_position(mesher->part, first, 0), IGES_NONE,
                           IGES_NONE};
    if (fabs(step.u) < IGES_WIDEST_GAP && fabs(step.v) < IGES_WIDEST_GAP)
        return false;

    /* The face is on the left, so the bottom and the right side of the square run upwards. */
    int along = fabs(step.v) > fabs(step.u), across = 1 - along;
    double side = (uv_axis(step, along) > 0) == (along == 1) ? 1 : 0;
    if (is_singular(mesher, start, end, fabs(uv_axis(step, along))) &&
        fabs(uv_axis(from, across) - side) < IGES_WIDEST_GAP &&
        fabs(uv_axis(to, across) - side) < IGES_WIDEST_GAP) {
        node.at = uv_lerp(start, end, 0.5);
        node.grid = uv_with(snap_to_grid(uv_lerp(from, to, 0.5)), across,
                            side > 0 ? IGES_GRID_FAR : -IGES_GRID_FAR);
        node.flags.pole = (uint8_t)(1 << along);
    }
    mesher->doubtful |= !node.flags.pole;
    mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->nodes, node));
    return node.flags.pole && !mesher->no_memory;
}

static void link_loop(iges_face_mesher *mesher, size_t first)
{
    size_t end = mesher->nodes.count;
    for (size_t i = first; i < end; i++) {
        mesher->nodes.items[i].previous = (uint32_t)(i > first ? i - 1 : end - 1);
        mesher->nodes.items[i].next = (uint32_t)(i + 1 < end ? i + 1 : first);
    }
}

/* Whether a coedge and the next lead out and back again in (u, v), and so bound nothing. */
static bool is_spike(const iges_face_mesher *mesher, uint32_t index)
{
    const iges_sewn_coedge *out = &mesher->part->topology->coedges[index], *back = out + 1;
    if (out->next != index + 1 || out->forward == back->forward)
        return false;
    iges_uv start = field_grid_point(mesher->field, trim_point(trim_of(mesher, out), out->s.min));
    iges_uv end = field_grid_point(mesher->field, trim_point(trim_of(mesher, back), back->s.max));
    return uv_distance(start, end) < IGES_PRINTED;
}

/* Starts just after an edge, so that no collapsed stretch is cut in two. */
static void add_loop(iges_face_mesher *mesher, uint32_t first, uint32_t count)
{
    const iges_part_topology *topology = mesher->part->topology;
    uint32_t start = count;
    while (start > 0 && !coedge_is_drawn(mesher->part, &topology->coedges[first + start - 1]))
        start--;
    mesher->doubtful |= start == 0;
    if (start == 0)
        return;

    size_t first_node = mesher->nodes.count;
    double gap = topology->edges[topology->coedges[first + start - 1].edge].gap;
    const iges_sewn_coedge *collapsed = NULL, *before = NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = first + (start + i) % count;
        const iges_sewn_coedge *coedge = &topology->coedges[index];
        if (!collapsed && count > 2 && i + 1 < count && index + 1 < first + count &&
            is_spike(mesher, index)) {
            i++;
        } else if (coedge_is_drawn(mesher->part, coedge)) {
            add_edge(mesher, index, gap, collapsed && add_collapsed(mesher, collapsed, before));
            gap = topology->edges[coedge->edge].gap;
            collapsed = NULL;
        } else if (!collapsed) {
            collapsed = coedge;
        }
        before = coedge;
    }
    link_loop(mesher, first_node);
}

bool iges_boundary_build(iges_face_mesher *mesher, size_t face)
{
    const iges_trimmed_face *trimmed = mesher->field->trimmed;
    const iges_part_topology *topology = mesher->part->topology;
    uint32_t coedge = topology->faces[face].first_coedge,
             end = coedge + topology->faces[face].coedge_count;
    mesher->nodes.count = mesher->ears.count = 0;
    for (size_t i = 0; i < trimmed->loop_count; i++) {
        const iges_trim_loop *loop = &trimmed->loops[i];
        uint32_t first = coedge;
        while (coedge < end && topology->coedges[coedge].trim < loop->first_trim + loop->trim_count)
            coedge++;
        add_loop(mesher, first, coedge - first);
    }

    /* Points are in the unit square, but for rounding; a NaN fails the test too. */
    const double reach = 16;
    for (size_t i = 0; i < mesher->nodes.count; i++) {
        const iges_loop_node *node = &mesher->nodes.items[i];
        if (!(node->flags.pole || fabs(node->grid.u) + fabs(node->grid.v) < reach) ||
            !vec3_is_finite(mesher->part->positions.items[node->position]))
            return false;
    }
    return true;
}

iges_uv iges_boundary_middle(const iges_face_mesher *mesher, const iges_loop_node *node)
{
    double s = 0.5 * (coedge_parameter(mesher->part, node->coedge, node->segment) +
                      coedge_parameter(mesher->part, node->coedge, node->segment + 1));
    const iges_sewn_coedge *coedge = &mesher->part->topology->coedges[node->coedge];
    return field_grid_point(mesher->field, trim_point(trim_of(mesher, coedge), s));
}

bool iges_request_split(iges_face_mesher *mesher, const iges_loop_node *node)
{
    if (!mesher->may_request_splits || node->coedge == IGES_NONE)
        return false;
    const iges_part_mesh *part = mesher->part;
    iges_edge_segment segment = {part->topology->coedges[node->coedge].edge, node->segment};
    const iges_vec3 *ends = &part->edges[segment.edge].points[segment.index];
    double least = iges_max(mesher->least, 4 * part->topology->edges[segment.edge].gap);
    return vec3_distance(ends[0], ends[1]) > least &&
           mesher_got(mesher, IGES_PUSH(mesher->context, &mesher->face->split_requests, segment));
}
