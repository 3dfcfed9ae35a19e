"""Each strategy and SIMD path of the engine against dense algebra and closed forms."""

import functools
import logging
from math import comb

import numpy as np
import oracle
import pytest

import fourcycle as fc
from fourcycle import _engine
from fourcycle._engine import Overrides, Task
from fourcycle._utils.resources import Resources

WAYS = {
    "flat": ("flat", Overrides()),
    "in place": ("in place", Overrides()),
    "walk": ("ranked", Overrides(hub_blocks=0)),
    "walk, guarded": ("ranked", Overrides(hub_blocks=0, no_copies=True)),
    "one block": ("ranked", Overrides(hub_blocks=1)),
    "all blocks": ("ranked", Overrides(hub_blocks=1000)),
    "all blocks, guarded": ("ranked", Overrides(hub_blocks=1000, no_copies=True)),
    "narrow blocks": ("ranked", Overrides(hub_blocks=3, mask_bytes=64 * 64)),
    "bands": ("ranked", Overrides(hub_blocks=0, band_bytes=4000)),
    "in place, no buffer": ("in place", Overrides(no_buffer=True)),
    "bands, no buffer": ("ranked", Overrides(hub_blocks=2, band_bytes=20_000, no_buffer=True)),
    "flat, scattered": ("flat", Overrides(scattered=True)),
    "in place, scattered": ("in place", Overrides(scattered=True)),
    "walk, scattered": ("ranked", Overrides(hub_blocks=0, scattered=True)),
    "one block, scattered": ("ranked", Overrides(hub_blocks=1, scattered=True, no_copies=True)),
    "bands, scattered": ("ranked", Overrides(hub_blocks=1, band_bytes=60_000, scattered=True)),
    "walk, unpacked": ("ranked", Overrides(hub_blocks=0, unpacked=True)),
    "bands, unpacked": ("ranked", Overrides(hub_blocks=1, band_bytes=60_000, unpacked=True, scattered=True)),
    "bands of blocks": ("ranked", Overrides(hub_blocks=1, band_bytes=40_000, no_copies=True)),
}
RANKED_WAYS = [way for way, (strategy, _) in WAYS.items() if strategy == "ranked"]


@pytest.fixture(params=_engine.SIMD_PATHS)
def simd(request, monkeypatch):
    if _engine.SIMD_PATHS.index(request.param) > _engine._native.BEST_PATH:
        pytest.skip(f"this processor cannot run {request.param}")
    monkeypatch.setenv("FOURCYCLE_SIMD", request.param)
    assert _engine.simd_path() == request.param


def run(graph, mode, way, threads=1, task=None, twins=False):
    strategy, overrides = WAYS[way]
    overrides = overrides._replace(twins=twins)
    size = {"total": 0, "edge": graph.num_edges}.get(mode, graph.num_vertices)
    out = np.zeros(size, np.int64)
    resources = Resources(threads=threads, max_memory=1 << 32)
    outcome = _engine.count(graph, mode, out, resources, task=task or Task(strategy), overrides=overrides)
    assert outcome.strategy == strategy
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


@pytest.mark.parametrize("way", ["walk", "one block", "bands"])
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


@pytest.mark.parametrize("way", ["walk", "bands of blocks"])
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


def test_overrides_reach_what_they_name():
    graph, _ = case(5, 1300)

    def outcome(way):
        resources = Resources(threads=3, max_memory=1 << 32)
        return _engine.count(graph, "total", None, resources, task=Task("ranked"), overrides=WAYS[way][1])

    assert outcome("walk")[2:] == (3, 1, 0)
    assert outcome("one block").hub_blocks == 1
    assert outcome("all blocks").hub_blocks > 1
    assert outcome("bands of blocks").bands > 1


