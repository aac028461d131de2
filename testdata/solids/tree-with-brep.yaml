# A B-rep tetrahedron less a ball inside it.
file: tree-with-brep.igs
warns: false
rays:
- {origin: [-1, 2, 2], direction: [1, 0, 0], hits: [1, 2, 4, 9]}
- {origin: [5, 2, 2], direction: [1, 0, 0], hits: [3]}
- {origin: [-1, -1, 4], direction: [1, 1, 0], hits: [1.4142135623730951, 7.0710678118654755]}
