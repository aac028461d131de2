/* Eigenvalues and eigenvectors of a symmetric 3 x 3 matrix. */
#ifndef IGES_BASE_EIGEN_H
#define IGES_BASE_EIGEN_H

#include "base/vector.h"

#include <float.h>

typedef struct iges_matrix3 {
    double m[3][3];
} iges_matrix3;

typedef struct iges_eigen {
    double values[3];     /* Rising. */
    iges_vec3 vectors[3]; /* Of unit length, and right-handed. */
} iges_eigen;

/* Adds the outer product of `a` and `b`. */
static inline void matrix3_add_outer(iges_matrix3 *sum, iges_vec3 a, iges_vec3 b)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum->m[i][j] += vec3_axis(a, i) * vec3_axis(b, j);
}

/* The plane rotation that makes entry (p, q) zero. */
static inline void jacobi_rotate(double a[3][3], iges_vec3 vectors[3], int p, int q)
{
    int r = 3 - p - q;
    double theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    double t = copysign(1, theta) / (fabs(theta) + sqrt(theta * theta + 1));
    double c = 1 / sqrt(t * t + 1), s = t * c, rp = a[r][p], rq = a[r][q];
    a[p][p] -= t * a[p][q];
    a[q][q] += t * a[p][q];
    a[p][q] = a[q][p] = 0;
    a[r][p] = a[p][r] = c * rp - s * rq;
    a[r][q] = a[q][r] = s * rp + c * rq;
    iges_vec3 first = vectors[p];
    vectors[p] = vec3_add_scaled(vec3_scale(first, c), vectors[q], -s);
    vectors[q] = vec3_add_scaled(vec3_scale(first, s), vectors[q], c);
}

/* By cyclic Jacobi rotations: Press et al., Numerical Recipes, 11.1. */
static inline iges_eigen iges_symmetric_eigen(iges_matrix3 matrix)
{
    enum { MAX_ROTATIONS = 60 };
    double(*a)[3] = matrix.m;
    iges_vec3 vectors[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int turn = 0; turn < MAX_ROTATIONS; turn++) {
        int p = turn % 3, q = (p + 1) % 3;
        if (fabs(a[p][q]) > DBL_EPSILON * DBL_EPSILON * (fabs(a[p][p]) + fabs(a[q][q])))
            jacobi_rotate(a, vectors, p, q);
    }
    int low = a[1][1] < a[0][0], high = !low;
    int least = a[2][2] < a[low][low] ? 2 : low, most = a[2][2] >= a[high][high] ? 2 : high;
    int middle = 3 - least - most;
    return (iges_eigen){
        {a[least][least], a[middle][middle], a[most][most]},
        {vectors[least], vectors[middle], vec3_cross(vectors[least], vectors[middle])}};
}

#endif
