"""What the checks on the project share: where things are, and how to give a verdict."""
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]
PUBLIC_INCLUDE = ROOT / "lib" / "include"
PUBLIC_HEADERS = sorted((PUBLIC_INCLUDE / "igeskit").glob("*.h"))


def c_files(folder: str) -> list[Path]:
    """Every C source and header under a folder of the project."""
    return sorted((ROOT / folder).rglob("*.[ch]"))


def code_of(path: Path) -> str:
    """A C file without its comments."""
    string_or_comment = r'("(?:\\.|[^"\\\n])*")|/\*.*?\*/'
    return re.sub(string_or_comment, r"\1", path.read_text(encoding="utf-8"), flags=re.DOTALL)


def conclude(faults: Iterable[str]) -> NoReturn:
    """Print each fault, and fail if there is one."""
    report = "\n".join(faults)
    sys.exit(report or 0)
