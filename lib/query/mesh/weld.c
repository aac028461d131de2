/*
 * Edges that are too short to be drawn. Sewing keeps every edge that fits, however short, but in
 * single precision its ends would be one point, and its triangles would have no area.
 */
#include "base/sets.h"
#include "query/mesh/part.h"

/* In units of the goal's resolution. */
static const double SHORTEST_EDGE = 4;

static iges_vec3 use_point(const iges_part *part, const iges_sewn_coedge *use, double along)
{
    const iges_trimmed_face *trimmed = part->faces[use->face].trimmed;
    double s = iges_lerp(use->s.min, use->s.max, along);
    return surface_point(trimmed->surface, trim_point(&trimmed->trims[use->trim], s));
}

/* An edge from a vertex to itself that does not even turn back has been closed up like a gap. */
static bool is_too_short(const iges_part_mesh *part, const iges_sewn_coedge *use)
{
    enum { STEPS = 3 };
    const iges_vec3 *vertices = part->topology.vertices;
    double shortest = iges_min(SHORTEST_EDGE * part->goal.resolution, part->goal.tolerance / 16);
    if (!(vec3_distance(vertices[use->vertex[0]], vertices[use->vertex[1]]) <= shortest))
        return false;
    iges_vec3 start = use_point(part->part, use, 0), end = start;
    double length = 0;
    for (int i = 1; i <= STEPS; i++) {
        iges_vec3 next = use_point(part->part, use, (double)i / STEPS);
        length += vec3_distance(end, next);
        end = next;
    }
    return length <= shortest ||
           (length < 2 * vec3_distance(start, end) && length < part->goal.tolerance);
}

bool iges_edges_weld(iges_part_mesh *part, iges_arena *arena)
{
    iges_part_topology *topology = &part->topology;
    iges_sewn_coedge *coedges =
        iges_arena_copy(arena, topology->coedges, topology->coedge_count, sizeof *coedges);
    iges_sewn_edge *edges = iges_arena_alloc(arena, topology->edge_count, sizeof *edges);
    uint32_t *sets = iges_arena_alloc(arena, topology->vertex_count, sizeof *sets);
    if (!coedges || !edges || !sets)
        return false;
    for (uint32_t i = 0; i < topology->vertex_count; i++)
        sets[i] = i;

    uint32_t kept = 0;
    for (size_t i = 0; i < topology->edge_count; i++) {
        iges_sewn_coedge *use = &coedges[topology->edges[i].first_coedge];
        bool welded = is_too_short(part, use);
        use->edge = coedges[use->next].edge = welded ? IGES_NO_EDGE : kept;
        if (welded)
            iges_set_join(sets, use->vertex[0], use->vertex[1]);
        else
            edges[kept++] = topology->edges[i];
    }
    for (size_t i = 0; i < topology->coedge_count; i++)
        for (int end = 0; end < 2; end++)
            coedges[i].vertex[end] = iges_set_find(sets, coedges[i].vertex[end]);
    topology->coedges = coedges;
    topology->edges = edges;
    topology->edge_count = kept;
    return true;
}
