lib_sources += files(
  'in_scene.c',
  'on_patch.c',
  'on_shape.c',
)
