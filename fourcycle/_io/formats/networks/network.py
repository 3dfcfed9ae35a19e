"""What these formats share: the choice of labels, and of sides."""

import array
import itertools
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._construct.columns import label_array
from ...._construct.csr import Chunk
from ...._construct.shown_sides import sides_of_columns, sides_of_marks
from ...._graph import Graph, from_chunks, labels_of
from ...._labels import Labels
from ...._utils.errors import InputError
from ...request import ONE_SET, Request, excerpt, plural

# The vertex attributes in which NetworkX and igraph keep the sides.
SIDE_ATTRIBUTES = ("bipartite", "type")
MAX_DEPTH = 1000


@dataclass
class Network:
    """A parsed file, with its vertices numbered from 0.

    `names` has the lists that could label the vertices, best first. If none tells them apart, they
    count up from `first_label`. `side_values` has the lists that could put them on two sides, for
    which there is no need if the file declares `num_left`.
    """

    kind: str
    count: int
    chunks: list[Chunk]
    directed: bool = False
    names: Sequence[Sequence[Any]] = ()
    first_label: int = 1
    side_values: Sequence[Sequence[Any]] = ()
    num_left: int | None = None
    sides_need: str = "the vertices need a 'bipartite' or 'type' attribute with two values"

    def to_graph(self, request: Request) -> Graph:
        request.note(self.kind + (", directed" if self.directed else ""))
        declared = self.num_left is not None
        if not request.two_sides(declared, "two-mode" if declared else ""):
            labels = self._labels([range(self.count)], request)
            counted = Labels([self.count], self.first_label)
            marked = (sides_of_marks(values, self.chunks) for values in self.side_values)
            side_bits = next(filter(None, marked), None) or sides_of_columns(self.chunks, self.count)
            graph = from_chunks(self.chunks, [self.count], counted if labels is None else labels)
            labels_of(graph).side_bits = side_bits
            return graph

        right = self._right_side()
        if any((right[sources] == right[targets]).any() for sources, targets in self.chunks):
            cause = "the graph cannot have two sides, because an edge joins two vertices on the same one"
            raise request.ambiguous(cause, ONE_SET) if request.bipartite is None else InputError(cause)
        sides = [np.flatnonzero(~right), np.flatnonzero(right)]
        order = np.concatenate(sides)
        numbers = np.empty(self.count, np.uint32)
        numbers[order] = np.arange(self.count, dtype=np.uint32)
        chunks = [(numbers[sources], numbers[targets]) for sources, targets in self.chunks]
        labels = self._labels(sides, request)
        sizes = [len(side) for side in sides]
        return from_chunks(chunks, sizes, order + self.first_label if labels is None else labels[order])

    def _labels(self, sides: Sequence[Any], request: Request) -> NDArray[Any] | None:
        """Return the first list of names that tells apart the vertices of each side."""
        for names in filter(is_complete, self.names):
            if len(set(names)) == self.count or (
                len(sides) == 2 and all(len({names[v] for v in side.tolist()}) == len(side) for side in sides)
            ):
                return label_array(names)
            request.note("some vertices share a name, so those are not their ids")
        return None

    def _right_side(self) -> NDArray[np.bool_]:
        right = np.zeros(self.count, bool)
        if self.num_left is not None:
            right[self.num_left :] = True
            return right
        for values in filter(is_complete, self.side_values):
            if len(kinds := sorted(set(values), key=str)) == 2:
                return np.array([value == kinds[1] for value in values])
        # Writers put the ends of an undirected edge in any order, so only a directed one tells a side.
        if not self.directed:
            raise InputError(f"to have two sides, {self.sides_need}")
        for _, targets in self.chunks:
            right[targets] = True
        return right


@dataclass
class Elements:
    """The nodes and edges of a document, gathered one at a time. An edge may come before its nodes."""

    # An id gets the next number when it is first looked up.
    numbers: dict[Hashable, int] = field(default_factory=lambda: defaultdict(itertools.count().__next__))
    declared: set[int] = field(default_factory=set)
    # Each edge's source and target in turn.
    ends: "array.array[int]" = field(default_factory=lambda: array.array("I"))
    values: dict[str, dict[int, Any]] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)

    def add_node(self, name: Hashable) -> int:
        number = self.numbers[name]
        self.declared.add(number)
        return number

    def set_value(self, attribute: str, vertex: int, value: Any) -> None:
        self.values.setdefault(attribute, {})[vertex] = value

    def attribute(self, name: str) -> list[Any]:
        """Return each vertex's value, or nothing if no vertex has one."""
        values, default = self.values.get(name, {}), self.defaults.get(name)
        if not values and default is None:
            return []
        return [values.get(vertex, default) for vertex in range(len(self.numbers))]

    def network(self, kind: str, directed: bool, request: Request) -> Network:
        """Return the network. As in NetworkX, an id that only edges use is a vertex too."""
        if self.declared and (missing := len(self.numbers) - len(self.declared)):
            first = next(name for name, number in self.numbers.items() if number not in self.declared)
            request.note(
                f"the edges add {plural(missing, 'id')} that no node has, such as {excerpt(str(first))}"
            )
        sides, ends = [self.attribute(name) for name in SIDE_ATTRIBUTES], np.frombuffer(self.ends, np.uint32)
        chunks = [(ends[::2].copy(), ends[1::2].copy())]
        return Network(kind, len(self.numbers), chunks, directed, [list(self.numbers)], side_values=sides)


def is_complete(values: Sequence[Any]) -> bool:
    """Tell whether there are values, and none is missing or empty."""
    return len(values) > 0 and {None, ""}.isdisjoint(values)
