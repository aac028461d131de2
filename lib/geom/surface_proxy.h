/* A bicubic proxy for a smooth rectangle of a surface. */
#ifndef IGES_GEOM_SURFACE_PROXY_H
#define IGES_GEOM_SURFACE_PROXY_H

#include "geom/cubic_fit.h"
#include "geom/surface.h"

/* One coordinate's Bernstein coefficients, by u and then v. */
typedef struct iges_bezier_net {
    double at[4][4];
} iges_bezier_net;

/* With bounds, over the unit square, on its values and on its derivative along each axis. */
typedef struct iges_bounded_net {
    iges_bezier_net net;
    iges_range values, derivatives[2];
} iges_bounded_net;

/* The Bernstein coefficients of a product of nets. */
typedef struct iges_sextic {
    double at[7][7];
} iges_sextic;

typedef struct iges_surface_proxy {
    iges_range cell[2];
    iges_bezier_net nets[3];
    iges_vec3 error[2]; /* Bounds on each coordinate: from the fit along u, and along v. */
} iges_surface_proxy;

/* The surface under `map`, over a cell with no breakpoint inside it. */
void iges_surface_proxy_fit(const iges_surface *surface, const iges_transform *map,
                            const iges_range cell[2], iges_surface_proxy *patch);

void iges_surface_proxy_move(const iges_surface_proxy *patch, const iges_transform *map,
                             iges_surface_proxy *moved);

/*
 * One half of a patch along an axis. It keeps the error of the whole, unless `refit` has it fitted
 * afresh, which costs more and cuts the error along that axis to a sixteenth.
 */
void iges_surface_proxy_halve(const iges_surface *surface, const iges_transform *map,
                              const iges_surface_proxy *patch, int axis, int half, bool refit,
                              iges_surface_proxy *part);

static inline iges_vec3 patch_control(const iges_surface_proxy *patch, int i, int j)
{
    return vec3(patch->nets[0].at[i][j], patch->nets[1].at[i][j], patch->nets[2].at[i][j]);
}

static inline iges_vec3 patch_error(const iges_surface_proxy *patch)
{
    return vec3_add(patch->error[0], patch->error[1]);
}

/* The mean of its two sides along an axis, as vectors. */
static inline iges_vec3 patch_side(const iges_surface_proxy *patch, int axis)
{
    iges_vec3 rising = vec3_sub(patch_control(patch, 3, 3), patch_control(patch, 0, 0));
    iges_vec3 falling = vec3_sub(patch_control(patch, 3, 0), patch_control(patch, 0, 3));
    return vec3_scale(vec3_add_scaled(rising, falling, axis == 0 ? 1 : -1), 0.5);
}

/* From shares of the cell to the surface's parameters. */
static inline iges_uv cell_uv(const iges_range cell[2], iges_uv share)
{
    return (iges_uv){share.u < 1 ? iges_lerp(cell[0].min, cell[0].max, share.u) : cell[0].max,
                     share.v < 1 ? iges_lerp(cell[1].min, cell[1].max, share.v) : cell[1].max};
}

/* Bounds, over the unit square, on a net's values, derivatives and mixed second derivative. */
iges_range iges_net_values(const iges_bezier_net *net);
iges_range iges_net_derivative(const iges_bezier_net *net, int axis);
double iges_net_second_derivative(const iges_bezier_net *net, int axis);
double iges_net_mixed_derivative(const iges_bezier_net *net);

/* Holds the surface over the cell. */
iges_box iges_surface_proxy_box(const iges_surface_proxy *patch);

#endif
