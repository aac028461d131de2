"""igeseval: sampling, in every format, against closed forms."""
import io
import math
import unittest
from pathlib import Path

from support import (BLOCK, INSTANCES, PLATE, ROTOR, SADDLE, SHAPES, TESTDATA, CommandTest,
                     Entity, Result, iges, optional)

EVERYTHING = ("-n", "2", "--with", "normal,tangents,curvature,forms")
PLANE = Entity("108,0.,0.,1.,0.,0,0.,0.,0.,0.")


class Quantities(CommandTest):
    def test_on_a_surface(self) -> None:
        found = self.call("igeseval", self.shapes, "--at", "0,0", "-f", "json", *EVERYTHING).json
        expected = {"de": 1, "u": 0, "v": 0, "S": [0, 0, 0], "Su": [2, 0, 0], "Sv": [0, 3, 0],
                    "Suu": [0, 0, 0], "Suv": [0, 0, 1], "Svv": [0, 0, 0], "normal": [0, 0, 1],
                    "Tu": [1, 0, 0], "Tv": [0, 1, 0], "gaussian": -1 / 36, "mean": 0, "k1": 1 / 6,
                    "k2": -1 / 6, "E": 4, "F": 0, "G": 9, "L": 0, "M": 1, "N": 0}
        sample = found["samples"][0]
        self.assertEqual(set(sample), set(expected) | {"d1", "d2"})
        for key, value in expected.items():
            self.assert_near(sample[key], value)
        self.assert_near(sample["d1"][0] * sample["d1"][1], 0.5)
        self.assert_near(sample["d2"][0] * sample["d2"][1], -0.5)

    def test_on_a_curve(self) -> None:
        sample = self.call("igeseval", self.shapes, "-d", "7", "--at", "0", "-n", "16", "--with",
                           "frame,curvature", "-f", "json").json["samples"][0]
        for key, value in {"C": [2, 0, 0], "Ct": [0, 2, 0], "C" + "t" * 16: [2, 0, 0],
                           "tangent": [0, 1, 0], "normal": [-1, 0, 0], "binormal": [0, 0, 1],
                           "curvature": 0.5, "torsion": 0}.items():
            self.assert_near(sample[key], value)

    def test_columns(self) -> None:
        self.assertEqual(self.call("igeseval", self.shapes, "-n", "1").header,
                         "de,u,v,x,y,z,Su_x,Su_y,Su_z,Sv_x,Sv_y,Sv_z")
        self.assertEqual(self.call("igeseval", self.shapes, "-n", "1", "-d", "5").header,
                         "de,t,x,y,z,Ct_x,Ct_y,Ct_z")
        self.assertEqual(self.call("igeseval", self.shapes, "-t", "point").out,
                         "de,x,y,z\n9,1,2,3\n")
        self.assertEqual(self.call("igeseval", self.shapes, "-d", "1,5,9", "--grid", "1").out,
                         "de,u,v,t,x,y,z\n1,0.5,0.5,,1,1.5,0.25\n5,,,0.5,1.5,2,0\n9,,,,1,2,3\n")

    def test_what_is_undefined(self) -> None:
        straight = ("igeseval", str(self.shapes), "-d", "5", "--at", "0", "--with", "frame")
        self.assertIsNone(self.call(*straight, "-f", "json").json["samples"][0]["normal"])
        self.assertEqual(self.call(*straight).rows[0]["normal_x"], "")
        array = optional("numpy").load(io.BytesIO(self.call(*straight, "-f", "npy").data))
        self.assertTrue(math.isnan(array["normal_x"][0]))

    def test_with_that_applies_to_nothing(self) -> None:
        self.assertIn("--with frame",
                      self.call("igeseval", self.shapes, "--with=frame", status=1).err)

    def test_unit_applies_the_model_scale(self) -> None:
        half = self.write("half.igs", iges([Entity(SADDLE)], unit="1,2HIN", scale=0.5))
        own = self.call("igeseval", half, "--at", "1,1", "-f", "json").json
        self.assertEqual((own["unit"], own["samples"][0]["S"]), ("in", [2, 3, 1]))
        found = self.call("igeseval", half, "--at=0,0", "--unit=mm", "-fjson", *EVERYTHING).json
        self.assertEqual(found["unit"], "mm")
        self.assert_near(found["samples"][0]["Su"], [2 * 50.8, 0, 0])
        self.assert_near(found["samples"][0]["k1"], 1 / 6 / 50.8)


