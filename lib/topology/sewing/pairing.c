/* Finding the coedges that run together. */
#include "topology/sewing/sewer.h"

#include "base/point_tree.h"

#include <stdlib.h>

enum { MAX_EDGE_USES = 32, MOST_PROBES = 64 };

/* Coedges are never matched across more than this share of the larger face. */
static const double WIDEST_SHARE = 0.03;

/* That a B-rep has an edge is a fact, unless its coedges are this share of its length apart. */
static const double WIDEST_NAMED = 0.2;

/* In limits. Between two vertices that they share, a gap this wide is no hole but a rough pcurve.
 */
static const double BULGE = 10;

/* How far apart their ends are if they run in opposite directions, and if in the same. */
static void measure_ends(const iges_sewer *sewer, const iges_loose_coedge *a,
                         const iges_loose_coedge *b, double ends[2])
{
    for (int end = 0; end < 2; end++)
        ends[end] =
            iges_max(vec3_distance(coedge_vertex(sewer, a, 0), coedge_vertex(sewer, b, 1 - end)),
                     vec3_distance(coedge_vertex(sewer, a, 1), coedge_vertex(sewer, b, end)));
}

/* A pcurve that is rough, or was checked against nothing, may stray in any one segment. */
static double probe_segments(const iges_sewer *sewer, const iges_loose_coedge *from,
                             const iges_loose_coedge *to, double gap)
{
    double count = iges_min(ceil(range_width(from->s)), MOST_PROBES), s;
    for (int i = 0; i < (int)count; i++) {
        iges_uv at = trim_point(coedge_trim(sewer, from),
                                iges_lerp(from->s.min, from->s.max, (i + 0.43) / count));
        gap = iges_max(
            iges_trim_nearest_thorough(coedge_surface(sewer, to), coedge_trim(sewer, to), to->s,
                                       surface_point(coedge_surface(sewer, from), at), 2 * gap, &s),
            gap);
    }
    return gap;
}

bool iges_coedges_run_together(const iges_sewer *sewer, double tolerance, bool thorough,
                               iges_coedge_match *match)
{
    const iges_loose_coedge *a = &sewer->coedges.items[match->coedge[0]],
                            *b = &sewer->coedges.items[match->coedge[1]];
    double ends[2];
    measure_ends(sewer, a, b, ends);
    match->parallel = ends[1] < ends[0];
    match->gap = ends[match->parallel];

    double s[3] = {0};
    for (int i = 0; i < 3 && match->gap <= tolerance; i++) {
        const iges_loose_coedge *from = i < 2 ? a : b, *to = i < 2 ? b : a;
        iges_vec3 point = coedge_point(sewer, from, i == 0 ? 0.25 : i == 1 ? 0.75 : 0.5);
        match->gap = iges_max(iges_trim_nearest_thorough(coedge_surface(sewer, to),
                                                         coedge_trim(sewer, to), to->s, point,
                                                         thorough ? tolerance : INFINITY, &s[i]),
                              match->gap);
    }
    if (!(match->gap <= tolerance))
        return false;
    bool rough = match->gap > IGES_VISIBLE * a->length;
    if (rough || sewer_face(sewer, a->face)->pcurves_only)
        match->gap = probe_segments(sewer, a, b, match->gap);
    if (rough || sewer_face(sewer, b->face)->pcurves_only)
        match->gap = probe_segments(sewer, b, a, match->gap);
    if (ends[!match->parallel] <= tolerance) /* The ends of a closed edge do not tell. */
        match->parallel = s[0] < s[1];
    return a->face != b->face || !match->parallel;
}

bool iges_coedges_bound_sliver(iges_sewer *sewer, const iges_coedge_match *match)
{
    const iges_loose_coedge *a = &sewer->coedges.items[match->coedge[0]],
                            *b = &sewer->coedges.items[match->coedge[1]];
    if (a->face != b->face)
        return false;
    /* Between the two sides of a seam, the face goes far away. */
    iges_uv between = uv_lerp(coedge_uv(sewer, a, 0.5), coedge_uv(sewer, b, 0.5), 0.5);
    double width = 4 * iges_max(match->gap, sewer->tolerance), s;
    if (iges_trim_nearest(coedge_surface(sewer, a), coedge_trim(sewer, a), a->s,
                          surface_point(coedge_surface(sewer, a), between), &s) > width)
        return false;
    const iges_moments *moments = iges_sewer_moments(sewer, a->face);
    return moments &&
           moments->area <=
               width * iges_max(box_diagonal(sewer_face(sewer, a->face)->box), a->length);
}

