/*
 * The rows on Types 120 and 122. Each library converts a 120, and has its own parameters. A 122 is
 * bound by storing its results, so it is set against only filling their array.
 */
#include "bench/bench.h"

#include <stdlib.h>
#include <string.h>

/* The peer's points are this near to our surface, as a share of its size. */
#define AGREEMENT 1e-6

enum { ORDER = 2, TERMS = IGES_DERIVATIVE_COUNT(ORDER), CHECK_STEP = 613, EXTRUSION_TYPE = 122 };

static const model_peer *const MODELS = OCCT_MODELS;
static const surface_peer *const SURFACES = OCCT_SURFACES;

typedef struct sweep {
    const iges_surface *surface;
    void *theirs;
    int method;
    double u[GRID_SIDE], v[GRID_SIDE];
    iges_vec3 out[GRID_PLACES * TERMS];
} sweep;

static void evaluate_ours(void *user)
{
    sweep *work = user;
    iges_surface_request request = {sizeof request, ORDER, .derivatives = work->out};
    iges_error error;
    require(iges_surface_eval_grid(work->surface, work->u, GRID_SIDE, work->v, GRID_SIDE, &request,
                                   &error),
            &error);
}

static void fill_output(void *user)
{
    sweep *work = user;
    memset(work->out, 1, sizeof work->out);
}

static void evaluate_theirs(void *user)
{
    sweep *work = user;
    SURFACES->eval(work->theirs, &(peer_places){work->u, work->v, NULL, GRID_SIDE}, ORDER,
                   work->method, work->out);
}

static bool lies_on_ours(const sweep *work, double unit)
{
    iges_box box = box_empty();
    double worst = 0;
    for (size_t i = 0; i < GRID_PLACES; i += CHECK_STEP) {
        iges_vec3 point = vec3_scale(work->out[i * TERMS], 1 / unit);
        iges_closest closest;
        iges_error error;
        require(iges_surface_closest(work->surface, point, NULL, &closest, &error), &error);
        worst = iges_max(worst, closest.distance);
        box = box_add(box, point);
    }
    return worst <= AGREEMENT * box_diagonal(box);
}

/* False if the peer has no surface for it. */
static bool time_theirs(const trial *run, void *model, iges_de de, sweep *work)
{
    iges_range u, v;
    double unit, best = INFINITY;
    run->result->running = OCCT;
    work->theirs = MODELS->surface(model, de, &u, &v, &unit);
    if (!work->theirs)
        return false;
    even_steps(u, GRID_SIDE, work->u);
    even_steps(v, GRID_SIDE, work->v);
    for (work->method = 0; work->method < SURFACES->method_count; work->method++)
        best = iges_min(best, best_warm_time(run->patience / SURFACES->method_count, PROCESSOR_TIME,
                                             evaluate_theirs, work));
    SURFACES->destroy(work->theirs);
    run->result->figure[OCCT] += best;
    run->result->running = OURS;
    tally_answer(run, lies_on_ours(work, unit));
    return true;
}

static size_t list_sweeps(const iges_model *model, int type, iges_de *found)
{
    size_t count = 0;
    for (iges_de de = 1; (size_t)de < 2 * iges_model_count_entities(model); de += 2) {
        iges_entity_info info = {sizeof info};
        const iges_surface *surface;
        if (iges_model_get_entity(model, de, &info, NULL) == IGES_OK && info.type == type &&
            iges_model_get_surface(model, de, &surface, NULL) == IGES_OK &&
            range_is_finite(iges_surface_get_u_range(surface)))
            found[count++] = de;
    }
    return count;
}

void row_sweep(const trial *run)
{
    iges_model *model = read_model(run->path, &ONE_THREAD);
    iges_de *found = allocate(iges_model_count_entities(model), sizeof *found);
    size_t count = list_sweeps(model, run->variant, found);
    sweep *work = allocate(0, sizeof *work);
    bool against_memset = run->variant == EXTRUSION_TYPE;
    run->result->running = OCCT;
    void *theirs = MODELS && count > 0 && !against_memset ? MODELS->read(run->path) : NULL;
    for (size_t i = 0; i < count; i++) {
        trial each = {run->path, run->patience / (double)count, run->variant, run->result};
        iges_error error;
        require(iges_model_get_surface(model, found[i], &work->surface, &error), &error);
        if (theirs && !time_theirs(&each, theirs, found[i], work))
            continue;
        even_steps(iges_surface_get_u_range(work->surface), GRID_SIDE, work->u);
        even_steps(iges_surface_get_v_range(work->surface), GRID_SIDE, work->v);
        run->result->running = OURS;
        run->result->figure[OURS] +=
            best_warm_time(each.patience, PROCESSOR_TIME, evaluate_ours, work);
        if (against_memset)
            run->result->figure[BASELINE] +=
                best_warm_time(each.patience, PROCESSOR_TIME, fill_output, work);
        run->result->units += GRID_PLACES;
    }
    if (theirs)
        MODELS->destroy(theirs);
    free(work);
    free(found);
    iges_model_free(model);
}
