lib_sources = []
lib_kernels = [] # Static libraries, for files that need flags of their own.
lib_args = []
public_include = include_directories('include')
lib_include = [public_include, include_directories('.')]
lib_deps = [cc.find_library('m', required: false), dependency('threads')]

# Each layer may use only those above it.
subdir('base')
subdir('geom')
subdir('topology')
subdir('solid')
subdir('format')
subdir('entity')
subdir('model')
subdir('query')
subdir('export')

if for_web
  subdir_done() # tools/web compiles the sources into its module.
endif

libigeskit = static_library('igeskit', lib_sources,
  c_args: lib_args,
  include_directories: lib_include,
  dependencies: lib_deps,
  link_whole: lib_kernels,
  gnu_symbol_visibility: 'hidden',
  pic: true,
  install: not with_python,
)

# The shared library is linked from the same objects.
version_script = meson.current_source_dir() / 'igeskit.map'
version_script_arg = '-Wl,--version-script=' + version_script
exports = {}
if platform == 'windows'
  # Symbols have no visibility there, so the DLL is given the list of those that are public.
  exports = {
    'vs_module_defs': custom_target(output: 'igeskit.def', capture: true, build_always_stale: true,
      command: [find_program('exports.py'), meson.current_source_dir() / 'include' / 'igeskit'],
    ),
  }
endif
libigeskit_shared = shared_library('igeskit',
  kwargs: exports,
  link_whole: libigeskit,
  include_directories: public_include, # For the igeskit.pc that `meson devenv` offers.
  dependencies: lib_deps,
  link_args: cc.get_supported_link_arguments(version_script_arg, '-Wl,-Bsymbolic-functions'),
  link_depends: version_script,
  version: meson.project_version(),
  install: not with_python,
)

if not with_python
  install_subdir('include/igeskit', install_dir: get_option('includedir'))
  import('pkgconfig').generate(libigeskit_shared,
    description: 'Read IGES files and evaluate their geometry exactly',
    libraries_private: lib_deps,
  )
endif

# What the commands see: the public headers alone.
igeskit_static_dep = declare_dependency(
  link_with: libigeskit,
  include_directories: public_include,
  dependencies: lib_deps,
)

igeskit_shared_dep = declare_dependency(
  link_with: libigeskit_shared,
  include_directories: public_include,
)

# What dependency('igeskit') gives another project: the first of these, unless it asks.
if get_option('default_library') == 'static'
  meson.override_dependency('igeskit', igeskit_static_dep, static: true)
  meson.override_dependency('igeskit', igeskit_shared_dep, static: false)
else
  meson.override_dependency('igeskit', igeskit_shared_dep, static: false)
  meson.override_dependency('igeskit', igeskit_static_dep, static: true)
endif

# What the tests see.
igeskit_internal_dep = declare_dependency(
  dependencies: igeskit_static_dep,
  include_directories: lib_include,
)
