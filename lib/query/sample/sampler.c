/*
 * Even sampling by rejection. A face or a wire is covered by cells, each with a bound on its
 * density. A cell is drawn by bound times size, a place in it evenly, and the place is kept if it
 * is on the face and passes under the bound. Each place has a random sequence of its own.
 */
#include "base/parallel.h"
#include "base/random.h"
#include "model/scene.h"
#include "query/measure/extents.h"
#include "topology/integrate.h"

#include <igeskit/sample.h>

enum { PROBES = 4, ITEMS_A_TASK = 8, MAX_DEPTH = 24, MAX_CELLS = 1 << 14, MAX_TRIES = 1 << 22 };

/* Areas only share out whole numbers of places. */
static const double AREA_TOLERANCE = 1e-6;

/* A cell is halved while its density varies more than this, so the bound is sure. */
static const double MOST_VARIATION = 0.5;
static const int SMOOTHING_DEPTH = 4;

/* Cells are halved until at least this share of the tries is kept. */
static const double LEAST_YIELD = 0.3;

typedef struct cell {
    iges_range side[2];  /* On a wire, the second is [0, 1]. */
    double floor, bound; /* Of the density. */
    bool inside;         /* No loop passes through it. */
    double reach;        /* The sum of bound times size, up to and with this cell. */
} cell;

typedef struct sample_item {
    const iges_trimmed_face *trimmed;
    const iges_curve *curve;
    double size;
    size_t count;
    struct sample_item *shape; /* The first item with this trimmed face; it alone has cells. */
    const cell *cells;
    size_t cell_count;
    bool wanted;
} sample_item;

struct iges_sampler {
    iges_context *context;
    uint64_t seed;
    bool on_faces;
    sample_item *items;
    size_t item_count;
    iges_arena arenas[IGES_MAX_WORKERS];
};

static double density_at(const sample_item *item, iges_uv at)
{
    iges_vec3 derivatives[3];
    if (item->curve) {
        curve_eval(item->curve, at.u, 1, derivatives);
        return vec3_length(derivatives[1]);
    }
    surface_eval(item->trimmed->surface, at, 1, derivatives);
    return vec3_length(vec3_cross(derivatives[IGES_SU], derivatives[IGES_SV]));
}

typedef struct covering {
    const sample_item *item;
    iges_context *context;
    IGES_ARRAY(cell) cells;
    int edge_depth; /* How often a cell that a loop passes through is halved. */
    double reach;
} covering;

static iges_range probe_density(const sample_item *item, const iges_range side[2])
{
    iges_range density = range_empty();
    for (size_t i = 0; i < (item->curve ? PROBES : PROBES * PROBES); i++) {
        /* Just inside, since the density may jump at a breakpoint. */
        size_t row = i / PROBES;
        iges_uv share = {1e-9 + (1 - 2e-9) * (double)(i % PROBES) / (PROBES - 1),
                         1e-9 + (1 - 2e-9) * (double)row / (PROBES - 1)};
        density = range_add(
            density, density_at(item, (iges_uv){iges_lerp(side[0].min, side[0].max, share.u),
                                                iges_lerp(side[1].min, side[1].max, share.v)}));
    }
    return density;
}

static bool add_cells(covering *job, cell part, int depth)
{
    const sample_item *item = job->item;
    iges_cover cover = item->curve || item->trimmed->whole
                           ? IGES_COVER_ALL
                           : iges_trimmed_face_cover(item->trimmed, part.side[0], part.side[1]);
    if (cover == IGES_COVER_NONE)
        return true;
    bool split = cover == IGES_COVER_SOME && depth < job->edge_depth;
    if (!split) {
        iges_range density = probe_density(item, part.side);
        split = range_width(density) > MOST_VARIATION * density.max && depth < SMOOTHING_DEPTH;
        part.floor = density.min - 0.5 * range_width(density);
        part.bound = density.max + 0.5 * range_width(density);
        part.inside = cover == IGES_COVER_ALL;
    }
    if (split) {
        cell halves[2] = {part, part};
        int axis = item->curve ? 0 : depth % 2;
        halves[0].side[axis].max = halves[1].side[axis].min = range_middle(part.side[axis]);
        return add_cells(job, halves[0], depth + 1) && add_cells(job, halves[1], depth + 1);
    }
    if (!(part.bound > 0 && isfinite(part.bound)))
        return true;
    part.reach = job->reach += part.bound * range_width(part.side[0]) * range_width(part.side[1]);
    return IGES_PUSH(job->context, &job->cells, part);
}

