"""igeseval: tables of input as people save them. Each holds the same three points."""
import gzip
import io
import struct
import unittest

from support import TESTDATA, CommandTest, optional

POINTS = [(0, 0, 60), (30.5, 0, 20), (-12.25, 8.5, 10)]
PLAIN = "x,y,z\n0,0,60\n30.5,0,20\n-12.25,8.5,10\n"
BARE = PLAIN[len("x,y,z\n"):]


class Tables(CommandTest):
    def read(self, data: bytes) -> tuple[list[tuple[float, ...]], str]:
        """The points as igeseval took them, which its PLY repeats, and its warnings."""
        result = self.call("igeseval", self.block, "--closest", "-", "-f", "ply", stdin=data)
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

    def test_guesses_are_reported(self) -> None:
        for text, cause in {"a,b,c\n" + BARE: "neither numbers nor", BARE.replace("\n", ",1\n"):
                            "4 columns", "x (in),y,z\n" + BARE: "--unit in",
                            "x (Inches),y,z\n" + BARE: "--unit in",
                            "x,y,z\ncentimeters,,\n" + BARE: "--unit cm",
                            "x [\u00b5m],y,z\n" + BARE: "--unit um"}.items():
            points, warning = self.read(text.encode())
            self.assertEqual(points, POINTS)
            self.assertRegex(warning, rf"warning: .*{cause}.*\[table-guess\]")
        inches = self.call("igeseval", self.block, "--unit=in", "-fply").data
        self.assertIn("--unit in", self.read(inches)[1])
        self.assertEqual(self.call("igeseval", self.block, "--at-file=-", stdin=inches).err, "")
        self.assertRegex(self.read(b"1,234\t0\t0")[1], "thousands")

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
            b"P1 1 2 3\nP2 4 5 6\n": "no row of numbers.*labels",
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

    def test_own_output_is_good_input(self) -> None:
        expected = self.call("igeseval", self.shapes, "--random", "20").out
        for form in ("csv", "npy", "ply"):
            data = self.call("igeseval", self.shapes, "--random", "20", "-f", form).data
            self.assertEqual(self.call("igeseval", self.shapes, "--at-file=-", stdin=data).out,
                             expected)


if __name__ == "__main__":
    unittest.main()
