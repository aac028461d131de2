/*
 * The speed |C'| is expanded in Chebyshev polynomials, on stretches that are halved until the
 * expansion has converged. Lengths then cost no further evaluation of the curve.
 * This is adaptive Clenshaw-Curtis quadrature; see Trefethen, Approximation Theory, 19.
 */
#include "geom/arc_length.h"

#include "base/root.h"
#include "geom/series.h"

/* The last terms of an expansion may be this share of the speed. */
#define TAIL_SHARE (16 * DBL_EPSILON)

/* Where a curve stands still, its derivatives are taken this share of the range further on. */
#define STANDSTILL_STEP IGES_SMALLEST

enum {
    NODES = 16,
    MAX_HALVINGS = 40,
    PATIENCE = 16, /* After this many halvings in one piece, the tolerance doubles. */
    WAVY_DEGREE = 5
};

/* With x from -1 to 1 over the range, the length from its start is a sum of terms[k] T_k(x). */
typedef struct stretch {
    iges_range range;
    double start, length;
    const double *terms;
    int count;
} stretch;

struct iges_arc_length {
    const stretch *stretches;
    size_t count;
    double total;
};

typedef struct survey {
    iges_arena *arena;
    const iges_curve *curve;
    IGES_ARRAY(stretch) stretches;
    double total;
    double nodes[NODES];
    double allowance; /* The error in length that any one stretch of this piece may have. */
    int halvings;     /* In this piece. */
} survey;

static void expand_speed(const survey *work, iges_range range, double *speed)
{
    for (int k = 0; k < NODES; k++)
        speed[k] = 0;
    for (int i = 0; i < NODES; i++) {
        double x = work->nodes[i];
        iges_vec3 at[2];
        curve_eval(work->curve, iges_lerp(range.min, range.max, (1 + x) / 2), 1, at);
        double value = vec3_length(at[1]) * 2 / NODES, before = value * x;
        for (int k = 0; k < NODES; k++) {
            speed[k] += value;
            double next = 2 * x * value - before;
            before = value;
            value = next;
        }
    }
}

/* The integral of T_k is T_(k+1) / 2(k + 1) - T_(k-1) / 2(k - 1); speed[0] counts half. */
static bool add_stretch(survey *work, iges_range range, const double *speed, int count)
{
    double *terms = iges_arena_alloc(work->arena, (size_t)count + 1, sizeof *terms);
    if (!terms)
        return false;
    double length = 0;
    terms[0] = 0;
    for (int k = count; k >= 1; k--) {
        double above = k + 1 < count ? speed[k + 1] : 0;
        terms[k] = (speed[k - 1] - above) * range_width(range) / (4 * k);
        terms[0] += k % 2 == 1 ? terms[k] : -terms[k];
        length += k % 2 == 1 ? 2 * terms[k] : 0;
    }
    stretch added = {range, work->total, iges_max(length, 0), terms, count + 1};
    work->total += added.length;
    return IGES_PUSH(work->arena->context, &work->stretches, added);
}

static iges_status measure(survey *work, iges_range range, int depth, iges_error *error)
{
    if (work->stretches.count >= IGES_MAX_FITTED_PIECES)
        return iges_fail_at(error, IGES_ERR_LIMIT, work->curve->place,
                            "its arc length needs more than the limit of %d pieces",
                            IGES_MAX_FITTED_PIECES);
    double speed[NODES], width = range_width(range), middle = range_middle(range);
    expand_speed(work, range, speed);
    if (depth == 0) {
        /* The rounding of t itself shows as noise in the speed. */
        work->allowance = speed[0] * DBL_EPSILON * (width + fabs(middle));
        work->halvings = 0;
    }
    double tolerance =
        ldexp(iges_max(TAIL_SHARE * speed[0], work->allowance / width), work->halvings / PATIENCE);
    int count = NODES;
    while (count > 1 && !(fabs(speed[count - 1]) > tolerance))
        count--;
    if (count <= NODES - 2 || depth == MAX_HALVINGS || middle <= range.min || middle >= range.max)
        return add_stretch(work, range, speed, count) ? IGES_OK
                                                      : iges_no_memory(work->arena->context, error);
    work->halvings++;
    IGES_TRY(measure(work, (iges_range){range.min, middle}, depth + 1, error));
    return measure(work, (iges_range){middle, range.max}, depth + 1, error);
}

