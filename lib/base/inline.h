/* For a function that is written once, and unrolled wherever a count is constant. */
#ifndef IGES_BASE_INLINE_H
#define IGES_BASE_INLINE_H

#include <stddef.h>

/* With a check on every access, the unrolled kernels would take many minutes to compile. */
#if defined(__has_feature) && !defined(__SANITIZE_ADDRESS__)
#if __has_feature(address_sanitizer)
#define IGES_SANITIZED
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define IGES_SANITIZED
#endif

#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(IGES_SANITIZED)
#define IGES_INLINE static inline __attribute__((always_inline))
#define IGES_APART static __attribute__((noinline))
/* Before a short loop: unrolled early, it lets the arrays that it indexes live in registers. */
#define IGES_UNROLLED _Pragma("GCC unroll 8")
#else
#define IGES_INLINE static inline
#define IGES_APART static
#define IGES_UNROLLED
#endif

/* Asks for memory that will soon be read. GCC drops a call that does no more, so it is inlined. */
IGES_INLINE void iges_prefetch(const void *start, size_t size)
{
#ifdef __GNUC__
    enum { CACHE_LINE = 64 };
    for (size_t offset = 0; offset < size; offset += CACHE_LINE)
        __builtin_prefetch((const char *)start + offset);
    __builtin_prefetch((const char *)start + size - 1);
#endif
    (void)start;
    (void)size;
}

#endif
