/*
 * By Green's theorem, the integral of f over a trimmed face is that of F dv round its loops, where
 * F is the integral of f along u. The surface is divided into columns between its breakpoints in u.
 * The part of F in a point's own column gives a tile from the column's left side to the loop. The
 * whole columns left of that add up, over all loops, to rectangles: between the places where loops
 * cross a column's right side. Tiles are divided at the breakpoints in v, so f is smooth on each,
 * and a Gauss rule converges fast.
 *
 * The nodes of a tile lie on a few lines of constant v. A sweep is quick to evaluate along lines of
 * constant u, so for any surface but a B-spline, u and v change places throughout this file.
 */
#include "topology/integrate.h"

#include "base/gauss.h"
#include "base/inline.h"
#include "geom/kernels/kernels.h"

#include <stdlib.h>

enum {
    NODES = 8,
    ROUGH_NODES = 4,
    PLANE_NODES = 2,
    MAX_DEPTH = 20,
    MAX_SPLITS = 2048,              /* Of one tile; met only along a fold, where f has a kink. */
    SPARE_SPLITS = 16 * MAX_SPLITS, /* Of the whole face, besides a few for each tile. */
    SPLITS_A_TILE = 8,
    WATCHED = 4, /* The highest Legendre coefficients, which show the convergence. */
};

typedef struct tile {
    const iges_pcurve_segment *segment; /* Its right side; NULL for a rectangle. */
    double left;
    iges_range across; /* The share of the way from `left` to the segment; on a rectangle, u. */
    iges_range along;  /* The segment's t; on a rectangle, v. */
    double weight;
} tile;

typedef struct crossing {
    size_t column; /* Whose right side is crossed. */
    double v;
    int sign;
} crossing;

typedef struct integration {
    const iges_surface *surface;
    iges_integral *integral;
    const iges_spline_surface *spline; /* NULL if the surface is of another kind. */
    iges_cell *cell;                   /* The last that was asked for. */
    int u_axis;                        /* The surface's parameter that is called u here. */
    bool has_cell;
    IGES_ARRAY(double) sides; /* Of the columns; the last one starts a column of no width. */
    IGES_ARRAY(crossing) crossings;
    double legendre[WATCHED][NODES]; /* Takes the values at the nodes to those coefficients. */
    double least_allowed;            /* No tile need be more exact than this. */
    int splits_left;
    size_t spare_splits;
} integration;

static iges_uv own_axes(const integration *job, iges_uv at)
{
    return job->u_axis == 0 ? at : (iges_uv){at.v, at.u};
}

static void prepare_legendre(integration *job)
{
    iges_gauss_rule rule = iges_gauss(NODES);
    for (int i = 0; i < NODES; i++) {
        double x = 2 * rule.nodes[i] - 1, before = 1, value = x;
        for (int k = 2; k < NODES; k++) {
            double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
            before = value;
            value = next;
            if (k >= NODES - WATCHED)
                job->legendre[k - (NODES - WATCHED)][i] = (2 * k + 1) * value * rule.weights[i];
        }
    }
}

/*
 * The rule's error is about the coefficient of degree 2 NODES. It is predicted from how the last
 * ones fall, with a margin, and never trusted to be very far below the last.
 */
static double estimate_error(const integration *job, const double values[NODES])
{
    double sizes[WATCHED];
    for (int k = 0; k < WATCHED; k++) {
        double sum = 0;
        for (int i = 0; i < NODES; i++)
            sum += job->legendre[k][i] * values[i];
        sizes[k] = fabs(sum);
    }
    double last = sizes[2] + sizes[3], fall = iges_min(last / (sizes[0] + sizes[1]), 1);
    return last * iges_max(fall * fall * fall, 1e-5);
}

static bool cell_holds(const iges_cell *cell, iges_range u, iges_range v)
{
    return u.min >= cell->range[0].min && u.max <= cell->range[0].max &&
           v.min >= cell->range[1].min && v.max <= cell->range[1].max;
}

