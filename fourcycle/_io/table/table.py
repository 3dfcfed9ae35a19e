"""What every table gives, whether it is text or typed columns."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..._construct.csr import Chunk
from ..request import EventColumns
from .profile import Sample
from .readings import Layout


class Edges(NamedTuple):
    """Two columns of integer ids, or of codes into `ids`. With two arrays of ids, each column is a side."""

    chunks: list[Chunk]
    ids: tuple[NDArray[Any], ...] = ()


class Lists(NamedTuple):
    """Integer ids or codes into `ids`, row after row, and how many each row has."""

    items: NDArray[Any]
    lengths: NDArray[np.int64]
    ids: NDArray[Any] | None = None


class Cells:
    """Some rows of a matrix: their labels and lines, and the places and values of what is not zero."""

    def __init__(self, labels: list[tuple[str, ...]], values: NDArray[Any], lines: Any = None) -> None:
        self.labels, self.lines = labels, lines
        self.places = np.array(np.divmod(np.flatnonzero(values != 0), values.shape[1]), np.uint32)
        self.values = values[self.places[0], self.places[1]]


class Table(Protocol):
    sample: Sample

    def edges(self, layout: Layout, columns: tuple[int, ...], *, again: bool = False) -> Edges:
        """Read two columns. Unless `again` is set, the rows cannot be read another time."""

    def values(self, layout: Layout, events: EventColumns) -> None:
        """Give `events` what goes with the edges that were read last."""

    def cells(self, layout: Layout, labels: list[int], values: list[int]) -> Iterator[Cells]: ...
