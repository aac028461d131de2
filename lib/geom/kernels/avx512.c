/* The kernels for AVX-512, which give the very bits of those for AVX2. */
#define IGES_KERNELS_AVX512
#include "geom/kernels/table.h"

const iges_kernels iges_kernels_avx512 = KERNEL_TABLE;
