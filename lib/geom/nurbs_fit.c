/*
 * Each kind that has an exact NURBS is, piece by piece, a polynomial over a denominator that is
 * known: 1, a conic's, or that of its profile curve. Interpolating the weighted points at the right
 * degree therefore gives that NURBS. The result is checked against the shape between the samples;
 * where it fails, pieces become quintics and are halved until it holds.
 */
#include "geom/nurbs.h"
#include "geom/nurbs_rows.h"
#include "geom/sweep.h"

#include <string.h>

enum { FITTED_DEGREE = 5, MAX_PASSES = 48, SIZE_PROBES = 9 };

typedef struct piece {
    iges_conic_span span;
    const iges_bezier *denominators[2];
    double weight;    /* A factor that lets the weights run on from the piece before. */
    double errors[2]; /* Along the lines through the other direction's samples, and anywhere. */
} piece;

typedef struct axis {
    const iges_domain *domain; /* NULL for the second direction of a curve. */
    iges_range range;
    int degree;
    bool fitted;
    IGES_ARRAY(piece) pieces;
} axis;

typedef struct fitter {
    const iges_curve *curve; /* One of these two. */
    const iges_surface *surface;
    const iges_surface *weights; /* Of a rational B-spline surface, as x. */
    iges_place place;
    iges_arena *arena, lasting, scratch;
    axis axes[2];
    iges_bezier_list profiles[2];
    iges_vec3 origin; /* Samples are measured from here, so that a far shape keeps its digits. */
    double size, rounding, tolerance;
} fitter;

static iges_status no_memory(const fitter *fit, iges_error *error)
{
    return iges_no_memory(fit->arena->context, error);
}

static iges_vec3 point_at(const fitter *fit, double u, double v)
{
    return fit->curve ? curve_point(fit->curve, u) : surface_point(fit->surface, (iges_uv){u, v});
}

static double circle_weight(double angle, double share)
{
    return 1 + 2 * share * (1 - share) * (cos(angle / 2) - 1);
}

/* Less that of a circle, where the arc is a conic's; on a hyperbola the cosine of t is left. */
static double denominator_at(const iges_bezier *arc, double t)
{
    if (!arc || (arc->angle != 0 && arc->points[0].w == 1 && arc->points[2].w == 1))
        return 1;
    double share = conic_new_share(arc->angle, (t - arc->range.min) / range_width(arc->range));
    double weights[IGES_MAX_DEGREE + 1];
    weights[0] = arc->points[0].w;
    for (int i = 1; i <= arc->degree; i++)
        weights[i] = arc->points[i].w;
    for (int count = arc->degree; count > 0; count--)
        for (int i = 0; i < count; i++)
            weights[i] += (weights[i + 1] - weights[i]) * share;
    return weights[0] / circle_weight(arc->angle, share);
}

typedef struct node {
    double before, after; /* The parameter, before and after conversion. */
    double weight;
} node;

static node find_node(const axis *along, const piece *part, double share)
{
    iges_range range = part->span.range;
    double old_share = share == 0 || share == 1 ? share : conic_old_share(part->span.angle, share);
    node found = {share == 1 ? range.max : range.min + old_share * range_width(range),
                  share == 1 ? range.max : range.min + share * range_width(range)};
    found.weight = part->weight * circle_weight(part->span.angle, share) *
                   denominator_at(part->denominators[0], found.before) *
                   denominator_at(part->denominators[1], found.before);
    if (share == 1 && along->domain &&
        iges_domain_previous_breakpoint(along->domain, range.max) == range.max)
        found.before = found.after =
            nextafter(range.max, -INFINITY); /* For the piece to the left. */
    return found;
}

/* `last` + 1 for each piece. NULL if memory ran out. */
static node *find_nodes(fitter *fit, const axis *along, size_t last)
{
    node *nodes = iges_arena_alloc(&fit->scratch, along->pieces.count, (last + 1) * sizeof *nodes);
    for (size_t i = 0; nodes && i < along->pieces.count; i++)
        for (size_t k = 0; k <= last; k++)
            nodes[i * (last + 1) + k] =
                find_node(along, &along->pieces.items[i], lobatto_point(k, last));
    return nodes;
}

