"""Each layer of the library includes only what it may, and the commands only public headers."""
import re
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from sources import ROOT, c_files, code_of, conclude

# What each folder of lib may use, besides itself and the public headers.
MAY_USE: dict[str, set[str]] = {
    "include": set(),
    "base": set(),
    "geom": {"base"},
    "topology": {"base", "geom"},
    "solid": {"base", "geom", "topology"},
    "format": {"base"},
    "entity": {"base", "format"},
    "model": {"base", "geom", "topology", "solid", "entity"},
    "query": {"base", "geom", "topology", "solid", "model"},
    "export": {"base", "geom", "topology", "solid", "format", "entity", "model", "query"},
}

# No locale.h or ctype.h, which depend on the locale, and nothing of one operating system.
PORTABLE_HEADERS = {
    "assert.h", "complex.h", "errno.h", "float.h", "inttypes.h", "limits.h", "math.h", "stdalign.h",
    "stdarg.h", "stdatomic.h", "stdbool.h", "stddef.h", "stdint.h", "stdio.h", "stdlib.h",
    "string.h", "time.h",
}
INTRINSICS = {"arm_neon.h", "emmintrin.h", "immintrin.h"}
PLATFORM_FILES = set((ROOT / "lib" / "base").glob("platform*.c"))

INCLUDE = re.compile(r'^\s*#\s*include\s*([<"])([^>"]+)', re.MULTILINE)


def library_faults() -> Iterator[str]:
    for path in c_files("lib"):
        place = path.relative_to(ROOT)
        layer = place.parts[1]
        for bracket, header in INCLUDE.findall(code_of(path)):
            folder = header.split("/")[0]
            if folder == "igeskit":
                continue
            if bracket == '"':
                allowed = folder in MAY_USE[layer] | {layer} or "/" not in header
            else:
                allowed = header in PORTABLE_HEADERS | INTRINSICS or path in PLATFORM_FILES
            if not allowed:
                yield f"{place} may not include {header}"


def cycle_faults() -> Iterator[str]:
    """The folders within a layer stand in an order too: none uses one that uses it."""
    uses: dict[str, set[str]] = defaultdict(set)
    for path in c_files("lib"):
        own = path.relative_to(ROOT / "lib").parts
        for _, header in INCLUDE.findall(code_of(path)):
            other = header.split("/")
            if len(own) > 2 and len(other) > 2 and own[1] != other[1]:
                uses["/".join(own[:2])].add("/".join(other[:2]))
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as cycle:
        yield "these folders use one another: " + ", ".join(cycle.args[1])


def command_faults() -> Iterator[str]:
    for path in c_files("tools"):
        for _, header in INCLUDE.findall(code_of(path)):
            if header.split("/")[0] in {*MAY_USE, ".."}:
                yield f"{path.relative_to(ROOT)} may not include {header}"


if __name__ == "__main__":
    conclude([*library_faults(), *cycle_faults(), *command_faults()])
