"""Reading, building and writing models."""
import functools
import io
import math
import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Entities, Ints, Progress, choice, listed, numbers, positive, reporting
from ._built import Built, Origin
from ._entity import TOLERATE_WARNINGS, TYPES, Entity, entities_of, matrix_of, plain, rgb_of
from ._errors import (BrokenError, Diagnostic, IgesError, InvalidError, NotFoundError,
                      diagnostics_from, warn)
from ._files import Source, Target, contents, format_of, path_of, writing
from ._geometry import Curve, Surface
from ._scene import IS_STEP, Format, Scene
from ._solid import Solid
from ._tables import Items

Types = int | str | Iterable[int | str]
Names = str | Iterable[str]
Levels = int | Iterable[int]

_MATCHES, _SHAPES = 0, 1
_NAMED_DEFINITIONS = {308, 314, 320, 322, 406}  # These have a parameter `name`.


@functools.lru_cache
def _find_unit(name: str) -> tuple[str, float]:
    """A unit's symbol and its millimetres, by the library's own table."""
    handle = _core.create()
    try:
        _core.set_header(handle, unit=name or "?")
    except InvalidError as error:
        raise ValueError(error.message) from None
    header = _core.header(handle)
    return header["unit"], header["mm_per_unit"]


def _limits(threads: int | None, max_memory: int | None) -> dict[str, Any]:
    return {"threads": positive(threads, "threads"),
            "memory_cap": math.ceil(positive(max_memory, "max_memory") or 0)}


def read(source: Source, *, unit: str | None = None, encoding: str | None = None,
         external: bool = True, strict: bool = False, threads: int | None = None,
         max_memory: int | None = None, progress: Progress | None = None) -> "Model":
    """Read IGES from a path, bytes or a binary file; gzip is recognised.

    unit: The unit for all geometry, such as "mm" or "in". The default is the file's own.
    encoding: Python's name for the encoding of the file's text, such as "gbk".
    external: Whether to load the files that it refers to, from the folder of its path.
    strict: Whether to warn of harmless departures from the standard too.
    threads, max_memory: The most cores, and bytes, that the model and its work may use.

    Damage does not fail the call: it marks entities as broken, and gives warnings.
    """
    if unit is not None:
        _find_unit(unit)
    if encoding is not None:
        b"\x80".decode(encoding, "ignore")  # Raises for a name that is no text encoding.
    path, limits = path_of(source), _limits(threads, max_memory)
    file = None if path is None else str(path)
    try:
        with reporting(progress):
            handle = _core.read(contents(source, max_memory), path and os.fsencode(path), external,
                                encoding, strict=strict, **limits)
    except IgesError as error:
        error.file = file
        raise
    return Model._adopt(handle, unit, file)


def _unpickle(data: bytes, unit: str | None) -> "Model":
    return Model._adopt(_core.read(data, None, False, None), unit, None, quiet=True)


