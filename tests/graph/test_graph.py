"""Graph: its constructors, its validation and its labels."""

import pickle

import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle import Graph, InputError
from fourcycle._construct import columns as _columns
from fourcycle._construct import csr as _csr
from fourcycle._construct import numbering as _numbering
from fourcycle._construct import validation as _validation
from fourcycle._graph import relabelled
from fourcycle._utils import allocation as _allocation
from fourcycle._utils import steps as _steps
from fourcycle._utils import threads as _threads


def dense(graph):
    """The adjacency matrix, after checking that the rows are sorted and valid."""
    Graph.from_csr(graph.indptr, graph.indices)
    matrix = np.zeros((graph.num_vertices,) * 2, bool)
    matrix[np.repeat(np.arange(len(matrix)), np.diff(graph.indptr).astype(int)), graph.indices] = True
    assert graph.indices.tolist() == matrix.nonzero()[1].tolist()
    return matrix


def labelled_edges(graph):
    return {tuple(pair) for pair in graph.labels[graph.edges()].tolist()}


@pytest.fixture(params=["whole", "in small steps", "with 64-bit offsets"])
def steps(request, monkeypatch):
    if request.param == "in small steps":
        for module in (_steps, _allocation, _csr, _numbering):
            monkeypatch.setattr(module, "STEP", 64)
        monkeypatch.setattr(_columns, "_PIECE", 37)
        monkeypatch.setattr(_numbering, "_LONGEST_SORT", 8)
        monkeypatch.setattr(_validation, "CHECK_STEP", 3)
        monkeypatch.setattr(_threads, "_MIN_THREADED_ITEMS", 1)
        monkeypatch.setattr(_allocation, "_MIN_MAPPED_BYTES", 1)
        monkeypatch.setattr(_threads, "default_threads", lambda: 3)
    if request.param == "with 64-bit offsets":
        monkeypatch.setattr(_csr, "MAX_NARROW_OFFSET", 0)


ID_POOLS = {
    "dense": np.arange(40, dtype=np.uint32),
    "gaps": np.arange(-60, 60, 3, dtype=np.int16),
    "sparse": np.arange(-20, 20) * (2**58 + 1),
    "sparse32": np.arange(40, dtype=np.uint32) * 10**8,
    "top": np.uint64(2**64 - 1) - np.arange(40, dtype=np.uint64),
    "floats": np.arange(40.0),
    "text": np.array([f"v{i}" for i in range(40)]),
    "huge": np.array([(-3) ** (i + 30) for i in range(40)], object),
}


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("kind", ID_POOLS)
def test_from_edges_matches_sets(kind, bipartite, steps):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        sources, targets = rng.choice(ID_POOLS[kind], (2, int(rng.integers(1, 300))))
        before = sources.copy()
        graph = Graph.from_edges(sources, targets, bipartite=bipartite)
        assert (sources == before).all()

        rows = list(zip(sources.tolist(), targets.tolist(), strict=True))
        order = (lambda ids: list(dict.fromkeys(ids))) if kind == "text" else (lambda ids: sorted(set(ids)))
        if bipartite:
            left, right = order(sources.tolist()), order(targets.tolist())
            assert (graph.labels.tolist(), graph.num_left) == (left + right, len(left))
            assert labelled_edges(graph) == set(rows)
        else:
            assert graph.labels.tolist() == order([end for row in rows for end in row])
            assert set(map(frozenset, labelled_edges(graph))) == {frozenset(r) for r in rows if r[0] != r[1]}
        loops = 0 if bipartite else sum(u == v for u, v in rows)
        assert graph.dropped == {
            "loops": loops,
            "repeats": len(rows) - loops - graph.num_edges,
            "stored_zeros": 0,
        }
        assert dense(graph).sum() == 2 * graph.num_edges
        assert graph.labels[graph.index(targets, "right" if bipartite else None)].tolist() == targets.tolist()


