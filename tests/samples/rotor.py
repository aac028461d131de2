#!/usr/bin/env python3
"""Makes the sample part, a propeller of five blades, and its fixture.

Usage: rotor.py IGESWRITE FOLDER

The faces bound one closed body and point out of it. The fixture's values come from the formulas
here, by Gauss rules and complex-step derivatives, and owe nothing to the library.
"""

import json
import subprocess
import sys
from cmath import rect
from dataclasses import dataclass
from math import asin, pi, radians, tan
from pathlib import Path
from typing import Any, Callable, Sequence, Union

import numpy as np

Vector = Any  # Three numbers in a NumPy array.
Surface = Callable[[complex, complex], Vector]

BLADES = 5
HEIGHT = 52.0
COLLAR_TOP, SPINNER_BASE = 5.0, 29.0
HUB_RADIUS, FILLET, NOSE_RADIUS = 17.0, 3.0, 8.0
APOTHEM, CORNER_RADIUS = 14.0, 4.0
BORE_RADIUS, KEY_REACH, KEY_HALF_WIDTH = 5.0, 6.5, 1.5

# Each row of a blade's control points: radius, chord, thickness, pitch in degrees, skew, rake.
STATIONS = [(APOTHEM, 19, 5.0, 58, 0, 0), (22, 19, 4.0, 54, 0, 0), (36, 40, 3.2, 42, 1, 0),
            (56, 58, 2.4, 28, -4, 1), (74, 44, 1.6, 21, -12, 3), (76, 12, 0.8, 20, -18, 4)]

X, Y, Z = np.eye(3)
TURN = 2 * pi


def knots_for(count: int) -> list[float]:
    """Of a clamped, uniform cubic on [0, 1]."""
    return [min(max((i - 3) / (count - 3), 0.0), 1.0) for i in range(count + 4)]


def breaks_for(count: int) -> list[float]:
    return sorted(set(knots_for(count)))


def de_boor(points: Sequence[Any], t: complex) -> Any:
    knots = knots_for(len(points))
    first = min(int(t.real * (len(points) - 3)), len(points) - 4)
    row = list(points[first:first + 4])
    for level in range(1, 4):
        for i in range(3, level - 1, -1):
            low, high = knots[first + i], knots[first + i + 4 - level]
            row[i] = row[i - 1] + (row[i] - row[i - 1]) * (t - low) / (high - low)
    return row[3]


def gauss(breaks: Sequence[float]) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(48)  # type: ignore[no-untyped-call]
    return [(a + (b - a) * (x + 1) / 2, (b - a) * w / 2)
            for a, b in zip(breaks, breaks[1:]) for x, w in zip(nodes, weights)]


def slope(function: Callable[[complex], Any], t: float) -> Any:
    return function(t + 1e-100j).imag * 1e100


@dataclass
class Frame:
    """Places a sketch, whose points are complex numbers, in space."""
    origin: Vector
    x: Vector
    y: Vector

    def place(self, point: complex) -> Vector:
        return self.origin + point.real * self.x + point.imag * self.y

    def normal(self) -> Vector:
        return np.cross(self.x, self.y)


FLAT = Frame(0 * Z, X, Y)


@dataclass
class Spline:
    """A line through two points, or a cubic with more."""
    points: list[complex]

    def breaks(self) -> list[float]:
        return [0, 1] if len(self.points) == 2 else breaks_for(len(self.points))

    def at(self, frame: Frame, t: complex) -> Vector:
        row = [frame.place(point) for point in self.points]
        return row[0] + t * (row[1] - row[0]) if len(row) == 2 else de_boor(row, t)


@dataclass
class Arc:
    center: complex
    radius: float
    start: float
    end: float

    def breaks(self) -> list[float]:
        return [self.start, self.end]

    def point(self, angle: float) -> complex:
        return self.center + rect(self.radius, angle)

    def at(self, frame: Frame, t: complex) -> Vector:
        return frame.place(self.center) + self.radius * (np.cos(t) * frame.x + np.sin(t) * frame.y)


Curve = Union[Spline, Arc]


def lines(*points: complex) -> list[Curve]:
    return [Spline([a, b]) for a, b in zip(points, points[1:])]


