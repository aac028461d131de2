/* The kernels for AVX2 with FMA. Only this file is compiled with those flags. */
#define IGES_KERNELS_AVX2
#include "geom/kernels/table.h"

const iges_kernels iges_kernels_avx2 = KERNEL_TABLE;
