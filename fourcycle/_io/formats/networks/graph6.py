"""graph6, sparse6 and digraph6, from nauty: one graph on a line, six bits in each character."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...._construct.csr import Chunk, check_vertex_count
from ...._graph import Graph
from ...._utils.errors import InputError
from ...detect import Start
from ...request import LineError, Request, excerpt
from ...scan.text import Text, decode
from ..sized import check_claimed_vertices
from .network import Network

_HEADER = rb"(?:>>(?:graph6|sparse6|digraph6)<<)"
# The mark of the encoding, the number of vertices in 36, 18 or 6 bits, and the edges.
_GRAPH = re.compile(rb"([:&]?)(?:~~([?-~]{6})|~([?-}][?-~]{2})|([?-}]))([?-~]*+)[ \t]*")
_KINDS = {b"": "graph6", b":": "sparse6", b"&": "digraph6"}
_ZERO = ord("?")
_STEP = 1 << 15
# Sniffing sees only the start of a line that is longer than this.
_LONG_LINE_BYTES = 1 << 15


def looks_like_graph6(start: Start) -> bool:
    line = start.data.lstrip().partition(b"\n")[0]
    if line.startswith(b">>"):
        return True
    # D|C is valid, but more likely an edge.
    if not (graph := _GRAPH.fullmatch(line)) or re.fullmatch(rb"\w{1,8}\|\w{1,8}", line):
        return False
    # One word above rows of several is a title.
    if any(re.search(r"[^:;&?-~]", later) for later in start.filled_lines[1:3]):
        return False
    wanted = _matrix_characters(_vertex_count(graph), directed=graph[1] == b"&")
    return graph[1] == b":" or len(graph[5]) == wanted or _LONG_LINE_BYTES < len(graph[5]) < wanted


def read_graph6(text: Text, request: Request) -> Graph:
    request.allow("a graph6 file")
    line, content = _only_line(text)
    if not (graph := _GRAPH.fullmatch(content)):
        raise LineError(
            line,
            f"expected a graph in graph6, sparse6 or digraph6, but found {excerpt(decode(content[:240]))}",
        )
    kind, count = _KINDS[graph[1]], _vertex_count(graph)
    check_vertex_count(count)
    characters = np.frombuffer(graph[5], np.uint8)
    if kind == "sparse6":
        chunks = list(_sparse_edges(characters, count, line))
        check_claimed_vertices(count, sum(len(sources) for sources, _ in chunks))
    else:
        wanted = _matrix_characters(count, directed=kind == "digraph6")
        if len(characters) != wanted:
            raise LineError(
                line,
                f"{kind} needs {wanted:,} characters for the edges of {count:,} vertices, but the line has "
                f"{len(characters):,}, so it is truncated or damaged",
            )
        chunks = list(_matrix_edges(characters, count, directed=kind == "digraph6"))
    sides_need = f"a file needs to mark them, and {kind} cannot"
    network = Network(kind, count, chunks, kind == "digraph6", first_label=0, sides_need=sides_need)
    return network.to_graph(request)


def _only_line(text: Text) -> tuple[int, bytes]:
    """Return the number and the text of the line that holds the graph."""
    found: tuple[int, bytes] | None = None
    for block in text.blocks():
        for match in re.finditer(rb"\S.*", block.data):
            content = re.sub(b"^" + _HEADER, b"", match[0], count=1).strip()
            if content and found:
                raise LineError(
                    block.line_at(match.start()),
                    "the file holds several graphs, one on each line: save the line to read in a file "
                    "of its own, or pipe it in, as with 'head -n 1 FILE | fourcycle count -'",
                )
            if content:
                found = block.line_at(match.start()), content
    if found is None:
        raise InputError("the graph6 file holds no graph")
    return found


def _vertex_count(graph: re.Match[bytes]) -> int:
    count = 0
    for character in graph[2] or graph[3] or graph[4]:
        count = 64 * count + character - _ZERO
    return count


def _matrix_characters(count: int, *, directed: bool) -> int:
    bits = count * count if directed else count * (count - 1) // 2
    return (bits + 5) // 6


def _bits(characters: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.unpackbits(characters - np.uint8(_ZERO)).reshape(-1, 8)[:, 2:].ravel()


def _matrix_edges(characters: NDArray[np.uint8], count: int, *, directed: bool) -> Iterator[Chunk]:
    """Decode the bits of a whole matrix by rows, or else those of its lower triangle."""
    vertices = np.arange(count + 1, dtype=np.int64)
    row_starts = vertices * count if directed else vertices * (vertices - 1) // 2
    for start in range(0, len(characters), _STEP):
        places = np.flatnonzero(_bits(characters[start : start + _STEP])) + 6 * start
        places = places[places < row_starts[-1]]
        rows = row_starts.searchsorted(places, side="right") - 1
        yield rows.astype(np.uint32), (places - row_starts[rows]).astype(np.uint32)


def _sparse_edges(characters: NDArray[np.uint8], count: int, line: int) -> Iterator[Chunk]:
    """Decode records of one bit and one vertex.

    The bit advances the current vertex by one. Then a vertex above the current one takes its place,
    and any other is its neighbour.
    """
    width = 1 + max(count - 1, 0).bit_length()
    powers = 1 << np.arange(width - 2, -1, -1, dtype=np.int64)
    current, ended = 0, False
    # A step of a multiple of `width` characters holds whole records.
    for start in range(0, len(characters), width * _STEP):
        bits = _bits(characters[start : start + width * _STEP])
        records = bits[: len(bits) - len(bits) % width].reshape(-1, width)
        advances, given = records[:, 0].cumsum(dtype=np.int64), records[:, 1:] @ powers
        # Less the advances so far, the current vertex is a running maximum.
        peaks = np.maximum.accumulate(np.concatenate([[current], given - advances]))
        before, after = peaks[:-1] + advances, peaks[1:] + advances
        # The line is padded with ones, which lead past the last vertex.
        beyond = np.flatnonzero(after >= count)
        if count > 1 and not records[beyond[0 if ended else 1 :]].all():
            raise LineError(line, f"the sparse6 data goes on past its {count:,} vertices, so it is damaged")
        is_edge = (given <= before) & (before < count)
        yield before[is_edge].astype(np.uint32), given[is_edge].astype(np.uint32)
        current, ended = int(after[-1]) if len(after) else current, ended or len(beyond) > 0
