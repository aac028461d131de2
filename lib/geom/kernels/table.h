/* One whole set of kernels, for the file that compiles it. */
#ifndef IGES_GEOM_KERNELS_TABLE_H
#define IGES_GEOM_KERNELS_TABLE_H

#include "geom/kernels/curvature.h"
#include "geom/kernels/moments.h"
#include "geom/kernels/patch.h"
#include "geom/kernels/rows.h"
#include "geom/kernels/spline_batch.h"
#include "geom/kernels/spline_cell.h"
#include "geom/kernels/spline_grid.h"
#include "geom/kernels/spline_point.h"

#define KERNEL_TABLE                                                                               \
    {                                                                                              \
        .spline_curve = {spline_curve_eval, iges_spline_to_beziers},                               \
        .spline_surface = {spline_surface_eval, spline_surface_batch, spline_surface_grid},        \
        .sweep_row = sweep_row, .move = move_places, .regular_curvatures = regular_curvatures,     \
        .bending_curvature = bending_curvature, .expand_cell = expand_cell,                        \
        .cell_elements = cell_elements, .sum_moments = sum_moments, .bound_net = bound_net,        \
        .eval_nets = eval_nets, .square_patch = square_patch,                                      \
    }

#endif
