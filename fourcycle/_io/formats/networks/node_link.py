"""Graphs in JSON, as a list of nodes and a list of edges.

That covers NetworkX's node-link and adjacency data, D3, vis.js, Cytoscape.js, graphology and the JSON
Graph Format, and also a bare list of edges, in an array or one on each line.
"""

import contextlib
import itertools
import operator
from collections.abc import Hashable
from typing import Any

from ...._graph import Graph
from ...._utils.errors import InputError
from ...request import Request
from ...scan.text import Text
from ...table.names import is_end, named_pairs
from .json_lists import holds_lists, read_lists
from .json_stream import JsonStream
from .json_tables import as_id, as_records, check_text, read_records, shown
from .network import SIDE_ATTRIBUTES, Elements

_EDGE_LISTS = ("links", "edges")
_WRAPPERS = ("elements", "graph", "graphs", "data")
_END_KEYS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("sourceId", "targetId"),
    ("source", "targets"),
)
_ID_KEYS = ("id", "key", "name", "label")
# Where graphology and the JSON Graph Format keep a node's attributes.
_ATTRIBUTE_KEYS = ("attributes", "metadata")
_KEYS = {"nodes", "vertices", "adjacency", "hyperedges", "directed", "options", "columns", "index", "group"}
_KEYS |= {
    *_EDGE_LISTS,
    *_WRAPPERS,
    *itertools.chain(*_END_KEYS),
    *_ID_KEYS,
    *_ATTRIBUTE_KEYS,
    *SIDE_ATTRIBUTES,
}


def read_json(text: Text, request: Request) -> Graph:
    request.allow("a JSON file", "columns")

    def is_known(key: str) -> bool:
        return key in _KEYS or key in (request.columns or ()) or is_end(key)

    try:
        document = JsonStream(text, is_known).document()
        if request.columns is None and holds_lists(document, is_known):
            return read_lists(document, request)
        graph = _find_graph(document)
        del document
        nodes, edges = _nodes(graph), _edges(graph)
        keys = _end_keys(edges, request)
        if edges and (keys is None or (not nodes and _is_table(edges, keys, request))):
            if nodes:
                raise InputError(
                    f"the JSON's edges, such as {shown(edges[0])}, have no 'source' and 'target': "
                    "give the columns of the two ends"
                )
            return read_records(edges, request)
        ends = _ends(edges, keys, nodes) if keys else []
        if not ends and isinstance(graph.get("adjacency"), list):
            ends = _adjacency_ends(graph, nodes)
        ids, names, ends = _match_ends(nodes, ends, request)
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a graph") from None
    elements = Elements()
    for node, name in zip(nodes, ids, strict=False):
        vertex = elements.add_node(name)
        if request.bipartite or not nodes[0].keys().isdisjoint((*SIDE_ATTRIBUTES, *_ATTRIBUTE_KEYS)):
            _keep_sides(node, vertex, elements)
    elements.ends.extend(map(elements.numbers.__getitem__, ends))
    directed = _is_directed(graph)
    # D3 and Cytoscape.js do not say, and there a source is a source.
    network = elements.network(
        "node-link JSON", bool(request.bipartite) if directed is None else directed, request
    )
    network.names, network.first_label = [names, *network.names], 0
    check_text([*names, *elements.numbers])
    return network.to_graph(request)


def _is_table(edges: list[Any], keys: tuple[Any, Any], request: Request) -> bool:
    """Tell whether the keys leave a question open, such as the sides, or which of two pairs are the ends."""
    if not isinstance(first := edges[0], dict) or not isinstance(keys[0], str):
        return False
    return keys not in _END_KEYS or len(request.columns or ()) == 4 or len(named_pairs(list(first))) > 1


