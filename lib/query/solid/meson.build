lib_sources += files(
  'handle.c',
  'passages.c',
)
