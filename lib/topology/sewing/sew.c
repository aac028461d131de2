/*
 * Sewing in passes of growing tolerance. Each pass touches only what is still free, so a small
 * feature that fits exactly is never lost to the wide tolerance that a sloppy edge needs.
 */
#include "topology/sewing/sewer.h"

#include "base/sets.h"

/* Shares of the part's size. */
static const double FIRST_TOLERANCE = 2e-8;
static const double USUAL_TOLERANCE = 2e-4;
static const double WIDEST_TOLERANCE =
    2e-3; /* Only where the faces' own curves disagree so much. */

static const double GROWTH = 5;

static double last_tolerance(const iges_part *part)
{
    double size = box_diagonal(part->box), gap = 0;
    for (size_t i = 0; i < part->face_count; i++)
        gap = iges_max(part->faces[i].trimmed->gap, gap);
    return iges_clamp(4 * gap, USUAL_TOLERANCE * size, WIDEST_TOLERANCE * size);
}

static bool has_free_coedges(const iges_sewer *sewer)
{
    for (size_t i = 0; i < sewer->coedges.count; i++)
        if (coedge_is_free(&sewer->coedges.items[i]))
            return true;
    return false;
}

static bool sew_in_passes(iges_sewer *sewer)
{
    iges_box box = sewer->part->box;
    double rounding = box_is_empty(box) ? 0 : rounding_noise(2 * vec3_length(box_center(box)));
    double tolerance = FIRST_TOLERANCE * box_diagonal(box) + rounding,
           last = last_tolerance(sewer->part);
    sewer->tolerance = tolerance;
    if (!iges_coedges_collect(sewer))
        return false;
    iges_coedges_collapse(sewer, 1.5 * tolerance, false);
    if (!iges_coedges_match_by_name(sewer, last))
        return false;
    while (!sewer->last_pass && has_free_coedges(sewer)) {
        sewer->last_pass = !(tolerance < last);
        bool split;
        if (!iges_coedges_match(sewer, tolerance) ||
            !iges_coedges_split(sewer, tolerance, &split) ||
            (split && !iges_coedges_match(sewer, tolerance)))
            return false;
        iges_coedges_collapse(sewer, 1.5 * tolerance, true);
        tolerance = iges_min(GROWTH * tolerance, last);
    }
    return true;
}

/* Vertices that the sewing has made one get the same number, and their mean position. */
static iges_vec3 *merge_vertices(const iges_sewer *sewer, iges_arena *arena, uint32_t *numbers,
                                 size_t *count)
{
    uint32_t *sets = numbers + sewer->vertices.count;
    for (uint32_t i = 0; i < sewer->vertices.count; i++)
        sets[i] = i;
    for (size_t i = 0; i < sewer->coedges.count; i++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[i];
        if (coedge->collapsed)
            iges_set_join(sets, coedge->vertex[0], coedge->vertex[1]);
        for (int end = 0; end < 2 && coedge->mate != IGES_NO_COEDGE; end++)
            iges_set_join(
                sets, coedge->vertex[end],
                sewer->coedges.items[coedge->mate].vertex[coedge->parallel ? end : 1 - end]);
    }
    *count = 0;
    for (uint32_t i = 0; i < sewer->vertices.count; i++) {
        uint32_t first = iges_set_find(sets, i);
        numbers[i] = first == i ? (uint32_t)(*count)++ : numbers[first];
    }

    iges_vec3 *vertices = iges_arena_zeroed(arena, *count, sizeof *vertices);
    uint32_t *members = sets;
    for (size_t i = 0; i < *count; i++)
        members[i] = 0;
    for (size_t i = 0; vertices && i < sewer->vertices.count; i++)
        vertices[numbers[i]] =
            vec3_lerp(vertices[numbers[i]], sewer->vertices.items[i], 1.0 / ++members[numbers[i]]);
    return vertices;
}

/* Each trim's first coedge keeps its place, and the pieces cut from it follow it. */
static void number_coedges(const iges_sewer *sewer, uint32_t *number_of, iges_sewn_face *faces)
{
    const iges_loose_coedge *coedges = sewer->coedges.items;
    uint32_t count = 0;
    for (uint32_t first = 0; first < sewer->coedges.count && coedges[first].s.min == 0; first++) {
        iges_sewn_face *face = &faces[coedges[first].face];
        if (face->coedge_count == 0)
            face->first_coedge = count;
        uint32_t coedge = first;
        do {
            number_of[coedge] = count++;
            face->coedge_count++;
            coedge = coedges[coedge].after;
        } while (coedges[coedge].s.min != 0);
    }
}

