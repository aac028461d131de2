interpreter = import('python').find_installation()

interpreter.extension_module('_core',
  files(
    'core/call.c',
    'core/edit.c',
    'core/export.c',
    'core/geometry.c',
    'core/handle.c',
    'core/layout.c',
    'core/mesh.c',
    'core/model.c',
    'core/module.c',
    'core/nurbs.c',
    'core/params.c',
    'core/query.c',
    'core/scene.c',
    'core/solid.c',
    'core/topology.c',
  ),
  dependencies: [igeskit_static_dep, interpreter.dependency(include_type: 'system')],
  # The module keeps its copy of the library to itself.
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'hidden',
  subdir: 'igeskit',
  install: true,
)

interpreter.install_sources(
  files(
    '../../testdata/samples/rotor.igs',
    'igeskit/__init__.py',
    'igeskit/_arguments.py',
    'igeskit/_built.py',
    'igeskit/_core.pyi',
    'igeskit/_entity.py',
    'igeskit/_errors.py',
    'igeskit/_files.py',
    'igeskit/_geometry.py',
    'igeskit/_mesh.py',
    'igeskit/_model.py',
    'igeskit/_nurbs.py',
    'igeskit/_parts.py',
    'igeskit/_picture.py',
    'igeskit/_recognition.py',
    'igeskit/_results.py',
    'igeskit/_scene.py',
    'igeskit/_solid.py',
    'igeskit/_tables.py',
    'igeskit/py.typed',
  ),
  pure: false, # Beside the module.
  subdir: 'igeskit',
)
