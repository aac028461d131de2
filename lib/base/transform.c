#include "base/vector.h"

iges_transform iges_transform_compose(const iges_transform *outer, const iges_transform *inner)
{
    return transform_from_frame(transform_vector(outer, transform_column(inner, 0)),
                                transform_vector(outer, transform_column(inner, 1)),
                                transform_vector(outer, transform_column(inner, 2)),
                                transform_point(outer, transform_column(inner, 3)));
}

iges_transform iges_transform_invert(const iges_transform *map)
{
    iges_vec3 a = vec3_load(map->m[0]), b = vec3_load(map->m[1]), c = vec3_load(map->m[2]);
    double scale = 1 / transform_determinant(map);
    iges_transform inverse = transform_from_frame(
        vec3_scale(vec3_cross(b, c), scale), vec3_scale(vec3_cross(c, a), scale),
        vec3_scale(vec3_cross(a, b), scale), vec3(0, 0, 0));
    iges_vec3 shift = transform_vector(&inverse, transform_column(map, 3));
    for (int row = 0; row < 3; row++)
        inverse.m[row][3] = -vec3_axis(shift, row);
    return inverse;
}

bool iges_transform_is_identity(const iges_transform *map)
{
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            if (map->m[row][column] != (row == column ? 1 : 0))
                return false;
    return true;
}

bool iges_transform_is_similarity(const iges_transform *map, double tolerance)
{
    double scale2 = vec3_length2(transform_column(map, 0));
    for (int i = 0; i < 3; i++) {
        for (int j = i; j < 3; j++) {
            double product = vec3_dot(transform_column(map, i), transform_column(map, j));
            if (!(fabs(product - (i == j ? scale2 : 0)) <= tolerance * scale2))
                return false;
        }
    }
    return scale2 > 0;
}

iges_box iges_transform_box(const iges_transform *map, iges_box box)
{
    if (box_is_empty(box))
        return box;
    iges_box moved = box_empty();
    for (unsigned corner = 0; corner < 8; corner++) {
        iges_vec3 point =
            vec3(corner & 1U ? box.max.x : box.min.x, corner & 2U ? box.max.y : box.min.y,
                 corner & 4U ? box.max.z : box.min.z);
        moved = box_add(moved, transform_point(map, point));
    }
    return moved;
}
