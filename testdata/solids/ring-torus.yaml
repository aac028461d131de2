# Type 160 about x.
file: ring-torus.igs
warns: false
measures:
- {area: 394.7841760435743, volume: 394.7841760435743, box: [-2, -7, -7, 2, 7, 7]}
rays:
- {origin: [0, -20, 0], direction: [0, 1, 0], hits: [13, 17, 23, 27]}
- {origin: [-9, 3, 4], direction: [1, 0, 0], hits: [7, 11]}
