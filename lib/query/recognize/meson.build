lib_sources += files(
  'deviation.c',
  'face_shape.c',
  'fit.c',
  'holes.c',
  'recognition.c',
)
