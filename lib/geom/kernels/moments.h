/* The integrand that area, volume and both centroids are made of. */
#ifndef IGES_GEOM_KERNELS_MOMENTS_H
#define IGES_GEOM_KERNELS_MOMENTS_H

#include "geom/elements.h"
#include "geom/kernels/quad.h"

KERNEL double quad_total(quad a)
{
    return (quad_lane(&a, 0) + quad_lane(&a, 2)) + (quad_lane(&a, 1) + quad_lane(&a, 3));
}

static void sum_moments(const iges_elements *elements, const double *weights, size_t count,
                        double *sums, double *gauges)
{
    /* The density alone is constant on a cylinder, where the moments are not. */
    static const double tilt[3] = {0.3, 0.5, 0.4};
    quad pieces[IGES_MAX_NODES / LANES], area = quad_all(0);
    for (size_t i = 0; i < count; i += LANES) {
        quad square = quad_all(0), tilted = quad_all(1);
        for (size_t axis = 0; axis < 3; axis++) {
            quad normal = quad_load(&elements->normal[axis][i]);
            square = quad_add_product(square, normal, normal);
            tilted = quad_add_product(tilted, quad_load(&elements->point[axis][i]),
                                      quad_all(tilt[axis]));
        }
        quad density = quad_sqrt(square);
        pieces[i / LANES] = quad_mul(density, quad_load(weights + i));
        area = quad_add(area, pieces[i / LANES]);
        quad_store_four(gauges + i, quad_mul(density, tilted));
    }
    sums[IGES_AREA_SUM] += quad_total(area);
    for (size_t axis = 0; axis < 3; axis++) {
        quad first = quad_all(0), flux[3] = {first, first, first};
        for (size_t i = 0; i < count; i += LANES) {
            quad x = quad_load(&elements->point[axis][i]);
            quad through = quad_mul(quad_load(&elements->normal[axis][i]), quad_load(weights + i));
            first = quad_add_product(first, x, pieces[i / LANES]);
            flux[0] = quad_add(flux[0], through);
            flux[1] = quad_add_product(flux[1], through, x);
            flux[2] = quad_add_product(flux[2], through, quad_mul(x, x));
        }
        sums[IGES_FIRST_SUMS + axis] += quad_total(first);
        for (size_t power = 0; power < 3; power++)
            sums[IGES_FLUX_SUMS + 3 * power + axis] += quad_total(flux[power]);
    }
}

#endif
