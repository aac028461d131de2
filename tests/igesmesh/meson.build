foreach name, suites : {'meshes': ['commands'], 'names': ['commands'],
                        'pictures': ['commands', 'threads']}
  test('igesmesh-' + name, python,
    args: [files('check_' + name + '.py'), igesmesh],
    suite: suites,
    timeout: 120,
  )
endforeach
