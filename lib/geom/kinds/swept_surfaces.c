/* The kinds of sweep, which differ only in their sections. */
#include "geom/sweep.h"

static const iges_range UNIT_RANGE = {0, 1};
static const iges_range WHOLE_LINE = {-INFINITY, INFINITY};
static const iges_vec3 ZERO = {0, 0, 0};

typedef void sections_fn(const iges_sweep *sweep, double u, int order, iges_section *out);

static void *sweep_new(iges_arena *arena, size_t size, sections_fn *sections, const iges_domain *u,
                       iges_course course, iges_range v)
{
    iges_sweep *sweep = iges_arena_alloc(arena, 1, size);
    if (sweep)
        *sweep = (iges_sweep){
            {&iges_sweep_class, arena->context, .domain = {*u, iges_course_domain(course, v)}},
            course,
            sections};
    return sweep;
}

typedef struct plane {
    iges_sweep sweep;
    iges_vec3 origin, x, y;
} plane;

static void plane_sections(const iges_sweep *sweep, double u, int order, iges_section *out)
{
    const plane *flat = (const plane *)sweep;
    out[0] = (iges_section){vec3_add_scaled(flat->origin, flat->x, u), flat->y, ZERO};
    for (int k = 1; k <= order; k++)
        out[k] = (iges_section){k == 1 ? flat->x : ZERO, ZERO, ZERO};
}

static void plane_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    const plane *flat = (const plane *)surface;
    out[IGES_S] = vec3_add_scaled(vec3_add_scaled(flat->origin, flat->x, at.u), flat->y, at.v);
    if (order < 1)
        return;
    out[IGES_SU] = flat->x;
    out[IGES_SV] = flat->y;
    for (size_t i = IGES_SUU; i < IGES_DERIVATIVE_COUNT(order); i++)
        out[i] = ZERO;
}

iges_surface *iges_plane_new(iges_arena *arena, iges_vec3 origin, iges_vec3 x, iges_vec3 y)
{
    static const iges_surface_class class = {plane_eval, NULL, iges_sweep_grid};
    iges_domain u = iges_course_domain(IGES_COURSE_STRAIGHT, WHOLE_LINE);
    plane *flat =
        sweep_new(arena, sizeof *flat, plane_sections, &u, IGES_COURSE_STRAIGHT, WHOLE_LINE);
    if (!flat)
        return NULL;
    flat->sweep.surface.class = &class;
    flat->sweep.surface.affine = true;
    /* Adding 0 turns -0 into 0. */
    flat->origin = vec3_add(origin, ZERO);
    flat->x = vec3_add(x, ZERO);
    flat->y = vec3_add(y, ZERO);
    return &flat->sweep.surface;
}

/* The generatrix is measured in an orthonormal frame about the axis, and rebuilt in another. */
typedef struct revolution {
    iges_sweep sweep;
    const iges_curve *generatrix;
    iges_vec3 origin, x, y, z;
    iges_vec3 to_origin, to_x, to_y, to_z;
} revolution;

static void revolution_sections(const iges_sweep *sweep, double u, int order, iges_section *out)
{
    const revolution *turned = (const revolution *)sweep;
    iges_vec3 profile[IGES_MAX_INNER_ORDER + 1];
    curve_eval(turned->generatrix, u, order, profile);
    for (int k = 0; k <= order; k++) {
        iges_vec3 arm = k == 0 ? vec3_sub(profile[0], turned->origin) : profile[k];
        double x = vec3_dot(arm, turned->x), y = vec3_dot(arm, turned->y);
        out[k] = (iges_section){vec3_add_scaled(k == 0 ? turned->to_origin : ZERO, turned->to_z,
                                                vec3_dot(arm, turned->z)),
                                vec3_add_scaled(vec3_scale(turned->to_x, x), turned->to_y, y),
                                vec3_add_scaled(vec3_scale(turned->to_y, x), turned->to_x, -y)};
    }
}

iges_surface *iges_revolution_new(iges_arena *arena, const iges_curve *generatrix, iges_vec3 origin,
                                  iges_vec3 axis, iges_range angles)
{
    revolution *turned = sweep_new(arena, sizeof *turned, revolution_sections, &generatrix->domain,
                                   IGES_COURSE_RADIANS, angles);
    if (!turned)
        return NULL;
    turned->generatrix = generatrix;
    turned->to_origin = turned->origin = origin;
    turned->to_z = turned->z = vec3_direction(axis);
    turned->to_x = turned->x = vec3_perpendicular(turned->z);
    turned->to_y = turned->y = vec3_cross(turned->z, turned->x);
    return &turned->sweep.surface;
}

void iges_revolution_move(iges_surface *surface, const iges_transform *map)
{
    revolution *turned = (revolution *)surface;
    turned->to_origin = transform_point(map, turned->to_origin);
    turned->to_x = transform_vector(map, turned->to_x);
    turned->to_y = transform_vector(map, turned->to_y);
    turned->to_z = transform_vector(map, turned->to_z);
}

typedef struct extrusion {
    iges_sweep sweep;
    const iges_curve *directrix; /* Over [0, 1]. */
    iges_vec3 step;
} extrusion;

