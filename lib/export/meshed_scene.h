/* What a mesh file or a picture is made of: placed faces, and lists of points. */
#ifndef IGES_EXPORT_MESHED_SCENE_H
#define IGES_EXPORT_MESHED_SCENE_H

#include "base/error.h"
#include "base/vector.h"
#include <igeskit/export.h>

typedef struct meshed_scene {
    const iges_scene *scene;
    const iges_mesh *mesh;
    iges_export_options options; /* With the defaults filled in. */
    iges_arena *scratch;
    size_t curve_count, point_count; /* Of the point lists: polylines, and loose points. */
    const uint32_t *palette; /* For the mesh formats: all colours, in rising order and each once. */
    size_t color_count;
} meshed_scene;

/* The true length of the scene's unit; 1 if no file says. */
double iges_scene_mm_per_unit(const iges_scene *scene);

/* Sets up `scratch`, which is yours to release. IGES_ERR_NOT_FOUND if there is nothing to show. */
iges_status iges_meshed_scene_init(meshed_scene *meshed, const iges_mesh *mesh,
                                   const iges_export_options *options, iges_arena *scratch,
                                   iges_error *error);

static inline size_t meshed_triangle_count(const meshed_scene *meshed)
{
    return iges_mesh_get_summary(meshed->mesh)->triangle_count;
}

/* A piece of the mesh in one of its places. */
typedef struct placed_piece {
    const iges_mesh_placement *placement;
    const iges_mesh_piece *piece;
} placed_piece;

/* False past the end. */
static inline bool meshed_piece(const meshed_scene *meshed, size_t index, placed_piece *placed)
{
    placed->placement = iges_mesh_get_placement(meshed->mesh, index);
    if (placed->placement)
        placed->piece = iges_mesh_get_piece(meshed->mesh, placed->placement->piece);
    return placed->placement != NULL;
}

static inline const iges_face *meshed_face(const meshed_scene *meshed, placed_piece placed,
                                           size_t face)
{
    return iges_scene_get_face(meshed->scene, placed.placement->first_face + face);
}

/* `a` at unit length, or `otherwise` if it has no direction. */
static inline iges_vec3 unit_or(iges_vec3 a, iges_vec3 otherwise)
{
    double length = vec3_length(a);
    return isnormal(length) ? vec3_scale(a, 1 / length) : otherwise;
}

/* The normal of an anticlockwise triangle, as long as twice its area. */
static inline iges_vec3 area_normal(const iges_vec3 corners[3])
{
    return vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
}

static inline iges_vec3 placed_position(placed_piece placed, size_t position)
{
    return transform_point(&placed.placement->transform, placed.piece->positions[position]);
}

static inline iges_vec3 placed_vertex(placed_piece placed, size_t vertex)
{
    return placed_position(placed, placed.piece->vertices[vertex].position);
}

/* Always of unit length, even where the surface has no normal. */
static inline iges_vec3 placed_normal(placed_piece placed, size_t vertex)
{
    iges_vec3 normal = placed.piece->vertices[vertex].normal;
    return unit_or(transform_vector(&placed.placement->transform, normal), vec3(0, 0, 1));
}

/* The vertex at a corner of a triangle. Corners run anticlockwise once they are placed. */
static inline uint32_t placed_corner(placed_piece placed, size_t triangle, int corner)
{
    return placed.piece
        ->triangles[3 * triangle + (placed.placement->mirrored ? 2 - corner : corner)];
}

static inline void placed_triangle(placed_piece placed, size_t triangle, iges_vec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = placed_vertex(placed, placed_corner(placed, triangle, i));
}

/* For each vertex of each piece, the first vertex that has its position. NULL without memory. */
uint32_t **iges_find_first_vertices(const meshed_scene *meshed);

/* A curve as a polyline, or the loose points of one entity; in the scene's coordinates. */
typedef struct point_list {
    const iges_source *source;
    const iges_vec3 *points;
    size_t count;
    bool joined;
    size_t occurrence;
} point_list;

/* False past the end. The curves come first. */
bool iges_meshed_points(const meshed_scene *meshed, size_t index, point_list *list);

/* The segments of a curve, or the loose points. */
static inline size_t count_items(const point_list *list)
{
    return list->joined && list->count > 0 ? list->count - 1 : list->count;
}

/* A face that has triangles, or a point list that has items. A shared wall comes once a side. */
typedef struct meshed_item {
    size_t placement; /* SIZE_MAX for a point list. */
    size_t index;     /* Of the face in its piece, or of the point list. */
    const iges_source *source;
    size_t occurrence;
    iges_run triangles;
    bool second_side;
} meshed_item;

static inline bool item_is_face(const meshed_item *item)
{
    return item->placement != SIZE_MAX;
}

/* Start from zero. The faces come first. False past the end. */
bool iges_meshed_next(const meshed_scene *meshed, meshed_item *item);

/* Visit each point of the faces, and of the point lists unless `faces_only`. */
void iges_meshed_visit(const meshed_scene *meshed, bool faces_only,
                       void (*visit)(void *user, iges_vec3 point), void *user);

iges_box iges_meshed_box(const meshed_scene *meshed, bool faces_only);

/* Colours are 0xRRGGBB, in sRGB. These two are for what the file gives none. */
enum { PLAIN_FACE_COLOR = 0xb4c2d2, PLAIN_CURVE_COLOR = 0x20406c };

static inline uint32_t color_byte(double fraction)
{
    return ((uint32_t)(iges_clamp(fraction, 0, 1) * 2 * 255) + 1) / 2;
}

static inline uint32_t pack_color(iges_vec3 rgb)
{
    return color_byte(rgb.x) << 16 | color_byte(rgb.y) << 8 | color_byte(rgb.z);
}

static inline iges_vec3 unpack_color(uint32_t color)
{
    return vec3_scale(vec3(color >> 16 & 0xff, color >> 8 & 0xff, color & 0xff), 1.0 / 255);
}

static inline uint32_t source_color(const iges_source *source, uint32_t plain)
{
    iges_color color = source->color;
    return color.set ? pack_color(vec3(color.r, color.g, color.b)) : plain;
}

/* False if memory ran out. */
bool iges_make_palette(meshed_scene *meshed);
size_t iges_palette_find(const meshed_scene *meshed, uint32_t color);

#endif
