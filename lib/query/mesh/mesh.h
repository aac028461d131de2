/* A finished mesh from within, and the steps that make it. */
#ifndef IGES_MESH_MESH_H
#define IGES_MESH_MESH_H

#include "query/mesh/part.h"

struct iges_mesh {
    const iges_scene *scene;
    iges_arena arena;
    iges_diagnostics diagnostics;
    iges_mesh_summary summary;
    iges_mesh_piece *pieces;
    iges_mesh_placement *placements;
    iges_mesh_line *lines;
    size_t piece_count, placement_count, line_count;
    const size_t *point_sets; /* Those of the scene that belong to it; NULL for all. */
    size_t point_set_count;
};

/* A scene, and the options with their defaults filled in. */
typedef struct iges_mesh_job {
    const iges_scene *scene;
    iges_mesh_options options;
} iges_mesh_job;

/* The tolerances for something within `box`, which is shown `scale` times as large. */
iges_mesh_tolerances iges_mesh_tolerances_for(const iges_mesh_options *options, iges_box box,
                                              double scale);

/* Refuses a count of triangles or segments that is over the limit. */
iges_status iges_mesh_check_count(const iges_mesh_options *options, double count, const char *what,
                                  iges_error *error);

/* Meshes the parts, which have their `part`, `index`, `copies` and `tolerances`, in `arena`. */
iges_status iges_mesh_parts(const iges_mesh_job *job, iges_part_mesh *parts, size_t count,
                            iges_arena *arena, iges_error *error);

/* Makes a part into a piece of the mesh, and reports on it. False if memory ran out. */
bool iges_mesh_add_piece(iges_mesh *mesh, iges_part_mesh *part);

/* Adds the scene's wires to the mesh. */
iges_status iges_mesh_wires(const iges_mesh_job *job, iges_mesh *mesh, iges_error *error);

#endif
