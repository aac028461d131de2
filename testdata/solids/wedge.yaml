# Type 152, with a slope of length 5.
file: wedge.igs
warns: false
measures:
- {area: 60, volume: 28, box: [0, 0, 0, 5, 4, 2]}
rays:
- {origin: [9, 2, 1], direction: [-1, 0, 0], hits: [5.5, 9]}
closest:
- {point: [7.5, 5, 1], distance: 5}