static const iges_bezier *find_arc(const iges_bezier_list *arcs, double t)
{
    size_t index = 0;
    for (size_t left = arcs ? arcs->count : 0; left > 1; left -= left / 2)
        index = arcs->items[index + left / 2].range.min <= t ? index + left / 2 : index;
    return arcs && arcs->count > 0 ? &arcs->items[index] : NULL;
}

static bool add_piece(fitter *fit, axis *along, piece added)
{
    added.weight = 1;
    if (along->pieces.count > 0) {
        const piece *before = &along->pieces.items[along->pieces.count - 1];
        added.weight = find_node(along, before, 1).weight / find_node(along, &added, 0).weight;
    }
    return IGES_PUSH(fit->arena->context, &along->pieces, added);
}

/* Takes the denominators of none, one or both profiles. Without any, only the domain speaks. */
static bool plan_exact(fitter *fit, axis *along, const iges_bezier_list *first,
                       const iges_bezier_list *second)
{
    const double most_turns = 4096;
    const iges_domain *domain = along->domain;
    along->pieces.count = 0;
    along->fitted = false;
    along->degree = first ? 1 : domain->period > 0 ? 2 : domain->degree > 0 ? domain->degree : 1;
    for (iges_range part = {along->range.min}; part.min < along->range.max; part.min = part.max) {
        part.max = iges_min(iges_domain_next_breakpoint(domain, part.min), along->range.max);
        const iges_bezier *arc = find_arc(first, range_middle(part));
        double rate = arc                  ? arc->angle / range_width(arc->range)
                      : domain->period > 0 ? IGES_TWO_PI / domain->period
                                           : 0;
        double angle = rate * range_width(part) < most_turns ? rate * range_width(part) : 0;
        size_t count = (size_t)iges_max(1, ceil(angle / (IGES_PI / 2) - IGES_PRINTED));
        for (size_t i = 0; i < count; i++) {
            iges_range range = {iges_range_step(part, i, count + 1),
                                iges_range_step(part, i + 1, count + 1)};
            if (range.min < range.max &&
                !add_piece(fit, along,
                           (piece){{range, angle / (double)count},
                                   {find_arc(first, range_middle(range)),
                                    find_arc(second, range_middle(range))}}))
                return false;
        }
    }
    return true;
}

static bool plan_fitted(fitter *fit, axis *along)
{
    along->pieces.count = 0;
    along->fitted = true;
    along->degree = FITTED_DEGREE;
    fit->weights = NULL;
    for (iges_range part = {along->range.min}; part.min < along->range.max; part.min = part.max) {
        part.max = iges_domain_next(along->domain, part.min, along->range.max);
        if (!add_piece(fit, along, (piece){{part}}))
            return false;
    }
    return true;
}

/* Joins along one direction, and gives the result transposed, ready for the other. */
static iges_vec4 *join_along(fitter *fit, int direction, const iges_vec4 *samples, size_t width,
                             iges_nurbs *nurbs)
{
    const axis *along = &fit->axes[direction];
    size_t count = along->pieces.count, order = (size_t)along->degree + 1;
    double *ends = iges_arena_alloc(&fit->scratch, count + 1, sizeof *ends);
    iges_vec4 *transposed = iges_arena_alloc(&fit->scratch, count * order, width * sizeof *samples);
    iges_row_spline spline = {
        along->degree,
        width,
        .rows = iges_arena_alloc(&fit->scratch, count * order, width * sizeof *samples),
        .knots = iges_arena_alloc(&fit->scratch, count + 1, order * sizeof *ends),
        fit->size,
        fit->rounding,
        iges_max(fit->tolerance / 2, fit->rounding)};
    if (!ends || !transposed || !spline.rows || !spline.knots)
        return NULL;
    for (size_t i = 0; i < count; i++)
        ends[i] = along->pieces.items[i].span.range.min;
    ends[count] = along->range.max;
    if (!iges_join_sampled_pieces(&fit->scratch, samples, ends, count, &spline))
        return NULL;
    for (size_t i = 0; i < spline.count; i++)
        for (size_t c = 0; c < width; c++)
            transposed[c * spline.count + i] = spline.rows[i * width + c];
    nurbs->degree[direction] = along->degree;
    nurbs->count[direction] = spline.count;
    nurbs->knots[direction] = along->domain ? spline.knots : NULL;
    nurbs->range[direction] = along->range;
    return transposed;
}

