/*
 * Cubics stay in the form that they are given in: as B-splines they would lose digits in the higher
 * derivatives of a short piece.
 */
#include "geom/cubic.h"

enum { TERMS = IGES_CUBIC_TERMS };

/* The value and three derivatives at s. */
static void cubic_derivatives(const iges_vec3 *terms, double s, iges_vec3 *out)
{
    iges_vec3 third = vec3_scale(terms[3], 6), second = vec3_scale(terms[2], 2);
    out[0] = vec3_add_scaled(
        terms[0], vec3_add_scaled(terms[1], vec3_add_scaled(terms[2], terms[3], s), s), s);
    out[1] = vec3_add_scaled(terms[1], vec3_add_scaled(second, third, s / 2), s);
    out[2] = vec3_add_scaled(second, third, s);
    out[3] = third;
}

static iges_domain cubic_domain(iges_breaks breaks)
{
    return (iges_domain){{breaks.values[0], breaks.values[breaks.count]},
                         .breakpoints = breaks.values + 1,
                         .breakpoint_count = breaks.count - 1,
                         .degree = 1};
}

static void note_term(iges_domain *domain, iges_vec3 term, int power)
{
    if (power > domain->degree && (term.x != 0 || term.y != 0 || term.z != 0))
        domain->degree = power;
}

typedef struct cubic_curve {
    iges_curve curve;
    const iges_cubic *pieces;
} cubic_curve;

static void cubic_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const iges_cubic *piece =
        &((const cubic_curve *)curve)->pieces[domain_find_piece(&curve->domain, t)];
    iges_vec3 all[TERMS];
    cubic_derivatives(piece->terms, t - piece->origin, all);
    for (int k = 0; k <= order; k++)
        out[k] = k < TERMS ? all[k] : vec3(0, 0, 0);
}

/* Up to a cubic, the ends and their first derivatives give every control point. */
static iges_status cubic_to_beziers(const iges_curve *curve, iges_arena *arena,
                                    iges_bezier_list *list, iges_error *error)
{
    int degree = curve->domain.degree;
    for (size_t i = 0; i <= curve->domain.breakpoint_count; i++) {
        const iges_cubic *piece = &((const cubic_curve *)curve)->pieces[i];
        iges_range part = domain_piece(&curve->domain, i);
        iges_vec4 *points = iges_bezier_append(arena, list, degree, part);
        if (!points)
            return iges_no_memory(arena->context, error);
        iges_vec3 start[TERMS], end[TERMS];
        cubic_derivatives(piece->terms, part.min - piece->origin, start);
        cubic_derivatives(piece->terms, part.max - piece->origin, end);
        double step = range_width(part) / degree;
        points[degree - 1] = vec4_weighted(vec3_add_scaled(end[0], end[1], -step), 1);
        points[1] = vec4_weighted(vec3_add_scaled(start[0], start[1], step), 1);
        points[0] = vec4_weighted(start[0], 1);
        points[degree] = vec4_weighted(end[0], 1);
    }
    return IGES_OK;
}

iges_curve *iges_cubic_curve_new(iges_arena *arena, iges_breaks breaks, const iges_cubic *pieces)
{
    static const iges_curve_class class = {cubic_eval, cubic_to_beziers};
    cubic_curve *cubic = iges_arena_alloc(arena, 1, sizeof *cubic);
    if (!cubic)
        return NULL;
    *cubic = (cubic_curve){{&class, arena->context, .domain = cubic_domain(breaks)}, pieces};
    for (size_t i = 0; i < breaks.count; i++) {
        for (int k = 2; k < TERMS; k++)
            note_term(&cubic->curve.domain, pieces[i].terms[k], k);
    }
    return &cubic->curve;
}

typedef struct bicubic_surface {
    iges_surface surface;
    const iges_bicubic *patches;
} bicubic_surface;

static void bicubic_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    const iges_domain *u = &surface->domain[0], *v = &surface->domain[1];
    size_t row = domain_find_piece(u, at.u), column = domain_find_piece(v, at.v);
    const iges_bicubic *patch =
        &((const bicubic_surface *)surface)->patches[row * (v->breakpoint_count + 1) + column];

    iges_vec3 lines[TERMS][TERMS]; /* By power of t, then by derivative in u. */
    for (int power = 0; power < TERMS; power++)
        cubic_derivatives(&patch->terms[power * TERMS], at.u - domain_piece(u, row).min,
                          lines[power]);
    for (size_t i = IGES_DERIVATIVE_COUNT(TERMS - 1); i < IGES_DERIVATIVE_COUNT(order); i++)
        out[i] = vec3(0, 0, 0);
    for (int i = 0; i < TERMS && i <= order; i++) {
        iges_vec3 terms[TERMS] = {lines[0][i], lines[1][i], lines[2][i], lines[3][i]}, all[TERMS];
        cubic_derivatives(terms, at.v - domain_piece(v, column).min, all);
        for (int j = 0; j < TERMS && i + j <= order; j++)
            out[IGES_DERIVATIVE_INDEX(i, j)] = all[j];
    }
}

iges_surface *iges_bicubic_surface_new(iges_arena *arena, iges_breaks u, iges_breaks v,
                                       const iges_bicubic *patches)
{
    static const iges_surface_class class = {bicubic_eval};
    bicubic_surface *bicubic = iges_arena_alloc(arena, 1, sizeof *bicubic);
    if (!bicubic)
        return NULL;
    *bicubic = (bicubic_surface){
        {&class, arena->context, .domain = {cubic_domain(u), cubic_domain(v)}}, patches};
    for (size_t patch = 0; patch < u.count * v.count; patch++) {
        for (int j = 0; j < TERMS; j++) {
            for (int i = 0; i < TERMS; i++) {
                note_term(&bicubic->surface.domain[0], patches[patch].terms[j * TERMS + i], i);
                note_term(&bicubic->surface.domain[1], patches[patch].terms[j * TERMS + i], j);
            }
        }
    }
    return &bicubic->surface;
}
