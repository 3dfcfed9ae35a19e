"""Matrices as text, the names of a pandas table, and the base matrices of quasi-cyclic codes."""

import contextlib
import csv
import io
import pickle
import warnings

import numpy as np
import pytest
from reading import LETTERS, edges_of, meant, offered, readings_of, refusal

import fourcycle as fc

RNG = np.random.default_rng(5)
UPPER = np.triu(RNG.integers(1, 9, (12, 12)) * (RNG.random((12, 12)) < 0.3), 1)
ADJACENCY = UPPER + UPPER.T
COUNTS = RNG.integers(1, 30, (7, 11)) * (RNG.random((7, 11)) < 0.4)
PEOPLE = [f"Zoë, no. {number}" for number in range(12)]
PLANTS, BEES = [f"plant {number}" for number in range(7)], [f"bee{number}" for number in range(11)]
CYCLE = "0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n"
CYCLE_EDGES = {(0, 1), (1, 2), (2, 3), (0, 3)}
BASE = [[0, -1, 3, 1, 0], [2, 0, -1, 3, 0], [-1, 4, 1, 2, 0]]


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def cells(matrix, rows=None, columns=None):
    rows, columns = rows or range(len(matrix)), columns or range(matrix.shape[1])
    return {(rows[row], columns[column]) for row, column in np.argwhere(matrix).tolist()}


def undirected(pairs):
    return {tuple(sorted(pair)) for pair in pairs}


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";", ", "])
@pytest.mark.parametrize("style", ["%d", "%.18e", "%5.1f"])
def test_what_numpy_writes(read, delimiter, style, blocks):
    for matrix, expected, left in ((ADJACENCY, cells(UPPER), None), (COUNTS, cells(COUNTS), 7)):
        np.savetxt(data := io.BytesIO(), matrix, style, delimiter, header="a remark")
        graph, _ = read(data.getvalue(), format="matrix")
        assert (edges_of(graph), graph.num_left) == (expected, left)


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"sep": "\t"},
        {"sep": " "},
        {"sep": ";", "decimal": ","},
        {"index_label": "name"},
        {"quoting": csv.QUOTE_NONNUMERIC},
        {"sep": " ", "index_label": False, "quoting": csv.QUOTE_NONNUMERIC},  # As R's write.table does.
    ],
)
def test_what_pandas_writes_with_names(read, pd, style, blocks):
    graph, _ = read(pd.DataFrame(ADJACENCY / 2, PEOPLE, PEOPLE).to_csv(**style), format="matrix")
    assert (edges_of(graph), graph.labels.tolist()) == (undirected(cells(UPPER, PEOPLE, PEOPLE)), PEOPLE)
    graph, _ = read(pd.DataFrame(COUNTS, PLANTS, BEES).to_csv(**style), format="matrix")
    assert (edges_of(graph), graph.labels.tolist()) == (cells(COUNTS, PLANTS, BEES), PLANTS + BEES)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("dtype", [int, float, bool])
def test_what_pandas_writes_without_names(read, pd, index, header, dtype):
    for matrix, expected in ((ADJACENCY, cells(UPPER)), (COUNTS, cells(COUNTS))):
        content = pd.DataFrame(matrix > 0).astype(dtype).to_csv(index=index, header=header)
        assert edges_of(read(content, format="matrix")[0]) == expected


@pytest.mark.parametrize(
    "content",
    [
        "a,b,c,d\n" + CYCLE,
        "a 0 1 0 1\nb 1 0 1 0\nc 0 1 0 1\nd 1 0 1 0\n",
        ",d,c,b,a\na,1,0,1,0\nb,0,1,0,1\nc,1,0,1,0\nd,0,1,0,1\n",
        "Friends,,,,\n,,,,\n,a,b,c,d\na,,1,,1\nb,1,,1,\nc,,1,,1\nd,1,,1,\n,,,,\n",
        ";a;b;c;d;\na;NA;1;0;1;\nb;1;-;1;0;\nc;0;1;nan;1;\nd;1;0;1;x;\n",
        '"","a","b","c","d"\n"1",0,1,0,1\n"2",1,0,1,0\n"3",0,1,0,1\n"4",1,0,1,0\n',
        "sep=,\n#made-by,hand\n#id,a,b,c,d\na,0,1,0,1\n#x\nb,1,0,1,0\nc,0,1,0,1\nd,1,0,1,0\n",
        "4\na NA 1 0 2\nb 1 NA 1 0\nc 0 1 NA 1\nd 1 0 1 NA\n",
        "4 4\na b c d\n0 1 0 1\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
    ],
)
def test_other_styles(read, content, blocks):
    assert edges_of(read(content, format="matrix")[0]) == LETTERS


