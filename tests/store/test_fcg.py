"""The saved graph, and output files that appear whole or not at all."""

import gzip
import os
import pickle
import zlib
from pathlib import Path

import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle import Graph, InputError
from fourcycle._construct import validation as _validation
from fourcycle._graph import assemble, file_of, labels_of, relabelled
from fourcycle._store import file as _fcg_file
from fourcycle._store import header as _fcg
from fourcycle._store import labels as _fcg_labels
from fourcycle._store.writer import Writer
from fourcycle._utils.atomic import atomic_write
from fourcycle._utils.mapped import is_mapped

VERSION_1 = Path(__file__).parent / "data" / "version1.fcg"


def parts(graph):
    return graph.indptr.tolist(), graph.indices.tolist(), graph.labels.tolist(), graph.num_left, graph.dropped


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graph.fcg"


@pytest.fixture(autouse=True, params=["whole", "in small steps"])
def steps(request, monkeypatch):
    if request.param == "in small steps":
        for module in (_fcg_file, _validation):
            monkeypatch.setattr(module, "CHECK_STEP", 3)
        monkeypatch.setattr(_fcg_labels, "_STEP_BYTES", 4)


def test_version_1_stays_readable():
    dropped = {"loops": 0, "repeats": 1, "stored_zeros": 0}
    assert parts(fc.read(VERSION_1)) == (
        [0, 2, 4, 6, 8],
        [2, 3, 2, 3, 0, 1, 0, 1],
        ["Zoë", "b", "x", "b"],
        2,
        dropped,
    )


@pytest.mark.parametrize(
    "graph",
    [
        Graph.from_edges([], []),
        Graph.from_edges([], [], bipartite=True, num_vertices=(2, 0)),
        Graph.from_edges([-5, 7, 7], [7, -5, 7]),
        Graph.from_edges([2**64 - 1], [0]),
        Graph.from_edges(["", "é\n\0"], ["\ud800", "a"], bipartite=True),
        Graph.from_edges([(0, (1, "a")), 2.5, True], ["1", 2**70, np.int8(7)]),
        Graph.from_biadjacency([[1, 0, 1], [0, 0, 1]]),
        relabelled(Graph.from_biadjacency([[1, 1]]), range(3), 1),
        oracle.to_graph(oracle.random_adjacency(1), shuffle_seed=1),
        oracle.to_graph(oracle.random_adjacency(2), offsets=np.uint64),
    ],
)
def test_round_trip(graph, path):
    graph.save(path)
    loaded = fc.read(path)
    assert (parts(loaded), loaded.indptr.dtype) == (parts(graph), graph.indptr.dtype)
    assert fc.count(loaded) == fc.count(graph)
    assert parts(pickle.loads(pickle.dumps(fc.read(path)))) == parts(graph)
    assert file_of(loaded).fingerprint == _fcg.read_header(path).fingerprint
    loaded.save(path.with_name("again"))
    assert path.with_name("again").read_bytes() == path.read_bytes()
    path.with_name("packed").write_bytes(gzip.compress(path.read_bytes()))
    assert parts(fc.read(path.with_name("packed"))) == parts(graph)


def test_arrays_are_mapped_and_labels_wait():
    graph = fc.read(VERSION_1)
    assert is_mapped(graph.indices)
    assert is_mapped(graph.indptr)
    assert (labels_of(graph)._array, file_of(graph).path) == (None, str(VERSION_1))


def test_the_fingerprint_follows_the_content(path):
    prints = set()
    for sources in ([0, 1], [0, 2], ["a", "b"], ["a", "c"]):
        Graph.from_edges(sources, [9, 9]).save(path)
        prints.add(_fcg.read_header(path).fingerprint)
    assert len(prints) == 4


def test_a_graph_written_in_pieces(path):
    graph = oracle.to_graph(oracle.random_adjacency(4))
    with atomic_write(path) as file:
        writer = Writer(file)
        for piece in np.array_split(graph.indices, 7):
            writer.add_indices(piece)
        writer.finish(np.array_split(np.diff(graph.indptr), 100))
    assert parts(fc.read(path)) == parts(graph)