static bool set_points(fitter *fit, const iges_vec4 *weighted, iges_nurbs *nurbs)
{
    size_t count = nurbs->count[0] * nurbs->count[1];
    iges_vec3 *points = iges_arena_alloc(&fit->scratch, count, sizeof *points);
    double *weights = iges_arena_alloc(&fit->scratch, count, sizeof *weights);
    for (size_t i = 0; points && weights && i < count; i++) {
        double w = weighted[i].w;
        points[i] =
            vec3_add(fit->origin, vec3(weighted[i].x / w, weighted[i].y / w, weighted[i].z / w));
        weights[i] = w;
        nurbs->rational |= fabs(w / weighted[0].w - 1) > IGES_ROUNDING;
    }
    for (size_t i = 0; points && weights && !nurbs->rational && i < count; i++)
        weights[i] = 1;
    nurbs->points = points;
    nurbs->weights = weights;
    return points && weights;
}

static iges_status no_point(const fitter *fit, double u, double v, iges_error *error)
{
    return iges_fail_at(error, IGES_ERR_INVALID, fit->place, "it has no finite point at %s%s%s",
                        IGES_NUM(u), fit->curve ? "" : ", ", fit->curve ? "" : IGES_NUM(v));
}

static iges_status interpolate(fitter *fit, iges_nurbs *nurbs, iges_error *error)
{
    const axis *axes = fit->axes;
    size_t columns = axes[0].pieces.count * ((size_t)axes[0].degree + 1);
    size_t rows = axes[1].pieces.count * ((size_t)axes[1].degree + 1);
    const node *u = find_nodes(fit, &axes[0], (size_t)axes[0].degree);
    const node *v = find_nodes(fit, &axes[1], (size_t)axes[1].degree);
    iges_vec4 *grid = iges_arena_alloc(&fit->scratch, rows, columns * sizeof *grid);
    if (!u || !v || !grid)
        return no_memory(fit, error);
    for (size_t j = 0; j < rows; j++) {
        for (size_t i = 0; i < columns; i++) {
            iges_vec3 point = point_at(fit, u[i].before, v[j].before);
            if (!vec3_is_finite(point))
                return no_point(fit, u[i].before, v[j].before, error);
            double weight = fit->weights
                                ? surface_point(fit->weights, (iges_uv){u[i].before, v[j].before}).x
                                : 1;
            grid[j * columns + i] =
                vec4_weighted(vec3_sub(point, fit->origin), weight * u[i].weight * v[j].weight);
        }
    }
    *nurbs = (iges_nurbs){0};
    grid = join_along(fit, 1, grid, columns, nurbs);
    grid = grid ? join_along(fit, 0, grid, nurbs->count[1], nurbs) : NULL;
    return grid && set_points(fit, grid, nurbs) ? IGES_OK : no_memory(fit, error);
}

static bool has_sound_weights(const iges_nurbs *nurbs)
{
    for (size_t i = 0; i < nurbs->count[0] * nurbs->count[1]; i++)
        if (!(nurbs->weights[i] > 0 && isnormal(nurbs->weights[i])) ||
            !vec3_is_finite(nurbs->points[i]))
            return false;
    return true;
}

