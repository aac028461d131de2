#!/usr/bin/env python3
"""Prints the constant tables as C, worked out in exact or 60-digit arithmetic."""
import math
from decimal import Decimal, getcontext

MIN_POWER = -342
MAX_POWER = 324
MAX_GAUSS_POINTS = 16


def leading_bits(power: int) -> int:
    """The leading 128 bits of a power of ten, rounded down."""
    scale = 10 ** abs(power)
    if power >= 0:
        return int((scale << 128) >> scale.bit_length())
    return int((1 << (127 + scale.bit_length())) // scale)


def gauss_point(count: int, index: int) -> tuple[float, float]:
    """A node and its weight on [0, 1], by Newton's method on the Legendre polynomial."""
    x = Decimal(-math.cos(math.pi * (index + 0.75) / (count + 0.5)))
    for _ in range(10):
        lower, value = Decimal(1), x
        for degree in range(2, count + 1):
            lower, value = value, ((2 * degree - 1) * x * value - (degree - 1) * lower) / degree
        x -= value * (1 - x * x) / (count * (lower - x * value))
    return float((x + 1) / 2), float((1 - x * x) / (count * lower) ** 2)


def print_table(declaration: str, cells: list[str]) -> None:
    print(f"const {declaration}[{len(cells)}] = {{\n    " + ",\n    ".join(cells) + "\n};")


def main() -> None:
    getcontext().prec = 60
    halves = [divmod(leading_bits(power), 1 << 64) for power in range(MIN_POWER, MAX_POWER + 1)]
    points = [gauss_point(n, i) for n in range(1, MAX_GAUSS_POINTS + 1) for i in range(n)]
    print('#include "base/gauss.h"\n#include "base/number.h"')
    print_table("iges_wide iges_powers_of_ten",
                [f"{{{high:#x}, {low:#x}}}" for high, low in halves])
    print_table("double iges_gauss_nodes", [repr(node) for node, _ in points])
    print_table("double iges_gauss_weights", [repr(weight) for _, weight in points])


if __name__ == "__main__":
    main()
