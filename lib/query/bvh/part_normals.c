/* Which way a part looks: on its faces, across its edges and at its vertices. */
#include "query/bvh/part_bvh.h"

enum { POLE_SAMPLES = 4 };

iges_vec3 iges_part_normal(const iges_part_bvh *index, uint32_t face, iges_uv at,
                           const iges_vec3 *derivatives)
{
    const iges_surface *surface = part_trimmed_face(index, face)->surface;
    iges_vec3 own[3];
    if (!derivatives) {
        surface_eval(surface, at, 1, own);
        derivatives = own;
    }
    iges_vec3 normal = iges_surface_normal(surface, at, derivatives);
    return index->topology.faces[face].reversed == surface->flipped
               ? normal
               : vec3_sub(vec3(0, 0, 0), normal);
}

static const iges_trim *coedge_trim(const iges_part_bvh *index, const iges_sewn_coedge *coedge)
{
    return &part_trimmed_face(index, coedge->face)->trims[coedge->trim];
}

static iges_vec3 coedge_normal(const iges_part_bvh *index, const iges_sewn_coedge *coedge, double s)
{
    return iges_part_normal(index, coedge->face, trim_point(coedge_trim(index, coedge), s), NULL);
}

/* A crease lies on a breakpoint, where the right piece is evaluated; this is the left one's. */
static iges_vec3 crease_far_normal(const iges_part_bvh *index, const iges_edge_leaf *leaf, double t)
{
    const iges_pcurve_segment *segment = leaf->proxy.curve.segments;
    int axis = pcurve_start(segment).u == pcurve_end(segment).u ? 0 : 1;
    iges_uv at = pcurve_point(segment, t);
    double breakpoint = uv_axis(at, axis);
    double step = breakpoint_step(part_trimmed_face(index, leaf->owner), axis, breakpoint);
    return iges_part_normal(index, leaf->owner, uv_with(at, axis, breakpoint - step), NULL);
}

iges_vec3 iges_edge_leaf_far_normal(const iges_part_bvh *index, const iges_edge_leaf *leaf,
                                    double t)
{
    if (leaf->coedge == IGES_NOT_ON_EDGE)
        return crease_far_normal(index, leaf, t);
    const iges_sewn_coedge *coedge = &index->topology.coedges[leaf->coedge];
    if (coedge->edge == IGES_NO_EDGE || index->topology.edges[coedge->edge].coedge_count < 2)
        return vec3(NAN, NAN, NAN);
    const iges_sewn_coedge *mate = &index->topology.coedges[coedge->next];
    double s = iges_project_on_trim(part_trimmed_face(index, mate->face)->surface,
                                    coedge_trim(index, mate), mate->s,
                                    adaptor_point(&leaf->proxy.curve, t), leaf->reach)
                   .t;
    return coedge_normal(index, mate, s);
}

/* The direction from one end of a coedge into it. A short chord has one even at no speed. */
static iges_vec3 leaving(const iges_part_bvh *index, const iges_sewn_coedge *coedge, double from,
                         double to)
{
    const iges_surface *surface = part_trimmed_face(index, coedge->face)->surface;
    const iges_trim *trim = coedge_trim(index, coedge);
    return vec3_unit(vec3_sub(surface_point(surface, trim_point(trim, iges_lerp(from, to, 1e-3))),
                              surface_point(surface, trim_point(trim, from))));
}

static void add_finite(iges_vec3 *sum, iges_vec3 term, double weight)
{
    if (vec3_is_finite(term) && isfinite(weight))
        *sum = vec3_add_scaled(*sum, term, weight);
}

/* The face's normal, times the angle that it fills between two coedges that follow one another. */
static void add_corner(const iges_part_bvh *index, const iges_sewn_coedge *in,
                       const iges_sewn_coedge *out, iges_vec3 *sum)
{
    if (in->edge == IGES_NO_EDGE) {
        for (int i = 0; i < POLE_SAMPLES; i++)
            add_finite(
                sum,
                coedge_normal(index, in, iges_lerp(in->s.min, in->s.max, (i + 0.5) / POLE_SAMPLES)),
                1.0 / POLE_SAMPLES);
    } else if (out->edge != IGES_NO_EDGE) {
        iges_vec3 back = leaving(index, in, in->s.max, in->s.min);
        iges_vec3 on = leaving(index, out, out->s.min, out->s.max);
        iges_vec3 normal = coedge_normal(index, in, in->s.max);
        double sine = vec3_dot(vec3_cross(on, back), normal);
        double angle =
            atan2(index->topology.faces[in->face].reversed ? -sine : sine, vec3_dot(on, back));
        add_finite(sum, normal, angle < 0 ? angle + IGES_TWO_PI : angle);
    }
}

bool iges_part_weigh_vertices(iges_arena *arena, iges_part_bvh *index)
{
    const iges_part_topology *topology = &index->topology;
    iges_vec3 *normals = iges_arena_zeroed(arena, topology->vertex_count, sizeof *normals);
    if (!normals)
        return false;
    for (size_t i = 0, loop_start = 0; i < topology->coedge_count; i++) {
        const iges_sewn_coedge *in = &topology->coedges[i], *out = in + 1;
        if (i + 1 == topology->coedge_count || out->face != in->face ||
            out->vertex[0] != in->vertex[1]) {
            out = &topology->coedges[loop_start];
            loop_start = i + 1;
        }
        if (!face_is_on_closed_shell(index, in->face))
            add_corner(index, in, out, &normals[in->vertex[1]]);
    }
    index->vertex_normals = normals;
    return true;
}