class Places(CommandTest):
    def test_grid(self) -> None:
        self.assertEqual(len(self.call("igeseval", self.shapes).rows), 100)
        for rows, columns in ((3, 2), (2, 10001), (129, 65)):
            result = self.call("igeseval", self.shapes, "--grid", f"{rows}x{columns}")
            self.assert_near(result.column("z"), [i / (rows - 1) * j / (columns - 1)
                                                  for i in range(rows) for j in range(columns)])

    def test_a_face_keeps_what_is_inside(self) -> None:
        area = self.call("igeseval", PLATE, "--measure", "-f", "json").json["total"]["area"]
        share = len(self.call("igeseval", PLATE, "--grid", "200").rows) / 200 ** 2
        self.assert_near(share, area / (8 * 4.5), 0.02)
        self.assertIn("[outside-face]", self.call("igeseval", PLATE, "--at", "0,0").err)

    def test_a_grid_that_misses_says_so(self) -> None:
        disc = self.write("disc.igs", iges([SHAPES[3], Entity("108,0.,0.,1.,0.,1,0.,0.,0.,0.", 1)]))
        result = self.call("igeseval", disc, "--grid", "2")
        self.assertEqual(result.rows, [])
        self.assertIn("[grid-misses]", result.err)

    def test_random_is_even_and_repeatable(self) -> None:
        first, again, other = (self.call("igeseval", self.block, "--random", "5200", "--seed", seed)
                               for seed in "112")
        self.assertEqual((len(first.rows), first.data), (5200, again.data))
        self.assertNotEqual(first.data, other.data)
        on_top = sum(abs(z - 4) < 1e-12 for z in first.column("z"))
        self.assert_near(on_top, 5200 * 6 / 52, 100)

    def test_a_place_out_of_range_costs_only_itself(self) -> None:
        self.write("at.csv", "de,u,v,t\n5,,,1\n1,1,2,\n1,1,0,\n4,0,0,\n3,0,0,\n5,0,0,\n5,,,0\n")
        result = self.call("igeseval", self.shapes, "--at-file", "at.csv", status=1)
        self.assertEqual(list(zip(result.column("de"), result.column("x"))),
                         [(5, 3), (1, 2), (5, 0)])
        self.assertRegex(result.err, r"at\.csv:3: error: D1 \(128\): .*\[0, 1\]")
        for line in (5, 6, 7):
            self.assertIn(f"at.csv:{line}: error", result.err)

    def test_a_table_without_de_is_used_on_each_entity(self) -> None:
        table = self.write("t.csv", "t\n1\n0\n")
        result = self.call("igeseval", self.shapes, "-t", "curve", "--at-file", table)
        self.assert_near(result.column("x"), [3, 0, 2 * math.cos(1), 2])

    def test_tables_without_a_header(self) -> None:
        for text, header in (("1 1 1", "de,u,v"), ("5 1", "de,t,"), ("1 1", "de,u,v")):
            result = self.call("igeseval", self.shapes, "--at-file", "-", stdin=text.encode())
            self.assertTrue(result.header.startswith(header))

    def test_wrong_number_of_parameters(self) -> None:
        self.assertIn("u and v", self.call("igeseval", self.shapes, "--at", "0.5", status=1).err)


class Subjects(CommandTest):
    def des(self, entities: list[Entity], *arguments: str, status: int = 0) -> list[float]:
        path = self.write("some.igs", iges(entities))
        return self.call("igeseval", path, "--grid", "1", *arguments, status=status).column("de")

    def test_faces_or_else_curves_or_else_points(self) -> None:
        self.assertEqual(self.des(SHAPES), [1])
        self.assertEqual(self.des(SHAPES[2:]), [1, 3])
        self.assertEqual(self.des(SHAPES[2:], "--visible"), [1])
        self.assertEqual(self.des(SHAPES[4:]), [1])
        self.assertEqual(self.des(SHAPES[1:2], status=1), [])

    def test_a_level_gives_a_face_without_its_parts(self) -> None:
        self.assertEqual(set(self.call("igeseval", PLATE, "--level", "0").column("de")), {31})

    def test_what_cannot_be_sampled(self) -> None:
        self.assertEqual(self.des([Entity(SADDLE), PLANE]), [1])
        self.assertEqual(self.des([Entity(SADDLE), PLANE], "-t", "surface", status=1), [1])
        self.assertEqual(self.des(SHAPES, "-d", "1,3", status=1), [1])
        self.assertEqual(self.des(SHAPES, "-d", "1-3"), [1])
        self.assertEqual(self.des(SHAPES, "--name", "nobody", status=1), [])

    def test_a_broken_entity_matters_only_if_needed(self) -> None:
        damaged = [Entity(SADDLE), Entity("122,999,0.,0.,1.")]
        self.assertEqual(self.des(damaged, status=1), [1])
        self.assertEqual(self.des(damaged, "-d", "1"), [1])

    def test_a_boolean_tree_is_a_body_like_any_other(self) -> None:
        path = self.write("tree.igs", iges(BLOCK * 2 + [Entity("180,3,-1,-3,1"), Entity(SADDLE)]))
        points = self.write("points.csv", "1,1,1\n")
        for task in ("--grid=1", "--random=1", "--measure", "--section=z=1", f"--closest={points}"):
            self.assertRegex(self.call("igeseval", path, "-d5", task).out, r"\n.*\d")

    def test_results_name_their_instance(self) -> None:
        self.assertEqual(self.call("igeseval", INSTANCES).header, "de,u,v,x,y,z,instance")
        found = self.call("igeseval", INSTANCES, "-f", "json").json
        self.assertEqual([(each["instance"], each["de"]) for each in found["instances"]],
                         [(1, 35), (2, 39)])
        self.assertEqual({(each["instance"], each["S"][2]) for each in found["samples"]},
                         {(1, 0), (2, 5)})


