unit_tests += {'selection': files('test_selection.c')}
if platform == 'posix'
  unit_tests += {'fnmatch': files('test_fnmatch.c')}
endif
