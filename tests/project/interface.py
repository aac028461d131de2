"""The interface stays as released: exported functions, their types, layouts and constants.

Usage: interface.py [--exact | --record] SHARED_LIBRARY COMPILER...

released.txt holds one fact a line, and every one must still be true. --exact also fails on a fact
that is not listed yet. --record writes the list again: `ninja -C build record-interface`.
"""
import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from sources import PUBLIC_HEADERS, PUBLIC_INCLUDE, code_of, conclude

RELEASED = Path(__file__).with_name("released.txt")
HEADING = "# The released interface of libigeskit; see interface.py. Layouts are for 64 bits."

FUNCTION = re.compile(r"^(?:IGES_API|typedef) [^;{(]*?\b(iges_\w+)\([^;]*;", re.MULTILINE)
AGGREGATE = re.compile(r"^typedef (struct|union|enum) \w* ?\{([^\n]*?|.*?\n)\} (\w+);",
                       re.MULTILINE | re.DOTALL)
NUMBER_MACRO = re.compile(r"^#define (IGES_(?!VERSION)\w+) \(?-?\d", re.MULTILINE)
# A member's name comes last in its declarator, but for the bounds of an array.
MEMBER = re.compile(r"(\w+)(?:\[[^\]]*\])*\s*[,;]")

PROBE = """#include <igeskit/igeskit.h>
#include <stdio.h>
#define CONSTANT(name) printf("constant " #name " %lld\\n", (long long)(name));
#define SIZE(type) printf("size " #type " %zu\\n", sizeof(type));
#define MEMBER(type, name) printf("member " #type "." #name " at %zu, size %zu\\n", \\
                                  offsetof(type, name), sizeof ((type *)0)->name);
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def exported_symbols(library: str) -> set[str]:
    """Without those that the linker or a sanitizer adds."""
    rows = [line.split() for line in output_of("nm", "-D", "--defined-only", library).splitlines()]
    return {name.split("@")[0] for _, kind, name in rows if kind != "A" and name[0] != "_"}


def prototypes(code: str) -> Iterator[str]:
    """Each function's type, without the names of its parameters, which are free to change."""
    for declaration in FUNCTION.finditer(code):
        text = " ".join(declaration[0].removeprefix("IGES_API").split()).replace("( ", "(")
        yield "prototype " + re.sub(r"(?<!,)(?: |(?<=\*))\w+(?=(\[\w*\])*[,)])", "", text)


def probe_statements(code: str) -> Iterator[str]:
    for name in NUMBER_MACRO.findall(code):
        yield f"CONSTANT({name})"
    for kind, body, name in AGGREGATE.findall(code):
        if kind == "enum":
            yield from (f"CONSTANT({value})" for value in re.findall(r"(?:^|,)\s*(\w+)", body))
            continue
        members = MEMBER.findall(re.sub(r"\{[^}]*\}", "", body))
        yield from (f"MEMBER({name}, {member})" for member in members)
        if members[0] != "size" and not is_lent(name):
            yield f"SIZE({name})"


def is_lent(struct: str) -> bool:
    """A lent struct may grow at its end, as may one that begins with its size."""
    marked = re.compile(rf"(Lent|Borrowed)\.?\s*\*/\ntypedef struct {struct}\b")
    return any(marked.search(header.read_text(encoding="utf-8")) for header in PUBLIC_HEADERS)


def layouts(code: str, compiler: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        source, program = Path(scratch, "probe.c"), Path(scratch, "probe")
        source.write_text(PROBE + "int main(void) {\n" + "\n".join(probe_statements(code)) + "}\n")
        output_of(*compiler, f"-I{PUBLIC_INCLUDE}", source, "-o", program)
        return output_of(program).splitlines()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--exact", action="store_true")
    parser.add_argument("--record", action="store_true")
    parser.add_argument("library")
    parser.add_argument("compiler", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()

    code = "".join(code_of(header) for header in PUBLIC_HEADERS)
    declared = {f[1] for f in FUNCTION.finditer(code) if f[0].startswith("IGES_API")}
    exported = exported_symbols(arguments.library)
    faults = [f"{name} is declared but not exported" for name in sorted(declared - exported)]
    faults += [f"{name} is exported but not declared" for name in sorted(exported - declared)]

    facts = [f"symbol {name}" for name in sorted(exported)]
    facts += [*prototypes(code), *layouts(code, arguments.compiler)]
    if arguments.record:
        RELEASED.write_text("\n".join([HEADING, *facts, ""]))

    released = RELEASED.read_text().splitlines()[1:]
    if sys.maxsize < 2**32:
        released = [fact for fact in released if not fact.startswith(("member", "size"))]
    faults += [f"no longer true: {fact}" for fact in released if fact not in facts]
    if arguments.exact:
        faults += [f"not in {RELEASED.name}: {fact}" for fact in facts if fact not in released]
    conclude(faults)


if __name__ == "__main__":
    main()
