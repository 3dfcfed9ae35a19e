"""Parquet tables, as one file or a folder of parts, through PyArrow."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._graph import Graph
from ..._utils.errors import InputError, require
from ..open.parts import Parts
from ..open.source import Source, damage_reported
from ..request import Request
from ..table.build import read_table
from ..table.frame import Frame, arrow_cells, sample_of
from ..table.profile import SAMPLE_COLUMNS, SAMPLE_ROWS, Sample
from .qc import lifted_graph

_BATCH_ROWS = 1 << 18
# With a buffer, PyArrow reads the first rows without the rest of their row group.
_BUFFER_BYTES = 1 << 18

Files = Iterator[tuple[Any, dict[str, str]]]


def read_parquet(source: Source, request: Request) -> Graph:
    request.allow("a Parquet file", "lift" if request.format == "qc" else "columns")
    request.note("Parquet")
    with contextlib.ExitStack() as stack:
        # A pipe can be read only once, so a single file stays open. The parts of a folder are opened twice.
        single = None if isinstance(source, Parts) else stack.enter_context(_opened(source))

        def files() -> Files:
            for part, keys in source.each_part():
                with contextlib.nullcontext(single) if single else _opened(part) as file:
                    yield file, keys

        sample = _survey(files())
        if sample.width < 2:
            raise InputError(f"an edge needs two columns, but the table has only {sample.names}")
        columns = partial(_columns, files, sample)
        if request.format != "qc":
            return read_table(Frame(sample, columns, request), request)
        parts = columns([at for at in range(sample.width) if at not in sample.index])
        return lifted_graph([row for part in parts for row in np.column_stack(part)], request.lift, request)


@contextlib.contextmanager
def _opened(source: Source) -> Iterator[Any]:
    parquet = require("pyarrow.parquet", extra="parquet", purpose="Reading Parquet")
    with source.seekable() as file:
        with damage_reported("Parquet"):
            # PyArrow's threads must not call back into a Python file, which can abort the process at exit.
            table = parquet.ParquetFile(source.path or file, pre_buffer=False, buffer_size=_BUFFER_BYTES)
        with table:
            yield table


def _survey(files: Files) -> Sample:
    """Take the names from the first part, and then its keys, which Hive keeps in the names of folders."""
    own: list[str] = []
    index: list[int] = []
    values: dict[str, set[str]] = {}
    cells: dict[int, list[Any]] = {}
    height, exact = 0, False
    for file, keys in files:
        with damage_reported("Parquet"):
            schema = file.schema_arrow
            if not own:
                own, stored = schema.names, (schema.pandas_metadata or {}).get("index_columns", [])
                index = [own.index(name) for name in stored if name in own]
                values = {name: set() for name in keys if name not in own}
            if schema.names == own and len(cells.get(0, ())) < SAMPLE_ROWS:
                wanted = sorted({*range(min(len(own), SAMPLE_COLUMNS)), *index})
                batch = next(_batches(file, wanted, SAMPLE_ROWS), [])
                rows = len(batch[0]) if batch else 0
                found = [
                    *(arrow_cells(column) or [None] * rows for column in batch),
                    *([keys.get(name)] * rows for name in values),
                ]
                for at, column in zip(
                    [*wanted, *range(len(own), len(own) + len(values))], found if batch else (), strict=False
                ):
                    cells.setdefault(at, []).extend(column)
            exact = b"fourcycle" in (schema.metadata or {})
            height += file.metadata.num_rows
        for name in values:
            values[name].add(keys.get(name, ""))
    sample = sample_of(
        own + list(values),
        len(own) + len(values),
        len(cells.get(0, ())),
        lambda at: cells.get(at, []),
        index,
        len(values),
    )
    sample.keys, sample.complete, sample.exact = values, len(sample.rows) == height, exact
    return sample


def _batches(file: Any, positions: Sequence[int], rows: int) -> Iterator[list[Any]]:
    """Yield the columns at these positions. PyArrow picks by name, and gives all columns that share one."""
    names = file.schema_arrow.names
    wanted = list(dict.fromkeys(names[at] for at in positions))
    for batch in file.iter_batches(rows, columns=wanted, use_threads=False) if wanted else ():
        places = [
            batch.schema.get_all_field_indices(names[at])[names[:at].count(names[at])] for at in positions
        ]
        yield [batch.column(place) for place in places]


def _columns(files: Any, sample: Sample, columns: Sequence[int]) -> Iterator[list[Any]]:
    """Yield some columns of each part. Parts may differ in the order of their columns, but not in kind."""
    arrow = require("pyarrow", extra="parquet", purpose="Reading Parquet")
    names, width, kinds = sample.names or [], sample.width - len(sample.keys), set()
    stored = [at for at in columns if at < width]
    for file, keys in files():
        own, rows = file.schema_arrow.names, file.metadata.num_rows
        if not rows:
            continue
        if own != names[:width] and any(own.count(names[at]) != 1 for at in stored):
            raise InputError(f"this part has the columns {own[:20]}, but the first has {names[:20]}")
        with damage_reported("Parquet"):
            batches = list(
                _batches(
                    file, [at if own == names[:width] else own.index(names[at]) for at in stored], _BATCH_ROWS
                )
            )
            found = {
                at: arrow.chunked_array([batch[place] for batch in batches])
                for place, at in enumerate(stored)
            }
        del batches
        kinds.add(any("string" in str(column.type) for column in found.values()))
        if len(kinds) > 1:
            raise InputError(
                "some parts have text ids and others have numbers: write all parts with one type"
            )
        for at in set(columns) - set(stored):
            value: Any = keys.get(names[at]) or None
            are_integers = all(re.fullmatch("0|-?[1-9][0-9]{0,17}|", each) for each in sample.keys[names[at]])
            found[at] = arrow.repeat(int(value) if value and are_integers else value, rows)
        yield [found[at] for at in columns]
