/* Measuring a mesh against its scene, by brute force and through the public interface alone. */
#ifndef IGES_SUPPORT_MESH_AUDIT_H
#define IGES_SUPPORT_MESH_AUDIT_H

#include <igeskit/mesh.h>

/* Of triangles of the mesh as it is placed. */
typedef struct mesh_audit {
    size_t triangle_count;
    double area, volume;
    double deviation;    /* The farthest that a point of a triangle was found from its surface. */
    double vertex_error; /* The farthest that a vertex is from the point at its (u, v). */
    double normal_error; /* The same for its normal. */
    double turn;         /* The widest angle between the normals at the ends of a side. */
    double tilt;         /* The widest between a triangle and the normal at one of its corners. */
    size_t
        flipped_count; /* Triangles that face against the sum of those normals, or have no area. */
} mesh_audit;

/* Adds one face of a placement to an audit that began as zeros. */
void audit_face(const iges_scene *scene, const iges_mesh *mesh, size_t placement, size_t face,
                mesh_audit *audit);

mesh_audit audit_mesh(const iges_scene *scene, const iges_mesh *mesh);

/* Sides of the triangles of each piece, once corners are joined where their floats are equal. */
typedef struct edge_counts {
    size_t open;    /* Not run along as often in one direction as in the other. */
    size_t crowded; /* In more than two triangles, or of no length. */
} edge_counts;

edge_counts count_edges(const iges_mesh *mesh);

/* From a point to the nearest triangle. */
double distance_to_mesh(const iges_mesh *mesh, iges_vec3 point);

#endif
