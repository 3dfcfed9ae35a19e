"""Scratch files go in the folder that the user chose, and none is left behind."""

import gzip
import io
import tempfile
import zipfile

import networkx as nx
import numpy as np
import pytest

import fourcycle as fc
from fourcycle._store.convert import convert
from fourcycle._utils.mapped import is_mapped, release_behind
from fourcycle._utils.resources import Resources
from fourcycle._utils.scratch import scratch_path, scratch_zeros

SQUARE = nx.cycle_graph(4)


def gzipped_fcg(path):
    fc.as_graph(SQUARE).save(path.with_name("plain.fcg"))
    path.write_bytes(gzip.compress(path.with_name("plain.fcg").read_bytes()))


def gzipped_zip(path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("square.txt", "0 1\n1 2\n2 3\n3 0\n")
    path.write_bytes(gzip.compress(packed.getvalue()))


def gzipped_parquet(path):
    pytest.importorskip("pyarrow")
    path.write_bytes(gzip.compress(nx.to_pandas_edgelist(SQUARE).to_parquet()))


WRITERS = {
    "g.fcg.gz": gzipped_fcg,
    "g.zip.gz": gzipped_zip,
    "g.parquet.gz": gzipped_parquet,
    "g.gml": lambda path: nx.write_gml(SQUARE, path),
    "g.graphml": lambda path: nx.write_graphml(SQUARE, path),
    "g.net": lambda path: nx.write_pajek(SQUARE, path),
}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Give an empty folder, and make any use of the system's temporary folder fail."""
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    return tmp_path / "scratch"


@pytest.mark.parametrize("name", WRITERS)
def test_convert_keeps_to_the_scratch_folder(name, scratch, tmp_path):
    WRITERS[name](tmp_path / name)
    convert(tmp_path / name, tmp_path / "out.fcg", Resources(scratch_dir=scratch))
    assert fc.count(tmp_path / "out.fcg") == 1
    assert not list(scratch.iterdir())


@pytest.mark.usefixtures("scratch")
def test_a_missing_scratch_folder_is_named(tmp_path):
    gzipped_fcg(tmp_path / "g.fcg.gz")
    with pytest.raises(FileNotFoundError, match=r"for scratch files.*missing"):
        fc.read(tmp_path / "g.fcg.gz")


def test_a_scratch_array_keeps_its_values_when_its_pages_are_released(scratch):
    array = scratch_zeros(100_000, np.int64, str(scratch))
    assert is_mapped(array)
    assert not array.any()
    array[:] = np.arange(len(array))
    release_behind(array, len(array))
    np.testing.assert_array_equal(array, np.arange(len(array)))
    del array
    assert not list(scratch.iterdir())


def test_a_named_scratch_file_is_deleted(scratch):
    with scratch_path(str(scratch), ".fcg") as path:
        fc.generators.grid(2, 2).save(path)
        assert len(list(scratch.iterdir())) == 1
    assert not list(scratch.iterdir())
