lib_sources = []
lib_kernels = [] # Static libraries, for files that need flags of their own.
public_include = include_directories('include')
lib_include = [public_include, include_directories('.')]
lib_deps = [cc.find_library('m', required: false), dependency('threads')]

# Each layer may use only those above it.
subdir('base')
subdir('geom')
subdir('format')
subdir('entity')
subdir('model')
subdir('query')

libigeskit = static_library('igeskit', lib_sources,
  include_directories: lib_include,
  dependencies: lib_deps,
  link_whole: lib_kernels,
  gnu_symbol_visibility: 'hidden',
)

# What the commands see: the public headers alone.
igeskit_static_dep = declare_dependency(
  link_with: libigeskit,
  include_directories: public_include,
  dependencies: lib_deps,
)

# What the tests see.
igeskit_internal_dep = declare_dependency(
  dependencies: igeskit_static_dep,
  include_directories: lib_include,
)
