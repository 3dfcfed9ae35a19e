"""Square clustering, Robins-Alexander clustering, histograms and the table of measures."""

import networkx as nx
import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle._algorithms import measures as _measures
from fourcycle._algorithms.measures import Measure, measure_columns
from fourcycle._utils import steps as _steps
from fourcycle._utils.resources import Resources


@pytest.fixture(params=[7, _steps.BLOCK])
def any_block_size(request, monkeypatch):
    monkeypatch.setattr(_steps, "BLOCK", request.param)


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize("seed", range(20))
def test_both_coefficients_equal_those_of_networkx(seed):
    adjacency = oracle.random_adjacency(seed, 40)
    graph, reference = oracle.to_graph(adjacency, shuffle_seed=seed), nx.from_numpy_array(adjacency)
    threads = 1 + seed % 3
    assert fc.square_clustering(graph, threads=threads).tolist() == list(
        nx.square_clustering(reference).values()
    )
    expected = nx.bipartite.robins_alexander_clustering(reference)
    assert fc.robins_alexander_clustering(graph, threads=threads) == expected


@pytest.mark.parametrize("seed", range(10))
def test_declared_sides(seed):
    graph = fc.Graph.from_biadjacency(np.random.default_rng(seed).random((9, 14)) < 0.3)
    reference = nx.empty_graph(23)
    reference.add_edges_from(graph.edges().tolist())
    assert fc.square_clustering(graph).tolist() == list(nx.square_clustering(reference).values())
    assert fc.robins_alexander_clustering(graph) == nx.bipartite.robins_alexander_clustering(reference)


def test_published_values():
    assert fc.square_clustering(fc.generators.grid(3, 3))[4] == 0.2
    assert fc.robins_alexander_clustering(nx.davis_southern_women_graph()) == pytest.approx(
        0.467764, abs=5e-7
    )


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(3), nx.star_graph(5), nx.complete_graph(3)])
def test_graphs_where_no_cycle_is_possible(graph):
    assert fc.square_clustering(graph).tolist() == [0.0] * len(graph)
    assert fc.robins_alexander_clustering(graph) == 0.0


def test_path_counts_past_32_bits():
    n = 100_000
    biadjacency = np.zeros((2, 2 * n), bool)
    biadjacency[0], biadjacency[1, :n] = True, True
    graph = fc.Graph.from_biadjacency(biadjacency)
    cycles, paths = n * (n - 1) // 2, n * (2 * n - 1) + n * (n - 1)
    assert fc.robins_alexander_clustering(graph) == 4 * cycles / paths
    assert fc.square_clustering(graph)[:2].tolist() == [cycles / (n * (2 * n - 1) - cycles), 1.0]


@pytest.mark.usefixtures("any_block_size")
def test_default_bins_are_powers_of_two_with_one_for_zero():
    histogram = fc.histogram([0, 0, 1, 2, 3, 4, 7, 8, 0])
    assert histogram.axes[0].edges.tolist() == [0, 1, 2, 4, 8, 16]
    assert histogram.values().tolist() == [3, 1, 2, 2, 1]


@pytest.mark.parametrize(
    "counts",
    [[], [0], [1], [2**53 + 1], [0, 2**60 - 1], [2**63 - 1], np.array([2**64 - 1], np.uint64), [3.0]],
)
def test_default_bins_lose_no_value(counts):
    assert fc.histogram(counts).sum(flow=False) == len(counts)


def test_own_bins():
    assert fc.histogram([0, 1, 5, 10, 99], bins=[1, 5, 10]).values(flow=True).tolist() == [1, 1, 1, 2]
    with pytest.raises(fc.InputError, match="rising"):
        fc.histogram([1], bins=[3, 2])


@pytest.mark.parametrize("counts", [[1, -1], [0.5], [np.nan], [np.inf], [[1]], ["1"], 3, nx.cycle_graph(4)])
def test_what_is_not_a_list_of_counts_is_refused(counts):
    with pytest.raises(fc.InputError, match="counts must be"):
        fc.histogram(counts)


def test_the_table_gives_the_columns_of_the_public_functions():
    graph = fc.generators.kronecker(7)
    columns = measure_columns(graph, "vertex", ["square_clustering", "cycles"], Resources())
    assert list(columns) == ["square_clustering", "cycles"]
    np.testing.assert_array_equal(columns["square_clustering"], fc.square_clustering(graph))
    np.testing.assert_array_equal(columns["cycles"], fc.count_per_vertex(graph))
    columns = measure_columns(graph, "edge", ["cycles"], Resources())
    np.testing.assert_array_equal(columns["cycles"], fc.count_per_edge(graph))


def test_a_new_measure_takes_one_row(monkeypatch):
    calls = []

    def degrees(graph, resources):
        calls.append(resources)
        return np.diff(graph.indptr)

    rows = [
        Measure("degree", "vertex", ("degree",), degrees),
        Measure("powers", "vertex", ("square", "cube"), lambda _, __, d: np.c_[d**2, d**3], ("degree",)),
    ]
    monkeypatch.setattr(_measures, "MEASURES", (*_measures.MEASURES, *rows))
    resources = Resources(threads=1)
    columns = measure_columns(fc.generators.grid(1, 3), "vertex", ["powers", "degree"], resources)
    assert {name: column.tolist() for name, column in columns.items()} == {
        "square": [1, 4, 1],
        "cube": [1, 8, 1],
        "degree": [1, 2, 1],
    }
    assert calls == [resources]


def test_an_unknown_measure_is_refused():
    with pytest.raises(fc.InputError, match=r"each edge must be one of cycles, .*not 'square_clustering'"):
        measure_columns(fc.generators.grid(2, 2), "edge", ["square_clustering"], Resources())


@pytest.mark.parametrize("seed", range(4))
def test_measures_that_share_their_ranks_are_as_they_are_alone(seed):
    graph = oracle.to_graph(oracle.random_adjacency(seed, 700), seed)
    for table, names in [
        (fc.vertex_table, ["orbits", "square_clustering", "cycles", "induced"]),
        (fc.edge_table, ["induced", "cycles", "orbits"] + ["wing"] * (graph.num_edges < 20_000)),
    ]:
        together = table(graph, measures=names[:: 1 - 2 * (seed % 2)])
        for name in names:
            alone = table(graph, measures=name)
            assert alone.equals(together[alone.columns])
