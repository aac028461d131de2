project('igeskit', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments(
    # Only the kernels fuse, on purpose, so other results are the same on every machine.
    '-ffp-contract=off',
    '-fno-math-errno',
    '-fno-semantic-interposition',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
    '-Wvla',
    '-Wno-missing-field-initializers',
  ),
  language: 'c',
)

platform = host_machine.system() == 'windows' ? 'windows' : 'posix'
if platform == 'windows'
  add_project_arguments(
    # MinGW's printf is that of C99, but GCC would check formats against Microsoft's.
    '-D__USE_MINGW_ANSI_STDIO=1',
    '-Wno-format',
    # GCC cannot align the stack for AVX there, yet counts on it (its bug 54412).
    cc.get_supported_arguments('-Wa,-muse-unaligned-vector-move'),
    language: 'c',
  )
  add_project_link_arguments('-Wl,--stack,8388608', language: 'c')
endif

# A project that embeds igeskit gets the library alone, which needs no other package.
embedded = meson.is_subproject()
with_tools = get_option('tools').disable_auto_if(embedded).allowed()
with_tests = get_option('tests').disable_auto_if(embedded).require(with_tools,
  error_message: 'the tests run the commands',
).allowed()

if get_option('fuzzers')
  # Numbers come as decimal text, so tracing comparisons would only cost two thirds of the time.
  add_project_arguments('-fsanitize=fuzzer-no-link', '-fno-sanitize-coverage=trace-cmp',
    language: 'c',
  )
endif

# A wheel holds the package alone, with the library linked into its module.
with_python = get_option('python')
for_web = host_machine.system() == 'wasi'

subdir('lib')
if with_python
  subdir('tools/python')
endif
if for_web
  subdir('tools/web/binding')
endif
if with_tools
  commands = {} # From the name of each to its executable.
  subdir('tools')
  subdir('tools/completion')
  subdir('docs/man')
endif
if with_tests
  subdir('tests')
endif
