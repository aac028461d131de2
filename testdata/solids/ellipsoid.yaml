# Type 168. Its area is 4 pi abc R_G(1/a^2, 1/b^2, 1/c^2), by Carlson's integral.
file: ellipsoid.igs
warns: false
measures:
- {area: 111.54576989401032, volume: 100.53096491487338, box: [-4, -3, -2, 4, 3, 2]}
rays:
- {origin: [-9, 1.8, 0], direction: [1, 0, 0], hits: [5.8, 12.2]}
- {origin: [0, 0, -9], direction: [0, 0, 1], hits: [7, 11]}
closest:
- {point: [0, 0, 0], distance: 2}
