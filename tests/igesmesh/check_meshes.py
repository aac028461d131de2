"""The mesh files of igesmesh. Usage: check_meshes.py IGESMESH [TEST...]"""
import importlib
import importlib.util
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import BLUE, GREEN, INCH, RED, ROTOR, SPHERE, TESTDATA, Case, Model, main
from readers import Mesh, dot, glb_chunks, ply_elements, read_mesh

FORMATS = ("stl", "obj", "ply", "glb")
ROTOR_AREA, ROTOR_VOLUME = 32137.988, 52910.853  # From its fixture.
PLATE = TESTDATA / "faces" / "plate-with-hole.igs"


def assembly() -> Model:
    """A block of volume 6, placed as it is, at twice the size, and mirrored."""
    model = Model()
    figure = model.add(f"308,0,4HPart,1,{model.add_block('1,2,3', '1,0,0')}")
    mirror = model.add("124,-1,0,0,0,0,1,0,0,0,0,1,0", form=1)
    model.add(f"408,{figure},0,0,0,1", color=RED)
    model.add(f"408,{figure},10,0,0,2", color=RED)
    model.add(f"408,{figure},0,0,0,1", color=BLUE, matrix=mirror)
    return model


def sketch() -> Model:
    """A unit circle, a line of length 5 and a point."""
    model = Model()
    model.add("100,0,0,0,1,0,1,0", color=GREEN)
    model.add("110,0,0,0,3,4,0")
    model.add("116,7,8,9,0")
    return model


class Shapes(Case):
    def test_closed_parts_stay_closed_and_face_outwards(self) -> None:
        parts = [(ROTOR, ROTOR_VOLUME, ROTOR_AREA), (SPHERE, 500 * math.pi / 3, 100 * math.pi)]
        for source, volume, area in parts:
            for extension in FORMATS:
                with self.subTest(source=source.name, format=extension):
                    mesh = read_mesh(self.mesh(source, f"a.{extension}", "--tolerance", "0.05"))
                    self.assertEqual(self.messages, "")
                    self.assertTrue(mesh.is_closed())
                    self.assertAlmostEqual(mesh.volume(), volume, delta=0.05 * area)

    def test_instances_are_placed_and_mirrored(self) -> None:
        for extension in FORMATS:
            with self.subTest(extension):
                mesh = read_mesh(self.mesh(assembly(), f"a.{extension}"))
                self.assertTrue(mesh.is_closed())
                self.assertAlmostEqual(mesh.volume(), 6 + 48 + 6, places=3)
                self.assertEqual({round(p[0], 4) for p in mesh.points}, {-2, -1, 1, 2, 12, 14})

    def test_glb_turns_and_mirrors_as_obj_does(self) -> None:
        for rows in ("0,0,1,5,1,0,0,6,0,1,0,7", "1,0,0,0,0,-.6,-.8,0,0,.8,-.6,0",
                     "-.8,.6,0,0,.6,.8,0,0,0,0,-1,0", "-.6,-.8,0,1,.8,-.6,0,0,0,0,1,0",
                     "0,1,0,0,1,0,0,0,0,0,1,3"):
            model = Model()
            figure = model.add(f"308,0,4HPart,1,{model.add_block('1,2,3', '1,0,0')}")
            model.add(f"408,{figure},0,4,0,3", matrix=model.add(f"124,{rows}"))
            glb, obj = ({tuple(round(x, 3) for x in point)
                         for point in read_mesh(self.mesh(model, name)).points}
                        for name in ("a.glb", "a.obj"))
            self.assertEqual(glb, obj, rows)

    def test_vertices_and_normals_are_exact(self) -> None:
        for extension in ("obj", "ply", "glb"):
            normals = read_mesh(self.mesh(SPHERE, f"a.{extension}")).normals
            centre = [point - 5 * normal for point, normal in zip(*normals[0])]
            for point, normal in normals:
                radius = tuple((p - c) / 5 for p, c in zip(point, centre))
                self.assertLess(math.dist(radius, normal), 1e-6, extension)
                self.assertAlmostEqual(dot(normal, normal), 1, places=6)

    def test_creases_stay_sharp(self) -> None:
        for name, *options in (["a.obj"], ["a.glb"], ["a.ply", "--split"]):
            normals = read_mesh(self.mesh(assembly(), name, *options)).normals
            self.assertEqual({abs(x) for _, normal in normals for x in normal}, {0, 1}, name)

    def test_a_smaller_angle_gives_more_triangles(self) -> None:
        coarse, fine = (read_mesh(self.mesh(SPHERE, "a.stl", "--tolerance", "9", "--angle", angle))
                        for angle in ("40", "10"))
        self.assertGreater(len(fine.triangles), 8 * len(coarse.triangles))

    def test_curves_and_points_are_kept(self) -> None:
        for extension in ("obj", "ply", "glb"):
            mesh = read_mesh(self.mesh(sketch(), f"a.{extension}", "--tolerance", "1e-4"))
            self.assertAlmostEqual(mesh.length(), 2 * math.pi + 5, places=3, msg=extension)
            self.assertEqual([[round(x, 4) for x in p] for p in mesh.dots], [[7, 8, 9]])

    def test_units_and_model_scale(self) -> None:
        model = Model(INCH, scale=2.0)
        model.add_block("2,2,2")
        sides = {"a.stl": 2, "a.stl --unit mm": 25.4, "a.glb": 25.4, "a.glb --unit ft": 25.4}
        for words, side in sides.items():
            volume = read_mesh(self.mesh(model, *words.split())).volume()
            self.assertAlmostEqual(volume ** (1 / 3), side, places=4)

    def test_selection(self) -> None:
        model = Model()
        model.add_block("1,1,1", name="Small")
        large = model.add_block("2,2,2", "5,0,0", name="Large")
        for option, volume in (("--name=Sm*", 1), (f"--de={large}", 8), ("--type=solid", 9)):
            self.assertAlmostEqual(read_mesh(self.mesh(model, "a.ply", option)).volume(), volume)

    def test_threads_change_nothing(self) -> None:
        for extension in FORMATS:
            one, many = (self.mesh(ROTOR, f"a.{extension}", "-j", n).read_bytes() for n in "15")
            self.assertEqual(one, many, extension)


