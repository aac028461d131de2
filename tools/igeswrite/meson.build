# What reads a model in YAML or JSON, which is also fuzzed.
model_reader_sources = files('entities.c', 'global.c', 'model.c')

commands += {
  'igeswrite': executable('igeswrite',
    model_reader_sources + files('main.c'),
    dependencies: tools_common_dep,
    install: true,
  ),
}