def _find_graph(document: Any) -> dict[str, Any]:
    """Return the object that has the edges, from within whatever wraps it."""
    if isinstance(document, list) and document and all(isinstance(item, dict) for item in document):
        if not any(_has_edges(item) or "elements" in item or "graph" in item for item in document):
            return _sort_elements(document)
        if len(document) > 1:
            raise InputError(
                f"the JSON holds {len(document):,} graphs: save the one to read in a file of its own"
            )
        return _find_graph(document[0])
    items = document if isinstance(document, list) else []
    if len(items) > 2 and all(isinstance(item, list) and len(item) == 2 for item in items):
        return {"edges": document}
    if isinstance(document, dict):
        if document.get("hyperedges"):
            raise InputError(
                "JSON with hyperedges is not read: write one row for each hyperedge and member, "
                "and read those rows as two sides"
            )
        for key in _EDGE_LISTS:
            if isinstance(document.get(key), dict) and (records := as_records(document[key])) is not None:
                document[key] = records
        if _has_edges(document):
            return document
        if (records := as_records(document)) is not None:
            return {"edges": records, "nodes": document.get("nodes")}
        for wrapper in _WRAPPERS:
            if document.get(wrapper) and isinstance(document[wrapper], dict | list):
                return {"directed": document.get("directed")} | _find_graph(document[wrapper])
        if any(document.keys() >= set(pair) for pair in _END_KEYS):
            return {"edges": [document]}
    raise InputError(
        "this is JSON, but it has no list of 'links' or 'edges': load it with json.load, and pass the "
        "ends of the edges to Graph.from_edges"
    )


def _has_edges(item: dict[str, Any]) -> bool:
    return any(isinstance(item.get(key), list) for key in (*_EDGE_LISTS, "adjacency"))


def _sort_elements(items: list[dict[str, Any]]) -> dict[str, Any]:
    """Cytoscape.js may have its nodes and edges in one list. Any other list is one of edges."""
    if not all(isinstance(item.get("data"), dict) for item in items):
        return {"edges": items}
    lists: dict[str, list[Any]] = {"nodes": [], "edges": []}
    for item in items:
        is_edge = item.get("group") == "edges" or {"source", "target"} <= item["data"].keys()
        lists["edges" if is_edge and item.get("group") != "nodes" else "nodes"].append(item)
    if not lists["edges"] and not all("id" in item["data"] for item in items):
        return {"edges": items}
    return lists


def _is_directed(graph: dict[str, Any]) -> bool | None:
    options = graph.get("options")
    if isinstance(options, dict) and options.get("type") in ("directed", "undirected"):
        return bool(options["type"] == "directed")
    directed = graph.get("directed")
    return directed if isinstance(directed, bool) else None


def _nodes(graph: dict[str, Any]) -> list[dict[str, Any]]:
    """Return an object for each node, with its id and attributes."""
    nodes = graph.get("nodes", graph.get("vertices"))
    if isinstance(nodes, dict):
        return [(node if isinstance(node, dict) else {}) | {"id": name} for name, node in nodes.items()]
    if not isinstance(nodes, list):
        return []
    return [_unwrapped(node, "id") if isinstance(node, dict) else {"id": node} for node in nodes]


def _unwrapped(item: dict[str, Any], key: str) -> dict[str, Any]:
    """Cytoscape.js keeps an element's fields under "data"."""
    data = item.get("data")
    return data if key not in item and isinstance(data, dict) and key in data else item


def _edges(graph: dict[str, Any]) -> list[Any]:
    lists = [graph[key] for key in _EDGE_LISTS if isinstance(graph.get(key), list) and graph[key]]
    if len(lists) == 2 and lists[0] != lists[1]:
        raise InputError("the JSON has both 'links' and 'edges', and they differ: remove the one not to read")
    return lists[0] if lists else []


