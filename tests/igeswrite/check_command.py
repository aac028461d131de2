"""igeswrite as a user meets it. The first argument is the build folder."""
import json
import math
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TESTDATA = HERE.parents[1] / "testdata"
ROTOR = str(TESTDATA / "samples" / "rotor.igs")
LINE = "- {type: 110, params: {start: [0, 0, 0], end: [1, 0, 0]}}\n"

# Each follows "entities:" and LINE, and so starts on line 3: the text, its line, and the words.
MISTAKES = [
    ("- {typ: 110}", 3, "unknown key 'typ'"),
    ("- {params: {}}", 3, "no key 'type'"),
    ("- type: 158\n  params:\n    radious: 1", 5, 'no parameter "radious"; it has radius, center'),
    ("- type: 158\n  params:\n    radius: big", 5, 'the text "big", expected a number'),
    ("- type: 158\n  params:\n    radius: 1\n    center: [1, 2]", 6, "expected a list of 3"),
    ("- {type: 158, params: {radius: -1}}", 3, "radius is -1"),
    ("- {type: 110, params: {start: [0, 0, 0]}}", 3, "end is missing"),
    ("- {type: 120, params: {axis: 1}}", 3, "generatrix is missing"),
    ("- {type: 120, params: {axis: 1, generatrix: 7}}", 3, "D7, which does not exist"),
    ("- {de: 8, type: 102, params: {members: [9]}}", 3, "no entity has that number"),
    ("- {de: 1, type: 158, params: {radius: 1}}", 3, "has the number 1 too"),
    ("- {type: 102, params: {members: [3]}}", 3, "depends on itself"),
    ("- {type: 102, params: {members: [1.5]}}", 3, "expected an integer"),
    ("- type: 126\n  params:\n    degree: 1\n    knots: [0, 0, 1]\n"
     "    control_points: [[0, 0, 0], [1, 0, 0]]", 6, "a list of 3, expected a list of 4"),
    ("- type: 126\n  params: {degree: 2000000000, control_points: [[0, 0, 0]]}", 4, "limit"),
    ("- type: 128\n  params:\n    degree_u: 1\n    degree_v: 1\n    control_points:\n"
     "    - [[0, 0, 0], [1, 0, 0]]\n    - [[0, 1, 0]]", 9, "expected a list of 2"),
    ("- {type: 158, params: {radius: 1}, label: TOO LONG A LABEL}", 3, "8 columns"),
    ("- type: 158\n  color: #ff0000\n  params: {radius: 1}", 4, "in quotes"),
    ("- {type: 158, params: {radius: 1}, level: 123456789}", 3, "level is 123456789"),
    ("- {type: 9000, params: {radius: 1}}", 3, '"raw"'),
    ("unit: furlong", 3, "furlong"),
    ("global:\n  written: today", 4, "YYYYMMDD"),
    ("version: 2\nnovelty: true", 3, "later release"),
]


