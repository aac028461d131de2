/* Evaluating and converting one curve or surface. */
#include "bridge.h"

#include <string.h>

iges_status EXPORT(get_curve)(const iges_model *model, iges_de de)
{
    const iges_curve *curve;
    TRY(iges_model_get_curve(model, de, &curve, &failure));
    put_address("address", curve);
    return IGES_OK;
}

iges_status EXPORT(get_surface)(const iges_model *model, iges_de de)
{
    const iges_surface *surface;
    TRY(iges_model_get_surface(model, de, &surface, &failure));
    put_address("address", surface);
    return IGES_OK;
}

iges_status EXPORT(curve_range)(const iges_curve *curve)
{
    put_range("t", iges_curve_get_range(curve));
    return IGES_OK;
}

iges_status EXPORT(surface_range)(const iges_surface *surface)
{
    put_range("u", iges_surface_get_u_range(surface));
    put_range("v", iges_surface_get_v_range(surface));
    return IGES_OK;
}

/* A column for each derivative, under its name, such as "Suv". */
static void put_derivative(const char *letters, int first_count, int second_count,
                           const iges_vec3 *first, size_t count, size_t per_point)
{
    char name[IGES_MAX_ORDER + 2] = {letters[0]};
    memset(name + 1, letters[1], (size_t)first_count);
    memset(name + 1 + first_count, letters[2], (size_t)second_count);
    put_column(name, FLOAT64, first, count, 3, per_point * sizeof *first);
}

iges_status EXPORT(evaluate_curve)(const iges_curve *curve, int order)
{
    const double *t;
    size_t count, per_point = (size_t)order + 1;
    TRY(get_items("t", sizeof *t, &t, &count));
    iges_curve_request request = {sizeof request, .order = order,
                                  .derivatives = scratch(count, per_point * sizeof(iges_vec3)),
                                  .frames =
                                      scratch(order >= 1 ? count : 0, sizeof *request.frames)};
    const iges_curve_frame *frames = request.frames;
    if (!request.derivatives || !frames)
        return IGES_ERR_MEMORY;
    if (order < 1)
        request.frames = NULL;
    TRY(iges_curve_eval(curve, t, count, &request, &failure));

    for (int i = 0; i <= order; i++)
        put_derivative("Ct", i, 0, request.derivatives + i, count, per_point);
    if (order >= 1)
        PUT_MEMBER("tangent", FLOAT64, frames, tangent, count, 3);
    if (order >= 2) {
        PUT_MEMBER("normal", FLOAT64, frames, normal, count, 3);
        PUT_MEMBER("binormal", FLOAT64, frames, binormal, count, 3);
        PUT_MEMBER("curvature", FLOAT64, frames, curvature, count, 1);
        PUT_MEMBER("torsion", FLOAT64, frames, torsion, count, 1);
    }
    return IGES_OK;
}

static void put_curvatures(const iges_curvature *curvatures, size_t count)
{
    PUT_MEMBER("gaussian", FLOAT64, curvatures, gaussian, count, 1);
    PUT_MEMBER("mean", FLOAT64, curvatures, mean, count, 1);
    PUT_MEMBER("k1", FLOAT64, curvatures, k1, count, 1);
    PUT_MEMBER("k2", FLOAT64, curvatures, k2, count, 1);
    PUT_MEMBER("d1", FLOAT64, curvatures, d1, count, 3);
    PUT_MEMBER("d2", FLOAT64, curvatures, d2, count, 3);
}

