/*
 * The edges where more than two faces meet, with those faces in order round each: the radial cycles
 * of Weiler, "The radial edge structure", in Geometric Modeling for CAD Applications, 1988.
 */
#include "topology/sewing/sewer.h"

#include "base/point_tree.h"

#include <stdlib.h>

/* In radians. Faces that leave an edge in directions this near lie on each other. */
static const double SAME_DIRECTION = 1e-2;

typedef struct gathering {
    iges_sewer *sewer;
    IGES_ARRAY(iges_radial_coedge) items; /* Of the edge at hand. */
    bool *taken;                          /* For each coedge. */
    uint32_t first;
} gathering;

/* The unit vectors along the coedge and from it into its face, where it passes `point`. */
static void directions_at(const iges_sewer *sewer, const iges_loose_coedge *coedge, iges_vec3 point,
                          iges_vec3 *along, iges_vec3 *inwards)
{
    double s;
    iges_uv at[2];
    iges_vec3 there[3];
    iges_trim_nearest(coedge_surface(sewer, coedge), coedge_trim(sewer, coedge), coedge->s, point,
                      &s);
    trim_eval(coedge_trim(sewer, coedge), s, 1, at);
    surface_eval(coedge_surface(sewer, coedge), at[0], 1, there);
    *along = vec3_unit(surface_step(there, at[1]));
    *inwards = vec3_unit(vec3_cross(vec3_cross(there[IGES_SU], there[IGES_SV]), *along));
}

/* Off the middle, where a symmetric edge may have a point of its own kind. */
static iges_vec3 test_point(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    return coedge_point(sewer, coedge, 0.46);
}

/* Whether a cycle is no sound edge: an odd number of faces, or two that lie on each other. */
static bool is_incomplete(const iges_sewer *sewer, uint32_t first)
{
    const iges_loose_coedge *coedges = sewer->coedges.items, *coedge = &coedges[first];
    size_t count = 1;
    for (uint32_t i = coedge->mate; i != first && i != IGES_NO_COEDGE; i = coedges[i].mate)
        count++;
    if (count != 2 || coedge_trim(sewer, coedge)->edge != 0)
        return count % 2 == 1;
    iges_vec3 point = test_point(sewer, coedge), along, inwards[2];
    directions_at(sewer, coedge, point, &along, &inwards[0]);
    directions_at(sewer, &coedges[coedge->mate], point, &along, &inwards[1]);
    return vec3_distance(inwards[0], inwards[1]) < SAME_DIRECTION;
}

static bool take_cycle(gathering *job, uint32_t first, bool against)
{
    const iges_loose_coedge *coedges = job->sewer->coedges.items;
    for (uint32_t i = first; i != IGES_NO_COEDGE && !job->taken[i]; i = coedges[i].mate) {
        job->taken[i] = true;
        iges_radial_coedge item = {i, against != (coedges[i].against != coedges[first].against)};
        if (!IGES_PUSH(job->sewer->context, &job->items, item))
            return false;
    }
    return true;
}

/* How far a coedge may be from where it was meant to be, as far as its face and its mate show. */
static double noise_of(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    return coedge_trim(sewer, coedge)->edge != 0
               ? 0
               : coedge->gap + sewer_face(sewer, coedge->face)->gap;
}

/* A pass may have paired the coedges that fitted best, though they are of different solids. */
static bool consider_cycle(void *user, const iges_tagged_point *other)
{
    const double comparable = 8;
    gathering *job = user;
    iges_sewer *sewer = job->sewer;
    const iges_loose_coedge *first = &sewer->coedges.items[job->first],
                            *second = &sewer->coedges.items[other->tag];
    iges_coedge_match match = {{job->first, other->tag}};
    double tolerance = iges_min(iges_coedges_limit(sewer, job->first, other->tag),
                                first->length / IGES_SHORTEST_EDGE);
    if (job->taken[other->tag] || !iges_coedges_run_together(sewer, tolerance, false, &match))
        return true;
    bool same_edge =
        coedge_is_free(first) && coedge_is_free(second)
            ? iges_coedges_bound_sliver(sewer, &match)
            : match.gap < comparable * (noise_of(sewer, first) + noise_of(sewer, second)) ||
                  is_incomplete(sewer, job->first) || is_incomplete(sewer, other->tag);
    return !same_edge || take_cycle(job, other->tag, !match.parallel);
}

static int compare_angles(const void *left, const void *right)
{
    const iges_radial_coedge *a = left, *b = right;
    return a->angle != b->angle ? (a->angle > b->angle) - (a->angle < b->angle)
                                : (a->coedge > b->coedge) - (a->coedge < b->coedge);
}

static void sort_round(const iges_sewer *sewer, iges_radial_edge *edge)
{
    iges_radial_coedge *items = edge->items;
    iges_vec3 point = test_point(sewer, &sewer->coedges.items[items[0].coedge]), x, y;
    for (size_t i = 0; i < edge->count; i++) {
        iges_vec3 along, inwards;
        directions_at(sewer, &sewer->coedges.items[items[i].coedge], point, &along, &inwards);
        if (i == 0) {
            x = inwards;
            y = vec3_cross(along, inwards);
        }
        /* Counted from a little before the first, so that its layer is not cut in two. */
        double angle = atan2(vec3_dot(inwards, y), vec3_dot(inwards, x));
        items[i].angle = isnan(angle) ? 0 : angle < -SAME_DIRECTION ? angle + 2 * IGES_PI : angle;
    }
    qsort(items, edge->count, sizeof *items, compare_angles);
    for (uint32_t first = 0, end = 1; first < edge->count; first = end++, edge->layer_count++) {
        while (end < edge->count && items[end].angle - items[end - 1].angle < SAME_DIRECTION)
            end++;
        for (uint32_t i = first; i < end; i++) {
            items[i].layer = edge->layer_count;
            items[i].layer_size = end - first;
        }
    }
}

