"""Other libraries' graphs and matrices, through as_graph."""

import subprocess
import sys

import networkx as nx
import numpy as np
import oracle
import pytest
import scipy.sparse

import fourcycle as fc
from fourcycle._io.objects import libraries as _objects

igraph = pytest.importorskip("igraph")
networkit = pytest.importorskip("networkit")
rustworkx = pytest.importorskip("rustworkx")


def make_networkx(n, edges, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(edges)
    return graph


def make_igraph(n, edges, directed):
    return igraph.Graph(n=n, edges=edges, directed=directed)


def make_networkit(n, edges, directed):
    graph = networkit.Graph(n, directed=directed)
    for edge in edges:
        graph.addEdge(*edge)
    return graph


def make_rustworkx(n, edges, directed):
    graph = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    graph.add_nodes_from([{"unhashable": "payload"}] * n)
    graph.add_edges_from_no_data(edges)
    return graph


MAKERS = [make_networkx, make_igraph, make_networkit, make_rustworkx]


def labelled_edges(graph):
    return {frozenset(edge) for edge in graph.labels[graph.edges()].tolist()}


@pytest.fixture(autouse=True)
def short_steps(monkeypatch):
    monkeypatch.setattr(_objects, "_STEP", 64)


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("seed", range(5))
def test_loops_and_repeats_are_dropped_and_isolated_vertices_kept(make, seed):
    edges = [tuple(edge) for edge in np.random.default_rng(seed).integers(25, size=(300, 2)).tolist()]
    simple = {frozenset(edge) for edge in edges if edge[0] != edge[1]}
    loops = sum(u == v for u, v in edges)
    graph = fc.as_graph(make(30, edges, False))
    assert graph.labels.tolist() == list(range(30))
    assert labelled_edges(graph) == simple
    assert graph.dropped == {"loops": loops, "repeats": 300 - loops - len(simple), "stored_zeros": 0}


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("n", [0, 3])
def test_graphs_without_edges(make, n):
    graph = fc.as_graph(make(n, [], False))
    assert (graph.num_vertices, graph.num_edges) == (n, 0)


@pytest.mark.parametrize("make", MAKERS)
def test_a_directed_graph_gets_a_warning_at_the_callers_line(make):
    with pytest.warns(UserWarning, match="directed") as caught:
        assert fc.count(make(4, [(0, 1), (1, 0), (2, 1), (2, 3), (0, 3)], True)) == 1
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("make", "remove"), [(make_networkit, "removeNode"), (make_rustworkx, "remove_node")]
)
def test_removed_nodes_leave_gaps_in_the_labels(make, remove):
    source = make(7, [(0, 1), (1, 3), (3, 5), (5, 0), (2, 0), (2, 3), (6, 1)], False)
    getattr(source, remove)(2)
    getattr(source, remove)(6)
    graph = fc.as_graph(source)
    assert graph.labels.tolist() == [0, 1, 3, 4, 5]
    assert fc.count_per_vertex(graph).tolist() == [1, 1, 1, 0, 1]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("label", [lambda v: -v, str, lambda v: (v, v), lambda v: [v, str(v), (v,)][v % 3]])
def test_networkx_keeps_its_labels_and_order_and_is_not_changed(seed, label):
    adjacency = oracle.random_adjacency(seed)
    source = nx.relabel_nodes(nx.from_numpy_array(adjacency), label)
    source.add_edge(label(0), label(0))
    before = source.copy()
    graph = fc.as_graph(source)
    assert graph.labels.tolist() == list(source)
    assert graph.dropped == {"loops": 1, "repeats": 0, "stored_zeros": 0}
    assert graph.index(label(3)) == 3
    np.testing.assert_array_equal(fc.count_per_vertex(source), oracle.per_vertex(adjacency))
    assert nx.utils.graphs_equal(source, before)


def test_networkx_views():
    view = nx.karate_club_graph().subgraph([33, 2, 0, 8, 32, 30, 1])
    graph = fc.as_graph(view)
    assert graph.labels.tolist() == list(view)
    assert labelled_edges(graph) == set(map(frozenset, view.edges))


@pytest.mark.parametrize(
    ("names", "labels"), [("cab", ["c", "a", "b"]), ("aab", [0, 1, 2]), (["a", None, "b"], [0, 1, 2])]
)
def test_igraph_names_are_labels_if_they_are_distinct(names, labels):
    source = igraph.Graph.Ring(3)
    source.vs["name"] = list(names)
    assert fc.as_graph(source).labels.tolist() == labels


@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csr_array, scipy.sparse.coo_matrix])
def test_square_matrices_are_adjacency_matrices(wrap):
    assert fc.count(wrap(1 - np.eye(4))) == 3


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (np.ones((2, 2), int), r"from_edges\(\*array.T\) or Graph.from_adjacency"),
        (np.ones((5, 2), int), r"from_edges\(\*array.T\) or Graph.from_biadjacency"),
        (np.ones((2, 5), int), r"from_edges\(\*array\) or Graph.from_biadjacency"),
        (np.ones((3, 5)), "from_biadjacency"),
        (scipy.sparse.csr_array((3, 5)), "from_biadjacency"),
        ([(0, 1, 5), (1, 2, 5)], "row 0 has 3 items; Graph.from_edges"),
        (None, "NoneType"),
    ],
)
def test_ambiguous_input_names_the_constructor(source, advice):
    with pytest.raises(fc.InputError, match=advice):
        fc.as_graph(source)


def test_no_library_is_imported_unasked():
    script = (
        "import sys, numpy, fourcycle; fourcycle.count(1 - numpy.eye(4));"
        "print({'scipy', 'networkx', 'igraph', 'networkit', 'rustworkx', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