static void note_error(piece *part, bool at_other_sample, double error)
{
    part->errors[0] = at_other_sample ? iges_max(part->errors[0], error) : part->errors[0];
    part->errors[1] = iges_max(part->errors[1], error);
}

/* Sets the deviation, and each piece's errors, from points between the samples. */
static iges_status check(fitter *fit, iges_nurbs *nurbs, iges_error *error)
{
    axis *axes = fit->axes;
    bool sound = has_sound_weights(nurbs);
    size_t steps[2], each[2];
    const node *nodes[2];
    for (int k = 0; k < 2; k++) {
        steps[k] = axes[k].degree < 4 ? 4 : 2;
        each[k] = steps[k] * (size_t)axes[k].degree + 1;
        nodes[k] = find_nodes(fit, &axes[k], each[k] - 1);
        for (size_t i = 0; i < axes[k].pieces.count; i++)
            axes[k].pieces.items[i].errors[0] = axes[k].pieces.items[i].errors[1] =
                sound ? 0 : INFINITY;
    }
    nurbs->deviation = sound ? 0 : INFINITY;
    if (!sound)
        return IGES_OK;
    iges_spline_plan plan = nurbs_plan(nurbs);
    fitter made = {fit->curve ? iges_spline_curve_new(&fit->scratch, &plan) : NULL,
                   fit->curve ? NULL : iges_spline_surface_new(&fit->scratch, &plan)};
    if (!nodes[0] || !nodes[1] || (!made.curve && !made.surface))
        return no_memory(fit, error);
    for (size_t j = 0; j < axes[1].pieces.count * each[1]; j++) {
        for (size_t i = 0; i < axes[0].pieces.count * each[0]; i++) {
            node u = nodes[0][i], v = nodes[1][j];
            double distance =
                vec3_distance(point_at(fit, u.before, v.before), point_at(&made, u.after, v.after));
            if (!isfinite(distance))
                return no_point(fit, u.before, v.before, error);
            note_error(&axes[0].pieces.items[i / each[0]], j % each[1] % steps[1] == 0, distance);
            note_error(&axes[1].pieces.items[j / each[1]], i % each[0] % steps[0] == 0, distance);
            nurbs->deviation = iges_max(nurbs->deviation, distance);
        }
    }
    nurbs->exact = nurbs->deviation <= 16 * fit->rounding && !axes[0].fitted && !axes[1].fitted;
    return IGES_OK;
}

static iges_status refuse(const fitter *fit, iges_error *error)
{
    return iges_fail_at(error, IGES_ERR_LIMIT, fit->place,
                        "no NURBS within the limit of %d control points follows it to %s",
                        IGES_MAX_NURBS_POINTS, IGES_ROUNDED(fit->tolerance, 3));
}

static iges_status try_plan(fitter *fit, iges_nurbs *nurbs, iges_error *error)
{
    double samples = 1;
    for (int k = 0; k < 2; k++)
        samples *= (double)fit->axes[k].pieces.count * (fit->axes[k].degree + 1);
    if (samples > IGES_MAX_NURBS_POINTS)
        return refuse(fit, error);
    iges_arena_reset(&fit->scratch);
    IGES_TRY(interpolate(fit, nurbs, error));
    return check(fit, nurbs, error);
}

/* Halves the pieces whose error of this kind is too large, and counts them. */
static bool refine(fitter *fit, axis *along, int kind, double limit, size_t *refined)
{
    size_t count = along->pieces.count, failing = 0;
    for (size_t i = 0; along->domain && i < count; i++) {
        piece *part = &along->pieces.items[i];
        double middle = range_middle(part->span.range);
        if (along->fitted && (middle <= part->span.range.min || middle >= part->span.range.max))
            part->errors[kind] = 0;
        failing += part->errors[kind] > limit;
    }
    *refined += failing;
    if (failing == 0 || !along->fitted)
        return failing == 0 || plan_fitted(fit, along);
    if (!IGES_RESERVE(fit->arena->context, &along->pieces, count + failing))
        return false;
    along->pieces.count += failing;
    for (piece *from = along->pieces.items + count, *to = from + failing; to > from;) {
        piece part = *--from;
        *--to = part;
        if (part.errors[kind] > limit) {
            part.span.range.max = to->span.range.min = range_middle(part.span.range);
            *--to = part;
        }
    }
    return true;
}

