/* Grouping sewn faces into shells, and turning each shell's faces outwards. */
#include "topology/sewing/sewer.h"

#include "base/parallel.h"

#include <stdlib.h>

enum { FACES_A_TASK = 16 };

/* A rough volume is trusted for its sign above this share of area times size. */
static const double SURELY_THICK = 1e-3;

/* Below this share of its size, a shell's narrow faces are lost in the first pass of sewing. */
static const double FLAT = 5e-8;

/* In limits. An edge that is shorter says little about which way its faces look. */
static const double SHORT_EDGE = 4;
static const double TINY_EDGE = 5e-3; /* And this one nothing. */

const iges_moments *iges_sewer_moments(iges_sewer *sewer, uint32_t face)
{
    iges_moments *moments = &sewer->moments[face];
    return moments->area != 0 || iges_face_moments(sewer_face(sewer, face), 0, moments) ? moments
                                                                                        : NULL;
}

void iges_sides_reset(iges_sewer *sewer)
{
    for (uint32_t i = 0; i < 2 * sewer->part->face_count; i++)
        sewer->sides[i] = i;
}

bool iges_sides_join(iges_sewer *sewer, const iges_loose_coedge *a, const iges_loose_coedge *b)
{
    uint32_t across = side_across(a, b);
    if (iges_set_find(sewer->sides, 2 * a->face) == iges_set_find(sewer->sides, across ^ 1))
        return false;
    iges_set_join(sewer->sides, 2 * a->face, across);
    iges_set_join(sewer->sides, 2 * a->face + 1, across ^ 1);
    return true;
}

static int compare_weights(const void *left, const void *right)
{
    const iges_weighed_item *a = left, *b = right;
    return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight)
                                  : (a->item > b->item) - (a->item < b->item);
}

void iges_sort_by_weight(iges_weighed_item *items, size_t count)
{
    qsort(items, count, sizeof *items, compare_weights);
}

bool iges_coedge_is_tiny(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    if (coedge->mate < (size_t)(coedge - sewer->coedges.items)) /* The same for both. */
        coedge = &sewer->coedges.items[coedge->mate];
    double limit = sewer->limits[coedge->face];
    return coedge->length < iges_min(TINY_EDGE * limit + 4 * coedge->gap, SHORT_EDGE * limit);
}

static void collapse_edge(iges_loose_coedge *coedges, iges_loose_coedge *coedge)
{
    coedge->collapsed = coedges[coedge->mate].collapsed = true;
    coedges[coedge->mate].mate = IGES_NO_COEDGE;
    coedge->mate = IGES_NO_COEDGE;
}

/*
 * Where edges contradict one another, the long edges of wide faces decide: a maximum spanning tree,
 * by Kruskal's method. So a sliver cannot turn its neighbours over.
 */
static bool connect_by_weight(iges_sewer *sewer)
{
    iges_loose_coedge *coedges = sewer->coedges.items;
    iges_weighed_item *edges =
        iges_arena_alloc(&sewer->scratch, sewer->coedges.count, sizeof *edges);
    size_t count = 0;
    for (uint32_t i = 0; edges && i < sewer->coedges.count; i++) {
        if (coedges[i].mate == IGES_NO_COEDGE || coedges[i].mate < i ||
            iges_coedge_is_tiny(sewer, &coedges[i]))
            continue;
        edges[count] = (iges_weighed_item){coedges[i].length, i};
        for (int k = 0; k < 2; k++) {
            uint32_t face = coedges[k == 0 ? i : coedges[i].mate].face;
            const iges_moments *moments = iges_sewer_moments(sewer, face);
            if (!moments)
                return false;
            edges[count].weight =
                iges_min(fabs(moments->area) / box_diagonal(sewer_face(sewer, face)->box),
                         edges[count].weight);
        }
        count++;
    }
    if (!edges)
        return false;
    iges_sort_by_weight(edges, count);
    iges_sides_reset(sewer);
    for (size_t i = 0; i < count; i++) {
        iges_loose_coedge *a = &coedges[edges[i].item];
        if (!iges_sides_join(sewer, a, &coedges[a->mate]) &&
            a->length < SHORT_EDGE * sewer->limits[a->face])
            collapse_edge(coedges, a);
    }
    return true;
}

