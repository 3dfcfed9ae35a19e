"""The names of a matrix's rows and columns, which become the labels of its vertices."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.errors import InputError, warn
from .columns import join_labels, label_array

# Web of Life puts the effort of sampling in an outer row or column, and pandas and R put totals there.
_MARGIN = re.compile(
    r"(?i)\W*(abundance|num\W+of\Whosts\Wsampled|numbers?\Wof\W(flowers|droppings\Wanalysed)"
    r"|frequency\Wof\Woccurrences|((grand|row|column)\W)?(totals?|sums?))\W*"
)
# pandas puts this last. Anywhere else, or in lower case, it is a word like any other.
_PANDAS_MARGIN = "All"
_TOTAL = re.compile(r"(?i)(grand )?totals?")


def margins(ends: NDArray[Any], weights: NDArray[Any], axis: int, names: list[Any]) -> NDArray[np.bool_]:
    """Mark each outer row or column that is a total, or that is named and filled like one."""
    found, totals = np.zeros(len(names), bool), np.bincount(ends[1 - axis], weights)
    # Another margin, such as the degrees, may follow the totals.
    last = len(names) - 1 - (len(names) > 3 and bool(_TOTAL.fullmatch(str(names[-2]))))
    for at in (0, *range(last, len(names))) if len(names) > 2 else ():
        inside = ends[axis] == at
        own = np.bincount(ends[1 - axis][inside], weights[inside], len(totals))
        adds_up = np.allclose(2 * own, totals)
        is_sum = adds_up and 3 < np.count_nonzero(own) < len(weights) / 2 - 1
        # The word "total" among the words of some texts is in few of them, or is only marked as present.
        is_filled = 2 * np.count_nonzero(own) > np.count_nonzero(totals) and not np.isin(own, (0, 1)).all()
        is_named = _MARGIN.fullmatch(str(names[at])) or (at > 0 and names[at] == _PANDAS_MARGIN)
        found[at] = is_sum or at > last or (bool(is_named) and (adds_up or is_filled or not own.any()))
    return found


def without_margins(frame: Any) -> Any:
    """Leave out of a pandas table the rows and columns that its CSV file would lose."""
    for axis in (0, 1) if _is_pandas(frame) else ():
        names = frame.axes[axis].tolist()
        if any(isinstance(name, str) for name in names[:1] + names[-1:]):
            values = np.asarray(frame)
            ends = np.array(values.nonzero() if values.dtype.kind in "biuf" else ([], []), np.intp)
            if (found := margins(ends, values[ends[0], ends[1]].astype(float), axis, names)).any():
                frame = frame.iloc[:, ~found] if axis else frame.iloc[~found]
    return frame


def name_same_vertices(rows: Sequence[Any], columns: Sequence[Any]) -> bool:
    """Tell whether row i and column i have one name, though R or pandas may have respelled the column's."""
    return len(rows) == len(columns) and all(map(_is_respelled, map(str, rows), map(str, columns)))


def _is_respelled(row: str, column: str) -> bool:
    """R turns "Mr Hi" into "Mr.Hi" and "1" into "X1", and calls a nameless column "V1"."""
    row, column = unicodedata.normalize("NFC", row), unicodedata.normalize("NFC", column)
    if row == column:
        return True
    dotted = re.sub(r"[^\w.]", ".", row)
    return column == dotted or (column in ("X" + dotted, "V" + dotted) and not row[:1].isalpha())


def adjacency_labels(frame: Any) -> NDArray[Any] | None:
    """Return the labels that a square pandas table gives its vertices, or None to keep their numbers."""
    if not _is_pandas(frame) or len(frame.index) != len(frame.columns):
        return None
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if rows == columns or name_same_vertices(rows, columns):
        return _labels(rows, "rows")
    if set(map(str, rows)) & set(map(str, columns)):
        raise InputError(
            "the table's rows and columns do not name the same vertices in the same order: reindex it, "
            "use Graph.from_biadjacency if they are two sides, or pass .to_numpy() to go by position"
        )
    if _are_positions(rows):
        return _labels(columns, "columns")
    if _are_positions(columns):
        return _labels(rows, "rows")
    raise InputError(
        "the table's rows and columns have different names: use Graph.from_biadjacency if they are two "
        "sides, or pass .to_numpy() to go by position"
    )


def biadjacency_labels(frame: Any) -> NDArray[Any] | None:
    """Return the labels of a pandas table's rows and then of its columns, or None to keep their numbers."""
    if not _is_pandas(frame):
        return None
    rows, columns = _labels(frame.index.tolist(), "rows"), _labels(frame.columns.tolist(), "columns")
    if rows is None and columns is None:
        return None
    height, width = frame.shape
    return join_labels(
        [np.arange(height) if rows is None else rows, np.arange(width) if columns is None else columns]
    )


def _is_pandas(frame: Any) -> bool:
    return hasattr(frame, "iloc") and hasattr(frame, "columns")


def _are_positions(names: list[Any]) -> bool:
    return names == list(range(len(names)))


def _labels(names: list[Any], axis: str) -> NDArray[Any] | None:
    if _are_positions(names):
        return None
    if not all(map(_can_be_saved, names)):
        # Dates and intervals would give a graph that `Graph.save` refuses.
        return None
    if len(set(names)) < len(names):
        warn(f"some of the table's {axis} have the same name, so they are labelled by their positions")
        return None
    return label_array(names)


def _can_be_saved(name: Any) -> bool:
    if isinstance(name, tuple):
        return all(map(_can_be_saved, name))
    return isinstance(name, str | int | np.integer) or (isinstance(name, float) and bool(np.isfinite(name)))
