/* Pairing sides that run together. */
#include "query/sewing/stitching.h"

#include "base/point_tree.h"
#include "base/sets.h"

#include <stdlib.h>

/* More sides than this along one edge are copies of a face, and any pairing will do. */
enum { MAX_RIVALS = 7, MAX_NAMESAKES = 32 };

/* Sides are never matched across more than this share of the larger face, or of a named edge. */
static const double WIDEST_SHARE = 0.03;

typedef struct proposal {
    uint32_t side[2];
    uint32_t apart; /* In the order of the faces: exporters write one solid after another. */
    double gap;
    bool parallel;
} proposal;

typedef struct matching {
    iges_stitching *work;
    double tolerance;
    IGES_ARRAY(proposal) proposals;
    uint32_t side; /* The one whose mates are being looked for. */
    size_t found;
    bool out_of_memory;
} matching;

static double distance_to(const iges_stitching *work, const iges_side *side, iges_vec3 point,
                          double tolerance, double *s)
{
    /* Looking closely is slow, so it waits until the side would otherwise stay open. */
    return iges_trim_nearest_thorough(side_surface(work, side), side_trim(work, side), side->s,
                                      point, work->last_round ? tolerance : INFINITY, s);
}

/* Sets the gap and the direction, if the two sides run together within the tolerance. */
static bool run_together(const iges_stitching *work, double tolerance, proposal *pair)
{
    const iges_side *a = &work->sides.items[pair->side[0]], *b = &work->sides.items[pair->side[1]];
    double ends[2];
    for (int end = 0; end < 2; end++)
        ends[end] = iges_max(vec3_distance(side_corner(work, a, 0), side_corner(work, b, 1 - end)),
                             vec3_distance(side_corner(work, a, 1), side_corner(work, b, end)));
    pair->parallel = ends[1] < ends[0];
    pair->gap = ends[pair->parallel];
    if (!(pair->gap <= tolerance))
        return false;

    double s[3] = {0};
    for (int i = 0; i < 3 && pair->gap <= tolerance; i++) {
        const iges_side *from = i < 2 ? a : b;
        iges_vec3 point = iges_side_point(work, from, i == 0 ? 0.25 : i == 1 ? 0.75 : 0.5);
        pair->gap =
            iges_max(distance_to(work, from == a ? b : a, point, tolerance, &s[i]), pair->gap);
    }
    if (!(pair->gap <= tolerance))
        return false;
    if (ends[!pair->parallel] <= tolerance) /* The ends of a closed edge do not tell. */
        pair->parallel = s[0] < s[1];
    return a->face != b->face || !pair->parallel;
}

static void propose(matching *job, uint32_t first, uint32_t second, double tolerance)
{
    uint32_t a = job->work->sides.items[first].face, b = job->work->sides.items[second].face;
    proposal pair = {{first, second}, a > b ? a - b : b - a};
    if (!run_together(job->work, tolerance, &pair))
        return;
    job->found++;
    job->out_of_memory |= !IGES_PUSH(job->work->context, &job->proposals, pair);
}

static void accept(iges_stitching *work, const proposal *pair)
{
    iges_side *sides = work->sides.items;
    if (!side_is_free(&sides[pair->side[0]]) || !side_is_free(&sides[pair->side[1]]))
        return;
    for (int i = 0; i < 2; i++) {
        iges_side *side = &sides[pair->side[i]];
        side->mate = pair->side[1 - i];
        side->parallel = pair->parallel;
        side->gap = pair->gap;
    }
    iges_set_join(work->face_sets, sides[pair->side[0]].face, sides[pair->side[1]].face);
    work->tolerance = iges_max(pair->gap, work->tolerance);
}

static int compare_proposals(const void *left, const void *right)
{
    const proposal *a = left, *b = right;
    if (a->apart != b->apart)
        return a->apart < b->apart ? -1 : 1;
    for (int i = 0; i < 2; i++)
        if (a->side[i] != b->side[i])
            return a->side[i] < b->side[i] ? -1 : 1;
    return 0;
}

static bool is_within_one_shell(iges_stitching *work, const proposal *pair)
{
    const iges_side *sides = work->sides.items;
    return iges_set_find(work->face_sets, sides[pair->side[0]].face) ==
           iges_set_find(work->face_sets, sides[pair->side[1]].face);
}

/* For each side a list of its proposals: entry 2 p + i stands for side i of proposal p. */
typedef struct rivals {
    uint32_t *first, *next;
} rivals;

/*
 * Where solids touch, more than two sides share an edge. Pairs without rivals go first; after that
 * a side keeps to the shell that it already belongs to, if it can.
 */