static bool is_first_of_cycle(const iges_sewer *sewer, uint32_t coedge)
{
    const iges_loose_coedge *coedges = sewer->coedges.items;
    uint32_t other = coedges[coedge].mate;
    while (other != IGES_NO_COEDGE && other > coedge)
        other = coedges[other].mate;
    return !coedges[coedge].collapsed && other >= coedge;
}

static bool gather(gathering *job, iges_tagged_point *keys, iges_radial_edges *edges)
{
    iges_sewer *sewer = job->sewer;
    size_t count = 0;
    for (uint32_t i = 0; i < sewer->coedges.count; i++)
        if (is_first_of_cycle(sewer, i))
            keys[count++] = (iges_tagged_point){coedge_key(sewer, &sewer->coedges.items[i]), i};
    iges_point_tree_build(keys, count);
    for (job->first = 0; job->first < sewer->coedges.count; job->first++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[job->first];
        if (job->taken[job->first] || coedge->collapsed)
            continue;
        iges_vec3 key = coedge_key(sewer, coedge);
        iges_box box = box_widen((iges_box){key, key}, sewer->limits[coedge->face]);
        job->items.count = 0;
        if (!take_cycle(job, job->first, false) ||
            !iges_point_tree_visit(keys, count, &box, consider_cycle, job))
            return false;
        if (job->items.count <= 2)
            continue;
        iges_radial_edge edge = {iges_arena_copy(&sewer->scratch, job->items.items,
                                                 job->items.count, sizeof *job->items.items),
                                 (uint32_t)job->items.count};
        if (!edge.items)
            return false;
        sort_round(sewer, &edge);
        if (!IGES_PUSH(sewer->context, edges, edge))
            return false;
    }
    return true;
}

/* Connects the faces along all edges but the radial ones. `radial` is scratch space. */
static void connect_patches(iges_sewer *sewer, const iges_radial_edges *edges, bool *radial)
{
    const iges_loose_coedge *coedges = sewer->coedges.items;
    for (size_t i = 0; i < sewer->coedges.count; i++)
        radial[i] = false;
    for (size_t i = 0; i < edges->count; i++)
        for (size_t k = 0; k < edges->items[i].count; k++)
            radial[edges->items[i].items[k].coedge] = true;
    iges_sides_reset(sewer);
    for (size_t i = 0; i < sewer->coedges.count; i++)
        if (!radial[i] && coedges[i].mate != IGES_NO_COEDGE &&
            !iges_coedge_is_tiny(sewer, &coedges[i]))
            iges_sides_join(sewer, &coedges[i], &coedges[coedges[i].mate]);
    for (size_t i = 0; i < sewer->part->face_count; i++)
        sewer->is_sheet[i] = false;
    for (size_t i = 0; i < sewer->coedges.count; i++)
        if (!radial[i] && coedge_is_free(&coedges[i]))
            sewer->is_sheet[connected_face(sewer, coedges[i].face)] = true;
}

/* A sheet with free edges may touch a solid, but is no part of it. */
static void set_sheets_aside(iges_sewer *sewer, iges_radial_edge *edge)
{
    iges_loose_coedge *coedges = sewer->coedges.items;
    uint32_t count = 0;
    for (uint32_t i = 0; i < edge->count; i++)
        count += !sewer->is_sheet[connected_face(sewer, coedges[edge->items[i].coedge].face)];
    if (count < 2 || count == edge->count)
        return;
    count = 0;
    for (uint32_t i = 0; i < edge->count; i++) {
        iges_radial_coedge item = edge->items[i];
        if (sewer->is_sheet[connected_face(sewer, coedges[item.coedge].face)])
            coedges[item.coedge].mate = IGES_NO_COEDGE;
        else
            edge->items[count++] = item;
    }
    *edge = (iges_radial_edge){edge->items, count};
    for (uint32_t i = count; i-- > 0;)
        edge->items[i].against ^= edge->items[0].against;
    sort_round(sewer, edge);
}

bool iges_find_radial_edges(iges_sewer *sewer, iges_radial_edges *edges)
{
    size_t count = sewer->coedges.count;
    iges_tagged_point *keys = iges_alloc(sewer->context, count, sizeof *keys);
    gathering job = {sewer, .taken = iges_arena_zeroed(&sewer->scratch, count, sizeof(bool))};
    sewer->is_sheet = iges_arena_alloc(&sewer->scratch, sewer->part->face_count, sizeof(bool));
    bool stored = keys && job.taken && sewer->is_sheet && gather(&job, keys, edges);
    iges_free(keys);
    iges_free(job.items.items);
    if (stored && edges->count > 0)
        connect_patches(sewer, edges, job.taken);
    for (size_t i = 0; stored && i < edges->count; i++)
        set_sheets_aside(sewer, &edges->items[i]);
    return stored;
}