/* Pieces of a high degree are divided, so that the probes follow their waves. */
static bool add_piece(covering *job, iges_range u, iges_range v, const iges_domain *domains[2])
{
    size_t steps[2] = {1 + (size_t)domains[0]->degree / 3, 1 + (size_t)domains[1]->degree / 3};
    for (size_t i = 0; i < steps[0]; i++) {
        for (size_t j = 0; j < steps[1]; j++) {
            cell part = {
                {{iges_range_step(u, i, steps[0] + 1), iges_range_step(u, i + 1, steps[0] + 1)},
                 {iges_range_step(v, j, steps[1] + 1), iges_range_step(v, j + 1, steps[1] + 1)}}};
            if (!add_cells(job, part, 0))
                return false;
        }
    }
    return true;
}

static bool cover_item(covering *job)
{
    const sample_item *item = job->item;
    const iges_domain unit = {{0, 1}, .degree = 1};
    const iges_domain *domains[2] = {item->curve ? &item->curve->domain
                                                 : &item->trimmed->surface->domain[0],
                                     item->curve ? &unit : &item->trimmed->surface->domain[1]};
    iges_range across = item->curve ? item->curve->domain.range : item->trimmed->extent[0];
    iges_range along = item->curve ? unit.range : item->trimmed->extent[1];
    job->cells.count = 0;
    job->reach = 0;
    for (iges_range u = {across.min, across.min}; u.max < across.max; u.min = u.max) {
        u.max = iges_domain_next(domains[0], u.min, across.max);
        for (iges_range v = {along.min, along.min}; v.max < along.max; v.min = v.max) {
            v.max = iges_domain_next(domains[1], v.min, along.max);
            if (!add_piece(job, u, v, domains))
                return false;
        }
    }
    return true;
}

static iges_status cover_items(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    iges_sampler *sampler = user;
    covering job = {.context = sampler->context};
    bool stored = true;
    for (size_t i = begin; stored && i < end; i++) {
        sample_item *item = &sampler->items[i];
        if (!item->wanted)
            continue;
        job.item = item;
        job.edge_depth = 0;
        do {
            stored = cover_item(&job);
            job.edge_depth += 2;
        } while (stored && item->trimmed && item->size < LEAST_YIELD * job.reach &&
                 job.edge_depth <= MAX_DEPTH && job.cells.count < MAX_CELLS);
        item->cells = iges_arena_copy(&sampler->arenas[worker], job.cells.items, job.cells.count,
                                      sizeof(cell));
        item->cell_count = job.cells.count;
        stored &= item->cells != NULL;
    }
    iges_free(job.cells.items);
    return stored ? IGES_OK : iges_no_memory(sampler->context, error);
}

static iges_status size_items(void *user, size_t begin, size_t end, int worker, iges_error *error)
{
    (void)worker;
    iges_sampler *sampler = user;
    for (size_t i = begin; i < end; i++) {
        sample_item *item = &sampler->items[i];
        iges_moments moments = {0};
        if (item->curve && range_is_finite(item->curve->domain.range))
            moments.area = iges_curve_length(item->curve, item->curve->domain.range, NULL);
        if (item->trimmed && item->shape == item && trimmed_face_is_bounded(item->trimmed) &&
            !iges_face_moments(item->trimmed, AREA_TOLERANCE, &moments))
            return iges_no_memory(sampler->context, error);
        item->size = moments.area > 0 && isfinite(moments.area) ? moments.area : 0;
    }
    return IGES_OK;
}

