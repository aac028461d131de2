/* Rows on Type 128. Every side gets the same knots and net, without matrices. */
#include "bench/bench.h"

#include "base/random.h"
#include "entity/table.h"
#include "support/reference.h"

#include <stdlib.h>
#include <string.h>

/* Answers agree to this share of their natural size. */
#define AGREEMENT 1e-6
#define ON_KNOT 1e-9 /* Of the range. */

enum { ORDER = 2, TERMS = IGES_DERIVATIVE_COUNT(ORDER), CHECKED_PLACES = 256, GROWTH = 10 };

static const surface_peer *const PEERS[SIDE_COUNT] = {
    [OCCT] = OCCT_SURFACES, [SISL] = SISL_SURFACES};

typedef struct patch {
    iges_spline_plan plan;
    const iges_surface *surface;
    void *theirs[SIDE_COUNT];
    double u[GRID_SIDE], v[GRID_SIDE];
} patch;

typedef struct workload {
    iges_model *model;
    iges_arena arena;
    patch *patches;
    size_t count;
    iges_uv shares[GRID_PLACES], at[GRID_PLACES]; /* Random ones, and those on the patch in hand. */
    iges_vec3 out[GROWTH * GRID_PLACES * TERMS];

    /* What is being timed. */
    const patch *part;
    peer_places places;
    side who;
    int order, method;
} workload;

static void drop_patch(patch *part)
{
    for (int who = 0; who < SIDE_COUNT; who++) {
        if (PEERS[who] && part->theirs[who])
            PEERS[who]->destroy(part->theirs[who]);
    }
}

/* False if a peer cannot take it. */
static bool make_patch(workload *work, const iges_entity *entity, patch *part)
{
    iges_spline_view view = iges_entity_spline(entity);
    *part = (patch){{.points = view.points, view.weights}};
    peer_net net = {.points = view.points};
    for (int axis = 0; axis < 2; axis++) {
        net.degree[axis] = part->plan.degree[axis] = view.degree[axis];
        net.count[axis] = part->plan.count[axis] = view.count[axis];
        net.knots[axis] = part->plan.knots[axis] = view.knots[axis];
        part->plan.range[axis] = view.range[axis];
        even_steps(view.range[axis], GRID_SIDE, axis == 0 ? part->u : part->v);
    }
    part->surface = iges_spline_surface_new(&work->arena, &part->plan);
    if (!part->surface)
        give_up("out of memory");
    net.weights = iges_surface_as_spline(part->surface)->net.rational ? view.weights : NULL;
    for (int who = 0; who < SIDE_COUNT; who++) {
        if (PEERS[who] && !(part->theirs[who] = PEERS[who]->create(&net))) {
            drop_patch(part);
            return false;
        }
    }
    return true;
}

static workload *load(const trial *run, int order)
{
    workload *work = allocate(0, sizeof *work);
    work->model = read_model(run->path, &ONE_THREAD);
    work->arena.context = work->model->context;
    work->order = order;
    work->patches = allocate(work->model->entities.count, sizeof *work->patches);
    for (size_t i = 0; i < work->model->entities.count; i++) {
        const iges_entity *entity = &work->model->entities.items[i];
        if (entity->type == 128 && !entity->broken)
            work->count += make_patch(work, entity, &work->patches[work->count]);
    }
    uint64_t seed = 128;
    for (size_t i = 0; i < GRID_PLACES; i++) {
        work->shares[i].u = iges_random_unit(&seed);
        work->shares[i].v = iges_random_unit(&seed);
    }
    run->result->units = (double)(work->count * GRID_PLACES);
    return work;
}

static void unload(workload *work)
{
    for (size_t i = 0; i < work->count; i++)
        drop_patch(&work->patches[i]);
    iges_arena_release(&work->arena);
    iges_model_free(work->model);
    free(work->patches);
    free(work);
}

