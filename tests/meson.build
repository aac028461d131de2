testdata_dir = meson.project_source_root() / 'testdata'

subdir('support')
subdir('unit')
