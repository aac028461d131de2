"""Each public header compiles alone and without warnings, and igeskit.h brings in all of them.

Usage: headers.py c|c++ COMPILER...
"""
import subprocess
import sys
from collections.abc import Iterator

from sources import PUBLIC_HEADERS, PUBLIC_INCLUDE, code_of, conclude

STANDARDS = {"c": "c11", "c++": "c++11"}
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"]


def faults(language: str, compiler: list[str]) -> Iterator[str]:
    command = [*compiler, f"-std={STANDARDS[language]}", *WARNINGS, f"-I{PUBLIC_INCLUDE}"]
    command += ["-fsyntax-only", "-x", language, "-"]
    umbrella = code_of(PUBLIC_INCLUDE / "igeskit" / "igeskit.h")
    for header in PUBLIC_HEADERS:
        include = f"#include <igeskit/{header.name}>\n"
        # Twice, to try its guard.
        if subprocess.run(command, input=2 * include, text=True).returncode != 0:
            yield f"{header.name} does not compile alone as {STANDARDS[language]}"
        if header.name == "igeskit.h":
            continue
        if include not in umbrella:
            yield f"igeskit.h does not include {header.name}"
        if "\nIGES_BEGIN_DECLS" not in code_of(header):
            yield f"{header.name} lacks IGES_BEGIN_DECLS, so C++ cannot link to it"


if __name__ == "__main__":
    conclude(faults(sys.argv[1], sys.argv[2:]))