def test_a_graph_large_enough_for_threads_and_full_batches():
    sources, targets = np.random.default_rng(0).zipf(1.3, (2, 400_000)) % 3000
    expected = np.zeros((3000, 3000), bool)
    expected[sources, targets] = expected[targets, sources] = sources != targets
    assert (dense(Graph.from_edges(sources, targets, num_vertices=3000)) == expected).all()


def test_building_goes_on_when_no_thread_can_start(monkeypatch):
    def refuse(*arguments):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_threads._thread, "start_new_thread", refuse)
    monkeypatch.setattr(_threads, "default_threads", lambda: 4)
    assert Graph.from_edges(np.arange(200_000), np.arange(200_000) + 1).num_edges == 200_000


def test_num_vertices_keeps_ids():
    graph = Graph.from_edges([5, 1], [1, 3.0], num_vertices=7)
    assert (graph.edges().tolist(), graph.labels.tolist()) == ([[1, 3], [1, 5]], list(range(7)))
    graph = Graph.from_edges([1, 0], [1, 2], bipartite=True, num_vertices=(2, 4))
    assert (graph.edges().tolist(), graph.labels.tolist()) == ([[0, 4], [1, 3]], [0, 1, 0, 1, 2, 3])


@pytest.mark.parametrize("options", [{}, {"bipartite": True}, {"num_vertices": 0}, {"num_vertices": 3}])
def test_no_edges(options):
    graph = Graph.from_edges([], [], **options)
    assert (graph.num_vertices, graph.num_edges) == (options.get("num_vertices", 0), 0)
    assert graph.edges().shape == (0, 2)
    assert len(graph.labels) == graph.num_vertices


def test_mixed_ids_stay_exact():
    graph = Graph.from_edges([1, "2", (0, 1), 2.5], [2**63, -1, 1, type(None)])
    assert graph.labels.tolist() == [1, 2**63, "2", -1, (0, 1), 2.5, type(None)]
    assert graph.index((0, 1)) == 4
    assert graph.index(("2", -1)).tolist() == [2, 3]
    graph = Graph.from_edges(np.array([2**63 + 1], np.uint64), np.array([-1]))
    assert graph.labels.tolist() == [-1, 2**63 + 1]
    graph = Graph.from_edges([9, 3], ["b", "a"], bipartite=True)
    assert graph.labels.tolist() == [3, 9, "b", "a"]


@pytest.mark.parametrize(
    ("sources", "targets", "options", "message"),
    [
        ([1, 2], [1], {}, "sources has 2 ids, but targets has 1"),
        ([1, None], [1, 2], {}, "sources has a missing value in row 1"),
        ([1, 2], np.array([np.nan, 1]), {}, "targets has a missing value in row 0"),
        (["a", float("nan")], [1, 2], {}, "missing value in row 1"),
        (np.ma.array([1, 2], mask=[0, 1]), [1, 2], {}, "missing value in row 1"),
        (np.array(["2020", "NaT"], "M8[Y]"), [1, 2], {}, "missing value in row 1"),
        (np.array([1, 2.0**53]), [1, 2], {}, "row 1, which is too large to be exact"),
        (np.array([2**24], np.float32), [1], {}, "too large to be exact"),
        ([[1], [2]], [1, 2], {}, "not hashable"),
        (np.zeros((2, 2)), [1, 2], {}, "one-dimensional"),
        ("ab", "cd", {}, "must be a sequence"),
        ({1, 2}, [1, 2], {}, "must be a sequence"),
        (1, 2, {}, "must be a sequence"),
        ([0, 3], [1, 2], {"num_vertices": 3}, "sources has 3 in row 1"),
        ([0, 1], [-1, 2], {"num_vertices": 3}, "targets has -1 in row 0"),
        (["a"], [1], {"num_vertices": 3}, "must be integers"),
        ([0], [1], {"num_vertices": -1}, "non-negative"),
        ([0], [1], {"num_vertices": 2**40}, "limit"),
        ([0], [1], {"num_vertices": 3, "bipartite": True}, "a pair"),
    ],
)
def test_bad_edges(sources, targets, options, message):
    with pytest.raises(InputError, match=message):
        Graph.from_edges(sources, targets, **options)


