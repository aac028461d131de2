lib_sources += files(
  'builder.c',
  'cache.c',
  'conics.c',
  'curves.c',
  'face.c',
  'instances.c',
  'layout.c',
  'primitives.c',
  'roles.c',
  'scene.c',
  'solid.c',
  'surfaces.c',
)
