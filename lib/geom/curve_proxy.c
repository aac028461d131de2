#include "geom/curve_proxy.h"

#include "base/polynomial.h"
#include "base/root.h"

enum { ZEROS_WIDTH = 8 };

iges_curve_proxy iges_curve_proxy_fit(iges_curve_adaptor curve, const iges_transform *map,
                                      iges_range range)
{
    double nodes[IGES_NODE_COUNT], samples[3][IGES_NODE_COUNT], cubics[3][4], errors[3];
    cubic_place_nodes(range, nodes);
    for (int i = 0; i < IGES_NODE_COUNT; i++) {
        iges_vec3 point = transform_point(map, adaptor_point(&curve, nodes[i]));
        samples[0][i] = point.x;
        samples[1][i] = point.y;
        samples[2][i] = point.z;
    }
    for (int k = 0; k < 3; k++)
        errors[k] = cubic_fit(samples[k], 1, cubics[k]);
    iges_curve_proxy proxy = {curve, range, .error = vec3_load(errors)};
    for (int i = 0; i < 4; i++)
        proxy.points[i] = vec3(cubics[0][i], cubics[1][i], cubics[2][i]);
    return proxy;
}

iges_curve_proxy iges_curve_proxy_move(const iges_curve_proxy *proxy, const iges_transform *map)
{
    iges_curve_proxy moved = *proxy;
    for (int i = 0; i < 4; i++)
        moved.points[i] = transform_point(map, proxy->points[i]);
    moved.error = transform_bounds(map, proxy->error);
    return moved;
}

iges_box iges_curve_proxy_box(const iges_curve_proxy *proxy)
{
    iges_box box = box_empty();
    for (int i = 0; i < 4; i++)
        box = box_add(box, proxy->points[i]);
    return (iges_box){vec3_sub(box.min, proxy->error), vec3_add(box.max, proxy->error)};
}

double iges_curve_proxy_length(const iges_curve_proxy *proxy)
{
    const iges_vec3 *p = proxy->points;
    return vec3_distance(p[0], p[1]) + vec3_distance(p[1], p[2]) + vec3_distance(p[2], p[3]);
}

/* The Bernstein coefficients of a cubic's squared length. */
static void square(const iges_vec3 p[4], double sextic[7])
{
    sextic[0] = vec3_dot(p[0], p[0]);
    sextic[1] = vec3_dot(p[0], p[1]);
    sextic[2] = 0.4 * vec3_dot(p[0], p[2]) + 0.6 * vec3_dot(p[1], p[1]);
    sextic[3] = 0.1 * vec3_dot(p[0], p[3]) + 0.9 * vec3_dot(p[1], p[2]);
    sextic[4] = 0.4 * vec3_dot(p[1], p[3]) + 0.6 * vec3_dot(p[2], p[2]);
    sextic[5] = vec3_dot(p[2], p[3]);
    sextic[6] = vec3_dot(p[3], p[3]);
}

size_t iges_curve_proxy_project(const iges_curve_proxy *proxy, const iges_query_frame *frame,
                                double limit, iges_curve_projection minima[IGES_MAX_PROJECTIONS])
{
    iges_curve_proxy seen = iges_curve_proxy_move(proxy, &frame->map);
    double sextic[7], slopes[6], reach = limit + vec3_length(seen.error) + frame->noise;
    square(seen.points, sextic);
    /* Squaring loses what is small beside the whole curve proxy. */
    double reach2 = reach * reach + rounding_noise(sextic[0] + sextic[6]), least = sextic[6];
    for (int i = 0; i < 6; i++) {
        slopes[i] = sextic[i + 1] - sextic[i];
        least = iges_min(least, sextic[i]);
    }
    if (least > reach2)
        return 0;

    double turns[7] = {0}, values[7];
    size_t last = 1 + iges_bernstein_roots(slopes, 5, turns + 1), count = 0;
    turns[last] = 1;
    for (size_t i = 0; i <= last; i++)
        values[i] = iges_bernstein_eval(sextic, 6, turns[i], NULL);
    for (size_t i = 0; i <= last; i++) {
        if (values[i] > reach2 || (i > 0 && values[i] >= values[i - 1]) ||
            (i < last && values[i] > values[i + 1]))
            continue;
        double start = range_clamp(seen.range, iges_lerp(seen.range.min, seen.range.max, turns[i]));
        minima[count] = iges_curve_descend(&seen.curve, frame, seen.range, start);
        count += minima[count].distance <= limit;
    }
    return count;
}

typedef struct seen_curve {
    const iges_curve_adaptor *curve;
    const iges_transform *map;
} seen_curve;

static double height_at(void *user, double t, double *slope)
{
    const seen_curve *seen = user;
    iges_vec3 at[2];
    iges_adaptor_eval(seen->curve, t, 1, at);
    *slope = transform_vector(seen->map, at[1]).x;
    return transform_point(seen->map, at[0]).x;
}

double iges_curve_zero(iges_curve_adaptor curve, const iges_query_frame *frame, iges_range range,
                       double first, double last)
{
    if ((first > 0) == (last > 0))
        return fabs(first) < fabs(last) ? range.min : range.max;
    double t = range_clamp(range, iges_lerp(range.min, range.max, first / (first - last)));
    return iges_find_root(height_at, &(seen_curve){&curve, &frame->map}, range, last > 0, t,
                          frame->noise);
}

typedef struct zero_search {
    const iges_query_frame *frame;
    double *zeros;
    size_t count;
    iges_budget budget;
} zero_search;

static void find_zeros(zero_search *search, const iges_curve_proxy *seen, int depth)
{
    const iges_query_frame *frame = search->frame;
    iges_range heights = range_empty(), slopes = range_empty();
    for (int i = 0; i < 4; i++)
        heights = range_add(heights, seen->points[i].x);
    if (range_clears_zero(heights, seen->error.x))
        return;
    for (int i = 0; i < 3; i++)
        slopes = range_add(slopes, 3 * (seen->points[i + 1].x - seen->points[i].x));
    if (!range_clears_zero(slopes, IGES_ERROR_SLOPE * seen->error.x) &&
        range_width(heights) + seen->error.x > frame->noise &&
        budget_allows(&search->budget, depth, ZEROS_WIDTH)) {
        for (int half = 0; half < 2; half++) {
            iges_curve_proxy part =
                iges_curve_proxy_fit(seen->curve, &frame->map, range_half(seen->range, half));
            find_zeros(search, &part, depth + 1);
        }
        return;
    }
    double first = seen->points[0].x, last = seen->points[3].x;
    if ((first > 0) != (last > 0) && search->count < IGES_MAX_ZEROS)
        search->zeros[search->count++] =
            iges_curve_zero(seen->curve, frame, seen->range, first, last);
}

size_t iges_curve_proxy_zeros(const iges_curve_proxy *proxy, const iges_query_frame *frame,
                              double zeros[IGES_MAX_ZEROS])
{
    zero_search search = {frame};
    search.zeros = zeros;
    iges_curve_proxy seen = iges_curve_proxy_move(proxy, &frame->map);
    find_zeros(&search, &seen, 0);
    return search.count;
}
