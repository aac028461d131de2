# The module is built for size, but for the inner loops, which take twice as long unless unrolled.
inner_paths = ['lib/format/fields', 'lib/format/cards', 'lib/geom/kernels/']
inner_sources = []
other_sources = files('bodies.c', 'bridge.c', 'export.c', 'geometry.c', 'measure.c', 'mesh.c',
  'model.c', 'query.c', 'scene.c',
)
foreach source : lib_sources
  is_inner = false
  foreach path : inner_paths
    is_inner = is_inner or '@0@'.format(source).contains(path)
  endforeach
  if is_inner
    inner_sources += source
  else
    other_sources += source
  endif
endforeach

archives = [
  static_library('inner', inner_sources,
    c_args: ['-O2', '-DIGES_BATCH_IN_LANES=0'],
    include_directories: lib_include,
    pic: false,
  ),
  static_library('igeskit', other_sources,
    c_args: '-Wno-missing-prototypes', # JavaScript is the only caller of what is exported.
    include_directories: lib_include,
    pic: false,
  ),
]

# Linked here, since executable() passes flags that wasm-ld does not know.
custom_target(input: archives, output: 'igeskit.wasm', build_by_default: true,
  command: [cc.cmd_array(), get_option('c_link_args'), '-mexec-model=reactor', '-o', '@OUTPUT@',
    '-Wl,--whole-archive', '@INPUT@', '-Wl,--no-whole-archive',
    '-Wl,--strip-all,--compress-relocations',
    # Evaluation keeps its tables on the stack. Placed first, the stack traps if it overflows.
    '-Wl,-z,stack-size=1048576,--stack-first',
  ],
)
