/*
 * The order in which to take a batch of queries. Those that lie close together come together, so
 * each finds the caches, and the guesses at its branches, as it needs them. No answer depends on
 * it.
 */
#ifndef IGES_QUERY_RAY_ORDER_H
#define IGES_QUERY_RAY_ORDER_H

#include "base/box_tree.h"
#include <igeskit/query.h>

typedef struct iges_query_order {
    uint32_t *numbers; /* NULL to take them as they come. Release with iges_free(). */
    const void *queries;
    size_t size; /* Of each. */
} iges_query_order;

/* There are no numbers if the queries are too few to gain from them, or memory is short. */
iges_query_order iges_order_points(iges_context *context, const iges_box_tree *tree,
                                   const iges_vec3 *points, size_t count);
iges_query_order iges_order_rays(iges_context *context, const iges_box_tree *tree,
                                 const iges_ray *rays, size_t count);

#endif
