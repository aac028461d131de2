import copy
import gzip
import io
import pickle
import warnings

import igeskit
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal


def iges_bytes(model, **options):
    model.write(stream := io.BytesIO(), **options)
    return stream.getvalue()


def test_every_kind_of_source_gives_the_same_model(rotor, tmp_path):
    data = igeskit.SAMPLE_PART.read_bytes()
    (zipped := tmp_path / "pièce.igs.gz").write_bytes(gzip.compress(data))
    with open(igeskit.SAMPLE_PART, "rb") as file:
        for source in (str(igeskit.SAMPLE_PART), zipped, data, bytearray(data), memoryview(data),
                       gzip.compress(data), io.BytesIO(data), file):
            assert iges_bytes(igeskit.read(source)) == iges_bytes(rotor)


def test_bad_sources_raise_what_python_would(tmp_path, testdata):
    with pytest.raises(FileNotFoundError):
        igeskit.read(tmp_path / "missing.igs")
    with pytest.raises(IsADirectoryError):
        igeskit.read(tmp_path)
    with pytest.raises(TypeError, match="binary mode"):
        igeskit.read(io.StringIO("text"))
    with pytest.raises(igeskit.FormatError, match="gzip"):
        igeskit.read(gzip.compress(b"x" * 100)[:-9])
    with pytest.raises(LookupError):
        igeskit.read(igeskit.SAMPLE_PART, encoding="no-such-encoding")
    with pytest.raises(ValueError, match="parsec"):
        igeskit.read(igeskit.SAMPLE_PART, unit="parsec")
    with pytest.raises(igeskit.FormatError, match="step-file.igs.*STEP"):
        igeskit.read(testdata / "reading/step-file.igs")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_memory_is_capped(pack):
    with pytest.raises(MemoryError):
        igeskit.read(pack(igeskit.SAMPLE_PART.read_bytes()), max_memory=10_000)


def test_damage_warns_at_the_callers_line_and_raises_on_use(testdata):
    path = testdata / "reading/knots-decrease.igs"
    with pytest.warns(igeskit.DamageWarning) as caught:
        model = igeskit.read(path)
    warning = caught[0].message
    assert caught[0].filename == __file__
    assert warning.code == model.diagnostics[0].code == "knot-order"
    assert int(path.read_text().splitlines()[warning.line - 1][65:72]) == warning.de
    broken = model[warning.de]
    assert broken.broken
    with pytest.raises(igeskit.BrokenError) as raised:
        (model.curve if broken.category == "curve" else model.surface)(broken)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.code, error.de, error.line) == ("broken", broken.de, broken.line)
        assert f"D{broken.de}" in str(error)


def test_repairs_are_warnings_that_can_be_made_errors(testdata):
    with pytest.warns(igeskit.RepairWarning):
        igeskit.read(testdata / "reading/no-terminate.igs")
    with warnings.catch_warnings(action="error"), pytest.raises(igeskit.IgesWarning):
        igeskit.read(testdata / "reading/no-terminate.igs")


def test_many_findings_of_one_kind_are_folded():
    model = igeskit.Model()
    with warnings.catch_warnings(action="ignore"):
        for _ in range(10):
            model.add("matrix", matrix=2 * np.eye(3, 4), strict=False)
    with pytest.warns(igeskit.RepairWarning) as caught:
        again = igeskit.read(iges_bytes(model), strict=True)
    assert len(again.diagnostics) == 10
    assert len(caught) == 3 and "7 more" in str(caught[-1].message)


def test_text_is_decoded_by_pythons_codecs(block):
    block[1].name = "abcd"
    data = iges_bytes(block).replace(b"4Habcd", b"4H" + "叶轮".encode("gbk"))
    assert igeskit.read(data, encoding="gbk")[1].name == "叶轮"


def test_external_files_are_followed_unless_refused(block, tmp_path):
    block.write(tmp_path / "brick.igs")
    assembly = igeskit.Model()
    assembly.add(416, form=1, file="brick.igs")
    assembly.write(tmp_path / "top.igs")
    assert igeskit.read(tmp_path / "top.igs").measure().volume == pytest.approx(24)
    with warnings.catch_warnings(action="ignore"):
        assert len(igeskit.read(tmp_path / "top.igs", external=False)) == 1


def test_entities_by_number(rotor):
    blade = rotor[79]
    assert (blade.de, blade.type, blade.category, blade.name) == (79, 128, "surface",
                                                                  "Blade 1 back")
    assert blade == rotor[np.int64(79)] == rotor[blade] and blade in rotor and 2 not in rotor
    assert [each.de for each in rotor] == list(range(1, 2 * len(rotor), 2))
    assert rotor[5].refs[0].de == rotor[5].params["axis"]
    assert "D79 128" in repr(blade) and "rotor.igs" in repr(rotor)
    for missing in (0, 2, -1, 10**6, 10**30):
        with pytest.raises(KeyError):
            rotor[missing]


def test_parameters_are_arrays_and_a_copy(rotor):
    params = rotor[79].params
    rows, columns, _ = params["control_points"].shape
    assert len(params["knots_u"]) == columns + params["degree_u"] + 1
    assert params["weights"].shape == (rows, columns)
    assert_allclose(rotor.surface(79)(1, 0), params["control_points"][0, -1])
    params["control_points"][:] = 0
    assert rotor[79].params["control_points"].any()
    with pytest.raises(TypeError):
        params["degree_u"] = 1


def test_selecting(rotor):
    assert [each.de for each in rotor.select(name="Blade ? back")] == [79, 147, 215, 283, 351]
    both = rotor.select(type=[120, 128])
    assert list(both) == [each for each in rotor if each.type in (120, 128)]
    assert_array_equal(both[both["type"] == 128]["de"], rotor.select(type=128)["de"])
    assert not rotor.select(name="nothing") and not rotor.select(type=[])
    for nothing in ({"name": "nothing"}, {"entities": 2}, {"entities": []}):
        with pytest.raises((KeyError, ValueError)):
            rotor.scene(**nothing)


def test_a_unit_converts_geometry_and_not_parameters(ball):
    ball.update_header(unit="in")
    model = igeskit.read(iges_bytes(ball), unit="mm")
    assert (model.unit, model.header["unit"]) == ("mm", "in")
    assert_array_equal(model[1].params["start"], (2, 0))
    assert_allclose(model.curve(1)(0), (50.8, 0, 0))
    assert_allclose(model.surface(5).evaluate(1, 1).gaussian, 50.8**-2)
    assert_allclose(model.measure().area, 4 * np.pi * 50.8**2)


def test_copies_are_independent(block):
    for twin in (copy.deepcopy(block), pickle.loads(pickle.dumps(block))):
        twin[1].update(size=(1, 1, 1))
        assert (twin.measure().volume, block.measure().volume) == pytest.approx((1, 24))
    assert_allclose(pickle.loads(pickle.dumps(block.measure())).inertia[0, 0], 50)