static void write_coedges(const iges_sewer *sewer, const uint32_t *number_of,
                          const uint32_t *vertex_of, iges_sewn_coedge *coedges,
                          iges_sewn_edge *edges, size_t *edge_count)
{
    for (uint32_t i = 0; i < sewer->coedges.count; i++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[i];
        uint32_t own = number_of[i],
                 mate = coedge->mate == IGES_NO_COEDGE ? own : number_of[coedge->mate];
        coedges[own].face = coedge->face;
        coedges[own].trim = coedge->trim;
        coedges[own].s = coedge->s;
        coedges[own].vertex[0] = vertex_of[coedge->vertex[0]];
        coedges[own].vertex[1] = vertex_of[coedge->vertex[1]];
        coedges[own].next = mate;
        coedges[own].forward = own <= mate || coedge->parallel;
        if (coedge->collapsed) {
            coedges[own].edge = IGES_NO_EDGE;
        } else if (own <= mate) {
            coedges[own].edge = coedges[mate].edge = (uint32_t)*edge_count;
            edges[(*edge_count)++] = (iges_sewn_edge){own, own == mate ? 1 : 2, coedge->gap};
        }
    }
}

/* A free coedge may have had its two ends made one by the coedges round it. */
static void collapse_pinched(iges_sewer *sewer, const uint32_t *vertex_of)
{
    double longest = 2 * last_tolerance(sewer->part);
    for (size_t i = 0; i < sewer->coedges.count; i++) {
        iges_loose_coedge *coedge = &sewer->coedges.items[i];
        coedge->collapsed |= coedge_is_free(coedge) && coedge->length < longest &&
                             coedge->after != i &&
                             vertex_of[coedge->vertex[0]] == vertex_of[coedge->vertex[1]];
    }
}

static bool publish(iges_sewer *sewer, iges_arena *arena, iges_sewn_face *faces,
                    iges_part_topology *topology)
{
    size_t coedge_count = sewer->coedges.count;
    uint32_t *numbers =
        iges_alloc(sewer->context, coedge_count + 2 * sewer->vertices.count, sizeof *numbers);
    iges_sewn_coedge *coedges = iges_arena_alloc(arena, coedge_count, sizeof *coedges);
    iges_sewn_edge *edges = iges_arena_alloc(arena, coedge_count, sizeof *edges);
    *topology = (iges_part_topology){.coedges = coedges,
                                     .edges = edges,
                                     .faces = faces,
                                     .coedge_count = coedge_count,
                                     .tolerance = sewer->tolerance};
    iges_vec3 *vertices =
        numbers && coedges && edges
            ? merge_vertices(sewer, arena, numbers + coedge_count, &topology->vertex_count)
            : NULL;
    topology->vertices = vertices;
    if (vertices) {
        collapse_pinched(sewer, numbers + coedge_count);
        number_coedges(sewer, numbers, faces);
        write_coedges(sewer, numbers, numbers + coedge_count, coedges, edges,
                      &topology->edge_count);
    }
    iges_free(numbers);
    return topology->vertices != NULL;
}

static bool mark_openings(const iges_sewer *sewer, const iges_part_topology *topology,
                          iges_sewn_shell *shells)
{
    double *longest = iges_alloc_zeroed(sewer->context, topology->shell_count, sizeof *longest);
    for (size_t i = 0; longest && i < sewer->coedges.count; i++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[i];
        uint32_t shell = topology->faces[coedge->face].shell;
        if (coedge_is_free(coedge) && coedge->length > longest[shell]) {
            longest[shell] = coedge->length;
            shells[shell].opening = iges_coedge_point(sewer, coedge, 0.5);
        }
    }
    bool stored = longest != NULL;
    iges_free(longest);
    return stored;
}

static iges_status sew(iges_sewer *sewer, int threads, iges_arena *arena,
                       iges_part_topology *topology, iges_error *error)
{
    const iges_part *part = sewer->part;
    iges_sewn_face *faces = iges_arena_zeroed(arena, part->face_count, sizeof *faces);
    sewer->face_sets = iges_alloc(sewer->context, part->face_count, sizeof *sewer->face_sets);
    if (!faces || !sewer->face_sets)
        return iges_no_memory(sewer->context, error);
    for (uint32_t i = 0; i < part->face_count; i++)
        sewer->face_sets[i] = i;
    if (!sew_in_passes(sewer) || !publish(sewer, arena, faces, topology))
        return iges_no_memory(sewer->context, error);
    iges_sewn_shell *shells;
    IGES_TRY(iges_find_shells(part, threads, arena, faces, topology, &shells, error));
    return mark_openings(sewer, topology, shells) ? IGES_OK : iges_no_memory(sewer->context, error);
}

iges_status iges_sew(const iges_part *part, int threads, iges_arena *arena,
                     iges_part_topology *topology, iges_error *error)
{
    iges_sewer sewer = {part, arena->context};
    iges_status status = sew(&sewer, threads, arena, topology, error);
    iges_free(sewer.coedges.items);
    iges_free(sewer.vertices.items);
    iges_free(sewer.face_sets);
    return status;
}
