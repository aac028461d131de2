/* How far curves and surfaces reach, as far as their parameters tell without any geometry. */
#ifndef IGES_ENTITY_EXTENT_H
#define IGES_ENTITY_EXTENT_H

#include "entity/named_params.h"

/* The share of an offset curve's range that rounding may have put beyond its base. */
#define IGES_OFFSET_OVERSHOOT 1e-3

/* All of these take unbroken entities. */

static inline bool entity_is_point(const iges_entity *entity)
{
    return entity->type == 116 || entity->type == 132;
}

static inline bool curve_is_unbounded(const iges_entity *curve)
{
    return curve->type == 110 && curve->form != 0;
}

/*
 * A 141 without curves, a 106 with under two points, a 102 that only ties two connect points, or an
 * arc or a 126 that has collapsed to a point.
 */
bool iges_curve_is_void(const iges_model *model, const iges_entity *curve);

/* A member of a 102 or a 141 that adds nothing to it. May be NULL. */
static inline bool member_is_skipped(const iges_model *model, const iges_entity *member)
{
    return !member || entity_is_point(member) ||
           ((member->type == 100 || member->type == 126) && iges_curve_is_void(model, member));
}

/* Some exporters trim a trimmed surface again. This is the surface under them all. */
static inline const iges_entity *innermost_surface(const iges_model *model,
                                                   const iges_entity *surface)
{
    while (surface->type == 143 || surface->type == 144)
        surface = param_target(model, surface->type == 143 ? bounded_params(surface)->surface
                                                           : trimmed_params(surface)->surface);
    return surface;
}

/* Whether a pointer that an entity can do without leads to a curve with two ends. */
static inline bool curve_can_bound(const iges_model *model, const iges_entity *curve)
{
    return curve && !curve->broken && !curve_is_unbounded(curve) &&
           !iges_curve_is_void(model, curve);
}

/* A 142 is taken as its model-space curve, if that can be used, and else as its pcurve. */
static inline bool has_model_curve(const iges_model *model, const iges_entity *curve)
{
    return curve_can_bound(model, param_target(model, surface_curve_params(curve)->model_curve));
}

typedef struct iges_extent {
    iges_range range;
    double period; /* Positive if the curve goes round. */
    bool straight; /* It is one line, and so may be continued. */
} iges_extent;

/* False if the curve is made of too many others for a quick answer. */
bool iges_curve_find_extent(const iges_model *model, const iges_entity *curve, iges_extent *extent);

/* Under its own matrices. False unless the parameters hold the ends. */
bool iges_curve_find_ends(const iges_model *model, const iges_entity *curve, iges_vec3 ends[2]);

/* A 108 with a boundary is bounded. */
bool iges_surface_is_unbounded(const iges_model *model, const iges_entity *surface);

#endif
