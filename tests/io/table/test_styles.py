"""The kinds of table that are read rightly with no help, and random tables in ordinary styles."""

import contextlib
import csv
import io
import os
import random

import pytest
from command import run
from reading import SQUARE, edges_of, meant, offered, readings_of, spelled_graph
from table_styles import any_table, plain_list

import fourcycle as fc
from fourcycle import InputError

SEEDS = int(os.environ.get("FOURCYCLE_TABLE_SEEDS", 150))


def share_refused(read, written):
    """Check that each table gives its graph, or a refusal of which one reading does."""
    refused = 0
    for text, edges, style in written:
        graphs = meant(read, text)
        right = edges in ({frozenset(edge) for edge in spelled_graph(graph)} for graph in graphs)
        assert right or has_another_reading(style), style
        refused += len(graphs) > 1 or not right
    return refused / len(written)


def test_plain_lists_are_hardly_ever_refused(read):
    assert share_refused(read, [plain_list(seed) for seed in range(SEEDS)]) < 0.02


def has_another_reading(style):
    """Tell the tables that docs/edge-lists.md lists as impossible to tell from another graph."""
    if "ends" not in style or (style["header"] and "payer" not in style["ends"]):
        return False
    leading = [name for name in style["leading"] if name not in style["ends"]]
    if style["shape"] not in ("sparse", "dense", "hubs"):
        unknown_words = style["header"] and style["labels"] in ("words", "numbered names")
        return bool(leading) or unknown_words or (style.get("index") and not style["header"])
    middle_year = "year" in leading and (style["names"][0] != "year" or style.get("index"))
    return bool({"stars", "count"} & set(leading)) or middle_year


@pytest.mark.slow
def test_a_table_in_any_style_is_read_or_offered(read):
    for library in ("pandas", "networkx", "igraph"):
        pytest.importorskip(library)
    assert share_refused(read, [any_table(seed) for seed in range(SEEDS)]) < 0.35


@pytest.mark.parametrize(
    "content",
    [
        "1 2\t9\t1500000000\n2 3\t9\t1500000001\n3 4\t9\t1500000002\n4 1\t9\t1500000003\n",
        "1\t2 0.5 7\n2\t3 0.5 7\n3\t4 0.5 7\n4\t1 0.5 7\n",
        "1 2\t5\n2\t3\t5\n3\t4\t5\n4\t1\t5\n",
        "1 2\n2 3\n" + "3\t4\n4\t1\n" * 20,
        "% sym positive\n1 2\t1 9\n2\t3 1\n3 4\t1\t9\n4 1\n",
        "% asym\n1,2,5\n2,3,5\n3,4,5\n4,1,5\n",
        "% sym signed\n1 2 -1\n2 3 -1\n3 4 1\n4 1 -1\n",
        "vertex\tvertex\n1\t2\n2\t3\n3\t4\n4\t1\n",
        "1 2" + " 5" * 10 + ".5\n2 3" + " 6" * 10 + ".5\n3 4" + " 7" * 10 + ".5\n4 1" + " 8" * 10 + ".5\n",
        "source,target\n1,2\n2,3\n#2,4\n3,4\n4,1\n",
    ],
)
def test_more_ways_to_write_a_square(read, content):
    graph, _ = read(content)
    assert (edges_of(graph), graph.num_left) == (SQUARE, None)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 0 1\n2 1 1\n0 2 1\n", {(0, 1), (1, 2), (0, 2)}),
        ("10::1 10::2\n10::2 10::3\n", {("10::1", "10::2"), ("10::2", "10::3")}),
        ("from,to\n#7,a\n#8,a\n", {("#7", "a"), ("#8", "a")}),
        ("from,to\n#7,#8\n#8,#9\n", {("#7", "#8"), ("#8", "#9")}),
        ("#Drug\tGene\nd1\tg1\nd2\tg1\n", {("d1", "g1"), ("d2", "g1")}),
        ("who\tphone\n1\t555 123 4567\n2\t555 123 4567\n", {("1", "555 123 4567"), ("2", "555 123 4567")}),
        ("who,what,when\na,x,2020-01-01\nb,x,2020-01-02\n", {("a", "x"), ("b", "x")}),
    ],
)
def test_more_labels_that_could_be_mistaken(read, content, expected):
    assert edges_of(read(content)[0]) == expected