/* The quick way, where all the nodes are in one cell of a B-spline. */
static bool evaluate_in_cell(integration *job, const iges_nodes *nodes, iges_elements *elements)
{
    if (!job->spline || nodes->columns % 4 != 0)
        return false;
    const double *last_row = nodes->u + (nodes->rows - 1) * nodes->columns;
    iges_range u = range_empty(), v = range_empty();
    for (size_t j = 0; j < nodes->columns; j++) {
        u = range_add(range_add(u, nodes->u[j]), last_row[j]);
        v = range_add(v, nodes->v[j]);
    }
    const iges_kernels *kernels = kernels_for(job->surface->context);
    if (!job->has_cell || !cell_holds(job->cell, u, v)) {
        iges_uv middle = {range_middle(u), range_middle(v)};
        job->has_cell = kernels->expand_cell(job->spline, middle, job->cell);
        if (!job->has_cell || !cell_holds(job->cell, u, v))
            return false;
    }
    kernels->cell_elements(job->cell, nodes, job->integral->origin, 1 / job->integral->unit,
                           elements);
    return true;
}

/* Column by column, each from its first row to its last. */
static void evaluate_columns(const integration *job, const iges_nodes *nodes, bool is_grid,
                             iges_vec3 *derivatives)
{
    size_t rows = nodes->rows, together = is_grid && job->u_axis == 1 ? nodes->columns : 1;
    for (size_t j = 0; j < nodes->columns; j += together, derivatives += 3 * rows * together) {
        double u[NODES];
        for (size_t i = 0; i < rows; i++)
            u[i] = nodes->u[i * nodes->columns + j];
        if (job->u_axis == 0)
            iges_surface_grid(job->surface, u, rows, nodes->v + j, 1, 1, derivatives);
        else
            iges_surface_grid(job->surface, nodes->v + j, together, u, rows, 1, derivatives);
    }
}

static void evaluate_nodes(const integration *job, const iges_nodes *nodes, bool is_grid,
                           iges_elements *elements)
{
    iges_vec3 derivatives[3 * IGES_MAX_NODES];
    evaluate_columns(job, nodes, is_grid, derivatives);
    double scale = 1 / job->integral->unit;
    const iges_vec3 *s = derivatives;
    for (size_t j = 0; j < nodes->columns; j++) {
        for (size_t i = j; i < nodes->rows * nodes->columns; i += nodes->columns, s += 3) {
            iges_vec3 point = vec3_sub(s[IGES_S], job->integral->origin);
            iges_vec3 normal = vec3_cross(s[IGES_SU], s[IGES_SV]);
            for (int axis = 0; axis < 3; axis++) {
                elements->point[axis][i] = vec3_axis(point, axis) * scale;
                elements->normal[axis][i] = vec3_axis(normal, axis) * (scale * scale);
            }
        }
    }
}

/* `stretch` is the area in (u, v) for each column. */
IGES_INLINE void place_nodes(const integration *job, const tile *part,
                             const iges_gauss_rule rules[2], iges_nodes *restrict nodes,
                             double *restrict stretch)
{
    size_t rows = nodes->rows = (size_t)rules[0].count;
    size_t columns = nodes->columns = (size_t)rules[1].count;
    double start[NODES], width[NODES];
    for (size_t j = 0; j < columns; j++) {
        nodes->v[j] = iges_lerp(part->along.min, part->along.max, rules[1].nodes[j]);
        start[j] = part->across.min;
        width[j] = range_width(part->across);
        stretch[j] = (job->u_axis == 0 ? 1 : -1) * part->weight * range_width(part->along);
        if (part->segment) {
            iges_uv side[2];
            iges_pcurve_eval(part->segment, nodes->v[j], 1, side);
            side[0] = own_axes(job, side[0]);
            nodes->v[j] = side[0].v;
            start[j] = iges_lerp(part->left, side[0].u, start[j]);
            width[j] *= side[0].u - part->left;
            stretch[j] *= own_axes(job, side[1]).v;
        }
        stretch[j] *= width[j];
    }
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            nodes->u[i * columns + j] = start[j] + width[j] * rules[0].nodes[i];
}

/* Adds to `sums`. The profiles are the gauge's integrals along each row and each column. */
IGES_INLINE void apply_rules_of(integration *job, const tile *part, const iges_gauss_rule rules[2],
                                double *sums, double profiles[restrict 2][NODES])
{
    iges_nodes nodes;
    iges_elements elements;
    double stretch[NODES], weights[IGES_MAX_NODES], gauges[IGES_MAX_NODES];
    place_nodes(job, part, rules, &nodes, stretch);
    if (!evaluate_in_cell(job, &nodes, &elements))
        evaluate_nodes(job, &nodes, !part->segment, &elements);
    size_t rows = (size_t)rules[0].count, columns = (size_t)rules[1].count;
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            weights[i * columns + j] = rules[0].weights[i] * rules[1].weights[j] * stretch[j];
    job->integral->integrand(&elements, weights, rows * columns, sums, gauges);
    if (job->integral->further)
        job->integral->further(&elements, weights, rows * columns, sums, NULL);
    for (size_t i = 0; i < rows; i++) {
        double row = 0;
        for (size_t j = 0; j < columns; j++) {
            double value = gauges[i * columns + j] * stretch[j];
            row += value * rules[1].weights[j];
            profiles[1][j] += value * rules[0].weights[i];
        }
        profiles[0][i] = row;
    }
}

