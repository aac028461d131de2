"""What all commands do alike: usage, input, output files, diagnostics and progress."""
import gzip
import json
import os
import pty
import resource
import select
import signal
import stat
import subprocess
import time
import unittest
from pathlib import Path

from support import BLOCK, ROTOR, SHAPES, CommandTest, Entity, command, iges, named

ENDLESS = ("-d", "79", "--grid", "1000000")


class Usage(CommandTest):
    def test_help_and_version(self) -> None:
        for name in ("igesq", "igeseval", "igescheck"):
            text = self.call(name, "--help").out
            self.assertRegex(text, rf"(?s)^Usage: {name} .*\nExamples:\n  {name} ")
            self.assertLessEqual(max(map(len, text.splitlines())), 80)
            self.assertRegex(self.call(name, "--version").out, rf"^{name} \(igeskit\) \d+\.\d+")
            self.assertIn("--help", self.call(name, status=2).err)

    def test_wrong_usage_names_its_cause(self) -> None:
        for arguments, cause in {
            "--bogus": "unknown option '--bogus'", "-Z": "'-Z'", "--se 1": "ambiguous",
            "--grid": "--grid needs a value", "--measure=1": "takes no value",
            "-d 3,x": "'x'", "-d 9-3": "'9-3'", "-t blob": "'blob'", "--level -1": "'-1'",
            "-j many": "'many'", "--unit yard": "'yard'", "-f xml": "'xml'", "-o a.xlsx": "'xlsx'",
            "-n 33": "0 to 32", "-n 1.5": "'1.5'", "--grid 0": "'0'", "--grid 2x3x4": "'2x3x4'",
            "--at 1,2,3": "'1,2,3'", "--at nan": "'nan'", "--random 0": "'0'",
            "--with normal,spin": "'spin'", "--section w=1": "'w=1'", "--section 0,0,0,1": "all 0",
            "--section z=0:1:2000000": "limit", "--measure --grid 3": "does not go with",
            "--seed 1": "--seed needs --random", "--first": "--first needs --rays",
            "--measure -n 1": "--order", "--measure --with normal": "--with does not go",
            "--closest a --color-limit 1": "for ply", "--measure -f ply": "as ply",
            "-f svg": "as svg", "other.igs": "one file", "out.csv": "named with -o",
            "-o a.stl": "for stl use igesmesh", "-o a.igs": "for iges use igeswrite",
            "-f csv -o shapes.igs": "replace the input", "--rays a --rays b": "only once",
            "--body 0": "'0'", "--body 3-1": "'3-1'", "--body 1-99999999": "limit",
            "--max-memory 2X": "'2X'", "--encoding klingon": "'klingon'", "--columns 1": "needs",
            "--revolve 0,0,0,0,0,1": "DEGREES", "--revolve 0,0,0,0,0,1,400": "-360 to 360",
            "--ends caps": "need --revolve", "--ends round": "'round'", "--start 0,0,0": "'0,0,0'",
            "--density 1": "needs --measure or --bodies", "--bodies -f ply": "as ply",
        }.items():
            with self.subTest(arguments):
                result = self.call("igeseval", self.shapes, *arguments.split(), status=2)
                self.assertIn(cause, result.err)
                self.assertEqual(result.out, "")


