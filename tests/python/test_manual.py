"""The examples of the manual run, and the package describes itself."""
import inspect
import re
from pathlib import Path

import igeskit
import pytest
from conftest import ROOT
from numpy.testing import assert_allclose


def run_examples(page):
    """Run a page's Python in order, and give the names that it defined."""
    text = (ROOT / page).read_text(encoding="utf-8")
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        exec(compile(block, page, "exec"), names)
    return names


def test_the_readme_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples("README.md")
    assert (tmp_path / "rotor.glb").exists()


def test_the_recipes_find_what_was_put_in(neighbour, tmp_path, monkeypatch):
    neighbour("scipy")
    neighbour("pandas")
    monkeypatch.chdir(tmp_path)
    names = run_examples("docs/python.md")
    assert_allclose(names["in_scipy"], names["blade"](names["u"][:, None], names["v"]), atol=1e-9)
    assert names["deviation"].std() == pytest.approx(0.02, rel=0.05)
    assert_allclose(names["aligned"], names["as_made"], atol=0.02)
    assert names["changed"].index.tolist() == ["Blade 1 back"]


def test_everything_public_has_a_docstring_and_hints():
    assert Path(igeskit.__file__).with_name("py.typed").exists()
    for name in set(igeskit.__all__) - {"SAMPLE_PART"}:
        public = getattr(igeskit, name)
        assert public.__doc__, name
        for member, value in vars(public).items():
            if not member.startswith("_") and (callable(value) or hasattr(value, "__get__")):
                assert value.__doc__, f"{name}.{member}"
                assert not inspect.isfunction(value) or "return" in value.__annotations__
