"""--scheduler, against a cluster of this test's own on the loopback interface."""

import socket

import pytest
from command import run

import fourcycle as fc
from fourcycle._cli import counts as _counts
from fourcycle._utils import resources as _resources

dask = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    options = {
        "processes": False,
        "protocol": "tcp://",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with dask.LocalCluster(n_workers=2, threads_per_worker=1, **options) as started:
        yield started


@pytest.mark.parametrize("verb", ["count", "vertices", "edges"])
@pytest.mark.parametrize("name", ["graph.fcg", "graph.csv"])
def test_a_cluster_gives_the_local_answer(cluster, tmp_path, monkeypatch, verb, name):
    source = tmp_path / name
    assert run("convert", "kronecker:7", source).status == 0
    expected = run(verb, source).rows
    monkeypatch.delattr(_counts, "counting")
    if name == "graph.fcg":
        monkeypatch.delattr(fc.Graph, "save")
        monkeypatch.setattr(_resources, "free_memory", lambda *_: 1000)
        monkeypatch.setattr(_resources, "_SMALL_WORK_ITEMS", 0)
    flags = ["--scheduler", cluster.scheduler_address, "--scratch-dir", tmp_path]
    assert run(verb, source, *flags).rows == expected
    assert list(tmp_path.iterdir()) == [source]


def test_an_address_without_a_scheduler(monkeypatch):
    monkeypatch.setattr(_counts, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{not_listening.getsockname()[1]}"
        status, _, notes = run("count", "grid:3x3", "--scheduler", address)
    assert status == 1
    assert notes.splitlines()[-1].startswith(f"fourcycle: error: cannot reach a Dask scheduler at {address}")


@pytest.mark.parametrize("address", ["nonsense://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address(address):
    status, _, notes = run("count", "grid:3x3", "--scheduler", address)
    assert status == 1
    assert notes.count("\n") == 2
    assert address in notes