class Input(CommandTest):
    def test_gzip_and_standard_input(self) -> None:
        plain = iges(SHAPES)
        packed = gzip.compress(plain)
        in_two = gzip.compress(plain[:500]) + gzip.compress(plain[500:]) + bytes(100)
        expected = self.call("igesq", self.shapes, "--params").out
        self.assertEqual(self.call("igesq", self.write("z.igs", packed), "--params").out, expected)
        for data in (plain, packed, in_two):
            self.assertEqual(self.call("igesq", "-", "--params", stdin=data).out, expected)
        self.assertEqual(self.call("igesq", "/dev/stdin", "--params", stdin=packed).out, expected)

    def test_damaged_gzip(self) -> None:
        packed = gzip.compress(iges(SHAPES))
        self.assertIn("cut off", self.call("igesq", "-", stdin=packed[:-30], status=1).err)
        self.assertIn("damaged",
                      self.call("igesq", "-", stdin=packed[:-8] + bytes(8), status=1).err)

    def test_gzip_that_expands_too_far(self) -> None:
        endless = gzip.compress(b" " * (1 << 20)) * 1000
        result = self.call("igeseval", self.block, "--closest", "-", stdin=endless, status=1)
        self.assertIn("[limit]", result.err)

    def test_encodings(self) -> None:
        names = {"shift_jis": "\u7ffc", "gbk": "\u53f6", "cp1251": "\u041e\u0441"}
        for encoding, name in names.items():
            self.write("a.igs", iges([Entity("116,0.,0.,0.,0,0,1,3"), named("??")])
                       .replace(b"??", name.encode(encoding)))
            found = self.call("igesq", "a.igs", "--encoding", encoding, "--name", name, "-fjson")
            self.assertEqual(found.json["entities"][0]["de"], 1)
            self.write("a.yaml", f"file: a.igs\nencoding: {encoding}\nnames: {{1: {name}}}")
            self.call("igescheck", "a.yaml")

    def test_a_memory_cap(self) -> None:
        self.assertRegex(self.call("igeseval", ROTOR, "--max-memory=100k", status=1).err, "cap")
        self.call("igeseval", ROTOR, "--max-memory=0.5GiB")

    def test_parts_in_other_files(self) -> None:
        whole = iges([Entity("416,14HC:\\a\\BLOCK.IGS", form=1), Entity("408,1,5.,0.,0.,1.")])
        self.write("whole.igs", whole)
        found = self.call("igeseval", "whole.igs", "--measure", "-fjson").json
        self.assert_near(found["total"]["centroid"], [6, 1.5, 2])
        self.call("igesq", "whole.igs", "--check")
        self.assertEqual(self.call("igeswrite", "whole.igs").out.count("\n150,"), 0)
        self.call("igescheck", "--record", "whole.igs", "-o", "whole.yaml")
        self.assertIn("solids: 1", (self.folder / "whole.yaml").read_text())
        self.call("igescheck", "whole.yaml")
        self.call("igeseval", "whole.igs", "--measure", "--no-external", status=1)
        self.assertIn("pipe", self.call("igeseval", "-", "--measure", stdin=whole, status=1).err)
        self.block.unlink()
        self.assertIn("BLOCK.IGS", self.call("igesq", "whole.igs", "--check", status=1).err)

    def test_unreadable_files(self) -> None:
        for path in ("missing.igs", ".", self.write("page.igs", "<html></html>").name):
            result = self.call("igeseval", path, "-f", "json", status=1)
            self.assertRegex(result.err, rf"^{path}(:\d+)?: error: .+ \[[a-z-]+\]\n$")
            self.assertEqual(result.out, "")