def test_from_csr_accepts_any_row_order_and_lists_edges_in_it(steps):
    for seed in range(20):
        graph = oracle.to_graph(oracle.random_adjacency(seed), shuffle_seed=seed)
        rows = np.repeat(np.arange(graph.num_vertices), np.diff(graph.indptr))
        assert graph.edges().tolist() == [[u, v] for u, v in zip(rows, graph.indices, strict=True) if u < v]


@pytest.mark.parametrize("validate", [True, False])
@pytest.mark.parametrize("dtype", [np.int32, np.uint32])
def test_from_csr_shares_buffers(tmp_path, dtype, validate):
    indptr = np.array([0, 1, 2], dtype)
    np.array([1, 0], dtype).tofile(tmp_path / "indices")
    indices = np.memmap(tmp_path / "indices", dtype, mode="r")
    graph = Graph.from_csr(indptr, indices, validate=validate)
    assert np.shares_memory(graph.indptr, indptr)
    assert np.shares_memory(graph.indices, indices)
    assert indptr.flags.writeable
    assert not any(array.flags.writeable for array in (graph.indptr, graph.indices, graph.labels))


@pytest.mark.parametrize("dtype", ["i1", "u2", ">i4", "i8", "u8"])
def test_from_csr_converts_other_layouts(dtype):
    graph = Graph.from_csr(np.array([0, 9, 1, 9, 2], dtype)[::2], np.array([1, 0], dtype))
    assert graph.edges().tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("indptr", "indices", "message"),
    [
        ([], [], "indptr is empty"),
        ([1, 2], [0, 0], "must start at 0"),
        ([0, 2, 1, 2], [1, 0], r"fall: indptr\[1\] is 2 and indptr\[2\] is 1"),
        (np.array([0, -1, 2], np.int32), [1, 0], "fall"),
        ([0, 1, 3], [1, 0], r"indptr\[2\] is 3, but indices has 2"),
        ([0], [1], "but indices has 1"),
        ([0, 1, 2], [1, 2], "row 1 holds the id 2, which is out of range"),
        ([0, 1, 2], [1, 2**32], "row 1 holds the id 4294967296"),
        ([0, 1, 2], np.array([1, -1], np.int32), "row 1 holds the id -1"),
        ([0, 1, 2], [1, 1], "row 1 .* loop"),
        ([0, 2, 4], [1, 1, 0, 0], "row 0 repeats the neighbour 1"),
        ([0, 5, 5, 5, 5, 5], [2, 1, 3, 4, 2], "row 0 repeats the neighbour 2"),
        ([0, 1, 2, 3], [1, 2, 0], "one way only: row 2 holds 0, but row 0 does not hold 2"),
        ([0, 2, 3, 3], [1, 2, 0], "one way only: row 0 holds 2, but row 2 does not hold 0"),
        ([0.0, 1.0], [0], "integers"),
        ([0, 1], [[0]], "one-dimensional"),
    ],
)
def test_from_csr_names_the_fault(indptr, indices, message, steps):
    with pytest.raises(InputError, match=message):
        Graph.from_csr(indptr, indices)


def test_from_csr_finds_any_one_way_edge():
    for seed in range(40):
        matrix = oracle.random_adjacency(seed)
        u, v = np.random.default_rng(seed).choice(len(matrix), 2, replace=False)
        matrix[u, v] ^= True
        u, v = (u, v) if matrix[u, v] else (v, u)
        with pytest.raises(InputError, match=f"row {u} holds {v},"):
            oracle.to_graph(matrix, shuffle_seed=seed)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia", "dense"])
