"""What measures and queries give."""
import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from ._arguments import Floats, Ints, Shape
from ._tables import Batch, Columns, Record, Table, Tabular, flatten, lazy

_TENSOR = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


class Measures(Record):
    """Mass properties, integrated on the exact geometry. What does not apply is NaN."""

    length: float
    """Of the curves."""
    area: float
    volume: float
    """Of the bodies that are closed."""
    mass: float
    centroid: Floats
    """Of the volume; else of the area; else of the length or the points."""
    box: Floats
    """The tight bounding box, as rows of the least and of the greatest coordinates."""
    faces: int
    curves: int
    solids: int
    """How many bodies are closed."""
    open_bodies: int
    open_edges: int

    _shown = ("length", "area", "volume", "centroid")
    _density: float
    _find_inertia: Callable[[], Columns] | None

    def __init__(self, values: Columns, density: float = 1.0,
                 inertia: Callable[[], Columns] | None = None) -> None:
        super().__init__(**values, mass=density * values["volume"], _density=density,
                         _find_inertia=inertia)

    @lazy
    def _inertia(self) -> Columns:
        if self._find_inertia and not math.isnan(self.volume):
            return self._find_inertia()
        return {"tensor": np.full(6, np.nan), "principal": np.full(3, np.nan),
                "axes": np.full((3, 3), np.nan)}

    @lazy
    def inertia(self) -> Floats:
        """The 3 by 3 tensor about the centroid; [0, 1] is minus the integral of x y."""
        return np.asarray(self._density * self._inertia["tensor"][np.array(_TENSOR)])

    @lazy
    def principal_moments(self) -> Floats:
        """The tensor's eigenvalues, rising."""
        return np.asarray(self._density * self._inertia["principal"])

    @lazy
    def principal_axes(self) -> Floats:
        """Their directions, as right-handed rows."""
        return np.asarray(self._inertia["axes"])

    def __getstate__(self) -> Columns:
        return {**self.__dict__, "_inertia": self._inertia, "_find_inertia": None}


class Closest(Batch):
    """The nearest point of a shape to each of the given points."""

    distance: Floats
    signed: Floats
    """Negative inside a closed body, or behind an open one's normal."""
    point: Floats
    normal: Floats
    """Outwards on a closed body; NaN on a curve."""
    de: Ints
    u: Floats
    v: Floats
    face: Ints
    """The index into `faces`, or -1."""
    wire: Ints
    """The index into `wires`, or -1."""
    instance: Ints

    @property
    def t(self) -> Floats:
        """The parameter on a curve, which is also in `u`."""
        return self.u


class Hits(Batch):
    """A row for each crossing of a ray with a face, by ray and then by distance."""

    ray: Ints
    """Which ray, counted from 0 through the flattened input."""
    distance: Floats
    """From the origin, as a length."""
    point: Floats
    normal: Floats
    """Outwards on a closed body."""
    de: Ints
    u: Floats
    v: Floats
    face: Ints
    """The index into `faces`, or -1."""
    instance: Ints

    _rays: Shape

    @lazy
    def count(self) -> Ints:
        """How many hits each ray has, in the shape of the rays."""
        rays = self._columns["ray"][self._columns["distance"] < np.inf]
        return np.bincount(rays, minlength=math.prod(self._rays)).reshape(self._rays)

    @lazy
    def first(self) -> Self:
        """The nearest hits, in the shape of the rays. A miss has an infinite distance."""
        count = math.prod(self._rays)
        rays, rows = np.unique(self._columns["ray"], return_index=True)
        columns = {}
        for name, column in self._columns.items():
            missing = np.nan if column.dtype.kind == "f" else -1
            missing = {"distance": np.inf, "de": 0}.get(name, missing)
            columns[name] = np.full((count, *column.shape[1:]), missing, column.dtype)
            columns[name][rays] = column[rows]
        return type(self)({**columns, "ray": np.arange(count)}, self._rays, _rays=self._rays)


class Samples(Batch):
    """Random points, even by area; or by length if there are no faces. They come face by face."""

    point: Floats
    normal: Floats
    """On faces only: as Surface.evaluate() gives it."""
    de: Ints
    u: Floats
    v: Floats
    face: Ints
    """The index into `faces`. On curves, `t` and `wire` take the place of u, v and this."""
    t: Floats
    wire: Ints


class Polyline(Record):
    """Points in order, of the shape (n, 3). A closed one does not repeat its first."""

    points: Floats
    closed: bool

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)

    def __repr__(self) -> str:
        return f"<Polyline of {len(self.points)} points, {'closed' if self.closed else 'open'}>"


class Section(Record, Tabular):
    """The cut by the plane `normal @ p == offset`."""

    normal: Floats
    offset: float
    curves: list[Polyline]
    """Outer loops run anticlockwise about the normal."""

    _measures: Callable[[], Columns]
    _index: int

    @property
    def length(self) -> float:
        """Of the exact curves."""
        return float(self._measures()["length"][self._index])

    @property
    def area(self) -> float:
        """Of the material, on the exact curves; NaN if one is open."""
        return float(self._measures()["area"][self._index])

    @property
    def centroid(self) -> Floats:
        """Of the area, or else of the length."""
        return np.array(self._measures()["centroid"][self._index])

    def table(self) -> Table:
        """A row for each point, with the number of its curve."""
        counts = np.array([len(curve.points) for curve in self.curves], np.intp)
        closed = np.array([curve.closed for curve in self.curves], bool)
        points = np.concatenate([np.empty((0, 3)), *(curve.points for curve in self.curves)])
        return flatten({"curve": np.repeat(np.arange(len(counts)), counts),
                        "closed": np.repeat(closed, counts), "point": points})

    def __repr__(self) -> str:
        plane = ", ".join(f"{each:g}" for each in self.normal)
        return f"<Section normal=({plane}) offset={self.offset:g} curves={len(self.curves)}>"
