# A tree in a tree, under a matrix: what two balls share, united with a rod.
file: tree-lens-on-a-rod.igs
warns: false
rays:
- {origin: [-10, 3, 10], direction: [1, 0, 0], hits: [12, 14]}
- {origin: [-10, 0, 10], direction: [1, 0, 0], hits: [3, 23]}
- {origin: [3, 0, 0], direction: [0, 0, 1], hits: [6, 14]}
- {origin: [9, 0, 0], direction: [0, 0, 1], hits: [9, 11]}
