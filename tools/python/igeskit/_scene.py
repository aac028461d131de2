"""Scenes and bodies: everything that can be measured, meshed and queried."""
import functools
import math
import operator
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import (Bools, Floats, Ints, Progress, choice, optional_vector, positive,
                         reporting, vector, vectors)
from ._built import Built
from ._errors import Diagnostic, NotFoundError, OutdatedError, UnsupportedError
from ._files import Target, format_of, writing
from ._mesh import NOTEBOOK_SIZE, Mesh
from ._parts import Edge, Face, Occurrence, Placed, PointSet, Shell, Vertex, Wire
from ._picture import Picture, Shade, Up, View, draw
from ._recognition import Recognition, recognize
from ._results import Closest, Hits, Measures, Polyline, Samples, Section
from ._tables import Columns, Items, lazy, row_of

if TYPE_CHECKING:
    from ._model import Model

Ends = Literal["flat", "caps", "swept"]
Format = Literal["iges", "step"]

IS_STEP = {"igs": False, "iges": False, "step": True, "stp": True}
_PIXELS_OF_DEFLECTION = 0.2


def revolve_options(axis: ArrayLike, angle: float, origin: ArrayLike, ends: Ends,
                    start: ArrayLike | None) -> dict[str, Any]:
    return {"axis": vector(axis, "axis"), "angle": angle, "origin": vector(origin, "origin"),
            "ends": choice(ends, "ends", {"flat": 0, "caps": 1, "swept": 2}),
            "start": optional_vector(start, "start")}


def _planes(normal: ArrayLike | None, offset: ArrayLike | None, origin: ArrayLike | None,
            *along: ArrayLike | None) -> Floats:
    """Normals and offsets, broadcast to the shape (..., 4)."""
    axes = [axis for axis, value in enumerate(along) if value is not None]
    if len(axes) == 1 and normal is None and offset is None and origin is None:
        normal, offset = np.eye(3)[axes[0]], along[axes[0]]
    elif axes or normal is None or (offset is None) == (origin is None):
        raise TypeError("give one of x, y and z, or else a normal with an offset or an origin")
    normals = vectors(normal, "normal")
    offsets = (normals * vectors(origin, "origin")).sum(-1) if origin is not None else offset
    planes = np.empty((*np.broadcast(normals[..., 0], np.asarray(offsets)).shape, 4))
    planes[..., :3], planes[..., 3] = normals, offsets
    return planes


