unit_tests += {
  'brep': files('test_brep.c'),
  'mesh_files': files('test_mesh_files.c'),
  'recognize': files('test_recognize.c'),
}
