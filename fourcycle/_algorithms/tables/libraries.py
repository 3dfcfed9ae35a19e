"""Makes a pandas, Polars or Arrow table from columns of numbers, and puts the user's ids in it."""

import contextlib
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.columns import label_array, object_array
from ..._graph import Graph, labels_of
from ..._utils.errors import InputError, require, warn
from ..._utils.types import Vertices
from .rows import SIDES, Batch

_SURROGATE = re.compile("[\ud800-\udfff]")
_EXTRAS = {"pandas": "pandas", "polars": "polars", "pyarrow": "parquet"}


class TableLibrary:
    """One of the three libraries. It is imported at once, so that a missing one costs no long count."""

    def __init__(self, name: str) -> None:
        if not isinstance(name, str) or name not in _EXTRAS:
            raise InputError(f"library must be one of {', '.join(map(repr, _EXTRAS))}, not {name!r}")
        self._name = name
        self._module = require(name, extra=_EXTRAS[name], purpose=f"library={name!r}")

    def labelled(self, graph: Graph, table: Batch, id_columns: Mapping[str, str | None]) -> Any:
        """Make the table. `id_columns` names those that hold vertex numbers, each with its side or None."""
        columns: dict[str, Any] = dict(table)
        for name, side in id_columns.items():
            columns[name] = self._ids(graph, table[name], side, name)
        if "side" in table:
            columns["side"] = self._take(SIDES, table["side"], "side")
        return self._joined(columns)

    def table(self, table: Batch) -> Any:
        """Make a table of columns that hold numbers or the user's own ids."""
        return self._joined(
            {
                name: self._take(column, np.arange(len(column)), name) if column.dtype.kind == "O" else column
                for name, column in table.items()
            }
        )

    def zoned(self, utc: NDArray[np.datetime64], zone: Any) -> Any:
        """Make a column of times in a zone."""
        if self._name == "pandas":
            return self._module.Series(utc).dt.tz_localize("UTC").dt.tz_convert(zone)
        if self._name == "polars":
            return self._module.Series(utc).dt.replace_time_zone("UTC").dt.convert_time_zone(str(zone))
        return self._module.array(utc, self._module.timestamp(np.datetime_data(utc.dtype)[0], zone))

    def _joined(self, columns: dict[str, Any]) -> Any:
        if self._name == "pandas":
            return self._module.DataFrame(columns, copy=False)
        return self._module.DataFrame(columns) if self._name == "polars" else self._module.table(columns)

    def _ids(self, graph: Graph, vertices: Vertices, side: str | None, column: str) -> Any:
        labels = labels_of(graph)
        if not labels.are_objects:
            return labels.take(vertices)
        # The ids of one side may all be integers, though those of the other are not.
        on_side = labels.vertices_on(side)
        ids, places = label_array(labels.array[on_side].tolist()), vertices - on_side.start
        return self._take(ids, places, column) if ids.dtype.kind == "O" else ids.take(places)

    def _take(self, objects: NDArray[Any], places: NDArray[Any], column: str) -> Any:
        """Convert each object once, however many rows have it."""
        if self._name == "pandas":
            series = self._module.Series(objects)
            return self._module.Series(series.array.take(places), dtype=series.dtype, copy=False)
        for label in objects:
            if type(label) is str and not label.isascii() and _SURROGATE.search(label):
                raise InputError(f"the label {label!a:.60} is not valid Unicode, which {self._name} needs")
        converted = self._of_one_type(objects)
        if converted is None:
            warn(f"{self._name} cannot hold these ids in one column, so {column!r} has them as text")
            converted = self._of_one_type(object_array(list(map(str, objects))))
        return converted.gather(places) if self._name == "polars" else converted.take(places)

    def _of_one_type(self, objects: NDArray[Any]) -> Any:
        """Return a Polars or Arrow column, or None if the library has no one type for these objects."""
        values = objects.tolist()
        kinds = set(map(type, values))
        if len(kinds) <= 1 or all(issubclass(kind, str) for kind in kinds):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                return self._module.Series(values) if self._name == "polars" else self._module.array(values)
        return None
