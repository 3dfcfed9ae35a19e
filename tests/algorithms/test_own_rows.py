"""The same edges give the same graph in any container, and results follow the caller's rows."""

import pickle

import numpy as np
import pytest
from reading import edges_of, readings_of

import fourcycle as fc

pd, pl, pa = map(pytest.importorskip, ["pandas", "polars", "pyarrow"])

PER_EDGE = {
    "cycles": fc.count_per_edge,
    "wings": fc.wing_numbers,
    "orbits": fc.edge_orbits,
    "table": lambda *graph, **options: fc.edge_table(*graph, **options).cycles.to_numpy(),
}


def random_columns(seed):
    """Ends with loops and repeats, on one set or two sides, as numbers or as text."""
    rng = np.random.default_rng(seed)
    names = ("user", "item") if seed % 2 else ("source", "target")
    ends = rng.integers(14, size=(2, 90)).tolist()
    return dict(zip(names, [[f"n{v}" for v in ids] for ids in ends] if seed % 3 == 0 else ends, strict=True))


def cycles_through(columns):
    two_sides = "user" in columns
    rows = [((0, u), (two_sides, v)) for u, v in zip(*columns.values(), strict=True)]
    edges = {pair for u, v in rows if u != v for pair in ((u, v), (v, u))}
    return [
        sum((u, a) in edges and (b, v) in edges and a != v and b != u for a, b in edges) * (u != v)
        for u, v in rows
    ]


@pytest.mark.parametrize("seed", range(12))
def test_every_container_gives_one_graph_and_a_count_for_each_row(tmp_path, seed):
    columns = random_columns(seed)
    tables = pd.DataFrame(columns), pl.DataFrame(columns), pa.table(columns)
    tables[0].to_csv(tmp_path / "g.csv", index=False)
    expected = fc.read(tmp_path / "g.csv")
    for table in tables:
        for graph in (fc.as_graph(table), fc.Graph.from_edges(*(table[name] for name in columns))):
            assert (graph.labels.tolist(), edges_of(graph)) == (expected.labels.tolist(), edges_of(expected))
        assert fc.count_per_edge(table).tolist() == cycles_through(columns)
    if "source" in columns:
        assert fc.count_per_edge(zip(*columns.values(), strict=True)).tolist() == cycles_through(columns)


@pytest.mark.parametrize("function", PER_EDGE)
@pytest.mark.parametrize("seed", range(6))
def test_results_follow_a_shuffle_of_the_rows(function, seed):
    table, order = pd.DataFrame(random_columns(seed)), np.random.default_rng(seed).permutation(90)
    results = PER_EDGE[function](table)
    assert np.array_equal(PER_EDGE[function](table.iloc[order]), results[order])
    assert np.array_equal(PER_EDGE[function](fc.as_graph(table), pairs=table.iloc[order]), results[order])


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
def test_a_table_of_pairs_has_their_ids_as_given(library):
    square, pairs = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")], [("x", "a"), ("b", "a"), ("c", "c")]
    table = fc.edge_table(square, pairs=pairs, missing=-1, library=library)
    table = table.to_arrow() if library == "polars" else pa.table(table)
    assert [tuple(row.values()) for row in table.to_pylist()] == [
        ("x", "a", -1),
        ("b", "a", 1),
        ("c", "c", 0),
    ]
    assert fc.edge_table(square, pairs=pairs, missing=-1, top=2).cycles.tolist() == [1, 0]


def test_a_saved_graph_finds_its_columns_or_asks(tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.integers(30, size=(200, 4)), columns=["source", "target", "payer", "payee"])
    graph = fc.as_graph(table, columns=("payer", "payee"), bipartite=False)
    expected = fc.count_per_edge(graph, pairs=table).tolist()
    graph.save(tmp_path / "g.fcg")
    for copy in (fc.read(tmp_path / "g.fcg"), pickle.loads(pickle.dumps(graph))):
        assert fc.count_per_edge(copy, pairs=table).tolist() == expected
        others = table.assign(payee=table.payee[::-1].to_numpy())
        assert len(readings_of(fc.count_per_edge, copy, pairs=others, missing=-1)) > 1
