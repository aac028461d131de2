test('fixtures', commands['igescheck'],
  args: ['--tap', testdata_dir],
  protocol: 'tap',
  suite: 'fixtures',
  timeout: 300,
)

# The scripts run what was built, and know of no emulator.
if meson.is_cross_build()
  subdir_done()
endif

cli_env = environment({'PYTHONDONTWRITEBYTECODE': '1'})
cli_commands = []
foreach name : ['igesq', 'igeseval', 'igescheck', 'igeswrite']
  cli_env.set(name.to_upper(), commands[name].full_path())
  cli_commands += commands[name]
endforeach

foreach name : ['common', 'igescheck', 'igesq', 'queries', 'samples', 'tables']
  test('cli-' + name, python,
    args: files('test_' + name + '.py'),
    env: cli_env,
    depends: cli_commands,
    suite: name in ['queries', 'samples'] ? ['cli', 'threads'] : 'cli',
    timeout: 300,
  )
endforeach
