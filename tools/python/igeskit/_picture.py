"""Pictures, drawn without a display."""
import struct
import zlib
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import choice, positive
from ._files import Target, format_of, writing
from ._tables import Record

View = str | Sequence[float]
Shade = Literal["color", "body", "gaussian", "mean", "zebra"]
Up = Literal["y", "z"]

UP_AXES = {"y": 1, "z": 2}
_SHADES = {"color": 0, "gaussian": 1, "mean": 2, "zebra": 3, "body": 4}


def _png_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


class Picture(Record):
    """A shaded view, which a notebook shows by itself."""

    pixels: NDArray[np.uint8]
    """Red, green and blue, of the shape (height, width, 3)."""

    _mesh: _core.Handle
    _view: str | None
    _options: dict[str, Any]

    def save(self, target: Target, format: Literal["png", "svg"] | None = None) -> None:
        """Write a PNG, or the same view as an SVG wireframe with nothing hidden."""
        is_svg = format_of(target, format, {"png": False, "svg": True}, "png")
        with writing(target) as write:
            if is_svg:
                _core.write_svg(self._mesh, self._view, write, **self._options)
            else:
                write(self._repr_png_())

    def _repr_png_(self) -> bytes:
        height, width, _ = self.pixels.shape
        rows = np.pad(self.pixels.reshape(height, -1), ((0, 0), (1, 0)))  # Filter type 0.
        return b"".join([b"\x89PNG\r\n\x1a\n",
                         _png_chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)),
                         _png_chunk(b"IDAT", zlib.compress(rows.tobytes())),
                         _png_chunk(b"IEND", b"")])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.pixels, dtype) if copy else np.asarray(self.pixels, dtype)

    def __repr__(self) -> str:
        return f"<Picture {self.pixels.shape[1]} by {self.pixels.shape[0]}>"


def draw(mesh: _core.Handle, unit: str | None, size: tuple[int, int], view: View | None = None,
         shade: Shade = "color", limit: float | None = None, up: Up = "z", edges: bool = True,
         axes: bool = True, labels: bool = False) -> Picture:
    width, height = size
    if view is not None and not isinstance(view, str):
        view = ",".join(repr(float(each)) for each in view)
    options = dict(width=width, height=height, up=choice(up, "up", UP_AXES), unit=unit,
                   shade=choice(shade, "shade", _SHADES), range=positive(limit, "limit"),
                   no_edges=not edges, no_axes=not axes, labels=labels)
    pixels = _core.render(mesh, view, **options).reshape(height, width, 3)
    return Picture(pixels=pixels, _mesh=mesh, _view=view, _options=options)
