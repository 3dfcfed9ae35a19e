"""GEXF, Gephi's format, in every version from 1.0 to 1.3."""

from ...._graph import Graph
from ...request import Request
from ...scan.text import Text
from .network import SIDE_ATTRIBUTES
from .xml_document import XmlDocument

# The attributes that limit the time for which a node or an edge exists.
_ENDINGS = frozenset(("end", "endopen", "dateto", "timestamp", "timestamps", "intervals"))


def read_gexf(text: Text, request: Request) -> Graph:
    request.allow("a GEXF file")
    document = _Gexf(text)
    document.parse()
    graph = document.elements.network("GEXF", document.directed, request).to_graph(request)
    if document.changes:
        request.note("every edge that the changing graph ever has")
    return graph


class _Gexf(XmlDocument):
    kind = "GEXF"

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.changes = False
        # The title of each node attribute that may give the sides.
        self._titles: dict[str, str] = {}
        self._declaring_for_nodes = False
        self._last_title = ""
        self._in_edge = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "attvalue":
            # Version 1.0 has "id" where the others have "for".
            title = self._titles.get(attributes.get("for") or attributes.get("id", ""))
            if title and self.open_nodes and not self._in_edge:
                self.elements.set_value(title, self.open_nodes[-1], attributes.get("value"))
            return
        if name == "edge":
            self.start_edge(attributes)
            self._in_edge = True
        elif name == "node":
            self.start_node(attributes)
        elif name not in ("spell", "slice"):
            self._start_declaration(name, attributes)
            return
        self.changes = self.changes or not _ENDINGS.isdisjoint(attributes)

    def end(self, name: str) -> None:
        if name == "edge":
            self._in_edge = False
        elif name == "node":
            self.open_nodes.pop()
        elif name == "default" and self._last_title:
            self.elements.defaults[self._last_title] = self.end_value()

    def _start_declaration(self, name: str, attributes: dict[str, str]) -> None:
        if name == "graph":
            self.start_graph(attributes.get("defaultedgetype") == "directed")
        elif name == "attributes":
            self._declaring_for_nodes = attributes.get("class") == "node"
        elif name == "attribute":
            title = attributes.get("title", "")
            self._last_title = title if self._declaring_for_nodes and title in SIDE_ATTRIBUTES else ""
            if self._last_title:
                self._titles[attributes.get("id", "")] = title
                self.elements.defaults[title] = attributes.get("default")
        elif name == "default" and self._last_title:
            self.start_value()
