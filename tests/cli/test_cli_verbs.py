"""What each verb answers."""

import json
import re
import shlex
import warnings

import networkx as nx
import numpy as np
import oracle
import pytest
from command import run

import fourcycle as fc
from fourcycle._algorithms.tables import rows as _tables
from fourcycle._cli import verbs as _verbs
from fourcycle._utils import steps as _steps

VERBS = ["count", "vertices", "edges", "list", "stats", "convert"]


@pytest.fixture(autouse=True)
def small_batches_in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(_steps, "BLOCK", 7)
    monkeypatch.setattr(_verbs, "BLOCK", 7)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ratings(tmp_path):
    """User 1 is not item 1."""
    path = tmp_path / "ratings.csv"
    path.write_text("user,item,stars\n1,1,5\n1,2,0\n2,1,3\n2,2,4\n3,1,1\n3,1,2\n")
    return path


@pytest.fixture(
    params=[lambda v: 2**63 + 7 * v, lambda v: -v, lambda v: f"é {v}"], ids=["huge", "minus", "text"]
)
def labelled(request, tmp_path):
    """A file, its adjacency matrix, and the matrix row of each id in the file."""
    upper = np.triu(np.random.default_rng(0).random((18, 18)) < 0.35, 1)
    adjacency = upper | upper.T
    label = request.param
    lines = [f"{label(u)}\t{label(v)}\n" for u, v in np.argwhere(np.tril(adjacency)).tolist()]
    path = tmp_path / "graph.tsv"
    path.write_text("source\ttarget\n" + "".join(lines), encoding="utf-8")
    assert oracle.total(adjacency) > 20
    return path, adjacency, {str(label(v)): v for v in np.flatnonzero(adjacency.any(axis=0)).tolist()}


