/* The kernels in plain C, which are the reference for the others. */
#include "geom/kernels/table.h"

const iges_kernels iges_kernels_portable = KERNEL_TABLE;
