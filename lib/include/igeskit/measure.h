/* Mass properties and bounding boxes, integrated on the exact geometry. */
#ifndef IGESKIT_MEASURE_H
#define IGESKIT_MEASURE_H

#include <igeskit/topology.h>

IGES_BEGIN_DECLS

/** What does not apply, such as the volume of an open shell, is NaN. */
typedef struct iges_measures {
    size_t size;
    size_t face_count, wire_count;
    size_t open_edge_count; /**< Edges with one face, or two that disagree on the outside. */
    double length;          /**< Of the wires. */
    double area;            /**< Of the faces. */
    double volume;          /**< Of those bodies that are closed. */
    iges_vec3 centroid;     /**< Of the volume; else of the area; else of the length or points. */
    iges_box box;           /**< Tight. Of the faces; without any, of the wires and points. */
    size_t solid_count;     /**< The bodies that are closed, which `volume` covers. */
    size_t open_body_count; /**< Those that are not. */
} iges_measures;

/** Measure part of a curve, or all if `t` is NULL. IGES_ERR_DOMAIN if it is outside or infinite. */
IGES_API iges_status iges_curve_measure(const iges_curve *curve, const iges_range *t,
                                        iges_measures *measures, iges_error *error);

/** The same for a rectangle of a surface's parameters. */
IGES_API iges_status iges_surface_measure(const iges_surface *surface, const iges_range *u,
                                          const iges_range *v, iges_measures *measures,
                                          iges_error *error);

/** The measures of a scene and of everything in it. */
typedef struct iges_survey iges_survey;

typedef struct iges_survey_options {
    size_t size;
    int threads;      /**< Default: the model's. */
    bool skip_volume; /**< Do not match edges: no shells and no volumes. */
    bool skip_box;    /**< Leave the boxes empty. */
    int with_inertia; /**< If not 0, also integrate what iges_survey_get_inertia() needs. */
} iges_survey_options;

/**
 * Measure a scene. Loose faces are matched along their edges and oriented, so those that close up
 * have a volume. What is infinite is left out with a diagnostic.
 */
IGES_API iges_status iges_survey_create(const iges_scene *scene, const iges_survey_options *options,
                                        iges_survey **survey, iges_error *error);

IGES_API void iges_survey_free(iges_survey *survey);

/** The bodies that were measured. Borrowed; NULL if volumes were skipped. */
IGES_API const iges_topology *iges_survey_get_topology(const iges_survey *survey);

/** What was left out, where shells are open, and which results are in doubt. */
IGES_API const iges_diagnostics *iges_survey_get_diagnostics(const iges_survey *survey);

/* Each of these fails with IGES_ERR_NOT_FOUND if there is no such thing, or it was left out. */
IGES_API iges_status iges_survey_get_total(const iges_survey *survey, iges_measures *measures,
                                           iges_error *error);
IGES_API iges_status iges_survey_get_face(const iges_survey *survey, size_t face,
                                          iges_measures *measures, iges_error *error);
IGES_API iges_status iges_survey_get_wire(const iges_survey *survey, size_t wire,
                                          iges_measures *measures, iges_error *error);
IGES_API iges_status iges_survey_get_body(const iges_survey *survey, size_t body,
                                          iges_measures *measures, iges_error *error);

/** Everything whose iges_source has this `root`. */
IGES_API iges_status iges_survey_get_root(const iges_survey *survey, iges_de root,
                                          iges_measures *measures, iges_error *error);

/** Of a solid of even density, about its centroid and along the scene's axes. */
typedef struct iges_inertia {
    size_t size;
    double mass;
    double tensor[6];    /**< Ixx, Iyy, Izz, Ixy, Ixz, Iyz; Ixy is minus the integral of x y. */
    double principal[3]; /**< The principal moments, rising. */
    iges_vec3 axes[3];   /**< Their directions: of unit length, and right-handed. */
} iges_inertia;

/**
 * The inertia of a body; all NaN if it is open. `density` is the mass of a cubic unit of the scene.
 *
 * @return IGES_ERR_NOT_FOUND, or IGES_ERR_ARGUMENT if the survey was not made `with_inertia`.
 */
IGES_API iges_status iges_survey_get_inertia(const iges_survey *survey, size_t body, double density,
                                             iges_inertia *inertia, iges_error *error);

/** The same of all closed bodies together. */
IGES_API iges_status iges_survey_get_total_inertia(const iges_survey *survey, double density,
                                                   iges_inertia *inertia, iges_error *error);

/** The measures of a shell, numbered as in the topology. Borrowed. */
typedef struct iges_shell {
    size_t first_face;             /**< The lowest of its faces in the scene. */
    const iges_measures *measures; /**< The volume of a cavity is negative. */
    iges_vec3 opening;             /**< A point on its longest open edge; NaN if it has none. */
} iges_shell;

IGES_API size_t iges_survey_count_shells(const iges_survey *survey);

/** NULL past the end. */
IGES_API const iges_shell *iges_survey_get_shell(const iges_survey *survey, size_t index);

IGES_END_DECLS

#endif
