"""Output files that appear whole or not at all."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from typing import BinaryIO

# /dev/stdout and its like are links into these folders. Linux has the first two forms, macOS the last.
_DESCRIPTOR = re.compile(r"(?:/proc/(?P<process>\d+)(?:/task/\d+)?|/dev)/fd/(?P<number>\d{1,9})")
_MAX_LINKS = 40
_WINDOWS = sys.platform == "win32"
# On Windows, a virus scanner or an indexer may hold a file open for a moment.
_RETRY_SECONDS = (0.01, 0.05, 0.2, 0.5)


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of `path` only if the block ends without an error.

    A link is followed, and a replaced file keeps its permissions. A device, a named pipe or an open
    descriptor such as /dev/stdout cannot be replaced, so it is written directly.
    """
    name = os.fspath(path)
    target = destination(name)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        mode = None
    if descriptor := _DESCRIPTOR.fullmatch(target):
        with _naming(name, None), _continuing(name, descriptor) as stream:
            yield stream
        return
    if mode is not None and not stat.S_ISREG(mode):
        with _naming(name, None), open(name, "wb") as file:
            yield file
        return
    if mode is not None and not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), name)

    folder, base = os.path.split(target)
    partial = os.path.join(folder, f".{base[:40]}.{os.urandom(6).hex()}.part")
    try:
        with _naming(name, partial):
            with _named_at_the_end(partial) as file:
                if mode is not None:
                    os.chmod(file.fileno() if os.chmod in os.supports_fd else partial, stat.S_IMODE(mode))
                yield file
            _replace(partial, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(partial)


@contextlib.contextmanager
def _named_at_the_end(path: str) -> Iterator[BinaryIO]:
    """Where Linux allows it, the file has no name while it is written, so a killed process leaves nothing."""
    number = None
    if sys.platform == "linux" and os.path.isdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            number = os.open(os.path.dirname(path), os.O_TMPFILE | os.O_WRONLY, 0o666)
    with open(path, "xb") if number is None else open(number, "wb") as file:
        yield file
        if number is not None:
            file.flush()
            # With a folder's descriptor, Python follows the link. An absolute path ignores the descriptor.
            os.link(f"/proc/self/fd/{number}", path, src_dir_fd=number)


def destination(name: str) -> str:
    """Follow links as the system would on opening `name`, but stop at the name of a descriptor.

    `os.path.realpath` alone would not do. It turns `absent/../file` into `file`, although the system
    refuses that path, and it turns /dev/stdout into the file that the output is redirected to.
    """
    path = name
    try:
        for _ in range(_MAX_LINKS):
            folder, base = os.path.split(path)
            os.stat(folder or os.curdir)
            folder = os.path.realpath(folder)
            path = os.path.join(folder, base)
            if _DESCRIPTOR.fullmatch(path):
                os.stat(path)  # A descriptor that is closed now could later be one of our own files.
                return path
            if not os.path.islink(path):
                return path
            path = os.path.join(folder, os.readlink(path))
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP), name)


class _ForwardOnly(io.FileIO):
    """A file in which a writer must not go back, because what lies behind it is not its own."""

    def seekable(self) -> bool:
        return False


@contextlib.contextmanager
def _continuing(name: str, descriptor: re.Match[str]) -> Iterator[BinaryIO]:
    """Write after what a descriptor's file holds. To open its name afresh would empty the file."""
    import fcntl

    if descriptor["process"] is None or descriptor["process"] == os.readlink("/proc/self"):
        number = os.dup(int(descriptor["number"]))
    else:
        number = os.open(name, os.O_WRONLY | os.O_APPEND)
    try:
        flags, status = fcntl.fcntl(number, fcntl.F_GETFL), os.fstat(number)
        if flags & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "it is open for reading only", name)
        is_new = stat.S_ISREG(status.st_mode) and status.st_size == 0 and not flags & os.O_APPEND
        kind = io.FileIO if is_new else _ForwardOnly
        with io.BufferedWriter(kind(number, "w", closefd=False)) as file:
            yield file
            if is_new:
                file.seek(0, os.SEEK_END)  # The position is shared with whoever writes next.
    finally:
        os.close(number)


def _replace(partial: str, target: str) -> None:
    """Put the finished file in place. Windows refuses that while the old one is open or mapped."""
    for pause in (*_RETRY_SECONDS, None):
        try:
            os.replace(partial, target)
            return
        except PermissionError:
            if not _WINDOWS:
                raise
            if pause is not None:
                time.sleep(pause)
    message = (
        "Windows cannot replace a file that is in use: close the program, or delete the Graph, "
        "that has it open, or choose another name"
    )
    raise PermissionError(errno.EACCES, message, partial)


@contextlib.contextmanager
def _naming(name: str, partial: str | None) -> Iterator[None]:
    """Make a failure to write name the file that the user asked for."""
    try:
        yield
    except OSError as error:
        out_of_space = error.filename is None and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        if out_of_space or (partial is not None and error.filename == partial):
            raise OSError(error.errno, error.strerror, name) from None
        raise
