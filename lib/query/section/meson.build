lib_sources += files(
  'chains.c',
  'cut_face.c',
  'cut_part.c',
  'cut_scene.c',
  'integrals.c',
)
