"""Paths and file objects, in and out."""
import gzip
import io
import os
import shutil
import stat
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Protocol, TypeVar

from ._errors import FormatError, OutOfMemoryError

T = TypeVar("T")
GZIP_MAGIC = b"\x1f\x8b"


class Readable(Protocol):
    def read(self) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Source = str | os.PathLike[str] | bytes | bytearray | memoryview | Readable
Target = str | os.PathLike[str] | Writable


def _unzip(data: bytes, max_memory: int | None) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            unzipped = io.BytesIO()
            while chunk := stream.read(1 << 20):
                unzipped.write(chunk)
                if max_memory and unzipped.tell() > max_memory:
                    raise OutOfMemoryError(f"it unzips to more than {max_memory} bytes")
            return unzipped.getvalue()
    except (OSError, EOFError, zlib.error) as error:
        raise FormatError(f"the gzip data is damaged: {error}") from None


def contents(source: Source, max_memory: int | None) -> bytes | None:
    """The bytes, unzipped; or None for a plain file, which the library reads itself."""
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb") as file:
            if stat.S_ISREG(os.fstat(file.fileno()).st_mode) and file.peek(2)[:2] != GZIP_MAGIC:
                return None
            data = file.read()
    elif isinstance(source, (bytes, bytearray, memoryview)):
        data = bytes(source)
    elif hasattr(source, "read") and not isinstance(source, io.TextIOBase):
        data = bytes(source.read())
    else:
        raise TypeError("expected a path, bytes or a file that is open in binary mode, "
                        f"not {type(source).__name__}")
    return _unzip(data, max_memory) if data.startswith(GZIP_MAGIC) else data


def path_of(target: object) -> Path | None:
    return Path(target) if isinstance(target, (str, os.PathLike)) else None


def format_of(target: Target, given: str | None, formats: Mapping[str, T],
              default: str | None = None) -> T:
    """The format that is given, or else that of the name's extension."""
    path = path_of(target) or path_of(getattr(target, "name", None))
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix[1:] if path else ""
    is_stream = path_of(target) is None
    name = given or (suffix if suffix in formats or not is_stream else "") or default
    if name is None or name.lower() not in formats:
        found = f"is {name!r}" if name else "must be given"
        raise ValueError(f"the format {found}, expected one of: {', '.join(formats)}")
    return formats[name.lower()]


@contextmanager
def _replacing(path: Path) -> Iterator[io.BufferedWriter]:
    """A regular file is replaced only once the new one is whole."""
    if path.exists() and not path.is_file():
        with open(path, "wb") as device:
            yield device
        return
    place = path.resolve()
    draft = place.with_name(f".igeskit-{os.urandom(6).hex()}")
    try:
        file = open(draft, "xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        with file:
            yield file
        if place.exists():
            shutil.copymode(place, draft)
        draft.replace(place)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def writing(target: Target) -> Iterator[Callable[[bytes], object]]:
    """A function that writes bytes to the target, through gzip if a path ends in .gz."""
    with ExitStack() as stack:
        if isinstance(target, (str, os.PathLike)):
            file = stack.enter_context(_replacing(Path(target)))
            if Path(target).suffix.lower() == ".gz":
                yield stack.enter_context(gzip.GzipFile("", "wb", fileobj=file, mtime=0)).write
            else:
                yield file.write
        elif isinstance(target, io.RawIOBase):  # Which may take only a part of what it is given.
            buffered = io.BufferedWriter(target)
            stack.callback(buffered.detach)
            yield buffered.write
        elif hasattr(target, "write") and not isinstance(target, io.TextIOBase):
            yield target.write
        else:
            raise TypeError("expected a path or a file that is open in binary mode, "
                            f"not {type(target).__name__}")
