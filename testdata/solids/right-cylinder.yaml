# Type 154 along y.
file: right-cylinder.igs
warns: false
measures:
- {area: 251.32741228718345, volume: 235.61944901923448, box: [-4, 2, -2, 6, 5, 8]}
rays:
- {origin: [4, 3, -7], direction: [0, 0, 1], hits: [6, 14]}
- {origin: [1, 0, 3], direction: [0, 1, 0], hits: [2, 5]}
