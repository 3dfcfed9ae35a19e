"""Counts on real worker processes, on the loopback address."""

import os
import signal
import subprocess
import sys
import threading
import time

import command
import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle import distributed
from fourcycle._utils.progress import Progress
from fourcycle._utils.resources import Resources

dask = pytest.importorskip("distributed")


def start_cluster():
    options = {
        "host": "127.0.0.1",
        "scheduler_port": 0,
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": 50,
    }
    return dask.LocalCluster(n_workers=2, threads_per_worker=1, **options)


@pytest.fixture(scope="module")
def client():
    with start_cluster() as cluster, dask.Client(cluster, set_as_default=False) as client:
        yield client


def saved(graph, folder):
    graph.save(folder / "graph.fcg")
    return folder / "graph.fcg"


@pytest.mark.parametrize(
    "make",
    [
        lambda: fc.generators.kronecker(13),
        lambda: fc.generators.grid(300, 200),
        lambda: fc.Graph.from_biadjacency(np.ones((2, 50_000))),
        lambda: oracle.to_graph(oracle.random_adjacency(5, 1300), 1, np.uint64),
        lambda: fc.Graph.from_edges([], []),
    ],
    ids=["skewed", "flat", "thin", "unsorted", "empty"],
)
@pytest.mark.slow
def test_all_three_counts_match_the_paper(make, client, tmp_path):
    graph = make()
    path = saved(graph, tmp_path)
    assert distributed.count(path, client=client) == fc.count(graph, method="array")
    per_vertex = distributed.count_per_vertex(path, client=client, threads=2)
    np.testing.assert_array_equal(per_vertex, fc.count_per_vertex(graph, method="array"))
    out = np.full(graph.num_edges, -1)
    assert distributed.count_per_edge(path, client=client, out=out) is out
    np.testing.assert_array_equal(out, fc.count_per_edge(graph, method="array"))


def test_the_command_takes_a_scheduler(client, tmp_path):
    address = client.scheduler.address
    assert (
        command.run("count", "grid:30x40", "--scheduler", address, "--scratch-dir", tmp_path).output
        == "1131\n"
    )
    assert not list(tmp_path.iterdir())


def test_a_worker_that_cannot_see_the_file(client, tmp_path):
    job = distributed._describe(saved(fc.generators.grid(3, 3), tmp_path), "total", Resources())
    os.unlink(job.path)
    with pytest.raises(fc.InputError, match=r"worker at tcp://127.0.0.1.* cannot open .*graph.fcg"):
        distributed._run(job, client)


def test_a_worker_that_sees_another_file(client, tmp_path):
    job = distributed._describe(saved(fc.generators.grid(3, 4), tmp_path), "total", Resources())
    assert distributed._run(job, client) == 6
    saved(fc.generators.grid(4, 3), tmp_path)
    with pytest.raises(fc.InputError, match="sees a different file"):
        distributed._run(job, client)


def test_only_a_saved_graph_will_do(client, tmp_path):
    (tmp_path / "edges.txt").write_text("0 1\n")
    for wrong in (tmp_path / "edges.txt", fc.generators.grid(2, 2)):
        with pytest.raises(fc.InputError, match=r"Graph\.save"):
            distributed.count(wrong, client=client)


def test_a_budget_that_is_too_small_reaches_the_caller(client, tmp_path):
    with pytest.raises(MemoryError, match="needs at least"):
        distributed.count(saved(fc.generators.grid(50, 50), tmp_path), client=client, max_memory=100)


def holders(client, path):
    """Return the workers that have the file mapped or open."""

    def holds(name):
        import psutil

        process = psutil.Process()
        return any(name in file.path for file in [*process.memory_maps(), *process.open_files()])

    return [worker for worker, held in client.run(holds, str(path)).items() if held]


needs_memory_maps = pytest.mark.skipif(sys.platform == "darwin", reason="psutil cannot list mapped files")


@needs_memory_maps
def test_workers_let_go_of_the_file_after_a_count_and_after_a_failure(client, tmp_path):
    path = saved(fc.generators.grid(50, 50), tmp_path)
    assert distributed.count(path, client=client) == 49 * 49
    assert holders(client, path) == []
    with pytest.raises(MemoryError):
        distributed.count(path, client=client, max_memory=100)
    assert holders(client, path) == []


