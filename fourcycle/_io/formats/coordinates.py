"""MatrixMarket and DIMACS: a size line, and then one entry on each line, with ids from 1."""

import itertools
import re
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.csr import Chunk, check_vertex_count
from ..._construct.matrices import summed
from ..._graph import Graph, from_chunks
from ..._utils.allocation import transient_array
from ..._utils.errors import InputError
from ..request import LineError, Request, excerpt
from ..scan.native import MAX_LINE_BYTES
from ..scan.rows import Rows
from ..scan.text import Block, Text, decode
from .sized import check_claimed_vertices, check_count, check_room, matrix_graph, size_line

_BANNER = re.compile(rb"(?i)(?:[ \t]*(?:%.*)?\n){0,8}?[ \t]*%*[ \t]*MatrixMarket[ \t]+(matrix\b.*)")
_PROBLEM = re.compile(r"p\s+(?:([A-Za-z][\w-]*)\s+)?([0-9]{1,30}(?:\s+[0-9]{1,30})+)")
_VALUE_PARTS = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
# For each symmetry, what turns a value into its mirror image.
_MIRRORS = {"symmetric": np.positive, "skew-symmetric": np.negative, "hermitian": np.conjugate}
_GENERAL = ("general", "unsymmetric", "asymmetric")
_SHORTEST_ENTRY = len("1 1\n")


def read_matrix_market(text: Text, request: Request) -> Graph:
    request.allow("a MatrixMarket file")
    dense, parts, symmetry = _read_banner(text)
    wanted = "rows and columns" if dense else "rows, columns and entries; without it, the format is edgelist"
    height, width, *entries = size_line(text, (3 - dense,), f"the MatrixMarket size line ({wanted})")
    shape, symmetric, zeros = (height, width), symmetry in _MIRRORS, 0
    if symmetric and height != width:
        raise InputError(f"the matrix is declared {symmetry}, but is {height} by {width}")
    check_vertex_count(max(shape))
    request.note(f"MatrixMarket, {height:,} by {width:,}, {symmetry}")
    if dense:
        chunks = _dense_entries(text, shape, max(parts, 1), symmetry)
    else:
        check_room(text, entries[0], _SHORTEST_ENTRY, "entries")
        # Some collections leave out every value.
        if parts and not re.match(rb"(?:\s*+[%#].*\n)*+\s*+\S++[ \t]++\S++[ \t]*+\n", text.sample()[0]):
            chunks, count, zeros = _valued_entries(text, shape, parts, symmetry)
        else:
            chunks = (rows := Rows(comments="%#")).indices(text, shape)
            count = rows.tally["rows"]
            if parts and rows.widest.fields > 2:
                raise LineError(rows.narrowest.line, "the entry has no value")
        check_count(count, entries[0], "entries")
    return matrix_graph(chunks, shape, request, symmetric=symmetric, stored_zeros=zeros)


def _read_banner(text: Text) -> tuple[bool, int, str]:
    """Return whether the matrix is dense, how many numbers make a value, and the symmetry."""
    if not (banner := _BANNER.match(text.sample()[0])):
        return False, 1, "general"
    text.skip(banner.end() + 1)
    words = decode(banner[1]).lower().split()
    known = {"matrix", "coordinate", "array", *_VALUE_PARTS, *_MIRRORS, *_GENERAL}
    if unknown := [word for word in words[:4] if word not in known]:
        raise LineError(text.line - 1, f"{excerpt(unknown[0])} in the MatrixMarket banner is not understood")
    parts = next((_VALUE_PARTS[word] for word in words if word in _VALUE_PARTS), 1)
    return "array" in words, parts, next((word for word in words if word in _MIRRORS), "general")


def _valued_entries(
    text: Text, shape: tuple[int, int], parts: int, symmetry: str
) -> tuple[list[Chunk], int, int]:
    """Return the entries that are edges, the number in the file, and how many are zero. Repeats add up."""
    blocks = list(text.scan(partial(_scan_entries, shape, parts, symmetry), MAX_LINE_BYTES))
    count, zeros = sum(len(rows) + zeros for rows, _, _, zeros in blocks), sum(block[3] for block in blocks)
    entries = [block[:3] for block in blocks if len(block[0])]
    may_cancel = any(parts == 2 or values.min() < 0 for _, _, values in entries)
    if may_cancel and not any(_ascend([entry[:2][::step] for entry in entries]) for step in (1, -1)):
        with np.errstate(invalid="ignore", over="ignore"):
            entries = list(summed(iter(entries), shape[1]))
        zeros += sum(int(np.count_nonzero(values == 0)) for _, _, values in entries)
        entries = [(rows[values != 0], columns[values != 0], values) for rows, columns, values in entries]
    return [(rows, columns) for rows, columns, _ in entries if len(rows)], count, zeros


