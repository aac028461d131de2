/*
 * Collapsing edges too short to be drawn. Sewing keeps every edge that fits, however short, but in
 * single precision its ends would be one point, and its triangles would have no area.
 */
#include "base/sets.h"
#include "query/mesh/part.h"

/* In units of the resolution. */
static const double SHORTEST_EDGE = 4;

static iges_vec3 coedge_point(const iges_part *part, const iges_sewn_coedge *coedge, double along)
{
    const iges_trimmed_face *trimmed = part->faces[coedge->face].trimmed;
    double s = iges_lerp(coedge->s.min, coedge->s.max, along);
    return surface_point(trimmed->surface, trim_point(&trimmed->trims[coedge->trim], s));
}

/* An edge from a vertex to itself that does not even turn back has been closed up like a gap. */
static bool is_too_short(const iges_part_mesh *part, const iges_sewn_coedge *coedge)
{
    enum { STEPS = 3 };
    const iges_vec3 *vertices = part->topology->vertices;
    double shortest =
        iges_min(SHORTEST_EDGE * part->tolerances.resolution, part->tolerances.deflection / 16);
    if (!(vec3_distance(vertices[coedge->vertex[0]], vertices[coedge->vertex[1]]) <= shortest))
        return false;
    iges_vec3 start = coedge_point(part->part, coedge, 0), end = start;
    double length = 0;
    for (int i = 1; i <= STEPS; i++) {
        iges_vec3 next = coedge_point(part->part, coedge, (double)i / STEPS);
        length += vec3_distance(end, next);
        end = next;
    }
    return length <= shortest ||
           (length < 2 * vec3_distance(start, end) && length < part->tolerances.deflection);
}

bool iges_edges_prepare(iges_part_mesh *part, iges_arena *arena)
{
    const iges_part_topology *topology = part->topology;
    uint32_t *sets = part->vertex_positions =
        iges_arena_alloc(arena, topology->vertex_count, sizeof *sets);
    part->edges = iges_arena_alloc(arena, topology->edge_count, sizeof *part->edges);
    if (!sets || !part->edges ||
        !IGES_RESERVE(arena->context, &part->positions, topology->vertex_count))
        return false;
    for (uint32_t i = 0; i < topology->vertex_count; i++) {
        sets[i] = i;
        part->positions.items[part->positions.count++] = topology->vertices[i];
    }
    for (size_t i = 0; i < topology->edge_count; i++) {
        const iges_sewn_coedge *coedge = first_coedge(part, i);
        bool collapsed = is_too_short(part, coedge);
        part->edges[i] = (iges_edge_mesh){.stale = !collapsed, .collapsed = collapsed};
        if (collapsed)
            iges_set_join(sets, coedge->vertex[0], coedge->vertex[1]);
    }
    for (uint32_t i = 0; i < topology->vertex_count; i++)
        sets[i] = iges_set_find(sets, i);
    return true;
}