@needs_memory_maps
def test_workers_let_go_of_the_file_after_ctrl_c(client, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    path = saved(fc.generators.kronecker(13), tmp_path)
    monkeypatch.setattr(Progress, "_report", interrupt)
    with pytest.raises(KeyboardInterrupt):
        distributed.count_per_edge(path, client=client, progress=True)
    # Each worker finishes the task in hand.
    deadline = time.monotonic() + 60
    while (any(client.processing().values()) or holders(client, path)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert holders(client, path) == []


def test_a_file_that_is_damaged_after_a_count_is_checked_again(client, tmp_path):
    path = saved(fc.generators.grid(3, 4), tmp_path)
    assert distributed.count(path, client=client) == 6
    data = bytearray(path.read_bytes())
    data[130] = 0xFF
    path.with_suffix(".new").write_bytes(data)
    path.with_suffix(".new").replace(path)
    with pytest.raises(fc.InputError, match="damaged"):
        distributed.count(path, client=client)


THREADS_BESIDE_A_CLUSTER = """
import os
from distributed import Client, LocalCluster

def default_threads():
    from fourcycle._utils import limits
    os.sched_getaffinity, limits._cpu_quotas = lambda _: range(64), list
    return limits.default_threads()

def cluster():
    return LocalCluster(n_workers=1, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0")

if __name__ == "__main__":
    at_start = dict(os.environ)
    with cluster() as workers, Client(workers) as client:
        assert os.environ["OMP_NUM_THREADS"] == "1"
        print(default_threads(), client.submit(default_threads).result())
    print(default_threads())
    os.environ["OMP_NUM_THREADS"] = "3"
    print(default_threads())
    for name in os.environ.keys() - at_start.keys():
        del os.environ[name]
    os.environ["OMP_NUM_THREADS"] = "1"
    with cluster():
        print(default_threads())
"""
AS_DASK_SETS_THEM = {"MALLOC_TRIM_THRESHOLD_": "65536", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


@pytest.mark.parametrize(("shell", "expected"), [({}, "64 1 64 3 1"), (AS_DASK_SETS_THEM, "1 1 1 3 1")])
@pytest.mark.slow
def test_only_the_omp_num_threads_that_dask_adds_is_ignored(shell, expected, tmp_path):
    (tmp_path / "script.py").write_text(THREADS_BESIDE_A_CLUSTER)
    dask_sets = {*AS_DASK_SETS_THEM, "OPENBLAS_NUM_THREADS", "PYTHONHASHSEED"}
    environment = {name: value for name, value in os.environ.items() if name not in dask_sets} | shell
    output = subprocess.check_output([sys.executable, tmp_path / "script.py"], env=environment, text=True)
    assert output.split() == expected.split()


@pytest.mark.slow
def test_killing_a_worker_changes_no_answer(tmp_path):
    graph = fc.generators.kronecker(14)
    path, victim_file = saved(graph, tmp_path), tmp_path / "victim"

    def stall_the_second_task():
        """One worker stops inside a task, holding a finished one, and says who it is."""
        from fourcycle import _engine

        count, calls = _engine.count, []

        def stalling(*arguments, **options):
            calls.append(None)
            if len(calls) == 2:
                victim_file.with_suffix(".new").write_text(str(os.getpid()))
                victim_file.with_suffix(".new").rename(victim_file)
                time.sleep(600)
            return count(*arguments, **options)

        _engine.count = stalling

    def kill():
        for _ in range(6000):
            if victim_file.exists():
                return os.kill(int(victim_file.read_text()), getattr(signal, "SIGKILL", signal.SIGTERM))
            time.sleep(0.01)
        return None

    with start_cluster() as cluster, dask.Client(cluster, set_as_default=False) as client:
        client.run(stall_the_second_task, workers=[min(client.nthreads())])
        killer = threading.Thread(target=kill)
        killer.start()
        counts = distributed.count_per_vertex(path, client=client)
        killer.join()
    assert victim_file.exists()
    np.testing.assert_array_equal(counts, fc.count_per_vertex(graph))


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.slow
def test_a_worker_keeps_a_mapped_graph_within_its_budget(tmp_path):
    """Counting in place would be quicker here, but it reads the file at random, and the nanny sees that."""

    def peak(reset=False):
        if reset:
            with open("/proc/self/clear_refs", "w") as file:
                file.write("5")
        with open("/proc/self/status") as file:
            return 1024 * int(file.read().split("VmHWM:")[1].split()[0])

    side, budget = 2000, 56 << 20
    ids = np.random.default_rng(0).permutation(side * side)
    path = saved(fc.Graph.from_edges(*ids[fc.generators.grid(side, side).edges().T]), tmp_path)
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with dask.Client(**options, memory_limit="220MB", set_as_default=False) as client:
        client.run(lambda: distributed.count)
        (before,) = client.run(peak, True).values()
        assert distributed.count(path, client=client, max_memory=budget) == (side - 1) ** 2
        (after,) = client.run(peak).values()
    assert after - before < 1.2 * budget < path.stat().st_size


def test_another_length_is_refused():
    for function in (distributed.count, distributed.count_per_vertex, distributed.count_per_edge):
        with pytest.raises(fc.InputError, match="Dask counts only 4-cycles"):
            function("graph.fcg", length=6)
