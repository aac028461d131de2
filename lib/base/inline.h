/* For a function that is written once, and unrolled wherever a count is constant. */
#ifndef IGES_BASE_INLINE_H
#define IGES_BASE_INLINE_H

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define IGES_INLINE static inline __attribute__((always_inline))
#define IGES_APART static __attribute__((noinline))
/* Before a short loop: unrolled early, it lets the arrays that it indexes live in registers. */
#define IGES_UNROLLED _Pragma("GCC unroll 8")
#else
#define IGES_INLINE static inline
#define IGES_APART static
#define IGES_UNROLLED
#endif

#endif