class Scene:
    """Trimmed faces, curves and points in their places, as a CAD program shows them.

    Model.scene() makes one of a selection. A Model, a Body and a Solid are each a scene too. Every
    long method takes `progress`, a function of a stage and a fraction, which cancels by raising.
    """

    def __init__(self, built: Built) -> None:
        self._contents = built

    @property
    def _scene(self) -> Built:
        _core.check(self._contents.handle)
        return self._contents

    @property
    def unit(self) -> str | None:
        """The unit of all lengths, such as "mm"; None for what comes from no model."""
        return self._scene.origin.unit

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """All that was repaired or left out in the work so far."""
        return list(self._scene.found)

    @property
    def faces(self) -> Items[Face]:
        """Every trimmed face, once for each instance."""
        return Face._all(self._scene)

    @property
    def wires(self) -> Items[Wire]:
        """The curves that are no part of a face."""
        return Wire._all(self._scene)

    @property
    def point_sets(self) -> Items[PointSet]:
        """The points that entities store."""
        return PointSet._all(self._scene)

    @property
    def bodies(self) -> Items["Body"]:
        """The solids, and the sets of connected faces that do not close."""
        return Body._all(self._scene)

    @property
    def shells(self) -> Items[Shell]:
        """Of each body its outer shell, and then its voids."""
        return Shell._all(self._scene)

    @property
    def edges(self) -> Items[Edge]:
        """The edges after sewing, each once."""
        return Edge._all(self._scene)

    @property
    def vertices(self) -> Items[Vertex]:
        """The vertices after sewing, each once."""
        return Vertex._all(self._scene)

    @property
    def assembly(self) -> Occurrence:
        """The root of the assembly tree."""
        return Occurrence._at(self._scene, 0)

    def measure(self, *, density: float = 1.0, progress: Progress | None = None) -> Measures:
        """Length, area, volume, centroid, box and inertia. `density` is mass per cubic unit."""
        with reporting(progress):
            scene = self._scene
            return Measures(_core.total(scene.survey), positive(density, "density"),
                            lambda: _core.inertia(scene.inertia_survey, -1))

    def mesh(self, tolerance: float | None = None, *, angle: float | None = None,
             max_triangles: int | None = None, progress: Progress | None = None) -> Mesh:
        """Triangles that stray by no more than `tolerance`; closed where the faces close up.

        The default is 1/1000 of the diagonal. `angle` bounds the turn of the normal along a
        triangle's edge, in radians; its default is 0.5.
        """
        with reporting(progress):
            scene = self._scene
            handle = _core.mesh(scene.handle, tolerance=positive(tolerance, "tolerance"),
                                angle=positive(angle, "angle"),
                                max_triangles=positive(max_triangles, "max_triangles"))
        return Mesh(scene.reported(handle), scene)

    def closest(self, points: ArrayLike, *, progress: Progress | None = None) -> Closest:
        """The nearest point on the exact faces, or else curves, to each of `points` (..., 3)."""
        given = vectors(points, "points")
        with reporting(progress):
            return Closest(_core.closest(self._scene.index, given), given.shape[:-1])

    def contains(self, points: ArrayLike, *, progress: Progress | None = None) -> Bools:
        """Whether each of `points` (..., 3) lies in the material of a closed body."""
        given = vectors(points, "points")
        with reporting(progress):
            inside: Bools = self._contains(given).reshape(given.shape[:-1])[()]
        return inside

    def _contains(self, points: Floats) -> Bools:
        return _core.contains(self._scene.index, points)

    def rays(self, origins: ArrayLike, directions: ArrayLike, *, first_only: bool = False,
             progress: Progress | None = None) -> Hits:
        """Every crossing ahead of each origin, or only the first. The arguments broadcast."""
        rays = _arguments.rays(origins, directions)
        with reporting(progress):
            columns = _core.cast(self._scene.index, rays, first_only)
        return Hits({"ray": columns["ray"], **columns}, columns["ray"].shape, _rays=rays.shape[:-1])

    def section(self, normal: ArrayLike | None = None, offset: float | None = None, *,
                origin: ArrayLike | None = None, x: float | None = None, y: float | None = None,
                z: float | None = None, tolerance: float | None = None,
                progress: Progress | None = None) -> Section:
        """The cut by one plane: `z=5`, or a `normal` with an `offset` or through an `origin`.

        `tolerance` is from a chord to the true cut; the default is 1e-5 of the diagonal.
        """
        planes = _planes(normal, offset, origin, x, y, z)
        if planes.ndim > 1:
            raise ValueError("section() takes one plane; sections() takes many")
        return self._cut(planes, tolerance, progress)[0]

    def sections(self, normal: ArrayLike | None = None, offset: ArrayLike | None = None, *,
                 origin: ArrayLike | None = None, x: ArrayLike | None = None,
                 y: ArrayLike | None = None, z: ArrayLike | None = None,
                 tolerance: float | None = None,
                 progress: Progress | None = None) -> Items[Section]:
        """The cuts by many planes, given as for section() in arrays that broadcast."""
        return self._cut(_planes(normal, offset, origin, x, y, z), tolerance, progress)

    def _cut(self, given: Floats, tolerance: float | None,
             progress: Progress | None) -> Items[Section]:
        planes, deflection = given.reshape(-1, 4), positive(tolerance, "tolerance") or 0.0
        with reporting(progress):
            index = self._scene.index
            cuts = _core.cut(index, planes, deflection, False)

        @functools.cache
        def measures() -> Columns:
            return dict(_core.cut(index, planes, deflection, True))

        def section(i: int) -> Section:
            curves = [Polyline(points=points, closed=closed) for points, closed in cuts[i]]
            return Section(normal=planes[i, :3].copy(), offset=float(planes[i, 3]), curves=curves,
                           _measures=measures, _index=i)

        return Items(section, lambda: {"normal": planes[:, :3], "offset": planes[:, 3]},
                     range(len(planes)), "sections", measures)

    def sample(self, count: int, *, seed: int = 0, progress: Progress | None = None) -> Samples:
        """Random points, even by area, or by length without faces. A seed gives the same ones."""
        if operator.index(count) < 0:
            raise ValueError(f"count is {count}, expected 0 or more")
        with reporting(progress):
            scene = self._scene
            shares, at, points, normals = _core.sample(scene.handle, count, operator.index(seed))
        items = np.repeat(np.arange(len(shares)), shares)
        if normals is None:
            columns = {"t": at[:, 0], "point": points, "wire": items}
        else:
            columns = {"u": at[:, 0], "v": at[:, 1], "point": points, "normal": normals,
                       "face": items}
        des = scene.columns("wires" if normals is None else "faces")["de"]
        return Samples({"de": np.repeat(des, shares), **columns}, (len(points),))

    def recognize(self, *, tolerance: float | None = None,
                  progress: Progress | None = None) -> Recognition:
        """Find the planes, cylinders, spheres, cones, tori and holes, however they are written."""
        with reporting(progress):
            return recognize(self._scene, positive(tolerance, "tolerance") or 0.0)

    def revolve(self, axis: ArrayLike, angle: float = math.tau, *, origin: ArrayLike = (0, 0, 0),
                ends: Ends = "flat", start: ArrayLike | None = None,
                progress: Progress | None = None) -> "Scene":
        """Revolve each closed body about an axis through `origin`, by an angle in radians.

        "flat" revolves the section by the start half-plane; "caps" also keeps the body's two
        halves as ends; "swept" is all that the body passes through. `start` points from the axis
        into that half-plane, and by default towards the centroid.
        """
        options = revolve_options(axis, angle, origin, ends, start)
        with reporting(progress):
            scene = self._scene
            return Scene(Built(_core.revolve_scene(scene.handle, **options), scene.origin))

    def picture(self, size: tuple[int, int] = (800, 600), *, view: View | None = None,
                shade: Shade = "color", limit: float | None = None, up: Up = "z",
                edges: bool = True, axes: bool = True, labels: bool = False,
                progress: Progress | None = None) -> Picture:
        """A shaded picture of `size` (width, height).

        `view` is "iso", "front", "top" or another side, (azimuth, elevation) in degrees, or a
        direction (x, y, z) towards the viewer. `limit` is the curvature at the ends of the legend.
        `labels` writes the DE number on each face.
        """
        with reporting(progress):
            scene = self._scene
            fineness = _PIXELS_OF_DEFLECTION / min(max(*size, 1), 8192)
            mesh = _core.mesh(scene.handle, relative_tolerance=fineness)
            scene.report(each for each in _core.diagnostics(mesh) if each["severity"] > 1)
            return draw(mesh, scene.origin.unit, size, view, shade, limit, up, edges, axes, labels)

    def to_brep(self, *, tolerance: float | None = None, name: str | None = None,
                progress: Progress | None = None) -> "Model":
        """A new model with the bodies as Type 186 solids and 514 shells."""
        from ._model import Model
        found: list[Columns] = []
        with reporting(progress):
            scene = self._scene
            handle = _core.to_brep(scene.handle, found.append, name=name,
                                   tolerance=positive(tolerance, "tolerance"))
        scene.report(found)
        return Model._adopt(handle, None, None)

    def write(self, target: Target, format: Format | None = None, *,
              progress: Progress | None = None) -> None:
        """Write the bodies as STEP (.step, .stp), or as the IGES solids of to_brep()."""
        if not format_of(target, format, IS_STEP, "iges"):
            self.to_brep(progress=progress).write(target, "iges", progress=progress)
            return
        found: list[Columns] = []
        with reporting(progress), writing(target) as write:
            scene = self._scene
            _core.write_step(scene.handle, write, found.append)
        scene.report(found)

    def _repr_png_(self) -> bytes | None:
        try:
            return self.picture(NOTEBOOK_SIZE)._repr_png_()
        except NotFoundError:
            return None

    def __repr__(self) -> str:
        try:
            counts = (f"{name}={self._scene.count(name)}" for name in ("faces", "wires"))
            return f"<{type(self).__name__} {' '.join(counts)}>"
        except OutdatedError:
            return f"<{type(self).__name__}, outdated>"


