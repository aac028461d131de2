/*
 * Limits at poles, cusps and other singular points. Each quantity is expanded in a Taylor series in
 * h, along a straight way from the point into the range. Powers of h that vanish above and below a
 * fraction then cancel, and what is left at h = 0 is the limit.
 */
#include "geom/differential.h"

#include "geom/series.h"

/* A singular point this near, as a share of a piece, is taken to be here. */
#define INNER_REACH 1e-8
#define EDGE_REACH                                                                                 \
    IGES_PRINTED /* On an edge of the range, where files miss their poles by rounding. */
#define MAX_REACH 1e-4

#define NOISE_SHARE (64 * DBL_EPSILON)

/* A term that makes a fraction diverge is ignored below this share of its natural size. */
#define DIVERGENCE_SHARE 1e-5

enum {
    NORMAL_ORDER = 3,  /* Derivatives that are enough at a simple pole, */
    BENDING_ORDER = 5, /* for each purpose. */
    DEEP_ORDER = 14,
    TERMS = DEEP_ORDER + 1
};

/* One parameter's part of the way: about a piece long. */
typedef struct approach {
    double step;
    bool on_edge;
} approach;

static approach approach_along(const iges_domain *domain, double t)
{
    iges_range range = domain->range;
    double length = domain_reach(domain, t) / (double)(domain->breakpoint_count + 1);
    if (domain->stride > 0)
        length = iges_min(length, domain->stride);
    double slack = 2 * INNER_REACH * length;
    if (domain->period > 0 && (t < range.min - slack || t > range.max + slack))
        t -= domain->period * round((t - range_middle(range)) / domain->period);
    bool at_end = t >= range.max - slack;
    return (approach){at_end ? -length : length, at_end || t <= range.min + slack};
}

/* Far from the origin, the rounding of the coordinates blurs a pole. */
static double pole_reach(bool on_edge, iges_vec3 point, double size)
{
    double uncertainty = iges_min(NOISE_SHARE * vec3_length(point) / size, MAX_REACH);
    return iges_max(uncertainty, on_edge ? EDGE_REACH : INNER_REACH);
}

static double early_size(const iges_vec3 *series, int order)
{
    double size = 0;
    for (int k = 0; k <= order && size == 0; k += 2) {
        size = vec3_length(series[k]);
        if (k < order)
            size = iges_max(size, vec3_length(series[k + 1]));
    }
    return size;
}

/* The limit of series / h^power, or NaN if a lower term makes it diverge. */
static double limit_of(const double *series, int power, double natural_size)
{
    for (int k = 0; k < power; k++) {
        if (fabs(series[k]) > DIVERGENCE_SHARE * (fabs(series[power]) + natural_size))
            return NAN;
    }
    return series[power];
}

typedef struct way_in {
    iges_vec3 derivatives[IGES_DERIVATIVE_COUNT(DEEP_ORDER)];
    int order;
    iges_uv step;
    iges_vec3 tangent[2][TERMS], cross[TERMS];
    int tangent_power[2], cross_power; /* Of their leading terms, or -1. */
    double size;
} way_in;

/* The series of the derivative (i, j), with u and v measured in steps. */
static void along_way(const way_in *way, int i, int j, iges_vec3 *series)
{
    int order = way->order - i - j;
    for (int k = 0; k <= order; k++)
        series[k] = vec3(0, 0, 0);
    double in_u = 1;
    for (int k = 0; k < i + j; k++)
        in_u *= fabs(k < i ? way->step.u : way->step.v);
    for (int a = 0; a <= order; in_u *= way->step.u / ++a) {
        double both = in_u;
        for (int b = 0; a + b <= order; both *= way->step.v / ++b)
            series[a + b] = vec3_add_scaled(
                series[a + b], way->derivatives[IGES_DERIVATIVE_INDEX(i + a, j + b)], both);
    }
}

