/*
 * Walls that two solids share, and that the file gives once. Round each edge, the sides of faces
 * that look at each other bound one cell of space. A wall has a finite cell on both its sides.
 */
#include "topology/sewing/sewer.h"

typedef struct cell {
    double volume;
    bool leaks; /* Some face of it has a free edge. */
} cell;

/*
 * Marks the faces that are alone in their layer where one would be left over, or where none lie on
 * each other, as in the middle of four cells. False if none would be left over anywhere.
 */
static bool mark_suspects(const iges_sewer *sewer, const iges_radial_edges *edges, bool *suspect)
{
    bool any = false;
    for (size_t i = 0; i < edges->count; i++) {
        const iges_radial_edge *edge = &edges->items[i];
        bool odd = edge->count % 2 == 1 && edge->layer_count > 2;
        any |= odd;
        for (size_t k = 0; k < edge->count && (odd || edge->layer_count == edge->count); k++)
            if (edge->items[k].layer_size == 1)
                suspect[connected_face(sewer, sewer->coedges.items[edge->items[k].coedge].face)] =
                    true;
    }
    return any;
}

static void join_cells(const iges_sewer *sewer, const iges_radial_edges *edges, uint32_t *sides)
{
    for (size_t i = 0; i < edges->count; i++) {
        const iges_radial_edge *edge = &edges->items[i];
        for (size_t k = 0; k < edge->count; k++)
            iges_set_join(sides, radial_side(sewer, &edge->items[k], true),
                          radial_side(sewer, &edge->items[(k + 1) % edge->count], false));
    }
}

/* The infinite cell gets a negative volume. */
static bool measure_cells(iges_sewer *sewer, uint32_t *sides, cell *cells)
{
    for (uint32_t side = 0; side < 2 * sewer->part->face_count; side++) {
        uint32_t face = side / 2, root = iges_set_find(sides, side);
        cells[root].leaks |= sewer->is_sheet[connected_face(sewer, face)] ||
                             !trimmed_face_is_bounded(sewer_face(sewer, face));
        if (cells[root].leaks)
            continue;
        const iges_moments *moments = iges_sewer_moments(sewer, face);
        if (!moments)
            return false;
        cells[root].volume += iges_moments_volume(
            moments, side % 2 == 0, box_center(sewer_face(sewer, root / 2)->box), &(iges_vec3){0});
    }
    return true;
}

bool iges_find_shared_walls(iges_sewer *sewer, const iges_radial_edges *edges, size_t *count)
{
    size_t face_count = sewer->part->face_count;
    bool *suspect = iges_arena_zeroed(&sewer->scratch, face_count, sizeof *suspect);
    *count = 0;
    if (!suspect || !mark_suspects(sewer, edges, suspect))
        return suspect != NULL;
    uint32_t *sides = iges_arena_copy(&sewer->scratch, sewer->sides, 2 * face_count, sizeof *sides);
    cell *cells = iges_arena_zeroed(&sewer->scratch, 2 * face_count, sizeof *cells);
    if (!sides || !cells)
        return false;
    join_cells(sewer, edges, sides);
    if (!measure_cells(sewer, sides, cells))
        return false;
    for (uint32_t face = 0; face < face_count; face++) {
        bool shared = suspect[connected_face(sewer, face)];
        for (uint32_t side = 2 * face; side < 2 * face + 2; side++) {
            const cell *beside = &cells[iges_set_find(sides, side)];
            shared &= !beside->leaks && beside->volume > 0;
        }
        sewer->faces[face].shared = shared;
        *count += shared;
    }
    return true;
}
