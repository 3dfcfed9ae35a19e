"""Wings, tips and top pairs, against peeling by brute force and closed forms."""

import itertools
import math
import re

import numpy as np
import oracle
import plans
import pytest
from command import run

import fourcycle as fc
from fourcycle._algorithms.groups import peeling, tips, top_pairs, wing_parts
from fourcycle._engine import SIMD_PATHS, _groups
from fourcycle._utils.resources import Resources

RATINGS = "user,film\n1,1\n1,2\n2,1\n2,2\n3,1\n3,7\n2,7\n"


def wing_matrix(adjacency):
    """Remove the edges in the fewest cycles, and count again from nothing."""
    left, numbers, level = adjacency.copy(), np.zeros(adjacency.shape, np.int64), 0
    while left.any():
        cycles = oracle.edge_matrix(left)
        level = max(level, cycles[left].min())
        removed = left & (cycles <= level)
        numbers[removed], left = level, left & ~removed
    return numbers


def tips_of_rows(matrix):
    common = matrix.astype(np.int64) @ matrix.T
    shared = common * (common - 1) // 2
    np.fill_diagonal(shared, 0)
    left, numbers, level = list(range(len(matrix))), [0] * len(matrix), 0
    while left:
        cycles = shared[np.ix_(left, left)].sum(axis=1)
        level = max(level, cycles.min())
        numbers[left.pop(cycles.argmin())] = level
    return numbers


def best_pairs(adjacency, vertices, top):
    common = adjacency.astype(np.int64) @ adjacency
    pairs = [[u, v, common[u, v], math.comb(common[u, v], 2)] for u, v in itertools.combinations(vertices, 2)]
    return sorted((pair for pair in pairs if pair[2]), key=lambda pair: -pair[2])[:top]


