/*
 * Pairing the faces round an edge that has more than two. Faces that are connected elsewhere stay
 * together. The others pair across the wedges of material, which lie beside the walls where two
 * solids touch. A face that has been paired keeps its material on that side at its other edges.
 */
#include "topology/sewing/sewer.h"

#include <stdlib.h>

/* More than this at one edge are copies of the same faces, and pair in the order of the file. */
enum { MAX_WEIGHED = 24 };

typedef struct pairing {
    iges_sewer *sewer;
    const iges_radial_edge *edge;
    bool *is_material; /* By the root of a side: material lies there. */
    bool wedge_used[MAX_WEIGHED];
} pairing;

/* Lesser is better, item by item. */
typedef struct merit {
    double keys[5];
} merit;

static bool is_better(const merit *a, const merit *b)
{
    size_t i = 0;
    while (i + 1 < IGES_COUNT(a->keys) && a->keys[i] == b->keys[i])
        i++;
    return a->keys[i] < b->keys[i];
}

static iges_loose_coedge *coedge_of(const pairing *job, const iges_radial_coedge *item)
{
    return &job->sewer->coedges.items[item->coedge];
}

static bool *material_at(const pairing *job, uint32_t side)
{
    return &job->is_material[iges_set_find(job->sewer->sides, side)];
}

static void pair_up(pairing *job, const iges_radial_coedge *from, const iges_radial_coedge *to)
{
    iges_loose_coedge *a = coedge_of(job, from), *b = coedge_of(job, to);
    iges_coedge_match match = {{from->coedge, to->coedge}};
    a->mate = to->coedge;
    b->mate = from->coedge;
    if (iges_coedges_run_together(job->sewer, a->length, true, &match))
        a->gap = b->gap = match.gap;
    job->sewer->tolerance = iges_max(a->gap, job->sewer->tolerance);
    if (iges_coedge_is_tiny(job->sewer, a))
        return;
    bool material[2];
    for (uint32_t side = 0; side < 2; side++)
        material[side] =
            *material_at(job, 2 * a->face + side) || *material_at(job, side_across(a, b) ^ side);
    iges_sides_join(job->sewer, a, b);
    for (uint32_t side = 0; side < 2; side++)
        *material_at(job, 2 * a->face + side) = material[side];
}

static bool is_sliver_side(const pairing *job, const iges_radial_coedge *item)
{
    for (size_t i = 0; i < job->edge->count; i++) {
        const iges_loose_coedge *own = coedge_of(job, item),
                                *other = coedge_of(job, &job->edge->items[i]);
        iges_coedge_match match = {{item->coedge, job->edge->items[i].coedge}};
        if (own != other && own->face == other->face &&
            iges_coedges_run_together(job->sewer, own->length, false, &match) &&
            iges_coedges_bound_sliver(job->sewer, &match))
            return true;
    }
    return false;
}

/* Whether the two belong together whatever lies round the edge. A sliver goes between its
 * neighbours. */
static bool weigh_connected(const pairing *job, const iges_radial_coedge *from,
                            const iges_radial_coedge *to, merit *found)
{
    const iges_loose_coedge *a = coedge_of(job, from), *b = coedge_of(job, to);
    uint32_t *sides = job->sewer->sides;
    bool sliver = is_sliver_side(job, from);
    bool connected = iges_set_find(sides, 2 * a->face) == iges_set_find(sides, side_across(a, b));
    for (size_t i = 0; i < job->edge->count; i++) /* A wall parts even what is connected. */
        connected &= !job->sewer->faces[coedge_of(job, &job->edge->items[i])->face].shared;
    *found = (merit){{!sliver, from->layer == to->layer, !connected,
                      fmod(to->angle - from->angle + 2 * IGES_PI, 2 * IGES_PI)}};
    return sliver ? a->face != b->face && from->layer != to->layer : connected;
}

