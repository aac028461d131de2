"""From what users pass to what the C module takes."""
import functools
import math
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Shape = tuple[int, ...]
Progress = Callable[[str, float], object]
Entities = SupportsIndex | Iterable[SupportsIndex]

T = TypeVar("T")

_DOUBLE = np.dtype(np.float64)


def reals(values: ArrayLike) -> Floats:
    """Contiguous, aligned doubles: the same array, if it is that already."""
    array = np.asarray(values, _DOUBLE, "C")
    return array if array.flags.aligned else array.copy()


def vectors(values: ArrayLike, name: str) -> Floats:
    array = reals(values)
    if array.shape == (0,):
        return array.reshape(0, 3)
    if array.shape[-1:] != (3,):
        raise ValueError(f"{name} has the shape {array.shape}, expected (..., 3)")
    return array


def vector(value: ArrayLike, name: str) -> Floats:
    """One point or direction; z may be left out."""
    array = np.array(value, np.float64)
    if array.shape not in ((2,), (3,)):
        raise ValueError(f"{name} has the shape {array.shape}, expected (x, y, z)")
    return array if len(array) == 3 else np.append(array, 0.0)


def optional_vector(value: ArrayLike | None, name: str) -> Floats | None:
    return None if value is None else vector(value, name)


def pairs(u: ArrayLike, v: ArrayLike) -> Floats:
    """Both broadcast, and interleaved along a last axis."""
    made = np.empty((*np.broadcast(u, v).shape, 2))
    made[..., 0], made[..., 1] = u, v
    return made


@functools.lru_cache(maxsize=256)
def _broadcast(u: Shape, v: Shape) -> tuple[Shape, bool]:
    """The common shape, and whether it is a grid: all of u's long axes come before v's."""
    shape = np.broadcast_shapes(u, v)
    along_u = [axis - len(u) for axis, length in enumerate(u) if length != 1]
    along_v = [axis - len(v) for axis, length in enumerate(v) if length != 1]
    return shape, bool(along_u and along_v and along_u[-1] < along_v[0])


def parameters(u: ArrayLike, v: ArrayLike) -> tuple[tuple[Floats, ...], Shape]:
    """A copy of u and v, in pairs or as the two sides of a grid, and their common shape."""
    us, vs = np.asarray(u, _DOUBLE), np.asarray(v, _DOUBLE)
    shape, is_grid = _broadcast(us.shape, vs.shape)
    if is_grid:
        return (us.copy(), vs.copy()), shape
    made = np.empty(shape + (2,))
    made[..., 0], made[..., 1] = us, vs
    return (made,), shape


def rays(origins: ArrayLike, directions: ArrayLike) -> Floats:
    """Both broadcast, with the shape (..., 6)."""
    starts, ways = vectors(origins, "origins"), vectors(directions, "directions")
    made = np.empty((*np.broadcast(starts, ways).shape[:-1], 6))
    made[..., :3], made[..., 3:] = starts, ways
    return made


def positive(value: float | None, name: str) -> Any:
    """None stands for the default, as 0 does in C; so a 0 must not get through."""
    if value is not None and not 0 < value < math.inf:
        raise ValueError(f"{name} is {value}, expected a finite number above 0")
    return value


def choice(value: str, name: str, choices: Mapping[str, T]) -> T:
    if value not in choices:
        raise ValueError(f"{name} is {value!r}, expected one of: {', '.join(choices)}")
    return choices[value]


def listed(value: Any) -> list[Any]:
    """One item, or the items of a collection."""
    is_one = isinstance(value, str) or not np.iterable(value)
    return [value] if is_one else list(value)


def numbers(values: Entities | None, name: str, dtype: Any = np.int32) -> Ints | None:
    """DE numbers, or those of bodies. An empty list is refused, since C reads it as all."""
    if values is None:
        return None
    items = [operator.index(each) for each in listed(values)]
    if not items:
        raise ValueError(f"{name} is empty; leave it out to take all")
    if not 0 < min(items) <= max(items) < 2**31:
        raise ValueError(f"{name} has a number that is not from 1 to {2**31 - 1}")
    return np.array(items, dtype)


class reporting:
    """Within this, the thread's long calls tell `progress` of their stage and fraction."""

    def __init__(self, progress: Progress | None) -> None:
        if progress is not None and not callable(progress):
            raise TypeError("progress must be a function of a stage and a fraction")
        self._progress = progress

    def __enter__(self) -> None:
        self._outer = _core.swap_progress(self._progress)

    def __exit__(self, *exception: object) -> None:
        _core.swap_progress(self._outer)
