testdata_dir = meson.project_source_root() / 'testdata'

# The system's own first, since the optional modules that some tests use are installed for it.
python = find_program('/usr/bin/python3', 'python3')

subdir('support')
subdir('unit')
subdir('cli')
subdir('fuzz')
subdir('project')
subdir('igesmesh')
subdir('igeswrite')
subdir('consumer')
subdir('faces')
subdir('solids')
subdir('bench')
