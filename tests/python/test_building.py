import io

import igeskit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

SQUARE = [(1, 0), (2, 0), (2, 1), (1, 1)]


def reread(model, **options):
    model.write(stream := io.BytesIO())
    return igeskit.read(stream.getvalue(), strict=True, **options)


def test_attributes_survive_writing():
    model = igeskit.Model("in", author="A. Maker")
    model.add("sphere", radius=1, name="Ball", label="B1", color="#00ff00", level=7, visible=False,
              transform=[[1, 0, 0, 5], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    again = reread(model)
    ball = again[1]
    assert (again.unit, again.header["author"]) == ("in", "A. Maker")
    assert (ball.name, ball.label, ball.color, ball.level, ball.visible) == (
        "Ball", "B1", (0, 1, 0), 7, False)
    assert_allclose(ball.transform[:, 3], (5, 0, 0))
    ball.name = ball.color = ball.transform = None
    ball.level, ball.visible = 2, True
    assert (ball.name, ball.color, ball.levels, ball.visible) == (None, None, [2], True)
    assert_allclose(again.measure().centroid, 0, atol=1e-12)


def test_what_depends_on_an_entity_follows_it(ball):
    ball[1].name = "Meridian"
    ball[1].update(start=(3, 0), end=(-3, 0))
    assert ball.measure().area == pytest.approx(36 * np.pi)
    assert ball[1].name == "Meridian"


def test_moving_control_points(rotor):
    before = rotor.surface(79)(0.3, 0.6)
    rotor[79].update(control_points=rotor[79].params["control_points"] + (0, 0, 2))
    assert_allclose(rotor.surface(79)(0.3, 0.6), before + (0, 0, 2))


def test_every_entity_takes_back_its_own_parameters(rotor):
    before = [(entity.form, dict(entity.params), dict(entity.directory)) for entity in rotor]
    for entity in rotor:
        entity.update()
    assert_equal([(entity.form, dict(entity.params), dict(entity.directory)) for entity in rotor],
                 before)


@pytest.mark.parametrize("wrong", [
    {"radius": -1}, {"radius": np.nan}, {"radius": "big"}, {"radius": object()}, {"diameter": 1},
    {"radius": 1, "center": (1, 2)}, {"radius": 1, "color": "red"}, {"radius": 1, "name": "a\nb"},
    {"radius": 1, "transform": 2 * np.eye(3, 4)}, {"radius": 1, "label": "much too long"},
])
def test_a_refused_edit_changes_and_outdates_nothing(ball, wrong):
    surface = ball.surface(5)
    with pytest.raises((ValueError, TypeError)):
        ball.add("sphere", **wrong)
    assert len(ball) == 3
    assert_allclose(surface(0, 0), (2, 0, 0))


def test_writing_a_selection_and_other_formats(rotor, block, tmp_path):
    rotor.write(tmp_path / "blade.igs.gz", entities=[rotor[79]])
    assert (tmp_path / "blade.igs.gz").read_bytes()[:2] == b"\x1f\x8b"
    assert igeskit.read(tmp_path / "blade.igs.gz").faces["name"].tolist() == ["Blade 1 back"]
    block.write(tmp_path / "block.step")
    assert (tmp_path / "block.step").read_text().count("ADVANCED_FACE") == 6
    brep = reread(block.to_brep())
    assert len(brep.select(type=186)) == 1 and brep.measure().volume == pytest.approx(24)
    with pytest.raises(ValueError, match="format"):
        block.write(tmp_path / "block.stl")
    with pytest.raises(FileNotFoundError, match="block.igs"):
        block.write(tmp_path / "missing" / "block.igs")


def test_profiles(ball, tmp_path):
    ring = igeskit.Profile(SQUARE).revolve((0, 1, 0), np.pi)
    assert ring.measure().volume == pytest.approx(1.5 * np.pi)
    assert len(ring.wireframe(copies=2)) == 3 + 4
    ring.write(tmp_path / "ring.igs")
    assert igeskit.read(tmp_path / "ring.igs").measure().volume == pytest.approx(1.5 * np.pi)
    upright = igeskit.Profile(SQUARE).revolve((0, 0, 1), sketch_axis=(0, 1))
    assert_allclose(upright.measure().box, [(-2, -2, 0), (2, 2, 1)], atol=1e-9)
    for profile, area in [
        (igeskit.Profile([(1, 0)]).arc_to((-1, 0), via=(0, 1)), np.pi / 2),
        (igeskit.Profile([(1, 0)]).conic_to((-1, 0), control=(0, 2)), 4 / 3),
        (igeskit.Profile().spline([(1, 0), (0, 2), (-1, 0)], 2), 4 / 3),
        (igeskit.Profile().curve(ball.curve(1)), 2 * np.pi),
    ]:
        assert profile.extrude((0, 0, 3)).measure().volume == pytest.approx(3 * area)
    with pytest.raises(igeskit.InvalidError, match="axis"):
        igeskit.Profile(SQUARE).revolve((0, 1, 0), origin=(1.5, 0, 0))
    with pytest.raises(ValueError, match="knots"):
        igeskit.Profile().spline(SQUARE, knots=[0, 1]).extrude((0, 0, 1))


@pytest.mark.parametrize("unit, scale", [("cm", 1), ("mm", 10)])
def test_solids_in_any_unit(unit, scale):
    built = igeskit.Model("cm")
    built.add("sphere", radius=1, center=(3, 0, 0))
    model = reread(built, unit=unit)
    solid = model.solid(1)
    assert solid.contains([(3 * scale, 0, 0), (0, 0, 0)]).tolist() == [True, False]
    passages = solid.passages((scale, 0, 0), (1, 0, 0))
    assert_allclose([passages.entry.distance, passages.length], [[scale], [2 * scale]])
    assert_allclose([passages.exit.mean, passages.exit.gaussian], [[-1 / scale], [scale**-2]])
    assert_allclose(np.linalg.norm(solid.wireframe()[0].points - (3 * scale, 0, 0), axis=1), scale)
    for source in (model, solid):
        torus = source.revolve((0, 0, 1), origin=(scale, 0, 0))
        assert torus.measure().volume == pytest.approx(4 * np.pi**2 * scale**3)
    assert solid.revolve((0, 0, 1), origin=(scale, 0, 0)).contains((-scale, 0, 0))
    capped = solid.revolve((0, 0, 1), np.pi / 2, ends="caps")
    assert capped.measure().volume == pytest.approx((1.5 * np.pi**2 + 4 / 3 * np.pi) * scale**3)


def test_a_boolean_tree(block):
    drill = block.add("cylinder", height=6, radius=0.5, origin=(1, 1, -1))
    tree = block.add("boolean_tree", postfix=[-1, -drill.de, 3])
    assert block.solid(tree).measure().volume == pytest.approx(24 - np.pi)