static bool list_items(iges_sampler *sampler, const iges_scene *scene)
{
    sampler->on_faces = scene->faces.count > 0;
    sampler->item_count = sampler->on_faces ? scene->faces.count : scene->wires.count;
    sample_item *items = sampler->items =
        iges_arena_zeroed(&sampler->arenas[0], sampler->item_count, sizeof *items);
    size_t *first_faces =
        iges_arena_zeroed(&sampler->arenas[0], scene->parts.count, sizeof *first_faces);
    if (!items || !first_faces)
        return false;
    for (size_t i = scene->bodies.count; i-- > 0;)
        first_faces[scene->bodies.items[i].part] = scene->bodies.items[i].first_face;
    for (size_t i = 0; i < sampler->item_count; i++) {
        if (sampler->on_faces) {
            const iges_placed_part *body = &scene->bodies.items[scene->faces.items[i].body];
            items[i] =
                (sample_item){scene->faces.items[i].trimmed,
                              .shape = &items[first_faces[body->part] + (i - body->first_face)]};
        } else {
            items[i] = (sample_item){.curve = scene->wires.items[i].curve, .shape = &items[i]};
        }
    }
    return true;
}

static double placed_size(const iges_sampler *sampler, const iges_scene *scene, size_t index)
{
    double scale =
        sampler->on_faces ? scene->bodies.items[scene->faces.items[index].body].scale : 1;
    return sampler->items[index].shape->size * scale * scale;
}

/* Systematic sampling: each item gets its due, rounded up or down by one random offset. */
static iges_status share_out(iges_sampler *sampler, const iges_scene *scene, size_t count,
                             iges_error *error)
{
    double total = 0, sum = 0;
    for (size_t i = 0; i < sampler->item_count; i++)
        total += placed_size(sampler, scene, i);
    if (!(total > 0 && isfinite(total)))
        return iges_fail(error, IGES_ERR_DOMAIN,
                         "nothing has a finite area or length to spread points over");
    uint64_t state = sampler->seed;
    double offset = iges_random_unit(&state);
    size_t given = 0;
    for (size_t i = 0; i < sampler->item_count; i++) {
        sum += placed_size(sampler, scene, i);
        double due = sum / total * (double)count + offset;
        size_t upto = due < (double)count ? (size_t)due : count;
        sampler->items[i].count = upto - given;
        sampler->items[i].shape->wanted |= upto > given;
        given = upto;
    }
    return IGES_OK;
}

static iges_status prepare(iges_sampler *sampler, const iges_scene *scene, size_t count,
                           int threads, iges_error *error)
{
    if (!list_items(sampler, scene))
        return iges_no_memory(sampler->context, error);
    IGES_TRY(iges_run_job(
        sampler->context,
        &(iges_job){size_items, sampler, sampler->item_count, ITEMS_A_TASK, threads, "measuring"},
        error));
    IGES_TRY(share_out(sampler, scene, count, error));
    return iges_run_job(sampler->context,
                        &(iges_job){cover_items, sampler, sampler->item_count, ITEMS_A_TASK,
                                    threads, "preparing samples"},
                        error);
}

iges_status iges_sampler_create(const iges_scene *scene, size_t count,
                                const iges_sampler_options *options, iges_sampler **sampler,
                                iges_error *error)
{
    if (sampler)
        *sampler = NULL;
    if (!scene || !sampler)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the scene and the sampler must not be NULL");
    iges_sampler_options chosen;
    iges_sized_read(&chosen, sizeof chosen, options);
    IGES_TRY(iges_check_threads(chosen.threads, error));
    iges_sampler *made = iges_alloc(scene->context, 1, sizeof *made);
    if (!made)
        return iges_no_memory(scene->context, error);
    *made = (iges_sampler){scene->context, iges_random_next(&chosen.seed)};
    for (int i = 0; i < IGES_MAX_WORKERS; i++)
        made->arenas[i].context = scene->context;

    iges_status status = prepare(made, scene, count, chosen.threads, error);
    if (status == IGES_OK)
        *sampler = made;
    else
        iges_sampler_free(made);
    return status;
}

