lib_sources += files(
  'contacts.c',
  'evaluate.c',
  'intersect.c',
  'march.c',
  'operands.c',
  'parts.c',
  'plane_graph.c',
  'sheet.c',
  'split_face.c',
  'surface_pair.c',
  'winding.c',
  'workspace.c',
)
