/*
 * A B-spline surface on a grid. The values of v are taken a strip at a time, and their basis
 * functions found once. Each u then sums the lines of the net that the strip needs, which leaves a
 * curve in v for each derivative in u.
 */
#ifndef IGES_GEOM_KERNELS_SPLINE_GRID_H
#define IGES_GEOM_KERNELS_SPLINE_GRID_H

#include "geom/kernels/spline_bases.h"

enum {
    STRIP_PLACES = 256,
    POOL_SIZE = 1024 /* Quads: a strip's tables should stay in the first-level cache. */
};

/* Neighbouring values of v with the same support. */
typedef struct run {
    size_t place_count;
    size_t first_line; /* Among the strip's. */
    int pivot;
} run;

typedef struct strip {
    size_t place_count, run_count, line_count;
    run runs[STRIP_PLACES];
    size_t lines[POOL_SIZE / 2]; /* Of the net. */
    quad basis[POOL_SIZE];       /* Of each point. */
    quad sums[POOL_SIZE];        /* Of each line, at the current u. */
    double values[POOL_SIZE];    /* For points alone: by basis function, then by point. */
} strip;

/* Starts a run. It shares the lines that the strip's list already ends with. */
static void begin_run(strip *part, support at, int degree, const support *before)
{
    size_t needed = (size_t)degree + 1, shared = 0;
    if (before && at.first >= before->first && at.first < before->first + needed)
        shared = before->first + needed - at.first;
    part->runs[part->run_count++] = (run){0, part->line_count - shared, at.pivot};
    for (size_t i = shared; i < needed; i++)
        part->lines[part->line_count++] = at.first + i;
}

/* Takes as many of the values as the tables have room for; perhaps none. */
static void plan_strip(strip *part, const iges_knots *knots, const double *v, size_t count,
                       int order)
{
    size_t size = basis_size(knots->degree, order), line_room = POOL_SIZE / (size_t)(order + 2);
    size_t room = POOL_SIZE / size < STRIP_PLACES ? POOL_SIZE / size : STRIP_PLACES;
    size_t most = count < room ? count : room, place = 0, found = 0;
    support at[STRIP_PLACES];
    part->run_count = part->line_count = 0;
    for (; place < most && part->line_count + (size_t)knots->degree < line_room; place++) {
        if (place == found)
            found += find_bases(knots, v + place, most - place, order, at + place,
                                &part->basis[place * size]);
        const support *before = place > 0 ? &at[place - 1] : NULL;
        if (!before || at[place].first != before->first || at[place].pivot != before->pivot)
            begin_run(part, at[place], knots->degree, before);
        part->runs[part->run_count - 1].place_count++;
    }
    part->place_count = place;
    for (size_t i = 0; order == 0 && i < size; i++)
        for (size_t j = 0; j < place; j++)
            part->values[i * place + j] = quad_lane(&part->basis[j * size + i], 0);
}

KERNEL void sum_strip_lines(const iges_spline_surface *spline, strip *part, support u,
                            const quad *basis, int degree, int order, bool rational, quad *line)
{
    const iges_vec4 *points = spline->net.points + u.first;
    size_t width = spline->knots[0].count, count = part->line_count;
    for (size_t i = 0; i < count; i++) {
        sum_line(points + part->lines[i] * width, u.pivot, view_of(basis, degree), order, rational,
                 line);
        for (int k = 0; k < order + 2; k++)
            part->sums[i * (size_t)(order + 2) + (size_t)k] = line[k];
    }
}

/* The steps of add_line() and finish_place() for points alone, with a point in each lane. */
KERNEL void fill_four_points(const quad *lines, const double *values, size_t stride,
                             const quad *origin, int degree, bool rational, iges_vec3 *out)
{
    quad sums[LANES];
    for (size_t axis = 0; axis < 3u + rational; axis++) {
        sums[axis] = quad_all(0);
        for (int j = 0; j <= degree; j++)
            sums[axis] = quad_add_product(sums[axis], quad_all(quad_lane(&lines[j], axis)),
                                          quad_load(values + (size_t)j * stride));
    }
    quad inverse = rational ? quad_reciprocal(sums[LANES - 1]) : quad_all(1);
    for (size_t axis = 0; axis < 3; axis++)
        sums[axis] = quad_add(quad_mul(sums[axis], inverse), quad_all(quad_lane(origin, axis)));
    quad_store_points(out, sums[0], sums[1], sums[2]);
}

