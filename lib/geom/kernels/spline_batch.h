/*
 * A B-spline surface at scattered points, with a point in each lane. The steps are those of
 * spline_steps.h, in the same order.
 */
#ifndef IGES_GEOM_KERNELS_SPLINE_BATCH_H
#define IGES_GEOM_KERNELS_SPLINE_BATCH_H

#include "geom/kernels/spline_bases.h"
#include "geom/kernels/spline_point.h"

enum { LOW_TERMS = IGES_DERIVATIVE_COUNT(LOW_ORDER) };

/* The lanes take 50 kB of code, which a build that is downloaded may leave out. */
#ifndef IGES_BATCH_IN_LANES
#define IGES_BATCH_IN_LANES 1
#endif

typedef struct wide_point {
    wide axes[LANES];
} wide_point;

typedef struct wide_places {
    const iges_spline_surface *spline;
    wide_basis u, v;
    const iges_vec4 *corners[WIDTH]; /* The first control point that bears on each. */
} wide_places;

/* The control point that is `offset` past each corner. `shared` says that all have one corner. */
KERNEL wide_point control_points(const wide_places *at, bool shared, size_t offset)
{
    const iges_vec4 *one = at->corners[0] + offset;
    if (shared)
        return (wide_point){
            {wide_all(one->x), wide_all(one->y), wide_all(one->z), wide_all(one->w)}};
    quad each[WIDTH];
    UNROLLED
    for (int lane = 0; lane < WIDTH; lane++)
        each[lane] = quad_load(at->corners[lane] + offset);
    wide_point found;
    wide_from_quads(each, found.axes);
    return found;
}

KERNEL wide_point nearer_end(const wide_basis *basis, wide_point first, wide_point last)
{
    UNROLLED
    for (int axis = 0; axis < 3; axis++)
        first.axes[axis] =
            wide_if_less(basis->to_end, basis->to_start, last.axes[axis], first.axes[axis]);
    return first;
}

KERNEL wide_point line_pivot(const wide_places *at, bool shared, size_t start, int degree)
{
    return nearer_end(&at->u, control_points(at, shared, start),
                      control_points(at, shared, start + (size_t)degree));
}

/* As sum_line() and rebase_line(), for the line that starts `start` past the corners. */
KERNEL void wide_line(const wide_places *at, bool shared, size_t start, int degree,
                      wide_point anchor, int order, bool rational, wide_point *restrict line)
{
    wide_point pivot = line_pivot(at, shared, start, degree);
    UNROLLED
    for (int axis = 0; axis < 3 + rational; axis++)
        UNROLLED
    for (int k = 0; k <= order; k++)
        line[k].axes[axis] = wide_all(0);
    for (int i = 0; i <= degree; i++) {
        wide_point point = control_points(at, shared, start + (size_t)i);
        UNROLLED
        for (int axis = 0; axis < 3 + rational; axis++) {
            wide term = point.axes[axis];
            if (axis != WEIGHT)
                term = wide_sub(term, pivot.axes[axis]);
            if (axis != WEIGHT && rational)
                term = wide_mul(term, point.axes[WEIGHT]);
            UNROLLED
            for (int k = 0; k <= order; k++)
                line[k].axes[axis] = wide_add_product(line[k].axes[axis], term, at->u.values[i][k]);
        }
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        wide step = wide_sub(pivot.axes[axis], anchor.axes[axis]);
        if (!rational)
            line[0].axes[axis] = wide_add(line[0].axes[axis], step);
        UNROLLED
        for (int k = 0; rational && k <= order; k++)
            line[k].axes[axis] = wide_add_product(line[k].axes[axis], step, line[k].axes[WEIGHT]);
    }
}

/* As divide_low_orders(), for one axis. `w` holds the derivatives of the weight. */
KERNEL void wide_divide(wide *s, const wide *w, int order)
{
    wide inverse = wide_reciprocal(w[IGES_S]);
    s[IGES_S] = wide_mul(s[IGES_S], inverse);
    UNROLLED
    for (size_t i = IGES_SU; i < IGES_DERIVATIVE_COUNT(order); i++) {
        wide rest = wide_sub_product(s[i], w[i], s[IGES_S]);
        if (i == IGES_SUU)
            rest = wide_sub_product(rest, wide_add(w[IGES_SU], w[IGES_SU]), s[IGES_SU]);
        if (i == IGES_SUV)
            rest = wide_sub_product(wide_sub_product(rest, w[IGES_SU], s[IGES_SV]), w[IGES_SV],
                                    s[IGES_SU]);
        if (i == IGES_SVV)
            rest = wide_sub_product(rest, wide_add(w[IGES_SV], w[IGES_SV]), s[IGES_SV]);
        s[i] = wide_mul(rest, inverse);
    }
}

