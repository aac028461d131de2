#include "query/search/strand.h"

#include "base/polynomial.h"

enum { MAX_STEPS = 80, ZEROS_WIDTH = 8 };

void iges_path_eval(iges_path path, double t, int order, iges_vec3 *out)
{
    if (!path.span) {
        curve_eval(path.curve, t, order, out);
        return;
    }
    iges_uv at[3];
    iges_vec3 derivatives[IGES_SVV + 1];
    iges_pcurve_eval(path.span, t, order, at);
    surface_eval(path.surface, at[0], order, derivatives);
    out[0] = derivatives[IGES_S];
    if (order >= 1)
        out[1] = surface_step(derivatives, at[1]);
    if (order >= 2) {
        iges_uv pace = at[1];
        out[2] = surface_step(derivatives, at[2]);
        out[2] = vec3_add_scaled(out[2], derivatives[IGES_SUU], pace.u * pace.u);
        out[2] = vec3_add_scaled(out[2], derivatives[IGES_SUV], 2 * pace.u * pace.v);
        out[2] = vec3_add_scaled(out[2], derivatives[IGES_SVV], pace.v * pace.v);
    }
}

iges_strand iges_strand_fit(iges_path path, const iges_transform *map, iges_range range)
{
    double nodes[IGES_NODE_COUNT], samples[3][IGES_NODE_COUNT], cubics[3][4], errors[3];
    cubic_place_nodes(range, nodes);
    for (int i = 0; i < IGES_NODE_COUNT; i++) {
        iges_vec3 point = transform_point(map, path_point(path, nodes[i]));
        samples[0][i] = point.x;
        samples[1][i] = point.y;
        samples[2][i] = point.z;
    }
    for (int k = 0; k < 3; k++)
        errors[k] = cubic_fit(samples[k], 1, cubics[k]);
    iges_strand strand = {path, range, .error = vec3_load(errors)};
    for (int i = 0; i < 4; i++)
        strand.points[i] = vec3(cubics[0][i], cubics[1][i], cubics[2][i]);
    return strand;
}

iges_strand iges_strand_move(const iges_strand *strand, const iges_transform *map)
{
    iges_strand moved = *strand;
    for (int i = 0; i < 4; i++)
        moved.points[i] = transform_point(map, strand->points[i]);
    moved.error = transform_bounds(map, strand->error);
    return moved;
}

iges_box iges_strand_box(const iges_strand *strand)
{
    iges_box box = box_empty();
    for (int i = 0; i < 4; i++)
        box = box_add(box, strand->points[i]);
    return (iges_box){vec3_sub(box.min, strand->error), vec3_add(box.max, strand->error)};
}

double iges_strand_length(const iges_strand *strand)
{
    const iges_vec3 *p = strand->points;
    return vec3_distance(p[0], p[1]) + vec3_distance(p[1], p[2]) + vec3_distance(p[2], p[3]);
}

/* Newton's method on the slope of the squared distance, whose signs keep a bracket. */
iges_foot iges_path_descend(iges_path path, const iges_view *view, iges_range range, double t)
{
    iges_foot best = {t, INFINITY};
    iges_range bracket = {-INFINITY, INFINITY};
    for (int step = 0; step < MAX_STEPS; step++) {
        iges_vec3 at[3];
        iges_path_eval(path, t, 2, at);
        iges_vec3 offset = transform_point(&view->map, at[0]);
        iges_vec3 tangent = transform_vector(&view->map, at[1]);
        double distance = vec3_length(offset), speed2 = vec3_length2(tangent);
        double noise = view->noise + rounding_noise(distance), slope = vec3_dot(offset, tangent);
        double bend = speed2 + vec3_dot(offset, transform_vector(&view->map, at[2]));
        if (distance <= best.distance + noise)
            best = (iges_foot){t, distance};
        else
            slope = copysign(slope, t - best.t); /* It has jumped over a ridge. */
        if (!(256 * slope * slope > noise * noise * speed2))
            break;
        *(slope < 0 ? &bracket.min : &bracket.max) = t;
        double next = range_clamp(range, t - slope / fabs(bend));
        if (next == t)
            break;
        t = next > bracket.min && next < bracket.max ? next : range_middle(bracket);
        if (!(t > bracket.min && t < bracket.max))
            break;
    }
    return best;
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

size_t iges_strand_feet(const iges_strand *strand, const iges_view *view, double limit,
                        iges_foot feet[IGES_MAX_FEET])
{
    iges_strand seen = iges_strand_move(strand, &view->map);
    double sextic[7], slopes[6], reach = limit + vec3_length(seen.error) + view->noise;
    square(seen.points, sextic);
    /* Squaring loses what is small beside the whole strand. */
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
        feet[count] = iges_path_descend(seen.path, view, seen.range, start);
        count += feet[count].distance <= limit;
    }
    return count;
}

double iges_path_solve(iges_path path, const iges_view *view, iges_range range, double first,
                       double last)
{
    if ((first > 0) == (last > 0))
        return fabs(first) < fabs(last) ? range.min : range.max;
    double t = range_clamp(range, iges_lerp(range.min, range.max, first / (first - last)));
    for (int step = 0; step < MAX_STEPS; step++) {
        iges_vec3 at[2];
        iges_path_eval(path, t, 1, at);
        double height = transform_point(&view->map, at[0]).x;
        *((height > 0) == (first > 0) ? &range.min : &range.max) = t;
        double next = t - height / transform_vector(&view->map, at[1]).x;
        bool within = next > range.min && next < range.max;
        if (fabs(height) <= view->noise)
            return within ? next : t;
        if (!within)
            next = range_middle(range);
        if (next == t)
            break;
        t = next;
    }
    return t;
}

typedef struct zero_search {
    const iges_view *view;
    double *zeros;
    size_t count;
    iges_budget budget;
} zero_search;

static void find_zeros(zero_search *search, const iges_strand *seen, int depth)
{
    const iges_view *view = search->view;
    iges_range heights = range_empty(), slopes = range_empty();
    for (int i = 0; i < 4; i++)
        heights = range_add(heights, seen->points[i].x);
    if (range_clears_zero(heights, seen->error.x))
        return;
    for (int i = 0; i < 3; i++)
        slopes = range_add(slopes, 3 * (seen->points[i + 1].x - seen->points[i].x));
    if (!range_clears_zero(slopes, IGES_ERROR_SLOPE * seen->error.x) &&
        range_width(heights) + seen->error.x > view->noise &&
        budget_allows(&search->budget, depth, ZEROS_WIDTH)) {
        for (int half = 0; half < 2; half++) {
            iges_strand part =
                iges_strand_fit(seen->path, &view->map, range_half(seen->range, half));
            find_zeros(search, &part, depth + 1);
        }
        return;
    }
    double first = seen->points[0].x, last = seen->points[3].x;
    if ((first > 0) != (last > 0) && search->count < IGES_MAX_ZEROS)
        search->zeros[search->count++] =
            iges_path_solve(seen->path, view, seen->range, first, last);
}

size_t iges_strand_zeros(const iges_strand *strand, const iges_view *view,
                         double zeros[IGES_MAX_ZEROS])
{
    zero_search search = {view};
    search.zeros = zeros;
    iges_strand seen = iges_strand_move(strand, &view->map);
    find_zeros(&search, &seen, 0);
    return search.count;
}
