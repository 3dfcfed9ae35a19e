"""count_per_edge(pairs=...), and the search behind it."""

import numpy as np
import oracle
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reading import readings_of

import fourcycle as fc
from fourcycle._algorithms.pairs import edge_positions

SQUARE_WITH_TAIL = fc.Graph.from_edges(list("abcdd"), list("bcdae"))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("offsets", [np.uint32, np.uint64])
def test_rows_in_any_order_and_direction_with_repeats_and_loops(seed, offsets):
    adjacency = oracle.random_adjacency(seed)
    graph = oracle.to_graph(adjacency, shuffle_seed=seed, offsets=offsets)
    allowed = np.argwhere(adjacency | np.eye(len(adjacency), dtype=bool))
    sources, targets = np.random.default_rng(seed).choice(allowed, 300).T
    found = fc.count_per_edge(graph, pairs=(sources, targets))
    np.testing.assert_array_equal(found, oracle.edge_matrix(adjacency)[sources, targets])


@pytest.mark.parametrize("seed", range(10))
def test_the_first_pair_that_is_no_edge_is_named(seed):
    adjacency = oracle.random_adjacency(seed)
    sources, targets = np.random.default_rng(seed).integers(len(adjacency), size=(2, 100))
    row = np.flatnonzero(~adjacency[sources, targets] & (sources != targets))[0]
    with pytest.raises(
        fc.InputError, match=rf"row {row}, \({sources[row]}, {targets[row]}\), is not an edge"
    ):
        edge_positions(oracle.to_graph(adjacency, shuffle_seed=seed), (sources, targets))


@pytest.mark.parametrize("wrap", [list, tuple, np.array, lambda ids: pd.Series(ids, index=[9, 7, 8])])
def test_labels_in_any_kind_of_column(wrap):
    pairs = wrap(["e", "b", "c"]), wrap(["d", "a", "c"])
    assert fc.count_per_edge(SQUARE_WITH_TAIL, pairs=pairs).tolist() == [0, 1, 0]


def test_a_bipartite_pair_is_left_then_right():
    users, items = [1, 1, 2, 2, 3], [1, 2, 1, 2, 1]
    graph = fc.Graph.from_edges(users, items, bipartite=True)
    assert fc.count_per_edge(graph, pairs=(users, items)).tolist() == [1, 1, 1, 1, 0]
    with pytest.raises(fc.InputError, match=r"no right vertex has the label 3.*\(left, right\)"):
        fc.count_per_edge(graph, pairs=(items, users))


def test_a_hub_does_not_make_the_search_quadratic():
    leaves = np.arange(1, 500_001)
    hub = np.zeros_like(leaves)
    star = fc.Graph.from_edges(hub, leaves)
    np.testing.assert_array_equal(edge_positions(star, (leaves[::-1], hub)), leaves[::-1] - 1)


ROWS = [("e", "d"), ("b", "a"), ("c", "c")]
NAMED = {"weight": [1, 1, 1], "source": ["e", "b", "c"], "target": ["d", "a", "c"]}


@pytest.mark.parametrize(
    "pairs",
    [
        ROWS,
        tuple(ROWS),
        np.array(ROWS),
        np.array(ROWS).T,
        pd.DataFrame(NAMED),
        pl.DataFrame(NAMED),
        pa.table(NAMED),
    ],
    ids=type,
)
def test_edges_in_any_shape(pairs):
    assert fc.count_per_edge(SQUARE_WITH_TAIL, pairs=pairs).tolist() == [0, 1, 0]


def test_a_table_is_matched_to_the_graph_that_it_gave():
    ratings = pd.DataFrame({"user": [1, 1, 2, 2, 3], "film": ["x", "y", "x", "y", "x"]})
    assert fc.count_per_edge(ratings, pairs=ratings).tolist() == [1, 1, 1, 1, 0]
    assert fc.count_per_edge(ratings, pairs=(ratings.user, ratings.film)).tolist() == [1, 1, 1, 1, 0]


