# Bash loads a completion by the name of its command.
foreach name : commands.keys()
  install_data('igeskit.bash',
    rename: name,
    install_dir: get_option('datadir') / 'bash-completion' / 'completions',
  )
endforeach
