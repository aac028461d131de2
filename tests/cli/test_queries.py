"""igeseval: measures, rays, closest points and sections, on a block from 0 to (2, 3, 4)."""
import io
import math
import random
import re
import unittest
from typing import Any
from xml.etree import ElementTree

from support import BLOCK, ROTOR, SADDLE, SHAPES, CommandTest, Entity, iges, named, optional

RAYS = "ox,oy,oz,dx,dy,dz\n-1,1,1,5,0,0\n9,9,9,1,0,0\n1,1,1,0,0,1\n"
POINTS = "x,y,z\n1,1,6\n1,1.5,3.5\n5,7,2\n"


class Measures(CommandTest):
    def test_the_whole_model(self) -> None:
        found = self.call("igeseval", self.block, "--measure", "-f", "json").json
        self.assert_near(sorted(row["area"] for row in found["measures"]), [6, 6, 8, 8, 12, 12])
        for key, value in {"faces": 6, "area": 52, "volume": 24, "centroid": [1, 1.5, 2],
                           "box": [0, 0, 0, 2, 3, 4]}.items():
            self.assert_near(found["total"][key], value)
        self.assertEqual([shell["closed"] for shell in found["shells"]], [True])

    def test_a_row_for_each_selected_entity(self) -> None:
        rows = self.call("igeseval", self.block, "--measure", "-d1", "--unit=cm", "-fjson").json
        self.assert_near([row["volume"] for row in rows["measures"]], [0.024])
        found = self.call("igeseval", self.shapes, "--measure", "-t", "curve", "-f", "json").json
        self.assert_near([row["length"] for row in found["measures"]], [5, 4 * math.pi])
        self.assertNotIn("area", found["measures"][0])

    def test_a_hole_is_a_face_only_if_it_is_named(self) -> None:
        washer = self.write("washer.igs", iges([
            Entity("100,0.,0.,0.,3.,0.,3.,0."), Entity("100,0.,0.,0.,1.,0.,1.,0."),
            Entity("108,0.,0.,1.,0.,1", form=1), Entity("108,0.,0.,1.,0.,3", form=-1),
            Entity("402,1,1,5,7", form=9)]))
        for selection, area in (("-tface", 8), ("-t108", 8), ("-d7", 1)):
            found = self.call("igeseval", washer, selection, "--measure", "-fjson").json
            self.assert_near(found["total"]["area"], area * math.pi, 1e-8)

    def test_an_open_shell_has_no_volume(self) -> None:
        found = self.call("igeseval", self.shapes, "--measure", "-f", "json").json
        self.assertEqual((found["total"]["volume"], found["shells"][0]["closed"]), (None, False))

    def test_the_table_says_where_a_shell_is_open(self) -> None:
        self.assertRegex(self.call("igeseval", self.shapes, "--measure", "-ftable").out,
                         r"\nopen +the shell of D1, along 4 edges; the longest at 2, ")
        self.assertNotIn("\nopen", self.call("igeseval", self.block, "--measure", "-ftable").out)

    def test_csv_and_the_table_end_with_the_total(self) -> None:
        total = self.call("igeseval", self.block, "--measure").rows[-1]
        self.assertEqual(total["de"], "")
        self.assert_near([float(total[key]) for key in ("area", "volume", "zmax")], [52, 24, 4])
        self.assertIn("volume    24 mm^3",
                      self.call("igeseval", self.block, "--measure", "-ftable").out)


def least_x(body: dict[str, Any]) -> float:
    return float(body["box"][0])


