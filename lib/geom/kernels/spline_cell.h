/* Expanding a cell of a B-spline surface, and evaluating it with a point in each lane. */
#ifndef IGES_GEOM_KERNELS_SPLINE_CELL_H
#define IGES_GEOM_KERNELS_SPLINE_CELL_H

#include "geom/cell.h"
#include "geom/elements.h"
#include "geom/kernels/spline_steps.h"

enum { CELL_BASIS = IGES_CELL_TERMS * (IGES_CELL_TERMS / LANES + 1) };

/* The terms of the basis functions on the span that holds t. False if they would be inexact. */
static bool expand_basis(const iges_knots *knots, double t, quad *basis, support *at,
                         iges_range *range)
{
    const double widest = 1e30; /* Its highest power must be a number. */
    const double *knot = knots->values + knots_find_span(knots, t);
    *range = (iges_range){knot[0], knot[1]};
    double half = range_width(*range) / 2, middle = range_middle(*range), factor = 1;
    int degree = knots->degree;
    if (degree >= IGES_CELL_TERMS || !(half < widest && half > 1 / widest && middle < knot[1]))
        return false;
    *at = find_basis(knots, middle, degree, basis);
    for (int lowest = 0; lowest <= degree; lowest += LANES) {
        double factors[LANES];
        for (int k = 0; k < LANES; k++, factor *= half / (lowest + k))
            factors[k] = factor;
        for (int i = 0; i <= degree; i++, basis++)
            *basis = quad_mul(*basis, quad_load(factors));
    }
    return true;
}

/* Where weights differ much, the series cancels near the light ones. */
static bool has_mild_weights(const iges_vec4 *points, size_t width, const int degree[2])
{
    const double widest_ratio = 32;
    iges_range weights = range_empty();
    for (int j = 0; j <= degree[1]; j++, points += width)
        for (int i = 0; i <= degree[0]; i++)
            weights = range_add(weights, points[i].w);
    return weights.max <= widest_ratio * weights.min;
}

static bool expand_cell(const iges_spline_surface *spline, iges_uv place, iges_cell *cell)
{
    quad u_basis[CELL_BASIS], v_basis[CELL_BASIS];
    support u, v;
    if (!expand_basis(&spline->knots[0], place.u, u_basis, &u, &cell->range[0]) ||
        !expand_basis(&spline->knots[1], place.v, v_basis, &v, &cell->range[1]))
        return false;
    int p = cell->degree[0] = spline->knots[0].degree,
        q = cell->degree[1] = spline->knots[1].degree;
    bool rational = cell->rational = spline->net.rational;
    size_t width = spline->knots[0].count;
    const iges_vec4 *points = spline->net.points + v.first * width + u.first;
    if (rational && !has_mild_weights(points, width, cell->degree))
        return false;
    cell->anchor = vec3_add(vec4_xyz(points[0]), vec4_xyz(spline->net.shift));

    quad anchor = quad_mul(quad_load(points), quad_of(1, 1, 1, !rational));
    quad line[IGES_CELL_TERMS + 1], lines[IGES_CELL_TERMS][IGES_CELL_TERMS];
    for (int j = 0; j <= q; j++, points += width) {
        sum_line(points, 0, view_of(u_basis, p), p, rational, line);
        rebase_line(line, anchor, p, rational, lines[j]);
    }
    for (int i = 0; i <= p; i++) {
        for (int k = 0; k <= q; k++) {
            quad sum = quad_all(0);
            for (int j = 0; j <= q; j++)
                sum = quad_add_product(sum, lines[j][i], basis_factor(view_of(v_basis, q), j, k));
            quad_store_four(&cell->terms[i][k], sum);
        }
    }
    return true;
}

/* A cell along four lines of constant t: the terms of s^i, and their derivatives in t. */
typedef struct cell_lines {
    quad value[IGES_CELL_TERMS][LANES], slope[IGES_CELL_TERMS][LANES];
} cell_lines;

