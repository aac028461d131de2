/* The nearest point on one curve or one whole surface, with no index: pieces are made and tried. */
#include "query/bvh/index.h"
#include "query/closest/on_patch.h"

/* Samples along each parameter that give a first distance, so that far pieces are skipped. */
enum { FIRST_SAMPLES = 5 };

typedef struct projector {
    iges_subdivider subdivider; /* First, so that its callbacks lead back here. */
    const iges_trimmed_face *trimmed;
    iges_vec3 point;
    double distance;
    iges_uv at;
} projector;

static bool wants(const iges_subdivider *subdivider, iges_box box)
{
    const projector *work = (const projector *)subdivider;
    return box_distance2(box, work->point) <= work->distance * work->distance;
}

static bool take_patch(iges_subdivider *subdivider, const iges_surface_proxy *patch,
                       iges_cover cover, double noise)
{
    projector *work = (projector *)subdivider;
    iges_query_frame frame = frame_of_point(work->point, noise);
    iges_surface_projection projection;
    if (iges_patch_nearest(work->trimmed, patch, cover, &frame, &work->distance, &projection))
        work->at = projection.at;
    return true;
}

static bool take_curve(iges_subdivider *subdivider, const iges_curve_proxy *proxy, double noise)
{
    projector *work = (projector *)subdivider;
    iges_query_frame frame = frame_of_point(work->point, noise);
    iges_curve_projection minima[IGES_MAX_PROJECTIONS];
    size_t count = iges_curve_proxy_project(proxy, &frame, work->distance, minima);
    for (size_t i = 0; i < count; i++) {
        if (minima[i].distance < work->distance) {
            work->distance = minima[i].distance;
            work->at = proxy->curve.segments ? pcurve_point(proxy->curve.segments, minima[i].t)
                                             : (iges_uv){minima[i].t, NAN};
        }
    }
    return true;
}

static projector make_projector(iges_vec3 point)
{
    return (projector){{take_patch, take_curve, wants, INFINITY}, NULL, point, INFINITY};
}

/* A little further than it is, so that a projection which is found exactly takes its place. */
static void try_sample(projector *work, iges_uv at, iges_vec3 sample)
{
    double distance = vec3_distance(sample, work->point);
    distance += rounding_noise(distance + vec3_length(sample));
    if (distance < work->distance) {
        work->distance = distance;
        work->at = at;
    }
}

/*
 * A range that is unbounded is straight, so whatever is nearer to `point` than `base` is, lies
 * within twice that distance of `base`. Four times allows for parameters that are not square.
 */
static iges_range bounded_range(iges_range range, double t, iges_vec3 base, double speed,
                                iges_vec3 point)
{
    if (range_is_finite(range))
        return range;
    double steps = 4 * vec3_distance(base, point) / speed + 1;
    return (iges_range){iges_max(t - steps, range.min), iges_min(t + steps, range.max)};
}

static iges_status check_guess(const iges_domain *domain, double guess, const char *name,
                               iges_place place, iges_error *error)
{
    iges_range range = domain->range;
    double slack = range_is_finite(range) ? rounding_noise(range_reach(range)) : 0;
    if (isfinite(guess) && guess >= range.min - slack && guess <= range.max + slack)
        return IGES_OK;
    return iges_fail_at(error, IGES_ERR_DOMAIN, place,
                        "the guess for %s is %s; expected a number from %s to %s", name,
                        IGES_NUM(guess), IGES_NUM(range.min), IGES_NUM(range.max));
}

static iges_status check_call(const void *shape, iges_vec3 point, const iges_closest *closest,
                              iges_error *error)
{
    if (!shape || !closest)
        return iges_fail(error, IGES_ERR_ARGUMENT, "the shape or the place for the answer is NULL");
    return iges_check_query_vector(point, "point", 0, error);
}

static iges_status check_found(const iges_closest *closest, iges_place place, iges_error *error)
{
    if (isfinite(closest->distance))
        return IGES_OK;
    return iges_fail_at(error, IGES_ERR_INVALID, place, "the shape has no finite points there");
}

