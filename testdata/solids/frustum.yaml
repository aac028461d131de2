# Type 156, pointing down.
file: frustum.igs
warns: false
measures:
- {area: 201.06192982974676, volume: 163.36281798666926, box: [-5, -5, -3, 5, 5, 1]}
rays:
- {origin: [-9, 0, -1], direction: [1, 0, 0], hits: [5.5, 12.5]}
- {origin: [0, 3.5, -9], direction: [0, 0, 1], hits: [8, 10]}