static void apply_rules(integration *job, const tile *part, const iges_gauss_rule rules[2],
                        double *sums, double profiles[2][NODES])
{
    iges_gauss_rule full = {.count = NODES, .nodes = rules[0].nodes, .weights = rules[0].weights};
    if (rules[0].count == NODES)
        apply_rules_of(job, part, (iges_gauss_rule[]){full, full}, sums, profiles);
    else
        apply_rules_of(job, part, rules, sums, profiles);
}

static double size_of(const double *profile, iges_gauss_rule rule)
{
    double size = 0;
    for (int i = 0; i < rule.count; i++)
        size += fabs(profile[i]) * rule.weights[i];
    return size;
}

static void choose_rules(const integration *job, const tile *part, iges_gauss_rule rules[2])
{
    int usual = job->integral->tolerance > 0 ? NODES : ROUGH_NODES;
    bool plane = job->surface->affine && job->integral->quadratic;
    int exact = job->integral->further ? 2 * PLANE_NODES : PLANE_NODES;
    rules[0] = iges_gauss(plane ? exact : usual);
    rules[1] = iges_gauss(plane && (!part->segment || part->segment->degree == 1) ? exact : usual);
}

/* `allowed` is the error that this tile may have; 0 for a whole tile, which then sets it. */
static void add_tile(integration *job, tile part, double allowed, int depth)
{
    iges_gauss_rule rules[2];
    double sums[IGES_ALL_SUMS] = {0}, profiles[2][NODES] = {{0}};
    choose_rules(job, &part, rules);
    apply_rules(job, &part, rules, sums, profiles);
    if (depth == 0) {
        allowed =
            iges_max(job->integral->tolerance * size_of(profiles[0], rules[0]), job->least_allowed);
        job->splits_left = MAX_SPLITS;
        job->spare_splits += SPLITS_A_TILE;
    }
    double errors[2] = {rules[0].count == NODES ? estimate_error(job, profiles[0]) : 0,
                        rules[1].count == NODES ? estimate_error(job, profiles[1]) : 0};
    if (!(errors[0] + errors[1] > allowed) || depth == MAX_DEPTH || job->splits_left == 0 ||
        job->spare_splits == 0) {
        job->integral->error_estimate += errors[0] + errors[1];
        for (int k = 0; k < (job->integral->further ? IGES_ALL_SUMS : IGES_MAX_SUMS); k++)
            job->integral->sums[k] += sums[k];
        return;
    }
    job->splits_left--;
    job->spare_splits--;
    tile halves[2] = {part, part};
    if (errors[0] > errors[1])
        halves[0].across.max = halves[1].across.min = range_middle(part.across);
    else
        halves[0].along.max = halves[1].along.min = range_middle(part.along);
    add_tile(job, halves[0], 0.75 * allowed, depth + 1);
    add_tile(job, halves[1], 0.75 * allowed, depth + 1);
}

static void add_rectangle(integration *job, size_t column, iges_range v, int weight)
{
    iges_range u = {job->sides.items[column], job->sides.items[column + 1]};
    for (iges_range row = {v.min, v.min}; row.max < v.max; row.min = row.max) {
        row.max = iges_domain_next(&job->surface->domain[1 - job->u_axis], row.min, v.max);
        add_tile(job, (tile){NULL, 0, u, row, weight}, 0, 0);
    }
}

/* The tiles between a column's left side and a segment, from `from` (at t.min) to `to`. */
static void add_segment_tiles(integration *job, const iges_pcurve_segment *segment, iges_range t,
                              iges_uv from, iges_uv to, double left)
{
    if (from.u == left && to.u == left)
        return;
    bool rising = from.v < to.v;
    double top = rising ? to.v : from.v, last = rising ? t.min : t.max;
    for (iges_range row = {rising ? from.v : to.v, rising ? from.v : to.v}; row.max < top;
         row.min = row.max) {
        row.max = iges_domain_next(&job->surface->domain[1 - job->u_axis], row.min, top);
        if (from.u == to.u) {
            add_tile(job, (tile){NULL, 0, {left, from.u}, row, rising ? 1 : -1}, 0, 0);
            continue;
        }
        double next = row.max < top ? iges_pcurve_solve(segment, 1 - job->u_axis, row.max)
                      : rising      ? t.max
                                    : t.min;
        add_tile(job, (tile){segment, left, {0, 1}, {last, next}, rising ? 1 : -1}, 0, 0);
        last = next;
    }
}

