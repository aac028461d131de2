"""Plain readers of what igesmesh writes, made from the descriptions of the formats."""
import json
import math
import struct
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Point = tuple[float, ...]


def dot(a: Point, b: Point) -> float:
    return sum(x * y for x, y in zip(a, b))


def determinant(a: Point, b: Point, c: Point) -> float:
    return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))


def grouped(values: Sequence[Any], size: int) -> list[tuple[Any, ...]]:
    return [tuple(values[i:i + size]) for i in range(0, len(values), size)]


@dataclass
class Mesh:
    """Triangles are joined as the format's readers join them: by index, or else by position."""
    points: list[Point] = field(default_factory=list)
    triangles: list[tuple[int, ...]] = field(default_factory=list)
    normals: list[tuple[Point, Point]] = field(default_factory=list)  # Each with its point.
    segments: list[tuple[Point, ...]] = field(default_factory=list)
    dots: list[Point] = field(default_factory=list)

    def join_by_position(self, corners: list[Point]) -> None:
        numbers: dict[Point, int] = {}
        self.triangles = grouped([numbers.setdefault(p, len(numbers)) for p in corners], 3)
        self.points = list(numbers)

    def is_closed(self) -> bool:
        """Each side of a triangle is used once in each direction."""
        sides = Counter((t[i - 1], t[i]) for t in self.triangles for i in range(3))
        return bool(sides) and all(n == 1 and sides[b, a] == 1 for (a, b), n in sides.items())

    def volume(self) -> float:
        return sum(determinant(*(self.points[i] for i in t)) for t in self.triangles) / 6

    def length(self) -> float:
        return sum(math.dist(*segment) for segment in self.segments)


def read_stl(path: Path) -> Mesh:
    data = path.read_bytes()
    assert not data.startswith(b"solid")
    facets = list(struct.iter_unpack("<12fH", data[84:]))
    assert len(facets) == int.from_bytes(data[80:84], "little")
    mesh = Mesh()
    mesh.join_by_position([corner for facet in facets for corner in grouped(facet[3:12], 3)])
    return mesh


def read_obj(path: Path) -> Mesh:
    mesh, normals = Mesh(), []
    for keyword, *words in (line.split() for line in path.read_text().splitlines()):
        if keyword == "v":
            mesh.points.append(tuple(map(float, words)))
        elif keyword == "vn":
            normals.append(tuple(map(float, words)))
        elif keyword == "f":
            corners = [[int(index) - 1 for index in word.split("//")] for word in words]
            mesh.triangles.append(tuple(point for point, _ in corners))
            mesh.normals += [(mesh.points[point], normals[normal]) for point, normal in corners]
        elif keyword == "l":
            line = [mesh.points[int(word) - 1] for word in words]
            mesh.segments += zip(line, line[1:])
        elif keyword == "p":
            mesh.dots += [mesh.points[int(word) - 1] for word in words]
    return mesh


def ply_elements(path: Path) -> dict[str, list[dict[str, Any]]]:
    header, _, data = path.read_bytes().partition(b"end_header\n")
    codes = {"double": "d", "float": "f", "int": "i", "uchar": "B"}
    elements = {}
    for description in header.decode().split("element ")[1:]:
        description = description.replace("list uchar int vertex_indices", "uchar count\n"
                                          "property int a\nproperty int b\nproperty int c")
        (name, count), *properties = (line.split() for line in description.splitlines())
        row = struct.Struct("<" + "".join(codes[kind] for _, kind, _ in properties))
        rows, data = data[:int(count) * row.size], data[int(count) * row.size:]
        elements[name] = [dict(zip((p[2] for p in properties), r)) for r in row.iter_unpack(rows)]
        assert len(elements[name]) == int(count)
    assert not data
    return elements


def read_ply(path: Path) -> Mesh:
    elements = ply_elements(path)
    points: list[Point] = [(v["x"], v["y"], v["z"]) for v in elements["vertex"]]
    edges = elements.get("edge", [])
    return Mesh(
        points,
        [(f["a"], f["b"], f["c"]) for f in elements.get("face", [])],
        [(p, (v["nx"], v["ny"], v["nz"])) for p, v in zip(points, elements["vertex"]) if "nx" in v],
        [(points[e["vertex1"]], points[e["vertex2"]]) for e in edges],
        points[max((e["vertex2"] + 1 for e in edges), default=0):],
    )


