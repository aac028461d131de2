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
  'nurbs.c',
  'nurbs_fit.c',
  'nurbs_rows.c',
  'nurbs_trim.c',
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

vector_args = {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512dq', '-mavx512vl', '-mfma']}
foreach name, args : vector_args
  if host_machine.cpu_family() == 'x86_64' and cc.has_multi_arguments(args)
    lib_args += '-DIGES_HAVE_@0@_KERNELS'.format(name.to_upper())
    lib_kernels += static_library('kernels-' + name, 'kernels' / name + '.c',
      c_args: args,
      include_directories: lib_include,
      gnu_symbol_visibility: 'hidden',
      pic: true,
    )
  endif
endforeach
