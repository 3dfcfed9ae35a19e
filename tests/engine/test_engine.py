"""Each strategy and SIMD path of the engine against dense algebra and closed forms."""

import functools
import logging
from math import comb

import numpy as np
import oracle
import plans
import pytest

import fourcycle as fc
from fourcycle import _engine
from fourcycle._engine import CreditPlace, Task
from fourcycle._utils.resources import Resources

WALK = {"strategy": "ranked", "hubs_per_mask": 0, "copy_room": 1 << 30, "merges_twins": False}
MASKS = WALK | {"hubs_per_mask": 2, "mask_room": 1 << 30}
WAYS = {
    "flat": {"strategy": "flat"},
    "flat, far": {"strategy": "flat", "far": 1},
    "in place": {"strategy": "in_place"},
    "in place, far": {"strategy": "in_place", "far": 1, "credit_place": CreditPlace.buffer},
    "walk": WALK,
    "walk, posted": WALK | {"copy_room": 0, "scattered": True},
    "far tops": WALK | {"near_tops": 8},
    "cut rows": WALK | {"full_batch": 12},
    "windows": WALK | {"near_tops": 40, "full_batch": 24, "copy_room": 0},
    "masks": MASKS,
    "few masks": MASKS | {"hubs_per_mask": 9, "mask_room": 4000, "most_cached_heads": 0},
    "masks, posted": MASKS | {"copy_room": 0, "scattered": True, "most_cached_heads": 0},
    "masks, unpacked": MASKS | {"most_packed_slots": 0},
    "masks, windows": MASKS | {"near_tops": 512, "full_batch": 20},
    "bands": WALK | {"band_room": 4000},
    "bands of masks": MASKS | {"band_room": 40_000, "credit_place": CreditPlace.buffer, "copy_room": 0},
}
RANKED_WAYS = [way for way, changes in WAYS.items() if changes["strategy"] == "ranked"]


@pytest.fixture(params=_engine.SIMD_PATHS)
def simd(request, monkeypatch):
    monkeypatch.setenv("FOURCYCLE_SIMD", request.param)
    assert _engine.simd_path() == request.param


def run(graph, mode, way, threads=1, task=_engine.WHOLE, twins=False):
    changes = WAYS[way] | {"threads": threads, "merges_twins": twins}
    # Edge counts can be wide unless the index is whole.
    if graph.indptr.itemsize == 8 and changes.get("credit_place") == CreditPlace.buffer:
        changes["wide_counts"] = True
    out = np.zeros({"total": 0, "edge": graph.num_edges}.get(mode, graph.num_vertices), np.int64)
    with plans.revised(**changes):
        outcome = _engine.count(graph, mode, out, Resources(max_memory=1 << 32), task=task)
    return outcome.total if mode == "total" else out


@functools.cache
def case(seed, max_vertices):
    adjacency = oracle.random_adjacency(seed, max_vertices)
    return solved(adjacency, seed if seed % 3 else None, np.uint64 if seed % 2 else np.uint32)


@functools.cache
def case_with_twins(seed, max_originals, most_twins):
    adjacency = oracle.with_twins(oracle.random_adjacency(seed, max_originals), seed, most_twins)
    return solved(adjacency, None, np.uint64 if seed % 2 else np.uint32)


def solved(adjacency, shuffle_seed, offsets):
    graph = oracle.to_graph(adjacency, shuffle_seed, offsets)
    a = adjacency.astype(float)
    return graph, {
        "total": oracle.total(adjacency),
        "vertex": oracle.per_vertex(adjacency),
        "edge": oracle.per_edge(adjacency, graph),
        "triangles": (a * (a @ a)).sum(axis=1) // 2,
    }


