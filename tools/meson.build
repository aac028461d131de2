# A folder a command.