/* The smooth and simple piece around `t` in which the next steps downhill are taken. */
static iges_range neighborhood(const iges_domain *domain, iges_range range, double t)
{
    double step = range_width(range) / ((double)domain->breakpoint_count + 1) / domain->degree;
    if (domain->stride > 0)
        step = iges_min(step, domain->stride / 2);
    return (iges_range){iges_max(t - step, range.min), iges_min(t + step, range.max)};
}

/* A descent that ends on the border of its neighbourhood goes on, at most this often. */
static size_t count_moves(const iges_domain *domain)
{
    return 4 * (domain->breakpoint_count + FIRST_SAMPLES) * (size_t)domain->degree;
}

static bool is_held(iges_range near, iges_range range, double t)
{
    return (t == near.min && t > range.min) || (t == near.max && t < range.max);
}

/* The other end of a range from an end, and NaN from anywhere else. */
static double other_end(iges_range range, double t)
{
    return t == range.min ? range.max : t == range.max ? range.min : NAN;
}

static bool is_seam(iges_vec3 here, iges_vec3 there, iges_vec3 point)
{
    return vec3_distance(here, there) <=
           IGES_COINCIDENT * (vec3_length(here) + vec3_distance(here, point));
}

static double descend_curve(const iges_curve *curve, iges_range range, iges_vec3 point, double t)
{
    iges_query_frame frame =
        frame_of_point(point, rounding_noise(vec3_length(curve_point(curve, t))));
    bool wrapped = false;
    for (size_t moves = count_moves(&curve->domain); moves > 0; moves--) {
        iges_range near = neighborhood(&curve->domain, range, t);
        t = iges_curve_descend(&(iges_curve_adaptor){.curve = curve}, &frame, near, t).t;
        if (is_held(near, range, t))
            continue;
        double beyond = other_end(range, t);
        if (wrapped || isnan(beyond) ||
            !is_seam(curve_point(curve, t), curve_point(curve, beyond), point))
            break;
        t = beyond;
        wrapped = true;
    }
    return t;
}

static double search_curve(const iges_curve *curve, iges_range range, iges_vec3 point)
{
    projector work = make_projector(point);
    for (size_t i = 0; i < FIRST_SAMPLES; i++) {
        double t = iges_range_step(range, i, FIRST_SAMPLES);
        try_sample(&work, (iges_uv){t, NAN}, curve_point(curve, t));
    }
    iges_subdivide_curve(&work.subdivider, curve, range);
    return work.at.u;
}

iges_status iges_curve_closest(const iges_curve *curve, iges_vec3 point, const double *guess,
                               iges_closest *closest, iges_error *error)
{
    IGES_TRY(check_call(curve, point, closest, error));
    if (guess)
        IGES_TRY(check_guess(&curve->domain, *guess, "t", curve->place, error));
    iges_vec3 base[2];
    double t = range_clamp(curve->domain.range, guess ? *guess : 0);
    curve_eval(curve, t, 1, base);
    iges_range range = bounded_range(curve->domain.range, t, base[0], vec3_length(base[1]), point);
    if (range_is_finite(range))
        t = guess ? descend_curve(curve, range, point, t) : search_curve(curve, range, point);
    *closest = closest_on_curve(point, curve_point(curve, t), curve->place.de, t);
    return check_found(closest, curve->place, error);
}

/* Moves `at` to the other side of a seam that it is on, once for each axis. */
static bool cross_seam(const iges_surface *surface, const iges_range extent[2], iges_vec3 point,
                       bool wrapped[2], iges_uv *at)
{
    for (int axis = 0; axis < 2; axis++) {
        double beyond = other_end(extent[axis], uv_axis(*at, axis));
        if (!wrapped[axis] && !isnan(beyond) &&
            is_seam(surface_point(surface, *at), surface_point(surface, uv_with(*at, axis, beyond)),
                    point)) {
            *at = uv_with(*at, axis, beyond);
            wrapped[axis] = true;
            return true;
        }
    }
    return false;
}

