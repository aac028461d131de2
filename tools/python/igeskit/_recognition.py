"""Which faces are planes, cylinders, spheres, cones and tori, and which make holes."""
from typing import Literal

import numpy as np

from . import _core
from ._arguments import Floats
from ._built import Built
from ._parts import Face
from ._tables import Columns, Items, Record, row_of

_SHAPES = np.array(["other", "plane", "cylinder", "sphere", "cone", "torus"], object)


class FaceShape(Record):
    """The shape of one face. What does not apply is NaN."""

    face: Face
    de: int
    shape: Literal["other", "plane", "cylinder", "sphere", "cone", "torus"]
    origin: Floats
    """A point of a plane or of a cylinder's axis, a cone's apex, or else the centre."""
    axis: Floats
    """A plane's outward normal, or the axis; a cone widens along it."""
    radius: float
    minor_radius: float
    angle: float
    """Between a cone's axis and its side."""
    deviation: float
    concave: bool

    _shown = ("de", "shape", "radius")


class Hole(Record):
    """A cylindrical bore. Each step of a counterbore is one."""

    origin: Floats
    """The middle of an open end."""
    axis: Floats
    """The way in from there."""
    radius: float
    depth: float
    through: bool
    faces: Items[Face]

    _shown = ("radius", "depth", "through", "origin")


class Recognition(Record):
    """The shape of each face, in the order of `faces`, and the holes of the closed bodies."""

    shapes: Items[FaceShape]
    holes: Items[Hole]

    def __repr__(self) -> str:
        return f"<Recognition shapes={len(self.shapes)} holes={len(self.holes)}>"


def recognize(built: Built, tolerance: float) -> Recognition:
    handle = built.reported(_core.recognize(built.handle, tolerance))
    faces = Face._all(built)
    shapes: Columns = {"de": built.columns("faces")["de"], **_core.shapes(handle, len(faces))}
    shapes["shape"] = _SHAPES[shapes["shape"]]
    holes = _core.holes(handle)
    del holes["face_count"]
    return Recognition(
        shapes=Items(lambda i: FaceShape(**row_of(shapes, i), face=faces[i]), lambda: shapes,
                     range(len(faces)), "shapes"),
        holes=Items(lambda i: Hole(**{**row_of(holes, i), "faces": faces[holes["faces"][i]]}),
                    lambda: holes, range(len(holes["faces"])), "holes"))