def _scan_entries(
    shape: tuple[int, int], parts: int, symmetry: str, block: Block
) -> tuple[Any, Any, Any, int]:
    numbers, widths, lines, _ = block.numbers()
    widths, lines = widths[widths > 0], lines[widths > 0]
    if widths.min(initial=4) < 2 + parts:
        raise block.fault(int(lines[widths.argmin()]), "the entry has no value")
    if len(numbers) != (2 + parts) * len(widths):
        numbers = numbers[(widths.cumsum() - widths)[:, None] + np.arange(2 + parts)]
    table = numbers.reshape(-1, 2 + parts)
    ends = transient_array(2 * len(table), np.uint32).reshape(2, -1)
    for end, size in enumerate(shape):
        with np.errstate(invalid="ignore"):
            ends[end] = table[:, end]
        if (wrong := (ends[end] != table[:, end]) | (np.subtract(ends[end], 1, out=ends[end]) >= size)).any():
            problem = f"the {('first', 'second')[end]} id must be a whole number from 1 to {size}"
            raise block.fault(int(lines[wrong.argmax()]), problem)
    values = table[:, 2:].copy().view(complex if parts == 2 else float).ravel()
    if not values.all():
        ends, values = ends.compress(values != 0, axis=1), values[values != 0]
    if symmetry in _MIRRORS and (upper := ends[0] < ends[1]).any():
        ends[:, upper], values[upper] = ends[::-1, upper], _MIRRORS[symmetry](values[upper])
    if (values == values[:1]).all():
        values = np.broadcast_to(values[:1].copy(), values.shape)  # This takes no memory.
    return ends[0], ends[1], values, len(table) - len(values)


def _ascend(chunks: list[tuple[NDArray[Any], ...]]) -> bool:
    """Tell whether the entries are in strict order, as in most files, so that none repeats."""
    last = np.empty(0, np.uint64)
    for major, minor in chunks:
        keys = np.append(last, major.astype(np.uint64) << np.uint64(32) | minor)
        if (keys[1:] <= keys[:-1]).any():
            return False
        last = keys[-1:]
    return True


def _dense_entries(text: Text, shape: tuple[int, int], parts: int, symmetry: str) -> list[Chunk]:
    """Find the non-zeros of values listed by column; with a symmetry, only the lower triangle is."""
    height, skipped, triangle = shape[0], int(symmetry == "skew-symmetric"), symmetry in _MIRRORS
    count = (height - skipped) * (height - skipped + 1) // 2 if triangle else height * shape[1]
    check_room(text, count * parts, len("1\n"), "values")
    done, found = 0, [np.empty(0, np.int64)]
    for numbers in text.scan(Block.numbers):
        found.append((np.flatnonzero(numbers.values) + done) // parts)
        done += len(numbers.values)
    check_count(done, count * parts, "values")
    places = np.concatenate(found)
    places = places[np.diff(places, prepend=-1) > 0]  # A complex value may have been found twice.
    columns, rows = np.divmod(places, max(height, 1))
    if triangle:
        starts = np.fromiter(itertools.accumulate(range(height - skipped, 0, -1), initial=0), np.int64)
        columns = starts.searchsorted(places, side="right") - 1
        rows = places - starts[columns] + columns + skipped
    return [(rows.astype(np.uint32), columns.astype(np.uint32))]


def read_dimacs(text: Text, request: Request) -> Graph:
    request.allow("a DIMACS file")
    line = text.next_line(("c", "%", "#"))
    if not (problem := _PROBLEM.fullmatch(line)):
        raise LineError(
            text.line - 1, f"expected a problem line such as 'p edge 5 8', but found {excerpt(line)}"
        )
    kind, sizes = (problem[1] or "").lower(), list(map(int, problem[2].split()))
    if kind in ("cnf", "wcnf", "sat", "hs", "htd") or (kind == "ocr" and len(sizes) < 3):
        raise LineError(text.line - 1, f"{excerpt(line)} starts a formula or a hypergraph, not a graph")
    # PACE 2024 gives the size of each side, and numbers the second on from the first.
    vertices, edges = (sizes[0] + sizes[1], sizes[2]) if kind == "ocr" else sizes[:2]
    check_vertex_count(vertices)
    check_room(text, edges, _SHORTEST_ENTRY, "edges")
    request.note("DIMACS")
    if kind == "ocr" and len(sizes) > 3:  # A fourth number announces an order of the vertices.
        while order := re.match(rb"(?:[ \t]*+(?:c.*|[0-9]*+[ \t]*+)\n)++", text.sample()[0]):
            text.skip(order.end())
    # The PACE challenges leave out the letter in front of each edge. The other letters describe vertices.
    first_edge = re.search(rb"(?m)^[ \t]*([ae0-9])", text.sample()[0])
    tagged = first_edge is None or first_edge[1].isalpha()
    rows = Rows((1, 2) if tagged else (0, 1), comments="cnvdxs%#", tags="ae" * tagged)
    chunks, found = rows.indices(text, (vertices, vertices)), rows.tally["rows"]
    if kind == "ocr" and request.bipartite is not False:
        chunks = [(np.minimum(*chunk), np.maximum(*chunk)) for chunk in chunks]
        if any(left.max() >= sizes[0] or right.min() < sizes[0] for left, right in chunks):
            raise InputError("an edge joins two vertices on the same side")
        request.two_sides(True, "the problem line gives their sizes")
        check_claimed_vertices(vertices, found)
        graph = from_chunks(chunks, sizes[:2], np.arange(1, vertices + 1))
    else:
        graph = matrix_graph(chunks, (vertices, vertices), request)
    if (found, graph.num_edges) != (2 * edges, edges):  # Some files list each edge both ways.
        check_count(found, edges, "edges")
    return graph
