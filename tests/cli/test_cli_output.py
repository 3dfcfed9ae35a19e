"""How results are written: exact labels, safe CSV, whole files, pipes and signals."""

import contextlib
import gc
import mmap
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from command import AS_PROCESS, read_rows, run

import fourcycle as fc
from fourcycle._cli import writers as _writers
from fourcycle._cli.format import RowFormatter
from fourcycle._utils import resources as _resources
from fourcycle._utils.steps import edge_blocks

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, links or terminals")

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@user", "-", "+.", "-1e", "=5", "-inf", "-1,5", '=A("x")', "-1\0"]
HARMLESS = ["-5", "+1.5", "-.5e-3", "-7.", "a=b", "007", "NA", "日本", "a,b", 'a "b"', " x ", "'q"]
AWKWARD = ["tab\there", "line\nbreak", "return\rhere", '"opening']
LABELS = FORMULAS + HARMLESS + AWKWARD


@pytest.fixture
def star(tmp_path):
    fc.Graph.from_edges(LABELS[1:], LABELS[:1] * (len(LABELS) - 1)).save(tmp_path / "star.fcg")
    return tmp_path / "star.fcg"


def first_column(text, delimiter):
    return sorted(row[0] for row in read_rows(text, delimiter)[1:])


def test_csv_escapes_formulas_and_says_so(star):
    _, output, notes = run("vertices", star, "--output-format", "csv")
    assert first_column(output, ",") == sorted(["'" + label for label in FORMULAS] + HARMLESS + AWKWARD)
    assert f"{len(FORMULAS)} labels" in notes
    assert "--verbatim" in notes


def test_verbatim_csv_keeps_labels(star):
    _, output, notes = run("vertices", star, "--output-format", "csv", "--verbatim")
    assert first_column(output, ",") == sorted(LABELS)
    assert notes.count("\n") == 1


def test_tsv_quotes_only_what_it_must(star):
    _, output, notes = run("vertices", star)
    assert first_column(output, "\t") == sorted(LABELS)
    assert all(f"\n{label}\t0\n" in output for label in FORMULAS + HARMLESS)
    assert f"quoted {len(AWKWARD)} labels" in notes


def test_parquet_keeps_labels_and_types(star, tmp_path, monkeypatch):
    target = tmp_path / "out.parquet"
    assert run("vertices", star, "--square-clustering", "-o", target).status == 0
    table = pq.read_table(target)
    assert sorted(table["vertex"].to_pylist()) == sorted(LABELS)
    assert list(map(str, table.schema.types)) == ["string", "int64", "double"]

    monkeypatch.setattr(_writers, "_ROW_GROUP", 50_000)
    assert run("edges", "grid:300x300", "-o", target).status == 0
    columns = [column.to_numpy() for column in pq.read_table(target).columns]
    grid = fc.generators.grid(300, 300)
    np.testing.assert_array_equal(columns, [*grid.edges().T, fc.count_per_edge(grid)])

    assert run("list", "grid:1x5", "-o", target).status == 0
    assert pq.read_table(target).shape == (0, 4)
    assert run("stats", "grid:2x2", "-o", target).status == 0
    assert pq.read_table(target).to_pylist() == [fc.stats(fc.generators.grid(2, 2))]


def test_numbers_are_written_exactly():
    columns = [
        np.array([-(2**63), 2**63 - 1, 0]),
        np.array([2**64 - 1, 0, 10], np.uint64),
        np.array([-2.2250738585072014e-308, 1 / 3, 1.0]),
    ]
    expected = "".join(
        ",".join(map(repr, row)) + "\n" for row in zip(*(c.tolist() for c in columns), strict=True)
    )
    assert RowFormatter(b",").format(columns, 3).decode() == expected


@pytest.mark.parametrize("verb", ["vertices", "edges"])
def test_a_result_too_large_for_memory_goes_through_a_scratch_file(monkeypatch, tmp_path, verb):
    expected = run(verb, "kronecker:8").rows
    sizes, scratch_zeros = [], _resources.scratch_zeros
    monkeypatch.setattr(_resources, "free_memory", lambda: 1000)
    monkeypatch.setattr(_resources, "_SMALL_WORK_ITEMS", 0)
    monkeypatch.setattr(_resources.Resources, "budget", lambda *_: 1 << 30)
    monkeypatch.setattr(
        _resources,
        "scratch_zeros",
        lambda n, kind, folder: sizes.append((8 * n, folder)) or scratch_zeros(n, kind, folder),
    )
    monkeypatch.delattr(fc.Graph, "edges")
    assert run(verb, "kronecker:8", "--scratch-dir", tmp_path).rows == expected
    assert sizes == [(8 * len(expected[1:]), str(tmp_path))]
    gc.collect()  # On Windows, a scratch file has a name until its last array is freed.
    assert list(tmp_path.iterdir()) == []


@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_writing_edges_does_not_keep_a_mapped_graph_resident(tmp_path):
    def resident_bytes():
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

    fc.generators.grid(2000, 2000).save(tmp_path / "grid.fcg")
    graph, before = fc.read(tmp_path / "grid.fcg"), resident_bytes()
    assert (
        max(resident_bytes() for _ in edge_blocks(graph.indptr, graph.indices)) - before
        < graph.indices.nbytes // 4
    )


