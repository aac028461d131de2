lib_sources += files(
  'domain.c',
)