KERNEL void fill_strip_row(const strip *part, quad shift, int degree, int order, bool rational,
                           quad *restrict rebased, quad *restrict sums, iges_vec3 *out)
{
    const size_t stride = part->place_count, size = IGES_DERIVATIVE_COUNT(order);
    size_t place = 0;
    const run *end = part->runs + part->run_count;
    for (const run *at = part->runs; at < end; at++) {
        const quad *lines = &part->sums[at->first_line * (size_t)(order + 2)];
        quad anchor = lines[at->pivot * (order + 2)], origin = quad_add(anchor, shift);
        for (int j = 0; j <= degree; j++)
            rebase_line(&lines[j * (order + 2)], anchor, order, rational,
                        &rebased[j * (order + 1)]);
        size_t stop = place + at->place_count;
        for (; order == 0 && place + LANES <= stop; place += LANES)
            fill_four_points(rebased, part->values + place, stride, &origin, degree, rational,
                             out + place);
        for (; place < stop; place++) {
            basis_view basis = view_of(&part->basis[place * basis_size(degree, order)], degree);
            clear_sums(sums, order);
            for (int j = 0; j <= degree; j++)
                add_line(&rebased[j * (order + 1)], basis, j, order, sums);
            finish_place(sums, origin, order, rational);
            quad_store_all(out + place * size, sums, size, place + 1 < stride);
        }
    }
}

KERNEL_APART void strip_row_any_order(const iges_spline_surface *spline, strip *part, support u,
                                      const quad *basis, int order, iges_vec3 *out)
{
    quad line[IGES_MAX_INNER_ORDER + 2], rebased[POOL_SIZE];
    quad sums[IGES_DERIVATIVE_COUNT(IGES_MAX_INNER_ORDER)];
    bool rational = spline->net.rational;
    sum_strip_lines(spline, part, u, basis, spline->knots[0].degree, order, rational, line);
    fill_strip_row(part, quad_load(&spline->net.shift), spline->knots[1].degree, order, rational,
                   rebased, sums, out);
}

KERNEL void strip_row_by_degree(const iges_spline_surface *spline, strip *part, support u,
                                const quad *basis, int order, bool rational, iges_vec3 *out)
{
    quad line[LOW_ORDER + 2], sums[IGES_DERIVATIVE_COUNT(LOW_ORDER)];
    int degree = spline->knots[0].degree;
    if (degree == 3)
        sum_strip_lines(spline, part, u, basis, 3, order, rational, line);
    else
        sum_strip_lines(spline, part, u, basis, degree, order, rational, line);

    /* An array that is only indexed by constants can live in registers. */
    quad few[(3 + 1) * (LOW_ORDER + 1)], many[(IGES_MAX_DEGREE + 1) * (LOW_ORDER + 1)];
    quad shift = quad_load(&spline->net.shift);
    degree = spline->knots[1].degree;
    if (degree == 3)
        fill_strip_row(part, shift, 3, order, rational, few, sums, out);
    else if (degree == 2)
        fill_strip_row(part, shift, 2, order, rational, few, sums, out);
    else if (degree == 1)
        fill_strip_row(part, shift, 1, order, rational, few, sums, out);
    else
        fill_strip_row(part, shift, degree, order, rational, many, sums, out);
}

KERNEL void strip_row_by_order(const iges_spline_surface *spline, strip *part, support u,
                               const quad *basis, int order, bool rational, iges_vec3 *out)
{
    if (order == 0)
        strip_row_by_degree(spline, part, u, basis, 0, rational, out);
    else if (order == 1)
        strip_row_by_degree(spline, part, u, basis, 1, rational, out);
    else
        strip_row_by_degree(spline, part, u, basis, 2, rational, out);
}

KERNEL_APART void strip_row(const iges_spline_surface *spline, strip *part, support u,
                            const quad *basis, int order, iges_vec3 *out)
{
    if (order > LOW_ORDER)
        strip_row_any_order(spline, part, u, basis, order, out);
    else if (spline->net.rational)
        strip_row_by_order(spline, part, u, basis, order, true, out);
    else
        strip_row_by_order(spline, part, u, basis, order, false, out);
}

KERNEL void fill_strip(const iges_spline_surface *spline, strip *part, const iges_grid *grid,
                       int order, iges_vec3 *out)
{
    const iges_knots *knots = &spline->knots[0];
    support at[WIDTH];
    quad basis[MAX_BASIS];
    for (size_t i = 0; i < grid->u_count;) {
        size_t found = find_bases(knots, grid->u + i, grid->u_count - i, order, at, basis);
        for (size_t k = 0; k < found; k++, i++)
            strip_row(spline, part, at[k], basis + k * basis_size(knots->degree, order), order,
                      out + i * grid->stride * IGES_DERIVATIVE_COUNT(order));
    }
}

static void spline_surface_grid(const iges_surface *surface, const iges_grid *grid, int order,
                                iges_vec3 *out)
{
    const iges_spline_surface *spline = (const iges_spline_surface *)surface;
    size_t size = IGES_DERIVATIVE_COUNT(order);
    strip part;
    for (size_t j = 0; j < grid->v_count; j += part.place_count ? part.place_count : 1) {
        plan_strip(&part, &spline->knots[1], grid->v + j, grid->v_count - j, order);
        if (part.place_count > 0)
            fill_strip(spline, &part, grid, order, out + j * size);
        /* Else degree and order are both very high. */
        for (size_t i = 0; part.place_count == 0 && i < grid->u_count; i++)
            surface_eval(surface, (iges_uv){grid->u[i], grid->v[j]}, order,
                         out + (i * grid->stride + j) * size);
    }
}

#endif
