check_boundaries = executable('check_boundaries', 'check_boundaries.c',
  dependencies: igeskit_internal_dep,
)

test('boundaries', check_boundaries,
  args: [testdata_dir / 'samples/rotor.igs', testdata_dir / 'faces/brep-cylinder.igs'],
  suite: 'fixtures',
)

closed_models = []
foreach name : ['faces/ball-with-flat', 'faces/brep-cylinder', 'faces/occt-ball-with-flat',
                'faces/occt-revolved-circle', 'faces/uv-loop-retraces-rims', 'bodies/four-blocks',
                'bodies/neighbours-overlap', 'bodies/thin-wall-void', 'samples/rotor']
  closed_models += testdata_dir / name + '.igs'
endforeach
test('respelling', python,
  args: [files('respelling.py'), meson.project_build_root(), closed_models],
  depends: [commands['igesq'], commands['igeseval'], commands['igeswrite']],
  suite: 'commands',
)
