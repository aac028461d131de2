#include "query/section/chains.h"

#include "base/limits.h"

#include <stdlib.h>

/* An end is 2 * chain for its start, and one more for its finish. */
#define NO_END SIZE_MAX

/* Each end is paired with no more than this many that follow it in the sweep. */
enum { MAX_PAIRS_AN_END = 32 };

/* Ends are swept along a direction that no straight cut is likely to be perpendicular to. */
static const iges_vec3 SWEEP = {0.5547, 0.6934, 0.4598};

void iges_chains_release(iges_chains *chains)
{
    iges_free(chains->points.items);
    iges_free(chains->list.items);
    *chains = (iges_chains){chains->context};
}

void iges_chains_begin(iges_chains *chains)
{
    if (!chains->failed &&
        !IGES_PUSH(chains->context, &chains->list, (iges_chain){chains->points.count}))
        chains->failed = true;
}

void iges_chains_add(iges_chains *chains, iges_vec3 point)
{
    if (chains->failed)
        return;
    chains->too_many = chains->points.count == IGES_MAX_SECTION_POINTS;
    if (chains->too_many || !IGES_PUSH(chains->context, &chains->points, point))
        chains->failed = true;
    else
        chains->list.items[chains->list.count - 1].count++;
}

static iges_vec3 *chain_points(const iges_chains *chains, size_t chain)
{
    return chains->points.items + chains->list.items[chain].first;
}

static void reverse(iges_vec3 *points, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        iges_vec3 point = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = point;
    }
}

void iges_chains_reverse(iges_chains *chains, size_t chain)
{
    if (chains->failed)
        return;
    reverse(chain_points(chains, chain), chains->list.items[chain].count);
    chains->list.items[chain].excess = plane_integrals_reverse(chains->list.items[chain].excess);
}

static void append_chain(iges_chains *chains, const iges_chains *from, size_t chain)
{
    iges_chains_begin(chains);
    for (size_t i = 0; i < from->list.items[chain].count; i++)
        iges_chains_add(chains, chain_points(from, chain)[i]);
    if (chains->failed)
        return;
    iges_chain *added = &chains->list.items[chains->list.count - 1];
    *added = from->list.items[chain];
    added->first = chains->points.count - added->count;
}

void iges_chains_append(iges_chains *chains, const iges_chains *from)
{
    chains->failed |= from->failed;
    chains->too_many |= from->too_many;
    for (size_t i = 0; i < from->list.count && !chains->failed; i++)
        append_chain(chains, from, i);
}

static double chain_length(const iges_chains *chains, size_t chain)
{
    const iges_vec3 *points = chain_points(chains, chain);
    size_t count = chains->list.items[chain].count;
    double length =
        chains->list.items[chain].closed ? vec3_distance(points[count - 1], points[0]) : 0;
    for (size_t i = 1; i < count; i++)
        length += vec3_distance(points[i - 1], points[i]);
    return length;
}

double iges_chains_length(const iges_chains *chains)
{
    double length = 0;
    for (size_t i = 0; i < chains->list.count && !chains->failed; i++)
        length += chain_length(chains, i);
    return length;
}

bool iges_chains_are_closed(const iges_chains *chains)
{
    for (size_t i = 0; i < chains->list.count && !chains->failed; i++)
        if (!chains->list.items[i].closed)
            return false;
    return true;
}

bool iges_chains_are_thin(const iges_chains *chains, double width)
{
    for (size_t i = 0; i < chains->list.count && !chains->failed; i++) {
        const iges_vec3 *points = chain_points(chains, i);
        iges_vec3 doubled_area = {0, 0, 0};
        for (size_t j = 2; j < chains->list.items[i].count; j++)
            doubled_area = vec3_add(doubled_area, vec3_cross(vec3_sub(points[j - 1], points[0]),
                                                             vec3_sub(points[j], points[0])));
        if (!chains->list.items[i].closed ||
            vec3_length(doubled_area) > width * chain_length(chains, i))
            return false;
    }
    return true;
}

/* An end by its position in the sweep, or two ends by their distance. */
typedef struct keyed_ends {
    double key;
    size_t ends[2];
} keyed_ends;

typedef struct joiner {
    const iges_chains *chains;
    iges_joining joining;
    IGES_ARRAY(keyed_ends) ends, pairs;
    size_t *mates; /* Of each end. */
    bool *done;    /* Of each chain. */
} joiner;

