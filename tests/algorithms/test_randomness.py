"""Rewiring, significance and estimates."""

import collections
import itertools
import json
import math
import pickle

import numpy as np
import oracle
import pytest
from command import run
from scipy.stats import chisquare

import fourcycle as fc
from fourcycle._algorithms.randomized import estimates


def all_graphs_like(graph):
    """Every edge set with the same degrees and sides."""
    n, left = graph.num_vertices, graph.num_left
    pairs = [(u, v) for u, v in itertools.combinations(range(n), 2) if left is None or u < left <= v]
    degrees = collections.Counter(graph.edges().ravel().tolist())
    choices = itertools.combinations(pairs, graph.num_edges)
    return [edges for edges in choices if collections.Counter(itertools.chain(*edges)) == degrees]


LISTABLE = {
    "two triangles": fc.as_graph([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]),
    "uneven": fc.as_graph([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 5), (2, 3)]),
    "matching": fc.Graph.from_adjacency(np.eye(4)[[1, 0, 3, 2]]),
    "dense": fc.Graph.from_adjacency(1 - np.eye(6)[[1, 0, 3, 2, 5, 4]]),
    "dense sides": fc.Graph.from_biadjacency(1 - np.eye(4)),
    "two sides": fc.Graph.from_biadjacency([[1, 1, 1, 0], [1, 1, 0, 0], [0, 1, 0, 1], [0, 0, 1, 0]]),
    "two by two": fc.Graph.from_biadjacency(np.eye(2)),
}


@pytest.mark.parametrize("name", LISTABLE)
@pytest.mark.slow
def test_every_graph_is_equally_likely(name):
    graph = LISTABLE[name]
    possible = all_graphs_like(graph)
    draws = (fc.rewire(graph, seed=seed).edges().tolist() for seed in range(max(20 * len(possible), 300)))
    seen = collections.Counter(tuple(map(tuple, edges)) for edges in draws)
    assert set(seen) == set(possible)
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize("name", ["one set", "two sides"])
def test_significance_agrees_with_the_list_of_all_graphs(name):
    graph = LISTABLE[name] if name == "two sides" else fc.generators.grid(2, 3)
    counts = np.array([fc.count(list(edges)) for edges in all_graphs_like(graph)])
    found = fc.significance(graph, samples=2000, seed=0)
    assert found.cycles == fc.count(graph)
    assert (found.mean, found.std) == pytest.approx((counts.mean(), counts.std()), abs=0.06)
    assert found.p == pytest.approx((counts >= found.cycles).mean(), abs=0.04)
    assert found.z == pytest.approx((found.cycles - found.mean) / found.std)


@pytest.mark.parametrize("bipartite", [False, True])
def test_rewiring_keeps_degrees_labels_and_sides(bipartite):
    ends = fc.generators.chung_lu(2000, 12_000, exponent=2.1).edges().astype(str)
    graph = fc.Graph.from_edges(*ends.T, bipartite=bipartite)
    rewired = fc.rewire(graph, seed=5)
    assert rewired.dropped == {"loops": 0, "repeats": 0, "stored_zeros": 0}
    assert (rewired.degrees.tolist(), rewired.labels.tolist()) == (
        graph.degrees.tolist(),
        graph.labels.tolist(),
    )
    assert rewired.num_left == graph.num_left
    if bipartite:
        assert ((rewired.edges() < graph.num_left) == [True, False]).all()
    assert graph.to_scipy().multiply(rewired.to_scipy()).sum() < 0.3 * len(graph.indices)
    assert np.array_equal(fc.rewire(graph, seed=5).indices, rewired.indices)
    assert not np.array_equal(fc.rewire(graph).indices, fc.rewire(graph).indices)


def test_small_random_seeds_give_the_same_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(estimates, "_EDGES_WORTH_A_THREAD", 1)
    graph = fc.generators.chung_lu(1000, 20_000)
    assert len({fc.significance(graph, samples=6, seed=3, threads=threads) for threads in (1, 2, 5)}) == 1
    assert len({fc.estimate(graph, fraction=0.6, seed=3, threads=threads) for threads in (1, 2, 5)}) == 1
    assert len({fc.estimate(graph, fraction=0.6, seed=np.random.default_rng(1)) for _ in range(2)}) == 1


