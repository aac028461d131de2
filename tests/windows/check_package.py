"""Runs the unpacked Windows package under Wine, beside the commands of a build for this machine.

Usage: check_package.py PACKAGE_FOLDER NATIVE_BUILD_FOLDER
"""
import gzip
import json
import math
import os
import pty
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PACKAGE, NATIVE = (Path(argument).resolve() for argument in sys.argv[1:3])
ROTOR = ROOT / "testdata" / "samples" / "rotor.igs"
NAME = "Ротор 転子.igs"


def on_windows(name: str, *arguments: str) -> list[str]:
    return ["wine", str(PACKAGE / "bin" / f"{name}.exe"), *arguments]


class Package(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(ROTOR, self.folder / NAME)

    def execute(self, command: list[str], status: int = 0, stdin: bytes = b"") -> bytes:
        """Its output or, if it is to fail, its messages."""
        done = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True,
                              timeout=300, check=False,
                              env={**os.environ, "SOURCE_DATE_EPOCH": "0"})
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout if status == 0 else done.stderr

    def both(self, name: str, *arguments: str, stdin: bytes = b"") -> tuple[bytes, bytes]:
        native = [str(NATIVE / "tools" / name / name), *arguments]
        return (self.execute(on_windows(name, *arguments), stdin=stdin),
                self.execute(native, stdin=stdin))

    def assert_alike(self, found: Any, expected: Any) -> None:
        if isinstance(expected, dict):
            self.assertEqual(list(found), list(expected))
            found, expected = list(found.values()), list(expected.values())
        if isinstance(expected, list):
            self.assertEqual(len(found), len(expected))
            for pair in zip(found, expected):
                self.assert_alike(*pair)
        elif isinstance(expected, float) or isinstance(found, float):
            self.assertTrue(math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-8),
                            (found, expected))
        else:
            self.assertEqual(found, expected)

    def test_listing_and_writing_give_the_same_bytes(self) -> None:
        for name, *options in (["igesq"], ["igesq", "--params", "-fjson"], ["igeswrite"]):
            self.assertEqual(*self.both(name, NAME, *options))

    def test_results_agree_to_rounding(self) -> None:
        for options, table in [("--grid=7 -n2 --with=normal", b""), ("--random=500", b""),
                               ("--measure", b""), ("--rays=-", b"-100,1,5,1,0,0"),
                               ("--closest=-", b"30,1,20\n1,2,60")]:
            with self.subTest(options):
                self.assert_alike(*map(json.loads, self.both("igeseval", NAME, "-fjson",
                                                             *options.split(), stdin=table)))
        cuts = [json.loads(text)["sections"][0]
                for text in self.both("igeseval", NAME, "-fjson", "--section=z=17")]
        self.assert_alike(*[[cut["length"], cut["area"], len(cut["curves"])] for cut in cuts])

    def test_meshes_and_pictures(self) -> None:
        found, expected = self.both("igesmesh", NAME, "--closed", "-fstl")
        self.assertAlmostEqual(len(found) / len(expected), 1, delta=0.02)
        self.execute(on_windows("igesmesh", NAME, "-o", "вид.png"))
        self.assertEqual((self.folder / "вид.png").read_bytes()[:8], b"\x89PNG\r\n\x1a\n")

    def test_fixtures(self) -> None:
        shutil.copytree(ROOT / "testdata", self.folder / "данные")
        self.assertEqual(*[text.splitlines()[-1] for text in self.both("igescheck", "данные")])
        self.execute(on_windows("igescheck", "--record", NAME, "-o", "данные\\a.yaml"))
        self.assertIn(f"../{NAME}", (self.folder / "данные" / "a.yaml").read_text("utf-8"))
        self.execute(on_windows("igescheck", "данные\\a.yaml"))

    def test_standard_streams_are_binary(self) -> None:
        cloud = self.execute(on_windows("igeseval", "-", "--random=999", "-fnpy"),
                             stdin=gzip.compress(ROTOR.read_bytes()))
        self.execute(on_windows("igeseval", NAME, "--random=999", "-o", "a.npy"))
        self.assertEqual(cloud, (self.folder / "a.npy").read_bytes())

    def test_a_closed_pipe_ends_quietly(self) -> None:
        with subprocess.Popen(on_windows("igeseval", NAME, "--grid=9999"), cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            assert process.stdout and process.stderr
            process.stdout.read(1000)
            process.stdout.close()
            self.assertEqual((process.stderr.read(), process.wait()), (b"", 0))

    def test_the_console_shows_any_script(self) -> None:
        screen, terminal = pty.openpty()
        subprocess.run(on_windows("igesq", "--check", NAME), cwd=self.folder, stdin=terminal,
                       stdout=terminal, stderr=terminal, check=True, timeout=300)
        self.assertIn("Ротор", os.read(screen, 10000).decode())
        os.close(screen)
        os.close(terminal)

    def test_wildcards_are_for_files_alone(self) -> None:
        for name in ("b[1].IGS", "Blade.igs.txt"):
            shutil.copy(ROTOR, self.folder / name)
        lines = self.execute(on_windows("igesq", "*.igs", "--name", "Blade*", "-fjson"))
        found = [json.loads(line) for line in lines.splitlines()]
        self.assertEqual([each["file"] for each in found], ["b[1].IGS", NAME])
        self.assertGreater(len(found[0]["entities"]), 1)

    def test_an_output_is_replaced_only_when_whole(self) -> None:
        old = self.folder / "старый.csv"
        old.write_text("old")
        self.execute(on_windows("igesq", "missing.igs", "-o", old.name), status=1)
        self.assertEqual(old.read_text(), "old")
        self.execute(on_windows("igesq", NAME, "-o", old.name))
        self.assertEqual(old.read_text()[:3], "de,")
        self.execute(on_windows("igesq", NAME, "-o", "NUL"))
        self.execute(on_windows("igeswrite", NAME, "-d1", "-o", f".\\{NAME.upper()}"), status=2)
        self.execute(on_windows("igeswrite", NAME, "-o", NAME))
        self.assertEqual(set(os.listdir(self.folder)), {NAME, old.name})

    def test_references_and_encodings(self) -> None:
        (self.folder / "top.yaml").write_text(
            "entities: [{type: 416, form: 1, name: '??', params: {file: 'C:\\cad\\PART'}}]")
        text = self.execute(on_windows("igeswrite", "top.yaml"))
        (self.folder / "сборка").mkdir()
        (self.folder / "сборка" / "top.igs").write_bytes(text.replace(b"??", "翼".encode("sjis")))
        shutil.copy(ROTOR, self.folder / "сборка" / "part.igs")
        found, expected = map(json.loads, self.both("igeseval", "сборка/top.igs", "--bodies",
                                                    "--encoding=Shift_JIS", "-fjson"))
        self.assert_alike(found["bodies"][0]["volume"], expected["bodies"][0]["volume"])
        self.assertIn("翼", found["bodies"][0]["path"])

    def test_long_paths_and_folders(self) -> None:
        deep = "/".join(["d" * 100] * 3)
        (self.folder / deep).mkdir(parents=True)
        self.execute(on_windows("igeswrite", NAME, "-o", f"{deep}/a.igs"))
        self.execute(on_windows("igesq", "--check", f"{deep}/a.igs"))
        self.assertIn(b"a folder", self.execute(on_windows("igesq", deep), status=1))

    def test_the_dll_serves_a_program_and_needs_only_windows(self) -> None:
        listing = self.execute(["x86_64-w64-mingw32-objdump", "-p",
                                *map(str, (PACKAGE / "bin").iterdir())]).decode()
        self.assertLessEqual(set(re.findall(r"DLL Name: (\w+)", listing)),
                             {"KERNEL32", "msvcrt", "SHELL32", "USER32"})
        public = self.execute(["nm", "-D", "--defined-only", str(NATIVE / "lib" / "libigeskit.so")])
        self.assertEqual(set(re.findall(r"\] (iges_\w+)", listing)),
                         set(re.findall(r"\biges_\w+", public.decode())))
        shutil.copy(next((PACKAGE / "bin").glob("*.dll")), self.folder)
        self.execute(["x86_64-w64-mingw32-gcc-posix", str(ROOT / "tests/consumer/consumer.c"),
                      f"-I{PACKAGE}/include", f"-L{PACKAGE}/lib", "-ligeskit", "-o", "use.exe"])
        self.execute(["wine", "use.exe", str(ROTOR)])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
