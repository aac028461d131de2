lib_sources += files(
  'box.c',
  'inertia.c',
  'length.c',
  'measure.c',
  'survey.c',
  'totals.c',
)
