"""A dense adjacency or incidence matrix, with or without the names of its rows and columns."""

import itertools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.axes import margins, name_same_vertices
from ..._construct.columns import label_array
from ..._graph import Graph, from_chunks, from_sides
from ..._utils.errors import InputError
from ..formats.sized import check_square
from ..request import ONE_SET, TWO_SIDES, LineError, Request, excerpt
from .names import position_of
from .profile import FEW_VALUES, Profile
from .questions.grid import Grid
from .questions.shapes import MATRIX
from .readings import Layout
from .table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")

Names = list[Any] | None


def matrix_graph(table: Table, layout: Layout, request: Request) -> Graph:
    profile = layout.profile
    if not profile.rows or profile.width < 2:
        raise InputError(
            "the file holds no matrix: expected rows of several values, with a delimiter between them"
        )
    labels, values = _choose_columns(profile, request)
    columns = _column_names(profile, labels, values)
    rows: list[Any] = []
    entries, gap = [], None
    for cells in table.cells(layout, labels, values):
        found, weights, lines = cells.places, cells.values, cells.lines
        found[0] += np.uint32(len(rows))
        for row, column in found[:, ~np.isfinite(weights)].T.tolist():
            problem = f"value {column + 1} is not a number: write 0 for no edge"
            gap = (
                InputError(f"in row {row}, {problem}")
                if lines is None
                else LineError(int(lines[row - len(rows)]), problem)
            )
            if row != column:  # Writers put NA on the diagonal, where it can be no edge.
                raise gap
        entries.append((found[:, np.isfinite(weights)], weights[np.isfinite(weights)]))
        rows += (name[0] if len(name) == 1 else name for name in cells.labels)
    ends, weights = (np.concatenate(parts, axis=-1) for parts in zip(*entries, strict=True))
    if layout.top.sizes and request.header is None and layout.top.sizes[0] != len(rows):
        raise InputError(f"the size line gives {layout.top.sizes[0]:,} rows, but the file has {len(rows):,}")
    request.note(f"matrix, {len(rows):,} by {len(values):,}")
    is_full = len(weights) >= len(rows) * (len(values) - 1) and min(len(rows), len(values)) > 3
    if request.format != "matrix" and is_full and len(set(weights[:99].tolist())) > 1:
        raise request.ambiguous(
            "every pair would be an edge, as in a table of distances: set the values that are no edges to 0",
            MATRIX,
        )

    axes: list[Names] = [rows if labels else None, columns]
    shape = [len(rows), len(values)]
    for axis in (0, 1) if labels and columns else ():
        names = axes[axis] or []
        kept = ~margins(ends, weights, axis, names)
        for name in itertools.compress(names, ~kept):
            request.note(f"left out the {('row', 'column')[axis]} {excerpt(str(name))}")
        ends, weights = ends[:, kept[ends[axis]]], weights[kept[ends[axis]]]
        ends[axis] -= np.uint32(not kept[0])
        axes[axis], shape[axis] = list(itertools.compress(names, kept)), int(kept.sum())
    if request.columns is not None:
        numbers = {name: number for number, name in enumerate(dict.fromkeys(axes[0] or ()))}
        ends[0] = np.array([numbers[name] for name in axes[0] or ()])[ends[0]]
        axes[0], shape[0] = list(numbers), len(numbers)
    graph = _graph(np.ascontiguousarray(ends), axes[0], axes[1], shape, request)
    if gap and graph.num_left is not None:
        raise gap
    return graph


def _choose_columns(profile: Profile, request: Request) -> tuple[list[int], list[int]]:
    """Return the columns of labels and of values. The option gives the labels and the first value."""
    labels = Grid(profile).labels
    remarks = [at for at in labels if at > FEW_VALUES]
    first = 0
    if request.columns is not None:
        *labels, first = (position_of(column, profile.names or []) for column in request.columns)
    values = [at for at in range(first, profile.width) if at not in labels + remarks]
    is_reversed = request.columns and labels[0] > first and not profile.sample.index
    if not values or is_reversed or max(labels, default=0) >= profile.width:
        raise InputError(
            "with a matrix, columns must give the column of labels, and the first of the values after it"
        )
    # Some writers end each row with a delimiter.
    is_square = profile.sample.complete and len(profile.rows) == len(values)
    blanks_are_zeros = is_square or any("" in row[:-1] for row in profile.rows)
    is_meant = profile[values[-1]].counts or (profile.name(values[-1]) if profile.names else blanks_are_zeros)
    if profile.sample.delimiter and len(values) > 1 and not is_meant:
        values.pop()
    return labels, values


