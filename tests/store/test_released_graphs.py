"""The files in data/0.1.0 were written by that release, and every later one must open them whole."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import fourcycle as fc

FOLDER = Path(__file__).parent / "data" / "0.1.0"
# Each graph was built from these rows, which hold one loop and one repeat, under other labels.
ROWS = [(0, 2), (0, 3), (1, 2), (1, 3), (2, 4), (2, 2), (3, 4), (0, 2), (1, 4)]
MIXED = [1, "1", 2.5, (0, ("x", 1)), 2**70]
TEXT = ["ann", "Zoë", "", "a,b\n", "東京"]

# The label of each id in ROWS, the size of the left side, and the loops, repeats and stored zeros.
GRAPHS = {
    "unlabelled": ([0, 1, 2, 3, 4, 5], None, (0, 0, 0)),
    "wide-offsets": ([0, 1, 2, 3, 4, 5], None, (0, 0, 0)),
    "counted": ([0, 1, 2, 3, 4, 5], None, (1, 1, 0)),
    "counted-from-one": ([1, 2, 3, 4, 5, 6], None, (1, 1, 1)),
    "counted-sides": ([0, 1, 2, 3, 4, 5], 4, (0, 1, 0)),
    "int64": ([-7, 0, 5, 2**40, 2**63 - 1], None, (1, 1, 0)),
    "uint64": ([1, 2, 2**63, 2**63 + 1, 2**64 - 1], None, (1, 1, 0)),
    "int64-sides": ([10, 20, 30, 40, 50], 4, (0, 1, 0)),
    "text": (TEXT, None, (1, 1, 0)),
    "text-sides": (["a", "b", "c", "d", "e"], 4, (0, 1, 0)),
    "mixed": (MIXED, None, (1, 1, 0)),
}
FILES = [f"{name}.{suffix}" for name in GRAPHS for suffix in ("fcg", "pickle")]
FILES += ["mapped-text.pickle", "mapped-counted-sides.pickle"]


def load(name):
    if name.endswith(".fcg"):
        return fc.read(FOLDER / name)
    if np.lib.NumpyVersion(np.__version__) < "1.26.1":
        pytest.skip("the pickles hold arrays of NumPy 2, which this NumPy cannot load")
    return pickle.loads((FOLDER / name).read_bytes())


def assert_whole(graph, name):
    ids, num_left, dropped = GRAPHS[name.removeprefix("mapped-").partition(".")[0]]
    edges = graph.labels[graph.edges()].tolist()
    if num_left is None:
        assert set(graph.labels.tolist()) == set(ids)
        assert set(map(frozenset, edges)) == {frozenset((ids[u], ids[v])) for u, v in ROWS if u != v}
    else:
        assert graph.labels[:num_left].tolist() == ids[:num_left]
        assert set(map(tuple, edges)) == {(ids[u], ids[v]) for u, v in ROWS}
    assert graph.num_left == num_left
    assert tuple(graph.dropped.values()) == dropped
    assert graph.indptr.itemsize == (8 if name.startswith("wide") else 4)
    assert graph.labels[graph.index(ids[0], side=None if num_left is None else "left")] == ids[0]
    assert fc.count(graph) == (3 if num_left is None else 2)


@pytest.mark.parametrize("name", FILES)
def test_a_released_graph_opens_whole(name):
    assert_whole(load(name), name)


@pytest.mark.parametrize("name", FILES)
def test_a_released_graph_survives_another_save_and_pickle(name, tmp_path):
    graph = load(name)
    graph.save(tmp_path / "again.fcg")
    assert_whole(fc.read(tmp_path / "again.fcg"), name)
    assert_whole(pickle.loads(pickle.dumps(graph)), name)
