"""Adapters for the graphs of NetworkX, igraph, NetworKit and rustworkx."""

import itertools
import operator
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..._construct.shown_sides import sides_of_marks
from ..._graph import Graph, labels_of, relabelled
from ..._utils.errors import InputError, warn
from ..._utils.types import Vertices
from .sides import split_into_sides

_STEP = 2**18


def adapter_for(source: object) -> Callable[[Any, bool], Graph] | None:
    """Return the function that converts this kind of graph, with two sides or without."""
    adapters: list[tuple[str, tuple[str, ...], Callable[[Any, bool], Graph]]] = [
        ("networkx", ("Graph",), _from_networkx),
        ("igraph", ("Graph",), _from_igraph),
        ("networkit", ("Graph",), _from_networkit),
        ("rustworkx", ("PyGraph", "PyDiGraph"), _from_rustworkx),
    ]
    for module, classes, adapter in adapters:
        if any(isinstance(source, getattr(sys.modules.get(module), name, ())) for name in classes):
            return adapter
    return None


def _from_networkx(graph: Any, bipartite: bool) -> Graph:
    result = _networkx_edges(graph)
    marks = (mark for _, mark in graph.nodes(data="bipartite"))
    if bipartite:
        return split_into_sides(result, list(marks), "bipartite")
    first = next(marks, None)
    return result if first is None else _with_shown_sides(result, [first, *marks])


def _with_shown_sides(graph: Graph, marks: list[Any]) -> Graph:
    sources, targets = graph.edges().T
    labels_of(graph).side_bits = sides_of_marks(marks, [(sources, targets)])
    return graph


def _networkx_edges(graph: Any) -> Graph:
    _warn_if_directed(graph.is_directed(), "NetworkX")
    nodes = list(graph)
    number: dict[Any, int] = {}
    for start in range(0, len(nodes), _STEP):
        number.update(zip(nodes[start : start + _STEP], itertools.count(start)))
    if graph.is_multigraph() or graph.is_directed():
        ends = _array(map(number.__getitem__, itertools.chain.from_iterable(graph.edges())))
        return _build(ends[0::2], ends[1::2], nodes)

    # Reading whole rows keeps the loop in C, which is several times quicker than `graph.edges`.
    rows, sources, targets = iter(graph.adjacency()), [], []
    while block := dict(itertools.islice(rows, _STEP // 64)):
        owners = np.repeat(_array(map(number.__getitem__, block)), list(map(len, block.values())))
        neighbours = _array(map(number.__getitem__, itertools.chain.from_iterable(block.values())))
        once = np.flatnonzero(owners <= neighbours)
        sources.append(owners[once])
        targets.append(neighbours[once])
    return _build(_joined(sources), _joined(targets), nodes)


def _from_igraph(graph: Any, bipartite: bool) -> Graph:
    """The labels are the vertices' names if those tell them apart, and else their indices."""
    _warn_if_directed(graph.is_directed(), "igraph")
    # The whole list is several times quicker, but takes 100 bytes an edge and cannot be interrupted.
    small = graph.ecount() <= 4 * _STEP
    edges = graph.get_edgelist() if small else map(operator.attrgetter("tuple"), graph.es)
    ends = _array(itertools.chain.from_iterable(edges))
    result = Graph.from_edges(ends[0::2], ends[1::2], num_vertices=graph.vcount())
    names = graph.vs["name"] if "name" in graph.vs.attributes() else [None]
    try:
        named = len(set(names) - {None}) == graph.vcount() > 0
    except TypeError:
        named = False
    if named:
        result = relabelled(result, names)
    marks = graph.vs["type"] if "type" in graph.vs.attributes() else None
    if bipartite:
        return split_into_sides(result, marks or [None] * graph.vcount(), "type")
    return _with_shown_sides(result, marks) if marks else result


def _from_networkit(graph: Any, bipartite: bool) -> Graph:
    _refuse_sides(bipartite, "NetworKit")
    _warn_if_directed(graph.isDirected(), "NetworKit")
    return _from_indexed(graph.iterNodes(), graph.iterEdges())


def _from_rustworkx(graph: Any, bipartite: bool) -> Graph:
    _refuse_sides(bipartite, "rustworkx")
    _warn_if_directed(isinstance(graph, sys.modules["rustworkx"].PyDiGraph), "rustworkx")
    return _from_indexed(graph.node_indices(), graph.edge_list())


def _from_indexed(nodes: Iterable[int], edges: Iterable[tuple[int, int]]) -> Graph:
    """Convert a graph whose nodes are rising indices, with gaps where nodes were removed."""
    indices, ends = _array(nodes), _array(itertools.chain.from_iterable(edges))
    if len(indices) == 0 or indices[-1] == len(indices) - 1:
        return Graph.from_edges(ends[0::2], ends[1::2], num_vertices=len(indices))
    number = np.zeros(int(indices[-1]) + 1, np.uint32)
    number[indices] = np.arange(len(indices))
    for start in range(0, len(ends), _STEP):
        ends[start : start + _STEP] = number[ends[start : start + _STEP]]
    return _build(ends[0::2], ends[1::2], indices.tolist())


def _build(sources: Vertices, targets: Vertices, labels: list[Any]) -> Graph:
    return relabelled(Graph.from_edges(sources, targets, num_vertices=len(labels)), labels)


def _array(numbers: Iterable[int]) -> Vertices:
    """Collect numbers in steps, as a loop that stays in C never notices Ctrl-C."""
    rest, parts = iter(numbers), []
    while len(part := np.fromiter(itertools.islice(rest, _STEP), np.uint32)):
        parts.append(part)
    return _joined(parts)


def _joined(parts: list[Vertices]) -> Vertices:
    return np.concatenate(parts) if parts else np.empty(0, np.uint32)


def _warn_if_directed(directed: bool, library: str) -> None:
    if directed:
        warn(f"this {library} graph is directed; fourcycle drops the direction of its edges")


def _refuse_sides(bipartite: bool, library: str) -> None:
    if bipartite:
        raise InputError(
            f"a {library} graph does not mark its sides: use Graph.from_edges(left, right, bipartite=True)"
        )
