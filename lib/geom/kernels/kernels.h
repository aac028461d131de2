/* The inner loops of evaluation, compiled once for each kind of processor. */
#ifndef IGES_GEOM_KERNELS_KERNELS_H
#define IGES_GEOM_KERNELS_KERNELS_H

#include "base/platform.h"
#include "geom/cell.h"
#include "geom/differential.h"
#include "geom/elements.h"
#include "geom/surface_proxy.h"
#include "geom/sweep.h"

/* The highest order that sweep_row takes. */
#define IGES_SWEEP_ROW_ORDER 2

typedef struct iges_kernels {
    iges_curve_class spline_curve;
    iges_surface_class spline_surface;

    /* One row of a grid: the section and its derivatives, at `count` values of v. */
    void (*sweep_row)(const iges_section *sections, bool turning, const iges_factors *factors,
                      size_t count, int order, iges_vec3 *out);

    /* Moves `count` points in place, each a point followed by size - 1 vectors. */
    void (*move)(const iges_transform *map, iges_vec3 *places, size_t count, size_t size);

    /* At `count` points of `size` vectors each. `side` is -1 to flip the normal, else 1. */
    void (*regular_curvatures)(const iges_vec3 *derivatives, size_t size, size_t count, double side,
                               iges_curvature *out);
    void (*bending_curvature)(const iges_bending *bending, double side, iges_curvature *out);

    /* The cell that holds a point. False if its series would be too inexact. */
    bool (*expand_cell)(const iges_spline_surface *spline, iges_uv place, iges_cell *cell);
    /* At nodes within it, whose columns are a multiple of four. `scale` multiplies lengths. */
    void (*cell_elements)(const iges_cell *cell, const iges_nodes *nodes, iges_vec3 origin,
                          double scale, iges_elements *out);
    iges_integrand_fn *sum_moments;

    /* The net of one coordinate of a patch, which `map` gives as a row of a transform does. */
    void (*bound_net)(const iges_surface_proxy *patch, const double map[4], iges_bounded_net *out);
    /* The values of two nets at a point of the unit square, and their derivatives by u and by v. */
    void (*eval_nets)(const iges_bounded_net nets[2], double u, double v, iges_uv out[3]);
    /* The squared distance of a patch from the origin. */
    void (*square_patch)(const iges_surface_proxy *patch, iges_sextic *squared);
} iges_kernels;

extern const iges_kernels iges_kernels_portable;
extern const iges_kernels iges_kernels_avx2;
extern const iges_kernels iges_kernels_avx512;

static inline const iges_kernels *kernels_for(const iges_context *context)
{
#ifdef IGES_HAVE_AVX512_KERNELS
    if (context->cpu & IGES_CPU_AVX512)
        return &iges_kernels_avx512;
#endif
#ifdef IGES_HAVE_AVX2_KERNELS
    if (context->cpu & IGES_CPU_AVX2)
        return &iges_kernels_avx2;
#endif
    (void)context;
    return &iges_kernels_portable;
}

#endif
