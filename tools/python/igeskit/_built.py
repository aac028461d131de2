"""A scene of the library's, with all that is made from it once and then kept."""
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _core
from ._errors import Diagnostic, diagnostics_from, warn
from ._tables import Columns, lazy

_SCENE_LISTS = {"faces", "wires", "point_sets", "instances", "occurrences"}


@dataclass(frozen=True)
class Origin:
    """The file that geometry comes from, and the unit that it is in."""

    file: str | None = None
    unit: str | None = None
    mm_per_unit: float | None = None
    scale: float = 1.0  # From the file's coordinates.


class Built:
    """It refers to no public object, so that dropping those frees the memory at once."""

    def __init__(self, handle: _core.Handle, origin: Origin,
                 of_body: Callable[[int], _core.Handle] | None = None,
                 known: Iterable[Diagnostic] = ()) -> None:
        self.handle, self.origin = handle, origin
        self.of_body = of_body  # Makes the scene of the body with this number alone.
        self.found = dict.fromkeys(known)  # A set that keeps its order.
        self._columns: dict[str, Columns] = {}
        self.reported(handle)

    def report(self, records: Iterable[Mapping[str, Any]]) -> None:
        """Warn of those findings that are new."""
        new = [each for each in diagnostics_from(records) if each not in self.found]
        warn(new, self.origin.file)
        self.found.update(dict.fromkeys(new))

    def reported(self, handle: _core.Handle) -> _core.Handle:
        self.report(_core.diagnostics(handle))
        return handle

    @lazy
    def topology(self) -> _core.Handle:
        return self.reported(_core.topology(self.handle))

    @lazy
    def index(self) -> _core.Handle:
        return self.reported(_core.index(self.handle))

    @lazy
    def survey(self) -> _core.Handle:
        return self.reported(_core.survey(self.handle, False))

    @lazy
    def inertia_survey(self) -> _core.Handle:
        return _core.survey(self.handle, True)

    def columns(self, items: str) -> Columns:
        """Those of the scene's or the topology's list with this name."""
        _core.check(self.handle)
        if items not in self._columns:
            source = self.handle if items in _SCENE_LISTS else self.topology
            self._columns[items] = getattr(_core, items)(source)
        return self._columns[items]

    def count(self, items: str) -> int:
        return len(next(iter(self.columns(items).values())))

    def measures(self, items: str) -> Columns:
        """The measures of each of the faces, wires or bodies."""
        count, key = self.count(items), f"measures of {items}"
        if key not in self._columns:
            measure = {"faces": _core.face_measures, "wires": _core.wire_measures,
                       "bodies": _core.body_measures}[items]
            self._columns[key] = measure(self.survey, count)
        return self._columns[key]
