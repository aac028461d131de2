"""What the tests of the commands share. The commands' paths come from the environment."""
import csv
import importlib
import io
import json
import math
import os
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, Sequence, Union

TESTDATA = Path(__file__).resolve().parents[2] / "testdata"
ROTOR = TESTDATA / "samples" / "rotor.igs"
PLATE = TESTDATA / "faces" / "plate-with-hole.igs"
INSTANCES = TESTDATA / "faces" / "instances.igs"

Argument = Union[str, Path]


@dataclass
class Entity:
    params: str
    form: int = 0
    level: int = 0
    color: int = 0
    blank: int = 0
    label: str = ""


def named(name: str) -> Entity:
    return Entity(f"406,1,{len(name.encode())}H{name}", form=15)


def iges(entities: Sequence[Entity], unit: str = "2,2HMM", scale: float = 1.0) -> bytes:
    """A conforming file whose entities are numbered 1, 3, 5 and so on."""
    def section(letter: str, lines: Sequence[bytes]) -> bytes:
        return b"".join(line.ljust(72) + f"{letter}{number:7}\n".encode()
                        for number, line in enumerate(lines, 1))

    directory: list[bytes] = []
    params: list[bytes] = []
    for index, entity in enumerate(entities):
        text = entity.params.encode() + b";"
        kind, first = int(entity.params.split(",")[0]), len(params) + 1
        while text:
            end = len(text) if len(text) <= 64 else text.rfind(b",", 0, 64) + 1 or 64
            params.append(text[:end].ljust(64) + f"{2 * index + 1:8}".encode())
            text = text[end:]
        directory += [
            f"{kind:8}{first:8}{0:8}{0:8}{entity.level:8}{0:8}{0:8}{0:8}{entity.blank:02}000000"
            .encode(),
            f"{kind:8}{0:8}{entity.color:8}{len(params) + 1 - first:8}{entity.form:8}{'':16}"
            f"{entity.label:>8}{0:8}".encode()]
    head = [b"1H,,1H;,4Htest,8Htest.igs,4Htest,1H1,32,38,6,308,15,4Htest,",
            f"{scale},{unit},1,1.0,15H20260101.120000,1.E-06,0.0,,,11,0;".encode()]
    counts = f"S{1:7}G{2:7}D{len(directory):7}P{len(params):7}".encode()
    return (section("S", [b"A test."]) + section("G", head) + section("D", directory)
            + section("P", params) + section("T", [counts]))


# S(u, v) = (2u, 3v, uv) on the unit square.
SADDLE = ("128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,"
          "0.,0.,0.,2.,0.,0.,0.,3.,0.,2.,3.,1.,0.,1.,0.,1.")

# D1 the saddle, D3 its name, D5 a line of length 5, D7 a blanked circle of radius 2, D9 a point.
SHAPES = [
    Entity(SADDLE + ",0,1,3", level=1, color=2),
    named("Saddle"),
    Entity("110,0.,0.,0.,3.,4.,0.", level=2, label="EDGE"),
    Entity("100,0.,0.,0.,2.,0.,2.,0.", level=2, blank=1),
    Entity("116,1.,2.,3.,0", level=3),
]

# A block from the origin to (2, 3, 4).
BLOCK = [Entity("150,2.,3.,4.,0.,0.,0.,1.,0.,0.,0.,0.,1.")]


def command(name: str, *arguments: Argument) -> list[str]:
    return [os.environ[name.upper()], *map(str, arguments)]


def optional(module: str) -> Any:
    """An independent reader; the test is skipped where it is not installed."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise unittest.SkipTest(f"needs {module}") from error


def refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not JSON")


@dataclass
class Result:
    data: bytes
    err: str

    @property
    def out(self) -> str:
        return self.data.decode()

    @property
    def json(self) -> Any:
        return json.loads(self.out, parse_constant=refuse_constant)

    @property
    def rows(self) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.out), strict=True))

    @property
    def header(self) -> str:
        return self.out.split("\n")[0]

    def column(self, name: str) -> list[float]:
        return [float(row[name] or "nan") for row in self.rows]


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.shapes = self.write("shapes.igs", iges(SHAPES))
        self.block = self.write("block.igs", iges(BLOCK))

    def write(self, name: str, content: Union[str, bytes]) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def call(self, name: str, *arguments: Argument, status: int = 0, stdin: bytes = b"") -> Result:
        done = subprocess.run(command(name, *arguments), input=stdin, capture_output=True,
                              cwd=self.folder, timeout=100, check=False)
        result = Result(done.stdout, done.stderr.decode())
        self.assertEqual(done.returncode, status, result.err)
        self.assertNotRegex(result.err, "Sanitizer|runtime error")
        return result

    def assert_near(self, found: Any, expected: Any, within: float = 1e-12) -> None:
        found, expected = ([found], [expected]) if isinstance(found, (int, float)) \
            else (found, expected)
        self.assertEqual(len(found), len(expected))
        self.assertLessEqual(math.dist(found, expected), within, f"{found} is not {expected}")
