# Type 150 with its X along y and its Z along x.
file: block.igs
warns: false
measures:
- {area: 52, volume: 24, box: [1, 1, 1, 5, 3, 4]}
rays:
- {origin: [-1, 2, 2], direction: [1, 0, 0], hits: [2, 6]}
- {origin: [0, 0, 0], direction: [1, 1, 1], hits: [1.7320508075688772, 5.196152422706632]}
closest:
- {point: [8, 7, 2], distance: 5}
