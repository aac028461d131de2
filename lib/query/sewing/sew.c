/*
 * Sewing in rounds of growing tolerance. Each round touches only what is still free, so a small
 * feature that fits exactly is never lost to the wide tolerance that a sloppy edge needs.
 */
#include "query/sewing/stitching.h"

#include "base/sets.h"

#include <float.h>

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
        gap = iges_max(part->faces[i].region->gap, gap);
    return iges_clamp(4 * gap, USUAL_TOLERANCE * size, WIDEST_TOLERANCE * size);
}

static bool has_free_sides(const iges_stitching *work)
{
    for (size_t i = 0; i < work->sides.count; i++)
        if (side_is_free(&work->sides.items[i]))
            return true;
    return false;
}

static bool stitch(iges_stitching *work)
{
    iges_box box = work->part->box;
    double rounding = box_is_empty(box) ? 0 : 64 * DBL_EPSILON * vec3_length(box_center(box));
    double tolerance = FIRST_TOLERANCE * box_diagonal(box) + rounding,
           last = last_tolerance(work->part);
    work->tolerance = tolerance;
    if (!iges_sides_collect(work))
        return false;
    iges_sides_collapse(work, 1.5 * tolerance, false);
    if (!iges_sides_match_by_name(work, last))
        return false;
    while (!work->last_round && has_free_sides(work)) {
        work->last_round = !(tolerance < last);
        bool split;
        if (!iges_sides_match(work, tolerance) || !iges_sides_split(work, tolerance, &split) ||
            (split && !iges_sides_match(work, tolerance)))
            return false;
        iges_sides_collapse(work, 1.5 * tolerance, true);
        tolerance = iges_min(GROWTH * tolerance, last);
    }
    return true;
}

/* Corners that the sewing has made one get the same number, and their mean position. */
static iges_vec3 *merge_corners(const iges_stitching *work, iges_arena *arena, uint32_t *numbers,
                                size_t *count)
{
    uint32_t *sets = numbers + work->corners.count;
    for (uint32_t i = 0; i < work->corners.count; i++)
        sets[i] = i;
    for (size_t i = 0; i < work->sides.count; i++) {
        const iges_side *side = &work->sides.items[i];
        if (side->collapsed)
            iges_set_join(sets, side->corner[0], side->corner[1]);
        for (int end = 0; end < 2 && side->mate != IGES_NO_SIDE; end++)
            iges_set_join(sets, side->corner[end],
                          work->sides.items[side->mate].corner[side->parallel ? end : 1 - end]);
    }
    *count = 0;
    for (uint32_t i = 0; i < work->corners.count; i++) {
        uint32_t first = iges_set_find(sets, i);
        numbers[i] = first == i ? (uint32_t)(*count)++ : numbers[first];
    }

    iges_vec3 *vertices = iges_arena_zeroed(arena, *count, sizeof *vertices);
    uint32_t *members = sets;
    for (size_t i = 0; i < *count; i++)
        members[i] = 0;
    for (size_t i = 0; vertices && i < work->corners.count; i++)
        vertices[numbers[i]] =
            vec3_lerp(vertices[numbers[i]], work->corners.items[i], 1.0 / ++members[numbers[i]]);
    return vertices;
}

/* Each trim's first side keeps its place among the sides, and the pieces cut from it follow it. */
static void number_uses(const iges_stitching *work, uint32_t *use_of, iges_sewn_face *faces)
{
    const iges_side *sides = work->sides.items;
    uint32_t count = 0;
    for (uint32_t first = 0; first < work->sides.count && sides[first].s.min == 0; first++) {
        iges_sewn_face *face = &faces[sides[first].face];
        if (face->use_count == 0)
            face->first_use = count;
        uint32_t side = first;
        do {
            use_of[side] = count++;
            face->use_count++;
            side = sides[side].after;
        } while (sides[side].s.min != 0);
    }
}

static void write_uses(const iges_stitching *work, const uint32_t *use_of,
                       const uint32_t *vertex_of, iges_edge_use *uses, iges_edge *edges,
                       size_t *edge_count)
{
    for (uint32_t i = 0; i < work->sides.count; i++) {
        const iges_side *side = &work->sides.items[i];
        uint32_t own = use_of[i], mate = side->mate == IGES_NO_SIDE ? own : use_of[side->mate];
        uses[own].face = side->face;
        uses[own].trim = side->trim;
        uses[own].s = side->s;
        uses[own].vertex[0] = vertex_of[side->corner[0]];
        uses[own].vertex[1] = vertex_of[side->corner[1]];
        uses[own].next = mate;
        uses[own].forward = own <= mate || side->parallel;
        if (side->collapsed) {
            uses[own].edge = IGES_NO_EDGE;
        } else if (own <= mate) {
            uses[own].edge = uses[mate].edge = (uint32_t)*edge_count;
            edges[(*edge_count)++] = (iges_edge){own, own == mate ? 1 : 2, side->gap};
        }
    }
}

