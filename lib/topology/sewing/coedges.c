/* Making, splitting and collapsing the coedges of faces. */
#include "topology/sewing/sewer.h"

#include "base/point_tree.h"
#include "base/root.h"

#include <stdlib.h>

enum { MAX_NEAR = 12, MAX_HALVINGS = 24 };

/* The samples strictly inside a coedge. */
static const iges_trim_sample *inner_samples(const iges_sewer *sewer,
                                             const iges_loose_coedge *coedge, size_t *count)
{
    const iges_trim *trim = coedge_trim(sewer, coedge);
    const iges_trim_sample *first = trim->samples, *end = first + trim->sample_count;
    while (first < end && first->s <= coedge->s.min)
        first++;
    while (first < end && end[-1].s >= coedge->s.max)
        end--;
    *count = (size_t)(end - first);
    return first;
}

static double coedge_length(const iges_sewer *sewer, const iges_loose_coedge *coedge)
{
    size_t count;
    const iges_trim_sample *samples = inner_samples(sewer, coedge, &count);
    iges_vec3 last = coedge_vertex(sewer, coedge, 0);
    double length = 0;
    for (size_t i = 0; i < count; last = samples[i++].point)
        length += vec3_distance(last, samples[i].point);
    return length + vec3_distance(last, coedge_vertex(sewer, coedge, 1));
}

double iges_coedge_parameter(const iges_sewer *sewer, const iges_loose_coedge *coedge, double share)
{
    size_t count;
    const iges_trim_sample *samples = inner_samples(sewer, coedge, &count);
    iges_trim_sample from = {coedge->s.min, coedge_vertex(sewer, coedge, 0)};
    double left = share * coedge->length;
    for (size_t i = 0; i <= count; i++) {
        iges_trim_sample to =
            i < count ? samples[i]
                      : (iges_trim_sample){coedge->s.max, coedge_vertex(sewer, coedge, 1)};
        double chord = vec3_distance(from.point, to.point);
        if (left < chord)
            return iges_lerp(from.s, to.s, left / chord);
        left -= chord;
        from = to;
    }
    return coedge->s.max;
}

static bool collect_loop(iges_sewer *sewer, uint32_t face, iges_trim_loop loop)
{
    const iges_trim *trims = sewer->part->faces[face].trimmed->trims + loop.first_trim;
    uint32_t first = (uint32_t)sewer->coedges.count, count = (uint32_t)loop.trim_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t next = first + (i + 1) % count;
        iges_loose_coedge coedge = {face,
                                    (uint32_t)loop.first_trim + i,
                                    trim_range(&trims[i]),
                                    {first + i, next},
                                    first + (i + count - 1) % count,
                                    next,
                                    IGES_NO_COEDGE};
        if (!IGES_PUSH(sewer->context, &sewer->coedges, coedge) ||
            !IGES_PUSH(sewer->context, &sewer->vertices, trims[i].samples[0].point))
            return false;
    }
    return true;
}

bool iges_coedges_collect(iges_sewer *sewer)
{
    for (uint32_t face = 0; face < sewer->part->face_count; face++) {
        const iges_trimmed_face *trimmed = sewer->part->faces[face].trimmed;
        for (size_t i = 0; i < trimmed->loop_count; i++)
            if (!collect_loop(sewer, face, trimmed->loops[i]))
                return false;
    }
    for (size_t i = 0; i < sewer->coedges.count; i++)
        sewer->coedges.items[i].length = coedge_length(sewer, &sewer->coedges.items[i]);
    return true;
}

void iges_coedges_collapse(iges_sewer *sewer, double tolerance, bool only_next_to_sewn)
{
    iges_loose_coedge *coedges = sewer->coedges.items;
    for (size_t i = 0; i < sewer->coedges.count; i++) {
        double length = IGES_SHORTEST_EDGE * coedge_tolerance(sewer, &coedges[i], tolerance);
        if (!only_next_to_sewn) {
            coedges[i].collapsed |= coedge_is_free(&coedges[i]) && coedges[i].length <= length;
            continue;
        }
        for (int way = 0; way < 2 && coedges[i].mate != IGES_NO_COEDGE; way++) {
            /* A run of short coedges may be a long edge, so its length counts as a whole. */
            double run = 0;
            for (iges_loose_coedge *coedge = &coedges[way ? coedges[i].after : coedges[i].before];
                 coedge->mate == IGES_NO_COEDGE;
                 coedge = &coedges[way ? coedge->after : coedge->before]) {
                run += coedge->length;
                if (!coedge->collapsed && (coedge->length > length || run > 2 * length))
                    break;
                coedge->collapsed = true;
            }
        }
    }
}

