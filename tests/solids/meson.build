random_trees = files('random_trees.c')
check_random_solids = executable('check_random_solids', 'check_random_solids.c', random_trees,
  dependencies: igeskit_internal_dep,
)
foreach kind : ['general', 'aligned', 'general-flat', 'aligned-caps', 'aligned-swept']
  test('random-solids-' + kind, check_random_solids, args: [kind, '1', '6'], suite: 'unit', timeout: 120)
endforeach

# Here two knot lines are met at one point.
test('random-solids-knots', check_random_solids, args: ['general', '545', '1'], suite: 'unit', timeout: 120)
