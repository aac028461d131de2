/*
 * Surfaces on which v runs along a line or round an ellipse, whatever u is:
 *     S = base(u) + v x(u),  or  S = base(u) + cos v x(u) + sin v y(u).
 * Planes, surfaces of revolution, extrusions, ruled surfaces and the quadrics are all of this form.
 */
#ifndef IGES_GEOM_SWEEP_H
#define IGES_GEOM_SWEEP_H

#include "geom/surface.h"

/* The line or the ellipse at one u, or a derivative of it. A line's y is 0. */
typedef struct iges_section {
    iges_vec3 base, x, y;
} iges_section;

/* What a section's x and y are multiplied by at one v, or a derivative of that. */
typedef struct iges_factors {
    double x, y;
} iges_factors;

typedef enum iges_course {
    IGES_COURSE_STRAIGHT,
    IGES_COURSE_RADIANS,
    IGES_COURSE_DEGREES
} iges_course;

typedef struct iges_sweep iges_sweep;

/* The first member of each such kind's own struct. */
struct iges_sweep {
    iges_surface surface;
    iges_course course; /* Of v. */
    void (*sections)(const iges_sweep *sweep, double u, int order, iges_section *out);
};

extern const iges_surface_class iges_sweep_class;

/* The grid of that class, for a kind that has a faster way to a single point. */
void iges_sweep_grid(const iges_surface *surface, const iges_grid *grid, int order, iges_vec3 *out);

/* The factors at t and their derivatives: (t, 0) on a straight course, else (cos t, sin t). */
void iges_course_factors(iges_course course, double t, int order, iges_factors *out);

/* The domain of a parameter that takes this course. */
iges_domain iges_course_domain(iges_course course, iges_range range);

/* Applies any affine map to a surface that iges_revolution_new() has just made. */
void iges_revolution_move(iges_surface *surface, const iges_transform *map);

/* Sets the curves that a surface runs along in u, if it is a sweep of one or two. */
void iges_sweep_find_profiles(const iges_surface *surface, const iges_curve *profiles[2]);

/* A sweep whose section is fixed + cos u cosine + sin u sine, for u from 0 to 360 degrees. */
typedef struct iges_ring_plan {
    iges_section fixed, cosine, sine;
    iges_course course;
    iges_range v;
} iges_ring_plan;

/* A cylinder, a cone, a sphere or a torus. NULL only when memory runs out. */
iges_surface *iges_ring_new(iges_arena *arena, const iges_ring_plan *plan);

#endif
