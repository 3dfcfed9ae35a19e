"""The base matrix of a quasi-cyclic LDPC code: bare, or under AFF3CT's line of columns, rows and lift."""

import re
from collections.abc import Iterable
from typing import Any

from ..._graph import Graph
from ..._utils.errors import InputError, Reading
from ..detect import Start
from ..request import LineError, Request, excerpt, plural
from ..scan.native import MAX_LINE_BYTES
from ..scan.text import Text, decode
from .sized import check_claimed_vertices

# Brackets and semicolons come with a matrix that was copied from MATLAB or Python.
_WORD = re.compile(r'[^\s,;\[\]{}"]+')
# NumPy and MATLAB write whole numbers as 1.2e+01 unless told otherwise.
_SHIFT = re.compile(r"-1(\.0*)?(e\+00)?|\+?[0-9]{1,15}(\.[0-9]{0,30})?([eE]\+?0{0,2}[0-9])?")
# The tables in standards mark an empty block with a dash.
_DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}")


def looks_like_qc(start: Start) -> bool:
    """Tell whether the file is a line of sizes and then a matrix of those sizes, wider than an edge list."""
    try:
        rows = list(_rows(enumerate(start.filled_lines)).values()) if start.complete else []
    except InputError:
        return False
    height = _stated_height(rows)
    return height is not None and all(len(row) == len(rows[1]) > height for row in rows[1:])


def read_qc(text: Text, request: Request) -> Graph:
    request.allow("a base matrix", "header", "lift")
    blocks = text.blocks(MAX_LINE_BYTES)
    by_line = _rows(
        line for block in blocks for line in enumerate(decode(bytes(block.data)).split("\n"), block.line)
    )
    lines, rows, stated = list(by_line), list(by_line.values()), None
    if not rows:
        raise InputError("the file holds no base matrix")
    counts_up = (
        len(rows) > 1
        and len(rows[0]) > 2
        and rows[0] == list(range(len(rows[0])))
        and request.header is not False
    )
    if request.header is not False and (height := _stated_height(rows)) is not None:
        stated, lines, rows = rows[0][2], lines[1:], rows[1 : 1 + height]
    elif counts_up and all(row[0] == at and len(row) == len(rows[0]) + 1 for at, row in enumerate(rows[1:])):
        request.note("left out the numbers of the rows and columns")
        lines, rows = lines[1:], [row[1:] for row in rows[1:]]
    elif request.header:
        del lines[0], rows[0]
    elif counts_up:
        # An array code starts with the shifts 0, 1, 2 too, but it has no empty blocks.
        readings = [
            Reading("a header", {"header": True}),
            Reading("shifts from the first row on", {"header": False}),
        ]
        raise request.ambiguous(
            "the first row is 0, 1, 2 and so on", *readings[:: 1 if -1 in rows[1] else -1]
        )
    elif len(rows) > 1 and len(rows[0]) == 3 != len(rows[1]):
        raise LineError(
            lines[0],
            f"the sizes do not fit the {plural(len(rows) - 1, 'row')} below, "
            "so the file is truncated or was edited",
        )
    for line, row in zip(lines, rows, strict=False):
        if len(row) != len(rows[0]):
            raise LineError(line, f"expected {plural(len(rows[0]), 'shift')}, but found {len(row):,}")
    if stated and request.lift is None:
        try:
            check_claimed_vertices((len(rows) + len(rows[0])) * stated, len(rows) * len(rows[0]))
        except InputError:
            confirmed = Reading("the code with that lift", {"lift": stated})
            raise request.ambiguous(
                f"the header's lift of {stated:,} is too large to take on its word", confirmed
            ) from None
    return lifted_graph(rows, request.lift or stated, request)


def lifted_graph(base: Any, lift: int | None, request: Request) -> Graph:
    if lift is None:
        raise InputError(
            "the file does not give the size of its blocks: pass lift=N, or --lift N to the command"
        )
    if request.bipartite is False:
        raise InputError("a base matrix has two sides, its checks and its variables")
    request.note(f"base matrix, lifted by {lift:,}")
    request.two_sides(True, "checks and variables")
    return Graph.from_qc(base, lift)


def _rows(lines: Iterable[tuple[int, str]]) -> dict[int, list[int]]:
    """Return the shifts of each line that has any, by its number."""
    rows: dict[int, list[int]] = {}
    for number, line in lines:
        words = _WORD.findall(re.split('[#%]|^"?sep=', line)[0].replace("\N{MINUS SIGN}", "-"))
        if words and re.search(r"[0-9]\s*,\s*,", line):
            raise LineError(number, "a field is empty: write -1 for an empty block")
        for word in words:
            if word not in _DASHES and not (_SHIFT.fullmatch(word) and float(word).is_integer()):
                raise LineError(
                    number, f"expected a shift, or -1 for an empty block, but found {excerpt(word)}"
                )
            rows.setdefault(number, []).append(-1 if word in _DASHES else int(float(word)))
    return rows


def _stated_height(rows: list[list[int]]) -> int | None:
    """Return the number of rows if the first line gives the sizes, in either order, and the lift."""
    if len(rows) < 2 or len(rows[0]) != 3 or min(rows[0]) < 1:
        return None
    for width, height in (rows[0][:2], rows[0][1::-1]):
        # A last line of bits says which columns are punctured. That does not change the graph.
        punctured = len(rows) == height + 2 and set(rows[-1]) <= {0, 1}
        if len(rows[1]) == width and (len(rows) == height + 1 or punctured):
            return height
    return None
