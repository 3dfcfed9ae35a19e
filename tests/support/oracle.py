"""Independent answers from dense algebra and brute force, and seeded graphs to ask about."""

import itertools

import numpy as np

import fourcycle as fc


def edge_matrix(adjacency):
    """Cycles through each edge: its 3-walks, less those that repeat a vertex."""
    a = adjacency.astype(np.float64)  # Exact at these sizes, and BLAS makes it quick.
    degrees = a.sum(axis=1)
    return (a * (a @ a @ a - degrees[:, None] - degrees[None, :] + 1)).astype(np.int64)


def per_vertex(adjacency):
    return edge_matrix(adjacency).sum(axis=1) // 2


def total(adjacency):
    return int(edge_matrix(adjacency).sum()) // 8


def per_edge(adjacency, graph):
    """Counts for the CSR entries (u, v) with u < v, in CSR order."""
    rows = np.repeat(np.arange(len(adjacency)), np.diff(graph.indptr.astype(np.int64)))
    upper = rows < graph.indices
    return edge_matrix(adjacency)[rows[upper], graph.indices[upper]]


def canonical(cycle):
    """The least of a cycle's eight spellings."""
    cycle = [int(vertex) for vertex in cycle]
    return min(tuple(way[i:] + way[:i]) for way in (cycle, cycle[::-1]) for i in range(4))


def cycles(adjacency):
    """Every cycle once, in canonical spelling, sorted."""
    return sorted(
        (a, b, c, d)
        for a, *rest in itertools.combinations(range(len(adjacency)), 4)
        for b, c, d in itertools.permutations(rest)
        if b < d and adjacency[a, b] and adjacency[b, c] and adjacency[c, d] and adjacency[d, a]
    )


def random_adjacency(seed, max_vertices=60):
    """A graph of random size, density and skew, often with isolated vertices, with shuffled ids."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(max_vertices // 8, max_vertices + 1))
    weights = rng.permutation(np.arange(1, n + 1) ** -rng.uniform(0, 1))
    chances = np.outer(weights, weights) / weights.mean() ** 2 * rng.uniform(0.1, 0.9) ** 3
    upper = np.triu(rng.random((n, n)) < chances, 1)
    return upper | upper.T


def with_twins(adjacency, seed, most=5):
    """Replace each vertex by a few consecutive twins, which are joined to each other half of the time."""
    rng = np.random.default_rng(seed)
    n = len(adjacency)
    originals = np.arange(n).repeat(rng.integers(1, most + 1, n))
    copied = (adjacency | np.diag(rng.random(n) < 0.5))[np.ix_(originals, originals)]
    return copied & ~np.eye(len(copied), dtype=bool)


def to_graph(adjacency, shuffle_seed=None, offsets=np.uint32):
    """The CSR form, with sorted rows unless a seed is given."""
    rows, columns = np.nonzero(adjacency)
    if shuffle_seed is not None:
        columns = columns[np.lexsort((np.random.default_rng(shuffle_seed).random(len(rows)), rows))]
    indptr = np.concatenate([[0], adjacency.sum(axis=1).cumsum()]).astype(offsets)
    return fc.Graph.from_csr(indptr, columns.astype(np.uint32))
