"""GML: keys with values, and lists of those in brackets. Only the vertices' names and sides are kept."""

import html
import itertools
import re
from typing import Any

from ...._graph import Graph
from ...._utils.errors import InputError
from ...request import LineError, Request, excerpt
from ...scan.text import MAX_VALUE_BYTES, Text, long_value
from .network import MAX_DEPTH, SIDE_ATTRIBUTES, Elements

_NAME_KEYS = ("label", "name")
_KEPT_KEYS = frozenset(("id", "source", "target", "directed", *_NAME_KEYS, *SIDE_ATTRIBUTES))
_GAP = r"(?:\s++|#[^\n]*+(?=\n))*+"
_VALUE = r'"[^"]*+"|[^\s\[\]"]++(?=[\s\]])'
_TOKEN = re.compile(rf"{_GAP}(?:([A-Za-z_][^\s\[\]\"]*+){_GAP}(\[|{_VALUE})|\])")
# Most of a file is edges like this one, and a run of them is taken at once.
_PLAIN_EDGE = (
    r"\s*+edge\s*+\[\s*+(?:id\s++[0-9]++\s++)?+source\s++(0|[1-9][0-9]{0,17})\s++target\s++(0|[1-9][0-9]{0,17})(?=[\s\]])"
    rf"(?:\s++(?!source|target)\w++\s++(?:{_VALUE}))*+\s*+\]"
)
_PLAIN_EDGES = re.compile(rf"(?:{_PLAIN_EDGE.replace('(0|', '(?:0|')})++", re.ASCII)
_UNFINISHED = re.compile(
    rf'{_GAP}(?:#[^\n]*+|[A-Za-z_][^\s\[\]"]*+{_GAP}(?:#[^\n]*+|"[^"]*+|[^\s\[\]"]*+))?\Z'
)
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{2,8});")


def read_gml(text: Text, request: Request) -> Graph:
    request.allow("a GML file")
    reader, rest, line = _Reader(), "", text.line
    pieces = text.decoded()
    while piece := next(pieces, ""):
        # An unfinished value is scanned again, so it has to double each time.
        while len(piece) < len(rest) and (more := next(pieces, "")):
            piece += more
        content = rest + piece
        done = reader.take(content, line)
        rest, line = content[done:], line + content.count("\n", 0, done)
        if not _UNFINISHED.match(rest):
            line += rest.count("\n", 0, len(rest) - len(rest.lstrip()))
            raise LineError(line, f"the GML is not valid at {excerpt(rest.strip())}")
        if len(rest) > MAX_VALUE_BYTES:
            raise long_value(line)
    if reader.open or reader.graph is None or not re.fullmatch(_GAP, rest):
        raise InputError("the GML is truncated, or holds no graph")
    elements = reader.elements
    if unknown := reader.first_uses.keys() - elements.declared:
        name = list(elements.numbers)[min(unknown)]
        raise LineError(reader.first_uses[min(unknown)], f"the GML is not valid: no node has the id {name!r}")
    network = elements.network("GML", bool(reader.graph.get("directed")), request)
    network.names = [*map(elements.attribute, _NAME_KEYS), *network.names]
    return network.to_graph(request)


class _Reader:
    def __init__(self) -> None:
        self.elements = Elements()
        self.graph: dict[str, Any] | None = None
        self.open: list[tuple[str, dict[str, Any]]] = []  # The lists that are open, with their kept keys.
        self.first_uses: dict[int, int] = {}  # The line of the edges in which a vertex came before its node.

    def take(self, content: str, line: int) -> int:
        """Take all the whole tokens, and return where they end."""
        at = counted = 0
        numbers, open = self.elements.numbers, self.open
        while True:
            if len(open) == 1 and open[0][0] == "graph" and (run := _PLAIN_EDGES.match(content, at)):
                known, pairs = len(numbers), re.findall(_PLAIN_EDGE, run[0], re.ASCII)
                self.elements.ends.extend(
                    map(numbers.__getitem__, map(int, itertools.chain.from_iterable(pairs)))
                )
                line, counted, at = line + content.count("\n", counted, at + 1), at + 1, run.end()
                self.first_uses |= dict.fromkeys(range(known, len(numbers)), line)
            if not (token := _TOKEN.match(content, at)):
                return at
            (key, value), at = token.groups(), token.end()
            if key and value != "[":
                if key in _KEPT_KEYS and 0 < len(open) < 3:
                    open[-1][1].setdefault(key, _parsed(value))
                continue
            line, counted = line + content.count("\n", counted, at), at
            if key:
                self._start(key.lower(), line)
            elif open:
                self._end(*open.pop(), line)
            else:
                raise LineError(line, "the GML is not valid: a bracket closes nothing")

    def _start(self, key: str, line: int) -> None:
        if len(self.open) == MAX_DEPTH:
            raise LineError(line, f"the GML is nested more than {MAX_DEPTH:,} deep")
        if not self.open and key in ("node", "edge"):
            raise LineError(line, f"the GML is not valid: this {key} is outside 'graph [ ]'")
        if not self.open and key == "graph" and self.graph is not None:
            raise LineError(
                line, "the GML file holds several graphs: save the one to read in a file of its own"
            )
        self.open.append((key, {}))

    def _end(self, key: str, values: dict[str, Any], line: int) -> None:
        elements = self.elements
        if not self.open and key == "graph":
            self.graph = values
        elif len(self.open) != 1 or self.open[0][0] != "graph":
            return
        elif key == "node":
            name = values.pop("id", (None, len(elements.numbers)))  # A node without an id has no edges.
            if elements.numbers.get(name) in elements.declared:
                raise LineError(line, f"the GML is not valid: two nodes have the id {name!r}")
            vertex = elements.add_node(name)
            for attribute, value in values.items():
                elements.set_value(attribute, vertex, value)
        elif key == "edge":
            if not {"source", "target"} <= values.keys():
                raise LineError(line, "the GML is not valid: an edge lacks its source or its target")
            for end in (values["source"], values["target"]):
                if end not in elements.numbers:
                    self.first_uses[len(elements.numbers)] = line
                elements.ends.append(elements.numbers[end])


def _parsed(value: str) -> int | str:
    if value[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1])
    return int(value.partition(".")[0]) if re.fullmatch(r"[-+]?[0-9]{1,30}(\.0*)?", value) else value
