"""igesq: its views and formats, selection, and text that must stay text."""
import json
import math
import os
import unittest

from support import ROTOR, SHAPES, TESTDATA, CommandTest, Entity, iges, named, optional

CUT_OFF = TESTDATA / "reading" / "cut-off.igs"

AWKWARD_NAMES = ["=1+1", "@x", " +x", 'a,"b"; c', "\x1b[2Jx\x07", "no", "Y", "null", "1e5", "0x1F",
                 "12:30", "2026-01-01", "a: b", "- a", "#a", "{a", "\\", "é\U0001F600", "a\u202eb"]


class Listing(CommandTest):
    def test_json(self) -> None:
        found = self.call("igesq", "shapes.igs", "-f", "json").json
        self.assertEqual((found["file"], found["unit"], found["diagnostics"]),
                         ("shapes.igs", "mm", []))
        expected = {"de": 1, "type": 128, "form": 0, "kind": "Rational B-Spline Surface",
                    "label": None, "name": "Saddle", "level": 1, "color": "#ff0000",
                    "visible": True, "refs": [3], "broken": False}
        self.assertEqual({key: found["entities"][0][key] for key in expected}, expected)
        self.assertEqual([each["visible"] for each in found["entities"]],
                         [True, True, True, False, True])

    def test_csv_and_table(self) -> None:
        lines = self.call("igesq", self.shapes, "-f", "csv").out.splitlines()
        self.assertEqual(lines[0], "de,type,form,kind,label,name,level,color,visible,refs,broken")
        self.assertEqual(lines[3], "5,110,0,Line,EDGE,,2,,true,,false")
        table = self.call("igesq", self.shapes).out.splitlines()
        self.assertEqual(table[3].split(), ["5", "110", "0", "Line", "EDGE", "2"])
        self.assertEqual(table[0].index("Name"), table[1].index("Saddle"))

    def test_yaml_has_the_structure_of_json(self) -> None:
        yaml = optional("yaml")
        for view in ("-q", "--summary", "--params", "--tree"):
            for path in (ROTOR, CUT_OFF):
                self.assertEqual(yaml.safe_load(self.call("igesq", path, view, "-f", "yaml").out),
                                 self.call("igesq", path, view, "-f", "json").json)
        both = self.call("igesq", self.shapes, self.block, "-f", "yaml").out
        self.assertEqual([len(each["entities"]) for each in yaml.safe_load_all(both)], [5, 1])

    def test_several_files(self) -> None:
        files = ("shapes.igs", "missing.igs", "block.igs")
        lines = self.call("igesq", *files, "-f", "json", status=1).out.splitlines()
        self.assertEqual([(each["file"], each["unit"]) for each in map(json.loads, lines)],
                         list(zip(files, ("mm", None, "mm"))))
        rows = self.call("igesq", *files, "-f", "csv", status=1).rows
        self.assertEqual([row["file"] for row in rows], ["shapes.igs"] * 5 + ["block.igs"])

    def test_threads_give_the_same_bytes(self) -> None:
        many = self.write("many.igs", iges([Entity(f"116,{i}.,0.,0.,0") for i in range(7000)]))
        one, five = (self.call("igesq", many, "-f", "json", "-j", count) for count in "15")
        self.assertEqual(one.data, five.data)
        self.assertEqual([each["de"] for each in five.json["entities"]], list(range(1, 14000, 2)))


