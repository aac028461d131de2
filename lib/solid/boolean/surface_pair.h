/* Two sheets near a point: where they meet, in which direction, and where they touch. */
#ifndef IGES_SOLID_BOOLEAN_SURFACE_PAIR_H
#define IGES_SOLID_BOOLEAN_SURFACE_PAIR_H

#include "solid/boolean/sheet.h"

/* Only the first may be an edge. */
typedef struct iges_surface_pair {
    iges_workspace *work;
    const iges_sheet *sheets[2];
} iges_surface_pair;

/* u and v on the first sheet, and then on the second. */
typedef struct iges_pair_point {
    double at[4];
} iges_pair_point;

enum { IGES_NONE_FIXED = -1 };

static inline iges_uv pair_uv(const iges_pair_point *point, int side)
{
    return (iges_uv){point->at[2 * side], point->at[2 * side + 1]};
}

static inline iges_pair_point pair_point(iges_uv first, iges_uv second)
{
    return (iges_pair_point){{first.u, first.v, second.u, second.v}};
}

static inline iges_pair_point pair_advance(iges_pair_point point, const iges_pair_point *rate,
                                           double step)
{
    for (int k = 0; k < 4; k++)
        point.at[k] += step * rate->at[k];
    return point;
}

static inline iges_range pair_extent(const iges_surface_pair *pair, int k)
{
    return pair->sheets[k / 2]->extent[k % 2];
}

static inline double pair_speed(const iges_surface_pair *pair, int k)
{
    return uv_axis(pair->sheets[k / 2]->speed, k % 2);
}

/* The distance between the two points in space. */
double iges_pair_gap(const iges_surface_pair *pair, const iges_pair_point *point);

/*
 * Moves the point onto the intersection, keeping the parameter `fixed` or else by the least. It
 * gives up on leaving `within`, which may be NULL.
 */
bool iges_pair_correct(const iges_surface_pair *pair, iges_pair_point *point, int fixed,
                       int max_steps, const iges_range *within);

/* Moves one side to where it is nearest to `target`, and gives the distance. */
double iges_pair_project(const iges_surface_pair *pair, iges_pair_point *point, int side,
                         iges_vec3 target);

/* The course of the intersection at a point of it. */
typedef struct iges_pair_course {
    iges_vec3 point, tangent; /* The tangent is along the cross product of the normals. */
    iges_pair_point rate;     /* Of the parameters, by length. */
    double sine;              /* Of the angle between the surfaces. */
    double speeds[4];
} iges_pair_course;

iges_pair_course iges_pair_find_course(const iges_surface_pair *pair, const iges_pair_point *point);

/* Whether two faces, which meet at the point, stay within the tolerance until they meet again. */
bool iges_pair_grazes(const iges_surface_pair *pair, const iges_pair_point *point,
                      const iges_pair_course *course);

/* Where two faces have one normal line. One is at height + sum of curvature x^2 / 2 over the other.
 */
typedef struct iges_critical_point {
    iges_pair_point point;
    double height, curvatures[2];
    iges_pair_point rates[2]; /* Of the parameters, along the two principal directions. */
} iges_critical_point;

/* From a guess, of which `side` is trusted; false if there is none within `reach`. */
bool iges_pair_find_critical(const iges_surface_pair *pair, iges_pair_point guess, int side,
                             double reach, iges_critical_point *critical);

#endif
