/* The integrals that area, volume, both centroids and inertia are made of. */
#include "topology/integrate.h"

#include "geom/kernels/kernels.h"

static iges_vec3 times(iges_vec3 a, iges_vec3 b)
{
    return vec3(a.x * b.x, a.y * b.y, a.z * b.z);
}

static iges_vec3 next_axes(iges_vec3 a)
{
    return vec3(a.y, a.z, a.x);
}

static void sum_inertia(const iges_elements *elements, const double *weights, size_t count,
                        double *sums, double *gauges) /* NOLINT(readability-non-const-parameter) */
{
    enum { LANES = 4 }; /* Sums that the compiler can keep side by side. */
    (void)gauges;
    for (size_t axis = 0; axis < 3; axis++) {
        const double *p = elements->point[axis], *q = elements->point[(axis + 1) % 3];
        double lanes[4][LANES] = {{0}};
        for (size_t i = 0; i < count; i += LANES) {
            for (size_t k = 0; k < LANES; k++) {
                double through = elements->normal[axis][i + k] * weights[i + k], x = p[i + k];
                lanes[0][k] += through * q[i + k];
                lanes[1][k] += through * q[i + k] * x;
                lanes[2][k] += through * q[i + k] * x * x;
                lanes[3][k] += through * x * x * x;
            }
        }
        for (size_t k = 0; k < 4; k++)
            sums[IGES_INERTIA_SUMS + 3 * k + axis] +=
                (lanes[k][0] + lanes[k][1]) + (lanes[k][2] + lanes[k][3]);
    }
}

static bool take_moments(const iges_trimmed_face *trimmed, double tolerance,
                         iges_integrand_fn *further, iges_moments *moments)
{
    double size = box_diagonal(trimmed->box), unit = size > 0 ? size : 1;
    iges_integral integral = {kernels_for(trimmed->surface->context)->sum_moments,
                              box_center(trimmed->box),
                              unit,
                              tolerance,
                              true,
                              further};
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
        moments->mixed_flux[power] =
            vec3_scale(vec3_load(integral.sums + IGES_INERTIA_SUMS + 3 * power), scale);
    }
    moments->cubic_flux = vec3_scale(vec3_load(integral.sums + IGES_INERTIA_SUMS + 9), scale);
    return true;
}

bool iges_face_moments(const iges_trimmed_face *trimmed, double tolerance, iges_moments *moments)
{
    return take_moments(trimmed, tolerance, NULL, moments);
}

bool iges_face_moments_for_inertia(const iges_trimmed_face *trimmed, iges_moments *moments)
{
    return take_moments(trimmed, IGES_FINE_TOLERANCE, sum_inertia, moments);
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

/* From the fluxes of p^k f for k = 0, 1 and 2, that of (p + d)^2 f. */
static iges_vec3 shift_square(const iges_vec3 flux[3], iges_vec3 d)
{
    return vec3_add(flux[2], times(d, vec3_add(vec3_scale(flux[1], 2), times(d, flux[0]))));
}

/* The integral of x^2 is the flux of x^3 / 3 along x, and that of x y is the flux of x^2 y / 2. */
void iges_moments_add_second(const iges_moments *moments, bool reversed, iges_vec3 origin,
                             double second[3][3])
{
    const iges_vec3 raised[3] = {moments->flux[1], moments->flux[2], moments->cubic_flux};
    double sign = reversed ? -1 : 1;
    iges_vec3 d = vec3_sub(moments->origin, origin), square = shift_square(moments->flux, d);
    iges_vec3 cube = vec3_add(shift_square(raised, d), times(d, square));
    iges_vec3 mixed = vec3_add(shift_square(moments->mixed_flux, d), times(next_axes(d), square));
    for (int axis = 0; axis < 3; axis++) {
        second[axis][axis] += sign * vec3_axis(cube, axis) / 3;
        second[axis][(axis + 1) % 3] += sign * vec3_axis(mixed, axis) / 2;
        second[(axis + 1) % 3][axis] += sign * vec3_axis(mixed, axis) / 2;
    }
}
