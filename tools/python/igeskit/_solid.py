"""Solids that know their definition, and the profiles that they are made from."""
import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import (Bools, Floats, Ints, Progress, optional_vector, positive, reals, reporting,
                         vector)
from ._built import Built, Origin
from ._errors import diagnostics_from, warn
from ._geometry import Curve
from ._results import Polyline
from ._scene import Ends, Scene, revolve_options
from ._tables import Batch, Columns, Record, Table, Tabular, flatten, lazy

_START, _LINE, _ARC, _CONIC, _CIRCLE, _SPLINE, _CURVE = range(7)

# The power of a length in each quantity of a hit.
_DIMENSIONS = {"distance": 1, "point": 1, "gaussian": -2,
               **dict.fromkeys(["mean", "k1", "k2", "u_curvature", "v_curvature"], -1)}


class SolidHits(Batch):
    """Where rays enter a solid, or leave it. Curvatures are negative where it is convex."""

    distance: Floats
    """From the origin; negative behind it."""
    point: Floats
    normal: Floats
    """Outwards."""
    de: Ints
    face: Ints
    u: Floats
    v: Floats
    gaussian: Floats
    mean: Floats
    k1: Floats
    k2: Floats
    d1: Floats
    d2: Floats
    u_curvature: Floats
    """On a solid of revolution, that from the profile."""
    v_curvature: Floats
    """On a solid of revolution, that from the turn."""


class Passages(Record, Tabular):
    """A row for each interval of a ray that lies in the material, by ray and then by distance."""

    ray: Ints
    """Which ray, counted from 0 through the flattened input."""
    entry: SolidHits
    exit: SolidHits

    @property
    def length(self) -> Floats:
        """From each entry to its exit."""
        return self.exit.distance - self.entry.distance

    def __len__(self) -> int:
        return len(self.ray)

    def table(self) -> Table:
        """A row for each passage, with the columns of its entry and of its exit."""
        ends = {"entry": self.entry, "exit": self.exit}
        return flatten({"ray": self.ray, "length": self.length,
                        **{f"{end}_{name}": column for end, hits in ends.items()
                           for name, column in hits._columns.items()}})

    def __repr__(self) -> str:
        return f"<Passages ({len(self)},): ray, length, entry, exit>"


class Solid(Scene):
    """A primitive, a Boolean tree, a B-rep or a swept profile; see Model.solid() and Profile."""

    def __init__(self, handle: _core.Handle, origin: Origin,
                 scaled_scene: Callable[[], _core.Handle] | None = None) -> None:
        """The library's solid is in the file's unit, so in another its scene comes apart."""
        self._handle, self._origin, self._scaled_scene = handle, origin, scaled_scene
        self._found = diagnostics_from(_core.diagnostics(handle))
        warn(self._found, origin.file)

    @lazy
    def _contents(self) -> Built:  # type: ignore[override]
        if self._scaled_scene and self._origin.scale != 1:
            return Built(self._scaled_scene(), self._origin, known=self._found)
        return Built(_core.solid_scene(self._handle), self._origin, known=self._found)

    def _contains(self, points: Floats) -> Bools:
        scale = self._origin.scale
        return _core.solid_contains(self._handle, points if scale == 1 else points / scale)

    def _hits(self, columns: Columns) -> SolidHits:
        if self._origin.scale != 1:
            for name, power in _DIMENSIONS.items():
                columns[name] *= self._origin.scale**power
        return SolidHits(columns, columns["distance"].shape)

    def passages(self, origins: ArrayLike, directions: ArrayLike, *, first_only: bool = False,
                 progress: Progress | None = None) -> Passages:
        """Where each ray is in the material, with the curvature at both ends.

        A ray that starts inside has its first entry at a negative distance.
        """
        rays = _arguments.rays(origins, directions)
        if self._origin.scale != 1:
            rays[..., :3] /= self._origin.scale
        with reporting(progress):
            ray, entries, exits = _core.passages(self._handle, rays, first_only)
        return Passages(ray=ray, entry=self._hits(entries), exit=self._hits(exits))

    def wireframe(self, *, tolerance: float | None = None, copies: int | None = None,
                  parallels: int | None = None) -> list[Polyline]:
        """Copies of the profile at even steps of the sweep, and the parallels between them."""
        scale = self._origin.scale
        lines = _core.wireframe(
            self._handle, tolerance=(positive(tolerance, "tolerance") or 0) / scale,
            copy_steps=positive(copies, "copies"), parallel_steps=positive(parallels, "parallels"))
        return [Polyline(points=points * scale, closed=closed) for points, closed in lines]

    def revolve(self, axis: ArrayLike, angle: float = math.tau, *, origin: ArrayLike = (0, 0, 0),
                ends: Ends = "flat", start: ArrayLike | None = None,
                progress: Progress | None = None) -> "Solid":
        """As Scene.revolve(), and the result is a solid again."""
        options = revolve_options(axis, angle, origin, ends, start)
        unscaled = {**options, "origin": options["origin"] / self._origin.scale}
        with reporting(progress):
            return Solid(_core.revolve_solid(self._handle, **unscaled), self._origin,
                         lambda: _core.revolve_scene(self._scene.handle, **options))


