"""Prepare batches of rows for the writers, in the user's own ids."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._algorithms.tables.cycles import corner_columns
from .._algorithms.tables.rows import SIDES, Batch, row_count
from .._graph import Graph, labels_of
from .._utils.types import Report

_VERTEX_COLUMNS = {"vertex", "source", "target", "left_side", "right_side", "first", "second"}


class Table(NamedTuple):
    """Rows in one batch or more. If `texts` has a column's name, the column indexes that array."""

    batches: Iterable[Batch]
    texts: dict[str, NDArray[Any]]


def labelled(graph: Graph, batches: Iterable[Batch], length: int = 0) -> Table:
    """Make a table that shows the user's ids in place of vertex numbers. A cycle has `length`."""
    holding_ids = _VERTEX_COLUMNS.union(corner_columns(length, True), corner_columns(length, False))
    labels, texts = labels_of(graph), {"side": SIDES}
    if labels.are_objects:
        return Table(batches, texts | dict.fromkeys(holding_ids, labels.array))

    def with_ids(batch: Batch) -> Batch:
        return {name: labels.take(batch[name]) if name in holding_ids else batch[name] for name in batch}

    return Table(map(with_ids, batches), texts)


def of_figures(figures: Mapping[str, object]) -> Table:
    texts = {"statistic": np.array([*figures], object), "value": np.array([*figures.values()], object)}
    return Table([dict.fromkeys(texts, np.arange(len(figures)))], texts)


def with_progress(batches: Iterable[Batch], rows: int, report: Report | None) -> Iterator[Batch]:
    done = 0
    for batch in batches:
        yield batch
        done += row_count(batch)
        if report:
            report(done, rows)
