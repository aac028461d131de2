/* Any curve, surface or trimmed face as NURBS. */
#ifndef IGESKIT_NURBS_H
#define IGESKIT_NURBS_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

typedef struct iges_nurbs_options {
    size_t size;
    /** How far a shape that has no exact NURBS may move. Default: 1e-7 of its size. */
    double tolerance;
    /** The parameters to cover; a curve takes `u`. Default: all, which must be finite. */
    iges_range u, v;
} iges_nurbs_options;

/**
 * A NURBS curve or surface. Each pair holds u, then v; a curve has degree 0 and count 1 in v. The
 * parameters have the range of the old ones, and equal them except inside the arcs of a conic.
 * Free it with iges_nurbs_free(). Borrowed.
 */
typedef struct iges_nurbs {
    int degree[2];
    size_t count[2];         /**< Of control points. */
    const double *knots[2];  /**< count + degree + 1 each, clamped. NULL in v on a curve. */
    iges_range range[2];     /**< All of the knots, unless a Type 126 or 128 says otherwise. */
    const iges_vec3 *points; /**< Not weighted; point (i, j) is at i + j * count[0]. */
    const double *weights;   /**< Positive; all 1 unless `rational`. */
    double deviation;        /**< The largest distance found between corresponding points. */
    bool exact;              /**< The deviation is only rounding. */
    bool rational;
    bool same_parameters; /**< The map between old and new parameters is the identity. */
} iges_nurbs;

/**
 * Convert a curve or a surface. `options` may be NULL.
 *
 * @return IGES_ERR_DOMAIN if the range is infinite or empty; IGES_ERR_INVALID if the shape has no
 *         finite point somewhere; IGES_ERR_LIMIT if the tolerance cannot be met; IGES_ERR_MEMORY.
 */
IGES_API iges_status iges_curve_to_nurbs(const iges_curve *curve, const iges_nurbs_options *options,
                                         iges_nurbs **nurbs, iges_error *error);
IGES_API iges_status iges_surface_to_nurbs(const iges_surface *surface,
                                           const iges_nurbs_options *options, iges_nurbs **nurbs,
                                           iges_error *error);

IGES_API void iges_nurbs_free(iges_nurbs *nurbs);

/** The NURBS' parameters for a point of the original, and the reverse. On a curve, v is kept. */
IGES_API iges_uv iges_nurbs_from_original(const iges_nurbs *nurbs, iges_uv original);
IGES_API iges_uv iges_nurbs_to_original(const iges_nurbs *nurbs, iges_uv at);

/** A closed boundary, with the face on its left as seen in (u, v). Borrowed. */
typedef struct iges_nurbs_loop {
    bool outer; /**< Else it is a hole in the last outer loop before it. */
    size_t count;
    /** From corner to corner, with the NURBS surface's u and v as x and y. */
    const iges_nurbs *const *pcurves;
} iges_nurbs_loop;

/** A trimmed NURBS surface. Free it with iges_nurbs_face_free(). Borrowed. */
typedef struct iges_nurbs_face {
    const iges_nurbs *surface; /**< It covers the face, and so is finite on a plane too. */
    bool flipped;              /**< The face's normal is against Su x Sv. */
    size_t loop_count;
    const iges_nurbs_loop *loops; /**< Healed: seams and poles have pcurves of their own. */
} iges_nurbs_face;

/** Convert a face of a scene with its loops, which move by no more than the tolerance. */
IGES_API iges_status iges_face_to_nurbs(const iges_face *face, const iges_nurbs_options *options,
                                        iges_nurbs_face **nurbs, iges_error *error);

IGES_API void iges_nurbs_face_free(iges_nurbs_face *nurbs);

/**
 * A new model in which every curve is a Type 126 and every surface a Type 128, with the same names,
 * colours, groups and instances. What cannot be converted is kept, and named by its old DE
 * number in the new model's diagnostics. The ranges in `options` are not used.
 *
 * @param entities Take just these and all that they need, as in writing. NULL takes all.
 */
IGES_API iges_status iges_model_to_nurbs(const iges_model *model, const iges_de *entities,
                                         size_t entity_count, const iges_nurbs_options *options,
                                         iges_model **converted, iges_error *error);

IGES_END_DECLS

#endif
