/* Kernels that fill or move a row of results. They do not fuse, and so match the scalar code. */
#ifndef IGES_GEOM_KERNELS_ROWS_H
#define IGES_GEOM_KERNELS_ROWS_H

#include "geom/kernels/kernels.h"
#include "geom/kernels/quad.h"

KERNEL void sweep_row_of(const iges_section *sections, bool turning, const iges_factors *factors,
                         size_t count, int order, iges_vec3 *out)
{
    quad base[IGES_SWEEP_ROW_ORDER + 1], x[IGES_SWEEP_ROW_ORDER + 1], y[IGES_SWEEP_ROW_ORDER + 1];
    for (int i = 0; i <= order; i++) {
        base[i] = quad_of_vec3(sections[i].base);
        x[i] = quad_of_vec3(sections[i].x);
        y[i] = quad_of_vec3(sections[i].y);
    }
    const size_t size = IGES_DERIVATIVE_COUNT(order);
    for (size_t place = 0; place < count; place++, factors += order + 1, out += size) {
        quad values[IGES_DERIVATIVE_COUNT(IGES_SWEEP_ROW_ORDER)];
        for (int j = 0; j <= order; j++) {
            for (int i = 0; i + j <= order; i++) {
                quad arm = quad_mul(x[i], quad_all(factors[j].x));
                if (turning)
                    arm = quad_add(arm, quad_mul(y[i], quad_all(factors[j].y)));
                values[IGES_DERIVATIVE_INDEX(i, j)] = quad_add(j == 0 ? base[i] : quad_all(0), arm);
            }
        }
        quad_store_all(out, values, size, place + 1 < count);
    }
}

KERNEL void sweep_row_by_order(const iges_section *sections, bool turning,
                               const iges_factors *factors, size_t count, int order, iges_vec3 *out)
{
    if (order == 0)
        sweep_row_of(sections, turning, factors, count, 0, out);
    else if (order == 1)
        sweep_row_of(sections, turning, factors, count, 1, out);
    else
        sweep_row_of(sections, turning, factors, count, 2, out);
}

static void sweep_row(const iges_section *sections, bool turning, const iges_factors *factors,
                      size_t count, int order, iges_vec3 *out)
{
    if (turning)
        sweep_row_by_order(sections, true, factors, count, order, out);
    else
        sweep_row_by_order(sections, false, factors, count, order, out);
}

static void move_places(const iges_transform *map, iges_vec3 *places, size_t count, size_t size)
{
    quad columns[4];
    for (int i = 0; i < 4; i++)
        columns[i] = quad_of_vec3(transform_column(map, i));
    for (size_t place = 0; place < count; place++) {
        quad shift = columns[3];
        for (size_t i = 0; i < size; i++, places++) {
            quad moved = quad_mul(columns[0], quad_all(places->x));
            moved = quad_add(moved, quad_mul(columns[1], quad_all(places->y)));
            moved = quad_add(moved, quad_mul(columns[2], quad_all(places->z)));
            quad_store(places, quad_add(moved, shift));
            shift = quad_all(0);
        }
    }
}

#endif
