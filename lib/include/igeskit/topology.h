/* A scene's boundary representation (B-rep): bodies, shells, faces, loops, edges and vertices. */
#ifndef IGESKIT_TOPOLOGY_H
#define IGESKIT_TOPOLOGY_H

#include <igeskit/scene.h>

IGES_BEGIN_DECLS

/**
 * How the faces of a scene are connected, and which way is out. Measures, meshes and queries read
 * the same sewing, so they agree with it. Threads may share it.
 *
 * Each kind of item is numbered from 0 across the scene, once for each instance, and what an item
 * holds is a run of those numbers. Points and lengths are in the scene's coordinates. Set `size`
 * in each struct that a call fills.
 */
typedef struct iges_topology iges_topology;

/** Where there is no such item. */
#define IGES_NO_INDEX SIZE_MAX

typedef struct iges_topology_options {
    size_t size;
    int threads; /**< Default: the model's. */
} iges_topology_options;

/** Sew whatever the scene has not sewn yet. The scene must outlive the result. */
IGES_API iges_status iges_topology_create(const iges_scene *scene,
                                          const iges_topology_options *options,
                                          iges_topology **topology, iges_error *error);

IGES_API void iges_topology_free(iges_topology *topology);

/** Shells that are open, and results that are in doubt. */
IGES_API const iges_diagnostics *iges_topology_get_diagnostics(const iges_topology *topology);

/** A solid with its voids, or faces that are connected but do not close; in its place. */
typedef struct iges_body {
    size_t size;
    size_t number;      /**< From 1, as iges_scene_options selects it; a selection keeps it. */
    iges_source source; /**< Of its solid; for loose faces, what they have in common. */
    bool closed;        /**< It bounds a volume. */
    size_t first_shell, shell_count; /**< The outer shell, then the voids. */
    size_t first_face, face_count;
    size_t first_edge, edge_count;
    size_t first_vertex, vertex_count;
    size_t open_edge_count;   /**< Edges with one face, or whose faces disagree on the outside. */
    double max_gap;           /**< The widest gap that was closed. */
    size_t original;          /**< The first body that is an instance of the same one, or itself. */
    iges_transform transform; /**< From the coordinates that those share; it may mirror. */
    size_t occurrence;        /**< The lowest that holds all its faces; see assembly.h. */
} iges_body;

/** Faces that are connected by their edges. */
typedef struct iges_brep_shell {
    size_t size;
    size_t body;
    size_t first_face, face_count;
    size_t open_edge_count;
    bool closed;
    bool is_void; /**< A cavity: its faces look into it. */
} iges_brep_shell;

/** A face of the scene, as a shell has it. A wall that two solids share is a face of each. */
typedef struct iges_brep_face {
    size_t size;
    size_t scene_face; /**< For iges_scene_get_face(), which has the surface and the source. */
    size_t shell;
    size_t first_loop, loop_count; /**< None if the face is infinite. */
    bool reversed;                 /**< Out of the material is -(Su x Sv). */
} iges_brep_face;

/**
 * A chain of coedges that closes in (u, v), with the face on its left there. So it runs along
 * seams and poles, and a face that is cut by a seam may have several outer loops.
 */
typedef struct iges_brep_loop {
    size_t size;
    size_t face;
    size_t first_coedge, coedge_count; /**< In order. */
    bool outer;                        /**< Otherwise it is a hole. */
} iges_brep_loop;

/** One face's use of an edge. */
typedef struct iges_brep_coedge {
    size_t size;
    size_t face, loop;
    size_t edge;       /**< IGES_NO_INDEX if it is a single point in space, as at a pole. */
    size_t partner;    /**< The other coedge of that edge, or IGES_NO_INDEX. */
    size_t start, end; /**< Vertices. */
    bool forward;      /**< It runs the way of its edge. */
} iges_brep_coedge;

typedef struct iges_brep_edge {
    size_t size;
    size_t body;
    size_t coedges[2]; /**< It runs with the first. The second is IGES_NO_INDEX if it is free. */
    size_t start, end; /**< Vertices; the same one if the edge is a closed curve. */
    double gap;        /**< How far apart its two faces were seen to be. */
    bool open;         /**< It has one face, or two that disagree on the outside. */
    bool seam;         /**< Both coedges are on one face. */
} iges_brep_edge;

typedef struct iges_brep_vertex {
    size_t size;
    size_t body;
    iges_vec3 point; /**< The mean of its coedges' ends. */
    double gap;      /**< How far the farthest of those is from it. */
} iges_brep_vertex;

IGES_API size_t iges_topology_count_bodies(const iges_topology *topology);
IGES_API size_t iges_topology_count_shells(const iges_topology *topology);
IGES_API size_t iges_topology_count_faces(const iges_topology *topology);
IGES_API size_t iges_topology_count_loops(const iges_topology *topology);
IGES_API size_t iges_topology_count_coedges(const iges_topology *topology);
IGES_API size_t iges_topology_count_edges(const iges_topology *topology);
IGES_API size_t iges_topology_count_vertices(const iges_topology *topology);

/* Each of these fails with IGES_ERR_NOT_FOUND past the end, and none allocates. */
IGES_API iges_status iges_topology_get_body(const iges_topology *topology, size_t index,
                                            iges_body *body, iges_error *error);
IGES_API iges_status iges_topology_get_shell(const iges_topology *topology, size_t index,
                                             iges_brep_shell *shell, iges_error *error);
IGES_API iges_status iges_topology_get_face(const iges_topology *topology, size_t index,
                                            iges_brep_face *face, iges_error *error);
IGES_API iges_status iges_topology_get_loop(const iges_topology *topology, size_t index,
                                            iges_brep_loop *loop, iges_error *error);
IGES_API iges_status iges_topology_get_coedge(const iges_topology *topology, size_t index,
                                              iges_brep_coedge *coedge, iges_error *error);
IGES_API iges_status iges_topology_get_edge(const iges_topology *topology, size_t index,
                                            iges_brep_edge *edge, iges_error *error);
IGES_API iges_status iges_topology_get_vertex(const iges_topology *topology, size_t index,
                                              iges_brep_vertex *vertex, iges_error *error);

/** The body that a face of the scene is in; one of them, if two share it. Else IGES_NO_INDEX. */
IGES_API size_t iges_topology_find_body(const iges_topology *topology, size_t scene_face);

/**
 * An edge as a curve, from its start to its end, for any call that takes one. It lies exactly on
 * the face of its first coedge. Borrowed; valid until the topology is freed.
 */
IGES_API iges_status iges_topology_get_edge_curve(const iges_topology *topology, size_t edge,
                                                  const iges_curve **curve, iges_error *error);

/**
 * A coedge's pcurve: its course on its face's surface, with u and v as x and y. That of an edge's
 * first coedge has the same parameter as the edge's curve. Borrowed likewise.
 */
IGES_API iges_status iges_topology_get_pcurve(const iges_topology *topology, size_t coedge,
                                              const iges_curve **curve, iges_error *error);

IGES_END_DECLS

#endif
