#!/usr/bin/python3
"""Mesh every file of the shared corpus, and every fixture with a volume, and check the results.

Usage: check_corpus.py BUILD_FOLDER [SHARED_FOLDER]

- No file may crash igesmesh or make it hang.
- At an angle of 10 degrees, the mesh's area is within 1% of the model's for 98% of the files whose
  area the peer gives.
- Where a fixture gives a volume, the mesh is closed and holds that volume. It is read back from
  STL, so corners are joined by their single-precision coordinates, as any other reader joins them.
"""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from pathlib import Path

import numpy as np
import numpy.typing as npt
import yaml

ROOT = Path(__file__).resolve().parents[2]
SECONDS_PER_FILE = 60
AREA_TOLERANCE, AREA_SHARE = 0.01, 0.98
VOLUME_TOLERANCE = 0.02
STL_HEADER = 84
STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])

Triangles = npt.NDArray[np.float64]


@dataclass
class Case:
    """A file, with what its fixture says of the whole model."""

    path: Path
    area: float | None = None
    volume: float | None = None


@dataclass
class Outcome:
    faults: list[str]
    area_error: float | None = None


def read_fixture(fixture: Path) -> Case:
    content = yaml.load(fixture.read_text(), Loader=yaml.CSafeLoader)
    case = Case((fixture.parent / content["file"]).resolve())
    for measure in content.get("measures", []):
        if "de" not in measure:
            case.area = measure.get("area", case.area)
            case.volume = measure.get("volume", case.volume)
    return case


def list_cases(shared: Path) -> list[Case]:
    cases = {path.resolve(): Case(path) for path in sorted((shared / "corpus/files").iterdir())}
    for case in map(read_fixture, sorted((shared / "corpus/peer").glob("*.yaml"))):
        cases[case.path] = case
    for folder in shared / "cases", ROOT / "testdata":
        for fixture in sorted(folder.rglob("*.yaml")):
            if "volume:" in fixture.read_text() and (case := read_fixture(fixture)).volume:
                cases[case.path] = Case(case.path, volume=case.volume)
    return list(cases.values())


def area_of(triangles: Triangles) -> float:
    sides = triangles[:, 1:] - triangles[:, :1]
    return float(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2)


def volume_of(triangles: Triangles) -> float:
    return float(np.linalg.det(triangles - triangles[0, 0]).sum() / 6)


def count_unpaired_sides(triangles: Triangles) -> int:
    """Sides that are not run along exactly once in each direction."""
    corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    starts, ends = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
    sides, counts = np.unique(starts * corners.size + ends, return_counts=True)
    unmatched = ~np.isin(ends * corners.size + starts, sides) | (starts == ends)
    return int(np.count_nonzero(counts > 1) + np.count_nonzero(unmatched))


def check_solid(triangles: Triangles, volume: float) -> list[str]:
    if len(triangles) == 0:
        return ["no triangles"]
    if unpaired := count_unpaired_sides(triangles):
        return [f"{unpaired} sides are not shared by exactly two triangles"]
    if abs((found := volume_of(triangles)) / volume - 1) > VOLUME_TOLERANCE:
        return [f"the volume is {found:.6g}, expected {volume:.6g}"]
    return []


def check(igesmesh: Path, case: Case) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        stl = Path(folder) / "mesh.stl"
        try:
            status = subprocess.run([igesmesh, case.path, "--angle", "10", "-j", "1", "-o", stl],
                                    capture_output=True, timeout=SECONDS_PER_FILE).returncode
        except subprocess.TimeoutExpired:
            return Outcome([f"still running after {SECONDS_PER_FILE} s"])
        records = stl.read_bytes()[STL_HEADER:] if stl.exists() else b""
    if status not in (0, 1):
        return Outcome([f"exit status {status}"])
    triangles = np.frombuffer(records, STL_RECORD)["corners"].astype(np.float64)
    return Outcome(check_solid(triangles, case.volume) if case.volume else [],
                   area_of(triangles) / case.area - 1 if case.area else None)


def main() -> int:
    if len(sys.argv) not in (2, 3):
        print(__doc__, file=sys.stderr)
        return 2
    igesmesh = Path(sys.argv[1]) / "tools/igesmesh/igesmesh"
    cases = list_cases(Path(sys.argv[2]) if len(sys.argv) > 2 else ROOT.parent / "shared")
    with ThreadPoolExecutor(cpu_count()) as pool:
        outcomes = list(pool.map(lambda case: check(igesmesh, case), cases))

    for case, outcome in zip(cases, outcomes):
        for fault in outcome.faults:
            print(f"{case.path.name}: {fault}")
        if outcome.area_error is not None and not abs(outcome.area_error) <= AREA_TOLERANCE:
            print(f"{case.path.name}: the area is off by {outcome.area_error:+.1%}")
    errors = [outcome.area_error for outcome in outcomes if outcome.area_error is not None]
    near = sum(abs(error) <= AREA_TOLERANCE for error in errors)
    faulty = sum(bool(outcome.faults) for outcome in outcomes)
    print(f"{len(cases)} files, {sum(bool(case.volume) for case in cases)} with a volume: "
          f"{faulty} failed; {near} of {len(errors)} areas within {AREA_TOLERANCE:.0%}")
    return 0 if faulty == 0 and errors and near >= AREA_SHARE * len(errors) else 1


if __name__ == "__main__":
    sys.exit(main())