@pytest.mark.parametrize(
    ("rows", "columns"),
    [("1 2 3 4", "V1 V2 V3 V4"), ("7 8 9 5", "X7 X8 X9 X5"), ("a-1 b-1 c-1 d-1", "a.1 b.1 c.1 d.1")],
)
def test_names_that_r_respelled_are_one_set(read, rows, columns):
    lines = [f"{name},{line}" for name, line in zip(rows.split(), CYCLE.split(), strict=True)]
    graph, _ = read("\n".join(["," + columns.replace(" ", ","), *lines]), format="matrix")
    assert (list(map(str, graph.labels)), fc.count(graph)) == (rows.split(), 1)


def test_a_square_with_different_names_has_two_sides(read):
    graph, _ = read(",x,y\na,1,1\nb,1,1\n", format="matrix")
    assert (graph.num_left, fc.count(graph)) == (2, 1)


def test_only_unmistakable_matrices_are_recognised(read, pd):
    for frame in (pd.DataFrame(ADJACENCY, PEOPLE, PEOPLE), pd.DataFrame(ADJACENCY)):
        assert read(frame.to_csv())[0].num_edges == len(cells(UPPER))
    assert edges_of(read(pd.DataFrame(COUNTS, PLANTS, BEES).to_csv())[0]) == cells(COUNTS, PLANTS, BEES)
    edges = [[0, 1, 0], [1, 2, 0], [2, 0, 1]]
    named = pd.DataFrame(edges, ["e", "f", "g"], ["source", "target", "weight"])
    assert edges_of(read(named.to_csv())[0]) == {(0, 1), (1, 2), (0, 2)}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 1 0\n0 1 1\n0 0 0\n", {(0, 0), (0, 1), (1, 1), (1, 2)}),
        ("1 1 0\n0 1 1\n0 0 0\n", {(0, 1), (1, 2)}),
        (",b,d,c\na,1,1,0\nc,1,1,0\n", LETTERS),
        (",A,B,C\na,0,1,1\nb,1,0,0\nc,1,0,0\n", {("a", "b"), ("a", "c")}),
        ("id,7,5,9,3\na,2,0,0,0\nb,0,0,3,0\n", {("a", 7), ("b", 9)}),
        ("user,1,2,3\n1,1,1,0\n2,0,1,0\n3,1,0,0\n", {(1, 1), (1, 2), (2, 2), (3, 1)}),
    ],
)
def test_ambiguous_matrices(read, content, expected):
    assert expected in map(edges_of, offered(read, content, format="matrix"))


def test_a_first_column_of_numbers_may_name_the_rows(read):
    assert edges_of(read("id,x,y\n7,2,0\n5,0,3\n9,0,0\n4,0,0\n", format="matrix")[0]) == {(7, "x"), (5, "y")}


@pytest.mark.parametrize("width", [2, 3, 5])
@pytest.mark.parametrize("most", [1, 30])
def test_narrow_matrices_with_names(read, pd, width, most):
    counts = COUNTS[:, :width].clip(0, most)
    content = pd.DataFrame(counts, PLANTS, BEES[:width]).to_csv()
    assert edges_of(read(content)[0]) == cells(counts, PLANTS, BEES)


def test_several_columns_of_labels(read, pd):
    frame = pd.DataFrame(COUNTS, columns=BEES)
    frame.insert(0, "species", PLANTS)
    frame.insert(0, "family", list("AABBBCC"))
    assert edges_of(offered(read, frame.to_csv(index=False))[0]) == cells(COUNTS, PLANTS, BEES)


