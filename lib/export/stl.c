/* Binary STL. Its readers join triangles whose corners are equal, as those of one position are. */
#include "export/formats.h"

#include <stdio.h>

enum { HEADER_SIZE = 80, ATTRIBUTE_SIZE = 2 };

/* False if two corners fall together in single precision. Its neighbours then meet without it. */
static bool round_triangle(placed_piece placed, size_t triangle, iges_vec3 corners[3])
{
    placed_triangle(placed, triangle, corners);
    for (int i = 0; i < 3; i++)
        corners[i] = as_floats(corners[i]);
    return vec3_distance2(corners[0], corners[1]) > 0 &&
           vec3_distance2(corners[1], corners[2]) > 0 && vec3_distance2(corners[2], corners[0]) > 0;
}

static size_t count_triangles(const meshed_scene *meshed)
{
    size_t count = 0;
    placed_piece placed;
    iges_vec3 corners[3];
    for (size_t i = 0; meshed_piece(meshed, i, &placed); i++)
        for (size_t k = 0; k < placed.piece->triangle_count; k++)
            count += round_triangle(placed, k, corners);
    return count;
}

static void write_piece(iges_sink *out, placed_piece placed)
{
    static const char attribute[ATTRIBUTE_SIZE];
    for (size_t triangle = 0; triangle < placed.piece->triangle_count; triangle++) {
        iges_vec3 corners[3];
        if (!round_triangle(placed, triangle, corners))
            continue;
        sink_add_floats(out, unit_or(area_normal(corners), (iges_vec3){0, 0, 0}));
        for (int i = 0; i < 3; i++)
            sink_add_floats(out, corners[i]);
        sink_add(out, attribute, sizeof attribute);
    }
}

void iges_write_stl(iges_sink *out, const meshed_scene *meshed)
{
    char header[HEADER_SIZE] = {0};
    snprintf(header, sizeof header, "igeskit binary STL, UNITS=%s", meshed->options.unit);
    sink_add(out, header, sizeof header);
    sink_add_uint32(out, (uint32_t)count_triangles(meshed));
    placed_piece placed;
    for (size_t i = 0; out->status == IGES_OK && meshed_piece(meshed, i, &placed); i++)
        write_piece(out, placed);
}
