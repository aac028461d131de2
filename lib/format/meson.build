lib_sources += files(
  'byte_stream.c',
  'card_writer.c',
  'cards.c',
  'comma_evidence.c',
  'compressed.c',
  'directory.c',
  'fields.c',
  'fields_odd.c',
  'global.c',
  'pair_records.c',
  'read.c',
  'records.c',
  'report.c',
  'sniff.c',
  'text.c',
  'units.c',
  'write.c',
)

avx512_args = ['-mavx512dq', '-mavx512vl', '-mavx512vbmi', '-mavx512vbmi2', '-mbmi', '-mbmi2', '-mlzcnt']
if host_machine.cpu_family() == 'x86_64' and cc.has_multi_arguments(avx512_args)
  lib_args += '-DIGES_HAVE_AVX512_SCANNER'
  lib_kernels += static_library('scanner-avx512', 'fields_avx512.c',
    c_args: avx512_args,
    include_directories: lib_include,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endif