class Bodies(CommandTest):
    def setUp(self) -> None:
        """Two instances of the block, a unit cube, and an open saddle."""
        super().setUp()
        self.assembly = self.write("assembly.igs", iges(BLOCK + [
            Entity("308,0,5HBrick,1,1"), Entity("408,3,10.,0.,0.,1.,0,1,7"), named("Left, \u00e4"),
            Entity("408,3,20.,0.,0.,1."), Entity("150,1.,1.,1.,50.,0.,0.,1.,0.,0.,0.,0.,1."),
            Entity(SADDLE)]))

    def bodies(self, *options: str) -> list[dict[str, Any]]:
        found = self.call("igeseval", self.assembly, "--bodies", "-fjson", *options).json["bodies"]
        return sorted(found, key=least_x)

    def test_a_row_for_each_placed_body(self) -> None:
        saddle, left, right, cube = self.bodies("--density=2")
        self.assertEqual((left["name"], left["path"], right["path"], cube["path"]),
                         ("Brick", ["Left, \u00e4", "Brick"], ["Brick"], []))
        self.assert_near([left["mass"], *left["centroid"], *left["inertia"]],
                         [48, 11, 1.5, 2, 100, 80, 52, 0, 0, 0], 1e-9)
        self.assert_near([*left["principal_moments"], abs(left["principal_axes"][0][2])],
                         [52, 80, 100, 1], 1e-9)
        self.assertEqual([saddle[key] for key in ("closed", "open_edges", "mass", "inertia")],
                         [False, 4, None, None])
        self.assertEqual(self.bodies(f"--body={right['body']}", "--density=2"), [right])
        self.assertNotIn("mass", self.bodies()[1])
        self.call("igeseval", self.assembly, "--bodies", "--body=2-5", status=1)

    def test_a_total_says_what_it_covers(self) -> None:
        found = self.call("igeseval", self.assembly, "--measure", "-fjson").json
        self.assertEqual((found["total"]["solids"], found["total"]["open_bodies"]), (3, 1))
        self.assertEqual(sorted(found["bodies"], key=least_x), self.bodies())
        table = self.call("igeseval", self.assembly, "--measure", "-ftable").out
        self.assertRegex(table, r"(?s)^ +count.*\n +2 +6 +0 +52 +24 +\d,\d +Brick\n.*"
                                r"volume +49 mm\^3, of 3 of 4 bodies")

    def test_equal_bodies_are_counted_wherever_they_stand(self) -> None:
        blocks = [Entity(f"150,{size},{10 * i}.,0.,0.,1.,0.,0.,0.,0.,1.") for i, size in enumerate(
            ["1.,2.,3.", "3.,2.,1.", "1.,1.,5.", "2.,1.,3.", "2.,3.,1.", "1.,3.,2."])]
        table = self.call("igeseval", self.write("six.igs", iges(blocks)), "--bodies", "-ftable")
        rows = [line.split() for line in table.out.splitlines()[1:]]
        self.assertEqual([(row[0], row[-1]) for row in rows], [("5", "1,2,4,5,..."), ("1", "3")])

    def test_a_body_among_selected_entities(self) -> None:
        self.assertEqual(len(self.call("igeseval", self.assembly, "-d5,9", "--body=2", "--measure",
                                       "-fjson").json["measures"]), 1)

    def test_many_faces_are_listed_only_if_asked(self) -> None:
        lines = [len(self.call("igeseval", ROTOR, "--measure", "-ftable", *more).out.splitlines())
                 for more in (["-j1"], ["--verbose"])]
        self.assertEqual((lines[0] < 15, lines[1] > 35), (True, True))

    def test_csv_and_npy_hold_the_names(self) -> None:
        rows = self.call("igeseval", self.assembly, "--bodies").rows
        self.assertIn("Left, \u00e4/Brick", [row["path"] for row in rows])
        data = self.call("igeseval", self.assembly, "--bodies", "-fnpy").data
        array = optional("numpy").load(io.BytesIO(data))
        self.assertEqual((list(array.dtype.names), list(array["path"]), list(array["area"])),
                         (list(rows[0]), [row["path"] for row in rows],
                          [float(row["area"]) for row in rows]))

    def test_the_sewing_tolerance_decides_what_is_closed(self) -> None:
        def sheet(x: float) -> Entity:
            return Entity("128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,"
                          f"{x},0.,0.,{x + 1},0.,0.,{x},1.,0.,{x + 1},1.,0.,0.,1.,0.,1.")
        self.assembly = self.write("sheets.igs", iges([sheet(0.), sheet(1.02)]))
        self.assertEqual(len(self.bodies("--sew-tolerance=0.01")), 2)
        self.assert_near([body["max_gap"] for body in self.bodies("--sew-tolerance=0.03")], [0.02])

    def test_revolving(self) -> None:
        """By Pappus's theorem; the caps add the block itself."""
        options = ["--measure", "-fjson", "--revolve=-4,1.5,0,0,0,1,-90"]
        for more, volume in [("--start=1,0,0", 20 * math.pi), ("--ends=caps", 20 * math.pi + 24)]:
            found = self.call("igeseval", self.block, *options, more).json
            self.assert_near(found["total"]["volume"], volume, 1e-7)
        self.call("igeseval", self.block, *options, "--start=-1,0,0", status=1)

    def test_shapes_and_holes(self) -> None:
        washer = self.write("washer.igs", iges([
            Entity("106,2,5,2.,0.,0.,5.,0.,0.,5.,3.,0.,2.,3.,0.,2.,0.,0.", form=12),
            Entity("162,1,1.,0.,0.,0.,0.,1.,0.", form=1)]))
        found = self.call("igeseval", washer, "--recognize", "-fjson").json
        self.assertEqual(sorted((row["shape"], round(row.get("radius", 0), 9))
                                for row in found["shapes"]),
                         [("cylinder", 2), ("cylinder", 5), ("plane", 0), ("plane", 0)])
        hole, = found["holes"]
        self.assert_near([hole["radius"], hole["depth"], hole["through"], *hole["faces"]],
                         [2, 3, True, 3], 1e-9)
        self.assertRegex(self.call("igeseval", washer, "--recognize", "-ftable").out,
                         r"\n1 hole\nthrough radius 2, depth 3, [^e]* D3\n$")
        self.assertIn("cylinder", self.call("igeseval", washer, "--recognize").out)


