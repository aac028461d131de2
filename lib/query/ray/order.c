/*
 * Along Morton's curve. A ray is placed by two of its points: Meister et al., "On ray reordering
 * techniques for faster GPU ray tracing" (2020).
 */
#include "query/ray/order.h"

enum { FEWEST = 1024, DIGIT_BITS = 10, DIGITS = 3, RADIX = 1 << DIGIT_BITS };

/* The cell, of 2^bits along each axis, with the bits of each coordinate `stride` apart. */
static inline uint32_t morton_code(const iges_box_tree *tree, iges_vec3 point, int bits, int stride)
{
    iges_vec3 place = vec3_scale(vec3_sub(point, tree->center), 1 / tree->size);
    uint32_t code = 0;
    for (int axis = 0; axis < 3; axis++) {
        uint32_t cell =
            (uint32_t)(iges_clamp(vec3_axis(place, axis) + 0.5, 0, 0.9999) * (1 << bits));
        for (int bit = 0; bit < bits; bit++)
            code |= (cell >> bit & 1) << (bit * stride + axis);
    }
    return code;
}

/* A radix sort of the numbers by their keys. It releases the keys. */
static uint32_t *order_by(iges_context *context, uint32_t *keys, size_t count)
{
    uint32_t *order = keys ? iges_alloc(context, count, sizeof *order) : NULL;
    uint32_t *sorted = order ? iges_alloc(context, count, sizeof *sorted) : NULL;
    for (uint32_t i = 0; order && i < count; i++)
        order[i] = i;
    for (int shift = 0; sorted && shift < DIGITS * DIGIT_BITS; shift += DIGIT_BITS) {
        uint32_t starts[RADIX + 1] = {0}, *unsorted = order;
        for (size_t i = 0; i < count; i++)
            starts[(keys[i] >> shift) % RADIX + 1]++;
        for (size_t digit = 0; digit < RADIX; digit++)
            starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++)
            sorted[starts[(keys[order[i]] >> shift) % RADIX]++] = order[i];
        order = sorted;
        sorted = unsorted;
    }
    iges_free(sorted);
    iges_free(keys);
    return order;
}

static uint32_t *new_keys(iges_context *context, const iges_box_tree *tree, size_t count)
{
    bool gains = tree->nodes && count >= FEWEST && count < UINT32_MAX;
    return gains ? iges_alloc(context, count, sizeof(uint32_t)) : NULL;
}

iges_query_order iges_order_points(iges_context *context, const iges_box_tree *tree,
                                   const iges_vec3 *points, size_t count)
{
    uint32_t *keys = new_keys(context, tree, count);
    for (size_t i = 0; keys && i < count; i++)
        keys[i] = morton_code(tree, points[i], DIGITS * DIGIT_BITS / 3, 3);
    return (iges_query_order){order_by(context, keys, count), points, sizeof *points};
}

iges_query_order iges_order_rays(iges_context *context, const iges_box_tree *tree,
                                 const iges_ray *rays, size_t count)
{
    const int bits = DIGITS * DIGIT_BITS / 6;
    uint32_t *keys = new_keys(context, tree, count);
    for (size_t i = 0; keys && i < count; i++) {
        iges_vec3 from = rays[i].origin, along = vec3_direction(rays[i].direction);
        double middle = vec3_dot(vec3_sub(tree->center, from), along), reach = tree->size / 5;
        keys[i] = morton_code(tree, vec3_add_scaled(from, along, middle - reach), bits, 6) << 3 |
                  morton_code(tree, vec3_add_scaled(from, along, middle + reach), bits, 6);
    }
    return (iges_query_order){order_by(context, keys, count), rays, sizeof *rays};
}
