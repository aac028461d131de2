#!/usr/bin/python3
"""Mesh every file of the shared corpus, and every fixture with a volume, and check the results.

Usage: check_corpus.py BUILD_FOLDER [SHARED_FOLDER]

- No file may crash igesmesh or make it hang.
- At an angle of 10 degrees, the mesh's area is within 1% of the model's for 98% of the files whose
  area the peer gives. Areas that tests/fixtures/skipped.yaml shows to be wrong are not counted.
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
# A thin wall's volume is the difference of two large ones, known to this share of area ** 1.5.
CANCELLING = 1e-7
STL_HEADER = 84
STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])

# Assemblies of solids that meet along edges, where four triangles rightly share a side in STL.
TOUCHING_SOLIDS = {
    "bodies-one-wall.igs", "body-in-pocket.igs", "four-blocks.igs",
    "a-betenev__opencascade-dataset__bug25747_pencil.igs",
    "mr-glt__TrebuchetLauncher__model.iges",
}

Triangles = npt.NDArray[np.float64]


@dataclass
class Case:
    """A file, with what its fixture says of the whole model."""

    path: Path
    area: float | None = None
    volume: float | None = None
    flags: tuple[str, ...] = ()


@dataclass
class Outcome:
    faults: list[str]
    area_error: float | None = None


def list_wrong_areas(shared: Path) -> set[Path]:
    """The fixtures whose area of the whole model is known to be wrong."""
    skipped = yaml.load((ROOT / "tests/fixtures/skipped.yaml").read_text(), Loader=yaml.CSafeLoader)
    areas = [(shared / entry["fixture"], entry["line"]) for entry in skipped
             if entry["key"] == "area"]
    return {fixture for fixture, line in areas
            if "de:" not in fixture.read_text().splitlines()[line - 1]}


def read_fixture(fixture: Path) -> Case:
    content = yaml.load(fixture.read_text(), Loader=yaml.CSafeLoader)
    case = Case((fixture.parent / content["file"]).resolve())
    if revolve := content.get("revolve"):
        numbers = [*revolve["origin"], *revolve["axis"], revolve["angle"]]
        case.flags = (f"--revolve={','.join(map(str, numbers))}", "--ends",
                      revolve.get("ends", "flat"))
        if "start" in revolve:
            case.flags += (f"--start={','.join(map(str, revolve['start']))}",)
    for measure in content.get("measures", []):
        if "de" not in measure:
            case.area = measure.get("area", case.area)
            case.volume = measure.get("volume", case.volume)
    return case


def list_cases(shared: Path) -> list[Case]:
    cases = {path.resolve(): Case(path) for path in sorted((shared / "corpus/files").iterdir())}
    wrong_areas = list_wrong_areas(shared)
    for fixture in sorted((shared / "corpus/peer").glob("*.yaml")):
        case = read_fixture(fixture)
        cases[case.path] = Case(case.path, volume=case.volume) if fixture in wrong_areas else case
    for folder in shared / "cases", ROOT / "testdata":
        for fixture in sorted(folder.rglob("*.yaml")):
            if "volume:" in fixture.read_text() and (case := read_fixture(fixture)).volume:
                cases[fixture] = Case(case.path, volume=case.volume, flags=case.flags)
    return list(cases.values())


def area_of(triangles: Triangles) -> float:
    sides = triangles[:, 1:] - triangles[:, :1]
    return float(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2)


def volume_of(triangles: Triangles) -> float:
    return float(np.linalg.det(triangles - triangles[0, 0]).sum() / 6)


def count_bad_sides(triangles: Triangles) -> tuple[int, int]:
    """Sides not run along equally often each way, and sides run along twice in one direction."""
    corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    starts, ends = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
    sides = np.unique(np.minimum(starts, ends) * corners.size + np.maximum(starts, ends),
                      return_inverse=True)[1]
    balance = np.bincount(sides, np.sign(ends - starts))
    return (int(np.count_nonzero(balance) + np.count_nonzero(starts == ends)),
            int(np.count_nonzero(np.bincount(sides) > 2)))


def check_solid(triangles: Triangles, volume: float, touching: bool) -> list[str]:
    if len(triangles) == 0:
        return ["no triangles"]
    unpaired, crowded = count_bad_sides(triangles)
    if unpaired:
        return [f"{unpaired} sides are open"]
    if crowded and not touching:
        return [f"{crowded} sides have more than two triangles"]
    allowed = max(VOLUME_TOLERANCE * volume, CANCELLING * area_of(triangles) ** 1.5)
    if abs((found := volume_of(triangles)) - volume) > allowed:
        return [f"the volume is {found:.6g}, expected {volume:.6g}"]
    return []


def check(igesmesh: Path, case: Case) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        stl = Path(folder) / "mesh.stl"
        try:
            status = subprocess.run([igesmesh, case.path, "--angle", "10", "-j", "1", "-o", stl,
                                     *case.flags],
                                    capture_output=True, timeout=SECONDS_PER_FILE).returncode
        except subprocess.TimeoutExpired:
            return Outcome([f"still running after {SECONDS_PER_FILE} s"])
        records = stl.read_bytes()[STL_HEADER:] if stl.exists() else b""
    if status not in (0, 1):
        return Outcome([f"exit status {status}"])
    triangles = np.frombuffer(records, STL_RECORD)["corners"].astype(np.float64)
    touching = case.path.name in TOUCHING_SOLIDS
    return Outcome(check_solid(triangles, case.volume, touching) if case.volume else [],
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