def _ends(edges: list[Any], keys: tuple[Any, Any], nodes: list[dict[str, Any]]) -> list[Any]:
    """Return each edge's source and target in turn."""
    shape = type(edges[0])
    if shape is dict and keys[0] not in edges[0]:
        edges = [_unwrapped(edge, keys[0]) if type(edge) is dict else edge for edge in edges]
    ends: list[Any] = []
    alike = itertools.takewhile(lambda edge: type(edge) is shape, edges)
    with contextlib.suppress(LookupError, TypeError):
        ends.extend(itertools.chain.from_iterable(map(operator.itemgetter(*keys), alike)))
    if (position := len(ends) // 2) < len(edges):
        raise InputError(
            f"the JSON's edge {position} (from 0) lacks {keys[0]!r} or {keys[1]!r}: {shown(edges[position])}"
        )
    if list not in map(type, ends):
        return ends
    # NetworkX writes a node that is a tuple as a list. Any other list holds several ends.
    tuples = {as_id(node["id"]) for node in nodes if type(node.get("id")) is list}
    if not nodes and all(type(source) is list for source in ends[::2]):
        return ends
    sets = [end if type(end) is list and as_id(end) not in tuples else [end] for end in ends]
    return [
        end
        for sources, targets in zip(sets[::2], sets[1::2], strict=True)
        for pair in _joined(sources, targets)
        for end in pair
    ]


def _joined(sources: list[Any], targets: list[Any]) -> Any:
    if min(len(sources), len(targets)) > 1:
        raise InputError(
            f"an edge of the JSON has several sources and several targets: {shown([sources, targets])}"
        )
    return itertools.product(sources, targets)


def _end_keys(edges: list[Any], request: Request) -> tuple[Any, Any] | None:
    if not edges:
        return None
    if request.columns is not None:
        return request.columns[0], request.columns[-1]
    if isinstance(first := edges[0], dict):
        pairs = [pair for pair in _END_KEYS if _unwrapped(first, pair[0]).keys() >= set(pair)]
        names = list(first)
        pairs += [(names[ends.columns[0]], names[ends.columns[1]]) for ends in named_pairs(names)]
        return pairs[0] if pairs else None
    # Two lists of three could be the sources and the targets, and longer ones could be lists of neighbours.
    widths = {len(edge) if isinstance(edge, list) else 0 for edge in edges}
    return (0, 1) if widths == {2} or (widths == {3} and len(edges) > 3) else None


def _adjacency_ends(graph: dict[str, Any], nodes: list[dict[str, Any]]) -> list[Any]:
    """NetworkX's adjacency data lists the neighbours of each node."""
    rows = graph["adjacency"]
    try:
        return [
            end
            for node, row in zip(nodes, rows, strict=True)
            for neighbour in row
            for end in (node["id"], neighbour["id"])
        ]
    except (LookupError, TypeError, ValueError):
        raise InputError(
            "the JSON's 'adjacency' must list, for each of 'nodes', objects with an 'id'"
        ) from None


def _match_ends(
    nodes: list[dict[str, Any]], ends: list[Any], request: Request
) -> tuple[list[Hashable], list[Hashable], list[Hashable]]:
    """Return what the edges call each node, better names for the nodes if there are any, and the ends.

    The edges may use ids, names or positions. Where several fit, they give the same graph but for labels.
    """
    if not set(map(type, ends)) <= {int, str}:
        ends = list(map(as_id, ends))
    used = set(ends)
    keys = [key for key in _ID_KEYS if nodes and all(node.get(key) is not None for node in nodes)]
    best: list[Hashable] = []
    for key in keys:
        ids = [as_id(node[key]) for node in nodes]
        best = best or ids
        if used <= set(ids) and (key in ("id", "key") or len(set(ids)) == len(ids)):
            return ids, [], ends
    # To JavaScript, 1 and "1" are one key.
    by_spelling = {str(name): name for name in best}
    spelled_alike = len(by_spelling) == len(set(best)) and all(str(end) in by_spelling for end in used)
    if best and spelled_alike and keys[0] in ("id", "key"):
        return best, [], [by_spelling[str(end)] for end in ends]
    if all(type(end) is int and 0 <= end < len(nodes) for end in used):
        if used:
            request.note("the edges give their nodes by position")
        return list(range(len(nodes))), best, ends
    if nodes and not best:
        request.note("not all nodes have an id, so the edges give the vertices")
    known = set(best)
    return best, [], [end if end in known else by_spelling.get(str(end), end) for end in ends]


def _keep_sides(node: dict[str, Any], vertex: int, elements: Elements) -> None:
    for fields in (node, *(node.get(key) for key in _ATTRIBUTE_KEYS)):
        for name in SIDE_ATTRIBUTES:
            if isinstance(fields, dict) and isinstance(fields.get(name), int | float | str):
                elements.set_value(name, vertex, fields[name])
