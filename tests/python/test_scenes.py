import io
import json
import struct

import igeskit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

CLOSE = {"atol": 1e-9}


def volume_of(mesh):
    return np.linalg.det(mesh.vertices[mesh.triangles]).sum() / 6


@pytest.fixture
def pair():
    """Two instances of a 2 by 3 by 4 block; the second is mirrored and 10 along x."""
    model = igeskit.Model()
    part = model.add("subfigure", name="Brick", members=[model.add("block", size=(2, 3, 4))])
    model.add("instance", definition=part, name="Left")
    model.add("instance", definition=part, name="Right", color="#ff0000",
              transform=[[-1, 0, 0, 10], [0, 1, 0, 0], [0, 0, 1, 0]])
    return model


def test_the_sample_has_its_integrated_volume(rotor):
    assert rotor.measure().volume == pytest.approx(52910.85256119447, rel=1e-8)
    assert rotor.faces["area"].sum() == pytest.approx(32137.98810588057, rel=1e-8)
    assert rotor.scene(79).measure().area == pytest.approx(2443.5473993304613, rel=1e-8)


def test_mass_properties_of_a_block(block):
    found = block.measure(density=2)
    assert (found.area, found.volume, found.mass, found.solids) == pytest.approx((52, 24, 48, 1))
    assert_allclose(found.centroid, (1, 1.5, 2))
    assert_allclose(found.box, [(0, 0, 0), (2, 3, 4)], **CLOSE)
    assert_allclose(found.inertia, np.diag([100, 80, 52]), **CLOSE)
    assert_allclose(found.principal_moments, [52, 80, 100])


def test_the_inertia_tensor_turns_with_the_body(block):
    turn = np.linalg.qr(np.random.default_rng(2).normal(size=(3, 3)))[0]
    block[1].transform = np.c_[turn, [5, 6, 7]]
    assert_allclose(block.measure().inertia, turn @ np.diag([50, 40, 26]) @ turn.T, **CLOSE)
    assert_allclose(abs(block.measure().principal_axes), abs(turn.T[::-1]), **CLOSE)


def test_bodies_are_scenes_with_names(pair):
    left, right = pair.bodies
    assert (right.number, right.path, right.color) == (2, ("Right", "Brick"), (1, 0, 0))
    assert right.closed and right.original == left.index and right.name == "Brick"
    assert_allclose(pair.bodies["volume"], [24, 24])
    assert_allclose(right.measure().centroid, (9, 1.5, 2))
    assert_allclose(right.measure().inertia, np.diag([50, 40, 26]), **CLOSE)
    assert_allclose(right.mesh().box, [(8, 0, 0), (10, 3, 4)], **CLOSE)
    assert_allclose(pair.scene(bodies=1).measure().centroid, (1, 1.5, 2))
    nearest = right.closest((0, 1, 1))
    assert nearest.distance == pytest.approx(8)
    assert right.faces[nearest.face].measure().centroid[0] == pytest.approx(8)
    assert [node.name for node in pair.assembly.children] == ["Left", "Right"]
    assert_allclose(right.occurrence.transform[0], (-1, 0, 0, 10))


def test_the_topology_of_a_block(pair):
    body = pair.bodies[1]
    assert [len(each) for each in (body.shells, body.faces, body.edges, body.vertices)] == [
        1, 6, 12, 8]
    lengths = sorted(edge.curve.measure().length for edge in body.edges)
    assert_allclose(lengths, np.repeat([2, 3, 4], 4))
    for face in body.shells[0].faces:
        coedges = list(face.loops[0].coedges)
        for coedge, following in zip(coedges, coedges[1:] + coedges[:1]):
            assert coedge.end == following.start and coedge.face == face
            assert coedge.partner.partner == coedge and coedge in coedge.edge.coedges
            u, v, _ = coedge.pcurve(coedge.pcurve.range[0])
            assert_allclose(face.face.surface(u, v), coedge.start.point, **CLOSE)


def test_closest_points_and_containment_keep_the_shape(ball):
    points = np.random.default_rng(3).uniform(-3, 3, (4, 5, 3))
    radius = np.linalg.norm(points, axis=-1)
    found = ball.closest(points)
    assert_allclose(found.signed, radius - 2, **CLOSE)
    assert_allclose(found.point, 2 * points / radius[..., None], **CLOSE)
    assert_array_equal(found.de, np.full((4, 5), 5))
    assert_array_equal(ball.contains(points), radius < 2)
    assert isinstance(ball.closest((3, 0, 0)).signed, float) and ball.contains((0, 0, 1))
    assert ball.closest([]).point.shape == (0, 3)


def test_rays(block):
    origins = [[(1, 1, -1), (9, 9, -1), (1, 1, 1)]]
    hits = block.rays(origins, (0, 0, 5))
    assert_array_equal(hits.ray, [0, 0, 2])
    assert_allclose(hits.distance, [1, 5, 3])
    assert_allclose(hits.normal[:, 2], [-1, 1, 1])
    assert_array_equal(hits.count, [[2, 0, 1]])
    assert_allclose(hits.first.distance, [[1, np.inf, 3]])
    assert_allclose(block.rays(origins, (0, 0, 1), first_only=True).distance, [1, 3])
    assert block.rays((9, 9, 9), (1, 0, 0)).first.distance == np.inf
    with pytest.raises(igeskit.ArgumentError):
        block.rays(origins, (0, 0, 0))


