/* Random places, spread evenly by area or by length. */
#ifndef IGESKIT_SAMPLE_H
#define IGESKIT_SAMPLE_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

/** A fixed number of places over a scene's faces or, if it has none, over its wires. */
typedef struct iges_sampler iges_sampler;

typedef struct iges_sampler_options {
    size_t size;
    uint64_t seed; /**< The same seed gives the same places. */
    int threads;   /**< Default: the model's. */
} iges_sampler_options;

/**
 * Share out `count` places; memory does not grow with the count. A face or a wire without end gets
 * none. Fails with IGES_ERR_DOMAIN if nothing has a finite area or length.
 */
IGES_API iges_status iges_sampler_create(const iges_scene *scene, size_t count,
                                         const iges_sampler_options *options,
                                         iges_sampler **sampler, iges_error *error);

IGES_API void iges_sampler_free(iges_sampler *sampler);

/** How many of the places fell on a face, or on a wire. */
IGES_API size_t iges_sampler_count_on_face(const iges_sampler *sampler, size_t face);
IGES_API size_t iges_sampler_count_on_wire(const iges_sampler *sampler, size_t wire);

/** Places `first` to `first + count - 1` on a face. Each is the same however they are fetched. */
IGES_API iges_status iges_sampler_draw_on_face(const iges_sampler *sampler, size_t face,
                                               size_t first, size_t count, iges_uv *at,
                                               iges_error *error);

IGES_API iges_status iges_sampler_draw_on_wire(const iges_sampler *sampler, size_t wire,
                                               size_t first, size_t count, double *t,
                                               iges_error *error);

IGES_END_DECLS

#endif
