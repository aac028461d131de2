"""Running igesmesh, whose path is the first argument, on fixtures and on small models."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TESTDATA = Path(__file__).resolve().parents[2] / "testdata"
ROTOR = TESTDATA / "samples" / "rotor.igs"
SPHERE = TESTDATA / "solids" / "sphere.igs"  # Of radius 5.

RED, GREEN, BLUE = 2, 3, 4  # The standard's colour numbers.
INCH, MILLIMETRE = "1,4HINCH", "2,2HMM"


class Model:
    """An IGES file, put together from the parameters of its entities."""

    def __init__(self, unit: str = MILLIMETRE, scale: float = 1.0) -> None:
        self.header = f",,,,,,32,38,6,308,15,,{scale},{unit},1,1.,,1.E-6,0.,,,11,0;"
        self.directory: list[str] = []
        self.parameters: list[str] = []

    def add(self, record: str, form: int = 0, color: int = 0, matrix: int = 0) -> int:
        de, kind = len(self.directory) + 1, record.partition(",")[0]
        for fields in ([kind, len(self.parameters) + 1, 0, 0, 0, 0, matrix, 0, "00000000"],
                       [kind, 0, color, 1, form, "", "", "", 0]):
            self.directory.append("".join(f"{field:>8}" for field in fields))
        assert len(record) < 64
        self.parameters.append(f"{record + ';':64}{de:8}")
        return de

    def add_block(self, size: str, corner: str = "0,0,0", name: str = "", color: int = 0) -> int:
        label = self.add(f"406,1,{len(name)}H{name}", form=15) if name else 0
        return self.add(f"150,{size},{corner},1,0,0,0,0,1" + (f",0,1,{label}" if name else ""),
                        color=color)

    def text(self) -> str:
        sections = {"S": ["A test."], "G": [self.header], "D": self.directory, "P": self.parameters}
        sections["T"] = ["".join(f"{key}{len(lines):7}" for key, lines in sections.items())]
        return "".join(f"{line:72}{key}{number:7}\n" for key, lines in sections.items()
                       for number, line in enumerate(lines, 1))


class Case(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.messages = ""

    def mesh(self, source: Path | Model, name: str, *options: str, status: int = 0) -> Path:
        """Run igesmesh to the file `name`, expecting `status`, and keep what it says."""
        if isinstance(source, Model):
            (self.folder / "model.igs").write_text(source.text())
            source = self.folder / "model.igs"
        target = self.folder / name
        run = subprocess.run([sys.argv[1], source, "-o", target, *options], capture_output=True,
                             text=True)
        self.messages = run.stderr
        self.assertEqual((run.returncode, run.stdout), (status, ""), run.stderr)
        return target


def main() -> None:
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