class Selection(CommandTest):
    def test_each_option(self) -> None:
        for arguments, expected in {
            "-d 9,1-4": [1, 3, 9], "-d D5 -d 5-999": [5, 7, 9], "-t 110,128": [1, 5],
            "-t curve": [5, 7], "-t points,surface": [1, 9], "-t solid": [], "--name Sad*": [1],
            "--name EDGE": [5], "--level 2-3": [5, 7, 9], "--level 2 --visible": [5],
            "-t curve -d 7,9": [7],
        }.items():
            with self.subTest(arguments):
                result = self.call("igesq", self.shapes, "-f", "csv", *arguments.split())
                self.assertEqual(result.column("de"), expected)

    def test_missing_entities(self) -> None:
        result = self.call("igesq", self.shapes, "-f", "csv", "-d", "1,4,11", status=1)
        self.assertEqual(result.column("de"), [1])
        self.assertRegex(result.err, "no entity D4;.*\n.*no entity D11; .* from 1 to 9")

    def test_several_levels(self) -> None:
        path = self.write("levels.igs", iges([Entity("406,2,4,6", form=1),
                                              Entity("116,0.,0.,0.,0", level=-1)]))
        found = self.call("igesq", path, "--level", "6", "-f", "json").json["entities"]
        self.assertEqual([(each["level"], each["levels"]) for each in found], [(4, [4, 6])])


class Views(CommandTest):
    def test_summary(self) -> None:
        found = self.call("igesq", self.shapes, "--summary", "-f", "json").json
        self.assertEqual(found["entity_count"], 5)
        self.assertEqual(found["types"], {"100": 1, "110": 1, "116": 1, "128": 1, "406": 1})
        self.assertEqual((found["global"]["start"], found["global"]["resolution"]),
                         ("A test.", 1e-6))
        self.assertRegex(self.call("igesq", self.shapes, "--summary").out, r"\n 110 +1  Line\n")

    def test_params(self) -> None:
        found = self.call("igesq", self.shapes, "--params", "-f", "json").json
        self.assertEqual(found["version"], 1)
        self.assertEqual(found["entities"][0]["directory"], {"level": 1, "color": 2})
        self.assertEqual(found["entities"][2]["params"], {"start": [0, 0, 0], "end": [3, 4, 0]})
        self.assertIn("5,110,end[1],4\n",
                      self.call("igesq", self.shapes, "--params", "-f", "csv").out)
        self.assertIn("\n  end: [3.0, 4.0, 0.0]\n", self.call("igesq", self.shapes, "--params").out)

    def test_params_are_in_the_unit_asked_for_or_refused(self) -> None:
        self.assertEqual(self.call("igesq", self.shapes, "--params", "--unit=mm", "-fjson").out,
                         self.call("igesq", self.shapes, "--params", "-fjson").out)
        for unit, scale, factor in (("1,4HINCH", 1.0, "25.4"), ("2,2HMM", 0.5, "2")):
            other = self.write("other.igs", iges(SHAPES, unit, scale))
            result = self.call("igesq", other, "--params", "--unit=mm", "-fjson", status=1)
            self.assertEqual(result.out, "")
            self.assertIn(f"by {factor},", result.err)
        both = self.call("igesq", other, self.shapes, "--params", "--unit=mm", "-fjson", status=1)
        self.assertEqual(["entities" in json.loads(line) for line in both.out.splitlines()],
                         [False, True])

    def test_summary_converts_its_lengths(self) -> None:
        path = self.write("half.igs", iges(SHAPES, "1,4HINCH", 0.5).replace(b",0.0,,", b",3.0,,"))
        found = self.call("igesq", path, "--summary", "--unit=mm", "-fjson").json
        self.assertEqual((found["unit"], found["global"]["unit"]), ("mm", "in"))
        self.assert_near([found["global"][key] for key in
                          ("resolution", "max_coordinate", "max_line_width")],
                         [50.8e-6, 152.4, 25.4])
        self.assertRegex(self.call("igesq", path, "--summary", "--unit=mm").out,
                         r"max_line_width +25\.4 mm\n")

    def test_params_lose_nothing(self) -> None:
        path = self.write("raw.igs", iges([Entity("5001,1,1.,-0.,,1H1,1.E22,1.E-7,0.1")]))
        for form, load in (("json", json.loads), ("yaml", optional("yaml").safe_load)):
            raw = load(self.call("igesq", path, "--params", "-f", form).out)["entities"][0]
            self.assertEqual(repr(raw["params"]["raw"]),
                             "[1, 1.0, -0.0, None, '1', 1e+22, 1e-07, 0.1]")
            self.assertEqual(math.copysign(1, raw["params"]["raw"][2]), -1)

    def test_tree_opens_each_entity_once(self) -> None:
        path = self.write("tree.igs", iges([
            SHAPES[2], Entity("102,1,1"), Entity("122,3,0.,0.,1."), Entity("122,3,0.,0.,2."),
            Entity("102,1,9")]))
        rows = self.call("igesq", path, "--tree", "-f", "json").json["tree"]
        self.assertEqual([(row["de"], row["depth"], row["repeated"]) for row in rows],
                         [(5, 0, False), (3, 1, False), (1, 2, False), (7, 0, False), (3, 1, True),
                          (9, 0, False), (9, 1, True)])
        self.assertRegex(self.call("igesq", path, "--tree", "-d", "3").out,
                         r"^D3 \(102\) Composite Curve\n  D1 \(110\) Line.*\n$")

    def test_check(self) -> None:
        self.assertEqual(self.call("igesq", "shapes.igs", "--check").out,
                         "shapes.igs: ok: 5 entities, 0 warnings\n")
        self.assertIn("FAILED", self.call("igesq", CUT_OFF, "--check", status=1).out)
        self.assertIn(": ok", self.call("igesq", CUT_OFF, "--check", "-d", "7").out)
        found = self.call("igesq", CUT_OFF, "--check", "-f", "json", status=1).json
        self.assertFalse(found["ok"])
        self.assertEqual(list(found["diagnostics"][0]),
                         ["severity", "code", "de", "line", "message"])
        self.assertIn(("error", 17),
                      [(each["severity"], each["de"]) for each in found["diagnostics"]])

    def test_check_of_an_empty_selection_fails(self) -> None:
        clean = TESTDATA / "reading" / "clean.igs"
        result = self.call("igesq", clean, "--check", "--name", "nope", status=1)
        self.assertIn("[nothing-selected]", result.err)

    def test_strict_reports_harmless_spellings(self) -> None:
        sloppy = TESTDATA / "reading" / "short-lines.igs"
        self.assertEqual(self.call("igesq", sloppy, "--check").err, "")
        self.assertIn("warning", self.call("igesq", sloppy, "--check", "--strict", status=1).err)


