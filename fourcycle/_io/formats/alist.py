"""MacKay's alist: the sizes and degrees of a parity-check matrix, and its ones by column and by row."""

import numpy as np

from ..._construct.csr import check_vertex_count
from ..._graph import Graph
from ..._utils.errors import InputError
from ..detect import Start
from ..request import Request
from ..scan.text import Text
from .sized import check_room, matrix_graph, size_line


def looks_like_alist(start: Start) -> bool:
    """Tell whether the first lines are two sizes, two largest degrees, and all the degrees."""
    rows = [row for row in start.numbers(12) if row]
    if len(rows) < 4 or len(rows[0]) not in (2, 3) or len(rows[1]) != 2 or max(rows[0][:2]) < 3:
        return False
    return [len(rows[2]), len(rows[3])] == rows[0][:2] and sum(rows[2]) == sum(rows[3])


def read_alist(text: Text, request: Request) -> Graph:
    request.allow("an alist file")
    sizes = size_line(text, (2, 3), "an alist header: the numbers of columns and of rows")
    columns, rows = sizes[:2]
    check_vertex_count(columns + rows)
    check_room(text, columns + rows, len("1 "), "degrees")
    values = np.concatenate([np.empty(0, np.int64), *(block.values for block in text.integers())])
    degrees, lists = values[2 : 2 + columns + rows], values[2 + columns + rows :]
    if len(values) < 2 + columns + rows:
        raise InputError("the alist file is truncated: it ends among the degrees")
    if degrees.min(initial=0) < 0 or degrees.max(initial=0) > max(columns, rows):
        raise InputError("the alist file has a degree that is negative, fractional or larger than the matrix")
    entries = int(degrees[:columns].sum())
    # Over a larger field, which the header's third number gives, a value follows each index.
    if len(sizes) == 3 and (sizes[2] > 2 or np.count_nonzero(lists) > 2 * entries):
        lists = lists[::2]
    lists = lists[lists != 0]
    if not len(lists) == 2 * entries == degrees.sum():
        cause = ", so it is truncated or was edited" if len(lists) < degrees.sum() else ""
        raise InputError(
            f"the degrees promise {degrees.sum():,} indices, but the file has {len(lists):,}{cause}"
        )

    owners = np.concatenate([np.arange(columns), np.arange(rows)]).repeat(degrees)
    by_column, by_row = (lists[:entries] - 1, owners[:entries]), (owners[entries:], lists[entries:] - 1)
    for ids, limit, name in ((by_column[0], rows, "row"), (by_row[1], columns, "column")):
        if (outside := (ids < 0) | (ids >= limit)).any():
            raise InputError(
                f"the alist file lists the {name} {ids[outside][0] + 1}, but there are {limit:,}"
            )
    first, second = (np.sort(row * columns + column) for row, column in (by_column, by_row))
    if (first != second).any():
        raise InputError("the alist file's lists by column and by row describe different matrices")
    request.note(f"alist, {rows:,} checks by {columns:,} variables")
    chunk = by_row[0].astype(np.uint32), by_row[1].astype(np.uint32)
    return matrix_graph([chunk], (rows, columns), request, reason="checks and variables")
