# A 316 among its properties says that this line is in inches, in a millimetre file.
file: units-316.igs
warns: true
