/* A bicubic stand-in for a smooth rectangle of a surface. */
#ifndef IGES_QUERY_SEARCH_PATCH_H
#define IGES_QUERY_SEARCH_PATCH_H

#include "query/search/cubic.h"
#include "topology/trimmed_face.h"

/* One coordinate's Bernstein coefficients, by u and then v. */
typedef struct iges_net {
    double at[4][4];
} iges_net;

typedef struct iges_patch {
    iges_range cell[2];
    iges_net nets[3];
    iges_vec3 error[2]; /* Bounds on each coordinate: from the fit along u, and along v. */
} iges_patch;

/* The surface under `map`, over a cell with no breakpoint inside it. */
void iges_patch_fit(const iges_surface *surface, const iges_transform *map,
                    const iges_range cell[2], iges_patch *patch);

void iges_patch_move(const iges_patch *patch, const iges_transform *map, iges_patch *moved);

/*
 * One half of a patch along an axis. It keeps the error of the whole, unless `refit` has it fitted
 * afresh, which costs more and cuts the error along that axis to a sixteenth.
 */
void iges_patch_halve(const iges_surface *surface, const iges_transform *map,
                      const iges_patch *patch, int axis, int half, bool refit, iges_patch *part);

static inline iges_vec3 patch_control(const iges_patch *patch, int i, int j)
{
    return vec3(patch->nets[0].at[i][j], patch->nets[1].at[i][j], patch->nets[2].at[i][j]);
}

static inline iges_vec3 patch_error(const iges_patch *patch)
{
    return vec3_add(patch->error[0], patch->error[1]);
}

/* The mean of its two sides along an axis, as vectors. */
static inline iges_vec3 patch_side(const iges_patch *patch, int axis)
{
    iges_vec3 rising = vec3_sub(patch_control(patch, 3, 3), patch_control(patch, 0, 0));
    iges_vec3 falling = vec3_sub(patch_control(patch, 3, 0), patch_control(patch, 0, 3));
    return vec3_scale(vec3_add_scaled(rising, falling, axis == 0 ? 1 : -1), 0.5);
}

/* From shares of the cell to the surface's parameters. */
static inline iges_uv cell_place(const iges_range cell[2], iges_uv share)
{
    return (iges_uv){share.u < 1 ? iges_lerp(cell[0].min, cell[0].max, share.u) : cell[0].max,
                     share.v < 1 ? iges_lerp(cell[1].min, cell[1].max, share.v) : cell[1].max};
}

/* Bounds, over the unit square, on a net's values, derivatives and mixed second derivative. */
iges_range iges_net_values(const iges_net *net);
iges_range iges_net_slopes(const iges_net *net, int axis);
double iges_net_bend(const iges_net *net, int axis);
double iges_net_twist(const iges_net *net);

/* Holds the surface over the cell. */
iges_box iges_patch_box(const iges_patch *patch);

/* The cover of a cell within one whose cover is known. */
static inline iges_cover cell_cover(const iges_trimmed_face *trimmed, const iges_range cell[2],
                                    iges_cover outer)
{
    return outer == IGES_COVER_SOME ? iges_trimmed_face_cover(trimmed, cell[0], cell[1]) : outer;
}

static inline bool cover_holds(const iges_trimmed_face *trimmed, iges_cover cover, iges_uv at)
{
    return cover == IGES_COVER_ALL || iges_trimmed_face_contains(trimmed, at, (iges_uv){0, 0});
}

#endif
