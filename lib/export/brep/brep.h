/*
 * A body as STEP and IGES Type 186 both have it: curves in space for its edges, analytic or NURBS
 * surfaces, and faces that are each in one piece.
 */
#ifndef IGES_EXPORT_BREP_H
#define IGES_EXPORT_BREP_H

#include "query/recognize/analytic.h"
#include "topology/topology.h"
#include <igeskit/nurbs.h>

typedef enum brep_curve_kind { BREP_LINE, BREP_CIRCLE, BREP_SPLINE } brep_curve_kind;

typedef struct brep_edge {
    uint32_t vertex[2];
    brep_curve_kind kind;
    iges_transform frame; /* Of a circle, which starts on x and runs anticlockwise about z. */
    double radius;
    size_t count; /* Of a cubic spline's points; it has four more knots. */
    const iges_vec3 *points;
    const double *knots;
    double gap; /* The farthest that the curve is from its faces and its vertices. */
} brep_edge;

/* An edge, as one of its faces has it. */
typedef struct brep_edge_source {
    iges_curve_adaptor curve;
    iges_range range;
    bool reversed; /* It runs against the edge. */
    double gap;    /* From the other face. */
} brep_edge_source;

/*
 * Finds the edge's curve from the source with the smaller gap, or else the first. If the other is
 * about as good, and is a line or a circle, that is taken. False if memory ran out.
 */
bool iges_brep_fit_edge(const brep_edge_source *sources, size_t source_count,
                        const iges_vec3 ends[2], double tolerance, iges_arena *arena,
                        brep_edge *edge);

typedef struct brep_surface {
    iges_analytic shape;
    iges_vec3 reference;     /* Where an analytic surface's angle is 0. */
    const iges_nurbs *nurbs; /* If the shape's kind is IGES_SHAPE_OTHER. */
    bool seamless;           /* The face's own seams are none of this surface, and are dropped. */
} brep_surface;

iges_status iges_brep_choose_surface(const iges_trimmed_face *face, double tolerance,
                                     iges_arena *arena, brep_surface *surface, iges_error *error);

typedef struct brep_coedge {
    uint32_t edge;
    bool forward;
    uint32_t sewn;            /* The part's coedge. */
    const iges_nurbs *pcurve; /* It runs the coedge's way. Mostly NULL. */
} brep_coedge;

/* It has the face on its left, as seen from the side of the written surface's normal. */
typedef struct brep_loop {
    brep_coedge *coedges;
    size_t count;
} brep_loop;

typedef struct brep_face {
    const brep_surface *surface;
    brep_loop *loops;
    size_t loop_count;
    bool has_outer;  /* The first loop is the outer one. */
    bool reversed;   /* Out of the material is against the surface's normal. */
    uint32_t source; /* The face of the body that it is, or is a piece of. */
} brep_face;

typedef IGES_ARRAY(brep_face) brep_face_list;

/* A sewn face, and which edges of its body are too short to be written. */
typedef struct brep_face_source {
    const iges_part_topology *topology;
    const iges_sewn_face *sewn;
    const iges_trimmed_face *trimmed;
    const bool *short_edges;
    uint32_t first_edge;
} brep_face_source;

/* Puts an analytic surface's seam and poles where readers expect them. `map` is from the part. */
void iges_brep_place_seam(const brep_face_source *face, const iges_transform *map,
                          brep_surface *surface);

/*
 * Appends it to `faces`, as one like `model` for each of its pieces, with the part's numbers for
 * edges. False if memory ran out.
 */
bool iges_brep_add_faces(const brep_face_source *source, brep_face model, iges_arena *arena,
                         brep_face_list *faces);

static inline bool coedge_is_seam(const iges_part_topology *topology, uint32_t index)
{
    const iges_sewn_coedge *own = &topology->coedges[index];
    return own->next != index && topology->coedges[own->next].face == own->face;
}

bool iges_brep_needs_pcurves(const iges_part_topology *topology, const iges_sewn_face *sewn,
                             const brep_surface *surface);

iges_status iges_brep_add_pcurves(const iges_part_topology *topology,
                                  const iges_trimmed_face *trimmed, const brep_face *face,
                                  double tolerance, iges_arena *arena, iges_error *error);

typedef struct brep_shell {
    const brep_face *faces;
    size_t face_count;
} brep_shell;

typedef struct brep_body {
    const iges_vec3 *vertices;
    const brep_edge *edges;
    const brep_shell *shells; /* The outer one, then the voids. */
    size_t vertex_count, edge_count, shell_count;
    bool closed;
    double gap; /* The widest between any two things that should meet. */
} brep_body;

#endif
