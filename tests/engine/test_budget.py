"""The memory budget: what the planner does within it, and what it refuses."""

import errno
import logging
import os
import re
import subprocess
import sys
import zlib

import command
import numpy as np
import plans
import pytest

import fourcycle as fc
from fourcycle import _engine
from fourcycle._utils import mapped as _mapped
from fourcycle._utils.checks import parse_size
from fourcycle._utils.resources import Resources

COUNTS = [fc.count, fc.count_per_vertex, fc.count_per_edge]
CLUSTERINGS = [fc.square_clustering, fc.robins_alexander_clustering]


def widened(graph):
    return fc.Graph.from_csr(graph.indptr.astype(np.uint64), graph.indices)


@pytest.fixture(scope="module")
def skewed():
    return fc.generators.kronecker(13)


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("offsets", [lambda graph: graph, widened], ids=["32-bit", "64-bit"])
def test_each_budget_down_to_n_words_gives_the_same_counts(skewed, count, offsets, tmp_path, caplog):
    offsets(skewed).save(tmp_path / "graph.fcg")
    expected = count(skewed, method="array")
    for graph in (offsets(skewed), fc.read(tmp_path / "graph.fcg")):
        for budget in ("64M", "5M", "3M", "1M", 4 * skewed.num_vertices):
            with caplog.at_level(logging.INFO, "fourcycle"):
                np.testing.assert_array_equal(count(graph, max_memory=budget, scratch_dir=tmp_path), expected)
    assert re.search(r"ranked.* ([2-9]|\d\d+) band", caplog.text)
    assert "streamed from its file" in caplog.text
    assert "in place" in caplog.text
    assert [path.name for path in tmp_path.iterdir()] == ["graph.fcg"]


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("method", ["auto", "array", "std"])
def test_a_refusal_names_a_budget_that_works(skewed, count, method):
    with pytest.raises(MemoryError, match="needs at least") as refusal:
        count(skewed, max_memory=1000, method=method)
    needed = re.search("at least (.*?) of", str(refusal.value))[1]
    np.testing.assert_array_equal(count(skewed, max_memory=needed, method=method), count(skewed))
    with pytest.raises(MemoryError, match="needs at least"):
        count(skewed, max_memory=0.9 * parse_size(needed), method=method)


@pytest.mark.parametrize("budget", [None, "1M", "32K"])
def test_the_result_can_be_a_memmap(skewed, budget, tmp_path):
    out = np.memmap(tmp_path / "counts", np.int64, "w+", shape=skewed.num_edges)
    out[:] = -1
    assert fc.count_per_edge(skewed, out=out, max_memory=budget) is out
    np.testing.assert_array_equal(out, fc.count_per_edge(skewed, method="array"))


@pytest.mark.parametrize(
    "out", [[0] * 9, np.zeros(9), np.zeros(8, np.int64), np.zeros(18, np.int64)[::2], np.broadcast_to(0, 9)]
)
def test_an_unfit_result_array_is_refused(out):
    with pytest.raises(fc.InputError, match="out must be"):
        fc.count_per_vertex(fc.generators.grid(3, 3), out=out)