class Looks(Case):
    def setUp(self) -> None:
        super().setUp()
        self.model = Model()
        self.model.add_block("1,1,1", name='Left "hand" #1', color=GREEN)

    def test_obj(self) -> None:
        lines = self.mesh(self.model, "a.obj").read_text().splitlines()
        for line in ("mtllib a.mtl", 'g Left_"hand"__1', "usemtl color_00ff00"):
            self.assertIn(line, lines)
        self.assertEqual((self.folder / "a.mtl").read_text(), "newmtl color_00ff00\nKd 0 1 0\n")

    def test_the_name_of_the_materials_is_one_word(self) -> None:
        text = self.mesh(self.model, "my part #2.obj").read_text()
        self.assertIn("mtllib my_part__2.mtl\n", text)
        self.assertTrue((self.folder / "my_part__2.mtl").exists())

    def test_obj_without_colors_has_no_materials(self) -> None:
        self.assertNotIn("mtl", self.mesh(SPHERE, "a.obj").read_text())
        self.assertEqual(os.listdir(self.folder), ["a.obj"])

    def test_ply(self) -> None:
        vertices = ply_elements(self.mesh(self.model, "a.ply"))["vertex"]
        self.assertEqual([(v["red"], v["green"], v["blue"], v["de"]) for v in vertices],
                         8 * [(0, 255, 0, 3)])

    def test_glb(self) -> None:
        document, _ = glb_chunks(self.mesh(self.model, "a.glb"))
        self.assertEqual(document["nodes"][0]["name"], 'Left "hand" #1')
        (material,) = document["materials"]
        self.assertEqual(material["pbrMetallicRoughness"]["baseColorFactor"], [0, 1, 0, 1])

    def test_glb_stores_the_models_coordinates_whatever_is_up(self) -> None:
        _, plain = glb_chunks(self.mesh(ROTOR, "a.glb"))
        self.assertEqual(glb_chunks(self.mesh(ROTOR, "a.glb", "--up", "z"))[1], plain)
        self.mesh(ROTOR, "a.stl", "--up", "z", status=2)

    def test_glb_instances_share_their_data(self) -> None:
        document, _ = glb_chunks(self.mesh(assembly(), "a.glb"))
        counts = [len(document[key]) for key in ("accessors", "meshes", "materials")]
        self.assertEqual(counts, [3, 2, 2])


