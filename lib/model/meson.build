lib_sources += files(
  'builder.c',
  'cache.c',
  'conics.c',
  'curves.c',
  'face.c',
  'instances.c',
  'layout.c',
  'roles.c',
  'scene.c',
  'surfaces.c',
)