static bool settle(matching *job)
{
    iges_stitching *work = job->work;
    proposal *proposals = job->proposals.items;
    size_t count = job->proposals.count;
    if (job->out_of_memory || count == 0)
        return !job->out_of_memory;
    uint32_t *links = iges_alloc(work->context, work->sides.count + 2 * count, sizeof *links);
    if (!links)
        return false;
    qsort(proposals, count, sizeof *proposals, compare_proposals);
    rivals lists = {links, links + work->sides.count};
    for (size_t i = 0; i < work->sides.count; i++)
        lists.first[i] = IGES_NO_SIDE;
    for (size_t entry = 2 * count; entry-- > 0;) {
        uint32_t side = proposals[entry / 2].side[entry % 2];
        lists.next[entry] = lists.first[side];
        lists.first[side] = (uint32_t)entry;
    }

    for (size_t i = 0; i < count; i++)
        if (lists.next[lists.first[proposals[i].side[0]]] == IGES_NO_SIDE &&
            lists.next[lists.first[proposals[i].side[1]]] == IGES_NO_SIDE)
            accept(work, &proposals[i]);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 2; k++)
            for (uint32_t entry = lists.first[proposals[i].side[k]]; entry != IGES_NO_SIDE;
                 entry = lists.next[entry])
                if (is_within_one_shell(work, &proposals[entry / 2]))
                    accept(work, &proposals[entry / 2]);
        accept(work, &proposals[i]);
    }
    iges_free(links);
    return true;
}

static double face_size(const iges_stitching *work, uint32_t side)
{
    return box_diagonal(work->part->faces[work->sides.items[side].face].region->box);
}

static bool consider_mate(void *user, const iges_tagged_point *other)
{
    matching *job = user;
    if (other->tag > job->side) {
        double widest = WIDEST_SHARE *
                        iges_max(face_size(job->work, job->side), face_size(job->work, other->tag));
        propose(job, job->side, other->tag, iges_min(job->tolerance, widest));
    }
    return job->found < MAX_RIVALS;
}

bool iges_sides_match(iges_stitching *work, double tolerance)
{
    iges_tagged_point *keys = iges_alloc(work->context, work->sides.count, sizeof *keys);
    if (!keys)
        return false;
    /* Midway between the ends: the same for both mates, whichever way they run. */
    size_t count = 0;
    for (uint32_t i = 0; i < work->sides.count; i++) {
        const iges_side *side = &work->sides.items[i];
        if (side_is_free(side) && side->length > 1.5 * tolerance)
            keys[count++] = (iges_tagged_point){
                vec3_lerp(side_corner(work, side, 0), side_corner(work, side, 1), 0.5), i};
    }
    iges_point_tree_build(keys, count);

    matching job = {work, tolerance};
    for (size_t i = 0; i < count; i++) {
        job.side = keys[i].tag;
        job.found = 0;
        iges_box box = box_widen((iges_box){keys[i].point, keys[i].point}, tolerance);
        iges_point_tree_visit(keys, count, &box, consider_mate, &job);
    }
    bool stored = settle(&job);
    iges_free(job.proposals.items);
    iges_free(keys);
    return stored;
}

typedef struct named_side {
    uint64_t edge;
    uint32_t side;
} named_side;

static int compare_names(const void *left, const void *right)
{
    const named_side *a = left, *b = right;
    return a->edge != b->edge ? (a->edge > b->edge) - (a->edge < b->edge)
                              : (a->side > b->side) - (a->side < b->side);
}

bool iges_sides_match_by_name(iges_stitching *work, double tolerance)
{
    named_side *names = iges_alloc(work->context, work->sides.count, sizeof *names);
    if (!names)
        return false;
    const iges_side *sides = work->sides.items;
    size_t count = 0;
    for (uint32_t i = 0; i < work->sides.count; i++)
        if (side_is_free(&sides[i]) && side_trim(work, &sides[i])->edge != 0)
            names[count++] = (named_side){side_trim(work, &sides[i])->edge, i};
    qsort(names, count, sizeof *names, compare_names);

    matching job = {work};
    for (size_t i = 0; i < count; i++) {
        double length = sides[names[i].side].length;
        double widest = iges_max(WIDEST_SHARE * length, iges_min(tolerance, length / 3));
        for (size_t k = i + 1; k < count && k < i + MAX_NAMESAKES && names[k].edge == names[i].edge;
             k++)
            propose(&job, names[i].side, names[k].side, widest);
    }
    bool stored = settle(&job);
    iges_free(job.proposals.items);
    iges_free(names);
    return stored;
}