def random_biadjacency(seed):
    adjacency = oracle.random_adjacency(seed, 120)
    return adjacency[: len(adjacency) // 3, len(adjacency) // 3 :]


@pytest.fixture
def all_threads(monkeypatch):
    """Use every thread, however little work there is."""
    monkeypatch.setattr(wing_parts, "_STEPS_WORTH_A_CUT", 0)
    monkeypatch.setattr(wing_parts, "_STEPS_PER_EDGE_WORTH_A_CUT", 0)
    monkeypatch.setattr(tips, "_WEDGES_WORTH_A_THREAD", 1)
    monkeypatch.setattr(tips, "_STEPS_WORTH_THREADS", 0)


@pytest.fixture(params=[None, 0, 300, 10**15], ids=["as planned", "recount", "mixed", "never recount"])
def recounting(request, monkeypatch):
    """Set how many steps of a peeling a new count is worth."""
    count = peeling.Peeling.count
    if request.param is not None:
        monkeypatch.setattr(peeling.Peeling, "count", lambda *given: (count(*given)[0], request.param))


@pytest.mark.parametrize("seed", range(40))
def test_small_random_wing_numbers(seed, all_threads, monkeypatch):
    adjacency = oracle.random_adjacency(seed)
    graph = oracle.to_graph(adjacency, shuffle_seed=seed, offsets=[np.uint32, np.uint64][seed % 2])
    expected = wing_matrix(adjacency)[*graph.edges().T]
    np.testing.assert_array_equal(fc.wing_numbers(graph), expected)
    monkeypatch.setenv("FOURCYCLE_SIMD", SIMD_PATHS[seed % len(SIMD_PATHS)])
    np.testing.assert_array_equal(fc.wing_numbers(graph, threads=2), expected)
    with plans.revised("ranked", threads=3, copy_room=0, near_tops=8, full_batch=10):
        np.testing.assert_array_equal(fc.wing_numbers(graph, threads=1), expected)
    with pytest.raises(MemoryError) as refusal:
        fc.wing_numbers(graph, max_memory=1)
    np.testing.assert_array_equal(fc.wing_numbers(graph, max_memory=refusal.value.needed), expected)


@pytest.mark.parametrize("seed", range(12))
def test_small_random_k_wings(seed, recounting):
    adjacency = oracle.random_adjacency(seed)
    graph, numbers = oracle.to_graph(adjacency, shuffle_seed=seed), wing_matrix(adjacency)
    highest = int(numbers.max())
    for k in {0, 1, 2, highest // 3, highest // 2, highest, highest + 1, 2**70}:
        found = fc.k_wing(graph, k)
        fc.Graph.from_csr(found.indptr, found.indices)
        np.testing.assert_array_equal(found.to_scipy().toarray(), adjacency & (numbers >= min(k, 2**62)))


@pytest.mark.parametrize("seed", range(15))
def test_small_random_tip_numbers(seed, recounting, all_threads):
    matrix = random_biadjacency(seed)
    graph = fc.Graph.from_biadjacency(matrix)
    for side, rows in (("left", matrix), ("right", matrix.T)):
        expected = tips_of_rows(rows)
        assert fc.tip_numbers(graph, side=side, threads=1).tolist() == expected
        assert fc.tip_numbers(graph, side=side, threads=2 + seed % 4).tolist() == expected


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("top", [1, 5, 60, 10**12])
def test_small_random_pairs(seed, top, monkeypatch):
    monkeypatch.setattr(top_pairs, "_ENTRIES_WORTH_A_THREAD", 1)
    adjacency = oracle.random_adjacency(seed)
    table = fc.pair_table(oracle.to_graph(adjacency, shuffle_seed=seed), top=top, threads=1 + seed % 4)
    assert list(table) == ["first", "second", "common_neighbors", "cycles"]
    assert table.values.tolist() == best_pairs(adjacency, range(len(adjacency)), top)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("top", [3, 200])
def test_pairs_among_many_vertices_with_hubs(seed, top):
    """The hubs' rows are long enough to be skipped, and there are enough vertices for a trial."""
    random = np.random.default_rng(seed)
    matrix = random.random((700, 900)) < np.r_[[0.5] * seed, [0.002] * (900 - seed)]
    graph = fc.Graph.from_biadjacency(matrix)
    common = matrix.astype(np.float32) @ matrix.T.astype(np.float32)
    first, second = np.nonzero(np.triu(common, 1))
    order = np.argsort(-common[first, second], kind="stable")[:top]
    expected = np.column_stack([first, second, common[first, second]])[order]
    np.testing.assert_array_equal(fc.pair_table(graph, top=top, side="left").values[:, :3], expected)


def test_a_hub_does_not_make_the_pairs_quadratic():
    graph = fc.Graph.from_biadjacency(np.ones((2, 500_000), bool))
    assert fc.pair_table(graph, top=2, side="right").values.tolist() == [[0, 1, 2, 1], [0, 2, 2, 1]]
    assert fc.pair_table(graph, top=2).values.tolist() == [
        [0, 1, 500_000, math.comb(500_000, 2), "left"],
        [0, 1, 2, 1, "right"],
    ]


def test_rows_that_span_batches_and_many_levels():
    """The parts of a tight budget and the whole index agree with the k-wings, which use no index."""
    graph = fc.generators.chung_lu(3000, 40_000, exponent=2.0)
    numbers = fc.wing_numbers(graph)
    np.testing.assert_array_equal(fc.wing_numbers(graph, max_memory="8MiB", threads=2), numbers)
    for k in np.quantile(numbers, [0.2, 0.7, 1]).astype(int):
        np.testing.assert_array_equal(fc.k_wing(graph, k).edges(), graph.edges()[numbers >= k])


@pytest.mark.parametrize("max_memory", [None, "4MiB"])
def test_closed_forms(max_memory):
    assert set(fc.wing_numbers(1 - np.eye(150), max_memory=max_memory)) == {148 * 147}
    complete = fc.Graph.from_biadjacency(np.ones((40, 300)))
    assert set(fc.wing_numbers(complete, max_memory=max_memory)) == {39 * 299}
    assert set(fc.tip_numbers(complete, max_memory=max_memory)) == {39 * math.comb(300, 2)}
    assert set(fc.tip_numbers(complete, side="right", max_memory=max_memory)) == {299 * math.comb(40, 2)}


def test_tip_numbers_past_32_bits():
    widths = [200_000, 200_000, 150_000, 100_000]
    graph = fc.Graph.from_biadjacency(np.arange(200_000) < np.array(widths)[:, None])
    pairs = [math.comb(width, 2) for width in widths]
    expected = [2 * pairs[2], 2 * pairs[2], 2 * pairs[2], 3 * pairs[3]]
    assert fc.tip_numbers(graph).tolist() == expected
    assert min(expected) > 2**32


def test_a_long_cascade():
    assert fc.k_wing(fc.generators.grid(300, 300), 2).num_edges == 0
    assert set(fc.wing_numbers(fc.generators.grid(300, 300))) == {1}


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 4)])
@pytest.mark.parametrize("fill", [0, 1])
def test_graphs_without_cycles(shape, fill):
    graph = fc.Graph.from_biadjacency(np.full(shape, fill))
    assert fc.wing_numbers(graph).tolist() == [0] * graph.num_edges
    assert (fc.k_wing(graph, 0).num_edges, fc.k_wing(graph, 1).num_edges) == (graph.num_edges, 0)
    assert [fc.tip_numbers(graph, side=side).tolist() for side in ("left", "right")] == [
        [0] * n for n in shape
    ]
    assert len(fc.pair_table(graph)) == (6 if graph.num_edges else 0)


def test_a_wing_keeps_the_labels_and_the_sides():
    rows = [("ann", "x"), ("ann", "y"), ("bob", "x"), ("bob", "y"), ("cy", "y")]
    graph = fc.as_graph(rows, bipartite=True)
    wing = fc.k_wing(graph, 1)
    assert (wing.labels.tolist(), wing.num_left, wing.num_edges) == (graph.labels.tolist(), 3, 4)
    assert fc.wing_numbers(graph, pairs=[*rows[::-1], ("cy", "x")], missing=-1).tolist() == [
        0,
        1,
        1,
        1,
        1,
        -1,
    ]


