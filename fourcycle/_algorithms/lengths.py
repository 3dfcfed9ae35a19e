"""Cycles of other lengths than four. This fits the methods of the engine's lengths/ to a budget."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine import _lengths
from .._engine._calls import Call
from .._graph import Graph
from .._utils.allocation import zero_fill
from .._utils.checks import check_fits, check_not_wrapped
from .._utils.errors import InputError
from .._utils.mapped import is_mapped
from .._utils.resources import Resources
from .._utils.steps import blocks
from .._utils.types import Counts, Mode, Report, Vertices

# The ordered copy has 32-bit offsets, and its vertices stay below the mark that ends a row.
_MOST_VERTICES = 2**30 - 1
_MOST_EDGES = 3 * 2**29
_BATCH_VERTICES = 1 << 18  # As in ordered/join.hpp.
_STEPS_WORTH_A_THREAD = 1 << 16
# Up to this degree, a count gets so few additions that one shared array is as fast as a copy for each thread.
_LOW_DEGREE = 10
_PER = {"total": _lengths.Per.graph, "vertex": _lengths.Per.vertex, "edge": _lengths.Per.edge}


def checked_length(length: Any, least: int = 3) -> int:
    if isinstance(length, bool) or not hasattr(length, "__index__") or operator.index(length) < least:
        raise InputError(f"length must be an integer of at least {least}, not {length!r}")
    return operator.index(length)


def require_four(length: Any, counter: str) -> None:
    if checked_length(length) != 4:
        raise InputError(f"{counter} counts only 4-cycles, so it cannot take length={length}")


def check_size(vertices: int, edges: int) -> None:
    if vertices > _MOST_VERTICES or edges > _MOST_EDGES:
        raise InputError(
            f"this count takes at most {_MOST_VERTICES:,} vertices and {_MOST_EDGES:,} edges, "
            f"not {vertices:,} and {edges:,}"
        )


def join_bytes(length: int, greatest_degree: int, per_half: int) -> int:
    """Return what one worker's batch of stored halves may take, with `per_half` more bytes for each."""
    half = length // 2
    return (_BATCH_VERTICES // half + greatest_degree + 1) * (32 + 4 * half + per_half) + 6 * _BATCH_VERTICES


class Room(NamedTuple):
    """The threads that fit a budget, and the bytes that are left for their copies of the counts."""

    threads: int
    for_copies: int

    @classmethod
    def within(cls, resources: Resources, shared: int, per_worker: int, steps: int, copies: int) -> "Room":
        threads = min(resources.thread_count(), steps // _STEPS_WORTH_A_THREAD + 1)
        budget = resources.budget((shared + threads * per_worker) // 32)
        check_fits(shared + per_worker, budget)
        threads = min(threads, (budget - shared) // per_worker)
        return cls(threads, min(budget - shared - threads * per_worker, max(copies, 2 << 20)))


def count_of_length(
    out: Counts | None,
    graph: Graph,
    mode: Mode,
    length: int,
    induced: bool,
    resources: Resources,
    clear: bool,
) -> int:
    """Return the total, or fill `out`. That holds zeros, or else `clear` asks for it to be cleared."""
    room = None if _has_none(graph, length) else _room(graph, length, induced, mode, resources)
    if clear and out is not None:
        zero_fill(out)
    if room is None or (core := _core(graph, length, room, resources)) is None:
        return 0
    with resources.bar(f"counting {length}-cycles") as report:
        call = Call(graph.indptr, graph.indices, room.threads, report)
        total = core.count(
            call, length, _has_chords(graph, length, induced), _PER[mode], room.for_copies, out
        )
    if out is not None and total is not None:
        check_not_wrapped(out, length * total, f"the {length}-cycles of one {mode}")
    return total or 0


def cycle_writer(
    graph: Graph, length: int, induced: bool, through: list[int], resources: Resources, report: Report | None
) -> Callable[[Vertices], int] | None:
    """Return what fills batches with the cycles that have the vertices `through`, unless there are none."""
    if not _has_none(graph, length):
        room = _room(graph, length, induced, None, resources)
        core = _core(graph, length, room, resources)
        if core is not None and all(vertex in core for vertex in through):
            call = Call(graph.indptr, graph.indices, room.threads, report)
            return _lengths.Cycles(core, call, length, _has_chords(graph, length, induced), through).write
    return None


def count_in_molecules(
    sources: NDArray[Any], targets: NDArray[Any], vertices: int, lengths: Sequence[int], induced: bool
) -> tuple[Counts, Counts] | None:
    """Return a column for each length, for the vertices and the rows, if the graph is like molecules."""
    has_few_edges = 0 < len(sources) <= min(8 * vertices, _MOST_EDGES) and vertices <= _MOST_VERTICES
    if not has_few_edges or sources.dtype.kind not in "iu" or max(lengths) > _MOST_VERTICES:
        return None
    sources, targets = (np.ascontiguousarray(ends, np.int64) for ends in (sources, targets))
    counts = np.zeros((vertices, len(lengths)), np.int64), np.zeros((len(sources), len(lengths)), np.int64)
    is_done = _lengths.count_molecules(Call.without_graph(1), sources, targets, lengths, induced, *counts)
    return counts if is_done else None


def _has_none(graph: Graph, length: int) -> bool:
    is_odd_on_two_sides = length % 2 == 1 and graph.num_left is not None
    return is_odd_on_two_sides or length > min(graph.num_vertices, graph.num_edges)


def _has_chords(graph: Graph, length: int, induced: bool) -> bool:
    """Tell whether there are chords to look out for."""
    return induced and length > (3 if graph.num_left is None else 4)


def _core(graph: Graph, length: int, room: Room, resources: Resources) -> _lengths.Core | None:
    """Return the ordered copy, or None if it is plain that no cycle has this length."""
    call = Call(graph.indptr, graph.indices, room.threads)
    if length % 2 == 1 and not _lengths.has_odd_cycle(call):
        return None
    is_shared = resources.ranks_of is graph
    core: _lengths.Core = (is_shared and resources.ranks.core) or _lengths.Core(call)
    if is_shared:
        resources.ranks.core = core
    return core if length <= len(core) else None


def _room(graph: Graph, length: int, induced: bool, mode: Mode | None, resources: Resources) -> Room:
    """Refuse a budget that is too small, before any work. A listing has no mode."""
    n, m, indptr = graph.num_vertices, graph.num_edges, graph.indptr
    check_size(n, m)
    degree = max(int((indptr[1:][block] - indptr[block]).max()) for block in blocks(n))
    shared = 8 * m + 20 * n + is_mapped(graph.indices) * (indptr.nbytes + graph.indices.nbytes)
    shared += {
        "total": (4 * m + 12 * n) * (length == 6),
        "vertex": 20 * n,
        "edge": 12 * m + 12 * n,
        None: 4 * n,
    }[mode]
    per_worker = (28 if (length, mode) == (6, "vertex") else 12) * n + 8 * degree + (1 << 18)
    if mode is None or (induced and length > 3) or length > (6 if mode == "total" else 5):
        per_worker += join_bytes(length, degree, 0 if mode else 4 * length)
    copies = 0 if length <= 5 and degree <= _LOW_DEGREE else 8 * max(m, 2 * n)
    return Room.within(resources, shared, per_worker, m * degree ** min(length - 2, 32), copies)
