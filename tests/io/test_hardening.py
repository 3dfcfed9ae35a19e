"""Counting under Ctrl-C, fork, threads and memory caps."""

import gc
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import plans
import pytest

import fourcycle as fc
from fourcycle import _engine
from fourcycle._utils.resources import Resources

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or sets a resource limit")


def run_python(code, **options):
    prelude = """
import re, resource, numpy as np, fourcycle as fc
def status(field):
    return 1024 * int(re.findall(field + r":\\s*(\\d+)", open("/proc/self/status").read())[0])
"""
    command = [sys.executable, "-c", prelude + textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def graph():
    return fc.generators.kronecker(12)


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize("strategy", ["flat", "in_place", "ranked"])
def test_ctrl_c_stops_the_engine_part_way(strategy, threads, graph):
    n = 3000  # With no masks, this graph has billions of wedges. Unlike a clique, it has no twins.
    neighbors = (np.arange(n)[:, None] + np.arange(2, n - 1)) % n
    dense = fc.Graph.from_csr(np.arange(n + 1) * (n - 3), neighbors.ravel(), validate=False)
    fractions = []

    def report(done, total):
        fractions.append(done / total)
        if len(fractions) == 4:
            signal.raise_signal(signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), plans.revised(strategy, hubs_per_mask=0, threads=threads):
            _engine.count(dense, "total", None, Resources(threads=threads, max_memory=1 << 32), report=report)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert fractions == sorted(fractions)
    assert fractions[-1] < 1
    assert fc.count(graph, threads=threads) == fc.count(graph, method="array")


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_a_pool_of_processes(graph, start):
    expected = fc.count_per_edge(graph, threads=4)
    with multiprocessing.get_context(start).Pool(2) as pool:
        for counts in pool.map_async(fc.count_per_edge, [graph] * 4).get(300):
            np.testing.assert_array_equal(counts, expected)


def test_python_threads_share_one_graph(graph):
    def listed(graph, **options):
        return sum(len(batch) for batch in fc.iter_cycles(graph, vertex=7))

    jobs = [fc.count, fc.count_per_vertex, fc.count_per_edge, fc.square_clustering, listed]
    expected = [job(graph, threads=1) for job in jobs]
    with ThreadPoolExecutor(8) as pool:
        for answer, wanted in zip(
            pool.map(lambda job: job(graph, threads=3), jobs * 6), expected * 6, strict=True
        ):
            np.testing.assert_array_equal(answer, wanted)


def test_calls_keep_no_reference_to_the_graph():
    graph = fc.generators.kronecker(8)
    before = sys.getrefcount(graph.indices)
    fc.count(graph), fc.count_per_edge(graph), next(fc.iter_cycles(graph, batch_size=1))
    gc.collect()
    after = sys.getrefcount(graph.indices)
    assert after == before


@linux_only
@pytest.mark.memory_cap
def test_ten_thousand_calls_leak_no_memory():
    growth = run_python("""
        skewed, flat = fc.generators.kronecker(7), fc.generators.grid(9, 9)
        def calls(rounds):
            for _ in range(rounds):
                for graph in (skewed, flat):
                    fc.count(graph), fc.count_per_vertex(graph), fc.count_per_edge(graph)
                    next(fc.iter_cycles(graph, batch_size=8)), fc.count(graph, method="boost_flat")
        calls(100)
        before = status("VmRSS")
        calls(1000)
        print(status("VmRSS") - before)
    """)
    assert int(growth) < 300_000  # 30 bytes a call.


@linux_only
@pytest.mark.memory_cap
@pytest.mark.slow
def test_under_a_memory_cap_each_method_finishes_or_raises():
    outcomes = run_python(
        """
        graph = fc.generators.chung_lu(100_000, 150_000)
        counts = fc.count, fc.count_per_vertex, fc.count_per_edge
        methods = "auto", "array", "sorted", "std", "boost", "boost_flat"
        total = fc.count(graph, method="array")
        assert total > 0
        jobs = [
            (lambda c=c, m=m: np.sum(c(graph, method=m, threads=4)), total if c is fc.count else 4 * total)
            for c in counts for m in methods
        ]
        for m in ("auto", "array"):
            jobs.append((lambda m=m: sum(map(len, fc.iter_cycles(graph, method=m))), total))
        for job, expected in jobs:
            for room in (0, 1, 3, 12, 4000):
                resource.setrlimit(resource.RLIMIT_AS, (status("VmSize") + (room << 20), -1))
                try:
                    answer = job()
                except MemoryError:
                    answer = None
                resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
                assert answer == expected or (answer is None and room < 4000)
                print("raised" if answer is None else "finished")
    """,
        # Otherwise glibc could serve a call from address space that it holds already.
        env={
            **os.environ,
            "MALLOC_MMAP_THRESHOLD_": "65536",
            "MALLOC_TRIM_THRESHOLD_": "0",
            "MALLOC_ARENA_MAX": "1",
        },
    )
    assert set(outcomes.split()) == {"raised", "finished"}


@linux_only
@pytest.mark.memory_cap
def test_a_count_goes_on_when_no_thread_can_start():
    def huge_stacks():
        import resource

        resource.setrlimit(resource.RLIMIT_STACK, (1 << 30, resource.getrlimit(resource.RLIMIT_STACK)[1]))

    threads = run_python(
        """
        graph = fc.generators.kronecker(12)
        resource.setrlimit(resource.RLIMIT_AS, (status("VmSize") + (200 << 20), -1))
        resources = fc._utils.resources.Resources(threads=8, max_memory=1 << 30)
        outcome = fc._engine.count(graph, "total", None, resources)
        assert outcome.total == fc.count(graph, method="array")
        print(outcome.threads)
    """,
        preexec_fn=huge_stacks,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
    )
    assert int(threads) == 1


def test_the_uncompiled_source_says_what_to_do(tmp_path):
    (tmp_path / "fourcycle").mkdir()
    shutil.copy(Path(fc.__file__), tmp_path / "fourcycle")
    done = subprocess.run(
        [sys.executable, "-S", "-c", "import fourcycle"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "pip install -e ." in done.stderr
