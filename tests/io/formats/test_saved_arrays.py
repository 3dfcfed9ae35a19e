"""NumPy's and MATLAB's files, and MatrixMarket entries that repeat."""

import gzip
import io
import random
import struct
import sys

import numpy as np
import pytest
from reading import LETTERS, SQUARE, edges_of, meant, offered, readings_of, refusal

import fourcycle as fc

sparse, scipy_io = pytest.importorskip("scipy.sparse"), pytest.importorskip("scipy.io")

EDGES = np.array(sorted(SQUARE))
CYCLE = np.array([[0, 1, 0, 1], [1, 0, 1, 0]] * 2)
CYCLE_EDGES = {(0, 1), (1, 2), (2, 3), (0, 3)}
WIDE = np.array([[1, 1, 0, 0], [1, 1, 0, 1], [0, 0, 0, 1]])
WIDE_EDGES = set(map(tuple, np.argwhere(WIDE).tolist()))


def npy(array):
    np.save(data := io.BytesIO(), array)
    return data.getvalue()


def npz(**arrays):
    np.savez_compressed(data := io.BytesIO(), **arrays)
    return data.getvalue()


def mat(compress=True, **variables):
    scipy_io.savemat(data := io.BytesIO(), variables, do_compression=compress)
    return data.getvalue()


SAVERS = [
    npy,
    lambda array: npz(x=array),
    lambda array: mat(x=array),
    lambda array: gzip.compress(npy(array)),
]


@pytest.mark.parametrize("save", SAVERS)
@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (EDGES, SQUARE),
        (EDGES.T.astype(">i4"), SQUARE),
        (np.ascontiguousarray(EDGES.T, float), SQUARE),
        (CYCLE * 0.5, CYCLE_EDGES),
        (CYCLE.astype(bool), CYCLE_EDGES),
        (WIDE, WIDE_EDGES),
    ],
)
def test_arrays(read, save, array, expected):
    graph, _ = read(save(array))
    assert edges_of(graph) == expected


def test_other_edge_arrays(read):
    assert edges_of(read(npy(sorted(LETTERS)))[0]) == LETTERS
    assert edges_of(read(npy(np.array(sorted(LETTERS), "S")))[0]) == LETTERS
    assert read(npy(EDGES), bipartite=True)[0].labels.tolist() == [1, 2, 3, 2, 3, 4]
    for shape in ((2, 0), (0, 2)):
        assert read(npy(np.empty(shape, int)))[0].num_vertices == 0


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.array([[1, 2], [2, 3]]), {(1, 2), (2, 3)}),
        (np.array([[0, 1], [1, 1], [1, 0]]), {(0, 1)}),
        (np.column_stack([EDGES, [0.5] * 4]), SQUARE),
        (np.vstack([EDGES.T, [5] * 4]), SQUARE),
    ],
)
def test_ambiguous_arrays(read, array, expected):
    assert readings_of(read, npy(array))[0]["format"] == "matrix"
    assert expected in map(edges_of, offered(read, npy(array)))


@pytest.mark.parametrize("with_itself", [False, True])
@pytest.mark.parametrize("k", [3, 5, 15])
def test_an_array_of_nearest_neighbours(read, k, with_itself):
    points = np.random.default_rng(k).random((300, 2))
    order = np.linalg.norm(points[:, None] - points, axis=2).argsort(axis=1)
    nearest = order[:, :k] if with_itself else order[:, 1 : k + 1]
    expected = {(min(u, v), max(u, v)) for u, row in enumerate(nearest.tolist()) for v in row if u != v}
    assert edges_of(offered(read, npy(nearest))[0]) == expected


