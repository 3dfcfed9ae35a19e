"""The generators: exact structure, distributions, and the same graph for a seed everywhere."""

import hashlib
import math

import networkx as nx
import numpy as np
import pytest

import fourcycle as fc
from fourcycle import generators
from fourcycle._construct import generate as _generate


def digest(graph):
    return hashlib.sha256(graph.edges().astype("<u4").tobytes()).hexdigest()[:16]


def degrees(graph):
    return np.diff(graph.indptr).astype(np.int64)


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 7), (7, 1), (2, 2), (3, 5), (9, 4)])
@pytest.mark.parametrize("chunk", [1, 5, 1000])
def test_grid_is_the_grid_of_networkx(monkeypatch, rows, columns, chunk):
    monkeypatch.setattr(generators, "_CHUNK", chunk)
    graph = generators.grid(rows, columns)
    expected = nx.grid_2d_graph(rows, columns)
    assert graph.num_vertices == rows * columns
    assert graph.edges().tolist() == sorted(sorted(r * columns + c for r, c in e) for e in expected.edges)
    fc.Graph.from_csr(graph.indptr, graph.indices)


def test_grid_with_wide_offsets():
    narrow = generators.grid(4, 3)
    indptr, indices = np.zeros(13, np.uint64), np.empty_like(narrow.indices)
    _generate.fill_grid(indptr, indices, 3, 0, 12)
    assert indptr.tolist() == narrow.indptr.tolist()
    assert indices.tolist() == narrow.indices.tolist()


@pytest.mark.parametrize("chunk", [999, 2**20])
def test_a_seed_gives_one_graph_on_every_platform(monkeypatch, chunk):
    monkeypatch.setattr(generators, "_CHUNK", chunk)
    assert digest(generators.kronecker(10)) == "35a728e10e393b31"
    assert digest(generators.kronecker(9, edge_factor=5, seed=2**64 - 1)) == "f78fb83f3f225ede"
    assert digest(generators.chung_lu(3000, 20_000, exponent=2.3, seed=7)) == "974813e7f74cac53"


def test_seeds_differ():
    assert len({digest(generators.kronecker(6, seed=seed)) for seed in range(20)}) == 20
    assert len({digest(generators.chung_lu(50, 200, seed=seed)) for seed in range(20)}) == 20


@pytest.mark.parametrize("scale", [1, 2, 5])
def test_kronecker_draws_cells_with_the_graph500_chances(scale):
    sources, targets = np.empty((2, 400_000), np.uint32)
    _generate.draw_kronecker(scale, 3, 0, sources, targets)
    found = np.bincount(sources << scale | targets, minlength=4**scale) / len(sources)
    expected = np.ones(1)
    for _ in range(scale):
        expected = np.kron(expected, [0.57, 0.19, 0.19, 0.05])
    np.testing.assert_allclose(np.sort(found), np.sort(expected), atol=0.002)


@pytest.mark.parametrize("n", [1, 2, 3, 33, 100])
@pytest.mark.parametrize("exponent", [2, 2.37, 3, math.inf])
def test_chung_lu_draws_each_vertex_by_its_weight(n, exponent):
    decay = 1 / (exponent - 1)
    weights, table = generators._power_law(n, decay), np.empty(n, np.uint64)
    expected = np.arange(1.0, n + 1) ** -decay
    np.testing.assert_allclose(weights, expected, rtol=1e-6)
    _generate.fill_alias_table(weights, table)
    ends = np.empty((2, 200_000), np.uint32)
    _generate.draw_weighted(table, 5, 0, *ends)
    found = np.bincount(ends.ravel()) / ends.size
    assert len(found) == n
    assert found.min() > 0
    np.testing.assert_allclose(np.sort(found)[::-1], expected / expected.sum(), atol=0.003)
    assert np.mean(ends[0] == ends[1]) == pytest.approx((found**2).sum(), abs=0.005)


@pytest.mark.parametrize("graph", [generators.kronecker(12), generators.chung_lu(5000, 2**16)], ids=repr)
def test_random_graphs_are_valid_skewed_and_shuffled(graph):
    fc.Graph.from_csr(graph.indptr, graph.indices)
    assert graph.num_edges + sum(graph.dropped.values()) == 2**16
    assert degrees(graph).max() > 20 * degrees(graph).mean()
    assert abs(np.corrcoef(np.arange(graph.num_vertices), np.log1p(degrees(graph)))[0, 1]) < 0.06


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generators.grid(0, 3), "rows"),
        (lambda: generators.grid(3, 2.5), "columns"),
        (lambda: generators.grid(2**16, 2**16), "more than the limit"),
        (lambda: generators.kronecker(32), "scale"),
        (lambda: generators.kronecker(4, seed=-1), "seed"),
        (lambda: generators.kronecker(4, seed=None), "seed"),
        (lambda: generators.chung_lu(10, 10, exponent=1.5), "exponent"),
        (lambda: generators.chung_lu(10, 10, exponent=math.nan), "exponent"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(fc.InputError, match=message):
        call()


def test_a_graph_too_large_for_memory_is_refused_at_once():
    with pytest.raises(MemoryError, match=r"needs .* TiB"):
        generators.kronecker(31, edge_factor=2**20)