class Profile:
    """Planar loops to revolve or extrude: first the outline, then the holes.

    Points are (x, y) or (x, y, z). Each method adds to the profile and returns it. A loop that is
    left open is closed by a straight line.
    """

    def __init__(self, points: ArrayLike = ()) -> None:
        """Start with a polygon through `points`, if there are any."""
        self._segments: list[tuple[Any, ...]] = []
        for index, point in enumerate(reals(points)):
            (self.line_to if index else self.move_to)(point)

    def _add(self, kind: int, arrays: tuple[Any, ...] = (None,) * 4, **members: Any) -> Self:
        self._segments.append(({"kind": kind, **members}, *arrays))
        return self

    def move_to(self, point: ArrayLike) -> Self:
        """Begin a new loop."""
        return self._add(_START, to=vector(point, "a point"))

    def line_to(self, point: ArrayLike) -> Self:
        """Go straight on to a point."""
        return self._add(_LINE, to=vector(point, "a point"))

    def arc_to(self, point: ArrayLike, *, via: ArrayLike) -> Self:
        """Go on to a point, along the circular arc through `via`."""
        return self._add(_ARC, to=vector(point, "a point"), via=vector(via, "via"))

    def conic_to(self, point: ArrayLike, *, control: ArrayLike, weight: float = 1.0) -> Self:
        """Go on along a conic whose end tangents meet at `control`; below 1, an ellipse."""
        return self._add(_CONIC, to=vector(point, "a point"), via=vector(control, "control"),
                         weight=positive(weight, "weight"))

    def circle(self, center: ArrayLike, radius: float) -> Self:
        """Add a whole loop, parallel to the xy plane."""
        return self._add(_CIRCLE, center=vector(center, "center"), radius=radius)

    def spline(self, control_points: ArrayLike, degree: int = 3, *,
               weights: ArrayLike | None = None, knots: ArrayLike | None = None) -> Self:
        """Go on along a NURBS. The default knots are even, and clamped at the ends."""
        points = np.array([vector(point, "a control point") for point in reals(control_points)])
        extras = (None if each is None else reals(each).copy() for each in (weights, knots))
        return self._add(_SPLINE, (points, *extras, None), degree=degree)

    def curve(self, curve: Curve) -> Self:
        """Go on along a curve of a model, in whichever direction joins on."""
        if not isinstance(curve, Curve):
            raise TypeError(f"expected a Curve, not {type(curve).__name__}")
        return self._add(_CURVE, (None, None, None, curve._handle))

    def revolve(self, axis: ArrayLike, angle: float = math.tau, *, origin: ArrayLike = (0, 0, 0),
                start: ArrayLike | None = None, sketch_axis: ArrayLike | None = None,
                sketch_origin: ArrayLike | None = None, close_to_axis: bool = False,
                resolution: float | None = None) -> Solid:
        """The solid of revolution about an axis in the profile's plane, by an angle in radians.

        With `sketch_axis`, the profile is a sketch in coordinates of its own, and that axis through
        `sketch_origin` is laid on `axis` through `origin`; `start` then says on which side.
        `close_to_axis` drops the ends of an open outline onto the axis.
        """
        return Solid(_core.revolve_profile(
            *self._segments, axis=vector(axis, "axis"), angle=angle,
            origin=vector(origin, "origin"), start=optional_vector(start, "start"),
            sketch_axis=optional_vector(sketch_axis, "sketch_axis"),
            sketch_origin=optional_vector(sketch_origin, "sketch_origin"),
            close_to_axis=close_to_axis, resolution=positive(resolution, "resolution")), Origin())

    def extrude(self, sweep: ArrayLike, *, resolution: float | None = None) -> Solid:
        """The solid that the profile passes through along the vector `sweep`."""
        return Solid(_core.extrude_profile(*self._segments, sweep=vector(sweep, "sweep"),
                                           resolution=positive(resolution, "resolution")), Origin())

    def __repr__(self) -> str:
        return f"<Profile segments={len(self._segments)}>"
