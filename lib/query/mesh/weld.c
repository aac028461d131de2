/*
 * Edges that are too short to be drawn. Sewing keeps every edge that fits, however short, but in
 * single precision its ends would be one point, and its triangles would have no area.
 */
#include "base/sets.h"
#include "query/mesh/part.h"

/* In units of the goal's resolution. */
static const double SHORTEST_EDGE = 4;

static iges_vec3 use_point(const iges_part *part, const iges_edge_use *use, double along)
{
    const iges_region *region = part->faces[use->face].region;
    double s = iges_lerp(use->s.min, use->s.max, along);
    return surface_point(region->surface, trim_point(&region->trims[use->trim], s));
}

/* An edge from a vertex to itself that does not even turn back has been closed up like a gap. */
static bool is_too_short(const iges_part_mesh *part, const iges_edge_use *use)
{
    enum { STEPS = 3 };
    const iges_vec3 *vertices = part->sewing.vertices;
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
    iges_sewing *sewing = &part->sewing;
    iges_edge_use *uses = iges_arena_copy(arena, sewing->uses, sewing->use_count, sizeof *uses);
    iges_edge *edges = iges_arena_alloc(arena, sewing->edge_count, sizeof *edges);
    uint32_t *sets = iges_arena_alloc(arena, sewing->vertex_count, sizeof *sets);
    if (!uses || !edges || !sets)
        return false;
    for (uint32_t i = 0; i < sewing->vertex_count; i++)
        sets[i] = i;

    uint32_t kept = 0;
    for (size_t i = 0; i < sewing->edge_count; i++) {
        iges_edge_use *use = &uses[sewing->edges[i].first_use];
        bool welded = is_too_short(part, use);
        use->edge = uses[use->next].edge = welded ? IGES_NO_EDGE : kept;
        if (welded)
            iges_set_join(sets, use->vertex[0], use->vertex[1]);
        else
            edges[kept++] = sewing->edges[i];
    }
    for (size_t i = 0; i < sewing->use_count; i++)
        for (int end = 0; end < 2; end++)
            uses[i].vertex[end] = iges_set_find(sets, uses[i].vertex[end]);
    sewing->uses = uses;
    sewing->edges = edges;
    sewing->edge_count = kept;
    return true;
}
