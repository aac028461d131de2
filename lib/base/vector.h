/* Arithmetic on vectors, ranges, boxes and affine maps. */
#ifndef IGES_BASE_VECTOR_H
#define IGES_BASE_VECTOR_H

#include <igeskit/core.h>
#include <math.h>

#define IGES_PI 3.14159265358979323846
#define IGES_TWO_PI (2 * IGES_PI)

/* Unlike fmin and fmax, these compile to one instruction. If either is NaN they give `b`. */
static inline double iges_min(double a, double b)
{
    return a < b ? a : b;
}
static inline double iges_max(double a, double b)
{
    return a > b ? a : b;
}
static inline double iges_clamp(double value, double low, double high)
{
    return iges_min(iges_max(value, low), high);
}
static inline double iges_lerp(double a, double b, double t)
{
    return a + t * (b - a);
}

/* For qsort(), in increasing order. */
static inline int iges_compare_doubles(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static inline double range_width(iges_range range)
{
    return range.max - range.min;
}
static inline double range_middle(iges_range range)
{
    return 0.5 * (range.min + range.max);
}
static inline bool range_is_finite(iges_range range)
{
    return isfinite(range.min) && isfinite(range.max);
}
static inline double range_clamp(iges_range range, double value)
{
    return iges_clamp(value, range.min, range.max);
}
static inline iges_range range_empty(void)
{
    return (iges_range){INFINITY, -INFINITY};
}
static inline iges_range range_add(iges_range range, double value)
{
    return (iges_range){iges_min(value, range.min), iges_max(value, range.max)};
}
static inline iges_range range_join(iges_range a, iges_range b)
{
    return (iges_range){iges_min(a.min, b.min), iges_max(a.max, b.max)};
}
static inline iges_range range_widen(iges_range range, double margin)
{
    return (iges_range){range.min - margin, range.max + margin};
}
static inline iges_range range_half(iges_range range, int half)
{
    return half == 0 ? (iges_range){range.min, range_middle(range)}
                     : (iges_range){range_middle(range), range.max};
}
static inline double range_reach(iges_range range)
{
    return iges_max(-range.min, range.max);
}

static inline iges_vec3 vec3(double x, double y, double z)
{
    return (iges_vec3){x, y, z};
}
static inline iges_vec3 vec3_load(const double *xyz)
{
    return vec3(xyz[0], xyz[1], xyz[2]);
}
static inline iges_vec3 vec3_add(iges_vec3 a, iges_vec3 b)
{
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}
static inline iges_vec3 vec3_sub(iges_vec3 a, iges_vec3 b)
{
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}
static inline iges_vec3 vec3_scale(iges_vec3 a, double factor)
{
    return vec3(a.x * factor, a.y * factor, a.z * factor);
}
static inline iges_vec3 vec3_add_scaled(iges_vec3 a, iges_vec3 b, double factor)
{
    return vec3_add(a, vec3_scale(b, factor));
}
static inline iges_vec3 vec3_lerp(iges_vec3 a, iges_vec3 b, double t)
{
    return vec3_add_scaled(a, vec3_sub(b, a), t);
}
static inline double vec3_dot(iges_vec3 a, iges_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline iges_vec3 vec3_cross(iges_vec3 a, iges_vec3 b)
{
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}
static inline double vec3_length2(iges_vec3 a)
{
    return vec3_dot(a, a);
}
static inline double vec3_length(iges_vec3 a)
{
    return sqrt(vec3_dot(a, a));
}
static inline double vec3_distance2(iges_vec3 a, iges_vec3 b)
{
    return vec3_length2(vec3_sub(a, b));
}
static inline double vec3_distance(iges_vec3 a, iges_vec3 b)
{
    return sqrt(vec3_distance2(a, b));
}
static inline bool vec3_is_finite(iges_vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}
static inline double vec3_axis(iges_vec3 a, int axis)
{
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}
static inline iges_vec3 vec3_min(iges_vec3 a, iges_vec3 b)
{
    return vec3(iges_min(a.x, b.x), iges_min(a.y, b.y), iges_min(a.z, b.z));
}
static inline iges_vec3 vec3_max(iges_vec3 a, iges_vec3 b)
{
    return vec3(iges_max(a.x, b.x), iges_max(a.y, b.y), iges_max(a.z, b.z));
}
static inline iges_vec3 vec3_abs(iges_vec3 a)
{
    return vec3(fabs(a.x), fabs(a.y), fabs(a.z));
}

/* The part of `a` at right angles to the unit vector `direction`. */
static inline iges_vec3 vec3_reject(iges_vec3 a, iges_vec3 direction)
{
    return vec3_add_scaled(a, direction, -vec3_dot(a, direction));
}

/* NaN for the zero vector. */
static inline iges_vec3 vec3_unit(iges_vec3 a)
{
    double length = vec3_length(a);
    return vec3(a.x / length, a.y / length, a.z / length);
}

/* The same for a vector of any size, whose square might overflow or vanish. */
static inline iges_vec3 vec3_direction(iges_vec3 a)
{
    double largest = iges_max(iges_max(fabs(a.x), fabs(a.y)), fabs(a.z));
    if (largest > 1e100 || largest < 1e-100)
        a = vec3(a.x / largest, a.y / largest, a.z / largest);
    return vec3_unit(a);
}

/* Some unit vector at right angles to `a`. */
static inline iges_vec3 vec3_perpendicular(iges_vec3 a)
{
    iges_vec3 other = fabs(a.x) <= 0.9 * vec3_length(a) ? vec3(1, 0, 0) : vec3(0, 1, 0);
    return vec3_unit(vec3_cross(vec3_cross(a, other), a));
}

/* How far from `a` (0) towards `b` (1) the segment comes nearest to `point`. */
static inline double segment_nearest(iges_vec3 a, iges_vec3 b, iges_vec3 point)
{
    iges_vec3 along = vec3_sub(b, a);
    double length2 = vec3_length2(along);
    return length2 > 0 ? iges_clamp(vec3_dot(vec3_sub(point, a), along) / length2, 0, 1) : 0;
}

static inline double segment_distance2(iges_vec3 a, iges_vec3 b, iges_vec3 point)
{
    return vec3_distance2(vec3_lerp(a, b, segment_nearest(a, b, point)), point);
}

static inline iges_uv uv_add(iges_uv a, iges_uv b)
{
    return (iges_uv){a.u + b.u, a.v + b.v};
}
static inline iges_uv uv_sub(iges_uv a, iges_uv b)
{
    return (iges_uv){a.u - b.u, a.v - b.v};
}
static inline iges_uv uv_scale(iges_uv a, double factor)
{
    return (iges_uv){a.u * factor, a.v * factor};
}
static inline iges_uv uv_lerp(iges_uv a, iges_uv b, double t)
{
    return (iges_uv){iges_lerp(a.u, b.u, t), iges_lerp(a.v, b.v, t)};
}
static inline double uv_dot(iges_uv a, iges_uv b)
{
    return a.u * b.u + a.v * b.v;
}
static inline double uv_length(iges_uv a)
{
    return sqrt(uv_dot(a, a));
}
static inline double uv_distance(iges_uv a, iges_uv b)
{
    return uv_length(uv_sub(a, b));
}
static inline double uv_cross(iges_uv a, iges_uv b)
{
    return a.u * b.v - a.v * b.u;
}
static inline double uv_axis(iges_uv a, int axis)
{
    return axis == 0 ? a.u : a.v;
}
static inline iges_uv uv_with(iges_uv a, int axis, double value)
{
    return axis == 0 ? (iges_uv){value, a.v} : (iges_uv){a.u, value};
}

static inline iges_box box_empty(void)
{
    return (iges_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}
static inline bool box_is_empty(iges_box box)
{
    return box.min.x > box.max.x;
}
static inline iges_box box_add(iges_box box, iges_vec3 point)
{
    return (iges_box){vec3_min(point, box.min), vec3_max(point, box.max)};
}
static inline iges_box box_join(iges_box a, iges_box b)
{
    return (iges_box){vec3_min(a.min, b.min), vec3_max(a.max, b.max)};
}
static inline iges_vec3 box_center(iges_box box)
{
    return vec3_scale(vec3_add(box.min, box.max), 0.5);
}
static inline double box_diagonal(iges_box box)
{
    return box_is_empty(box) ? 0 : vec3_distance(box.min, box.max);
}

static inline iges_box box_widen(iges_box box, double margin)
{
    iges_vec3 step = vec3(margin, margin, margin);
    return (iges_box){vec3_sub(box.min, step), vec3_add(box.max, step)};
}

static inline double box_distance2(iges_box box, iges_vec3 point)
{
    return vec3_distance2(point, vec3_min(vec3_max(point, box.min), box.max));
}

static inline iges_transform transform_scaling(double factor)
{
    return (iges_transform){{{factor, 0, 0, 0}, {0, factor, 0, 0}, {0, 0, factor, 0}}};
}
static inline iges_transform transform_identity(void)
{
    return transform_scaling(1);
}

static inline iges_transform transform_shift(iges_vec3 step)
{
    return (iges_transform){{{1, 0, 0, step.x}, {0, 1, 0, step.y}, {0, 0, 1, step.z}}};
}

/* Takes the axes to x, y and z, and the origin to `origin`. */
static inline iges_transform transform_from_frame(iges_vec3 x, iges_vec3 y, iges_vec3 z,
                                                  iges_vec3 origin)
{
    return (iges_transform){
        {{x.x, y.x, z.x, origin.x}, {x.y, y.y, z.y, origin.y}, {x.z, y.z, z.z, origin.z}}};
}

static inline iges_vec3 transform_column(const iges_transform *map, int column)
{
    return vec3(map->m[0][column], map->m[1][column], map->m[2][column]);
}

static inline iges_vec3 transform_vector(const iges_transform *map, iges_vec3 a)
{
    return vec3(vec3_dot(vec3_load(map->m[0]), a), vec3_dot(vec3_load(map->m[1]), a),
                vec3_dot(vec3_load(map->m[2]), a));
}

static inline iges_vec3 transform_point(const iges_transform *map, iges_vec3 a)
{
    return vec3_add(transform_vector(map, a), transform_column(map, 3));
}

/* The same for a map that is NULL where it is the identity. */
static inline iges_vec3 moved_vector(const iges_transform *map, iges_vec3 a)
{
    return map ? transform_vector(map, a) : a;
}

static inline iges_vec3 moved_point(const iges_transform *map, iges_vec3 a)
{
    return map ? transform_point(map, a) : a;
}

/* A vector under the transpose of `map`. */
static inline iges_vec3 transform_transposed(const iges_transform *map, iges_vec3 a)
{
    return vec3(vec3_dot(transform_column(map, 0), a), vec3_dot(transform_column(map, 1), a),
                vec3_dot(transform_column(map, 2), a));
}

static inline double transform_determinant(const iges_transform *map)
{
    return vec3_dot(vec3_load(map->m[0]), vec3_cross(vec3_load(map->m[1]), vec3_load(map->m[2])));
}

/* `inner` acts first. */
iges_transform iges_transform_compose(const iges_transform *outer, const iges_transform *inner);

/* Not finite if the map is singular. */
iges_transform iges_transform_invert(const iges_transform *map);
bool iges_transform_is_identity(const iges_transform *map);

/* Whether it keeps shapes, perhaps mirrored or evenly scaled, to a relative `tolerance`. */
bool iges_transform_is_similarity(const iges_transform *map, double tolerance);

/* A box that holds the moved box. */
iges_box iges_transform_box(const iges_transform *map, iges_box box);

#endif
