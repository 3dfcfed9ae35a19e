"""A table of typed columns: Parquet, an array, JSON records, or a frame in memory."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.columns import edge_chunks, join_labels, label_array, number_ids, object_array, pieces
from ..._construct.csr import Chunk
from ..._construct.numbering import id_range, integer_type
from ..._utils.errors import InputError
from ..._utils.steps import slices
from ..request import EventColumns, Request
from ..scan.text import decode
from .profile import NUMBER, SAMPLE_COLUMNS, SAMPLE_ROWS, Sample, is_total_row
from .readings import Layout
from .table import Cells, Edges, Lists

# Given some positions, yields those columns, in any number of parts.
Columns = Callable[[Sequence[int]], Iterator[Sequence[Any]]]


class Frame:
    def __init__(self, sample: Sample, columns: Columns, request: Request) -> None:
        self.sample, self._columns, self._request = sample, columns, request

    def ends(self, layout: Layout, columns: tuple[int, ...]) -> Iterator[Chunk]:
        """Yield two columns in short pieces. If only one is text, both are, unless they are two sides."""
        described = [layout.profile.describe(at) for at in columns]
        is_named = self._request.columns or layout.names_ends(columns)
        keeps_types = None
        for ends in self._columns(columns):
            first, second = self._only_edges(*ends) if is_named else ends
            for chunk in edge_chunks(first, second, described):
                sources, targets = map(_without_decimals, chunk)
                if isinstance(sources[0], str) != isinstance(targets[0], str):
                    if keeps_types is None:
                        keeps_types = self.sample.in_memory and _share_no_id(sources, targets, layout)
                    if not keeps_types:
                        sources, targets = _as_text(sources), _as_text(targets)
                        self._request.note("all ids are text, because one column is")
                yield sources, targets

    def whole_columns(self, layout: Layout, columns: tuple[int, ...]) -> tuple[Any, Any]:
        """Return an id for every row. A row that is no edge becomes a loop, which is in no cycle."""
        chunks = list(self.ends(layout, columns))
        sources, targets = (join_labels([chunk[end] for chunk in chunks]) for end in (0, 1))
        (whole,) = self._columns(columns)
        if 0 < len(sources) < len(whole[0]):
            if layout.sides and layout.sides[0]:
                raise InputError("some rows are no edges, and so can have no value: drop them")
            filled = self._edge_rows(*whole)
            rows = np.maximum(filled.cumsum() - 1, 0)
            return sources[rows], np.where(filled, targets[rows], sources[rows])
        return sources, targets

    def _edge_rows(self, sources: Any, targets: Any) -> NDArray[np.bool_]:
        """Mark the rows that are not those of a vertex or of totals."""
        lacks = [_missing(sources), _missing(targets)]
        kept = ~(lacks[0] & lacks[1]) | (self.sample.width < 3)
        for column, lacks_other in ((sources, lacks[1]), (targets, lacks[0])):
            if len(rows := np.flatnonzero(lacks_other)[-SAMPLE_ROWS:]):
                kept[rows] &= ~np.array([is_total_row(str(cell)) for cell in _take(column, rows)], bool)
        return kept

    def _only_edges(self, sources: Any, targets: Any) -> tuple[Any, Any]:
        if (kept := self._edge_rows(sources, targets)).all():
            return sources, targets
        self._request.note("skipped the rows of totals, or with neither end")
        return _take(sources, np.flatnonzero(kept)), _take(targets, np.flatnonzero(kept))

    def edges(self, layout: Layout, columns: tuple[int, ...], *, again: bool = False) -> Edges:
        chunks = list(self.ends(layout, columns))
        are_integers = all(ids.dtype.kind in "iu" for chunk in chunks for ids in chunk)
        if are_integers and integer_type(*id_range(chunks)):
            return Edges(chunks)
        mixed = isinstance(chunks[0][0][0], str) != isinstance(chunks[0][1][0], str)
        codes, ids = number_ids(iter(chunks), mixed or bool(layout.sides and layout.sides[0] and not again))
        return Edges(codes, tuple(ids))

    def values(self, layout: Layout, events: EventColumns) -> None:
        at, has_ends = layout.profile.value_column, []
        for sources, targets, *values in self._columns([*layout.ends, *([] if at is None else [at])]):
            has_ends.append(kept := self._edge_rows(sources, targets))
            events.values += values if kept.all() else [_take(each, np.flatnonzero(kept)) for each in values]
        if not all(map(np.all, has_ends)):
            events.has_ends = np.concatenate(has_ends)

    def lists(self) -> Lists:
        """Return the rows without their missing cells."""
        positions = list(dict.fromkeys([*self.sample.index, *range(self.sample.width)]))
        rows = [np.column_stack([np.asarray(column) for column in part]) for part in self._columns(positions)]
        present = [~np.column_stack(list(map(_missing, part))) for part in self._columns(positions)]
        items = np.concatenate([table[kept] for table, kept in zip(rows, present, strict=True)])
        lengths = np.concatenate([kept.sum(axis=1) for kept in present])
        if items.dtype.kind in "iu":
            return Lists(items.astype(np.int64), lengths)
        chunks, (ids,) = number_ids(((piece, piece) for piece in pieces(items, "the table")), False)
        codes = np.concatenate([np.empty(0, np.uint32), *(chunk[0] for chunk in chunks)])
        return Lists(codes, lengths, ids) if ids.dtype.kind == "O" else Lists(ids[codes], lengths)

    def cells(self, layout: Layout, labels: list[int], values: list[int]) -> Iterator[Cells]:
        for part in self._columns([*labels, *values]):
            columns = [np.asarray(column) for column in part]
            for rows in slices(len(columns[0]), 2**22 // len(columns) + 1):
                try:
                    table = np.column_stack(
                        [column[rows].astype(np.float64) for column in columns[len(labels) :]]
                    )
                except (TypeError, ValueError) as error:
                    raise InputError(f"a column holds neither names nor numbers ({error})") from error
                names = [map(spelled, column[rows].tolist()) for column in columns[: len(labels)]]
                # As in the same table's CSV file, a missing value is a blank.
                yield Cells(
                    list(zip(*names, strict=True)) if labels else [()] * len(table),
                    np.where(np.isnan(table), -0.0, table),
                )


def sample_of(
    names: list[str] | None,
    width: int,
    height: int,
    first_cells: Callable[[int], list[Any]],
    index: Sequence[int] = (),
    keys: int = 0,
) -> Sample:
    """Make a sample, given the first cells of any column. A wide table's later columns stay empty."""
    positions = sorted({*range(min(width, SAMPLE_COLUMNS)), *index, *range(width - keys, width)})
    blanks = [""] * min(height, SAMPLE_ROWS)
    columns = [blanks] * (positions[-1] + 1 if positions else 0)
    for at in positions:
        cells = first_cells(at)[: len(blanks)]
        columns[at] = [
            *map(str if set(map(type, cells)) <= {int, str} else spelled, cells),
            *blanks[len(cells) :],
        ]
    rows = list(map(list, zip(*columns, strict=True))) if columns else [[] for _ in blanks]
    return Sample(rows, height <= SAMPLE_ROWS, names=names, width=width, index=index)


