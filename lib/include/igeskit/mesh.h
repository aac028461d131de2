/* Tessellation: triangle meshes within a tolerance of the exact faces. */
#ifndef IGESKIT_MESH_H
#define IGESKIT_MESH_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

typedef struct iges_mesh iges_mesh;

typedef struct iges_mesh_options {
    size_t size;
    double tolerance; /**< Chordal deflection: how far the mesh may stray from the faces. */
    double angle;     /**< Angular deflection along a triangle edge, up to pi / 2. Default: 0.5. */
    size_t max_triangles; /**< Over all instances. Default: 50 million. */
    int threads;          /**< Default: the model's. */
    /** The tolerance as a part of the scene's diagonal, if `tolerance` is 0. Default: 0.001. */
    double relative_tolerance;
} iges_mesh_options;

/**
 * Mesh a scene. Faces share the points of the edges where they meet, so faces that close up give a
 * closed mesh that faces outwards. A face that fails is left out, with an error among the mesh's
 * diagnostics.
 *
 * @return IGES_ERR_LIMIT if it takes more than `max_triangles`, mostly from an estimate and before
 *         the work is done; IGES_ERR_ARGUMENT, IGES_ERR_MEMORY or IGES_ERR_CANCELLED.
 */
IGES_API iges_status iges_mesh_create(const iges_scene *scene, const iges_mesh_options *options,
                                      iges_mesh **mesh, iges_error *error);

IGES_API void iges_mesh_free(iges_mesh *mesh);

/** The scene that it was made from, which must outlive it. */
IGES_API const iges_scene *iges_mesh_get_scene(const iges_mesh *mesh);

/** Faces that failed, and where the mesh is open. */
IGES_API const iges_diagnostics *iges_mesh_get_diagnostics(const iges_mesh *mesh);

/** Totals over all instances. Borrowed. */
typedef struct iges_mesh_summary {
    size_t triangle_count, failed_face_count, open_edge_count;
    size_t coarse_face_count; /**< Faces that were meshed, but miss the tolerance or the angle. */
    double tolerance, angle;  /**< As used. */
    iges_box box;             /**< The bounding box of the triangles and lines. */
} iges_mesh_summary;

IGES_API const iges_mesh_summary *iges_mesh_get_summary(const iges_mesh *mesh);

/** A corner of triangles, as one face sees it. */
typedef struct iges_vertex {
    iges_vec3 normal; /**< The exact unit normal, on the side that the triangles face. */
    iges_uv at;
    uint32_t position; /**< Faces that meet here have a vertex each, and share the position. */
    iges_de de;        /**< Of the face. */
} iges_vertex;

/** A run of items in one of a piece's arrays. */
typedef struct iges_run {
    size_t first, count;
} iges_run;

/** The mesh of faces that are placed together, in their own coordinates. Borrowed. */
typedef struct iges_mesh_piece {
    size_t position_count, vertex_count, triangle_count, segment_count, face_count;
    const iges_vec3 *positions;
    const iges_vertex *vertices;
    const uint32_t *triangles;      /**< Three vertices each, anticlockwise seen from outside. */
    const uint32_t *segments;       /**< Two positions each, along the faces' edges; no seams. */
    const iges_run *face_vertices;  /**< For each face, in order and without gaps. */
    const iges_run *face_triangles; /**< Likewise; empty if the face failed. */
    size_t open_segment_count;      /**< The first so many segments lie on open edges. */
    /**
     * For each face, mostly 0. A wall that the file gives once for two solids is meshed for each,
     * and so many triangles at the end of its run close the second, with vertices of their own.
     */
    const size_t *second_side_counts;
} iges_mesh_piece;

/** An instance of a piece. Borrowed. */
typedef struct iges_mesh_placement {
    size_t piece;
    size_t first_face;        /**< Face i of the piece is face first_face + i of the scene. */
    iges_transform transform; /**< Rotates, translates and scales uniformly. */
    bool mirrored;            /**< It also mirrors, so reverse each triangle once it is placed. */
} iges_mesh_placement;

/** A wire as a polyline, in the scene's coordinates. One that jumps has several. Borrowed. */
typedef struct iges_mesh_line {
    size_t wire;
    size_t count;
    const iges_vec3 *points;
} iges_mesh_line;

IGES_API size_t iges_mesh_count_pieces(const iges_mesh *mesh);
IGES_API size_t iges_mesh_count_placements(const iges_mesh *mesh);
IGES_API size_t iges_mesh_count_lines(const iges_mesh *mesh);

/* Each of these is NULL past the end. */
IGES_API const iges_mesh_piece *iges_mesh_get_piece(const iges_mesh *mesh, size_t index);
IGES_API const iges_mesh_placement *iges_mesh_get_placement(const iges_mesh *mesh, size_t index);
IGES_API const iges_mesh_line *iges_mesh_get_line(const iges_mesh *mesh, size_t index);

IGES_END_DECLS

#endif
