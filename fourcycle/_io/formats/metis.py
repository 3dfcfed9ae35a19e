"""METIS: a line of sizes, and then each vertex's neighbours, with ids from 1."""

import itertools
from collections.abc import Iterable

import numpy as np

from ..._construct.csr import Chunk, build_csr, check_vertex_count
from ..._graph import Dropped, Graph, assemble
from ..._labels import Labels
from ..._utils.errors import InputError
from ..detect import Start
from ..request import LineError, Request
from ..scan.text import Numbers, Text
from .sized import check_claimed_vertices, check_room, size_line

_METIS_CODES = (0, 1, 10, 11, 100, 101, 110, 111)
# In METIS this code means vertex sizes; the 10th DIMACS challenge uses it for loops and repeats.
_MULTIGRAPH_CODE = 100
# An edge list does not mirror so many pairs by chance.
_TELLING_PAIRS = 10
_METIS_SUFFIXES = (".graph", ".metis", ".mgraph", ".chaco")


def looks_like_metis(start: Start) -> bool:
    rows = start.numbers(300)
    # The first lines rule out nearly every edge list, and the whole sample has more to show of a large graph.
    if _listed_pairs(rows) is not None and _lists_agree(start.numbers(), start.complete):
        return True
    filled = [row for row in rows if row]
    # These suffixes are also given to plain edge lists.
    is_edge_list = bool(filled) and (min(filled[0]) < 0 or _is_plain_table(filled))
    return start.name.endswith(_METIS_SUFFIXES) and not is_edge_list


def _is_plain_table(rows: list[list[int]]) -> bool:
    """Tell whether all rows are alike and the first cannot be a size line, as it is smaller than an id."""
    return len({len(row) for row in rows}) == 1 and any(not 0 < row[0] <= rows[0][0] for row in rows)


def _listed_pairs(rows: list[list[int]]) -> set[tuple[int, int]] | None:
    """Return each vertex with each of its neighbours, unless these lines cannot start a METIS file."""
    rows = list(itertools.dropwhile(lambda row: not row, rows))
    if len(rows) < 3 or (layout := _metis_layout(rows[0])) is None:
        return None
    count, (skip, stride) = rows[0][0], layout
    pairs = {(u, v) for u, row in enumerate(rows[1:], 1) for v in row[skip::stride]}
    if any(rows[count + 1 :]) or any(not 1 <= v <= count for _, v in pairs):
        return None
    return pairs if all((v, u) in pairs for u, v in pairs if v < len(rows)) else None


def _lists_agree(rows: list[list[int]], complete: bool) -> bool:
    """Tell whether the lines are a header, and then lists that have each edge at both of its ends."""
    if (pairs := _listed_pairs(rows)) is None:
        return False
    header, *lists = itertools.dropwhile(lambda row: not row, rows)
    mirrored = sum(v <= len(lists) and v != u for u, v in pairs)
    widths = {len(row) for row in lists if row}
    # A path that is listed from its highest id down mirrors itself too. But lists of one length belong to
    # a regular graph, whose header gives exactly their degree.
    like_path = widths == {len(header)} and 2 * header[1] * len(lists) != len(pairs) * header[0]
    if mirrored >= _TELLING_PAIRS and not like_path:
        return True
    if complete:
        return mirrored == len(pairs) == 2 * header[1] and (mirrored > 2 or widths == {1})
    # The first vertices of a large graph may have no neighbour among them. Then the shape must tell.
    stated_degree, degree = 2 * header[1] / max(header[0], 1), len(pairs) / len(lists)
    unlike_edges = max(widths, default=0) > max(len(header), 2) or len(widths) > 2
    fits_header = 0.75 < degree / max(stated_degree, 0.1) < 1.33
    return len(widths | {len(header)}) > 3 or (unlike_edges and fits_header)


def read_metis(text: Text, request: Request) -> Graph:
    request.allow("a METIS file")
    if request.bipartite:
        raise InputError("a METIS file has one set of vertices, and no columns to take as two sides")
    expected = "a METIS header: vertices, edges, and perhaps a format code such as 011"
    header = size_line(text, (2, 3, 4), expected)
    if (layout := _metis_layout(header)) is None:
        raise LineError(text.line - 1, f"expected {expected}")
    blocks: Iterable[Numbers] = text.integers()
    vertices, edges = header[:2]
    check_vertex_count(vertices)
    check_room(text, edges, len("1 "), "edges")
    check_claimed_vertices(vertices, edges + (text.source.size or 0))
    multigraph = False
    if header[2:] == [_MULTIGRAPH_CODE]:
        blocks = list(blocks)
        multigraph = sum(len(block.values) for block in blocks) == edges

    chunks, lines = _metis_entries(blocks, vertices, *((0, 1) if multigraph else layout))
    entries = sum(len(sources) for sources, _ in chunks)
    loops = sum(int((sources == targets).sum()) for sources, targets in chunks)
    # Writers differ on whether a loop is listed, and counted, once or twice.
    if not multigraph and 2 * edges not in (entries, entries + loops, entries - loops):
        cause = (
            f"; it ends after {lines:,} of {vertices:,} vertices, so it is truncated"
            if lines < vertices
            else ""
        )
        raise InputError(
            f"the METIS header gives {edges:,} edges, but the file lists {entries / 2:,.10g}{cause}"
        )
    check_claimed_vertices(vertices, entries + lines)
    csr = build_csr(chunks, vertices, matrix=True)
    if one_way := len(csr.indices) // 2 - csr.mirrored:
        raise InputError(
            f"METIS lists each edge at both of its ends, but this file has {one_way:,} at only one"
        )
    request.note("METIS")
    request.two_sides(False)
    return assemble(
        csr.indptr, csr.indices, Labels([vertices], 1), None, Dropped(csr.loops, csr.repeats // 2), mirrored=0
    )


def _metis_layout(header: list[int]) -> tuple[int, int] | None:
    """Return how many numbers come before a line's neighbours, and how many each neighbour takes."""
    code, constraints = [*header[2:], 0, 0][:2]
    if not 2 <= len(header) <= 4 or min(header) < 0 or code not in _METIS_CODES or constraints >= 2**32:
        return None
    return code // 100 + code // 10 % 10 * max(constraints, 1), 1 + code % 10


def _metis_entries(
    blocks: Iterable[Numbers], vertices: int, skip: int, stride: int
) -> tuple[list[Chunk], int]:
    """Return each listed pair, and the number of vertex lines."""
    chunks: list[Chunk] = []
    done = 0
    for values, widths, lines, _ in blocks:
        room = max(vertices - done, 0)
        if widths[room:].any():
            line = int(lines[room:][(widths[room:] > 0).argmax()])
            raise LineError(line, f"the METIS header gives {vertices:,} vertices, but there are more lines")
        widths = widths[:room]
        degrees, rest = np.divmod(widths - skip, stride)
        if (uneven := (degrees < 0) | (rest != 0)).any():
            raise LineError(int(lines[uneven.argmax()]), "a weight that the METIS header promises is missing")
        rows = np.arange(len(widths)).repeat(degrees)
        if (skip, stride) != (0, 1):
            firsts = widths.cumsum() - widths + skip - stride * (degrees.cumsum() - degrees)
            values = values[firsts[rows] + stride * np.arange(len(rows))]
        if (outside := (values < 1) | (values > vertices)).any():
            line = int(lines[rows[outside.argmax()]])
            raise LineError(line, f"a neighbour in a METIS file must be a whole number from 1 to {vertices}")
        chunks.append(((rows + done).astype(np.uint32), (values - 1).astype(np.uint32)))
        done += len(widths)
    return chunks, done
