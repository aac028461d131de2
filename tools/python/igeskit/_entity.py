"""Entities: their Directory Entries and parameters, to read and to change."""
import operator
import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, Ints, reals
from ._tables import Color, Columns, Items, color_of

if TYPE_CHECKING:
    from ._model import Model

Category = Literal["other", "point", "curve", "surface", "face", "solid"]
CATEGORIES: tuple[Category, ...] = ("other", "point", "curve", "surface", "face", "solid")

# The names of definition.h, and those of a few more types that models are often built from.
TYPES = {
    "arc": 100, "composite": 102, "conic": 104, "polyline": 106, "plane": 108, "line": 110,
    "cubic_curve": 112, "cubic_surface": 114, "point": 116, "ruled_surface": 118,
    "revolution": 120, "tabulated_cylinder": 122, "direction": 123, "matrix": 124,
    "nurbs_curve": 126, "nurbs_surface": 128, "offset_curve": 130, "offset_surface": 140,
    "surface_curve": 142, "trimmed_surface": 144, "block": 150, "wedge": 152, "cylinder": 154,
    "cone": 156, "sphere": 158, "torus": 160, "revolved_solid": 162, "extruded_solid": 164,
    "ellipsoid": 168, "boolean_tree": 180, "plane_surface": 190, "cylindrical_surface": 192,
    "conical_surface": 194, "spherical_surface": 196, "toroidal_surface": 198, "subfigure": 308,
    "instance": 408,
}
_FORM_FOLLOWS_PARAMETERS = {104, 124}
TOLERATE_WARNINGS = 1


def plain(value: Any) -> Any:
    """Parameters as the dicts, lists and scalars that the C module takes."""
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, (Sequence, set)) and not isinstance(value, (str, bytes)):
        return [plain(item) for item in value]
    return value


def rgb_of(color: str | ArrayLike) -> list[float]:
    if isinstance(color, str):
        if re.fullmatch("#[0-9a-fA-F]{6}", color):
            return [byte / 255 for byte in bytes.fromhex(color[1:])]
    elif (rgb := reals(color)).shape == (3,) and ((0 <= rgb) & (rgb <= 1)).all():
        return list(rgb.tolist())
    raise ValueError(f"color is {color!r}, expected '#rrggbb' or three numbers from 0 to 1")


def matrix_of(transform: ArrayLike) -> Floats:
    matrix = reals(transform)
    if matrix.shape == (3, 4) or (matrix.shape == (4, 4) and np.allclose(matrix[3], [0, 0, 0, 1])):
        return matrix[:3]
    raise ValueError("transform must be 3 by 4, or 4 by 4 with a last row of 0, 0, 0, 1")


