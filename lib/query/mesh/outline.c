/* The points of a face's edges, as loops in its own parameters. */
#include "query/mesh/patch.h"

static const iges_trim *trim_of(const iges_patch *patch, const iges_sewn_coedge *use)
{
    return &patch->terrain->trimmed->trims[use->trim];
}

/* The parameter on a use's own trim of a point of its edge. */
static double use_parameter(const iges_part_mesh *part, uint32_t index, size_t point)
{
    const iges_sewn_coedge *use = &part->topology.coedges[index];
    const iges_sewn_edge *edge = &part->topology.edges[use->edge];
    double t = part->edges[use->edge].t[point * edge->coedge_count + (index != edge->first_coedge)];
    return use->forward ? t : -t;
}

static void add_node(iges_patch *patch, iges_node node)
{
    patch_got(patch, IGES_PUSH(patch->context, &patch->nodes, node));
}

/* Whether a node is on the same spot of a crease as the last, and yet far from it in space. */
static bool is_across_a_tear(const iges_patch *patch, const iges_node *node)
{
    if (!node->quirks.creases || patch->nodes.count == 0)
        return false;
    const iges_node *last = &patch->nodes.items[patch->nodes.count - 1];
    const iges_vec3 *positions = patch->part->positions.items;
    iges_uv step = uv_sub(node->site, last->site);
    return fabs(step.u) + fabs(step.v) < IGES_WIDEST_GAP * IGES_WIDEST_GAP &&
           vec3_distance(positions[node->position], positions[last->position]) >
               patch_least_tear(patch);
}

/* All but the last point of a use. `corner_gap` is how far off its first may be. */
static void add_edge(iges_patch *patch, uint32_t index, double corner_gap, bool after_pole)
{
    const iges_part_mesh *part = patch->part;
    const iges_sewn_coedge *use = &part->topology.coedges[index];
    const iges_edge_mesh *edge = &part->edges[use->edge];
    double gap = part->topology.edges[use->edge].gap;
    for (size_t i = 0; i + 1 < edge->count; i++) {
        size_t point = use->forward ? i : edge->count - 1 - i;
        iges_node node = {.position = i == 0 ? use->vertex[0] : edge->positions[point],
                          .use = index,
                          .segment = (uint32_t)(use->forward ? point : point - 1)};
        if (i == 0 && after_pole) {
            iges_node *pole = &patch->nodes.items[patch->nodes.count - 1];
            pole->use = node.use;
            pole->segment = node.segment;
            continue;
        }
        node.at = trim_point(trim_of(patch, use), use_parameter(part, index, point));
        if (terrain_has_creases(patch->terrain))
            iges_creases_snap(
                patch->terrain,
                2 * (iges_max(i == 0 ? corner_gap : 0, gap) + patch->goal->resolution), &node);
        node.site = terrain_site(patch->terrain, node.at);
        if (i > 0 && is_across_a_tear(patch, &node))
            patch->nodes.count--;
        add_node(patch, node);
    }
}

/* Whether a whole side would be as good as a point, judging by the part `share` of it that is one.
 */
static bool is_singular(const iges_patch *patch, iges_uv start, iges_uv end, double share)
{
    const iges_surface *surface = patch->terrain->trimmed->surface;
    double length = vec3_distance(surface_point(surface, start), surface_point(surface, end));
    return share > 0.5 || length <= share * iges_max(patch->least / 16, patch->goal->resolution);
}

/* A stretch of the boundary that is one point in space. True if it is a pole. */
static bool add_collapsed(iges_patch *patch, const iges_sewn_coedge *first,
                          const iges_sewn_coedge *last)
{
    iges_uv start = trim_point(trim_of(patch, first), first->s.min);
    iges_uv end = trim_point(trim_of(patch, last), last->s.max);
    iges_uv from = terrain_site(patch->terrain, start), to = terrain_site(patch->terrain, end);
    iges_uv step = uv_sub(to, from);
    iges_node node = {start, from, first->vertex[0], IGES_NONE, IGES_NONE};
    if (fabs(step.u) < IGES_WIDEST_GAP && fabs(step.v) < IGES_WIDEST_GAP)
        return false;

    /* The face is on the left, so the bottom and the right side of the square run upwards. */
    int along = fabs(step.v) > fabs(step.u), across = 1 - along;
    double side = (uv_axis(step, along) > 0) == (along == 1) ? 1 : 0;
    if (is_singular(patch, start, end, fabs(uv_axis(step, along))) &&
        fabs(uv_axis(from, across) - side) < IGES_WIDEST_GAP &&
        fabs(uv_axis(to, across) - side) < IGES_WIDEST_GAP) {
        node.at = uv_lerp(start, end, 0.5);
        node.site = uv_with(site_near(uv_lerp(from, to, 0.5)), across,
                            side > 0 ? IGES_SITE_FAR : -IGES_SITE_FAR);
        node.quirks.pole = (uint8_t)(1 << along);
    }
    add_node(patch, node);
    return node.quirks.pole && !patch->no_memory;
}

