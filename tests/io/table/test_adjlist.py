"""Adjacency lists, Ligra's formats, and METIS files without a suffix."""

import io
import random

import numpy as np
import pytest
from reading import LETTERS, SQUARE, edges_of, meant, offered, refusal

import fourcycle as fc

nx = pytest.importorskip("networkx")


def written(graph, writer=None, **options):
    data = io.BytesIO()
    (writer or nx.write_adjlist)(graph, data, **options)
    return data.getvalue()


def pairs_of(graph):
    return {tuple(sorted(edge)) for edge in graph.edges()}


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";", ", "])
@pytest.mark.parametrize("kind", ["small", "large", "negative", "text", "mixed"])
def test_whatever_networkx_writes(read, delimiter, kind, blocks):
    names = {
        "small": lambda v: v,
        "large": lambda v: v * 10**17 + 5,
        "negative": lambda v: v - 5,
        "text": lambda v: f"Zoë{v}" if delimiter == " " else f"Zoë no. {v}",
        "mixed": lambda v: str(v) if v < 29 else "last",
    }
    expected = nx.gnm_random_graph(30, 40, seed=3)
    expected.add_nodes_from([31, 32])
    expected = nx.relabel_nodes(expected, names[kind])
    graph, _ = read(written(expected, delimiter=delimiter), format="adjlist")
    assert (edges_of(graph), set(graph.labels.tolist())) == (pairs_of(expected), set(expected))


@pytest.mark.parametrize("directed", [False, True])
def test_networkx_lists_are_recognised(read, directed):
    expected = nx.gnm_random_graph(20, 60, seed=1, directed=directed)
    graph, _ = read(written(expected))
    assert edges_of(graph) == pairs_of(expected)
    assert edges_of(read("1|2|4\n3|2|4\n", "g.adjlist", delimiter="|")[0]) == SQUARE


@pytest.mark.parametrize(
    "content",
    [
        "1 2 4\n2 3\n3 4\n4\n",
        "4 1 3\n3 2\n2 1\n",
        "1\t2 4\n2\t1 3\n3\t2 4\n4\t1 3\n",
        "1\t2,4\n2\t1,3\n3\t2,4\n4\t1,3",
        "1: 2, 4\n2: 3\n3: 4\n4:\n",
        "1:2 4\n2:3\n3:4\n4\n",
        "1 -> 2,4\n2 -> 3\n3 -> 4\n",
        "sep=;\n1;2;4\n2;3\n3;4\n",
        "1,2,4,\n2,3,,\n3,4,,\n,,,\n",
        '\ufeff% c\r\n "1" "2" 4.0 # remark\r\n\r\n2 3 \r\n  # c\r\n3\t4\r\n',
        "1 2 2 4\n2 1 3\n3 1 4\n4 0\n",
    ],
)
def test_other_styles(read, content, blocks):
    graph, _ = read(content, format="adjlist")
    assert (edges_of(graph), graph.num_vertices) == (SQUARE, 4)
    assert graph.dropped["repeats"] == 0


def test_text_labels_keep_their_order(read):
    graph, _ = read('Ann Lee: Bo, "Day, C"\nEve:\nBo: Ann Lee\n', format="adjlist")
    assert graph.labels.tolist() == ["Ann Lee", "Bo", "Day, C", "Eve"]
    graph, _ = read("a b a\nz\nb a\n", format="adjlist", bipartite=True)
    assert (graph.labels.tolist(), graph.num_left) == (["a", "z", "b", "b", "a"], 3)


@pytest.mark.parametrize("items", [10, 90])
def test_users_and_items_may_be_one_set(read, items, blocks):
    rng = random.Random(items)
    lists = [rng.sample(range(items), rng.randrange(8)) for _ in range(40)]
    content = "".join(" ".join(map(str, [user, *row])) + "\n" for user, row in enumerate(lists))
    pairs = {(user, item) for user, row in enumerate(lists) for item in row}
    graphs = {graph.num_left: edges_of(graph) for graph in offered(read, content, format="adjlist")}
    assert graphs == {40: pairs, None: {tuple(sorted(pair)) for pair in pairs if pair[0] != pair[1]}}


def test_the_lists_of_networkx_have_one_set(read):
    assert "one set" in refusal(read, written(nx.cycle_graph([1, 2, 3, 4])), bipartite=True)


@pytest.mark.parametrize(
    "content",
    [
        "4 4\n1 2 4\n2 3\n3 4\n4\n",
        "vertex,neighbours\n1,2,4\n3,2,4\n",
        "1 2 2 4\n2 2 1 3\n3 2 2 4\n4 2 1 3\n",
    ],
)
def test_sizes_names_and_degrees_are_no_ids(read, content):
    assert edges_of(meant(read, content, format="adjlist")[0]) == SQUARE