class Model(Scene):
    """The entities of a file, by DE number, and the scene of them all.

    An edit outdates the curves, surfaces, scenes and the like that were made before it: they raise
    OutdatedError. Entities follow the edit, and arrays that you already have stay as they are.
    """

    _handle: _core.Handle
    _unit: str | None
    _file: str | None
    _whole: tuple[int, Built] | None = None

    def __init__(self, unit: str = "mm", *, threads: int | None = None,
                 max_memory: int | None = None, **header: Any) -> None:
        """A model without entities. `header` is as for update_header()."""
        self._handle = _core.create(**_limits(threads, max_memory))
        self._unit = self._file = None
        self.update_header(unit=unit, **header)

    @classmethod
    def _adopt(cls, handle: _core.Handle, unit: str | None, file: str | None,
               quiet: bool = False) -> "Model":
        model = cls.__new__(cls)
        model._handle, model._unit, model._file = handle, unit, file
        if not quiet:
            warn(model.diagnostics, file)
        return model

    @property
    def _origin(self) -> Origin:
        header = _core.header(self._handle)
        if self._unit is None:
            return Origin(self._file, header["unit"])
        unit, millimetres = _find_unit(self._unit)
        return Origin(self._file, unit, millimetres,
                      header["mm_per_unit"] / millimetres / header["scale"])

    @property
    def _scene(self) -> Built:
        revision, whole = self._handle.revision, self._whole
        if whole is None or whole[0] != revision:
            self._whole = None  # Its memory goes first.
            whole = self._whole = revision, self._build(None)
        return whole[1]

    def _build(self, des: Ints | None, bodies: Ints | None = None, **options: Any) -> Built:
        origin = self._origin
        make = functools.partial(_core.scene, self._handle, des, scale=origin.scale, **options)
        return Built(make(bodies), origin, lambda number: make(np.array([number], np.intp)))

    @property
    def unit(self) -> str:
        """The unit of all geometry. `params` and edits are always in `header["unit"]`."""
        return str(self._origin.unit)

    @property
    def header(self) -> Mapping[str, Any]:
        """The Start and Global sections, by the names of iges_global in C."""
        return MappingProxyType(_core.header(self._handle))

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """What was wrong with the file, and then what the work so far has repaired or left out."""
        found, whole = diagnostics_from(_core.diagnostics(self._handle)), self._whole
        return found + list(whole[1].found if whole and whole[0] == self._handle.revision else ())

    @property
    def entities(self) -> Items[Entity]:
        """All entities, in the order of the file."""
        return entities_of(self, np.arange(1, 2 * len(self), 2, dtype=np.int32))

    def __len__(self) -> int:
        return _core.count_entities(self._handle)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[Entity]:
        return iter(self.entities)

    def __reversed__(self) -> Iterator[Entity]:
        return iter(self.entities[::-1])

    def __contains__(self, de: object) -> bool:
        if isinstance(de, Entity):
            return de.model is self
        return isinstance(de, SupportsIndex) and operator.index(de) in range(1, 2 * len(self), 2)

    def __getitem__(self, de: SupportsIndex) -> Entity:
        """The entity with this DE number."""
        if not isinstance(de, SupportsIndex):
            raise TypeError(f"expected a DE number, not {de!r}; select() finds entities by name")
        if abs(operator.index(de)) >= 2**31:
            raise NotFoundError(f"there is no entity {operator.index(de)}")
        return Entity(self, operator.index(de))

    def _select(self, des: Entities | None, type: Types | None, name: Names | None,
                level: Levels | None, visible_only: bool, scope: int) -> Ints:
        lists = {"des": numbers(des, "entities"), "types": type, "levels": level, "names": name}
        items = {key: listed(value) for key, value in lists.items() if value is not None}
        if not all(items.values()):
            return np.empty(0, np.int32)
        names = items.pop("names", [])
        texts = {key: ",".join(map(str, value)) for key, value in items.items()}
        found, records = _core.select(self._handle, *names, **texts, visible_only=visible_only,
                                      scope=scope)
        findings = diagnostics_from(records)
        for each in findings:
            if each.severity == "error":
                raise NotFoundError(each.message, each.de, each.line, self._file)
        warn(findings, self._file)
        return found

    def select(self, *, type: Types | None = None, name: Names | None = None,
               level: Levels | None = None, visible_only: bool = False) -> Items[Entity]:
        """The entities that match all of the keywords, each of which takes one value or several.

        `type` is a number, or "point", "curve", "surface", "face" or "solid". `name` is a glob,
        tried on names and labels.
        """
        return entities_of(self, self._select(None, type, name, level, visible_only, _MATCHES))

    def scene(self, entities: Entities | None = None, *, type: Types | None = None,
              name: Names | None = None, level: Levels | None = None, visible_only: bool = False,
              bodies: int | Iterable[int] | None = None, sew_tolerance: float | None = None,
              progress: Progress | None = None) -> Scene:
        """A scene of some entities, given by number or as for select(), or with other options.

        Each is taken as it is defined: a 128 is the whole surface, a 144 the trimmed face, and an
        instance or a group all that it holds. `bodies` keeps only those with these numbers.
        `sew_tolerance` is the widest gap between faces that is closed.
        """
        des = None
        if any(each is not None for each in (entities, type, name, level)):
            des = self._select(entities, type, name, level, visible_only, _SHAPES)
            if len(des) == 0:
                raise NotFoundError("no entity with geometry matches the selection")
        with reporting(progress):
            return Scene(self._build(des, numbers(bodies, "bodies", np.intp),
                                     visible_only=visible_only,
                                     sew_tolerance=positive(sew_tolerance, "sew_tolerance")))

    def _scene_of(self, entity: Entity, items: str) -> _core.Handle:
        """The way to geometry in another unit, and to the surface of a face."""
        built = self._build(np.array([entity.de], np.int32))
        if built.count(items) == 0:
            reason = next((each.message for each in built.found), "it has no such geometry")
            raise BrokenError(reason, entity.de, entity.line, self._file)
        return built.handle

    def curve(self, de: SupportsIndex) -> Curve:
        """The curve that an entity defines, under its own matrices."""
        entity = self[de]
        handle = _core.curve(self._handle, entity.de)
        if self._origin.scale != 1:
            handle = _core.wire_curve(self._scene_of(entity, "wires"), 0)
        return Curve(de=entity.de, _handle=handle)

    def surface(self, de: SupportsIndex) -> Surface:
        """The whole surface that an entity defines, or that a face lies on, under its matrices."""
        entity = self[de]
        if entity.category != "face":
            handle = _core.surface(self._handle, entity.de)
        if entity.category == "face" or self._origin.scale != 1:
            handle = _core.face_surface(_core.face(self._scene_of(entity, "faces"), 0))
        return Surface(de=entity.de, _handle=handle)

    def solid(self, de: SupportsIndex) -> Solid:
        """The solid that an entity defines: a primitive, a Boolean tree or a B-rep."""
        des, origin = np.array([self[de].de], np.int32), self._origin
        return Solid(_core.solid(self._handle, des[0]), origin,
                     functools.partial(_core.scene, self._handle, des, None, scale=origin.scale))

    def _put(self, de: int, params: Mapping[str, Any], directory: dict[str, int] | None,
             strict: bool, **members: Any) -> int:
        before = 0 if strict else len(_core.diagnostics(self._handle))
        de = _core.put_entity(self._handle, de, plain(params), directory,
                              tolerated=0 if strict else TOLERATE_WARNINGS, **members)
        if not strict:
            warn(diagnostics_from(_core.diagnostics(self._handle)[before:]), self._file)
        return de

    def add(self, type: int | str, params: Mapping[str, Any] | None = None, /, *,
            form: int | None = None, name: str | None = None, label: str | None = None,
            color: str | ArrayLike | None = None, transform: ArrayLike | None = None,
            level: int = 0, visible: bool = True, strict: bool = True, **more: Any) -> Entity:
        """Append an entity, of a type such as 110 or "line", with its parameters by name.

        Parameters come in a mapping or as keywords, and an Entity stands for a pointer. What a file
        would be faulted for is refused; without `strict`, a mere departure is only a warning.
        """
        number = choice(type, "type", TYPES) if isinstance(type, str) else type
        values = {**(params or {}), **more}
        if name is not None and number in _NAMED_DEFINITIONS:
            values["name"], name = name, None
        rgb = None if color is None else rgb_of(color)
        matrix = None if transform is None else matrix_of(transform)
        if name is not None or matrix is not None:
            _try_out(name, matrix)
        directory = {"level": level, "blank": int(not visible)}
        de = self._put(0, values, directory, strict, type=number, form=form, label=label)
        if name is not None:
            _core.set_name(self._handle, de, name)
        if rgb:
            _core.set_color(self._handle, de, *rgb)
        if matrix is not None:
            _core.set_transform(self._handle, de, matrix)
        return self[de]

    def update_header(self, **fields: Any) -> None:
        """Change fields of `header`, such as author, product or unit. Nothing is converted."""
        _core.set_header(self._handle, **fields)

    def to_nurbs(self, entities: Entities | None = None, *, tolerance: float | None = None,
                 progress: Progress | None = None) -> "Model":
        """A new model in which every curve is a Type 126 and every surface a Type 128."""
        limit = (positive(tolerance, "tolerance") or 0) / self._origin.scale
        with reporting(progress):
            handle = _core.model_to_nurbs(self._handle, numbers(entities, "entities"),
                                          tolerance=limit)
        return Model._adopt(handle, self._unit, None)

    def write(self, target: Target, format: Format | None = None, *,
              entities: Entities | None = None, progress: Progress | None = None) -> None:
        """Write IGES with every parameter bit for bit, or the bodies as STEP (.step, .stp).

        `entities` writes just those and all that they need, renumbered; it is also how to delete.
        A file is replaced only once the new one is whole.
        """
        if format_of(target, format, IS_STEP, "iges"):
            scene = self if entities is None else self.scene(entities, progress=progress)
            Scene.write(scene, target, "step", progress=progress)
            return
        des = numbers(entities, "entities")
        with reporting(progress), writing(target) as write:
            _core.write(self._handle, write, des)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, or a pickle, goes through IGES."""
        self.write(data := io.BytesIO())
        return _unpickle, (data.getvalue(), self._unit)

    def __repr__(self) -> str:
        name = f" {os.path.basename(self._file)!r}" if self._file else ""
        return f"<Model{name} entities={len(self)} unit={self.unit!r}>"


def _try_out(name: str | None, matrix: ArrayLike | None) -> None:
    """Refuse a bad name or matrix before the entity that is to get them has been added."""
    scratch = _core.create()
    de = _core.put_entity(scratch, 0, {"point": [0, 0, 0]}, None, type=TYPES["point"])
    try:
        _core.set_name(scratch, de, name)
        _core.set_transform(scratch, de, matrix)
    except IgesError as error:
        error.de = None
        raise
