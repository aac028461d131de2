unit_tests += {
  'base': files('test_base.c'),
  'curves': files('test_curves.c'),
  'differential': files('test_differential.c'),
  'numerics': files('test_numerics.c'),
  'splines': files('test_splines.c'),
  'surfaces': files('test_surfaces.c'),
}