@pytest.mark.parametrize(
    "function",
    [fc.wing_numbers, fc.tip_numbers, fc.pair_table, lambda g, **options: fc.k_wing(g, 9, **options)],
)
def test_a_refusal_names_a_budget_that_is_enough(function):
    graph = fc.Graph.from_edges(*fc.generators.chung_lu(500, 5000).edges().T, bipartite=True)
    with pytest.raises(MemoryError, match="needs at least") as refusal:
        function(graph, max_memory=1000)
    found = function(graph, max_memory=re.search(r"at least (.*?) of", str(refusal.value))[1])
    expected = function(graph)
    assert np.array_equal(getattr(found, "indices", found), getattr(expected, "indices", expected))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (fc.tip_numbers, "need two sides"),
        (lambda graph: fc.vertex_table(graph, measures="tip"), "need two sides"),
        (
            lambda graph: fc.tip_numbers(fc.as_graph([(0, 0)], bipartite=True), side="top"),
            "'left' or 'right'",
        ),
        (lambda graph: fc.k_wing(graph, -1), "k must be an integer"),
        (lambda graph: fc.k_wing(graph, 1.5), "k must be an integer"),
        (lambda graph: fc.pair_table(graph, top=0), "top must be a positive integer"),
        (lambda graph: fc.pair_table(graph, side="left"), "needs a bipartite graph"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(fc.InputError, match=message):
        call(fc.generators.grid(3, 3))


def test_the_tables_and_the_command(tmp_path):
    (path := tmp_path / "ratings.csv").write_text(RATINGS)
    assert fc.vertex_table(path, measures=["cycles", "tip"]).tip.tolist() == [1] * 6
    assert run("vertices", path, "--measures", "tip,cycles", "--side", "right", "--top", 1).rows == [
        ["vertex", "side", "tip", "cycles"],
        ["1", "right", "1", "2"],
    ]
    assert [row[2] for row in run("edges", path, "--measures", "wing").rows] == ["wing", *"1111111"]
    assert run("pairs", path, "--side", "right", "--top", 2).rows == [
        ["first", "second", "common_neighbors", "cycles"],
        ["1", "2", "2", "1"],
        ["1", "7", "2", "1"],
    ]
    table = fc.pair_table(path)
    assert run("pairs", path).rows == [list(table), *table.astype(str).values.tolist()]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("job", ["wings", "k-wing", "tips"])
def test_a_report_can_stop_the_work(job, threads):
    """Ctrl-C takes the same way out of the native loops as an error in the progress report."""
    graph = fc.Graph.from_biadjacency(np.random.default_rng(0).random((9000, 200)) < 0.3)
    work, fractions = peeling.Peeling(graph, threads, 2**30, Resources()), []
    entry_edges = np.empty(2 * graph.num_edges, np.uint32)
    work.keep(np.ones(graph.num_edges, bool), None, entry_edges)

    def report(done, total):
        fractions.append(done / total)
        raise KeyboardInterrupt

    calls = {
        "wings": lambda: wing_parts.fill_wings(work, np.zeros(graph.num_edges, np.int64), report),
        "k-wing": lambda: _groups.peel_to_k_wing(
            work.call(graph, report),
            entry_edges,
            fc.count_per_edge(graph),
            10**6,
            2**60,
        ),
        "tips": lambda: tips.find_tips(work, slice(0, 9000), report),
    }
    with pytest.raises(KeyboardInterrupt):
        calls[job]()
    assert len(fractions) == 1
    assert 0 <= fractions[0] < 1


@pytest.mark.parametrize("seed", range(6))
def test_hubs_whose_rows_are_searched_and_not_walked(seed, recounting):
    random = np.random.default_rng(seed)
    hubs = 1 + seed % 3
    matrix = random.random((400, 300)) < np.r_[[0.9] * hubs, [0.006] * (300 - hubs)]
    assert fc.tip_numbers(fc.Graph.from_biadjacency(matrix)).tolist() == tips_of_rows(matrix)
    adjacency = np.triu(random.random((400, 400)) < np.r_[[0.9] * hubs, [0.007] * (400 - hubs)][:, None], 1)
    graph = oracle.to_graph(adjacency | adjacency.T, shuffle_seed=seed)
    numbers = fc.wing_numbers(graph)
    for k in np.unique(numbers)[1:6]:
        assert {*map(tuple, fc.k_wing(graph, k).edges())} == {*map(tuple, graph.edges()[numbers >= k])}


@pytest.mark.parametrize("threads", [1, 2])
def test_long_chains(threads):
    n, edges = 100_000, fc.Graph.from_edges
    i = np.arange(n)
    band = edges(np.tile(i, 3), np.r_[i, i + 1, i + 2], bipartite=True)
    band_with_hub = edges(np.tile(i, 3), np.r_[0 * i, i + 1, i + 2], bipartite=True)
    for graph in (band, band_with_hub):
        assert set(fc.tip_numbers(graph, threads=threads)) == {1}
    fan = edges(np.r_[0 * i + n + 1, i], np.r_[i, i + 1])
    assert fc.k_wing(fan, 2, threads=threads).num_edges == 0
    two_fans = edges(np.r_[0 * i + n + 1, 0 * i + n + 2, i], np.r_[i, i, i + 1])
    assert fc.wing_numbers(two_fans, threads=threads).max() == n - 1