static int by_key(const void *first, const void *second)
{
    const keyed_ends *a = first, *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    int which = a->ends[0] == b->ends[0];
    return (a->ends[which] > b->ends[which]) - (a->ends[which] < b->ends[which]);
}

static size_t count_at(const iges_chains *chains, size_t end)
{
    return chains->list.items[end / 2].count;
}

static iges_vec3 end_point(const iges_chains *chains, size_t end)
{
    return chain_points(chains, end / 2)[end % 2 == 0 ? 0 : count_at(chains, end) - 1];
}

static bool may_pair(const joiner *work, size_t a, size_t b, double distance)
{
    if (distance > work->joining.radius || (work->joining.directed && a % 2 == b % 2))
        return false;
    /* A short chain must not close on itself just because it is short. */
    return a / 2 != b / 2 || chain_length(work->chains, a / 2) > 2 * distance;
}

static bool find_pairs(joiner *work)
{
    const iges_chains *chains = work->chains;
    for (size_t end = 0; end < 2 * chains->list.count; end++) {
        work->mates[end] = NO_END;
        if (!chains->list.items[end / 2].closed && (end % 2 == 0 || count_at(chains, end) > 1) &&
            !IGES_PUSH(chains->context, &work->ends,
                       (keyed_ends){vec3_dot(end_point(chains, end), SWEEP), {end}}))
            return false;
    }
    const keyed_ends *ends = work->ends.items;
    if (work->ends.count > 1)
        qsort(work->ends.items, work->ends.count, sizeof *ends, by_key);
    for (size_t i = 0; i < work->ends.count; i++) {
        size_t most = work->pairs.count + MAX_PAIRS_AN_END;
        for (size_t j = i + 1; j < work->ends.count && work->pairs.count < most &&
                               ends[j].key - ends[i].key <= work->joining.radius;
             j++) {
            size_t a = ends[i].ends[0], b = ends[j].ends[0];
            double distance = vec3_distance(end_point(chains, a), end_point(chains, b));
            if (may_pair(work, a, b, distance) &&
                !IGES_PUSH(chains->context, &work->pairs, (keyed_ends){distance, {a, b}}))
                return false;
        }
    }
    if (work->pairs.count > 1)
        qsort(work->pairs.items, work->pairs.count, sizeof *ends, by_key);
    return true;
}

static void match_ends(joiner *work)
{
    for (size_t i = 0; i < work->pairs.count; i++) {
        size_t a = work->pairs.items[i].ends[0], b = work->pairs.items[i].ends[1];
        if (count_at(work->chains, b) == 1) {
            work->done[b / 2] = true;
        } else if (count_at(work->chains, a) == 1) {
            work->done[a / 2] = true;
        } else if (work->mates[a] == NO_END && work->mates[b] == NO_END) {
            work->mates[a] = b;
            work->mates[b] = a;
        }
    }
}

/* Goes back from a chain's start to the end that has no mate, or once round. */
static size_t find_first_end(const joiner *work, size_t chain)
{
    size_t end = 2 * chain;
    while (work->mates[end] != NO_END) {
        end = work->mates[end] ^ 1;
        if (end == 2 * chain)
            break;
    }
    return end;
}

static void follow(joiner *work, size_t first, iges_chains *joined)
{
    const iges_chains *chains = work->chains;
    iges_chains_begin(joined);
    size_t end = first;
    iges_plane_integrals excess = {0};
    do {
        const iges_vec3 *points = chain_points(chains, end / 2);
        size_t count = count_at(chains, end);
        size_t skip = end != first &&
                      vec3_distance(end_point(chains, end), end_point(chains, work->mates[end])) <=
                          work->joining.merge;
        for (size_t i = skip; i < count; i++)
            iges_chains_add(joined, points[end % 2 == 0 ? i : count - 1 - i]);
        iges_plane_integrals own = chains->list.items[end / 2].excess;
        excess = plane_integrals_add(excess, end % 2 == 0 ? own : plane_integrals_reverse(own), 1);
        work->done[end / 2] = true;
        end = work->mates[end ^ 1];
    } while (end != NO_END && end != first);
    if (joined->failed)
        return;
    iges_chain *chain = &joined->list.items[joined->list.count - 1];
    chain->closed = end == first || chains->list.items[first / 2].closed;
    chain->bounds_solid = chains->list.items[first / 2].bounds_solid;
    chain->excess = excess;
    if (end == first && chain->count > 2 &&
        vec3_distance(end_point(chains, first), end_point(chains, work->mates[first])) <=
            work->joining.merge)
        chain->count--;
}