/* Tiny edges take in tiny faces. Between two shells, one is only a point where they touch. */
static bool connect_tiny(iges_sewer *sewer)
{
    iges_loose_coedge *coedges = sewer->coedges.items;
    bool *large = iges_arena_zeroed(&sewer->scratch, sewer->part->face_count, sizeof *large);
    for (size_t i = 0; large && i < sewer->coedges.count; i++)
        if (!coedges[i].collapsed && !iges_coedge_is_tiny(sewer, &coedges[i]))
            large[connected_face(sewer, coedges[i].face)] = true;
    for (size_t i = 0; large && i < sewer->coedges.count; i++) {
        if (coedges[i].mate > i || !iges_coedge_is_tiny(sewer, &coedges[i]))
            continue;
        uint32_t a = connected_face(sewer, coedges[i].face),
                 b = connected_face(sewer, coedges[coedges[i].mate].face);
        if ((a != b && large[a] && large[b]) ||
            !iges_sides_join(sewer, &coedges[i], &coedges[coedges[i].mate]))
            collapse_edge(coedges, &coedges[i]);
        else
            large[a] = large[b] = large[a] || large[b];
    }
    return large != NULL;
}

static bool connect_faces(iges_sewer *sewer)
{
    const iges_loose_coedge *coedges = sewer->coedges.items;
    bool consistent = true;
    iges_sides_reset(sewer);
    for (size_t i = 0; i < sewer->coedges.count && consistent; i++)
        if (coedges[i].mate < i && !iges_coedge_is_tiny(sewer, &coedges[i]))
            consistent = iges_sides_join(sewer, &coedges[i], &coedges[coedges[i].mate]);
    return (consistent || connect_by_weight(sewer)) && connect_tiny(sewer);
}

void iges_shell_turn_over(iges_sewer *sewer, iges_loose_shell *shell)
{
    for (size_t i = 0; i < shell->sewn.face_count; i++)
        sewer->faces[shell_face(sewer, shell, i)].reversed ^= true;
    shell->volume = -shell->volume;
}

/* Each shell then looks the way that most of its faces do in the file. */
static void group_faces(iges_sewer *sewer)
{
    size_t count = sewer->part->face_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t root = iges_set_find(sewer->sides, 2 * i), first = root / 2;
        if (first == i)
            sewer->shells[sewer->shell_count] =
                (iges_loose_shell){{i, .closed = true, .opening_face = i,
                                    .opening = {NAN, NAN, NAN}, .box = box_empty()},
                                   .outer = (uint32_t)sewer->shell_count};
        iges_sewn_face *face = &sewer->faces[i];
        face->shell = first == i ? (uint32_t)sewer->shell_count++ : sewer->faces[first].shell;
        face->reversed = sewer->part->faces[first].reversed != root % 2;
        iges_sewn_shell *shell = &sewer->shells[face->shell].sewn;
        face->rank = shell->face_count++;
        shell->box = box_join(shell->box, sewer_face(sewer, i)->box);
        shell->closed &= sewer_face(sewer, i)->trim_count > 0;
    }
    for (size_t i = 1; i < sewer->shell_count; i++) {
        const iges_sewn_shell *before = &sewer->shells[i - 1].sewn;
        sewer->shells[i].sewn.first_rank = before->first_rank + before->face_count;
    }
    for (uint32_t i = 0; i < count; i++)
        sewer->faces_by_shell[sewer->shells[sewer->faces[i].shell].sewn.first_rank +
                              sewer->faces[i].rank] = i;
    for (iges_loose_shell *shell = sewer->shells; shell < sewer->shells + sewer->shell_count;
         shell++) {
        size_t turned = 0;
        for (size_t i = 0; i < shell->sewn.face_count; i++) {
            uint32_t face = shell_face(sewer, shell, i);
            turned += sewer->faces[face].reversed != sewer->part->faces[face].reversed;
        }
        if (2 * turned > shell->sewn.face_count)
            iges_shell_turn_over(sewer, shell);
    }
}

/* Of a shell's edges. */
typedef struct edge_sums {
    double length, longest_open;
} edge_sums;

