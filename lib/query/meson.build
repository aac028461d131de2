subdir('measure')
subdir('sample')
subdir('search')
subdir('mesh')

lib_sources += files(
  'solid/cast.c',
  'solid/handle.c',
  'solid/wireframe.c',
  'solid_rays.c',
)