void iges_sampler_free(iges_sampler *sampler)
{
    for (int i = 0; sampler && i < IGES_MAX_WORKERS; i++)
        iges_arena_release(&sampler->arenas[i]);
    iges_free(sampler);
}

static size_t count_on(const iges_sampler *sampler, bool face, size_t index)
{
    return sampler && sampler->on_faces == face && index < sampler->item_count
               ? sampler->items[index].count
               : 0;
}

size_t iges_sampler_count_on_face(const iges_sampler *sampler, size_t face)
{
    return count_on(sampler, true, face);
}

size_t iges_sampler_count_on_wire(const iges_sampler *sampler, size_t wire)
{
    return count_on(sampler, false, wire);
}

static const cell *draw_cell(const sample_item *item, uint64_t *state)
{
    double reach = iges_random_unit(state) * item->cells[item->cell_count - 1].reach;
    const cell *found = item->cells;
    for (size_t left = item->cell_count; left > 1; left -= left / 2)
        found += found[left / 2 - 1].reach <= reach ? left / 2 : 0;
    return found;
}

static iges_status draw(const iges_sampler *sampler, size_t index, size_t number, iges_uv *at,
                        iges_error *error)
{
    const sample_item *item = sampler->items[index].shape;
    uint64_t state = sampler->seed ^ index;
    state = iges_random_next(&state) ^ number;
    state = iges_random_next(&state);
    for (int tries = 0; tries < MAX_TRIES && item->cell_count > 0; tries++) {
        const cell *part = draw_cell(item, &state);
        at->u = iges_random_between(&state, part->side[0].min, part->side[0].max);
        at->v = iges_random_between(&state, part->side[1].min, part->side[1].max);
        double level = iges_random_unit(&state) * part->bound;
        if ((part->inside || iges_trimmed_face_contains(item->trimmed, *at, (iges_uv){0, 0})) &&
            (level <= part->floor || level <= density_at(item, *at)))
            return IGES_OK;
    }
    return iges_fail_at(error, IGES_ERR_INVALID,
                        item->curve ? item->curve->place : item->trimmed->surface->place,
                        "it is too thin to place a random point on");
}

static iges_status check_draw(const iges_sampler *sampler, size_t available, size_t first,
                              size_t count, const void *out, iges_error *error)
{
    if (!sampler || (!out && count > 0))
        return iges_fail(error, IGES_ERR_ARGUMENT, "the sampler and the places must not be NULL");
    if (first > available || count > available - first)
        return iges_fail(error, IGES_ERR_NOT_FOUND,
                         "%zu places from number %zu were asked for, and there are %zu", count,
                         first, available);
    return IGES_OK;
}

iges_status iges_sampler_draw_on_face(const iges_sampler *sampler, size_t face, size_t first,
                                      size_t count, iges_uv *at, iges_error *error)
{
    IGES_TRY(check_draw(sampler, count_on(sampler, true, face), first, count, at, error));
    for (size_t i = 0; i < count; i++)
        IGES_TRY(draw(sampler, face, first + i, &at[i], error));
    return IGES_OK;
}

iges_status iges_sampler_draw_on_wire(const iges_sampler *sampler, size_t wire, size_t first,
                                      size_t count, double *t, iges_error *error)
{
    IGES_TRY(check_draw(sampler, count_on(sampler, false, wire), first, count, t, error));
    for (size_t i = 0; i < count; i++) {
        iges_uv at;
        IGES_TRY(draw(sampler, wire, first + i, &at, error));
        t[i] = at.u;
    }
    return IGES_OK;
}
