"""Induced cycles and orbits, against a look at every set of three or four vertices."""

import itertools
import math
import re

import numpy as np
import oracle
import plans
import pytest
from command import run

import fourcycle as fc
from fourcycle._algorithms.graphlets import orbits
from fourcycle._engine import SIMD_PATHS

# The sorted degrees tell the connected graphlets apart. Within one, so do the degrees of a vertex or an edge.
VERTEX_ORBITS = {
    (1, 1): {1: 0},
    (1, 1, 2): {1: 1, 2: 2},
    (2, 2, 2): {2: 3},
    (1, 1, 2, 2): {1: 4, 2: 5},
    (1, 1, 1, 3): {1: 6, 3: 7},
    (2, 2, 2, 2): {2: 8},
    (1, 2, 2, 3): {1: 9, 2: 10, 3: 11},
    (2, 2, 3, 3): {2: 12, 3: 13},
    (3, 3, 3, 3): {3: 14},
}
EDGE_ORBITS = {
    (1, 1, 2): {(1, 2): 0},
    (2, 2, 2): {(2, 2): 1},
    (1, 1, 2, 2): {(1, 2): 2, (2, 2): 3},
    (1, 1, 1, 3): {(1, 3): 4},
    (2, 2, 2, 2): {(2, 2): 5},
    (1, 2, 2, 3): {(1, 3): 6, (2, 2): 7, (2, 3): 8},
    (2, 2, 3, 3): {(2, 3): 9, (3, 3): 10},
    (3, 3, 3, 3): {(3, 3): 11},
}


def brute_force(adjacency):
    n, linked = len(adjacency), adjacency.tolist()
    vertices, edges = np.zeros((n, 15), np.int64), np.zeros((n, n, 12), np.int64)
    for group in itertools.chain(*(itertools.combinations(range(n), size) for size in (2, 3, 4))):
        degree = {u: sum(linked[u][v] for v in group) for u in group}
        shape = tuple(sorted(degree.values()))
        for u in group if shape in VERTEX_ORBITS else ():
            vertices[u, VERTEX_ORBITS[shape][degree[u]]] += 1
        for u, v in itertools.combinations(group, 2) if shape in EDGE_ORBITS else ():
            if linked[u][v]:
                edges[u, v, EDGE_ORBITS[shape][tuple(sorted((degree[u], degree[v])))]] += 1
    return vertices, edges


@pytest.fixture(params=["one thread", "copies", "posted"])
def threads(request, monkeypatch):
    """Use every thread, however little work there is, and a SIMD path for each case."""
    if request.param == "one thread":
        yield 1
        return
    is_posted = request.param == "posted"
    monkeypatch.setenv("FOURCYCLE_SIMD", SIMD_PATHS[:2][-is_posted])
    with plans.revised(
        "ranked", threads=3, copy_room=0 if is_posted else 1 << 30, near_tops=4 if is_posted else 1024
    ):
        yield 3


@pytest.mark.parametrize("seed", range(25))
def test_small_random_graphs(seed, threads):
    adjacency = oracle.random_adjacency(seed, 20)
    graph = oracle.to_graph(adjacency, shuffle_seed=seed, offsets=[np.uint32, np.uint64][seed % 2])
    vertices, edges = brute_force(adjacency)
    edges = edges[*graph.edges().T]
    np.testing.assert_array_equal(fc.vertex_orbits(graph, threads=threads), vertices)
    np.testing.assert_array_equal(fc.edge_orbits(graph, threads=threads), edges)
    assert fc.count(graph, induced=True, threads=threads) == vertices[:, 8].sum() // 4
    np.testing.assert_array_equal(fc.count_per_vertex(graph, induced=True, threads=threads), vertices[:, 8])
    np.testing.assert_array_equal(fc.count_per_edge(graph, induced=True, threads=threads), edges[:, 5])
    found = fc.count_per_edge(graph, induced=True, pairs=tuple(graph.edges().T[::-1]), threads=threads)
    np.testing.assert_array_equal(found, edges[:, 5])


