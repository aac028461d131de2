/* Pairing coedges that run together. */
#include "topology/sewing/sewer.h"

#include "base/point_tree.h"
#include "base/sets.h"

#include <stdlib.h>

/* More coedges than this along one edge are copies of a face, and any pairing will do. */
enum { MAX_RIVALS = 7, MAX_EDGE_USES = 32 };

/* Coedges are never matched across more than this share of the larger face, or of a named edge. */
static const double WIDEST_SHARE = 0.03;

typedef struct proposal {
    uint32_t coedge[2];
    uint32_t apart; /* In the order of the faces: exporters write one solid after another. */
    double gap;
    bool parallel;
} proposal;

typedef struct matching {
    iges_sewer *sewer;
    double tolerance;
    IGES_ARRAY(proposal) proposals;
    uint32_t coedge; /* The one whose mates are being looked for. */
    size_t found;
    bool out_of_memory;
} matching;

static double distance_to(const iges_sewer *sewer, const iges_loose_coedge *coedge, iges_vec3 point,
                          double tolerance, double *s)
{
    /* Looking closely is slow, so it waits until the coedge would otherwise stay open. */
    return iges_trim_nearest_thorough(coedge_surface(sewer, coedge), coedge_trim(sewer, coedge),
                                      coedge->s, point, sewer->last_pass ? tolerance : INFINITY, s);
}

/* Sets the gap and the direction, if the two coedges run together within the tolerance. */
static bool run_together(const iges_sewer *sewer, double tolerance, proposal *pair)
{
    const iges_loose_coedge *a = &sewer->coedges.items[pair->coedge[0]],
                            *b = &sewer->coedges.items[pair->coedge[1]];
    double ends[2];
    for (int end = 0; end < 2; end++)
        ends[end] =
            iges_max(vec3_distance(coedge_vertex(sewer, a, 0), coedge_vertex(sewer, b, 1 - end)),
                     vec3_distance(coedge_vertex(sewer, a, 1), coedge_vertex(sewer, b, end)));
    pair->parallel = ends[1] < ends[0];
    pair->gap = ends[pair->parallel];
    if (!(pair->gap <= tolerance))
        return false;

    double s[3] = {0};
    for (int i = 0; i < 3 && pair->gap <= tolerance; i++) {
        const iges_loose_coedge *from = i < 2 ? a : b;
        iges_vec3 point = iges_coedge_point(sewer, from, i == 0 ? 0.25 : i == 1 ? 0.75 : 0.5);
        pair->gap =
            iges_max(distance_to(sewer, from == a ? b : a, point, tolerance, &s[i]), pair->gap);
    }
    if (!(pair->gap <= tolerance))
        return false;
    if (ends[!pair->parallel] <= tolerance) /* The ends of a closed edge do not tell. */
        pair->parallel = s[0] < s[1];
    return a->face != b->face || !pair->parallel;
}

static void propose(matching *job, uint32_t first, uint32_t second, double tolerance)
{
    uint32_t a = job->sewer->coedges.items[first].face, b = job->sewer->coedges.items[second].face;
    proposal pair = {{first, second}, a > b ? a - b : b - a};
    if (!run_together(job->sewer, tolerance, &pair))
        return;
    job->found++;
    job->out_of_memory |= !IGES_PUSH(job->sewer->context, &job->proposals, pair);
}

static void accept(iges_sewer *sewer, const proposal *pair)
{
    iges_loose_coedge *coedges = sewer->coedges.items;
    if (!coedge_is_free(&coedges[pair->coedge[0]]) || !coedge_is_free(&coedges[pair->coedge[1]]))
        return;
    for (int i = 0; i < 2; i++) {
        iges_loose_coedge *coedge = &coedges[pair->coedge[i]];
        coedge->mate = pair->coedge[1 - i];
        coedge->parallel = pair->parallel;
        coedge->gap = pair->gap;
    }
    iges_set_join(sewer->face_sets, coedges[pair->coedge[0]].face, coedges[pair->coedge[1]].face);
    sewer->tolerance = iges_max(pair->gap, sewer->tolerance);
}

static int compare_proposals(const void *left, const void *right)
{
    const proposal *a = left, *b = right;
    if (a->apart != b->apart)
        return a->apart < b->apart ? -1 : 1;
    for (int i = 0; i < 2; i++)
        if (a->coedge[i] != b->coedge[i])
            return a->coedge[i] < b->coedge[i] ? -1 : 1;
    return 0;
}

static bool is_within_one_shell(iges_sewer *sewer, const proposal *pair)
{
    const iges_loose_coedge *coedges = sewer->coedges.items;
    return iges_set_find(sewer->face_sets, coedges[pair->coedge[0]].face) ==
           iges_set_find(sewer->face_sets, coedges[pair->coedge[1]].face);
}

/* For each coedge a list of its proposals: entry 2 p + i stands for coedge i of proposal p. */
typedef struct rivals {
    uint32_t *first, *next;
} rivals;