def test_count_prints_the_bare_number_and_one_line_of_notes(tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n2 3\n3 4\n4 1\n1 2\n3 3\n")
    status, output, notes = run("count", "g.txt")
    assert (status, output.strip()) == (0, "1")
    assert notes.count("\n") == 1
    assert all(words in notes for words in ["g.txt", "1 loop", "1 repeat", "4 vertices, 4 edges"])


@pytest.mark.parametrize("method", ["auto", "array", "sorted", "std", "boost", "boost_flat"])
def test_count_as_json(method):
    answer = json.loads(run("count", "grid:4x6", "--json", "--method", method, "--threads", 3).output)
    assert (answer["cycles"], answer["vertices"], answer["edges"]) == (15, 24, 38)


def test_kronecker_argument_and_verbose():
    quiet, verbose = run("count", "kronecker:8"), run("count", "kronecker:8", "--verbose")
    assert int(quiet.output) == int(verbose.output) == fc.count(fc.generators.kronecker(8), method="array")
    assert quiet.notes.count("\n") == 1 < verbose.notes.count("\n")


def test_reading_flags(tmp_path):
    (tmp_path / "g.txt").write_text("n|p|q\nx|1|1\nx|1|2\nx|2|1\nx|2|2\n")
    flags = ["count", "g.txt", "--delimiter", "|", "--header", "--columns"]
    assert int(run(*flags, "p,q", "--bipartite").output) == 1
    assert int(run(*flags, "1,2", "--no-bipartite").output) == 0


@pytest.mark.parametrize("flags", [[], ["--max-memory", "1MiB"]])
def test_vertices_and_edges_are_in_the_users_ids(labelled, flags):
    path, adjacency, number = labelled
    header, *rows = run("vertices", path, *flags).rows
    assert header == ["vertex", "cycles"]
    assert sorted(rows) == sorted([name, str(oracle.per_vertex(adjacency)[v])] for name, v in number.items())
    header, *rows = run("edges", path, *flags).rows
    assert header == ["source", "target", "cycles"]
    assert len({frozenset(row[:2]) for row in rows}) == len(rows) == adjacency.sum() // 2
    assert all(oracle.edge_matrix(adjacency)[number[u], number[v]] == int(cycles) for u, v, cycles in rows)


@pytest.mark.parametrize("method", ["auto", "array"])
def test_list_gives_each_cycle_once(labelled, method):
    path, adjacency, number = labelled
    header, *rows = run("list", path, "--method", method).rows
    assert header == ["v1", "v2", "v3", "v4"]
    assert sorted(oracle.canonical(map(number.get, row)) for row in rows) == oracle.cycles(adjacency)


@pytest.mark.parametrize("limit", [0, 1, 7, 8, 15, 16, 10**30])
def test_limit(limit):
    assert len(run("list", "grid:4x6", "--limit", limit).rows) == 1 + min(limit, 15)


@pytest.mark.parametrize("verb", ["vertices", "edges"])
@pytest.mark.parametrize("k", [1, 5, 20, 10**30])
def test_top_is_a_stable_sort(verb, k):
    header, *rows = run(verb, "kronecker:5").rows
    assert run(verb, "kronecker:5", "--top", k).rows == [header, *sorted(rows, key=lambda r: -int(r[-1]))[:k]]


@pytest.mark.parametrize("bits", [0, 3, 16, 17, 40, 62])
def test_top_with_counts_of_any_size(bits):
    rng = np.random.default_rng(bits)
    counts = rng.choice(rng.integers(2**bits, size=8), 20) + rng.integers(2, size=20) * (bits > 0)
    for k in (1, 7, 19):
        batches = _tables.top_rows([{"row": np.arange(20), "cycles": counts}], counts, k)
        assert [row for batch in batches for row in batch["row"]] == sorted(
            range(20), key=lambda r: -counts[r]
        )[:k]


def test_bipartite_results_say_which_side(ratings):
    assert run("vertices", ratings).rows == [
        ["vertex", "side", "cycles"],
        *([name, "left", cycles] for name, cycles in ["11", "21", "30"]),
        *([name, "right", cycles] for name, cycles in ["11", "21"]),
    ]
    assert run("edges", ratings).rows == [
        ["left_side", "right_side", "cycles"],
        *map(list, ["111", "121", "211", "221", "310"]),
    ]


def test_bipartite_cycles_start_on_the_left(tmp_path):
    matrix = np.random.default_rng(0).random((6, 7)) < 0.6
    lines = [f"{row + 1} {column + 1}\n" for row, column in np.argwhere(matrix)]
    banner = f"%%MatrixMarket matrix coordinate pattern general\n6 7 {len(lines)}\n"
    (tmp_path / "m.mtx").write_text(banner + "".join(lines))
    header, *rows = run("list", "m.mtx").rows
    assert header == ["left1", "right1", "left2", "right2"]
    cycles = np.array(rows, int) - fc.read("m.mtx").labels[0]
    assert len(cycles) == fc.count(fc.Graph.from_biadjacency(matrix)) > 7
    assert all(matrix[np.ix_(cycle[0::2], cycle[1::2])].all() for cycle in cycles)


def test_square_clustering_column():
    header, *rows = run("vertices", "grid:3x3", "--square-clustering").rows
    assert header == ["vertex", "cycles", "square_clustering"]
    assert [float(row[2]) for row in rows] == list(nx.square_clustering(nx.grid_2d_graph(3, 3)).values())


def test_stats(ratings, tmp_path):
    expected = fc.stats(fc.generators.grid(3, 4))
    assert json.loads(run("stats", "grid:3x4", "--json").output) == expected | {"warnings": []}
    assert run("stats", "grid:3x4").rows[1:] == [[name, str(value)] for name, value in expected.items()]
    assert run("stats", ratings, "-o", "stats.json").status == 0
    figures = json.loads((tmp_path / "stats.json").read_text())
    assert figures["robins_alexander_clustering"] == 4 / 6
    assert (figures["left_vertices"], figures["right_vertices"]) == (3, 2)


@pytest.mark.parametrize(
    "name", ["g.fcg", "g.tsv", "g.csv", "g.parquet", "g.csv.gz", "g.tsv.bz2", "g.tsv.xz"]
)
def test_what_convert_writes_reads_back_the_same(ratings, name):
    for source in (ratings, "grid:3x4"):
        assert run("convert", source, name).status == 0
        assert run("edges", name).rows == run("edges", source).rows


def test_flags_may_stand_between_the_files_of_convert(ratings):
    assert run("convert", ratings, "--no-bipartite", "g.fcg").status == 0
    assert fc.read("g.fcg").num_vertices == 3
    assert len(run("convert", ratings, "--delimiter", "comma", "-").rows) == 6


@pytest.mark.filterwarnings("ignore:.*differ")
@pytest.mark.parametrize("name", ["g.tsv", "g.csv"])
def test_convert_keeps_apart_labels_that_differ_in_outer_spaces(name):
    fc.Graph.from_edges(["a", "b", "c", "d", "d"], ["b", "c", "d", " a", "a "]).save("tree.fcg")
    assert run("convert", "tree.fcg", name).status == 0
    assert sorted(fc.read(name).labels) == [" a", "a", "a ", "b", "c", "d"]


@pytest.mark.parametrize("command", ["count {}", "edges {} --top 1", "convert {} g.fcg"])
def test_each_reading_is_a_command_to_paste(tmp_path, command):
    (tmp_path / "my g.csv").write_text("the crew,voyage\n1,1\n1,2\n2,1\n2,2\n")
    status, output, notes = run(*shlex.split(command.format("'my g.csv'")))
    commands = [shlex.split(line)[1:] for line in notes.splitlines() if line.startswith(" ")]
    assert (status, output, len(commands)) == (1, "", 2)
    assert [run(*arguments).status for arguments in commands] == [0, 0]


@pytest.mark.parametrize("verb", ["count", "stats"])
def test_json_lists_the_readings(tmp_path, verb):
    (tmp_path / "g.csv").write_text("crew,voyage\n1,1\n1,2\n2,1\n2,2\n")
    status, output, _ = run(verb, "g.csv", "--json")
    answer = json.loads(output)
    assert (status, list(answer)) == (1, ["error", "readings"])
    answers = [json.loads(run(verb, "g.csv", "--json", *each["flags"]).output) for each in answer["readings"]]
    assert [each["edges"] for each in answers] == [4, 1]


@pytest.mark.filterwarnings("default:raised late")
@pytest.mark.parametrize("verb", ["count", "stats"])
def test_json_lists_the_warnings_of_the_work(monkeypatch, verb):
    assert json.loads(run(verb, "grid:2x2", "--json").output)["warnings"] == []
    monkeypatch.setattr(_verbs, "_sides", lambda graph: warnings.warn("raised late", stacklevel=1) or {})
    _, output, notes = run(verb, "grid:2x2", "--json", "--quiet")
    assert (json.loads(output)["warnings"], notes) == (["raised late"], "fourcycle: warning: raised late\n")


@pytest.mark.parametrize("verb", ["vertices", "edges", "list"])
def test_an_empty_graph_gives_the_header(tmp_path, verb):
    (tmp_path / "empty.txt").write_text("# nothing\n")
    assert len(run(verb, "empty.txt").rows) == 1
    if verb != "list":
        assert len(run(verb, "empty.txt", "--top", 3, "--histogram", "--plot", "empty.png").rows) == 1


def test_histogram_takes_the_tables_place():
    lines = run("vertices", "grid:4x4", "--histogram").output.splitlines()
    assert [line.rstrip("█").split() for line in lines] == [
        ["4-cycles", "vertices"],
        ["1", "4"],
        ["2", "-", "3", "8"],
        ["4", "-", "7", "4"],
    ]
    assert lines[2].count("█") == pytest.approx(2 * lines[1].count("█"), abs=1)
    both = run("edges", "grid:4x4", "--histogram", "--top", 2)
    assert len(both.rows) == 3
    assert "#" in both.notes  # That stream does not say that it takes Unicode.


@pytest.mark.parametrize(("name", "mark"), [("p.png", b"PNG"), ("p.SVG", b"<svg"), ("p.pdf", b"%PDF")])
def test_plot(tmp_path, name, mark):
    assert len(run("edges", "grid:3x3", "--plot", name).rows) == 13
    assert mark in (tmp_path / name).read_bytes()[:500]


def test_help_names_the_formats_that_reading_accepts(ratings):
    accepted = re.search(r"one of (.*), not", run("count", ratings, "--format", "nonsense").notes)[1]
    assert accepted in " ".join(run("count", "--help").output.split())


@pytest.mark.parametrize("verb", [[], *([verb] for verb in VERBS)])
def test_help_has_examples(verb):
    status, output, _ = run(*verb, "--help")
    assert status == 0
    assert "examples:\n  fourcycle " + "".join(verb) in output


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "VERB"),
        ("ratings.csv", "fourcycle count graph.txt"),
        ("--json count ratings.csv", "start with a VERB"),
        ("count ratings.csv --top 3", "'--top 3' (see 'fourcycle count --help')"),
        ("count", "GRAPH"),
        ("count absent.txt", "absent.txt"),
        ("count .", "."),
        ("count grid:3", "grid:RxC"),
        ("count grid:0x3", "rows"),
        ("count kronecker:99", "scale"),
        ("count grid:3x3 --bipartite", "--bipartite"),
        ("count grid:3x3 --threads 0", "--threads"),
        ("count grid:3x3 --method fast", "--method"),
        ("count grid:3x3 --max-memory lots", "4GiB"),
        ("count grid:3x3 --scratch-dir absent", "absent"),
        ("count grid:3x3 --scheduler unused --method array", "--scheduler"),
        ("count ratings.csv --columns user", "two columns"),
        ("count ratings.csv --format nonsense", "nonsense"),
        ("edges grid:3x3 -o absent/out.tsv", "absent/out.tsv"),
        ("edges grid:3x3 -o out.xlsx", ".xlsx"),
        ("edges grid:3x3 --plot out.tsv", ".png"),
        ("edges grid:3x3 --plot out.png -o ./out.png", "a file each"),
        ("edges grid:3x3 -o out.png", ".png"),
        ("edges grid:3x3 -o results/", "name of a file"),
        ("edges grid:3x3 --plot=", "name of a file"),
        ("convert grid:3x3", "OUTPUT"),
        ("convert grid:3x3 -o a.fcg b.fcg", "-o"),
        ("convert grid:3x3 -v results/", "name of a file"),
        ("convert grid:3x3 g.fcg --json", "--json"),
        ("convert grid:3x3 code.alist", ".alist"),
        ("convert grid:3x3 mesh.graph", ".graph"),
    ],
)
def test_an_error_is_one_line_that_names_the_cause(ratings, tmp_path, arguments, cause):
    status, output, notes = run(*arguments.split())
    assert status in (1, 2)
    assert output == ""
    assert notes.startswith("fourcycle: error: ")
    assert notes.count("\n") == 1
    assert cause in notes
    assert list(tmp_path.iterdir()) == [ratings]


