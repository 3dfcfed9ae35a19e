"""The 4-cycles of a table by their signs, by their directions, or within a window of time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._engine._events import Repeats
from ..._io.events import Events, read_events
from ..._io.events.times import Window, checked_window, read_times
from ..._io.request import plural
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Path
from .work import Counted, Counting, Needs, answer, checked_per

REPEATS = ("min", "max", "sum", "last")


class Balance(NamedTuple):
    balanced: Any
    unbalanced: Any


class Motifs(NamedTuple):
    rings: Any
    bifans: Any
    biparallels: Any
    feedforwards: Any


def count_signed(
    table: Any,
    *,
    sign: str | int,
    repeats: str | None = None,
    per: str = "graph",
    library: str = "pandas",
    columns: Sequence[str | int] | None = None,
    bipartite: bool | None = None,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Count the balanced 4-cycles, which have an even number of negative edges, and the unbalanced ones.

    Parameters
    ----------
    table : path, table, list of rows, or graph of NetworkX or igraph
        A row for each edge, in any direction. Loops are dropped. A graph's attributes are its columns.
    sign : str or int
        The name or the position of the column with the signs: numbers other than 0, or ``+`` and ``-``.
    repeats : {"min", "max", "sum", "last"}, optional
        Which value gives a pair its sign. Without it, the rows of a pair must agree. A pair whose sum is 0
        is in no cycle.
    per : {"graph", "vertex", "row"}, default "graph"
    library : {"pandas", "polars", "pyarrow"}, default "pandas"
        That of the table for ``per="vertex"``.
    columns, bipartite, format, delimiter, header
        As for `read`. The ends are chosen among the other columns than `sign`.
    threads, progress, max_memory, scratch_dir
        As for `count`. The budget does not cover reading the table.

    Returns
    -------
    named tuple of balanced and unbalanced, or table
        Integers for the graph, or arrays of int64 with an item for each row of `table`. For the vertices,
        a table with your ids in ``vertex`` and a column for each count.

    Examples
    --------
    >>> fc.count_signed([("a", "b", 1), ("b", "c", -1), ("c", "d", 1), ("d", "a", -1)], sign=2)
    Balance(balanced=1, unbalanced=0)
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    maker, reading = checked_per(per, library), reading_options(columns, bipartite, format, delimiter, header)
    if repeats is not None and repeats not in REPEATS:
        raise InputError(f"repeats must be one of {', '.join(map(repr, REPEATS))} or None, not {repeats!r}")
    events = read_events(table, named_column(sign, "sign"), resources, needs_directions=False, **reading)
    return answer(table, events, signed(events, repeats, per, resources), maker, Balance)


def count_directed(
    table: Any,
    *,
    per: str = "graph",
    library: str = "pandas",
    columns: Sequence[str | int] | None = None,
    bipartite: bool | None = None,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Count the four kinds of 4-cycle that arcs can form.

    A ring is a→b→c→d→a. A bifan is a→c, a→d, b→c, b→d. A biparallel is a→b→d, a→c→d. A feedforward is
    a→b→c→d, a→d. Repeated arcs count once, and a pair that is joined both ways counts in each direction.

    Parameters
    ----------
    table : path, table, list of rows, or directed graph of NetworkX or igraph
        A row for each arc, from its source to its target.
    per, library, columns, bipartite, format, delimiter, header, threads, progress, max_memory, scratch_dir
        As for `count_signed`.

    Returns
    -------
    named tuple of rings, bifans, biparallels and feedforwards, or table
        As from `count_signed`.

    Examples
    --------
    >>> fc.count_directed([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "d")])
    Motifs(rings=1, bifans=0, biparallels=0, feedforwards=1)
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    maker, reading = checked_per(per, library), reading_options(columns, bipartite, format, delimiter, header)
    events = read_events(table, None, resources, needs_directions=True, **reading)
    return answer(table, events, directed(events, per, resources), maker, Motifs)


def count_temporal(
    table: Any,
    *,
    time: str | int,
    window: Any,
    time_format: str | None = None,
    per: str = "graph",
    library: str = "pandas",
    columns: Sequence[str | int] | None = None,
    bipartite: bool | None = None,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Count the sets of four rows that form a 4-cycle, in any directions, within a window of time.

    Parameters
    ----------
    table : path, table, list of rows, or graph of NetworkX or igraph
        A row for each event. The rows of one pair are separate events.
    time : str or int
        The name or the position of the column with the times: numbers, dates, or text in ISO 8601.
    window : number, timedelta or str
        The most that a cycle's times may span. It is a number for a column of numbers, and else a
        duration, such as ``"7D"`` or ``"1h30min"``.
    time_format : str, optional
        How the times are written, as for `datetime.strptime`. Dates such as ``03/04/2024`` need it.
    per, library, columns, bipartite, format, delimiter, header, threads, progress, max_memory, scratch_dir
        As for `count_signed`.

    Returns
    -------
    int, ndarray of int64 with an item for each row, or table with the columns ``vertex`` and ``cycles``

    Raises
    ------
    OverflowError
        If the count of a vertex or a row is more than int64 holds.

    Examples
    --------
    >>> rows = [("a", "x", 1), ("a", "y", 2), ("b", "x", 3), ("b", "y", 4), ("b", "y", 9)]
    >>> fc.count_temporal(rows, time=2, window=5, per="row")
    array([1, 1, 1, 1, 0])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    maker, reading = checked_per(per, library), reading_options(columns, bipartite, format, delimiter, header)
    span = checked_window(window)
    events = read_events(table, named_column(time, "time"), resources, needs_directions=False, **reading)
    return answer(table, events, temporal(events, span, time_format, per, resources), maker)


def reading_options(*values: Any) -> dict[str, Any]:
    return dict(zip(("columns", "bipartite", "format", "delimiter", "header"), values, strict=True))


def named_column(column: Any, option: str) -> Any:
    if column is None:
        raise InputError(f"{option} must be the name of a column, or its position from 0")
    return column


def signed(events: Events, repeats: str | None, per: str, resources: Resources) -> Counted:
    signs = events.values.signs(repeats == "sum")
    counting = Counting(events, Balance._fields, per, Needs(shared=64, per_worker=0), resources)
    with counting.work("counting") as work:
        totals, rows, cancelled = (
            work.signed(signs, Repeats[repeats or "refused"]) if work else ([0, 0], (0, 0), 0)
        )
    if not totals:
        u, v = events.vertices.labels[[events.sources[rows[0]], events.targets[rows[0]]]].tolist()
        first, second = events.input_rows(list(rows))
        raise InputError(
            f"rows {first:,} and {second:,} (counted from 0) give {u!r:.60} and {v!r:.60} different signs: "
            f"pass repeats (--repeats) as one of {', '.join(REPEATS)}"
        )
    if cancelled:
        events.request.note(f"left out {plural(cancelled, 'pair')} whose sum is 0")
    return counting.result(totals)


def directed(events: Events, per: str, resources: Resources) -> Counted:
    counting = Counting(events, Motifs._fields, per, Needs(shared=56, per_worker=0), resources)
    with counting.work("counting") as work:
        return counting.result(work.directed() if work else [0] * 4)


def temporal(
    events: Events, window: Window, time_format: str | None, per: str, resources: Resources
) -> Counted:
    times = read_times(events.values, window, time_format, events.request)
    counting = Counting(events, ["cycles"], per, Needs(shared=64, per_worker=64), resources, times)
    with counting.work("counting") as work:
        return counting.result([work.temporal() if work else 0])
