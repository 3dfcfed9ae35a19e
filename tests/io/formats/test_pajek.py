"""Pajek's dialects, and its faults."""

import pytest
from reading import LETTERS, SQUARE, edges_of

import fourcycle as fc
from fourcycle import InputError

NAMES = '*Vertices 4\n1 "a"\n2 b 0.1 0.2 ic Red\n3 "c"\n4 "d" [1-3]\n'
EDGES = "1 2\n2 3\n3 4\n4 1\n"

pytestmark = pytest.mark.usefixtures("blocks")


@pytest.mark.parametrize(
    "content",
    [
        NAMES + '*Arcs :1 "x"\n*Arcs :2 "y"\n*Arcs\n1: 1 2 1\n1:2 3 1\n 2 : 3 4 1 l "a: b"\n4 1\n',
        NAMES + "*Arcslist\n1: 1 2 -4\n2\n\n2: -3 2 4\n",
        NAMES + '*Matrix :1 "x"\n0 1 0 0\n0 0 -1 0\n% c\n0 0 0 0\n0 0 0 0\n*Edges :2\n3 4 1 [2-*]\n4 1\n',
        "# v2\n" + NAMES + "*Links 4\n# source target weight\n" + EDGES,
        '*Vertices\n# id name\n30 "c"\n10 "a"\n0 "b"\n7 "d"\n*Links\n10 0\n0 30\n30 7\n7 10 0.5\n',
        '*Vertices 4\n0 "a"\n1 "b"\n2 "c"\n3 "d"\n*Edgeslist\n0 1 3\n2 1 3\n',
        "*Partition p\n*Vertices 4\n1\n1\n2\n2\n*Network n\n" + NAMES + "*Arcs\n" + EDGES,
        NAMES + "*Edges\n" + EDGES + "*Vector v\n*Vertices 4\n0.5\n1\n1\n1\n*Description\nsome words\n",
    ],
)
def test_dialects(read, content):
    graph, _ = read(content)
    assert edges_of(graph) == LETTERS


def test_labels(read):
    assert read('*Vertices 2\n2 "x \\"y\\" z" 1\n1 "7"\n*Edges\n')[0].labels.tolist() == ["7", 'x \\"y\\" z']
    assert read('*Vertices 3\n1 "a"\n2 "b"\n*Edges\n')[0].labels.tolist() == [1, 2, 3]
    assert read('*Vertices\n5 "a"\n9 "a"\n*Edges\n')[0].labels.tolist() == [5, 9]


def test_sides(read):
    arcs, wanted = "1 3\n2 3\n2 4\n", {(1, 3), (2, 3), (2, 4)}
    with pytest.raises(InputError, match="needs a second number"):
        read("*Vertices 4\n*Edges\n" + arcs, bipartite=True)
    for head, options in [
        ("*Vertices 4 2\n*Edges\n", {}),
        ("*Vertices 4\n*Bipartite 3\n", {}),
        ("*Vertices 4\n*Arcs\n", {"bipartite": True}),
    ]:
        graph, _ = read(head + arcs, **options)
        assert (edges_of(graph), graph.num_left) == (wanted, 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("% c\n\n*Vertices 4\n\n*Edges\n1 2\n% c\nx 4\n3 4\n", "line 8: "),
        ("*Vertices 4\n*Arcs\n1: 1 2\n1: 0 2\n", "line 4: "),
        ("*Vertices 4\n*Edges\n1 2\n3\n", "line 4: "),
        ("*Vertices 4\n*Edges\n1 2\n2,3\n", "line 4"),
        ("*Vertices 4\n*Edges\n1 2\n* Arcs\n2 3\n", "line 4"),
        ("*Vertices 4\n*Edgeslist\n1 2\n\n2 3 5\n", "line 5: "),
        ("*Vertices 4\n*Edgeslist\n1 2\n2 x\n", "line 4: "),
        ("*Vertices\n5 a\n9 b\n*Links\n5 9\n#\n5 6\n", "line 7: "),
        ("*Vertices 2\n1 a\n2 b\n3 c\n*Edges\n", "line 1: "),
        ("*Vertices 2\n1 a\n2 b\n*Edges\na b\n", "line 5: "),
        ("*Vertices many\n*Edges\n", "line 1: expected the number of vertices"),
        ("*Vertices 2 3\n*Edges\n", "first mode"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0\n1\n", "line 2: .* needs 4 values, but has 5"),
        ("*Vertices 2\n*Bipartite\n", "first vertex of the second side"),
        ("*Network n\n*Edges\n1 2\n", "line 2: .* lacks \\*Vertices"),
    ],
)
def test_faults(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("title", ["", "*Network n\n"])
def test_several_networks_are_read_one_at_a_time(read, title):
    first, second = title + "*Vertices 4\n*Edges\n1 3\n", title + "*Vertices 4\n*Edges\n" + EDGES
    with pytest.raises(InputError, match=f"line {first.count(chr(10)) + 1}: .* several networks"):
        read(first + second)
    assert edges_of(read(second)[0]) == SQUARE


def test_sections_that_are_not_read(read):
    content = "*Vertices 4\n*Edges\n1 2\n*Egdes\n2 3\n3 4\n4 1\n"
    with pytest.raises(InputError, match="line 4: "):
        read(content)
    assert edges_of(read(content.replace("Egdes", "Edges"))[0]) == SQUARE
    with pytest.raises(InputError, match=r"line 2: layers"):
        read("*Vertices 4\n*Intra\n1 1 2\n")
    assert edges_of(read("*Vertices 4\n*Edges\n1 2\n")[0]) == {(1, 2)}


def test_edges_without_their_heading(read):
    with pytest.raises(InputError, match="twice"):
        read(NAMES + EDGES + "*Arcs\n")
    assert edges_of(read(NAMES + "*Edges\n" + EDGES + "*Arcs\n")[0]) == LETTERS


@pytest.mark.parametrize(
    "content",
    [
        '*Vertices 4\n1 "a\n\nb"\n*Edges\n' + EDGES,
        "*Vertices 4\n*Edges\n" + EDGES + "\nThe end\nof 4 edges\n",
    ],
)
def test_stray_text_that_costs_no_edge(read, content):
    assert edges_of(read(content)[0]) == SQUARE


def test_fewer_edges_than_the_heading_gives(read):
    with pytest.raises(InputError, match=r"line 2: .*truncated"):
        read("*Vertices 4\n*Edges 5\n" + EDGES)


def test_a_section_costs_nothing_for_each_vertex(read):
    graph, _ = read("*Vertices 1000000\n" + "".join(f"*Arcs\n{row}\n" for row in EDGES.splitlines()) * 250)
    assert (graph.num_vertices, fc.count(graph)) == (1_000_000, 1)
