"""Run the examples in README.md and docs/, and report them in TAP.

Usage: examples.py LIBRARY COMMAND... -- COMPILER...

The examples of a page run in order, in a scratch folder that holds a copy of testdata/, with the
commands on the PATH. A `sh` block is run by bash -e and a `python` block by Python; a `c` block is
a whole program. Each must exit with 0. A comment on the line above a block may limit it:

    <!-- needs: admesh, python3:numpy -->   Skipped without that program or that Python module.
    <!-- installs packages -->              Left to .ci/run, which runs the same commands.

With IGESKIT_TEST_ALL set, as it is in CI, a missing program or module fails the example.
"""
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sources import PUBLIC_INCLUDE, ROOT

BLOCK = re.compile(
    r"(?:<!-- *(?P<note>[^\n]*?) *-->\n+)?^```(?P<language>\S*)\n(?P<text>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)
RUNNABLE = {"sh", "c", "python"}
ONLY_SHOWN = {"text", "csv", "ini", "js", "json", "math", "meson", "yaml"}
SECONDS_EACH = 300


@dataclass
class Example:
    place: str
    language: str
    text: str
    note: str

    def missing(self) -> list[str]:
        """What it needs that this machine lacks."""
        label, _, needs = self.note.partition(":")
        return [n for n in needs.replace(",", " ").split() if label == "needs" and not have(n)]


def have(need: str) -> bool:
    program, _, module = need.partition(":")
    return bool(importlib.util.find_spec(module) if module else shutil.which(program))


def examples_of(page: Path) -> Iterator[Example]:
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start("language")) + 1
        if block["language"] not in ONLY_SHOWN:
            place = f"{page.relative_to(ROOT)}:{line}"
            yield Example(place, block["language"], block["text"], block["note"] or "")


def commands_for(example: Example, library: str, compiler: list[str]) -> list[list[str]]:
    if example.language == "sh":
        return [["bash", "-e", "-c", example.text]]
    if example.language == "python":
        return [[sys.executable, "-c", example.text]]
    Path("example.c").write_text(example.text, encoding="utf-8")
    build = [*compiler, "-std=c11", "-Wall", "-Werror", f"-I{PUBLIC_INCLUDE}", "example.c"]
    return [[*build, library, "-lm", "-pthread", "-o", "example"], ["./example"]]


def outcome(example: Example, library: str, compiler: list[str]) -> str:
    """Run an example in the current folder, and give its TAP lines."""
    if example.language not in RUNNABLE:
        return f"not ok - {example.place}: unknown kind of block '{example.language}'"
    if example.note == "installs packages":
        return f"ok - {example.place} # SKIP installs packages"
    if missing := " and ".join(example.missing()):
        if os.environ.get("IGESKIT_TEST_ALL"):
            return f"not ok - {example.place} needs {missing}"
        return f"ok - {example.place} # SKIP needs {missing}"
    for command in commands_for(example, library, compiler):
        run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True,
                             errors="replace", timeout=SECONDS_EACH)
        if run.returncode != 0:
            print(f"{example.place}:\n{run.stdout[-2000:]}{run.stderr[-2000:]}", file=sys.stderr)
            return f"not ok - {example.place} exits with {run.returncode}"
    return f"ok - {example.place}"


def main() -> None:
    split = sys.argv.index("--")
    library, *commands = [os.path.abspath(path) for path in sys.argv[1:split]]
    folders = [os.path.dirname(program) for program in [*commands, sys.executable]]
    os.environ["PATH"] = os.pathsep.join([*folders, os.environ["PATH"]])

    count = 0
    for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]):
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            shutil.copytree(ROOT / "testdata", "testdata")
            for example in examples_of(page):
                print(outcome(example, library, sys.argv[split + 1:]), flush=True)
                count += 1
    print(f"1..{count}")


if __name__ == "__main__":
    main()
