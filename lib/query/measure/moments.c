/* The integrals that area, volume and both centroids are made of. */
#include "query/measure/integrate.h"

enum { AREA = 0, FIRST = 1, FLUX = 4 };

static iges_vec3 times(iges_vec3 a, iges_vec3 b)
{
    return vec3(a.x * b.x, a.y * b.y, a.z * b.z);
}

static void add_to(double *sums, iges_vec3 value)
{
    sums[0] += value.x;
    sums[1] += value.y;
    sums[2] += value.z;
}

static void sum_moments(const iges_element *elements, size_t count, double *sums, double *gauges)
{
    double area = 0;
    iges_vec3 first = {0}, flux[3] = {{0}};
    for (size_t i = 0; i < count; i++) {
        iges_vec3 point = elements[i].point,
                  normal = vec3_scale(elements[i].normal, elements[i].weight);
        double density = vec3_length(elements[i].normal), piece = density * elements[i].weight;
        area += piece;
        first = vec3_add_scaled(first, point, piece);
        flux[0] = vec3_add(flux[0], normal);
        flux[1] = vec3_add(flux[1], times(normal, point));
        flux[2] = vec3_add(flux[2], times(times(normal, point), point));
        /* The density alone is constant on a cylinder, where the moments are not. */
        gauges[i] = density * (1 + 0.3 * point.x + 0.5 * point.y + 0.4 * point.z);
    }
    sums[AREA] += area;
    add_to(sums + FIRST, first);
    for (size_t power = 0; power < 3; power++)
        add_to(sums + FLUX + 3 * power, flux[power]);
}

bool iges_region_moments(const iges_region *region, double tolerance, iges_moments *moments)
{
    double size = box_diagonal(region->box), unit = size > 0 ? size : 1;
    iges_integral integral = {sum_moments, box_center(region->box), unit, tolerance, true};
    if (!iges_integrate_region(region, &integral))
        return false;
    double scale = unit * unit;
    *moments = (iges_moments){integral.origin, integral.sums[AREA] * scale,
                              vec3_scale(vec3_load(integral.sums + FIRST), scale * unit)};
    moments->doubt = integral.doubt * scale;
    for (size_t power = 0; power < 3; power++) {
        moments->flux[power] = vec3_scale(vec3_load(integral.sums + FLUX + 3 * power), scale);
        scale *= unit;
    }
    return true;
}

/* With q = p + d, the volume is the flux of q / 3, and its moment in x that of q_x^2 / 2. */
double iges_moments_volume(const iges_moments *moments, iges_vec3 origin, iges_vec3 *first)
{
    const iges_vec3 *flux = moments->flux;
    iges_vec3 shift = vec3_sub(moments->origin, origin);
    iges_vec3 linear = vec3_add(flux[1], times(shift, flux[0]));
    *first = vec3_scale(vec3_add(flux[2], times(shift, vec3_add(flux[1], linear))), 0.5);
    return (linear.x + linear.y + linear.z) / 3;
}