/* A free coedge, the first that it was found to run with, and how many have found it in turn. */
typedef struct follower {
    uint32_t leader, count;
    bool against;
    double gap;
} follower;

typedef struct matching {
    iges_sewer *sewer;
    double tolerance;
    follower *followers; /* For each coedge; `count` is 0 until it is met. */
    uint32_t leader;
    bool bulging;
} matching;

/* Each coedge is compared only with leaders, so that many copies of a face cost no more each. */
static void try_follower(matching *job, uint32_t coedge, double tolerance, bool thorough)
{
    iges_coedge_match match = {{job->leader, coedge}};
    if (job->followers[coedge].count > 0 ||
        !iges_coedges_run_together(job->sewer, tolerance, thorough, &match) ||
        iges_coedges_bound_sliver(job->sewer, &match))
        return;
    follower *leader = &job->followers[job->leader];
    job->followers[coedge] = (follower){job->leader, 1, !match.parallel};
    leader->count++;
    leader->gap = iges_max(match.gap, leader->gap);
}

static bool start_leader(matching *job, uint32_t coedge)
{
    if (job->followers[coedge].count > 0)
        return false;
    job->followers[coedge] = (follower){coedge, 1};
    job->leader = coedge;
    return true;
}

static void close_cycles(const matching *job, bool odd_too)
{
    iges_sewer *sewer = job->sewer;
    for (uint32_t i = 0; i < sewer->coedges.count; i++) {
        const follower *own = &job->followers[i], *leader = &job->followers[own->leader];
        if (own->count == 0 || own->leader == i || (leader->count % 2 == 1 && !odd_too))
            continue;
        iges_loose_coedge *first = &sewer->coedges.items[own->leader],
                          *coedge = &sewer->coedges.items[i];
        coedge->mate = first->mate == IGES_NO_COEDGE ? own->leader : first->mate;
        first->mate = i;
        coedge->against = own->against;
        first->gap = coedge->gap = leader->gap;
        sewer->tolerance = iges_max(leader->gap, sewer->tolerance);
    }
}

double iges_coedges_limit(const iges_sewer *sewer, uint32_t first, uint32_t second)
{
    uint32_t a = sewer->coedges.items[first].face, b = sewer->coedges.items[second].face;
    double limit = iges_max(sewer->limits[a], sewer->limits[b]);
    double size =
        iges_max(box_diagonal(sewer_face(sewer, a)->box), box_diagonal(sewer_face(sewer, b)->box));
    return sewer->part->sew_tolerance > 0 ? limit : iges_min(WIDEST_SHARE * size, limit);
}

static bool consider_mate(void *user, const iges_tagged_point *other)
{
    matching *job = user;
    double limit = iges_coedges_limit(job->sewer, job->leader, other->tag);
    if (job->bulging) {
        const iges_loose_coedge *a = &job->sewer->coedges.items[job->leader],
                                *b = &job->sewer->coedges.items[other->tag];
        double ends[2];
        measure_ends(job->sewer, a, b, ends);
        bool unchecked = sewer_face(job->sewer, a->face)->pcurves_only ||
                         sewer_face(job->sewer, b->face)->pcurves_only;
        double widest = iges_min(unchecked ? INFINITY : BULGE * limit, WIDEST_SHARE * a->length);
        if (iges_min(ends[0], ends[1]) <= limit && a->face != b->face)
            try_follower(job, other->tag, widest, true);
        return true;
    }
    /* Looking closely is slow, so it waits until the coedge would otherwise stay open. */
    try_follower(job, other->tag, iges_min(job->tolerance, limit), job->tolerance >= limit);
    return true;
}

static bool can_match(const iges_sewer *sewer, const iges_loose_coedge *coedge, double tolerance)
{
    return coedge_is_free(coedge) && !coedge->isolated &&
           coedge->length > IGES_SHORTEST_EDGE * coedge_tolerance(sewer, coedge, tolerance);
}

