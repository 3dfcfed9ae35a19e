"""Compressed files of several streams, whole and damaged."""

import bz2
import gzip
import io
import itertools
import lzma
import sys

import pytest
from reading import SQUARE, edges_of

import fourcycle as fc
from fourcycle import InputError

ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
PIECES = b"1 2\n2 3\n", b"3 4\n", b"4 1\n"


def zstandard(data):
    zstd = pytest.importorskip(ZSTD)
    return zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1})


COMPRESSORS = {
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstandard,
}


@pytest.fixture
def edges_in(monkeypatch):
    """Read bytes through standard input, which is quicker than a file. Return None for a refusal."""

    def read(data):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            return edges_of(fc.read("-"))
        except InputError:
            return None

    return read


@pytest.mark.parametrize("kind", COMPRESSORS)
@pytest.mark.parametrize("padding", [0, 4, 200_000])
def test_streams_follow_each_other(edges_in, kind, padding):
    streams = [COMPRESSORS[kind](piece) + bytes(padding) for piece in (b"", *PIECES, b"")]
    assert edges_in(b"".join(streams)) == SQUARE


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_streams_that_are_larger_than_a_block(edges_in, kind):
    streams = [COMPRESSORS[kind](piece * 300_000) for piece in PIECES[1:]]
    assert edges_in(COMPRESSORS[kind](PIECES[0]) + b"".join(streams)) == SQUARE


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_no_flipped_bit_changes_the_graph(edges_in, kind):
    data = b"".join(map(COMPRESSORS[kind], PIECES))
    for place, bit in itertools.product(range(len(data)), range(8)):
        damaged = bytearray(data)
        damaged[place] ^= 1 << bit
        assert edges_in(bytes(damaged)) in (None, SQUARE), (place, bit)


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_a_cut_within_any_stream_is_refused(edges_in, kind):
    streams = list(map(COMPRESSORS[kind], PIECES))
    data, boundaries = b"".join(streams), set(itertools.accumulate(map(len, streams)))
    for size in set(range(10, len(data))) - boundaries:
        assert edges_in(data[:size]) is None, size


@pytest.mark.parametrize("kind", ["bzip2", "xz"])
def test_only_blanks_may_follow_the_last_stream(edges_in, kind):
    data = COMPRESSORS[kind](b"".join(PIECES))
    assert edges_in(data + b"\r\n") == SQUARE
    assert edges_in(data + b"5 6\n") is None


def test_zstandard_skippable_frames(edges_in):
    skippable = b"\x50\x2a\x4d\x18\x04\0\0\0" + b"9 9\n"
    assert edges_in(b"".join(skippable + zstandard(piece) for piece in PIECES) + skippable) == SQUARE
    assert edges_in(zstandard(PIECES[0]) + skippable[:-1]) is None


def test_zstandard_with_a_long_window(edges_in):
    zstd = pytest.importorskip(ZSTD)
    stream = zstd.ZstdCompressor(level=1)
    frame = bytearray(stream.compress(b"".join(PIECES)) + stream.flush())
    frame[5] = (29 - 10) << 3  # The window's descriptor, as `zstd --long=29` writes it for a pipe.
    with pytest.raises(zstd.ZstdError, match="too much memory"):
        zstd.ZstdDecompressor().decompress(frame)
    assert edges_in(bytes(frame)) == SQUARE


def test_the_name_inside_zstandard_counts(read):
    assert "METIS" in read(zstandard(b"2 1\n2\n1\n"), "g.graph.zst")[1]


def test_zstandard_without_its_library_names_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, ZSTD, None)
    with pytest.raises(ImportError, match="'zstd' extra"):
        read(b"\x28\xb5\x2f\xfd")
