/*
 * What defines each kind of curve, surface, face and solid: read it, add one, or change it.
 *
 * get  Fills in the struct, in the entity's definition space: its own matrices are not applied.
 *      Arrays are borrowed until the model is changed or freed. Fails with IGES_ERR_NOT_FOUND,
 *      IGES_ERR_KIND for another type of entity, IGES_ERR_BROKEN or IGES_ERR_MEMORY.
 * add  Appends an entity and sets `de`, which may be NULL. Arrays are copied.
 * set  Replaces the parameters of an entity of that kind, which keeps its matrix, name and colour.
 *
 * Adding and setting follow the rules at the top of edit.h. Any other entity is reached through
 * entity.h and edit.h.
 */
#ifndef IGESKIT_DEFINITION_H
#define IGESKIT_DEFINITION_H

#include <igeskit/model.h>

IGES_BEGIN_DECLS

/** Type 116. */
typedef struct iges_point_def {
    size_t size;
    iges_vec3 point;
    iges_de symbol; /**< A 308 to draw there, or 0. */
} iges_point_def;

IGES_API iges_status iges_model_get_point(const iges_model *model, iges_de de, iges_point_def *def,
                                          iges_error *error);
IGES_API iges_status iges_model_add_point(iges_model *model, const iges_point_def *def, iges_de *de,
                                          iges_error *error);
IGES_API iges_status iges_model_set_point(iges_model *model, iges_de de, const iges_point_def *def,
                                          iges_error *error);

/** Type 124. To place an entity, iges_model_set_transform() is the shorter way. */
typedef struct iges_matrix_def {
    size_t size;
    iges_transform transform; /**< R is orthonormal. */
} iges_matrix_def;

IGES_API iges_status iges_model_get_matrix(const iges_model *model, iges_de de,
                                           iges_matrix_def *def, iges_error *error);
