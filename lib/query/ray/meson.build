lib_sources += files(
  'batch.c',
  'candidates.c',
  'order.c',
  'scene_rays.c',
  'select_hits.c',
  'solid_rays.c',
)
