"""The native calls for small graphs give exactly what the general path gives."""

import pickle

import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle import _engine
from fourcycle._construct import small

COLUMNS = {
    "int64": lambda ids: ids,
    "int32": lambda ids: ids.astype(np.int32),
    "uint32": lambda ids: ids.astype(np.uint32),
    "strided": lambda ids: ids.repeat(2)[::2],
    "backwards": lambda ids: ids[::-1].copy()[::-1],
    "list": lambda ids: ids.tolist(),
}


def everything_about(graph):
    arrays = [(array.dtype, array.tolist()) for array in (graph.indptr, graph.indices, graph.labels)]
    return arrays, graph.num_left, graph.dropped


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize(
    "options",
    [{}, {"bipartite": True}, {"num_vertices": 40}, {"bipartite": True, "num_vertices": (31, 35)}],
    ids=str,
)
def test_building(seed, column, options, monkeypatch):
    random = np.random.default_rng(seed)
    ends = random.integers(30, size=(2, 7 * seed))
    if "num_vertices" not in options and column != "uint32":
        ends = 1000 * ends - 7000
    sources, targets = map(COLUMNS[column], ends)
    assert small.build(sources, targets, "bipartite" in options, options.get("num_vertices")) is not None
    built = fc.Graph.from_edges(sources, targets, **options)
    monkeypatch.setattr(small, "build", lambda *_: None)
    expected = everything_about(fc.Graph.from_edges(sources, targets, **options))
    assert everything_about(built) == everything_about(pickle.loads(pickle.dumps(built))) == expected


@pytest.mark.parametrize(
    "ids",
    [
        np.array([1, 2], ">i8"),
        np.array([1, 2], np.uint64),
        np.array([1, 2], np.int16),
        np.array([1.0, 2.0]),
        np.array([1, 2], "datetime64[D]"),
        np.array([1, 2], object),
        np.ma.array([1, 2], mask=[False, True]),
        np.array([[1], [2]]),
        [1, 2**63],
        [True, False],
        [1, 2, 3],
    ],
    ids=repr,
)
def test_an_unusual_column_is_left_to_the_general_path(ids):
    assert small.build([0, 1], ids, False, None) is None


@pytest.mark.parametrize("seed", range(30))
def test_counting_needs_no_general_path(seed, monkeypatch):
    monkeypatch.delenv("FOURCYCLE_SIMD", raising=False)
    monkeypatch.delattr(_engine, "count")
    adjacency = oracle.random_adjacency(seed)
    graph = oracle.to_graph(adjacency, shuffle_seed=seed)
    assert fc.count(graph) == oracle.total(adjacency)
    np.testing.assert_array_equal(fc.count_per_vertex(graph), oracle.per_vertex(adjacency))
    np.testing.assert_array_equal(fc.count_per_edge(graph), oracle.per_edge(adjacency, graph))

    sources, targets = adjacency.nonzero()
    for ids in (np.arange(len(adjacency)), 50 - 9 * np.arange(len(adjacency))):
        pairs = ids[sources], ids[targets]
        found = fc.count_per_edge(fc.Graph.from_edges(*pairs), pairs=pairs)
        np.testing.assert_array_equal(found, oracle.edge_matrix(adjacency)[sources, targets])


def test_labels_in_no_order_are_still_found():
    import networkx as nx

    graph = fc.as_graph(nx.Graph([(9, 3), (3, 7), (7, 1), (1, 9), (1, 0)]))
    assert fc.count_per_edge(graph, pairs=([9, 0, 7], [3, 1, 9]), missing=-1).tolist() == [1, 0, -1]