class Igeswrite(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.messages = ""

    def call(self, command: str, *arguments: str, text: str = "", status: int = 0,
             **environment: str) -> str:
        program = Path(sys.argv[1]).resolve() / "tools" / command / command
        result = subprocess.run([program, *arguments], input=text, capture_output=True, text=True,
                                cwd=self.folder, env=environment)
        self.messages = result.stderr
        self.assertEqual(result.returncode, status, result.stderr + result.stdout)
        return result.stdout

    def query(self, text: str) -> Any:
        return json.loads(self.call("igesq", "-", "--params", "--strict", "-f", "json", text=text))

    def test_a_stored_model_of_version_1_still_gives_its_part(self) -> None:
        self.call("igeswrite", str(HERE / "version-1.yaml"), "--strict", "-o", "version-1.igs")
        self.assertEqual(self.messages, "")
        shutil.copy(TESTDATA / "writing" / "version-1.yaml", self.folder)
        self.call("igescheck", "version-1.yaml")

    def test_a_mistake_is_named_with_its_line_and_replaces_nothing(self) -> None:
        kept = self.folder / "kept.igs"
        kept.write_text("old")
        for text, line, words in MISTAKES:
            with self.subTest(text):
                (self.folder / "model.yaml").write_text(f"entities:\n{LINE}{text}\n")
                self.call("igeswrite", "model.yaml", "-o", "kept.igs", status=1)
                self.assertIn(f"model.yaml:{line}: error", self.messages)
                self.assertIn(words, self.messages)
        self.assertEqual(kept.read_text(), "old")
        self.assertEqual(len(list(self.folder.iterdir())), 2)

    def test_output_is_repeatable_and_takes_the_source_date(self) -> None:
        model = "entities:\n" + LINE
        self.assertIn("15H19700101.000000", self.call("igeswrite", "-", text=model))
        dated = self.call("igeswrite", "-", text=model, SOURCE_DATE_EPOCH="1000000000")
        self.assertIn("15H20010909.014640", dated)
        self.call("igeswrite", "-", text=model, status=2, SOURCE_DATE_EPOCH="soon")

    def test_unknown_types_are_kept_unless_it_is_strict(self) -> None:
        raw = [1, 2.0, "a;b", None, -0.0, 7]
        model = json.dumps({"entities": [{"type": 9000, "form": 3, "params": {"raw": raw}}]})
        written = self.call("igeswrite", "-", text=model)
        self.assertIn("9000,1,2.,3Ha;b,,-0.,7;", written)
        self.assertEqual(self.call("igeswrite", "-", "--strict", text=model, status=1), "")

    def test_a_selection_keeps_its_face_whole(self) -> None:
        part = self.query(self.call("igeswrite", ROTOR, "--name", "Hub flat 2"))
        self.assertEqual(part["diagnostics"], [])
        faces = [entity for entity in part["entities"] if entity["type"] == 144]
        self.assertEqual([(face["name"], face["color"]) for face in faces],
                         [("Hub flat 2", "#8c96a0")])
        self.assertEqual(len(part["entities"]), 23)
        self.assertEqual(self.call("igeswrite", ROTOR, "-t", "158", status=1), "")

    def test_flags_follow_from_the_parameters(self) -> None:
        (self.folder / "flags.yaml").write_text("""entities:
- {type: 126, color: '#ff4000',
   params: {degree: 1, control_points: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 0, 0]]}}
- {type: 308, params: {name: Outer, members: [5]}}
- {type: 408, params: {definition: 7}}
- {type: 308, params: {name: Inner, members: [1]}}
- {type: 132, params: {point: [0, 0, 0]}}
""")
        model = self.query(self.call("igeswrite", "flags.yaml"))
        self.assertEqual(model["diagnostics"], [])
        curve, outer, _, _, connect_point, color = model["entities"]
        self.assertEqual([curve["params"][key] for key in ("closed", "planar", "normal")],
                         [1, 1, [0, 0, -1]])
        self.assertEqual(outer["params"]["depth"], 1)
        self.assertEqual((connect_point["directory"]["use"], color["directory"]["color"]), (4, 2))

    def test_a_file_can_be_mended_in_place_but_not_cut_down(self) -> None:
        shutil.copy(ROTOR, self.folder / "part.igs")
        self.call("igeswrite", "part.igs", "-d79", "-o", "part.igs", status=2)
        self.call("igeswrite", "part.igs", "-o", "part.igs")
        self.assertEqual(self.call("igesq", "part.igs"), self.call("igesq", ROTOR))

    def test_what_it_cannot_give_points_to_what_can(self) -> None:
        for arguments, advice in {"-o x.yaml": "igesq --params", "-f json": "igesq --params",
                                  "-o x.stl": "igesmesh", "x.igs": "with -o",
                                  "--unit=in": "igeseval and igesmesh convert"}.items():
            self.call("igeswrite", ROTOR, *arguments.split(), status=2)
            self.assertIn(advice, self.messages)

    def test_a_printed_selection_lacks_what_it_points_to(self) -> None:
        part = self.call("igesq", ROTOR, "-d", "79", "--params", "-f", "yaml")
        self.call("igeswrite", "-", text=part, status=1)
        self.assertRegex(self.messages, "error: D79: .*with igeswrite first")

    def test_an_error_has_the_number_that_the_model_gives(self) -> None:
        self.call("igeswrite", "-", text="entities: [{de: 40, type: 158, params: {radius: -1}}]",
                  status=1)
        self.assertRegex(self.messages, r"error: D40\b.*radius")
        self.assertNotIn("igesq", self.messages)

    def test_de_selects_in_a_model_only_if_its_numbers_stay(self) -> None:
        model = "entities:\n- {de: %d, type: 158, params: {radius: 1}}\n" + LINE
        part = self.query(self.call("igeswrite", "-", "-d1", text=model % 1))
        self.assertEqual([entity["type"] for entity in part["entities"]], [158])
        self.assertEqual(self.call("igeswrite", "-", "-d5", text=model % 5, status=1), "")
        self.assertRegex(self.messages, "-:2: error: de is 5.* D1")

    def total(self, text: str) -> Any:
        return json.loads(self.call("igeseval", "-", "--measure", "-fjson", text=text))["total"]

    def test_nurbs_keep_the_volume(self) -> None:
        text = self.call("igeswrite", ROTOR, "--nurbs")
        kinds = json.loads(self.call("igesq", "-", "--summary", "-tsurface", "-fjson", text=text))
        self.assertEqual(list(kinds["types"]), ["128"])
        self.assertAlmostEqual(self.total(text)["volume"]
                               / self.total(Path(ROTOR).read_text())["volume"], 1, 6)
        shutil.copy(ROTOR, self.folder / "a.igs")
        self.call("igeswrite", "a.igs", "--nurbs", "-o", "a.igs", status=2)

    def test_bodies_as_a_brep_and_as_step(self) -> None:
        sphere = str(TESTDATA / "solids" / "sphere.igs")
        for options, volume in [(["--brep"], 500 / 3), (["--brep", "--nurbs"], 500 / 3),
                                (["--revolve=10,0,0,0,0,1,90"], 125 * math.pi)]:
            text = self.call("igeswrite", sphere, "--strict", *options)
            self.assertIn("\n186,", text)
            self.assertAlmostEqual(self.total(text)["volume"] / (volume * math.pi), 1, 5)
        self.call("igeswrite", ROTOR, "-o", "a.STP")
        self.assertEqual((self.folder / "a.STP").read_text().count("MANIFOLD_SOLID_BREP"), 1)
        self.call("igeswrite", "-", "-o", "b.step", text="entities:\n" + LINE, status=1)
        self.assertFalse((self.folder / "b.step").exists())
        for wrong in (["--nurbs", "-fstep"], ["--sew-tolerance=1"], ["--tolerance=1"]):
            self.call("igeswrite", sphere, *wrong, status=2)

    def test_a_printed_model_can_be_edited(self) -> None:
        model = self.query(Path(ROTOR).read_text())
        spinner = next(entity for entity in model["entities"] if entity["name"] == "Spinner")
        spinner["name"] = "Cone"
        spinner["params"]["end_angle"] = 3
        copy = self.query(self.call("igeswrite", "-", text=json.dumps(model)))
        self.assertEqual(copy["entities"][spinner["de"] // 2], spinner)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
