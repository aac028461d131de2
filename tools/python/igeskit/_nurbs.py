"""Curves, surfaces and trimmed faces as NURBS."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, pairs
from ._tables import Record, optional


class _Nurbs(Record):
    control_points: Floats
    """Not multiplied by their weights."""
    weights: Floats
    """All 1 unless `rational`."""
    rational: bool
    exact: bool
    """The deviation is only rounding."""
    deviation: float
    """The largest distance found from the original."""
    same_parameters: bool
    """Whether each point has the parameters that it had; not so within the arcs of a conic."""

    _handle: _core.Handle

    def _coefficients(self, homogeneous: bool) -> Floats:
        if homogeneous:
            weights = self.weights[..., None]
            return np.concatenate([self.control_points * weights, weights], axis=-1)
        if self.rational:
            raise ValueError("this NURBS is rational and SciPy's splines are not: pass "
                             "homogeneous=True, and divide x, y and z by the fourth value")
        return self.control_points.copy()

    def _map(self, u: ArrayLike, v: ArrayLike, to_original: bool) -> tuple[Floats, Floats]:
        given = pairs(u, v)
        mapped = _core.map_parameters(self._handle, given, to_original).reshape(given.shape)
        return mapped[..., 0], mapped[..., 1]


class NurbsCurve(_Nurbs):
    """A NURBS curve, with `control_points` of the shape (n, 3)."""

    degree: int
    knots: Floats
    range: tuple[float, float]

    _shown = ("degree", "rational", "exact")

    def __init__(self, handle: _core.Handle) -> None:
        found = _core.describe_nurbs(handle)
        super().__init__(
            **{name: found[name] for name in _Nurbs.__annotations__ if name in found},
            degree=found["degree_u"], knots=found["knots_u"],
            range=tuple(found["range_u"].tolist()), _handle=handle)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters of a Type 126, for Model.add()."""
        return {"degree": self.degree, "knots": self.knots, "weights": self.weights,
                "control_points": self.control_points, "range": self.range}

    def from_original(self, t: ArrayLike) -> Floats:
        """This curve's parameters for points of the curve that it was made from."""
        return self._map(t, 0, False)[0]

    def to_original(self, t: ArrayLike) -> Floats:
        """The reverse of from_original()."""
        return self._map(t, 0, True)[0]

    def to_scipy(self, *, homogeneous: bool = False) -> Any:
        """A scipy.interpolate.BSpline. A rational curve needs `homogeneous`: (wx, wy, wz, w)."""
        spline = optional("scipy.interpolate").BSpline
        return spline(self.knots.copy(), self._coefficients(homogeneous), self.degree)


class NurbsSurface(_Nurbs):
    """A NURBS surface. `control_points[i, j]` is the one at i along u and j along v."""

    degree_u: int
    degree_v: int
    knots_u: Floats
    knots_v: Floats
    u_range: tuple[float, float]
    v_range: tuple[float, float]

    _shown = ("degree_u", "degree_v", "rational", "exact")

    def __init__(self, handle: _core.Handle) -> None:
        found = _core.describe_nurbs(handle)
        rows = (found.pop("count_v"), found.pop("count_u"))
        found["control_points"] = found["control_points"].reshape(*rows, 3).swapaxes(0, 1)
        found["weights"] = found["weights"].reshape(rows).T
        ranges = {f"{axis}_range": tuple(found.pop(f"range_{axis}").tolist()) for axis in "uv"}
        super().__init__(**found, **ranges, _handle=handle)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters of a Type 128, for Model.add(). Its rows are of constant v."""
        return {"degree_u": self.degree_u, "degree_v": self.degree_v, "knots_u": self.knots_u,
                "knots_v": self.knots_v, "weights": self.weights.T,
                "control_points": self.control_points.swapaxes(0, 1),
                "range_u": self.u_range, "range_v": self.v_range}

    def from_original(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """This surface's parameters for points of the surface that it was made from."""
        return self._map(u, v, False)

    def to_original(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """The reverse of from_original()."""
        return self._map(u, v, True)

    def to_scipy(self, *, homogeneous: bool = False) -> Any:
        """A scipy.interpolate.NdBSpline, from SciPy 1.12 on. Otherwise as for a curve."""
        interpolate = optional("scipy.interpolate")
        if not hasattr(interpolate, "NdBSpline"):
            raise ImportError("a surface needs SciPy 1.12 or later, for its NdBSpline")
        return interpolate.NdBSpline((self.knots_u.copy(), self.knots_v.copy()),
                                     self._coefficients(homogeneous),
                                     (self.degree_u, self.degree_v))


class NurbsLoop(Record):
    """A closed boundary, with the face on its left in (u, v)."""

    outer: bool
    """If not, it is a hole in the last outer loop before it."""
    pcurves: list[NurbsCurve]
    """With the NURBS surface's u and v as x and y."""

    _shown = ("outer",)


class NurbsFace(Record):
    """A trimmed NURBS surface."""

    surface: NurbsSurface
    loops: list[NurbsLoop]
    flipped: bool
    """The face's normal is against Su x Sv."""

    _shown = ("surface", "flipped")
