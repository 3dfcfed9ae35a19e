"""The table of file formats, and how a file finds its row: by the option, by content, and then by name.

A row names its functions as text, so that a module is imported only when a file needs it.
"""

import importlib
import re
from functools import cached_property
from typing import Any, NamedTuple

from .._utils.errors import InputError
from .formats import unread
from .open.source import Source
from .request import Request
from .scan.text import SAMPLE_BYTES, Text, decode


class Format(NamedTuple):
    """`reader` and `test` are "module:function". A reader takes a Text, or a binary Source, and a Request.

    Content is recognised if it starts with a match of `signature`, and if `test`, given a `Start`, agrees.
    If it is `table_like`, it could be an edge list too, and the options of a table rule the format out.
    """

    name: str
    reader: str
    signature: bytes = b""
    test: str = ""
    suffixes: tuple[str, ...] = ()
    table_like: bool = False
    binary: bool = False


class Start:
    """The first lines of a text, as a format's test sees them. `complete` says that no more follow."""

    def __init__(self, data: bytes, complete: bool, name: str) -> None:
        self.data, self.complete, self.name = data, complete, name

    @cached_property
    def lines(self) -> list[str]:
        """The lines that are not comments, blank ones included."""
        lines = map(str.strip, decode(self.data).split("\n")[:-1])
        return [line for line in lines if not line.startswith(("%", "#"))]

    def numbers(self, lines: int | None = None) -> list[list[int]]:
        """Return the words of the first `lines` as numbers, with -1 for any that is not a whole number."""
        words = map(str.split, self.lines[:lines])
        return [[int(word) if word.isdecimal() and len(word) < 20 else -1 for word in row] for row in words]

    @cached_property
    def filled_lines(self) -> list[str]:
        return list(filter(None, self.lines))


_COMMENTS = rb"(?:[ \t]*+(?:[#%].*)?\n)*+[ \t]*+"
_XML = rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\]\s*)?>)*+<(\w+:)?%b[\s>]"
# An object's first key, the first item of a list of lists, or nothing. Ids such as [[a]] are no JSON.
_JSON = rb"""(?x) (\s*+(//|```).*\n)*+ [\s\[]*+ \{ \s*+ ("(\\.|[^"\\])*+" \s*+ (:|\Z) | \Z)
    | \s*+ \[ (\s*+\[)++ \s*+ ( ("(\\.|[^"\\])*+"|[-+.\w]+) \s*+ (,|\]\s*+(,|\]\s*+\Z)|\Z) | \]\s*+[,\]] )
    | \s*+ (\{\s*+\}|\[\s*+\]?) \s*+\Z | \s*+ \[ \s*+ \{ \s*+ \} \s*+ [,\]]"""
_GML = rb'(?i)(?:\s++|#.*|(?!graph\s*\[)[a-z]\w*+[ \t]++(?:"[^"]*+"|[-+.\w]++)(?=\s))*+graph\s*+\['
_TABLE = "table.build:read_text_table"

