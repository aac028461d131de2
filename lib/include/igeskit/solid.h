/* Solids of revolution and extrusion, the other primitives, and Boolean trees. */
#ifndef IGESKIT_SOLID_H
#define IGESKIT_SOLID_H

#include <igeskit/measure.h>
#include <igeskit/query.h>

IGES_BEGIN_DECLS

/** A solid that answers rays and point-inside from its definition, and has faces for the rest. */
typedef struct iges_solid iges_solid;

/**
 * The solid that an entity defines, under its own matrices: Types 150 to 168, 180, 182, 186 and
 * 430. The model must outlive the solid, and must not change meanwhile.
 *
 * @return IGES_ERR_INVALID for a bad profile or a 182 that picks nothing; IGES_ERR_UNSUPPORTED for
 * a 184; IGES_ERR_NOT_FOUND, IGES_ERR_KIND, IGES_ERR_BROKEN, IGES_ERR_LIMIT or IGES_ERR_MEMORY.
 */
IGES_API iges_status iges_solid_create(const iges_model *model, iges_de de, iges_solid **solid,
                                       iges_error *error);

/** Lines, arcs and conics go on from the end of the segment before, or from the origin. */
typedef enum iges_segment_kind {
    IGES_SEGMENT_START = 0,  /**< Begins a new loop at `to`. */
    IGES_SEGMENT_LINE = 1,   /**< Straight to `to`. */
    IGES_SEGMENT_ARC = 2,    /**< A circular arc through `via` to `to`. */
    IGES_SEGMENT_CONIC = 3,  /**< To `to`, with the tangents at its ends meeting at `via`. */
    IGES_SEGMENT_CIRCLE = 4, /**< A whole loop about `center`, parallel to the xy plane. */
    IGES_SEGMENT_SPLINE = 5, /**< A NURBS, taken in whichever direction joins on. */
    IGES_SEGMENT_CURVE = 6   /**< A bounded `curve` of a model, likewise. */
} iges_segment_kind;

/**
 * One step along a profile. Set what its kind needs, and leave the rest zero; in a 2D sketch that
 * includes every z. The first loop is the outline and the others are holes. Loops may run either
 * way, and one that is left open is closed by a straight line.
 */
typedef struct iges_profile_segment {
    iges_segment_kind kind;
    iges_vec3 to, via;
    double weight; /**< Of `via`: below 1 an ellipse, above 1 a hyperbola. Default: a parabola. */
    iges_vec3 center;
    double radius;
    size_t degree, point_count;
    const iges_vec3 *points;
    const double *weights; /**< One for each point. Default: all 1. */
    const double *knots;   /**< point_count + degree + 1. Default: even, and clamped at the ends. */
    const iges_curve *curve;
} iges_profile_segment;

/** A planar profile, revolved about an axis in its plane. It may touch but not cross the axis. */
typedef struct iges_revolved_profile {
    size_t size;
    const iges_profile_segment *segments;
    size_t segment_count;
    iges_vec3 origin, axis; /**< A point of the axis, and its direction. */
    double angle;           /**< From -2 pi to 2 pi but not 0; anticlockwise about the axis. */
    /**
     * The side of the axis on which the turn starts. Default: where the profile lies or, for a
     * sketch, any.
     */
    iges_vec3 start;
    /**
     * For a sketch in coordinates of its own: its axis there, which is laid on `origin` and `axis`.
     * With `sketch_axis` left zero, the profile is taken where it lies.
     */
    iges_vec3 sketch_origin, sketch_axis;
    bool close_to_axis; /**< Close the outline by dropping its ends onto the axis. */
    double resolution;  /**< Points this near are the same. From 1e-6 to 1e-3 of the profile. */
} iges_revolved_profile;

/**
 * Build a solid of revolution; a partial turn gets two plane end faces. Nothing that `definition`
 * points to is needed after the call.
 *
 * @return IGES_ERR_INVALID, saying where, if the profile leaves its plane, crosses the axis or
 *         itself, or has no area; IGES_ERR_ARGUMENT, IGES_ERR_LIMIT or IGES_ERR_MEMORY.
 */
IGES_API iges_status iges_solid_create_revolved(const iges_revolved_profile *definition,
                                                const iges_options *options, iges_solid **solid,
                                                iges_error *error);

/** A planar profile, moved along a vector. */
typedef struct iges_extruded_profile {
    size_t size;
    const iges_profile_segment *segments;
    size_t segment_count;
    iges_vec3 sweep;   /**< From one end face to the other; may be oblique. */
    double resolution; /**< As for a revolved profile. */
} iges_extruded_profile;

/** Build a solid of linear extrusion. Otherwise as iges_solid_create_revolved(). */
IGES_API iges_status iges_solid_create_extruded(const iges_extruded_profile *definition,
                                                const iges_options *options, iges_solid **solid,
                                                iges_error *error);

/** How a revolved solid ends. */
typedef enum iges_ends {
    IGES_ENDS_FLAT =
        0, /**< The section by the start half-plane is revolved; the ends are planes. */
    IGES_ENDS_CAPS =
        1, /**< Also, what is behind that plane stays, and what is ahead goes to the end. */
    IGES_ENDS_SWEPT = 2 /**< All that the solid passes through on its way. */
} iges_ends;