static size_t column_of(const integration *job, double u)
{
    size_t low = 0, high = job->sides.count - 1;
    while (low < high) {
        size_t middle = high - (high - low) / 2;
        if (job->sides.items[middle] <= u)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* Each segment counts from the column of its start to that of its end, so the crossings pair up. */
static bool add_segment(integration *job, const iges_pcurve_segment *segment)
{
    iges_uv from = own_axes(job, pcurve_start(segment)), end = own_axes(job, pcurve_end(segment));
    size_t column = column_of(job, from.u), last = column_of(job, end.u);
    double t = 0;
    while (column != last) {
        bool rightwards = last > column;
        size_t crossed = rightwards ? column : column - 1;
        double side = job->sides.items[crossed + 1];
        double next = iges_pcurve_solve(segment, job->u_axis, side);
        iges_uv to = next == 0   ? from
                     : next == 1 ? end
                                 : own_axes(job, pcurve_point(segment, next));
        to.u = side;
        add_segment_tiles(job, segment, (iges_range){t, next}, from, to, job->sides.items[column]);
        if (!IGES_PUSH(job->surface->context, &job->crossings,
                       (crossing){crossed, to.v, rightwards ? 1 : -1}))
            return false;
        column = rightwards ? column + 1 : column - 1;
        from = to;
        t = next;
    }
    add_segment_tiles(job, segment, (iges_range){t, 1}, from, end, job->sides.items[column]);
    return true;
}

static int compare_crossings(const void *left, const void *right)
{
    const crossing *a = left, *b = right;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return (a->v > b->v) - (a->v < b->v);
}

static void add_whole_columns(integration *job)
{
    crossing *crossings = job->crossings.items;
    if (job->crossings.count > 0)
        qsort(crossings, job->crossings.count, sizeof *crossings, compare_crossings);
    int winding = 0;
    for (size_t i = 0; i + 1 < job->crossings.count; i++) {
        winding += crossings[i].sign;
        if (winding != 0 && crossings[i].column == crossings[i + 1].column)
            add_rectangle(job, crossings[i].column,
                          (iges_range){crossings[i].v, crossings[i + 1].v}, winding);
    }
}

/* A share of the whole face's tolerance, so that tiny tiles are not refined for nothing. */
static double least_allowed_error(integration *job, const iges_trimmed_face *trimmed)
{
    const double share = 0.01;
    iges_gauss_rule rules[2] = {iges_gauss(ROUGH_NODES), iges_gauss(ROUGH_NODES)};
    double sums[IGES_ALL_SUMS] = {0}, profiles[2][NODES] = {{0}};
    tile whole = {NULL, 0, trimmed->extent[job->u_axis], trimmed->extent[1 - job->u_axis], 1};
    apply_rules(job, &whole, rules, sums, profiles);
    return share * job->integral->tolerance * size_of(profiles[0], rules[0]);
}

bool iges_integrate_face(const iges_trimmed_face *trimmed, iges_integral *integral)
{
    iges_cell cell;
    integration job = {trimmed->surface, integral, iges_surface_as_spline(trimmed->surface), &cell,
                       .spare_splits = SPARE_SPLITS};
    iges_context *context = trimmed->surface->context;
    job.u_axis = !job.spline;
    if (integral->tolerance > 0) {
        prepare_legendre(&job);
        job.least_allowed = least_allowed_error(&job, trimmed);
    }

    iges_range extent = trimmed->extent[job.u_axis];
    double side = extent.min;
    bool stored = IGES_PUSH(context, &job.sides, side);
    while (stored && side < extent.max) {
        side = iges_domain_next(&trimmed->surface->domain[job.u_axis], side, extent.max);
        stored = IGES_PUSH(context, &job.sides, side);
    }
    for (size_t i = 0; stored && i < trimmed->trim_count; i++)
        for (size_t j = 0; stored && j < trimmed->trims[i].segment_count; j++)
            stored = add_segment(&job, &trimmed->trims[i].segments[j]);
    if (stored)
        add_whole_columns(&job);
    iges_free(job.sides.items);
    iges_free(job.crossings.items);
    return stored;
}
