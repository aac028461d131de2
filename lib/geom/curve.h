/* The one interface that every kind of curve has. */
#ifndef IGES_GEOM_CURVE_H
#define IGES_GEOM_CURVE_H

#include "base/error.h"
#include "base/limits.h"
#include "geom/domain.h"
#include "geom/tolerance.h"
#include <igeskit/curve.h>

/* Each offset asks its base for up to two more derivatives than it was asked for. */
#define IGES_MAX_INNER_ORDER (IGES_MAX_ORDER + 2 * IGES_MAX_DERIVED_DEPTH)

/* A point times its weight, and the weight. */
typedef struct iges_vec4 {
    double x, y, z, w;
} iges_vec4;

/* A rational Bezier arc over [0, 1] with the shape of a curve over `range`. Weights are > 0. */
typedef struct iges_bezier {
    int degree;
    const iges_vec4 *points;
    iges_range range; /* The ends correspond; on a conic the parameters between do not. */
    double angle;     /* That a conic's parameter runs through, in radians; else 0. */
} iges_bezier;

typedef IGES_ARRAY(iges_bezier) iges_bezier_list;

typedef struct iges_curve_class {
    /*
     * C and its derivatives up to `order`. Outside the range, an angle goes on round and a spline
     * continues its end piece; nothing is checked.
     */
    void (*eval)(const iges_curve *curve, double t, int order, iges_vec3 *out);

    /* As iges_curve_to_beziers(). NULL if the kind has no exact ones. */
    iges_status (*to_beziers)(const iges_curve *curve, iges_arena *arena, iges_bezier_list *list,
                              iges_error *error);
} iges_curve_class;

/* The first member of each kind's own struct. It never changes once built. */
struct iges_curve {
    const iges_curve_class *class;
    iges_context *context;
    iges_place place;
    iges_domain domain;
};

static inline void curve_eval(const iges_curve *curve, double t, int order, iges_vec3 *out)
{
    curve->class->eval(curve, t, order, out);
}

static inline iges_vec3 curve_point(const iges_curve *curve, double t)
{
    iges_vec3 point;
    curve_eval(curve, t, 0, &point);
    return point;
}

/* Constructors allocate in the arena, and are NULL only when memory runs out. */

/* start + t (end - start). */
iges_curve *iges_line_new(iges_arena *arena, iges_vec3 start, iges_vec3 end, iges_range range);

/* The same under `map`, which may be NULL. Its direction keeps its digits however far it goes. */
iges_curve *iges_moved_line_new(iges_arena *arena, iges_vec3 start, iges_vec3 end, iges_range range,
                                const iges_transform *map);

/* center + x cos t + y sin t: a circle, or an ellipse. */
iges_curve *iges_ellipse_new(iges_arena *arena, iges_vec3 center, iges_vec3 x, iges_vec3 y,
                             iges_range range);

/* center + x sec t + y tan t, for |t| below a right angle. */
iges_curve *iges_hyperbola_new(iges_arena *arena, iges_vec3 center, iges_vec3 x, iges_vec3 y,
                               iges_range range);

/* One or more bounded curves end to end, from t = 0, each keeping the width of its range. */
iges_curve *iges_composite_new(iges_arena *arena, const iges_curve *const *members, size_t count);

/* All of a bounded curve, run through evenly over `range`; from its end if `reversed`. */
iges_curve *iges_rescaled_curve_new(iges_arena *arena, const iges_curve *base, iges_range range,
                                    bool reversed);

/* `base` moved by `map`, sharing its data. */
iges_curve *iges_placed_curve_new(iges_arena *arena, const iges_curve *base,
                                  const iges_transform *map);

/* The curve that a placed one shares, or else itself. Its placements are multiplied into `map`. */
const iges_curve *iges_curve_unplaced(const iges_curve *curve, iges_transform *map);

/* The members of a composite, flattened, or else the curve itself. */
size_t iges_curve_member_count(const iges_curve *curve);
const iges_curve *iges_curve_member(const iges_curve *curve, size_t index);

/*
 * Appends a bounded curve's pieces to `list`, in order, with their points in the arena. They are
 * exact for lines, conics and splines. Other curves are fitted to 1e-10 of their size.
 */
iges_status iges_curve_to_beziers(const iges_curve *curve, iges_arena *arena,
                                  iges_bezier_list *list, iges_error *error);

/* For the kinds: appends a piece, and gives its points to fill in. NULL if memory ran out. */
iges_vec4 *iges_bezier_append(iges_arena *arena, iges_bezier_list *list, int degree,
                              iges_range range);

static inline iges_vec4 vec4_weighted(iges_vec3 point, double weight)
{
    return (iges_vec4){point.x * weight, point.y * weight, point.z * weight, weight};
}

static inline iges_vec3 vec4_xyz(iges_vec4 point)
{
    return vec3(point.x, point.y, point.z);
}

#endif