class Body(Placed, Scene):
    """A solid with its voids, or connected faces that do not close; in its place."""

    number: int
    """From 1, as Model.scene() and the commands select it."""
    closed: bool
    open_edges: int
    max_gap: float
    """The widest gap that was closed."""
    original: int
    """The index of the first body that is an instance of the same one, or its own."""
    transform: Floats
    """From the coordinates that those share, as the 3 by 4 matrix [R T]."""

    _list = "bodies"
    _measured = ("area", "volume", "centroid", "box")
    _shown = ("number", "name", "closed")

    @classmethod
    def _table(cls, built: Built) -> Columns:
        columns = super()._table(built)
        paths = [tuple(_core.path(built.handle, node)) for node in columns["occurrence"].tolist()]
        return {"number": columns["number"], "name": columns["name"], "path": paths,
                "faces": columns["face_count"],
                **{name: column for name, column in columns.items()
                   if not name.startswith("first_") and not name.endswith("_count")}}

    @lazy
    def _contents(self) -> Built:  # type: ignore[override]
        whole = self._built
        if whole.count("bodies") == 1 and whole.count("wires") + whole.count("point_sets") == 0:
            return whole
        if not whole.of_body:
            raise UnsupportedError("a body of a revolved or computed solid cannot be queried "
                                   "alone; ask the whole, or first use to_brep()")
        return Built(whole.of_body(self.number), whole.origin, known=whole.found)

    @property
    def unit(self) -> str | None:
        """That of its scene."""
        return self._built.origin.unit

    @property
    def faces(self) -> Items[Face]:
        """Those of its scene's faces that are its own."""
        used: Ints = self._built.columns("shell_faces")["scene_face"][self._run("face")]
        return Face._all(self._built)[np.unique(used)]

    @property
    def shells(self) -> Items[Shell]:
        """The outer shell, and then the voids."""
        return Shell._all(self._built)[self._run("shell")]

    @property
    def edges(self) -> Items[Edge]:
        """Those of its scene's edges that are its own."""
        return Edge._all(self._built)[self._run("edge")]

    @property
    def vertices(self) -> Items[Vertex]:
        """Those of its scene's vertices that are its own."""
        return Vertex._all(self._built)[self._run("vertex")]

    def measure(self, *, density: float = 1.0, progress: Progress | None = None) -> Measures:
        """Area, volume, centroid, box and inertia. `density` is mass per cubic unit."""
        whole, index = self._built, self.index
        with reporting(progress):
            return Measures(row_of(whole.measures("bodies"), index), positive(density, "density"),
                            lambda: _core.inertia(whole.inertia_survey, index))
