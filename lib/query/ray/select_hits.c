/*
 * From candidates to crossings. Near an edge a ray may meet both faces, or slip between them, and
 * at a vertex or a tangent the candidates there cannot tell whether it went in. But along the whole
 * line it must enter and leave a closed shell in turn, so each shell's crossings are chosen as the
 * sequence of its candidates that scores best, by dynamic programming.
 */
#include "query/ray/candidates.h"

#include "base/inline.h"

#include <stdlib.h>

#define NO_CANDIDATE SIZE_MAX

/*
 * What keeping a candidate is worth, by its confidence. A possible one can complete a marginal one
 * but not a bridge; crossing out of turn costs more than any of these, but never drops a sure one.
 */
static const double WORTH[] = {[IGES_HIT_POSSIBLE] = -3,
                               [IGES_HIT_BRIDGE] = 2,
                               [IGES_HIT_MARGINAL] = 4,
                               [IGES_HIT_SURE] = 1000};
static const double OUT_OF_TURN = 100;

/* What is added to every edge's reach in each attempt, as a share of the part's widest. */
static const double WIDENINGS[] = {0, 1.0 / 16, 1, 16, 0};

/* A ray that lies along an edge has many uncertain candidates; more than this are never skipped. */
enum { MAX_SKIPPED = 4096, SHORT_LIST = 16 };

static int by_distance(const void *first, const void *second)
{
    const iges_candidate *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    if (a->sense != b->sense)
        return b->sense - a->sense;
    return (a->face > b->face) - (a->face < b->face);
}

static int by_shell(const void *first, const void *second)
{
    const iges_candidate *a = first, *b = second;
    return a->shell != b->shell ? (a->shell < b->shell ? -1 : 1) : by_distance(a, b);
}

static void sort_candidates(iges_candidate *candidates, size_t count,
                            int (*compare)(const void *, const void *))
{
    if (count > SHORT_LIST) {
        qsort(candidates, count, sizeof *candidates, compare);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        iges_candidate moved = candidates[i];
        size_t j = i;
        for (; j > 0 && compare(&candidates[j - 1], &moved) > 0; j--)
            candidates[j] = candidates[j - 1];
        candidates[j] = moved;
    }
}

/* A candidate on a surface leaf is uncertain if the ray passes an edge there. */
static void mark_uncertain(iges_candidate *candidates, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const iges_candidate *edge = &candidates[i];
        for (int way = -1; way <= 1 && edge->on_edge; way += 2) {
            for (size_t j = i + (size_t)way; j < count; j += (size_t)way) {
                iges_candidate *near = &candidates[j];
                if (fabs(near->distance - edge->distance) > edge->spread + near->error_bound)
                    break;
                if (!near->on_edge) {
                    near->spread = iges_max(near->spread, edge->spread);
                    if (near->confidence == IGES_HIT_SURE)
                        near->confidence = IGES_HIT_MARGINAL;
                }
            }
        }
    }
}

/* Whether two candidates are one crossing found twice, or one touch. */
static bool coincide(const iges_candidate *a, const iges_candidate *b)
{
    double apart = b->distance - a->distance;
    if (a->sense == b->sense)
        return apart <= a->spread + b->spread;
    return a->confidence != IGES_HIT_SURE && b->confidence != IGES_HIT_SURE &&
           apart <= a->error_bound + b->error_bound;
}

/* Of equal candidates, one on a surface leaf is the more exact. */
static double worth(const iges_candidate *candidate)
{
    return WORTH[candidate->confidence] - (candidate->on_edge ? 0.25 : 0);
}

/* The sense in which a line first crosses a shell: into a solid, but out of the material into a
 * void. */
static int first_sense(const iges_sewn_shell *shell)
{
    return shell->is_void ? 1 : -1;
}

static void score(iges_candidate *candidates, size_t at, const iges_sewn_shell *shell)
{
    iges_candidate *next = &candidates[at];
    double penalty = shell->closed ? OUT_OF_TURN : 0;
    next->score = next->sense != first_sense(shell) ? -penalty : 0;
    next->previous = NO_CANDIDATE;
    for (size_t i = at; i-- > 0 && at - i <= MAX_SKIPPED;) {
        const iges_candidate *last = &candidates[i];
        if (coincide(last, next))
            continue;
        double total = last->score - (last->sense == next->sense ? penalty : 0);
        if (total > next->score) {
            next->score = total;
            next->previous = i;
        }
        if (last->confidence == IGES_HIT_SURE)
            break;
    }
    next->score += worth(next);
}

/* Moves the crossings among one shell's candidates to `kept`, and gives their number. */
static size_t settle_shell(iges_candidate *candidates, size_t count, const iges_sewn_shell *shell,
                           iges_candidate *kept)
{
    mark_uncertain(candidates, count);
    size_t last = NO_CANDIDATE;
    double best = 0;
    for (size_t i = 0; i < count; i++) {
        score(candidates, i, shell);
        double total =
            candidates[i].score -
            (shell->closed && candidates[i].sense == first_sense(shell) ? OUT_OF_TURN : 0);
        if (total >= best) {
            best = total;
            last = i;
        }
    }
    /* Turns the links round, so that they can be followed from the first crossing. */
    size_t first = NO_CANDIDATE, kept_count = 0;
    while (last != NO_CANDIDATE) {
        size_t previous = candidates[last].previous;
        candidates[last].previous = first;
        first = last;
        last = previous;
    }
    for (size_t i = first; i != NO_CANDIDATE; i = kept[kept_count++].previous)
        kept[kept_count] = candidates[i];
    return kept_count;
}