class Origins(CommandTest):
    """The columns side and instance, and that --at-file reads them back."""

    def setUp(self) -> None:
        super().setUp()
        # The block as it is; a cylinder of radius 1 and height 5, and the saddle, placed twice.
        self.mixed = self.write("mixed.igs", iges(BLOCK + [
            Entity("154,5.,1.,0.,0.,0.,0.,0.,1."), Entity(SADDLE), Entity("308,0,1HA,2,3,5"),
            Entity("408,7,10.,0.,0.,1."), Entity("408,7,0.,20.,0.,2.")]))

    def at(self, path: Path, table: str, *options: str, status: int = 0) -> Result:
        return self.call("igeseval", path, "--at-file=-", *options, stdin=table.encode(),
                         status=status)

    def test_the_faces_of_a_solid_are_numbered(self) -> None:
        result = self.call("igeseval", self.block, "--grid=1", "--with=normal")
        self.assertEqual(result.header, "de,u,v,x,y,z,normal_x,normal_y,normal_z,side")
        self.assertEqual(result.column("side"), [1, 2, 3, 4, 5, 6])
        self.assertEqual(list(zip(*map(result.column, "xyz"))),
                         [(1, 0, 2), (2, 1.5, 2), (1, 3, 2), (0, 1.5, 2), (1, 1.5, 0), (1, 1.5, 4)])
        self.assertEqual(self.call("igeseval", self.shapes).header, "de,u,v,x,y,z")

    def test_each_instance_counts_afresh_and_other_faces_have_none(self) -> None:
        rows = self.call("igeseval", self.mixed, "--measure", "-fjson").json["measures"]
        areas = {(row["de"], row["instance"], row["side"]): row["area"] for row in rows}
        self.assertEqual({key for key in areas if key[1] > 0},
                         {(de, instance, side) for instance in (1, 2)
                          for de, side in ((3, 1), (3, 2), (3, 3), (5, None))})
        self.assert_near([areas[3, 2, side] / math.pi for side in (1, 2, 3)], [4, 40, 4], 1e-9)

    def test_samples_are_good_input(self) -> None:
        self.write("instances.igs", INSTANCES.read_bytes())
        self.write("group.igs", iges(BLOCK + [Entity(SADDLE), Entity("402,1,3", form=7),
                                              Entity("402,2,1,5", form=7)]))
        # Its shell turns D29 round.
        self.write("brep.igs", (TESTDATA / "faces" / "brep-cylinder.igs").read_bytes())
        for subject in ("block.igs", "mixed.igs", "mixed.igs -d11", "instances.igs", "brep.igs",
                        "brep.igs -tsolid", "brep.igs -d37", "brep.igs -d29", "mixed.igs -d7",
                        "group.igs -d7"):
            options = [*subject.split(), "--unit=cm", "--with=normal"]
            expected = self.call("igeseval", *options, "--random=99").out
            for form in ("-fcsv", "-fnpy", "-fply"):
                data = self.call("igeseval", *options, "--random=99", form).data
                self.assertEqual(self.call("igeseval", *options, "--at-file=-", stdin=data).out,
                                 expected)

    def test_hits_and_closest_points_are_good_input(self) -> None:
        for task, table, normal_x in (("--rays=-", b"-9 20 9 1 0 0", [-1, 1]),
                                      ("--closest=-", b"3 1 1\n8 0 1", [1, -1])):
            found = self.call("igeseval", self.mixed, task, stdin=table)
            again = self.at(self.mixed, found.out, "--with=normal")
            self.assert_near(again.column("normal_x"), normal_x)
            for axis in "xyz":
                self.assert_near(again.column(axis), found.column(axis))

    def test_without_instance_an_entity_is_as_it_is_defined(self) -> None:
        self.assertEqual(self.at(self.mixed, "de,u,v\n5,1,1").column("y"), [3])
        self.assertEqual(self.at(self.mixed, "de,u,v,instance\n5,1,1,2").column("y"), [26])
        self.assertEqual(self.at(self.mixed, "5,1,1,0,2,2").column("y"), [3])

    def test_rows_that_name_no_face(self) -> None:
        for table, cause in {
            "de,u,v\n1,0,0": "side .* 1 to 6", "de,u,v,side\n1,0,0,7": "side .* 1 to 6",
            "de,u,v,side\n1,0,0,1.5": "side .* 1 to 6", "de,u,v,side\n5,0,0,1": "no side 1",
            "de,u,v\n9,0,0": "several faces", "u,v,side\n0,0,1": "need the column de",
            "de,u,v,instance\n5,0,0,3": "instance 3", "de,u,v,instance\n5,0,0,-1": "instance -1",
        }.items():
            with self.subTest(table):
                result = self.at(self.mixed, table, status=1)
                self.assertRegex(result.err, cause)
                self.assertEqual(result.out, "")
        self.assertIn("no row names", self.at(self.mixed, "de,u,v\n5,0,0", "-d1", status=1).err)


