/* Each sewn edge is discretised once, for all the faces that use it. */
#include "query/mesh/part.h"
#include "query/mesh/triangulation.h"

static void load_curves(const iges_part_mesh *part, uint32_t index, iges_discretiser *discretiser)
{
    const iges_sewn_edge *edge = &part->topology->edges[index];
    const iges_sewn_coedge *coedge = first_coedge(part, index);
    discretiser->curve_count = edge->coedge_count;
    discretiser->tolerances = part->tolerances;
    discretiser->gap = edge->gap;
    for (uint32_t i = 0; i < edge->coedge_count;
         i++, coedge = &part->topology->coedges[coedge->next]) {
        const iges_sizing_field *field = &part->faces[coedge->face].field;
        const iges_trim *trim = &field->trimmed->trims[coedge->trim];
        iges_range t = coedge->forward ? coedge->s : (iges_range){-coedge->s.max, -coedge->s.min};
        discretiser->curves[i] = (iges_mesh_curve){adapt_trim(field->trimmed->surface, trim),
                                                   coedge->forward ? 1 : -1, t, field, trim};
    }
}

/* Whether the next edge round the face leads straight back: two single segments would coincide. */
static bool is_half_of_a_lens(const iges_part_mesh *part, uint32_t index)
{
    const iges_part_topology *topology = part->topology;
    const iges_sewn_coedge *coedge = &topology->coedges[index];
    const iges_sewn_face *face = &topology->faces[coedge->face];
    for (uint32_t step = 1; step < face->coedge_count; step++) {
        uint32_t slot = (index - face->first_coedge + step) % face->coedge_count;
        const iges_sewn_coedge *next = &topology->coedges[face->first_coedge + slot];
        if (coedge_is_drawn(part, next))
            return next->edge != coedge->edge &&
                   coedge_position(part, next, 0) == coedge_position(part, coedge, 1) &&
                   coedge_position(part, next, 1) == coedge_position(part, coedge, 0);
    }
    return false;
}

static int least_segments(const iges_part_mesh *part, uint32_t first)
{
    const iges_sewn_coedge *coedge = &part->topology->coedges[first];
    if (coedge_position(part, coedge, 0) == coedge_position(part, coedge, 1))
        return 3;
    return is_half_of_a_lens(part, first) || is_half_of_a_lens(part, coedge->next) ? 2 : 1;
}

bool iges_edge_plan(const iges_part_mesh *part, uint32_t edge, iges_discretiser *discretiser,
                    double *segments)
{
    discretiser->least_segments = least_segments(part, part->topology->edges[edge].first_coedge);
    load_curves(part, edge, discretiser);
    return iges_discretiser_plan(discretiser, segments);
}

/* Takes the discretiser's result, with no point numbered. */
static bool keep_result(iges_edge_mesh *edge, const iges_discretiser *discretiser,
                        iges_arena *arena)
{
    size_t count = discretiser->points.count;
    edge->count = count;
    edge->points = iges_arena_copy(arena, discretiser->points.items, count, sizeof *edge->points);
    edge->t = iges_arena_copy(arena, discretiser->t.items, discretiser->t.count, sizeof *edge->t);
    edge->positions = iges_arena_alloc(arena, count, sizeof *edge->positions);
    edge->to_halve = iges_arena_zeroed(arena, count, sizeof *edge->to_halve);
    if (!edge->points || !edge->t || !edge->positions || !edge->to_halve)
        return false;
    for (size_t i = 0; i < count; i++)
        edge->positions[i] = IGES_NONE;
    return true;
}

bool iges_edge_discretise(iges_edge_mesh *edge, iges_discretiser *discretiser, iges_arena *arena)
{
    return iges_discretiser_run(discretiser) && keep_result(edge, discretiser, arena);
}

bool iges_edge_halve(const iges_part_mesh *part, uint32_t edge, iges_discretiser *discretiser,
                     iges_arena *arena)
{
    const iges_edge_mesh old = part->edges[edge];
    load_curves(part, edge, discretiser);
    if (!iges_discretiser_halve(discretiser, old.points, old.t, old.to_halve, old.count) ||
        !keep_result(&part->edges[edge], discretiser, arena))
        return false;
    for (size_t i = 0, slot = 0; i < old.count; slot += 1 + old.to_halve[i], i++)
        part->edges[edge].positions[slot] = old.positions[i];
    return true;
}

void iges_edges_take_split_requests(iges_part_mesh *part)
{
    for (size_t i = 0; i < part->part->face_count; i++) {
        iges_face_mesh *face = &part->faces[i];
        for (size_t j = 0; j < face->split_requests.count; j++) {
            iges_edge_mesh *edge = &part->edges[face->split_requests.items[j].edge];
            edge->to_halve[face->split_requests.items[j].index] = true;
            edge->stale = true;
        }
        face->split_requests.count = 0;
    }
}

static bool number_edge(iges_part_mesh *part, size_t index, iges_context *context)
{
    const iges_sewn_coedge *coedge = first_coedge(part, index);
    iges_edge_mesh *edge = &part->edges[index];
    edge->positions[0] = coedge_position(part, coedge, 0);
    edge->positions[edge->count - 1] = coedge_position(part, coedge, 1);
    for (size_t i = 1; i + 1 < edge->count; i++) {
        if (edge->positions[i] != IGES_NONE)
            continue;
        edge->positions[i] = (uint32_t)part->positions.count;
        if (!IGES_PUSH(context, &part->positions, edge->points[i]))
            return false;
    }
    part->faces[coedge->face].stale =
        part->faces[part->topology->coedges[coedge->next].face].stale = true;
    edge->stale = false;
    return true;
}

bool iges_edges_number(iges_part_mesh *part, iges_context *context)
{
    for (size_t i = 0; i < part->topology->edge_count; i++)
        if (part->edges[i].stale && !number_edge(part, i, context))
            return false;
    return true;
}
