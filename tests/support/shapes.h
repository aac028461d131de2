/* Curves and surfaces for tests, and the properties that every one of them must have. */
#ifndef IGES_SUPPORT_SHAPES_H
#define IGES_SUPPORT_SHAPES_H

#include "geom/surface.h"
#include "support/draft.h"

/* These fail the test if the call does. */
const iges_curve *curve_of(const iges_model *model, iges_de de);
const iges_surface *surface_of(const iges_model *model, iges_de de);
iges_vec3 curve_derivative(const iges_curve *curve, double t, int order);
iges_vec3 surface_derivative(const iges_surface *surface, double u, double v, int i, int j);

/* Asserts that the entity is refused as a curve, or as a surface, with `word` in the message. */
void assert_refused(const iges_model *model, iges_de de, bool surface, iges_status status,
                    const char *word);

/* Each derivative, up to the fourth, matches differences of the one below, on every piece. */
void assert_curve_derivatives(const iges_curve *curve);

/* The same; and batches and grids give the very bits that single places do. */
void assert_surface_derivatives(const iges_surface *surface);

/* The Bezier arcs follow one another over the range, and lie on the curve. */
void assert_beziers_follow(const iges_curve *curve, double within);

/* A Type 128: the sphere of this radius about the origin, with u from pole to pole. */
iges_de draft_spline_sphere(draft *file, double radius);

/* A Type 126 over [0, 1] with these control points and no weights. */
iges_de draft_bezier(draft *file, const iges_vec3 *points, int count);

/* It turns, shears, scales, mirrors and moves. */
extern const iges_transform SKEWED;

#endif
