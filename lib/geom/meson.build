lib_sources += files(
  'arc_length.c',
  'beziers.c',
  'continuity.c',
  'curve.c',
  'curve_adaptor.c',
  'curve_proxy.c',
  'differential.c',
  'domain.c',
  'flatten.c',
  'kernels/portable.c',
  'kinds/composite.c',
  'kinds/conic.c',
  'kinds/cubic.c',
  'kinds/offset_curve.c',
  'kinds/offset_surface.c',
  'kinds/placed.c',
  'kinds/spline.c',
  'kinds/surface_curve.c',
  'kinds/sweep.c',
  'kinds/swept_surfaces.c',
  'pcurve_segment.c',
  'project_on_curve.c',
  'project_on_surface.c',
  'request.c',
  'series.c',
  'singular.c',
  'surface.c',
  'surface_analysis.c',
  'surface_proxy.c',
  'trim.c',
)

avx2_args = ['-mavx2', '-mfma']
if host_machine.cpu_family() == 'x86_64' and cc.has_multi_arguments(avx2_args)
  lib_args += '-DIGES_HAVE_AVX2_KERNELS'
  lib_kernels += static_library('kernels-avx2', 'kernels/avx2.c',
    c_args: avx2_args,
    include_directories: lib_include,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endif