@pytest.mark.parametrize("way", ["flat", "in place", "walk", "bands of blocks"])
@pytest.mark.parametrize("mode", ["total", "vertex", "edge"])
def test_tasks_add_up(way, mode):
    for seed in range(6):
        graph, expected = case(seed, 200)
        cuts = [0, *sorted(np.random.default_rng(seed).integers(0, graph.num_vertices, 3)), 2**32 - 1]
        tasks = [Task(WAYS[way][0], *cuts[i : i + 2]) for i in range(4)]
        np.testing.assert_array_equal(sum(run(graph, mode, way, 2, task) for task in tasks), expected[mode])


def test_many_more_threads_than_cores():
    for way in ("flat", "walk, guarded", "one block", "bands of blocks"):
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
@pytest.mark.parametrize("way", ["in place", "walk", "walk, scattered", "one block"])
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
@pytest.mark.parametrize("way", ["walk", "one block"])
def test_wedges_that_fill_each_number_of_lanes(way):
    # All the wedges of the one endpoint end at the same top, so each two lanes hold a cycle.
    for size in range(2, 19):
        adjacency = complete_bipartite(2, size).to_scipy().toarray().astype(bool)
        check(oracle.to_graph(adjacency, 0), bipartite_counts(2, size), way, threads=1)


@pytest.mark.usefixtures("simd")
@pytest.mark.parametrize("way", ["walk", "one block", "all blocks"])
@pytest.mark.parametrize("n", [4, 256, 257, 258, 259, 513, 600])
@pytest.mark.parametrize("shuffle_seed", [None, 0], ids=["as twins", "one by one"])
@pytest.mark.slow
def test_cliques(way, n, shuffle_seed):
    expected = {"total": 3 * comb(n, 4), "vertex": 3 * comb(n - 1, 3), "edge": (n - 2) * (n - 3)}
    check(oracle.to_graph(~np.eye(n, dtype=bool), shuffle_seed), expected, way, threads=2)


@pytest.mark.usefixtures("simd")
def test_tops_that_share_a_cell_of_the_hash_table():
    # The corners keep their order as ranks, and many that lie opposite one corner differ by a power of two.
    check(hypercube(17), {"total": comb(17, 2) * 2**15}, "walk, scattered", threads=2)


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
    work = _engine.plan(
        hubs_among_leaves(np.triu_indices(64, 1), 1_500_000), mode, "any", Resources(threads=1)
    )
    assert work.steps_per_edge < 2
    assert _engine.STRATEGIES[work.strategy] == "ranked"


@pytest.mark.parametrize("mode", ["total", "vertex", "edge"])
def test_the_planner_ranks_a_sparse_skewed_graph(mode):
    work = _engine.plan(
        fc.generators.chung_lu(25_000, 55_000, exponent=2.1), mode, "any", Resources(threads=1)
    )
    assert _engine.STRATEGIES[work.strategy] == "ranked"


def test_a_mapped_graph_gets_thin_bands_only_if_the_system_cannot_cache_it(tmp_path, monkeypatch):
    ids = np.random.default_rng(0).permutation(1000 * 1000)
    fc.Graph.from_edges(*ids[fc.generators.grid(1000, 1000).edges().T]).save(tmp_path / "grid.fcg")
    graph = fc.read(tmp_path / "grid.fcg")

    def strategy():
        return _engine.STRATEGIES[
            _engine.plan(graph, "edge", "any", Resources(threads=1, max_memory="20MiB")).strategy
        ]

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


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("way", ["flat", "in place", "walk", "one block", "bands"])
def test_a_total_carries_past_64_bits(way, threads):
    """A real total of that size needs billions of edges, so each worker's starts just below 2**64."""
    graph, expected = case(5, 90)
    strategy, overrides = WAYS[way]
    head_start = 2**64 - 2
    options = {"task": Task(strategy), "overrides": overrides._replace(head_start=head_start)}
    outcome = _engine.count(graph, "total", None, Resources(threads=threads), **options)
    assert expected["total"] > 2 * threads
    assert outcome.total == threads * head_start + expected["total"]


def test_an_unknown_mode_is_refused():
    graph = fc.generators.grid(3, 3)
    with pytest.raises(ValueError, match="no such mode"):
        _engine._native.Work(graph.indptr, graph.indices, (False, False), 4, 0, 0, 1, 1 << 30, None, None)
