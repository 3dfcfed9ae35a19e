"""`vertex_table` and `edge_table`, and the same measures from the command."""

import sys

import networkx as nx
import numpy as np
import oracle
import pytest
from command import run

import fourcycle as fc
from fourcycle._cli import charts

LIBRARIES = ["pandas", "polars", "pyarrow"]
RATINGS = fc.Graph.from_edges([1, 1, 2, 2, 3], [1, 2, 1, 2, 1], bipartite=True)


def columns(table):
    if hasattr(table, "to_pydict"):
        return table.to_pydict()
    return {name: table[name].to_list() for name in table.columns}


@pytest.fixture
def ratings(tmp_path):
    (tmp_path / "ratings.csv").write_text("user,film\n1,1\n1,2\n2,1\n2,2\n3,1\n3,7\n2,7\n")
    return tmp_path / "ratings.csv"


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("library", LIBRARIES)
def test_tables_agree_with_the_oracle(seed, library):
    adjacency = oracle.random_adjacency(seed)
    ids = [f"v{v}" if seed % 2 else 100 - v for v in range(len(adjacency))]
    given = nx.from_numpy_array(adjacency, nodelist=ids)
    found = columns(
        fc.vertex_table(given, measures=["degree", "square_clustering", "cycles"], library=library)
    )
    assert list(found) == ["vertex", "degree", "square_clustering", "cycles"]
    assert found["vertex"] == ids
    assert found["degree"] == adjacency.sum(axis=1).tolist()
    assert found["cycles"] == oracle.per_vertex(adjacency).tolist()
    assert found["square_clustering"] == pytest.approx(list(nx.square_clustering(given).values()))

    found, cycles = columns(fc.edge_table(given, library=library)), oracle.edge_matrix(adjacency)
    assert list(found) == ["source", "target", "cycles"]
    expected = [(ids[u], ids[v], cycles[u, v]) for u, v in np.argwhere(np.triu(adjacency))]
    assert list(zip(*found.values(), strict=True)) == expected


@pytest.mark.parametrize("library", LIBRARIES)
def test_two_sides_with_the_same_ids(library):
    assert columns(fc.vertex_table(RATINGS, library=library)) == {
        "vertex": [1, 2, 3, 1, 2],
        "side": ["left"] * 3 + ["right"] * 2,
        "cycles": [1, 1, 0, 1, 1],
    }
    films = fc.vertex_table(RATINGS, measures="degree", side="right", top=1, library=library)
    assert columns(films) == {"vertex": [1], "side": ["right"], "degree": [3]}
    edges = fc.edge_table(RATINGS, top=2, library=library)
    assert columns(edges) == {"left_side": [1, 1], "right_side": [1, 2], "cycles": [1, 1]}


@pytest.mark.parametrize("measure", ["cycles", "degree", "square_clustering"])
@pytest.mark.parametrize("top", [1, 7, 1000])
def test_top_sorts_by_the_first_measure_and_ties_keep_their_order(measure, top):
    graph = oracle.to_graph(oracle.random_adjacency(3))
    whole = fc.vertex_table(graph, measures=[measure, "degree"])
    expected = whole.sort_values(measure, ascending=False, kind="stable").head(top)
    assert columns(fc.vertex_table(graph, measures=[measure, "degree"], top=top)) == columns(expected)


@pytest.mark.parametrize("library", LIBRARIES)
def test_ids_keep_their_types(library):
    graph = fc.Graph.from_edges([7, 8], ["Alien", "Alien"], bipartite=True)
    edges = columns(fc.edge_table(graph, library=library))
    assert (edges["left_side"], edges["right_side"]) == ([7, 8], ["Alien", "Alien"])
    assert columns(fc.vertex_table(graph, side="left", library=library))["vertex"] == [7, 8]
    if library == "pandas":
        assert columns(fc.vertex_table(graph))["vertex"] == [7, 8, "Alien"]
        assert columns(fc.vertex_table(nx.grid_2d_graph(1, 2)))["vertex"] == [(0, 0), (0, 1)]
    else:
        with pytest.warns(UserWarning, match="'vertex' has them as text"):
            assert columns(fc.vertex_table(graph, library=library))["vertex"] == ["7", "8", "Alien"]


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_graph_with_no_vertices(library):
    graph = fc.Graph.from_edges([], [], bipartite=True)
    assert columns(fc.vertex_table(graph, library=library, top=3)) == {"vertex": [], "side": [], "cycles": []}
    assert len(fc.edge_table(graph, library=library)) == 0