static void take_patch(workload *work, size_t index, bool scattered)
{
    const patch *part = work->part = &work->patches[index];
    const iges_range *range = part->plan.range;
    work->places = (peer_places){part->u, part->v, NULL, GRID_SIDE};
    if (!scattered)
        return;
    for (size_t i = 0; i < GRID_PLACES; i++)
        work->at[i] = (iges_uv){iges_lerp(range[0].min, range[0].max, work->shares[i].u),
                                iges_lerp(range[1].min, range[1].max, work->shares[i].v)};
    work->places = (peer_places){.at = work->at, GRID_PLACES};
}

static void evaluate_our_grid(workload *work, const double *u, size_t rows)
{
    iges_surface_request request = {sizeof request, work->order, .derivatives = work->out};
    iges_error error;
    require(iges_surface_eval_grid(work->part->surface, u, rows, work->part->v, GRID_SIDE, &request,
                                   &error),
            &error);
}

static void evaluate(void *user)
{
    workload *work = user;
    const peer_places *places = &work->places;
    iges_surface_request request = {sizeof request, work->order, .derivatives = work->out};
    iges_error error;
    if (work->who != OURS)
        PEERS[work->who]->eval(work->part->theirs[work->who], places, work->order, work->method,
                               work->out);
    else if (places->at)
        require(iges_surface_eval(work->part->surface, places->at, places->count, &request, &error),
                &error);
    else
        evaluate_our_grid(work, places->u, GRID_SIDE);
}

/* The best time of each patch, by the side's best method for it. */
static void time_patches(const trial *run, workload *work, side who, bool scattered)
{
    int methods = who == OURS ? 1 : PEERS[who]->method_count;
    double patience = run->patience / (double)work->count / methods;
    run->result->running = work->who = who;
    for (size_t i = 0; i < work->count; i++) {
        take_patch(work, i, scattered);
        double best = INFINITY;
        for (work->method = 0; work->method < methods; work->method++)
            best = iges_min(best, best_warm_time(patience, PROCESSOR_TIME, evaluate, work));
        run->result->figure[who] += best;
    }
    run->result->running = OURS;
}

/* The size that the derivatives of one order have, or would have on a surface that bends. */
static double natural_size(const workload *work, const long double (*exact)[TERMS][3], int order)
{
    const iges_spline_plan *plan = &work->part->plan;
    iges_box box = box_empty();
    for (size_t i = 0; i < plan->count[0] * plan->count[1]; i++)
        box = box_add(box, vec3_load(&plan->points[3 * i]));
    double width = iges_min(range_width(plan->range[0]), range_width(plan->range[1]));
    double size = box_diagonal(box) / pow(width, order);
    for (size_t i = 0; i < CHECKED_PLACES; i++) {
        for (int j = 0; j <= order; j++)
            size = iges_max(size, reference_distance(exact[i][IGES_DERIVATIVE_INDEX(order - j, j)],
                                                     vec3(0, 0, 0)));
    }
    return size;
}

/* An odd step spreads them over a grid's rows and columns. */
static size_t checked_place(size_t index)
{
    return index * 31 % GRID_PLACES;
}

static iges_uv place_at(const peer_places *places, size_t place)
{
    return places->at ? places->at[place]
                      : (iges_uv){places->u[place / GRID_SIDE], places->v[place % GRID_SIDE]};
}

/* There a peer may take the span on the other side. */
static bool is_on_knot(const iges_spline_plan *plan, iges_uv at)
{
    for (int axis = 0; axis < 2; axis++) {
        for (size_t i = (size_t)plan->degree[axis] + 1; i < plan->count[axis]; i++) {
            if (fabs(plan->knots[axis][i] - uv_axis(at, axis)) <=
                ON_KNOT * range_width(plan->range[axis]))
                return true;
        }
    }
    return false;
}