static void expand(const iges_surface *surface, iges_uv at, int order, way_in *way)
{
    approach u = approach_along(&surface->domain[0], at.u);
    approach v = approach_along(&surface->domain[1], at.v);
    way->order = order;
    way->step = (iges_uv){u.step, v.step};
    surface_eval(surface, at, order, way->derivatives);
    along_way(way, 1, 0, way->tangent[0]);
    along_way(way, 0, 1, way->tangent[1]);
    iges_series_cross(terms_in_t(order - 1), way->tangent[0], way->tangent[1], way->cross);

    double sizes[2] = {early_size(way->tangent[0], order - 1),
                       early_size(way->tangent[1], order - 1)};
    way->size = iges_max(sizes[0], sizes[1]);
    bool v_collapses = vec3_length2(way->tangent[1][0]) <= vec3_length2(way->tangent[0][0]);
    double reach =
        pole_reach(v_collapses ? u.on_edge : v.on_edge, way->derivatives[IGES_S], way->size);
    double noise = NOISE_SHARE * way->size;
    for (int axis = 0; axis < 2; axis++)
        way->tangent_power[axis] =
            iges_series_leading_term(order - 1, way->tangent[axis], reach, noise);
    way->cross_power = iges_series_leading_term(order - 1, way->cross, reach, noise * way->size);
}

/*
 * For (h + d)^m A(h), the direction of A(0). The term before the leading one gives m d, so a point
 * that is a little way d from its pole keeps its own direction rather than the pole's.
 */
static iges_vec3 leading_direction(const way_in *way, const iges_vec3 *series, int m)
{
    if (m < 0)
        return vec3(NAN, NAN, NAN);
    if (m == 0 || m + 1 >= way->order)
        return vec3_unit(series[m]);
    double shift = vec3_dot(series[m - 1], series[m]) / vec3_length2(series[m]);
    return vec3_unit(vec3_add_scaled(series[m], series[m + 1], -shift));
}

/*
 * The formulas for a regular point, on series. The first tangent is the one that vanishes the less,
 * as h^e; the cross product vanishes as h^m.
 */
static void limit_bending(const way_in *way, iges_limit *limit)
{
    int first = 1 - limit->collapsed, e = way->tangent_power[first], m = way->cross_power;
    if (e < 0 || m < 2 * e || 3 * m + 2 > way->order)
        return;
    iges_terms terms = terms_in_t(2 * m);
    const iges_vec3 *chief = way->tangent[first] + e, *other = way->tangent[1 - first] + e;
    iges_vec3 normal[TERMS], second[TERMS];
    double form[3][TERMS]; /* L, M and N, if the first tangent is Su. */
    iges_series_unit(terms, way->cross + m, normal);
    for (int k = 0; k < 3; k++) {
        along_way(way, first == 0 ? 2 - k : k, first == 0 ? k : 2 - k, second);
        iges_series_dot(terms, second, normal, form[k]);
    }
    double product[TERMS], inverse[TERMS], skew[TERMS], mixed[TERMS], across[TERMS];
    iges_series_dot(terms, chief, other, product);
    iges_series_length_power(terms, chief, -2, inverse);
    iges_series_multiply(terms, product, inverse, skew);
    iges_series_multiply(terms, skew, form[0], product);
    for (int k = 0; k <= terms.order; k++) {
        mixed[k] = form[1][k] - product[k];
        form[1][k] += mixed[k];
    }
    iges_series_multiply(terms, skew, form[1], product);
    for (int k = 0; k <= terms.order; k++)
        across[k] = form[2][k] - product[k];

    double length2 = vec3_length2(chief[0]), area = vec3_length(way->cross[m]);
    double width2 = area * area / length2;
    double a = limit_of(form[0], 2 * e, length2 / way->size) / length2;
    double b = limit_of(mixed, m, area / way->size) / area;
    double c = limit_of(across, 2 * (m - e), width2 / way->size) / width2;
    iges_vec3 e1 = first == 0 ? limit->tangents.u : limit->tangents.v;
    limit->bending = (iges_bending){a, first == 0 ? b : -b, c, e1, vec3_cross(limit->normal, e1)};
}

