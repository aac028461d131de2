#include "support/shapes.h"

#include <stdio.h>
#include <string.h>

enum { CHECKED_ORDER = 4, TERMS = IGES_DERIVATIVE_COUNT(CHECKED_ORDER), RECORD_SIZE = 4096 };

const iges_transform SKEWED = {
    {{0.5, -1.25, 0.25, 10}, {1, 0.5, -0.5, -20}, {0.25, 0.75, -1.5, 30}}};

const iges_curve *curve_of(const iges_model *model, iges_de de)
{
    const iges_curve *curve;
    iges_error error;
    assert_ok(iges_model_get_curve(model, de, &curve, &error), &error);
    return curve;
}

const iges_surface *surface_of(const iges_model *model, iges_de de)
{
    const iges_surface *surface;
    iges_error error;
    assert_ok(iges_model_get_surface(model, de, &surface, &error), &error);
    return surface;
}

iges_vec3 curve_derivative(const iges_curve *curve, double t, int order)
{
    iges_vec3 all[IGES_MAX_ORDER + 1];
    iges_curve_request request = {sizeof request, .order = order, .derivatives = all};
    iges_error error;
    assert_ok(iges_curve_eval(curve, &t, 1, &request, &error), &error);
    return all[order];
}

iges_vec3 surface_derivative(const iges_surface *surface, double u, double v, int i, int j)
{
    iges_vec3 all[IGES_DERIVATIVE_COUNT(IGES_MAX_ORDER)];
    iges_surface_request request = {sizeof request, .order = i + j, .derivatives = all};
    iges_error error;
    assert_ok(iges_surface_eval(surface, &(iges_uv){u, v}, 1, &request, &error), &error);
    return all[IGES_DERIVATIVE_INDEX(i, j)];
}

void assert_refused(const iges_model *model, iges_de de, bool surface, iges_status status,
                    const char *word)
{
    const iges_surface *as_surface = NULL;
    const iges_curve *as_curve = NULL;
    iges_error error = {0};
    iges_status found = surface ? iges_model_get_surface(model, de, &as_surface, &error)
                                : iges_model_get_curve(model, de, &as_curve, &error);
    if (found != status || !strstr(error.message, word))
        fail_msg("D%d gave %s, \"%s\"", de, iges_status_name(found), error.message);
    assert_true(!as_surface && !as_curve);
}

/* A piece, cut down to a finite one. */
static iges_range finite_piece(const iges_domain *domain, size_t index)
{
    iges_range piece = domain_piece(domain, index);
    return (iges_range){isfinite(piece.min) ? piece.min : -2, isfinite(piece.max) ? piece.max : 3};
}

/* Values at -2, -1, 1 and 2 steps give the slope to the fourth order. */
static const double STENCIL[4][2] = {{-2, 1. / 12}, {-1, -8. / 12}, {1, 8. / 12}, {2, -1. / 12}};

static void assert_slope(iges_vec3 differences, double step, iges_vec3 below, iges_vec3 slope)
{
    assert_vec3_near(vec3_scale(differences, 1 / step), slope,
                     1e-8 * vec3_length(slope) + 1e-13 * (vec3_length(below) + 1) / step);
}

void assert_curve_derivatives(const iges_curve *curve)
{
    for (size_t i = 0; i <= curve->domain.breakpoint_count; i++) {
        iges_range piece = finite_piece(&curve->domain, i);
        double t = iges_lerp(piece.min, piece.max, 0.37), step = 2e-4 * range_width(piece);
        for (int k = 0; k < CHECKED_ORDER; k++) {
            iges_vec3 sum = {0, 0, 0};
            for (size_t s = 0; s < IGES_COUNT(STENCIL); s++)
                sum = vec3_add_scaled(sum, curve_derivative(curve, t + STENCIL[s][0] * step, k),
                                      STENCIL[s][1]);
            assert_slope(sum, step, curve_derivative(curve, t, k),
                         curve_derivative(curve, t, k + 1));
        }
    }
}

static void assert_slopes_along(const iges_surface *surface, iges_uv at, int axis, double step)
{
    for (int i = 0; i < CHECKED_ORDER; i++) {
        for (int j = 0; i + j < CHECKED_ORDER; j++) {
            iges_vec3 sum = {0, 0, 0};
            for (size_t s = 0; s < IGES_COUNT(STENCIL); s++) {
                iges_uv near = uv_with(at, axis, uv_axis(at, axis) + STENCIL[s][0] * step);
                sum = vec3_add_scaled(sum, surface_derivative(surface, near.u, near.v, i, j),
                                      STENCIL[s][1]);
            }
            assert_slope(sum, step, surface_derivative(surface, at.u, at.v, i, j),
                         surface_derivative(surface, at.u, at.v, i + (axis == 0), j + (axis == 1)));
        }
    }
}