bool iges_coedges_match(iges_sewer *sewer, double tolerance, iges_leniency leniency)
{
    const iges_loose_coedge *coedges = sewer->coedges.items;
    size_t total = sewer->coedges.count, count = 0;
    iges_tagged_point *keys = iges_alloc(sewer->context, total, sizeof *keys);
    matching job = {sewer, tolerance, iges_alloc_zeroed(sewer->context, total, sizeof(follower)),
                    .bulging = leniency == IGES_MATCH_BULGING};
    bool stored = keys && job.followers;
    if (stored) {
        for (uint32_t i = 0; i < total; i++)
            if (can_match(sewer, &coedges[i], tolerance))
                keys[count++] = (iges_tagged_point){coedge_key(sewer, &coedges[i]), i};
        iges_point_tree_build(keys, count);
        for (uint32_t i = 0; i < total; i++) {
            if (!can_match(sewer, &coedges[i], tolerance) || !start_leader(&job, i))
                continue;
            iges_vec3 key = coedge_key(sewer, &coedges[i]);
            iges_box box = box_widen((iges_box){key, key}, tolerance);
            iges_point_tree_visit(keys, count, &box, consider_mate, &job);
        }
        close_cycles(&job, leniency != IGES_MATCH_EVEN);
    }
    iges_free(job.followers);
    iges_free(keys);
    return stored;
}

static bool is_out_of_reach(void *user, const iges_tagged_point *other)
{
    const matching *job = user;
    const iges_loose_coedge *coedges = job->sewer->coedges.items;
    if (other->tag == job->leader)
        return true;
    double ends[2];
    measure_ends(job->sewer, &coedges[job->leader], &coedges[other->tag], ends);
    return iges_min(ends[0], ends[1]) > job->tolerance;
}

bool iges_coedges_mark_isolated(iges_sewer *sewer, double widest_limit)
{
    iges_loose_coedge *coedges = sewer->coedges.items;
    iges_tagged_point *keys = iges_alloc(sewer->context, sewer->coedges.count, sizeof *keys);
    if (!keys)
        return false;
    size_t count = 0;
    for (uint32_t i = 0; i < sewer->coedges.count; i++)
        if (coedge_is_free(&coedges[i]))
            keys[count++] = (iges_tagged_point){coedge_key(sewer, &coedges[i]), i};
    iges_point_tree_build(keys, count);
    for (iges_tagged_point *key = keys; key < keys + count; key++) {
        iges_box box = box_widen((iges_box){key->point, key->point}, widest_limit);
        matching job = {sewer, widest_limit, .leader = key->tag};
        coedges[key->tag].isolated =
            iges_point_tree_visit(keys, count, &box, is_out_of_reach, &job);
    }
    iges_free(keys);
    return true;
}

typedef struct named_coedge {
    uint64_t edge;
    uint32_t coedge;
} named_coedge;

static int compare_names(const void *left, const void *right)
{
    const named_coedge *a = left, *b = right;
    return a->edge != b->edge ? (a->edge > b->edge) - (a->edge < b->edge)
                              : (a->coedge > b->coedge) - (a->coedge < b->coedge);
}

static void match_names(matching *job, named_coedge *names, bool last)
{
    iges_sewer *sewer = job->sewer;
    const iges_loose_coedge *coedges = sewer->coedges.items;
    size_t count = 0;
    for (uint32_t i = 0; i < sewer->coedges.count; i++)
        if (coedge_is_free(&coedges[i]) && coedge_trim(sewer, &coedges[i])->edge != 0)
            names[count++] = (named_coedge){coedge_trim(sewer, &coedges[i])->edge, i};
    qsort(names, count, sizeof *names, compare_names);

    for (size_t i = 0; i < count; i++) {
        const iges_loose_coedge *coedge = &coedges[names[i].coedge];
        bool alone = (i == 0 || names[i - 1].edge != names[i].edge) &&
                     (i + 2 >= count || names[i + 2].edge != names[i].edge);
        double widest = iges_max(last && alone ? WIDEST_NAMED * coedge->length : 0,
                                 coedge_tolerance(sewer, coedge, coedge->length / 3));
        if (!start_leader(job, names[i].coedge))
            continue;
        for (size_t k = i + 1; k < count && k < i + MAX_EDGE_USES && names[k].edge == names[i].edge;
             k++)
            try_follower(job, names[k].coedge, widest, true);
    }
    close_cycles(job, false);
}

bool iges_coedges_match_by_name(iges_sewer *sewer, bool last)
{
    size_t count = sewer->coedges.count;
    named_coedge *names = iges_alloc(sewer->context, count, sizeof *names);
    matching job = {sewer, 0, iges_alloc_zeroed(sewer->context, count, sizeof(follower))};
    bool stored = names && job.followers;
    if (stored)
        match_names(&job, names, last);
    iges_free(job.followers);
    iges_free(names);
    return stored;
}
