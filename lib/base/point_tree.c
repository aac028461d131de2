#include "base/point_tree.h"

#include "base/random.h"

#include <float.h>

enum { LEAF_SIZE = 6 };

/* Hoare's selection: the median in the middle, with none above it before, nor below it after. */
static void split_at_median(iges_tagged_point *points, size_t count, int axis)
{
    ptrdiff_t low = 0, high = (ptrdiff_t)count - 1, middle = (ptrdiff_t)count / 2;
    uint64_t seed = count;
    while (low < high) {
        double pivot = vec3_axis(
            points[low + (ptrdiff_t)(iges_random_next(&seed) % (uint64_t)(high - low + 1))].point,
            axis);
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (vec3_axis(points[i].point, axis) < pivot)
                i++;
            while (vec3_axis(points[j].point, axis) > pivot)
                j--;
            if (i <= j) {
                iges_tagged_point held = points[i];
                points[i++] = points[j];
                points[j--] = held;
            }
        }
        if (j < middle)
            low = i;
        if (middle < i)
            high = j;
    }
}

/* Rounded outwards. */
static void set_bounds(iges_tagged_point *middle, iges_box box)
{
    for (int axis = 0; axis < 3; axis++) {
        double low = vec3_axis(box.min, axis), high = vec3_axis(box.max, axis);
        double margin = FLT_EPSILON * (fabs(low) + fabs(high)) + FLT_MIN;
        middle->low[axis] = margin < 1e30 ? (float)(low - margin) : -INFINITY;
        middle->high[axis] = margin < 1e30 ? (float)(high + margin) : INFINITY;
    }
}

void iges_point_tree_build(iges_tagged_point *points, size_t count)
{
    while (count > LEAF_SIZE) {
        iges_box box = box_empty();
        for (size_t i = 0; i < count; i++)
            box = box_add(box, points[i].point);
        iges_vec3 size = vec3_sub(box.max, box.min);
        int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
        size_t middle = count / 2;
        split_at_median(points, count, axis);
        points[middle].axis = axis;
        set_bounds(&points[middle], box);
        iges_point_tree_build(points + middle + 1, count - middle - 1);
        count = middle;
    }
}

static bool holds(const iges_box *box, iges_vec3 point)
{
    return point.x >= box->min.x && point.x <= box->max.x && point.y >= box->min.y &&
           point.y <= box->max.y && point.z >= box->min.z && point.z <= box->max.z;
}

/* The cells between the splits would be mostly empty, where points coincide or lie along a curve.
 */
static bool meets_subtree(const iges_box *box, const iges_tagged_point *middle)
{
    const float *low = middle->low, *high = middle->high;
    return box->max.x >= low[0] && box->min.x <= high[0] && box->max.y >= low[1] &&
           box->min.y <= high[1] && box->max.z >= low[2] && box->min.z <= high[2];
}

bool iges_point_tree_visit(const iges_tagged_point *points, size_t count, const iges_box *box,
                           iges_point_fn *visit, void *user)
{
    while (count > LEAF_SIZE) {
        size_t half = count / 2;
        const iges_tagged_point *middle = &points[half];
        if (!meets_subtree(box, middle))
            return true;
        double split = vec3_axis(middle->point, middle->axis);
        if (vec3_axis(box->min, middle->axis) <= split &&
            !iges_point_tree_visit(points, half, box, visit, user))
            return false;
        if (vec3_axis(box->max, middle->axis) < split)
            return true;
        if (holds(box, middle->point) && !visit(user, middle))
            return false;
        points = middle + 1;
        count -= half + 1;
    }
    for (size_t i = 0; i < count; i++)
        if (holds(box, points[i].point) && !visit(user, &points[i]))
            return false;
    return true;
}
