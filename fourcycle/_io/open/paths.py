"""Opens a file, a folder or standard input, and unwraps compression and archives."""

import contextlib
import io
import os
import posixpath
import stat
import sys
from collections.abc import Iterator
from typing import Any

from ..._utils.errors import AmbiguousInput, InputError
from ..._utils.progress import Progress
from ..._utils.types import Report
from ..request import Request, listed
from .archives import Archive, archive_kind
from .compression import decompressed
from .parts import Parts, files_below, find_parts
from .source import Source

_MAX_LAYERS = 4


def display_name(path: Any) -> str:
    name = os.fsdecode(path)
    return "standard input" if name == "-" else name


@contextlib.contextmanager
def opened(path: Any, request: Request, progress: bool, scratch_dir: str | None = None) -> Iterator[Source]:
    """Give the graph's own bytes, and say in which file, part and line any fault is found."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    source = Source(None, "")
    try:
        with Progress("reading", progress) as report, contextlib.ExitStack() as stack:
            if os.path.isdir(name := os.fsdecode(path)) and name != "-":
                source = _open_folder(name, stack, report, request)
            else:
                source = _standard_input() if name == "-" else _open_file(name, stack, report)
                source = _unwrapped(source, stack, request, scratch_dir)
            source.scratch_dir = scratch_dir
            yield source
    except AmbiguousInput as error:
        raise AmbiguousInput(f"{display_name(path)}: {error.cause}", error.readings) from None
    except InputError as error:
        place = filter(None, [display_name(path), source.place(getattr(error, "line", None))])
        raise InputError(f"{', '.join(place)}: {error}") from error.__cause__


def _standard_input() -> Source:
    if sys.stdin is None:
        raise InputError("it is closed")
    stream = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
    # A buffered read of a given size would swallow a terminal's Ctrl-D.
    return Source(io.BytesIO(stream.read()) if stream.isatty() else stream, "")


def _open_file(path: str, stack: contextlib.ExitStack, report: Report | None) -> Source:
    file = stack.enter_context(open(path, "rb", buffering=0))  # noqa: SIM115
    source = Source(file, os.path.basename(path).lower())
    status = os.fstat(file.fileno())
    if stat.S_ISREG(status.st_mode) and status.st_size:
        source.file, source.size, source.path = file, status.st_size, path
        if report is not None:
            source.on_read = lambda: report(file.tell(), status.st_size)
    return source


def _open_folder(folder: str, stack: contextlib.ExitStack, report: Report | None, request: Request) -> Parts:
    def open_file(name: str, stack: contextlib.ExitStack) -> Source:
        return _open_file(os.path.join(folder, name), stack, None)

    files = files_below(folder)
    if names := find_parts(files, os.path.basename(os.path.abspath(folder)), open_file):
        return stack.enter_context(contextlib.closing(Parts(names, open_file, request, report)))
    if visible := sorted(name for name in files if not name.startswith((".", "_"))):
        raise InputError(
            f"this is a folder, and no set of parts ({listed(visible)}): name the file to read, "
            "or add an empty file named _SUCCESS if all are parts of one table"
        )
    raise InputError("this is a folder with no data in it")


def _unwrapped(
    source: Source, stack: contextlib.ExitStack, request: Request, scratch_dir: str | None
) -> Source:
    for _ in range(_MAX_LAYERS):
        if inner := decompressed(source, request):
            source = inner
            continue
        if not (kind := archive_kind(source)):
            break
        source.scratch_dir = scratch_dir
        archive = Archive(kind, stack.enter_context(source.seekable()), stack)
        if whole := archive.as_format() or _archived_parts(archive, stack, request):
            return whole
        member = archive.graph(request, stack)
        if source.file is not None:
            member.on_read = source.on_read
        source = member
    return source


def _archived_parts(archive: Archive, stack: contextlib.ExitStack, request: Request) -> Parts | None:
    """Open the parts of a folder that was packed whole, if the archive is one."""
    paths = [name for name in archive.names if not name.startswith("__MACOSX/")]
    folder = posixpath.dirname(posixpath.commonprefix(paths).partition("=")[0])
    prefix = folder + "/" if folder else ""

    def open_file(name: str, stack: contextlib.ExitStack) -> Source:
        return archive.open(prefix + name, stack)

    names = find_parts([path.removeprefix(prefix) for path in paths], posixpath.basename(folder), open_file)
    if not names or len(paths) == 1:
        return None
    request.note(f"a folder in a {archive.kind} archive")
    return stack.enter_context(contextlib.closing(Parts(names, open_file, request, None)))
