lib_sources += files(
  'envelope.c',
  'region.c',
  'revolve.c',
  'silhouette.c',
  'swept_volume.c',
)
