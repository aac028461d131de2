test_support_deps = [igeskit_internal_dep, dependency('cmocka')]
test_support_include = include_directories('..')
test_support_args = ['-DTESTDATA_DIR="@0@"'.format(testdata_dir)]

test_support_dep = declare_dependency(
  link_with: static_library('test-support',
    files(
      'building.c',
      'check.c',
      'deck.c',
      'draft.c',
      'indexed.c',
      'exercises.c',
      'exercises_converting.c',
  'exercises_editing.c',
  'exercises_exporting.c',
      'solids.c',
      'invariants.c',
      'reference.c',
      'shapes.c',
      'mesh_audit.c',
      'meshed.c',
      'surveyed.c',
    ),
    c_args: test_support_args,
    include_directories: test_support_include,
    dependencies: test_support_deps,
  ),
  compile_args: test_support_args,
  include_directories: test_support_include,
  dependencies: test_support_deps,
)
