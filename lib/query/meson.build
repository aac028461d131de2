subdir('mesh')
subdir('search')

lib_sources += files(
  'measure/box.c',
  'measure/integrate.c',
  'measure/length.c',
  'measure/measure.c',
  'measure/moments.c',
  'measure/survey.c',
  'sampler.c',
  'sewing/match.c',
  'sewing/sew.c',
  'sewing/shells.c',
  'sewing/sides.c',
  'solid/cast.c',
  'solid/handle.c',
  'solid/wireframe.c',
  'solid_rays.c',
)
