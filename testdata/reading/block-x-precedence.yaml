# Where X and Z of a 150 are not perpendicular, X has precedence, so the block keeps to the x axis.
file: block-x-precedence.igs
measures:
- {box: [0, 0, 0, 100, 1, 1]}