class Rays(CommandTest):
    def distances(self, *arguments: str) -> list[list[float]]:
        found = self.call("igeseval", self.block, "--rays", "-", "-f", "json", *arguments,
                          stdin=RAYS.encode()).json
        return [[round(hit["distance"], 9) for hit in ray["hits"]] for ray in found["rays"]]

    def test_all_hits_or_the_first(self) -> None:
        self.assertEqual(self.distances(), [[1, 3], [], [3]])
        self.assertEqual(self.distances("--first"), [[1], [], [3]])
        self.assertEqual(self.distances("--unit", "cm"), [[], [], []])

    def test_a_row_for_each_hit(self) -> None:
        asked = ("igeseval", str(self.block), "--rays", str(self.write("rays.csv", RAYS)))
        result = self.call(*asked)
        self.assertEqual(result.header, "ray,distance,de,u,v,x,y,z,normal_x,normal_y,normal_z,side")
        self.assert_near(result.column("normal_x"), [-1, 1, 0])
        array = optional("numpy").load(io.BytesIO(self.call(*asked, "-f", "npy").data))
        self.assertEqual(array["ray"].tolist(), [0, 0, 2])

    def test_a_bad_ray_keeps_its_place(self) -> None:
        result = self.call("igeseval", self.block, "--rays", "-", "-f", "json", status=1,
                           stdin=b"0 0 0 0 0 0\n1e200 0 0 1 0 0\n9 9 9 1 0 0\n")
        self.assertEqual(result.json["rays"], [{"hits": None}, {"hits": None}, {"hits": []}])
        self.assertIn("-:1: error", result.err)

    def test_numbers_in_place_of_a_table(self) -> None:
        self.assertIn("standard input",
                      self.call("igeseval", self.block, "--rays=0,0,-5,0,0,1", status=1).err)

    def test_there_must_be_a_face(self) -> None:
        self.assertIn("no face", self.call("igeseval", self.shapes, "-d", "5", "--rays", "-",
                                           stdin=RAYS.encode(), status=1).err)


