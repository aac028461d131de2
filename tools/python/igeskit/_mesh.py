"""Triangle meshes, their files, and their way into other packages."""
import re
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _core
from ._arguments import Floats, Ints, choice
from ._built import Built
from ._errors import Diagnostic, NotFoundError, diagnostics_from, warn
from ._files import Target, format_of, path_of, writing
from ._picture import UP_AXES, Up, draw
from ._tables import Record, lazy, optional

_STL, _OBJ, _MTL, _PLY, _GLB, _ASCII_STL = range(1, 7)
_FORMATS = {"stl": _STL, "obj": _OBJ, "ply": _PLY, "glb": _GLB}

NOTEBOOK_SIZE = (640, 480)


class Mesh(Record):
    """Triangles within a tolerance of the exact faces. Faces that meet share their vertices."""

    vertices: Floats
    """Of the shape (n, 3), with every instance in its place."""
    triangles: Ints
    """Of the shape (m, 3): indices into `vertices`, anticlockwise seen from outside."""
    face: Ints
    """For each triangle, the index into the scene's `faces`."""
    de: Ints
    """For each triangle, the DE number of that face."""
    tolerance: float
    angle: float
    box: Floats
    open_edges: int
    failed_faces: int
    """How many faces are missing."""
    coarse_faces: int
    """How many faces miss the tolerance or the angle."""
    diagnostics: list[Diagnostic]

    _handle: _core.Handle
    _built: Built

    def __init__(self, handle: _core.Handle, built: Built) -> None:
        vertices, triangles, face = _core.mesh_triangles(handle)
        super().__init__(**_core.mesh_summary(handle), vertices=vertices, triangles=triangles,
                         face=face, de=built.columns("faces")["de"][face], _handle=handle,
                         _built=built, diagnostics=diagnostics_from(_core.diagnostics(handle)))

    @lazy
    def normals(self) -> Floats:
        """The exact unit normal at each vertex; where faces meet, the mean of theirs."""
        return _core.mesh_normals(self._handle)

    @lazy
    def _corners(self) -> tuple[Floats, Floats]:
        return _core.mesh_corners(self._handle)

    @property
    def corner_normals(self) -> Floats:
        """The exact normal of a triangle's own face at each corner, of the shape (m, 3, 3)."""
        return self._corners[0].reshape(-1, 3, 3)

    @property
    def corner_uv(self) -> Floats:
        """The parameters on that face at each corner, of the shape (m, 3, 2)."""
        return self._corners[1].reshape(-1, 3, 2)

    @lazy
    def lines(self) -> list[Floats]:
        """The scene's wires, as polylines."""
        return _core.mesh_lines(self._handle)

    def split(self, by: Literal["body", "name"] = "body") -> dict[str, "Mesh"]:
        """A mesh for each body or each name, under a key that is unique and suits a file."""
        groups = _core.split_mesh(self._handle, choice(by, "by", {"body": False, "name": True}))
        return {name: Mesh(handle, self._built) for name, handle in groups}

    def export(self, target: Target, format: Literal["stl", "obj", "ply", "glb"] | None = None, *,
               ascii: bool = False, up: Up = "y", split_faces: bool = False) -> None:
        """Write the mesh as it was made, in the format of the path's extension.

        An OBJ file with colours gets an MTL file beside it. `ascii` is for STL. `up` is the
        model's axis that a GLB shows upright. `split_faces` gives each face of a PLY its own
        vertices, with (u, v).
        """
        code = format_of(target, format, _FORMATS)
        if ascii and code != _STL:
            raise ValueError("ascii is for STL only")
        path, materials = path_of(target), None
        if (code == _OBJ and path and path.suffix.lower() == ".obj"
                and _core.has_colors(self._handle)):
            materials = path.with_name(re.sub(r"\s", "_", path.stem) + ".mtl")
        self._write(target, _ASCII_STL if ascii else code, up=choice(up, "up", UP_AXES),
                    split_faces=split_faces, material_file=materials and materials.name)
        if materials:
            self._write(materials, _MTL)

    def _write(self, target: Target | Path, code: int, **options: Any) -> None:
        origin = self._built.origin
        found: list[dict[str, Any]] = []
        with writing(target) as write:
            _core.write_mesh(self._handle, code, write, found.append, unit=origin.unit,
                             mm_per_unit=origin.mm_per_unit, **options)
        warn(diagnostics_from(found), origin.file)

    def to_trimesh(self) -> Any:
        """A trimesh.Trimesh, with `de` and `face` among its face attributes."""
        mesh = optional("trimesh").Trimesh(self.vertices, self.triangles, process=False)
        mesh.face_attributes.update(de=self.de, face=self.face)
        if self._built.origin.unit:
            mesh.units = self._built.origin.unit
        return mesh

    def to_pyvista(self) -> Any:
        """A pyvista.PolyData, with `de` and `face` as cell data."""
        cells = np.pad(self.triangles, ((0, 0), (1, 0)), constant_values=3)
        mesh = optional("pyvista").PolyData(self.vertices, cells.ravel())
        if len(cells):
            mesh.cell_data.update({"de": self.de, "face": self.face})
            mesh.set_active_scalars(None)
        return mesh

    def to_meshio(self) -> Any:
        """A meshio.Mesh, with `de` and `face` as cell data."""
        return optional("meshio").Mesh(self.vertices, [("triangle", self.triangles)],
                                       cell_data={"de": [self.de], "face": [self.face]})

    def _repr_png_(self) -> bytes | None:
        try:
            return draw(self._handle, self._built.origin.unit, NOTEBOOK_SIZE)._repr_png_()
        except NotFoundError:
            return None

    def __repr__(self) -> str:
        return (f"<Mesh vertices={len(self.vertices)} triangles={len(self.triangles)} "
                f"tolerance={self.tolerance:.3g} open_edges={self.open_edges}>")
