/* Many points on a surface at once, and the public calls. */
#include "geom/surface.h"

#include "geom/differential.h"
#include "geom/request.h"

enum {
    /* Work is done in tiles. Those that pass through scratch space are smaller. */
    TILE_SIDE = 256,
    TILE_PLACES = 16384,
    SCRATCH_SIDE = 32,
    SCRATCH_PLACES = 512,

    /* Rough nanoseconds, which decide when threads pay. */
    SCATTERED_COST = 25,
    GEOMETRY_COST = 10
};

void iges_surface_batch(const iges_surface *surface, const iges_uv *at, size_t count, int order,
                        iges_vec3 *out)
{
    if (surface->class->batch) {
        surface->class->batch(surface, at, count, order, out);
        return;
    }
    for (size_t i = 0; i < count; i++)
        surface_eval(surface, at[i], order, out + i * IGES_DERIVATIVE_COUNT(order));
}

void iges_surface_subgrid(const iges_surface *surface, const iges_grid *grid, int order,
                          iges_vec3 *out)
{
    if (surface->class->grid) {
        surface->class->grid(surface, grid, order, out);
        return;
    }
    for (size_t i = 0; i < grid->u_count; i++) {
        for (size_t j = 0; j < grid->v_count; j++)
            surface_eval(surface, (iges_uv){grid->u[i], grid->v[j]}, order,
                         out + (i * grid->stride + j) * IGES_DERIVATIVE_COUNT(order));
    }
}

void iges_surface_grid(const iges_surface *surface, const double *u, size_t u_count,
                       const double *v, size_t v_count, int order, iges_vec3 *out)
{
    iges_surface_subgrid(surface, &(iges_grid){u, v, u_count, v_count, v_count}, order, out);
}

iges_range iges_surface_get_u_range(const iges_surface *surface)
{
    return surface ? surface->domain[0].range : range_empty();
}

iges_range iges_surface_get_v_range(const iges_surface *surface)
{
    return surface ? surface->domain[1].range : range_empty();
}

static iges_uv clamp_place(const iges_surface *surface, iges_uv at)
{
    return (iges_uv){range_clamp(surface->domain[0].range, at.u),
                     range_clamp(surface->domain[1].range, at.v)};
}

static iges_status check_grid(const iges_surface *surface, const iges_grid *grid, size_t step,
                              iges_error *error)
{
    IGES_TRY(iges_request_check_range(surface->place, "u", surface->domain[0].range, grid->u,
                                      grid->u_count, step, error));
    return iges_request_check_range(surface->place, "v", surface->domain[1].range, grid->v,
                                    grid->v_count, step, error);
}

iges_status iges_surface_point(const iges_surface *surface, double u, double v, iges_vec3 *point,
                               iges_error *error)
{
    if (!surface || !point)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the surface or the point is NULL");
    IGES_TRY(check_grid(surface, &(iges_grid){&u, &v, 1, 1}, 1, error));
    surface_eval(surface, clamp_place(surface, (iges_uv){u, v}), 0, point);
    return IGES_OK;
}

typedef struct surface_job {
    const iges_surface *surface;
    iges_surface_request request;
    int order;     /* That is evaluated. */
    bool geometry; /* More than derivatives is asked for. */
    bool direct;   /* The caller's array has room for that order. */

    bool within;       /* No scattered point needs clamping. */
    const iges_uv *at; /* Scattered points, or else: */
    iges_grid grid;
    size_t tile_rows, tile_columns, tiles_across;
} surface_job;

static iges_status prepare(surface_job *job, const iges_surface *surface,
                           const iges_surface_request *theirs, iges_error *error)
{
    if (!surface || !theirs)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the surface or the request is NULL");
    iges_surface_request *request = &job->request;
    iges_sized_read(request, sizeof *request, theirs);
    IGES_TRY(iges_request_check(request->order, request->threads, error));
    int needed = request->forms || request->curvatures ? 2 : request->normals || request->tangents;
    job->surface = surface;
    job->geometry = needed > 0;
    job->direct = request->derivatives && request->order >= needed;
    job->order = job->direct ? request->order : needed;
    return IGES_OK;
}

static double place_cost(const surface_job *job)
{
    size_t vectors = IGES_DERIVATIVE_COUNT(job->order);
    return (double)vectors + (job->geometry ? GEOMETRY_COST : 0);
}

/* Fills in all that follows from the derivatives at `count` points, from number `first` on. */
static void deliver(const surface_job *job, size_t first, size_t count, const iges_uv *at,
                    const iges_vec3 *derivatives)
{
    const iges_surface *surface = job->surface;
    const iges_surface_request *request = &job->request;
    size_t size = IGES_DERIVATIVE_COUNT(job->order), wanted = IGES_DERIVATIVE_COUNT(request->order);
    for (size_t i = 0; request->derivatives && !job->direct && i < count; i++)
        for (size_t k = 0; k < wanted; k++)
            request->derivatives[(first + i) * wanted + k] = derivatives[i * size + k];
    for (size_t i = 0; request->normals && i < count; i++)
        request->normals[first + i] = iges_surface_normal(surface, at[i], derivatives + i * size);
    for (size_t i = 0; request->tangents && i < count; i++)
        request->tangents[first + i] =
            iges_surface_tangents(surface, at[i], derivatives + i * size);
    for (size_t i = 0; request->forms && i < count; i++)
        request->forms[first + i] = iges_surface_forms(surface, at[i], derivatives + i * size);
    if (request->curvatures)
        iges_surface_curvatures(surface, at, derivatives, size, count, request->curvatures + first);
}