static void extrusion_sections(const iges_sweep *sweep, double u, int order, iges_section *out)
{
    const extrusion *drawn = (const extrusion *)sweep;
    iges_vec3 profile[IGES_MAX_INNER_ORDER + 1];
    curve_eval(drawn->directrix, u, order, profile);
    for (int k = 0; k <= order; k++)
        out[k] = (iges_section){profile[k], k == 0 ? drawn->step : ZERO, ZERO};
}

static iges_surface *extruded_line_new(iges_arena *arena, const iges_curve *line, iges_vec3 sweep)
{
    iges_range range = line->domain.range;
    iges_vec3 start[2];
    curve_eval(line, range.min, 1, start);
    iges_surface *flat =
        iges_plane_new(arena, start[0], vec3_scale(start[1], range_width(range)), sweep);
    if (flat)
        flat->domain[0].range = flat->domain[1].range = UNIT_RANGE;
    return flat;
}

iges_surface *iges_extrusion_new(iges_arena *arena, const iges_curve *directrix, iges_vec3 sweep)
{
    if (domain_is_one_line(&directrix->domain))
        return extruded_line_new(arena, directrix, sweep);
    directrix = iges_rescaled_curve_new(arena, directrix, UNIT_RANGE, false);
    if (!directrix)
        return NULL;
    extrusion *drawn = sweep_new(arena, sizeof *drawn, extrusion_sections, &directrix->domain,
                                 IGES_COURSE_STRAIGHT, UNIT_RANGE);
    if (!drawn)
        return NULL;
    drawn->directrix = directrix;
    drawn->step = sweep;
    return &drawn->sweep.surface;
}

typedef struct ruled {
    iges_sweep sweep;
    const iges_curve *first, *second;
} ruled;

static void ruled_sections(const iges_sweep *sweep, double u, int order, iges_section *out)
{
    const ruled *rails = (const ruled *)sweep;
    iges_vec3 first[IGES_MAX_INNER_ORDER + 1], second[IGES_MAX_INNER_ORDER + 1];
    curve_eval(rails->first, u, order, first);
    curve_eval(rails->second, u, order, second);
    for (int k = 0; k <= order; k++)
        out[k] = (iges_section){first[k], vec3_sub(second[k], first[k]), ZERO};
}

iges_surface *iges_ruled_new(iges_arena *arena, const iges_curve *first, const iges_curve *second)
{
    iges_domain u = first->domain;
    if (!iges_domain_merge(arena, &u, &second->domain))
        return NULL;
    ruled *rails =
        sweep_new(arena, sizeof *rails, ruled_sections, &u, IGES_COURSE_STRAIGHT, UNIT_RANGE);
    if (!rails)
        return NULL;
    rails->first = first;
    rails->second = second;
    return &rails->sweep.surface;
}

void iges_sweep_find_profiles(const iges_surface *surface, const iges_curve *profiles[2])
{
    sections_fn *sections =
        surface->class == &iges_sweep_class ? ((const iges_sweep *)surface)->sections : NULL;
    if (sections == revolution_sections)
        profiles[0] = ((const revolution *)surface)->generatrix;
    if (sections == extrusion_sections)
        profiles[0] = ((const extrusion *)surface)->directrix;
    if (sections == ruled_sections) {
        profiles[0] = ((const ruled *)surface)->first;
        profiles[1] = ((const ruled *)surface)->second;
    }
}

typedef struct ring {
    iges_sweep sweep;
    iges_section fixed, cosine, sine;
} ring;

static iges_vec3 turn(iges_vec3 fixed, iges_vec3 cosine, iges_vec3 sine, iges_factors factors)
{
    return vec3_add(fixed, vec3_add_scaled(vec3_scale(cosine, factors.x), sine, factors.y));
}

static void ring_sections(const iges_sweep *sweep, double u, int order, iges_section *out)
{
    static const iges_section none;
    const ring *round = (const ring *)sweep;
    const iges_section *cosine = &round->cosine, *sine = &round->sine;
    iges_factors factors[IGES_MAX_INNER_ORDER + 1];
    iges_course_factors(IGES_COURSE_DEGREES, u, order, factors);
    for (int k = 0; k <= order; k++) {
        const iges_section *fixed = k == 0 ? &round->fixed : &none;
        out[k] = (iges_section){turn(fixed->base, cosine->base, sine->base, factors[k]),
                                turn(fixed->x, cosine->x, sine->x, factors[k]),
                                turn(fixed->y, cosine->y, sine->y, factors[k])};
    }
}

iges_surface *iges_ring_new(iges_arena *arena, const iges_ring_plan *plan)
{
    iges_domain u = iges_course_domain(IGES_COURSE_DEGREES, (iges_range){0, 360});
    ring *round = sweep_new(arena, sizeof *round, ring_sections, &u, plan->course, plan->v);
    if (!round)
        return NULL;
    round->fixed = plan->fixed;
    round->cosine = plan->cosine;
    round->sine = plan->sine;
    return &round->sweep.surface;
}
