"""Each optional package, tested against the real one."""
import io
import sys

import igeskit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal


def test_trimesh(neighbour, block, rotor):
    trimesh = neighbour("trimesh")
    mesh = block.mesh().to_trimesh()
    assert mesh.volume == pytest.approx(24) and mesh.units == "mm"
    assert_array_equal(mesh.face_attributes["de"], 1)
    assert rotor.mesh().to_trimesh().is_volume
    block.update_header(unit="cm")
    block.mesh().export(stream := io.BytesIO(), "glb")
    in_metres = trimesh.load(io.BytesIO(stream.getvalue()), "glb")
    assert_allclose(in_metres.extents, (0.02, 0.03, 0.04), rtol=1e-6)


def test_pyvista(neighbour, block, rotor):
    neighbour("pyvista")
    mesh = block.mesh().to_pyvista()
    assert mesh.volume == pytest.approx(24) and len(set(mesh.cell_data["face"])) == 6
    assert rotor.mesh().to_pyvista().n_open_edges == 0
    assert igeskit.Model().mesh().to_pyvista().n_cells == 0


def test_meshio(neighbour, block, tmp_path):
    meshio = neighbour("meshio")
    mesh = block.mesh()
    mesh.to_meshio().write(tmp_path / "block.vtu")
    again = meshio.read(tmp_path / "block.vtu")
    assert_array_equal(again.points[again.cells_dict["triangle"]], mesh.vertices[mesh.triangles])
    assert_array_equal(again.cell_data["face"][0], mesh.face)


def test_scipy_curves(neighbour, rotor, ball):
    neighbour("scipy")
    curve = rotor.curve(3)
    t = np.linspace(*curve.range, 9)
    spline = curve.to_nurbs().to_scipy()
    assert_allclose([spline(t), spline(t, 1)], [curve(t), curve.evaluate(t, order=1).Ct], atol=1e-9)
    arc = ball.curve(1).to_nurbs()
    with pytest.raises(ValueError, match="homogeneous"):
        arc.to_scipy()
    weighted = arc.to_scipy(homogeneous=True)(arc.from_original(t))
    assert_allclose(weighted[:, :3] / weighted[:, 3:], ball.curve(1)(t), atol=1e-12)


def test_scipy_surfaces(neighbour, rotor):
    blade = rotor.surface(79)
    if not hasattr(neighbour("scipy.interpolate"), "NdBSpline"):
        with pytest.raises(ImportError, match="1.12"):
            blade.to_nurbs().to_scipy()
        return
    at = np.random.default_rng(1).random((9, 2))
    weighted = blade.to_nurbs().to_scipy(homogeneous=True)(at)
    assert_allclose(weighted[:, :3] / weighted[:, 3:], blade(*at.T))


def test_pandas(neighbour, rotor, block):
    pandas = neighbour("pandas")
    assert rotor.entities.to_pandas().set_index("de").name[79] == "Blade 1 back"
    assert pandas.DataFrame(block.bodies.table()).volume.tolist() == pytest.approx([24])
    nearest = block.closest([[(1, 1, 9)], [(1, 1, -2)]]).to_pandas()
    assert_allclose(nearest[["distance", "z", "normal_z"]], [[5, 4, 1], [2, 0, -1]], atol=1e-12)
    grid = rotor.surface(79).grid(3, 2, order=1).to_pandas()
    assert_allclose(grid[["x", "y", "z"]], rotor.surface(79)(grid.u, grid.v))
    assert len(block.section(z=1).to_pandas()) == len(block.section(z=1).curves[0].points)
    found = rotor.recognize()
    for each in (rotor.faces, rotor.wires, rotor.point_sets, rotor.shells, rotor.edges[::2],
                 rotor.vertices, rotor.sample(7), rotor.rays((7, 0, -9), (0, 0, 1)), found.shapes,
                 found.holes, block.sections(z=[1, 2]), rotor.select(type=[]),
                 block.solid(1).passages((1, 1, -1), (0, 0, 1))):
        assert len(pandas.DataFrame(each.table())) == len(each)


def test_a_notebook_shows_a_picture(neighbour, block):
    formatter = neighbour("IPython.core.formatters").PNGFormatter()
    image = neighbour("PIL.Image")
    picture = block.picture((64, 48))
    assert_array_equal(image.open(io.BytesIO(formatter(picture))), picture.pixels)
    for shown in (block, block.bodies[0], block.mesh()):
        assert image.open(io.BytesIO(formatter(shown))).size == (640, 480)


def test_a_missing_neighbour_is_named(block, monkeypatch):
    monkeypatch.setitem(sys.modules, "trimesh", None)
    with pytest.raises(ImportError, match="pip install trimesh"):
        block.mesh().to_trimesh()
