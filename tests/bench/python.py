"""Time batches in the Python package beside the same batches in C, on the sample part.

Usage: python.py LIBBATCHES [SECONDS]

Both sides run in turn in this process, on one thread, and each cell is a ratio of medians of CPU
time. Python's time includes arranging the input and reading the result's first array. C's does not
include the way there through ctypes.
"""
import ctypes
import math
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator

import igeskit
import numpy as np
from numpy.typing import NDArray

CURVE, SURFACE = 3, 79
COUNTS = (10_000, 100_000, 1_000_000)
MOST_SEARCHES = 100_000
FEWEST_RUNS = 5

Work = Callable[[], object]
Row = tuple[str, Work, str, NDArray[np.float64], int]  # With the C function, its input and order.


def rows(model: igeskit.Model, count: int) -> Iterator[Row]:
    random = np.random.default_rng(1)
    curve, surface = model.curve(CURVE), model.surface(SURFACE)
    t, uv = random.uniform(*curve.range, count), random.random((count, 2))
    u, v = uv.T.copy()
    side = np.linspace(0, 1, math.isqrt(count))
    column = side[:, None]
    yield "curve, order 2", lambda: curve.evaluate(t, order=2).C, "curve", t, 2
    yield "grid, points", lambda: surface(column, side), "grid", side, 0
    yield "grid, order 2", lambda: surface.evaluate(column, side, order=2).S, "grid", side, 2
    yield "scattered, points", lambda: surface(u, v), "scattered", uv, 0
    yield "scattered, order 2", lambda: surface.evaluate(u, v, order=2).S, "scattered", uv, 2
    yield ("with curvature",
           lambda: surface.evaluate(u, v, order=2, normal=True, curvature=True).k1,
           "curvature", uv, 2)
    yield "sample", lambda: model.sample(count).point, "sample", t, 0
    if count <= MOST_SEARCHES:
        low, high = model.measure().box
        points, ways = random.uniform(low, high, (count, 3)), random.normal(size=(count, 3))
        yield "rays", lambda: model.rays(points, ways).point, "rays", np.hstack([points, ways]), 0
        yield "closest", lambda: model.closest(points).signed, "closest", points, 0
        yield "contains", lambda: model.contains(points), "contains", points, 0


def medians(sides: list[Work], seconds: float) -> list[float]:
    times: list[list[float]] = [[] for _ in sides]
    while len(times[0]) < FEWEST_RUNS or sum(times[0]) < seconds:
        for work, taken in zip(sides, times):
            start = time.thread_time()
            work()
            taken.append(time.thread_time() - start)
    return [statistics.median(taken) for taken in times]


def main() -> None:
    library = ctypes.CDLL(os.path.abspath(sys.argv[1]))
    seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 0.2
    library.subject_open.restype = ctypes.c_void_p
    subject = ctypes.c_void_p(library.subject_open(bytes(igeskit.SAMPLE_PART), CURVE, SURFACE))
    model = igeskit.read(igeskit.SAMPLE_PART, threads=1)
    print(f"{'batch':20}{'count':>9}{'C, ns each':>12}{'Python':>10}{'ratio':>7}")
    for count in COUNTS:
        for name, in_python, function, given, order in rows(model, count):
            batch = getattr(library, f"batch_{function}")
            batch.restype = ctypes.c_bool
            arguments = (subject, ctypes.c_void_p(given.ctypes.data), ctypes.c_size_t(len(given)),
                         order)
            if not subject or not batch(*arguments):
                sys.exit(f"{name} failed in C")
            c, python, idle_c, idle = medians([lambda: batch(*arguments), in_python,
                                               lambda: library.batch_nothing(*arguments),
                                               lambda: None], seconds)
            c, python = c - idle_c, python - idle
            print(f"{name:20}{count:9}{c / count * 1e9:12.1f}{python / count * 1e9:10.1f}"
                  f"{python / c:7.2f}", flush=True)


if __name__ == "__main__":
    main()
