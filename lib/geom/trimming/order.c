/* Mending loops whose members face the wrong way, are out of order, or are listed twice. */
#include "geom/trimming/trimming.h"

/* Reordering takes quadratic time, and no loop this long has been seen out of order. */
enum { MAX_REORDERED = 2048 };

/* Shares of the loop's size. */
static const double TURN_COST = 1e-7; /* Where it makes no difference, the file is believed. */
static const double UV_WEIGHT = 1e-3; /* Tells the two ends of a closed strand apart. */
static const double DISORDERED = 1e-2;

typedef struct strand_ends {
    iges_vec3 point[2];
    iges_uv at[2];
    bool projected;
} strand_ends;

typedef struct ordering {
    iges_ring *ring;
    strand_ends *ends;
    iges_uv uv_cost; /* For each unit of u and of v. */
} ordering;

/* From strand a to strand b, each turned round (1) or not (0). */
static double joint_cost(const ordering *job, size_t a, int a_turned, size_t b, int b_turned)
{
    const strand_ends *from = &job->ends[a], *to = &job->ends[b];
    double cost = vec3_distance(from->point[1 - a_turned], to->point[b_turned]);
    if (!from->projected && !to->projected) {
        iges_uv jump = uv_sub(to->at[b_turned], from->at[1 - a_turned]);
        cost += fabs(jump.u) * job->uv_cost.u + fabs(jump.v) * job->uv_cost.v;
    }
    return cost + b_turned * TURN_COST * job->ring->size;
}

/* The cheapest way to turn the strands, given the first, by dynamic programming. */
static double choose_turns(const ordering *job, int first, uint8_t (*came_from)[2], uint8_t *turned)
{
    size_t count = job->ring->count;
    double cost[2] = {first == 0 ? 0 : INFINITY, first == 1 ? 0 : INFINITY};
    for (size_t i = 1; i <= count; i++) {
        double next[2];
        for (int state = 0; state < 2; state++) {
            double kept = cost[0] + joint_cost(job, i - 1, 0, i % count, state);
            double flipped = cost[1] + joint_cost(job, i - 1, 1, i % count, state);
            came_from[i - 1][state] = flipped < kept;
            next[state] = iges_min(kept, flipped);
        }
        cost[0] = next[0];
        cost[1] = next[1];
    }
    for (size_t i = count; i-- > 0;)
        turned[i] = came_from[i][i + 1 < count ? turned[i + 1] : first];
    return cost[first];
}

static bool repeats_previous(const ordering *job, size_t i)
{
    const iges_trim *a = &job->ring->strands[i - 1].trim, *b = &job->ring->strands[i].trim;
    if (a->span_count != b->span_count)
        return false;
    for (int step = 0; step <= 2; step++) {
        double s = (double)a->span_count * step / 2;
        iges_uv apart = uv_sub(trim_point(a, s), trim_point(b, s));
        if (fabs(apart.u) * job->uv_cost.u + fabs(apart.v) * job->uv_cost.v >
            UV_WEIGHT * TURN_COST * job->ring->size)
            return false;
    }
    return true;
}

typedef struct chained {
    size_t strand;
    int turned;
} chained;

/* Chains each strand to the nearest free end. Returns the cost, and sets `count`. */
static double chain_greedily(const ordering *job, chained *chain, size_t *count)
{
    *count = 0;
    for (size_t i = 0; i < job->ring->count; i++)
        if (i == 0 || !repeats_previous(job, i))
            chain[(*count)++] = (chained){i, 0};

    double total = 0;
    for (size_t i = 1; i < *count; i++) {
        size_t best = i;
        int best_turned = 0;
        double best_cost = INFINITY;
        for (size_t k = 2 * i; k < 2 * *count; k++) {
            double cost = joint_cost(job, chain[i - 1].strand, chain[i - 1].turned,
                                     chain[k / 2].strand, (int)(k % 2));
            if (cost < best_cost) {
                best_cost = cost;
                best = k / 2;
                best_turned = (int)(k % 2);
            }
        }
        chained next = {chain[best].strand, best_turned};
        chain[best] = chain[i];
        chain[i] = next;
        total += best_cost;
    }
    return total + joint_cost(job, chain[*count - 1].strand, chain[*count - 1].turned, 0, 0);
}

static bool rearrange(iges_arena *arena, iges_ring *ring, const chained *chain, size_t count)
{
    const iges_strand *before = iges_arena_copy(arena, ring->strands, ring->count, sizeof *before);
    if (!before)
        return false;
    ring->count = count;
    for (size_t i = 0; i < count; i++) {
        ring->strands[i] = before[chain[i].strand];
        if (chain[i].turned)
            iges_strand_reverse(&ring->strands[i]);
    }
    return true;
}

bool iges_ring_order(iges_trimming *work, iges_ring *ring)
{
    size_t count = ring->count;
    ordering job = {ring, iges_arena_alloc(&work->scratch, count, sizeof *job.ends)};
    uint8_t(*came_from)[2] = iges_arena_alloc(&work->scratch, count, sizeof *came_from);
    uint8_t *turned = iges_arena_alloc(&work->scratch, 2, count);
    chained *chain = iges_arena_alloc(&work->scratch, count, sizeof *chain);
    if (!job.ends || !came_from || !turned || !chain)
        return false;
    for (size_t i = 0; i < count; i++) {
        iges_uv start = trim_start(&ring->strands[i].trim), end = trim_end(&ring->strands[i].trim);
        job.ends[i] =
            (strand_ends){{chart_point(&work->chart, start), chart_point(&work->chart, end)},
                          {start, end},
                          ring->strands[i].projected};
    }
    for (int axis = 0; axis < 2; axis++) {
        double width = range_width(iges_strands_extent(ring->strands, count, axis));
        job.uv_cost = uv_with(job.uv_cost, axis, width > 0 ? UV_WEIGHT * ring->size / width : 0);
    }

    double kept = choose_turns(&job, 0, came_from, turned);
    double flipped = choose_turns(&job, 1, came_from, turned + count);
    double cost = iges_min(kept, flipped);
    if (cost > DISORDERED * ring->size && count <= MAX_REORDERED) {
        size_t chain_count;
        if (chain_greedily(&job, chain, &chain_count) < 0.25 * cost)
            return rearrange(&work->scratch, ring, chain, chain_count);
    }
    bool flip_first = flipped < kept - 0.5 * TURN_COST * ring->size;
    for (size_t i = 0; i < count; i++)
        if (turned[flip_first ? count + i : i])
            iges_strand_reverse(&ring->strands[i]);
    return true;
}
