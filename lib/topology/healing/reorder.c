/* Healing loops whose members face the wrong way, are out of order, or are listed twice. */
#include "topology/healing/healing.h"

/* Reordering takes quadratic time, and no loop this long has been seen out of order. */
enum { MAX_REORDERED = 2048 };

/* Shares of the loop's size. */
static const double TURN_COST = 1e-7; /* Where it makes no difference, the file is believed. */
static const double UV_WEIGHT = 1e-3; /* Tells the two ends of a closed pcurve apart. */
static const double DISORDERED = 1e-2;

typedef struct pcurve_ends {
    iges_vec3 point[2];
    iges_uv at[2];
    bool projected;
} pcurve_ends;

typedef struct ordering {
    iges_loop_builder *loop;
    pcurve_ends *ends;
    iges_uv uv_cost; /* For each unit of u and of v. */
} ordering;

/* From pcurve a to pcurve b, each turned round (1) or not (0). */
static double corner_cost(const ordering *job, size_t a, int a_turned, size_t b, int b_turned)
{
    const pcurve_ends *from = &job->ends[a], *to = &job->ends[b];
    double cost = vec3_distance(from->point[1 - a_turned], to->point[b_turned]);
    if (!from->projected && !to->projected) {
        iges_uv jump = uv_sub(to->at[b_turned], from->at[1 - a_turned]);
        cost += fabs(jump.u) * job->uv_cost.u + fabs(jump.v) * job->uv_cost.v;
    }
    return cost + b_turned * TURN_COST * job->loop->size;
}

/* The cheapest way to turn the pcurves, given the first, by dynamic programming. */
static double choose_turns(const ordering *job, int first, uint8_t (*came_from)[2], uint8_t *turned)
{
    size_t count = job->loop->count;
    double cost[2] = {first == 0 ? 0 : INFINITY, first == 1 ? 0 : INFINITY};
    for (size_t i = 1; i <= count; i++) {
        double next[2];
        for (int state = 0; state < 2; state++) {
            double kept = cost[0] + corner_cost(job, i - 1, 0, i % count, state);
            double flipped = cost[1] + corner_cost(job, i - 1, 1, i % count, state);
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
    const iges_trim *a = &job->loop->pcurves[i - 1].trim, *b = &job->loop->pcurves[i].trim;
    if (a->segment_count != b->segment_count)
        return false;
    for (int step = 0; step <= 2; step++) {
        double s = (double)a->segment_count * step / 2;
        iges_uv apart = uv_sub(trim_point(a, s), trim_point(b, s));
        if (fabs(apart.u) * job->uv_cost.u + fabs(apart.v) * job->uv_cost.v >
            UV_WEIGHT * TURN_COST * job->loop->size)
            return false;
    }
    return true;
}

typedef struct chained {
    size_t pcurve;
    int turned;
} chained;

/* Chains each pcurve to the nearest free end. Returns the cost, and sets `count`. */
static double chain_greedily(const ordering *job, chained *chain, size_t *count)
{
    *count = 0;
    for (size_t i = 0; i < job->loop->count; i++)
        if (i == 0 || !repeats_previous(job, i))
            chain[(*count)++] = (chained){i, 0};

    double total = 0;
    for (size_t i = 1; i < *count; i++) {
        size_t best = i;
        int best_turned = 0;
        double best_cost = INFINITY;
        for (size_t k = 2 * i; k < 2 * *count; k++) {
            double cost = corner_cost(job, chain[i - 1].pcurve, chain[i - 1].turned,
                                      chain[k / 2].pcurve, (int)(k % 2));
            if (cost < best_cost) {
                best_cost = cost;
                best = k / 2;
                best_turned = (int)(k % 2);
            }
        }
        chained next = {chain[best].pcurve, best_turned};
        chain[best] = chain[i];
        chain[i] = next;
        total += best_cost;
    }
    return total + corner_cost(job, chain[*count - 1].pcurve, chain[*count - 1].turned, 0, 0);
}

static bool rearrange(iges_arena *arena, iges_loop_builder *loop, const chained *chain,
                      size_t count)
{
    const iges_pcurve_builder *before =
        iges_arena_copy(arena, loop->pcurves, loop->count, sizeof *before);
    if (!before)
        return false;
    loop->count = count;
    for (size_t i = 0; i < count; i++) {
        loop->pcurves[i] = before[chain[i].pcurve];
        if (chain[i].turned)
            iges_pcurve_reverse(&loop->pcurves[i]);
    }
    return true;
}

bool iges_loop_reorder(iges_healing *work, iges_loop_builder *loop)
{
    size_t count = loop->count;
    ordering job = {loop, iges_arena_alloc(&work->scratch, count, sizeof *job.ends)};
    uint8_t(*came_from)[2] = iges_arena_alloc(&work->scratch, count, sizeof *came_from);
    uint8_t *turned = iges_arena_alloc(&work->scratch, 2, count);
    chained *chain = iges_arena_alloc(&work->scratch, count, sizeof *chain);
    if (!job.ends || !came_from || !turned || !chain)
        return false;
    for (size_t i = 0; i < count; i++) {
        iges_uv start = trim_start(&loop->pcurves[i].trim), end = trim_end(&loop->pcurves[i].trim);
        job.ends[i] = (pcurve_ends){
            {unrolled_point(&work->analysis, start), unrolled_point(&work->analysis, end)},
            {start, end},
            loop->pcurves[i].projected};
    }
    for (int axis = 0; axis < 2; axis++) {
        double width = range_width(iges_pcurves_extent(loop->pcurves, count, axis));
        job.uv_cost = uv_with(job.uv_cost, axis, width > 0 ? UV_WEIGHT * loop->size / width : 0);
    }

    double kept = choose_turns(&job, 0, came_from, turned);
    double flipped = choose_turns(&job, 1, came_from, turned + count);
    double cost = iges_min(kept, flipped);
    if (cost > DISORDERED * loop->size && count <= MAX_REORDERED) {
        size_t chain_count;
        if (chain_greedily(&job, chain, &chain_count) < 0.25 * cost)
            return rearrange(&work->scratch, loop, chain, chain_count);
    }
    bool flip_first = flipped < kept - 0.5 * TURN_COST * loop->size;
    for (size_t i = 0; i < count; i++)
        if (turned[flip_first ? count + i : i])
            iges_pcurve_reverse(&loop->pcurves[i]);
    return true;
}
