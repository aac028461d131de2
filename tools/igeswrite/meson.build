commands += {
  'igeswrite': executable('igeswrite',
    files('entities.c', 'global.c', 'main.c', 'model.c'),
    dependencies: tools_common_dep,
    install: true,
  ),
}