@pytest.mark.parametrize(
    "content", ["1\t2,7\t4,7\n3\t2,7\t4,7\n", "1 [2, 4]\n3 [2, 4]\n", "1::2::4\n3::2::4\n"]
)
def test_weights_and_brackets_are_no_ids(read, content):
    assert "no one id" in refusal(read, content, format="adjlist")


def test_attributes_are_refused_with_a_way_forward(read, tmp_path):
    square = nx.Graph(sorted(LETTERS))
    content = written(square, nx.write_multiline_adjlist)
    assert "read_multiline_adjlist" in refusal(read, content, format="adjlist")
    assert edges_of(fc.as_graph(nx.read_multiline_adjlist(tmp_path / "graph.txt"))) == LETTERS
    content = written(square, nx.write_edgelist)
    assert "edge list" in refusal(read, content, format="adjlist")
    assert edges_of(read(content, format="edgelist")[0]) == LETTERS


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1,2\n,3,4\n", {}, "line 2: the vertex is missing"),
        ('a,b\n# c\nb,"c\n', {}, "line 3: a quote is never closed"),
        ("1 2\n", {"columns": (0, 1)}, "columns does not apply"),
    ],
)
def test_bad_lists(read, content, options, message, blocks):
    assert message in refusal(read, content, format="adjlist", **options)


@pytest.mark.parametrize("bipartite", [None, True])
@pytest.mark.parametrize(("content", "vertices"), [("", 0), ("# c\n", 0), ("5\n7\n", 2), ("a\nb\n", 2)])
def test_lists_without_edges(read, content, vertices, bipartite):
    graph, _ = read(content, format="adjlist", bipartite=bipartite)
    assert (graph.num_vertices, graph.num_edges) == (vertices, 0)


def ligra(word, *parts):
    return "\n".join(map(str, [word, *(number for part in parts for number in part)])) + "\n"


@pytest.mark.parametrize("weighted", ["", "Weighted"])
def test_ligra(read, weighted, blocks):
    sparse = pytest.importorskip("scipy.sparse")
    expected = nx.gnm_random_graph(25, 30, seed=2)
    rows = nx.to_scipy_sparse_array(expected)
    weights = [-1.5] * rows.nnz if weighted else []
    content = ligra(weighted + "AdjacencyGraph", [25, rows.nnz], rows.indptr[:-1], rows.indices, weights)
    for text in (content, content.replace("\n", " ")):
        graph, _ = read(text)
        assert (edges_of(graph), graph.num_vertices) == (pairs_of(expected), 25)

    edges = [f"{u} {v} {'0.5' if weighted else ''}" for u, v in expected.edges()]
    assert edges_of(read(ligra(weighted + "EdgeArray", edges))[0]) == pairs_of(expected)

    dense = np.random.default_rng(0).random((5, 8)) < 0.4
    halves = sparse.csr_array(dense), sparse.csr_array(dense.T)
    lists = [[*half.indptr[:-1], *half.indices, *[7] * (half.nnz if weighted else 0)] for half in halves]
    content = ligra(weighted + "AdjacencyHypergraph", [5, dense.sum(), 8, dense.sum()], *lists)
    graph, _ = read(content)
    assert (edges_of(graph), graph.num_left) == (set(map(tuple, np.argwhere(dense).tolist())), 5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("AdjacencyGraph\n2\n", "1 of 2 sizes"),
        ("AdjacencyGraph\n2 2\n0 1\n1\n", "1 of 2 neighbours, so it is truncated"),
        ("WeightedAdjacencyGraph\n2 2\n0 1\n1 0\n5\n", "1 of 2 weights"),
        ("AdjacencyGraph\n2 2\n0 1\n1 0\n5 5\n", "2 more numbers"),
        ("AdjacencyGraph\n2 2\n0 1\n1 2\n", "neighbours must be whole numbers from 0 to 1"),
        ("AdjacencyGraph\n2 2\n0 1\n1 -1\n", "neighbours must be"),
        ("AdjacencyGraph\n2 2\n0 3\n1 0\n", "offsets must be"),
        ("AdjacencyGraph\n3 2\n0 2 1\n1 0\n", "never fall"),
        ("AdjacencyGraph\n2 2\n1 1\n1 0\n", "start at 0"),
        ("AdjacencyGraph\n2 2\n0 1\nx 0\n", "line 4: expected only numbers"),
        ("AdjacencyGraph\n2 99999999999\n0 1\n", "more than the file's"),
        ("AdjacencyGraph\n9999999999 0\n", "limit of 4,294,967,294"),
        ("AdjacencyHypergraph\n2 1 1 1\n0 1 0\n0 1\n", "different graphs"),
        ("EdgeArray\n0 1\n2\n", "truncated"),
        ("EdgeArray\n0 1\n2 0.5\n", "edge 2"),
        ("0 1\n", "line 1: expected AdjacencyGraph"),
    ],
)
def test_bad_ligra(read, content, message):
    assert message in refusal(read, content, format="ligra")