def enclosed_area(loop: Sequence[Curve]) -> float:
    return abs(sum(float(w * curve.at(FLAT, t)[0] * slope(lambda s: curve.at(FLAT, s), t)[1])
                   for curve in loop for t, w in gauss(curve.breaks())))


def tidy(values: Any) -> list[float]:
    return [round(float(value), 12) + 0.0 for value in values]


def tidy_xy(point: complex) -> list[float]:
    return tidy([point.real, point.imag])


class Part:
    """The entities so far, and what the fixture is to say of them."""

    def __init__(self) -> None:
        self.entities: list[dict[str, Any]] = []
        self.fixture: dict[str, Any] = {"names": {}, "colors": {}, "samples": [], "measures": []}
        self.area = self.volume = 0.0
        self.axis = self.curve(Spline([0, 1]), Frame(0 * Z, Z, X))

    def add(self, kind: int, **params: Any) -> int:
        de = 2 * len(self.entities) + 1
        self.entities.append({"de": de, "type": kind, "params": params})
        return de

    def curve(self, curve: Curve, frame: Frame) -> int:
        if isinstance(curve, Arc):
            return self.arc(curve, frame)
        points = [tidy(frame.place(point)) for point in curve.points]
        if len(points) == 2:
            return self.add(110, start=points[0], end=points[1])
        return self.add(126, degree=3, control_points=points)

    def arc(self, arc: Arc, frame: Frame) -> int:
        is_level = frame.normal()[2] == 1
        de = self.add(100, z=float(frame.origin[2]) if is_level else 0.0,
                      center=tidy_xy(arc.center), start=tidy_xy(arc.point(arc.start)),
                      end=tidy_xy(arc.point(arc.end)))
        if not is_level:
            rows = zip(frame.x, frame.y, frame.normal(), frame.origin)
            matrix = self.add(124, matrix=[tidy(row) for row in rows])
            self.entities[de // 2]["directory"] = {"matrix": matrix}
        return de

    def boundary(self, surface: int, loop: Sequence[Curve], frame: Frame) -> int:
        def joined(placement: Frame) -> int:
            members = [self.curve(curve, placement) for curve in loop]
            return members[0] if len(members) == 1 else self.add(102, members=members)
        return self.add(142, surface=surface, parameter_curve=joined(FLAT),
                        model_curve=joined(frame), preference=3)

    def show(self, de: int, name: str, color: str, area: float, flux: float) -> None:
        """`flux`, the integral of S . n over the face, is thrice its share of the volume."""
        self.entities[de // 2].update(name=name, color=color)
        self.fixture["names"][de], self.fixture["colors"][de] = name, color
        self.fixture["measures"].append({"de": de, "area": area})
        self.area += area
        self.volume += flux / 3

    def show_whole(self, de: int, name: str, color: str, surface: Surface,
                   u_breaks: list[float], v_breaks: list[float]) -> None:
        def jet(u: float, v: float) -> tuple[Vector, Vector, Vector]:
            return (surface(u, v), slope(lambda t: surface(t, v), u),
                    slope(lambda t: surface(u, t), v))
        area = flux = 0.0
        v_rule = gauss(v_breaks)
        for u, u_weight in gauss(u_breaks):
            for v, v_weight in v_rule:
                point, du, dv = jet(u, v)
                normal = np.cross(du, dv) * u_weight * v_weight
                area += float(np.linalg.norm(normal))
                flux += float(point @ normal)
        self.show(de, name, color, area, flux)
        u, v = (round(0.7 * ends[0] + 0.3 * ends[-1], 2) for ends in (u_breaks, v_breaks))
        values: dict[str, Any] = dict(zip(("S", "Su", "Sv"), map(tidy, jet(u, v))))
        self.fixture["samples"].append({"de": de, "u": u, "v": v, **values})

    def trim(self, name: str, color: str, surface: int, frame: Frame,
             *loops: Sequence[Curve]) -> None:
        """A flat face, whose surface has the frame's coordinates as its parameters."""
        outer, *inner = [self.boundary(surface, loop, frame) for loop in loops]
        area = enclosed_area(loops[0]) - sum(enclosed_area(loop) for loop in loops[1:])
        normal = area * frame.normal()
        self.show(self.add(144, surface=surface, outer=outer, inner=inner), name, color,
                  float(np.linalg.norm(normal)), float(frame.origin @ normal))

    def plane(self, name: str, color: str, frame: Frame, *loops: Sequence[Curve]) -> None:
        reach = 30.0
        ends = (-reach, reach)
        corners = [[tidy(frame.place(complex(u, v))) for u in ends] for v in ends]
        knots = [-reach, -reach, reach, reach]
        surface = self.add(128, degree_u=1, degree_v=1, knots_u=knots, knots_v=knots,
                           control_points=corners)
        self.entities[-1]["form"] = 1
        self.trim(name, color, surface, frame, *loops)

    def revolve(self, name: str, color: str, curve: Curve, frame: Frame, gap: float = 0) -> None:
        def surface(u: complex, v: complex) -> Vector:
            radius, _, height = curve.at(frame, u)
            return radius * (np.cos(v) * X + np.sin(v) * Y) + height * Z
        de = self.add(120, axis=self.axis, generatrix=self.curve(curve, frame),
                      start_angle=float(gap), end_angle=TURN - gap)
        self.show_whole(de, name, color, surface, curve.breaks(), [gap, TURN - gap])

    def sweep(self, curve: Curve, frame: Frame, height: float) -> int:
        far_point = curve.at(frame, curve.breaks()[0]) + height * Z
        return self.add(122, directrix=self.curve(curve, frame), far_point=tidy(far_point))

    def extrude(self, name: str, color: str, curve: Curve, frame: Frame, height: float) -> None:
        start, end = curve.breaks()
        self.show_whole(self.sweep(curve, frame, height), name, color,
                        lambda u, v: curve.at(frame, start + u * (end - start)) + v * height * Z,
                        [0, 1], [0, 1])

    def loft(self, name: str, color: str, rows: list[list[Vector]]) -> None:
        de = self.add(128, degree_u=3, degree_v=3,
                      control_points=[[tidy(point) for point in row] for row in rows])
        columns = [np.array(column) for column in zip(*rows)]
        self.show_whole(de, name, color, lambda u, v: de_boor(de_boor(columns, u), v),
                        breaks_for(len(columns)), breaks_for(len(rows)))


def level(height: float, facing: int = 1) -> Frame:
    return Frame(height * Z, X, facing * Y)


def blade_section(station: Sequence[float]) -> list[list[complex]]:
    """The back and the face as (across, up): anticlockwise from the trailing edge."""
    _, chord, thickness, pitch, skew, rake = station
    middle = complex(skew, (COLLAR_TOP + SPINNER_BASE) / 2 + rake)
    back = [(0.5, 0.0), (0.2, 0.55), (-0.2, 0.95), (-0.5, 0.4), (-0.5, 0.0)]
    face = [(-0.5, 0.0), (-0.5, -0.25), (-0.2, -0.3), (0.2, -0.05), (0.5, 0.0)]
    return [[middle + complex(x * chord, y * thickness) * rect(1, -radians(pitch)) for x, y in side]
            for side in (back, face)]


def add_blade(part: Part, number: int, turn: complex) -> None:
    outward, across = FLAT.place(turn), FLAT.place(1j * turn)
    frames = [Frame(station[0] * outward, across, Z) for station in STATIONS]
    sections = [blade_section(station) for station in STATIONS]
    for side, word in enumerate(("back", "face")):
        rows = [[frame.place(point) for point in section[side]]
                for frame, section in zip(frames, sections)]
        part.loft(f"Blade {number} {word}", "#e6a23c", rows)
    part.plane(f"Blade {number} tip", "#e6a23c", frames[-1], [Spline(s) for s in sections[-1]])


def add_hub(part: Part) -> list[Curve]:
    """A prism with round corners and a blade on each flat. Returns its outline."""
    outline: list[Curve] = []
    height = SPINNER_BASE - COLLAR_TOP
    half = (APOTHEM - CORNER_RADIUS) * tan(pi / BLADES)
    root = [Spline([complex((p.real + half) / (2 * half), (p.imag - COLLAR_TOP) / height)
                    for p in side]) for side in blade_section(STATIONS[0])]
    for index in range(BLADES):
        angle = TURN * index / BLADES
        turn = rect(1, angle)
        start, end = turn * complex(APOTHEM, -half), turn * complex(APOTHEM, half)
        flat = Spline([start, end])
        corner = Arc(end - CORNER_RADIUS * turn, CORNER_RADIUS, angle, angle + TURN / BLADES)
        frame = Frame(level(COLLAR_TOP).place(start), FLAT.place(end - start), height * Z)
        part.trim(f"Hub flat {index + 1}", "#8c96a0", part.sweep(flat, level(COLLAR_TOP), height),
                  frame, lines(0, 1, 1 + 1j, 1j, 0), root)
        part.extrude(f"Hub corner {index + 1}", "#8c96a0", corner, level(COLLAR_TOP), height)
        add_blade(part, index + 1, turn)
        outline += [flat, corner]
    return outline


def add_bore(part: Part) -> list[Curve]:
    """A bore with a keyway. Returns its outline."""
    gap = asin(KEY_HALF_WIDTH / BORE_RADIUS)
    part.revolve("Bore", "#5a646e", Spline([BORE_RADIUS, BORE_RADIUS + HEIGHT * 1j]),
                 Frame(0 * Z, X, Z), gap)
    corners = [rect(BORE_RADIUS, gap), complex(KEY_REACH, KEY_HALF_WIDTH),
               complex(KEY_REACH, -KEY_HALF_WIDTH), rect(BORE_RADIUS, -gap)]
    for word, wall in zip(("left", "floor", "right"), lines(*corners)):
        part.extrude(f"Keyway {word}", "#5a646e", wall, FLAT, HEIGHT)
    return [Arc(0, BORE_RADIUS, gap, TURN - gap), *lines(*corners[::-1])]


def make_rotor() -> Part:
    part = Part()
    blue = "#2864b4"
    meridian = Frame(0 * Z, Z, X)  # A point is (height, radius).
    nose = [complex(HEIGHT, NOSE_RADIUS), complex(HEIGHT - 2, 11), complex(HEIGHT - 8, 15),
            complex(SPINNER_BASE + 5, HUB_RADIUS), complex(SPINNER_BASE, HUB_RADIUS)]
    part.revolve("Spinner", blue, Spline(nose), meridian)
    part.revolve("Collar", blue, Spline([complex(COLLAR_TOP, HUB_RADIUS),
                                         complex(FILLET, HUB_RADIUS)]), meridian)
    part.revolve("Collar fillet", blue,
                 Arc(complex(FILLET, HUB_RADIUS - FILLET), FILLET, pi / 2, pi), meridian)
    bore, hub = add_bore(part), add_hub(part)
    for name, frame, radius, hole in (("Nose", level(HEIGHT), NOSE_RADIUS, bore),
                                      ("Spinner base", level(SPINNER_BASE, -1), HUB_RADIUS, hub),
                                      ("Collar top", level(COLLAR_TOP), HUB_RADIUS, hub),
                                      ("Collar base", level(0, -1), HUB_RADIUS - FILLET, bore)):
        part.plane(name, blue, frame, [Arc(0, radius, 0, TURN)], hole)
    return part


def fixture_text(part: Part) -> str:
    rows = ["# The sample part, with integrals and derivatives from tests/samples/rotor.py.",
            "file: rotor.igs", "unit: mm", "warns: false"]
    for key in ("names", "colors"):
        rows += [f"{key}:"] + [f"  {de}: '{text}'" for de, text in part.fixture[key].items()]
    part.fixture["measures"].append({"area": part.area, "volume": part.volume})
    for key in ("samples", "measures"):
        rows += [f"{key}:"] + ["- " + json.dumps(row).replace('"', "") for row in part.fixture[key]]
    return "\n".join(rows) + "\n"


def main() -> None:
    igeswrite, folder = sys.argv[1], Path(sys.argv[2])
    part = make_rotor()
    header = {"start": "A propeller of five blades: the sample part of igeskit.",
              "product": "Rotor", "file_name": "rotor.igs", "resolution": 1e-6,
              "written": "20260101.000000"}
    model = {"version": 1, "unit": "mm", "global": header, "entities": part.entities}
    subprocess.run([igeswrite, "-", "-o", folder / "rotor.igs"], input=json.dumps(model),
                   text=True, check=True)
    (folder / "rotor.yaml").write_text(fixture_text(part))


if __name__ == "__main__":
    main()