@pytest.mark.parametrize("graph", [1 - np.eye(5), [(0, 1), (0, 2), (0, 3)], [(0, 1)], []], ids=str)
def test_the_only_graph_with_its_degrees(graph):
    found = fc.significance(graph, samples=5)
    assert (found.mean, found.std, found.p) == (fc.count(graph), 0, 1)
    assert math.isnan(found.z)
    assert np.array_equal(fc.rewire(graph).indices, fc.as_graph(graph).indices)


@pytest.mark.parametrize("seed", range(40))
def test_a_graph_varies_unless_it_is_the_only_one(seed):
    matrix = np.random.default_rng(seed).random((5, 5)) < 0.5
    for graph in (fc.Graph.from_adjacency(np.triu(matrix, 1)), fc.Graph.from_biadjacency(matrix[:3, :3])):
        draws = {fc.rewire(graph, seed=seed).indices.tobytes() for seed in range(20)}
        assert (len(draws) == 1) == (len(all_graphs_like(graph)) == 1)


def test_a_graph_that_refuses_nearly_every_swap_is_mixed():
    dense = 1 - np.eye(300)[np.arange(300) ^ 1]
    star = [(leaf, 0)[:: (-1) ** leaf] for leaf in range(1, 3000)] + [
        (v, v + 1) for v in range(3000, 3010, 2)
    ]
    for graph, movable in ((fc.Graph.from_adjacency(dense), 150), (fc.as_graph(star), 10)):
        rewired = fc.rewire(graph, seed=0)
        assert rewired.degrees.tolist() == graph.degrees.tolist()
        assert (rewired.to_scipy() > graph.to_scipy()).sum() // 2 >= 0.9 * movable


@pytest.mark.parametrize("form", ["networkx", "graphml", "gml", "json", "igraph", "text", "pairs"])
def test_the_null_model_keeps_the_sides_that_the_input_shows(tmp_path, form):
    nx = pytest.importorskip("networkx")
    network = nx.relabel_nodes(nx.bipartite.random_graph(60, 60, 0.1, seed=1), lambda v: v * 7 % 120)
    expected = fc.significance(fc.as_graph(network, bipartite=True), samples=200, seed=0)
    path, pairs = tmp_path / "graph", sorted(network.edges)
    writers = {
        "graphml": lambda: nx.write_graphml(network, path),
        "gml": lambda: nx.write_gml(network, path),
        "json": lambda: path.write_text(json.dumps(nx.node_link_data(network))),
        "text": lambda: np.savetxt(path, pairs, "%d"),
    }
    writers.get(form, lambda: None)()
    source = {"networkx": network, "pairs": pairs}.get(form, path)
    if form == "igraph":
        source = pytest.importorskip("igraph").Graph.from_networkx(network)
        source.vs["type"] = source.vs["bipartite"]
    (graph := fc.as_graph(source)).save(tmp_path / "g.fcg")
    assert graph.num_left is None
    for copy in (graph, fc.read(tmp_path / "g.fcg"), pickle.loads(pickle.dumps(graph))):
        found = fc.significance(copy, samples=200, seed=0)
        assert (found.model, len(found)) == ("two sides", 5)
        assert found.mean == pytest.approx(expected.mean, rel=0.04)


def test_the_alternatives():
    grid = fc.generators.grid(9, 9)
    found = [
        fc.significance(grid, samples=19, alternative=side, seed=0)
        for side in ("greater", "less", "two-sided")
    ]
    assert [(each.p, each.model) for each in found] == [(0.05, "one set"), (1, "one set"), (0.1, "one set")]


def beside_a_grid(*parts):
    edges, first = [fc.generators.grid(150, 150).edges().astype(int)], 150**2
    for part in parts:
        edges.append(first + np.array(part))
        first = edges[-1].max() + 1
    return fc.Graph.from_edges(*np.concatenate(edges).T)


def book(pages):
    return [(0, 1), *(edge for v in range(2, 2 * pages + 2, 2) for edge in ((0, v), (v, v + 1), (v + 1, 1)))]


def block(rows, columns):
    return list(itertools.product(range(rows), range(rows, rows + columns)))


UNEVEN = {
    "a book": lambda: [book(20_000)],
    "books": lambda: [book(1500)] * 8,
    "many books": lambda: [book(100)] * 200,
    "a fan": lambda: [block(2, 300)],
    "fans": lambda: [block(3, 60)] * 5,
    "a block": lambda: [block(18, 18)],
    "blocks": lambda: [block(8, 8)] * 20,
}


