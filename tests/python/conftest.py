"""These tests take the package that is installed: .ci/check-python builds it and runs them."""
import importlib
import os
import signal
from pathlib import Path

import igeskit
import pytest

ROOT = Path(__file__).resolve().parents[2]

# A job in the background inherits an order to ignore Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def testdata():
    return ROOT / "testdata"


@pytest.fixture
def rotor():
    return igeskit.read(igeskit.SAMPLE_PART)


@pytest.fixture
def block():
    """From the origin to (2, 3, 4)."""
    model = igeskit.Model()
    model.add("block", size=(2, 3, 4), name="Brick")
    return model


@pytest.fixture
def ball():
    """Of radius 2 about the origin. D1 is a half circle, and D5 its surface of revolution."""
    model = igeskit.Model()
    arc = model.add("arc", center=(0, 0), start=(2, 0), end=(-2, 0))
    axis = model.add("line", start=(0, 0, 0), end=(1, 0, 0))
    model.add("revolution", axis=axis, generatrix=arc)
    return model


@pytest.fixture
def neighbour():
    """Import an optional package. With IGESKIT_TEST_NEIGHBOURS set, a missing one fails."""
    if os.environ.get("IGESKIT_TEST_NEIGHBOURS"):
        return importlib.import_module
    return pytest.importorskip
