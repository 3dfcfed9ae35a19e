"""The paper's algorithms, against dense algebra, brute force and closed forms."""

import _thread
import itertools
import math
import signal
import subprocess
import sys
import threading
import tracemalloc

import networkx as nx
import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle import _paper
from fourcycle._utils import steps as _steps

METHODS = ["auto", "array", "sorted", "std", "boost", "boost_flat"]
PAPER_METHODS = METHODS[1:]
COUNTS = {"total": fc.count, "vertex": fc.count_per_vertex, "edge": fc.count_per_edge}


@pytest.fixture(params=[1, 300, _steps.RANGE_WORK], ids=["one-vertex ranges", "short ranges", "one range"])
def any_ranges(request, monkeypatch):
    monkeypatch.setattr(_steps, "RANGE_WORK", request.param)


def biclique(a, b):
    return fc.Graph.from_biadjacency(np.ones((a, b), bool))


def clique(n):
    return oracle.to_graph(~np.eye(n, dtype=bool))


def listed(graph, batch_size):
    batches = list(fc.iter_cycles(graph, method="array", batch_size=batch_size))
    assert all(batch.dtype == np.uint32 and batch.shape == (batch_size, 4) for batch in batches[:-1])
    assert all(0 < len(batch) <= batch_size for batch in batches)
    return sorted(oracle.canonical(cycle) for batch in batches for cycle in batch)


@pytest.mark.usefixtures("any_ranges")
@pytest.mark.parametrize("offsets", [np.uint32, np.uint64])
@pytest.mark.parametrize("method", PAPER_METHODS)
def test_counts_match_dense_algebra(method, offsets):
    for seed in range(25):
        adjacency = oracle.random_adjacency(seed)
        graph = oracle.to_graph(adjacency, shuffle_seed=seed, offsets=offsets)
        assert graph.indptr.dtype == offsets
        before = graph.indices.copy()
        assert fc.count(graph, method=method) == oracle.total(adjacency)
        assert np.array_equal(fc.count_per_vertex(graph, method=method), oracle.per_vertex(adjacency))
        assert np.array_equal(fc.count_per_edge(graph, method=method), oracle.per_edge(adjacency, graph))
        assert np.array_equal(graph.indices, before)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("make", "cycles"),
    [(nx.karate_club_graph, 154), (nx.davis_southern_women_graph, 341), (nx.les_miserables_graph, 2672)],
)
def test_well_known_graphs(make, cycles, method):
    adjacency = nx.to_numpy_array(make(), weight=None).astype(bool)
    graph = oracle.to_graph(adjacency)
    assert fc.count(graph, method=method) == cycles
    assert np.array_equal(fc.count_per_vertex(graph, method=method), oracle.per_vertex(adjacency))
    assert np.array_equal(fc.count_per_edge(graph, method=method), oracle.per_edge(adjacency, graph))


@pytest.mark.parametrize("method", PAPER_METHODS)
@pytest.mark.parametrize(("a", "b"), [(1, 300), (3, 255), (3, 257), (2, 65_535), (2, 65_537), (3, 70_000)])
def test_complete_bipartite_graphs(a, b, method):
    graph = biclique(a, b)
    assert fc.count(graph, method=method) == math.comb(a, 2) * math.comb(b, 2)
    expected = [(a - 1) * math.comb(b, 2)] * a + [(b - 1) * math.comb(a, 2)] * b
    assert fc.count_per_vertex(graph, method=method).tolist() == expected
    assert set(fc.count_per_edge(graph, method=method).tolist()) == {(a - 1) * (b - 1)}


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_cliques_grids_and_hypercubes(method):
    assert fc.count(clique(70), method=method) == 3 * math.comb(70, 4)
    assert fc.count(fc.generators.grid(40, 128), method=method) == 39 * 127
    corners = np.arange(256)
    cube = oracle.to_graph(np.isin(corners[:, None] ^ corners, 1 << np.arange(8)))
    assert set(fc.count_per_vertex(cube, method=method).tolist()) == {math.comb(8, 2)}


@pytest.mark.parametrize("n", [0, 1, 5])
def test_graphs_without_edges(n):
    graph = oracle.to_graph(np.zeros((n, n), bool))
    for method in PAPER_METHODS:
        assert fc.count(graph, method=method) == 0
        assert fc.count_per_vertex(graph, method=method).tolist() == [0] * n
        assert fc.count_per_edge(graph, method=method).tolist() == []
    assert listed(graph, 8) == []


@pytest.mark.usefixtures("any_ranges")
@pytest.mark.parametrize("offsets", [np.uint32, np.uint64])
def test_listing_gives_each_cycle_once(offsets):
    for seed, batch_size in zip(range(24), itertools.cycle([1, 2, 7, 1000])):
        adjacency = oracle.random_adjacency(seed, max_vertices=15)
        graph = oracle.to_graph(adjacency, shuffle_seed=seed, offsets=offsets)
        assert listed(graph, batch_size) == oracle.cycles(adjacency)