KERNEL void find_cell_lines(const iges_cell *cell, int axes, quad t, cell_lines *restrict out)
{
    for (int i = 0; i <= cell->degree[0]; i++) {
        const double *term = &cell->terms[i][cell->degree[1]].x;
        quad value[LANES], slope[LANES];
        for (int axis = 0; axis < axes; axis++) {
            value[axis] = quad_all(term[axis]);
            slope[axis] = quad_all(0);
        }
        for (int j = cell->degree[1] - 1; j >= 0; j--) {
            term = &cell->terms[i][j].x;
            for (int axis = 0; axis < axes; axis++) {
                slope[axis] = quad_add_product(value[axis], slope[axis], t);
                value[axis] = quad_add_product(quad_all(term[axis]), value[axis], t);
            }
        }
        for (int axis = 0; axis < axes; axis++) {
            out->value[i][axis] = value[axis];
            out->slope[i][axis] = slope[axis];
        }
    }
}

/* The point from the anchor, and its derivatives in s and in t. */
KERNEL void eval_cell_lines(const cell_lines *lines, int degree, int axes, quad s, quad *point,
                            quad *along, quad *across)
{
    for (int axis = 0; axis < axes; axis++) {
        point[axis] = lines->value[degree][axis];
        along[axis] = quad_all(0);
        across[axis] = lines->slope[degree][axis];
    }
    for (int i = degree - 1; i >= 0; i--) {
        for (int axis = 0; axis < axes; axis++) {
            along[axis] = quad_add_product(point[axis], along[axis], s);
            point[axis] = quad_add_product(lines->value[i][axis], point[axis], s);
            across[axis] = quad_add_product(lines->slope[i][axis], across[axis], s);
        }
    }
}

KERNEL quad centred(const double *four, iges_range range, double density)
{
    return quad_mul(quad_sub(quad_load(four), quad_all(range_middle(range))), quad_all(density));
}

KERNEL void cell_elements_of(const iges_cell *cell, bool rational, const iges_nodes *nodes,
                             iges_vec3 origin, double scale, iges_elements *restrict out)
{
    const int axes = 3 + rational;
    const iges_uv density = {2 / range_width(cell->range[0]), 2 / range_width(cell->range[1])};
    const quad shift = quad_of_vec3(vec3_scale(vec3_sub(cell->anchor, origin), scale));
    const quad per_area = quad_all(scale * density.u * (scale * density.v));
    for (size_t j = 0; j < nodes->columns; j += LANES) {
        cell_lines lines;
        find_cell_lines(cell, axes, centred(nodes->v + j, cell->range[1], density.v), &lines);
        for (size_t at = j; at < nodes->rows * nodes->columns; at += nodes->columns) {
            quad point[LANES], a[LANES], b[LANES], factor = per_area;
            eval_cell_lines(&lines, cell->degree[0], axes,
                            centred(nodes->u + at, cell->range[0], density.u), point, a, b);
            if (rational) {
                quad inverse = quad_reciprocal(point[WEIGHT]);
                factor = quad_mul(factor, quad_mul(inverse, inverse));
                for (int axis = 0; axis < 3; axis++) {
                    point[axis] = quad_mul(point[axis], inverse);
                    a[axis] = quad_sub_product(a[axis], point[axis], a[WEIGHT]);
                    b[axis] = quad_sub_product(b[axis], point[axis], b[WEIGHT]);
                }
            }
            for (int x = 0; x < 3; x++) {
                int y = (x + 1) % 3, z = (x + 2) % 3;
                quad cross = quad_sub(quad_mul(a[y], b[z]), quad_mul(a[z], b[y]));
                quad_store_four(&out->normal[x][at], quad_mul(cross, factor));
                quad_store_four(&out->point[x][at],
                                quad_add_product(quad_all(quad_lane(&shift, (size_t)x)), point[x],
                                                 quad_all(scale)));
            }
        }
    }
}

static void cell_elements(const iges_cell *cell, const iges_nodes *nodes, iges_vec3 origin,
                          double scale, iges_elements *out)
{
    if (cell->rational)
        cell_elements_of(cell, true, nodes, origin, scale, out);
    else
        cell_elements_of(cell, false, nodes, origin, scale, out);
}

#endif
