/*
 * Where a line passes through a primitive.
 *
 * A line may touch a solid, go through an edge, or run along a face, and rounding cannot be trusted
 * to say which. So the line stands for a thin bundle of perturbed rays round it, and each stretch
 * is marked with the perturbed rays that are in the material. Booleans then work ray by ray, and
 * only a stretch with all of them inside counts.
 */
#ifndef IGES_SOLID_CROSSING_H
#define IGES_SOLID_CROSSING_H

#include "solid/primitive.h"

enum { IGES_BUNDLE_SIZE = 8, IGES_WHOLE_BUNDLE = (1 << IGES_BUNDLE_SIZE) - 1 };

typedef struct iges_bundle {
    iges_ray ray; /* Its direction has unit length. */
    iges_vec3
        across; /* From the line to perturbed ray 0; the others are spaced evenly round the line. */
} iges_bundle;

typedef struct iges_crossing {
    double distance; /* Along the ray; negative behind its origin. */
    iges_de de;      /* The primitive that was crossed, or the face of a B-rep. */
    unsigned mask;   /* A bit for each that is inside from here on. */
    size_t face;     /* In the solid's part; IGES_NO_INDEX on a Boolean tree. */
    const iges_surface *surface;
    iges_uv at;
    iges_vec3 normal; /* Of unit length, and outwards. */
} iges_crossing;

/* Start from zero, and release it with iges_free(list.items). */
typedef IGES_ARRAY(iges_crossing) iges_crossing_list;

/* Appends, in order, each point where the mask changes. False if memory ran out. */
bool iges_primitive_cross(iges_context *context, const iges_primitive *shape,
                          const iges_bundle *bundle, iges_crossing_list *list);

/* The perturbed rays that are inside, level with the bundle's origin. */
unsigned iges_primitive_mask_at(const iges_primitive *shape, const iges_bundle *bundle);

/* In a primitive's coordinates, with a unit direction, from where it is nearest the middle. */
typedef struct iges_own_line {
    iges_vec3 origin, direction;
    iges_range reach; /* Its stretch within the primitive's box. */
    double rounding;  /* A length that is well above rounding errors, and well below a bundle. */
    double margin;    /* Holds the bundle: an edge this near may change the perturbed rays. */
} iges_own_line;

/*
 * Appends every point where the line meets the boundary, in any order, and perhaps some more. They
 * are in the primitive's own coordinates. False if memory ran out.
 */
bool iges_primitive_intersect(iges_context *context, const iges_primitive *shape,
                              const iges_own_line *line, iges_crossing_list *list);

/* How far a point in the primitive's coordinates is from the end planes: positive between. */
static inline double primitive_clearance(const iges_primitive *shape, iges_vec3 point)
{
    if (shape->kind == IGES_FULL_TURN)
        return INFINITY;
    if (shape->kind == IGES_EXTRUSION)
        return iges_min(point.z, shape->extent - point.z);
    /* Up to half a turn it is in both half-spaces, and beyond that in either. */
    double before_end = point.x * shape->sine - point.z * shape->cosine;
    return shape->extent <= IGES_PI ? iges_min(point.z, before_end) : iges_max(point.z, before_end);
}

/* The part of `t` for which `start` + t `rate` is within `range`; min > max if there is none. */
static inline iges_range range_where(iges_range t, double start, double rate, iges_range range)
{
    if (rate == 0)
        return start >= range.min && start <= range.max ? t : range_empty();
    double first = (range.min - start) / rate, second = (range.max - start) / rate;
    return (iges_range){iges_max(iges_min(first, second), t.min),
                        iges_min(iges_max(first, second), t.max)};
}

#endif
