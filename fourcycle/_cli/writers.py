"""Write tables as TSV, CSV or Parquet, a batch at a time."""

import contextlib
import importlib
import itertools
import sys
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import IO, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._algorithms.tables.rows import row_count
from .._io import detect
from .._utils.atomic import atomic_write
from .._utils.errors import InputError, require
from .._utils.steps import blocks
from . import round_trip
from .console import counted, without_controls
from .format import Cells, RowFormatter
from .tables import Table

T = TypeVar("T")

FORMATS = ("tsv", "csv", "parquet")
_FORMAT_BY_SUFFIX = {".csv": "csv", ".parquet": "parquet", ".pq": "parquet"}
# Names that promise something other than a table, and would mislead whatever reads the file next.
_OTHER_SUFFIXES = {
    *(".fcg", ".mtx", ".alist", ".metis", ".graph", ".dimacs", ".gr", ".gml", ".graphml", ".gexf", ".net"),
    *(".sif", ".dot", ".json", ".jsonl", ".ndjson", ".xml", ".html", ".yaml", ".yml"),
    *(".xls", ".xlsx", ".xlsm", ".xlsb", ".ods", ".numbers", ".doc", ".docx"),
    *(".feather", ".arrow", ".ipc", ".orc", ".avro", ".db", ".sqlite", ".duckdb", ".rds", ".dta", ".sav"),
    *(".npy", ".npz", ".mat", ".h5", ".hdf5", ".pt", ".pkl", ".pickle", ".png", ".jpg", ".svg", ".pdf"),
    *(".zip", ".tar", ".tgz", ".7z", ".rar", ".zst", ".zstd", ".lz4", ".br"),
}
# The lightest levels, which keep up best with the formatter.
_COMPRESSORS = {
    ".gz": ("gzip", {"compresslevel": 1}),
    ".bz2": ("bz2", {"compresslevel": 1}),
    ".xz": ("lzma", {"preset": 0}),
}
_WIDEST_TYPES = {"i": np.int64, "u": np.uint64, "f": np.float64}
_ROW_GROUP = 2**20
_PARQUET_ON_TERMINAL = "Parquet is not for a terminal: name a file with --output"


def table_format(path: str | None, requested: str | None, *, is_graph: bool = False) -> str:
    """Choose the format, and refuse now what could only fail after the count."""
    name = PurePath((path or "").lower())
    suffix = PurePath(name.stem).suffix if name.suffix in _COMPRESSORS else name.suffix
    read_as_another = is_graph and any(suffix in row.suffixes for row in detect.FORMATS)
    is_misnamed = suffix not in _FORMAT_BY_SUFFIX and (suffix in _OTHER_SUFFIXES or read_as_another)
    if is_misnamed and requested is None:
        raise InputError(f"{path}: cannot write this table as {suffix}; use .tsv, .csv or .parquet")
    chosen = requested or _FORMAT_BY_SUFFIX.get(suffix, "tsv")
    if chosen == "parquet":
        require("pyarrow.parquet", extra="parquet", purpose="writing Parquet")
        if path is None and sys.stdout.isatty():
            raise InputError(_PARQUET_ON_TERMINAL)
    return chosen


@contextlib.contextmanager
def open_output(path: str | None) -> Iterator[IO[bytes]]:
    """Open standard output, or a file that appears whole or not at all, compressed as its name says."""
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with contextlib.ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(atomic_write(path))
        if compressor := _COMPRESSORS.get(PurePath(path).suffix.lower()):
            module, level = compressor
            file = stack.enter_context(importlib.import_module(module).open(file, "wb", **level))
        yield file


