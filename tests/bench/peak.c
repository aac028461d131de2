/* The processor's peak rate of arithmetic, at the width that the kernels use. */
#include "bench/bench.h"

#include "base/platform.h"

#if defined(__x86_64__) && defined(__GNUC__)

#include <immintrin.h>

enum { STEPS = 100000, CHAINS = 12 /* Enough independent sums to keep every unit busy. */ };

__attribute__((target("avx2,fma"))) static void multiply_and_add(void *user)
{
    double *lanes = user;
    __m256d factor = _mm256_loadu_pd(lanes), sums[CHAINS];
    for (int i = 0; i < CHAINS; i++)
        sums[i] = _mm256_set1_pd(i);
    for (int step = 0; step < STEPS; step++) {
        for (int i = 0; i < CHAINS; i++)
            sums[i] = _mm256_fmadd_pd(sums[i], factor, factor);
    }
    for (int i = 1; i < CHAINS; i++)
        sums[0] = _mm256_fmadd_pd(sums[0], factor, sums[i]);
    _mm256_storeu_pd(lanes + 4, sums[0]);
}

double fma_seconds(double patience)
{
    double factor_and_result[8] = {0.5, 0.5, 0.5, 0.5};
    if (!(iges_cpu_features() & IGES_CPU_AVX2))
        return 0;
    return best_time(patience, PROCESSOR_TIME, multiply_and_add, factor_and_result) /
           (STEPS * CHAINS);
}

#else

double fma_seconds(double patience)
{
    (void)patience;
    return 0;
}

#endif
