/* Which faces are planes, cylinders, cones, spheres and tori, and which of them make holes. */
#ifndef IGESKIT_RECOGNIZE_H
#define IGESKIT_RECOGNIZE_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

typedef struct iges_recognition iges_recognition;

typedef struct iges_recognition_options {
    size_t size;
    /**
     * How far a face may be from its shape. Default: what printing to seven digits explains, which
     * is 1e-6 of the part's size, and at most 1e-4 of the face's.
     */
    double tolerance;
    int threads; /**< Default: the model's. */
} iges_recognition_options;

/**
 * Find the shape of every face, whatever type of entity it was written as, and the holes of the
 * closed bodies. The scene must outlive the result, which threads may share.
 *
 * @return IGES_ERR_ARGUMENT, IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_recognition_create(const iges_scene *scene,
                                             const iges_recognition_options *options,
                                             iges_recognition **recognition, iges_error *error);

IGES_API void iges_recognition_free(iges_recognition *recognition);

/** Where holes could not be told from bosses. */
IGES_API const iges_diagnostics *
iges_recognition_get_diagnostics(const iges_recognition *recognition);

/** A face gets the first of these that it fits. */
typedef enum iges_shape_kind {
    IGES_SHAPE_OTHER = 0,
    IGES_SHAPE_PLANE = 1,
    IGES_SHAPE_CYLINDER = 2,
    IGES_SHAPE_SPHERE = 3,
    IGES_SHAPE_CONE = 4,
    IGES_SHAPE_TORUS = 5
} iges_shape_kind;

/** "other", "plane", "cylinder", "sphere", "cone" or "torus". */
IGES_API const char *iges_shape_kind_name(iges_shape_kind kind);

/** In the scene's coordinates. What does not apply is NaN. */
typedef struct iges_face_shape {
    size_t size;
    iges_shape_kind kind;
    /**
     * A point of a plane, near the face; the point of a cylinder's axis where the face begins; the
     * apex of a cone; the centre of a sphere or a torus.
     */
    iges_vec3 origin;
    /** A plane's outward normal, or the axis. A cone widens along it. None for a sphere. */
    iges_vec3 axis;
    double radius;       /**< At `origin`, so 0 for a cone; of a torus, to its tube's middle. */
    double minor_radius; /**< Of a torus's tube. */
    double angle;        /**< Between a cone's axis and its side. */
    double deviation;    /**< The largest distance from the face to the shape. */
    bool concave;        /**< The face is on a closed body, and looks into the shape. */
} iges_face_shape;

/** The shape of face `face` of the scene. IGES_ERR_NOT_FOUND past the end. */
IGES_API iges_status iges_recognition_get_shape(const iges_recognition *recognition, size_t face,
                                                iges_face_shape *shape, iges_error *error);

/**
 * A bore: connected, concave faces of one cylinder that go more than three quarters of the way
 * round it, and leave at least one end open. Each step of a counterbore is a hole of its own.
 */
typedef struct iges_hole {
    size_t size;
    iges_vec3 origin, axis; /**< The middle of an open end, and the way in from there. */
    double radius;
    double depth; /**< Of the cylinder, without a chamfer or the point of a drill. */
    bool through; /**< At neither end does a floor or a shoulder narrow it. */
    size_t face_count;
} iges_hole;

IGES_API size_t iges_recognition_count_holes(const iges_recognition *recognition);

/** IGES_ERR_NOT_FOUND past the end. */
IGES_API iges_status iges_recognition_get_hole(const iges_recognition *recognition, size_t index,
                                               iges_hole *hole, iges_error *error);

/** Face `index` of a hole, for iges_scene_get_face(). SIZE_MAX past the end. */
IGES_API size_t iges_recognition_get_hole_face(const iges_recognition *recognition, size_t hole,
                                               size_t index);

IGES_END_DECLS

#endif
