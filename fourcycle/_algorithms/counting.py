"""The three counts, and the choice between the engine and the paper's methods."""

from typing import Any

import numpy as np

from .. import _engine, _paper
from .._graph import Graph, labels_of
from .._io import as_graph
from .._io.objects.rows import graph_and_pairs
from .._utils.allocation import zero_fill
from .._utils.checks import check_fits
from .._utils.errors import InputError
from .._utils.mapped import release_behind
from .._utils.resources import Resources
from .._utils.steps import blocks
from .._utils.types import Counts, Mode, Path
from . import small_counts
from .graphlets.cliques import CliqueSearch, remove_chorded
from .lengths import checked_length, count_of_length, require_four
from .pairs import checked_missing, edge_positions, edge_values, for_pairs

METHODS = ("auto", *_paper.METHODS)


def count(
    graph: Any,
    *,
    length: int = 4,
    induced: bool = False,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> int:
    """Count the distinct cycles of one length in a graph.

    Parameters
    ----------
    graph : Graph, path, or anything that `as_graph` takes
    length : int, default 4
        From 3 up. Past 6, the cycles are searched for, which can take very long in a dense graph.
    induced : bool, default False
        Count only the cycles with no chord. From length 5 on, they are searched for.
    method : {"auto", "array", "sorted", "std", "boost", "boost_flat"}, default "auto"
        The tuned engine, or one of the paper's algorithms, which use one thread and count 4-cycles.
    threads : int, optional
        The most threads to use. By default, what the CPU affinity, the container's quota and
        ``OMP_NUM_THREADS`` allow. The answer is the same for any number.
    progress : bool, default False
        Show a bar on standard error if the work takes long.
    max_memory : int or str, optional
        The budget for working memory, in bytes or as text such as ``"4GiB"``. It does not cover the
        result. A larger memory-mapped graph is read in passes. By default, the memory that is free.
    scratch_dir : path, optional
        Where a scratch file goes if the budget calls for one. By default, the temporary folder.

    Returns
    -------
    int
        A clique of four vertices has three 4-cycles, of which none is induced.

    Raises
    ------
    MemoryError
        Before any work, if no strategy fits the budget. The message says how much is needed.

    Examples
    --------
    >>> import fourcycle as fc
    >>> fc.count(fc.generators.grid(3, 3))
    4
    >>> fc.count(fc.generators.grid(3, 3), length=8)
    5
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    graph = as_graph(graph)
    if _is_plain(length, induced, method, max_memory) and (total := small_counts.total(graph)) is not None:
        return total
    return count_into(None, graph, "total", resources, method, length=length, induced=induced)


def count_per_vertex(
    graph: Any,
    *,
    length: int = 4,
    induced: bool = False,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
    out: Counts | None = None,
) -> Counts:
    """Count the cycles through each vertex.

    Parameters
    ----------
    graph, length, induced, method, threads, progress, max_memory, scratch_dir
        As for `count`.
    out : ndarray of int64, optional
        A contiguous array to overwrite with the result, such as a `numpy.memmap`.

    Returns
    -------
    ndarray of int64, shape (num_vertices,)
        In the order of ``Graph.labels``. The sum is `length` times the total.

    Raises
    ------
    OverflowError
        If a count is more than int64 holds.

    Examples
    --------
    >>> import fourcycle as fc
    >>> fc.count_per_vertex(fc.generators.grid(3, 3))
    array([1, 2, 1, 2, 4, 2, 1, 2, 1])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    graph = as_graph(graph)
    is_plain = _is_plain(length, induced, method, max_memory, out)
    if is_plain and (counts := small_counts.per_vertex(graph)) is not None:
        return counts
    counts = result_array(out, graph.num_vertices, graph)
    count_into(
        counts, graph, "vertex", resources, method, clear=out is not None, length=length, induced=induced
    )
    return counts


def count_per_edge(
    graph: Any,
    *,
    pairs: Any = None,
    missing: int | None = None,
    length: int = 4,
    induced: bool = False,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
    out: Counts | None = None,
) -> Counts:
    """Count the cycles through each edge.

    Parameters
    ----------
    graph, length, induced, method, threads, progress, max_memory, scratch_dir
        As for `count`.
    pairs : (sources, targets), table, list of pairs or edge_index, optional
        Edges in your own ids, to get one count for each. Either direction works, except that a
        bipartite pair is (left, right) if the sides share an id. A loop gives 0. Of a table, the
        columns are taken that the graph came from. If `graph` is itself a table of edges, a list of
        pairs or a PyG `Data`, its rows are the default.
    missing : int, optional
        The value for a pair that is not an edge, or that has an id which the graph lacks.
    out : ndarray of int64, optional
        A contiguous array to overwrite with the result, such as a `numpy.memmap`.

    Returns
    -------
    ndarray of int64
        In the order of `pairs`, or else of `Graph.edges`, where the sum is `length` times the total.

    Raises
    ------
    InputError
        If a pair is not an edge, and `missing` is not given.

    Examples
    --------
    >>> import fourcycle as fc
    >>> fc.count_per_edge(fc.generators.grid(2, 3), pairs=([1, 1], [0, 4]))
    array([1, 2])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    missing = checked_missing(missing, pairs)
    graph, columns = graph_and_pairs(graph, pairs)
    is_plain = _is_plain(length, induced, method, max_memory, out)
    if columns is None:
        if is_plain and (counts := small_counts.per_edge(graph)) is not None:
            return counts
        counts = result_array(out, graph.num_edges, graph)
        count_into(
            counts, graph, "edge", resources, method, clear=out is not None, length=length, induced=induced
        )
        return counts

    if is_plain and (counts := small_counts.per_pair(graph, labels_of(graph), *columns, missing)) is not None:
        return counts
    positions = edge_positions(graph, columns, strict=missing is None)
    counts, values = result_array(out, len(positions), graph), edge_values(graph, resources)
    count_into(values, graph, "edge", resources, method, length=length, induced=induced)
    for_pairs(values, positions, missing, counts)
    return counts


def _is_plain(length: int, induced: bool, method: str, max_memory: object, out: object = None) -> bool:
    """Tell whether the options let a small graph be counted in one native call."""
    return (
        type(length) is int
        and length == 4
        and not induced
        and method == "auto"
        and max_memory is None
        and out is None
    )


def cycles_column(
    graph: Graph,
    resources: Resources,
    *,
    mode: Mode,
    method: str = "auto",
    length: int = 4,
    induced: bool = False,
) -> Counts:
    """Count for each vertex or each edge. A large result lives in a scratch file."""
    counts = resources.zeros(graph.num_vertices if mode == "vertex" else graph.num_edges, np.int64)
    count_into(counts, graph, mode, resources, method, length=length, induced=induced)
    return counts


def induced_column(graph: Graph, resources: Resources, cycles: Counts | None = None, *, mode: Mode) -> Counts:
    """The same for the induced cycles. `cycles` has all of them, if they are known."""
    if cycles is None:
        return cycles_column(graph, resources, mode=mode, induced=True)
    if graph.num_left is not None:
        return cycles
    search = CliqueSearch.within(graph, resources, sums_per_edge=int(mode == "edge"), held_per_vertex=8)
    counts = resources.zeros(len(cycles), np.int64)
    for block in blocks(len(counts)):
        counts[block] = cycles[block]
        release_behind(counts, block.stop)
        release_behind(cycles, block.stop)
    remove_chorded(counts, graph, search, resources, mode)
    return counts


def check_method(method: str, known: tuple[str, ...] = METHODS) -> None:
    """Refuse a method that is not among `known`."""
    if method not in known:
        raise InputError(f"method must be one of {', '.join(map(repr, known))}, not {method!r}")


def check_kind(method: str, length: int, induced: bool) -> None:
    """Refuse a length that is none, and cycles that the method does not know."""
    checked_length(length)
    if method != "auto":
        require_four(length, f"the paper's method {method!r}")
        if induced:
            raise InputError(
                f"the paper's method {method!r} takes all cycles, so induced needs method='auto'"
            )


def result_array(out: Counts | None, size: int, graph: Graph | None = None) -> Counts:
    """Return a new array of zeros, or the caller's, checked."""
    if out is None:
        return np.zeros(size, np.int64)
    if not isinstance(out, np.ndarray) or out.dtype != np.int64 or out.shape != (size,):
        given = f"{out.dtype} of shape {out.shape}" if isinstance(out, np.ndarray) else type(out).__name__
        raise InputError(f"out must be a NumPy array of int64 with shape ({size},), not {given}")
    if not (out.flags.writeable and out.flags.c_contiguous and out.flags.aligned):
        raise InputError("out must be writable, contiguous and aligned")
    if graph is not None and any(np.may_share_memory(out, array) for array in (graph.indptr, graph.indices)):
        raise InputError("out must not share memory with the graph")
    return out


def count_into(
    out: Counts | None,
    graph: Graph,
    mode: Mode,
    resources: Resources,
    method: str = "auto",
    *,
    clear: bool = False,
    length: int = 4,
    induced: bool = False,
) -> int:
    """Return the total, or fill `out`. That holds zeros, or else `clear` asks for it to be cleared."""
    check_method(method)
    check_kind(method, length, induced)
    if length != 4:
        return count_of_length(out, graph, mode, int(length), bool(induced), resources, clear)
    if induced and graph.num_left is None:
        return _count_induced(out, graph, mode, resources, clear)
    with resources.bar("counting") as report:
        if method == "auto":
            return _engine.count(graph, mode, out, resources, clear=clear, report=report).total
        if resources.max_memory is not None:
            check_fits(_paper.working_memory(graph, mode, method), resources.max_memory)
        if clear and out is not None:
            zero_fill(out)
        return _paper.count(graph, mode, method, report=report, out=out) or 0


def _count_induced(out: Counts | None, graph: Graph, mode: Mode, resources: Resources, clear: bool) -> int:
    """Count all the cycles, and take away those with a chord. A total is found from the vertices."""
    search = CliqueSearch.within(
        graph, resources, sums_per_edge=int(mode == "edge"), held_per_vertex=8 + 8 * (out is None)
    )
    resources = _engine.sharing_ranks(graph, resources)
    total = count_into(out, graph, mode, resources, clear=clear)
    if out is not None:
        remove_chorded(out, graph, search, resources, mode)
        return 0
    changes = np.zeros(graph.num_vertices, np.int64)
    remove_chorded(changes, graph, search, resources, "vertex")
    return total + sum(sum(changes[block].tolist()) for block in blocks(len(changes))) // 4
