"""Read IGES files and evaluate their geometry exactly, with NumPy arrays in and out.

    model = igeskit.read(igeskit.SAMPLE_PART, unit="mm")
    model.measure().volume
    model.surface(79).evaluate(u, v, order=2).gaussian
    model.closest(points).signed
    model.mesh(tolerance=0.05).export("part.glb")

Start at read(), Model and Scene. Angles are in radians.
"""
import importlib.resources as _resources
import pathlib as _pathlib

from . import _core
from ._entity import Entity
from ._errors import (ArgumentError, BrokenError, BusyError, DamageWarning, Diagnostic, DomainError,
                      FormatError, IgesError, IgesWarning, InputOutputError, InvalidError,
                      KindError, LimitError, NotFoundError, OutdatedError, OutOfMemoryError,
                      RepairWarning, UnsupportedError)
from ._geometry import Curve, CurvePoints, Surface, SurfacePoints
from ._mesh import Mesh
from ._model import Model, read
from ._nurbs import NurbsCurve, NurbsFace, NurbsLoop, NurbsSurface
from ._parts import (Coedge, Edge, Face, Loop, Occurrence, OrientedFace, PointSet, Shell, Vertex,
                     Wire)
from ._picture import Picture
from ._recognition import FaceShape, Hole, Recognition
from ._results import Closest, Hits, Measures, Polyline, Samples, Section
from ._scene import Body, Scene
from ._solid import Passages, Profile, Solid, SolidHits
from ._tables import Items

__version__: str = _core.version

SAMPLE_PART = _pathlib.Path(str(_resources.files(__name__) / "rotor.igs"))
"""A small propeller, to try things on."""

__all__ = [
    "ArgumentError", "Body", "BrokenError", "BusyError", "Closest", "Coedge", "Curve",
    "CurvePoints", "DamageWarning", "Diagnostic", "DomainError", "Edge", "Entity", "Face",
    "FaceShape", "FormatError", "Hits", "Hole", "IgesError", "IgesWarning", "InputOutputError",
    "InvalidError", "Items", "KindError", "LimitError", "Loop", "Measures", "Mesh", "Model",
    "NotFoundError", "NurbsCurve", "NurbsFace", "NurbsLoop", "NurbsSurface", "Occurrence",
    "OrientedFace", "OutOfMemoryError", "OutdatedError", "Passages", "Picture", "PointSet",
    "Polyline", "Profile", "Recognition", "RepairWarning", "SAMPLE_PART", "Samples", "Scene",
    "Section", "Shell", "Solid", "SolidHits", "Surface", "SurfacePoints", "UnsupportedError",
    "Vertex", "Wire", "read",
]

# Tracebacks and pickles then give the public names. Other classes keep theirs, for `inspect`.
for _name in __all__:
    if _name.endswith(("Error", "Warning")):
        globals()[_name].__module__ = __name__
