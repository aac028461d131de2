/* Where an analytic surface has its seam and its poles, which readers add for themselves. */
#include "export/brep/brep.h"

enum { RIM_STEPS = 16, MOST_RIMS = 16, POLE_TRIES = 4 };

/* A face may overlap itself a little, so its extent only roughly tells where its seam is. */
static void start_at_seam(const brep_face_source *face, const iges_transform *map,
                          brep_surface *surface)
{
    const iges_part_topology *topology = face->topology;
    for (uint32_t i = 0; i < face->sewn->coedge_count; i++) {
        uint32_t coedge = face->sewn->first_coedge + i;
        if (!coedge_is_seam(topology, coedge))
            continue;
        iges_vec3 vertex =
            transform_point(map, topology->vertices[topology->coedges[coedge].vertex[0]]);
        iges_vec3 way = vec3_unit(analytic_radial(&surface->shape, vertex));
        if (vec3_distance(way, surface->reference) < IGES_VISIBLE)
            surface->reference = way;
    }
}

static bool has_seam_and_both_poles(const brep_face_source *face)
{
    int poles = 0, on_seam = 0;
    for (uint32_t i = 0; i < face->sewn->coedge_count; i++) {
        poles += face->topology->coedges[face->sewn->first_coedge + i].edge == IGES_NO_EDGE;
        on_seam += coedge_is_seam(face->topology, face->sewn->first_coedge + i);
    }
    return poles >= 2 && on_seam > 0;
}

/* The face's coedge of that number; NULL if it is a seam or a pole. */
static const iges_sewn_coedge *rim_of(const brep_face_source *face, uint32_t number)
{
    uint32_t index = face->sewn->first_coedge + number;
    const iges_sewn_coedge *coedge = &face->topology->coedges[index];
    return coedge->edge == IGES_NO_EDGE || coedge_is_seam(face->topology, index) ? NULL : coedge;
}

/* From an axis through a sphere's centre to the face's rims. */
static double clearance(const brep_face_source *face, iges_vec3 centre, iges_vec3 axis)
{
    double least = INFINITY;
    for (uint32_t i = 0; i < face->sewn->coedge_count; i++) {
        const iges_sewn_coedge *rim = rim_of(face, i);
        for (size_t k = 0; rim && k < RIM_STEPS; k++) {
            iges_uv at =
                trim_point(&face->trimmed->trims[rim->trim], iges_range_step(rim->s, k, RIM_STEPS));
            iges_vec3 way = vec3_sub(surface_point(face->trimmed->surface, at), centre);
            least = iges_min(vec3_length(vec3_cross(way, axis)), least);
        }
    }
    return least;
}

/* Tries places to the right of a rim, which is off the face, and keeps the clearest as the pole. */
static void try_poles(const brep_face_source *face, const iges_sewn_coedge *rim, double *clearest,
                      brep_surface *sphere)
{
    const iges_trimmed_face *trimmed = face->trimmed;
    iges_uv middle[2];
    trim_eval(&trimmed->trims[rim->trim], range_middle(rim->s), 1, middle);
    iges_uv right = uv_scale((iges_uv){middle[1].v, -middle[1].u}, range_width(rim->s));
    for (int i = 0; i < POLE_TRIES; i++) {
        iges_uv at = uv_add(middle[0], uv_scale(right, pow(3, -1 - i)));
        at =
            (iges_uv){range_clamp(trimmed->extent[0], at.u), range_clamp(trimmed->extent[1], at.v)};
        iges_vec3 axis =
            vec3_unit(vec3_sub(surface_point(trimmed->surface, at), sphere->shape.origin));
        double clear = iges_trimmed_face_contains(trimmed, at, (iges_uv){0, 0})
                           ? 0
                           : clearance(face, sphere->shape.origin, axis);
        if (clear > *clearest) {
            *clearest = clear;
            sphere->shape.axis = axis;
            sphere->reference = vec3_perpendicular(axis);
            sphere->seamless = true;
        }
    }
}

/*
 * Of a sphere that keeps both poles and some of its seam, readers may take the hole for the face.
 * With a pole in the hole instead it is a plain cap.
 */
static void move_pole_into_hole(const brep_face_source *face, brep_surface *sphere)
{
    double clearest = 0;
    for (uint32_t i = 0, tried = 0; i < face->sewn->coedge_count && tried < MOST_RIMS; i++)
        if (rim_of(face, i)) {
            try_poles(face, rim_of(face, i), &clearest, sphere);
            tried++;
        }
}

void iges_brep_place_seam(const brep_face_source *face, const iges_transform *map,
                          brep_surface *surface)
{
    if (surface->shape.kind > IGES_SHAPE_PLANE)
        start_at_seam(face, map, surface);
    if (surface->shape.kind == IGES_SHAPE_SPHERE && has_seam_and_both_poles(face))
        move_pole_into_hole(face, surface);
}
