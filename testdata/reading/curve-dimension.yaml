# The witness lines of a 204 are its physical children, as those of a 216 are, and no part of the model.
file: curve-dimension.igs
measures:
- {box: [0, 0, 0, 1, 1, 0]}