typedef struct splitting {
    iges_sewer *sewer;
    iges_loose_coedge *coedge;
    double tolerance;
    iges_tagged_point *vertices;
    size_t vertex_count;
    bool in_tree; /* Once every coedge knows its clearance, most passes need none. */
    iges_vec3 near[MAX_NEAR];
    size_t near_count;
    IGES_ARRAY(double) cuts;
} splitting;

/* How far the coedge may be from one of its chords. */
static double chord_sag(const splitting *job, iges_trim_sample from, iges_trim_sample to)
{
    const iges_trim *trim = coedge_trim(job->sewer, job->coedge);
    size_t segment = (size_t)from.s;
    bool straight = coedge_surface(job->sewer, job->coedge)->affine &&
                    segment < trim->segment_count && to.s <= (double)segment + 1 &&
                    trim->segments[segment].degree == 1;
    return straight ? 0 : 2 * IGES_SAMPLE_SAG * vec3_distance(from.point, to.point);
}

static bool consider_cut(splitting *job, iges_vec3 vertex, iges_trim_sample from,
                         iges_trim_sample to)
{
    iges_loose_coedge *coedge = job->coedge;
    for (int end = 0; end < 2; end++)
        if (vec3_distance(vertex, coedge_vertex(job->sewer, coedge, end)) <= job->tolerance)
            return true;
    double s;
    if (sqrt(segment_distance2(from.point, to.point, vertex)) >
        job->sewer->limits[coedge->face] + chord_sag(job, from, to))
        return true;
    double distance = iges_trim_nearest(coedge_surface(job->sewer, coedge),
                                        coedge_trim(job->sewer, coedge), coedge->s, vertex, &s);
    coedge->clearance = iges_min(distance, coedge->clearance);
    return distance > job->tolerance || IGES_PUSH(job->sewer->context, &job->cuts, s);
}

static bool note_vertex(void *user, const iges_tagged_point *vertex)
{
    splitting *job = user;
    job->near[job->near_count++] = vertex->point;
    return job->near_count < MAX_NEAR;
}

/* A long slanting chord has many vertices in its box that are nowhere near it, so it is halved. */
static bool search_chord(splitting *job, iges_trim_sample from, iges_trim_sample to, int depth)
{
    const iges_loose_coedge *coedge = job->coedge;
    double length = vec3_distance(from.point, to.point), reach = job->sewer->limits[coedge->face];
    bool halved = depth < MAX_HALVINGS && length > 2 * reach;
    iges_box box = box_widen(box_add((iges_box){from.point, from.point}, to.point),
                             (halved ? reach : job->tolerance) + chord_sag(job, from, to));
    job->near_count = 0;
    if (!iges_point_tree_visit(job->vertices, job->vertex_count, &box, note_vertex, job) &&
        halved) {
        iges_trim_sample middle = {(from.s + to.s) / 2};
        middle.point = surface_point(coedge_surface(job->sewer, coedge),
                                     trim_point(coedge_trim(job->sewer, coedge), middle.s));
        return search_chord(job, from, middle, depth + 1) &&
               search_chord(job, middle, to, depth + 1);
    }
    if (!halved)
        job->coedge->clearance = 0;
    for (size_t i = 0; i < job->near_count; i++)
        if (!consider_cut(job, job->near[i], from, to))
            return false;
    return true;
}

