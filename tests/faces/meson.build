check_boundaries = executable('check_boundaries', 'check_boundaries.c',
  dependencies: igeskit_internal_dep,
)

test('boundaries', check_boundaries,
  args: [testdata_dir / 'samples/rotor.igs', testdata_dir / 'faces/brep-cylinder.igs'],
  suite: 'fixtures',
)