class Entity:
    """One entity of a model. It follows the model's edits, and stands for its DE number."""

    __slots__ = ("_model", "_de", "_revision", "_known")

    def __init__(self, model: "Model", de: int) -> None:
        self._model, self._de = model, de
        self._revision = model._handle.revision
        self._known = _core.entity(model._handle, de)

    @property
    def _info(self) -> Columns:
        handle = self._model._handle
        if (revision := handle.revision) != self._revision:
            self._known, self._revision = _core.entity(handle, self._de), revision
        return self._known

    @property
    def model(self) -> "Model":
        """The model that it is in."""
        return self._model

    @property
    def de(self) -> int:
        """Its Directory Entry number: 1, 3, 5 and so on."""
        return self._de

    @property
    def type(self) -> int:
        """Such as 128."""
        return int(self._info["type"])

    @property
    def form(self) -> int:
        """Its form number."""
        return int(self._info["form"])

    @property
    def kind(self) -> str:
        """The type's name, such as "Surface of Revolution"."""
        return str(self._info["kind"])

    @property
    def form_name(self) -> str | None:
        """Such as "torus", where the form has a name."""
        return self._info["form_name"] or None

    @property
    def category(self) -> Category:
        """What it is to a user: a point, curve, surface, face or solid, or "other"."""
        return CATEGORIES[int(self._info["category"])]

    @property
    def line(self) -> int | None:
        """Where its parameters start in the file."""
        return self._info["line"] or None

    @property
    def broken(self) -> bool:
        """It cannot be used, by its own fault or through an entity that it needs."""
        return bool(self._info["broken"])

    @property
    def label(self) -> str | None:
        """Up to 8 characters in the Directory Entry. update() changes it."""
        return self._info["label"] or None

    @property
    def name(self) -> str | None:
        """From a name property, or a definition's own. It can be set."""
        return self._info["name"] or None

    @name.setter
    def name(self, name: str | None) -> None:
        if "name" in self.params and self.type != 406:
            self.update({"name": name})
        else:
            _core.set_name(self._model._handle, self._de, name)

    @property
    def color(self) -> Color | None:
        """Red, green and blue from 0 to 1. It can be set, also to "#rrggbb"."""
        return color_of(dict(self._info))

    @color.setter
    def color(self, color: str | ArrayLike | None) -> None:
        _core.set_color(self._model._handle, self._de, *([] if color is None else rgb_of(color)))

    @property
    def visible(self) -> bool:
        """False if it is blanked. It can be set."""
        return bool(self._info["visible"])

    @visible.setter
    def visible(self, visible: bool) -> None:
        self.update_directory(blank=int(not visible))

    @property
    def levels(self) -> list[int]:
        """The levels that it is on."""
        return list(_core.levels(self._model._handle, self._de).tolist())

    @property
    def level(self) -> int:
        """The first of its levels. It can be set."""
        return next(iter(self.levels), 0)

    @level.setter
    def level(self, level: int) -> None:
        self.update_directory(level=level)

    @property
    def transform(self) -> Floats:
        """Its chain of matrices multiplied out, as [R T], 3 by 4. It can be set, also to None."""
        return _core.transform(self._model._handle, self._de)

    @transform.setter
    def transform(self, transform: ArrayLike | None) -> None:
        _core.set_transform(self._model._handle, self._de,
                            None if transform is None else matrix_of(transform))

    @property
    def refs(self) -> Items["Entity"]:
        """The entities that it points to."""
        return entities_of(self._model, _core.refs(self._model._handle, self._de))

    @property
    def directory(self) -> Mapping[str, int]:
        """The Directory Entry's fields as the file has them; a negative one is a pointer."""
        return MappingProxyType(_core.directory(self._model._handle, self._de))

    @property
    def params(self) -> Mapping[str, Any]:
        """A copy of its parameters by name, with lists of numbers as NumPy arrays.

        They are as the file has them: before any matrix, and in the file's own unit.
        """
        return MappingProxyType(_core.params(self._model._handle, self._de))

    def update(self, params: Mapping[str, Any] | None = None, /, *, form: int | None = None,
               label: str | None = None, strict: bool = True, **more: Any) -> None:
        """Change some parameters and keep the rest. None puts one back to its default.

        What depends on the entity follows it. A change that is refused leaves the model as it was;
        without `strict`, a mere departure from the standard is let through with a warning.
        """
        if form is None and self.type not in _FORM_FOLLOWS_PARAMETERS:
            form = self.form
        self._model._put(self._de, {**self.params, **(params or {}), **more}, None, strict,
                         type=self.type, form=form, label=label)

    def update_directory(self, **fields: int) -> None:
        """Change some of the fields that `directory` shows."""
        _core.set_directory(self._model._handle, self._de, **fields)

    def __index__(self) -> int:
        return self._de

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entity) and self._model is other._model and self._de == other._de

    def __hash__(self) -> int:
        return hash(self._de)

    def __repr__(self) -> str:
        name = self.name or self.label
        return (f"<Entity D{self._de} {self.type} {self.kind}"
                f"{f' {name!r}' if name else ''}{', broken' if self.broken else ''}>")


def entities_of(model: "Model", des: Ints) -> Items[Entity]:
    def columns() -> Columns:
        found = _core.entities(model._handle, des)
        return {**found, "category": np.array(CATEGORIES, object)[found["category"]],
                "label": [label or None for label in found["label"]]}

    return Items(lambda i: Entity(model, operator.index(des[i])), columns, range(len(des)),
                 "entities")
