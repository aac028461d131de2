# With unit flag 3, any unit symbol of MIL-STD-12 or IEEE 260 is legal.
file: unit-yard.igs
unit: yd
warns: false
