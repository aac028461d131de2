/*
 * Sewing in passes of growing tolerance. Each pass touches only what is still free, so a small
 * feature that fits exactly is never lost to the wide tolerance that a sloppy edge needs.
 */
#include "topology/sewing/sewer.h"

#include <stdlib.h>
#include <string.h>

/* Shares of a body's size. */
static const double USUAL_LIMIT = 2e-4;
static const double SLOPPY_LIMIT = 2e-3; /* If its faces' own curves disagree by a quarter of it. */
static const double WIDEST_LIMIT = 1e-2; /* If they do by half, or the file's resolution says so. */

/* Of the mean length of its edges, which in a long, finely detailed body is less. */
static const double DETAIL_LIMIT = 0.03;

/* The share of a typical face's size that the first pass closes. */
static const double FIRST_TOLERANCE = 1e-7;

/* Splitting is slow, and most edges need none, so it waits for this share of the limit. */
static const double SPLIT_FROM = 1.0 / 32;

/* Passes go by the powers of this, so they are the same whatever else is in the part. */
static const double GROWTH = 4;

/* Faces that may be one body. */
typedef struct face_group {
    iges_box box;
    double gap;    /* The widest in their own boundaries. */
    double length; /* Of their coedges. */
    size_t coedge_count;
} face_group;

static void add_to_group(face_group *group, const iges_trimmed_face *trimmed)
{
    group->box = box_join(group->box, trimmed->box);
    group->gap = iges_max(trimmed->gap, group->gap);
    group->coedge_count += trimmed->trim_count;
    for (size_t k = 0; k < trimmed->trim_count; k++) {
        const iges_trim *trim = &trimmed->trims[k];
        for (size_t i = 1; i < trim->sample_count; i++)
            group->length += vec3_distance(trim->samples[i - 1].point, trim->samples[i].point);
    }
}

static double widest_gap(const iges_part *part, const face_group *group)
{
    if (part->sew_tolerance > 0 || box_is_empty(group->box))
        return part->sew_tolerance;
    double size = box_diagonal(group->box);
    double usual =
        iges_min(USUAL_LIMIT * size, DETAIL_LIMIT * group->length / (double)group->coedge_count);
    double shown = iges_max(2 * group->gap, 2 * IGES_PRINTED * vec3_length(box_center(group->box)));
    return iges_max(iges_clamp(4 * group->gap, usual, SLOPPY_LIMIT * size),
                    iges_min(iges_max(part->resolution, shown), WIDEST_LIMIT * size));
}

static double first_tolerance(iges_sewer *sewer)
{
    size_t count = sewer->part->face_count, bounded = 0;
    double *sizes = iges_arena_alloc(&sewer->scratch, count, sizeof *sizes);
    for (uint32_t i = 0; sizes && i < count; i++) {
        iges_box box = sewer_face(sewer, i)->box;
        if (!box_is_empty(box))
            sizes[bounded++] =
                FIRST_TOLERANCE * box_diagonal(box) + rounding_noise(2 * vec3_length(box.max));
    }
    if (bounded == 0)
        return sizes ? 0 : NAN;
    qsort(sizes, bounded, sizeof *sizes, iges_compare_doubles);
    return pow(GROWTH, floor(log(iges_max(sizes[bounded / 2], DBL_MIN)) / log(GROWTH)));
}

/* Empty if no coedge is free. */
static iges_range limits_of_free(const iges_sewer *sewer)
{
    iges_range limits = range_empty();
    for (size_t i = 0; i < sewer->coedges.count; i++)
        if (coedge_is_free(&sewer->coedges.items[i]))
            limits = range_add(limits, sewer->limits[sewer->coedges.items[i].face]);
    return limits;
}

static bool run_passes(iges_sewer *sewer)
{
    double tolerance = sewer->tolerance = first_tolerance(sewer);
    sewer->coedges.count = sewer->vertices.count = 0;
    if (isnan(tolerance) || !iges_coedges_collect(sewer))
        return false;
    iges_coedges_collapse(sewer, tolerance, false);
    if (!iges_coedges_match_by_name(sewer, false))
        return false;
    bool marked = false;
    for (iges_range limits; (limits = limits_of_free(sewer)).max >= 0; tolerance *= GROWTH) {
        bool split, last = !(tolerance < limits.max);
        if (!iges_coedges_match(sewer, tolerance, IGES_MATCH_EVEN) ||
            (!marked && !iges_coedges_mark_isolated(sewer, limits.max)))
            return false;
        marked = true;
        if (tolerance < SPLIT_FROM * limits.min)
            continue;
        if (!iges_coedges_split(sewer, tolerance, &split) ||
            (split && !iges_coedges_mark_isolated(sewer, limits.max)) ||
            ((split || last) &&
             !iges_coedges_match(sewer, tolerance, last ? IGES_MATCH_ODD : IGES_MATCH_EVEN)))
            return false;
        iges_coedges_collapse(sewer, tolerance, true);
        if (last)
            return iges_coedges_match_by_name(sewer, true) &&
                   (sewer->part->sew_tolerance > 0 ||
                    iges_coedges_match(sewer, tolerance, IGES_MATCH_BULGING));
    }
    return true;
}

