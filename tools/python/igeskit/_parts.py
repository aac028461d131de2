"""What a scene is made of: faces, wires and points, their topology, and the assembly tree."""
from typing import ClassVar, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Bools, Floats, parameters, positive
from ._built import Built
from ._geometry import Curve, Range, Surface
from ._nurbs import NurbsCurve, NurbsFace, NurbsLoop, NurbsSurface
from ._results import Measures
from ._tables import Color, Columns, Items, Record, lazy, row_of

OccurrenceKind = Literal["scene", "instance", "group", "solid"]


class Part(Record):
    """A row of one of a scene's lists. Those members that are annotated become attributes."""

    index: int
    """Its place in the scene's list, from 0."""

    _list: ClassVar[str]
    _measured: ClassVar[tuple[str, ...]] = ()  # The measures that its table has too.
    _built: Built
    _row: Columns

    @classmethod
    def _at(cls, built: Built, index: int) -> Self:
        row = row_of(built.columns(cls._list), index)
        plain = {name: value for name, value in row.items() if not hasattr(cls, name)
                 and not name.startswith("first_") and not name.endswith("_count")}
        made = cls.__new__(cls)
        Record.__init__(made, **plain, index=index, _built=built, _row=row)
        return made

    @classmethod
    def _table(cls, built: Built) -> Columns:
        return built.columns(cls._list)

    @classmethod
    def _all(cls, built: Built) -> Items[Self]:
        return Items(lambda index: cls._at(built, index), lambda: cls._table(built),
                     range(built.count(cls._list)), cls._list.replace("_", " "),
                     lambda: {name: built.measures(cls._list)[name] for name in cls._measured})

    def _run(self, item: str) -> slice:
        """The items that it holds."""
        first = self._row[f"first_{item}"]
        return slice(first, first + self._row[f"{item}_count"])

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, Part) and self._list == other._list
                and self._built is other._built and self.index == other.index)

    def __hash__(self) -> int:
        return hash((self._list, self.index))


class Occurrence(Part):
    """A node of the assembly tree."""

    de: int
    name: str | None
    definition: int
    """The DE number of what an instance places; else 0."""
    definition_name: str | None
    local_transform: Floats
    """From its coordinates to its parent's, as the 3 by 4 matrix [R T]."""
    instance: int

    _list = "occurrences"
    _shown = ("kind", "de", "name", "definition_name")

    @property
    def kind(self) -> OccurrenceKind:
        """What holds its contents together."""
        kinds: tuple[OccurrenceKind, ...] = get_args(OccurrenceKind)
        return kinds[int(self._row["kind"])]

    @property
    def transform(self) -> Floats:
        """From its coordinates to the scene's."""
        return np.array(self._built.columns("instances")["transform"][self.instance])

    @property
    def parent(self) -> "Occurrence | None":
        """None for the root."""
        return self._at(self._built, self._row["parent"]) if self.index else None

    @property
    def children(self) -> Items["Occurrence"]:
        """The nodes directly within it."""
        parents = self._built.columns(self._list)["parent"]
        return Occurrence._all(self._built)[np.flatnonzero(parents[1:] == self.index) + 1]

    @property
    def faces(self) -> Items["Face"]:
        """The faces directly within it."""
        within: Bools = self._built.columns("faces")["occurrence"] == self.index
        return Face._all(self._built)[within]


class Placed(Part):
    """What comes from an entity, and stands somewhere in the assembly."""

    de: int
    root: int
    """The selected or top-level entity that brought it in."""
    name: str | None
    """Its own, or that of the nearest entity that holds it."""
    color: Color | None
    instance: int
    """Tells the placements of one entity apart; 0 is the scene itself."""

    _shown: ClassVar[tuple[str, ...]] = ("index", "de", "name")

    @property
    def occurrence(self) -> Occurrence:
        """Its node in the assembly tree."""
        return Occurrence._at(self._built, self._row["occurrence"])

    @property
    def path(self) -> tuple[str, ...]:
        """The names from the top of the assembly down."""
        return tuple(_core.path(self._built.handle, self._row["occurrence"]))


class Face(Placed):
    """A part of a surface, inside its loops."""

    trimmed: bool
    """False if all of `u_range` and `v_range` is on the face."""

    _list = "faces"
    _measured = ("area", "centroid", "box")

    @lazy
    def _handle(self) -> _core.Handle:
        return _core.face(self._built.handle, self.index)

    @property
    def u_range(self) -> Range:
        """The values of u that the face spans."""
        return float(self._row["u_range"][0]), float(self._row["u_range"][1])

    @property
    def v_range(self) -> Range:
        """The values of v that the face spans."""
        return float(self._row["v_range"][0]), float(self._row["v_range"][1])

    @property
    def surface(self) -> Surface:
        """The whole surface that it lies on, placed in the scene."""
        return Surface(de=self.de, _handle=_core.face_surface(self._handle))

    def contains(self, u: ArrayLike, v: ArrayLike) -> Bools:
        """Whether each (u, v) is on the face, its boundary included."""
        given, shape = parameters(u, v)
        inside: Bools = _core.face_contains(self._handle, *given).reshape(shape)[()]
        return inside

    def measure(self) -> Measures:
        """Its area, centroid and bounding box."""
        return Measures(row_of(self._built.measures(self._list), self.index))

    def to_nurbs(self, *, tolerance: float | None = None) -> NurbsFace:
        """The surface and the loops as NURBS, which move by no more than `tolerance`."""
        surface, flipped, loops = _core.face_to_nurbs(self._handle,
                                                      tolerance=positive(tolerance, "tolerance"))
        return NurbsFace(surface=NurbsSurface(surface), flipped=flipped,
                         loops=[NurbsLoop(outer=outer, pcurves=list(map(NurbsCurve, pcurves)))
                                for outer, pcurves in loops])