@pytest.mark.parametrize("seed", range(3))
def test_lists_longer_than_a_word(seed, threads):
    upper = np.triu(np.random.default_rng(seed).random((220, 220)) < 0.7, 1)
    a = (upper | upper.T).astype(float)
    graph, apart = oracle.to_graph(upper | upper.T), 1 - a - np.eye(len(a))
    found = fc.vertex_orbits(graph, threads=threads)
    for v in range(0, len(a), 20):
        near = np.flatnonzero(a[v])
        inside = a[np.ix_(near, near)]
        assert found[v, 14] == (inside @ inside * inside).sum() / 6
        # Two neighbours that are apart, and a vertex next to both that is apart from v.
        assert found[v, 8] == ((a[near] * apart[v]) @ a[near].T * apart[np.ix_(near, near)]).sum() / 2
    per_edge = fc.edge_orbits(graph, threads=threads).sum(axis=0)
    assert (
        per_edge[[5, 6, 10, 11]].tolist() == (found.sum(axis=0)[[8, 9, 12, 14]] * [2, 2, 1, 3] // 2).tolist()
    )


@pytest.mark.parametrize("seed", range(5))
def test_sides_change_nothing(seed):
    graph = fc.Graph.from_biadjacency(np.random.default_rng(seed).random((7, 9)) < 0.5)
    vertices, edges = brute_force(graph.to_scipy().toarray())
    np.testing.assert_array_equal(fc.vertex_orbits(graph), vertices)
    np.testing.assert_array_equal(fc.edge_orbits(graph), edges[*graph.edges().T])
    assert fc.count(graph, induced=True) == fc.count(graph)


def test_more_rows_than_one_block():
    found = fc.vertex_orbits(fc.generators.grid(300, 300)).reshape(300, 300, 15)
    assert (found[3:-3, 3:-3] == [4, 12, 6, 0, 28, 28, 12, 4, 4, 0, 0, 0, 0, 0, 0]).all()


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_with_no_edges(n):
    graph = fc.Graph.from_edges([], [], num_vertices=n)
    assert (fc.vertex_orbits(graph).tolist(), fc.edge_orbits(graph).shape) == ([[0] * 15] * n, (0, 12))
    assert fc.count(graph, induced=True) == 0


def test_the_stars_of_a_hub_never_wrap_around():
    def star(leaves):
        indices = np.concatenate([np.arange(1, leaves + 1), np.zeros(leaves, int)])
        return fc.Graph.from_csr(np.r_[0, np.arange(leaves, 2 * leaves + 1)], indices, validate=False)

    most = orbits._OVERFLOWING_DEGREE - 1
    assert math.comb(most, 3) < 2**63 <= math.comb(most + 1, 3)
    assert int(fc.vertex_orbits(star(most))[0, 7]) == math.comb(most, 3)
    with pytest.raises(OverflowError, match=r"the vertex 0 has 3,810,780 neighbours.*int64"):
        fc.vertex_orbits(star(most + 1))


@pytest.mark.parametrize("count", [fc.count, fc.count_per_vertex, fc.count_per_edge])
def test_the_papers_methods_refuse_induced(count):
    with pytest.raises(fc.InputError, match="induced needs method='auto'"):
        count(fc.generators.grid(2, 2), induced=True, method="array")


@pytest.mark.parametrize(
    "function",
    [fc.vertex_orbits, fc.edge_orbits, lambda graph, **options: fc.count(graph, induced=True, **options)],
)
def test_a_refusal_names_a_budget_that_is_enough(function):
    graph = fc.generators.chung_lu(5000, 50_000)
    with pytest.raises(MemoryError, match="needs at least") as refusal:
        function(graph, max_memory=1000)
    enough = re.search(r"at least (.*?) of", str(refusal.value))[1]
    np.testing.assert_array_equal(function(graph, max_memory=enough), function(graph))


def test_the_tables_and_the_command(tmp_path):
    (path := tmp_path / "house.txt").write_text("0 1\n1 2\n2 3\n3 0\n2 4\n3 4\n4 5\n2 5\n")
    assert (run("count", path).output, run("count", path, "--induced").output) == ("2\n", "1\n")
    assert "rules out --method std" in run("count", path, "--induced", "--method", "std").notes
    for verb, table, orbit in [("vertices", fc.vertex_table, "orbit_8"), ("edges", fc.edge_table, "orbit_5")]:
        found = table(path, measures=["orbits", "induced"], top=5)
        assert found.induced.tolist() == found[orbit].tolist()
        rows = run(verb, path, "--measures", "orbits,induced", "--top", 5).rows
        assert rows == [list(found), *found.astype(str).values.tolist()]
