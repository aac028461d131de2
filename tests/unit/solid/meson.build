unit_tests += {
  'booleans': files('test_booleans.c'),
  'primitives': files('test_primitives.c'),
  'revolve': files('test_revolve.c'),
  'solid_properties': files('test_solid_properties.c'),
}