def test_a_saved_base_matrix(read):
    content = npy(np.array([[0, -1, 3, 1], [2, 0, -1, 3], [-1, 4, 1, 2]]))
    assert {"format": "qc"} in readings_of(read, content)
    assert read(content, format="qc", lift=5)[0].num_edges == 45


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([Trap()])), "never loaded"),
        (npz(x=np.array([[Trap()] * 3] * 2)), "never loaded"),
        (npy(EDGES)[:-1], "only 63"),
        (npy(EDGES) + npy(EDGES), "it has more"),
        (npy(EDGES)[:20], "damaged"),
        (npy(EDGES).replace(b"(4, 2), }" + b" " * 12, b"(4000000000000, 2), }"), "only 64"),
        (npy(np.empty((0, 10**9))), "header claims"),
        (npy(np.arange(5)), "shape (5,)"),
        (npy(np.zeros((2, 2, 2))), "shape (2, 2, 2)"),
        (npy(EDGES / 2), "not ids"),
        (npy(np.full((4, 4), np.nan)), "NaN"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arrays(read, content, message):
    assert message in refusal(read, content)


@pytest.mark.parametrize("save", [npz, mat])
def test_the_graph_among_other_arrays(read, tmp_path, save):
    features = np.ones((4, 3))
    assert edges_of(read(save(x=features, y=np.arange(4), edge_index=EDGES.T))[0]) == SQUARE
    assert edges_of(read(save(x=features, network=CYCLE))[0]) == CYCLE_EDGES
    load = np.load if save is npz else scipy_io.loadmat

    assert "'first', 'second'" in refusal(read, save(first=CYCLE, second=WIDE), "g.mat")
    with open(tmp_path / "g.mat", "rb") as file:
        assert edges_of(fc.Graph.from_biadjacency(load(file)["second"])) == WIDE_EDGES
    assert "Graph.from_edges" in refusal(read, save(u=EDGES[:, 0], v=EDGES[:, 1]), "g.mat")
    with open(tmp_path / "g.mat", "rb") as file:
        arrays = load(file)
        assert edges_of(fc.Graph.from_edges(arrays["u"].ravel(), arrays["v"].ravel())) == SQUARE


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("dtype", [float, bool, complex])
def test_sparse_matlab_matrices(read, compress, dtype):
    cycle, wide = (sparse.csc_array(matrix.astype(dtype)) for matrix in (CYCLE, WIDE))
    notes = {"title": "a square", "cells": np.array([[1, "x"]], object), "n": 4}
    assert edges_of(meant(read, mat(compress, H=wide, **notes))[0]) == WIDE_EDGES
    problem = {"A": cycle, "Zeros": cycle, "b": np.ones((4, 2)), "aux": {"coord": np.ones((4, 3))}, **notes}
    assert edges_of(read(mat(compress, Problem=problem))[0]) == CYCLE_EDGES


def test_a_lone_table_beside_other_arrays_may_be_features(read):
    layers = np.empty(2, object)
    layers[:] = [CYCLE, CYCLE]
    for content in (npz(features=WIDE, u=EDGES[:, 0], v=EDGES[:, 1]), mat(classes=WIDE, layers=layers)):
        assert list(map(edges_of, offered(read, content))) == [WIDE_EDGES]


def test_several_matrices_in_a_struct(read, tmp_path):
    assert "simplify_cells=True" in refusal(read, mat(s={"x": CYCLE, "y": WIDE}), "g.mat")
    matrix = scipy_io.loadmat(tmp_path / "g.mat", simplify_cells=True)["s"]["x"]
    assert edges_of(fc.Graph.from_adjacency(matrix)) == CYCLE_EDGES


def test_other_matlab_versions(read, tmp_path):
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM"
    assert "-v7" in refusal(read, header.ljust(512, b"\0") + b"\x89HDF\r\n\x1a\n")
    scipy_io.savemat(data := io.BytesIO(), {"A": CYCLE}, format="4")
    assert "scipy.io.loadmat(path)[name]" in refusal(read, data.getvalue(), "g.mat")
    assert edges_of(fc.Graph.from_adjacency(scipy_io.loadmat(tmp_path / "g.mat")["A"])) == CYCLE_EDGES
    assert edges_of(read("1 2\n2 3\n3 4\n4 1\n", "text.mat")[0]) == SQUARE


def test_damaged_matlab_files(read):
    plain, packed = mat(False, A=CYCLE * 1.0), mat(A=CYCLE)
    values = struct.pack("<II", 9, 128)
    for content, message in [
        (plain.replace(values, struct.pack("<II", 8, 128)), "unknown type 8"),
        (plain.replace(values, struct.pack("<II", 9, 2**31)), "longer than"),
        (plain.replace(struct.pack("<ii", 4, 4), struct.pack("<ii", 2**30, 2**30)), "do not fit"),
        (plain[:-1], "ends within"),
        (packed[:-3] + b"abc", "damaged"),
        (plain[:60], "truncated"),
    ]:
        assert message in refusal(read, content)


def test_no_damage_to_a_matlab_file_crashes(read):
    rng, refused = random.Random(1), 0
    content = mat(False, Problem={"name": "x", "A": sparse.csc_array(CYCLE * 1.0)})
    for _ in range(400):
        damaged = bytearray(content)
        damaged[rng.randrange(128, len(content))] = rng.choice([0, 1, 8, 14, 19, 200, 255])
        try:
            read(bytes(damaged), f"{rng.random()}.mat")
        except fc.InputError:
            refused += 1
    assert 100 < refused < 400


def test_matlab_names_its_extra(read, monkeypatch):
    content = mat(A=CYCLE)
    monkeypatch.setitem(sys.modules, "scipy.io", None)
    with pytest.raises(ImportError, match="'scipy' extra"):
        read(content)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("seed", range(3))
def test_repeated_matrix_market_entries_add_up(read, symmetry, seed, blocks):
    rng, field = random.Random(seed), "complex" if symmetry == "hermitian" else "real"
    values = ["1", "-1.0", "2.5e-1", "-.25", "0", "100e-2"]
    lines = [
        " ".join([*map(str, rng.sample(range(1, 13), 2)), *rng.choices(values, k=1 + (field == "complex"))])
        for _ in range(200)
    ]
    content = f"%%MatrixMarket matrix coordinate {field} {symmetry}\n12 12 200\n" + "\n".join(lines) + "\n"
    expected = scipy_io.mmread(io.BytesIO(content.encode())).toarray()
    graph, _ = read(content, bipartite=True)
    assert edges_of(graph) == set(map(tuple, (np.argwhere(expected) + 1).tolist()))


def test_a_cancelled_entry_is_a_stored_zero(read):
    entries = "1 2 0.1\n1 2 -1.0000000000000000e-01\n2 3 1\n3 2 -1\n"
    graph, _ = read("%%MatrixMarket matrix coordinate real general\n3 3 4\n" + entries)
    assert (edges_of(graph), graph.dropped["stored_zeros"]) == ({(2, 3)}, 1)


@pytest.mark.parametrize("save", SAVERS)
def test_text_formats_asked_of_arrays(read, save):
    base = np.array([[0, -1, 3, 1], [2, 0, -1, 3], [-1, 4, 1, 2]])
    assert "--lift" in refusal(read, save(base), format="qc")
    graph, _ = read(save(base), format="qc", lift=5)
    assert edges_of(graph) == edges_of(fc.Graph.from_qc(base, 5))
    assert readings_of(read, save(WIDE * 3))[0] == {"format": "matrix"}
    assert edges_of(read(save(WIDE * 3), format="matrix")[0]) == WIDE_EDGES
    assert edges_of(read(save(EDGES), format="edgelist")[0]) == SQUARE


@pytest.mark.parametrize("features", [[5, 3], [0.25] * 9, [1, 0] * 6])
def test_ratings_and_features_beside_the_edges(read, features):
    pairs = set(map(tuple, np.random.default_rng(0).integers((40, 15), size=(200, 2)).tolist()))
    table = np.array([[*pair, *features] for pair in sorted(pairs)])
    for content in (npy(table), npy(table.T)):
        assert pairs in map(edges_of, offered(read, content))


def test_many_graphs_in_one_array(read):
    paths = np.array([[(v, v + 1) for v in range(9)]] * 20)
    assert [graph.num_edges for graph in offered(read, npy(paths.reshape(-1, 2).T))] == [9]
    apart = paths + 10 * np.arange(20)[:, None, None]
    graph, _ = read(npy(apart.reshape(-1, 2).T))
    assert graph.num_edges == 180


def test_bare_csr_arrays(read):
    cycle, tall = sparse.csr_array(CYCLE), sparse.csr_array(WIDE.T)
    graph, _ = read(npz(indptr=cycle.indptr, indices=cycle.indices))
    assert edges_of(graph) == CYCLE_EDGES
    content = npz(indptr=tall.indptr, indices=tall.indices)
    assert {(v, u) for u, v in WIDE_EDGES} in map(edges_of, offered(read, content))
    for indptr, indices in (([0, 9], [0]), ([0, 1], [-3]), ([0, 1], [2**62]), ([0.5], [0])):
        assert refusal(read, npz(indptr=indptr, indices=indices))


def test_matlab_7_3_is_saved_again(read):
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"
    assert "-v7" in refusal(read, header.ljust(512, b"\0") + b"\x89HDF\r\n\x1a\n")
    assert edges_of(read(mat(A=sparse.csc_array(CYCLE)))[0]) == CYCLE_EDGES