class Formats(CommandTest):
    def test_npy_has_the_columns_and_values_of_csv(self) -> None:
        numpy = optional("numpy")
        for where in ("--grid=12", "--random=300", "--at=0.5,0.5"):
            asked = ("igeseval", str(ROTOR), "-d", "73,79", where, *EVERYTHING)
            text, piped = self.call(*asked), self.call(*asked, "-f", "npy").data
            self.call(*asked, "-o", "out.npy")
            self.assertEqual((self.folder / "out.npy").read_bytes(), piped)
            array = numpy.load(io.BytesIO(piped))
            self.assertEqual(",".join(array.dtype.names), text.header)
            self.assertEqual(array.tolist(), [tuple(map(float, row.values())) for row in text.rows])

    def test_numpy_loads_every_order(self) -> None:
        numpy = optional("numpy")
        options = [str(ROTOR), "-d79", "--at=0.3,0.4"]
        for order in (14, 15, 16, 32):
            row = self.call("igeseval", *options, f"-n{order}", "-fjson").json["samples"][0]
            data = self.call("igeseval", *options, f"-n{order}", "-fnpy").data
            array = numpy.load(io.BytesIO(data))[0]
            key = "Su" + "v" * (order - 1)
            highest = [array[f"{key}_{axis}"] for axis in "xyz"] if order < 16 \
                else list(array[f"S{order}"][order - 1])
            self.assertEqual((highest, array["Suv_z"]), (row[key], row["Suv"][2]))

    def test_ply(self) -> None:
        asked = ("igeseval", str(PLATE), "--with", "normal")
        self.call(*asked, "-o", "cloud.ply")
        cloud, text = optional("meshio").read(self.folder / "cloud.ply"), self.call(*asked)
        self.assertEqual(cloud.points[:, 1].tolist(), text.column("y"))
        self.assertEqual(cloud.point_data["nz"].tolist(), text.column("normal_z"))

    def test_yaml(self) -> None:
        asked = ("igeseval", str(self.shapes), "--at=1e-7,1", "--at=0,0", *EVERYTHING)
        self.assertEqual(optional("yaml").safe_load(self.call(*asked, "-fyaml").out),
                         self.call(*asked, "-fjson").json)

    def test_numbers_are_the_shortest_that_read_back(self) -> None:
        for row in self.call("igeseval", ROTOR, "--random", "200").rows:
            self.assertEqual(row["x"], repr(float(row["x"])).removesuffix(".0"))

    def test_threads_give_the_same_bytes(self) -> None:
        for where in ("--grid=24", "--random=20000"):
            for form in ("json", "npy"):
                one, five = (self.call("igeseval", ROTOR, where, "-n1", "-f", form, "-j", count)
                             for count in "15")
                self.assertEqual(one.data, five.data)


if __name__ == "__main__":
    unittest.main()
