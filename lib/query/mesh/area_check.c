/*
 * Comparing a face's triangles with its integral, which sewing has mostly taken. If not, only a
 * doubtful face is integrated: any other is tiled exactly in (u, v), by triangles that have passed
 * their checks.
 */
#include "query/mesh/face_mesher.h"
#include "topology/integrate.h"

static iges_vec3 corner_position(const iges_face_mesher *mesher, size_t corner)
{
    const iges_face_mesh *face = mesher->face;
    uint32_t position = face->vertices[face->triangles[corner]].position;
    return position & IGES_OWN_POINT ? face->points[position ^ IGES_OWN_POINT]
                                     : mesher->part->positions.items[position];
}

static double mesh_area(const iges_face_mesher *mesher)
{
    double area = 0;
    for (size_t i = 0; i < 3 * mesher->face->triangle_count; i += 3) {
        iges_vec3 origin = corner_position(mesher, i);
        area += vec3_length(vec3_cross(vec3_sub(corner_position(mesher, i + 1), origin),
                                       vec3_sub(corner_position(mesher, i + 2), origin)));
    }
    return area / 2;
}

/* The tolerances let the area be off by the facets' share, and by the strips along the chords. */
static bool has_area(const iges_face_mesher *mesher, double found, double area)
{
    const double at_least = 0.03;
    const iges_mesh_tolerances *tolerances = mesher->tolerances;
    const iges_vec3 *positions = mesher->part->positions.items;
    const iges_part_topology *topology = mesher->part->topology;
    const iges_loop_node *nodes = mesher->nodes.items;
    double allowed = (at_least + tolerances->angle * tolerances->angle / 4) * fabs(area) +
                     tolerances->resolution * mesher->field->size;
    for (size_t i = 0; i < mesher->nodes.count && fabs(found - area) > allowed; i++) {
        double length =
            vec3_distance(positions[nodes[i].position], positions[nodes[nodes[i].next].position]);
        double sag = iges_max(length, mesher->least) * tolerances->angle / 6;
        if (nodes[i].coedge != IGES_NONE)
            sag += topology->edges[topology->coedges[nodes[i].coedge].edge].gap;
        allowed += length * iges_min(sag, tolerances->deflection);
    }
    return fabs(found - area) <= allowed;
}

void iges_check_area(iges_face_mesher *mesher, double rough_area)
{
    enum { MOST_RETRIES = 2 };
    iges_face_mesh *face = mesher->face;
    if ((rough_area == 0 && !mesher->doubtful) || face->triangle_count == 0)
        return;
    double area = mesh_area(mesher);
    iges_moments moments = {.area = rough_area};
    for (int step = rough_area != 0;; step++) {
        if (step > 0 && has_area(mesher, area, moments.area))
            return;
        if (step == 2)
            break;
        double precision = step == 0 ? 0 : IGES_PRINTED;
        if (!mesher_got(mesher, iges_face_moments(mesher->field->trimmed, precision, &moments)))
            return;
    }

    face->wrong_area = true;
    face->mesh_area = area;
    face->true_area = moments.area;
    if (face->retries++ < MOST_RETRIES)
        for (size_t i = 0; i < mesher->nodes.count; i++)
            iges_request_split(mesher, &mesher->nodes.items[i]);
}