def test_distances_are_no_edges_unless_asked_for(read, pd):
    distances = np.abs(np.subtract.outer([0, 1.5, 4, 9], [0, 1.5, 4, 9]))
    content = pd.DataFrame(distances, PEOPLE[:4], PEOPLE[:4]).to_csv()
    assert [graph.num_edges for graph in offered(read, content)] == [6]


def test_totals_are_left_out(read, pd):
    frame = pd.DataFrame(COUNTS, PLANTS, BEES)
    frame.insert(0, "Num. of hosts sampled", 5)
    frame.loc['Abundance"'] = 9
    graph, notes = read(frame.to_csv(), format="matrix")
    assert (edges_of(graph), notes.count("left out")) == (cells(COUNTS, PLANTS, BEES), 2)
    renamed = frame.to_csv().replace("Num.", "Mr").replace("Abundance", "Bee")
    assert read(renamed, format="matrix")[0].num_edges == np.count_nonzero(frame)


def test_many_numbers_above_weights_are_names(read, pd):
    sensors = list(range(900, 780, -10))
    content = pd.DataFrame(ADJACENCY, columns=sensors).to_csv(index=False)
    assert edges_of(read(content, format="matrix")[0]) == undirected(cells(UPPER, sensors, sensors))


def test_a_first_row_of_weights_is_no_header(read):
    graph, _ = read("0 2 3 0\n1 0 0 0\n1 0 0 0\n0 0 0 0\n", format="matrix")
    assert edges_of(graph) == {(0, 1), (0, 2)}


def test_names_may_be_hashtags(read):
    graph, _ = read(",#a,#b,c\n#a,0,1,1\n#b,1,0,0\nc,1,0,0\n", format="matrix")
    assert edges_of(graph) == {("#a", "#b"), ("#a", "c")}


def test_repeated_names_give_way_to_positions(read):
    graph, notes = read(",x,y\na,1,0\na,0,1\nb,0,0\n", format="matrix")
    assert (graph.labels.tolist(), "by position" in notes) == ([0, 1, 2, "x", "y"], True)


@pytest.mark.parametrize(
    ("content", "place_or_cause"),
    [
        (CYCLE.replace("1,0,1,0", "1,0,1", 1), "line 2: "),
        (CYCLE.replace("1,0,1,0", "1,0,1,NA", 1), "line 2: value 4"),
        (CYCLE.replace("1,0,1,0", "1,0,1,no", 1), "line 2: value 4"),
        (CYCLE.replace(",", "/"), "delimiter"),
        ("5 4\n" + CYCLE, "5 rows"),
        (",a,b\n", "no matrix"),
        ("# nothing\n", "no matrix"),
    ],
)
def test_bad_matrices(read, content, place_or_cause, blocks):
    assert place_or_cause in refusal(read, content, format="matrix")


def test_a_pandas_table_gives_its_names(pd, tmp_path):
    plain = fc.Graph.from_adjacency(ADJACENCY)
    for axes in ({"index": PEOPLE, "columns": PEOPLE}, {"index": PEOPLE}, {"columns": PEOPLE}):
        graph = fc.Graph.from_adjacency(pd.DataFrame(ADJACENCY, **axes))
        assert (graph.labels.tolist(), graph.edges().tolist()) == (PEOPLE, plain.edges().tolist())
    ids = list(range(70, 0, -10))
    graph = fc.Graph.from_biadjacency(pd.DataFrame(COUNTS, ids))
    graph.save(tmp_path / "g.fcg")
    for copy in (graph, fc.read(tmp_path / "g.fcg"), pickle.loads(pickle.dumps(graph))):
        assert (edges_of(copy), copy.index(60, side="left")) == (cells(COUNTS, ids), 1)
    assert edges_of(fc.Graph.from_biadjacency(pd.DataFrame(COUNTS, PLANTS, BEES))) == cells(
        COUNTS, PLANTS, BEES
    )


