# Each target is a libFuzzer program when the option is on. Otherwise it replays its seeds, and the
# inputs in testdata/fuzz/NAME that once showed a fault, as an ordinary test.
fuzz_targets = {
  'reader': {
    'sources': files('fuzz_reader.c', 'mutate.c', '../support/invariants.c'),
    'dependencies': [igeskit_internal_dep],
    'seeds': ['faces', 'reading', 'solids'],
  },
  'model': {
    'sources': files('fuzz_model.c', 'mutate.c'),
    'dependencies': [igeskit_internal_dep],
    'seeds': ['core', 'faces', 'reading', 'solids', 'surfaces'],
  },
  'convert': {
    'sources': files('fuzz_convert.c', 'mutate.c', '../support/invariants.c'),
    'dependencies': [igeskit_internal_dep],
    'seeds': ['core', 'faces', 'reading'],
  },
  'fixture': {
    'sources': files('fuzz_fixture.c') + fixture_reader_sources,
    'dependencies': [tools_common_dep],
    'seeds': ['core', 'faces', 'reading', 'samples', 'solids'],
  },
  'writer': {
    'sources': files('fuzz_writer.c', 'mutate.c', '../support/invariants.c') + model_reader_sources,
    'dependencies': [tools_common_dep, igeskit_internal_dep],
    'seeds': ['faces', 'reading', 'solids', 'writing'],
  },
  'table': {
    'sources': files('fuzz_table.c') + table_reader_sources,
    'dependencies': [tools_common_dep],
    'seeds': ['tables'],
  },
}

fs = import('fs')
foreach name, target : fuzz_targets
  inputs = []
  foreach folder : target['seeds'] + ['fuzz' / name]
    if fs.is_dir(testdata_dir / folder)
      inputs += testdata_dir / folder
    endif
  endforeach

  program = executable('fuzz_' + name, target['sources'],
    get_option('fuzzers') ? [] : files('replay.c'),
    include_directories: test_support_include,
    dependencies: target['dependencies'],
    link_args: get_option('fuzzers') ? ['-fsanitize=fuzzer'] : [],
  )
  if get_option('fuzzers')
    configure_file(output: name + '.seeds', configuration: {'FOLDERS': '\n'.join(inputs)},
      input: 'seeds.in',
    )
  else
    test('replay-' + name, program, args: inputs, suite: 'fuzz', timeout: 300)
  endif
endforeach
