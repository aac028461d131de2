"""The pictures of igesmesh. Usage: check_pictures.py IGESMESH [TEST...]"""
import itertools
import math
import re
from pathlib import Path
from xml.etree import ElementTree

from harness import BLUE, RED, ROTOR, SPHERE, TESTDATA, Case, Model, main
from readers import read_png

SIDE = 200
FILLED = 180  # What the margins leave of it.
MIDDLE = SIDE // 2
WHITE = (255, 255, 255)
Rows = list[list[tuple[int, ...]]]


def drawn(rows: Rows) -> list[tuple[int, int]]:
    return [(x, y) for y, row in enumerate(rows) for x, pixel in enumerate(row) if pixel != WHITE]


def extent(rows: Rows) -> tuple[int, ...]:
    return tuple(max(axis) - min(axis) for axis in zip(*drawn(rows)))


def hue(pixel: tuple[int, ...]) -> str:
    red, _, blue = pixel
    return "grey" if abs(red - blue) < 16 else "red" if red > blue else "blue"


class Pictures(Case):
    def draw(self, source: Path | Model, *options: str) -> Rows:
        return read_png(self.mesh(source, "a.png", "--size", str(SIDE), *options))

    def assert_extent(self, rows: Rows, width: float, height: float) -> None:
        self.assertLess(math.dist(extent(rows), (width, height)), 3, extent(rows))

    def test_size(self) -> None:
        rows = self.draw(SPHERE, "--size", "97X16", "--shade", "mean")
        self.assertEqual((len(rows[0]), len(rows)), (97, 16))

    def test_a_sphere_is_a_lit_disc_with_a_smooth_dark_outline(self) -> None:
        rows = self.draw(SPHERE)
        self.assertAlmostEqual(math.sqrt(len(drawn(rows)) / math.pi), FILLED / 2, delta=1.2)
        self.assertGreater(sum(rows[70][80]), sum(rows[150][130]) + 100)
        rim = [rows[y][x] for x, y in drawn(rows) if math.hypot(x - 99.5, y - 99.5) > 89.5]
        self.assertGreater(len(set(rim)), 10)
        self.assertLess(min(sum(pixel) for pixel in rim), 250)

    def test_views(self) -> None:
        model = Model()
        model.add_block("6,3,2")
        views = {"top": (6, 3), "front": (6, 2), "right": (3, 2), "90,0": (3, 2), "0,0,-1": (6, 3),
                 "iso": (9 / math.sqrt(2), 13 / math.sqrt(6))}
        for view, size in views.items():
            with self.subTest(view):
                width, height = (FILLED * side / max(size) for side in size)
                self.assert_extent(self.draw(model, "--view", view), width, height)

    def test_with_y_up_it_looks_like_the_model_turned(self) -> None:
        lying, standing = Model(), Model()
        lying.add_block("6,2,3")
        lying.add_block("1,1,1", "0,2,0")
        standing.add_block("6,3,2", "0,-3,0")  # (x, -z, y) of the other.
        standing.add_block("1,1,1", "0,-1,2")
        views: list[list[str]] = [[], ["--view=front"], ["--view=top"], ["--view=30,20"]]
        for view in views:
            with self.subTest(view):
                turned = set(drawn(self.draw(lying, *view, "--up", "y")))
                self.assertLess(len(turned ^ set(drawn(self.draw(standing, *view)))), SIDE / 10)
        self.assert_extent(self.draw(lying, "--view=0,0,1", "--up=y"), FILLED, FILLED / 2)

    def test_what_is_nearer_hides_the_rest_with_its_edges(self) -> None:
        model = Model()
        model.add_block("4,1,4", color=RED)
        model.add_block("2,1,2", "1,3,1", color=BLUE)
        front, back = (self.draw(model, "--view", view)[MIDDLE][20:-20]
                       for view in ("front", "back"))
        self.assertEqual([hue(pixel) for pixel in set(front)], ["red"])
        self.assertEqual([hue(back[0]), hue(back[80])], ["red", "blue"])
        self.assertLess(min(max(pixel) for pixel in back), 0.8 * max(back[0]))

    def test_no_edges(self) -> None:
        model = Model()
        model.add_block("1,1,1")
        rows = self.draw(model, "--view", "top", "--no-edges")
        self.assertEqual(len({rows[y][x] for x, y in drawn(rows)}), 1)

    def test_a_flat_drawing_is_seen_face_on(self) -> None:
        model = Model()
        model.add("100,0,0,0,1,0,1,0", matrix=model.add("124,1,0,0,0,0,.6,-.8,0,0,.8,.6,0"))
        for x, y in drawn(self.draw(model)):
            self.assertAlmostEqual(math.hypot(x - 99.5, y - 99.5), FILLED / 2, delta=2)
        self.assert_extent(self.draw(model, "--view", "top"), FILLED, 0.6 * FILLED)

    def test_a_lone_point_is_in_the_middle(self) -> None:
        model = Model()
        model.add("116,7,8,9,0")
        dot = drawn(self.draw(model))
        self.assertIn((MIDDLE, MIDDLE), dot)
        self.assertLess(len(dot), 30)

    def test_curvature_is_painted_as_on_the_scale(self) -> None:
        for shade, value in (("gaussian", 1 / 25), ("mean", -1 / 5)):
            rows = self.draw(SPHERE, "--shade", shade, "--range", str(2 * abs(value)))
            bar = [pixel for pixel in rows[-25] if pixel != WHITE]
            wanted = bar[len(bar) * (3 if value > 0 else 1) // 4]
            for pixel in rows[70][60:140]:
                light = sum(pixel) / sum(wanted)
                self.assertLess(math.dist(pixel, [light * part for part in wanted]), 6, shade)
            labels = rows[-16:]
            self.assertGreater(len(drawn(labels)), 50)

    def test_gaussian_curvature_has_its_sign(self) -> None:
        cylinder = self.draw(TESTDATA / "solids" / "cylinder.igs", "--shade", "gaussian")
        self.assertEqual({hue(pixel) for pixel in cylinder[MIDDLE][70:130]}, {"grey"})
        torus = Model()
        torus.add("160,3,1,0,0,0,0,0,1")
        across = self.draw(torus, "--shade", "gaussian", "--view", "top", "--no-edges")[80]
        hues = [key for key, _ in itertools.groupby(h for h in map(hue, across) if h != "grey")]
        self.assertEqual(hues, ["red", "blue", "red"])

    def test_zebra_stripes_hardly_depend_on_the_mesh(self) -> None:
        cylinder = Model()
        cylinder.add("154,1,1,0,0,0,0,0,1")
        fine, coarse = (
            self.draw(cylinder, "--shade", "zebra", "--view", "front", *options)[MIDDLE][40:-40]
            for options in (["--angle", "2"], ["--angle", "12", "--tolerance", "1"]))
        self.assertGreater(len(list(itertools.groupby(pixel[0] > 120 for pixel in fine))), 6)
        self.assertLess(sum(abs(a[0] - b[0]) for a, b in zip(fine, coarse)) / len(fine), 10)

    def test_threads_change_nothing(self) -> None:
        for shade in ("color", "gaussian", "zebra"):
            one, many = (self.draw(ROTOR, "--shade", shade, "-j", threads) for threads in "14")
            self.assertTrue(one == many, shade)

    def test_the_scale_is_true_and_the_axes_are_in_their_colors(self) -> None:
        model = Model()
        model.add_block("10,1,1")
        rows = self.draw(model, "--view", "top", "--size", "400")
        self.assertEqual(self.draw(model, "--view=top", "--size=400", "--no-axes")[300:],
                         100 * [400 * [WHITE]])
        bar = [x for x, pixel in enumerate(rows[393]) if x > 200 and sum(pixel) < 400]
        self.assertAlmostEqual(len(bar), 2 * 36, delta=2)  # The block is 360 pixels long.
        self.assertEqual({pixel.index(max(pixel)) for row in rows[300:] for pixel in row[:100]
                          if max(pixel) - min(pixel) > 60}, {0, 1})
        svg = ElementTree.parse(self.mesh(model, "a.svg", "--view=top", "--size=400", "--labels"))
        self.assertEqual([text.text for text in svg.iterfind(".//{*}text")],
                         6 * ["1"] + ["X", "Y", "2 mm"])

    def test_bodies_get_colors_of_their_own(self) -> None:
        model = Model()
        for x in range(3):
            model.add_block("1,1,1", f"{2 * x},0,0", color=RED)
        row = self.draw(model, "--view", "top", "--shade", "body")[MIDDLE]
        for first, second in itertools.combinations((28, 100, 172), 2):
            self.assertGreater(math.dist(row[first], row[second]), 40)

    def test_a_label_is_in_the_middle_of_its_face(self) -> None:
        model = Model()
        model.add_block("1,1,1")
        plain, labelled = self.draw(model, "--view=top"), self.draw(model, "--view=top", "--labels")
        changed = [(x, y) for x, y in drawn(plain) if plain[y][x] != labelled[y][x]]
        self.assertGreater(len(changed), 20)
        self.assertLess(max(math.dist(place, (MIDDLE, MIDDLE)) for place in changed), 10)

    def test_open_edges_are_magenta_even_behind_a_face(self) -> None:
        def magenta(rows: Rows) -> int:
            return sum(r > g + 60 and b > g + 40 for row in rows for r, g, b in row)

        model = Model()
        model.add_block("4,4,1")
        self.assertEqual(magenta(self.draw(model)), 0)
        model.add(f"122,{model.add('110,1,1,2,3,1,2')},1,3,2")
        seen, hidden = (magenta(self.draw(model, "--view", view)) for view in ("top", "bottom"))
        self.assertGreater(seen, 4 * 90)
        self.assertGreater(hidden, 2 * 90)
        self.assertEqual(len(set(self.paths(model)["open-edges"])), 4)

    def test_small_fillets_do_not_wash_out_the_curvature(self) -> None:
        model = Model()
        model.add("158,6")
        model.add("160,9,0.25")  # With a sixth of the area, and twelve times the curvature.
        rows = self.draw(model, "--shade", "mean", "--view", "top")
        red, _, blue = rows[80][MIDDLE]
        self.assertGreater(blue - red, 80)

    def paths(self, source: Path | Model) -> dict[str, list[complex]]:
        """The points of each kind of path, from the middle of the picture."""
        svg = ElementTree.parse(self.mesh(source, "a.svg", "--size", str(SIDE)))
        return {path.attrib["class"]: [complex(float(x) - MIDDLE, float(y) - MIDDLE)
                                       for x, y in re.findall(r"[ML](\S+) (\S+)", path.attrib["d"])]
                for path in svg.iterfind(".//{*}path")}

    def test_the_wireframe_of_a_sphere_is_its_silhouette(self) -> None:
        outline = self.paths(SPHERE)["silhouettes"]
        self.assertGreater(len(outline), 30)
        for point in outline:
            self.assertAlmostEqual(abs(point), FILLED / 2, delta=0.5)

    def test_the_wireframe_has_hidden_edges_and_curves(self) -> None:
        model = Model()
        model.add_block("1,2,4")
        model.add(f"110,0,0,0,1,2,4,0,1,{model.add('406,1,5H<a&b>', form=15)}")
        paths = self.paths(model)
        self.assertEqual([len(set(paths[kind])) for kind in ("edges", "curve")], [8, 2])


if __name__ == "__main__":
    main()
