unit_tests += {
  'measures': files('test_measures.c'),
  'scene': files('test_scene.c'),
  'trimming': files('test_trimming.c'),
  'departures': files('test_departures.c'),
}
