"""The user's id of each vertex, and the way back from ids to vertex numbers."""

import numbers
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._construct.columns import as_column, pieces
from ._construct.tensors import viewed
from ._utils.errors import InputError
from ._utils.steps import slices
from ._utils.types import Vertices

Finder: TypeAlias = Callable[[NDArray[Any]], NDArray[np.int64]]

_DICT_STEP = 1 << 18


class Labels:
    """The ids of a graph's vertices. `sizes` has the size of the one side, or of the two.

    Without `load`, the ids count up from `start` on each side. With it, they are the array that it
    returns. Either way, no array or look-up table is made until it is needed.
    """

    def __init__(
        self, sizes: Sequence[int], start: int = 0, *, load: Callable[[], NDArray[Any]] | None = None
    ) -> None:
        self.sizes, self.start = sizes, start
        self._load = load
        self._array: NDArray[Any] | None = None
        self._finders: dict[str | None, Finder] = {}
        # The names of the columns that the ids came from, if they had any. They are not saved.
        self.column_names: tuple[str, ...] | None = None
        # One set of vertices may still show two sides, for the null model. A bit marks each right vertex.
        self.side_bits: bytes | memoryview | None = None

    @property
    def are_counted(self) -> bool:
        """Whether `sizes` and `start` say all there is to know."""
        return self._load is None

    @property
    def are_objects(self) -> bool:
        """Whether the ids are anything but 64-bit integers."""
        return not self.are_counted and self.array.dtype.kind == "O"

    @property
    def array(self) -> NDArray[Any]:
        """All the ids, read-only."""
        if self._array is None:
            array = self._count_up() if self._load is None else self._load()
            array.setflags(write=False)
            self._array = array
        return self._array

    def take(self, vertices: Vertices) -> NDArray[Any]:
        """Return the ids of some vertices. Counted ids are computed, since all may exceed the budget."""
        if not self.are_counted:
            return self.array.take(vertices)
        num_left = self.sizes[0]
        return np.where(vertices < num_left, self.start, self.start - num_left).astype(np.int64) + vertices

    def find(self, wanted: Any, side: str | None) -> Any:
        """Return the vertex number of one label, or an array of them for a column of labels."""
        sides = self._choose_sides(side)
        wanted = viewed(wanted)
        if isinstance(wanted, np.ndarray) and wanted.ndim != 1:
            found = self.find(wanted.reshape(-1), side).reshape(wanted.shape)
            return found if wanted.ndim else int(found)
        if self._is_one_label(wanted, sides):
            return int(self.find([wanted], side)[0])
        return self.find_column(wanted, side)

    def find_one(self, label: Any, side: str | None) -> int:
        return int(self.find_column([label], side)[0])

    def find_column(self, wanted: Any, side: str | None, unknown: int | None = None) -> Vertices:
        """Return the vertex numbers of a column. An id that no vertex has gets `unknown`, or is an error."""
        sides = self._choose_sides(side)
        column = as_column(wanted, "labels")
        vertices = np.empty(len(column), np.uint32)
        done = 0
        for piece in pieces(column, "labels"):
            found = [self._find_on(name, piece) for name in sides]
            best = np.maximum(found[0], found[-1])
            if best.min() < 0:
                if unknown is None or self._differs_in_kind(piece, best):
                    raise self._unknown(piece, int(best.argmin()), done, sides)
                best[best < 0] = unknown
            if len(found) == 2 and (both := np.minimum(*found) >= 0).any():
                label = piece.tolist()[both.argmax()]
                raise InputError(f"both sides have a vertex labelled {label!r}: pass side='left' or 'right'")
            vertices[done : done + len(piece)] = best
            done += len(piece)
        return vertices

    def vertices_on(self, side: str | None) -> slice:
        """Return the vertex numbers of one side, or all of them."""
        if side is None:
            return slice(0, sum(self.sizes))
        is_left = self._choose_sides(side) == ["left"]
        return slice(0, self.sizes[0]) if is_left else slice(self.sizes[0], sum(self.sizes))

    def sides_share_an_id(self) -> bool:
        right = self.array[self.vertices_on("right")]
        return any((self._find_on("left", right[part]) >= 0).any() for part in slices(len(right), _DICT_STEP))

    def __reduce__(self) -> tuple[Any, ...]:
        state = self.side_bits and {"side_bits": bytes(self.side_bits)}
        if self.are_counted:
            return Labels, (self.sizes, self.start), state or None
        return stored_labels, (self.array, self.sizes), state or None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "sizes" in state:  # It is a `Counted`, from a pickle of version 0.1.0.
            Labels.__init__(self, state["sizes"], state["start"])
        self.side_bits = state.get("side_bits")

    def _count_up(self) -> NDArray[np.int64]:
        labels = np.empty(sum(self.sizes), np.int64)
        for side in np.split(labels, self.sizes[:-1]):
            for part in slices(len(side)):
                side[part] = np.arange(self.start + part.start, self.start + part.stop)
        return labels

    def _choose_sides(self, side: str | None) -> list[str | None]:
        if side is None:
            return [None] if len(self.sizes) == 1 else ["left", "right"]
        if len(self.sizes) == 1:
            raise InputError(f"side={side!r} needs a bipartite graph, and this one has one set of vertices")
        if side not in ("left", "right"):
            raise InputError(f"side must be 'left' or 'right', not {side!r}")
        return [side]

    def _is_one_label(self, wanted: Any, sides: list[str | None]) -> bool:
        if isinstance(wanted, tuple) and self.are_objects:
            piece = np.fromiter([wanted], object)
            try:
                return any(self._find_on(name, piece)[0] >= 0 for name in sides)
            except TypeError:
                return False
        return isinstance(wanted, str | bytes | frozenset) or not np.iterable(wanted)

    def _find_on(self, side: str | None, piece: NDArray[Any]) -> NDArray[np.int64]:
        """Return vertex numbers, with -1 for the labels that this side does not have."""
        part = self.vertices_on(side)
        if side not in self._finders:
            self._finders[side] = finder(self.array[part])
        found = self._finders[side](piece)
        return np.where(found < 0, -1, found + part.start)

    def _differs_in_kind(self, piece: NDArray[Any], found: NDArray[np.int64]) -> bool:
        """Tell whether no id was found because the labels are of another type, such as text for numbers."""
        if found.max() >= 0 or not len(self.array):
            return False
        kinds = set(map(_kind_of, self.array.tolist())) if self.are_objects else {numbers.Number}
        return _kind_of(piece[0]) not in kinds

    def _unknown(self, piece: NDArray[Any], at: int, start: int, sides: list[str | None]) -> InputError:
        label = piece.tolist()[at]
        kind = f"{sides[0]} vertex" if len(sides) == 1 and sides[0] else "vertex"
        message = f"no {kind} has the label {label!r}" + f" (row {start + at})" * (start + len(piece) > 1)
        if not isinstance(label, str) and len(self.array) and isinstance(self.array[0], str):
            message += f"; this graph's labels are text, such as {self.array[0]!r}"
        elif isinstance(label, str) and not self.are_objects:
            message += "; this graph's labels are integers"
        elif len(self.array) and _kind_of(label) is not _kind_of(self.array[0]):
            message += f"; this graph's labels are of another type, such as {self.array[0]!r}"
        return InputError(message)