/* Raises each side's entry in `worst` to its error in the derivatives of the workload's order. */
static void find_errors(const trial *run, workload *work, double *worst)
{
    static long double exact[CHECKED_PLACES][TERMS][3];
    const peer_places *places = &work->places;
    int order = work->order;
    for (size_t i = 0; i < CHECKED_PLACES; i++)
        reference_surface(&work->part->plan, place_at(places, checked_place(i)), order, exact[i]);
    double size = natural_size(work, (const long double(*)[TERMS][3])exact, order);
    work->method = 0;
    for (side who = OURS; who < SIDE_COUNT; who++) {
        if (who != OURS && !PEERS[who])
            continue;
        run->result->running = work->who = who;
        evaluate(work);
        if (who != OURS && PEERS[who]->tidy)
            PEERS[who]->tidy(places, order, work->out);
        for (size_t i = 0; size > 0 && i < CHECKED_PLACES * (size_t)(order + 1); i++) {
            size_t place = i % CHECKED_PLACES;
            size_t term = IGES_DERIVATIVE_INDEX(order, 0) + i / CHECKED_PLACES;
            iges_vec3 found = work->out[checked_place(place) * IGES_DERIVATIVE_COUNT(order) + term];
            double error = reference_distance(exact[place][term], found) / size;
            if (!is_on_knot(&work->part->plan, place_at(places, checked_place(place))))
                worst[who] = iges_max(worst[who], isnan(error) ? INFINITY : error);
        }
    }
    run->result->running = OURS;
}

static void compare_sides(const trial *run, bool scattered)
{
    workload *work = load(run, run->variant);
    for (side who = OURS; who < SIDE_COUNT; who++) {
        if (who == OURS || PEERS[who])
            time_patches(run, work, who, scattered);
    }
    for (size_t i = 0; i < work->count; i++) {
        double worst[SIDE_COUNT] = {0};
        take_patch(work, i, scattered);
        find_errors(run, work, worst);
        tally_answer(run, iges_max(worst[OURS], iges_max(worst[OCCT], worst[SISL])) < AGREEMENT);
    }
    unload(work);
}

void row_grid(const trial *run)
{
    compare_sides(run, false);
}

void row_scattered(const trial *run)
{
    compare_sides(run, true);
}

void row_accuracy(const trial *run)
{
    workload *work = load(run, run->variant);
    for (size_t i = 0; i < work->count; i++) {
        take_patch(work, i, true);
        find_errors(run, work, run->result->figure);
    }
    unload(work);
}

static void evaluate_tall_grid(void *user)
{
    workload *work = user;
    double u[GROWTH * GRID_SIDE];
    even_steps(work->part->plan.range[0], IGES_COUNT(u), u);
    evaluate_our_grid(work, u, IGES_COUNT(u));
}

static void fill_output(void *user)
{
    workload *work = user;
    memset(work->out, 1, GRID_PLACES * IGES_DERIVATIVE_COUNT(work->order) * sizeof *work->out);
}

static void compare_grid_with(const trial *run, work_fn *baseline)
{
    workload *work = load(run, run->variant);
    time_patches(run, work, OURS, false);
    for (size_t i = 0; i < work->count; i++) {
        take_patch(work, i, false);
        run->result->figure[BASELINE] +=
            best_warm_time(run->patience / (double)work->count, PROCESSOR_TIME, baseline, work);
    }
    unload(work);
}

void row_grid_growth(const trial *run)
{
    compare_grid_with(run, evaluate_tall_grid);
}

void row_write_limit(const trial *run)
{
    compare_grid_with(run, fill_output);
}

/* Products of four lanes that one place needs: for the sums over the net, and for the quotient
 * rule. */
static double products_needed(const patch *part, bool scattered)
{
    enum { QUOTIENT_RULE = 15, FOR_EACH_BASIS_STEP = 5 };
    int p = part->plan.degree[0], q = part->plan.degree[1];
    int count =
        TERMS * (q + 1) + QUOTIENT_RULE * iges_surface_as_spline(part->surface)->net.rational;
    if (scattered)
        count +=
            (ORDER + 1) * (p + 1) * (q + 1) + FOR_EACH_BASIS_STEP * (p * (p + 1) + q * (q + 1)) / 2;
    return count;
}

void row_fma_limit(const trial *run)
{
    workload *work = load(run, ORDER);
    double each = fma_seconds(run->patience);
    for (size_t i = 0; i < work->count; i++)
        run->result->figure[BASELINE] +=
            each * GRID_PLACES * products_needed(&work->patches[i], run->variant);
    time_patches(run, work, OURS, run->variant);
    unload(work);
}
