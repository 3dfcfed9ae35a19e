"""Pajek, GML, GraphML, GEXF, node-link JSON and graph6, as NetworkX and igraph write them."""

import json
import random

import pytest
from reading import edges_of

import fourcycle as fc
from fourcycle import InputError

nx = pytest.importorskip("networkx")
igraph = pytest.importorskip("igraph")


def random_graph(seed, kind=nx.Graph):
    """Make a graph with awkward names, isolated vertices and data of several types."""
    chance = random.Random(seed)
    names = [f"{chance.choice(['a', 'b c', '#', '%', '*x', '[', '1:'])}{number}" for number in range(25)]
    graph = kind()
    graph.add_nodes_from(chance.sample(names, len(names)), size=1e-5)
    for _ in range(40):
        graph.add_edge(*chance.sample(names[:22], 2), weight=chance.choice([1, 0.5, 1e-7]))
    return graph


def expected_edges(graph):
    return {tuple(sorted(edge[:2])) for edge in graph.edges}


def as_json(convert, **options):
    return lambda graph, path: path.write_text(json.dumps(convert(graph, **options)))


def through_igraph(method, attribute):
    def write(graph, path):
        getattr(igraph.Graph.from_networkx(graph, vertex_attr_hashable=attribute), method)(str(path))

    return write


WRITERS = {
    "pajek": nx.write_pajek,
    "gml": nx.write_gml,
    "graphml": nx.write_graphml_xml,
    "gexf 1.1": lambda graph, path: nx.write_gexf(graph, path, version="1.1draft"),
    "gexf 1.2": nx.write_gexf,
    "gexf 1.3": lambda graph, path: nx.write_gexf(graph, path, version="1.3", prettyprint=False),
    "links": as_json(nx.node_link_data, edges="links"),
    "edges": as_json(nx.node_link_data, edges="edges"),
    "adjacency": as_json(nx.adjacency_data),
    "cytoscape": as_json(nx.cytoscape_data),
    "igraph pajek": through_igraph("write_pajek", "name"),
    "igraph gml": through_igraph("write_gml", "label"),
    "igraph graphml": through_igraph("write_graphml", "name"),
}


@pytest.mark.filterwarnings("ignore:Node attribute", "ignore:Edge attribute")
@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize("writer", WRITERS)
def test_what_other_libraries_write(tmp_path, writer):
    for seed, kind in enumerate([nx.Graph, nx.DiGraph, nx.MultiGraph]):
        graph = random_graph(seed, kind)
        WRITERS[writer](graph, tmp_path / "graph")
        found = fc.read(tmp_path / "graph")
        assert (found.labels.tolist(), edges_of(found)) == (list(graph), expected_edges(graph))


@pytest.mark.parametrize("writer", [name for name in WRITERS if "pajek" not in name])
def test_sides_come_from_an_attribute_or_from_the_direction(tmp_path, writer):
    path, edges = tmp_path / "graph", [("u", "x"), ("u", "y"), ("v", "x"), ("v", "y")]
    marked = nx.Graph()
    marked.add_nodes_from("xy", bipartite=1)
    marked.add_nodes_from("uv", bipartite=0)
    marked.add_edges_from(edges)
    for graph in (marked, nx.DiGraph(edges)):
        WRITERS[writer](graph, path)
        found = fc.read(path, bipartite=True)
        assert (found.labels.tolist(), edges_of(found)) == (list("uvxy"), set(edges))

    WRITERS[writer](nx.Graph(edges), path)
    with pytest.raises(InputError, match="need a 'bipartite' or 'type' attribute"):
        fc.read(path, bipartite=True)
    WRITERS[writer](nx.DiGraph([*edges, ("x", "y")]), path)
    with pytest.raises(InputError, match="same one"):
        fc.read(path, bipartite=True)
    assert edges_of(fc.read(path, bipartite=False)) == {*edges, ("x", "y")}


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 8, 16, 17, 62, 63, 64, 300])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [True, False])
def test_graph6_and_sparse6(read, monkeypatch, count, encode, header):
    monkeypatch.setattr("fourcycle._io.formats.networks.graph6._STEP", 5)
    for seed, density in enumerate([0, 0.03, 0.3, 0.5, 1] if count < 60 else [0.03]):
        graph = nx.gnp_random_graph(count, density, seed)
        found, _ = read(encode(graph, header=header))
        assert (found.labels.tolist(), edges_of(found)) == (list(graph), expected_edges(graph))


def test_the_examples_in_the_definition_of_graph6(read):
    assert edges_of(read("DQc")[0]) == {(0, 2), (0, 4), (1, 3), (3, 4)}
    assert edges_of(read(":Fa@x^\r\n\r\n")[0]) == {(0, 1), (0, 2), (1, 2), (5, 6)}
    assert edges_of(read("&DI?AO?\n")[0]) == {(0, 2), (0, 4), (1, 3), (3, 4)}
    assert read(">>sparse6<<\n:~~???~??\n")[0].num_vertices == 258048


@pytest.mark.parametrize("content", ["D|C\n", "Bw\n\n1 2\n", "a|b\n"])
def test_edge_lists_that_look_like_graph6(read, content):
    graph, notes = read(content)
    assert (graph.num_edges, "graph6" in notes) == (1, False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("DQ\n", "needs 2 characters .* has 1"),
        ("DQcc\n", "needs 2 characters .* has 3"),
        ("\nDQ c\n", "line 2: expected a graph in graph6"),
        (";a@x^\n", "expected a graph"),
        ("~?\n", "expected a graph"),
        (":D~~@x^\n", "goes on past its 5 vertices"),
        (":~~@?????\n", "header claims"),
        ("~~~~~~~~\n", "more than the limit"),
        (">>graph6<<\n", "holds no graph"),
    ],
)
def test_bad_graph6(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "graph.g6")


@pytest.mark.parametrize("second", ["Cl", ">>graph6<<Cl", ";a@"])
def test_several_graph6_graphs_are_read_a_line_at_a_time(read, second):
    content = f">>graph6<<DQc\n{second}\n"
    with pytest.raises(InputError, match=r"line 2: the file holds several graphs.*head -n 1"):
        read(content)
    assert read(content.splitlines()[0])[0].num_edges == 4


def test_graph6_has_no_sides(read):
    with pytest.raises(InputError, match="two sides"):
        read("Cl", bipartite=True)
    assert fc.count(read("Cl")[0]) == 1


@pytest.mark.parametrize("writer", ["links", "gexf 1.3", "graphml", "graph6", "sparse6"])
def test_a_line_that_is_longer_than_any_sample(tmp_path, writer):
    graph, path = nx.gnm_random_graph(1000, 40_000 if writer == "sparse6" else 3000, 1), tmp_path / "graph"
    if writer == "graph6":
        path.write_bytes(b"~?Ng" + b"_" + b"?" * (1000 * 999 // 12 - 1))
        graph = nx.Graph([(0, 1)])
    elif writer == "sparse6":
        path.write_bytes(nx.to_sparse6_bytes(graph, header=False))
    else:
        WRITERS[writer](graph, path)
        path.write_text(path.read_text().replace("\n", "").replace("?>", "?>\n"))
    assert fc.read(path).num_edges == graph.number_of_edges()
