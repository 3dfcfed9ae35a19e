"""What `convert` writes reads back as the same graph, or the command says why not and what to do."""

import os
import random
import re

import pytest
from command import run

import fourcycle as fc
from fourcycle._io import read_with_notes
from fourcycle._io.detect import FORMATS

# Every format holds these exactly.
NASTY = [
    *["#1", "#", "% sym", "% bip", "%%MatrixMarket matrix", "// c", "# Edges: 1", "sep=;", "c", "p edge 1 1"],
    *[
        "'a'",
        "'",
        '"',
        '""',
        '"a"',
        'a"b',
        "\\",
        'a\\"',
        '\\",',
        "*Vertices 2",
        "graph [",
        "<graphml>",
        '{"a":',
    ],
    *["1", "2", "-3", "1.0", "2,0", "1e+05", "100000", "007", "7", "0", "+1", "1.23457E+17", "9" * 25],
    *[
        "source",
        "target",
        "left_side",
        "right_side",
        "Source",
        "from",
        "to",
        "user",
        "item",
        "weight",
        "u",
        "v",
    ],
    *[
        " ",
        " a",
        "a ",
        "a",
        "a b",
        " 1",
        "1 2",
        "2 x",
        "\t",
        "a\tb",
        "\xa01",
        "NA",
        "nan",
        "None",
        "2024-01-01",
    ],
    *["a\nb", "\n", "a\n\n", "\n#x", "a\nsource,target\n", "a,b", ",", "a;b", "a|b", "a::b", "1,2", "_____"],
    *["é", "e\u0301", "日本", "\ufeffa", "\u200b", "\x1b[0m", "\x1a", "\x85", "\u2028", "\x0c", "😀"],
]
FORMULAS = ["=1+1", "'=1+1", " @a", "-", "-----", "+x"]
UNFIT = [
    "-0",
    "a\ngraph [",
    "a\n*Vertices 2",
    "",
    "a\rb",
    "a\r\nb",
    "\r",
    "a\0b",
    "\ud800",
    1,
    2.5,
    (1, "a"),
    2**70,
]
NAMES = ["g.tsv", "g.csv", "g.csv.gz", "g.parquet", "g.fcg"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def described(graph):
    """The edges and the vertices by their labels, whatever their numbers."""
    sides = [graph.num_left is not None and vertex >= graph.num_left for vertex in range(graph.num_vertices)]
    names = list(zip(sides, map(repr, graph.labels.tolist()), strict=True))
    return graph.num_left, set(names), {frozenset((names[u], names[v])) for u, v in graph.edges().tolist()}


def random_graph(rng, pool):
    labels = rng.sample(pool, rng.choice([2, 3, 4, 8, 20]))
    edges = [rng.sample(labels, 2) for _ in range(rng.randint(1, 3 * len(labels)))]
    return fc.Graph.from_edges(*map(list, zip(*edges, strict=True)), bipartite=rng.random() < 0.3)


def convert(graph, name, *flags):
    """Return what the command said, and the graph that reads back, or None after a refusal."""
    graph.save("in.fcg")
    if os.path.exists(name):
        os.remove(name)
    status, _, notes = run("convert", "in.fcg", name, *flags)
    assert os.path.exists(name) == (status == 0)
    return notes, read_with_notes(name)[0] if status == 0 else None


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_any_labels_read_back_or_the_advice_makes_them(name, seed):
    rng = random.Random(seed)
    for turn in range(25):
        found = None  # Windows cannot delete the file while the last turn's graph maps it.
        graph = random_graph(rng, NASTY + FORMULAS + UNFIT if turn % 2 else NASTY)
        notes, found = convert(graph, name)
        if not re.search("warning|error", notes):
            assert described(found) == described(graph)
            continue
        assert turn % 2 or "as integers" in notes
        assert found is None or (found.num_vertices, found.num_edges) == (graph.num_vertices, graph.num_edges)
        if "--verbatim" in notes:
            notes, found = convert(graph, name, "--verbatim")
        if ".parquet" in notes:
            notes, found = convert(graph, "other.parquet")
        if re.search("warning|error", notes):
            assert re.search(r"(convert to|only an) \.fcg", notes)
            _, found = convert(graph, "other.fcg")
        assert described(found) == described(graph)


@pytest.mark.parametrize("name", ["g.tsv", "g.csv"])
@pytest.mark.slow
def test_each_label_reads_back_at_either_end(name):
    for label in NASTY:
        for ends in ([label], ["x"]), (["5", label], [label, "1.5"]):
            graph = fc.Graph.from_edges(*ends)
            notes, found = convert(graph, name)
            assert described(found) == described(graph), label
            assert "warning" not in notes


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("copies", [1, 30_000])
def test_csv_keeps_carriage_returns(bipartite, copies):
    shapes = ["a{}\rb", "a{}\nb", "a{}\r\nb", 'a{}"\r\r\n', "\r{}", "a{}b"]
    labels = [shape.format(copy) for copy in range(copies) for shape in shapes]
    graph = fc.Graph.from_edges(labels, labels[1:] + labels[:1], bipartite=bipartite)
    assert described(convert(graph, "g.csv")[1]) == described(graph)


def test_ordinary_labels_stay_bare():
    labels = ["ann", "O'Brien, Pat", "10.0.0.1", "-5", "@cy", "https://example.org/#a", "日本"]
    fc.Graph.from_edges(labels[1:], labels[:-1]).save("in.fcg")
    _, output, notes = run("convert", "in.fcg", "-")
    assert '"' not in output
    assert notes.count("\n") == 1


@pytest.mark.parametrize(
    ("labels", "name", "advice"),
    [
        ([1.5, "1.5"], "g.parquet", "convert to .fcg"),
        (["a\r", "a\n"], "g.tsv", ".parquet"),
        (["", "a"], "g.tsv", ".parquet"),
        (["\0", "a"], "g.csv", ".parquet"),
        (["\ud800", "a"], "g.csv", ".fcg"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_labels_that_would_merge_or_cannot_be_written_are_refused(labels, name, advice):
    notes, found = convert(fc.Graph.from_edges(labels, ["x", "x"]), name)
    assert found is None
    assert advice in notes.splitlines()[-1]


@pytest.mark.parametrize("name", NAMES)
def test_isolated_vertices_are_kept_or_counted(name):
    notes, found = convert(fc.Graph.from_edges([1, 2], [2, 3], num_vertices=6), name)
    assert found.num_vertices == (6 if name == "g.fcg" else 3)
    assert ("warning: an edge list has no place for the 3 isolated vertices" in notes) == (name != "g.fcg")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("ids", [[], [-(2**63), 2**63 - 1, 0], [2**64 - 1, 1, 2]])
def test_integers_and_empty_graphs_read_back(name, ids, bipartite):
    graph = fc.Graph.from_edges(ids[1:], ids[:-1], bipartite=bipartite)
    assert described(convert(graph, name)[1]) == described(graph)


def test_a_name_that_would_be_read_as_another_format_is_refused():
    for suffix in {suffix for row in FORMATS for suffix in row.suffixes}:
        _, found = convert(fc.generators.grid(2, 3), f"g{suffix}")
        assert found is None or fc.count(found) == 2
