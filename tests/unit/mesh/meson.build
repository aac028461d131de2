unit_tests += {
  'triangulation': files('test_triangulation.c'),
  'mesh': files('test_mesh.c'),
  'mesh_shapes': files('test_mesh_shapes.c'),
  'large_faces': files('test_large_faces.c'),
}