static bool find_cuts(splitting *job)
{
    iges_loose_coedge *coedge = job->coedge;
    size_t count;
    const iges_trim_sample *samples = inner_samples(job->sewer, coedge, &count);
    iges_trim_sample from = {coedge->s.min, coedge_vertex(job->sewer, coedge, 0)},
                     last = {coedge->s.max, coedge_vertex(job->sewer, coedge, 1)};
    if (!job->in_tree)
        iges_point_tree_build(job->vertices, job->vertex_count);
    job->in_tree = true;
    coedge->clearance = INFINITY;
    for (size_t i = 0; i < count; from = samples[i++])
        if (!search_chord(job, from, samples[i], 0))
            return false;
    return search_chord(job, from, last, 0);
}

typedef struct fold_search {
    iges_curve_adaptor curve;
    iges_vec3 viewpoint;
} fold_search;

static double receding(void *user, double s, double *slope)
{
    const fold_search *search = user;
    iges_vec3 at[2];
    iges_adaptor_eval(&search->curve, s, 1, at);
    *slope = NAN;
    return vec3_dot(vec3_sub(at[0], search->viewpoint), at[1]);
}

/* A coedge that goes out and comes back the same way, as at a wing's tip, is cut where it turns. */
static bool consider_fold(splitting *job)
{
    const iges_loose_coedge *coedge = job->coedge;
    const iges_trim *trim = coedge_trim(job->sewer, coedge);
    if (vec3_distance(coedge_vertex(job->sewer, coedge, 0), coedge_vertex(job->sewer, coedge, 1)) >
        job->tolerance)
        return true;
    /* Seen from its start, a curved coedge may be at its farthest well before the turn. */
    fold_search search = {adapt_trim(coedge_surface(job->sewer, coedge), trim),
                          coedge_point(job->sewer, coedge, 0.3)};
    iges_range turn = {iges_coedge_parameter(job->sewer, coedge, 0.4),
                       iges_coedge_parameter(job->sewer, coedge, 0.6)};
    double s;
    if (iges_trim_nearest(search.curve.surface, trim, (iges_range){turn.max, coedge->s.max},
                          coedge_point(job->sewer, coedge, 0.15), &s) > job->tolerance)
        return true;
    return IGES_PUSH(job->sewer->context, &job->cuts,
                     iges_find_root(receding, &search, turn, false, range_middle(turn), 0));
}

/* The coedge keeps what comes before s. A cut next to one of its ends is passed over. */
static bool cut_coedge(iges_sewer *sewer, uint32_t index, double s, double tolerance)
{
    iges_loose_coedge head = sewer->coedges.items[index], tail = head;
    iges_vec3 point =
        surface_point(coedge_surface(sewer, &head), trim_point(coedge_trim(sewer, &head), s));
    for (int end = 0; end < 2; end++)
        if (vec3_distance(point, coedge_vertex(sewer, &head, end)) <= 0.7 * tolerance)
            return true;
    head.s.max = tail.s.min = s;
    head.vertex[1] = tail.vertex[0] = (uint32_t)sewer->vertices.count;
    head.after = (uint32_t)sewer->coedges.count;
    tail.before = index;
    if (!IGES_PUSH(sewer->context, &sewer->vertices, point))
        return false;
    head.length = coedge_length(sewer, &head);
    tail.length = coedge_length(sewer, &tail);
    sewer->coedges.items[index] = head;
    sewer->coedges.items[tail.after].before = head.after;
    return IGES_PUSH(sewer->context, &sewer->coedges, tail);
}

