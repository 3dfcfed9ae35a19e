"""What the fuzzer runs. Whatever its bytes, a target must end in a valid graph or an InputError.

Each row of the table of formats is a target under its own name.
"""

import contextlib
import runpy
import warnings
import zlib
from functools import partial
from pathlib import Path

import numpy as np

import fourcycle as fc
from fourcycle._io.detect import FORMATS
from fourcycle._io.formats import sized as _sized
from fourcycle._io.scan import native as _native
from fourcycle._io.scan import text as _text
from fourcycle._store import header as _fcg

SEEDS = runpy.run_path(str(Path(__file__).with_name("seeds.py")))
OPTIONS = [
    {},
    {"bipartite": True},
    {"bipartite": False},
    {"header": True},
    {"header": False},
    {"header": False, "columns": (2, 0)},
    {"columns": ("a", "b")},
    {"columns": (0, 1, 2, 3)},
    {"delimiter": "->"},
    {"lift": 3},
]
LAYOUTS = [
    {"columns": (0, 1)},
    {"columns": (2, 1), "header": b"a,b\n", "width": 3, "marked_rows": True, "value_column": 0},
    {"columns": (0, 2), "vertex_rows": True, "quote": "'", "mark": ":"},
    {"columns": (1, 2), "tags": "ae"},
]


