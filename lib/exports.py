#!/usr/bin/env python3
"""Prints the module definition file by which a Windows DLL exports the public functions alone."""
import re
import sys
from pathlib import Path

FUNCTION = re.compile(r"^IGES_API [^;(]*?\b(iges_\w+)\(", re.MULTILINE)

if __name__ == "__main__":
    print("EXPORTS")
    for header in sorted(Path(sys.argv[1]).glob("*.h")):
        for name in FUNCTION.findall(header.read_text(encoding="utf-8")):
            print("   ", name)
