"""Curves and surfaces, and their points."""
import math
import re
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import (Floats, Progress, Shape, pairs, parameters, positive, reals, reporting,
                         vectors)
from ._nurbs import NurbsCurve, NurbsSurface
from ._results import Closest, Measures
from ._tables import Columns, Record, Table, Tabular, flatten, lazy

Range = tuple[float, float]


class _Points(Record, Tabular):
    """Derivatives up to `order`, and groups of quantities that are computed on first use."""

    shape: Shape
    order: int

    _groups: ClassVar[dict[str, str]]  # For each quantity, the keyword that asks for it.
    _derivative: ClassVar[re.Pattern[str]]
    _evaluate: Callable[..., Columns]
    _arguments: tuple[Any, ...]
    _columns: Columns

    def __init__(self, evaluate: Callable[..., Columns], arguments: tuple[Any, ...], shape: Shape,
                 order: int, columns: Columns) -> None:
        self.__dict__.update(_evaluate=evaluate, _arguments=arguments, shape=shape, order=order,
                             _columns=columns)

    def _derivative_names(self) -> list[str]:
        raise NotImplementedError

    def _parameters(self) -> Columns:
        raise NotImplementedError

    def _column(self, name: str) -> Any:
        if name in self._groups:
            if name not in self._columns:
                self._columns.update(self._evaluate(*self._arguments, **{self._groups[name]: True}))
            return self._columns[name]
        if self._derivative.fullmatch(name):
            order = len(name) - 1
            if order > self.order:
                raise AttributeError(f"{name} needs evaluate(..., order={order})")
            first = 3 * (order * (order + 1) // 2 + name.count("v") if name[0] == "S" else order)
            return self._columns["derivatives"][:, first:first + 3]
        raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")

    def __getattr__(self, name: str) -> Floats:
        column = self._column(name)
        shaped: Floats = column.reshape(self.shape + column.shape[1:])[()]
        self.__dict__[name] = shaped
        return shaped

    @lazy
    def point(self) -> Floats:
        """The same as C on a curve, and as S on a surface."""
        derivatives: Floats = self._columns["derivatives"]
        return derivatives[:, :3].reshape(self.shape + (3,))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._derivative_names(), *self._groups]

    def _names(self) -> list[str]:
        return self._derivative_names() + [name for name in self._groups if name in self._columns]

    def table(self) -> Table:
        """A row for each point: its parameters, its derivatives, and what else was computed."""
        return flatten(self._parameters() | {name: self._column(name) for name in self._names()})

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.shape}: {', '.join(self._names())}>"


class CurvePoints(_Points):
    """Points of a curve, with Cttt and so on up to the order. What is undefined is NaN."""

    Ct: Floats
    Ctt: Floats
    tangent: Floats
    normal: Floats
    binormal: Floats
    curvature: Floats
    torsion: Floats

    _groups = dict.fromkeys(["tangent", "normal", "binormal", "curvature", "torsion"], "frame")
    _derivative = re.compile("Ct*")

    @lazy
    def C(self) -> Floats:
        """The points."""
        return self.point

    @property
    def t(self) -> Floats:
        """The parameters."""
        return np.array(self._arguments[1])

    def _derivative_names(self) -> list[str]:
        return ["C" + "t" * order for order in range(self.order + 1)]

    def _parameters(self) -> Columns:
        return {"t": self.t.ravel()}


class SurfacePoints(_Points):
    """Points of a surface, with Suuv and so on up to the order. At a pole, values are limits."""

    Su: Floats
    Sv: Floats
    Suu: Floats
    Suv: Floats
    Svv: Floats
    normal: Floats
    """The unit Su x Sv; on the face of a solid entity, flipped outwards."""
    Tu: Floats
    """Su at unit length."""
    Tv: Floats
    gaussian: Floats
    mean: Floats
    """Positive where the surface bends towards its normal."""
    k1: Floats
    """The greater principal curvature."""
    k2: Floats
    d1: Floats
    """The direction of k1."""
    d2: Floats
    E: Floats
    """E, F and G are the first fundamental form, and L, M and N the second."""
    F: Floats
    G: Floats
    L: Floats
    M: Floats
    N: Floats

    _groups = {"normal": "normal", "Tu": "tangents", "Tv": "tangents",
               **dict.fromkeys(["gaussian", "mean", "k1", "k2", "d1", "d2"], "curvature"),
               **dict.fromkeys("EFGLMN", "forms")}
    _derivative = re.compile("Su*v*")

    @lazy
    def S(self) -> Floats:
        """The points."""
        return self.point

    @property
    def u(self) -> Floats:
        """The first parameter of each point."""
        return np.reshape(self._parameters()["u"], self.shape)

    @property
    def v(self) -> Floats:
        """The second parameter of each point."""
        return np.reshape(self._parameters()["v"], self.shape)

    def _derivative_names(self) -> list[str]:
        return ["S" + "u" * (order - in_v) + "v" * in_v
                for order in range(self.order + 1) for in_v in range(order + 1)]

    def _parameters(self) -> Columns:
        _, first, *second = self._arguments
        both = pairs(first.reshape(-1, 1), second[0].ravel()) if second else first.copy()
        return dict(zip("uv", both.reshape(-1, 2).T))


def _check_order(order: int) -> None:
    if order < 0:
        raise ValueError(f"order is {order}, expected 0 or more")


def _steps(limits: Range, count: int) -> Floats:
    if not math.isfinite(limits[1] - limits[0]):
        raise ValueError(f"the range {limits} is infinite; pass parameters to evaluate()")
    return np.linspace(*limits, count) if count != 1 else np.array([sum(limits) / 2])


