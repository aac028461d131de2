# Type 158 under a mirror, which must not turn it inside out.
file: mirrored-ball.igs
warns: false
measures:
- {area: 314.1592653589793, volume: 523.5987755982989, box: [4, -3, -2, 14, 7, 8]}
rays:
- {origin: [12, -8, 3], direction: [0, 1, 0], hits: [6, 14]}
closest:
- {point: [9, 2, 3], distance: 5}