/* Four numbers of each point at a time. The last four may overlap those before them. */
KERNEL void store_wide_places(wide sums[LANES][LOW_TERMS], int order, iges_vec3 *out)
{
    const size_t size = IGES_DERIVATIVE_COUNT(order), count = 3 * size;
    UNROLLED
    for (size_t done = 0; done < count; done += LANES) {
        size_t first = done + LANES <= count || order == 0 ? done : count - LANES;
        wide numbers[LANES];
        quad each[WIDTH];
        UNROLLED
        for (size_t i = first; i < first + LANES; i++)
            numbers[i - first] = sums[i % 3][i / 3 % size];
        wide_to_quads(numbers, each);
        if (order == 0)
            quad_store_all(out, each, WIDTH, false);
        UNROLLED
        for (size_t lane = 0; order > 0 && lane < WIDTH; lane++)
            quad_store_four((double *)(out + lane * size) + first, each[lane]);
    }
}

KERNEL void wide_places_of(const wide_places *at, bool shared, int order, bool rational,
                           iges_vec3 *out)
{
    const iges_spline_surface *spline = at->spline;
    const int p = spline->knots[0].degree, q = spline->knots[1].degree;
    const size_t width = spline->knots[0].count;
    wide_point anchor = nearer_end(&at->v, line_pivot(at, shared, 0, p),
                                   line_pivot(at, shared, (size_t)q * width, p));
    wide sums[LANES][LOW_TERMS];
    UNROLLED
    for (int axis = 0; axis < 3 + rational; axis++)
        UNROLLED
    for (size_t i = 0; i < IGES_DERIVATIVE_COUNT(order); i++)
        sums[axis][i] = wide_all(0);
    for (int index = 0; index <= q; index++) {
        wide_point line[LOW_ORDER + 1];
        wide_line(at, shared, (size_t)index * width, p, anchor, order, rational, line);
        UNROLLED
        for (int axis = 0; axis < 3 + rational; axis++) {
            UNROLLED
            for (int j = 0; j <= order; j++) {
                UNROLLED
                for (int i = 0; i + j <= order; i++) {
                    wide *sum = &sums[axis][IGES_DERIVATIVE_INDEX(i, j)];
                    *sum = wide_add_product(*sum, line[i].axes[axis], at->v.values[index][j]);
                }
            }
        }
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        if (rational)
            wide_divide(sums[axis], sums[WEIGHT], order);
        wide shift = wide_all(vec3_axis(vec4_xyz(spline->net.shift), axis));
        sums[axis][IGES_S] = wide_add(sums[axis][IGES_S], wide_add(anchor.axes[axis], shift));
    }
    store_wide_places(sums, order, out);
}

KERNEL void wide_places_by_order(const wide_places *at, bool shared, int order, bool rational,
                                 iges_vec3 *out)
{
    if (order == 0)
        wide_places_of(at, shared, 0, rational, out);
    else if (order == 1)
        wide_places_of(at, shared, 1, rational, out);
    else
        wide_places_of(at, shared, 2, rational, out);
}

KERNEL void wide_places_by_weights(const wide_places *at, bool shared, int order, iges_vec3 *out)
{
    if (at->spline->net.rational)
        wide_places_by_order(at, shared, order, true, out);
    else
        wide_places_by_order(at, shared, order, false, out);
}

static void spline_surface_batch(const iges_surface *surface, const iges_uv *at, size_t count,
                                 int order, iges_vec3 *out)
{
    const iges_spline_surface *spline = (const iges_spline_surface *)surface;
    size_t size = IGES_DERIVATIVE_COUNT(order), done = 0;
    bool goes_wide = IGES_BATCH_IN_LANES && can_go_wide(&spline->knots[0], order) &&
                     can_go_wide(&spline->knots[1], order);
    for (; goes_wide && done + WIDTH <= count; done += WIDTH) {
        wide_places places;
        places.spline = spline;
        find_wide_basis(&spline->knots[0], (const double *)&at[done], 2, &places.u);
        find_wide_basis(&spline->knots[1], (const double *)&at[done] + 1, 2, &places.v);
        bool shared = true;
        UNROLLED
        for (int lane = 0; lane < WIDTH; lane++) {
            places.corners[lane] = spline->net.points + places.u.first[lane] +
                                   places.v.first[lane] * spline->knots[0].count;
            shared &= places.corners[lane] == places.corners[0];
        }
        if (shared)
            wide_places_by_weights(&places, true, order, out + done * size);
        else
            wide_places_by_weights(&places, false, order, out + done * size);
    }
    for (; done < count; done++)
        spline_surface_eval(surface, at[done], order, out + done * size);
}

#endif
