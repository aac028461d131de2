# Checks on the project as a whole: its sources, its interface and its manual.

compile_c = cc.cmd_array()
test('headers-c', python, args: [files('headers.py'), 'c', compile_c], suite: 'project', timeout: 120)

compile_cpp = find_program('c++', 'clang++', native: true, required: false)
if compile_cpp.found()
  test('headers-c++', python,
    args: [files('headers.py'), 'c++', compile_cpp.full_path()],
    suite: 'project',
    timeout: 120,
  )
endif

test('layers', python, args: files('layers.py'), suite: 'project')
test('diagnostic-codes', python, args: files('diagnostic_codes.py'), suite: 'project')

all_commands = []
foreach name, command : commands
  all_commands += command
endforeach

# The rest run what was built, and know of no emulator.
if meson.is_cross_build()
  subdir_done()
endif

test('options', python, args: [files('options.py'), all_commands], suite: 'project')

link_c = compile_c
if get_option('b_coverage')
  link_c += '--coverage'
endif
if get_option('b_sanitize') != 'none'
  link_c += '-fsanitize=' + get_option('b_sanitize')
endif
test('examples', python,
  args: [files('examples.py'), libigeskit, all_commands, '--', link_c],
  protocol: 'tap',
  suite: 'project',
  timeout: 900,
)

if host_machine.system() == 'linux'
  interface = files('interface.py')
  test('interface', python, args: [interface, libigeskit_shared, compile_c], suite: 'project')
  run_target('check-interface', command: [python, interface, '--exact', libigeskit_shared, compile_c])
  run_target('record-interface', command: [python, interface, '--record', libigeskit_shared, compile_c])
endif
