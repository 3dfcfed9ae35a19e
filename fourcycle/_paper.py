"""The paper's methods: allocate each algorithm's tables and run its kernels over all the vertices."""

import contextlib
import math
import threading
from collections.abc import Iterator

import numpy as np

from . import _hash_kernels, _kernels
from ._graph import Graph
from ._utils.steps import Ranges
from ._utils.types import Counts, Mode, Offsets, Report, Vertices

_TABLES: dict[str, type[_hash_kernels.Std | _hash_kernels.Boost | _hash_kernels.BoostFlat]] = {
    "std": _hash_kernels.Std,
    "boost": _hash_kernels.Boost,
    "boost_flat": _hash_kernels.BoostFlat,
}
METHODS = ("array", "sorted", *_TABLES)

_PAIR = np.dtype([("orig", np.uint32), ("copy", np.uint32)])
# A 32-byte heap node and up to three bucket words while a chained table grows. A flat table takes less.
_HASH_ENTRY_BYTES = 56
_MAX_BATCH_ROWS = 1 << 24


def count(
    graph: Graph, mode: Mode, method: str, *, report: Report | None = None, out: Counts | None = None
) -> int | None:
    """Return the total, or fill the zeroed array `out` with the counts of the vertices or the edges."""
    ranges = Ranges(graph.indptr, report)
    if method == "array":
        return _count_array(graph, mode, ranges, out)
    if method == "sorted":
        return count_sorted(graph, preprocess(graph, ranges), mode, ranges, out)
    return _count_hashed(graph, method, mode, ranges, out)


def working_memory(graph: Graph, mode: Mode, method: str) -> int:
    """Return the most bytes that `count` allocates, beside the graph and the result."""
    n, m, offset = graph.num_vertices, graph.num_edges, graph.indptr.itemsize
    if method in _TABLES:
        return _HASH_ENTRY_BYTES * (min(n, m) + (m if mode == "edge" else 0))
    tables = {"total": 4 * n, "vertex": 8 * n, "edge": 8 * n + 2 * m * offset}[mode]
    return tables + (8 * m + 4 * n + 8 * _most_higher_neighbours(graph) if method == "sorted" else 0)


def iter_cycles(graph: Graph, batch_size: int) -> Iterator[Vertices]:
    """Yield the cycles of Algorithm 2, in fresh arrays of at most `batch_size` rows."""
    listing = _kernels.Listing(np.zeros((4, graph.num_vertices), np.uint32))
    rows, shape = (graph.indptr, graph.indices), (min(batch_size, _MAX_BATCH_ROWS), 4)
    batch, filled = np.empty(shape, np.uint32), 0
    for _, last in Ranges(graph.indptr).sweep():
        while (filled := filled + listing.fill(*rows, batch[filled:], last)) == len(batch):
            yield batch
            batch, filled = np.empty(shape, np.uint32), 0
    if filled:
        yield batch[:filled].copy()


def preprocess(graph: Graph, ranges: Ranges) -> tuple[Vertices, Vertices]:
    """Return a sorted copy of the rows, and how many neighbours precede each vertex."""
    rows, lower = np.empty(len(graph.indices), np.uint32), np.empty(graph.num_vertices, np.uint32)
    ranks = np.empty(_most_higher_neighbours(graph), np.uint64)
    for bounds in ranges.sweep(0.1):
        _kernels.preprocess(graph.indptr, graph.indices, rows, lower, ranks, *bounds)
    return rows, lower


