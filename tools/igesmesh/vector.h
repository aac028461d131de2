/* Arithmetic on points, directions and boxes. */
#ifndef IGESMESH_VECTOR_H
#define IGESMESH_VECTOR_H

#include <igeskit/core.h>

#include <math.h>

#define PI 3.14159265358979323846
#define DEGREE (PI / 180)

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

/* NaN gives `low`. */
static inline double clamp(double value, double low, double high)
{
    return lesser(greater(value, low), high);
}

static inline double dot(iges_vec3 a, iges_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double norm(iges_vec3 a)
{
    return sqrt(dot(a, a));
}

static inline iges_vec3 cross(iges_vec3 a, iges_vec3 b)
{
    return (iges_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline iges_vec3 scaled(iges_vec3 a, double factor)
{
    return (iges_vec3){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor b */
static inline iges_vec3 moved(iges_vec3 a, iges_vec3 b, double factor)
{
    return (iges_vec3){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline iges_vec3 minus(iges_vec3 a, iges_vec3 b)
{
    return moved(a, b, -1);
}

static inline iges_vec3 between(iges_vec3 a, iges_vec3 b, double fraction)
{
    return moved(a, minus(b, a), fraction);
}

/* `a` at unit length, or `otherwise` if it has no direction. */
static inline iges_vec3 unit_or(iges_vec3 a, iges_vec3 otherwise)
{
    double length = norm(a);
    return isnormal(length) ? scaled(a, 1 / length) : otherwise;
}

/* The normal of an anticlockwise triangle, as long as twice its area. */
static inline iges_vec3 area_normal(const iges_vec3 corners[3])
{
    return cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
}

static inline iges_vec3 transform_vector(const iges_transform *transform, iges_vec3 a)
{
    const double(*m)[4] = transform->m;
    return (iges_vec3){m[0][0] * a.x + m[0][1] * a.y + m[0][2] * a.z,
                       m[1][0] * a.x + m[1][1] * a.y + m[1][2] * a.z,
                       m[2][0] * a.x + m[2][1] * a.y + m[2][2] * a.z};
}

static inline iges_vec3 transform_point(const iges_transform *transform, iges_vec3 a)
{
    iges_vec3 shift = {transform->m[0][3], transform->m[1][3], transform->m[2][3]};
    return moved(transform_vector(transform, a), shift, 1);
}

static inline iges_box empty_box(void)
{
    return (iges_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void box_add(iges_box *box, iges_vec3 a)
{
    box->min =
        (iges_vec3){lesser(a.x, box->min.x), lesser(a.y, box->min.y), lesser(a.z, box->min.z)};
    box->max =
        (iges_vec3){greater(a.x, box->max.x), greater(a.y, box->max.y), greater(a.z, box->max.z)};
}

/* 0 for an empty box. */
static inline double box_diagonal(iges_box box)
{
    return box.min.x > box.max.x ? 0 : norm(minus(box.max, box.min));
}

#endif