void iges_chains_join(iges_chains *chains, iges_joining joining)
{
    size_t count = chains->list.count;
    if (chains->failed || count == 0)
        return;
    iges_chains joined = {chains->context};
    joiner work = {chains, joining};
    work.mates = iges_alloc(chains->context, 2 * count, sizeof *work.mates);
    work.done = iges_alloc_zeroed(chains->context, count, sizeof *work.done);
    joined.failed = !work.mates || !work.done || !find_pairs(&work);
    if (!joined.failed) {
        match_ends(&work);
        for (size_t chain = 0; chain < count; chain++)
            if (!work.done[chain])
                follow(&work, find_first_end(&work, chain), &joined);
    }
    iges_free(work.ends.items);
    iges_free(work.pairs.items);
    iges_free(work.mates);
    iges_free(work.done);
    iges_chains_release(chains);
    *chains = joined;
}

void iges_chains_drop_slivers(iges_chains *chains, double open, double closed)
{
    size_t kept = 0;
    for (size_t i = 0; i < chains->list.count && !chains->failed; i++) {
        iges_chain chain = chains->list.items[i];
        iges_box box = box_empty();
        for (size_t j = 0; j < chain.count; j++)
            box = box_add(box, chain_points(chains, i)[j]);
        if (box_diagonal(box) > (chain.closed ? closed : open))
            chains->list.items[kept++] = chain;
    }
    chains->list.count = kept;
}

static size_t furthest_from(const iges_vec3 *points, size_t count, iges_vec3 from)
{
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        if (vec3_distance2(points[i], from) > vec3_distance2(points[best], from))
            best = i;
    return best;
}

/* Whether each point after `turn` is within `width` of the way out, which it passes backwards. */
static bool runs_back(const iges_vec3 *points, size_t count, size_t turn, double width)
{
    size_t chord = turn;
    for (size_t i = turn + 1; i < count; i++) {
        while (chord > 0 &&
               segment_distance2(points[chord - 1], points[chord], points[i]) > width * width)
            chord--;
        if (chord == 0)
            return false;
    }
    return true;
}

void iges_chains_unfold(iges_chains *chains, double width)
{
    for (size_t i = 0; i < chains->list.count && !chains->failed; i++) {
        iges_chain *chain = &chains->list.items[i];
        if (!chain->closed)
            continue;
        iges_vec3 *points = chain_points(chains, i);
        size_t start = furthest_from(points, chain->count, points[0]);
        reverse(points, start);
        reverse(points + start, chain->count - start);
        reverse(points, chain->count);
        size_t turn = furthest_from(points, chain->count, points[0]);
        double length = 0;
        for (size_t j = 0; j < turn; j++)
            length += vec3_distance(points[j], points[j + 1]);
        if (length <= 16 * width || fabs(chain_length(chains, i) - 2 * length) > 16 * width ||
            !runs_back(points, chain->count, turn, width))
            continue;
        /* The short ways across, at the ends of the fold, are no part of the line. */
        for (start = 0; start + 1 < turn && vec3_distance(points[0], points[start + 1]) <= width;)
            start++;
        for (iges_vec3 end = points[turn];
             turn > start + 1 && vec3_distance(end, points[turn - 1]) <= width;)
            turn--;
        *chain = (iges_chain){chain->first + start, turn - start + 1,
                              .excess = plane_integrals_add(chain->excess, chain->excess, -0.5)};
    }
}

void iges_chains_straighten(iges_chains *chains, double noise)
{
    for (size_t i = 0; i < chains->list.count && !chains->failed; i++) {
        iges_chain *chain = &chains->list.items[i];
        iges_vec3 *points = chain_points(chains, i);
        size_t kept = 0, count = chain->count;
        for (size_t j = 0; j < count; j++) {
            bool last = j + 1 == count;
            if (kept == 0 || (last && (!chain->closed || kept < 3)) ||
                segment_distance2(points[kept - 1], points[last ? 0 : j + 1], points[j]) >
                    noise * noise)
                points[kept++] = points[j];
        }
        chain->count = kept;
        if (chain->closed && kept > 3 &&
            segment_distance2(points[kept - 1], points[1], points[0]) <= noise * noise) {
            chain->first++;
            chain->count--;
        }
    }
}
