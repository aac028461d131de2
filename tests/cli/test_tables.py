"""igeseval: tables of input as people save them. Each holds the same three points."""
import gzip
import io
import struct
import unittest
from typing import Sequence

from support import TESTDATA, CommandTest, optional

POINTS = [(0, 0, 60), (30.5, 0, 20), (-12.25, 8.5, 10)]
PLAIN = "x,y,z\n0,0,60\n30.5,0,20\n-12.25,8.5,10\n"
BARE = PLAIN[len("x,y,z\n"):]
ROWS = BARE.splitlines()


def labelled(pattern: str, first: int = 1) -> str:
    """The rows, each put in a pattern of its number and its cells."""
    return "".join(pattern.format(i, row) + "\n" for i, row in enumerate(ROWS, first))


def stl(*triangles: Sequence[tuple[float, ...]]) -> bytes:
    return b"solid, yet binary".ljust(80) + struct.pack("<I", len(triangles)) + b"".join(
        struct.pack("<12fH", 0, 0, 1, *sum(corners, ()), 0) for corners in triangles)


class Tables(CommandTest):
    def read(self, data: bytes, *options: str) -> tuple[list[tuple[float, ...]], str]:
        """The points as igeseval took them, which its PLY repeats, and its warnings."""
        result = self.call("igeseval", self.block, "--closest", "-", "-f", "ply", *options,
                           stdin=data)
        body = result.data.split(b"end_header\n")[1]
        return ([row[:3] for row in struct.iter_unpack("=3d3B2di", body)],
                "".join(result.err.splitlines()[:-1]))

    def test_spellings(self) -> None:
        continental = PLAIN.replace(",", ";").replace(".", ",")
        texts = [
            BARE, PLAIN.rstrip(), PLAIN.replace("\n", "\r\n"), PLAIN.replace("\n", "\r"),
            PLAIN.replace(",", "\t"), PLAIN.replace(",", "\t\t"), BARE.replace(",", "   "),
            PLAIN.replace(",", " , "), PLAIN.replace(",", "|"), PLAIN.replace("\n", ",,\n"),
            continental, continental.replace(";", " "), continental.replace(";", "\t")[6:],
            PLAIN.replace("-", "\u2212"), PLAIN.replace("30.5", '"+3.05E1"'),
            PLAIN.replace("30.5", "\u00a030.5\u00a0"), "# x y z\n" + BARE, "//X,Y,Z\n" + BARE,
            "Scan of part x, 2026\n\n" + PLAIN.upper(), PLAIN.replace("60\n", "60\n\n# note\n,,\n"),
            "x [mm],y [mm],z [mm]\n" + BARE, "x,y,z\nmm,mm,mm\n" + BARE, PLAIN + "\x1a",
            'z,note,y,x\n60,"a,\nb",0,0\n20,,0,30.5\n10,5",8.5,-12.25\n',
        ]
        encoded = [PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")]
        files = [path.read_bytes() for path in sorted((TESTDATA / "tables").glob("scan*"))]
        for data in [text.encode() for text in texts] + encoded + files + [gzip.compress(files[0])]:
            with self.subTest(data[:60]):
                self.assertEqual(self.read(data), (POINTS, ""))

    def test_other_columns_and_lines_are_told_from_the_points(self) -> None:
        vertices = labelled("vertex {1}").replace(",", " ")
        facet = f"facet normal 0 0 1\nouter loop\n{vertices}endloop\nendfacet\n"
        ply = ("ply\nformat ascii 1.0\nelement vertex 3\n"
               + "".join(f"property float {name}\n" for name in "xyzq") + "end_header\n")
        texts = [
            "Point,Meas X,Meas Y,Meas Z\n" + labelled("{},{}"), "XPos,YPos,ZPos\n" + BARE,
            "No;posX;posY;posZ\n" + labelled("{},{}").replace(",", ";"), "x_mm,y_mm,z_mm\n" + BARE,
            "Dev X,Dev Y,Dev Z,X.act,Y.act,Z.act\n" + labelled("0,0,0,{1}"),
            "id,x,y,z\n" + labelled("#{},{}"), "# a note\n" + labelled("#{},{}"),
            labelled("P{},{}"), labelled("P{} left {}").replace(",", " "),
            "id,x,y,z\n" + labelled("X,{1}"), ",0,1,2\n" + labelled("{},{}", 0),
            "3\n" + BARE.replace(",", " "), "3,,\n" + BARE, "3\n" + PLAIN,
            "2\n" + BARE.replace("20\n", "20\n1\n"), PLAIN + "#1,2,3\n",
            "kind,x,y,z\n" + labelled("max,{1}"), f"solid scan\n{facet}{facet}endsolid\n",
            "# OBJ\no scan\n" + labelled("v {1} 1 1 1\nvn 0 0 1").replace(",", " ") + "f 1 2 3\n",
            ply + labelled("{1} ?").replace(",", " "),
        ]
        for data in [text.encode() for text in texts] + [stl(POINTS, POINTS[::-1])]:
            with self.subTest(data[:60]):
                self.assertEqual(self.read(data), (POINTS, ""))

    def test_columns_are_chosen(self) -> None:
        table = "Report\nNr;C (mm);x;A;B\n" + "".join(
            f"{i};{z};9;{x};{y}\n" for i, (x, y, z) in enumerate(POINTS))
        for columns in ("a,b,c", "A, 5,C (mm)"):
            self.assertEqual(self.read(table.encode(), "--columns", columns), (POINTS, ""))
        self.assertEqual(self.read(table[7:].encode(), "--columns=4,5,2"), (POINTS, ""))
        for name in ("scan.npy", "scan.ply"):
            data = (TESTDATA / "tables" / name).read_bytes()
            self.assertEqual(self.read(data, "--columns=3,2,1"),
                             ([point[::-1] for point in POINTS], ""))
        for columns, status, cause in [("A,B,D", 1, "no column named 'D'"), ("A,B,6", 1, "6, of 5"),
                                       ("A,4,C", 1, "4 twice"), ("A,B", 2, "x,y,z"),
                                       ("0,1,2", 2, "from 1"), ("p,q,r", 1, "named 'p'")]:
            self.assertIn(cause, self.call("igeseval", self.block, "--closest=-", "--columns",
                                           columns, stdin=table.encode(), status=status).err)
        found = self.call("igeseval", self.shapes, "--at-file=-", "--columns=face,s,t",
                          stdin=b"t,s,face\n0.25,0.5,1\n")
        self.assertEqual([found.column(axis) for axis in "xyz"], [[1], [0.75], [0.125]])

    def test_guesses_are_reported(self) -> None:
        for text, cause in {"a,b,c\n" + BARE: "neither numbers nor", BARE.replace("\n", ",1\n"):
                            "4 columns", "x (in),y,z\n" + BARE: "--unit in",
                            "x (Inches),y,z\n" + BARE: "--unit in",
                            "x,y,z\ncentimeters,,\n" + BARE: "--unit cm",
                            "x [\u00b5m],y,z\n" + BARE: "--unit um",
                            "x_in,y_in,z_in\n" + BARE: "--unit in",
                            labelled("{},{}", 101): "column 1 as the numbers",
                            "id,a,b,c\n" + labelled("7,{1}"): "column 1 as the numbers",
                            "0,1,2\n" + BARE: "pandas", "4\n" + BARE: "count of rows as 4",
                            "n,x,y,z\n" + labelled("#{},{}") + "Total:,1,2,3": "'Total:'",
                            labelled("P{},{}") + "Mean,1,2,3": "'Mean'",
                            labelled("P{},{}") + "#P4,1,2,3": "like a comment",
                            "n,x,y,z\n".join(["P0,1,2,3\n", labelled("P{},{}")]): "above",
                            "Nom X,Nom Y,Nom Z,Meas X,Meas Y,Meas Z\n" + labelled("1,1,1,{1}"):
                            "'Meas X'"}.items():
            points, warning = self.read(text.encode())
            self.assertEqual(points, POINTS)
            self.assertRegex(warning, rf"warning: .*{cause}.*\[table-guess\]")
        inches = self.call("igeseval", self.block, "--unit=in", "-fply").data
        self.assertIn("--unit in", self.read(inches)[1])
        self.assertEqual(self.call("igeseval", self.block, "--at-file=-", stdin=inches).err, "")
        self.assertRegex(self.read(b"1,234\t0\t0")[1], "thousands")
        self.assertIn("sum of the others", self.read(f"{BARE}18.25,8.5,90".encode())[1])
        self.assertIn("[after-gzip]", self.read(gzip.compress(PLAIN.encode()) + b"1,2,3\n")[1])
        self.assertEqual(self.read(gzip.compress(PLAIN.encode()) + bytes(9)), (POINTS, ""))

    def test_refusals_name_the_place(self) -> None:
        ply = (TESTDATA / "tables" / "scan.ply").read_bytes()
        npy = (TESTDATA / "tables" / "scan.npy").read_bytes()
        for data, cause in {
            self.block.read_bytes(): "an IGES file",
            b"": "empty", b"x,y,z\n": "empty", b"x,y\n1,2": "-:1: .*no column 'z'",
            b"x,y,z,X\n1,2,3,4": "two columns 'x'", b"1,2": "2 columns",
            b"1,2,3\n1,2": "-:2: .*2 fields", b"x,y,z\n1,2,3,5": "-:2: .*4 fields",
            b"1,2,e": "-:1: .*'e'", b"1,2,3\n#REF!,2,3": "-:2: .*'#REF!'",
            b"1.5;2;3\n1,5;2;3": "-:2: .*point on line 1", b"1.234,5;2;3": "'1.234,5'",
            b"P1 1 2\nP2 4 5\n": "no row of numbers", b"Dev X,Dev Y,Dev Z\n1,2,3": "--columns",
            b"x1,y1,z1,x2,y2,z2\n1,2,3,4,5,6": "'x1'.*--columns", b"v 1 2 3\nv 1 2": "-:2: .*'v'",
            b"id,x,y,z\n#1,1,2,3\n#2,(4),5,6": r"-:3: .*'\(4\)'",
            stl(POINTS)[:-9]: "STL", b"solid\nfacet\nvertex 1 2 3\n": "cut off",
            b"PK\3\4": "zip", b"abc\0\1\2": "binary", ply[:-3]: "vertex 3 of 3",
            ply.replace(b"vertex 3", b"vertex 99999999999"): "vertex 4 of", ply[:90]: "PLY",
            ply.replace(b"double z", b"double w"): "no column 'z'", npy[:-1]: "2 of 3 rows",
            npy[:20]: "header", npy.replace(b"<f8", b"<c8"): "neither",
        }.items():
            with self.subTest(data[:60]):
                result = self.call("igeseval", self.block, "--closest", "-", stdin=data, status=1)
                self.assertRegex(result.err, cause)
                self.assertEqual(result.out, "")

    def test_numpy_arrays(self) -> None:
        numpy = optional("numpy")
        plain = numpy.array(POINTS)
        for array in (plain.astype(">f4"), numpy.asfortranarray(plain), plain.reshape(1, 3, 3),
                      (plain * 4).astype("i2"), plain[1]):
            saved = io.BytesIO()
            numpy.save(saved, array)
            self.assertEqual(self.read(saved.getvalue())[0],
                             list(map(tuple, array.reshape(-1, 3).tolist())))

    def test_unused_fields_of_any_kind(self) -> None:
        numpy = optional("numpy")
        array = numpy.zeros(3, numpy.dtype(
            [("rgb", "u1", 3), ("x", "f8"), ("when", "M8[ns]"), ("it's", "U3"), (("Y", "y"), "f4"),
             ("pose", [("a", "f2", (2, 2)), ("b", "?")]), ("z", ">f8")], align=True))
        array["x"], array["y"], array["z"] = zip(*POINTS)
        saved = io.BytesIO()
        numpy.save(saved, array)
        self.assertEqual(self.read(saved.getvalue()), (POINTS, ""))

    def test_own_output_is_good_input(self) -> None:
        expected = self.call("igeseval", self.shapes, "--random", "20").out
        for form in ("csv", "npy", "ply"):
            data = self.call("igeseval", self.shapes, "--random", "20", "-f", form).data
            self.assertEqual(self.call("igeseval", self.shapes, "--at-file=-", stdin=data).out,
                             expected)


if __name__ == "__main__":
    unittest.main()