def check(graph, expected, way, threads, twins=False):
    for mode, counts in expected.items():
        if mode != "triangles" or way in RANKED_WAYS:
            np.testing.assert_array_equal(run(graph, mode, way, threads, twins=twins), counts, err_msg=mode)


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", WAYS)
def test_small_random_graphs(way):
    for seed in range(40):
        check(*case(seed, 90), way, threads=(1, 2, 3, 16)[seed // 2 % 4])


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", [way for way in RANKED_WAYS if way != "bands"])
@pytest.mark.slow
def test_graphs_with_several_blocks_and_long_lists(way):
    for seed, threads in [(15, 1), (5, 5), (13, 2)]:
        check(*case(seed, 1300), way, threads)


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", RANKED_WAYS)
def test_families_of_twins(way):
    for seed in range(30):
        check(*case_with_twins(seed, 30, 5), way, threads=(1, 2, 5)[seed % 3], twins=True)
    check(*case_with_twins(5, 60, 30), way, threads=2, twins=True)


@functools.cache
def case_with_two_sides(seed, max_originals):
    """Some have twins. Some have one edge within each side, so that only their degrees look two-sided."""
    originals = oracle.random_adjacency(seed, max_originals)
    adjacency = oracle.with_twins(originals, seed, 3) if seed % 2 else originals
    left = int(np.random.default_rng(seed).integers(2, len(adjacency) - 1))
    adjacency[:left, :left] = adjacency[left:, left:] = False
    if seed % 5 == 0:
        adjacency[[left - 1, left - 2, -1, -2], [left - 2, left - 1, -2, -1]] = True
    return solved(adjacency, None if seed % 2 else seed, np.uint32)


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", RANKED_WAYS)
def test_two_sides_that_are_ranked_apart(way):
    for seed in range(30):
        check(*case_with_two_sides(seed, 60), way, threads=(1, 2, 5)[seed % 3], twins=seed % 4 == 1)
    for seed in (4, 13):
        check(*case_with_two_sides(seed, 900), way, threads=2, twins=True)


def test_measures_that_share_ranks_agree_on_two_sides_that_are_not_declared():
    graph, _ = case_with_two_sides(4, 900)
    measures = ["cycles", "induced", "square_clustering", "orbits"]
    together = fc.vertex_table(graph, measures=measures)
    for measure in measures:
        alone = fc.vertex_table(graph, measures=measure)
        assert together[alone.columns].equals(alone)


@pytest.mark.parametrize("way", ["walk", "masks", "bands"])
def test_rows_that_only_look_like_twins(way):
    for seed in range(30):
        adjacency = oracle.with_twins(oracle.random_adjacency(seed, 30), seed)
        # Swapping the ends of two edges keeps every degree.
        edges = np.random.default_rng(seed).permutation(np.argwhere(adjacency))
        for (a, b), (c, d) in zip(edges[:3], edges[3:6], strict=False):
            old, new = ([a, b, c, d], [b, a, d, c]), ([a, d, c, b], [d, a, b, c])
            if len({a, b, c, d}) == 4 and adjacency[old].all() and not adjacency[new].any():
                adjacency[old], adjacency[new] = False, True
        check(*solved(adjacency, None, np.uint32), way, threads=2, twins=True)


@pytest.mark.parametrize("way", ["walk", "bands of masks"])
@pytest.mark.parametrize("mode", ["total", "vertex", "edge"])
def test_tasks_that_cut_through_families_add_up(way, mode):
    graph, expected = case_with_twins(5, 30, 6)
    for width in (1, 2, 7):
        tasks = [Task("ranked", first, first + width) for first in range(0, graph.num_vertices, width)]
        counts = sum(run(graph, mode, way, 2, task, twins=True) for task in tasks)
        np.testing.assert_array_equal(counts, expected[mode])


def test_the_planner_merges_twins_only_where_there_are_many(caplog):
    def merges(graph):
        caplog.clear()
        with caplog.at_level(logging.INFO, "fourcycle"):
            assert fc.count(graph) == fc.count(graph, method="array")
        return "twins merged" in caplog.text

    assert merges(case_with_twins(5, 60, 30)[0])
    assert not merges(fc.generators.kronecker(11))


def test_the_plans_reach_what_they_name():
    graph, _ = case(5, 1300)

    def outcome(way):
        with plans.revised(**WAYS[way], threads=3):
            return _engine.count(graph, "total", None, Resources())

    assert (outcome("walk").threads, outcome("walk").masks) == (3, 0)
    assert 0 < outcome("few masks").masks < 50 < graph.num_vertices < outcome("masks").masks
    assert outcome("bands of masks").bands > 2


@pytest.mark.parametrize("way", ["flat", "in place", "walk", "bands of masks"])
@pytest.mark.parametrize("mode", ["total", "vertex", "edge"])
def test_tasks_add_up(way, mode):
    for seed in range(6):
        graph, expected = case(seed, 200)
        cuts = [0, *sorted(np.random.default_rng(seed).integers(0, graph.num_vertices, 3)), 2**32 - 1]
        tasks = [Task("any", *cuts[i : i + 2]) for i in range(4)]
        np.testing.assert_array_equal(sum(run(graph, mode, way, 2, task) for task in tasks), expected[mode])


def test_many_more_threads_than_cores():
    for way in ("flat", "walk, posted", "masks", "bands of masks"):
        check(*case(5, 300), way, threads=64)


def complete_bipartite(a, b):
    return fc.Graph.from_biadjacency(np.ones((a, b), bool))


def hypercube(dimension):
    corners = np.arange(2**dimension).repeat(dimension)
    return fc.Graph.from_edges(corners, corners ^ np.tile(1 << np.arange(dimension), 2**dimension))


def bipartite_counts(a, b):
    per_vertex = [(a - 1) * comb(b, 2)] * a + [(b - 1) * comb(a, 2)] * b
    return {"total": comb(a, 2) * comb(b, 2), "vertex": per_vertex, "edge": (a - 1) * (b - 1)}


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", ["in place", "walk", "far tops", "masks"])
@pytest.mark.parametrize("size", [255, 256, 257, 65535, 65536, 65537, 100_000])
@pytest.mark.slow
def test_common_neighbours_around_the_counter_widths(way, size):
    graph = complete_bipartite(3, size)
    check(graph, bipartite_counts(3, size), way, threads=2)
    # With their rows in different orders, the three are not taken for twins.
    indices = graph.indices.copy()
    indices[size : 2 * size] = indices[:size][::-1]
    check(fc.Graph.from_csr(graph.indptr, indices), bipartite_counts(3, size), way, threads=2)


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", ["walk", "masks"])
def test_wedges_that_fill_each_number_of_lanes(way):
    # All the wedges of the one endpoint end at the same top, so each two lanes hold a cycle.
    for size in range(2, 19):
        adjacency = complete_bipartite(2, size).to_scipy().toarray().astype(bool)
        check(oracle.to_graph(adjacency, 0), bipartite_counts(2, size), way, threads=1)


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", ["walk", "masks", "masks, windows"])
@pytest.mark.parametrize("n", [4, 256, 257, 258, 259, 513, 600])
@pytest.mark.parametrize("shuffle_seed", [None, 0], ids=["as twins", "one by one"])
@pytest.mark.slow
def test_cliques(way, n, shuffle_seed):
    expected = {"total": 3 * comb(n, 4), "vertex": 3 * comb(n - 1, 3), "edge": (n - 2) * (n - 3)}
    check(oracle.to_graph(~np.eye(n, dtype=bool), shuffle_seed), expected, way, threads=2)


@pytest.mark.usefixtures("simd")
def test_tops_that_share_a_cell_of_the_hash_table():
    # The corners keep their order as ranks, and many that lie opposite one corner differ by a power of two.
    check(hypercube(17), {"total": comb(17, 2) * 2**15}, "far tops", threads=2)


@pytest.mark.parametrize("way", WAYS)
def test_hypercube(way):
    dimension = 9
    graph = hypercube(dimension)
    squares = comb(dimension, 2)
    check(graph, {"total": squares * 2 ** (dimension - 2), "vertex": squares, "edge": dimension - 1}, way, 2)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("sources", "targets", "n"),
    [([], [], 0), ([], [], 1), ([], [], 70), ([0], [1], 2), ([3] * 300, range(4, 304), 310)],
    ids=["empty", "one vertex", "isolated", "one edge", "star"],
)
def test_graphs_without_cycles(way, sources, targets, n):
    graph = fc.Graph.from_edges(list(sources), list(targets), num_vertices=n)
    check(graph, dict.fromkeys(["total", "vertex", "edge", "triangles"], 0), way, 3)
    assert fc.count(graph) == fc.count_per_vertex(graph).sum() == fc.count_per_edge(graph).sum() == 0


@pytest.mark.parametrize(
    ("make", "choice"),
    [
        (lambda: fc.generators.grid(300, 200), "in no order"),
        (lambda: complete_bipartite(2, 50_000), "in degree order"),
        (lambda: fc.generators.kronecker(13), "ranked"),
    ],
)
def test_the_planner_says_what_it_picked(make, choice, caplog):
    graph = make()
    with caplog.at_level(logging.INFO, "fourcycle"):
        assert fc.count(graph, threads=1) == fc.count(graph, method="array")
    assert choice in caplog.text


def hubs_among_leaves(hub_edges, leaves):
    stems = np.arange(leaves) % 64
    return fc.Graph.from_edges(*np.concatenate([hub_edges, [stems, 64 + np.arange(leaves)]], axis=1))


@pytest.mark.parametrize("mode", ["total", "vertex", "edge"])
def test_the_planner_finds_a_clique_that_its_sample_misses(mode):
    work = _engine.plan(hubs_among_leaves(np.triu_indices(64, 1), 1_500_000), mode, Resources(threads=1))
    assert work.plan["steps_per_edge"] < 2
    assert work.plan["strategy"].name == "ranked"


@pytest.mark.parametrize("mode", ["total", "vertex", "edge"])
def test_the_planner_ranks_a_sparse_skewed_graph(mode):
    work = _engine.plan(fc.generators.chung_lu(25_000, 55_000, exponent=2.1), mode, Resources(threads=1))
    assert work.plan["strategy"].name == "ranked"


def test_a_mapped_graph_gets_thin_bands_only_if_the_system_cannot_cache_it(tmp_path, monkeypatch):
    ids = np.random.default_rng(0).permutation(1000 * 1000)
    fc.Graph.from_edges(*ids[fc.generators.grid(1000, 1000).edges().T]).save(tmp_path / "grid.fcg")
    graph = fc.read(tmp_path / "grid.fcg")

    def strategy():
        return _engine.plan(graph, "edge", Resources(threads=1, max_memory="20MiB")).plan["strategy"].name

    assert strategy() == "flat"
    monkeypatch.setattr("fourcycle._utils.resources.free_memory", lambda *_: 10 << 20)
    assert strategy() == "ranked"


def test_a_small_graph_starts_no_thread():
    graph = oracle.to_graph(~np.eye(30, dtype=bool))
    assert _engine.count(graph, "total", None, Resources(threads=64)).threads == 1


def test_an_unusable_simd_path_is_refused(monkeypatch):
    monkeypatch.setenv("FOURCYCLE_SIMD", "mmx")
    with pytest.raises(fc.InputError, match="FOURCYCLE_SIMD"):
        fc.count(fc.generators.grid(2, 2))


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("threads", [1, 2, 24])
@pytest.mark.slow
def test_a_graph_that_is_large_enough_for_the_planned_paths(threads):
    graph = large_graph()
    for count in (fc.count, fc.count_per_vertex, fc.count_per_edge):
        np.testing.assert_array_equal(count(graph, threads=threads), by_the_paper(count))


@functools.cache
def large_graph():
    """It has far tops, masks, hubs whose rows are cut, and credits that outgrow the cache."""
    return fc.generators.chung_lu(400_000, 2_000_000, exponent=2.1)


@functools.cache
def by_the_paper(count):
    return count(large_graph(), method="array")