@pytest.mark.skipif(not hasattr(os, "posix_fallocate"), reason="stands in for posix_fallocate")
def test_a_full_disk_is_named(skewed, tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "posix_fallocate", full)
    with pytest.raises(OSError, match=f"scratch file of .* in {re.escape(str(tmp_path))}: No space left"):
        fc.count_per_edge(skewed, pairs=([0], [0]), max_memory="1M", scratch_dir=tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("budget", ["3M", "64M"])
def test_64_bit_edge_credits_go_in_a_scratch_file(skewed, budget, tmp_path, caplog):
    out = np.zeros(skewed.num_edges, np.int64)
    resources = Resources(threads=1, max_memory=budget, scratch_dir=tmp_path)
    wide = plans.revised(wide_counts=True, credit_place=_engine.CreditPlace.scratch)
    with caplog.at_level(logging.INFO, "fourcycle"), wide:
        _engine.count(widened(skewed), "edge", out, resources)
    assert "scratch file" in caplog.text
    assert not list(tmp_path.iterdir())
    np.testing.assert_array_equal(out, fc.count_per_edge(skewed, method="array"))


def test_pairs_under_a_budget(skewed, tmp_path):
    pairs = skewed.edges()[::-7].T
    counts = fc.count_per_edge(skewed, pairs=tuple(pairs), max_memory="1M", scratch_dir=tmp_path)
    np.testing.assert_array_equal(counts, fc.count_per_edge(skewed)[::-7])


@pytest.mark.parametrize("options", [{"method": "?"}, {"threads": 0}, {"max_memory": 10}])
def test_a_refused_call_leaves_the_result_array_alone(skewed, options):
    out = np.ones(skewed.num_vertices, np.int64)
    with pytest.raises((fc.InputError, MemoryError)):
        fc.count_per_vertex(skewed, out=out, **options)
    assert out.all()


def test_no_budget_cuts_the_bands_too_thin(skewed):
    def bands(budget):
        resources = Resources(threads=1, max_memory=budget)
        return _engine.count(skewed, "total", None, resources, task=_engine.RANKED).bands

    with pytest.raises(MemoryError) as refusal:
        bands(1)
    least = refusal.value.needed
    assert max(map(bands, range(least, least + 160_000, 4000))) <= 2 * bands(least) + 20


def test_only_pages_that_a_file_holds_may_be_dropped(tmp_path):
    np.arange(8, dtype=np.uint32).tofile(tmp_path / "array")
    mapped = {mode: np.memmap(tmp_path / "array", np.uint32, mode) for mode in ("r", "r+", "c")}
    assert [_mapped.is_mapped(np.asarray(array)[2:]) for array in mapped.values()] == [True, True, False]
    assert not _mapped.is_mapped(mapped["r"].copy())
    assert not _mapped.is_mapped(mapped["r"] + 1)


PEAK = """
import re, sys, fourcycle as fc
def resident(field):
    return 1024 * int(re.findall(field + r":\\s*(\\d+)", open("/proc/self/status").read())[0])
graph = fc.read(sys.argv[1])
open("/proc/self/clear_refs", "w").write("5")
before = resident("VmRSS")
print(fc.count(graph, max_memory=int(sys.argv[2])), resident("VmHWM") - before)
"""


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_mapped_graph_stays_within_a_budget_below_its_size(tmp_path):
    graph = fc.generators.chung_lu(200_000, 5_000_000)
    graph.save(tmp_path / "graph.fcg")
    budget = graph.indices.nbytes // 2
    arguments = [sys.executable, "-c", PEAK, str(tmp_path / "graph.fcg"), str(budget)]
    cycles, peak = map(int, subprocess.run(arguments, capture_output=True, check=True).stdout.split())
    assert cycles == fc.count(graph)
    assert peak <= budget


CLUSTERING_PEAK = """
import re, sys, zlib, numpy as np, fourcycle as fc
def resident(field):
    return 1024 * int(re.findall(field + r":\\s*(\\d+)", open("/proc/self/status").read())[0])
function, graph = getattr(fc, sys.argv[1]), fc.read(sys.argv[2])
function(fc.generators.kronecker(9))  # This loads the code, which is not working memory.
open("/proc/self/clear_refs", "w").write("5")
before = resident("VmRSS")
values = np.asarray(function(graph, max_memory=int(sys.argv[3]), scratch_dir=sys.argv[4]))
print(zlib.crc32(values), resident("VmHWM") - before - values.nbytes)
"""


def least_budget(function, graph):
    with pytest.raises(MemoryError, match="needs at least") as refusal:
        function(graph, max_memory=1000)
    return parse_size(re.search("at least (.*?) of", str(refusal.value))[1])


@pytest.fixture(scope="module", params=["one set", "two sides"])
def many_vertices(request, tmp_path_factory):
    """Save a graph on which each array of one word for each vertex is a large part of the least budget."""
    graph = fc.generators.grid(1000, 1000)
    if request.param == "two sides":
        ends = np.arange(1_500_000)
        graph = fc.Graph.from_edges(ends // 2, ends // 4 * 2 + ends % 2, bipartite=True)
    path = tmp_path_factory.mktemp("clustering") / "graph.fcg"
    graph.save(path)
    return path


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("function", CLUSTERINGS)
@pytest.mark.parametrize("times_the_least", [1.1, 2])
@pytest.mark.slow
def test_clustering_stays_within_the_budget(function, times_the_least, many_vertices, tmp_path):
    graph = fc.read(many_vertices)
    budget = int(times_the_least * least_budget(function, graph))
    arguments = [
        sys.executable,
        "-c",
        CLUSTERING_PEAK,
        function.__name__,
        many_vertices,
        str(budget),
        tmp_path,
    ]
    checksum, peak = map(int, subprocess.check_output(arguments).split())
    assert checksum == zlib.crc32(np.asarray(function(graph)))
    assert peak <= budget
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("function", CLUSTERINGS)
def test_clustering_refuses_with_a_budget_that_works(function, skewed):
    budget = least_budget(function, skewed)
    np.testing.assert_array_equal(function(skewed, max_memory=budget), function(skewed))


@pytest.mark.parametrize("verb", [["vertices", "--square-clustering"], ["stats"]])
def test_the_command_keeps_clustering_to_the_budget(verb, tmp_path):
    path = tmp_path / "graph.fcg"
    fc.Graph.from_biadjacency(np.random.default_rng(0).random((300, 200)) < 0.1).save(path)
    refused = command.run(*verb, path, "--max-memory", "20K")
    assert refused.status == 1
    needed = re.search("at least (.*?) of", refused.notes)[1]
    assert command.run(*verb, path, "--max-memory", needed).rows == command.run(*verb, path).rows


@pytest.mark.parametrize(
    ("size", "expected"),
    [(5, 5), (2e9, 2 * 10**9), ("512", 512), ("4GiB", 4 << 30), ("4g", 4 << 30), ("1.5 MB", 1_500_000)],
)
def test_sizes(size, expected):
    assert Resources(max_memory=size).budget() == expected


@pytest.mark.parametrize("size", [0, -1, "lots", "", "4 parsecs", float("nan"), [1]])
def test_bad_sizes(size):
    with pytest.raises(fc.InputError, match="max_memory"):
        fc.count(fc.generators.grid(2, 2), max_memory=size)


def test_a_bad_scratch_folder():
    with pytest.raises(fc.InputError, match="scratch_dir must be the path of a folder"):
        fc.count(fc.generators.grid(2, 2), scratch_dir=5)


TOP_PEAK = """
import re, numpy as np, fourcycle as fc
def resident(field):
    return 1024 * int(re.findall(field + r":\\s*(\\d+)", open("/proc/self/status").read())[0])
graph = fc.Graph.from_biadjacency(np.ones((1000, 1000), bool))
fc.edge_table(fc.generators.grid(3, 3), measures="orbits", top=5)
open("/proc/self/clear_refs", "w").write("5")
before = resident("VmRSS")
table = fc.edge_table(graph, measures="orbits", top=5, max_memory="16MiB")
print(table.orbit_5[0], resident("VmHWM") - before)
"""


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_rows_that_top_leaves_out_stay_out_of_memory():
    cycles, peak = map(int, subprocess.check_output([sys.executable, "-c", TOP_PEAK]).split())
    assert cycles == 999**2
    assert peak < 24 << 20  # All the rows are 92 MiB.