def arrow_cells(column: Any) -> list[Any]:
    """Return a column of Arrow's as Python objects, for a look at its values."""
    if column.type.num_fields:
        return []
    # Python's own types cannot hold every time, and only the look of one matters here.
    temporal = str(column.type).startswith(("time", "date", "duration"))
    try:
        return list((column.cast("string") if temporal else column).to_pylist())
    except (ValueError, NotImplementedError):
        return []


def spelled(value: Any) -> str:
    """Write a cell as text. A whole number is written as an integer, whatever its type."""
    if type(value) in (int, str):
        return str(value)
    is_missing = (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, float) and value != value)
    )
    return "" if is_missing else decode(value) if isinstance(value, bytes) else str(_plain(value))


def _plain(value: Any) -> Any:
    is_number = isinstance(value, float) or type(value).__name__ == "Decimal"
    return int(value) if is_number and abs(float(value)) < 1e38 and value == int(value) else value


def _missing(column: Any) -> NDArray[np.bool_]:
    if find := getattr(column, "isna", None) or getattr(column, "is_null", None):
        return np.asarray(find())
    if isinstance(column, list):
        return np.array([cell is None for cell in column], bool)
    return np.isnan(column) if column.dtype.kind == "f" else np.zeros(len(column), bool)


def _take(column: Any, rows: NDArray[np.intp]) -> Any:
    if isinstance(column, list):
        return [column[row] for row in rows.tolist()]
    return column.take(rows) if hasattr(column, "take") else column[rows]


def _share_no_id(sources: NDArray[Any], targets: NDArray[Any], layout: Layout) -> bool:
    """Tell whether a column of numbers and one of text can hold no common vertex, however it is spelled."""
    if layout.sides is not None or not layout.top.names:
        return bool(layout.sides and layout.sides[0])
    texts = sources if isinstance(sources[0], str) else targets
    return not any(NUMBER.fullmatch(str(text)) for text in texts)


def _without_decimals(ids: NDArray[Any]) -> NDArray[Any]:
    return label_array(list(map(_plain, ids))) if type(ids[0]).__name__ == "Decimal" else ids


def _as_text(ids: NDArray[Any]) -> NDArray[Any]:
    if isinstance(ids[0], str):
        return ids
    return object_array(list(map(spelled, ids.tolist() if ids.dtype.kind in "iu" else ids)))