def test_a_pandas_table_without_usable_names_keeps_its_positions(pd):
    for frame in (pd.DataFrame(COUNTS), pd.DataFrame(COUNTS, pd.date_range("2020-01-01", periods=7))):
        assert fc.Graph.from_biadjacency(frame).labels.tolist() == [*range(7), *range(11)]
    saved = pd.DataFrame(ADJACENCY, columns=list(map(str, range(12))))
    assert fc.Graph.from_adjacency(saved).labels.tolist() == list(range(12))
    with pytest.warns(UserWarning, match="same name"):
        assert fc.Graph.from_biadjacency(pd.DataFrame(np.eye(2), ["a", "a"])).labels.tolist() == [0, 1, 0, 1]
    two_sides = pd.DataFrame(np.ones((2, 2)), ["a", "b"], ["x", "y"])
    with pytest.raises(fc.InputError, match="from_biadjacency"):
        fc.Graph.from_adjacency(two_sides)
    assert fc.count(fc.Graph.from_biadjacency(two_sides)) == 1


def expanded(base, lift):
    identity = np.eye(lift, dtype=int)
    return np.block([[np.roll(identity, shift, axis=1) * (shift >= 0) for shift in row] for row in base])


def lines(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("seed", range(10))
def test_from_qc(seed):
    rng = np.random.default_rng(seed)
    lift, base = int(rng.integers(1, 12)), rng.integers(-4, 15, rng.integers(1, 6, 2)).clip(-1)
    for given in (base, base.tolist(), base.astype(float), np.ma.masked_less(base, 0)):
        graph = fc.Graph.from_qc(given, lift)
        assert (edges_of(graph), graph.num_left) == (cells(expanded(base, lift)), len(base) * lift)


@pytest.mark.parametrize(
    ("base", "lift", "message"),
    [
        ([[0, -2]], 3, "-2 in row 0, column 1"),
        ([[0.5]], 3, "0.5 in row 0"),
        ([[np.nan]], 3, "nan in row 0"),
        ([[True]], 3, "integers"),
        ([0, 1], 3, "two dimensions"),
        (BASE, 0, "positive integer"),
        (BASE, 2.5, "positive integer"),
        (BASE, 10**9, "limit of 4,294,967,294"),
        (np.zeros((900, 900)), 10**6, "of memory"),
    ],
)
def test_bad_arguments_of_from_qc(base, lift, message):
    with pytest.raises(fc.InputError, match=message):
        fc.Graph.from_qc(base, lift)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("5 3 7\n\n" + lines(BASE), {}),
        ("5 3 7\n\n" + lines(BASE) + "\n1 1 1 1 0\n", {}),
        ("# code\n3 5 7\n" + lines(BASE, "\t"), {"lift": 7}),
        (lines(BASE, ","), {"format": "qc", "lift": 7}),
        (lines(BASE).replace("-1", "-"), {"format": "qc", "lift": 7}),
        ("3 5\n" + lines(BASE), {"format": "qc", "lift": 7, "header": True}),
        (str(np.array(BASE)), {"format": "qc", "lift": 7}),
        (lines([f"{shift:.18e}" for shift in row] for row in BASE), {"name": "code.qc", "lift": 7}),
    ],
)
def test_base_matrix_files(read, content, options):
    assert edges_of(read(content, **options)[0]) == cells(expanded(BASE, 7))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("5 3 7\n" + lines(BASE[:2]), "line 1: .* truncated"),
        ("5 3 7\n" + lines(BASE)[:-3], "line 4: expected 5 shifts, but found 4"),
        ("5 3 7\n" + lines(BASE).replace("4", "-4"), "line 4: .*'-4'"),
        ("5 3 7\n" + lines(BASE).replace("4", "4+1"), "line 4: expected a shift"),
        ("1,,2\n3,,4\n", "line 1: a field is empty"),
        ("", "no base matrix"),
    ],
)
def test_bad_base_matrix_files(read, content, message):
    with pytest.raises(fc.InputError, match=message):
        read(content, "code.qc")


