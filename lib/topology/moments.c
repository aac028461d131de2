/* The integrals that area, volume and both centroids are made of. */
#include "topology/integrate.h"

#include "geom/kernels/kernels.h"

static iges_vec3 times(iges_vec3 a, iges_vec3 b)
{
    return vec3(a.x * b.x, a.y * b.y, a.z * b.z);
}

bool iges_face_moments(const iges_trimmed_face *trimmed, double tolerance, iges_moments *moments)
{
    double size = box_diagonal(trimmed->box), unit = size > 0 ? size : 1;
    iges_integral integral = {kernels_for(trimmed->surface->context)->sum_moments,
                              box_center(trimmed->box), unit, tolerance, true};
    if (!iges_integrate_face(trimmed, &integral))
        return false;
    double scale = unit * unit;
    *moments = (iges_moments){integral.origin, integral.sums[IGES_AREA_SUM] * scale,
                              vec3_scale(vec3_load(integral.sums + IGES_FIRST_SUMS), scale * unit)};
    moments->error_estimate = integral.error_estimate * scale;
    for (size_t power = 0; power < 3; power++) {
        moments->flux[power] =
            vec3_scale(vec3_load(integral.sums + IGES_FLUX_SUMS + 3 * power), scale);
        scale *= unit;
    }
    return true;
}

/* With q = p + d, the volume is the flux of q / 3, and its moment in x that of q_x^2 / 2. */
double iges_moments_volume(const iges_moments *moments, bool reversed, iges_vec3 origin,
                           iges_vec3 *first)
{
    const iges_vec3 *flux = moments->flux;
    double sign = reversed ? -1 : 1;
    iges_vec3 shift = vec3_sub(moments->origin, origin);
    iges_vec3 linear = vec3_add(flux[1], times(shift, flux[0]));
    *first = vec3_scale(vec3_add(flux[2], times(shift, vec3_add(flux[1], linear))), 0.5 * sign);
    return sign * (linear.x + linear.y + linear.z) / 3;
}