def test_a_row_whose_ids_recur_is_no_title(read):
    assert read("a b 2\n\nb c\nc a\n")[0].num_edges == 3


@pytest.mark.parametrize("hidden", ["\u200b", "\u00ad", "\ufeff", "\u200e", "\u00a0"])
def test_invisible_characters_far_down(read, hidden):
    content = "".join(f"a{v},a{v + 1}\n" for v in range(20_000)) + f"a7{hidden},a9\n"
    assert [graph.num_vertices for graph in offered(read, content)] == [20_002]


@pytest.mark.parametrize(
    ("banner", "events", "expected"),
    [
        ("sym", "1 2 +1 1\n2 3 +1 2\n2 1 -1 3\n", {(2, 3)}),
        ("asym", "1 2 +1 1\n2 1 +1 2\n2 3 1 2\n2 1 -1 3\n", {(1, 2), (2, 3)}),
        ("sym", "1 2 -1 5\n2 3 1 9\n1 2 1 4\n2 3 -1 8\n2 3 1 7\n", {(2, 3)}),
        ("sym", "1 2 1\n\n1 2 -1\n1 2 1\n3 2 1\n3 2 -1\n", {(1, 2)}),
        ("bip", "1 2 1 1\n2 1 1 2\n2 1 -1 3\n", {(1, 2)}),
        ("sym", "1 2 1 1\n1 2 -1 2\n", set()),
        ("sym", "1 2 1 1\n", {(1, 2)}),
    ],
)
def test_a_dynamic_network_is_read_at_its_end(read, tmp_path, blocks, banner, events, expected):
    graph, _ = read(
        f"% {banner} dynamic\n% {len(events.split(chr(10))) - 1 - events.count(chr(10) * 2)}\n{events}"
    )
    assert edges_of(graph) == expected
    run("convert", tmp_path / "graph.txt", tmp_path / "g.fcg")
    assert edges_of(fc.read(tmp_path / "g.fcg")) == expected


def test_removals_are_never_ignored_in_silence(read):
    content = "% sym dynamic\n1 2 1 1\n2 3 1 2\n1 2 -1 3\n"
    for options in ({"header": True}, {"columns": (0, 1)}, {"delimiter": " "}):
        with contextlib.suppress(InputError):
            assert edges_of(read(content, **options)[0]) == {(2, 3)}
    with pytest.raises(InputError, match="line 5: expected two ids"):
        read(content + "7\n")


PIECES = [
    "#1",
    "% sym",
    "'a'",
    "1",
    "1.0",
    "source",
    "target",
    "\n",
    "\t",
    " ",
    ",",
    '"',
    "\\",
    "--",
    " #x",
    "|",
]


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_quoted_fields_under_a_bare_header_are_exact(read, delimiter):
    for seed in range(300):
        rng = random.Random(seed)
        labels = sorted(
            {"".join(rng.choices(PIECES, k=rng.choice([1, 1, 2, 4]))) for _ in range(4)} | {"1.0"}
        )
        rows = [rng.sample(labels, 2) for _ in range(rng.randint(0, 5))] + [["1.0", "1"]]
        if delimiter == "\t" and any("\t" in label and "\n" in label for label in labels):
            continue  # Such a field looks like rows that a stray quote has joined.
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
        graph, _ = read(f"source{delimiter}target\n{text.getvalue()}")
        assert edges_of(graph) == {tuple(sorted(row)) for row in rows}, text.getvalue()


def test_quotes_that_mean_less(read):
    assert read('source,target\n"1","-2"\n')[0].labels.tolist() == [-2, 1]
    assert read('"source","target"\n"1","2.0"\n"2","3.0"\n')[0].labels.tolist() == [1, 2, 3]
    assert read('source,target\n"a \\"b\\"","c\\""\n')[0].labels.tolist() == ['a "b"', 'c"']


@pytest.mark.parametrize("function", [fc.read, fc.as_graph, fc.count, fc.count_per_vertex])
def test_every_function_refuses_alike(tmp_path, function):
    (tmp_path / "g.txt").write_text("".join(f"{20 * v} {v % 7} {v % 7 + v % 5 + 1}\n" for v in range(99)))
    assert readings_of(function, tmp_path / "g.txt")[0]["columns"] == (1, 2)