static iges_status measure_all(survey *work, iges_range whole, const iges_arc_length **table,
                               iges_error *error)
{
    for (int i = 0; i < NODES; i++)
        work->nodes[i] = cos(IGES_PI * (i + 0.5) / NODES);
    iges_range part = {whole.min, whole.min};
    do {
        part.min = part.max;
        part.max = iges_domain_next(&work->curve->domain, part.min, whole.max);
        IGES_TRY(measure(work, part, 0, error));
    } while (part.max < whole.max);

    size_t count = work->stretches.count;
    const stretch *kept = iges_arena_copy(work->arena, work->stretches.items, count, sizeof *kept);
    *table = iges_arena_copy(work->arena, &(iges_arc_length){kept, count, work->total}, 1,
                             sizeof **table);
    return kept && *table ? IGES_OK : iges_no_memory(work->arena->context, error);
}

iges_status iges_arc_length_create(iges_arena *arena, const iges_curve *curve, iges_range part,
                                   const iges_arc_length **table, iges_error *error)
{
    survey work = {arena, curve};
    iges_status status = measure_all(&work, part, table, error);
    iges_free(work.stretches.items);
    return status;
}

double iges_arc_length_total(const iges_arc_length *table)
{
    return table->total;
}

/* Clenshaw's rule, with its own derivative. */
static double stretch_length(const stretch *part, double x, double *slope)
{
    double b1 = 0, b2 = 0, d1 = 0, d2 = 0;
    for (int k = part->count - 1; k >= 1; k--) {
        double b = (part->terms[k] - b2) + 2 * x * b1, d = (2 * b1 - d2) + 2 * x * d1;
        b2 = b1;
        b1 = b;
        d2 = d1;
        d1 = d;
    }
    *slope = b1 + x * d1 - d2;
    return part->terms[0] + x * b1 - b2;
}

/* The last stretch that starts at or before a parameter, or a length; else the first. */
static const stretch *find_stretch(const iges_arc_length *table, double value, bool by_length)
{
    const stretch *found = table->stretches;
    for (size_t left = table->count; left > 1; left -= left / 2) {
        const stretch *probe = found + left / 2;
        found = (by_length ? probe->start : probe->range.min) <= value ? probe : found;
    }
    return found;
}

double iges_arc_length_at(const iges_arc_length *table, double t)
{
    const stretch *part = find_stretch(table, t, false);
    if (t == part->range.min)
        return part->start;
    if (t == part->range.max)
        return part->start + part->length;
    double x = 2 * (t - part->range.min) / range_width(part->range) - 1;
    double inside = iges_clamp(x, -1, 1), slope, length = stretch_length(part, inside, &slope);
    return part->start + (length + slope * (x - inside));
}

typedef struct wanted_length {
    const stretch *part;
    double length;
} wanted_length;

static double length_miss(void *user, double x, double *slope)
{
    const wanted_length *wanted = user;
    return stretch_length(wanted->part, x, slope) - wanted->length;
}

static double stretch_solve(const stretch *part, double length)
{
    double x = 2 * length / part->length - 1, slope;
    if (!(fabs(x) < 1)) {
        double end = x < 0 ? -1 : 1, beyond = x < 0 ? length : length - part->length;
        stretch_length(part, end, &slope);
        return slope > STANDSTILL_STEP * part->length ? end + beyond / slope : end;
    }
    return iges_find_root(length_miss, &(wanted_length){part, length}, (iges_range){-1, 1}, true, x,
                          4 * DBL_EPSILON * part->length);
}

double iges_arc_length_solve(const iges_arc_length *table, double length)
{
    const stretch *part = find_stretch(table, length, true);
    if (length == part->start + part->length)
        return part->range.max;
    double x = stretch_solve(part, length - part->start);
    return iges_lerp(part->range.min, part->range.max, (1 + x) / 2);
}

typedef struct even_curve {
    iges_curve curve;
    const iges_curve *base;
    const iges_arc_length *table;
    const size_t *pieces; /* The base's own, for each of this curve's. */
} even_curve;

