tools_base_dep = declare_dependency(
  dependencies: [igeskit_static_dep, dependency('yaml-0.1'), dependency('zlib')]
    + (platform == 'posix' ? [dependency('iconv')] : []),
  include_directories: include_directories('..'),
  compile_args: ['-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64'],
)

tools_common_sources = files(
  'buffer.c',
  'document.c',
  'emit.c',
  'entities.c',
  'format.c',
  'input.c',
  'load.c',
  'options.c',
  'output.c',
  'pipeline.c',
  'platform_' + platform + '.c',
  'program.c',
  'progress.c',
  'quantities.c',
  'report.c',
  'text.c',
  'type_counts.c',
)

# What every command is built on.
tools_common_dep = declare_dependency(
  link_with: static_library('tools_common', tools_common_sources, dependencies: tools_base_dep),
  dependencies: tools_base_dep,
)
