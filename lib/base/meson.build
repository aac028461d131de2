lib_sources += files(
  'arena.c',
  'context.c',
  'error.c',
  'gauss.c',
  'memory.c',
  'parallel.c',
  'platform.c',
  'polynomial.c',
  'transform.c',
)
