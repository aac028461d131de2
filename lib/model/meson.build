lib_sources += files(
  'face.c',
  'instances.c',
  'layout.c',
  'roles.c',
  'scene.c',
)
