"""Graph.from_edges on the columns of other libraries."""

import datetime
import subprocess
import sys
import zoneinfo

import numpy as np
import pytest

from fourcycle import Graph, InputError
from fourcycle._construct import columns as _columns


class Tensor:
    """Behaves like a PyTorch tensor on a GPU, which NumPy cannot read until it is moved."""

    def __init__(self, values, on_host=False):
        self.values, self.on_host, self.shape = np.asarray(values), on_host, np.shape(values)

    def __len__(self):
        return len(self.values)

    def __iter__(self):
        return (Tensor(value) for value in self.values)

    def __getitem__(self, part):
        return Tensor(self.values[part])

    def __array__(self, dtype=None, copy=None):
        assert self.on_host
        return self.values

    def detach(self):
        return self

    def cpu(self):
        return Tensor(self.values, on_host=True)


def pandas_series(dtype):
    def make(values):
        pd = pytest.importorskip("pandas")
        return pd.Series(pd.array(values), index=range(len(values), 0, -1)).astype(
            dtype or pd.array(values).dtype
        )

    return make


def arrow(values):
    return pytest.importorskip("pyarrow").array(values)


def polars(values):
    return pytest.importorskip("polars").Series(values)


COLUMNS = {
    "pandas": pandas_series(None),
    "pandas object": pandas_series(object),
    "pandas category": pandas_series("category"),
    "pandas index": lambda values: pytest.importorskip("pandas").Index(pandas_series(None)(values)),
    "pandas on arrow": lambda values: arrow(values).to_pandas(
        types_mapper=pytest.importorskip("pandas").ArrowDtype
    ),
    "arrow": arrow,
    "arrow chunks": lambda values: pytest.importorskip("pyarrow").chunked_array(
        [arrow(values)[:1], arrow(values)[1:]]
    ),
    "arrow dictionary": lambda values: arrow(values).dictionary_encode(),
    "polars": polars,
    "iterator": iter,
}
BIG = 2**53 + 1


@pytest.fixture(autouse=True)
def short_pieces(monkeypatch):
    monkeypatch.setattr(_columns, "_PIECE", 2)


@pytest.mark.parametrize("kind", COLUMNS)
@pytest.mark.parametrize(
    ("ids", "order"), [([BIG, -1, BIG + 1], [-1, BIG, BIG + 1]), (["b", "NA", ""], ["b", "NA", ""])]
)
def test_columns(kind, ids, order):
    graph = Graph.from_edges(COLUMNS[kind](ids), COLUMNS[kind]([*ids[1:], ids[0]]))
    assert (graph.labels.tolist(), graph.num_edges) == (order, 3)
    assert graph.labels[graph.index(COLUMNS[kind](ids))].tolist() == ids


@pytest.mark.parametrize("kind", COLUMNS)
@pytest.mark.parametrize("ids", [[BIG, 2, BIG, None], ["a", "b", "c", None]])
def test_a_missing_value_names_its_row(kind, ids):
    with pytest.raises(InputError, match="targets has a missing value in row 3"):
        Graph.from_edges([1, 2, 3, 4], COLUMNS[kind](ids))


def test_the_rows_of_an_edge_index():
    graph = Graph.from_edges(*Tensor([[0, 1, 1, 3, 4], [1, 0, 3, 1, 4]]), num_vertices=6)
    assert (graph.edges().tolist(), graph.num_vertices) == ([[0, 1], [1, 3]], 6)


def test_reading_imports_no_other_library(tmp_path):
    (tmp_path / "g.csv").write_text("a,b\n")
    code = (
        "import sys, fourcycle as fc; fc.read(sys.argv[1]); fc.Graph.from_edges(['a'], [1]); "
        "fc.Graph.from_adjacency([[0]]); "
        "print(*{'pandas', 'polars', 'pyarrow', 'scipy', 'torch', 'igraph'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path / "g.csv"]).strip() == b""


@pytest.mark.parametrize("others", [np.array([2, 1]), [b"2", b"1"], [2.0, "x"]])
def test_one_id_in_two_types_is_refused(others):
    with pytest.raises(InputError, match="differ only in type"):
        Graph.from_edges(others, ["1", "2"])
    assert Graph.from_edges(others, ["1", "2"], bipartite=True).num_vertices == 4


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_times_keep_their_zone(library):
    module, zone = pytest.importorskip(library), zoneinfo.ZoneInfo("Asia/Tokyo")
    times = [datetime.datetime(2024, 1, day, 9, tzinfo=zone) for day in (1, 2)]
    column = (
        module.Series(times).dt.convert_time_zone(zone.key) if library == "polars" else module.array(times)
    )
    labels = Graph.from_edges(column, [1, 2], bipartite=True).labels.tolist()
    assert [time.isoformat() for time in labels[:2]] == [time.isoformat() for time in times]


def test_a_pandas_adjacency_table_must_name_its_axes_alike():
    pd = pytest.importorskip("pandas")
    with pytest.raises(InputError, match="same order"):
        Graph.from_adjacency(pd.crosstab(pd.Series([0, 1, 2]), pd.Series([1, 2, 3])))
    for columns in ([0, 1], ["0", "1"], ["a", "b"]):
        assert Graph.from_adjacency(pd.DataFrame([[0, 1], [1, 0]], columns=columns)).num_edges == 1
