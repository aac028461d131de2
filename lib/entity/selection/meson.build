lib_sources += files('glob.c', 'number_list.c', 'selection.c')
