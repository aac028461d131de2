/* Curvatures at four points at once, one in each lane. Nothing is fused, so all machines agree. */
#ifndef IGES_GEOM_KERNELS_CURVATURE_H
#define IGES_GEOM_KERNELS_CURVATURE_H

#include "geom/differential.h"
#include "geom/kernels/quad.h"

typedef struct four_vectors {
    quad x, y, z;
} four_vectors;

/* As an iges_bending. */
typedef struct four_bendings {
    quad a, b, c;
    four_vectors e1, e2;
} four_bendings;

KERNEL four_vectors four_of(const iges_vec3 *const at[LANES], size_t index)
{
    return (four_vectors){quad_of(at[0][index].x, at[1][index].x, at[2][index].x, at[3][index].x),
                          quad_of(at[0][index].y, at[1][index].y, at[2][index].y, at[3][index].y),
                          quad_of(at[0][index].z, at[1][index].z, at[2][index].z, at[3][index].z)};
}

KERNEL four_vectors four_scale(four_vectors a, quad factor)
{
    return (four_vectors){quad_mul(a.x, factor), quad_mul(a.y, factor), quad_mul(a.z, factor)};
}

KERNEL quad four_dot(four_vectors a, four_vectors b)
{
    return quad_add(quad_add(quad_mul(a.x, b.x), quad_mul(a.y, b.y)), quad_mul(a.z, b.z));
}

KERNEL four_vectors four_cross(four_vectors a, four_vectors b)
{
    return (four_vectors){quad_sub(quad_mul(a.y, b.z), quad_mul(a.z, b.y)),
                          quad_sub(quad_mul(a.z, b.x), quad_mul(a.x, b.z)),
                          quad_sub(quad_mul(a.x, b.y), quad_mul(a.y, b.x))};
}

/* Adding 0 turns -0 into 0. */
KERNEL quad quad_tidy(quad a)
{
    return quad_add(a, quad_all(0));
}

KERNEL four_vectors four_combine(four_vectors a, quad p, four_vectors b, quad q)
{
    a = four_scale(a, p);
    b = four_scale(b, q);
    return (four_vectors){quad_tidy(quad_add(a.x, b.x)), quad_tidy(quad_add(a.y, b.y)),
                          quad_tidy(quad_add(a.z, b.z))};
}

/* With e1 along Su. The area is taken from the cross product, since EG - F^2 cancels. */
KERNEL four_bendings regular_bendings(const iges_vec3 *const at[LANES])
{
    four_vectors su = four_of(at, IGES_SU), sv = four_of(at, IGES_SV), cross = four_cross(su, sv);
    quad per_area = quad_reciprocal(quad_sqrt(four_dot(cross, cross)));
    quad e = four_dot(su, su), speed = quad_sqrt(e), skew = quad_div(four_dot(su, sv), e);
    four_vectors normal = four_scale(cross, per_area);
    four_vectors e1 = {quad_div(su.x, speed), quad_div(su.y, speed), quad_div(su.z, speed)};
    quad l = four_dot(four_of(at, IGES_SUU), normal), m = four_dot(four_of(at, IGES_SUV), normal);
    quad n = four_dot(four_of(at, IGES_SVV), normal), mixed = quad_sub(m, quad_mul(skew, l));
    quad across = quad_sub(n, quad_mul(skew, quad_add(m, mixed)));
    return (four_bendings){quad_div(l, e), quad_mul(mixed, per_area),
                           quad_mul(quad_mul(across, per_area), quad_mul(e, per_area)), e1,
                           four_cross(normal, e1)};
}

/* The spread comes from the matrix: sqrt(H^2 - K) would lose half the digits at an umbilic. */
KERNEL void store_curvatures(const four_bendings *m, double side, size_t count, iges_curvature *out)
{
    const quad zero = quad_all(0), sign = quad_all(side), halving = quad_all(side / 2);
    quad half = quad_mul(quad_sub(m->a, m->c), halving), b = quad_mul(m->b, sign);
    quad spread = quad_sqrt(quad_add(quad_mul(half, half), quad_mul(b, b)));
    quad mean = quad_tidy(quad_mul(quad_add(m->a, m->c), halving));
    quad gaussian = quad_tidy(quad_sub(quad_mul(m->a, m->c), quad_mul(b, b)));
    quad large = quad_if_less(mean, zero, quad_sub(mean, spread), quad_add(mean, spread));
    quad small = quad_if_zero(large, zero, quad_tidy(quad_div(gaussian, large)));
    quad k1 = quad_if_less(small, large, large, small),
         k2 = quad_if_less(large, small, large, small);

    /* Of the two rows that give the direction of k1, the longer. */
    quad x = quad_if_less(half, zero, b, quad_add(half, spread));
    quad y = quad_if_less(half, zero, quad_sub(spread, half), b);
    quad length = quad_sqrt(quad_add(quad_mul(x, x), quad_mul(y, y)));
    x = quad_if_zero(length, quad_all(1), quad_div(x, length));
    y = quad_if_zero(length, zero, quad_div(y, length));
    four_vectors d1 = four_combine(m->e1, x, m->e2, y);
    four_vectors d2 = four_combine(m->e2, quad_mul(x, sign), m->e1, quad_mul(y, quad_all(-side)));

    for (size_t i = 0; i < count; i++)
        out[i] = (iges_curvature){quad_lane(&gaussian, i),
                                  quad_lane(&mean, i),
                                  quad_lane(&k1, i),
                                  quad_lane(&k2, i),
                                  {quad_lane(&d1.x, i), quad_lane(&d1.y, i), quad_lane(&d1.z, i)},
                                  {quad_lane(&d2.x, i), quad_lane(&d2.y, i), quad_lane(&d2.z, i)}};
}

/* In two loops over a block, since one chain of roots and quotients would leave the units idle. */
static void regular_curvatures(const iges_vec3 *derivatives, size_t size, size_t count, double side,
                               iges_curvature *out)
{
    enum { BLOCK = 8 * LANES };
    for (size_t start = 0; start < count; start += BLOCK) {
        size_t end = count - start < BLOCK ? count : start + BLOCK;
        four_bendings bendings[BLOCK / LANES];
        for (size_t i = start; i < end; i += LANES) {
            const iges_vec3 *at[LANES];
            for (size_t lane = 0; lane < LANES; lane++)
                at[lane] = derivatives + (i + lane < end ? i + lane : i) * size;
            bendings[(i - start) / LANES] = regular_bendings(at);
        }
        for (size_t i = start; i < end; i += LANES)
            store_curvatures(&bendings[(i - start) / LANES], side,
                             end - i < LANES ? end - i : LANES, out + i);
    }
}

static void bending_curvature(const iges_bending *m, double side, iges_curvature *out)
{
    four_bendings alike = {quad_all(m->a),
                           quad_all(m->b),
                           quad_all(m->c),
                           {quad_all(m->e1.x), quad_all(m->e1.y), quad_all(m->e1.z)},
                           {quad_all(m->e2.x), quad_all(m->e2.y), quad_all(m->e2.z)}};
    store_curvatures(&alike, side, 1, out);
}

#endif