# Pickles of version 0.1.0 hold counted labels under this name.
Counted = Labels


def _kind_of(label: Any) -> type:
    return next((kind for kind in (numbers.Number, str) if isinstance(label, kind)), type(label))


def stored_labels(array: NDArray[Any], sizes: Sequence[int]) -> Labels:
    """Wrap an array with one id for each vertex."""
    return Labels(sizes, load=lambda: array)


def finder(labels: NDArray[Any]) -> Finder:
    """Return a function that gives the positions of ids in `labels`, with -1 for those not there."""
    if labels.dtype.kind == "O" or len(labels) == 0:
        known: dict[Hashable, int] = {}
        for part in slices(len(labels), _DICT_STEP):
            known.update(zip(labels[part].tolist(), range(part.start, part.stop), strict=True))
        return lambda ids: np.array([known.get(label, -1) for label in ids.tolist()], np.int64)
    if all((labels[part] < labels[1:][part]).all() for part in slices(len(labels) - 1)):
        return partial(_find_integers, labels, None)
    order = labels.argsort()
    return partial(_find_integers, labels[order], order)


def _find_integers(
    ascending: NDArray[Any], order: NDArray[Any] | None, ids: NDArray[Any]
) -> NDArray[np.int64]:
    lowest, highest = int(ascending[0]), int(ascending[-1])
    if ids.dtype.kind == "O":
        inside = np.array(
            [isinstance(x, int | float | np.number) and lowest <= x <= highest and x == int(x) for x in ids],
            bool,
        )
    else:
        # The bounds are clipped to the ids' own type, so that no comparison goes through floats.
        limits = np.iinfo(ids.dtype)
        low, high = max(lowest, limits.min), min(highest, limits.max)
        if low > high:
            return np.full(len(ids), -1)
        inside = (ids >= ids.dtype.type(low)) & (ids <= ids.dtype.type(high))
    values = ids[inside].astype(ascending.dtype)
    if highest - lowest + 1 == len(ascending):
        places = (values - ascending[0]).astype(np.int64)
    else:
        # Searching in order keeps the upper levels of the search in cache.
        turn = values.argsort()
        places = np.empty(len(values), np.int64)
        places[turn] = ascending.searchsorted(values[turn])
    found = np.full(len(ids), -1, np.int64)
    found[inside] = np.where(ascending[places] == values, places if order is None else order[places], -1)
    return found
