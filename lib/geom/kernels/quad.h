/*
 * Four doubles that are worked on together: a weighted point, or four derivatives of one function.
 * All intrinsics stand here and in wide.h, in the form that the file which compiles them chooses.
 */
#ifndef IGES_GEOM_KERNELS_QUAD_H
#define IGES_GEOM_KERNELS_QUAD_H

#include "base/inline.h"
#include "geom/curve.h"

/* Kernels are written once, and inlined where a degree or an order is constant, to be unrolled. */
#define KERNEL IGES_INLINE
#define KERNEL_APART IGES_APART
#define UNROLLED IGES_UNROLLED

enum { LANES = 4 };

#if defined(IGES_KERNELS_AVX2) || defined(IGES_KERNELS_AVX512)

#include <immintrin.h>

typedef __m256d quad;

KERNEL quad quad_of(double x, double y, double z, double w)
{
    return _mm256_setr_pd(x, y, z, w);
}
KERNEL quad quad_all(double value)
{
    return _mm256_set1_pd(value);
}
KERNEL quad quad_load(const void *four)
{
    return _mm256_loadu_pd(four);
}
KERNEL void quad_store_four(void *four, quad a)
{
    _mm256_storeu_pd(four, a);
}
KERNEL quad quad_add(quad a, quad b)
{
    return _mm256_add_pd(a, b);
}
KERNEL quad quad_sub(quad a, quad b)
{
    return _mm256_sub_pd(a, b);
}
KERNEL quad quad_mul(quad a, quad b)
{
    return _mm256_mul_pd(a, b);
}
KERNEL quad quad_add_product(quad sum, quad a, quad b)
{
    return _mm256_fmadd_pd(a, b, sum);
}
KERNEL quad quad_sub_product(quad sum, quad a, quad b)
{
    return _mm256_fnmadd_pd(a, b, sum);
}
KERNEL quad quad_div(quad a, quad b)
{
    return _mm256_div_pd(a, b);
}
KERNEL quad quad_sqrt(quad a)
{
    return _mm256_sqrt_pd(a);
}
KERNEL quad quad_min(quad a, quad b)
{
    return _mm256_min_pd(a, b);
}
KERNEL quad quad_max(quad a, quad b)
{
    return _mm256_max_pd(a, b);
}
KERNEL quad quad_rotate(quad a)
{
    return _mm256_permute4x64_pd(a, 0x39);
}
KERNEL quad quad_sums(quad a, quad b, quad c, quad d)
{
    quad ab = _mm256_hadd_pd(a, b), cd = _mm256_hadd_pd(c, d);
    return _mm256_add_pd(_mm256_permute2f128_pd(ab, cd, 0x21), _mm256_blend_pd(ab, cd, 0xc));
}
KERNEL quad quad_if_less(quad a, quad b, quad then, quad otherwise)
{
    return _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd(a, b, _CMP_LT_OQ));
}
KERNEL quad quad_if_zero(quad a, quad then, quad otherwise)
{
    return _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd(a, quad_all(0), _CMP_EQ_OQ));
}
KERNEL quad quad_weight(quad a)
{
    return _mm256_permute4x64_pd(a, 0xff);
}
KERNEL void quad_store(iges_vec3 *out, quad a)
{
    _mm_storeu_pd((double *)out, _mm256_castpd256_pd128(a));
    _mm_store_sd(&out->z, _mm256_extractf128_pd(a, 1));
}
KERNEL void quad_store_before_next(iges_vec3 *out, quad a)
{
    _mm256_storeu_pd((double *)out, a);
}
KERNEL void quad_store_points(iges_vec3 *out, quad x, quad y, quad z)
{
    const quad pairs[3] = {_mm256_unpacklo_pd(x, y), _mm256_blend_pd(z, x, 0xa),
                           _mm256_unpackhi_pd(y, z)};
    for (int i = 0; i < 3; i++)
        _mm_storeu_pd((double *)out + 2 * i, _mm256_castpd256_pd128(pairs[i]));
    for (int i = 0; i < 3; i++)
        _mm_storeu_pd((double *)(out + 2) + 2 * i, _mm256_extractf128_pd(pairs[i], 1));
}
KERNEL void quad_transpose(const quad in[LANES], quad out[LANES])
{
    quad even[2] = {_mm256_unpacklo_pd(in[0], in[1]), _mm256_unpacklo_pd(in[2], in[3])};
    quad odd[2] = {_mm256_unpackhi_pd(in[0], in[1]), _mm256_unpackhi_pd(in[2], in[3])};
    out[0] = _mm256_insertf128_pd(even[0], _mm256_castpd256_pd128(even[1]), 1);
    out[1] = _mm256_insertf128_pd(odd[0], _mm256_castpd256_pd128(odd[1]), 1);
    out[2] = _mm256_permute2f128_pd(even[0], even[1], 0x31);
    out[3] = _mm256_permute2f128_pd(odd[0], odd[1], 0x31);
}

#else

#include <string.h>

typedef struct quad {
    double x, y, z, w;
} quad;

