# What reads tables of input, which is also fuzzed.
table_reader_sources = files(
  'columns.c', 'fields.c', 'read_mesh.c', 'read_npy.c', 'read_ply.c', 'read_text.c',
  'table_reader.c', 'text_layout.c',
)

commands += {
  'igeseval': executable('igeseval',
    table_reader_sources + files(
      'bodies.c', 'closest.c', 'drawing.c', 'hit.c', 'main.c', 'measures.c', 'origin.c', 'plan.c',
      'rays.c', 'request.c', 'samples.c', 'sections.c', 'session.c', 'shapes.c', 'table_writer.c',
      'targets.c', 'write_binary.c',
    ),
    dependencies: tools_common_dep,
    install: true,
  ),
}