/* Keeps the crossings, by shell and in order. Uncertain candidates need the whole line. */
static void settle(const iges_part_bvh *index, iges_candidate_list *list)
{
    iges_candidate *candidates = list->items;
    sort_candidates(candidates, list->count, by_shell);
    size_t kept = 0;
    for (size_t begin = 0, end = 0; begin < list->count; begin = end) {
        while (end < list->count && candidates[end].shell == candidates[begin].shell)
            end++;
        kept += settle_shell(candidates + begin, end - begin,
                             &index->topology.shells[candidates[begin].shell], candidates + kept);
    }
    list->count = kept;
}

/* Whether the crossings of each closed shell alternate, from outside and to outside as asked. */
static bool are_in_turn(const iges_probe *probe, bool from_outside, bool to_outside)
{
    const iges_candidate *candidates = probe->list->items;
    for (size_t i = 0, count = probe->list->count; i < count; i++) {
        bool first = i == 0 || candidates[i - 1].shell != candidates[i].shell;
        bool last = i + 1 == count || candidates[i + 1].shell != candidates[i].shell;
        const iges_sewn_shell *shell = &probe->index->topology.shells[candidates[i].shell];
        bool enters = candidates[i].sense == first_sense(shell);
        bool wrong =
            first ? from_outside && !enters : candidates[i].sense == candidates[i - 1].sense;
        if ((wrong || (last && to_outside && enters)) && shell->closed)
            return false;
    }
    return true;
}

/* True if any candidate is uncertain. With `first_only`, stops past the first above `from`. */
static bool gather(iges_probe *probe, double from, bool first_only)
{
    const iges_part_bvh *index = probe->index;
    iges_line_walk walk;
    iges_line_walk_start(&walk, &index->tree, probe->ray.origin, probe->ray.direction, probe->width,
                         from);
    walk.nearest_first = first_only;
    double limit = INFINITY;
    bool uncertain = false;
    size_t seen = probe->list->count = 0;
    for (uint32_t item; iges_line_walk_next(&walk, limit, &item);) {
        uint32_t coming = line_walk_peek(&walk);
        if (coming < index->surface_leaf_count)
            iges_prefetch(index->surface_leaves[coming], sizeof(iges_surface_leaf));
        if (item < index->surface_leaf_count)
            iges_probe_surface_leaf(probe, index->surface_leaves[item]);
        else
            iges_probe_edge_leaf(probe, index->edge_leaves[item - index->surface_leaf_count]);
        for (; seen < probe->list->count; seen++) {
            const iges_candidate *candidate = &probe->list->items[seen];
            uncertain |= candidate->confidence != IGES_HIT_SURE;
            if (first_only && candidate->distance > from)
                limit = iges_min(limit, candidate->distance);
        }
    }
    return uncertain;
}

static iges_probe make_probe(const iges_part_bvh *index, iges_ray ray, iges_candidate_list *list)
{
    /* The frame starts beside the part, so that a far origin costs no digits there. */
    double ahead = vec3_dot(vec3_sub(index->tree.center, ray.origin), ray.direction);
    iges_vec3 beside = vec3_add_scaled(ray.origin, ray.direction, ahead);
    iges_vec3 x = vec3_perpendicular(ray.direction), y = vec3_cross(ray.direction, x);
    return (iges_probe){index,
                        kernels_for(index->context),
                        ray,
                        transform_into_frame(beside, x, y, vec3(0, 0, 0)),
                        rounding_noise(vec3_length(index->tree.center) + index->tree.size),
                        0,
                        list};
}

/*
 * Gaps are known only from samples. If crossings are out of turn, the ray may have gone through a
 * wider one, so edges are given more reach. If that does not help, the shell crosses itself.
 */
static void cast_whole_line(iges_probe *probe)
{
    double widest = probe->index->widest_reach;
    for (size_t i = 0; i < IGES_COUNT(WIDENINGS); i++) {
        probe->width = WIDENINGS[i] * widest;
        gather(probe, -INFINITY, false);
        settle(probe->index, probe->list);
        if (are_in_turn(probe, true, true))
            return;
    }
}

bool iges_part_cast(const iges_part_bvh *index, iges_ray ray, double from, bool first_only,
                    iges_candidate_list *list)
{
    iges_probe probe = make_probe(index, ray, list);
    bool uncertain = gather(&probe, from, first_only);
    if (!uncertain)
        settle(index, list);
    if (uncertain ||
        !are_in_turn(&probe, box_distance2(index->tree.box, ray.origin) > 0, !first_only))
        cast_whole_line(&probe);
    sort_candidates(list->items, list->count, by_distance);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].distance > from)
            list->items[kept++] = list->items[i];
    list->count = kept;
    return !probe.failed;
}
