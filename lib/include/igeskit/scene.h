/* The model as a CAD program shows it: trimmed faces, curves and points, placed. */
#ifndef IGESKIT_SCENE_H
#define IGESKIT_SCENE_H

#include <igeskit/surface.h>

IGES_BEGIN_DECLS

/** Faces, wires and points in one space, once for each instance. Instances share geometry. */
typedef struct iges_scene iges_scene;

typedef struct iges_scene_options {
    size_t size;
    /**
     * Take just these entities, each as it is defined, under its own matrices: a 128 is the whole
     * surface, a 144 the trimmed face, a 408 or a group all that it holds. Default: every entity
     * that is not part of another, going by the pointers.
     */
    const iges_de *entities;
    size_t entity_count;
    double scale;      /**< Multiplies every length, to change the unit. Default: 1. */
    int threads;       /**< Default: the model's. */
    bool visible_only; /**< Leave out what is blanked. */
    /** The widest gap between faces that is closed, in the scene's unit. Default: by each body. */
    double sew_tolerance;
    /** Of what that gives, keep just the bodies with these numbers; see iges_body. Default: all. */
    const size_t *bodies;
    size_t body_count;
} iges_scene_options;

/**
 * Build a scene. What cannot be built is left out, with an error among the scene's diagnostics.
 * The model must outlive the scene, and must not change meanwhile.
 *
 * @return IGES_ERR_NOT_FOUND, IGES_ERR_LIMIT, IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_scene_create(const iges_model *model, const iges_scene_options *options,
                                       iges_scene **scene, iges_error *error);

IGES_API void iges_scene_free(iges_scene *scene);

/** What was mended or left out while building; the model's own findings are not repeated. */
IGES_API const iges_diagnostics *iges_scene_get_diagnostics(const iges_scene *scene);

/** One placement of a subfigure or a solid. Instance 0 is the scene itself. Lent. */
typedef struct iges_instance {
    iges_de de;               /**< The 408, 412, 414, 420, 430 or 184 that places it. */
    size_t element;           /**< Its position within an array or an assembly, from 1; else 0. */
    size_t parent;            /**< The instance that this one lies in. */
    iges_transform transform; /**< From its own coordinates to the scene's. */
} iges_instance;

/** Where a face, a wire or a set of points comes from, and how it is shown. */
typedef struct iges_source {
    iges_de de;       /**< Its own entity; for a side of a primitive solid, that solid. */
    iges_de root;     /**< The selected or top-level entity that brought it in. */
    size_t instance;  /**< For iges_scene_get_instance(). */
    const char *name; /**< Its own, or that of the nearest entity that holds it; may be NULL. */
    iges_color color; /**< Likewise. */
} iges_source;

/** A part of a surface, inside its loops. Lent. */
typedef struct iges_face {
    iges_source source;
    const iges_surface *surface; /**< Placed in the scene, and turned outwards on a solid. */
    iges_range u, v;             /**< The parameters that the face spans; may be infinite. */
    bool trimmed;                /**< False if all of u and v is on the face. */
    size_t occurrence;           /**< In the assembly tree; see assembly.h. */
} iges_face;

/** A curve that is no part of a face or a solid. Lent. */
typedef struct iges_wire {
    iges_source source;
    const iges_curve *curve; /**< Placed in the scene. */
    size_t occurrence;
} iges_wire;

/** The points that one entity stores. Lent. */
typedef struct iges_point_set {
    iges_source source;
    size_t count;
    const iges_vec3 *points; /**< Placed in the scene. */
    size_t occurrence;
} iges_point_set;

IGES_API size_t iges_scene_count_instances(const iges_scene *scene);
IGES_API size_t iges_scene_count_faces(const iges_scene *scene);
IGES_API size_t iges_scene_count_wires(const iges_scene *scene);
IGES_API size_t iges_scene_count_point_sets(const iges_scene *scene);

/* Each of these is NULL past the end. */
IGES_API const iges_instance *iges_scene_get_instance(const iges_scene *scene, size_t index);
IGES_API const iges_face *iges_scene_get_face(const iges_scene *scene, size_t index);
IGES_API const iges_wire *iges_scene_get_wire(const iges_scene *scene, size_t index);
IGES_API const iges_point_set *iges_scene_get_point_set(const iges_scene *scene, size_t index);

/** A face's source alone. Unlike iges_scene_get_face(), this places no surfaces, which saves
 * memory. */
IGES_API const iges_source *iges_scene_get_face_source(const iges_scene *scene, size_t index);

/** Whether a place is on the face, its boundary included. Exact to rounding; never allocates. */
IGES_API bool iges_face_contains(const iges_face *face, double u, double v);

/** The same, much faster, for each (u[i], v[j]), at i * v_count + j. Returns how many are on it. */
IGES_API size_t iges_face_contains_grid(const iges_face *face, const double *u, size_t u_count,
                                        const double *v, size_t v_count, bool *inside);

IGES_END_DECLS

#endif
