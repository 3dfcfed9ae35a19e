"""The kinds of JSON that hold a graph, and those that do not."""

import json

import networkx as nx
import pytest
from reading import LETTERS, SQUARE, edges_of, meant, offered, spelled, spelled_graph

import fourcycle as fc
from fourcycle import InputError

PAIRS = sorted(LETTERS)
IDS = [{"id": name} for name in "abcd"]
NAMES = [{"name": name} for name in "abcd"]
LINKS = [{"source": u, "target": v} for u, v in PAIRS]
POSITIONS = [{"source": u - 1, "target": v - 1} for u, v in sorted(SQUARE)]
DOCUMENTS = {
    "D3 by id": {"nodes": IDS, "links": LINKS},
    "D3 by name": {"nodes": NAMES, "links": LINKS},
    "D3 by position": {"nodes": NAMES, "links": POSITIONS},
    "NetworkX 1": {"graph": {}, "nodes": IDS, "links": POSITIONS},
    "D3 after a layout": {
        "nodes": IDS,
        "links": [{"source": {"id": u}, "target": {"id": v}} for u, v in PAIRS],
    },
    "vis.js": {"nodes": IDS, "edges": [{"from": u, "to": v} for u, v in PAIRS]},
    "graphology": {"options": {"type": "mixed"}, "nodes": [{"key": name} for name in "abcd"], "edges": LINKS},
    "JGF 1": {"graphs": [{"nodes": IDS, "edges": LINKS}]},
    "JGF 2": {"graph": {"nodes": {name: {"label": "x"} for name in "abcd"}, "edges": LINKS}},
    "Cytoscape.js": {"elements": [{"data": item} for item in IDS + LINKS]},
    "bare elements": [{"data": item} for item in LINKS + IDS],
    "pairs": {"nodes": list("abcd"), "edges": PAIRS},
    "weighted pairs": {"edges": [[*pair, 0.5] for pair in PAIRS]},
    "records": LINKS,
    "neighbours": {"a": ["b", "d"], "b": ["a", "c"], "c": ["b", "d"], "d": ["a", "c"]},
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_kinds(read, name):
    graph, _ = read(json.dumps(DOCUMENTS[name], indent=1).encode("utf-16"))
    assert (edges_of(graph), graph.num_vertices) == (LETTERS, 4)


def test_an_edge_on_each_line(read):
    assert edges_of(read("\n".join(map(json.dumps, LINKS)))[0]) == LETTERS


@pytest.mark.parametrize(
    ("ids", "ends", "labels", "edge"),
    [
        ([2, 0, 1], (0, 1), [2, 0, 1], [1, 2]),
        ([1, 2, 3], (0, 1), [1, 2, 3], [0, 1]),
        (["1", "2", "3"], (1, 2), ["1", "2", "3"], [0, 1]),
        ([1, "1"], ("1", 1), [1, "1"], [0, 1]),
        ([[0, 0], [0, 1]], ([0, 1], [0, 0]), [(0, 0), (0, 1)], [0, 1]),
        ([2**70, 2.0], (2, 2**70), [2**70, 2], [0, 1]),
        (["x", "x", "y"], (0, 1), [0, 1, 2], [0, 1]),
    ],
)
def test_ids_go_before_positions(read, ids, ends, labels, edge):
    graph, _ = read(json.dumps({"nodes": [{"id": name} for name in ids], "links": [ends]}))
    assert (graph.labels.tolist(), graph.edges().tolist()) == (labels, [edge])


def test_edges_to_nodes_that_are_not_listed(read):
    graph, notes = read(json.dumps({"nodes": IDS[:3], "links": LINKS}))
    assert (edges_of(graph), "1 id that no node has, such as 'd'" in notes) == (LETTERS, True)


def test_columns_name_the_ends(read):
    for edges, columns in [
        ([{"a": u, "b": v} for u, v in PAIRS], ("a", "b")),
        ([[0, 0, u, v] for u, v in PAIRS], (2, 3)),
    ]:
        with pytest.raises(InputError, match="columns"):
            read(json.dumps({"edges": edges}))
        assert edges_of(read(json.dumps({"edges": edges}), columns=columns, bipartite=False)[0]) == LETTERS


@pytest.mark.parametrize("name", [int, "v{}".format, "0{}".format, (10**19).__add__])
@pytest.mark.parametrize("directed", [False, True])
def test_lists_of_neighbours(read, name, directed):
    network = nx.relabel_nodes(nx.gnm_random_graph(30, 40, seed=1, directed=directed), name)
    graph = meant(read, json.dumps(nx.to_dict_of_lists(network)))[0]
    assert (spelled_graph(graph), set(graph.labels.tolist())) == (spelled(network.edges), set(network))


def test_vertices_may_have_the_names_of_keys(read):
    network = nx.cycle_graph(["source", "edges", "target", "data"])
    assert spelled_graph(read(json.dumps(nx.to_dict_of_lists(network)))[0]) == spelled(network.edges)


@pytest.mark.parametrize("user", [int, "user{}".format])
def test_lists_of_items_leave_the_sides_to_the_user(read, user):
    items = {user(number): [number % 3, 3 + number % 4, 9] for number in range(12)}
    pairs = [(owner, item) for owner in items for item in items[owner]]
    assert spelled(pairs, two_sides=True) in map(spelled_graph, offered(read, json.dumps(items)))


def test_a_few_numbered_keys_are_no_columns(read):
    items = {f"user{number}": ["i1", "i2", f"i{number + 3}"] for number in (1, 2, 3)}
    assert fc.count(offered(read, json.dumps(items))[0]) == 3


@pytest.mark.parametrize(
    "document",
    [
        {"0": [0, 1, 0, 1], "1": [1, 0, 1, 0]},
        {"a": ["b", 1, "c", 1], "b": ["a", 1], "c": ["a", 1]},
        {"a": ["b", ""], "b": ["a", ""], "c": ["a", "b"]},
    ],
    ids=["matrix", "weights", "padding"],
)
def test_lists_of_other_values_are_no_neighbours(read, document):
    with pytest.raises(InputError):
        read(json.dumps(document))


def test_other_json_is_loaded_by_hand(read):
    content = json.dumps([list(column) for column in zip(*PAIRS, strict=True)])
    with pytest.raises(InputError, match=r"json\.load.*Graph\.from_edges"):
        read(content)
    assert edges_of(fc.Graph.from_edges(*json.loads(content))) == LETTERS


def test_several_graphs_are_read_one_at_a_time(read):
    one = {"nodes": IDS, "edges": LINKS}
    for content in (json.dumps({"graphs": [one, one]}), json.dumps(one) * 2):
        with pytest.raises(InputError, match="holds 2 graphs: save the one"):
            read(content)
    with pytest.raises(InputError, match=r"both 'links' and 'edges'.*remove"):
        read(json.dumps(one | {"links": LINKS[:1]}))
    assert edges_of(read(json.dumps(one))[0]) == LETTERS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"links": [\n{"source": 1, "tar', "line 2: the JSON is truncated"),
        ('{"links": [{"source": 1, "target": 2}, {"source": 1}]}', "edge 1 .* lacks"),
        ('{"links": [{"source": 1, "target": 2}, "ab"]}', "edge 1 .* lacks"),
        ('{"links": [{"source": 1, "target": null}]}', "'null' where a node's id should be"),
        ('{"1": [2.0], "2": [1, 3], "3": [2, null]}', "'null' where"),
        ('{"links": [{"source": 1, "target": true}]}', "'true' where"),
        ('{"links": [{"source": 1, "target": NaN}]}', "'NaN' where"),
        ('{"links": [{"source": 1, "target": "\\ud800"}]}', "not valid Unicode"),
        ('{"links": [[1, ' + "9" * 5000 + "]]}", "too many digits"),
        ('{"graph": {"hyperedges": [{"nodes": [1]}]}}', "hyperedges"),
        ('{"nodes": [{"id": 1}], "adjacency": []}', "'adjacency' must list"),
        ('// a graph\n{"links": [[1, 2]]}', "line 1: the JSON is truncated or not valid"),
        ('{"links": ' + "[" * 200_000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("options", [{}, {"columns": ("user", "item")}])
def test_the_keys_of_records_decide_the_sides(read, options):
    pairs = {(1, 1), (1, 2), (2, 1), (2, 2)}
    content = json.dumps([{"stars": 5, "user": u, "item": v} for u, v in pairs])
    graph, _ = read(content, **options)
    assert (edges_of(graph), fc.count(graph)) == (pairs, 1)
    assert edges_of(read(content, bipartite=False, **options)[0]) == {(1, 2)}


def test_unknown_keys_leave_the_sides_to_the_user(read):
    content = json.dumps([{"shop": u, "brand": v} for u in (1, 2) for v in (1, 2)])
    with pytest.raises(InputError, match="two sides"):
        read(content, columns=("shop", "brand"))
    assert fc.count(read(content, columns=("shop", "brand"), bipartite=True)[0]) == 1


def test_hyperedges_are_read_as_rows(read):
    hyperedges = [{"nodes": [0, 1, 2]}, {"nodes": [0, 1]}]
    with pytest.raises(InputError, match=r"hyperedge"):
        read(json.dumps({"graph": {"hyperedges": hyperedges}}))
    rows = "".join(f"{at} {node}\n" for at, edge in enumerate(hyperedges) for node in edge["nodes"])
    graph, _ = read(rows, bipartite=True)
    assert (graph.num_edges, fc.count(graph)) == (5, 1)


@pytest.mark.parametrize(
    "document",
    [
        {"source": list("abcd"), "target": list("bcda"), "weight": [1.0, float("nan"), None, 2]},
        {"edges": {"from": list("abcd"), "to": list("bcda"), "weight": [1, 2, 3, 4]}},
        {"source": dict(enumerate("abcd")), "target": dict(enumerate("bcda"))},
        {"columns": ["source", "target"], "index": [0, 1, 2, 3], "data": sorted(LETTERS)},
        [{"source": "a", "target": ["b", "d"]}, {"source": "c", "target": ["b", "d"]}],
        {"links": [{"source": "a", "targets": ["b", "d"]}, {"source": "c", "targets": ["b", "d"]}]},
    ],
)
def test_columns_of_ids_and_lists_of_targets(read, document):
    assert edges_of(read(json.dumps(document))[0]) == LETTERS


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.slow
def test_a_document_of_many_pieces(read, indent):
    edges = {(f'n"{v}]', f"o{v * v % 9973}\\") for v in range(60_000)}
    links = [{"source": u, "style": {"a": [1, "}"]}, "target": v} for u, v in edges]
    assert edges_of(read(json.dumps({"links": links}, indent=indent))[0]) == edges


def test_records_with_a_list_under_any_key(read):
    records = [{"user_id": 1, "item_ids": [1, 2]}, {"user_id": 2, "item_ids": [1, 2, 3]}]
    assert edges_of(read(json.dumps(records))[0]) == {(1, 1), (1, 2), (2, 1), (2, 2), (2, 3)}


def test_records_whose_ids_are_local_to_a_type(read):
    pairs = [(u, v) for u in (1, 2) for v in (1, 2)]
    records = [{"source": u, "source_type": "drug", "target": v, "target_type": "gene"} for u, v in pairs]
    assert fc.count(offered(read, json.dumps(records))[0]) == 1