typedef struct iges_revolve_options {
    size_t size;
    iges_vec3 origin, axis; /**< A point of the axis, and its direction. */
    double angle;           /**< From -2 pi to 2 pi but not 0; anticlockwise about the axis. */
    iges_ends ends;
    iges_vec3 start; /**< From the axis into the start half-plane. Default: towards the centroid. */
} iges_revolve_options;

/**
 * Revolve a whole solid about an axis. The result borrows from `solid`, so free it first.
 *
 * @return IGES_ERR_INVALID if the start half-plane misses the solid, or has no default;
 *         IGES_ERR_UNSUPPORTED, saying where, if the faces cannot be made to close up;
 *         IGES_ERR_NOT_FOUND for an empty solid; IGES_ERR_ARGUMENT or IGES_ERR_MEMORY.
 */
IGES_API iges_status iges_solid_revolve(const iges_solid *solid,
                                        const iges_revolve_options *options, iges_solid **revolved,
                                        iges_error *error);

/**
 * The same for each solid of a scene, and each closed body of loose faces. An open body is left out
 * with a diagnostic, and curves and points are dropped. The new scene borrows from `scene`.
 */
IGES_API iges_status iges_scene_revolve(const iges_scene *scene,
                                        const iges_revolve_options *options, iges_scene **revolved,
                                        iges_error *error);

IGES_API void iges_solid_free(iges_solid *solid);

/** What was repaired while building, such as a gap in a profile. */
IGES_API const iges_diagnostics *iges_solid_get_diagnostics(const iges_solid *solid);

/** A bounding box that is sure to hold the solid. For the tight one, see iges_solid_measure(). */
IGES_API iges_box iges_solid_get_bounds(const iges_solid *solid);

/**
 * A scene of the solid alone, for sampling, closest points, sections and meshes. A Boolean tree
 * is evaluated now; if that fails, the scene's diagnostics say where. Free the scene before the
 * solid.
 */
IGES_API iges_status iges_solid_create_scene(const iges_solid *solid, iges_scene **scene,
                                             iges_error *error);

/** Mass properties and the tight bounding box. IGES_ERR_UNSUPPORTED if a tree cannot be evaluated.
 */
IGES_API iges_status iges_solid_measure(const iges_solid *solid, iges_measures *measures,
                                        iges_error *error);

/** Whether a point is in the material or, to rounding, on one of its faces. */
IGES_API iges_status iges_solid_contains(const iges_solid *solid, iges_vec3 point, bool *inside,
                                         iges_error *error);

/** Where a ray enters or leaves a solid. Borrowed. */
typedef struct iges_solid_hit {
    double distance; /**< From the origin, as a length; negative behind it. */
    iges_de de;      /**< The primitive that is hit, or the face of a B-rep; 0 without a file. */
    size_t face;     /**< In the solid's scene; IGES_NO_INDEX on a Boolean tree. */
    iges_uv at;      /**< On a side, u runs along the profile and v along the turn or the sweep. */
    iges_vec3 point;
    iges_vec3 normal;         /**< Outwards; along the axis at a tip. */
    iges_curvature curvature; /**< For that normal: negative where convex, and NaN at a tip. */
    double u_curvature;       /**< Along u: on a solid of revolution, that from the profile. */
    double v_curvature;       /**< Along v: that from the turn. */
} iges_solid_hit;

/** An interval of a ray that lies in the material. Borrowed. */
typedef struct iges_passage {
    const iges_solid_hit *entry, *exit;
} iges_passage;

/** The passages of a batch of rays. */
typedef struct iges_passages iges_passages;

/**
 * Find the passages that end ahead of each origin, nearest first. A ray that starts inside has its
 * first entry at a negative distance. Where a ray only touches the solid, or runs along a face,
 * it neither enters nor leaves. `first_only` keeps the first passage.
 */
IGES_API iges_status iges_solid_cast(const iges_solid *solid, const iges_ray *rays, size_t count,
                                     const iges_cast_options *options, iges_passages **passages,
                                     iges_error *error);

IGES_API void iges_passages_free(iges_passages *passages);
IGES_API size_t iges_passages_count(const iges_passages *passages, size_t ray);

/** NULL past the end. */
IGES_API const iges_passage *iges_passages_get(const iges_passages *passages, size_t ray,
                                               size_t index);

/** Copies of a solid's profile, and the parallels that points of the profile sweep out. */
typedef struct iges_wireframe iges_wireframe;

typedef struct iges_wireframe_options {
    size_t size;
    double tolerance;   /**< From a chord to the true curve. Default: 1/1000 of the bounds. */
    int copy_steps;     /**< Even steps of the sweep. Default: of 45 degrees at most, or just 1. */
    int parallel_steps; /**< Even steps along each curved member of the profile. Default: 4. */
} iges_wireframe_options;

/**
 * The copies come first, loop by loop. A solid that is not one profile gives its edges, and then
 * parameter lines of its curved faces.
 */
IGES_API iges_status iges_wireframe_create(const iges_solid *solid,
                                           const iges_wireframe_options *options,
                                           iges_wireframe **wireframe, iges_error *error);

IGES_API void iges_wireframe_free(iges_wireframe *wireframe);
IGES_API size_t iges_wireframe_count(const iges_wireframe *wireframe);

/** NULL past the end. */
IGES_API const iges_polyline *iges_wireframe_get(const iges_wireframe *wireframe, size_t index);

IGES_END_DECLS

#endif
