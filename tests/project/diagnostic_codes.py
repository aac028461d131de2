"""docs/diagnostics.md lists every code that the sources mark with IGES_CODE, and no other."""
import re
from collections.abc import Iterator

from sources import ROOT, c_files, code_of, conclude

MARKED = re.compile(r'IGES_CODE\(\s*"([^"]+)"\s*\)')
ROW = re.compile(r"^\| *`?([a-z][a-z0-9-]*)`? *\|", re.MULTILINE)


def faults() -> Iterator[str]:
    used = {
        code: path.relative_to(ROOT)
        for path in c_files("lib") + c_files("tools")
        for code in MARKED.findall(code_of(path))
    }
    listed = set(ROW.findall((ROOT / "docs" / "diagnostics.md").read_text(encoding="utf-8")))
    if not used:
        yield "the sources mark no codes"
    for code in sorted(used.keys() - listed):
        yield f"docs/diagnostics.md does not list {code}, which {used[code]} reports"
    for code in sorted(listed - used.keys()):
        yield f"docs/diagnostics.md lists {code}, which nothing reports"


if __name__ == "__main__":
    conclude(faults())
