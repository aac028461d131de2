/* The one interface that every kind of surface has. */
#ifndef IGES_GEOM_SURFACE_H
#define IGES_GEOM_SURFACE_H

#include "geom/curve.h"
#include <igeskit/surface.h>

/* Positions among the derivatives. */
enum { IGES_S, IGES_SU, IGES_SV, IGES_SUU, IGES_SUV, IGES_SVV };

/* Every (u[i], v[j]). Its results go to point i * stride + j, so it may be part of a wider grid. */
typedef struct iges_grid {
    const double *u, *v;
    size_t u_count, v_count, stride;
} iges_grid;

typedef struct iges_surface_class {
    /* IGES_DERIVATIVE_COUNT(order) vectors. Unchecked, and continued as a curve is. */
    void (*eval)(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out);

    /* The same results for many points. Either is NULL if the kind has no faster way. */
    void (*batch)(const iges_surface *surface, const iges_uv *at, size_t count, int order,
                  iges_vec3 *out);
    void (*grid)(const iges_surface *surface, const iges_grid *grid, int order, iges_vec3 *out);
} iges_surface_class;

/* The first member of each kind's own struct. It never changes once built. */
struct iges_surface {
    const iges_surface_class *class;
    iges_context *context;
    iges_place place;
    iges_domain domain[2]; /* u, then v. */
    bool affine;           /* S is exactly a + b u + c v. */
    bool flipped;          /* The normal is -(Su x Sv). */
};

static inline void surface_eval(const iges_surface *surface, iges_uv at, int order, iges_vec3 *out)
{
    surface->class->eval(surface, at, order, out);
}

static inline iges_vec3 surface_point(const iges_surface *surface, iges_uv at)
{
    iges_vec3 point;
    surface_eval(surface, at, 0, &point);
    return point;
}

/* As surface_eval() for many points, on the calling thread, by the kind's fastest way. */
void iges_surface_batch(const iges_surface *surface, const iges_uv *at, size_t count, int order,
                        iges_vec3 *out);

/* The same for every (u[i], v[j]), at point i * v_count + j. Neither allocates. */
void iges_surface_grid(const iges_surface *surface, const double *u, size_t u_count,
                       const double *v, size_t v_count, int order, iges_vec3 *out);

/* The same for a grid with a stride of its own. */
void iges_surface_subgrid(const iges_surface *surface, const iges_grid *grid, int order,
                          iges_vec3 *out);

/* The unit normal, `flipped` applied, from S, Su and Sv at `at`. At a pole: the limit, or NaN. */
iges_vec3 iges_surface_normal(const iges_surface *surface, iges_uv at,
                              const iges_vec3 *derivatives);

/* Constructors allocate in the arena, and are NULL only when memory runs out. */

/* origin + u x + v y, without bounds. */
iges_surface *iges_plane_new(iges_arena *arena, iges_vec3 origin, iges_vec3 x, iges_vec3 y);

/* The generatrix at u, rotated by the angle v about the axis through `origin`. */
iges_surface *iges_revolution_new(iges_arena *arena, const iges_curve *generatrix, iges_vec3 origin,
                                  iges_vec3 axis, iges_range angles);

/* C(t0 + u (t1 - t0)) + v sweep, on the unit square. */
iges_surface *iges_extrusion_new(iges_arena *arena, const iges_curve *directrix, iges_vec3 sweep);

/* Straight lines between two curves over [0, 1], on the unit square. */
iges_surface *iges_ruled_new(iges_arena *arena, const iges_curve *first, const iges_curve *second);

/* `base` moved along its normal. */
iges_surface *iges_offset_surface_new(iges_arena *arena, const iges_surface *base, double distance);

/* The curve S(x(t), y(t)), where `path` gives x and y. */
iges_curve *iges_surface_curve_new(iges_arena *arena, const iges_surface *surface,
                                   const iges_curve *path);

/* `base` moved by `map`, sharing its data. The caller may set `flipped` and widen the ranges. */
iges_surface *iges_placed_surface_new(iges_arena *arena, const iges_surface *base,
                                      const iges_transform *map);

/* The same in room of the caller's, so that it cannot fail. */
typedef struct iges_placed_surface {
    iges_surface surface;
    const iges_surface *base;
    iges_transform map;
    bool moved;
} iges_placed_surface;

iges_surface *iges_place_surface(iges_placed_surface *room, const iges_surface *base,
                                 const iges_transform *map);

/* As iges_curve_unplaced(). */
const iges_surface *iges_surface_unplaced(const iges_surface *surface, iges_transform *map);

#endif
