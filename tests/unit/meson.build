unit_tests = {'arguments': files('test_arguments.c')}
subdir('format')
subdir('geom')
subdir('topology')
subdir('solid')
subdir('query')
subdir('mesh')
subdir('selection')
subdir('export')

foreach name, sources : unit_tests
  test(name, executable('test_' + name, sources, dependencies: test_support_dep),
    suite: name in ['reading', 'large_faces'] ? ['unit', 'threads'] : 'unit',
    timeout: 120,
  )
endforeach

test('scanner-avx512',
  executable('test_scanner_avx512', unit_tests['scanners'], dependencies: test_support_dep),
  args: 'avx512',
  suite: 'unit',
  timeout: 120,
)

# Its own arenas take the place of the library's.
test('failures',
  executable('test_failures', 'test_failures.c', '../../lib/base/arena.c',
    c_args: '-DIGES_ARENA_ITEM_BLOCKS',
    dependencies: test_support_dep,
  ),
  suite: 'unit',
  timeout: 120,
)

test('threads', executable('test_threads', 'test_threads.c', dependencies: test_support_dep),
  suite: ['unit', 'threads'],
  timeout: 120,
)

# Sanitizers, and code that is not optimised, take more.
if host_machine.system() == 'linux' and get_option('b_sanitize') == 'none' and get_option('optimization') != '0'
  test('stack', executable('test_stack', 'test_stack.c', dependencies: test_support_dep),
    suite: 'unit',
    timeout: 120,
  )
endif