class Output(CommandTest):
    def files(self) -> set[str]:
        return set(os.listdir(self.folder)) - {"shapes.igs", "block.igs"}

    def test_extension_picks_the_format_unless_told(self) -> None:
        self.call("igesq", self.shapes, "-o", "a.JSON")
        self.call("igesq", self.shapes, "-o", "b.json", "-f", "csv")
        self.assertEqual((self.folder / "a.JSON").read_text()[0], "{")
        self.assertEqual((self.folder / "b.json").read_text()[:3], "de,")
        self.assertEqual(self.files(), {"a.JSON", "b.json"})

    def test_jsonl_has_an_object_on_each_line(self) -> None:
        for name, *arguments in (["igesq"], ["igesq", "--params"], ["igeseval", "--grid=99"],
                                 ["igeseval", "--measure"], ["igeseval", "--section=z=.5"]):
            self.call(name, self.shapes, *arguments, "-o", "a.jsonl")
            lines = (self.folder / "a.jsonl").read_text().splitlines()
            self.assertEqual(list(map(json.loads, lines)),
                             [self.call(name, self.shapes, *arguments, "-f", "json").json])

    def test_failed_run_keeps_the_file(self) -> None:
        old = self.write("out.csv", "old")
        self.call("igesq", "missing.igs", "-o", old, status=1)
        self.call("igeseval", self.shapes, "--at", "7,7", "-o", old, status=1)
        self.assertEqual((old.read_text(), self.files()), ("old", {"out.csv"}))

    def test_standard_input_is_not_replaced(self) -> None:
        with self.shapes.open("rb") as source:
            done = subprocess.run(command("igeswrite", "-", "-d1", "-o", self.shapes), stdin=source,
                                  capture_output=True, check=False)
        self.assertEqual((done.returncode, self.shapes.read_bytes()), (2, iges(SHAPES)))

    def test_partial_results_are_written(self) -> None:
        old = self.write("out.csv", "old")
        self.call("igeseval", self.shapes, "--at", "7,7", "--at", "1,1", "-o", old, status=1)
        self.assertEqual(old.read_text(), "de,u,v,x,y,z\n1,1,1,2,3,1\n")

    def test_interrupted_run_keeps_the_file(self) -> None:
        old = self.write("out.csv", "old")
        with subprocess.Popen(command("igeseval", ROTOR, *ENDLESS, "-o", old)) as process:
            while len(self.files()) == 1 and process.poll() is None:
                time.sleep(0.001)
            process.terminate()
        self.assertEqual(process.returncode, -signal.SIGTERM)
        self.assertEqual((old.read_text(), self.files()), ("old", {"out.csv"}))

    def test_full_disk(self) -> None:
        old = self.write("out.csv", "old")
        done = subprocess.run(
            command("igeseval", ROTOR, "-o", old), capture_output=True, check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
        self.assertEqual((done.returncode, old.read_text(), self.files()), (1, "old", {"out.csv"}))
        self.assertIn(b"cannot write", done.stderr)
        self.assertIn("cannot write", self.call("igesq", ROTOR, "-o", "no/a.csv", status=1).err)
        if Path("/dev/full").exists():
            self.assertIn("No space", self.call("igesq", ROTOR, "-o", "/dev/full", status=1).err)

    def test_links_and_permissions_survive(self) -> None:
        real = self.write("deep/real.csv", "old")
        real.chmod(0o640)
        link = self.folder / "link.csv"
        link.symlink_to("deep/real.csv")
        self.call("igesq", self.shapes, "-o", link)
        self.assertTrue(link.is_symlink())
        self.assertEqual((real.read_text()[:3], stat.S_IMODE(real.stat().st_mode)), ("de,", 0o640))

    def test_pipes_are_written_in_place(self) -> None:
        pipe = self.folder / "pipe.csv"
        os.mkfifo(pipe)
        with subprocess.Popen(command("igesq", self.shapes, "-o", pipe)):
            self.assertEqual(pipe.read_text()[:3], "de,")
        self.assertTrue(pipe.is_fifo())

    def test_closed_pipe_ends_quietly(self) -> None:
        for form in ("csv", "npy"):
            with subprocess.Popen(command("igeseval", ROTOR, *ENDLESS, "-f", form),
                                  stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
                assert process.stdout and process.stderr
                process.stdout.read(1000)
                process.stdout.close()
                self.assertEqual((process.stderr.read(), process.wait()), (b"", 0))


class Terminal(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.screen, self.terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        self.addCleanup(os.close, self.terminal)

    def test_a_table_is_the_default_and_binary_is_refused(self) -> None:
        subprocess.run(command("igeseval", self.shapes, "--at", "1,1"), stdout=self.terminal,
                       check=True)
        self.assertRegex(os.read(self.screen, 1000).decode(), r"^ +de +u +v +x +y +z")
        done = subprocess.run(command("igeseval", self.shapes, "-f", "npy"), stdout=self.terminal,
                              stderr=subprocess.PIPE, check=False)
        self.assertEqual(done.returncode, 2)

    def test_long_work_shows_progress(self) -> None:
        shown = b""
        with subprocess.Popen(command("igeseval", ROTOR, *ENDLESS, "-j", "1"),
                              stdout=subprocess.DEVNULL, stderr=self.terminal) as process:
            while b"sampling" not in shown and select.select([self.screen], [], [], 60)[0]:
                shown += os.read(self.screen, 1000)
            process.terminate()
        self.assertRegex(shown.decode(), r"sampling +\d+%")


class Diagnostics(CommandTest):
    def test_repeats_are_folded(self) -> None:
        self.write("bad.igs", iges([Entity("122,999,0.,0.,1.")] * 10))
        lines = self.call("igesq", "bad.igs").err.splitlines()
        self.assertEqual(len(lines), 4)
        self.assertRegex(lines[0], r"^bad\.igs:\d+: error: D1 \(122\): .*999.* \[[a-z-]+\]$")
        self.assertIn("7 more", lines[3])
        self.assertEqual(len(self.call("igesq", "bad.igs", "--verbose").err.splitlines()), 10)

    def test_igeseval_lists_them_even_when_quiet(self) -> None:
        no_end = self.write("no-end.igs", iges(SHAPES)[:-81])
        found = self.call("igeseval", no_end, "-q", "--closest=-", "-fjson",
                          stdin=b"a,b,c\n1,2,3").json["diagnostics"]
        self.assertEqual(found[:-1], self.call("igesq", no_end, "-fjson").json["diagnostics"])
        self.assertEqual([found[-1][key] for key in ("code", "line", "file")],
                         ["table-guess", 1, "-"])

    def test_types_that_match_within_instances(self) -> None:
        nested = self.write("nested.igs", iges(BLOCK + [
            Entity("308,0,1HA,1,1"), Entity("408,3,0.,0.,0.,1."), Entity("308,1,1HB,1,5"),
            Entity("408,7,0.,0.,0.,1."), Entity("408,7,9.,0.,0.,1.")]))
        for selection, warning in {"-t408": r"D5 .*\[counted-twice\]\n$", "-d9,11": "^$",
                                   "-tsolid": r"D1 .*\[instances-ignored\]\n$"}.items():
            self.assertRegex(self.call("igeseval", nested, selection, "--measure").err, warning)

    def test_tabs_and_comments_are_named(self) -> None:
        for text, cause in {"entities:\n\t- {type: 116}": "-:2: .*a tab",
                            "entities:\n- type: 116\n\tform: 0": "-:3: .*a tab",
                            '{\n// a\n"entities": []}': "-:2: .*no comments",
                            '// a\n{"entities": []}': "-:1: .*no comments",
                            '{"unit": "a//b", "version": 1 /* a */,\n"entities": []}':
                            "-:1: .*no comments"}.items():
            self.assertRegex(self.call("igeswrite", "-", stdin=text.encode(), status=1).err, cause)

    def test_quiet_hides_warnings(self) -> None:
        no_end = self.write("no-end.igs", iges(SHAPES)[:-81])
        self.assertIn("warning", self.call("igesq", no_end).err)
        self.assertEqual(self.call("igesq", no_end, "-q").err, "")


if __name__ == "__main__":
    unittest.main()
