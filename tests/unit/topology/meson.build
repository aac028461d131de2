unit_tests += {
  'bodies': files('test_bodies.c'),
  'measures': files('test_measures.c'),
  'scene': files('test_scene.c'),
  'trimming': files('test_trimming.c'),
  'departures': files('test_departures.c'),
}
