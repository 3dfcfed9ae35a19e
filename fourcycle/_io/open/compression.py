"""Undoes gzip, bzip2, xz and Zstandard compression, each known by its first bytes."""

import re
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..._utils.errors import require
from ..request import Request
from .source import Source

_INPUT_BYTES = 1 << 16
_PADDING = b"\0\t\n\r "


class _Streams:
    """Compressed streams that follow each other, as parallel compressors and `cat` write them.

    The standard library's files take a later stream that they cannot start for the end of the data.
    """

    def __init__(self, start: Callable[[], Any], source: Source) -> None:
        self._start, self._source, self._decompressor = start, source, start()

    def read(self, size: int) -> bytes:
        while True:
            data = b""
            if self._decompressor.eof:
                if not self._find_next_stream():
                    return b""
                self._decompressor = self._start()
            if self._decompressor.needs_input and not (data := self._source.read(_INPUT_BYTES)):
                raise EOFError("it ends in the middle of a stream")
            output: bytes = self._decompressor.decompress(data, size)
            if self._decompressor.eof:
                self._source.put_back(self._decompressor.unused_data)
            if output:
                return output

    def _find_next_stream(self) -> bool:
        """Pass any padding, and tell whether more follows."""
        while (head := self._source.peek(1)) and head in _PADDING:
            self._source.put_back(self._source.read(_INPUT_BYTES).lstrip(_PADDING))
        return bool(head)


def _open_gzip(source: Source) -> Any:
    import gzip

    stream: Any = source
    return gzip.GzipFile(fileobj=stream, mode="rb")


def _open_bzip2(source: Source) -> Any:
    import bz2

    return _Streams(bz2.BZ2Decompressor, source)


def _open_xz(source: Source) -> Any:
    import lzma

    return _Streams(partial(lzma.LZMADecompressor, lzma.FORMAT_XZ), source)


def _open_zstandard(source: Source) -> Any:
    module = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    zstd = require(module, extra="zstd", purpose="Reading Zstandard")
    # By default the library refuses the windows above 128 MiB that `zstd --long` can use.
    window = zstd.DecompressionParameter.window_log_max
    return _Streams(partial(zstd.ZstdDecompressor, options={window: window.bounds()[1]}), source)


class _Compression(NamedTuple):
    name: str
    signature: bytes
    suffixes: str
    open: Callable[[Source], Any]


_COMPRESSIONS = (
    _Compression("gzip", rb"\x1f\x8b", r"\.gz$", _open_gzip),
    _Compression("bz2", rb"BZh[1-9](1AY&SY|\x17rE8P)", r"\.bz2$", _open_bzip2),
    _Compression("xz", rb"\xfd7zXZ\0", r"\.xz$", _open_xz),
    # The second signature is that of a skippable frame, with which pzstd starts.
    _Compression("Zstandard", rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", r"\.zstd?$", _open_zstandard),
)


def decompressed(source: Source, request: Request) -> Source | None:
    """Return what a compressed source holds, or None if it is not compressed."""
    for compression in _COMPRESSIONS:
        if re.match(compression.signature, source.peek(10)):
            request.note(compression.name)
            name = re.sub(compression.suffixes, "", source.name)
            return Source(compression.open(source), name, wrapper=compression.name)
    return None