IGES_API iges_status iges_model_add_matrix(iges_model *model, const iges_matrix_def *def,
                                           iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_matrix(iges_model *model, iges_de de,
                                           const iges_matrix_def *def, iges_error *error);

/* Curves. */

/** Type 110: from `start` at t = 0 to `end` at t = 1. */
typedef struct iges_line_def {
    size_t size;
    int form; /**< 0 ends at both; 1 goes on past `end`; 2 goes on both ways. */
    iges_vec3 start, end;
} iges_line_def;

IGES_API iges_status iges_model_get_line(const iges_model *model, iges_de de, iges_line_def *def,
                                         iges_error *error);
IGES_API iges_status iges_model_add_line(iges_model *model, const iges_line_def *def, iges_de *de,
                                         iges_error *error);
IGES_API iges_status iges_model_set_line(iges_model *model, iges_de de, const iges_line_def *def,
                                         iges_error *error);

/** Type 100: anticlockwise from `start` to `end`, which are equal on a full circle. */
typedef struct iges_arc_def {
    size_t size;
    double z;
    iges_vec2 center, start, end;
} iges_arc_def;

IGES_API iges_status iges_model_get_arc(const iges_model *model, iges_de de, iges_arc_def *def,
                                        iges_error *error);
IGES_API iges_status iges_model_add_arc(iges_model *model, const iges_arc_def *def, iges_de *de,
                                        iges_error *error);
IGES_API iges_status iges_model_set_arc(iges_model *model, iges_de de, const iges_arc_def *def,
                                        iges_error *error);

/** Type 104: part of a x^2 + b xy + c y^2 + d x + e y + f = 0. The form follows from these. */
typedef struct iges_conic_def {
    size_t size;
    double a, b, c, d, e, f;
    double z;
    iges_vec2 start, end;
} iges_conic_def;

IGES_API iges_status iges_model_get_conic(const iges_model *model, iges_de de, iges_conic_def *def,
                                          iges_error *error);
IGES_API iges_status iges_model_add_conic(iges_model *model, const iges_conic_def *def, iges_de *de,
                                          iges_error *error);
IGES_API iges_status iges_model_set_conic(iges_model *model, iges_de de, const iges_conic_def *def,
                                          iges_error *error);

/** Type 106: a polyline, or loose points. In the forms that are flat, all have the same z. */
typedef struct iges_polyline_def {
    size_t size;
    int form; /**< Default: 12, a polyline in space, or 13 with `vectors`. 2 is loose points. */
    size_t count;
    const iges_vec3 *points;
    const iges_vec3 *vectors; /**< One at each point in forms 3 and 13; else NULL. */
} iges_polyline_def;

IGES_API iges_status iges_model_get_polyline(const iges_model *model, iges_de de,
                                             iges_polyline_def *def, iges_error *error);
IGES_API iges_status iges_model_add_polyline(iges_model *model, const iges_polyline_def *def,
                                             iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_polyline(iges_model *model, iges_de de,
                                             const iges_polyline_def *def, iges_error *error);

/** Type 102: curves that join end to start. */
typedef struct iges_composite_def {
    size_t size;
    size_t count;
    const iges_de *members;
} iges_composite_def;

IGES_API iges_status iges_model_get_composite(const iges_model *model, iges_de de,
                                              iges_composite_def *def, iges_error *error);
IGES_API iges_status iges_model_add_composite(iges_model *model, const iges_composite_def *def,
                                              iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_composite(iges_model *model, iges_de de,
                                              const iges_composite_def *def, iges_error *error);

/** Type 112: cubics in s = t - breakpoints[i]. */
typedef struct iges_cubic_curve_def {
    size_t size;
    int spline_type;            /**< What it was made from, 1 to 6. Default: 3, a cubic. */
    int continuity;             /**< The order of derivative that is continuous, 0 to 2. */
    size_t count;               /**< Of segments. */
    const double *breakpoints;  /**< count + 1, rising. */
    const double *coefficients; /**< 12 a segment: of 1, s, s^2 and s^3 for x, then y, then z. */
} iges_cubic_curve_def;

IGES_API iges_status iges_model_get_cubic_curve(const iges_model *model, iges_de de,
                                                iges_cubic_curve_def *def, iges_error *error);
IGES_API iges_status iges_model_add_cubic_curve(iges_model *model, const iges_cubic_curve_def *def,
                                                iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_cubic_curve(iges_model *model, iges_de de,
                                                const iges_cubic_curve_def *def, iges_error *error);

/** One parameter of a B-spline. */
typedef struct iges_basis {
    int degree;
    bool closed, periodic; /**< Hints for other programs; they change nothing in evaluation. */
    size_t count;          /**< Of control points in this direction. */
    const double *knots;   /**< count + degree + 1. Default: even on [0, 1], and clamped. */
    iges_range range;      /**< Default: from knots[degree] to knots[count]. */
} iges_basis;

/** Type 126. */
typedef struct iges_nurbs_curve_def {
    size_t size;
    int form; /**< A hint: 1 line, 2 circle, 3 ellipse, 4 parabola, 5 hyperbola. */
    iges_basis t;
    const iges_vec3 *control_points; /**< Not multiplied by their weights. */
    const double *weights;           /**< Positive; NULL if they are to be taken as equal. */
    iges_vec3 normal;                /**< Of its plane; zero if it is not known to have one. */
} iges_nurbs_curve_def;

IGES_API iges_status iges_model_get_nurbs_curve(const iges_model *model, iges_de de,
                                                iges_nurbs_curve_def *def, iges_error *error);
IGES_API iges_status iges_model_add_nurbs_curve(iges_model *model, const iges_nurbs_curve_def *def,
                                                iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_nurbs_curve(iges_model *model, iges_de de,
                                                const iges_nurbs_curve_def *def, iges_error *error);

typedef enum iges_offset_law {
    IGES_OFFSET_CONSTANT = 0, /**< distance[0] throughout. */
    IGES_OFFSET_LINEAR = 1,   /**< From distance[0] at at[0] to distance[1] at at[1]. */
    IGES_OFFSET_FUNCTION = 2  /**< One coordinate of the curve `function`. */
} iges_offset_law;

/** Type 130: a flat curve, moved to its left as seen from `normal`. */
typedef struct iges_offset_curve_def {
    size_t size;
    iges_de base;
    iges_vec3 normal; /**< Of the base's plane. Default: +Z. */
    iges_range range; /**< In the base's parameter. Default: all of it. */
    iges_offset_law law;
    bool by_length; /**< The law's variable is arc length, and not the base's parameter. */
    double distance[2], at[2];
    iges_de function;
    int coordinate; /**< Of `function`: 0, 1 or 2. */
} iges_offset_curve_def;

IGES_API iges_status iges_model_get_offset_curve(const iges_model *model, iges_de de,
                                                 iges_offset_curve_def *def, iges_error *error);
IGES_API iges_status iges_model_add_offset_curve(iges_model *model,
                                                 const iges_offset_curve_def *def, iges_de *de,
                                                 iges_error *error);
IGES_API iges_status iges_model_set_offset_curve(iges_model *model, iges_de de,
                                                 const iges_offset_curve_def *def,
                                                 iges_error *error);

/* Surfaces. */

/** Type 120: the generatrix, at u, turned right-handed about the axis by the angle v. */
typedef struct iges_revolution_def {
    size_t size;
    /**
     * A Type 110. With 0, one is made from `axis_point` and `axis_direction`. Get fills in all
     * three, with the line's own matrices applied; to move the axis, set this one to 0.
     */
    iges_de axis;
    iges_vec3 axis_point, axis_direction;
    iges_de generatrix;
    iges_range angles; /**< Default: from 0 to 2 pi. */
} iges_revolution_def;

IGES_API iges_status iges_model_get_revolution(const iges_model *model, iges_de de,
                                               iges_revolution_def *def, iges_error *error);
IGES_API iges_status iges_model_add_revolution(iges_model *model, const iges_revolution_def *def,
                                               iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_revolution(iges_model *model, iges_de de,
                                               const iges_revolution_def *def, iges_error *error);

/**
 * Type 122: the directrix, swept until its start reaches the far point. Give the sweep either as
 * `far_point`, or as `direction` and `factor`. Get fills in the first two and leaves `factor` 0.
 */
typedef struct iges_tabulated_cylinder_def {
    size_t size;
    iges_de directrix;
    iges_vec3 far_point;
    iges_vec3 direction; /**< Not normalised. From get: the far point less the start. */
    double factor;       /**< Unless 0, the far point is the start + factor * direction. */
} iges_tabulated_cylinder_def;

IGES_API iges_status iges_model_get_tabulated_cylinder(const iges_model *model, iges_de de,
                                                       iges_tabulated_cylinder_def *def,
                                                       iges_error *error);
IGES_API iges_status iges_model_add_tabulated_cylinder(iges_model *model,
                                                       const iges_tabulated_cylinder_def *def,
                                                       iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_tabulated_cylinder(iges_model *model, iges_de de,
                                                       const iges_tabulated_cylinder_def *def,
                                                       iges_error *error);

/** Type 118: straight lines between two curves, or a curve and a point. */
typedef struct iges_ruled_surface_def {
    size_t size;
    iges_de first_curve, second_curve;
    bool reversed;    /**< The start of the first joins the end of the second. */
    bool by_length;   /**< Equal fractions of length are joined (form 0), and not of parameter. */
    bool developable; /**< A hint. */
} iges_ruled_surface_def;

IGES_API iges_status iges_model_get_ruled_surface(const iges_model *model, iges_de de,
                                                  iges_ruled_surface_def *def, iges_error *error);
IGES_API iges_status iges_model_add_ruled_surface(iges_model *model,
                                                  const iges_ruled_surface_def *def, iges_de *de,
                                                  iges_error *error);
IGES_API iges_status iges_model_set_ruled_surface(iges_model *model, iges_de de,
                                                  const iges_ruled_surface_def *def,
                                                  iges_error *error);

/** Type 114: bicubics in s = u - breakpoints_u[i] and t = v - breakpoints_v[j]. */
typedef struct iges_cubic_surface_def {
    size_t size;
    int spline_type;                             /**< As in iges_cubic_curve_def. */
    bool cartesian;                              /**< A hint that it is a Cartesian product. */
    size_t count_u, count_v;                     /**< Of patches. */
    const double *breakpoints_u, *breakpoints_v; /**< One more than the count, rising. */
    /** 48 for patch i * count_v + j: 16 for x, y and z, of which k goes with s^(k%4) t^(k/4). */
    const double *coefficients;
} iges_cubic_surface_def;

IGES_API iges_status iges_model_get_cubic_surface(const iges_model *model, iges_de de,
                                                  iges_cubic_surface_def *def, iges_error *error);
IGES_API iges_status iges_model_add_cubic_surface(iges_model *model,
                                                  const iges_cubic_surface_def *def, iges_de *de,
                                                  iges_error *error);
IGES_API iges_status iges_model_set_cubic_surface(iges_model *model, iges_de de,
                                                  const iges_cubic_surface_def *def,
                                                  iges_error *error);

/** Type 128. */
typedef struct iges_nurbs_surface_def {
    size_t size;
    int form; /**< A hint from 1 to 9, such as 5 for a torus: see iges_entity_info.form_name. */
    iges_basis u, v;
    const iges_vec3 *control_points; /**< (i, j) is at i + j * u.count. Not weighted. */
    const double *weights;           /**< Positive; NULL if they are to be taken as equal. */
} iges_nurbs_surface_def;

IGES_API iges_status iges_model_get_nurbs_surface(const iges_model *model, iges_de de,
                                                  iges_nurbs_surface_def *def, iges_error *error);
IGES_API iges_status iges_model_add_nurbs_surface(iges_model *model,
                                                  const iges_nurbs_surface_def *def, iges_de *de,
                                                  iges_error *error);
IGES_API iges_status iges_model_set_nurbs_surface(iges_model *model, iges_de de,
                                                  const iges_nurbs_surface_def *def,
                                                  iges_error *error);

/** Type 140: a surface, moved along its normal. */
typedef struct iges_offset_surface_def {
    size_t size;
    iges_de base;
    double distance;
    iges_vec3 indicator; /**< The positive side, at the base's middle. Default: its normal there. */
} iges_offset_surface_def;

IGES_API iges_status iges_model_get_offset_surface(const iges_model *model, iges_de de,
                                                   iges_offset_surface_def *def, iges_error *error);
IGES_API iges_status iges_model_add_offset_surface(iges_model *model,
                                                   const iges_offset_surface_def *def, iges_de *de,
                                                   iges_error *error);
IGES_API iges_status iges_model_set_offset_surface(iges_model *model, iges_de de,
                                                   const iges_offset_surface_def *def,
                                                   iges_error *error);

/** Type 108: the points p with normal . p = offset. */
typedef struct iges_plane_def {
    size_t size;
    iges_vec3 normal;
    double offset;
    iges_de boundary;       /**< A closed curve in the plane, or 0 for all of it. */
    bool hole;              /**< The inside of the boundary is cut out of another plane. */
    iges_vec3 symbol_point; /**< Where to draw a symbol for it, and how large. */
    double symbol_size;
} iges_plane_def;

IGES_API iges_status iges_model_get_plane(const iges_model *model, iges_de de, iges_plane_def *def,
                                          iges_error *error);
IGES_API iges_status iges_model_add_plane(iges_model *model, const iges_plane_def *def, iges_de *de,
                                          iges_error *error);
IGES_API iges_status iges_model_set_plane(iges_model *model, iges_de de, const iges_plane_def *def,
                                          iges_error *error);

/** Types 190 to 198. The Type 116 and 123 entities that hold the frame are made for you. */
typedef struct iges_analytic_surface_def {
    size_t size;
    int type; /**< 190 plane, 192 cylinder, 194 cone, 196 sphere or 198 torus. */
    iges_vec3 location;
    iges_vec3 axis;      /**< For a plane, its normal. Default: +Z. */
    iges_vec3 reference; /**< Where u, or v on a torus, starts; zero to leave that open (form 0). */
    double radius;       /**< On a cone, at `location`; on a torus, to the middle of the tube. */
    double minor_radius; /**< Of a torus. */
    double half_angle_degrees; /**< Of a cone. */
} iges_analytic_surface_def;

IGES_API iges_status iges_model_get_analytic_surface(const iges_model *model, iges_de de,
                                                     iges_analytic_surface_def *def,
                                                     iges_error *error);
IGES_API iges_status iges_model_add_analytic_surface(iges_model *model,
                                                     const iges_analytic_surface_def *def,
                                                     iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_analytic_surface(iges_model *model, iges_de de,
                                                     const iges_analytic_surface_def *def,
                                                     iges_error *error);

/* Faces. */

/** Type 142: a curve on a surface, given in its parameters, in space, or both. */
typedef struct iges_surface_curve_def {
    size_t size;
    iges_de surface;
    iges_de parameter_curve; /**< With u as x and v as y; or 0. */
    iges_de model_curve;     /**< Or 0. */
    int creation;   /**< A hint: 1 projection, 2 intersection, 3 a line of constant u or v. */
    int preference; /**< A hint: 1 for `parameter_curve`, 2 for `model_curve`, 3 for either. */
} iges_surface_curve_def;

IGES_API iges_status iges_model_get_surface_curve(const iges_model *model, iges_de de,
                                                  iges_surface_curve_def *def, iges_error *error);
IGES_API iges_status iges_model_add_surface_curve(iges_model *model,
                                                  const iges_surface_curve_def *def, iges_de *de,
                                                  iges_error *error);
IGES_API iges_status iges_model_set_surface_curve(iges_model *model, iges_de de,
                                                  const iges_surface_curve_def *def,
                                                  iges_error *error);

/** Type 144: the part of a surface within closed Type 142 curves. */
typedef struct iges_trimmed_surface_def {
    size_t size;
    iges_de surface;
    iges_de outer; /**< 0 for the surface's own edge. */
    size_t inner_count;
    const iges_de *inner; /**< Its holes. */
} iges_trimmed_surface_def;

IGES_API iges_status iges_model_get_trimmed_surface(const iges_model *model, iges_de de,
                                                    iges_trimmed_surface_def *def,
                                                    iges_error *error);
IGES_API iges_status iges_model_add_trimmed_surface(iges_model *model,
                                                    const iges_trimmed_surface_def *def,
                                                    iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_trimmed_surface(iges_model *model, iges_de de,
                                                    const iges_trimmed_surface_def *def,
                                                    iges_error *error);

/* Solids. Directions are stored at unit length. `x_axis` defaults to +X, the others to +Z. */

/** Type 150: from the corner `origin`, along `x_axis`, z_axis x x_axis and `z_axis`. */
typedef struct iges_block_def {
    size_t size;
    iges_vec3 lengths;
    iges_vec3 origin, x_axis, z_axis;
} iges_block_def;

IGES_API iges_status iges_model_get_block(const iges_model *model, iges_de de, iges_block_def *def,
                                          iges_error *error);
IGES_API iges_status iges_model_add_block(iges_model *model, const iges_block_def *def, iges_de *de,
                                          iges_error *error);
IGES_API iges_status iges_model_set_block(iges_model *model, iges_de de, const iges_block_def *def,
                                          iges_error *error);

/** Type 152: a block whose length in x narrows, along y, to `top_length`. */
typedef struct iges_wedge_def {
    size_t size;
    iges_vec3 lengths;
    double top_length;
    iges_vec3 origin, x_axis, z_axis;
} iges_wedge_def;

IGES_API iges_status iges_model_get_wedge(const iges_model *model, iges_de de, iges_wedge_def *def,
                                          iges_error *error);
IGES_API iges_status iges_model_add_wedge(iges_model *model, const iges_wedge_def *def, iges_de *de,
                                          iges_error *error);
IGES_API iges_status iges_model_set_wedge(iges_model *model, iges_de de, const iges_wedge_def *def,
                                          iges_error *error);

/** Type 154. `origin` is the middle of its base. */
typedef struct iges_cylinder_def {
    size_t size;
    double height, radius;
    iges_vec3 origin, axis;
} iges_cylinder_def;

IGES_API iges_status iges_model_get_cylinder(const iges_model *model, iges_de de,
                                             iges_cylinder_def *def, iges_error *error);
IGES_API iges_status iges_model_add_cylinder(iges_model *model, const iges_cylinder_def *def,
                                             iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_cylinder(iges_model *model, iges_de de,
                                             const iges_cylinder_def *def, iges_error *error);

/** Type 156. The base is at `origin`, and is the larger end. */
typedef struct iges_cone_def {
    size_t size;
    double height, base_radius, top_radius;
    iges_vec3 origin, axis;
} iges_cone_def;

IGES_API iges_status iges_model_get_cone(const iges_model *model, iges_de de, iges_cone_def *def,
                                         iges_error *error);
IGES_API iges_status iges_model_add_cone(iges_model *model, const iges_cone_def *def, iges_de *de,
                                         iges_error *error);
IGES_API iges_status iges_model_set_cone(iges_model *model, iges_de de, const iges_cone_def *def,
                                         iges_error *error);

/** Type 158. */
typedef struct iges_sphere_def {
    size_t size;
    double radius;
    iges_vec3 center;
} iges_sphere_def;

IGES_API iges_status iges_model_get_sphere(const iges_model *model, iges_de de,
                                           iges_sphere_def *def, iges_error *error);
IGES_API iges_status iges_model_add_sphere(iges_model *model, const iges_sphere_def *def,
                                           iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_sphere(iges_model *model, iges_de de,
                                           const iges_sphere_def *def, iges_error *error);

/** Type 160. */
typedef struct iges_torus_def {
    size_t size;
    double major_radius, minor_radius;
    iges_vec3 center, axis;
} iges_torus_def;

IGES_API iges_status iges_model_get_torus(const iges_model *model, iges_de de, iges_torus_def *def,
                                          iges_error *error);
IGES_API iges_status iges_model_add_torus(iges_model *model, const iges_torus_def *def, iges_de *de,
                                          iges_error *error);
IGES_API iges_status iges_model_set_torus(iges_model *model, iges_de de, const iges_torus_def *def,
                                          iges_error *error);

/** Type 168, with radii.x >= radii.y >= radii.z. */
typedef struct iges_ellipsoid_def {
    size_t size;
    iges_vec3 radii;
    iges_vec3 center, x_axis, z_axis;
} iges_ellipsoid_def;

IGES_API iges_status iges_model_get_ellipsoid(const iges_model *model, iges_de de,
                                              iges_ellipsoid_def *def, iges_error *error);
IGES_API iges_status iges_model_add_ellipsoid(iges_model *model, const iges_ellipsoid_def *def,
                                              iges_de *de, iges_error *error);
IGES_API iges_status iges_model_set_ellipsoid(iges_model *model, iges_de de,
                                              const iges_ellipsoid_def *def, iges_error *error);

/** Type 162: an area in a plane through the axis, turned right-handed about it. */
typedef struct iges_revolved_solid_def {
    size_t size;
    iges_de profile;
    bool closed;     /**< The profile bounds the area itself (form 1), and not with the axis. */
    double fraction; /**< Of a full turn. Default: 1. */
    iges_vec3 origin, axis;
} iges_revolved_solid_def;

IGES_API iges_status iges_model_get_revolved_solid(const iges_model *model, iges_de de,
                                                   iges_revolved_solid_def *def, iges_error *error);
IGES_API iges_status iges_model_add_revolved_solid(iges_model *model,
                                                   const iges_revolved_solid_def *def, iges_de *de,
                                                   iges_error *error);
IGES_API iges_status iges_model_set_revolved_solid(iges_model *model, iges_de de,
                                                   const iges_revolved_solid_def *def,
                                                   iges_error *error);

/** Type 164: the area within a closed, flat curve, swept by `length` along `direction`. */
typedef struct iges_extruded_solid_def {
    size_t size;
    iges_de profile;
    double length;
    iges_vec3 direction;
} iges_extruded_solid_def;

IGES_API iges_status iges_model_get_extruded_solid(const iges_model *model, iges_de de,
                                                   iges_extruded_solid_def *def, iges_error *error);
IGES_API iges_status iges_model_add_extruded_solid(iges_model *model,
                                                   const iges_extruded_solid_def *def, iges_de *de,
                                                   iges_error *error);
IGES_API iges_status iges_model_set_extruded_solid(iges_model *model, iges_de de,
                                                   const iges_extruded_solid_def *def,
                                                   iges_error *error);

typedef enum iges_boolean_operation {
    IGES_BOOLEAN_OPERAND = 0,
    IGES_BOOLEAN_UNION = 1,
    IGES_BOOLEAN_INTERSECTION = 2,
    IGES_BOOLEAN_DIFFERENCE = 3 /**< The earlier less the later. */
} iges_boolean_operation;

typedef struct iges_boolean_step {
    iges_boolean_operation operation;
    iges_de operand; /**< With IGES_BOOLEAN_OPERAND; else 0. */
} iges_boolean_step;

/** Type 180: solids, and operations on them, in postfix order. */
typedef struct iges_boolean_tree_def {
    size_t size;
    size_t count;
    const iges_boolean_step *steps;
} iges_boolean_tree_def;

IGES_API iges_status iges_model_get_boolean_tree(const iges_model *model, iges_de de,
                                                 iges_boolean_tree_def *def, iges_error *error);
IGES_API iges_status iges_model_add_boolean_tree(iges_model *model,
                                                 const iges_boolean_tree_def *def, iges_de *de,
                                                 iges_error *error);
IGES_API iges_status iges_model_set_boolean_tree(iges_model *model, iges_de de,
                                                 const iges_boolean_tree_def *def,
                                                 iges_error *error);

IGES_END_DECLS

#endif
