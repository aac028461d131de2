"""Writing a file and reading it again keeps every entity, directly and through JSON and YAML.

Usage: round_trip.py BUILD_FOLDER FOLDER...

Entities are compared as igesq --params prints them, whose shortest digits tell any two doubles
apart. The copies must also agree, record by record, with what a parser in this script finds in
the original. Files that cannot be read at all are passed over.
"""
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import zip_longest
from os import cpu_count
from pathlib import Path
from typing import Any, Iterator

Record = list[bytes | str | None]

# Findings after which the reader's parameters are rightly not those of the text.
REPAIRS = {"stray-pointer", "unused-value", "knot-rounding", "string-count", "number-split"}
# Findings about how a file is laid out, which no written file may have.
LAYOUT = {"back-pointer", "global-field", "global-shifted", "line-shape", "number-spelling",
          "number-split", "section-order", "sequence-number", "stray-line", "string-count",
          "terminate-count", "unit"}
KEPT_GLOBAL = ["unit", "scale", "author", "organization"]

STRING = re.compile(rb" *(\d+)H")
PLAIN = re.compile(rb"[^,;]*")


def run(build: Path, command: str, *arguments: str, data: bytes) -> bytes:
    result = subprocess.run([build / "tools" / command / command, "-", "-j1", *arguments],
                            input=data, capture_output=True)
    if result.returncode not in (0, 1) or (command == "igeswrite" and not result.stdout):
        raise RuntimeError(f"{command}: {result.stderr.decode()[-400:]}")
    return result.stdout


def parse(printed: bytes) -> Any:
    """Reals stay text, so that -0.0 is not 0.0, nor 1.0 the integer 1."""
    return json.loads(printed or "{}", parse_float=lambda text: ("real", text))


def split_record(text: bytes) -> Record:
    """Numbers in hexadecimal, and None for an empty field."""
    fields: Record = []
    at = 0
    while at == 0 or text[at - 1:at] == b",":
        if string := STRING.match(text, at):
            at = string.end() + int(string[1])
            fields.append(text[string.end():at].decode("ascii", "ignore").encode())
        rest = PLAIN.match(text, at)
        assert rest
        if not string:
            number = rest[0].upper().replace(b"D", b"E").strip()
            fields.append(float(number).hex() if number else None)
        at = rest.end() + 1
    return fields


def is_kept(old: Record, new: Record) -> bool:
    """A default may be spelt out, and groups of no pointers may be left off the end."""
    return all(was is None or was == now or (now is None and was == 0.0.hex())
               for was, now in zip_longest(old, new))


def records(data: bytes) -> dict[int, Record]:
    """By DE number. Of a file that is not regular, only those that are plain to read."""
    lines = [line for line in data.splitlines() if line]
    if any(len(line) != 80 for line in lines):
        return {}
    entries, cards = ([line for line in lines if line[72] == ord(letter)] for letter in "DP")
    found = {}
    for index, (first, second) in enumerate(zip(entries[::2], entries[1::2])):
        try:
            start = int(first[8:16]) - 1
            text = b"".join(card[:64] for card in cards[start:start + int(second[24:32])])
            if b";" in text and int(text.split(b",")[0]) == int(first[:8]):
                found[2 * index + 1] = split_record(text)
        except ValueError:
            continue
    return found


def differences(source: Path, build: Path) -> Iterator[str]:
    data = source.read_bytes()
    printed = run(build, "igesq", "--params", "-f", "json", data=data)
    original = parse(printed)
    if "entities" not in original:
        return
    found = original["diagnostics"]
    mended = {finding["de"] for finding in found if finding["code"] in REPAIRS}
    is_orderly = all(finding["de"] for finding in found)
    texts = records(data) if is_orderly else {}

    copies = {"directly": data, "through JSON": printed,
              "through YAML": run(build, "igesq", "--params", "-f", "yaml", data=data)}
    written = {way: run(build, "igeswrite", data=given) for way, given in copies.items()}
    if written.pop("through YAML") != written["through JSON"]:
        yield "JSON and YAML give different files"
    if run(build, "igeswrite", data=written["directly"]) != written["directly"]:
        yield "writing the written file changes it"
    for way, text in written.items():
        copy = parse(run(build, "igesq", "--params", "--strict", "-f", "json", data=text))
        yield from (f"{way}: {finding}" for finding in copy["diagnostics"]
                    if finding["code"] in LAYOUT
                    and not (finding["code"] == "unit" and finding["de"]))
        yield from (f"{way}: global {key} changed" for key in KEPT_GLOBAL
                    if original["global"][key] != copy["global"][key])
        yield from (f"{way}: {old} became {new}"
                    for old, new in zip_longest(original["entities"], copy["entities"])
                    if old != new)
        yield from (f"{way}: the record of D{de} changed" for de, record in records(text).items()
                    if de not in mended and not is_kept(texts.get(de, []), record))


def first_difference(source: Path, build: Path) -> str:
    try:
        difference = next(differences(source, build), None)
    except RuntimeError as error:
        difference = str(error)
    return f"{source}: {difference[:900]}" if difference else ""


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    sources = sorted(path for folder in sys.argv[2:] for path in Path(folder).rglob("*")
                     if path.suffix.lower() in (".igs", ".iges"))
    with ThreadPoolExecutor(cpu_count()) as pool:
        faults = [fault for fault in pool.map(lambda path: first_difference(path, build), sources)
                  if fault]
    print(*faults, f"{len(sources) - len(faults)} of {len(sources)} files kept", sep="\n")
    sys.exit(1 if faults or not sources else 0)


if __name__ == "__main__":
    main()
