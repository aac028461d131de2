#!/usr/bin/env python3
"""Prints number_powers.c: the leading 128 bits of each power of ten, rounded down."""

MIN_POWER = -342
MAX_POWER = 324


def leading_bits(power: int) -> int:
    scale = 10 ** abs(power)
    if power >= 0:
        return int((scale << 128) >> scale.bit_length())
    return int((1 << (127 + scale.bit_length())) // scale)


def main() -> None:
    halves = [divmod(leading_bits(power), 1 << 64) for power in range(MIN_POWER, MAX_POWER + 1)]
    cells = [f"{{0x{high:016x}, 0x{low:016x}}}," for high, low in halves]
    print("/* Written by number_powers.py. */")
    print('#include "base/number.h"\n')
    print("const iges_wide iges_powers_of_ten[IGES_MAX_POWER - IGES_MIN_POWER + 1] = {")
    for first in range(0, len(cells), 2):
        print("    " + " ".join(cells[first:first + 2]))
    print("};")


if __name__ == "__main__":
    main()