def outcome(build):
    """Return a checked graph's parts, or None if it was refused."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            graph = build()
        labels = graph.labels.tolist()
    except fc.InputError:
        return None
    indptr, indices = graph.indptr.tolist(), graph.indices.tolist()
    entries = [(u, v) for u in range(graph.num_vertices) for v in indices[indptr[u] : indptr[u + 1]]]
    assert indptr == sorted(indptr)
    assert (indptr[0], indptr[-1], len(labels)) == (0, len(indices), graph.num_vertices)
    assert len(set(entries)) == len(indices)
    assert set(entries) == {(v, u) for u, v in entries if u != v}
    assert graph.num_left is None or all((u < graph.num_left) != (v < graph.num_left) for u, v in entries)
    return entries, labels, graph.num_left


def read(path, content, block_bytes=None, **options):
    # With a small limit, a header's claims cost the fuzzer no time.
    saved = _text.BLOCK_BYTES, _sized._FREE_VERTICES
    _text.BLOCK_BYTES, _sized._FREE_VERTICES = block_bytes or saved[0], 1000
    try:
        path.unlink(missing_ok=True)  # File systems flush a file that is overwritten, which is slow.
        path.write_bytes(content)
        return outcome(lambda: fc.read(path, **options))
    finally:
        _text.BLOCK_BYTES, _sized._FREE_VERTICES = saved


def with_options(data):
    """Split an input into the options that its first byte picks, and the rest."""
    return OPTIONS[sum(data[:1]) % len(OPTIONS)], data[1:]


def as_zip(data, suffix=""):
    """Zip the files of an input, so that no checksum stops a mutation at the door."""
    pieces = data.split(SEEDS["SEPARATOR"])
    names = [name[:40].decode("latin-1").replace("\0", "_") + suffix for name in pieces[::2]]
    return SEEDS["zipped"]({name or "_": content for name, content in zip(names, pieces[1::2], strict=False)})


def text(data, path, format=None):
    """Options and a text, which must read the same wherever its blocks are cut."""
    options, content = with_options(data)
    whole = read(path, content, format=format, **options)
    assert whole == read(path, content, block_bytes=1 + len(content) // 3, format=format, **options)
    return whole


def binary(data, path, format=None):
    """Options and any file."""
    options, content = with_options(data)
    return read(path, content, format=format, **options)


def archive(data, path):
    """Options and the files of an archive, which may be a workbook or a folder of parts."""
    options, files = with_options(data)
    return read(path, as_zip(files), **options)


def npz(data, path):
    """The arrays of a sparse matrix."""
    return read(path, as_zip(data, ".npy"), format="npz")


def scanner(data, path):
    """A byte that picks the layout, and a block for the native scanners, with the least room they ask for."""
    choice, block = sum(data[:1]), _native.with_line_feeds(data[1:]) + b"\n"
    native = _native.Scanner(
        delimiter=["", ",", "\t", "::"][choice % 4], comments="#%", **LAYOUTS[choice // 4 % 4]
    )
    lines = _native.count_lines(block)
    ids, widths = np.empty(2 * len(block), np.uint8), np.empty(lines, np.int64)
    native.split(block)
    native.whole_records(block)
    native.numbers(block, np.empty(len(block) + lines), widths)
    native.fields(block, ids, np.empty(len(block) + lines + 1, np.uint32), widths)
    native.indices(block, np.empty((2, lines), np.uint32), (9, 2**32 - 2))
    native.integers(block, np.empty((2, lines), np.uint32), None)
    values = np.zeros((lines, _native.VALUE_BYTES), np.uint8) if choice // 4 % 4 == 1 else None
    ends, bounds = np.empty((2, lines), np.uint64), np.empty(2 * lines + 1, np.uint32)
    (found, unsigned), general = (
        native.integers(block, ends, values),
        native.texts(block, ids, bounds, values),
    )
    if not found["fault"]:
        assert (found["fault"], found["rows"]) == (general["fault"], general["rows"])
        numbers = (ends if unsigned else ends.view(np.int64))[:, : found["rows"]].T.ravel().tolist()
        assert numbers == [
            int(ids[bounds[i] : bounds[i + 1]].tobytes().split()[0]) for i in range(len(numbers))
        ]
    return general


def events(data, path):
    """Options and a table whose third column has signs or times."""
    options, content = with_options(data)
    path.unlink(missing_ok=True)
    path.write_bytes(content)
    options = {name: value for name, value in options.items() if name != "lift"}
    calls = [partial(fc.count_signed, sign=2, repeats="sum"), partial(fc.count_directed)]
    calls += [
        partial(function, time=2, window=window)
        for function in (fc.count_temporal, fc.count_rings)
        for window in (3, "3D")
    ]
    found = []
    for call in calls:
        with contextlib.suppress(fc.InputError), warnings.catch_warnings():
            warnings.simplefilter("error")
            found.append(call(path, per="row", **options))
            assert np.min(found[-1], initial=0) == 0
    return found or None


def fcg(data, path):
    """A saved graph whose checksums are made right, as a crafted file's would be."""
    if len(data) >= _fcg.HEADER_BYTES:
        header = _fcg.Header(*_fcg._FIELDS.unpack_from(data))
        cuts = _fcg.HEADER_BYTES, header.indptr_start, header.labels_start, header.sides_start, len(data)
        crcs = [zlib.crc32(data[cuts[i] : cuts[i + 1]]) for i in range(4)]
        data = _fcg.Header(*header[:-4], *crcs).pack() + data[_fcg.HEADER_BYTES :]
    return read(path, data, format="fcg")


def csr(data, path):
    """A byte for the type, one for the length of indptr, and then a byte for each item."""
    kind, length = data[:2].ljust(2, b"\0")
    values = np.frombuffer(data[2:], np.int8).astype(["i4", "u4", "i8", "u8", "i1", ">u2"][kind % 6])
    return outcome(lambda: fc.Graph.from_csr(values[:length].copy(), values[length:].copy()))


def seeds(target, path):
    """Return valid inputs for a target to start from."""
    name = next(name for name in TARGETS if TARGETS[name] is target)
    contents = SEEDS["TEXTS"].get(name) or SEEDS["MAKERS"][name](path)
    no_options = b"" if target in (npz, fcg, scanner, csr) else b"\0"
    return [no_options + content for content in contents]


TARGETS = {row.name: partial(binary if row.binary else text, format=row.name) for row in FORMATS}
TARGETS |= {target.__name__: target for target in (text, events, archive, npz, fcg, scanner, csr)}
TARGETS["wrappers"] = binary
# A workbook is a zip, and has seeds of its own.
TARGETS["xlsx"] = partial(archive)
