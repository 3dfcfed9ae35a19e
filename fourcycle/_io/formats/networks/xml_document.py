"""Streams an XML document through expat, without ever expanding an entity."""

import codecs
import re
from collections.abc import Iterator
from xml.parsers import expat

from ...._utils.errors import InputError
from ...request import LineError, excerpt
from ...scan.text import MAX_VALUE_BYTES, Text, long_value
from .network import MAX_DEPTH, Elements

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.-]+)["']""")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);|#)(?=([^\s&;<>]{1,256}+);)")
_PROLOG_BYTES = 1 << 10


class XmlDocument:
    """The base of the readers of GraphML and GEXF, which define `start` and `end`.

    Elements go by their plain names if they have the root's prefix, whatever their namespace.
    """

    kind = ""

    def __init__(self, text: Text) -> None:
        self.elements = Elements()
        self.directed = False
        self.graphs = 0
        # The nodes whose elements are open, outermost first.
        self.open_nodes: list[int] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.specified_attributes = True
        if hasattr(self.parser, "SetReparseDeferralEnabled"):
            # An element must be reported with the piece that ends it. Pieces are too large to need deferring.
            self.parser.SetReparseDeferralEnabled(False)
        # The lines that expat was not given, and so has not counted.
        text.sample()  # This may pass blank lines.
        self.lines_unseen = text.line - 1
        self._text = text
        self._prefix, self._depth, self._fed = "", 0, 0
        self._entities: set[str] = set()
        self._value: list[str] = []
        self._value_size = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        raise NotImplementedError

    def feed(self, piece: str) -> None:
        self.parser.Parse(data := piece.encode(), False)
        self._fed += len(data)
        # expat holds an unfinished tag or comment, and parses it again with each piece.
        if self._fed - max(self.parser.CurrentByteIndex, 0) > MAX_VALUE_BYTES:
            raise long_value(self.lines_unseen + self.parser.CurrentLineNumber)

    def parse(self) -> None:
        parser = self.parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = lambda name, *_: self._entities.add(name)
        try:
            for piece in self._pieces():
                # With each reference escaped, one such as &nbsp; stays as it is spelled.
                self.feed(_ENTITY.sub("&amp;", piece) if "&" in piece else piece)
                if self._entities and (used := self._entities.intersection(_ENTITY.findall(piece))):
                    raise InputError(
                        f"the {self.kind} uses the entity {excerpt(min(used))}, "
                        "and entities are not expanded: "
                        "write its text in its place"
                    )
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = f"the {self.kind} is truncated or not valid: {expat.ErrorString(error.code)}"
            raise LineError(
                min(self.lines_unseen + error.lineno, self._text.line - 1) or 1, problem
            ) from error
        finally:
            # The handlers refer back to this object, which would keep both in memory.
            parser.StartElementHandler = parser.EndElementHandler = None
            parser.EntityDeclHandler = parser.CharacterDataHandler = None
        if not self.graphs:
            raise InputError(f"the {self.kind} file holds no graph")

    def start_value(self) -> None:
        self._value, self._value_size, self.parser.CharacterDataHandler = [], 0, self._add_to_value

    def end_value(self) -> str:
        self.parser.CharacterDataHandler = None
        return "".join(self._value)

    def _add_to_value(self, text: str) -> None:
        self._value.append(text)
        self._value_size += len(text) + 8
        if self._value_size > MAX_VALUE_BYTES:
            raise long_value(self.lines_unseen + self.parser.CurrentLineNumber)

    def fault(self, problem: str) -> LineError:
        return LineError(self.lines_unseen + self.parser.CurrentLineNumber, problem)

    def start_graph(self, directed: bool) -> None:
        """Begin the graph, or one that is nested in a node."""
        if self.open_nodes:
            return
        if self.graphs:
            raise self.fault(
                f"the {self.kind} file holds several graphs, and the second starts here: "
                "save the one to read in a file of its own"
            )
        self.graphs, self.directed = 1, directed

    def start_node(self, attributes: dict[str, str]) -> None:
        if "id" not in attributes:
            raise self.fault("the node has no id")
        self.open_nodes.append(self.elements.add_node(attributes["id"]))

    def start_edge(self, attributes: dict[str, str]) -> None:
        numbers = self.elements.numbers
        try:
            self.elements.ends.extend((numbers[attributes["source"]], numbers[attributes["target"]]))
        except KeyError as error:
            raise self.fault(f"the edge has no {error.args[0]}") from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth == 1:
            self._prefix = name[: name.rfind(":") + 1]
            if name != self._prefix + self.kind.lower():
                raise self.fault(f"this is XML, but not {self.kind}: its root is {excerpt(name)}")
        elif self._depth > MAX_DEPTH:
            raise self.fault(f"the {self.kind} is nested more than {MAX_DEPTH:,} deep")
        self.start(name.removeprefix(self._prefix), attributes)

    def _end(self, name: str) -> None:
        self._depth -= 1
        self.end(name.removeprefix(self._prefix))

    def _pieces(self) -> Iterator[str]:
        """Yield the text, without the white space before it that XML does not allow."""
        text = self._text
        declared = (
            None if text.is_wide else _DECLARED_ENCODING.match(text.sample()[0] or text.head(_PROLOG_BYTES))
        )
        encoding = declared[1].decode().lower() if declared else "utf-8"
        started = False
        try:
            "".encode(encoding)  # This refuses the codecs that are no encodings of text.
            for piece in (
                text.decoded() if encoding[:3] == "utf" else codecs.iterdecode(text.pieces(), encoding)
            ):
                if not started:
                    self.lines_unseen += piece.count("\n", 0, len(piece) - len(piece.lstrip()))
                    started = bool(piece := piece.lstrip())
                yield piece
        except (LookupError, UnicodeError) as error:
            raise InputError(
                f"the XML is not in the encoding {encoding!r} that it declares ({error})"
            ) from error
