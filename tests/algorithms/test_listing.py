"""The engine's listing, and the listing around one vertex or edge, against brute force."""

import numpy as np
import oracle
import plans
import pytest

import fourcycle as fc


def listed(batches, batch_size=65536):
    batches = list(batches)
    assert all(batch.dtype == np.uint32 and 0 < len(batch) <= batch_size for batch in batches)
    return sorted(oracle.canonical(cycle) for batch in batches for cycle in batch)


def has_edge(cycle, u, v):
    return any({cycle[i - 1], cycle[i]} == {u, v} for i in range(4))


@pytest.mark.parametrize("seed", range(30))
def test_each_cycle_is_listed_once(seed):
    adjacency = oracle.random_adjacency(seed, 20)
    graph = oracle.to_graph(adjacency, seed, np.uint64 if seed % 2 else np.uint32)
    cycles = oracle.cycles(adjacency)
    for size in (1, 7, 1000):
        assert listed(fc.iter_cycles(graph, batch_size=size), size) == cycles
    for changes in ({"band_room": 300}, {"near_tops": 4, "full_batch": 5}):
        with plans.revised(**changes):
            assert listed(fc.iter_cycles(graph, batch_size=5, threads=3), 5) == cycles
    for vertex in range(graph.num_vertices):
        assert listed(fc.iter_cycles(graph, vertex=vertex, batch_size=3), 3) == [
            c for c in cycles if vertex in c
        ]
    for u, v in graph.edges()[:20].tolist():
        through = [cycle for cycle in cycles if has_edge(cycle, u, v)]
        assert listed(fc.iter_cycles(graph, edge=(v, u), batch_size=3), 3) == through


def test_an_endpoint_with_many_batches_of_wedges():
    adjacency = np.triu(np.random.default_rng(0).random((900, 900)) < 0.004, 1)
    adjacency[:100, 100:] |= np.random.default_rng(1).random((100, 800)) < 0.04
    adjacency[:12, 100:] = np.random.default_rng(2).random((12, 800)) < 0.8
    adjacency |= adjacency.T
    visits = np.zeros(900, np.int64)
    for batch in fc.iter_cycles(oracle.to_graph(adjacency)):
        assert adjacency[batch, np.roll(batch, 1, axis=1)].all()
        visits += np.bincount(batch.ravel(), minlength=900)
    np.testing.assert_array_equal(visits, oracle.per_vertex(adjacency))


def test_a_listing_too_long_to_finish_can_be_abandoned():
    cycles = fc.iter_cycles(fc.Graph.from_biadjacency(np.ones((3, 300_000), bool)), batch_size=10)
    first, second = next(cycles), next(cycles)
    cycles.close()
    assert len(set(listed([first, second], 10))) == 20


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vertex": 9}, "not a vertex number"),
        ({"vertex": -1}, "not a vertex number"),
        ({"vertex": "a"}, "Graph.index"),
        ({"edge": (0, 4)}, "no edge"),
        ({"edge": (0, 0)}, "no edge"),
        ({"edge": 3}, "pair"),
        ({"edge": (0, 1), "vertex": 0}, "not both"),
        ({"batch_size": 0}, "batch_size"),
        ({"method": "std"}, "method"),
    ],
)
def test_bad_options_fail_at_the_call(options, cause):
    with pytest.raises(fc.InputError, match=cause):
        fc.iter_cycles(fc.generators.grid(3, 3), **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda: fc.generators.chung_lu(3000, 25_000, exponent=2.2),
        lambda: fc.generators.grid(500, 400),
        lambda: fc.Graph.from_biadjacency(np.ones((3, 1200), bool)),
    ],
    ids=["skewed", "grid", "few great fans"],
)
def test_the_order_is_the_same_on_any_threads(make):
    graph = make()
    first, *others = (
        np.concatenate(list(fc.iter_cycles(graph, threads=threads, batch_size=size)))
        for threads, size in [(1, 1 << 16), (2, 100_001), (5, 1 << 20)]
    )
    np.testing.assert_array_equal(
        np.bincount(first.ravel(), minlength=graph.num_vertices), fc.count_per_vertex(graph)
    )
    for cycles in others:
        np.testing.assert_array_equal(cycles, first)


def test_fans_that_outgrow_a_round():
    graph = fc.Graph.from_biadjacency(np.ones((2, 1_500_000), bool))
    cycles = np.sort(next(fc.iter_cycles(graph, threads=1, batch_size=1000)))
    assert len(np.unique(cycles, axis=0)) == 1000
    assert (cycles[:, :2] == [0, 1]).all()
    assert (cycles[:, 2] < cycles[:, 3]).all()
