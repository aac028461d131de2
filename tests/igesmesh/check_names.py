"""Names and the assembly in what igesmesh writes. Usage: check_names.py IGESMESH [TEST...]"""
import re
from pathlib import Path

from harness import TESTDATA, Case, Model, main
from readers import glb_chunks, read_mesh

PINS = TESTDATA / "reading" / "instance-names.igs"
GROUPS = TESTDATA / "reading" / "group-attributes.igs"


def named(model: Model, name: str) -> str:
    """The end of a record that has this name."""
    return f",0,1,{model.add(f'406,1,{len(name.encode())}H{name}', form=15)}"


def gearbox() -> Model:
    """Two shafts, each with two gears of volume 6; and a cover of volume 1 without a name."""
    model = Model()
    gear = model.add(f"308,0,4HGear,1,{model.add_block('1,2,3', name='Body1')}")
    gears = [model.add(f"408,{gear},{x},0,0,1") for x in (0, 2)]
    shaft = model.add(f"308,1,5HShaft,2,{gears[0]},{gears[1]}")
    model.add(f"408,{shaft},0,0,0,1" + named(model, "Input"))
    model.add(f"408,{shaft},0,5,0,1" + named(model, "Output"))
    model.add_block("1,1,1", "9,9,9")
    return model


GEARS = [f"{shaft}.Shaft.Gear.Body1{end}" for shaft in ("Input", "Output") for end in ("", "_2")]


class Names(Case):
    def lines(self, source: Path | Model, keyword: str, name: str, *options: str) -> list[str]:
        text = self.mesh(source, name, *options).read_text()
        return list(dict.fromkeys(re.findall(f"^{keyword} (.*)", text, re.MULTILINE)))

    def written(self, source: Path | Model, name: str, *options: str) -> dict[str, Path]:
        (self.folder / "out").mkdir()
        self.mesh(source, f"out/{name}", *options)
        return {path.name: path for path in (self.folder / "out").iterdir()}

    def test_obj_tells_the_parts_apart(self) -> None:
        self.assertEqual(self.lines(gearbox(), "g", "a.obj"), ["D21", *GEARS])
        self.assertEqual(self.lines(GROUPS, "g", "a.obj"), ["Housing", "Lid"])
        self.assertEqual(len(self.lines(GROUPS, "usemtl", "a.obj")), 2)

    def test_ascii_stl_has_a_solid_for_each_name(self) -> None:
        self.assertEqual(self.lines(gearbox(), "solid", "a.stl", "--ascii"), ["body_1", *GEARS])
        corners = [tuple(map(float, line.split()))
                   for line in self.lines(gearbox(), " +vertex", "a.stl", "--ascii")]
        self.assertCountEqual(corners, read_mesh(self.mesh(gearbox(), "b.stl")).points)

    def test_glb_has_the_tree_and_one_mesh_for_the_gears(self) -> None:
        document, _ = glb_chunks(self.mesh(gearbox(), "a.glb"))

        def tree(index: int) -> object:
            node = document["nodes"][index]
            return node.get("name"), node.get("mesh", [tree(i) for i in node.get("children", [])])

        gears = 2 * [("Gear", [("Body1", 1)])]
        self.assertEqual([tree(i) for i in document["scenes"][0]["nodes"]],
                         [("Input", gears), ("Output", gears), (None, 0)])
        document, _ = glb_chunks(self.mesh(PINS, "a.glb"))
        self.assertLessEqual({"Pin left", "Pin right"}, {n.get("name") for n in document["nodes"]})
        self.assertEqual(len(document["meshes"]), 1)

    def test_each_body_is_closed_and_in_its_place(self) -> None:
        files = self.written(gearbox(), "{}.ply", "--each", "body")
        self.assertCountEqual(files, [f"{name}.ply" for name in [*GEARS, "1"]])
        meshes = [read_mesh(files[f"{name}.ply"]) for name in [*GEARS, "1"]]
        self.assertTrue(all(mesh.is_closed() for mesh in meshes))
        self.assertEqual([(min(mesh.points)[:2], round(mesh.volume())) for mesh in meshes],
                         [((0, 0), 6), ((2, 0), 6), ((0, 5), 6), ((2, 5), 6), ((9, 9), 1)])

    def test_a_shared_wall_closes_both_bodies(self) -> None:
        source = TESTDATA / "bodies" / "bodies-one-wall.igs"
        files = self.written(source, "{}.obj", "--each", "body")
        self.assertEqual([read_mesh(path).is_closed() for path in files.values()], [True, True])

    def test_each_name_takes_its_curves_and_points(self) -> None:
        model = gearbox()
        model.add("110,0,0,0,3,4,0" + named(model, "Axis"))
        model.add("116,7,8,9,0" + named(model, "Datum"))
        meshes = {name: read_mesh(path)
                  for name, path in self.written(model, "{}.obj", "--each", "name").items()}
        self.assertEqual({name: (round(mesh.volume()), round(mesh.length()), len(mesh.dots))
                          for name, mesh in meshes.items()},
                         {f"{GEARS[0]}.obj": (12, 0, 0), f"{GEARS[2]}.obj": (12, 0, 0),
                          "unnamed.obj": (1, 0, 0), "Axis.obj": (0, 5, 0), "Datum.obj": (0, 0, 1)})

    def test_file_names_are_safe_and_distinct(self) -> None:
        names = {"../up": "_._up", "a/b": "a_b", "a\\b": "a_b_2", "A:B": "A_B_3", "-rf": "_rf",
                 "a_b_2": "a_b_2_2", "NUL": "_NUL", "com1.x": "_com1.x", "end.": "end_",
                 "$(x) {}*": "__x_____", "..": "__"}
        model = Model()
        for x, name in enumerate(names):
            model.add_block("1,1,1", f"{2 * x},0,0", name=name)
        self.assertCountEqual(self.written(model, "{}", "--each=name", "-fstl"), names.values())

    def test_each_needs_a_place_for_the_name(self) -> None:
        self.mesh(gearbox(), "a.stl", "--each", "body", status=2)
        self.assertIn("{}", self.messages)
        self.mesh(gearbox(), "a.obj", "--ascii", status=2)


if __name__ == "__main__":
    main()
