/* What a mesh file or a picture is made of: a scene and its mesh, seen as placed faces and traces.
 */
#ifndef IGESMESH_SUBJECT_H
#define IGESMESH_SUBJECT_H

#include "vector.h"

#include <igeskit/mesh.h>

/* Which axis of the model is up. IGES does not say, so by default each format takes its own. */
typedef enum up_axis { UP_OF_FORMAT, UP_Y, UP_Z } up_axis;

typedef struct meshed_scene {
    const iges_scene *scene;
    const iges_mesh *mesh;
    const char *name; /* Of the input, without its folder. */
    const char *unit;
    double metres_per_unit;
    up_axis up;
} meshed_scene;

/* A piece of the mesh in one of its places. */
typedef struct placed_piece {
    const iges_mesh_placement *placement;
    const iges_mesh_piece *piece;
} placed_piece;

/* False past the end. */
bool subject_get_piece(const meshed_scene *subject, size_t index, placed_piece *placed);

const iges_face *subject_get_face(const meshed_scene *subject, placed_piece placed, size_t face);

static inline iges_vec3 placed_position(placed_piece placed, size_t position)
{
    return transform_point(&placed.placement->transform, placed.piece->positions[position]);
}

static inline iges_vec3 placed_vertex(placed_piece placed, size_t vertex)
{
    return placed_position(placed, placed.piece->vertices[vertex].position);
}

/* Always of unit length, even where the surface has no normal. */
iges_vec3 placed_normal(placed_piece placed, size_t vertex);

/* The vertex at a corner of a triangle. Corners run anticlockwise once they are placed. */
static inline uint32_t placed_corner(placed_piece placed, size_t triangle, int corner)
{
    int stored = placed.placement->mirrored ? 2 - corner : corner;
    return placed.piece->triangles[3 * triangle + stored];
}

static inline void placed_triangle(placed_piece placed, size_t triangle, iges_vec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = placed_vertex(placed, placed_corner(placed, triangle, i));
}

/* A curve as a polyline, or the loose points of one entity; in the scene's coordinates. */
typedef struct point_trace {
    const iges_source *source;
    const iges_vec3 *points;
    size_t count;
    bool joined;
} point_trace;

/* False past the end. The curves come first. */
bool subject_get_trace(const meshed_scene *subject, size_t index, point_trace *trace);

/* The segments of a curve, or the loose points. */
static inline size_t trace_count_items(const point_trace *trace)
{
    return trace->joined && trace->count > 0 ? trace->count - 1 : trace->count;
}

/* For each vertex of a piece, the first vertex that has its position. Yours to free. */
uint32_t *find_first_vertices(const iges_mesh_piece *piece);

size_t subject_count_triangles(const meshed_scene *subject);

typedef void point_visitor(void *user, iges_vec3 point);

/* Visit each point of the faces, and of the traces unless `faces_only`. */
void subject_visit_points(const meshed_scene *subject, bool faces_only, point_visitor *visit,
                          void *user);

iges_box subject_get_box(const meshed_scene *subject, bool faces_only);

/* Whether the file gives anything a colour. */
bool subject_has_colors(const meshed_scene *subject);

/* Colours are 0xRRGGBB, in sRGB. These two are for what the file gives none. */
enum { PLAIN_FACE_COLOR = 0xb4c2d2, PLAIN_TRACE_COLOR = 0x20406c };

uint32_t pack_color(iges_vec3 rgb);
iges_vec3 unpack_color(uint32_t color);
uint32_t source_color(const iges_source *source, uint32_t plain);

/* The colours of all faces and traces, in rising order and each once. */
typedef struct color_palette {
    uint32_t *colors; /* For free(). */
    size_t count;
} color_palette;

color_palette subject_get_palette(const meshed_scene *subject);

/* Where one of its colours stands in a palette. */
size_t palette_find(const color_palette *palette, uint32_t color);

#endif
