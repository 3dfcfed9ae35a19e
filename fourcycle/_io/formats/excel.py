"""Excel workbooks, through openpyxl. A sheet becomes text split at tabs, for the readers of tables."""

import dataclasses
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from ..._graph import Graph
from ..._utils.checks import format_size
from ..._utils.errors import InputError, require
from ..detect import detect, load
from ..open.source import Source, damage_reported
from ..request import Request, listed
from ..table.frame import spelled
from ..table.names import named_pairs
from ..table.questions.header import MAX_TITLES

# Excel's own limit on rows, and limits that keep a small file from claiming all memory.
_MAX_ROWS = 1 << 20
_MAX_CELLS = 1 << 26
_MAX_STRICT_BYTES = 1 << 28
# Excel keeps 15 digits of a number, so longer ids that were typed as numbers are rounded.
_LEAST_ROUNDED = 10**15
_NEEDS_QUOTES = re.compile(r'[\t\n\r"]|^[#%]|^// ')
# Strict OOXML differs from the usual kind in its namespaces.
_STRICT = re.compile(rb'(?<=")http://purl\.oclc\.org/ooxml/(\w+)/')

Sheet = list[list[str]]


def read_workbook(source: Source, request: Request) -> Graph:
    if source.format != "xlsx":
        raise InputError("this is no Excel workbook")
    sheets = {name: rows for name, rows in _read_sheets(source).items() if any(rows)}
    if not sheets:
        raise InputError("the workbook holds no values")
    # A sheet of one column is a cover or a page of notes.
    tables = {name: rows for name, rows in sheets.items() if max(map(len, rows)) > 1} or sheets
    name = next(iter(tables)) if len(tables) == 1 else _choose_sheet(tables, request)
    request.note(f"Excel sheet {name!r}" + f", of {listed(sheets)}" * (len(sheets) > 1))
    rows = sheets[name]
    margin = min(next(at for at, cell in enumerate(row) if cell) for row in rows if row)
    width = max(map(len, rows))
    _check_cells(width * sum(map(bool, rows)))
    lines = [_line(row[margin:], width - margin) for row in rows]
    as_text = dataclasses.replace(request, format=None if request.format == "xlsx" else request.format)
    as_text.notes = request.notes
    format, text = detect(Source(io.BytesIO("\n".join([*lines, ""]).encode()), ""), as_text)
    graph: Graph = load(format.reader)(text, as_text)
    return graph


def _read_sheets(source: Source) -> dict[str, Sheet]:
    with source.seekable() as file, damage_reported("Excel"), warnings.catch_warnings():
        # What openpyxl warns of are styles and extensions, which it would lose only on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = _with_usual_namespaces(file)
        sheets: dict[str, Sheet] = {}
        formulas: set[tuple[str, int, int]] = set()
        for name, number, row in _rows(book, data_only=False):
            sheets.setdefault(name, []).append([_spelled(cell.value) for cell in row])
            formulas.update((name, number, at) for at, cell in enumerate(row) if cell.data_type == "f")
        saved = {
            (name, number, at): cell
            for name, number, row in (_rows(book, data_only=True) if formulas else ())
            for at, cell in enumerate(row)
            if (name, number, at) in formulas
        }
    # A library that cannot compute a formula saves no value for it, or 0 for them all.
    computed = len(saved) == 1 or any(cell.value != 0 for cell in saved.values())
    for (name, number, at), cell in saved.items():
        has_value = computed and (cell.value is not None or cell.data_type == "str")
        sheets[name][number][at] = _spelled(cell.value) if has_value else "#UNSAVED!"
    for row in itertools.chain(*sheets.values()):
        while row and not row[-1]:
            row.pop()
    return sheets


def _rows(book: IO[bytes], *, data_only: bool) -> Iterator[tuple[str, int, Any]]:
    openpyxl = require("openpyxl", extra="excel", purpose="Reading an Excel workbook")
    cells = 0
    for sheet in openpyxl.load_workbook(
        book, read_only=True, data_only=data_only, keep_links=False
    ).worksheets:
        # Some writers state too small a size, and openpyxl would stop there.
        sheet.reset_dimensions()
        for number, row in enumerate(sheet.iter_rows()):
            if number == _MAX_ROWS:
                raise InputError(f"the sheet {sheet.title!r} has more rows than Excel allows")
            _check_cells(cells := cells + len(row))
            yield sheet.title, number, row


def _with_usual_namespaces(file: IO[bytes]) -> IO[bytes]:
    with zipfile.ZipFile(file) as book:
        if not _STRICT.search(book.open("xl/workbook.xml").read(1 << 16)):
            return file
        if sum(member.file_size for member in book.infolist()) > _MAX_STRICT_BYTES:
            raise InputError(
                f"a strict workbook may unpack to {format_size(_MAX_STRICT_BYTES)}: save the table as CSV"
            )
        with zipfile.ZipFile(usual := io.BytesIO(), "w") as copy:
            for name in book.namelist():
                copy.writestr(
                    name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", book.read(name))
                )
    return usual


def _check_cells(count: int) -> None:
    if count > _MAX_CELLS:
        raise InputError(f"the workbook spans more than {_MAX_CELLS:,} cells: save the table as CSV")


def _spelled(value: Any) -> str:
    return (
        f"{value:.14E}" if isinstance(value, int | float) and abs(value) >= _LEAST_ROUNDED else spelled(value)
    )


def _line(cells: list[str], width: int) -> str:
    if len(cells) > 1 or "\n" in "".join(cells):
        cells = [
            '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell for cell in cells
        ]
    return "\t".join(cells + [""] * (width - len(cells))) if cells else ""


def _choose_sheet(sheets: dict[str, Sheet], request: Request) -> str:
    """Take the one sheet whose header names the ends of an edge, as beside a sheet of vertices."""
    wanted = {column.casefold() for column in request.columns or () if isinstance(column, str)}

    def names_ends(row: list[str]) -> bool:
        return (
            wanted <= {cell.casefold() for cell in row}
            if wanted
            else bool(named_pairs(row)) and len(set(row)) == len(row)
        )

    found = [name for name, rows in sheets.items() if any(map(names_ends, rows[:MAX_TITLES]))]
    if len(found) != 1:
        raise InputError(
            f"the workbook has {len(sheets)} sheets ({listed(sheets)}): save the one with the edges "
            "as a file of its own, or give two columns that only its header names"
        )
    return found[0]
