lib_sources += files(
  'index.c',
  'part_bvh.c',
  'part_normals.c',
  'solid_bvh.c',
  'subdivision.c',
)