bool iges_surface_limit(const iges_surface *surface, iges_uv at, bool bending_wanted,
                        iges_limit *limit)
{
    way_in way;
    expand(surface, at, bending_wanted ? BENDING_ORDER : NORMAL_ORDER, &way);
    if (way.cross_power == 0)
        return false;
    /* Where an offset surface has no derivatives, more of them would cost much and tell nothing. */
    bool hidden = way.cross_power < 0 && vec3_is_finite(way.cross[0]);
    if (hidden || (bending_wanted && 3 * way.cross_power + 2 > way.order))
        expand(surface, at, DEEP_ORDER, &way);

    const int *power = way.tangent_power;
    const iges_vec3 none = {NAN, NAN, NAN};
    *limit = (iges_limit){leading_direction(&way, way.cross, way.cross_power),
                          {leading_direction(&way, way.tangent[0], power[0]),
                           leading_direction(&way, way.tangent[1], power[1])},
                          power[1] < 0 || (power[0] >= 0 && power[1] >= power[0]),
                          {NAN, NAN, NAN, none, none}};
    if (bending_wanted && way.cross_power > 0)
        limit_bending(&way, limit);
    return true;
}

/* With C' vanishing as h^e and C' x C'' as h^m, the curvature goes as h^(m - 3e). */
static void limit_frame(const iges_vec3 *velocity, int e, double reach, iges_curve_frame *frame)
{
    enum { ORDER = DEEP_ORDER - 3 };
    iges_vec3 second[TERMS], third[TERMS], cross[TERMS];
    iges_series_derive(ORDER + 1, velocity, second);
    iges_series_derive(ORDER, second, third);
    iges_series_cross(terms_in_t(ORDER), velocity, second, cross);
    double speed = vec3_length(velocity[e]);
    int m = iges_series_leading_term(ORDER, cross, reach, DIVERGENCE_SHARE * speed * speed);
    if (m < 0) {
        frame->curvature = 0;
        return;
    }
    frame->binormal = vec3_unit(cross[m]);
    frame->normal = vec3_cross(frame->binormal, frame->tangent);
    if (m >= 3 * e)
        frame->curvature = m > 3 * e ? 0 : vec3_length(cross[m]) / (speed * speed * speed);
    if (2 * m <= ORDER) {
        double twist[TERMS], area2 = vec3_length2(cross[m]);
        iges_series_dot(terms_in_t(ORDER), cross, third, twist);
        frame->torsion = limit_of(twist, 2 * m, area2 / speed) / area2;
    }
}

bool iges_curve_limit(const iges_curve *curve, double t, iges_curve_frame *frame)
{
    approach way = approach_along(&curve->domain, t);
    iges_vec3 series[TERMS], velocity[TERMS];
    curve_eval(curve, t, DEEP_ORDER, series);
    double scale = 1;
    for (int k = 0; k <= DEEP_ORDER; scale *= way.step / ++k)
        series[k] = vec3_scale(series[k], scale);
    iges_series_derive(DEEP_ORDER - 1, series, velocity);
    double size = early_size(velocity, DEEP_ORDER - 1);
    double reach = pole_reach(false, series[0], size);
    int e = iges_series_leading_term(DEEP_ORDER - 1, velocity, reach, NOISE_SHARE * size);
    if (e <= 0)
        return e < 0;

    /* On a way that runs backwards, the tangent and the binormal are reversed. */
    frame->tangent = vec3_unit(velocity[e]);
    limit_frame(velocity, e, reach, frame);
    frame->tangent = vec3_add_scaled(vec3(0, 0, 0), frame->tangent, copysign(1, way.step));
    frame->binormal = vec3_add_scaled(vec3(0, 0, 0), frame->binormal, copysign(1, way.step));
    return true;
}
