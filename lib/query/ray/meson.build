lib_sources += files(
  'candidates.c',
  'scene_rays.c',
  'select_hits.c',
  'solid_rays.c',
)
