/* Small, seeded random numbers: the SplitMix64 sequence. */
#ifndef IGES_BASE_RANDOM_H
#define IGES_BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t iges_random_next(uint64_t *state)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* In [0, 1). */
static inline double iges_random_unit(uint64_t *state)
{
    return (double)(iges_random_next(state) >> 11) * 0x1p-53;
}

static inline double iges_random_between(uint64_t *state, double low, double high)
{
    return low + (high - low) * iges_random_unit(state);
}

#endif
