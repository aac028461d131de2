/* A curve that is given in a surface's parameters. */
#include "geom/series.h"

enum {
    CROSSING_PROBES = 16, /* In each smooth piece of the path. */
    MAX_BISECTIONS = 64,
    MAX_CROSSINGS = 10000
};

typedef struct surface_curve {
    iges_curve curve;
    const iges_surface *surface;
    const iges_curve *path;
} surface_curve;

/* Horner's rule in u, over series that are composed in v. */
static void surface_curve_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    const surface_curve *drawn = (const surface_curve *)curve;
    iges_vec3 path[IGES_CURVE_TERMS], surface[IGES_SURFACE_TERMS];
    curve_eval(drawn->path, t, order, path);
    surface_eval(drawn->surface, (iges_uv){path[0].x, path[0].y}, order, surface);
    iges_series_from_derivatives(terms_in_t(order), path);
    iges_series_from_derivatives(terms_in_uv(order), surface);
    double du[IGES_CURVE_TERMS], dv[IGES_CURVE_TERMS];
    for (int k = 0; k <= order; k++) {
        du[k] = k > 0 ? path[k].x : 0;
        dv[k] = path[k].y;
        out[k] = vec3(0, 0, 0);
    }
    for (int i = order; i >= 0; i--) {
        iges_vec3 line[IGES_CURVE_TERMS], along[IGES_CURVE_TERMS], across[IGES_CURVE_TERMS];
        for (int j = 0; i + j <= order; j++)
            line[j] = surface[IGES_DERIVATIVE_INDEX(i, j)];
        iges_series_compose(order - i, line, dv, along);
        iges_series_scale(terms_in_t(order - i), out, du, across);
        for (int k = 0; i + k <= order; k++)
            out[k] = vec3_add(along[k], across[k]);
    }
    iges_series_to_derivatives(terms_in_t(order), out);
}

/* A number for the surface's patch that the path is on at t. */
static size_t patch_at(const surface_curve *drawn, double t)
{
    const iges_domain *domain = drawn->surface->domain;
    iges_vec3 at = curve_point(drawn->path, t);
    return domain_find_piece(&domain[0], at.x) * (domain[1].breakpoint_count + 1) +
           domain_find_piece(&domain[1], at.y);
}

/* A t in `part` that is just off the patch where the part starts. Its end must be off it. */
static double leave_patch(const surface_curve *drawn, iges_range part)
{
    size_t patch = patch_at(drawn, part.min);
    for (int step = 0; step < MAX_BISECTIONS; step++) {
        double middle = range_middle(part);
        if (middle <= part.min || middle >= part.max)
            break;
        *(patch_at(drawn, middle) == patch ? &part.min : &part.max) = middle;
    }
    return part.max;
}

typedef IGES_ARRAY(double) breakpoint_list;

/* Breakpoints only guide those who walk along the curve, so one that probes miss is harmless. */
static bool find_crossings(const surface_curve *drawn, breakpoint_list *crossings)
{
    const iges_domain *domain = &drawn->path->domain;
    iges_range piece = {domain->range.min, domain->range.min};
    for (double t = piece.min; piece.max < domain->range.max;) {
        piece = (iges_range){piece.max, iges_domain_next(domain, piece.max, domain->range.max)};
        for (size_t i = 1; i <= CROSSING_PROBES; i++) {
            double probe = iges_range_step(piece, i, CROSSING_PROBES + 1);
            size_t patch = patch_at(drawn, probe);
            while (patch_at(drawn, t) != patch && crossings->count < MAX_CROSSINGS) {
                t = leave_patch(drawn, (iges_range){t, probe});
                if (!IGES_PUSH(drawn->curve.context, crossings, t))
                    return false;
            }
            t = probe;
        }
    }
    return true;
}

/* The curve is as wavy as the surface, on which the path may go all the way round. */
static bool include_surface(iges_arena *arena, surface_curve *drawn)
{
    const iges_domain *own = drawn->surface->domain;
    iges_domain *domain = &drawn->curve.domain;
    bool turns = own[0].stride > 0 || own[1].stride > 0;
    bool has_breakpoints = own[0].breakpoint_count + own[1].breakpoint_count > 0;
    breakpoint_list crossings = {0};
    bool done = !has_breakpoints || find_crossings(drawn, &crossings);
    iges_domain crossed = {domain->range,
                           .period = domain->period,
                           .breakpoints = crossings.items,
                           .breakpoint_count = crossings.count,
                           .stride = turns ? range_width(domain->range) / 4 : 0,
                           .degree = own[0].degree + own[1].degree};
    done = done && iges_domain_merge(arena, domain, &crossed);
    iges_free(crossings.items);
    return done;
}

iges_curve *iges_surface_curve_new(iges_arena *arena, const iges_surface *surface,
                                   const iges_curve *path)
{
    static const iges_curve_class class = {surface_curve_eval};
    surface_curve *drawn = iges_arena_alloc(arena, 1, sizeof *drawn);
    if (!drawn)
        return NULL;
    *drawn = (surface_curve){{&class, arena->context, .domain = path->domain}, surface, path};
    return surface->affine || include_surface(arena, drawn) ? &drawn->curve : NULL;
}