static int highest_degree(const iges_bezier_list *arcs)
{
    int degree = 1;
    for (size_t i = 0; i < arcs->count; i++)
        degree = arcs->items[i].degree > degree ? arcs->items[i].degree : degree;
    return degree;
}

/* A ruled surface may have the denominator of both rails, of the second, or of the first. */
static bool plan_by_profiles(fitter *fit, int attempt)
{
    const iges_bezier_list *first = &fit->profiles[attempt == 1],
                           *second = &fit->profiles[attempt != 1];
    axis *along = &fit->axes[0];
    if (!plan_exact(fit, along, first->count > 0 ? first : NULL, attempt == 2 ? second : NULL))
        return false;
    int own = highest_degree(first), other = highest_degree(second);
    if (first->count > 0)
        along->degree = attempt == 2 ? own + other : own > other ? own : other;
    return along->degree <= IGES_MAX_SAMPLED_DEGREE || plan_fitted(fit, along);
}

static iges_status find_nurbs(fitter *fit, iges_nurbs *nurbs, iges_error *error)
{
    axis *axes = fit->axes;
    bool ready = axes[1].domain ? plan_exact(fit, &axes[1], NULL, NULL)
                                : add_piece(fit, &axes[1], (piece){0});
    if (!ready || (axes[1].degree > IGES_MAX_SAMPLED_DEGREE && !plan_fitted(fit, &axes[1])))
        return no_memory(fit, error);
    for (int attempt = 0; attempt < (fit->profiles[1].count > 0 ? 3 : 1); attempt++) {
        if (!plan_by_profiles(fit, attempt))
            return no_memory(fit, error);
        IGES_TRY(try_plan(fit, nurbs, error));
        if (nurbs->exact)
            return IGES_OK;
    }
    /* Half, since the largest error may lie between the points that are checked. */
    double limit = iges_max(fit->tolerance / 2, 16 * fit->rounding);
    for (int pass = 0; nurbs->deviation > limit; pass++) {
        size_t refined = 0;
        for (int kind = 0; kind < 2 && refined == 0; kind++)
            for (int k = 0; k < 2; k++)
                if (!refine(fit, &axes[k], kind, kind == 0 ? 0.6 * limit : limit, &refined))
                    return no_memory(fit, error);
        if (refined == 0 || pass == MAX_PASSES)
            return refuse(fit, error);
        IGES_TRY(try_plan(fit, nurbs, error));
    }
    return IGES_OK;
}

static iges_status measure_size(fitter *fit, iges_error *error)
{
    iges_box box = box_empty();
    double reach = 0;
    for (int k = 0; k < (fit->curve ? 1 : 2); k++) {
        iges_range range = fit->axes[k].range;
        if (!(range.min < range.max) || !isfinite(range_width(range)))
            return iges_fail_at(error, IGES_ERR_DOMAIN, fit->place,
                                "its parameter runs from %s to %s, expected a finite range",
                                IGES_NUM(range.min), IGES_NUM(range.max));
        reach += fabs(range_middle(range)) / range_width(range);
    }
    for (size_t j = 0; j < (fit->curve ? 1 : SIZE_PROBES); j++) {
        for (size_t i = 0; i < SIZE_PROBES; i++) {
            double u = iges_range_step(fit->axes[0].range, i, SIZE_PROBES);
            double v = iges_range_step(fit->axes[1].range, j, SIZE_PROBES);
            iges_vec3 point = point_at(fit, u, v);
            if (!isfinite(vec3_length2(point)))
                return no_point(fit, u, v, error);
            box = box_add(box, point);
        }
    }
    fit->size = box_diagonal(box);
    double distance = vec3_length(box_center(box));
    fit->origin = distance > 4 * fit->size ? box.min : vec3(0, 0, 0);
    fit->rounding = IGES_NEGLIGIBLE * fit->size + rounding_noise(distance + reach * fit->size);
    if (fit->tolerance == 0)
        fit->tolerance = IGES_NURBS_TOLERANCE * fit->size;
    return IGES_OK;
}