static iges_uv descend_surface(const iges_surface *surface, const iges_range extent[2],
                               iges_vec3 point, iges_uv at)
{
    iges_query_frame frame =
        frame_of_point(point, rounding_noise(vec3_length(surface_point(surface, at))));
    const iges_domain *domain = surface->domain;
    bool wrapped[] = {false, false};
    for (size_t moves = count_moves(&domain[0]) + count_moves(&domain[1]); moves > 0; moves--) {
        iges_range near[] = {neighborhood(&domain[0], extent[0], at.u),
                             neighborhood(&domain[1], extent[1], at.v)};
        at = iges_surface_descend(surface, &frame, near, at).at;
        if (!is_held(near[0], extent[0], at.u) && !is_held(near[1], extent[1], at.v) &&
            !cross_seam(surface, extent, point, wrapped, &at))
            break;
    }
    return at;
}

static iges_status search_trimmed_face(projector *work, iges_arena *arena, iges_error *error)
{
    const iges_trimmed_face *trimmed = work->trimmed;
    for (size_t i = 0; i < FIRST_SAMPLES; i++) {
        for (size_t j = 0; j < FIRST_SAMPLES; j++) {
            iges_uv at = {iges_range_step(trimmed->extent[0], i, FIRST_SAMPLES),
                          iges_range_step(trimmed->extent[1], j, FIRST_SAMPLES)};
            try_sample(work, at, surface_point(trimmed->surface, at));
        }
    }
    iges_subdivide_trimmed_face(&work->subdivider, trimmed);
    for (size_t i = 0; i < trimmed->trim_count; i++)
        iges_subdivide_trim(&work->subdivider, trimmed, &trimmed->trims[i],
                            trim_range(&trimmed->trims[i]));
    return iges_subdivide_creases(&work->subdivider, trimmed, arena)
               ? IGES_OK
               : iges_no_memory(arena->context, error);
}

static iges_status search_surface(const iges_surface *surface, const iges_range extent[2],
                                  iges_vec3 point, iges_uv *at, iges_error *error)
{
    iges_arena arena = {surface->context};
    iges_transform identity = transform_identity();
    projector work = make_projector(point);
    iges_surface *bounded = iges_placed_surface_new(&arena, surface, &identity);
    iges_status status = bounded ? IGES_OK : iges_no_memory(arena.context, error);
    if (bounded) {
        bounded->domain[0].range = extent[0];
        bounded->domain[1].range = extent[1];
        status = iges_trimmed_face_whole(&arena, bounded, &work.trimmed, error);
    }
    if (status == IGES_OK)
        status = search_trimmed_face(&work, &arena, error);
    *at = work.at;
    iges_arena_release(&arena);
    return status;
}

iges_status iges_surface_closest(const iges_surface *surface, iges_vec3 point, const iges_uv *guess,
                                 iges_closest *closest, iges_error *error)
{
    IGES_TRY(check_call(surface, point, closest, error));
    const iges_domain *domain = surface->domain;
    for (int axis = 0; axis < 2 && guess; axis++)
        IGES_TRY(check_guess(&domain[axis], uv_axis(*guess, axis), axis == 0 ? "u" : "v",
                             surface->place, error));
    iges_uv at = {range_clamp(domain[0].range, guess ? guess->u : 0),
                  range_clamp(domain[1].range, guess ? guess->v : 0)};
    iges_vec3 base[3];
    surface_eval(surface, at, 1, base);
    iges_range extent[2];
    for (int axis = 0; axis < 2; axis++)
        extent[axis] = bounded_range(domain[axis].range, uv_axis(at, axis), base[IGES_S],
                                     vec3_length(base[IGES_SU + axis]), point);
    if (!range_is_finite(extent[0]) || !range_is_finite(extent[1]))
        return iges_fail_at(error, IGES_ERR_INVALID, surface->place,
                            "the surface does not move along a parameter that has no end");
    if (guess)
        at = descend_surface(surface, extent, point, at);
    else
        IGES_TRY(search_surface(surface, extent, point, &at, error));

    surface_eval(surface, at, 1, base);
    *closest = closest_on_curve(point, base[IGES_S], surface->place.de, at.u);
    closest->at = at;
    closest->normal = iges_surface_normal(surface, at, base);
    if (vec3_dot(vec3_sub(point, closest->point), closest->normal) < 0)
        closest->signed_distance = -closest->distance;
    return check_found(closest, surface->place, error);
}
