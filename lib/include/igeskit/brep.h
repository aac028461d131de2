/* A scene's bodies as STEP, or as IGES solids (Type 186). */
#ifndef IGESKIT_BREP_H
#define IGESKIT_BREP_H

#include <igeskit/export.h>

IGES_BEGIN_DECLS

/**
 * Both calls write closed bodies as solids with their voids, and open ones as shells. Faces share
 * their edges and vertices, recognised shapes become analytic surfaces, and the rest NURBS. Names,
 * colours and the assembly are kept, and equal instances share their geometry. Curves and points
 * are left out. The same scene always gives the same result.
 */
typedef struct iges_brep_options {
    size_t size;
    /** How far a surface or an edge may move. Default: as in iges_recognition_options. */
    double tolerance;
    const char *name;      /**< Of the whole. Default: the model's product, or "model". */
    int threads;           /**< Default: the model's. */
    iges_warning_fn *warn; /**< Also told, with the severity of an error, of a face that is lost. */
    void *warn_user;
} iges_brep_options;

/**
 * Write STEP (ISO 10303-21, AP214) at true size. Its uncertainty is the widest gap in it.
 *
 * @return IGES_ERR_NOT_FOUND if there is no face to write; IGES_ERR_ARGUMENT, IGES_ERR_IO,
 *         IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_scene_write_step(const iges_scene *scene, iges_write_fn *write,
                                           void *user, const iges_brep_options *options,
                                           iges_error *error);

/**
 * Make a model of Type 186 solids and 514 shells, for iges_model_write_file(). Its resolution is
 * the widest gap in it. It is yours to free, and needs neither the scene nor the scene's model.
 *
 * @return As iges_scene_write_step(), without IGES_ERR_IO.
 */
IGES_API iges_status iges_scene_to_brep_model(const iges_scene *scene,
                                              const iges_brep_options *options, iges_model **model,
                                              iges_error *error);

IGES_END_DECLS

#endif