bool iges_coedges_split(iges_sewer *sewer, double tolerance, bool *changed)
{
    size_t coedge_count = sewer->coedges.count, count = 0;
    iges_tagged_point *vertices = iges_alloc(sewer->context, 2 * coedge_count, sizeof *vertices);
    if (!vertices)
        return false;
    for (size_t i = 0; i < coedge_count; i++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[i];
        if (coedge_is_free(coedge))
            vertices[count++] = (iges_tagged_point){coedge_vertex(sewer, coedge, 0)};
        if (coedge_is_free(coedge) && !coedge_is_free(&sewer->coedges.items[coedge->after]))
            vertices[count++] = (iges_tagged_point){coedge_vertex(sewer, coedge, 1)};
    }

    splitting job = {sewer, .vertices = vertices, .vertex_count = count};
    bool stored = true;
    for (uint32_t i = 0; stored && i < coedge_count; i++) {
        job.coedge = &sewer->coedges.items[i];
        job.cuts.count = 0;
        job.tolerance = coedge_tolerance(sewer, job.coedge, tolerance);
        if (!coedge_is_free(job.coedge) || job.coedge->length <= 2 * job.tolerance)
            continue;
        stored = (job.coedge->clearance > job.tolerance || find_cuts(&job)) &&
                 (job.cuts.count > 0 || consider_fold(&job));
        if (job.cuts.count > 1)
            qsort(job.cuts.items, job.cuts.count, sizeof *job.cuts.items, iges_compare_doubles);
        for (size_t k = job.cuts.count; stored && k-- > 0;)
            stored = cut_coedge(sewer, i, job.cuts.items[k], job.tolerance);
    }
    iges_free(job.cuts.items);
    iges_free(vertices);
    *changed = sewer->coedges.count > coedge_count;
    return stored;
}

static void join_ends(iges_sewer *sewer)
{
    uint32_t *sets = sewer->vertex_sets;
    const iges_loose_coedge *coedges = sewer->coedges.items;
    for (uint32_t i = 0; i < sewer->vertices.count; i++)
        sets[i] = i;
    for (const iges_loose_coedge *own = coedges; own < coedges + sewer->coedges.count; own++) {
        if (own->collapsed)
            iges_set_join(sets, own->vertex[0], own->vertex[1]);
        for (int end = 0; end < 2 && own->mate != IGES_NO_COEDGE; end++)
            iges_set_join(
                sets, own->vertex[end],
                coedges[own->mate].vertex[end ^ (own->against != coedges[own->mate].against)]);
    }
}

/* The collapsed coedges at one vertex. */
typedef struct collapsed_chain {
    iges_vec3 start;
    double length, reach;
} collapsed_chain;

/* Short coedges of many narrow faces may add up to a wide opening, which must not become a vertex.
 */
static bool reopen_chains(iges_sewer *sewer)
{
    const double widest = 8; /* In limits. */
    iges_loose_coedge *coedges = sewer->coedges.items, *end = coedges + sewer->coedges.count;
    collapsed_chain *chains =
        iges_alloc_zeroed(sewer->context, sewer->vertices.count, sizeof *chains);
    if (!chains)
        return false;
    for (const iges_loose_coedge *own = coedges; own < end; own++) {
        if (!own->collapsed)
            continue;
        collapsed_chain *chain = &chains[iges_set_find(sewer->vertex_sets, own->vertex[0])];
        if (chain->length == 0)
            chain->start = coedge_vertex(sewer, own, 0);
        chain->length += own->length;
        chain->reach =
            iges_max(vec3_distance(chain->start, coedge_vertex(sewer, own, 1)), chain->reach);
    }
    bool reopened = false;
    for (iges_loose_coedge *own = coedges; own < end; own++) {
        if (!own->collapsed || own->length == 0)
            continue;
        const collapsed_chain *chain = &chains[iges_set_find(sewer->vertex_sets, own->vertex[0])];
        own->collapsed =
            !(iges_min(chain->length, chain->reach) > widest * sewer->limits[own->face]);
        reopened |= !own->collapsed;
    }
    iges_free(chains);
    if (reopened)
        join_ends(sewer);
    return true;
}

bool iges_coedges_join_ends(iges_sewer *sewer)
{
    uint32_t *sets = sewer->vertex_sets =
        iges_arena_alloc(&sewer->scratch, sewer->vertices.count, sizeof *sets);
    iges_loose_coedge *coedges = sewer->coedges.items;
    if (!sets || !coedges)
        return sets != NULL;
    join_ends(sewer);
    if (!reopen_chains(sewer))
        return false;
    /* A free coedge may have had its two ends made one by the coedges round it. */
    for (iges_loose_coedge *own = coedges; own < coedges + sewer->coedges.count; own++)
        own->collapsed |=
            coedge_is_free(own) && own->length < 2 * sewer->limits[own->face] &&
            &coedges[own->after] != own &&
            iges_set_find(sets, own->vertex[0]) == iges_set_find(sets, own->vertex[1]);
    return true;
}
