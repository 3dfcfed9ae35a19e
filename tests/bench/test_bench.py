"""python -m fourcycle.bench, on tiny graphs. Downloads come from a server on the loopback address."""

import gzip
import http.server
import json
import statistics
import subprocess
import sys
import threading

import numpy as np
import pytest

import fourcycle as fc
from fourcycle import _paper
from fourcycle.bench import __main__ as command
from fourcycle.bench import _figures, _measure, _report, _tables
from fourcycle.bench._records import METHODS, MODES, Result, Timing

K4 = b"0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n"
PACKED = gzip.compress(K4)
FIGURES = ["edge.png", "sorted.png", "total.png", "vertex.png"]


@pytest.fixture
def bench(tmp_path, capsys, monkeypatch):
    """Run the command in an empty folder, without figures. Return its status, output and notes."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "draw_figures", lambda *_: [])
    (tmp_path / "k4.txt").write_bytes(K4)

    def run(*arguments):
        status = command.main(["--data", "data", "--runs", "1", *map(str, arguments)])
        output, notes = capsys.readouterr()
        return status, json.loads(output) if "json" in arguments else output, notes

    return run


@pytest.fixture
def mirror(monkeypatch):
    """Serve `server.body`, announced as `server.length` bytes, with the status `server.status`."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.paths.append(self.path)
            self.send_response(server.status)
            if server.length is not None:
                self.send_header("Content-Length", str(server.length))
            self.end_headers()
            self.wfile.write(server.body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.paths, server.status, server.body, server.length = [], 200, PACKED, len(PACKED)
        server.url = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.mark.slow
def test_the_command_prints_the_tables_and_draws_the_figures(tmp_path):
    pytest.importorskip("matplotlib")
    arguments = ["--quick", "--only", "2^7x", "kronecker-10", "--runs", "1", "--output", tmp_path]
    done = subprocess.run(
        [sys.executable, "-m", "fourcycle.bench", *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert [done.stdout.count(title) for title in ("Table 1.", "Table 2.", "Seconds to count")] == [1, 1, 4]
    assert f"Boost {fc.build_info()['boost']}" in done.stdout
    assert "grid-2^7x2^7 16,384 65,024 4 3.97 2 16,129" in " ".join(done.stdout.split())
    assert sorted(path.name for path in tmp_path.glob("*.png")) == FIGURES


@pytest.fixture
def draw(monkeypatch, tmp_path):
    """Draw two grids and two real graphs with the given seconds. Return the figures by file name."""
    matplotlib_figure = pytest.importorskip("matplotlib.figure")
    figures = []
    monkeypatch.setattr(matplotlib_figure.Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def run(**seconds):
        timings = {(mode, method): Timing(time) for mode in MODES for method, time in seconds.items()}
        results = [Result(group + end, group, timings=timings) for group in ("grid", "real") for end in "ab"]
        names = [path.name for path in _figures.draw_figures(results, tmp_path)]
        return dict(zip(names, figures, strict=True))

    return run


def test_the_figures_show_the_engine_and_join_only_the_grids(draw):
    figures = draw(array=4, sorted=2, boost_flat=8, boost=12, std=20, auto=1)
    assert sorted(figures) == FIGURES
    for name, figure in figures.items():
        grid_times, _, real_times, real_ratios = figure.axes
        assert {line.get_linestyle() for line in grid_times.lines} == {"-"}
        assert {line.get_linestyle() for line in real_times.lines} == {"None"}
        (engine,) = (line for line in real_times.lines if "engine" in line.get_label())
        assert list(engine.get_ydata()) == [1, 1]
        bar_ends = [bars[0].get_y() + bars[0].get_height() for bars in real_ratios.containers]
        assert bar_ends == ([2, 4] if name == "sorted.png" else [2, 3, 5, 0.25])


def test_the_figures_leave_out_the_methods_that_did_not_run(draw):
    figures = draw(array=4, auto=1)
    assert sorted(figures) == ["edge.png", "total.png", "vertex.png"]
    assert len(figures["total.png"].legends[0].texts) == 2


def test_a_terminal_gets_one_bar_that_counts_skipped_timings_too(bench, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status, output, notes = bench("--graphs", "absent.txt", "k4.txt")
    assert (status, notes.count("\n")) == (0, 0)
    frames = notes.split("\r")
    assert any(frame.startswith("18/36") and "k4: total, array" in frame for frame in frames)
    assert any(frame.startswith("35/36") and "k4: edge, auto" in frame for frame in frames)
    assert "absent.txt is missing" in output


def test_a_log_gets_one_line_for_each_graph(bench):
    assert bench("--graphs", "k4.txt")[2] == "k4: loading\n"


def test_one_command_resumes_a_grid_of_the_paper_and_a_file(bench, monkeypatch):
    small_grid = fc.generators.grid(3, 3)
    monkeypatch.setattr(fc.generators, "grid", lambda *_: small_grid)
    fc.read("k4.txt").save("big.fcg")
    graphs = ["--paper", "--graphs", "big.fcg", "--only", "2^18", "big"]
    arguments = [*graphs, "--time-limit", "inf", "--max-memory", "1GiB", "--resume", "--format", "json"]
    status, report, _ = bench(*arguments)
    timed = {graph["name"]: len(graph["timings"]) for graph in report["graphs"]}
    assert (status, timed) == (0, dict.fromkeys(["grid-2^18x2^7", "big"], len(MODES) * len(METHODS)))
    assert bench(*arguments) == (0, report, "")


def test_json_has_every_timing_and_their_means(bench):
    status, report, _ = bench("--graphs", "k4.txt", "--format", "json")
    (graph,) = report["graphs"]
    seconds = {(timing["mode"], timing["method"]): timing["seconds"] for timing in graph["timings"]}
    assert (status, graph["name"], graph["cycles"], graph["core_number"], len(seconds)) == (0, "k4", 3, 3, 18)
    ratios = [seconds[mode, "std"] / seconds[mode, "array"] for mode in ("total", "vertex", "edge")]
    assert report["array_speedup"]["std"]["overall"] == pytest.approx(statistics.mean(ratios))
    assert {timing["method"] for timing in graph["timings"] if timing["sort_seconds"]} == {"sorted"}
    assert {"cpu", "compiler", "boost"} <= set(report["environment"])


def test_markdown_tables_are_rectangular(bench):
    _, output, _ = bench("--graphs", "k4.txt", "--format", "markdown")
    tables = [block.splitlines() for block in output.split("\n\n") if block.startswith("|")]
    assert len(tables) == 7
    assert all(len({line.count("|") for line in table}) == 1 and "--:" in table[1] for table in tables)


def test_the_published_times_give_the_published_means():
    paper = list(_tables.published_results().values())
    means = [_tables.overall_array_speedup(paper, method) for method in ("boost_flat", "boost", "std")]
    assert means == pytest.approx([3.7, 5.5, 7.3], abs=0.06)
    assert _tables.sorted_speedup(paper, "total", False) == pytest.approx(1.7, abs=0.05)


def test_another_boost_is_named_plainly(bench, monkeypatch):
    for version, warned in (("1.82.0", False), ("1.85.0", True)):
        monkeypatch.setattr(
            _report, "build_info", lambda version=version: fc.build_info() | {"boost": version}
        )
        assert ("not the paper's Boost 1.82" in bench("--graphs", "k4.txt")[1]) == warned


def test_bad_files_are_skipped_and_the_rest_goes_on(bench, tmp_path):
    (tmp_path / "broken.txt").write_bytes(b"1 2\n3\n")
    (tmp_path / "path.txt").write_bytes(b"1 2\n2 3\n")
    status, report, _ = bench("--graphs", "absent.txt", ".", "--format", "json")
    graphs = {graph["name"]: graph for graph in report["graphs"]}
    assert status == 0
    assert "absent.txt" in graphs["absent"]["skipped"][0]
    assert "broken.txt" in graphs["broken"]["skipped"][0]
    assert "no cycle" in graphs["path"]["skipped"][0]
    assert graphs["k4"]["cycles"] == 3


def test_runs_that_do_not_fit_are_skipped(bench):
    _, report, _ = bench("--quick", "--only", "2^7x", "--max-memory", "1500kB", "--format", "json")
    skipped = report["graphs"][0]["skipped"]
    assert [reason.partition(":")[0] for reason in skipped] == [
        "edge, boost_flat",
        "edge, boost",
        "edge, std",
    ]
    assert all("of working memory" in reason for reason in skipped)


def test_slow_runs_are_stopped(bench):
    fc.Graph.from_adjacency(~np.eye(2000, dtype=bool)).save("clique.fcg")
    arguments = [
        "--graphs",
        "clique.fcg",
        "--modes",
        "total",
        "--methods",
        "array",
        "std",
        "--time-limit",
        0.01,
    ]
    status, output, _ = bench(*arguments)
    assert status == 1
    assert "total, array: it passed the --time-limit of 0.01 s" in output
    assert "total, std: even the array" in output
    assert "loading" not in bench(*arguments, "--resume")[2]
    assert "loading" in bench(*arguments, "--resume", "--time-limit", 0.02)[2]


def test_a_wrong_answer_is_never_timed(bench, monkeypatch, tmp_path):
    right = _paper.count_sorted

    def wrong(graph, rows, mode, ranges, out):
        right(graph, rows, mode, ranges, out)
        out[:2] += [1, -1]

    monkeypatch.setattr(_paper, "count_sorted", wrong)
    status, output, notes = bench("--graphs", "k4.txt", "--modes", "vertex")
    assert (status, output) == (1, "")
    assert "sorted (vertex) and array (vertex) disagree on k4" in notes
    assert '"sorted"' not in (tmp_path / "fourcycle-bench/timings.jsonl").read_text()


def test_an_interrupted_run_resumes(bench, monkeypatch, tmp_path):
    real, calls = _measure._run, []

    def interrupted_once(*arguments):
        calls.append(arguments[1:3])
        if len(calls) == 8:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(_measure, "_run", interrupted_once)
    assert bench("--graphs", "k4.txt")[0] == 130
    with (tmp_path / "fourcycle-bench/timings.jsonl").open("a") as journal:
        journal.write('{"key": ["half a li')
    first = bench("--graphs", "k4.txt", "--resume")[1]
    assert (len(calls), len(set(calls))) == (19, 18)
    assert bench("--graphs", "k4.txt", "--resume")[1] == first
    assert len(calls) == 19
    (tmp_path / "k4.txt").write_bytes(K4 + b"3 4\n")
    bench("--graphs", "k4.txt", "--resume")
    assert len(calls) == 37


def test_paper_prints_the_published_figures_of_graphs_that_it_skips(bench):
    _, output, _ = bench("--paper", "--only", "2^21", "orkut", "--max-memory", "1GiB")
    assert "grid-2^21x2^7: this needs at least 5 GiB" in output
    assert "com-orkut.ungraph.txt.gz is missing; --download fetches it" in output
    assert all(
        figure in output for figure in ("(3.7x)", "(1.7x)", "(181.80)", "1,069,547,264", "127,533,170,575")
    )


def test_download_fetches_each_file_once(bench, mirror, tmp_path):
    assert bench("--download", "--mirror", mirror.url)[0] == 0
    assert [path.read_bytes() for path in (tmp_path / "data").iterdir()] == [PACKED] * 6
    assert "/bigdata/communities/com-lj.ungraph.txt.gz" in mirror.paths
    status, output, _ = bench("--download", "--mirror", mirror.url, "--paper", "--only", "youtube")
    assert (status, len(mirror.paths)) == (0, 6)
    assert "The edges or 4-cycles of com-Youtube differ from the paper's." in output


@pytest.mark.parametrize(
    ("status", "body", "length"),
    [
        (404, b"", 0),
        (200, b"", 0),
        (200, PACKED[:-3], len(PACKED)),
        (200, PACKED[:-3], None),
        (200, PACKED, len(PACKED) + 1),
        (200, PACKED[:-8] + bytes(8), len(PACKED)),
        (200, b"<html>Sign in</html>", None),
    ],
    ids=["missing", "empty", "cut", "cut and unannounced", "shorter than announced", "damaged", "a web page"],
)
def test_a_failed_download_leaves_no_file(bench, mirror, tmp_path, status, body, length):
    mirror.status, mirror.body, mirror.length = status, body, length
    exit_status, _, notes = bench("--download", "--mirror", mirror.url, "--only", "skitter", "orkut")
    assert (exit_status, notes.count("not downloaded")) == (1, 2)
    assert list((tmp_path / "data").iterdir()) == []


@pytest.mark.parametrize(
    "option", [("--runs", 0), ("--time-limit", 0), ("--max-memory", "lots"), ("--only", "zzz")]
)
def test_bad_options_get_one_sentence(bench, option):
    status, output, notes = bench(*option)
    assert (status, output, notes.count("\n")) == (1, "", 1)
    assert notes.startswith("error: ")
