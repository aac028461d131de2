/* Integrals over a trimmed face. */
#ifndef IGES_TOPOLOGY_INTEGRATE_H
#define IGES_TOPOLOGY_INTEGRATE_H

#include "geom/elements.h"
#include "topology/trimmed_face.h"

/* Inertia needs four more fluxes along each axis; see iges_moments. */
enum { IGES_INERTIA_SUMS = IGES_MAX_SUMS, IGES_ALL_SUMS = IGES_INERTIA_SUMS + 12 };

typedef struct iges_integral {
    iges_integrand_fn *integrand;
    iges_vec3 origin;
    double unit;                /* Points and derivatives are divided by this length first. */
    double tolerance;           /* Relative. 0 asks for one quick, rough pass. */
    bool quadratic;             /* On a plane, the integrand is a polynomial of degree 2 at most. */
    iges_integrand_fn *further; /* May be NULL. Adds to the sums too, and gives no gauges. */
    double sums[IGES_ALL_SUMS];
    double error_estimate; /* The estimated error in the gauge's integral, added up. */
} iges_integral;

/* Adds to the integral's sums. The trimmed face must be bounded. False if memory ran out. */
bool iges_integrate_face(const iges_trimmed_face *trimmed, iges_integral *integral);

/* The moments of a face about an origin, with p the way from there and n along Su x Sv. */
typedef struct iges_moments {
    iges_vec3 origin;
    double area;
    iges_vec3 first;         /* Of p dA. */
    iges_vec3 flux[3];       /* Axis by axis, of p^k n dA for k = 0, 1 and 2. */
    double error_estimate;   /* In the area. */
    iges_vec3 cubic_flux;    /* These two only for inertia: of p^3 n dA, */
    iges_vec3 mixed_flux[3]; /* and of p^k q n dA, with q the coordinate after p. */
} iges_moments;

/* The tolerance that gives measures to better than 1e-9. */
#define IGES_FINE_TOLERANCE 2e-11

bool iges_face_moments(const iges_trimmed_face *trimmed, double tolerance, iges_moments *moments);
bool iges_face_moments_for_inertia(const iges_trimmed_face *trimmed, iges_moments *moments);

/*
 * A face's share of the volume that its shell encloses, by Gauss's theorem, and of that volume's
 * first moment about `origin`. All faces of a shell must be given the same origin.
 */
double iges_moments_volume(const iges_moments *moments, bool reversed, iges_vec3 origin,
                           iges_vec3 *first);

/* Adds the face's share of that volume's second moments, the integral of p p^T. */
void iges_moments_add_second(const iges_moments *moments, bool reversed, iges_vec3 origin,
                             double second[3][3]);

#endif