class Wire(Placed):
    """A curve that is no part of a face or a solid."""

    _list = "wires"
    _measured = ("length", "centroid", "box")

    @property
    def curve(self) -> Curve:
        """Placed in the scene."""
        return Curve(de=self.de, _handle=_core.wire_curve(self._built.handle, self.index))

    def measure(self) -> Measures:
        """Its length, centroid and bounding box."""
        return Measures(row_of(self._built.measures(self._list), self.index))


class PointSet(Placed):
    """The points that one entity stores."""

    count: int

    _list = "point_sets"

    @property
    def points(self) -> Floats:
        """Placed in the scene, with the shape (count, 3)."""
        return _core.stored_points(self._built.handle, self.index)


class Vertex(Part):
    """Where edges meet."""

    point: Floats
    gap: float
    """How far the farthest of the edges' ends is from `point`."""
    body: int
    """The index into `bodies`."""

    _list = "vertices"
    _shown = ("index", "point")


class Edge(Part):
    """Where two faces meet, or where one ends."""

    open: bool
    """It has one face, or two that disagree on the outside."""
    seam: bool
    """It has the same face on both sides."""
    gap: float
    """How far apart its two faces are."""
    body: int
    """The index into `bodies`."""

    _list = "edges"
    _shown = ("index", "open", "seam")

    @property
    def start(self) -> Vertex:
        """The same as `end` if the edge is a closed curve."""
        return Vertex._at(self._built, self._row["start"])

    @property
    def end(self) -> Vertex:
        """Where its curve ends."""
        return Vertex._at(self._built, self._row["end"])

    @property
    def coedges(self) -> Items["Coedge"]:
        """One for each face that uses it."""
        both = (self._row["first_coedge"], self._row["second_coedge"])
        return Coedge._all(self._built)[[index for index in both if index >= 0]]

    @property
    def curve(self) -> Curve:
        """From its start to its end, exactly on the face of its first coedge."""
        return Curve(de=None, _handle=_core.edge_curve(self._built.topology, self.index, False))


class Coedge(Part):
    """One face's use of an edge."""

    forward: bool
    """It runs the way of its edge."""

    _list = "coedges"
    _shown = ("index", "forward")

    @property
    def face(self) -> "OrientedFace":
        """The face that it bounds."""
        return OrientedFace._at(self._built, self._row["face"])

    @property
    def loop(self) -> "Loop":
        """The loop that it is in."""
        return Loop._at(self._built, self._row["loop"])

    @property
    def edge(self) -> Edge | None:
        """None if it is a single point in space, as at a pole."""
        return Edge._at(self._built, self._row["edge"]) if self._row["edge"] >= 0 else None

    @property
    def partner(self) -> "Coedge | None":
        """The other coedge of its edge."""
        return self._at(self._built, self._row["partner"]) if self._row["partner"] >= 0 else None

    @property
    def start(self) -> Vertex:
        """Where it starts, going round its loop."""
        return Vertex._at(self._built, self._row["start"])

    @property
    def end(self) -> Vertex:
        """Where it ends."""
        return Vertex._at(self._built, self._row["end"])

    @property
    def pcurve(self) -> Curve:
        """Its course on the face's surface, with u and v as x and y."""
        return Curve(de=None, _handle=_core.edge_curve(self._built.topology, self.index, True))


class Loop(Part):
    """A chain of coedges that closes in (u, v), with the face on its left there."""

    outer: bool
    """If not, it is a hole."""

    _list = "loops"
    _shown = ("index", "outer")

    @property
    def face(self) -> "OrientedFace":
        """The face that it bounds."""
        return OrientedFace._at(self._built, self._row["face"])

    @property
    def coedges(self) -> Items[Coedge]:
        """In order."""
        return Coedge._all(self._built)[self._run("coedge")]


class OrientedFace(Part):
    """A face as a shell has it. A wall that two solids share is one of these in each."""

    reversed: bool
    """Out of the material is against the surface's normal."""

    _list = "shell_faces"
    _shown = ("face", "reversed")

    @property
    def face(self) -> Face:
        """The scene's face, which has the surface and the name."""
        return Face._at(self._built, self._row["scene_face"])

    @property
    def shell(self) -> "Shell":
        """The shell that it is in."""
        return Shell._at(self._built, self._row["shell"])

    @property
    def loops(self) -> Items[Loop]:
        """Its boundaries, healed."""
        return Loop._all(self._built)[self._run("loop")]


class Shell(Part):
    """Faces that are connected by their edges."""

    closed: bool
    is_void: bool
    """It is a cavity."""
    open_edges: int
    body: int
    """The index into `bodies`."""

    _list = "shells"
    _shown = ("index", "closed", "is_void")

    @property
    def faces(self) -> Items[OrientedFace]:
        """With their loops, and which way is out."""
        return OrientedFace._all(self._built)[self._run("face")]
