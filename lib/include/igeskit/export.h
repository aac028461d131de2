/* Meshes as STL, OBJ, PLY and glTF files. */
#ifndef IGESKIT_EXPORT_H
#define IGESKIT_EXPORT_H

#include <igeskit/mesh.h>
#include <igeskit/write.h>

IGES_BEGIN_DECLS

/** In each of these a closed mesh stays closed. */
typedef enum iges_mesh_format {
    IGES_MESH_STL = 1, /**< Triangles alone, in single precision. */
    IGES_MESH_OBJ = 2, /**< Triangles, normals, curves, points and names. */
    IGES_MESH_MTL = 3, /**< The materials that an OBJ file refers to. */
    IGES_MESH_PLY = 4, /**< Triangles, normals and colours; without faces, curves and points. */
    IGES_MESH_GLB = 5, /**< Binary glTF 2.0: all of it and the assembly, in metres and as floats. */
    IGES_MESH_ASCII_STL = 6 /**< STL as text, with a `solid` for each name. */
} iges_mesh_format;

/** Which axis of the model points up. IGES does not say. */
typedef enum iges_up_axis { IGES_UP_DEFAULT = 0, IGES_UP_Y = 1, IGES_UP_Z = 2 } iges_up_axis;

/** Told what a file cannot hold, on the thread that made the call. `warning` ends with the call. */
typedef void iges_warning_fn(void *user, const iges_diagnostic *warning);

typedef struct iges_export_options {
    size_t size;
    /** What a header calls the unit. Default: the file's, or "unknown" in a scaled scene. */
    const char *unit;
    double mm_per_unit; /**< For GLB. Default: from the file and the scene's scale. */
    /** For OBJ: the name of its MTL file, without blanks, which readers split at. Default: none. */
    const char *material_file;
    iges_up_axis up;  /**< For GLB. Default: y, which keeps the model's axes. */
    bool split_faces; /**< For PLY: each face has its own vertices, with (u, v). */
    iges_warning_fn *warn;
    void *warn_user;
} iges_export_options;

/**
 * Write a mesh to a callback. The same mesh always gives the same bytes.
 *
 * @return IGES_ERR_NOT_FOUND if there is nothing that the format can hold; IGES_ERR_DOMAIN if the
 *         coordinates overflow single precision; IGES_ERR_LIMIT if the mesh is too large for the
 *         format; IGES_ERR_ARGUMENT, IGES_ERR_IO or IGES_ERR_MEMORY.
 */
IGES_API iges_status iges_mesh_write_stream(const iges_mesh *mesh, iges_mesh_format format,
                                            iges_write_fn *write, void *user,
                                            const iges_export_options *options, iges_error *error);

/** Whether the file gives anything in the mesh a colour, so that an MTL file is worth writing. */
IGES_API bool iges_mesh_has_colors(const iges_mesh *mesh);

/** A mesh, sorted into groups that can each be had as a mesh of its own. */
typedef struct iges_mesh_groups iges_mesh_groups;

typedef enum iges_mesh_grouping {
    IGES_GROUP_BY_BODY = 1, /**< Curves and points are in no body, and so in no group. */
    IGES_GROUP_BY_NAME = 2  /**< What has no name is a group too. */
} iges_mesh_grouping;

/** Borrowed. */
typedef struct iges_mesh_group {
    /** The names from the top of the assembly down, with a dot between them. May be empty. */
    const char *name;
    /**
     * The same as part of a file's name: safe on POSIX and on Windows, at most 120 bytes long, and
     * unlike that of any other group in either case. Without a name: the body's number, or
     * "unnamed".
     */
    const char *file_name;
    size_t body; /**< Its number, from 1; or 0 if the groups are by name. */
} iges_mesh_group;

/** The mesh must outlive the groups. Fails with IGES_ERR_NOT_FOUND if there would be none. */
IGES_API iges_status iges_mesh_groups_create(const iges_mesh *mesh, iges_mesh_grouping grouping,
                                             iges_mesh_groups **groups, iges_error *error);

IGES_API void iges_mesh_groups_free(iges_mesh_groups *groups);

IGES_API size_t iges_mesh_groups_count(const iges_mesh_groups *groups);

/** NULL past the end. */
IGES_API const iges_mesh_group *iges_mesh_groups_get(const iges_mesh_groups *groups, size_t index);

/**
 * Copy a group into a mesh, which is yours to free. Its summary has its own triangle count and box,
 * and otherwise speaks of the whole mesh, which also keeps the diagnostics.
 */
IGES_API iges_status iges_mesh_groups_extract(const iges_mesh_groups *groups, size_t index,
                                              iges_mesh **mesh, iges_error *error);

/** A column of a point cloud, such as {"double", "x"} or {"uchar", "red"}. */
typedef struct iges_ply_property {
    const char *type, *name;
} iges_ply_property;

/**
 * Write the header of a binary PLY point cloud. Follow it with the rows, packed, in this machine's
 * byte order. Its length does not depend on `point_count`, so it can be written again at the end.
 *
 * @return IGES_ERR_ARGUMENT or IGES_ERR_IO.
 */
IGES_API iges_status iges_ply_write_header(const iges_ply_property *properties,
                                           size_t property_count, uint64_t point_count,
                                           const char *unit, iges_write_fn *write, void *user,
                                           iges_error *error);

IGES_END_DECLS

#endif
