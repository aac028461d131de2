"""igescheck: every key can hold and can fail, and a faulty fixture is an error."""
import unittest

from support import ROTOR, TESTDATA, CommandTest, Result

# For each file, a template with a value that holds and one that does not.
CHECKS = {
    "shapes.igs": [
        ("entities: @", "5", "6"), ("unit: @", "mm", "in"), ("warns: @", "false", "true"),
        ("types: {100: 1, 110: 1, 116: 1, 128: 1@}", ", 406: 1", ""),
        ("types: {100: 1, 110: 1, 116: 1, 128: 1, 406: @}", "1", "2"), ("broken: [@]", "", "5"),
        ("names: {1: @}", "Saddle", "saddle"), ("names: {@: null}", "5", "1"),
        ("colors: {1: '@'}", "#FF0000", "#ff0001"), ("colors: {@: null}", "5", "99"),
        ("samples: [{de: 1, u: 1, v: 1, S: [2, 3, @]}]", "1", "1.00001"),
        ("samples: [{de: 1, u: 1, v: 1, Suv: [0, 0, 1], Suuv: [0, 0, @]}]", "0", "1"),
        ("samples: [{de: 1, u: @, v: 0, E: 4}]", "0", "2"),
        ("samples: [{de: 1, u: 0, v: 0, d1: [-0.707, @, 0], within: 0.01}]", "-0.707", "0.707"),
        ("samples: [{de: 7, t: 1, curvature: @}]", "0.5", "null"),
        ("samples: [{de: 5, t: 1, normal: @}]", "null", "[0, 0, 1]"),
        ("samples: [{de: @, t: 1, C: [3, 4, 0]}]", "5", "1"),
        ("samples: [{de: 9, point: [1, 2, @]}]", "3", "4"),
        ("measures: [{de: @, length: 5}]", "5", "3"), ("measures: [{volume: @}]", "null", "0"),
        ("tolerance: @\nmeasures: [{de: 5, length: 5.1}]", "0.02", "0.019"),
        ("tolerance: 1\nmeasures: [{de: 5, length: 5.1, tolerance: 0, within: @}]", "0.11", "0.09"),
    ],
    "block.igs": [
        ("measures: [{area: 52, volume: @}]", "24", "25"), ("measures: [{faces: @}]", "6", "5"),
        ("measures: [{de: 1, centroid: [1, 1.5, @]}]", "2", "3"),
        ("measures: [{box: [0, 0, 0, 2, 3, @]}]", "4", "5"),
        ("rays: [{origin: [1, 1, -1], direction: [0, 0, 2], hits: [@]}]", "1, 5", "1"),
        ("rays: [{origin: [@, 1, -1], direction: [0, 0, 2], hits: []}]", "9", "1"),
        ("rays: [{origin: [@, 1, -1], direction: [0, 0, 2], first: 1}]", "1", "9"),
        ("rays: [{origin: [@, 1, -1], direction: [0, 0, 2], first: null}]", "9", "1"),
        ("closest: [{point: [1, 1, 9], distance: @}]", "5", "4"),
        ("closest: [{point: [1, 1, 3.5], signed: @, nearest: [1, 1, 4]}]", "-0.5", "0.5"),
    ],
    str(TESTDATA / "reading" / "step-file.igs"): [("refused: @", "step", "binary")],
}


