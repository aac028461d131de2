test('igeswrite', python,
  args: [files('check_command.py'), meson.project_build_root()],
  depends: [commands['igescheck'], commands['igesq'], commands['igeswrite']],
  suite: 'commands',
  timeout: 120,
)

test('round-trip', python,
  args: [files('round_trip.py'), meson.project_build_root(), testdata_dir],
  depends: [commands['igescheck'], commands['igesq'], commands['igeswrite']],
  suite: 'commands',
  timeout: 600,
)