@pytest.mark.slow
@pytest.mark.parametrize("fraction", [0.1, 0.25])
@pytest.mark.parametrize("name", UNEVEN)
def test_the_interval_holds_where_a_few_edges_have_many_cycles(name, fraction):
    graph = beside_a_grid(*UNEVEN[name]())
    _, low, high = np.array([fc.estimate(graph, fraction=fraction, seed=seed) for seed in range(100)]).T
    assert np.count_nonzero((low <= fc.count(graph)) & (fc.count(graph) <= high)) >= 90


@pytest.mark.parametrize("name", ["skewed", "grid", "dense"])
def test_estimates_are_unbiased_and_their_intervals_hold(name):
    graph, fraction = {
        "skewed": (fc.generators.chung_lu(3000, 30_000, exponent=2.2), 0.3),
        "grid": (fc.generators.grid(100, 100), 0.4),
        "dense": (fc.Graph.from_biadjacency(np.ones((60, 80))), 0.3),
    }[name]
    cycles, low, high = np.array([fc.estimate(graph, fraction=fraction, seed=seed) for seed in range(200)]).T
    exact = fc.count(graph)
    assert abs(cycles.mean() - exact) < 4 * cycles.std() / math.sqrt(200)
    assert ((low <= exact) & (exact <= high)).mean() >= 0.9
    assert 0.8 < (high - low).mean() / (2 * 1.96 * cycles.std()) < 1.5


def test_a_higher_confidence_widens_the_interval():
    graph = fc.generators.grid(100, 100)
    narrow, wide = (fc.estimate(graph, fraction=0.5, confidence=level, seed=0) for level in (0.5, 0.999))
    assert wide.low < narrow.low < narrow.cycles == wide.cycles < narrow.high < wide.high


@pytest.mark.parametrize("seed", range(5))
def test_the_whole_graph_is_exact(seed):
    adjacency = oracle.random_adjacency(seed)
    assert fc.estimate(oracle.to_graph(adjacency), fraction=1) == (oracle.total(adjacency),) * 3


def test_too_few_cycles_for_a_sample_are_counted():
    assert fc.estimate(fc.generators.grid(10, 10), seed=0) == (81, 81, 81)


def test_a_mapped_graph_gives_the_same_sample(tmp_path):
    graph = fc.generators.kronecker(12)
    graph.save(tmp_path / "g.fcg")
    assert fc.estimate(tmp_path / "g.fcg", fraction=0.3, seed=1) == fc.estimate(graph, fraction=0.3, seed=1)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        *((fc.estimate, {"fraction": value}) for value in (0, -0.1, 1.5, math.nan, "0.1", None, True)),
        *((fc.estimate, {"confidence": value}) for value in (0, 1, 95)),
        *((function, {"seed": -1}) for function in (fc.estimate, fc.rewire, fc.significance)),
        *((fc.rewire, {"seed": value}) for value in (1.5, "a")),
        *((fc.significance, {"samples": value}) for value in (0, 1, 2.5)),
    ],
)
def test_bad_arguments(function, options):
    with pytest.raises(fc.InputError, match=f"^{next(iter(options))} must be"):
        function(fc.generators.grid(3, 3), **options)


def test_the_command_never_prints_an_estimate_as_a_count():
    arguments = "count", "grid:100x100", "--sample", 0.5, "--seed", 1
    cycles, low, high = fc.estimate(fc.generators.grid(100, 100), fraction=0.5, seed=1)
    assert run(*arguments).output == f"estimate {cycles} (95% confidence interval {low} to {high})\n"
    answer = json.loads(run(*arguments, "--json").output)
    assert (answer["estimate"], answer["low"], answer["warnings"], "cycles" in answer) == (
        cycles,
        low,
        [],
        False,
    )
    for flags in ("--sample 2", "--sample x", "--seed 0", "--sample 0.5 --induced", "--sample 0.5 --seed -1"):
        assert run("count", "grid:9x9", *flags.split()).status == 2


def test_the_verb_significance():
    expected = fc.significance(fc.generators.grid(9, 9), samples=9, seed=2)._asdict() | {
        "samples": 9,
        "model": "one set",
    }
    arguments = "significance", "grid:9x9", "--samples", 9, "--seed", 2
    assert run(*arguments).rows[1:] == [[name, str(value)] for name, value in expected.items()]
    assert json.loads(run(*arguments, "--json").output) == expected | {"warnings": []}
    assert json.loads(run("significance", "grid:2x2", "--json").output)["z"] is None