def write_table(file: IO[bytes], table: Table, format: str, *, verbatim: bool, is_graph: bool) -> list[str]:
    """Write a table with a header, and return notes on the labels that could not stay as they are.

    A table that `is_graph` will be read back, so it also quotes the labels that the reader could mistake.
    """
    on_terminal = file.isatty()
    if format == "parquet":
        if on_terminal:
            raise InputError(_PARQUET_ON_TERMINAL)
        _write_parquet(file, table)
        return []
    delimiter = "," if format == "csv" else "\t"

    def pack(labels: NDArray[Any]) -> Cells:
        packed = Cells(
            delimiter.encode(),
            escape_formulas=format == "csv" and not verbatim,
            quote_padding=format == "csv" or is_graph,
            also_quote=round_trip.needs_quotes if is_graph else None,
        )
        for block in blocks(len(labels)):
            texts = list(map(str, labels[block].tolist()))
            packed.extend(texts, list(map(without_controls, texts)) if on_terminal else texts)
        return packed

    cells, formatter = _prepared(table, pack), RowFormatter(delimiter.encode())
    for number, batch in enumerate(table.batches):
        if number == 0:
            _write_all(file, f"{delimiter.join(batch)}\n".encode())
        columns = [
            (cells[name], np.ascontiguousarray(column, np.uint32))
            if name in cells
            else np.ascontiguousarray(column, _WIDEST_TYPES[column.dtype.kind])
            for name, column in batch.items()
        ]
        _write_all(file, formatter.format(columns, row_count(batch)))

    notes = []
    if respelled := sum(packed.respelled for packed in set(cells.values())):
        notes.append(
            f"spelled out the control characters of {counted(respelled, 'label')} for the terminal; "
            "a file or a pipe gets them as they are"
        )
    # `convert` has warned of the escapes already.
    if not is_graph and (escaped := sum(packed.escaped for packed in set(cells.values()))):
        notes.append(
            f"put ' before {counted(escaped, 'label')} that a spreadsheet would run as a formula; "
            "--verbatim keeps labels as they are"
        )
    if format == "tsv" and (quoted := sum(packed.quoted for packed in set(cells.values()))):
        why = (
            "that could otherwise be misread" if is_graph else "with a tab, a line break or an opening quote"
        )
        notes.append(f"quoted {counted(quoted, 'label')} {why}")
    return notes


def _prepared(table: Table, prepare: Callable[[NDArray[Any]], T]) -> dict[str, T]:
    """Prepare each array of texts once, however many columns refer to it."""
    distinct = {id(texts): texts for texts in table.texts.values()}
    with refusing_invalid_text():
        prepared = {key: prepare(texts) for key, texts in distinct.items()}
    return {name: prepared[id(texts)] for name, texts in table.texts.items()}


@contextlib.contextmanager
def refusing_invalid_text() -> Iterator[None]:
    """A Python string may hold half of a surrogate pair, which UTF-8 cannot."""
    try:
        yield
    except UnicodeEncodeError as error:
        raise InputError(
            f"the label {error.object!r:.60} is not valid Unicode, so only an .fcg file can hold it"
        ) from None


def _write_all(file: IO[bytes], data: bytes) -> None:
    # With PYTHONUNBUFFERED, standard output is a raw file, which may take only a part.
    rest = memoryview(data)
    while rest:
        rest = rest[file.write(rest) :]


def _write_parquet(file: IO[bytes], table: Table) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def pack(labels: NDArray[Any]) -> Any:
        # The large type has 64-bit offsets. Parquet itself has only one kind of string.
        parts = (list(map(str, labels[block].tolist())) for block in blocks(len(labels)))
        return pa.concat_arrays(
            [pa.array(block, pa.large_string()) for block in itertools.chain([[]], parts)]
        )

    def for_arrow(name: str, column: NDArray[Any]) -> Any:
        if name in texts:
            return texts[name].take(column).cast(pa.string())
        return column.astype(np.int64) if column.dtype == np.uint32 else column

    texts = _prepared(table, pack)
    parts = (pa.table({name: for_arrow(name, batch[name]) for name in batch}) for batch in table.batches)
    first = next(parts)
    with pq.ParquetWriter(file, first.schema.with_metadata({"fourcycle": "exact"})) as writer:
        group, rows = [], 0
        for part in itertools.chain([first], parts):
            group.append(part)
            rows += len(part)
            if rows >= _ROW_GROUP:
                writer.write_table(pa.concat_tables(group), row_group_size=rows)
                group, rows = [], 0
        if rows:
            writer.write_table(pa.concat_tables(group))