/*
 * Where solids touch, more than two coedges share an edge. Pairs without rivals go first; after
 * that a coedge keeps to the shell that it already belongs to, if it can.
 */
static bool settle(matching *job)
{
    iges_sewer *sewer = job->sewer;
    proposal *proposals = job->proposals.items;
    size_t count = job->proposals.count;
    if (job->out_of_memory || count == 0)
        return !job->out_of_memory;
    uint32_t *links = iges_alloc(sewer->context, sewer->coedges.count + 2 * count, sizeof *links);
    if (!links)
        return false;
    qsort(proposals, count, sizeof *proposals, compare_proposals);
    rivals lists = {links, links + sewer->coedges.count};
    for (size_t i = 0; i < sewer->coedges.count; i++)
        lists.first[i] = IGES_NO_COEDGE;
    for (size_t entry = 2 * count; entry-- > 0;) {
        uint32_t coedge = proposals[entry / 2].coedge[entry % 2];
        lists.next[entry] = lists.first[coedge];
        lists.first[coedge] = (uint32_t)entry;
    }

    for (size_t i = 0; i < count; i++)
        if (lists.next[lists.first[proposals[i].coedge[0]]] == IGES_NO_COEDGE &&
            lists.next[lists.first[proposals[i].coedge[1]]] == IGES_NO_COEDGE)
            accept(sewer, &proposals[i]);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 2; k++)
            for (uint32_t entry = lists.first[proposals[i].coedge[k]]; entry != IGES_NO_COEDGE;
                 entry = lists.next[entry])
                if (is_within_one_shell(sewer, &proposals[entry / 2]))
                    accept(sewer, &proposals[entry / 2]);
        accept(sewer, &proposals[i]);
    }
    iges_free(links);
    return true;
}

static double face_size(const iges_sewer *sewer, uint32_t coedge)
{
    return box_diagonal(sewer->part->faces[sewer->coedges.items[coedge].face].trimmed->box);
}

static bool consider_mate(void *user, const iges_tagged_point *other)
{
    matching *job = user;
    if (other->tag > job->coedge) {
        double widest = WIDEST_SHARE * iges_max(face_size(job->sewer, job->coedge),
                                                face_size(job->sewer, other->tag));
        propose(job, job->coedge, other->tag, iges_min(job->tolerance, widest));
    }
    return job->found < MAX_RIVALS;
}

bool iges_coedges_match(iges_sewer *sewer, double tolerance)
{
    iges_tagged_point *keys = iges_alloc(sewer->context, sewer->coedges.count, sizeof *keys);
    if (!keys)
        return false;
    /* Midway between the ends: the same for both mates, whichever way they run. */
    size_t count = 0;
    for (uint32_t i = 0; i < sewer->coedges.count; i++) {
        const iges_loose_coedge *coedge = &sewer->coedges.items[i];
        if (coedge_is_free(coedge) && coedge->length > 1.5 * tolerance)
            keys[count++] = (iges_tagged_point){
                vec3_lerp(coedge_vertex(sewer, coedge, 0), coedge_vertex(sewer, coedge, 1), 0.5),
                i};
    }
    iges_point_tree_build(keys, count);

    matching job = {sewer, tolerance};
    for (size_t i = 0; i < count; i++) {
        job.coedge = keys[i].tag;
        job.found = 0;
        iges_box box = box_widen((iges_box){keys[i].point, keys[i].point}, tolerance);
        iges_point_tree_visit(keys, count, &box, consider_mate, &job);
    }
    bool stored = settle(&job);
    iges_free(job.proposals.items);
    iges_free(keys);
    return stored;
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

bool iges_coedges_match_by_name(iges_sewer *sewer, double tolerance)
{
    named_coedge *names = iges_alloc(sewer->context, sewer->coedges.count, sizeof *names);
    if (!names)
        return false;
    const iges_loose_coedge *coedges = sewer->coedges.items;
    size_t count = 0;
    for (uint32_t i = 0; i < sewer->coedges.count; i++)
        if (coedge_is_free(&coedges[i]) && coedge_trim(sewer, &coedges[i])->edge != 0)
            names[count++] = (named_coedge){coedge_trim(sewer, &coedges[i])->edge, i};
    qsort(names, count, sizeof *names, compare_names);

    matching job = {sewer};
    for (size_t i = 0; i < count; i++) {
        double length = coedges[names[i].coedge].length;
        double widest = iges_max(WIDEST_SHARE * length, iges_min(tolerance, length / 3));
        for (size_t k = i + 1; k < count && k < i + MAX_EDGE_USES && names[k].edge == names[i].edge;
             k++)
            propose(&job, names[i].coedge, names[k].coedge, widest);
    }
    bool stored = settle(&job);
    iges_free(job.proposals.items);
    iges_free(names);
    return stored;
}
