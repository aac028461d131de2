# A plate less two instances of a cylinder that is exactly as high: the holes have no skin.
file: tree-drilled-plate.igs
warns: false
rays:
- {origin: [-1, 2, 0.5], direction: [1, 0, 0], hits: [1, 1.5, 3.5, 4.5, 6.5, 7]}
- {origin: [1.5, 2.5, -1], direction: [0, 0, 1], hits: []}
- {origin: [3, 2, -1], direction: [0, 0, 1], hits: [1, 2]}
- {origin: [1.5, 2, 0.5], direction: [0, 1, 0], hits: [1, 2]}
