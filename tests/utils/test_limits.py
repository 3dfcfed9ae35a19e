"""The limits that the system sets on threads and memory."""

import os
import subprocess
import sys

import pytest

import fourcycle as fc
from fourcycle._utils import limits as _limits
from fourcycle._utils.resources import Resources


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Lay out a cgroup tree on a machine with 64 cores."""

    def lay_out(membership, files):
        for name, text in {"own": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    monkeypatch.setattr(_limits, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(_limits, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    _limits._cpu_quotas.cache_clear()
    yield lay_out
    _limits._cpu_quotas.cache_clear()


def test_limits_of_cgroup_version_2(container):
    memory = {"memory.max": "5000", "memory.current": "3000", "memory.stat": "anon 2000\ninactive_file 1000"}
    files = {"pod/cpu.max": "250000 100000", "pod/job/cpu.max": "max 100000", "pod/job/memory.max": "max"}
    container("0::/pod/job\n", files | {f"pod/{name}": text for name, text in memory.items()})
    assert (Resources().thread_count(), _limits.free_memory()) == (3, 3000)


def test_limits_of_cgroup_version_1(container):
    cpu = {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"}
    memory = {"memory/memory.limit_in_bytes": "9000", "memory/memory.usage_in_bytes": "1000"}
    container("4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n", cpu | memory)
    assert (Resources().thread_count(), _limits.free_memory()) == (4, 8000)


@pytest.mark.parametrize(
    ("high", "most", "free"), [("5000", "max", 4000), ("5000", "3000", 2000), ("max", "7000", 6000)]
)
def test_the_lower_of_memory_high_and_memory_max_holds(container, high, most, free):
    container("0::/job\n", {"job/memory.high": high, "job/memory.max": most, "job/memory.current": "1000"})
    assert _limits.free_memory() == free


@pytest.mark.parametrize("mount", ["cpu,cpuacct", "cpuacct,cpu", "cpu"])
def test_a_version_1_controller_that_is_mounted_under_another_name(container, mount):
    files = {f"{mount}/job/cpu.cfs_quota_us": "500000", f"{mount}/job/cpu.cfs_period_us": "100000"}
    other = {"cpuset/job/cpu.cfs_quota_us": "100000", "cpuset/job/cpu.cfs_period_us": "100000"}
    container("3:cpuset:/job\n2:cpuacct,cpu:/job\n", files | other)
    assert Resources().thread_count() == 5


UNDER_ULIMIT = """
import resource, fourcycle as fc
from fourcycle._utils.limits import free_memory
from fourcycle._utils.resources import Resources
graph = fc.generators.chung_lu(50_000, 1_200_000)
expected = fc.count(graph, max_memory="64MiB")
resource.setrlimit(resource.RLIMIT_STACK, (8 << 20, resource.getrlimit(resource.RLIMIT_STACK)[1]))
for room in (3 << 20, 5 << 20, 10 << 20, 12 << 20, 19 << 20, 160 << 20):
    mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + room, -1))
    assert room // 2 <= free_memory() <= room
    assert Resources(threads=4).thread_count() == (1 if room < 100 << 20 else 2)
    assert fc.count(graph, threads=4) == expected
    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
"""


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="sets a resource limit")
def test_a_count_plans_within_ulimit_v():
    # Freed memory must return to the system, or else it would be room that the limit does not see.
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536", "MALLOC_TRIM_THRESHOLD_": "0"}
    subprocess.run([sys.executable, "-c", UNDER_ULIMIT], env=environment, check=True)


@pytest.mark.parametrize(("setting", "threads"), [("5", 5), ("4,2", 4), ("999", 64), ("0", 64), ("x", 64)])
def test_omp_num_threads(container, monkeypatch, setting, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert Resources().thread_count() == threads


@pytest.mark.parametrize("threads", [0, -1, 1.5, "2"])
def test_bad_thread_counts(threads):
    with pytest.raises(fc.InputError, match="threads must be a positive integer"):
        fc.count(fc.generators.grid(2, 2), threads=threads)