/* At the pairs in `uv`; without those, on the grid of `u` and `v`. */
iges_status EXPORT(evaluate_surface)(const iges_surface *surface, int order)
{
    const iges_uv *at;
    const double *u, *v;
    size_t count, u_count, v_count, per_point = IGES_DERIVATIVE_COUNT(order);
    TRY(get_items("uv", sizeof *at, &at, &count));
    TRY(get_items("u", sizeof *u, &u, &u_count));
    TRY(get_items("v", sizeof *v, &v, &v_count));
    if (!at && __builtin_mul_overflow(u_count, v_count, &count))
        return fail(IGES_ERR_MEMORY, "out of memory");

    iges_surface_request request = {sizeof request, .order = order};
    request.derivatives = scratch(count, per_point * sizeof(iges_vec3));
    request.normals = order >= 1 ? scratch(count, sizeof *request.normals) : NULL;
    request.curvatures = order >= 2 ? scratch(count, sizeof *request.curvatures) : NULL;
    if (!request.derivatives || (order >= 1 && !request.normals) ||
        (order >= 2 && !request.curvatures))
        return IGES_ERR_MEMORY;
    TRY(at ? iges_surface_eval(surface, at, count, &request, &failure)
           : iges_surface_eval_grid(surface, u, u_count, v, v_count, &request, &failure));

    const iges_vec3 *derivative = request.derivatives;
    for (int total = 0; total <= order; total++)
        for (int in_v = 0; in_v <= total; in_v++)
            put_derivative("Suv", total - in_v, in_v, derivative++, count, per_point);
    if (request.normals)
        put_points("normal", request.normals, count);
    if (request.curvatures)
        put_curvatures(request.curvatures, count);
    return IGES_OK;
}

iges_status EXPORT(project_on_curve)(const iges_curve *curve)
{
    iges_closest closest;
    TRY(iges_curve_closest(curve, get_vector("point"), NULL, &closest, &failure));
    put_number("t", closest.at.u);
    put_vector("point", closest.point);
    put_number("distance", closest.distance);
    return IGES_OK;
}

iges_status EXPORT(project_on_surface)(const iges_surface *surface)
{
    iges_closest closest;
    TRY(iges_surface_closest(surface, get_vector("point"), NULL, &closest, &failure));
    put_number("u", closest.at.u);
    put_number("v", closest.at.v);
    put_vector("point", closest.point);
    put_number("distance", closest.distance);
    return IGES_OK;
}

static void put_direction(const iges_nurbs *nurbs, int direction, const char *degree,
                          const char *count, const char *knots)
{
    put_number(degree, nurbs->degree[direction]);
    put_count(count, nurbs->count[direction]);
    put_column(knots, FLOAT64, nurbs->knots[direction],
               nurbs->count[direction] + (size_t)nurbs->degree[direction] + 1, 1, sizeof(double));
}

/* Frees it too. */
static void put_net(iges_nurbs *nurbs)
{
    size_t count = nurbs->count[0] * nurbs->count[1];
    put_points("controlPoints", nurbs->points, count);
    put_column("weights", FLOAT64, nurbs->weights, count, 1, sizeof(double));
    put_flag("exact", nurbs->exact);
    put_number("deviation", nurbs->deviation);
    iges_nurbs_free(nurbs);
}

iges_status EXPORT(curve_to_nurbs)(const iges_curve *curve)
{
    iges_nurbs_options options = {sizeof options, .tolerance = get_number("tolerance")};
    iges_nurbs *nurbs;
    TRY(iges_curve_to_nurbs(curve, &options, &nurbs, &failure));
    put_direction(nurbs, 0, "degree", "count", "knots");
    put_range("range", nurbs->range[0]);
    put_net(nurbs);
    return IGES_OK;
}

iges_status EXPORT(surface_to_nurbs)(const iges_surface *surface)
{
    iges_nurbs_options options = {sizeof options, .tolerance = get_number("tolerance"),
                                  .u = {get_number("uMin"), get_number("uMax")},
                                  .v = {get_number("vMin"), get_number("vMax")}};
    iges_nurbs *nurbs;
    TRY(iges_surface_to_nurbs(surface, &options, &nurbs, &failure));
    put_direction(nurbs, 0, "uDegree", "uCount", "uKnots");
    put_direction(nurbs, 1, "vDegree", "vCount", "vKnots");
    put_range("uRange", nurbs->range[0]);
    put_range("vRange", nurbs->range[1]);
    put_net(nurbs);
    return IGES_OK;
}
