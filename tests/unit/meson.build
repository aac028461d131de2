unit_tests = [
  'base',
  'primitives',
  'revolve',
  'solid_properties',
  'curves',
  'differential',
  'splines',
  'surfaces',
  'number',
  'triangulation',
  'measures',
  'scene',
  'trimming',
]

foreach name : unit_tests
  test(name, executable('test_' + name, 'test_' + name + '.c', dependencies: test_support_dep),
    suite: 'unit',
    timeout: 120,
  )
endforeach