static void assert_grid_matches(const iges_surface *surface, int order)
{
    enum { ROWS = 3, COLUMNS = 7 };
    double u[ROWS], v[COLUMNS];
    iges_uv at[ROWS * COLUMNS];
    for (size_t i = 0; i < IGES_COUNT(at); i++) {
        u[i / COLUMNS] = iges_range_step(finite_piece(&surface->domain[0], 0), i / COLUMNS, ROWS);
        v[i % COLUMNS] =
            iges_range_step(finite_piece(&surface->domain[1], 0), i % COLUMNS, COLUMNS);
        at[i] = (iges_uv){u[i / COLUMNS], v[i % COLUMNS]};
    }
    iges_vec3 grid[ROWS * COLUMNS * TERMS], batch[ROWS * COLUMNS * TERMS];
    iges_surface_grid(surface, u, ROWS, v, COLUMNS, order, grid);
    iges_surface_batch(surface, at, IGES_COUNT(at), order, batch);
    for (size_t i = 0; i < IGES_COUNT(at) * IGES_DERIVATIVE_COUNT(order); i++)
        assert_vec3_near(grid[i], batch[i], 0);
}

void assert_surface_derivatives(const iges_surface *surface)
{
    for (size_t i = 0; i <= surface->domain[0].breakpoint_count; i++) {
        for (size_t j = 0; j <= surface->domain[1].breakpoint_count; j++) {
            iges_range u = finite_piece(&surface->domain[0], i);
            iges_range v = finite_piece(&surface->domain[1], j);
            iges_uv at = {iges_lerp(u.min, u.max, 0.37), iges_lerp(v.min, v.max, 0.58)};
            assert_slopes_along(surface, at, 0, 2e-4 * range_width(u));
            assert_slopes_along(surface, at, 1, 2e-4 * range_width(v));
        }
    }
    for (int order = 0; order <= CHECKED_ORDER; order++)
        assert_grid_matches(surface, order);
}

static iges_vec3 bezier_point(const iges_bezier *bezier, double t)
{
    iges_vec3 sum = {0, 0, 0};
    double weight = 0, binomial = 1;
    for (int i = 0, n = bezier->degree; i <= n; binomial = binomial * (n - i) / (i + 1), i++) {
        double factor = binomial * pow(t, i) * pow(1 - t, n - i);
        assert_true(bezier->points[i].w > 0);
        sum = vec3_add_scaled(sum, vec4_xyz(bezier->points[i]), factor);
        weight += factor * bezier->points[i].w;
    }
    return vec3_scale(sum, 1 / weight);
}

/* The parameters inside an arc need not correspond, so the point is projected. */
static iges_vec3 nearest_in(const iges_curve *curve, iges_range part, double t, iges_vec3 point)
{
    iges_vec3 at[2];
    for (int step = 0; step < 20; step++) {
        curve_eval(curve, t, 1, at);
        if (vec3_length2(at[1]) > 0)
            t = range_clamp(part,
                            t + vec3_dot(vec3_sub(point, at[0]), at[1]) / vec3_length2(at[1]));
    }
    return at[0];
}

void assert_beziers_follow(const iges_curve *curve, double within)
{
    iges_arena arena = {curve->context};
    iges_bezier_list list = {0};
    iges_error error;
    assert_ok(iges_curve_to_beziers(curve, &arena, &list, &error), &error);
    double reached = curve->domain.range.min;
    for (size_t i = 0; i < list.count; i++) {
        iges_range part = list.items[i].range;
        assert_near(part.min, reached, 1e-14);
        assert_vec3_near(bezier_point(&list.items[i], 0), curve_point(curve, part.min), within);
        for (int k = 1; k < 8; k += 3) {
            iges_vec3 point = bezier_point(&list.items[i], k / 8.0);
            double t = iges_lerp(part.min, part.max, k / 8.0);
            assert_vec3_near(point, nearest_in(curve, part, t, point), within);
        }
        reached = part.max;
    }
    assert_near(reached, curve->domain.range.max, 0);
    iges_free(list.items);
    iges_arena_release(&arena);
}

static void append(char *record, double value)
{
    size_t length = strlen(record);
    snprintf(record + length, RECORD_SIZE - length, ",%.17g", value);
}

static void append_point(char *record, iges_vec3 point)
{
    for (int axis = 0; axis < 3; axis++)
        append(record, vec3_axis(point, axis));
}

iges_de draft_spline_sphere(draft *file, double radius)
{
    enum { MERIDIAN = 5, EQUATOR = 9 };
    static const double x[EQUATOR] = {1, 1, 0, -1, -1, -1, 0, 1, 1};
    static const double y[EQUATOR] = {0, 1, 1, 1, 0, -1, -1, -1, 0};
    char record[RECORD_SIZE] = "128,4,8,2,2,0,1,0,0,0,0,0,0,1,1,2,2,2,0,0,0,1,1,2,2,3,3,4,4,4";
    for (int k = 0; k < MERIDIAN * EQUATOR; k++)
        append(record, pow(sqrt(0.5), k % MERIDIAN % 2 + k / MERIDIAN % 2));
    for (int k = 0; k < MERIDIAN * EQUATOR; k++) {
        int i = k % MERIDIAN, j = k / MERIDIAN;
        append_point(record, vec3_scale(vec3(y[i] * x[j], y[i] * y[j], x[i]), radius));
    }
    return draft_add(file, 0, "%s,0,2,0,4", record);
}

iges_de draft_bezier(draft *file, const iges_vec3 *points, int count)
{
    char record[RECORD_SIZE] = "";
    for (int i = 0; i < 3 * count; i++)
        append(record, i >= count);
    for (int i = 0; i < count; i++)
        append_point(record, points[i]);
    return draft_add(file, 0, "126,%d,%d,0,0,1,0%s,0,1,0,0,0", count - 1, count - 1, record);
}