def metis(graph):
    lines = [" ".join(str(v + 1) for v in graph[u]) for u in range(len(graph))]
    return f"{len(graph)} {graph.number_of_edges()}\n" + "\n".join(lines) + "\n"


@pytest.mark.parametrize(("degree", "vertices"), [(2, 400), (2, 20000), (3, 1000), (4, 3000)])
def test_metis_without_a_suffix(read, degree, vertices):
    expected = nx.random_regular_graph(degree, vertices, seed=1)
    content = metis(expected)
    assert edges_of(read(content)[0]) == {(u + 1, v + 1) for u, v in pairs_of(expected)}
    assert "truncated" in refusal(read, content[: content.rindex("\n", 0, -99) + 1])


def test_metis_whose_first_lines_name_only_later_vertices(read):
    half = 20000
    expected = nx.Graph((u, half + (u + step) % half) for u in range(half) for step in (0, 1, 2))
    assert read(metis(expected))[0].num_edges == 3 * half


@pytest.mark.parametrize("weight", ["", " 1", " 7"])
@pytest.mark.parametrize("vertices", [12, 500, 30000])
def test_an_edge_list_that_starts_with_its_highest_id_is_no_metis(read, weight, vertices):
    edges = [(u, u - 1) for u in range(vertices, 1, -1)]
    content = "".join(f"{u} {v}{weight}\n" for u, v in edges)
    assert edges_of(read(content)[0]) == {(v, u) for u, v in edges}


@pytest.mark.parametrize("shape", [nx.path_graph, nx.cycle_graph, nx.star_graph, nx.wheel_graph])
@pytest.mark.parametrize("vertices", [7, 8, 12, 13, 400, 20000])
def test_sorted_edge_lists_are_no_metis(read, shape, vertices):
    edges = sorted((min(edge) + 1, max(edge) + 1) for edge in shape(vertices).edges())
    for rows in (edges[::-1], [edge[::-1] for edge in edges[::-1]]):
        assert edges_of(read("".join(f"{u} {v}\n" for u, v in rows))[0]) == set(edges)


@pytest.mark.parametrize("format", ["adjlist", "baskets"])
def test_lists_that_start_with_their_length(read, format, blocks):
    lists = [[1, 2, 3], [1, 2], [], [7], [3, 7]]
    content = "".join(" ".join(map(str, [len(items), *items])) + "\n" for items in lists)
    graph, _ = read(content, format=format, bipartite=True)
    assert edges_of(graph) == {(u, v) for u, items in enumerate(lists) for v in items}
    assert read("0\n1 0\n2 0 1\n3 0 1 2\n", format="adjlist")[0].num_edges == 6


@pytest.mark.parametrize("content", ["1: 2 4 -1\n2: 3 -1\n3: 4 -1\n4: -1\n", "1 2 4\n2 3 -1\n3 4 -1\n-1\n"])
def test_lists_that_end_with_minus_one(read, content, blocks):
    graph, notes = read(content, format="adjlist")
    assert (edges_of(graph), "end of a list" in notes) == (SQUARE, True)
    assert read("1 -1 2\n3 2 -1\n", format="adjlist")[0].num_edges == 4


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("spell", [int, "item{}".format])
def test_baskets(read, delimiter, spell, blocks):
    rng = random.Random(2)
    baskets = [list(map(spell, rng.sample(range(50), rng.randint(1, 8)))) for _ in range(60)]
    content = "".join(delimiter.join(map(str, basket)) + "\n" for basket in baskets)
    expected = {(line, item) for line, basket in enumerate(baskets) for item in basket}
    assert edges_of(read(content, format="baskets")[0]) == expected


@pytest.mark.parametrize(
    "content",
    [
        "% c\n3 4\n1 2\n1 2 3\n3 4\n",
        "3 4 1\n9 1 2\n8 1 2 3\n7 3 4\n",
        "3 4 10\n1 2\n1 2 3\n3 4\n5\n5\n6\n6\n",
        "3 4 11\n9 1 2\n8 1 2 3\n7 3 4\n5\n5\n6\n6\n",
    ],
)
@pytest.mark.parametrize("options", [{"name": "g.hgr"}, {"format": "baskets"}])
def test_hmetis(read, content, options):
    assert edges_of(read(content, **options)[0]) == {(1, 1), (1, 2), (2, 1), (2, 2), (2, 3), (3, 3), (3, 4)}
    assert "truncated" in refusal(read, content[: content.rindex("\n", 0, -1) + 1], "g.hgr")
