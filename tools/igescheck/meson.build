# What reads a fixture, which is also fuzzed.
fixture_reader_sources = files('fixture.c', 'schema.c', 'skips.c')

commands += {
  'igescheck': executable('igescheck',
    fixture_reader_sources + files('contents.c', 'geometry.c', 'main.c', 'record.c', 'fixture_run.c'),
    dependencies: tools_common_dep,
    install: true,
  ),
}
