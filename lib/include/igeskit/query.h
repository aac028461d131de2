/* Rays, closest points and plane sections, on the exact trimmed surfaces. */
#ifndef IGESKIT_QUERY_H
#define IGESKIT_QUERY_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

/** A bounding volume hierarchy (BVH) over a scene: built once, then shared by any threads. */
typedef struct iges_index iges_index;

typedef struct iges_index_options {
    size_t size;
    int threads; /**< Default: the model's. */
} iges_index_options;

/**
 * Build the BVH of the scene's faces. The scene must outlive the index.
 *
 * @return IGES_ERR_LIMIT, IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_index_create(const iges_scene *scene, const iges_index_options *options,
                                       iges_index **index, iges_error *error);

IGES_API void iges_index_free(iges_index *index);

/** What the index leaves out. */
IGES_API const iges_diagnostics *iges_index_get_diagnostics(const iges_index *index);

/** The direction may have any length but 0. */
typedef struct iges_ray {
    iges_vec3 origin, direction;
} iges_ray;

/** Stands for a face or a wire where there is none. */
#define IGES_NO_INDEX SIZE_MAX

/** Where a ray crosses a face. Borrowed. */
typedef struct iges_hit {
    double distance; /**< From the origin, as a length. */
    iges_de de;
    size_t instance;
    size_t face; /**< In the scene; IGES_NO_INDEX on a tree that could not be evaluated. */
    iges_uv at;
    iges_vec3 point;
    iges_vec3 normal; /**< Outwards on a closed shell. */
} iges_hit;

/** The hits of a batch of rays. */
typedef struct iges_hits iges_hits;

typedef struct iges_cast_options {
    size_t size;
    int threads;     /**< Default: the model's. */
    bool first_only; /**< Keep only the nearest hit of each ray. */
} iges_cast_options;

/**
 * Find every crossing ahead of each origin, nearest first. A shared edge counts once, and a ray
 * that only touches a solid does not cross it.
 *
 * @return IGES_ERR_ARGUMENT if a ray is not finite or has no direction.
 */
IGES_API iges_status iges_index_cast(const iges_index *index, const iges_ray *rays, size_t count,
                                     const iges_cast_options *options, iges_hits **hits,
                                     iges_error *error);

IGES_API void iges_hits_free(iges_hits *hits);
IGES_API size_t iges_hits_count(const iges_hits *hits, size_t ray);

/** NULL past the end. */
IGES_API const iges_hit *iges_hits_get(const iges_hits *hits, size_t ray, size_t index);

/** The nearest point on a shape. */
typedef struct iges_closest {
    double distance;
    double signed_distance; /**< Negative inside a closed shell, or behind an open one's normal. */
    iges_de de;
    size_t instance;
    size_t face, wire; /**< In the scene; whichever does not apply is IGES_NO_INDEX. */
    iges_uv at;        /**< On a curve, u is t and v is NaN. */
    iges_vec3 point;
    iges_vec3 normal; /**< Outwards on a closed shell; NaN on a curve. */
} iges_closest;

typedef struct iges_closest_options {
    size_t size;
    int threads; /**< Default: the model's. */
} iges_closest_options;

/**
 * For each point, the nearest point on the faces, edges and corners included; without faces, on the
 * wires and stored points. `closest` has room for `count` answers.
 *
 * @return IGES_ERR_ARGUMENT if a point is not finite, IGES_ERR_NOT_FOUND if the index is empty, or
 *         IGES_ERR_UNSUPPORTED if a Boolean tree could not be evaluated.
 */
IGES_API iges_status iges_index_closest(const iges_index *index, const iges_vec3 *points,
                                        size_t count, const iges_closest_options *options,
                                        iges_closest *closest, iges_error *error);

/** Whether a point lies in the material of a solid or of a closed shell; on a face, either. */
IGES_API iges_status iges_index_contains(const iges_index *index, iges_vec3 point, bool *inside,
                                         iges_error *error);

/**
 * The nearest point on one curve: of all if `guess` is NULL, else downhill from the guess.
 *
 * @return IGES_ERR_DOMAIN if the guess is outside the range.
 */
IGES_API iges_status iges_curve_closest(const iges_curve *curve, iges_vec3 point,
                                        const double *guess, iges_closest *closest,
                                        iges_error *error);

/** The same on one whole surface: point projection, or point inversion. */
IGES_API iges_status iges_surface_closest(const iges_surface *surface, iges_vec3 point,
                                          const iges_uv *guess, iges_closest *closest,
                                          iges_error *error);

/** The points p with normal . p = offset, as in a Type 108. */
typedef struct iges_plane {
    iges_vec3 normal;
    double offset;
} iges_plane;

/** Borrowed. A closed one does not repeat its first point. */
typedef struct iges_polyline {
    size_t count;
    const iges_vec3 *points;
    bool closed;
} iges_polyline;

/** The cuts of a scene by a batch of planes. */
typedef struct iges_sections iges_sections;

typedef struct iges_section_options {
    size_t size;
    double tolerance; /**< From a chord to the true cut. Default: 1e-5 of the scene's diagonal. */
    int threads;      /**< Default: the model's. */
    size_t with_measures; /**< If not 0, prepare iges_sections_get_measures(). */
} iges_section_options;

/**
 * Cut the faces with each plane, giving ordered polylines that are joined across faces. Outer loops
 * run anticlockwise about the plane's normal. Without faces, each crossing of a wire is one point.
 *
 * @return IGES_ERR_ARGUMENT if a plane has no normal, IGES_ERR_LIMIT if the tolerance is too fine,
 *         or IGES_ERR_UNSUPPORTED if a Boolean tree could not be evaluated.
 */
IGES_API iges_status iges_index_cut(const iges_index *index, const iges_plane *planes, size_t count,
                                    const iges_section_options *options, iges_sections **sections,
                                    iges_error *error);

IGES_API void iges_sections_free(iges_sections *sections);
IGES_API size_t iges_sections_count(const iges_sections *sections, size_t plane);

/** NULL past the end. */
IGES_API const iges_polyline *iges_sections_get(const iges_sections *sections, size_t plane,
                                                size_t index);

/** Of the exact cut by one plane, so that the tolerance of its polylines does not matter. */
typedef struct iges_section_measures {
    size_t size;
    double length;
    double area;        /**< Of the material, with holes taken out; NaN if a curve is open. */
    iges_vec3 centroid; /**< Of the area; else of the length; else NaN. */
} iges_section_measures;

/** @return IGES_ERR_NOT_FOUND past the last plane; IGES_ERR_ARGUMENT without `with_measures`. */
IGES_API iges_status iges_sections_get_measures(const iges_sections *sections, size_t plane,
                                                iges_section_measures *measures, iges_error *error);

IGES_END_DECLS

#endif
