# Built only on request: ninja -C build tests/bench/igesbench
large_file = executable('large_file', 'large_file.c',
  dependencies: igeskit_internal_dep,
  build_by_default: false,
)

bench_commands = {
  'GENERATOR': large_file,
  'IGESQ': commands['igesq'],
  'IGESEVAL': commands['igeseval'],
}
bench_args = []
bench_programs = []
foreach macro, program : bench_commands
  bench_args += '-D@0@="@1@"'.format(macro, program.full_path())
  bench_programs += program
endforeach

bench_sources = files(
  '../support/reference.c',
  '../solids/random_trees.c',
  'booleans.c',
  'embree.c',
  'growth.c',
  'main.c',
  'models.c',
  'output.c',
  'peak.c',
  'queries.c',
  'splines.c',
  'step.c',
  'support.c',
  'sweeps.c',
)
bench_deps = [igeskit_internal_dep]

# The peers are optional, and are linked into nothing else.
sisl = cc.find_library('sisl', has_headers: 'sisl.h', required: false)
if sisl.found()
  bench_sources += files('sisl.c')
  bench_args += '-DHAVE_SISL'
  bench_deps += sisl
endif

embree = cc.find_library('embree3', has_headers: 'embree3/rtcore.h', required: false)
if embree.found()
  bench_args += '-DHAVE_EMBREE'
  bench_deps += embree
endif

occt_prefix = get_option('occt')
occt_folder = (occt_prefix != '' ? occt_prefix : '/usr') / 'include' / 'opencascade'
occt_search = {'required': false, 'dirs': occt_prefix != '' ? [occt_prefix / 'lib'] : []}
# Version 7.8 renamed the libraries that read and write files.
occt_exchange = cc.find_library('TKDEIGES', kwargs: occt_search).found() ? 'TKDE' : 'TK'
has_occt = import('fs').exists(occt_folder / 'IGESControl_Reader.hxx')
assert(has_occt or occt_prefix == '', 'there is no Open CASCADE in ' + occt_prefix)
if (has_occt and cc.find_library(occt_exchange + 'IGES', kwargs: occt_search).found()
    and add_languages('cpp', native: false, required: false))
  bench_sources += files('occt.cpp', 'occt_booleans.cpp', 'occt_step.cpp')
  bench_args += '-DHAVE_OCCT'
  bench_deps += declare_dependency(
    include_directories: include_directories(occt_folder, is_system: true),
  )
  foreach name : [occt_exchange + 'IGES', occt_exchange + 'STEP', 'TKXSBase', 'TKMesh', 'TKTopAlgo',
                  'TKGeomAlgo', 'TKBRep', 'TKGeomBase', 'TKG3d', 'TKG2d', 'TKMath', 'TKernel',
                  'TKShHealing', 'TKBO', 'TKPrim']
    bench_deps += cc.find_library(name, kwargs: occt_search)
  endforeach
  if occt_prefix != ''
    # It was built against the C++ library beside it, and its headers deprecate what 7.6 needs.
    bench_deps += declare_dependency(
      compile_args: '-Wno-deprecated-declarations',
      link_args: ['-L' + occt_prefix / 'lib', '-Wl,-rpath,' + occt_prefix / 'lib'],
    )
  endif
endif

executable('igesbench', bench_sources,
  c_args: bench_args,
  cpp_args: bench_args,
  include_directories: test_support_include,
  dependencies: bench_deps,
  link_depends: bench_programs,
  build_by_default: false,
)

# The C side of python.py.
shared_module('batches', 'batches.c', dependencies: igeskit_static_dep, build_by_default: false)