/* For the wedge from one layer to the next that still has a face to pair. */
static bool weigh_wedge(const pairing *job, const iges_radial_coedge *from,
                        const iges_radial_coedge *to, merit *found)
{
    const iges_radial_edge *edge = job->edge;
    uint32_t steps = (to->layer + edge->layer_count - from->layer) % edge->layer_count;
    for (size_t i = 0; i < edge->count; i++) {
        uint32_t between =
            (edge->items[i].layer + edge->layer_count - from->layer) % edge->layer_count;
        if (coedge_is_free(coedge_of(job, &edge->items[i])) && between > 0 && between < steps)
            return false;
    }
    uint32_t facing[2] = {radial_side(job->sewer, from, true), radial_side(job->sewer, to, false)};
    int known = 0;
    for (int i = 0; i < 2; i++)
        known += 4 * *material_at(job, facing[i] ^ 1) - *material_at(job, facing[i]);
    *found =
        (merit){{job->wedge_used[from->layer], known, -(double)(from->layer_size + to->layer_size),
                 round((to->angle - from->angle + (to->layer < from->layer) * 2 * IGES_PI) * 8),
                 fabs((double)coedge_of(job, from)->face - coedge_of(job, to)->face)}};
    return steps > 0;
}

typedef bool weigh_fn(const pairing *job, const iges_radial_coedge *from,
                      const iges_radial_coedge *to, merit *found);

static bool choose_pair(const pairing *job, weigh_fn *weigh, const iges_radial_coedge *pair[2])
{
    const iges_radial_coedge *items = job->edge->items;
    merit best = {{INFINITY}}, found;
    for (size_t i = 0; i < job->edge->count; i++) {
        for (size_t k = 0; k < job->edge->count && coedge_is_free(coedge_of(job, &items[i])); k++) {
            if (k != i && coedge_is_free(coedge_of(job, &items[k])) &&
                weigh(job, &items[i], &items[k], &found) && is_better(&found, &best)) {
                best = found;
                pair[0] = &items[i];
                pair[1] = &items[k];
            }
        }
    }
    return best.keys[0] < INFINITY;
}

static void pair_connected(pairing *job)
{
    const iges_radial_coedge *pair[2] = {job->edge->items, job->edge->items};
    while (choose_pair(job, weigh_connected, pair))
        pair_up(job, pair[0], pair[1]);
}

static void pair_across_wedges(pairing *job)
{
    const iges_radial_coedge *pair[2] = {job->edge->items, job->edge->items};
    for (size_t i = 0; i < job->edge->layer_count; i++)
        job->wedge_used[i] = false;
    for (pair_connected(job); choose_pair(job, weigh_wedge, pair); pair_connected(job)) {
        uint32_t side = radial_side(job->sewer, pair[0], true);
        pair_up(job, pair[0], pair[1]);
        *material_at(job, side) |= !*material_at(job, side ^ 1);
        job->wedge_used[pair[0]->layer] = true;
    }
}

static int compare_coedges(const void *left, const void *right)
{
    const iges_radial_coedge *a = left, *b = right;
    return (a->coedge > b->coedge) - (a->coedge < b->coedge);
}

static void pair_in_file_order(pairing *job)
{
    iges_radial_coedge *items = job->edge->items;
    qsort(items, job->edge->count, sizeof *items, compare_coedges);
    for (size_t i = 0, k = 0; i < job->edge->count; i++) {
        if (!coedge_is_free(coedge_of(job, &items[i])))
            continue;
        while (k < job->edge->count && (k <= i || items[k].layer == items[i].layer ||
                                        !coedge_is_free(coedge_of(job, &items[k]))))
            k++;
        if (k < job->edge->count)
            pair_up(job, &items[i], &items[k]);
    }
}

bool iges_pair_radial_edges(iges_sewer *sewer, const iges_radial_edges *edges)
{
    pairing job = {sewer, .is_material = iges_arena_zeroed(
                              &sewer->scratch, 2 * sewer->part->face_count, sizeof(bool))};
    if (!job.is_material)
        return false;
    for (size_t i = 0; i < edges->count; i++) {
        job.edge = &edges->items[i];
        for (size_t k = 0; k < job.edge->count; k++) {
            coedge_of(&job, &job.edge->items[k])->mate = IGES_NO_COEDGE;
            coedge_of(&job, &job.edge->items[k])->against = job.edge->items[k].against;
        }
        (job.edge->count > MAX_WEIGHED ? pair_in_file_order : pair_connected)(&job);
    }
    for (size_t i = 0; i < edges->count; i++) {
        job.edge = &edges->items[i];
        if (job.edge->count <= MAX_WEIGHED)
            pair_across_wedges(&job);
    }
    return true;
}
