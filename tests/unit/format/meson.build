unit_tests += {
  'reading': files('test_reading.c'),
  'spellings': files('test_spellings.c'),
  'scanners': files('test_scanners.c'),
  'damage': files('test_damage.c'),
  'entities': files('test_entities.c'),
  'named_params': files('test_named_params.c'),
  'definitions': files('test_definitions.c'),
  'edit': files('test_edit.c'),
  'write': files('test_write.c'),
  'nurbs': files('test_nurbs.c'),
  'regional_files': files('test_regional_files.c'),
  'assembly': files('test_assembly.c'),
  'locale': files('test_locale.c'),
  'number': files('test_number.c'),
}

# It makes links and cgroups; tests/windows follows references on Windows.
if platform == 'posix'
  unit_tests += {'external': files('test_external.c')}
endif
