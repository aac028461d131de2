"""A closed model stays the same solid when it is written as another exporter might write it.

Usage: respelling.py BUILD_FOLDER FILE...
"""
import json
import math
import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Entities = dict[int, dict[str, Any]]
Spelling = Callable[[Entities, random.Random], None]

ROUNDS = 4
COMPARED = ["area", "volume", "solids", "open_bodies"]


def params_of(entities: Entities, kind: int) -> list[dict[str, Any]]:
    return [entity["params"] for entity in entities.values() if entity["type"] == kind]


def member_lists(entities: Entities) -> Iterator[list[Any]]:
    for boundary in params_of(entities, 142):
        for de in (boundary["parameter_curve"], boundary["model_curve"]):
            if de and entities[de]["type"] == 102:
                yield entities[de]["params"]["members"]
    for loop in params_of(entities, 508):
        yield loop["edges"]


def drop_pcurves(entities: Entities, _: random.Random) -> None:
    for boundary in params_of(entities, 142):
        boundary["parameter_curve"] *= boundary["model_curve"] == 0
    for loop in params_of(entities, 508):
        for edge in loop["edges"]:
            edge["parameter_curves"].clear()


def drop_space_curves(entities: Entities, _: random.Random) -> None:
    for boundary in params_of(entities, 142):
        boundary["model_curve"] *= boundary["parameter_curve"] == 0


def start_elsewhere(entities: Entities, chance: random.Random) -> None:
    for members in member_lists(entities):
        for _ in range(chance.randrange(len(members))):
            members.append(members.pop(0))


def list_backwards(entities: Entities, _: random.Random) -> None:
    for members in member_lists(entities):
        members.reverse()


def print_short(entities: Entities, _: random.Random) -> None:
    for entity in entities.values():
        entity["params"] = json.loads(json.dumps(entity["params"]),
                                      parse_float=lambda text: float(f"{float(text):.6e}"))


CURVES: list[Spelling] = [drop_pcurves, drop_space_curves]
OTHERS: list[Spelling] = [start_elsewhere, list_backwards, print_short]


def run(build: Path, command: str, *arguments: str, data: bytes) -> bytes:
    return subprocess.run([build / "tools" / command / command, "-", "-j1", *arguments],
                          input=data, capture_output=True).stdout


def totals(build: Path, data: bytes) -> list[float]:
    total = json.loads(run(build, "igeseval", "--measure", "-f", "json", data=data))["total"]
    return [total[key] or 0 for key in COMPARED]


def faults(build: Path, path: Path) -> Iterator[str]:
    expected = totals(build, path.read_bytes())
    if not expected[1]:
        yield f"{path.name} is not closed to begin with"
    printed = run(build, "igesq", "--params", "-f", "json", data=path.read_bytes())
    for seed in range(ROUNDS):
        chance = random.Random(f"{path.name} {seed}")
        model = json.loads(printed)
        spellings = [CURVES[seed % 2], *chance.sample(OTHERS, chance.randrange(len(OTHERS) + 1))]
        for spelling in spellings:
            spelling({entity["de"]: entity for entity in model["entities"]}, chance)
        found = totals(build, run(build, "igeswrite", "-o", "-", data=json.dumps(model).encode()))
        if not all(math.isclose(a, b, rel_tol=1e-4) for a, b in zip(found, expected)):
            names = ", ".join(spelling.__name__ for spelling in spellings)
            yield f"{path.name} after {names}: {COMPARED} are {found}, expected {expected}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[2:]
                       for fault in faults(Path(sys.argv[1]), Path(name))) or 0)
