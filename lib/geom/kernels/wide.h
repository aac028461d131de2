/* As many doubles as the processor works on together, each of which belongs to another point. */
#ifndef IGES_GEOM_KERNELS_WIDE_H
#define IGES_GEOM_KERNELS_WIDE_H

#include "geom/kernels/quad.h"

#ifdef IGES_KERNELS_AVX512

enum { WIDTH = 8 };

typedef __m512d wide;

#define wide_all _mm512_set1_pd
#define wide_add _mm512_add_pd
#define wide_sub _mm512_sub_pd
#define wide_mul _mm512_mul_pd
#define wide_div _mm512_div_pd

KERNEL wide wide_add_product(wide sum, wide a, wide b)
{
    return _mm512_fmadd_pd(a, b, sum);
}
KERNEL wide wide_sub_product(wide sum, wide a, wide b)
{
    return _mm512_fnmadd_pd(a, b, sum);
}
KERNEL wide wide_if_less(wide a, wide b, wide then, wide otherwise)
{
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), otherwise, then);
}
KERNEL wide wide_of_quads(quad low, quad high)
{
    return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

/* Transposes the lower halves of four, and likewise their upper halves. */
KERNEL void transpose_halves(const wide in[LANES], wide out[LANES])
{
    const __m512i first = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
    const __m512i second = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
    wide even[2] = {_mm512_unpacklo_pd(in[0], in[1]), _mm512_unpacklo_pd(in[2], in[3])};
    wide odd[2] = {_mm512_unpackhi_pd(in[0], in[1]), _mm512_unpackhi_pd(in[2], in[3])};
    out[0] = _mm512_permutex2var_pd(even[0], first, even[1]);
    out[1] = _mm512_permutex2var_pd(odd[0], first, odd[1]);
    out[2] = _mm512_permutex2var_pd(even[0], second, even[1]);
    out[3] = _mm512_permutex2var_pd(odd[0], second, odd[1]);
}
KERNEL void wide_from_quads(const quad in[WIDTH], wide out[LANES])
{
    wide pairs[LANES];
    for (int i = 0; i < LANES; i++)
        pairs[i] = wide_of_quads(in[i], in[i + LANES]);
    transpose_halves(pairs, out);
}
KERNEL void wide_to_quads(const wide in[LANES], quad out[WIDTH])
{
    wide pairs[LANES];
    transpose_halves(in, pairs);
    for (int i = 0; i < LANES; i++) {
        out[i] = _mm512_castpd512_pd256(pairs[i]);
        out[i + LANES] = _mm512_extractf64x4_pd(pairs[i], 1);
    }
}
KERNEL wide wide_of(const double each[WIDTH])
{
    return _mm512_setr_pd(each[0], each[1], each[2], each[3], each[4], each[5], each[6], each[7]);
}

#else

enum { WIDTH = LANES };

typedef quad wide;

#define wide_all quad_all
#define wide_add quad_add
#define wide_sub quad_sub
#define wide_mul quad_mul
#define wide_div quad_div
#define wide_add_product quad_add_product
#define wide_sub_product quad_sub_product
#define wide_if_less quad_if_less

/* Between a quad for each point, and a wide for each of the four numbers. */
#define wide_from_quads quad_transpose
#define wide_to_quads quad_transpose

KERNEL wide wide_of(const double each[WIDTH])
{
    return quad_of(each[0], each[1], each[2], each[3]);
}

#endif

KERNEL wide wide_reciprocal(wide a)
{
    return wide_div(wide_all(1), a);
}

#endif
