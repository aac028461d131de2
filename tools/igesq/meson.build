commands += {
  'igesq': executable('igesq',
    files('check.c', 'list.c', 'main.c', 'params.c', 'rows.c', 'summary.c', 'tree.c'),
    dependencies: tools_common_dep,
    install: true,
  ),
}
