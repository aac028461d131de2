lib_sources += files(
  'crossing.c',
  'faces.c',
  'meet.c',
  'path.c',
  'primitive.c',
  'profile.c',
  'profile_check.c',
  'profile_search.c',
)