def test_exactly_two_pairs():
    for pairs in ([("a", "b"), ("d", "e")], (["a", "d"], ["b", "e"])):
        assert fc.count_per_edge(SQUARE_WITH_TAIL, pairs=pairs).tolist() == [1, 0]
    for pairs in (np.array([["a", "b"], ["d", "e"]]), [["a", "b"], ["d", "e"]], (("a", "b"), ("d", "e"))):
        options = readings_of(fc.count_per_edge, SQUARE_WITH_TAIL, pairs=pairs)
        counts = [fc.count_per_edge(SQUARE_WITH_TAIL, missing=-1, **each).tolist() for each in options]
        assert counts == [[1, 0], [1, -1]]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("spare_ids", [0, 3])
@pytest.mark.parametrize("max_memory", [None, "64MiB"])
def test_a_pair_that_is_no_edge_gets_the_missing_value(seed, spare_ids, max_memory):
    adjacency = oracle.random_adjacency(seed)
    expected = np.where(adjacency, oracle.edge_matrix(adjacency), -7)
    np.fill_diagonal(expected, 0)
    expected = np.pad(expected, (0, spare_ids), constant_values=-7)
    sources, targets = np.random.default_rng(seed).integers(len(expected), size=(2, 300))
    graph = oracle.to_graph(adjacency, shuffle_seed=seed)
    found = fc.count_per_edge(graph, pairs=(sources, targets), missing=-7, max_memory=max_memory)
    np.testing.assert_array_equal(found, expected[sources, targets])


def test_missing_does_not_hide_ids_of_the_wrong_type():
    with pytest.raises(fc.InputError, match="labels are text"):
        fc.count_per_edge(SQUARE_WITH_TAIL, pairs=([1], [2]), missing=0)
    with pytest.raises(fc.InputError, match="labels are integers"):
        fc.count_per_edge(fc.generators.grid(2, 2), pairs=(["0"], ["1"]), missing=0)


@pytest.mark.parametrize("missing", [0.5, float("nan"), "0", 2**63])
def test_missing_must_fit_the_result(missing):
    with pytest.raises(fc.InputError, match="missing must be a 64-bit integer"):
        fc.count_per_edge(SQUARE_WITH_TAIL, pairs=ROWS, missing=missing)


def test_a_table_gives_the_columns_that_the_graph_came_from():
    table = pd.DataFrame({"userId": [1, 1, 2, 2], "movieId": [1, 1, 1, 3], "tagId": [1, 2, 1, 2]})
    for graph in (
        fc.as_graph(table, columns=("userId", "tagId"), bipartite=True),
        fc.Graph.from_edges(table.tagId, table.userId, bipartite=True),
    ):
        for pairs in (table, table[["tagId", "userId"]], table.set_index("userId")):
            assert fc.count_per_edge(graph, pairs=pairs, missing=-1).tolist() == [1] * 4


@pytest.mark.parametrize("ids", [range(4), "abcd"])
def test_either_direction_works_if_the_sides_share_no_id(ids):
    a, b, c, d = ids
    graph = fc.as_graph([(a, c), (a, d), (b, c), (b, d)], bipartite=True)
    assert fc.count_per_edge(graph, pairs=[(c, a), (b, d), (d, a)]).tolist() == [1, 1, 1]
    assert fc.count_per_edge(graph, pairs=[(c, a), (a, b), (d, c)], missing=-1).tolist() == [1, -1, -1]


def test_missing_needs_pairs():
    with pytest.raises(fc.InputError, match="needs pairs"):
        fc.count_per_edge(SQUARE_WITH_TAIL, missing=0)


def test_no_pairs():
    assert fc.count_per_edge(SQUARE_WITH_TAIL, pairs=([], [])).tolist() == []


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ((["a"], ["z"]), "label 'z'"),
        ((["a", "b"], ["b"]), "2 sources but 1 targets"),
        (("a", "b"), "two columns"),
        ([("a", "b"), ("b", "c"), ("c", "d", "e")], "row 2 has 3 items"),
        ((np.zeros((2, 2)), np.zeros((2, 2))), "one-dimensional"),
        (pd.DataFrame({"a": ["a"]}), "two columns"),
        ({"a": "b", "c": "d"}, "two columns"),
    ],
)
def test_bad_pairs(pairs, message):
    with pytest.raises(fc.InputError, match=message):
        fc.count_per_edge(SQUARE_WITH_TAIL, pairs=pairs)
