igesmesh = executable('igesmesh', 'main.c', 'png_file.c', 'request.c',
  dependencies: [tools_common_dep, dependency('libpng')],
  install: true,
)
commands += {'igesmesh': igesmesh}
