lib_sources += files(
  'arena.c',
  'box_tree.c',
  'box_walks.c',
  'context.c',
  'error.c',
  'file_name.c',
  'memory.c',
  'number_format.c',
  'number_parse.c',
  'parallel.c',
  for_web ? 'platform_wasi.c' : ['platform.c', 'platform_' + platform + '.c'],
  'polynomial.c',
  'transform.c',
  'point_tree.c',
)
lib_sources += custom_target(output: 'tables.c', command: find_program('tables.py'), capture: true)
