unit_tests = [
  'arguments',
  'base',
  'rays',
  'closest',
  'sections',
  'locale',
  'damage',
  'entities',
  'reading',
  'spellings',
  'scanners',
  'primitives',
  'revolve',
  'solid_properties',
  'curves',
  'differential',
  'splines',
  'surfaces',
  'number',
  'definitions',
  'edit',
  'write',
  'triangulation',
  'mesh',
  'mesh_shapes',
  'measures',
  'scene',
  'trimming',
  'departures',
]

foreach name : unit_tests
  test(name, executable('test_' + name, 'test_' + name + '.c', dependencies: test_support_dep),
    suite: name == 'reading' ? ['unit', 'threads'] : 'unit',
    timeout: 120,
  )
endforeach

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