@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint64, np.float32, np.longdouble, np.complex128])
def test_matrices(layout, dtype, steps):
    sparse = pytest.importorskip("scipy.sparse")
    rng = np.random.default_rng(1)
    values = (rng.integers(-2, 3, (12, 12)) * (rng.random((12, 12)) < 0.4)).astype(dtype)
    for kind in (sparse.coo_array, sparse.coo_matrix):
        square, wide = (m if layout == "dense" else kind(m).asformat(layout) for m in (values, values[:5]))
        graph = Graph.from_adjacency(square)
        assert (dense(graph) == ((values != 0) | (values.T != 0)) & ~np.eye(12, dtype=bool)).all()
        assert (graph.dropped["loops"], graph.dropped["repeats"]) == (np.count_nonzero(values.diagonal()), 0)
        graph = Graph.from_biadjacency(wide)
        assert (dense(graph)[:5, 5:] == (values[:5] != 0)).all()
        assert (graph.num_left, graph.labels.tolist()) == (5, [*range(5), *range(12)])


def test_stored_zeros_and_entries_that_cancel_are_no_edges():
    sparse = pytest.importorskip("scipy.sparse")
    matrix = sparse.coo_array(([0, 1, -1, 1], ([0, 1, 1, 2], [1, 2, 2, 3])), shape=(4, 4))
    graph = Graph.from_adjacency(matrix)
    assert (graph.edges().tolist(), graph.dropped["stored_zeros"], matrix.nnz) == ([[2, 3]], 2, 4)
    matrix = sparse.coo_array((np.ones(257, np.uint8), ([0] * 256 + [1], [1] * 256 + [0])), shape=(2, 2))
    assert Graph.from_adjacency(matrix).dropped == {"loops": 0, "repeats": 255, "stored_zeros": 0}


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.ones((2, 3)), "from_biadjacency"),
        (np.ones(3), "two dimensions"),
        ([["a"]], "hold numbers"),
        ([[1, 2], [3]], "table of numbers"),
        ([[0, np.nan], [0, 0]], "NaN in row 0, column 1"),
    ],
)
def test_bad_matrices(matrix, message):
    with pytest.raises(InputError, match=message):
        Graph.from_adjacency(matrix)


def test_index():
    graph = Graph.from_edges([10, 2**53 + 1], [2**53, 10])
    assert graph.index(2**53 + 1) == 2
    assert graph.index(np.array([[10, 2**53]], np.uint64)).tolist() == [[0, 1]]
    assert graph.index([]).tolist() == []
    for unknown in (11, -1, 2**64, "10", 10.5):
        with pytest.raises(InputError, match="no vertex has the label"):
            graph.index(unknown)
    with pytest.raises(InputError, match="needs a bipartite graph"):
        graph.index(10, side="left")
    assert relabelled(graph, [7, 3, 5]).index([3, 5, 7]).tolist() == [1, 2, 0]


def test_index_with_sides():
    graph = Graph.from_edges([1, 2], [2, 3], bipartite=True)
    assert [graph.index(1), graph.index(3), graph.index(2, "left"), graph.index(2, "right")] == [0, 3, 1, 2]
    with pytest.raises(InputError, match="both sides"):
        graph.index(2)
    with pytest.raises(InputError, match="no left vertex"):
        graph.index(3, "left")


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickling(protocol):
    for graph in (
        Graph.from_edges(["a", "a"], ["b", "b"], bipartite=True),
        Graph.from_biadjacency([[1, 1]]),
        Graph.from_csr([0, 1, 2], [1, 0]),
    ):
        copy = pickle.loads(pickle.dumps(graph, protocol))
        assert (labelled_edges(copy), copy.num_left) == (labelled_edges(graph), graph.num_left)
        assert (copy.dropped, repr(copy)) == (graph.dropped, repr(graph))
        assert not copy.indices.flags.writeable


def test_graph_cannot_be_made_or_changed_directly():
    with pytest.raises(TypeError, match="from_"):
        fc.Graph([0], [])
    with pytest.raises(AttributeError):
        Graph.from_edges([0], [1]).indices = None