static void survey_edges(iges_sewer *sewer, edge_sums *sums)
{
    for (size_t i = 0; i < sewer->coedges.count; i++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[i];
        if (coedge->mate < i || coedge->collapsed)
            continue;
        iges_sewn_shell *shell = &sewer->shells[sewer->faces[coedge->face].shell].sewn;
        edge_sums *sum = &sums[sewer->faces[coedge->face].shell];
        double gap = coedge->mate == IGES_NO_COEDGE ? 0 : coedge->gap;
        shell->max_gap = iges_max(gap, shell->max_gap);
        sum->length += coedge->length;
        shell->gap_area += coedge->length * gap;
        if (!coedge_is_open(sewer, coedge))
            continue;
        shell->open_edge_count++;
        shell->closed = false;
        if (coedge->length > sum->longest_open) {
            sum->longest_open = coedge->length;
            shell->opening_face = coedge->face;
            shell->opening = coedge_point(sewer, coedge, 0.5);
        }
    }
}

static iges_status take_rough_moments(void *user, size_t begin, size_t end, int worker,
                                      iges_error *error)
{
    (void)worker;
    iges_sewer *sewer = user;
    for (size_t i = begin; i < end; i++)
        if (sewer->shells[sewer->faces[i].shell].sewn.closed &&
            !iges_sewer_moments(sewer, (uint32_t)i))
            return iges_no_memory(sewer->context, error);
    return IGES_OK;
}

static void sum_volume(const iges_sewer *sewer, iges_loose_shell *shell)
{
    shell->volume = shell->area = 0;
    for (size_t i = 0; i < shell->sewn.face_count; i++) {
        uint32_t face = shell_face(sewer, shell, i);
        shell->volume += iges_moments_volume(&sewer->moments[face], sewer->faces[face].reversed,
                                             box_center(shell->sewn.box), &(iges_vec3){0});
        shell->area += sewer->moments[face].area;
    }
}

static bool turn_outwards(iges_sewer *sewer, iges_loose_shell *shell, const edge_sums *edges)
{
    sum_volume(sewer, shell);
    double size = box_diagonal(shell->sewn.box);
    if (fabs(shell->volume) < SURELY_THICK * shell->area * size) {
        for (size_t i = 0; i < shell->sewn.face_count; i++) {
            uint32_t face = shell_face(sewer, shell, i);
            if (!iges_face_moments(sewer_face(sewer, face), IGES_FINE_TOLERANCE,
                                   &sewer->moments[face]))
                return false;
        }
        sum_volume(sewer, shell);
    }
    /* A face and its copy close up too, and so do two sheets that are only a gap apart. */
    double thickness = 2 * fabs(shell->volume) / shell->area;
    shell->sewn.closed =
        thickness > FLAT * size &&
        (sewer->part->oriented || !(thickness * edges->length <= 1.5 * shell->sewn.gap_area));
    shell->inverted = shell->volume < 0;
    if (shell->sewn.closed && shell->inverted)
        iges_shell_turn_over(sewer, shell);
    return true;
}

iges_status iges_find_shells(iges_sewer *sewer, iges_error *error)
{
    size_t count = sewer->part->face_count;
    sewer->shells = iges_arena_alloc(&sewer->scratch, count, sizeof *sewer->shells);
    sewer->faces_by_shell = iges_arena_alloc(&sewer->scratch, count, sizeof *sewer->faces_by_shell);
    edge_sums *edges = iges_arena_zeroed(&sewer->scratch, count, sizeof *edges);
    if (!sewer->shells || !sewer->faces_by_shell || !edges || !connect_faces(sewer) ||
        !iges_coedges_join_ends(sewer))
        return iges_no_memory(sewer->context, error);
    group_faces(sewer);
    survey_edges(sewer, edges);
    IGES_TRY(iges_run_job(
        sewer->context, &(iges_job){take_rough_moments, sewer, count, FACES_A_TASK, sewer->threads},
        error));
    for (size_t i = 0; i < sewer->shell_count; i++)
        if (sewer->shells[i].sewn.closed && !turn_outwards(sewer, &sewer->shells[i], &edges[i]))
            return iges_no_memory(sewer->context, error);
    return IGES_OK;
}
