# What reads tables of input, which is also fuzzed.
table_reader_sources = files('fields.c', 'table.c', 'table_npy.c', 'table_ply.c', 'table_text.c')

commands += {
  'igeseval': executable('igeseval',
    table_reader_sources + files(
      'closest.c',
      'drawing.c',
      'main.c',
      'measures.c',
      'origin.c',
      'plan.c',
      'rays.c',
      'request.c',
      'samples.c',
      'sections.c',
      'session.c',
      'sheet.c',
      'sheet_binary.c',
      'spot.c',
      'targets.c',
    ),
    dependencies: tools_common_dep,
    install: true,
  ),
}
