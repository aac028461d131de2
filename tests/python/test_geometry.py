import igeskit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

CLOSE = {"atol": 1e-12}


def sphere(u, v):
    u, v = np.broadcast_arrays(u, v)
    return 2 * np.stack([np.cos(u), np.sin(u) * np.cos(v), np.sin(u) * np.sin(v)], axis=-1)


@pytest.mark.parametrize("u_shape, v_shape", [
    ((), ()), ((5,), (5,)), ((5,), ()), ((), (5,)), ((4, 1), (5,)), ((4, 1), (1, 5)),
    ((1, 4), (5, 1)), ((2, 3, 1), (4,)), ((2, 1, 3), (4, 1)), ((2, 1, 1), (3, 4)), ((3, 1), (3, 4)),
    ((0,), (0,)), ((0, 1), (3,)), ((3, 1), (0,)), ((1,), (1, 1)),
])
def test_parameters_broadcast(ball, u_shape, v_shape):
    random = np.random.default_rng(1)
    u, v = random.uniform(0.1, 3, u_shape), random.uniform(0, 6, v_shape)
    found = ball.surface(5).evaluate(u, v, order=2)
    assert found.S.shape == sphere(u, v).shape
    assert_allclose(found.S, sphere(u, v), **CLOSE)
    assert_allclose(ball.surface(5)(u, v), sphere(u, v), **CLOSE)
    assert_allclose(found.Su, sphere(u + np.pi / 2, v), **CLOSE)
    assert_allclose(found.Suv, sphere(u + np.pi / 2, v + np.pi / 2) * (0, 1, 1), **CLOSE)
    assert_allclose(sphere(found.u, found.v), sphere(u, v))
    assert_allclose(found.normal, found.S / 2, **CLOSE)
    assert_allclose(found.gaussian, np.full(found.shape, 0.25))


def test_any_array_will_do(ball):
    u = np.array([0.5, 1.0, 1.5])
    unaligned = np.frombuffer(b"\0" + u.tobytes(), offset=1)
    for given in (list(u), u.astype("f4"), u.astype(">f8"), np.repeat(u, 2)[::2], unaligned):
        assert_allclose(ball.surface(5)(given, 1), sphere(u, 1), **CLOSE)
        assert_allclose(ball.curve(1)(given), sphere(u, 0), **CLOSE)


def test_lazy_quantities_belong_to_the_parameters_of_the_call(ball):
    u = np.array([1.0, 2.0])
    found = ball.surface(5).evaluate(u, u)
    eager = ball.surface(5).evaluate(u, u, normal=True, curvature=True)
    u[:] = 0.5
    assert_array_equal(found.normal, eager.normal)
    assert_allclose([found.mean, found.k1, eager.k2], -0.5, rtol=1e-7)
    assert_allclose([found.E, found.F, found.G], [[4, 4], [0, 0], 4 * np.sin([1, 2])**2], **CLOSE)


def test_derivatives_go_by_name_and_share_one_array(ball):
    found = ball.surface(5).evaluate([1.0, 2.0], 0.5, order=4)
    assert_allclose(found.Suuuu, found.S, **CLOSE)
    assert_allclose(found.Suuv, -found.Sv, **CLOSE)
    assert np.may_share_memory(found.S, found.Su)
    with pytest.raises(AttributeError, match="order=5"):
        found.Suuuuu
    assert not hasattr(found, "Svu")


def test_a_circle(ball):
    arc = ball.curve(1)
    assert arc.range == pytest.approx((0, np.pi))
    found = arc.grid(5, order=3)
    assert_allclose(found.Cttt, -found.Ct, **CLOSE)
    assert_allclose([found.curvature, found.torsion], [[0.5] * 5, [0] * 5], **CLOSE)
    assert_allclose(found.normal, -found.C / 2, **CLOSE)
    assert arc.measure().length == pytest.approx(2 * np.pi)
    assert arc.measure((0, 1)).length == pytest.approx(2)
    nearest = arc.closest([[0, 5, 0], [3, 3, 0]])
    assert_allclose([nearest.t, nearest.distance], [[np.pi / 2, np.pi / 4], [3, 18**0.5 - 2]])


def test_projecting_and_measuring_a_surface(ball):
    surface = ball.surface(5)
    u, v = np.array([0.5, 2.0]), np.array([1.0, 4.0])
    for guess in (None, (u + 0.1, v - 0.1)):
        nearest = surface.closest(1.5 * sphere(u, v), guess=guess)
        assert_allclose([nearest.u, nearest.v, nearest.distance], [u, v, [1, 1]])
    assert surface.measure(v_range=(0, np.pi)).area == pytest.approx(8 * np.pi)


def test_mistakes_are_named(ball):
    with pytest.raises(igeskit.DomainError, match="D5: u = 7") as raised:
        ball.surface(5)([1, 7], 0)
    assert raised.value.de == 5
    with pytest.raises(igeskit.KindError):
        ball.surface(1)
    with pytest.raises(ValueError, match="broadcast"):
        ball.surface(5)([1, 2], [1, 2, 3])
    for order in (-1, 33):
        with pytest.raises(ValueError, match="order"):
            ball.curve(1).evaluate(0, order=order)
    with pytest.raises(ValueError, match=r"\(\.\.\., 3\)"):
        ball.closest([[1, 2]])
    with pytest.raises(ValueError, match="tolerance"):
        ball.mesh(tolerance=0)


def test_a_sphere_as_nurbs_is_the_same_sphere(ball):
    nurbs = ball.surface(5).to_nurbs()
    assert nurbs.exact and nurbs.rational
    assert nurbs.control_points.shape[:2] == (len(nurbs.knots_u) - 3, len(nurbs.knots_v) - 3)
    model = igeskit.Model()
    u, v = np.linspace(0, 3, 7)[:, None], np.linspace(0, 6, 5)
    mapped = nurbs.from_original(u, v)
    assert_allclose(model.surface(model.add(128, nurbs.params))(*mapped), sphere(u, v), **CLOSE)
    assert_allclose(nurbs.to_original(*mapped), np.broadcast_arrays(u, v), **CLOSE)
    arc = ball.curve(1).to_nurbs(range=(0, 1))
    assert model.curve(model.add(126, arc.params)).measure().length == pytest.approx(2)
    converted = ball.to_nurbs()
    assert converted.select(type=128) and not converted.select(type=120)
    assert converted.measure().area == pytest.approx(16 * np.pi)


def test_a_trimmed_face():
    washer = igeskit.Profile().circle((0, 0), 3).circle((0, 0), 1).extrude((0, 0, 1))
    face = washer.faces[-1]
    assert face.measure().area == pytest.approx(8 * np.pi)
    u, v = np.linspace(*face.u_range, 12)[:, None], np.linspace(*face.v_range, 10)
    radius = np.linalg.norm(face.surface(u, v)[..., :2], axis=-1)
    assert_array_equal(face.contains(u, v), (radius > 1) & (radius < 3))
    assert_array_equal(face.contains(*np.broadcast_arrays(u, v)), (radius > 1) & (radius < 3))
    assert [loop.outer for loop in face.to_nurbs().loops] == [True, False]
