# Two named, coloured groups of physically dependent faces, the second blanked.
file: group-attributes.igs
names: {13: Housing, 29: Lid}
measures:
- {de: 13, volume: 6.0}