def glb_chunks(path: Path) -> tuple[Any, bytes]:
    data = path.read_bytes()
    magic, version, length, json_length, json_kind = struct.unpack_from("<4s3I4s", data)
    assert (magic, version, length, json_kind) == (b"glTF", 2, len(data), b"JSON")
    assert json_length % 4 == 0
    binary = data[28 + json_length:]
    assert struct.unpack_from("<I4s", data, 20 + json_length) == (len(binary), b"BIN\0")
    return json.loads(data[20:20 + json_length]), binary


def glb_values(document: Any, binary: bytes, index: int) -> list[Any]:
    accessor = document["accessors"][index]
    start, count = document["bufferViews"][accessor["bufferView"]]["byteOffset"], accessor["count"]
    if accessor["type"] == "SCALAR":
        return list(struct.unpack_from(f"<{count}I", binary, start))
    vectors = grouped(struct.unpack_from(f"<{3 * count}f", binary, start), 3)
    for key, extreme in (("min", min), ("max", max)):
        assert key not in accessor or accessor[key] == [extreme(axis) for axis in zip(*vectors)]
    return vectors


def glb_place(node: Any, point: Point) -> Point:
    """From a node's coordinates to its parent's."""
    if "matrix" in node:
        return tuple(dot(tuple(node["matrix"][i::4]), (*point, 1)) for i in range(3))
    *axis, cosine = node.get("rotation", (0, 0, 0, 1))
    scaled = [p * s for p, s in zip(point, node.get("scale", (1, 1, 1)))]
    once = [axis[i - 2] * scaled[i - 1] - axis[i - 1] * scaled[i - 2] for i in range(3)]
    twice = [axis[i - 2] * once[i - 1] - axis[i - 1] * once[i - 2] for i in range(3)]
    return tuple(p + 2 * (cosine * a + b) + shift for p, a, b, shift
                 in zip(scaled, once, twice, node.get("translation", (0, 0, 0))))


def glb_branches(document: Any, indices: Sequence[int]) -> list[list[Any]]:
    """Each node that has a mesh, followed by those above it."""
    nodes = [document["nodes"][i] for i in indices]
    return [[node] for node in nodes if "mesh" in node] + [
        [*branch, node] for node in nodes
        for branch in glb_branches(document, node.get("children", []))]


def read_glb(path: Path) -> Mesh:
    """In millimetres."""
    document, binary = glb_chunks(path)
    mesh, corners = Mesh(), []
    for branch in glb_branches(document, document["scenes"][0]["nodes"]):
        (primitive,) = document["meshes"][branch[0]["mesh"]]["primitives"]
        values = {name: glb_values(document, binary, accessor)
                  for name, accessor in primitive["attributes"].items()}
        points = values["POSITION"]
        for node in branch:
            points = [glb_place(node, point) for point in points]
        points = [tuple(1000 * x for x in point) for point in points]
        if primitive["mode"] == 4:
            mirrored = math.prod(s for node in branch for s in node.get("scale", [])) < 0
            indices = glb_values(document, binary, primitive["indices"])
            corners += [points[i] for i in indices[::-1 if mirrored else 1]]
            mesh.normals += zip(points, values["NORMAL"])
        elif primitive["mode"] == 1:
            mesh.segments += grouped(points, 2)
        else:
            mesh.dots += points
    mesh.join_by_position(corners)
    return mesh


def read_mesh(path: Path) -> Mesh:
    readers = {".stl": read_stl, ".obj": read_obj, ".ply": read_ply, ".glb": read_glb}
    return readers[path.suffix](path)


def read_png(path: Path) -> list[list[tuple[int, ...]]]:
    """Rows of (red, green, blue)."""
    data, chunks = path.read_bytes()[8:], dict[bytes, bytes]()
    while data:
        length, kind = struct.unpack_from(">I4s", data)
        chunks[kind], data = chunks.get(kind, b"") + data[8:8 + length], data[12 + length:]
    width, height, depth, color_type = struct.unpack_from(">IIBB", chunks[b"IHDR"])
    assert (depth, color_type) == (8, 2)
    rows, above = [], [0] * (3 * width)
    for row_filter, *row in grouped(zlib.decompress(chunks[b"IDAT"]), 1 + 3 * width):
        assert row_filter in (0, 2)  # None, or the difference from the row above.
        above = [(a + b) % 256 for a, b in zip(above, row)] if row_filter else row
        rows.append(grouped(above, 3))
    assert len(rows) == height
    return rows
