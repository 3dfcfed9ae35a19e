"""The NetworkX backend. NetworkX imports this module only when a call may be sent to it."""

import functools
import math
from collections.abc import Collection, Hashable
from typing import Any

import networkx as nx

from ._algorithms.clustering import square_clustering_of, three_paths
from ._algorithms.counting import count, count_per_vertex
from ._algorithms.girth import girth_of
from ._io import as_graph
from ._utils.resources import Resources

# With fewer edges than this, NetworkX is done before the fixed costs here are paid.
_FEWEST_EDGES = {"square_clustering": 100, "butterflies": 100, "girth": 20, "robins_alexander_clustering": 40}
# The cost of converting, in units of the time that NetworkX spends on one path of two edges.
_PATHS_PER_NODE, _PATHS_PER_EDGE = 3, 0.4


class _Cached:
    """An object that NetworkX keeps in `G.__networkx_cache__`, and so pickles and copies with `G`."""

    __networkx_backend__ = "fourcycle"

    def __reduce__(self) -> tuple[Any, ...]:
        """Load as None, which NetworkX takes for an empty cache, so the pickle does not need fourcycle."""
        return type(None), ()


class _Converted(_Cached):
    """A converted graph. It keeps its results, because callers often ask node by node."""

    def __init__(self, source: Any) -> None:
        self.nodes = list(source)
        self.graph = as_graph(source)

    def current(self) -> "_Converted":
        return self

    @functools.cached_property
    def node_set(self) -> Any:
        """The nodes without the edges, on which NetworkX applies its own rules to a `nodes` argument."""
        graph = nx.Graph()
        graph.add_nodes_from((node, {}) for node in self.nodes)
        return graph

    @functools.cached_property
    def butterflies(self) -> dict[Hashable, int]:
        return dict(zip(self.nodes, count_per_vertex(self.graph).tolist(), strict=True))

    @functools.cached_property
    def square_clustering(self) -> dict[Hashable, float]:
        values = square_clustering_of(self.graph, Resources(), undefined=math.nan)
        # NetworkX gives the integer 0 where no square is possible.
        return {
            node: 0 if math.isnan(value) else value
            for node, value in zip(self.nodes, values.tolist(), strict=True)
        }

    def select(self, values: dict[Hashable, Any], nodes: Any) -> dict[Hashable, Any]:
        if nodes is None:
            return values.copy()
        return {node: values[node] for node in self.node_set.nbunch_iter(nodes)}


class _View(_Cached):
    """A view is converted for each call, as its cache outlives changes to the graph behind it."""

    def __init__(self, source: Any) -> None:
        self.source = source

    def current(self) -> _Converted:
        return _Converted(self.source)


def square_clustering(G: _Converted | _View, nodes: Any = None) -> dict[Hashable, float] | float:
    converted = G.current()
    if nodes is not None and nodes in converted.node_set:
        return converted.square_clustering[nodes]
    return converted.select(converted.square_clustering, nodes)


def butterflies(G: _Converted | _View, nodes: Any = None) -> dict[Hashable, int]:
    converted = G.current()
    return converted.select(converted.butterflies, nodes)


def robins_alexander_clustering(G: _Converted | _View) -> float:
    graph = G.current().graph
    paths = three_paths(graph, Resources())
    return 4 * count(graph) / paths if paths else 0


def girth(G: _Converted | _View) -> int | float:
    return girth_of(G.current().graph, Resources())


def convert_from_nx(source: Any, *_: object, **__: object) -> _Converted | _View:
    """Convert the structure. None of these functions reads an attribute."""
    return _View(source) if _is_view(source) else _Converted(source)


def convert_to_nx(result: object, **_: object) -> object:
    """No function here returns a graph, so results are already as NetworkX gives them."""
    return result


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Decline the inputs on which NetworkX does not answer for the simple undirected graph."""
    graph, _ = _bind(*args, **kwargs)
    if not isinstance(graph, nx.Graph):
        return True
    if graph.is_directed():
        return "NetworkX follows the direction of edges, which fourcycle drops"
    if name == "girth" and graph.is_multigraph():
        return "NetworkX refuses a multigraph"
    if name != "square_clustering" and next(nx.nodes_with_selfloops(graph), None) is not None:
        return "NetworkX lets self-loops change this result, and fourcycle drops them"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Decline the calls that NetworkX finishes before the graph could be converted."""
    graph, nodes = _bind(*args, **kwargs)
    cache = getattr(graph, "__networkx_cache__", None) or {}
    conversions = cache.get("backends", {}).get("fourcycle", {}).values()
    if any(conversions) and not _is_view(graph):
        return True
    if not _degrees_reach(graph, graph, 2 * _FEWEST_EDGES[name]):
        return "the graph is tiny"
    # Only square clustering does less work for fewer nodes. An iterator must not be used up here.
    some_nodes = name == "square_clustering" and (nodes in graph or isinstance(nodes, Collection))
    if some_nodes and not _repays_converting(graph, nodes):
        return "the nodes asked for touch a small part of the graph"
    return True


def _repays_converting(graph: Any, nodes: Any) -> bool:
    def paths_reach(enough: float) -> bool:
        return _degrees_reach(graph, (u for v in graph.nbunch_iter(nodes) for u in graph[v]), enough)

    # Counting the edges visits every node, so it waits until the call is known to cost that much.
    for_nodes = _PATHS_PER_NODE * len(graph)
    return paths_reach(for_nodes) and paths_reach(for_nodes + _PATHS_PER_EDGE * graph.size())


def _bind(G: Any, nodes: Any = None) -> tuple[Any, Any]:
    return G, nodes


def _is_view(graph: Any) -> bool:
    return hasattr(graph, "_graph")


def _degrees_reach(graph: Any, nodes: Any, enough: float) -> bool:
    total = 0
    for node in nodes:
        total += len(graph[node])
        if total >= enough:
            return True
    return False