/* With L the whole length, d/du is L / |C'| d/dt: that is applied to the series again and again. */
static void derive_by_length(iges_vec3 *series, int order, double total, iges_vec3 *out)
{
    iges_vec3 velocity[IGES_CURVE_TERMS];
    double slowness[IGES_CURVE_TERMS];
    iges_series_from_derivatives(terms_in_t(order), series);
    iges_series_derive(order - 1, series, velocity);
    iges_series_length_power(terms_in_t(order - 1), velocity, -1, slowness);
    double power = total;
    for (int k = 1; k <= order; k++, power *= total) {
        iges_series_derive(order - k, series, velocity);
        iges_series_scale(terms_in_t(order - k), velocity, slowness, series);
        out[k] = vec3_scale(series[0], power);
    }
}

static void even_eval(const iges_curve *curve, double u, int order, iges_vec3 *out)
{
    const even_curve *even = (const even_curve *)curve;
    const iges_domain *own = &even->base->domain;
    size_t piece = even->pieces[domain_find_piece(&curve->domain, u)];
    double t = iges_arc_length_solve(even->table, u * even->table->total);
    if (u >= 0 && u <= 1)
        t = domain_hold_in_piece(own, piece, t);
    iges_vec3 series[IGES_CURVE_TERMS];
    curve_eval(even->base, t, order, series);
    out[0] = series[0];
    if (order == 0)
        return;
    if (vec3_length2(series[1]) == 0) {
        iges_range part = domain_piece(own, piece);
        double step = iges_max(STANDSTILL_STEP * range_width(part), 2 * DBL_EPSILON * fabs(t));
        curve_eval(even->base, t < range_middle(part) ? t + step : t - step, order, series);
    }
    derive_by_length(series, order, even->table->total, out);
}

/* Pieces of the base that have no length are left out. */
static bool place_breakpoints(iges_arena *arena, even_curve *even)
{
    const iges_domain *own = &even->base->domain;
    double *breakpoints = iges_arena_alloc(arena, own->breakpoint_count, sizeof *breakpoints);
    size_t *pieces = iges_arena_zeroed(arena, own->breakpoint_count + 1, sizeof *pieces), count = 0;
    if (!breakpoints || !pieces)
        return false;
    for (size_t i = 0; i < own->breakpoint_count; i++) {
        double share = iges_arc_length_at(even->table, own->breakpoints[i]) / even->table->total;
        if (share >= 1)
            break;
        if (share > (count > 0 ? breakpoints[count - 1] : 0))
            breakpoints[count++] = share;
        pieces[count] = i + 1;
    }
    even->pieces = pieces;
    even->curve.domain = (iges_domain){{0, 1},
                                       .breakpoints = breakpoints,
                                       .breakpoint_count = count,
                                       .stride = own->stride / range_width(own->range),
                                       .degree = own->degree};
    if (own->degree > 1)
        domain_include_degree(&even->curve.domain, WAVY_DEGREE, 0);
    return true;
}

static bool has_constant_speed(const iges_arc_length *table, iges_range range)
{
    for (size_t i = 0; i < table->count; i++) {
        const stretch *part = &table->stretches[i];
        double expected = table->total * range_width(part->range) / range_width(range);
        if (part->count > 2 || fabs(part->length - expected) > TAIL_SHARE * table->total)
            return false;
    }
    return true;
}

iges_status iges_even_curve_create(iges_arena *arena, const iges_curve *base,
                                   const iges_curve **curve, iges_error *error)
{
    static const iges_curve_class class = {even_eval};
    const iges_arc_length *table = NULL;
    IGES_TRY(iges_arc_length_create(arena, base, base->domain.range, &table, error));
    if (has_constant_speed(table, base->domain.range)) {
        *curve = iges_rescaled_curve_new(arena, base, (iges_range){0, 1}, false);
        return *curve ? IGES_OK : iges_no_memory(arena->context, error);
    }
    even_curve *even = iges_arena_alloc(arena, 1, sizeof *even);
    if (!even)
        return iges_no_memory(arena->context, error);
    *even = (even_curve){{&class, arena->context, base->place}, base, table};
    *curve = &even->curve;
    return place_breakpoints(arena, even) ? IGES_OK : iges_no_memory(arena->context, error);
}