@posix_only
@pytest.mark.parametrize("verb", ["vertices", "edges", "list", "stats", "convert"])
def test_the_input_is_never_replaced(tmp_path, verb):
    source = tmp_path / "graph.tsv"
    source.write_text("1 2\n")
    (tmp_path / "soft.fcg").symlink_to(source)
    (tmp_path / "hard.tsv").hardlink_to(source)
    for name in ("graph.tsv", "soft.fcg", "hard.tsv"):
        status, _, notes = run(verb, source, *["-o"] * (verb != "convert"), tmp_path / name)
        assert status == 1
        assert "is the input" in notes
    assert source.read_text() == "1 2\n"


@posix_only
def test_standard_input_is_read_and_its_file_is_not_replaced(tmp_path):
    source = tmp_path / "graph.tsv"
    source.write_text("1 2\n2 3\n3 4\n4 1\n")
    assert subprocess.check_output([*AS_PROCESS, "count", "-"], input=source.read_bytes()) == b"1\n"
    with source.open() as file:
        done = subprocess.run([*AS_PROCESS, "edges", "-", "-o", source], stdin=file, capture_output=True)
    assert b"is the input" in done.stderr


def test_a_failure_leaves_the_old_output(tmp_path):
    source, target = tmp_path / "bad.txt", tmp_path / "out.tsv"
    source.write_text("1 2\n2 3\n3\n")
    target.write_text("old")
    status, _, notes = run("edges", source, "-o", target)
    assert status == 1
    assert "line 3" in notes
    assert target.read_text() == "old"
    assert sorted(tmp_path.iterdir()) == [source, target]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("verb", ["count", "edges"])
def test_a_full_disk_is_an_error(verb):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*AS_PROCESS, verb, "grid:3x3"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert done.stderr.splitlines()[1:] == ["fourcycle: error: No space left on device"]


@contextlib.contextmanager
def started(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    # A test run in the background of a shell would otherwise pass on "ignore Ctrl-C".
    heed = (lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) if os.name == "posix" else None
    with subprocess.Popen([*AS_PROCESS, *arguments], preexec_fn=heed, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_closed_pipe_ends_quietly():
    with started("list", "kronecker:14") as process:
        assert process.stdout.readline() == b"v1\tv2\tv3\tv4\n"
        process.stdout.close()
        assert process.wait(60) == 0
        assert process.stderr.read().count(b"\n") == 1


def test_a_closed_pipe_does_not_lose_the_plot(tmp_path):
    with started("edges", "grid:300x300", "--plot", tmp_path / "plot.svg") as process:
        process.stdout.close()
        assert process.wait(60) == 0
    assert (tmp_path / "plot.svg").read_text(encoding="utf-8").rstrip().endswith("</svg>")


@posix_only
@pytest.mark.parametrize(
    ("arguments", "stop"),
    [
        ("list kronecker:14 -o out.tsv", signal.SIGINT),
        ("list kronecker:14 -o out.parquet", signal.SIGINT),
        ("list kronecker:14 -o out.csv.gz", signal.SIGTERM),
        ("edges kronecker:17 --method std -o out.tsv", signal.SIGINT),
        ("list kronecker:14", signal.SIGINT),
    ],
)
def test_a_signal_leaves_no_traceback_and_no_file(tmp_path, arguments, stop):
    with started(*arguments.replace("out.", f"{tmp_path}/out.").split()) as process:
        assert b"generated" in process.stderr.readline()
        time.sleep(0.2)
        process.send_signal(stop)
        assert process.wait(60) == 128 + stop
        assert process.stderr.read() == b""
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file with no name")
def test_a_killed_command_leaves_no_part(tmp_path):
    with started("list", "kronecker:14", "-o", tmp_path / "out.tsv") as process:
        assert b"generated" in process.stderr.readline()
        process.kill()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["t.xlsm", "t.orc", "t.tar.gz"])
def test_a_name_that_promises_another_format(tmp_path, name):
    assert (run("edges", "grid:2x2", "-o", tmp_path / name).status, list(tmp_path.iterdir())) == (1, [])


def test_labels_stay_distinct_in_csv(tmp_path):
    fc.Graph.from_edges(["=1", "'=1", "''=1"], ["a;=2+2"] * 3).save(tmp_path / "g.fcg")
    lines = run("vertices", tmp_path / "g.fcg", "--output-format", "csv").output.split()[1:]
    assert lines == ["'=1,0", '"a;\'=2+2",0', "''=1,0", "'''=1,0"]


@posix_only
def test_ctrl_c_while_waiting_for_input(tmp_path):
    with started("edges", "-", "-o", tmp_path / "out.tsv", stdin=subprocess.PIPE) as process:
        process.stdin.write(b"1 2\n" * 2**16)  # More than a pipe holds, so the command has begun to read.
        process.stdin.flush()
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert process.stderr.read() == b""
    assert list(tmp_path.iterdir()) == []


@posix_only
def test_progress_shows_on_a_terminal_only(monkeypatch):
    import pty
    import termios

    monkeypatch.setattr(fc._utils.progress, "_QUIET_SECONDS", 0)
    assert "%" not in run("count", "kronecker:8").notes
    assert "%" in run("count", "kronecker:8", "--progress").notes

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with started("count", "kronecker:17", "--method", "std", stderr=terminal):
        os.close(terminal)
        shown = b""
        while b"%|" not in shown:
            shown += os.read(screen, 4096) or pytest.fail(f"no bar in {shown}")
    os.close(screen)
