"""Cycles, partners and groups as tables, beside what NetworkX finds."""

import itertools
import math

import pytest
from command import run

import fourcycle as fc

nx = pytest.importorskip("networkx")
pytest.importorskip("pandas")


def random_network(seed, edges=45):
    return nx.relabel_nodes(nx.gnm_random_graph(20, edges, seed), "v{}".format)


def as_edges(cycle):
    return frozenset(map(frozenset, itertools.pairwise([*cycle, cycle[0]])))


@pytest.mark.parametrize("seed", range(8))
def test_the_cycles_in_own_ids(seed):
    network = random_network(seed)
    cycles = [cycle for cycle in nx.simple_cycles(network, 4) if len(cycle) == 4]
    u, v = cycles[0][:2]
    for options, expected in (
        ({}, cycles),
        ({"vertex": u}, [cycle for cycle in cycles if u in cycle]),
        ({"edge": (v, u)}, [cycle for cycle in cycles if frozenset((u, v)) in as_edges(cycle)]),
    ):
        rows = fc.cycle_table(network, **options).values.tolist()
        assert (len(rows), set(map(as_edges, rows))) == (len(expected), set(map(as_edges, expected)))
    assert [len(fc.cycle_table(network, limit=limit)) for limit in (0, 3, 10**30)] == [0, 3, len(cycles)]


def test_cycles_with_two_sides():
    graph = fc.Graph.from_edges([1, 1, 2, 2, 3], ["x", 1, "x", 1, "x"], bipartite=True)
    (row,) = fc.cycle_table(graph, vertex=1, side="right").to_dict("records")
    assert ({row["left1"], row["left2"]}, {row["right1"], row["right2"]}) == ({1, 2}, {"x", 1})
    for options in ({"vertex": 1}, {"edge": (3, 1)}, {"edge": 3}, {"side": "left"}, {"limit": -1}):
        with pytest.raises(fc.InputError):
            fc.cycle_table(graph, **options)


def test_too_many_cycles_for_a_table():
    with pytest.raises(MemoryError):
        fc.cycle_table(fc.Graph.from_biadjacency([[1] * 1000] * 1000))


@pytest.mark.parametrize("measure", ["common_neighbors", "cycles", "jaccard", "cosine"])
@pytest.mark.parametrize("edges", [14, 60])
def test_the_partners_of_a_vertex(measure, edges):
    network = random_network(1, edges)
    for u in network:
        near = {v: (set(network[u]), set(network[v])) for v in network if v != u}
        expected = {
            v: {
                "common_neighbors": len(a & b),
                "cycles": math.comb(len(a & b), 2),
                "jaccard": len(a & b) / len(a | b),
                "cosine": len(a & b) / math.sqrt(len(a) * len(b)),
            }[measure]
            for v, (a, b) in near.items()
            if a & b
        }
        table = fc.pair_table(network, vertex=u, measures=measure, top=5)
        assert table[measure].tolist() == pytest.approx(sorted(expected.values(), reverse=True)[:5])
        assert table[measure].tolist() == pytest.approx([expected[v] for v in table.second])


def test_all_pairs_are_ranked_by_common_neighbours_alone():
    assert fc.pair_table(fc.generators.grid(2, 2), measures=["cycles", "jaccard"]).jaccard.tolist() == [1, 1]
    with pytest.raises(fc.InputError, match="vertex"):
        fc.pair_table(fc.generators.grid(2, 2), measures="jaccard")


def groups_of(network, k, least):
    wing = network.copy()
    while weak := [
        (u, v)
        for u, v in wing.edges
        if sum(wing.has_edge(a, b) for a in wing[u] for b in wing[v] if a != v and b != u) < k
    ]:
        wing.remove_edges_from(weak)
    return {frozenset(group) for group in nx.connected_components(wing) if len(group) >= least}


@pytest.mark.parametrize("least", [4, 9, 15, 99])
@pytest.mark.parametrize("seed", range(5))
def test_the_groups(seed, least):
    parts = (
        random_network(seed),
        nx.complete_bipartite_graph(4, 4),
        nx.complete_graph(5),
        nx.grid_2d_graph(4, 4),
    )
    network = nx.disjoint_union_all(parts)
    highest = next((k for k in range(12, 0, -1) if groups_of(network, k, least)), 99)
    for k in (None, 1, 3):
        table = fc.group_table(network, k=k, min_vertices=least)
        found = table.groupby("group").vertex.apply(frozenset).tolist()
        assert set(found) == groups_of(network, k or highest, least)
        assert (found == sorted(found, key=len, reverse=True), set(table.k) <= {k or highest}) == (True, True)


def test_the_command_gives_the_same_tables(tmp_path):
    nx.write_edgelist(random_network(0), path := tmp_path / "g.txt", data=False)
    for arguments, table in (
        (["groups", "-k", 2], fc.group_table(path, k=2)),
        (
            ["pairs", "--vertex", "v3", "--measures", "cosine,cycles"],
            fc.pair_table(path, vertex="v3", measures=["cosine", "cycles"]),
        ),
    ):
        assert run(arguments[0], path, *arguments[1:]).rows == [
            list(table),
            *table.astype(str).values.tolist(),
        ]


def test_to_networkx():
    network = random_network(0, 14)
    assert nx.utils.graphs_equal(fc.as_graph(network).to_networkx(), network)
    sided = fc.Graph.from_edges([1, 2], [1, 1], bipartite=True).to_networkx()
    assert dict(sided.nodes(data="bipartite")) == {("left", 1): 0, ("left", 2): 0, ("right", 1): 1}
    assert sided.degree(("right", 1)) == 2


def test_a_plot_on_given_axes():
    pytest.importorskip("boost_histogram")
    axes = pytest.importorskip("matplotlib.figure").Figure().subplots()
    assert fc.plot_histogram([0, 0, 1, 2, 3, 3], ax=axes) is axes
    assert [bar.get_height() for bar in axes.patches] == [2, 1, 3]
