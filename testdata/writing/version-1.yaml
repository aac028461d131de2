# What release 1.0 wrote for tests/igeswrite/version-1.yaml. Every later release must open it.
file: version-1.igs
entities: 16
unit: in
warns: false
names: {5: Tube, 17: Plate}
colors: {5: '#ff8000'}
measures:
- {de: 5, area: 37.69911184307752} # 12 pi
- {de: 7, area: 15.707963267948966} # 5 pi
- {de: 17, area: 60.858407346410206} # 64 - pi
- {de: 19, volume: 6, box: [-7, 0, 0, -6, 2, 3]}
- {de: 23, length: 5}
