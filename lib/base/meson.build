lib_sources += files(
  'arena.c',
  'context.c',
  'error.c',
  'gauss.c',
  'memory.c',
  'number_format.c',
  'number_parse.c',
  'number_powers.c',
  'parallel.c',
  'platform.c',
  'polynomial.c',
  'transform.c',
)