/* The denominator of a rational B-spline surface is a polynomial one. */
static const iges_surface *weight_surface(iges_arena *arena, const iges_spline_surface *spline)
{
    const iges_knots *knots = spline->knots;
    size_t count = knots[0].count * knots[1].count;
    iges_vec3 *points = iges_arena_alloc(arena, count, sizeof *points);
    for (size_t i = 0; points && i < count; i++)
        points[i] = vec3(spline->net.points[i].w, 0, 0);
    iges_spline_plan plan = {{knots[0].degree, knots[1].degree},
                             {knots[0].count, knots[1].count},
                             {knots[0].values, knots[1].values},
                             {spline->surface.domain[0].range, spline->surface.domain[1].range},
                             (const double *)points};
    return points ? iges_spline_surface_new(arena, &plan) : NULL;
}

static iges_status find_denominators(fitter *fit, const iges_surface *unplaced, iges_error *error)
{
    const iges_curve *profiles[2] = {fit->curve};
    const iges_spline_surface *spline = unplaced ? iges_surface_as_spline(unplaced) : NULL;
    if (unplaced)
        iges_sweep_find_profiles(unplaced, profiles);
    if (spline && spline->net.rational && !(fit->weights = weight_surface(&fit->lasting, spline)))
        return no_memory(fit, error);
    for (int k = 0; k < 2; k++) {
        if (!profiles[k] || !profiles[k]->class->to_beziers)
            continue;
        iges_status status =
            iges_curve_to_beziers(profiles[k], &fit->lasting, &fit->profiles[k], NULL);
        if (iges_is_fatal(status))
            return no_memory(fit, error);
        fit->profiles[k].count *= status == IGES_OK;
    }
    return IGES_OK;
}

static bool covers(const iges_knots *knots, iges_range range)
{
    size_t degree = (size_t)knots->degree;
    const double *values = knots->values;
    return degree > 0 && values[0] == values[degree] &&
           values[knots->count] == values[knots->count + degree] && range.min >= values[0] &&
           range.max <= values[knots->count];
}

/* A clamped B-spline keeps its own knots and points. */
static iges_status copy_spline(fitter *fit, const iges_knots *knots, const iges_net *net,
                               const iges_transform *map, iges_nurbs *nurbs, iges_error *error)
{
    *nurbs = (iges_nurbs){.count = {1, 1}, .exact = true, .rational = net->rational};
    for (int k = 0; k < (fit->curve ? 1 : 2); k++) {
        nurbs->degree[k] = knots[k].degree;
        nurbs->count[k] = knots[k].count;
        nurbs->knots[k] = knots[k].values;
        nurbs->range[k] = fit->axes[k].range;
    }
    size_t count = nurbs->count[0] * nurbs->count[1];
    iges_vec3 *points = iges_arena_alloc(&fit->scratch, count, sizeof *points);
    double *weights = iges_arena_alloc(&fit->scratch, count, sizeof *weights);
    if (!points || !weights)
        return no_memory(fit, error);
    for (size_t i = 0; i < count; i++) {
        points[i] = transform_point(map, vec3_add(vec4_xyz(net->points[i]), vec4_xyz(net->shift)));
        weights[i] = net->points[i].w;
    }
    nurbs->points = points;
    nurbs->weights = weights;
    return IGES_OK;
}