class Closest(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.asked = ("igeseval", str(self.block), "--closest", str(self.write("p.csv", POINTS)))

    def test_answers_and_summary(self) -> None:
        found = self.call(*self.asked, "-f", "json").json
        self.assertEqual(list(found["closest"][0]),
                         ["distance", "signed", "de", "u", "v", "point", "normal", "side"])
        self.assert_near([each["signed"] for each in found["closest"]], [2, -0.5, 5])
        self.assert_near(found["closest"][2]["point"], [2, 3, 2])
        for key, value in {"count": 3, "mean": 6.5 / 3, "rms": math.sqrt(29.25 / 3), "min": -0.5,
                           "max": 5, "mean_distance": 2.5, "max_distance": 5}.items():
            self.assert_near(found["summary"][key], value)
        self.assertIn("min -0.5, max 5", self.call(*self.asked).err)

    def test_ply_is_coloured_by_deviation(self) -> None:
        self.call(*self.asked, "-o", "out.ply", "--color-limit", "0.5")
        cloud = optional("meshio").read(self.folder / "out.ply")
        self.assertEqual(cloud.points.tolist(), [[1, 1, 6], [1, 1.5, 3.5], [5, 7, 2]])
        red, blue = ([int(part) % 256 for part in cloud.point_data[key]] for key in ("red", "blue"))
        self.assertEqual([a > b + 100 for a, b in zip(red, blue)], [True, False, True])
        self.assertGreater(blue[1], red[1] + 100)

    def test_on_curves(self) -> None:
        line = self.write("line.igs", iges(SHAPES[2:3]))
        found = self.call("igeseval", line, "--closest", "-", "-f", "json", stdin=b"1.5 2 7").json
        self.assert_near([found["closest"][0][key] for key in ("distance", "t")], [7, 0.5])

    def test_selected_curves_beside_faces_are_not_dropped_in_silence(self) -> None:
        for selection, warned in (("-d1,5", True), ("-d1", False), ("--visible", False)):
            found = self.call("igeseval", self.shapes, selection, "--closest=-", stdin=b"3 4 0")
            self.assertEqual("[not-searched]" in found.err, warned)

    def test_on_stored_points(self) -> None:
        point = self.write("point.igs", iges(SHAPES[4:]))
        found = self.call("igeseval", point, "--closest=-", "-fjson", stdin=b"4 6 3").json
        self.assertEqual([found["closest"][0][key] for key in ("distance", "de", "t", "point")],
                         [5, 1, None, [1, 2, 3]])
        self.assertEqual(self.call("igeseval", point, "--section=z=3").column("y"), [2])

    def test_a_bad_point_keeps_its_place(self) -> None:
        result = self.call("igeseval", self.block, "--closest", "-", status=1,
                           stdin=b"x,y,z\nnan,0,0\n1,1,6\n")
        self.assertEqual([row["distance"] for row in result.rows], ["", "2"])

    def test_threads_give_the_same_bytes(self) -> None:
        draw = random.Random(1)
        table = self.write("many.csv", "ox,oy,oz,dx,dy,dz,x,y,z\n" + "".join(
            ",".join(str(draw.uniform(-30, 30)) for _ in range(9)) + "\n" for _ in range(800)))
        for task in ("--rays", "--closest"):
            one, three = (self.call("igeseval", ROTOR, task, table, "-f", "json", "-j", count)
                          for count in "13")
            self.assertEqual((one.data, len(three.json[task[2:]])), (three.data, 800))


class Sections(CommandTest):
    def test_planes(self) -> None:
        found = self.call("igeseval", self.block, "--section", "x=0.5:1.5:70", "--section", "z=9",
                          "--section", "0,0,2,2", "-f", "json").json["sections"]
        self.assertEqual([each["plane"] for each in found[69:]],
                         [[1, 0, 0, 1.5], [0, 0, 1, 9], [0, 0, 2, 2]])
        self.assertEqual([len(each["curves"]) for each in found], [1] * 70 + [0, 1])
        curve = found[-1]["curves"][0]
        points = curve["points"]
        self.assertTrue(curve["closed"])
        self.assert_near([point[2] for point in points], [1] * len(points))
        self.assert_near(sum(map(math.dist, points, points[1:] + points[:1])), 10, 1e-9)

    def test_csv(self) -> None:
        result = self.call("igeseval", self.block, "--section", "y=1:2:2")
        self.assertEqual(result.header, "section,curve,closed,x,y,z")
        self.assert_near(result.column("y"), [section + 1 for section in result.column("section")])

    def test_planes_that_all_miss_say_so(self) -> None:
        for form in ("-fcsv", "-fsvg"):
            self.assertIn("[section-misses]",
                          self.call("igeseval", self.block, "--section=z=5:9:70", form).err)
            self.assertEqual(self.call("igeseval", self.block, "--section=z=3:99:70", form).err, "")

    def test_tolerance(self) -> None:
        coarse, fine = (self.call("igeseval", ROTOR, "-d19", "--section=z=5", "--tolerance", value)
                        for value in ("0.1", "0.001"))
        self.assertGreater(len(fine.rows), 4 * len(coarse.rows))

    def test_measures_and_labels(self) -> None:
        found = self.call("igeseval", self.block, "--section=z=1:9:2", "-fjson").json["sections"]
        self.assert_near([found[0]["length"], found[0]["area"], *found[0]["centroid"]],
                         [10, 6, 1, 1.5, 1])
        self.assertEqual([found[1][key] for key in ("length", "area", "centroid")], [0, 0, None])
        self.assertIn("\nsection 0, z = 1: length 10 mm, area 6 mm^2, centroid 1, 1.5, 1\n",
                      self.call("igeseval", self.block, "--section=z=1", "-ftable").out)
        drawing = self.call("igeseval", self.block, "--section=z=1:5:3", "-fsvg").out
        labels = dict(re.findall(r"translate\((.*?)\).*>(.*)</text>", drawing))
        self.assertEqual(list(labels.values()), ["z = 1", "z = 3"])

    def test_full_size_undoes_the_model_scale(self) -> None:
        half = self.write("half.igs", iges([Entity("150,50.,50.,4.,0.,0.,0.,1.,0.,0.,0.,0.,1.")],
                                           scale=0.5))
        for options in (["-j1"], ["--unit=mm"]):
            self.assertRegex(self.call("igeseval", half, "--section=z=1", "-fsvg", *options).out,
                             r'width="1[01]\d(\.\d+)?mm"')

    def test_svg(self) -> None:
        path = self.block.rename(self.folder / "<a&b>.igs")
        drawing = ElementTree.fromstring(self.call("igeseval", path, "--section=x=1", "-fsvg").out)
        paths = [each.attrib["d"] for each in drawing.iterfind(".//{*}path")]
        self.assertEqual([each[-1] for each in paths], ["Z"])
        corners = {tuple(round(float(part), 9) for part in step[1:].split(","))
                   for step in paths[0].split()[:-1]}
        self.assertLessEqual({(0, 0), (3, 0), (3, -4), (0, -4)}, corners)


if __name__ == "__main__":
    unittest.main()