/*
 * What a body is shows only once it is sewn. This gives each face the limit of those that it is now
 * connected to, and sets `exceeded` if more than that was closed.
 */
static bool limit_by_body(iges_sewer *sewer, bool *exceeded)
{
    size_t count = sewer->part->face_count;
    face_group *bodies = iges_arena_alloc(&sewer->scratch, count, sizeof *bodies);
    if (!bodies)
        return false;
    iges_sides_reset(sewer);
    const iges_loose_coedge *coedges = sewer->coedges.items;
    for (size_t i = 0; i < sewer->coedges.count; i++)
        if (coedges[i].mate != IGES_NO_COEDGE)
            iges_sides_join(sewer, &coedges[i], &coedges[coedges[i].mate]);
    for (uint32_t i = 0; i < count; i++) {
        bodies[i] = (face_group){box_empty()};
        add_to_group(&bodies[connected_face(sewer, i)], sewer_face(sewer, i));
    }
    for (uint32_t i = 0; i < count; i++)
        sewer->limits[i] =
            iges_min(widest_gap(sewer->part, &bodies[connected_face(sewer, i)]), sewer->limits[i]);
    *exceeded = false;
    for (size_t i = 0; i < sewer->coedges.count; i++) {
        double closed = coedges[i].collapsed ? coedges[i].length / IGES_SHORTEST_EDGE
                        : coedge_trim(sewer, &coedges[i])->edge != 0 ? 0
                                                                     : coedges[i].gap;
        *exceeded |= closed > sewer->limits[coedges[i].face];
    }
    return true;
}

static bool find_edges(iges_sewer *sewer, iges_radial_edges *radial)
{
    const iges_part *part = sewer->part;
    size_t count = part->face_count;
    sewer->limits = iges_arena_alloc(&sewer->scratch, count, sizeof *sewer->limits);
    sewer->moments = iges_arena_zeroed(&sewer->scratch, count, sizeof *sewer->moments);
    sewer->faces = iges_arena_zeroed(&sewer->scratch, count, sizeof *sewer->faces);
    sewer->sides = iges_arena_alloc(&sewer->scratch, 2 * count, sizeof *sewer->sides);
    if (!sewer->limits || !sewer->moments || !sewer->faces || !sewer->sides)
        return false;
    face_group all = {box_empty()};
    for (uint32_t i = 0; i < count; i++)
        add_to_group(&all, sewer_face(sewer, i));
    for (uint32_t i = 0; i < count; i++) {
        sewer->limits[i] = widest_gap(part, &all);
        sewer->faces[i].original = i;
    }
    bool exceeded;
    radial->count = 0;
    return run_passes(sewer) && limit_by_body(sewer, &exceeded) &&
           (!exceeded || run_passes(sewer)) && iges_find_radial_edges(sewer, radial);
}

/* Sews again, with a second copy of each shared wall, so that both its solids close. */
static bool repeat_walls(iges_sewer *sewer, size_t wall_count, iges_arena *arena,
                         iges_radial_edges *radial)
{
    const iges_sewn_face *marked = sewer->faces;
    size_t count = sewer->part->face_count;
    iges_part *part = iges_arena_copy(arena, sewer->part, 1, sizeof *part);
    iges_part_face *faces = iges_arena_alloc(arena, count + wall_count, sizeof *faces);
    if (!part || !faces)
        return false;
    part->faces = memcpy(faces, part->faces, count * sizeof *faces);
    for (size_t i = 0; i < count; i++)
        if (marked[i].shared)
            faces[part->face_count++] = faces[i];
    sewer->part = part;
    if (!find_edges(sewer, radial))
        return false;
    for (uint32_t i = 0, copy = (uint32_t)count; i < count; i++)
        if (marked[i].shared)
            sewer->faces[copy++] = sewer->faces[i] = marked[i];
    return true;
}

static iges_status sew(iges_sewer *sewer, iges_radial_edges *radial, iges_arena *arena,
                       iges_part_topology *topology, iges_error *error)
{
    size_t wall_count;
    if (!find_edges(sewer, radial) || !iges_find_shared_walls(sewer, radial, &wall_count) ||
        (wall_count > 0 && !repeat_walls(sewer, wall_count, arena, radial)) ||
        !iges_pair_radial_edges(sewer, radial))
        return iges_no_memory(sewer->context, error);
    IGES_TRY(iges_find_shells(sewer, error));
    return iges_find_voids(sewer) && iges_number_topology(sewer, arena, topology)
               ? IGES_OK
               : iges_no_memory(sewer->context, error);
}

iges_status iges_sew(const iges_part *part, int threads, iges_arena *arena,
                     iges_part_topology *topology, iges_error *error)
{
    iges_sewer sewer = {part, arena->context, {arena->context}, threads};
    iges_radial_edges radial = {0};
    iges_status status = sew(&sewer, &radial, arena, topology, error);
    iges_free(radial.items);
    iges_free(sewer.coedges.items);
    iges_free(sewer.vertices.items);
    iges_arena_release(&sewer.scratch);
    return status;
}