class Reports(Case):
    def test_an_open_mesh_is_a_warning_unless_it_must_be_closed(self) -> None:
        self.mesh(PLATE, "a.stl")
        self.assertRegex(self.messages, r"warning: .*\[mesh-open\]")
        self.assertTrue(self.mesh(PLATE, "b.stl", "--closed", status=1).exists())
        self.assertRegex(self.messages, r"error: .*\[mesh-open\]")
        self.mesh(SPHERE, "c.stl", "--closed", "--summary")
        self.assertRegex(self.messages, r"^\d+ triangles within .* mm, 0 open edges, 0 failed")

    def test_the_summary_does_not_vouch_for_a_coarse_face(self) -> None:
        hair = Model()
        hair.add("160,1000,0.01")
        self.mesh(hair, "a.stl", "--summary")
        self.assertRegex(self.messages, r"\[mesh-coarse\]\n.* mm except on 1 face,")
        self.mesh(hair, "a.stl", "--summary", "--tolerance=0.1")
        self.assertNotRegex(self.messages, "coarse|except")

    def test_strict_reports_harmless_spellings(self) -> None:
        sloppy = self.folder / "sloppy.igs"
        sloppy.write_bytes(b"\xef\xbb\xbf" + SPHERE.read_bytes())
        self.mesh(sloppy, "a.stl")
        self.assertEqual(self.messages, "")
        self.mesh(sloppy, "a.stl", "--strict")
        self.assertIn("warning", self.messages)

    def test_a_damaged_solid_fails_the_run_but_not_the_rest(self) -> None:
        model = Model()
        model.add_block("1,2,3")
        model.add("162,99,1,0,0,0,0,0,1")
        self.assertAlmostEqual(read_mesh(self.mesh(model, "a.stl", status=1)).volume(), 6)
        self.assertIn("D3 (162)", self.messages)

    def test_what_a_format_cannot_hold_is_named(self) -> None:
        model = sketch()
        self.assertFalse(self.mesh(model, "a.stl", status=1).exists())
        self.assertIn("[nothing-to-mesh]", self.messages)
        model.add_block("1,1,1")
        self.mesh(model, "a.stl")
        self.assertIn("2 curves and 1 point,", self.messages)

    def test_single_precision_is_named_far_from_the_origin(self) -> None:
        model = Model()
        model.add_block("1,1,1", "1.E6,0,0")
        self.mesh(model, "a.stl")
        self.assertIn("[single-precision]", self.messages)
        self.mesh(model, "a.ply")
        self.assertEqual(self.messages, "")

    def test_a_refused_tolerance_leaves_the_old_file(self) -> None:
        (self.folder / "a.stl").write_text("old")
        self.assertEqual(self.mesh(SPHERE, "a.stl", "--tolerance", "1e-12", status=1).read_text(),
                         "old")
        self.assertEqual(os.listdir(self.folder), ["a.stl"])

    def test_wrong_usage(self) -> None:
        for name, *options in (["a.step"], ["a"], ["a.stl", "--tolerance", "0"],
                               ["a.stl", "--view", "top"], ["a.png", "--view", "0,0,0"],
                               ["a.png", "--size", "99999x10"], ["a.png", "--shade", "gold"],
                               ["a.png", "--range", "1"], ["a.svg", "--shade", "mean"]):
            self.assertFalse(self.mesh(SPHERE, name, *options, status=2).exists())
            self.assertIn(options[0] if options else "format", self.messages)


class OtherReaders(Case):
    def need(self, name: str, found: object) -> None:
        if not found and not os.environ.get("IGESKIT_TEST_ALL"):
            self.skipTest(f"needs {name}")

    def output_of(self, program: str, *arguments: str | Path) -> str:
        self.need(program, shutil.which(program))
        return subprocess.run([program, *arguments], check=True, capture_output=True,
                              errors="replace", env={**os.environ, "LC_ALL": "C"}).stdout

    def assert_is_rotor(self, mesh: Mesh, millimetres: float = 1) -> None:
        self.assertTrue(mesh.is_closed())
        self.assertAlmostEqual(mesh.volume() * millimetres**3 / ROTOR_VOLUME, 1, delta=0.02)

    def test_admesh_finds_nothing_to_mend(self) -> None:
        report = self.output_of("admesh", self.mesh(ROTOR, "a.stl"))
        figures = dict(re.findall(r"(\w[\w ]*?) +: +(\S+)", report))
        for fault in ("Total disconnected facets", "Degenerate facets", "Edges fixed",
                      "Facets added", "Facets reversed", "Backwards edges", "Normals fixed"):
            self.assertEqual(figures[fault], "0", fault)
        self.assertEqual(figures["Number of parts"], "1")
        self.assertAlmostEqual(float(figures["Volume"]) / ROTOR_VOLUME, 1, delta=0.02)

    def test_assimp_converts_each_format(self) -> None:
        copy = self.folder / "copy.stl"
        for extension in FORMATS:
            with self.subTest(extension):
                written = self.mesh(ROTOR, f"a.{extension}")
                self.output_of("assimp", "export", written, copy, "-fstlb")
                self.assert_is_rotor(read_mesh(copy), 1000 if extension == "glb" else 1)

    def test_assimp_sees_the_chosen_axis_up(self) -> None:
        copy = self.folder / "copy.stl"
        kept, turned = [(-2, 0, 0), (14, 4, 6)], [(-2, 0, -4), (14, 6, 0)]  # As (x, z, -y).
        for options, box in {"": kept, "--up y": kept, "--up z": turned}.items():
            written = self.mesh(assembly(), "a.glb", *options.split())
            self.output_of("assimp", "export", written, copy, "-fstlb")
            axes = list(zip(*read_mesh(copy).points))
            self.assertEqual([tuple(round(1000 * end(axis), 3) for axis in axes)
                              for end in (min, max)], box)

    def test_assimp_finds_curves_and_points(self) -> None:
        for extension in ("obj", "glb"):
            report = self.output_of("assimp", "info", self.mesh(sketch(), f"a.{extension}"))
            self.assertRegex(report, r"Primitive Types: +pointslines\n")

    def test_meshio_reads_closed_meshes(self) -> None:
        self.need("meshio", importlib.util.find_spec("meshio"))
        for extension in ("stl", "obj", "ply"):
            with self.subTest(extension):
                found = importlib.import_module("meshio").read(self.mesh(ROTOR, f"a.{extension}"))
                self.assert_is_rotor(Mesh(found.points.tolist(),
                                          found.cells_dict["triangle"].tolist()))


if __name__ == "__main__":
    main()
