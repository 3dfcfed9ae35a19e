"""GraphML. Of all the data in a file, only the vertices' names and sides are kept."""

import html
import re

from ...._graph import Graph
from ...request import Request
from ...scan.text import Text
from .network import SIDE_ATTRIBUTES
from .xml_document import XmlDocument

# Nodes and edges as most programs write them: ids with nothing to unescape, and data that is plain text.
# Whatever these patterns match is well-formed, so expat need not see it.
_ID = r'[^"<&\x00-\x1f]*+'
_DATA = r'[ \t\n]*+<data key="[\w.-]++">(?:[^<>&\x00-\x08\x0b-\x1f]++|&(?:amp|lt|gt|quot|apos);)*+</data>'
_PLAIN_NODE = re.compile(rf'<node id="({_ID})" ?(?:/>|>((?:{_DATA})*+)[ \t\n]*+</node>)', re.ASCII)
_PLAIN_EDGE = re.compile(
    rf'<edge (?:id="{_ID}" )?+(?:directed="\w++" )?+source="({_ID})" target="({_ID})"(?: id="{_ID}")?+ ?'
    rf"(?:/>|>(?:{_DATA})*+[ \t\n]*+</edge>)",
    re.ASCII,
)
_PLAIN_VALUE = re.compile(r'<data key="([^"]*+)">([^<]*+)')


def read_graphml(text: Text, request: Request) -> Graph:
    request.allow("a GraphML file")
    document = _GraphML(text)
    document.parse()
    elements = document.elements
    network = elements.network("GraphML", document.directed, request)
    # igraph writes the ids n0, n1, ..., and keeps the user's in "name".
    if all(f"n{vertex}" in elements.numbers for vertex in range(len(elements.numbers))):
        network.names = [elements.attribute("name"), *network.names]
    return network.to_graph(request)


class _GraphML(XmlDocument):
    kind = "GraphML"

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        # The name of each key that matters. NetworkX writes two keys of one name for values of two types.
        self.keys: dict[str, str] = {}
        self._last_key = self._last_closed = ""
        # A value may hold any XML, in which nothing is a node or an edge.
        self._value_depth = 0
        self._value_key = ""

    def feed(self, piece: str) -> None:
        """Take runs of plain nodes and edges all at once, as a call from expat for each doubles the time."""
        numbers = self.elements.numbers
        if "<node " in piece:
            fields, piece = self._take_run(_PLAIN_NODE, piece)
            vertices = list(map(numbers.__getitem__, fields[::2]))
            self.elements.declared.update(vertices)
            if self.keys:
                self._keep_plain_values(vertices, fields[1::2])
        fields, piece = self._take_run(_PLAIN_EDGE, piece)
        self.elements.ends.extend(map(numbers.__getitem__, fields))
        super().feed(piece)

    def _take_run(self, element: re.Pattern[str], piece: str) -> tuple[list[str], str]:
        """Feed the piece up to the end of a run. Return two fields for each element taken, and the rest."""
        if not (first := element.search(piece)):
            return [], piece
        super().feed(piece[: first.start()])
        self._last_closed = ""
        super().feed(first[0])
        rest = piece[first.end() :]
        # Unless expat took the first for a node or an edge, the run lies in a comment or in a value.
        if self._last_closed not in ("node", "edge") or self.open_nodes:
            return [], rest
        *parts, tail = element.split(rest)
        if "".join(parts[::3]).strip(" \t\n"):
            return [], rest
        self.lines_unseen += rest.count("\n", 0, len(rest) - len(tail))
        del parts[::3]
        return parts, tail

    def _keep_plain_values(self, vertices: list[int], contents: list[str]) -> None:
        for vertex, content in zip(vertices, contents, strict=True):
            for key, value in _PLAIN_VALUE.findall(content or ""):
                if key in self.keys:
                    self.elements.set_value(self.keys[key], vertex, html.unescape(value))

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self._value_depth:
            self._value_depth += 1
        elif name == "data":
            self._value_depth = 1
            if self.open_nodes:
                self._collect_value(attributes.get("key", ""))
        elif name == "edge":
            self.start_edge(attributes)
        elif name == "node":
            self.start_node(attributes)
        elif name == "default":
            self._value_depth = 1
            self._collect_value(self._last_key)
        elif name == "key":
            self._declare_key(attributes)
        elif name == "graph":
            self.start_graph(attributes.get("edgedefault") == "directed")
        elif name == "hyperedge":
            raise self.fault(
                "GraphML with hyperedges is not read: write one row for each hyperedge and member, "
                "and read those rows as two sides"
            )

    def end(self, name: str) -> None:
        if self._value_depth:
            self._value_depth -= 1
            if self._value_key and not self._value_depth:
                self._keep_value(is_default=name == "default")
            return
        self._last_closed = name
        if name == "node":
            self.open_nodes.pop()

    def _declare_key(self, attributes: dict[str, str]) -> None:
        self._last_key = attributes.get("id", "")
        name = attributes.get("attr.name", self._last_key)
        is_name = name == "name" and attributes.get("for") == "node" and "attr.type" in attributes
        is_side = name in SIDE_ATTRIBUTES and attributes.get("for", "all") in ("node", "all")
        if self._last_key and (is_name or is_side):
            self.keys[self._last_key] = name

    def _collect_value(self, key: str) -> None:
        if key in self.keys:
            self._value_key = key
            self.start_value()

    def _keep_value(self, is_default: bool) -> None:
        name, value = self.keys[self._value_key], self.end_value()
        if is_default:
            self.elements.defaults[name] = value
        else:
            self.elements.set_value(name, self.open_nodes[-1], value)
        self._value_key = ""
