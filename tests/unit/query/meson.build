unit_tests += {
  'rays': files('test_rays.c'),
  'closest': files('test_closest.c'),
  'sections': files('test_sections.c'),
  'section_measures': files('test_section_measures.c'),
}
