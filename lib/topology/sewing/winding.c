/*
 * The generalised winding number of a shell round a point. Jacobson, Kavan and Sorkine-Hornung,
 * "Robust inside-outside segmentation using generalized winding numbers", 2013.
 */
#include "topology/sewing/sewer.h"

/* Beyond this many of its own diagonals, a face subtends what its vector area does. */
static const double FAR = 2.5;

static double solid_angle(iges_vec3 way, iges_vec3 area)
{
    double distance = vec3_length(way);
    return vec3_dot(way, area) / (distance * distance * distance);
}

static void sum_solid_angle(const iges_elements *elements, const double *weights, size_t count,
                            double *sums, double *gauges)
{
    const double(*p)[IGES_MAX_NODES] = elements->point, (*n)[IGES_MAX_NODES] = elements->normal;
    for (size_t i = 0; i < count; i++) {
        iges_vec3 way = {p[0][i], p[1][i], p[2][i]}, normal = {n[0][i], n[1][i], n[2][i]};
        gauges[i] = vec3_length(normal) / vec3_length2(way);
        sums[0] += weights[i] * solid_angle(way, normal);
    }
}

bool iges_winding_number(iges_sewer *sewer, const iges_loose_shell *shell, iges_vec3 point,
                         double *number)
{
    double angle = 0;
    for (size_t i = 0; i < shell->sewn.face_count; i++) {
        uint32_t face = shell_face(sewer, shell, i);
        const iges_trimmed_face *trimmed = sewer_face(sewer, face);
        const iges_moments *moments = &sewer->moments[face];
        iges_integral integral = {sum_solid_angle, point, 1, IGES_VISIBLE};
        iges_vec3 way =
            vec3_sub(vec3_add_scaled(moments->origin, moments->first, 1 / moments->area), point);
        if (vec3_length(way) > FAR * box_diagonal(trimmed->box))
            integral.sums[0] = solid_angle(way, moments->flux[0]);
        else if (!iges_integrate_face(trimmed, &integral))
            return false;
        angle += sewer->faces[face].reversed ? -integral.sums[0] : integral.sums[0];
    }
    *number = angle / (4 * IGES_PI);
    return true;
}