/* A free side may have had its two ends made one by the sides round it. */
static void collapse_pinched(iges_stitching *work, const uint32_t *vertex_of)
{
    double longest = 2 * last_tolerance(work->part);
    for (size_t i = 0; i < work->sides.count; i++) {
        iges_side *side = &work->sides.items[i];
        side->collapsed |= side_is_free(side) && side->length < longest && side->after != i &&
                           vertex_of[side->corner[0]] == vertex_of[side->corner[1]];
    }
}

static bool publish(iges_stitching *work, iges_arena *arena, iges_sewn_face *faces,
                    iges_sewing *sewing)
{
    size_t side_count = work->sides.count;
    uint32_t *numbers =
        iges_alloc(work->context, side_count + 2 * work->corners.count, sizeof *numbers);
    iges_edge_use *uses = iges_arena_alloc(arena, side_count, sizeof *uses);
    iges_edge *edges = iges_arena_alloc(arena, side_count, sizeof *edges);
    *sewing = (iges_sewing){.uses = uses,
                            .edges = edges,
                            .faces = faces,
                            .use_count = side_count,
                            .tolerance = work->tolerance};
    iges_vec3 *vertices =
        numbers && uses && edges
            ? merge_corners(work, arena, numbers + side_count, &sewing->vertex_count)
            : NULL;
    sewing->vertices = vertices;
    if (vertices) {
        collapse_pinched(work, numbers + side_count);
        number_uses(work, numbers, faces);
        write_uses(work, numbers, numbers + side_count, uses, edges, &sewing->edge_count);
    }
    iges_free(numbers);
    return sewing->vertices != NULL;
}

static bool mark_openings(const iges_stitching *work, const iges_sewing *sewing,
                          iges_sewn_shell *shells)
{
    double *longest = iges_alloc_zeroed(work->context, sewing->shell_count, sizeof *longest);
    for (size_t i = 0; longest && i < work->sides.count; i++) {
        const iges_side *side = &work->sides.items[i];
        uint32_t shell = sewing->faces[side->face].shell;
        if (side_is_free(side) && side->length > longest[shell]) {
            longest[shell] = side->length;
            shells[shell].opening = iges_side_point(work, side, 0.5);
        }
    }
    bool stored = longest != NULL;
    iges_free(longest);
    return stored;
}

static iges_status sew(iges_stitching *work, const struct iges_moments *moments, int threads,
                       iges_arena *arena, iges_sewing *sewing, iges_error *error)
{
    const iges_part *part = work->part;
    iges_sewn_face *faces = iges_arena_zeroed(arena, part->face_count, sizeof *faces);
    work->face_sets = iges_alloc(work->context, part->face_count, sizeof *work->face_sets);
    if (!faces || !work->face_sets)
        return iges_no_memory(work->context, error);
    for (uint32_t i = 0; i < part->face_count; i++)
        work->face_sets[i] = i;
    if (!stitch(work) || !publish(work, arena, faces, sewing))
        return iges_no_memory(work->context, error);
    iges_sewn_shell *shells;
    IGES_TRY(iges_find_shells(part, moments, threads, arena, faces, sewing, &shells, error));
    return mark_openings(work, sewing, shells) ? IGES_OK : iges_no_memory(work->context, error);
}

static iges_status sew_and_clean_up(const iges_part *part, const struct iges_moments *moments,
                                    int threads, iges_arena *arena, iges_sewing *sewing,
                                    iges_error *error)
{
    iges_stitching work = {part, arena->context};
    iges_status status = sew(&work, moments, threads, arena, sewing, error);
    iges_free(work.sides.items);
    iges_free(work.corners.items);
    iges_free(work.face_sets);
    return status;
}

iges_status iges_sew(const iges_part *part, int threads, iges_arena *arena, iges_sewing *sewing,
                     iges_error *error)
{
    return sew_and_clean_up(part, NULL, threads, arena, sewing, error);
}

iges_status iges_sew_measured(const iges_part *part, const struct iges_moments *moments,
                              iges_arena *arena, iges_sewing *sewing, iges_error *error)
{
    return sew_and_clean_up(part, moments, 1, arena, sewing, error);
}
