/* For a function that is written once, and unrolled wherever a count is constant. */
#ifndef IGES_BASE_INLINE_H
#define IGES_BASE_INLINE_H

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define IGES_INLINE static inline __attribute__((always_inline))
#define IGES_APART static __attribute__((noinline))
#else
#define IGES_INLINE static inline
#define IGES_APART static
#endif

#endif
