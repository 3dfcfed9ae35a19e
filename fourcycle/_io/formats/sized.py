"""What the formats that state their sizes share: checks of those claims, and the sides of a matrix."""

import re

import numpy as np

from ..._construct.csr import Chunk, check_vertex_count
from ..._graph import Graph, from_chunks
from ..._labels import Labels
from ..._utils.errors import InputError
from ..request import ONE_SET, TWO_SIDES, LineError, Request, excerpt, plural
from ..scan.text import Text

# A header may add vertices that no edge uses, but not so many that a tiny file exhausts the memory.
_FREE_VERTICES = 2**24
_VERTICES_PER_ENTRY = 100


def size_line(text: Text, lengths: tuple[int, ...], expected: str) -> list[int]:
    """Use up the first line that is no comment, which must hold so many whole numbers."""
    if not (line := text.next_line(("%", "#"))):
        raise InputError("the file ends before it gives the graph's size")
    words = line.split()
    if len(words) not in lengths or not all(re.fullmatch(r"[0-9]{1,30}", word) for word in words):
        raise LineError(text.line - 1, f"expected {expected}, but found {excerpt(line)}")
    return list(map(int, words))


def check_room(text: Text, count: int, least_bytes: int, things: str) -> None:
    """Refuse at once a header that claims more than a file of this size can hold."""
    size = text.source.size
    if size is not None and count * least_bytes > size:
        raise InputError(
            f"the header claims {count:,} {things}, more than the file's {size:,} bytes can hold, "
            "so it is truncated or damaged"
        )


def check_count(found: int, stated: int, things: str) -> None:
    if found != stated:
        cause = ", so it is truncated or was edited" if found < stated else ""
        raise InputError(f"the header gives {stated:,} {things}, but the file has {found:,}{cause}")


def check_claimed_vertices(vertices: int, entries: int) -> None:
    """Refuse a header whose vertex count is out of all proportion to the file."""
    check_vertex_count(vertices)
    if vertices > max(_FREE_VERTICES, _VERTICES_PER_ENTRY * entries):
        raise InputError(
            f"the header claims {vertices:,} vertices, but the file has at most {plural(entries, 'edge')}; "
            f"above {_FREE_VERTICES:,} vertices, the limit is {_VERTICES_PER_ENTRY} for each edge"
        )


def matrix_sides(shape: tuple[int, int], entries: int, request: Request, reason: str = "") -> list[int]:
    """Return the size of the one side, or of the two. A `reason` declares two even for a square."""
    reason = reason or "the matrix is not square" * (shape[0] != shape[1])
    sizes = list(shape) if request.two_sides(bool(reason), reason) else [max(shape)]
    check_claimed_vertices(sum(sizes), entries)
    return sizes


def matrix_graph(
    chunks: list[Chunk],
    shape: tuple[int, int],
    request: Request,
    *,
    symmetric: bool = False,
    stored_zeros: int = 0,
    reason: str = "",
    first_label: int = 1,
) -> Graph:
    """Build from row and column numbers. A `symmetric` matrix lists one triangle."""
    sizes = matrix_sides(shape, stored_zeros + sum(len(rows) for rows, _ in chunks), request, reason)
    if len(sizes) == 2:
        if symmetric:
            chunks += [(columns[rows != columns], rows[rows != columns]) for rows, columns in chunks]
        for position in range(len(chunks)):
            np.add(chunks[position][1], np.uint32(sizes[0]), out=chunks[position][1])
    return from_chunks(chunks, sizes, Labels(sizes, first_label), matrix=True, stored_zeros=stored_zeros)


def check_square(graph: Graph, entries: int, request: Request) -> None:
    """Refuse a dense square of so many non-zeros, if it is as like two sides as like one set."""
    loops = graph.dropped["loops"]
    is_symmetric = entries - loops == 2 * graph.num_edges
    if graph.num_left is None and request.bipartite is None and loops and not is_symmetric:
        cause = "the matrix is square, but is not symmetric and has entries on its diagonal"
        raise request.ambiguous(cause, TWO_SIDES, ONE_SET)
