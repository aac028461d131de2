# Two named instances of one definition.
file: instance-names.igs
names: {5: Pin left, 9: Pin right}
measures:
- {area: 16.0}
