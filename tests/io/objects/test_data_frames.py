"""Tables, lists of pairs and marked sides as input."""

import re
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reading import edges_of, readings_of

import fourcycle as fc

LIBRARIES = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}
LIBRARIES["batch"] = lambda columns: pa.RecordBatch.from_pydict(dict(columns))
RATINGS = {"userId": [1, 1, 2, 2, 3], "movieId": [1, 2, 1, 2, 1], "rating": [5.0, 3.5, 4.0, 1.0, 2.0]}
NAMES = [("source", "target"), ("userId", "movieId"), ("from", "to"), ("gene1", "gene2"), ("who", "what")]


@pytest.fixture(params=LIBRARIES)
def table_of(request):
    return LIBRARIES[request.param]


def outcome(source, **options):
    """The graph with its ids as text, and whether it was doubted. A refusal is None."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = fc.as_graph(source, **options)
        except fc.InputError:
            return None
    edges = sorted(sorted(map(str, ends)) for ends in graph.labels[graph.edges()].tolist())
    return edges, graph.num_left, graph.dropped, fc.count(graph), bool(caught)


@pytest.mark.parametrize("seed", range(60))
def test_a_frame_is_the_same_graph_in_memory_as_csv_and_as_parquet(seed, tmp_path):
    random = np.random.default_rng(seed)
    rows = int(random.integers(30, 300))
    names = NAMES[seed % len(NAMES)]
    columns = {}
    for name in names:
        ids = random.integers(1, 25, rows)
        columns[name] = [f"v{i}" for i in ids] if random.random() < 0.3 else ids
    if names != NAMES[-1]:
        extras = {"weight": random.random(rows).round(3), "timestamp": 1_600_000_000 + np.arange(rows)}
        columns |= {name: values for name, values in extras.items() if random.random() < 0.5}
        columns = dict(
            sorted(columns.items(), key=lambda item: item[0] not in names and random.choice([-1, 1]))
        )
    frame = pd.DataFrame(columns)
    frame = frame[random.random(rows) < 0.9] if random.random() < 0.5 else frame
    options = [{}, {}, {"bipartite": True}, {"bipartite": False}, {"columns": names[::-1]}][
        random.integers(5)
    ]
    frame.to_csv(tmp_path / "table.csv", index=False)
    frame.to_parquet(tmp_path / "table.parquet")

    expected = outcome(tmp_path / "table.csv", **options)
    assert expected is not None or names == NAMES[-1]
    others = [tmp_path / "table.parquet", frame, pl.from_pandas(frame), pa.Table.from_pandas(frame)]
    assert [outcome(source, **options) for source in others] == [expected] * len(others)


def test_the_names_choose_the_columns_and_the_sides(table_of):
    graph = fc.as_graph(table_of(RATINGS))
    assert (graph.num_left, graph.labels.tolist(), fc.count(table_of(RATINGS))) == (3, [1, 2, 3, 1, 2], 1)
    assert fc.as_graph(table_of(RATINGS), bipartite=False).num_left is None
    assert fc.as_graph(table_of(RATINGS), columns=("movieId", "userId")).num_left == 2


def test_each_side_keeps_the_type_of_its_ids(table_of):
    graph = fc.as_graph(table_of({"user": [7, 8], "film": ["Alien", "Alien"]}))
    assert graph.labels.tolist() == [7, 8, "Alien"]


def test_unclear_sides(table_of):
    table = table_of({"who": RATINGS["userId"], "what": RATINGS["movieId"]})
    assert readings_of(fc.count, table) == [{"bipartite": True}, {"bipartite": False}]
    assert fc.count(fc.as_graph(table, bipartite=True)) == 1


def test_unclear_ends(table_of):
    sources, targets = np.random.default_rng(0).integers(40, size=(2, 400))
    table = table_of({"when": 1_600_000_000 + 60 * np.arange(400), "one": sources, "other": targets})
    counts = [fc.count(fc.as_graph(table, **options)) for options in readings_of(fc.as_graph, table)]
    assert fc.count(fc.Graph.from_edges(sources, targets)) in counts


def test_rows_of_vertices_among_the_edges(table_of, read):
    columns = {"id": [1, 2, 3, 4, *[None] * 4], "source": [*[None] * 4, 1, 2, 3, 4]}
    columns["target"] = [*[None] * 4, 2, 3, 4, 1]
    assert fc.count(table_of(columns)) == fc.count(read(pd.DataFrame(columns).to_csv(index=False))[0]) == 1


def test_ids_that_are_local_to_a_type(table_of):
    kinds = {"source_type": ["a", "a", "b", "b"], "target_type": ["b", "b", "a", "a"]}
    table = table_of(kinds | {"source": [1, 2, 2, 1], "target": [1, 2, 1, 2]})
    assert fc.count(fc.as_graph(table, **readings_of(fc.as_graph, table)[0])) == 1


def test_numbered_columns_are_like_no_header():
    square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    for table in (pd.DataFrame(square), pl.DataFrame(square, orient="row")):
        assert (fc.count(table), fc.as_graph(table).num_left) == (1, None)


def test_in_pandas_an_integer_can_be_the_name_of_a_column():
    table = pd.DataFrame({5: [9, 9, 9, 9], 0: [0, 1, 2, 3], 1: [1, 2, 3, 0]})
    assert fc.count(fc.as_graph(table, columns=(0, 1), bipartite=False)) == 1


def test_the_index_of_a_grouped_frame_holds_the_edges():
    assert fc.count(pd.DataFrame(RATINGS).groupby(["userId", "movieId"]).mean()) == 1


@pytest.mark.parametrize(
    ("columns", "options"),
    [(RATINGS, {}), ({"a": list("wxyz"), "b": list("xyzw"), "size": [1] * 4}, {"bipartite": False})],
)
def test_an_index_is_the_first_column_as_in_csv(columns, options, tmp_path):
    frame = pd.DataFrame(columns).set_index(next(iter(columns)))
    frame.to_csv(tmp_path / "table.csv")
    frame.to_parquet(tmp_path / "table.parquet")
    sources = [frame, tmp_path / "table.csv", tmp_path / "table.parquet"]
    found = [outcome(source, **options)[:4] for source in sources]
    assert found[0] == found[1] == found[2]
    assert found[0][3] == 1


def test_a_crosstab_is_a_matrix():
    table = pd.crosstab(pd.Series(RATINGS["userId"], name="user"), pd.Series(RATINGS["movieId"], name="film"))
    assert edges_of(fc.as_graph(table, bipartite=True)) == edges_of(fc.Graph.from_biadjacency(table))


def test_an_empty_table_is_an_empty_graph():
    assert fc.as_graph(pd.DataFrame(RATINGS).head(0)).num_vertices == 0


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (RATINGS, {"columns": ("userId", "film")}, "no column is named 'film'"),
        (RATINGS, {"columns": (0, 7)}, "no column 7"),
        (RATINGS, {"columns": "userId"}, "two different names"),
        (RATINGS, {"bipartite": "yes"}, "bipartite must be True, False or None"),
        ({"user": [1, None], "item": [1, 2]}, {}, "column 'user' has a missing value in row 1"),
        ({"user": ["a", "b"], "item": ["c", None]}, {}, "column 'item' has a missing value in row 1"),
        ({"user": [1, 2]}, {}, "needs two columns"),
    ],
)
def test_bad_tables(table_of, columns, options, message):
    with pytest.raises(fc.InputError, match=message):
        fc.as_graph(table_of(columns), **options)


def test_tables_that_are_no_list_of_edges():
    with pytest.raises(fc.InputError, match=r"collect\(\)"):
        fc.as_graph(pl.LazyFrame(RATINGS))
    matrix = nx.to_pandas_adjacency(nx.Graph(["ab", "bc", "cd", "da"]))
    assert fc.count(matrix) == fc.count(pd.DataFrame(matrix.to_numpy())) == 1


def test_named_columns_decide_the_sides_as_their_table_does(table_of):
    table = table_of(RATINGS)
    assert fc.Graph.from_edges(table["userId"], table["movieId"]).num_left == 3
    assert fc.Graph.from_edges(table["userId"], table["movieId"], bipartite=False).num_left is None
    table = table_of({"crew": [1, 2, 2], "ship": [7, 7, 8], "mate": [2, 1, 2]})
    assert fc.Graph.from_edges(table["crew"], table["ship"]).num_left == 2
    assert len(readings_of(fc.Graph.from_edges, table["crew"], table["mate"])) == 2


@pytest.mark.parametrize("constructor", [fc.as_graph, fc.Graph.from_biadjacency])
def test_the_margins_of_a_crosstab_are_left_out(constructor):
    users, films = pd.Series(RATINGS["userId"], name="user"), pd.Series(RATINGS["movieId"], name="film")
    table = pd.crosstab("u" + users.astype(str), "f" + films.astype(str), margins=True, margins_name="Total")
    assert constructor(table).num_edges == 5


@pytest.mark.parametrize("wrap", [list, tuple, set, iter, lambda rows: nx.Graph(rows).edges])
def test_pairs_in_any_collection(wrap):
    graph = fc.as_graph(wrap([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("d", "e")]))
    assert (fc.count(graph), sorted(graph.labels)) == (1, list("abcde"))


@pytest.mark.parametrize(
    ("rows", "message"),
    [(["ab", "cd"], "row 0 is 'ab'"), ([(1, 2), 3], "row 1 is 3"), ([(1, None)], "missing")],
)
def test_bad_pairs(rows, message):
    with pytest.raises(fc.InputError, match=message):
        fc.as_graph(rows)


def test_options_for_arrays_and_graphs():
    rows = np.array([[9, 1, 1], [9, 1, 2], [9, 2, 1], [9, 2, 2]])
    graph = fc.as_graph(rows, columns=(1, 2), bipartite=True)
    assert fc.count(graph) == 1
    assert fc.count(fc.as_graph(np.ones((3, 3)), bipartite=True)) == 9
    assert fc.as_graph(graph, bipartite=True) is graph
    for source, options, message in [
        (graph, {"bipartite": False}, "has two sides"),
        (graph, {"columns": (0, 1)}, "columns applies to"),
        (rows, {"columns": (0, 3)}, "has no columns"),
        (rows.T[1:], {"columns": (0, 1)}, "for an edge_index"),
        (pd.DataFrame(RATINGS).to_records(), {}, "named fields"),
    ]:
        with pytest.raises(fc.InputError, match=message):
            fc.as_graph(source, **options)


@pytest.mark.parametrize("marks", [(0, 1), (False, True), ("event", "woman")])
def test_networkx_gives_its_sides(marks):
    given = nx.davis_southern_women_graph()
    mixed = nx.Graph()
    for node in sorted(given, key=lambda name: (name != "E1", name[::-1])):
        mixed.add_node(node, bipartite=marks[node not in given.graph["bottom"]])
    mixed.add_edges_from(given.edges)
    graph = fc.as_graph(mixed, bipartite=True)
    assert graph.labels[: graph.num_left].tolist() == [
        node for node in mixed if node in given.graph["bottom"]
    ]
    assert set(map(frozenset, graph.labels[graph.edges()].tolist())) == set(map(frozenset, given.edges))


def test_igraph_gives_its_sides():
    given = igraph.Graph.Bipartite([True, False, True, False, False], [(0, 1), (1, 2), (2, 3), (3, 0)])
    graph = fc.as_graph(given, bipartite=True)
    assert (graph.labels.tolist(), graph.num_left, fc.count(graph)) == ([1, 3, 4, 0, 2], 3, 1)


@pytest.mark.parametrize(
    ("marks", "message"),
    [
        ({0: 0, 1: 1}, "which the vertex 2 lacks"),
        ({0: 0, 1: 1, 2: 1}, "the edge (1, 2) joins two vertices with the same 'bipartite'"),
        ({0: 0, 1: 1, 2: 2}, "must have two values"),
    ],
)
def test_bad_sides(marks, message):
    path = nx.path_graph(3)
    nx.set_node_attributes(path, marks, "bipartite")
    with pytest.raises(fc.InputError, match=re.escape(message)):
        fc.as_graph(path, bipartite=True)


@pytest.mark.parametrize("most", [1, 5])
def test_a_word_of_a_vocabulary_is_no_margin(most):
    random = np.random.default_rng(0)
    counts = random.integers(1, most + 1, (40, 5)) * (random.random((40, 5)) < 0.3)
    table = pd.DataFrame(
        counts, [f"text {i}" for i in range(40)], ["abundance", "bee", "cat", "dog", "total"]
    )
    assert fc.Graph.from_biadjacency(table).num_edges == np.count_nonzero(counts)


def test_a_row_of_totals_is_no_edge(table_of):
    table = table_of({"source": [*"abcd", "Total"], "target": [*"bcda", None], "amount": [1, 1, -1, 1, 2]})
    assert fc.as_graph(table).num_vertices == 4
    assert fc.count_per_edge(table).tolist() == [1, 1, 1, 1, 0]
    assert fc.count_signed(table, sign="amount", per="row").unbalanced.tolist() == [1, 1, 1, 1, 0]