@pytest.mark.parametrize("n", [4, 5, 12])
def test_listing_a_clique_takes_several_groups(n):
    assert listed(clique(n), 5) == oracle.cycles(~np.eye(n, dtype=bool))


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_listing_needs_space_for_the_vertices_only():
    # A leaf makes vertex 0 the top of a clique. The printed lists would hold its million wedges at once.
    adjacency = np.pad(~np.eye(1000, dtype=bool), (0, 1))
    adjacency[0, -1] = adjacency[-1, 0] = True
    graph = oracle.to_graph(adjacency)
    batches = []
    cycles = fc.iter_cycles(graph, method="array", batch_size=100)
    assert peak_bytes(lambda: batches.extend(itertools.islice(cycles, 3))) < 64 * graph.num_vertices
    assert [set(batch[:, 0]) for batch in batches] == [{0}] * 3


@pytest.mark.parametrize("mode", COUNTS)
@pytest.mark.parametrize("method", ["array", "sorted"])
def test_working_memory_is_what_is_allocated(method, mode):
    graph = fc.generators.grid(300, 300)
    out = None if mode == "total" else np.zeros_like(COUNTS[mode](graph, method=method))
    peak = peak_bytes(lambda: _paper.count(graph, mode, method, out=out))
    assert peak == pytest.approx(_paper.working_memory(graph, mode, method), rel=0.05)


def test_ranges_are_short_where_the_hubs_cluster():
    degrees = np.array([1] * 10_000 + [3000] * 50 + [1] * 10_000)
    indptr = np.concatenate([[0], degrees.cumsum()]).astype(np.uint32)
    ranges = list(_steps.Ranges(indptr).sweep())
    assert [v for first, last in ranges for v in range(first, last)] == list(range(len(degrees)))
    assert max((degrees[first:last] ** 2).sum() for first, last in ranges) <= _steps.RANGE_WORK


@pytest.mark.parametrize("mode", COUNTS)
@pytest.mark.parametrize("method", PAPER_METHODS)
def test_progress_rises_to_the_whole(method, mode, monkeypatch):
    monkeypatch.setattr(_steps, "RANGE_WORK", 1000)
    graph, fractions = clique(20), []
    out = None if mode == "total" else np.zeros_like(COUNTS[mode](graph, method=method))
    _paper.count(graph, mode, method, report=lambda done, total: fractions.append(done / total), out=out)
    assert len(fractions) >= 10
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


@pytest.fixture
def ctrl_c_enabled():
    """A shell starts background jobs with Ctrl-C ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("ctrl_c_enabled")
@pytest.mark.parametrize("method", PAPER_METHODS)
def test_ctrl_c_stops_a_count_part_way(method):
    graph = clique(2000)
    out = np.zeros(graph.num_vertices, np.int64)
    timer = threading.Timer(0.05, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        _paper.count(graph, "vertex", method, out=out)
    timer.join()
    assert out[-1] == 0
    assert fc.count(clique(4), method=method) == 3


CAPPED = """
import resource, sys
import numpy as np
import fourcycle as fc

graph = fc.generators.grid(2000, 1000)
out = np.zeros(graph.num_edges, np.int64)
with open("/proc/self/statm") as status:
    used = int(status.read().split()[0]) * resource.getpagesize()
for method, spare in [("array", 8), ("sorted", 8), ("std", 64), ("boost", 64), ("boost_flat", 64)]:
    resource.setrlimit(resource.RLIMIT_AS, (used + (spare << 20), resource.RLIM_INFINITY))
    try:
        fc.count_per_edge(graph, method=method, out=out)
    except MemoryError:
        print(method, fc.count(fc.generators.grid(3, 3), method=method))
"""


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
def test_a_failed_allocation_raises_memory_error():
    done = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, text=True, check=False)
    assert done.stdout.splitlines() == [f"{method} 4" for method in PAPER_METHODS], done.stderr


@pytest.mark.usefixtures("any_ranges")
@pytest.mark.parametrize("offsets", [np.uint32, np.uint64])
def test_stats_match_networkx(offsets):
    for seed in range(40):
        adjacency = oracle.random_adjacency(seed)
        reference = nx.from_numpy_array(adjacency)
        lesser = [min(reference.degree[u], reference.degree[v]) for u, v in reference.edges]
        assert fc.stats(oracle.to_graph(adjacency, shuffle_seed=seed, offsets=offsets)) == {
            "cycles": oracle.total(adjacency),
            "vertices": len(reference),
            "edges": len(lesser),
            "max_degree": max(degree for _, degree in reference.degree),
            "average_degeneracy": pytest.approx(np.mean(lesser) if lesser else 0),
            "core_number": max(nx.core_number(reference).values()),
            "girth": nx.girth(reference),
        }


def test_stats_of_the_empty_graph():
    figures = fc.stats(oracle.to_graph(np.zeros((0, 0), bool)))
    assert figures.pop("girth") == np.inf
    assert set(figures.values()) == {0}


def test_build_info():
    info = fc.build_info()
    assert set(info) == {"boost", "compiler", "simd"}
    assert tuple(map(int, info["boost"].split("."))) >= (1, 81, 0)
    assert any(character.isdigit() for character in info["compiler"])
