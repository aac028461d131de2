/* STL. Its readers join triangles whose corners are equal, as those of one position are. */
#include "export/formats.h"
#include "export/groups.h"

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

/* Nine digits give back the same float, so the text holds what the binary form does. */
static void print_vector(iges_sink *out, const char *keyword, iges_vec3 value)
{
    iges_sink_print(out, "%s %s %s %s\n", keyword, IGES_ROUNDED(value.x, 9),
                    IGES_ROUNDED(value.y, 9), IGES_ROUNDED(value.z, 9));
}

static void print_face(iges_sink *out, placed_piece placed, iges_run run)
{
    for (size_t triangle = run.first; triangle < run.first + run.count; triangle++) {
        iges_vec3 corners[3];
        if (!round_triangle(placed, triangle, corners))
            continue;
        print_vector(out, "  facet normal",
                     as_floats(unit_or(area_normal(corners), vec3(0, 0, 0))));
        iges_sink_print(out, "    outer loop\n");
        for (int i = 0; i < 3; i++)
            print_vector(out, "      vertex", corners[i]);
        iges_sink_print(out, "    endloop\n  endfacet\n");
    }
}

iges_status iges_write_ascii_stl(iges_sink *out, const meshed_scene *meshed, iges_error *error)
{
    item_groups found;
    IGES_TRY(iges_find_groups(meshed, GROUP_FOR_STL, &found, error));
    for (size_t i = 0; i < found.count && out->status == IGES_OK; i++) {
        const item_group *group = &found.groups[i];
        iges_sink_print(out, "solid %s\n", group->shown.file_name);
        placed_piece placed;
        for (const meshed_item *item = group->items; item < group->items + group->count; item++)
            if (meshed_piece(meshed, item->placement, &placed))
                print_face(out, placed, item->triangles);
        iges_sink_print(out, "endsolid %s\n", group->shown.file_name);
    }
    return IGES_OK;
}
