"""Results by column, lists of objects that are also tables, and their way into pandas."""
import importlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._arguments import Ints, Shape
from ._errors import OutdatedError

Columns = dict[str, Any]
Table = dict[str, NDArray[Any]]
Color = tuple[float, float, float]

T = TypeVar("T")

if TYPE_CHECKING:
    from functools import cached_property as lazy
else:
    class lazy:
        """cached_property without the lock that, in Python 3.11, all instances share."""

        def __init__(self, compute):
            self.compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.compute.__name__, self.compute(instance))

__all__ = ["Batch", "Color", "Columns", "Items", "Record", "Table", "Tabular", "color_of",
           "flatten", "lazy", "optional", "row_of"]

_SPLIT_COLUMNS = {
    "point": ("x", "y", "z"), "S": ("x", "y", "z"), "C": ("x", "y", "z"),
    "box": ("xmin", "ymin", "zmin", "xmax", "ymax", "zmax"),
    "u_range": ("u_min", "u_max"), "v_range": ("v_min", "v_max"),
    "rgb": ("red", "green", "blue"),
}


def optional(module: str) -> Any:
    """A neighbour, imported only when it is asked for."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        if error.name != package:
            raise
        raise ModuleNotFoundError(f"this needs {package}: pip install {package}",
                                  name=package) from None


def _as_array(column: Any) -> NDArray[Any]:
    if isinstance(column, np.ndarray):
        return column
    return np.fromiter(column, object, len(column))


def flatten(columns: Mapping[str, Any]) -> Table:
    """Each vector as a column for each component. Matrices have no place in a table."""
    table = {}
    for name, column in columns.items():
        array = _as_array(column)
        if name == "rgb":
            array = np.where(columns["has_color"][:, None], array, np.nan)
        if array.ndim == 1 and name != "has_color":
            table[name] = array
        elif name in _SPLIT_COLUMNS or array.ndim == 2:
            names = _SPLIT_COLUMNS.get(name) or [f"{name}_{axis}" for axis in "xyz"]
            table.update(zip(names, array.reshape(len(array), len(names)).T))
    return table


def row_of(columns: Mapping[str, Any], index: int) -> Columns:
    """One row, with Python's own numbers, and with copies of the vectors."""
    row = {name: column[index] for name, column in columns.items()}
    return {name: value.item() if isinstance(value, np.generic)
            else value.copy() if isinstance(value, np.ndarray) else value
            for name, value in row.items()}


def color_of(row: Columns) -> Color | None:
    """Take the two members that make a colour out of a row."""
    red, green, blue = row.pop("rgb").tolist()
    return (red, green, blue) if row.pop("has_color") else None


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray) and value.size <= 3:
        return f"({', '.join(f'{each:.6g}' for each in value.flat)})"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


class Record:
    """Attributes that cannot be set, since that would change nothing in the model."""

    _shown: ClassVar[tuple[str, ...]] = ()

    def __init__(self, **values: Any) -> None:
        if "rgb" in values:
            values["color"] = color_of(values)
        self.__dict__.update(values)

    if not TYPE_CHECKING:  # A type checker would take it as leave to set anything.
        def __setattr__(self, name, value):
            raise AttributeError(f"{type(self).__name__}.{name} cannot be set")

    def __repr__(self) -> str:
        try:
            values = [(name, getattr(self, name)) for name in self._shown]
        except OutdatedError:
            return f"<{type(self).__name__}, outdated>"
        shown = (f" {name}={_brief(value)}" for name, value in values
                 if value is not None and not np.all(value != value))
        return f"<{type(self).__name__}{''.join(shown)}>"


class Tabular:
    """Whatever can be had as a table."""

    def table(self) -> Table:
        """A flat array for each column, as pandas, Polars and PyArrow take them."""
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """The table as a pandas.DataFrame."""
        return optional("pandas").DataFrame(self.table())


class Batch(Record, Tabular):
    """An array for each quantity. `shape` is that of the input, and vectors add an axis of 3."""

    shape: Shape
    _columns: Columns

    def __init__(self, columns: Columns, shape: Shape, **values: Any) -> None:
        self.__dict__.update(columns if len(shape) == 1 else
                             {name: column.reshape(shape + column.shape[1:])[()]
                              for name, column in columns.items()},
                             shape=shape, _columns=columns, **values)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("the result for a single input has no length")
        return self.shape[0]

    def __bool__(self) -> bool:
        return 0 not in self.shape

    def table(self) -> Table:
        """A row for each point, with a flat array for each column."""
        return flatten(self._columns)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.shape}: {', '.join(self._columns)}>"


class Items(Sequence[T], Tabular):
    """A list of objects that is also a table: `items[0]` is one, and `items["de"]` a column."""

    def __init__(self, make: Callable[[int], T], columns: Callable[[], Columns],
                 indices: range | Ints, name: str, measures: Callable[[], Columns] = dict) -> None:
        """`measures` gives further columns, which take work and so wait until they are wanted."""
        self._make, self._columns, self._indices, self._name = make, columns, indices, name
        self._measures = measures

    def _at(self, indices: range | Ints) -> "Items[T]":
        return Items(self._make, self._columns, indices, self._name, self._measures)

    def __len__(self) -> int:
        return len(self._indices)

    def __iter__(self) -> Iterator[T]:
        return map(self._make, map(int, self._indices))

    @overload
    def __getitem__(self, key: int) -> T: ...

    @overload
    def __getitem__(self, key: slice | list[int] | NDArray[Any]) -> "Items[T]": ...

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            columns = self._columns()
            columns = columns if key in columns else self._measures()
            columns = columns if key in columns else self._table()
            return _as_array(columns[key])[self._positions()]
        if isinstance(key, slice):
            return self._at(self._indices[key])
        if isinstance(key, (list, np.ndarray)):
            return self._at(self._positions()[key])
        try:
            index = self._indices[key]
        except IndexError:
            raise IndexError(f"there is no item {key} among {len(self)} {self._name}") from None
        return self._make(int(index))

    def _positions(self) -> Ints:
        indices = self._indices
        if isinstance(indices, range):
            return np.arange(indices.start, indices.stop, indices.step)
        return indices

    def _table(self) -> Table:
        return flatten(self._columns() | self._measures())

    def table(self) -> Table:
        """A row for each item, with a flat array for each column."""
        positions = self._positions()
        return {name: column[positions] for name, column in self._table().items()}

    def __repr__(self) -> str:
        most = 6
        try:
            shown = [repr(item) for item in self[:most]]
        except OutdatedError:
            return f"<{len(self)} {self._name}, outdated>"
        if len(self) > most:
            shown.append(f"... {len(self)} {self._name} in all")
        return "[" + ",\n ".join(shown) + "]"