def _optional_range(limits: Range | None) -> Floats | None:
    if limits is not None and not limits[0] < limits[1]:
        raise ValueError(f"the range {limits} is empty")
    return None if limits is None else reals(limits)


class Curve(Record):
    """A curve C(t), in the standard's own parameter. Calling it gives its points."""

    de: int | None
    """Its entity; None for an edge or a pcurve."""

    _handle: _core.Handle
    _shown = ("de", "range")

    @lazy
    def range(self) -> Range:
        """Of t. Either end may be infinite."""
        return _core.curve_range(self._handle)

    def __call__(self, t: ArrayLike) -> Floats:
        values = reals(t)
        points: Floats = _core.evaluate_curve(self._handle, values, order=0)["derivatives"]
        return points.reshape(values.shape + (3,))

    def evaluate(self, t: ArrayLike, *, order: int = 0, frame: bool = False) -> CurvePoints:
        """Points and derivatives up to `order`, for parameters of any shape.

        The Frenet frame, the curvature and the torsion are computed when they are first read, or
        in this same pass with `frame`.
        """
        _check_order(order)
        arguments = (self._handle, np.array(t, np.float64, order="C"))
        return CurvePoints(_core.evaluate_curve, arguments, arguments[1].shape, order,
                           _core.evaluate_curve(*arguments, order=order, frame=frame))

    def grid(self, count: int, *, order: int = 0, frame: bool = False) -> CurvePoints:
        """evaluate() at even steps over the range, ends included."""
        return self.evaluate(_steps(self.range, count), order=order, frame=frame)

    def closest(self, points: ArrayLike, *, guess: ArrayLike | None = None,
                progress: Progress | None = None) -> Closest:
        """The nearest point to each of `points`: of all, or downhill from a `guess` of t."""
        given = vectors(points, "points")
        shape = given.shape[:-1]
        start = None if guess is None else reals(np.broadcast_to(guess, shape))
        with reporting(progress):
            return Closest(_core.project_on_curve(self._handle, given, start), shape)

    def measure(self, range: Range | None = None) -> Measures:
        """The length, centroid and bounding box, of the whole or of a range of t."""
        return Measures(_core.measure_curve(self._handle, self.range if range is None else range))

    def to_nurbs(self, *, tolerance: float | None = None, range: Range | None = None) -> NurbsCurve:
        """The curve as a NURBS: exact where one exists, and else within `tolerance`."""
        return NurbsCurve(_core.curve_to_nurbs(
            self._handle, tolerance=positive(tolerance, "tolerance"), u=_optional_range(range)))


class Surface(Record):
    """A whole surface S(u, v), in the standard's own parameters. Calling it gives its points."""

    de: int

    _handle: _core.Handle
    _shown = ("de", "u_range", "v_range")

    @lazy
    def u_range(self) -> Range:
        """Either end may be infinite."""
        return _core.surface_ranges(self._handle)[0]

    @lazy
    def v_range(self) -> Range:
        """Either end may be infinite."""
        return _core.surface_ranges(self._handle)[1]

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Floats:
        given, shape = parameters(u, v)
        points: Floats = _core.evaluate_surface(self._handle, *given, order=0)["derivatives"]
        return points.reshape(shape + (3,))

    def evaluate(self, u: ArrayLike, v: ArrayLike, *, order: int = 0, normal: bool = False,
                 curvature: bool = False) -> SurfacePoints:
        """Points and derivatives up to `order`, for u and v that broadcast.

        A column of u against a row of v is a grid, which is the fastest. Normals, curvatures and
        the rest are computed when they are first read, or in this same pass with `normal` and
        `curvature`.
        """
        _check_order(order)
        given, shape = parameters(u, v)
        arguments = (self._handle, *given)
        if normal or curvature:
            columns = _core.evaluate_surface(*arguments, order=order, normal=normal,
                                             curvature=curvature)
        else:
            columns = _core.evaluate_surface(*arguments, order=order)
        return SurfacePoints(_core.evaluate_surface, arguments, shape, order, columns)

    def grid(self, u_count: int, v_count: int | None = None, *, order: int = 0,
             normal: bool = False, curvature: bool = False) -> SurfacePoints:
        """evaluate() at even steps over both ranges, ends included."""
        u = _steps(self.u_range, u_count)
        v = _steps(self.v_range, u_count if v_count is None else v_count)
        return self.evaluate(u[:, None], v, order=order, normal=normal, curvature=curvature)

    def closest(self, points: ArrayLike, *, guess: tuple[ArrayLike, ArrayLike] | None = None,
                progress: Progress | None = None) -> Closest:
        """The nearest point to each of `points`: of all, or downhill from a `guess` of (u, v)."""
        given = vectors(points, "points")
        shape = given.shape[:-1]
        start = None if guess is None else reals(np.broadcast_to(pairs(*guess), (*shape, 2)))
        with reporting(progress):
            return Closest(_core.project_on_surface(self._handle, given, start), shape)

    def measure(self, u_range: Range | None = None, v_range: Range | None = None) -> Measures:
        """The area, centroid and bounding box, of the whole or of a rectangle of (u, v)."""
        return Measures(_core.measure_surface(self._handle,
                                              self.u_range if u_range is None else u_range,
                                              self.v_range if v_range is None else v_range))

    def to_nurbs(self, *, tolerance: float | None = None, u_range: Range | None = None,
                 v_range: Range | None = None) -> NurbsSurface:
        """The surface as a NURBS: exact where one exists, and else within `tolerance`."""
        return NurbsSurface(_core.surface_to_nurbs(
            self._handle, tolerance=positive(tolerance, "tolerance"),
            u=_optional_range(u_range), v=_optional_range(v_range)))
