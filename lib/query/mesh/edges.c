/* Each sewn edge is divided once, for all the faces that use it. */
#include "query/mesh/part.h"
#include "query/mesh/triangulation.h"

static bool load_tracks(const iges_part_mesh *part, uint32_t index, iges_divider *divider)
{
    const iges_sewn_edge *edge = &part->topology.edges[index];
    const iges_sewn_coedge *use = &part->topology.coedges[edge->first_coedge];
    divider->tracks.count = 0;
    divider->goal = part->goal;
    divider->gap = edge->gap;
    for (uint32_t i = 0; i < edge->coedge_count; i++, use = &part->topology.coedges[use->next]) {
        const iges_terrain *terrain = &part->faces[use->face].terrain;
        iges_track track = {NULL, terrain, &terrain->trimmed->trims[use->trim], 1, use->s};
        if (!use->forward) {
            track.sign = -1;
            track.t = (iges_range){-use->s.max, -use->s.min};
        }
        if (!IGES_PUSH(divider->context, &divider->tracks, track))
            return false;
    }
    return true;
}

/* Whether the next edge round the face leads straight back: two single segments would coincide. */
static bool is_half_of_a_lens(const iges_part_topology *topology, uint32_t index)
{
    const iges_sewn_coedge *use = &topology->coedges[index];
    const iges_sewn_face *face = &topology->faces[use->face];
    for (uint32_t step = 1; step < face->coedge_count; step++) {
        uint32_t place = (index - face->first_coedge + step) % face->coedge_count;
        const iges_sewn_coedge *next = &topology->coedges[face->first_coedge + place];
        if (next->edge != IGES_NO_EDGE)
            return next->edge != use->edge && next->vertex[0] == use->vertex[1] &&
                   next->vertex[1] == use->vertex[0];
    }
    return false;
}

static int least_segments(const iges_part_topology *topology, const iges_sewn_edge *edge)
{
    uint32_t use = edge->first_coedge;
    if (topology->coedges[use].vertex[0] == topology->coedges[use].vertex[1])
        return 3;
    for (uint32_t i = 0; i < edge->coedge_count; i++, use = topology->coedges[use].next)
        if (is_half_of_a_lens(topology, use))
            return 2;
    return 1;
}

bool iges_edge_plan(const iges_part_mesh *part, uint32_t edge, iges_divider *divider,
                    double *segments)
{
    divider->least_segments = least_segments(&part->topology, &part->topology.edges[edge]);
    return load_tracks(part, edge, divider) && iges_divider_plan(divider, &part->goal, segments);
}

/* Takes the divider's result, with no point numbered. */
static bool keep_result(iges_edge_mesh *edge, const iges_divider *divider, iges_arena *arena)
{
    size_t count = divider->points.count;
    edge->count = count;
    edge->points = iges_arena_copy(arena, divider->points.items, count, sizeof *edge->points);
    edge->t = iges_arena_copy(arena, divider->t.items, divider->t.count, sizeof *edge->t);
    edge->positions = iges_arena_alloc(arena, count, sizeof *edge->positions);
    edge->to_halve = iges_arena_zeroed(arena, count, sizeof *edge->to_halve);
    if (!edge->points || !edge->t || !edge->positions || !edge->to_halve)
        return false;
    for (size_t i = 0; i < count; i++)
        edge->positions[i] = IGES_NONE;
    return true;
}

bool iges_edge_divide(iges_edge_mesh *edge, iges_divider *divider, iges_arena *arena)
{
    return iges_divider_run(divider) && keep_result(edge, divider, arena);
}

bool iges_edge_halve(const iges_part_mesh *part, uint32_t edge, iges_divider *divider,
                     iges_arena *arena)
{
    const iges_edge_mesh old = part->edges[edge];
    if (!load_tracks(part, edge, divider))
        return false;
    size_t tracks = divider->tracks.count;
    divider->points.count = divider->t.count = 0;
    for (size_t i = 0; i < old.count; i++) {
        const double *t = old.t + i * tracks;
        if (!iges_divider_append(divider, old.points[i], t) ||
            (old.to_halve[i] && !iges_divider_halve(divider, &old.points[i], t, t + tracks)))
            return false;
    }
    if (!keep_result(&part->edges[edge], divider, arena))
        return false;
    for (size_t i = 0, place = 0; i < old.count; place += 1 + old.to_halve[i], i++)
        part->edges[edge].positions[place] = old.positions[i];
    return true;
}

void iges_edges_take_wishes(iges_part_mesh *part)
{
    for (size_t i = 0; i < part->part->face_count; i++) {
        iges_face_mesh *face = &part->faces[i];
        for (size_t j = 0; j < face->wishes.count; j++) {
            iges_edge_mesh *edge = &part->edges[face->wishes.items[j].edge];
            edge->to_halve[face->wishes.items[j].index] = true;
            edge->stale = true;
        }
        face->wishes.count = 0;
    }
}

static bool number_edge(iges_part_mesh *part, size_t index, iges_context *context)
{
    const iges_sewn_edge *sewn = &part->topology.edges[index];
    const iges_sewn_coedge *use = &part->topology.coedges[sewn->first_coedge];
    iges_edge_mesh *edge = &part->edges[index];
    edge->positions[0] = use->vertex[0];
    edge->positions[edge->count - 1] = use->vertex[1];
    for (size_t i = 1; i + 1 < edge->count; i++) {
        if (edge->positions[i] != IGES_NONE)
            continue;
        edge->positions[i] = (uint32_t)part->positions.count;
        if (!IGES_PUSH(context, &part->positions, edge->points[i]))
            return false;
    }
    for (uint32_t i = 0; i < sewn->coedge_count; i++, use = &part->topology.coedges[use->next])
        part->faces[use->face].stale = true;
    edge->stale = false;
    return true;
}

bool iges_edges_number(iges_part_mesh *part, iges_context *context)
{
    for (size_t i = 0; i < part->topology.edge_count; i++)
        if (part->edges[i].stale && !number_edge(part, i, context))
            return false;
    return true;
}
