/* A bicubic patch as a ray or a point sees it. A quad holds one row of a net. */
#ifndef IGES_GEOM_KERNELS_PATCH_H
#define IGES_GEOM_KERNELS_PATCH_H

#include "geom/kernels/quad.h"
#include "geom/surface_proxy.h"

typedef struct quad_range {
    quad min, max;
} quad_range;

KERNEL quad_range range_of_quads(const quad *values, int count)
{
    quad_range range = {values[0], values[0]};
    for (int i = 1; i < count; i++)
        range = (quad_range){quad_min(range.min, values[i]), quad_max(range.max, values[i])};
    return range;
}

/* Over the first `count` lanes. */
KERNEL iges_range range_of_lanes(quad_range lanes, size_t count, double factor)
{
    iges_range range = {quad_lane(&lanes.min, 0), quad_lane(&lanes.max, 0)};
    for (size_t i = 1; i < count; i++)
        range = range_join(range, (iges_range){quad_lane(&lanes.min, i), quad_lane(&lanes.max, i)});
    return (iges_range){factor * range.min, factor * range.max};
}

static void bound_net(const iges_surface_proxy *patch, const double map[4], iges_bounded_net *out)
{
    quad rows[4], along_u[3], along_v[4];
    for (int i = 0; i < 4; i++) {
        rows[i] = quad_all(map[3]);
        for (int k = 0; k < 3; k++)
            rows[i] = quad_add_product(rows[i], quad_load(patch->nets[k].at[i]), quad_all(map[k]));
        along_v[i] = quad_sub(quad_rotate(rows[i]), rows[i]);
    }
    for (int i = 0; i < 3; i++)
        along_u[i] = quad_sub(rows[i + 1], rows[i]);
    for (int i = 0; i < 4; i++)
        quad_store_four(out->net.at[i], rows[i]);
    out->values = range_of_lanes(range_of_quads(rows, 4), 4, 1);
    out->derivatives[0] = range_of_lanes(range_of_quads(along_u, 3), 4, 3);
    out->derivatives[1] = range_of_lanes(range_of_quads(along_v, 4), 3, 3);
}

/* The cubic Bernstein polynomials, and their slopes. */
KERNEL void cubic_basis(double t, quad basis[2])
{
    quad at = quad_all(t), square = quad_all(t * t);
    quad low = quad_add_product(quad_of(1, 0, 0, 0), quad_of(-3, 3, 0, 0), at);
    quad high = quad_add_product(quad_of(3, -6, 3, 0), quad_of(-1, 3, -3, 1), at);
    basis[0] = quad_add_product(low, high, square);
    low = quad_add_product(quad_of(-3, 3, 0, 0), quad_of(6, -12, 6, 0), at);
    basis[1] = quad_add_product(low, quad_of(-3, 9, -9, 3), square);
}

static void eval_nets(const iges_bounded_net nets[2], double u, double v, iges_uv out[3])
{
    quad in_u[2], in_v[2], sums[2];
    cubic_basis(u, in_u);
    cubic_basis(v, in_v);
    for (int k = 0; k < 2; k++) {
        quad line[] = {quad_all(0), quad_all(0)};
        for (int order = 0; order < 2; order++)
            for (size_t i = 0; i < 4; i++)
                line[order] = quad_add_product(line[order], quad_load(nets[k].net.at[i]),
                                               quad_all(quad_lane(&in_u[order], i)));
        sums[k] = quad_sums(quad_mul(line[0], in_v[0]), quad_mul(line[1], in_v[0]),
                            quad_mul(line[0], in_v[1]), quad_all(0));
    }
    for (size_t i = 0; i < 3; i++)
        out[i] = (iges_uv){quad_lane(&sums[0], i), quad_lane(&sums[1], i)};
}

/* With their binomial factors worked in, Bernstein polynomials multiply as power series do. */
static void square_patch(const iges_surface_proxy *patch, iges_sextic *squared)
{
    static const double CUBIC[] = {1, 3, 3, 1};
    static const double SEXTIC[] = {1, 1.0 / 6, 1.0 / 15, 1.0 / 20, 1.0 / 15, 1.0 / 6, 1};
    quad rows[4][3], products[7][4]; /* By the sum of two rows, and the column in the first. */
    for (int i = 0; i < 4; i++)
        for (int axis = 0; axis < 3; axis++)
            rows[i][axis] = quad_mul(quad_load(patch->nets[axis].at[i]),
                                     quad_mul(quad_load(CUBIC), quad_all(CUBIC[i])));
    for (size_t j = 0; j < 4; j++) {
        for (int i = 0; i < 4; i++) {
            for (int k = i; k < 4; k++) {
                quad sum = i == 0 || k == 3 ? quad_all(0) : products[i + k][j];
                for (int axis = 0; axis < 3; axis++)
                    sum = quad_add_product(
                        sum, rows[k][axis],
                        quad_all(quad_lane(&rows[i][axis], j) * (k == i ? 0.5 : 1)));
                products[i + k][j] = sum;
            }
        }
    }
    for (int i = 0; i < 7; i++) {
        double row[7] = {0};
        for (size_t j = 0; j < 4; j++)
            for (size_t l = 0; l < 4; l++)
                row[j + l] += quad_lane(&products[i][j], l);
        for (int j = 0; j < 7; j++)
            squared->at[i][j] = 2 * SEXTIC[i] * SEXTIC[j] * row[j];
    }
}

#endif
