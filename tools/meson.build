# A folder a command.
subdir('common')
subdir('igescheck')
subdir('igesq')
subdir('igesmesh')
subdir('igeseval')
subdir('igeswrite')