KERNEL quad quad_of(double x, double y, double z, double w)
{
    return (quad){x, y, z, w};
}
KERNEL quad quad_all(double value)
{
    return quad_of(value, value, value, value);
}
KERNEL quad quad_load(const void *four)
{
    quad loaded;
    memcpy(&loaded, four, sizeof loaded);
    return loaded;
}
KERNEL void quad_store_four(void *four, quad a)
{
    memcpy(four, &a, sizeof a);
}
KERNEL quad quad_add(quad a, quad b)
{
    return quad_of(a.x + b.x, a.y + b.y, a.z + b.z, a.w + b.w);
}
KERNEL quad quad_sub(quad a, quad b)
{
    return quad_of(a.x - b.x, a.y - b.y, a.z - b.z, a.w - b.w);
}
KERNEL quad quad_mul(quad a, quad b)
{
    return quad_of(a.x * b.x, a.y * b.y, a.z * b.z, a.w * b.w);
}
KERNEL quad quad_add_product(quad sum, quad a, quad b)
{
    return quad_add(sum, quad_mul(a, b));
}
KERNEL quad quad_sub_product(quad sum, quad a, quad b)
{
    return quad_sub(sum, quad_mul(a, b));
}
KERNEL quad quad_div(quad a, quad b)
{
    return quad_of(a.x / b.x, a.y / b.y, a.z / b.z, a.w / b.w);
}
KERNEL quad quad_sqrt(quad a)
{
    return quad_of(sqrt(a.x), sqrt(a.y), sqrt(a.z), sqrt(a.w));
}
KERNEL quad quad_min(quad a, quad b)
{
    return quad_of(iges_min(a.x, b.x), iges_min(a.y, b.y), iges_min(a.z, b.z), iges_min(a.w, b.w));
}
KERNEL quad quad_max(quad a, quad b)
{
    return quad_of(iges_max(a.x, b.x), iges_max(a.y, b.y), iges_max(a.z, b.z), iges_max(a.w, b.w));
}
KERNEL quad quad_rotate(quad a)
{
    return quad_of(a.y, a.z, a.w, a.x);
}

/* The sum of the lanes of each. */
KERNEL quad quad_sums(quad a, quad b, quad c, quad d)
{
    return quad_of((a.x + a.y) + (a.z + a.w), (b.x + b.y) + (b.z + b.w), (c.x + c.y) + (c.z + c.w),
                   (d.x + d.y) + (d.z + d.w));
}
KERNEL quad quad_if_less(quad a, quad b, quad then, quad otherwise)
{
    return quad_of(a.x < b.x ? then.x : otherwise.x, a.y < b.y ? then.y : otherwise.y,
                   a.z < b.z ? then.z : otherwise.z, a.w < b.w ? then.w : otherwise.w);
}
KERNEL quad quad_if_zero(quad a, quad then, quad otherwise)
{
    return quad_of(a.x == 0 ? then.x : otherwise.x, a.y == 0 ? then.y : otherwise.y,
                   a.z == 0 ? then.z : otherwise.z, a.w == 0 ? then.w : otherwise.w);
}

/* The last lane in all four. */
KERNEL quad quad_weight(quad a)
{
    return quad_all(a.w);
}
KERNEL void quad_store(iges_vec3 *out, quad a)
{
    *out = vec3(a.x, a.y, a.z);
}

/* May spoil out[1], which the caller is about to write. */
KERNEL void quad_store_before_next(iges_vec3 *out, quad a)
{
    quad_store(out, a);
}

/* Four points, one from each lane. */
KERNEL void quad_store_points(iges_vec3 *out, quad x, quad y, quad z)
{
    out[0] = (iges_vec3){x.x, y.x, z.x};
    out[1] = (iges_vec3){x.y, y.y, z.y};
    out[2] = (iges_vec3){x.z, y.z, z.z};
    out[3] = (iges_vec3){x.w, y.w, z.w};
}
KERNEL void quad_transpose(const quad in[LANES], quad out[LANES])
{
    out[0] = quad_of(in[0].x, in[1].x, in[2].x, in[3].x);
    out[1] = quad_of(in[0].y, in[1].y, in[2].y, in[3].y);
    out[2] = quad_of(in[0].z, in[1].z, in[2].z, in[3].z);
    out[3] = quad_of(in[0].w, in[1].w, in[2].w, in[3].w);
}

#endif

KERNEL quad quad_reciprocal(quad a)
{
    return quad_div(quad_all(1), a);
}

KERNEL double quad_lane(const quad *a, size_t lane)
{
    return ((const double *)a)[lane];
}

KERNEL quad quad_of_vec3(iges_vec3 a)
{
    return quad_of(a.x, a.y, a.z, 0);
}

/* Writes `count` vectors, at least one. Only if `more` are about to follow may it spoil the next.
 */
KERNEL void quad_store_all(iges_vec3 *out, const quad *values, size_t count, bool more)
{
    for (size_t i = 0; i + 1 < count; i++)
        quad_store_before_next(&out[i], values[i]);
    if (more)
        quad_store_before_next(&out[count - 1], values[count - 1]);
    else
        quad_store(&out[count - 1], values[count - 1]);
}

#endif