def test_sections(ball):
    heights = np.array([-1, 0.5, 3])
    cuts = ball.sections(z=heights)
    assert_allclose(cuts["area"], np.pi * np.maximum(4 - heights**2, 0))
    assert [len(cut.curves) for cut in cuts] == [1, 1, 0]
    for cut in (ball.section(y=1), ball.section((0, 2, 0), 2),
                ball.section((0, 1, 0), origin=(5, 1, 5))):
        assert cut.curves[0].closed and cut.length == pytest.approx(2 * np.pi * 3**0.5)
        assert_allclose(cut.centroid, (0, 1, 0), **CLOSE)
        assert_allclose(np.linalg.norm(cut.curves[0].points, axis=1), 2)
    with pytest.raises(TypeError):
        ball.section(x=1, y=1)
    with pytest.raises(ValueError, match="sections"):
        ball.section(z=heights)


def test_samples_are_even_and_seeded(block, ball):
    found = block.sample(26_000, seed=4)
    assert_allclose(np.bincount(found.face), 500 * block.faces["area"], atol=1)
    assert_allclose(block.closest(found.point[::50] + found.normal[::50]).signed, 1)
    assert_array_equal(found.point, block.sample(26_000, seed=4).point)
    assert (found.point != block.sample(26_000, seed=5).point).any()
    on_arc = ball.scene(1).sample(100)
    assert_allclose(on_arc.point, ball.curve(1)(on_arc.t))


def test_a_mesh_is_closed_and_faces_outwards_in_every_instance(pair):
    mesh = pair.mesh()
    assert mesh.vertices.shape == (16, 3) and mesh.triangles.shape == (24, 3)
    assert volume_of(mesh) == pytest.approx(48)
    a, b, c = mesh.vertices[mesh.triangles].swapaxes(0, 1)
    normals = np.cross(b - a, c - a)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    assert_allclose(mesh.corner_normals, np.stack([normals] * 3, axis=1), **CLOSE)
    for triangle, face, uv in zip(mesh.triangles, mesh.face, mesh.corner_uv):
        assert_allclose(pair.faces[face].surface(*uv.T), mesh.vertices[triangle], **CLOSE)
    parts = mesh.split()
    assert [volume_of(part) for part in parts.values()] == pytest.approx([24, 24])
    assert [sorted(set(part.face // 6)) for part in parts.values()] == [[0], [1]]


def test_a_mesh_keeps_its_tolerance(ball):
    mesh = ball.mesh(tolerance=0.01)
    assert_allclose(mesh.normals, mesh.vertices / 2, **CLOSE)
    assert 0.001 < ball.closest(mesh.vertices[mesh.triangles].mean(axis=1)).distance.max() <= 0.01
    assert_allclose(np.linalg.norm(ball.scene(1).mesh().lines[0], axis=1), 2)
    with pytest.raises(igeskit.LimitError):
        ball.mesh(tolerance=1e-4, max_triangles=100)


def test_mesh_files(pair, tmp_path):
    mesh = pair.mesh()
    for name in ("a.STL", "a b.obj", "a.ply", "a.glb"):
        mesh.export(tmp_path / name)
    assert (tmp_path / "a.STL").stat().st_size == 84 + 50 * 24
    assert "mtllib a_b.mtl" in (tmp_path / "a b.obj").read_text()
    assert "Kd 1 0 0" in (tmp_path / "a_b.mtl").read_text()
    glb = (tmp_path / "a.glb").read_bytes()
    assert json.loads(glb[20:20 + struct.unpack_from("<I", glb, 12)[0]])["meshes"]
    mesh.export(stream := io.BytesIO(), "stl", ascii=True)
    assert stream.getvalue().count(b"endfacet") == 24
    with pytest.raises(ValueError, match="stl, obj, ply, glb"):
        mesh.export(tmp_path / "a.3mf")
    with pytest.raises(igeskit.NotFoundError):
        igeskit.Model().mesh().export(tmp_path / "a.STL")
    assert (tmp_path / "a.STL").stat().st_size == 84 + 50 * 24
    assert len(list(tmp_path.iterdir())) == 5


def test_pictures(block, tmp_path):
    block[1].color = (1, 0, 0)
    picture = block.picture((120, 90), view=(30, 20))
    red, green, _ = picture.pixels[45, 50].tolist()
    assert picture.pixels.shape == (90, 120, 3) and red > 2 * green
    picture.save(tmp_path / "a.svg")
    assert "<svg" in (tmp_path / "a.svg").read_text()
    assert igeskit.Model()._repr_png_() is None
    for wrong in ({"view": "sideways"}, {"size": (1, 1)}, {"shade": "plaid"}):
        with pytest.raises(ValueError):
            block.picture(**wrong)


def test_recognition():
    plate = igeskit.Profile([(0, 0), (9, 0), (9, 9), (0, 9)]).circle((4, 5), 2).extrude((0, 0, 3))
    found = plate.recognize()
    assert sorted(found.shapes["shape"]) == ["cylinder"] + ["plane"] * 6
    (hole,) = found.holes
    assert (hole.radius, hole.depth, hole.through) == pytest.approx((2, 3, True))
    assert hole.faces[0].measure().area == pytest.approx(12 * np.pi)