static iges_status eval_scattered(void *user, size_t begin, size_t end, int worker,
                                  iges_error *error)
{
    (void)worker;
    (void)error;
    const surface_job *job = user;
    size_t size = IGES_DERIVATIVE_COUNT(job->order);
    for (size_t first = begin; first < end; first += SCRATCH_SIDE) {
        size_t count = end - first < SCRATCH_SIDE ? end - first : SCRATCH_SIDE;
        iges_uv clamped[SCRATCH_SIDE];
        iges_vec3 scratch[SCRATCH_SIDE * IGES_DERIVATIVE_COUNT(2)];
        iges_vec3 *out = job->direct ? job->request.derivatives + first * size : scratch;
        for (size_t i = 0; !job->within && i < count; i++)
            clamped[i] = clamp_place(job->surface, job->at[first + i]);
        const iges_uv *at = job->within ? job->at + first : clamped;
        iges_surface_batch(job->surface, at, count, job->order, out);
        if (job->geometry)
            deliver(job, first, count, at, out);
    }
    return IGES_OK;
}

/* Strictly, so that infinities are not. It has no branches, which lets compilers use vectors. */
static bool lie_within(const iges_surface *surface, const iges_uv *at, size_t count)
{
    const iges_range u = surface->domain[0].range, v = surface->domain[1].range;
    double all = 1;
    for (size_t i = 0; i < count; i++) {
        bool within = (at[i].u > u.min) & (at[i].u < u.max) & (at[i].v > v.min) & (at[i].v < v.max);
        all = within ? all : 0;
    }
    return all != 0;
}

iges_status iges_surface_eval(const iges_surface *surface, const iges_uv *at, size_t count,
                              const iges_surface_request *request, iges_error *error)
{
    surface_job job = {.at = at};
    IGES_TRY(prepare(&job, surface, request, error));
    if (count == 0)
        return IGES_OK;
    if (!at)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the places are NULL");
    const double *values = (const double *)at;
    job.within = lie_within(surface, at, count);
    if (!job.within)
        IGES_TRY(check_grid(surface, &(iges_grid){values, values + 1, count, count}, 2, error));
    return iges_request_run(surface->context, eval_scattered, &job, count,
                            SCATTERED_COST + place_cost(&job), job.request.threads, error);
}

/* Copies up to `most` values, from `first` on, into the range. Returns how many. */
static size_t take_clamped(const double *values, size_t count, size_t first, size_t most,
                           iges_range range, double *out)
{
    size_t taken = count - first < most ? count - first : most;
    for (size_t i = 0; i < taken; i++)
        out[i] = range_clamp(range, values[first + i]);
    return taken;
}

static void eval_tile(const surface_job *job, size_t row, size_t column)
{
    const iges_grid *whole = &job->grid;
    const iges_domain *domain = job->surface->domain;
    double u[TILE_SIDE], v[TILE_SIDE];
    iges_grid tile = {
        u, v, take_clamped(whole->u, whole->u_count, row, job->tile_rows, domain[0].range, u),
        take_clamped(whole->v, whole->v_count, column, job->tile_columns, domain[1].range, v)};
    size_t size = IGES_DERIVATIVE_COUNT(job->order), corner = row * whole->stride + column;
    iges_vec3 scratch[SCRATCH_PLACES * IGES_DERIVATIVE_COUNT(2)];
    iges_vec3 *out = job->direct ? job->request.derivatives + corner * size : scratch;
    tile.stride = job->direct ? whole->stride : tile.v_count;
    iges_surface_subgrid(job->surface, &tile, job->order, out);
    for (size_t i = 0; job->geometry && i < tile.u_count; i++) {
        iges_uv at[TILE_SIDE];
        for (size_t j = 0; j < tile.v_count; j++)
            at[j] = (iges_uv){u[i], v[j]};
        deliver(job, corner + i * whole->stride, tile.v_count, at, out + i * tile.stride * size);
    }
}

static iges_status eval_tiles(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    (void)worker;
    (void)error;
    const surface_job *job = user;
    for (size_t tile = begin; tile < end; tile++)
        eval_tile(job, tile / job->tiles_across * job->tile_rows,
                  tile % job->tiles_across * job->tile_columns);
    return IGES_OK;
}

/* The number of even parts, none above `most`, that `count` falls into. Sets their size. */
static size_t divide_evenly(size_t count, size_t most, size_t *size)
{
    size_t parts = (count - 1) / most + 1;
    *size = (count - 1) / parts + 1;
    return (count - 1) / *size + 1;
}

iges_status iges_surface_eval_grid(const iges_surface *surface, const double *u, size_t u_count,
                                   const double *v, size_t v_count,
                                   const iges_surface_request *request, iges_error *error)
{
    surface_job job = {.grid = {u, v, u_count, v_count, v_count}};
    IGES_TRY(prepare(&job, surface, request, error));
    if ((!u && u_count > 0) || (!v && v_count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the values of u or of v are NULL");
    IGES_TRY(check_grid(surface, &job.grid, 1, error));
    if (u_count == 0 || v_count == 0)
        return IGES_OK;

    job.tiles_across =
        divide_evenly(v_count, job.direct ? TILE_SIDE : SCRATCH_SIDE, &job.tile_columns);
    size_t rows = (job.direct ? TILE_PLACES : SCRATCH_PLACES) / job.tile_columns;
    size_t down = divide_evenly(u_count, rows < TILE_SIDE ? rows : TILE_SIDE, &job.tile_rows);
    double cost = place_cost(&job) * (double)(job.tile_rows * job.tile_columns);
    return iges_request_run(surface->context, eval_tiles, &job, down * job.tiles_across, cost,
                            job.request.threads, error);
}
