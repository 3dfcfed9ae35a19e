"""Reads columns of ids from lists, NumPy, pandas, Polars, Arrow and PyTorch, importing none of them."""

import numbers
import operator
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.errors import InputError
from .._utils.steps import slices
from . import tables
from .csr import Chunk, check_vertex_count
from .numbering import BOTH, LEFT, RIGHT, id_range, integer_type, number_codes, number_integers, rewrite
from .tensors import viewed

_PIECE = 1 << 18
_POLARS_OBJECTS = ("Int128", "UInt128", "String", "Categorical", "Enum", "Binary")


def object_array(items: Sequence[Any]) -> NDArray[np.object_]:
    """Make a one-dimensional array, even of tuples."""
    array = np.empty(len(items), object)
    for part in slices(len(items), _PIECE):
        array[part] = np.fromiter(items[part], object, part.stop - part.start)
    return array


def label_array(items: Sequence[Any]) -> NDArray[Any]:
    """Make an array of 64-bit integers if that holds the items exactly, and else of objects."""
    if all(_is_integer(kind) for kind in set(map(type, items))):
        integers = list(map(int, items))
        if dtype := integer_type(min(integers, default=0), max(integers, default=0)):
            return np.array(integers, dtype)
    return object_array(items)


def join_labels(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Concatenate ids without passing them through floats."""
    parts = [part for part in parts if len(part)]
    if all(part.dtype.kind in "iu" for part in parts):
        dtype = integer_type(*id_range([(part, part) for part in parts], LEFT))
        if dtype:
            return np.concatenate([np.empty(0, dtype), *parts], dtype=dtype, casting="unsafe")
    return np.concatenate(parts, dtype=object)


def as_column(column: Any, name: str) -> Any:
    """Return something with a length that can be sliced by position."""
    column = viewed(column)
    if isinstance(column, str | bytes | Mapping | Set) or not np.iterable(column):
        raise InputError(f"{name} must be a sequence of ids, not {type(column).__name__}")
    if len(shape := getattr(column, "shape", ())) > 1:
        raise InputError(f"{name} must be one-dimensional, but its shape is {tuple(shape)}")
    if hasattr(column, "__array__") or isinstance(column, list | tuple | range):
        return column
    return list(column)


def pieces(column: Any, name: str) -> Iterator[NDArray[Any]]:
    """Yield a column as short arrays: of 32- or 64-bit integers where the ids are whole, else of objects."""
    for part in slices(len(column), _PIECE):
        piece = _to_numpy(getattr(column, "iloc", column)[part], name, part.start)
        if piece.dtype.kind == "f":
            piece = _from_floats(piece, name, part.start)
        if piece.dtype.kind in "iu":
            dtype = f"{piece.dtype.kind}{max(piece.itemsize, 4)}"
            piece = np.require(piece, dtype, ["C", "A"]).view()
            piece.flags.writeable = False
        elif piece.dtype.kind in "mM":
            _refuse_missing(np.isnat(piece), name, part.start)
            piece = object_array(list(piece))
        else:
            piece = piece.astype(object, copy=False)
            _check_objects(piece, name, part.start)
        yield piece


def edge_chunks(sources: Any, targets: Any, names: Sequence[str] = ("sources", "targets")) -> Iterator[Chunk]:
    """Yield two columns side by side, in short pieces."""
    sources, targets = as_column(sources, names[0]), as_column(targets, names[1])
    if len(sources) != len(targets):
        raise InputError(f"{names[0]} has {len(sources)} ids, but {names[1]} has {len(targets)}")
    return zip(pieces(sources, names[0]), pieces(targets, names[1]), strict=True)


def number_ids(
    given: Iterator[Chunk], bipartite: bool, *, any_spelling: bool = False
) -> tuple[list[Chunk], list[NDArray[Any]]]:
    """Return the edges as vertex numbers, and the ids of each side in vertex order."""
    sides = [_Side(ends) for ends in ((LEFT, RIGHT) if bipartite else (BOTH,))]
    chunks: list[Chunk] = []
    for chunk in given:
        chunks.append(chunk)
        for side in sides:
            side.take_last(chunks)
    labels: list[NDArray[Any]] = []
    for side in sides:
        labels.append(side.finish(chunks, sum(map(len, labels))))
        if labels[-1].dtype.kind == "O" and not any_spelling:
            _refuse_two_spellings(labels[-1])
    return chunks, labels


def keep_numbers(given: Iterator[Chunk], num_vertices: Any, bipartite: bool) -> tuple[list[Chunk], list[int]]:
    """Return edges whose ids are already vertex numbers, and the size of each side."""
    try:
        sizes = [operator.index(size) for size in (num_vertices if bipartite else [num_vertices])]
    except TypeError:
        sizes = []
    if len(sizes) != 1 + bipartite or min(sizes) < 0:
        wanted = "a pair (left, right) when bipartite=True" if bipartite else "a non-negative integer"
        raise InputError(f"num_vertices must be {wanted}, not {num_vertices!r}")
    check_vertex_count(sum(sizes))
    chunks: list[Chunk] = []
    row = 0
    for chunk in given:
        for name, ids, size in zip(("sources", "targets"), chunk, (sizes[0], sizes[-1]), strict=True):
            if ids.dtype.kind == "O" or int(ids.min()) < 0 or int(ids.max()) >= size:
                for at, value in enumerate(ids.tolist(), row):
                    if not _is_whole(value) or not 0 <= value < size:
                        raise InputError(
                            f"{name} has {value!r} in row {at}, but with num_vertices "
                            f"the ids must be integers from 0 to {size - 1}"
                        )
        chunks.append(chunk)
        row += len(chunk[0])
    rewrite(chunks, BOTH, lambda ids, out: np.copyto(out, ids, casting="unsafe"))
    if bipartite:
        rewrite(chunks, RIGHT, lambda ids, out: np.add(ids, np.uint32(sizes[0]), out=out))
    return chunks, sizes


class _Side:
    """The ids of one set of vertices.

    Integers are numbered once all are known. Other objects get codes as they arrive.
    """

    def __init__(self, ends: Sequence[int]) -> None:
        self._ends = ends
        self._known: dict[Hashable, int] = {}
        self._encoded = 0

    def take_last(self, chunks: list[Chunk]) -> None:
        if self._known or any(chunks[-1][end].dtype.kind == "O" for end in self._ends):
            self._encode(chunks)

    def finish(self, chunks: list[Chunk], first: int) -> NDArray[Any]:
        if not self._known and integer_type(*id_range(chunks, self._ends)):
            return number_integers(chunks, self._ends, first)
        self._encode(chunks)
        ids: list[Any] = list(self._known)
        if not all(map(_is_whole, ids)):
            return number_codes(chunks, self._ends, object_array(ids), first)
        integers = label_array(list(map(int, ids)))
        if integers.dtype.kind != "O":
            return number_codes(chunks, self._ends, integers, first)
        order = integers.argsort()
        number_codes(chunks, self._ends, order.argsort(), first)
        return integers[order]

    def _encode(self, chunks: list[Chunk]) -> None:
        for position in range(self._encoded, len(chunks)):
            columns, count = list(chunks[position]), len(self._ends)
            ids: list[Any] = [None] * (count * len(columns[0]))
            for turn, end in enumerate(self._ends):
                ids[turn::count] = columns[end].tolist()
            codes = np.empty(len(ids), np.uint32)
            tables.encode_objects(ids, self._known, codes)
            for turn, end in enumerate(self._ends):
                columns[end] = codes[turn::count].copy()
            chunks[position] = columns[0], columns[1]
        self._encoded = len(chunks)


def _refuse_two_spellings(labels: NDArray[np.object_]) -> None:
    """An id that occurs as text and as a number or bytes is seldom meant to be two vertices."""
    if not {str} < set(map(type, labels)):
        return
    texts = {label for label in labels if type(label) is str}
    for label in labels:
        text = label.decode("latin-1") if type(label) is bytes else _is_whole(label) and str(int(label))
        if text in texts:
            raise InputError(f"the ids {text!r} and {label!r} differ only in type: give all ids one type")


def _is_integer(kind: type) -> bool:
    return issubclass(kind, int | np.integer) and not issubclass(kind, bool | np.timedelta64)


def _is_whole(value: Any) -> bool:
    return _is_integer(type(value)) or (isinstance(value, float | np.floating) and float(value).is_integer())


def _to_numpy(piece: Any, name: str, start: int) -> NDArray[Any]:
    if isinstance(piece, list | tuple | range):
        if hasattr(piece[0], "detach") or getattr(piece[0], "shape", None) == ():
            piece = [item.item() if hasattr(item, "item") else item for item in piece]
        return label_array(piece)
    if isinstance(piece, np.ma.MaskedArray):
        _refuse_missing(np.ma.getmaskarray(piece), name, start)
    elif find_missing := getattr(piece, "isna", None) or getattr(piece, "is_null", None):
        # Look for nulls first, because these libraries turn integers into floats to make room for a NaN.
        if getattr(piece, "nlevels", 1) == 1:
            _refuse_missing(np.asarray(find_missing()), name, start)
        if (ids := _as_objects(piece, name)) is not None:
            return label_array(ids)
    array = np.asarray(piece)
    if array.ndim != 1:
        raise InputError(f"{name} must hold one id in each row, not {array.shape[1:]}")
    return array


def _as_objects(piece: Any, name: str) -> list[Any] | None:
    """Return what NumPy would round, strip of its time zone, or pad to the length of the longest text."""
    if hasattr(piece, "to_pylist"):
        return list(piece.to_pylist()) if getattr(piece.type, "tz", None) else None
    if not hasattr(piece, "n_unique"):
        return None
    if getattr(piece.dtype, "time_zone", None):
        if (piece.dt.nanosecond() % 1000 != 0).any():
            raise InputError(f"{name} has times with a zone and with nanoseconds: cast them to integers")
        return list(piece.to_list())
    return list(piece.to_list()) if str(piece.dtype).startswith(_POLARS_OBJECTS) else None


def _refuse_missing(missing: NDArray[Any], name: str, start: int) -> None:
    if missing.any():
        raise InputError(f"{name} has a missing value in row {start + int(missing.argmax())}")


def _from_floats(piece: NDArray[Any], name: str, start: int) -> NDArray[Any]:
    _refuse_missing(np.isnan(piece), name, start)
    if (rounded := np.abs(piece) >= 2.0 ** min(np.finfo(piece.dtype).nmant + 1, 63)).any():
        row = int(rounded.argmax())
        raise _rounded(name, piece[row], start + row)
    return piece.astype(np.int64) if (piece == np.floor(piece)).all() else piece


def _rounded(name: str, value: Any, row: int) -> InputError:
    return InputError(
        f"{name} has the floating-point id {value} in row {row}, which is too large to be exact: "
        "load the ids as integers or as text"
    )


def _check_objects(piece: NDArray[np.object_], name: str, start: int) -> None:
    if set(map(type, piece)) <= {str, int, bytes}:
        return
    for row, value in enumerate(piece, start):
        try:
            hash(value)
        except TypeError:
            raise InputError(f"{name} has {value!r} in row {row}, which is not hashable") from None
        unequal = isinstance(value, numbers.Number | np.datetime64) and value != value
        if value is None or unequal or type(value).__name__ in ("NAType", "NaTType"):
            raise InputError(f"{name} has a missing value in row {row}")
        if isinstance(value, float) and abs(value) >= 2**53:
            raise _rounded(name, value, row)
