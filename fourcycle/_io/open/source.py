"""The bytes of a graph, as every reader gets them."""

import contextlib
import errno
from collections.abc import Callable, Generator, Iterator
from typing import IO, Any

from ..._utils.errors import InputError
from ..._utils.scratch import scratch_file

_COPY_BYTES = 1 << 20


class Source:
    """A stream of bytes that can be looked ahead in. `name` is in lower case, less any ".gz"."""

    def __init__(self, stream: Any, name: str, *, wrapper: str = "") -> None:
        self.name = name
        self.format = ""  # What an archive has shown it to be, as with a workbook.
        # These three are only for a regular file that needed no unwrapping.
        self.file: IO[bytes] | None = None
        self.size: int | None = None
        self.path = ""
        self.vertex_table: Source | None = None  # The nodes.csv of a Netzschleuder archive.
        self.scratch_dir: str | None = None
        self.on_read: Callable[[], None] = lambda: None
        self._stream, self._wrapper, self._ahead = stream, wrapper, b""

    def peek(self, size: int) -> bytes:
        """Return the next `size` bytes, or all that are left, without using them up."""
        pieces, missing = [self._ahead] if self._ahead else [], size - len(self._ahead)
        while missing > 0 and (more := self._pull(missing)):
            pieces.append(more)
            missing -= len(more)
        self._ahead = b"".join(pieces)
        return self._ahead[:size]

    def read(self, size: int = _COPY_BYTES) -> bytes:
        data = self.peek(size)
        self._ahead = self._ahead[size:]
        return data

    def put_back(self, data: bytes) -> None:
        """Make the bytes that were read last the next ones again."""
        self._ahead = data + self._ahead

    def each_part(self) -> Generator[tuple["Source", dict[str, str]], None, None]:
        """Yield each part of a folder with the keys in its path. A file is its own only part."""
        yield self, {}

    def place(self, line: int | None) -> str:
        """Say where a fault is, given its line if it has one."""
        return "" if line is None else f"line {line}"

    def _pull(self, size: int) -> bytes:
        with damage_reported(self._wrapper) if self._wrapper else contextlib.nullcontext():
            data: bytes = self._stream.read(size)
        self.on_read()
        return data

    @contextlib.contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """Give the bytes as a real file, copying them to a nameless one if need be."""
        if self.file is not None:
            self.file.seek(0)
            yield self.file
            return
        with scratch_file(self.scratch_dir) as copy:
            while data := self.read():
                copy.write(data)
            copy.seek(0)
            yield copy


@contextlib.contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Turn whatever a library raises for bad data into an InputError. The system's errors pass."""
    try:
        yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):  # As from a bad seek.
            raise
        raise InputError(f"the {kind} data is truncated or damaged ({error})") from error