def test_every_truncation_and_every_damaged_byte_is_refused(path):
    good = VERSION_1.read_bytes()
    for size in range(len(good)):
        path.write_bytes(good[:size])
        with pytest.raises(InputError, match=r"truncated|not an \.fcg"):
            fc.read(path)
        path.write_bytes(good[:size] + bytes([good[size] ^ 1]) + good[size + 1 :])
        with pytest.raises(InputError, match=r"damaged|version"):
            fc.read(path)
    path.write_bytes(good + b"\0")
    with pytest.raises(InputError, match="damaged"):
        fc.read(path)


def test_a_newer_version(path):
    path.write_bytes(_fcg.MAGIC + (3).to_bytes(4, "little"))
    with pytest.raises(InputError, match=r"version 3.*upgrade"):
        fc.read(path)


@pytest.mark.parametrize(
    ("indptr", "indices", "num_left", "message"),
    [
        ([0, 1, 2], [1, 7], None, "out of range"),
        ([0, 1, 2], [0, 1], None, "loop"),
        ([0, 2, 4], [1, 1, 0, 0], None, "repeats"),
        ([0, 1, 2, 2], [1, 2], None, "one way"),
        ([0, 1, 2, 2], [1, 0], 2, "same side"),
        ([0, 0, 1, 2], [2, 1], 1, "same side"),
        ([0, 1, 2], [1, 0], 3, "impossible"),
    ],
)
def test_a_bad_graph_with_good_checksums(path, indptr, indices, num_left, message):
    assemble(np.array(indptr, np.uint32), np.array(indices, np.uint32), None, num_left).save(path)
    with pytest.raises(InputError, match=message):
        fc.read(path)


@pytest.mark.parametrize("offsets", [[1, 1, 2, 2], [0, 2, 1, 2], [0, 9, 9, 2], [0, 1, 1, 1]])
def test_bad_offsets_with_good_checksums(path, offsets):
    Graph.from_edges([0, 1], [1, 0], num_vertices=3).save(path)
    with open(path, "rb") as file:
        header, indices = _fcg.header_of(file), file.read(8)
    section = np.array(offsets, "<u4").tobytes()
    path.write_bytes(header._replace(indptr_crc=zlib.crc32(section)).pack() + indices + section)
    with pytest.raises(InputError, match="indptr"):
        fc.read(path)


def test_labels_that_cannot_be_saved_leave_no_file(path):
    with pytest.raises(InputError, match="not frozenset"):
        Graph.from_edges([frozenset()], [1]).save(path)
    assert list(path.parent.iterdir()) == []


def test_an_interrupted_write_keeps_the_old_file(path):
    def write():
        with atomic_write(path) as file:
            file.write(b"new")
            raise KeyboardInterrupt

    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write()
    assert ([*path.parent.iterdir()], path.read_bytes()) == ([path], b"old")


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_a_write_keeps_links_and_permissions(path):
    path.write_bytes(b"old")
    path.chmod(0o640)
    link = path.with_name("link")
    link.symlink_to(path)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"new", 0o640)


def test_a_failed_write_names_the_users_path(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        Graph.from_edges([], []).save(tmp_path / "missing" / "g.fcg")
    assert caught.value.filename == str(tmp_path / "missing" / "g.fcg")


@pytest.mark.parametrize("name", ["code.alist", "g.MTX", "g.csv", "g.fcg.gz"])
def test_saving_under_the_suffix_of_another_format_is_refused(name, tmp_path):
    with pytest.raises(fc.InputError, match=r"\.fcg format"):
        fc.generators.grid(3, 3).save(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["g.fcg", "g", "g.2024", "g.mtx.fcg"])
def test_saving_under_other_names_is_quiet(name, tmp_path):
    fc.generators.grid(3, 3).save(tmp_path / name)
    assert fc.count(tmp_path / name) == 4