def test_other_lengths():
    fc.as_graph([(f"n{u}", f"n{v}") for u, v in nx.karate_club_graph().edges]).save("club.fcg")
    assert run("count", "club.fcg", "--length", "5").output == "374\n"
    assert run("count", "club.fcg", "--length", "3,4,8").rows == [["3", "45"], ["4", "154"], ["8", "7507"]]
    assert json.loads(run("count", "club.fcg", "--length", "3,6", "--json").output)["cycles"] == {
        "3": 45,
        "6": 969,
    }
    for verb in ("vertices", "edges"):
        header, *rows = run(verb, "club.fcg", "--length", "3,6").rows
        assert header[-2:] == ["cycles_3", "cycles_6"]
        assert np.array(rows)[:, -2:].astype(int).sum(axis=0).tolist() == [3 * 45, 6 * 969]
    header, *rows = run("list", "club.fcg", "--length", "5", "--induced").rows
    assert header == ["v1", "v2", "v3", "v4", "v5"]
    assert {frozenset(row) for row in rows} == {
        frozenset(f"n{v}" for v in cycle)
        for cycle in nx.chordless_cycles(nx.karate_club_graph())
        if len(cycle) == 5
    }
    assert json.loads(run("stats", "club.fcg", "--json").output)["girth"] == 3
    assert json.loads(run("stats", "grid:1x5", "--json").output)["girth"] is None


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("count --length 2", "at least 3"),
        ("count --length 6 --sample 0.5", "--sample"),
        ("count --length 6 --method array", "--method"),
        ("list --length 6 --method array", "'array'"),
        ("edges --length 6 --scheduler tcp://localhost:1", "--scheduler"),
        ("edges --measures cycles_6 --method std", "--method"),
        ("edges --length 6 --measures wing", "--measures"),
    ],
)
def test_what_does_not_go_with_another_length(arguments, named):
    status, output, notes = run(*arguments.split(), "grid:3x3")
    assert (status > 0, output) == (True, "")
    assert named in notes
