"""Rewiring, significance and estimates."""

import collections
import itertools
import json
import math
import warnings

import numpy as np
import oracle
import pytest
from command import run
from scipy.stats import chisquare

import fourcycle as fc
from fourcycle._algorithms.randomized import estimates
from fourcycle._algorithms.randomized.null_model import is_only_graph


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
    "matching": fc.as_graph([(0, 1), (2, 3)]),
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
def test_the_only_graph_is_recognised_from_its_degrees(seed):
    matrix = np.random.default_rng(seed).random((5, 5)) < 0.5
    for graph in (fc.Graph.from_adjacency(np.triu(matrix, 1)), fc.Graph.from_biadjacency(matrix[:3, :3])):
        assert is_only_graph(graph) == (len(all_graphs_like(graph)) == 1)


def test_a_graph_that_refuses_nearly_every_swap_gets_a_warning():
    with pytest.warns(UserWarning, match="may not be well mixed"):
        fc.rewire(np.triu(np.random.default_rng(0).random((50, 50)) < 0.95, 1), seed=0)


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


def test_few_cycles_get_a_warning_and_an_interval_above_zero():
    with pytest.warns(UserWarning, match="0 cycles, which is too few"):
        found = fc.estimate(fc.generators.grid(10, 10), seed=0)
    assert found.low == found.cycles == 0 < 81 < found.high


def test_a_mapped_graph_gives_the_same_sample(tmp_path):
    graph = fc.generators.kronecker(12)
    graph.save(tmp_path / "g.fcg")
    with warnings.catch_warnings(action="error"):
        assert fc.estimate(tmp_path / "g.fcg", fraction=0.3, seed=1) == fc.estimate(
            graph, fraction=0.3, seed=1
        )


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
    assert "too few" in json.loads(run("count", "grid:9x9", "--sample", 0.1, "--json").output)["warnings"][0]
    for flags in ("--sample 2", "--sample x", "--seed 0", "--sample 0.5 --induced", "--sample 0.5 --seed -1"):
        assert run("count", "grid:9x9", *flags.split()).status == 2


def test_the_verb_significance():
    expected = fc.significance(fc.generators.grid(9, 9), samples=9, seed=2)._asdict() | {"samples": 9}
    arguments = "significance", "grid:9x9", "--samples", 9, "--seed", 2
    assert run(*arguments).rows[1:] == [[name, str(value)] for name, value in expected.items()]
    assert json.loads(run(*arguments, "--json").output) == expected | {"warnings": []}
    assert json.loads(run("significance", "grid:2x2", "--json").output)["z"] is None