def test_the_lift_is_asked_for_or_confirmed(read, monkeypatch):
    expected = cells(expanded(BASE, 99))
    assert "--lift" in refusal(read, lines(BASE), "code.qc")
    assert edges_of(read(lines(BASE), name="code.qc", lift=99)[0]) == expected
    graph, notes = read("5 3 7\n" + lines(BASE), lift=99)
    assert (edges_of(graph), "lifted by 99" in notes) == (expected, True)
    assert "too large" in refusal(read, "5 3 500000000\n" + lines(BASE))
    monkeypatch.setattr("fourcycle._io.formats.sized._FREE_VERTICES", 10)
    assert "200" in refusal(read, "5 3 200\n" + lines(BASE))
    assert read("5 3 200\n" + lines(BASE), lift=200)[0].num_edges == 12 * 200


def test_a_base_matrix_is_no_plain_one():
    with pytest.raises(fc.InputError, match="from_qc"):
        fc.Graph.from_biadjacency(BASE)


def test_ordinary_matrices_are_no_base_matrices():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for matrix in (COUNTS, COUNTS > 0, np.ones((3, 6)), np.sign(COUNTS) * (-1) ** COUNTS, COUNTS / 7):
            assert fc.Graph.from_biadjacency(matrix).num_edges == np.count_nonzero(matrix)


@pytest.mark.parametrize("index", [False, True])
def test_a_base_matrix_from_pandas(read, pd, index):
    graph = meant(read, pd.DataFrame(BASE).to_csv(index=index), format="qc", lift=5)[0]
    assert edges_of(graph) == edges_of(fc.Graph.from_qc(BASE, 5))


def test_shifts_that_count_up_may_be_a_header(read):
    assert [graph.num_edges for graph in offered(read, "0 1 2 3\n0 2 4 1\n", format="qc", lift=5)] == [40, 20]


def test_matrices_in_parquet(read, pd):
    pytest.importorskip("pyarrow")
    graph, _ = read(pd.DataFrame(COUNTS, PLANTS, BEES).to_parquet(), format="matrix")
    assert edges_of(graph) == {(PLANTS[u], BEES[v]) for u, v in np.argwhere(COUNTS)}
    base = pd.DataFrame(BASE).rename(columns=str).to_parquet()
    assert edges_of(read(base, format="qc", lift=5)[0]) == edges_of(fc.Graph.from_qc(BASE, 5))


def test_a_base_matrix_with_empty_blocks_is_no_list_of_edges(read):
    assert readings_of(read, lines(BASE))[0] == {"format": "qc"}


def test_words_after_the_values(read, pd):
    frame = pd.DataFrame(COUNTS, PLANTS, BEES)
    for table in (frame.assign(remark="seen").reset_index(), frame.assign(plant=PLANTS)):
        assert edges_of(meant(read, table.to_csv(index=False))[0]) == cells(COUNTS, PLANTS, BEES)


@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 4), (3, 2)])
@pytest.mark.parametrize("corner", ["", "plant"])
def test_a_spoilt_cell_is_named(read, pd, row, column, corner):
    frame = pd.DataFrame(COUNTS, PLANTS, BEES).astype(object)
    frame.iloc[row, column] = "#DIV/0!"
    assert f"line {row + 2}: value {column + 1}" in refusal(read, frame.to_csv(index_label=corner))


@pytest.mark.parametrize("content", ["1 10\n\n1 12 11\n2 5 1\n2 7 4\n2 11 2\n", "a,\nb,\nc,\n"])
def test_tables_that_make_no_matrix_end_in_a_graph_or_an_error(read, content):
    with contextlib.suppress(fc.InputError):
        assert read(content, format="matrix")[0].num_vertices


def test_the_word_all_is_a_vertex(read, pd):
    words = ["all", "cat", "dog", "eel"]
    frame = pd.DataFrame(np.loadtxt(CYCLE.split(), int, delimiter=","), words, words)
    assert fc.count(fc.Graph.from_adjacency(frame)) == fc.count(read(frame.to_csv())[0]) == 1