static void link_loop(iges_patch *patch, size_t first)
{
    size_t end = patch->nodes.count;
    for (size_t i = first; i < end; i++) {
        patch->nodes.items[i].previous = (uint32_t)(i > first ? i - 1 : end - 1);
        patch->nodes.items[i].next = (uint32_t)(i + 1 < end ? i + 1 : first);
    }
}

/* Starts just after an edge, so that no collapsed stretch is cut in two. */
static void add_loop(iges_patch *patch, uint32_t first, uint32_t count)
{
    const iges_part_topology *topology = &patch->part->topology;
    uint32_t start = count;
    while (start > 0 && topology->coedges[first + start - 1].edge == IGES_NO_EDGE)
        start--;
    if (start == 0)
        return;

    size_t first_node = patch->nodes.count;
    double gap = topology->edges[topology->coedges[first + start - 1].edge].gap;
    const iges_sewn_coedge *collapsed = NULL, *before = NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = first + (start + i) % count;
        const iges_sewn_coedge *use = &topology->coedges[index];
        if (use->edge != IGES_NO_EDGE) {
            add_edge(patch, index, gap, collapsed && add_collapsed(patch, collapsed, before));
            gap = topology->edges[use->edge].gap;
            collapsed = NULL;
        } else if (!collapsed) {
            collapsed = use;
        }
        before = use;
    }
    link_loop(patch, first_node);
}

bool iges_outline_build(iges_patch *patch, size_t face)
{
    const iges_trimmed_face *trimmed = patch->terrain->trimmed;
    const iges_part_topology *topology = &patch->part->topology;
    uint32_t use = topology->faces[face].first_coedge,
             end = use + topology->faces[face].coedge_count;
    patch->nodes.count = patch->ears.count = 0;
    for (size_t i = 0; i < trimmed->loop_count; i++) {
        const iges_trim_loop *loop = &trimmed->loops[i];
        uint32_t first = use;
        while (use < end && topology->coedges[use].trim < loop->first_trim + loop->trim_count)
            use++;
        add_loop(patch, first, use - first);
    }

    /* Sites are in the unit square, but for rounding; a NaN fails the test too. */
    const double reach = 16;
    for (size_t i = 0; i < patch->nodes.count; i++) {
        const iges_node *node = &patch->nodes.items[i];
        if (!(node->quirks.pole || fabs(node->site.u) + fabs(node->site.v) < reach) ||
            !vec3_is_finite(patch->part->positions.items[node->position]))
            return false;
    }
    return true;
}

iges_uv iges_outline_middle(const iges_patch *patch, const iges_node *node)
{
    double s = 0.5 * (use_parameter(patch->part, node->use, node->segment) +
                      use_parameter(patch->part, node->use, node->segment + 1));
    const iges_sewn_coedge *use = &patch->part->topology.coedges[node->use];
    return terrain_site(patch->terrain, trim_point(trim_of(patch, use), s));
}

bool iges_outline_wish(iges_patch *patch, const iges_node *node)
{
    if (!patch->may_wish || node->use == IGES_NONE)
        return false;
    const iges_part_mesh *part = patch->part;
    iges_segment segment = {part->topology.coedges[node->use].edge, node->segment};
    const iges_vec3 *ends = &part->edges[segment.edge].points[segment.index];
    double least = iges_max(patch->least, 4 * part->topology.edges[segment.edge].gap);
    return vec3_distance(ends[0], ends[1]) > least &&
           patch_got(patch, IGES_PUSH(patch->context, &patch->face->wishes, segment));
}
