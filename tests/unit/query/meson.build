unit_tests += {
  'rays': files('test_rays.c'),
  'closest': files('test_closest.c'),
  'sections': files('test_sections.c'),
}