static iges_status convert(fitter *fit, iges_nurbs *nurbs, iges_error *error)
{
    iges_transform map = transform_identity();
    const iges_surface *unplaced = fit->curve ? NULL : iges_surface_unplaced(fit->surface, &map);
    const iges_spline_surface *surface = unplaced ? iges_surface_as_spline(unplaced) : NULL;
    const iges_spline_curve *curve =
        fit->curve ? iges_curve_as_spline(iges_curve_unplaced(fit->curve, &map)) : NULL;
    IGES_TRY(measure_size(fit, error));
    if (curve && covers(&curve->knots, fit->axes[0].range))
        return copy_spline(fit, &curve->knots, &curve->net, &map, nurbs, error);
    if (surface && covers(&surface->knots[0], fit->axes[0].range) &&
        covers(&surface->knots[1], fit->axes[1].range))
        return copy_spline(fit, surface->knots, &surface->net, &map, nurbs, error);
    IGES_TRY(find_denominators(fit, unplaced, error));
    return find_nurbs(fit, nurbs, error);
}

/* Moves the result out of the scratch space. NULL if memory ran out. */
static iges_nurbs *keep(const fitter *fit, iges_nurbs nurbs)
{
    iges_arena *arena = fit->arena;
    size_t count = nurbs.count[0] * nurbs.count[1];
    iges_nurbs_form form = {nurbs};
    form.shown.points = iges_arena_copy(arena, nurbs.points, count, sizeof *nurbs.points);
    form.shown.weights = iges_arena_copy(arena, nurbs.weights, count, sizeof *nurbs.weights);
    for (int k = 0; k < 2 && nurbs.knots[k]; k++) {
        const axis *along = &fit->axes[k];
        iges_conic_span *spans = iges_arena_alloc(arena, along->pieces.count, sizeof *spans);
        form.shown.knots[k] = iges_arena_copy(
            arena, nurbs.knots[k], nurbs.count[k] + (size_t)nurbs.degree[k] + 1, sizeof(double));
        if (!spans || !form.shown.knots[k])
            return NULL;
        for (size_t i = 0; i < along->pieces.count; i++)
            if (along->pieces.items[i].span.angle != 0)
                spans[form.span_count[k]++] = along->pieces.items[i].span;
        form.spans[k] = spans;
    }
    form.shown.same_parameters = form.span_count[0] + form.span_count[1] == 0;
    return form.shown.points && form.shown.weights ? iges_arena_copy(arena, &form, 1, sizeof form)
                                                   : NULL;
}

static iges_status run(fitter *fit, iges_nurbs **nurbs, iges_error *error)
{
    iges_nurbs found;
    *nurbs = NULL;
    fit->lasting.context = fit->scratch.context = fit->arena->context;
    iges_status status = convert(fit, &found, error);
    if (status == IGES_OK && !(*nurbs = keep(fit, found)))
        status = no_memory(fit, error);
    for (int k = 0; k < 2; k++) {
        iges_free(fit->axes[k].pieces.items);
        iges_free(fit->profiles[k].items);
    }
    iges_arena_release(&fit->lasting);
    iges_arena_release(&fit->scratch);
    return status;
}

iges_status iges_fit_curve_nurbs(iges_arena *arena, const iges_curve *curve, iges_range range,
                                 double tolerance, iges_nurbs **nurbs, iges_error *error)
{
    return run(&(fitter){curve, .place = curve->place, .arena = arena,
                         .axes = {{&curve->domain, range}}, .tolerance = tolerance},
               nurbs, error);
}

iges_status iges_fit_surface_nurbs(iges_arena *arena, const iges_surface *surface,
                                   const iges_range ranges[2], double tolerance, iges_nurbs **nurbs,
                                   iges_error *error)
{
    return run(
        &(fitter){.surface = surface,
                  .place = surface->place,
                  .arena = arena,
                  .axes = {{&surface->domain[0], ranges[0]}, {&surface->domain[1], ranges[1]}},
                  .tolerance = tolerance},
        nurbs, error);
}