# The rows are tried in order.
FORMATS = (
    Format("edgelist", _TABLE),
    Format("matrix", _TABLE),
    Format(
        "mtx",
        "formats.coordinates:read_matrix_market",
        rb"(?i)(?:[ \t]*+(?:%.*)?\n){0,8}?[ \t]*+%*+[ \t]*+MatrixMarket[ \t]+matrix\b",
        suffixes=(".mtx",),
    ),
    Format("gexf", "formats.networks.gexf:read_gexf", _XML % b"gexf", suffixes=(".gexf",)),
    Format(
        "graphml",
        "formats.networks.graphml:read_graphml",
        rb"(?s)(?=\s*+<(\?xml|!--|!DOCTYPE graphml|(\w+:)?graphml)).*?graphml",
        suffixes=(".graphml",),
    ),
    Format("json", "formats.networks.node_link:read_json", _JSON),
    Format(
        "graph6",
        "formats.networks.graph6:read_graph6",
        rb"\s*+(>>(graph|sparse|digraph)6<<|[:&]?[?-~]++[ \t]*\n)",
        "formats.networks.graph6:looks_like_graph6",
        (".g6", ".s6", ".d6"),
        table_like=True,
    ),
    Format("gml", "formats.networks.gml:read_gml", _GML, suffixes=(".gml",)),
    Format(
        "pajek",
        "formats.networks.pajek:read_pajek",
        rb"(?i)(?:%b[^\s\"].*+\n){0,7}?%b\*(vertices|network)" % (_COMMENTS, _COMMENTS),
    ),
    # "p 3 4" could also be a weighted edge of the vertex p, so the next line must agree.
    Format(
        "dimacs",
        "formats.coordinates:read_dimacs",
        rb"(?:\s*+[c%#].*\n)*+\s*+p[ \t]++([A-Za-z][\w-]*+([ \t]++[0-9]++){2,}+[ \t]*\n"
        rb"|[0-9]+[ \t]+[0-9][0-9 \t]*\n(?:\s*+[c%#].*\n)*+\s*+[aen]\s+[0-9]+\s+[0-9])",
    ),
    Format("konect", "formats.konect:read_konect", rb"(?i)\s*+%++\s*+(bip|sym|asym)(?!\S)"),
    Format(
        "ligra",
        "formats.ligra:read_ligra",
        rb"\s*+(Weighted)?(AdjacencyGraph|AdjacencyHypergraph|EdgeArray)\s+([0-9]+\s|\Z)",
        table_like=True,
    ),
    Format(
        "adjlist",
        "table.lists:read_adjlist",
        rb"#.*\n# GMT ",
        "table.lists:looks_like_adjlist",
        (".adjlist",),
        True,
    ),
    Format("baskets", "table.lists:read_baskets", suffixes=(".hgr", ".hmetis"), table_like=True),
    Format(
        "qc",
        "formats.qc:read_qc",
        _COMMENTS + rb"([0-9]+[ \t]+){2}[0-9]+[ \t]*\n\s*(\S+[ \t]+){3}\S",
        "formats.qc:looks_like_qc",
        (".qc",),
        table_like=True,
    ),
    Format(
        "alist",
        "formats.alist:read_alist",
        test="formats.alist:looks_like_alist",
        suffixes=(".alist",),
        table_like=True,
    ),
    Format("metis", "formats.metis:read_metis", test="formats.metis:looks_like_metis", table_like=True),
    Format("netzschleuder", "formats.networks.netzschleuder:read_netzschleuder"),
    Format("fcg", ".._store.file:read_fcg", rb"\x89FCG", suffixes=(".fcg",), binary=True),
    Format("npy", "formats.numpy_files:read_npy", rb"\x93NUMPY", binary=True),
    Format("npz", "formats.numpy_files:read_npz", suffixes=(".npz",), binary=True),
    Format(
        "mat",
        "formats.matlab:read_matlab",
        rb"(?s)MATLAB [57]\.[03] MAT-file|[ -~]{4}.{120}(\0\x01IM|\x01\0MI)",
        binary=True,
    ),
    Format("xlsx", "formats.excel:read_workbook", binary=True),
    Format("parquet", "formats.parquet:read_parquet", rb"PAR1\x15", suffixes=(".parquet",), binary=True),
)
# These say what a table means, and so apply to the binary formats that hold one too.
_MEANINGS = ("edgelist", "matrix", "adjlist", "baskets", "qc")


def format_names() -> list[str]:
    return [row.name for row in FORMATS]


def load(function: str) -> Any:
    module, _, name = function.partition(":")
    return getattr(importlib.import_module(module if module[0] == "." else f".{module}", __package__), name)


def detect(source: Source, request: Request) -> tuple[Format, Source | Text]:
    """Return a file's format, and what its reader takes."""
    by_name = {row.name: row for row in FORMATS}
    if request.format is not None and request.format not in by_name:
        raise InputError(f"format must be one of {', '.join(by_name)}, not {request.format!r}")
    asked, head = by_name.get(request.format or ""), source.peek(256)
    binaries = [row for row in FORMATS if row.binary]
    found = by_name.get(source.format) or _by_content(binaries, Start(head, False, ""))
    if source.name.endswith(".mat") and b"\0\0" in head[:4]:  # Version 4 has no signature.
        found = by_name["mat"]
    if found and asked not in (None, found) and (request.format not in _MEANINGS or found.name == "fcg"):
        raise InputError(f"this is in the binary format {found.name}, and not {request.format}")
    if not found and (asked is None or b"\0" in head):
        unread.refuse_unread(head, unread.BINARY)
    row = found or asked or _by_suffix(binaries, source.name)
    if row and row.binary:
        return row, source
    text = Text(source)
    if text.is_wide:
        request.note(text.encoding.upper()[:6])
    return asked or _text_format(text, request), text


def _text_format(text: Text, request: Request) -> Format:
    lines, complete = text.sample()
    if not complete and lines.lstrip()[:1] in b"<{[":
        # XML, JSON and graph6 may have all their data on one line.
        lines += text.head(len(lines) + SAMPLE_BYTES)[len(lines) :] + b"\n"
    start = Start(lines, complete, text.source.name)
    options = request.given.keys() & {"columns", "delimiter", "header"}
    if text.source.vertex_table and not options and not request.bipartite:
        return next(row for row in FORMATS if row.name == "netzschleuder")
    takes_options = {"adjlist", "baskets"} if "columns" not in options else set()
    takes_options |= {"qc"} if options == {"header"} else set()
    rows = [row for row in FORMATS if not row.binary]
    allowed = [row for row in rows if not options or row.name in takes_options]
    if found := _by_content([row for row in rows if row in allowed or not row.table_like], start):
        return found
    unread.refuse_unread(lines, unread.TEXT)
    return _by_suffix(allowed, start.name) or FORMATS[0]


def _by_content(rows: list[Format], start: Start) -> Format | None:
    known = (row for row in rows if (row.signature or row.test) and re.match(row.signature, start.data))
    return next((row for row in known if not row.test or load(row.test)(start)), None)


def _by_suffix(rows: list[Format], name: str) -> Format | None:
    return next((row for row in rows if name.endswith(row.suffixes)), None)