class Text(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        points = [Entity(f"116,0.,0.,0.,0,0,1,{2 * (len(AWKWARD_NAMES) + i) + 1}")
                  for i in range(len(AWKWARD_NAMES))]
        self.path = self.write("names.igs", iges(points + [named(name) for name in AWKWARD_NAMES]))

    def test_json_and_yaml_give_the_names_back(self) -> None:
        for form, load in (("json", json.loads), ("yaml", optional("yaml").safe_load)):
            found = load(self.call("igesq", self.path, "-t", "116", "-f", form).out)
            self.assertEqual([each["name"] for each in found["entities"]], AWKWARD_NAMES)

    def test_csv_has_no_live_formula(self) -> None:
        names = [row["name"] for row in self.call("igesq", self.path, "-f", "csv").rows]
        self.assertEqual(names[:4], ["'=1+1", "'@x", "' +x", 'a,"b"; c'])

    def test_no_control_codes(self) -> None:
        for view in ("-q", "--params", "--tree", "-fcsv"):
            self.assertNotRegex(self.call("igesq", self.path, view).out, "[\x1b\x07\u202e]")

    def test_a_file_name_that_is_no_text(self) -> None:
        name = os.fsdecode(b"a\xff\x1b.igs")
        self.assertIn("a\ufffd\\x1b.igs: error", self.call("igesq", name, status=1).err)
        self.write(name, iges(SHAPES))
        self.assertEqual(self.call("igesq", name, "-f", "json").json["file"], "a\ufffd\x1b.igs")


if __name__ == "__main__":
    unittest.main()
