lib_sources += files(
  'box.c',
  'length.c',
  'measure.c',
  'survey.c',
)
