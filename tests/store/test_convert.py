"""Converting to .fcg within a memory budget."""

import subprocess
import sys

import numpy as np
import pytest
from reading import edges_of

import fourcycle as fc
from fourcycle import InputError
from fourcycle._io.scan import text as _text
from fourcycle._store import convert as _convert
from fourcycle._store import external_sort as _external_sort
from fourcycle._store import large_lists as _large_lists
from fourcycle._store import writer as _fcg
from fourcycle._store.convert import convert
from fourcycle._utils.resources import Resources

POOLS = {
    "dense": np.arange(90),
    "gaps": np.arange(-900, 900, 20),
    "sparse": np.arange(-45, 45) * (2**57 + 3),
    "unsigned": np.arange(90, dtype=np.uint64) * np.uint64(2**64 // 90),
    "top": np.uint64(2**64 - 1) - np.arange(90, dtype=np.uint64),
    "floats": np.arange(90.0),
}


@pytest.fixture
def tiny(monkeypatch):
    """Send even a short list to disk, in many runs that need several rounds of merging."""
    monkeypatch.setattr(_convert, "_BYTES_PER_ROW", 2**16)
    monkeypatch.setattr(_convert, "BLOCK_BYTES", 300)
    monkeypatch.setattr(_text, "SAMPLE_BYTES", 300)
    monkeypatch.setattr(_large_lists, "_BYTES_PER_SORTED_ITEM", 2**17)
    monkeypatch.setattr(_external_sort, "_FAN_IN", 3)


def write_rows(path, sources, targets, header=""):
    path.write_text(header + "".join(f"{u} {v}\n" for u, v in zip(sources, targets, strict=True)))
    return path


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("pool", POOLS)
def test_on_disk_gives_the_same_file_as_in_memory(tmp_path, tiny, pool, bipartite):
    for seed in range(3):
        draws = np.random.default_rng(seed).random((2, 400)) ** (1 + 3 * seed)
        rows = POOLS[pool][(draws * 90).astype(int)]
        source = write_rows(tmp_path / "g.txt", *(np.sort(rows) if seed == 1 else rows).tolist())
        notes = convert(source, tmp_path / "disk.fcg", Resources(max_memory="12MiB"), bipartite=bipartite)
        fc.read(source, bipartite=bipartite).save(tmp_path / "memory.fcg")
        assert "sorted on disk" in notes
        assert (tmp_path / "disk.fcg").read_bytes() == (tmp_path / "memory.fcg").read_bytes()
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("pool", ["gaps", "sparse", "unsigned"])
def test_sides_that_the_columns_show_are_saved_on_disk_too(tmp_path, tiny, pool):
    sources, targets = np.random.default_rng(0).integers(43, size=(2, 400))
    source = write_rows(tmp_path / "g.txt", POOLS[pool][2 * sources], POOLS[pool][2 * targets + 1])
    assert "sorted on disk" in convert(source, tmp_path / "disk.fcg", Resources(max_memory="12MiB"))
    fc.read(source).save(tmp_path / "memory.fcg")
    assert (tmp_path / "disk.fcg").read_bytes() == (tmp_path / "memory.fcg").read_bytes()
    assert fc.significance(tmp_path / "disk.fcg", samples=2).model == "two sides"


def test_nothing_but_loops(tmp_path, tiny):
    convert(
        write_rows(tmp_path / "g", range(300), range(300)), tmp_path / "g.fcg", Resources(max_memory="12MiB")
    )
    graph = fc.read(tmp_path / "g.fcg")
    assert (graph.num_vertices, graph.num_edges, graph.dropped["loops"]) == (300, 0, 300)


@pytest.mark.parametrize("scale", [1, 2**50])
def test_an_unfamiliar_header_on_disk(tmp_path, tiny, scale):
    evens, odds = np.arange(-300, 300, 2) * scale, np.arange(-299, 300, 2) * scale
    convert(
        write_rows(tmp_path / "g", evens, odds, "crew voyage\n"),
        tmp_path / "g.fcg",
        Resources(max_memory="12MiB"),
    )
    assert fc.read(tmp_path / "g.fcg").num_left == 300
    odds[0] = evens[-1]
    with pytest.raises(fc.AmbiguousInput):
        convert(
            write_rows(tmp_path / "g", evens, odds, "crew voyage\n"),
            tmp_path / "x",
            Resources(max_memory="12MiB"),
        )


@pytest.mark.parametrize(
    ("above", "row"),
    [
        ("", "{t} {u} {v}"),
        ("", "{i} {u} {v}"),
        ("40 600\n", "{u} {v}"),
        ("40 90\n", "{u} {w}"),
        ("", "{u} {w}"),
        ("", "{j} {k}"),
    ],
)
def test_a_list_on_disk_has_the_same_outcome(tmp_path, tiny, above, row):
    draws = np.random.default_rng(0).integers((40, 40, 90), size=(600, 3)).tolist()
    lines = [
        row.format(i=i, t=20 * i, u=u, v=v, w=w, j=i % 9, k=i % 9 + 1) for i, (u, v, w) in enumerate(draws)
    ]
    (source := tmp_path / "g.txt").write_text(above + "\n".join(lines))

    def on_disk(path):
        assert "sorted on disk" in convert(path, tmp_path / "g.fcg", Resources(max_memory="12MiB"))
        return fc.read(tmp_path / "g.fcg")

    def outcome(read):
        try:
            return edges_of(read(source))
        except fc.AmbiguousInput as error:
            return error.readings

    assert outcome(on_disk) == outcome(fc.read)


@pytest.mark.parametrize("content", ["", "1 2\n", "1 2.0\n", "1 2\nx 1\n", "p edge 3 1\ne 1 2\n"])
def test_small_files_of_any_kind(tmp_path, content):
    (tmp_path / "g").write_text(content)
    convert(tmp_path / "g", tmp_path / "g.fcg")
    assert fc.read(tmp_path / "g.fcg").labels.tolist() == fc.read(tmp_path / "g").labels.tolist()


@pytest.mark.parametrize(
    ("tail", "options", "error", "message"),
    [
        ("7\n", {}, InputError, "line 301: expected 2 fields"),
        ("x 7\n", {}, InputError, "line 301: .* raise --max-memory"),
        ("", {"max_memory": 1000}, MemoryError, "needs 8 MiB"),
        ("", {"scratch_dir": "no/such/folder"}, InputError, "no folder"),
    ],
)
def test_a_failure_leaves_nothing(tmp_path, tiny, tail, options, error, message):
    (tmp_path / "g").write_text("1 2\n" * 300 + tail)
    with pytest.raises(error, match=message):
        convert(tmp_path / "g", tmp_path / "g.fcg", Resources(**{"max_memory": "12MiB"} | options))
    assert [path.name for path in tmp_path.iterdir()] == ["g"]


def test_ctrl_c_leaves_nothing(tmp_path, tiny, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(_fcg.Writer, "add_indices", interrupt)
    with pytest.raises(KeyboardInterrupt):
        convert(
            write_rows(tmp_path / "g", range(300), range(1, 301)),
            tmp_path / "g.fcg",
            Resources(max_memory="12MiB"),
        )
    assert [path.name for path in tmp_path.iterdir()] == ["g"]


def test_the_input_is_never_replaced(tmp_path):
    with pytest.raises(InputError, match="is the input"):
        convert(write_rows(tmp_path / "g", [1], [2]), tmp_path / "g")


MEASURE = """
import resource, sys
from fourcycle._store.convert import convert
from fourcycle._utils.resources import Resources
def memory(name):
    words = open("/proc/self/status").read().split()
    return int(words[words.index(name) + 1]) * 1024
before = memory("VmRSS:")
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[3]),) * 2)
try:
    convert(sys.argv[1], sys.argv[2], Resources(max_memory="8MiB"))
except OSError as error:
    print(error)
else:
    print(memory("VmHWM:") - before)
"""


def convert_elsewhere(folder, scale, largest_file):
    source = write_rows(
        folder / "g", *(np.random.default_rng(0).integers(10**6, size=(2, 400_000)) * scale).tolist()
    )
    command = [sys.executable, "-c", MEASURE, source, folder / "g.fcg", str(largest_file)]
    return subprocess.check_output(command, text=True)


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("scale", [1, 2**40])
def test_the_peak_stays_within_the_budget(tmp_path, scale):
    assert int(convert_elsewhere(tmp_path, scale, 2**40)) <= 8 << 20


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_full_disk(tmp_path):
    message = convert_elsewhere(tmp_path, 1, 2**20)
    assert "No space left for the scratch files" in message
    assert str(tmp_path) in message
    assert [path.name for path in tmp_path.iterdir()] == ["g"]
