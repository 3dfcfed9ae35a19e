"""Cycles of any length, and the girth, against NetworkX and closed forms."""

import _thread
import itertools
import math
import os
import re
import threading
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import oracle
import pytest

import fourcycle as fc


def edge_set(cycle):
    return frozenset(map(frozenset, itertools.pairwise([*cycle, cycle[0]])))


def known_cycles(graph, longest, induced):
    network = nx.Graph(graph.edges().tolist())
    return list((nx.chordless_cycles if induced else nx.simple_cycles)(network, length_bound=longest))


def check_counts(graph, cycles, **options):
    at_vertices = Counter(itertools.chain(*cycles))
    at_edges = Counter(itertools.chain(*map(edge_set, cycles)))
    assert fc.count(graph, **options) == len(cycles)
    assert fc.count_per_vertex(graph, **options).tolist() == [
        at_vertices[v] for v in range(graph.num_vertices)
    ]
    expected = [at_edges[frozenset(edge)] for edge in graph.edges().tolist()]
    assert fc.count_per_edge(graph, **options).tolist() == expected


def listed(graph, **options):
    return [cycle for batch in fc.iter_cycles(graph, **options) for cycle in batch.tolist()]


def small_graph(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(6, 22))
    ends = rng.integers(0, n, (2, int(n * rng.uniform(1, 2.3))))
    ends[0] = np.minimum(ends[0], rng.integers(0, 2 * n, ends.shape[1]))
    if seed % 4 == 3:
        return fc.Graph.from_edges(ends[0] // 3, ends[1] // 2, bipartite=True)
    if seed % 4 == 2:
        return fc.Graph.from_edges(ends[0] // 3 * 2, ends[1] | 1)
    adjacency = np.zeros((n, n), bool)
    adjacency[ends[0], ends[1]] = adjacency[ends[1], ends[0]] = ends[0] != ends[1]
    return oracle.to_graph(adjacency, shuffle_seed=seed, offsets=np.uint64 if seed % 8 == 0 else np.uint32)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_every_length_in_every_mode_equals_networkx(seed, induced):
    graph = small_graph(seed)
    everything = known_cycles(graph, 9, induced)
    u, v = graph.edges()[seed % graph.num_edges].tolist()
    for length in range(3, 10):
        cycles = [cycle for cycle in everything if len(cycle) == length]
        options = {"length": length, "induced": induced, "threads": 1 + seed % 3}
        check_counts(graph, cycles, **options)
        for through, kept in [
            ({}, cycles),
            ({"vertex": u}, [cycle for cycle in cycles if u in cycle]),
            ({"edge": (v, u)}, [cycle for cycle in cycles if {u, v} in edge_set(cycle)]),
        ]:
            found = listed(graph, batch_size=7, **through, **options)
            assert Counter(map(edge_set, found)) == Counter(map(edge_set, kept))


def test_the_karate_club():
    club = fc.as_graph(nx.karate_club_graph())
    expected = [45, 154, 374, 969, 2746, 7507, 17625, 35127]
    assert [fc.count(club, length=length) for length in range(3, 11)] == expected


@pytest.mark.parametrize("seed", range(8))
def test_the_sums_of_walks_agree_with_the_listing_on_denser_graphs(seed):
    adjacency = oracle.random_adjacency(seed, 36)
    if seed % 2:
        adjacency &= np.add.outer(*[np.arange(len(adjacency))] * 2) % 2 == 1
    graph = oracle.to_graph(adjacency)
    for length in (3, 5, 6):
        batches = fc.iter_cycles(graph, length=length)
        expected = sum(
            (np.bincount(batch.ravel(), minlength=len(adjacency)) for batch in batches), 0 * graph.degrees
        )
        for threads in (1, 4):
            assert fc.count(graph, length=length, threads=threads) * length == expected.sum()
            assert np.array_equal(fc.count_per_vertex(graph, length=length, threads=threads), expected)
            edges = fc.count_per_edge(graph, length=length, threads=threads)
            assert np.array_equal(
                np.bincount(graph.edges().ravel(), edges.repeat(2), len(expected)), 2 * expected
            )


@pytest.mark.parametrize(("length", "induced"), [(3, False), (5, False), (6, False), (7, False), (6, True)])
def test_threads_and_budgets_change_nothing(length, induced):
    rng = np.random.default_rng(length)
    graph = fc.Graph.from_edges(*(30_000 * rng.random((2, 60_000)) ** 1.5).astype(int))
    options = {"length": length, "induced": induced}
    alone = fc.count_per_edge(graph, threads=1, **options)
    assert alone.sum() == length * fc.count(graph, threads=5, **options) > 0
    assert np.array_equal(fc.count_per_edge(graph, threads=12, **options), alone)
    assert fc.count_per_vertex(graph, threads=12, max_memory="24MiB", **options).sum() == alone.sum()
    assert listed(graph, threads=1, **options) == listed(graph, threads=3, batch_size=1000, **options)
    with pytest.raises(MemoryError, match="needs at least"):
        fc.count(graph, max_memory="100KB", **options)


def test_a_top_with_more_halves_than_one_batch():
    paths = 100_000
    inner = np.arange(2, 2 + 3 * paths).reshape(3, -1)
    ends = [np.r_[0 * inner[0], inner[0], inner[1]], np.r_[inner[0], inner[1], inner[2]]]
    # The paths end in pairs at vertices of their own, and each such pair is one cycle.
    far = 2 + 3 * paths + np.arange(paths) % (paths // 2)
    graph = fc.Graph.from_edges(np.r_[ends[0], inner[2]], np.r_[ends[1], far])
    for induced, threads in itertools.product([False, True], [1, 3]):
        counts = fc.count_per_vertex(graph, length=8, induced=induced, threads=threads)
        assert counts[0] == paths // 2
        assert (counts[1:] == 1).all()
    assert len(listed(graph, length=8)) == paths // 2


@pytest.mark.parametrize("seed", range(6))
def test_a_graph_with_a_cyclic_symmetry(seed):
    rng = np.random.default_rng(seed)
    if seed % 2:
        graph = fc.Graph.from_qc(rng.integers(-4, 18, (3, 5)).clip(-1), 18)
    else:  # One block has edges within itself, some of them straight across.
        steps = [(0, 0, 9), (0, 0, 2), (0, 1, 0), (0, 1, int(rng.integers(1, 18))), (1, 2, 5), (1, 1, 9)]
        graph = fc.as_graph(
            [(18 * a + i, 18 * b + (i + shift) % 18) for a, b, shift in steps for i in range(18)]
        )
    for induced in (False, True):
        everything = known_cycles(graph, 8, induced)
        for length in (6, 7, 8):
            check_counts(
                graph, [cycle for cycle in everything if len(cycle) == length], length=length, induced=induced
            )


def test_a_symmetry_that_one_edge_breaks_is_not_used():
    ring = np.arange(3000)
    sources, targets = np.r_[ring, ring], np.r_[ring + 1, ring + 7] % len(ring)
    whole = fc.count_per_edge(list(zip(sources, targets, strict=True)), length=8)
    assert fc.count(fc.Graph.from_edges(sources[1:], targets[1:]), length=8) == whole.sum() // 8 - whole[0]


def test_a_very_long_cycle():
    ring = np.random.default_rng(0).permutation(20_001)
    graph = fc.Graph.from_edges(ring, np.roll(ring, 1))
    assert fc.girth(graph) == len(ring)
    assert [fc.count(graph, length=length) for length in (len(ring), len(ring) + 1, 10**30)] == [1, 0, 0]
    assert [len(cycle) for cycle in listed(graph, length=len(ring), induced=True)] == [len(ring)]


@pytest.mark.slow
def test_a_total_passes_int64_and_a_local_count_is_refused():
    for size, fits in [(2_000_000, True), (2_200_000, False), (3_000_000, False)]:
        graph = fc.Graph.from_edges(np.arange(3).repeat(size), np.tile(np.arange(size), 3), bipartite=True)
        assert fc.count(graph, length=6) == math.perm(size, 3)
        if fits:
            assert fc.count_per_vertex(graph, length=6)[0] == math.perm(size, 3)
        else:
            with pytest.raises(OverflowError, match="int64"):
                fc.count_per_vertex(graph, length=6)


@pytest.mark.parametrize("length", [2, 0, -4, 4.0, "5", True, None])
def test_a_length_must_be_an_integer_from_three(length):
    for function in (fc.count, fc.count_per_vertex, fc.count_per_edge, fc.iter_cycles, fc.cycle_table):
        with pytest.raises(fc.InputError, match="length must be"):
            function(fc.generators.grid(3, 3), length=length)


def test_what_counts_only_four_says_so():
    grid = fc.generators.grid(3, 3)
    for call, name in [
        (lambda: fc.count(grid, length=6, method="array"), "'array'"),
        (lambda: fc.iter_cycles(grid, length=6, method="array"), "'array'"),
        (lambda: fc.estimate(grid, length=6), "estimate"),
    ]:
        with pytest.raises(fc.InputError, match=f"{name} counts only 4-cycles"):
            call()


def test_tables_in_own_ids():
    rows = [("u", "a"), ("u", "b"), ("v", "b"), ("v", "c"), ("w", "c"), ("w", "a"), ("w", "b"), ("w", "a")]
    graph = fc.as_graph(rows, bipartite=True)
    table = fc.cycle_table(graph, length=6)
    assert list(table) == ["left1", "right1", "left2", "right2", "left3", "right3"]
    assert edge_set(table.iloc[0].tolist()) == edge_set("ubvcwa")
    assert fc.cycle_table(graph, length=6, induced=True).empty
    assert fc.cycle_table(graph, length=5).empty
    assert fc.count_per_edge(rows, length=6).tolist() == [1, 1, 1, 1, 1, 1, 0, 1]
    table = fc.vertex_table(graph, measures=["cycles_6", "induced_6", "cycles_4", "cycles_3"], side="left")
    assert table.iloc[:, 2:].to_numpy().tolist() == [[1, 0, 1, 0], [1, 0, 1, 0], [1, 0, 2, 0]]
    assert fc.edge_table(graph, measures="cycles_6")["cycles_6"].sum() == 6


def test_an_odd_length_on_two_sides_clears_out():
    graph = fc.Graph.from_biadjacency(np.ones((40, 40)))
    assert not fc.count_per_vertex(graph, length=39, out=np.ones(80, np.int64)).any()
    assert fc.count(fc.Graph.from_csr(graph.indptr, graph.indices), length=39) == 0


@pytest.mark.parametrize("function", [fc.count, fc.count_per_edge])
def test_an_endless_search_shows_a_time_to_finish_and_stops_on_ctrl_c(function, capsys):
    graph = fc.as_graph(nx.gnp_random_graph(60, 0.5, seed=1))
    threading.Timer(1.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        function(graph, length=12, progress=True)
    assert re.search(r"counting 12-cycles.*[0-9] \w+ left", capsys.readouterr().err)


@pytest.mark.parametrize("seed", range(60))
def test_the_girth_equals_networkx(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 3000 if seed % 10 == 0 else 80))
    parents = np.maximum(np.arange(1, n) - rng.geometric(0.5, n - 1), 0)
    extra = rng.integers(0, n, (2, seed % 6))
    ends = rng.permutation(n)[np.hstack([[np.arange(1, n), parents], extra])]
    graph = fc.Graph.from_edges(*ends, bipartite=seed % 7 == 0)
    expected = nx.girth(nx.Graph(graph.edges().tolist()))
    assert fc.girth(graph, threads=1 + seed % 3) == fc.stats(graph)["girth"] == expected


def test_the_girth_of_known_graphs():
    assert fc.girth([]) == math.inf
    assert [fc.girth(graph) for graph in (nx.petersen_graph(), nx.heawood_graph(), nx.cubical_graph())] == [
        5,
        6,
        4,
    ]


@pytest.mark.skipif("FOURCYCLE_SHARED" not in os.environ, reason="FOURCYCLE_SHARED is not set")
def test_published_codes():
    folder = Path(os.environ["FOURCYCLE_SHARED"], "codes")
    for line in (folder / "expected.tsv").read_text().splitlines()[1:]:
        name, *counts, _ = line.split("\t")
        code = fc.read(folder / name)
        assert [str(fc.count(code, length=length)) for length in (4, 6, 8)] == counts
        assert fc.girth(code) == 4 + 2 * counts.count("0")
