lib_sources += files(
  'crossing.c',
  'csg.c',
  'faces.c',
  'line_intersection.c',
  'primitive.c',
  'profile.c',
  'profile_check.c',
  'profile_path.c',
  'profile_search.c',
  'wireframe.c',
)
subdir('boolean')
subdir('revolve')
