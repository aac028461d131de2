unit_tests += {
  'mesh_files': files('test_mesh_files.c'),
  'recognize': files('test_recognize.c'),
}
