"""Rings of arcs, which may have to follow each other in time: counted, or listed with their rows."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._graph import labels_of
from ..._io.events import Events, read_events
from ..._io.events.times import Times, Window, checked_window, read_times
from ..._utils.checks import check_fits, natural_number
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Path
from ..lengths import checked_length, join_bytes
from ..tables.cycles import corner_columns
from ..tables.libraries import TableLibrary
from ..tables.rows import Batch
from .motifs import directed, reading_options
from .work import Counted, Counting, Needs, answer, checked_per, log_reading

_LONGEST = 1000
# An arc's vertex, row and time, each as a number and then in the table.
_BYTES_PER_ARC = 48


def count_rings(
    table: Any,
    *,
    length: int = 4,
    time: str | int | None = None,
    window: Any = None,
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
    """Count the rings: arcs that lead from a vertex back to it, through no vertex twice.

    Parameters
    ----------
    table
        As for `count_directed`.
    length : int, default 4
        The number of arcs, from 2 to 1,000.
    time : str or int, optional
        The column of times. With it, a ring is some rows that are each later than the one before. Without
        it, repeated arcs count once.
    window, time_format
        As for `count_temporal`. By default, a ring may span any time.
    per, library, columns, bipartite, format, delimiter, header, threads, progress, max_memory, scratch_dir
        As for `count_signed`.

    Returns
    -------
    int, ndarray of int64 with an item for each row, or table with the columns ``vertex`` and ``rings``

    Examples
    --------
    >>> rows = [("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("c", "a", 9)]
    >>> fc.count_rings(rows, length=3, time=2), fc.count_rings(rows, length=3, time=2, window=5)
    (2, 1)
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    maker, reading = checked_per(per, library), reading_options(columns, bipartite, format, delimiter, header)
    length, span = checked_rings(length, time, window, time_format)
    events = read_events(table, time, resources, needs_directions=True, **reading)
    return answer(
        table, events, rings(events, length, times_of(events, span, time_format), per, resources), maker
    )


def ring_table(
    table: Any,
    *,
    length: int = 4,
    time: str | int | None = None,
    window: Any = None,
    time_format: str | None = None,
    vertex: Any = None,
    limit: int | None = None,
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
    """Make a table with a row for each ring that `count_rings` counts.

    Parameters
    ----------
    table, length, time, window, time_format, library, columns, bipartite, format, delimiter, header
        As for `count_rings`.
    vertex : id, optional
        Keep only the rings through this vertex.
    limit : int, optional
        Stop after so many rings.
    threads, progress, max_memory, scratch_dir
        As for `count`. The rings come in the same order on any number of threads.

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        The columns ``v1``, ``v2`` and so on have your ids. ``row1`` is the position in `table`, from 0, of
        the arc that leaves ``v1``, and ``time1`` is its time. A timed ring starts with its earliest arc.
        Without `time`, each arc has the first of its rows.

    Raises
    ------
    MemoryError
        If the table would not fit in the free memory.

    Examples
    --------
    >>> fc.ring_table([("b", "a", 7), ("a", "b", 5)], length=2, time=2)
      v1 v2  row1  row2  time1  time2
    0  a  b     1     0      5      7
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    maker, reading = TableLibrary(library), reading_options(columns, bipartite, format, delimiter, header)
    length, span = checked_rings(length, time, window, time_format)
    limit = None if limit is None else natural_number(limit, "limit")
    events = read_events(table, time, resources, needs_directions=True, **reading)
    times = times_of(events, span, time_format)
    through = None if vertex is None else labels_of(events.vertices).find_one(vertex, None)
    found = ring_rows(events, length, times, through, limit, resources)
    log_reading(table, events)
    for name in (name for name in found if name.startswith("time") and times and times.zone):
        found[name] = maker.zoned(found[name], times and times.zone)
    return maker.labelled(events.vertices, found, corner_columns(length, False))


def checked_rings(length: Any, time: Any, window: Any, time_format: Any) -> tuple[int, Window | None]:
    if (length := checked_length(length, least=2)) > _LONGEST:
        raise InputError(f"the length of a ring may be {_LONGEST:,} at most, not {length:,}")
    if time is None and (window is not None or time_format is not None):
        raise InputError("window and time_format apply to times, so they need time, which names their column")
    return length, None if time is None else checked_window(math.inf if window is None else window)


def times_of(events: Events, window: Window | None, time_format: str | None) -> Times | None:
    return window and read_times(events.values, window, time_format, events.request)


def rings(events: Events, length: int, times: Times | None, per: str, resources: Resources) -> Counted:
    if length == 4 and times is None:  # These need no search.
        totals, columns = directed(events, per, resources)
        return Counted({"rings": totals["rings"]}, None if columns is None else columns[:1].copy())
    counting = Counting(events, ["rings"], per, _needs(events, length, times, 8), resources, times)
    with counting.work("counting rings") as work:
        return counting.result([work.rings(length) if work else 0], length)


def ring_rows(
    events: Events,
    length: int,
    times: Times | None,
    vertex: int | None,
    limit: int | None,
    resources: Resources,
) -> Batch:
    """Return the columns of `ring_table`, with vertex numbers for ids, and with any zoned times in UTC."""
    counting = Counting(
        events, ["rings"], "graph", _needs(events, length, times, 8 * length), resources, times
    )
    room, ring_bytes = Resources().budget(), length * _BYTES_PER_ARC
    most = min(room // ring_bytes + 1, math.inf if limit is None else limit)
    with counting.work("listing rings") as work:
        arcs = (work.ring_rows(length, vertex, int(most)) if work else np.empty((0, length), np.uint32)).T
    check_fits(arcs.shape[1] * ring_bytes, room)
    kinds: Batch = {"v": events.sources[arcs], "row": np.asarray(events.input_rows(arcs), np.int64)}
    if times:
        kinds["time"] = times.shown[arcs]
        dtype = times.shown.dtype
        if dtype.kind in "mM" and np.datetime_data(dtype)[0] not in ("ms", "us", "ns"):
            kinds["time"] = kinds["time"].astype(f"{dtype.kind}8[ms]")  # Every library has this unit.
    return {
        f"{kind}{place + 1}": np.ascontiguousarray(cells[place])
        for kind, cells in kinds.items()
        for place in range(length)
    }


def _needs(events: Events, length: int, times: Times | None, per_half: int) -> Needs:
    degree = min(events.vertices.num_vertices, len(events.sources))
    joining = join_bytes(length, degree, per_half + (208 if times else 0)) + 24 * length**2
    return Needs(80 if times else 52, 80 if times else 0, joining, steps_per_row=8**length)