def test_a_table_can_be_changed():
    table = fc.vertex_table(RATINGS)
    table.loc[0, ["vertex", "cycles"]] = 9
    assert (table.vertex[0], RATINGS.labels[0]) == (9, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measures": ["cycle"]}, "must be one of cycles, degree, .*not 'cycle'"),
        ({"measures": []}, "at least one of cycles"),
        ({"measures": None}, "not None"),
        ({"side": "left"}, "needs a bipartite graph"),
        ({"top": 0}, "top must be a positive integer"),
        ({"library": "numpy"}, "library must be one of 'pandas', 'polars', 'pyarrow'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(fc.InputError, match=message):
        fc.vertex_table(fc.generators.grid(2, 2), **options)


def test_a_missing_library_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(ImportError, match="'polars' extra"):
        fc.edge_table(RATINGS, library="polars")


def test_degrees_do_not_wrap_around():
    star = fc.Graph.from_biadjacency(np.ones((1, 70_000), bool))
    assert (star.degrees * (star.degrees - 1))[:2].tolist() == [70_000 * 69_999, 0]


def test_to_scipy_is_the_symmetric_matrix_and_a_copy():
    adjacency = oracle.random_adjacency(1)
    graph = oracle.to_graph(adjacency, shuffle_seed=1)
    matrix = graph.to_scipy()
    matrix.sort_indices()
    np.testing.assert_array_equal((matrix @ matrix).toarray(), adjacency.astype(int) @ adjacency)
    assert not np.shares_memory(matrix.indices, graph.indices)


def test_the_command_gives_the_same_table(ratings):
    table = fc.vertex_table(ratings, measures=["degree", "cycles"], side="right", top=2)
    rows = run("vertices", ratings, "--measures", "degree,cycles", "--side", "right", "--top", 2).rows
    assert rows == [list(table), *table.astype(str).values.tolist()]
    assert rows[1:] == [["1", "right", "3", "2"], ["2", "right", "2", "1"]]


def test_a_histogram_shows_the_first_measure_of_one_side(ratings):
    lines = run(
        "vertices", ratings, "--measures", "degree", "--side", "left", "--histogram"
    ).output.splitlines()
    assert [line.split()[:4] for line in lines] == [["degree", "left", "vertices"], ["2", "-", "3", "3"]]


def test_each_bar_stands_over_its_own_label(monkeypatch):
    from matplotlib.figure import Figure

    drawn = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: drawn.extend(figure.axes))
    charts.plot_histogram(fc.histogram([0, 0, 1, 5, 6, 7]), charts.Subject("cycles", "edge"), "", None, "png")
    labels = {round(text.get_position()[0], 6): text.get_text() for text in drawn[0].get_xticklabels()}
    bars = {labels[round(bar.get_center()[0], 6)]: bar.get_height() for bar in drawn[0].patches}
    assert bars == {"0": 2, "1": 1, "2\N{EN DASH}3": 0, "4\N{EN DASH}7": 3}


@pytest.mark.parametrize(
    ("flags", "cycles"),
    [
        (["--vertex", "3"], 1),
        (["--vertex", "2", "--side", "left"], 2),
        (["--vertex", "2", "--side", "right"], 1),
        (["--edge", "2,1"], 2),
        (["--edge", "1,2"], 1),
    ],
)
def test_listing_through_an_id(ratings, flags, cycles):
    assert len(run("list", ratings, *flags).rows) == 1 + cycles


def test_listing_through_ids_that_are_text(tmp_path):
    (tmp_path / "g.csv").write_text('source,target\n"a,b",7\n7,c\nc,d\nd,"a,b"\n')
    for flags in (["--vertex", "7"], ["--edge", '"a,b",d']):
        assert sorted(run("list", tmp_path / "g.csv", *flags).rows[1]) == ["7", "a,b", "c", "d"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("list --vertex 1", 1, "2 vertices have the id '1': pass --side left or --side right"),
        ("list --vertex 99999999999999999999", 1, "no vertex has the id"),
        ("list --edge 7,3", 1, "--edge LEFT,RIGHT: no left vertex has the id '7'"),
        ("list --edge 1,7", 1, "no edge joins '1' and '7'"),
        ("list --edge 1", 2, "expected two ids"),
        ("list --side left", 2, "needs that flag"),
        ("vertices --side left --no-bipartite", 1, "--side needs two sides"),
        ("vertices --measures cycles,size", 2, "not 'size'"),
        ("vertices --measures square_clustering --histogram", 1, "must be a count"),
        ("edges --measures degree", 2, "a measure for each edge must be one of cycles"),
    ],
)
def test_bad_flags(ratings, arguments, status, message):
    verb, *flags = arguments.split()
    outcome = run(verb, ratings, *flags, "--quiet")
    assert (outcome.status, outcome.output, outcome.notes.count("\n")) == (status, "", 1)
    assert message in outcome.notes


def test_quiet_leaves_out_the_note(ratings):
    assert run("count", ratings, "--quiet") == (0, "2\n", "")


@pytest.mark.parametrize("seed", range(5))
def test_the_note_tells_two_directions_from_repeats(seed, tmp_path):
    rows = [(u, v) for u, v in np.random.default_rng(seed).integers(12, size=(90, 2)).tolist() if u != v]
    (tmp_path / "g.txt").write_text("".join(f"{u} {v}\n" for u, v in rows))
    both = sum((v, u) in rows for u, v in set(rows)) // 2
    notes = run("count", tmp_path / "g.txt").notes
    assert (
        f"{both} edges given in both directions; dropped {len(rows) - len(set(rows))} repeated edges" in notes
    )