class Checking(CommandTest):
    def check(self, text: str, *arguments: str, status: int = 0) -> Result:
        return self.call("igescheck", self.write("a.yaml", text).name, *arguments, status=status)

    def test_every_key_can_hold_and_fail(self) -> None:
        cases = [(file, *case) for file, checks in CHECKS.items() for case in checks]
        for number, (file, template, right, wrong) in enumerate(cases):
            for folder, value in (("right", right), ("wrong", wrong)):
                self.write(f"{folder}/{number}.yaml", f"version: 1\nfile: {self.folder / file}\n"
                           + template.replace("@", value))
        self.assertEqual(self.call("igescheck", "right").out, f"{len(cases)} passed, 0 failed\n")
        result = self.call("igescheck", "wrong", status=1)
        self.assertEqual((result.out.splitlines()[-1], result.err),
                         (f"0 passed, {len(cases)} failed", ""))

    def test_says_what_differs(self) -> None:
        result = self.check("file: shapes.igs\nsamples:\n- {de: 5, t: 1, C: [3, 4, 1]}", status=1)
        self.assertEqual(result.out,
                         "a.yaml:3: D5: C: expected [3, 4, 1], found [3, 4, 0], off by 1 "
                         "where 5.1e-09 is allowed\n0 passed, 1 failed\n")

    def test_a_sample_of_a_solid_names_its_side(self) -> None:
        sample = "file: block.igs\nsamples: [{de: 1, u: 0.5, v: 0.5, S: [2, 1.5, 2]%s}]"
        self.check(sample % ", side: 2")
        self.assertIn("off by", self.check(sample % ", side: 1", status=1).out)
        for side in ("", ", side: 7"):
            self.assertIn("from 1 to 6", self.check(sample % side, status=1).out)

    def test_a_refusal_must_be_one(self) -> None:
        self.assertIn("was read", self.check("file: block.igs\nrefused: a", status=1).out)
        self.assertIn("cannot read", self.check("file: gone.igs\nrefused: file", status=1).out)

    def test_faulty_fixtures(self) -> None:
        laughs = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n"
                                              for i in range(40))
        for text, cause in {
            "entitys: 1": ":2: .*unknown key 'entitys'", "": "checks nothing",
            "samples: []": "checks nothing", "measures: [{de: 1}]": "checks nothing",
            "samples: [{de: 1, u: 0, v: 0, Svu: [0, 0, 0]}]": "unknown key 'Svu'",
            "samples: [{de: 1, u: 0, S: [0, 0, 0]}]": "needs the key 'v'",
            "samples: [{de: 1, u: 0, v: 0, S: [0, 0]}]": "3 numbers", "entities: many": "'many'",
            "entities: 1\nwithin: .inf": "a number", "entities: 1\nentities: 1": ":3: .*line 2",
            "version: 2": "only version", "refused: x\nentities: 1": "nothing else",
            "broken: [2]": "DE number", "types: {a: 1}": "type number", "unit: [": "not YAML",
            "entities: 1\n---\nfile: b": "second document", "a: " + "[" * 9999: "nest deeper",
            "colors:\n  1: #ff0000": ":3: .*quote a value",
            laughs: "aliases repeat", "a: &a [*a]": "no finished anchor",
        }.items():
            with self.subTest(text[:40]):
                result = self.check("file: block.igs\n" + text, status=1)
                self.assertRegex(result.err, "^a.yaml.*" + cause)
                self.assertEqual(result.out, "0 passed, 1 failed\n")

    def test_json_aliases_and_utf16(self) -> None:
        self.block.rename(self.folder / "\U0001F600.igs")
        self.check('{"file":"\\ud83d\\ude00.igs",\n\t"types":{"150":1}}')
        text = "file: shapes.igs\r\nsamples: [&a {de: 5, t: 0, C: [0, 0, 0]}, *a]\r\n"
        self.call("igescheck", self.write("wide.yaml", text.encode("utf-16")))

    def test_a_folder_without_fixtures(self) -> None:
        self.assertIn("no fixtures", self.call("igescheck", ".", status=1).err)

    def test_what_it_cannot_give_is_refused_with_the_reason(self) -> None:
        for arguments, reason in {". --unit in": "own unit", ". -o report.json": "text",
                                  "--record block.igs -o shapes.igs": "YAML"}.items():
            self.assertIn(reason, self.call("igescheck", *arguments.split(), status=2).err)

    def test_tap(self) -> None:
        self.write("b # SKIP.yaml", "file: block.igs\nentities: 2")
        self.assertEqual(
            self.check("file: block.igs\nentities: 1", "--tap", "b # SKIP.yaml", status=1).out,
            "TAP version 13\n1..2\nok 1 - a.yaml\nnot ok 2 - b \\# SKIP.yaml\n"
            "# b # SKIP.yaml:2: entities: expected 2, found 1\n# 1 passed, 1 failed\n")

    def test_skipped_values(self) -> None:
        self.write("skip.txt", "- {fixture: a.yaml, line: 2, key: area, reason: it is 52}")
        fixture = "file: block.igs\nmeasures: [{area: 1, volume: 24}]"
        self.assertIn("(skipped: it is 52)", self.check(fixture, "--skip=skip.txt").out)
        self.check(fixture.replace("24", "25"), "--skip=skip.txt", status=1)
        self.write("skip.txt", "- {fixture: a.yaml, line: 2, key: area}")
        self.assertIn("'reason'", self.check(fixture, "--skip=skip.txt", status=1).err)

    def test_record_measures_a_boolean_tree(self) -> None:
        tree = TESTDATA / "csg" / "booleans" / "lens.igs"
        self.assertIn("volume: 163.62461", self.call("igescheck", "--record", tree).out)

    def test_record(self) -> None:
        for path in (ROTOR, TESTDATA / "reading" / "cut-off.igs", self.shapes):
            self.check(self.call("igescheck", "--record", path).out)
        fixture = self.write("deep/b.yaml", "")
        self.call("igescheck", "--record", "shapes.igs", "-o", fixture)
        self.assertIn('file: "../shapes.igs"', fixture.read_text())
        self.call("igescheck", "deep")
        self.shapes.write_bytes(self.shapes.read_bytes().replace(b"2.,3.,1.", b"2.,3.,2."))
        self.assertIn("D1: S: expected", self.call("igescheck", "deep", status=1).out)


if __name__ == "__main__":
    unittest.main()
