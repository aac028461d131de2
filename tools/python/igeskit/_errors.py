"""Exceptions, and the warnings that stand for the library's diagnostics."""
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import FrameType
from typing import Any, Literal

MOST_WARNINGS_A_CODE = 3


def _located(message: str, de: int | None, line: int | None, file: str | None) -> str:
    where = f"{file}:{line}" if file and line else file or (line and f"line {line}")
    return ": ".join(part for part in (where, de and f"D{de}", message) if part)


class _Finding(Exception):
    """What errors and warnings both carry."""

    code: str = ""
    message: str
    de: int | None
    line: int | None
    file: str | None

    def __init__(self, message: str, de: int | None = None, line: int | None = None,
                 file: str | None = None) -> None:
        super().__init__(message)
        self.message, self.de, self.line, self.file = message, de or None, line or None, file

    def __str__(self) -> str:
        return _located(self.message, self.de, self.line, self.file)


class IgesError(_Finding):
    """A call failed. `code` is a stable word; `de` and `line` say where, or are None."""


class ArgumentError(IgesError, ValueError):
    """The library cannot take an argument, such as a ray without a direction."""

    code = "argument"


class FormatError(IgesError, ValueError):
    """The input is not IGES that can be read."""

    code = "format"


class NotFoundError(IgesError, KeyError):
    """There is no such entity, or nothing to work on."""

    code = "not-found"


class KindError(IgesError, TypeError):
    """The entity is not of the kind that was asked for."""

    code = "kind"


class BrokenError(IgesError):
    """The entity, or one that it needs, is damaged."""

    code = "broken"


class DomainError(IgesError, ValueError):
    """A parameter is outside its range, or the range is infinite."""

    code = "domain"


class InvalidError(IgesError, ValueError):
    """The values describe no valid entity or shape."""

    code = "invalid"


class UnsupportedError(IgesError):
    """This shape cannot answer this question."""

    code = "unsupported"


class LimitError(IgesError):
    """One of the library's limits was passed."""

    code = "limit"


class OutOfMemoryError(IgesError, MemoryError):
    """Memory ran out, or `max_memory` was reached."""

    code = "memory"


class InputOutputError(IgesError, OSError):
    """The library could not read a file. What Python opens raises its own OSError."""

    code = "io"


class OutdatedError(IgesError, RuntimeError):
    """The model was edited after this object was made from it."""

    code = "outdated"


class BusyError(IgesError, RuntimeError):
    """An edit was refused because another call is using the model."""

    code = "busy"


_ERRORS = {kind.code: kind for kind in IgesError.__subclasses__()}


def error_for(code: str, message: bytes, de: int, line: int) -> IgesError:
    """The exception for a failure in C."""
    error = _ERRORS.get(code, IgesError)(message.decode(errors="replace"), de, line)
    error.code = code
    return error


class IgesWarning(_Finding, UserWarning):
    """A diagnostic as a warning, with its `code`, `de` and `line`."""

    def __str__(self) -> str:
        return f"{super().__str__()} [{self.code}]"


class RepairWarning(IgesWarning):
    """Something was guessed, repaired or passed over."""


class DamageWarning(IgesWarning):
    """Something cannot be used, and is missing from the results."""


@dataclass(frozen=True)
class Diagnostic:
    """One finding about a file or a result."""

    severity: Literal["warning", "error"]
    code: str
    de: int | None
    line: int | None
    message: str

    def __str__(self) -> str:
        text = _located(self.message, self.de, self.line, None)
        return f"{self.severity}: {text} [{self.code}]"


def diagnostics_from(records: Iterable[Mapping[str, Any]]) -> list[Diagnostic]:
    return [Diagnostic("warning" if each["severity"] == 1 else "error", each["code"],
                       each["de"] or None, each["line"] or None, each["message"])
            for each in records]


def _level_of_user() -> int:
    """The `stacklevel` at which our caller's warning names the user's line."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


def warn(found: list[Diagnostic], file: str | None) -> None:
    """Warn of the first few findings with each code; the last of those counts the rest."""
    totals = Counter((each.severity, each.code) for each in found)
    seen: Counter[tuple[str, str]] = Counter()
    for each in found:
        key = (each.severity, each.code)
        seen[key] += 1
        if seen[key] > MOST_WARNINGS_A_CODE:
            continue
        rest = totals[key] - seen[key] if seen[key] == MOST_WARNINGS_A_CODE else 0
        message = each.message + (f" (and {rest} more like it)" if rest else "")
        kind = RepairWarning if each.severity == "warning" else DamageWarning
        warning = kind(message, each.de, each.line, file)
        warning.code = each.code
        warnings.warn(warning, stacklevel=_level_of_user())