def count_sorted(
    graph: Graph, preprocessed: tuple[Vertices, Vertices], mode: Mode, ranges: Ranges, out: Counts | None
) -> int | None:
    """Do the part of the method "sorted" that follows `preprocess`. The paper times the two apart."""
    T, (S, lower) = graph.indptr, preprocessed
    if out is None:
        table = np.zeros(graph.num_vertices, np.uint32)
        return sum(_kernels.count_total_sorted(T, S, lower, table, *bounds) for bounds in ranges.sweep(0.9))
    L = np.zeros(graph.num_vertices, _PAIR)
    if mode == "vertex":
        for bounds in ranges.sweep(0.9):
            _kernels.count_vertices_sorted(T, S, lower, L, out, *bounds)
        return None
    M = _zeroed_entries(graph)
    for bounds in ranges.sweep(0.7):
        _kernels.count_entries_sorted(T, S, lower, L, M, *bounds)
    for bounds in ranges.sweep(0.1):
        _kernels.join_entries_sorted(T, S, lower, M, *bounds)
    spare: Offsets = L.view(T.dtype)  # type: ignore[assignment]
    for bounds in ranges.sweep(0.05):
        _kernels.restore_order(T, graph.indices, S, M, spare, *bounds)
    _write_edges(graph, M, ranges, out)
    return None


def _count_array(graph: Graph, mode: Mode, ranges: Ranges, out: Counts | None) -> int | None:
    T, N = graph.indptr, graph.indices
    if out is None:
        table = np.zeros(graph.num_vertices, np.uint32)
        return sum(_kernels.count_total(T, N, table, *bounds) for bounds in ranges.sweep(1))
    L = np.zeros(graph.num_vertices, _PAIR)
    if mode == "vertex":
        for bounds in ranges.sweep(1):
            _kernels.count_vertices(T, N, L, out, *bounds)
        return None
    M = _zeroed_entries(graph)
    for bounds in ranges.sweep(0.8):
        _kernels.count_entries(T, N, L, M, *bounds)
    for bounds in ranges.sweep(0.15):
        _kernels.join_entries(T, N, M, *bounds)
    _write_edges(graph, M, ranges, out)
    return None


def _count_hashed(graph: Graph, method: str, mode: Mode, ranges: Ranges, out: Counts | None) -> int | None:
    T, N = graph.indptr, graph.indices
    with _hash_tables(method) as H:
        if out is None:
            return sum(_hash_kernels.count_total(H, T, N, *bounds) for bounds in ranges.sweep(1))
        if mode == "vertex":
            for bounds in ranges.sweep(1):
                _hash_kernels.count_vertices(H, T, N, out, *bounds)
            return None
        _hash_kernels.reserve_edges(H, graph.num_edges)
        for bounds in ranges.sweep(0.9):
            _hash_kernels.count_edges(H, T, N, *bounds)
        edge = 0
        for bounds in ranges.sweep(0.1):
            edge = _hash_kernels.write_edges(H, T, N, out, edge, *bounds)
        return None


@contextlib.contextmanager
def _hash_tables(method: str) -> Iterator["_hash_kernels._Tables"]:
    """Give empty tables, and free them even while a traceback still refers to them."""
    tables = _TABLES[method]()
    cleaner = None
    try:
        yield tables
    except KeyboardInterrupt:
        # Freeing many millions of nodes takes seconds, which Ctrl-C should not wait for.
        with contextlib.suppress(RuntimeError):
            thread = threading.Thread(target=_hash_kernels.discard, args=(tables,), daemon=True)
            thread.start()
            cleaner = thread
        raise
    finally:
        if cleaner is None:
            _hash_kernels.discard(tables)


def _zeroed_entries(graph: Graph) -> Offsets:
    entries: Offsets = np.zeros(len(graph.indices), graph.indptr.dtype)  # type: ignore[assignment]
    return entries


def _write_edges(graph: Graph, M: Offsets, ranges: Ranges, out: Counts) -> None:
    edge = 0
    for bounds in ranges.sweep(0.05):
        edge = _kernels.write_edges(graph.indptr, graph.indices, M, out, edge, *bounds)


def _most_higher_neighbours(graph: Graph) -> int:
    # The k neighbours that follow a vertex each have a degree of at least k.
    return math.isqrt(len(graph.indices)) + 1
