unit_tests += {'selection': files('test_selection.c')}
