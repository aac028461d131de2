# A folder a command.
subdir('common')