def _column_names(profile: Profile, labels: list[int], values: list[int]) -> Names:
    names = profile.names
    if not names:
        return None
    missing = values[-1] + 1 - len(names)
    if missing > len(labels) or any(names[profile.width :]):
        raise InputError(
            f"the header has {len(names):,} fields, but the rows have {profile.width:,}: "
            "quote any name that holds the delimiter"
        )
    return [names[at - max(missing, 0)] for at in values]


def _graph(
    ends: NDArray[np.uint32], rows: Names, columns: Names, shape: list[int], request: Request
) -> Graph:
    is_square = shape[0] == shape[1]
    if rows is None or columns is None or _are_made_up(rows, columns):
        two_sides = request.two_sides(not is_square, f"the matrix is {'' if is_square else 'not '}square")
        names = rows if columns is None or (rows and name_same_vertices(rows, columns)) else columns
        if not (two_sides or is_square or names is None):
            raise InputError(
                "the matrix is not square, and no names match its rows with its columns: it has two sides"
            )
    else:
        names, in_order = rows, name_same_vertices(rows, columns)
        same = in_order or (len(set(rows)) == len(rows) and sorted(map(str, rows)) == sorted(columns))
        shared = [name for name in set(rows) & set(columns) if same or not name.isdecimal()]
        # An adjacency matrix may spell its names differently on the two axes, but is usually symmetric.
        respelled = not same and is_square and _is_symmetric(ends)
        if request.bipartite is None and not same and (respelled or shared):
            cause = (
                "the matrix is symmetric, but its axes have different names"
                if respelled
                else f"{excerpt(min(shared))} names a row and a column"
            )
            raise request.ambiguous(cause, ONE_SET, TWO_SIDES)
        two_sides = request.two_sides(
            not same, f"rows and columns have {'the same' if same else 'different'} names"
        )
        if not (two_sides or in_order or respelled or (is_square and set(rows).isdisjoint(columns))):
            numbers = {name: number for number, name in enumerate(dict.fromkeys(rows + columns))}
            for axis, axis_names in enumerate((rows, columns)):
                ends[axis] = np.array([numbers[name] for name in axis_names])[ends[axis]]
            names = list(numbers)
    chunks, entries = [(ends[0], ends[1])] if ends.size else [], ends.shape[1]
    if two_sides:
        ends[1] += np.uint32(shape[0])
        return from_sides(chunks, [_labels(rows, shape[0], request), _labels(columns, shape[1], request)])
    count = len(names) if names else max(shape)
    graph = from_chunks(chunks, [count], _labels(names, count, request), matrix=True)
    # Users and items may both be numbered from 1, so only words show that the two axes are one set.
    if rows is None or columns is None or all(str(name).isdecimal() for name in rows):
        check_square(graph, entries, request)
    return graph


def _are_made_up(rows: list[str], columns: list[str]) -> bool:
    """Tell whether pandas or R numbered the rows, which then say nothing about the columns."""
    by_pandas = rows == [str(at) for at in range(len(rows))]
    if by_pandas or rows == [str(at + 1) for at in range(len(rows))]:
        return set(rows) != set(columns) or (by_pandas and rows == columns)
    return False


def _is_symmetric(ends: NDArray[np.uint32]) -> bool:
    """Tell whether more than two entries mirror each other, with none on the diagonal."""
    keys, mirrored = (np.sort(a.astype(np.uint64) << np.uint64(32) | b) for a, b in (ends, ends[::-1]))
    return len(keys) > 2 and not (ends[0] == ends[1]).any() and np.array_equal(keys, mirrored)


def _labels(names: Names, count: int, request: Request) -> NDArray[Any]:
    if names is not None and len(set(names)) < len(names):
        request.note("some names repeat, so their axis is labelled by position")
    if names is None or len(set(names)) < len(names):
        return np.arange(count)
    return label_array(
        list(map(int, names)) if all(_INTEGER.fullmatch(str(name)) for name in names) else names
    )
