"""Tensors and PyTorch Geometric. CI runs these in a stage of their own, since torch is large."""

import itertools
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import oracle
import pytest

import fourcycle as fc

torch = pytest.importorskip("torch")
geometric = pytest.importorskip("torch_geometric")
Batch, Data, HeteroData = geometric.data.Batch, geometric.data.Data, geometric.data.HeteroData

pytestmark = pytest.mark.filterwarnings("ignore:Sparse")

LAYOUTS = {
    "dense": lambda matrix: matrix,
    "bool": lambda matrix: matrix.bool(),
    "bfloat16": lambda matrix: matrix.bfloat16(),
    "with a gradient": lambda matrix: matrix.requires_grad_(),
    "coo": lambda matrix: matrix.to_sparse_coo(),
    "coo with a gradient": lambda matrix: matrix.to_sparse_coo().requires_grad_(),
    "csr": lambda matrix: matrix.to_sparse_csr(),
    "csc": lambda matrix: matrix.to_sparse_csc(),
    "bsr": lambda matrix: matrix.to_sparse_bsr((1, 1)),
}


def transform(data):
    from fourcycle.pyg import AddCycleCounts

    return AddCycleCounts()(data)


def data_of(adjacency, seed=0):
    """The edges in both directions and in no order, with some loops."""
    ends = np.argwhere(adjacency | np.diag(np.arange(len(adjacency)) % 5 == 0))
    edge_index = torch.from_numpy(np.random.default_rng(seed).permutation(ends).T.copy())
    return Data(edge_index=edge_index, num_nodes=len(adjacency))


def assert_counted(data, adjacency):
    assert data.node_cycles.dtype == data.edge_cycles.dtype == torch.int64
    assert data.node_cycles.tolist() == oracle.per_vertex(adjacency).tolist()
    assert data.edge_cycles.tolist() == oracle.edge_matrix(adjacency)[*data.edge_index.numpy()].tolist()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_square_tensor_is_an_adjacency_matrix(layout):
    adjacency = oracle.random_adjacency(4)
    tensor = LAYOUTS[layout](torch.from_numpy(adjacency).float())
    np.testing.assert_array_equal(fc.count_per_vertex(tensor), oracle.per_vertex(adjacency))
    assert fc.count(fc.as_graph(LAYOUTS[layout](torch.ones(3, 4)), bipartite=True)) == 18


def test_the_repeated_entries_of_a_sparse_tensor_add_up():
    indices = [[0, 1, 2, 3, 3], [1, 2, 3, 0, 0]]
    assert fc.count(torch.sparse_coo_tensor(indices, [1, 1, 1, 1, 1], (4, 4))) == 1
    assert fc.count(torch.sparse_coo_tensor(indices, [1, 1, 1, 1, -1], (4, 4))) == 0


@pytest.mark.parametrize("copies", [1, 400])
def test_tensors_are_never_iterated(copies, monkeypatch):
    adjacency = oracle.random_adjacency(2)
    edge_index = data_of(adjacency).edge_index.repeat(1, copies)
    sources, targets = edge_index
    for name in ("__iter__", "__getitem__", "tolist"):
        monkeypatch.setattr(torch.Tensor, name, None)
    graph = fc.Graph.from_edges(sources, targets, num_vertices=len(adjacency))
    expected = oracle.edge_matrix(adjacency)[*edge_index.numpy()]
    for pairs in (edge_index, (sources, targets), edge_index.T):
        np.testing.assert_array_equal(fc.count_per_edge(graph, pairs=pairs), expected)
    np.testing.assert_array_equal(graph.index(sources), sources.numpy())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: torch.tensor([[0, 1, 2], [1, 2, 0]]), "give num_vertices too"),
        (lambda: torch.ones(3, 3, 3), "two dimensions"),
        (lambda: torch.ones(3, 3, 2).to_sparse(2), "two dimensions, both sparse"),
        (lambda: torch.ones(3, 3, device="meta"), "cannot read this tensor"),
        (lambda: Data(num_nodes=3), "has no edge_index"),
        (lambda: Data(edge_index=torch.zeros(3, 2, dtype=torch.long), num_nodes=3), r"shape \(2, number"),
        (
            lambda: Data(edge_index=torch.tensor([[0], [5]]), num_nodes=3),
            "in column 0, but num_nodes is 3",
        ),
        (HeteroData, "a graph for each relation"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(fc.InputError, match=message):
        fc.count(make())


@pytest.mark.parametrize("seed", range(10))
def test_a_data_object(seed):
    adjacency = oracle.random_adjacency(seed)
    data = data_of(adjacency, seed)
    assert fc.count(data) == oracle.total(adjacency)
    assert_counted(transform(data), adjacency)
    assert fc.count_per_edge(data, pairs=data).tolist() == transform(data).edge_cycles.tolist()
    assert "node_cycles" not in data


def test_other_ways_in_which_data_holds_its_edges():
    adjacency = oracle.random_adjacency(5)
    data = data_of(adjacency)
    assert fc.count(geometric.transforms.ToSparseTensor(layout=torch.sparse_csr)(data)) == oracle.total(
        adjacency
    )
    data.edge_index = geometric.EdgeIndex(data.edge_index)
    assert_counted(transform(data), adjacency)

    edge_index = torch.tensor([[0, 0, 1, 1], [0, 1, 0, 1]])
    assert fc.count(fc.as_graph(Data(edge_index=edge_index), bipartite=True)) == 1
    graph = fc.as_graph(Data(edge_index=edge_index, x_s=torch.ones(3, 1), x_t=torch.ones(2, 1)))
    assert fc.count_per_vertex(graph).tolist() == [1, 1, 0, 1, 1]


def test_the_transform_can_count_induced_cycles():
    from fourcycle.pyg import AddCycleCounts

    data = data_of(oracle.random_adjacency(6))
    found = AddCycleCounts(induced=True)(data)
    assert (
        found.node_cycles.tolist()
        == fc.vertex_orbits(data)[:, 8].tolist()
        != transform(data).node_cycles.tolist()
    )
    assert found.edge_cycles.tolist() == fc.count_per_edge(data, pairs=data, induced=True).tolist()


def test_a_graph_with_no_edges():
    data = transform(Data(edge_index=torch.empty(2, 0, dtype=torch.long), num_nodes=2))
    assert (data.node_cycles.tolist(), data.edge_cycles.tolist()) == ([0, 0], [])


def test_a_batch_is_counted_at_once_and_splits_again():
    matrices = [oracle.random_adjacency(seed, 30) for seed in range(8)]
    graphs = list(map(data_of, matrices))
    given = Batch.from_data_list(graphs)
    batch = transform(given)
    for data, adjacency in zip(batch.to_data_list(), matrices, strict=True):
        assert_counted(data, adjacency)
    assert "node_cycles" not in given[0]
    assert batch.edge_cycles.equal(Batch.from_data_list(list(map(transform, graphs))).edge_cycles)
    totals = geometric.utils.scatter(batch.node_cycles, batch.batch, dim_size=batch.num_graphs) // 4
    assert totals.tolist() == list(map(oracle.total, matrices))


def shop():
    data = HeteroData()
    data["user"].num_nodes, data["item"].num_nodes, data["tag"].num_nodes = 5, 3, 2
    data["user", "buys", "item"].edge_index = torch.tensor([[0, 0, 1, 1, 2], [0, 1, 0, 1, 1]])
    data["user", "knows", "user"].edge_index = torch.tensor([[1, 2, 3, 4], [2, 3, 4, 1]])
    return geometric.transforms.ToUndirected()(data)


@pytest.mark.parametrize("batched", [False, True])
def test_each_relation_is_a_graph_of_its_own(batched):
    data = transform(Batch.from_data_list([shop(), shop()]))[1] if batched else transform(shop())
    assert data["buys"].edge_cycles.tolist() == data["rev_buys"].edge_cycles.tolist() == [1, 1, 1, 1, 0]
    assert data["knows"].edge_cycles.tolist() == [1] * 8
    assert data["user"].node_cycles.tolist() == [1, 2, 1, 1, 1]
    assert data["item"].node_cycles.tolist() == [1, 1, 0]
    assert data["tag"].node_cycles.tolist() == [0, 0]


@pytest.mark.filterwarnings("ignore:Unable to accurately infer")
def test_a_type_of_node_must_have_a_size():
    data = HeteroData()
    data["user", "buys", "item"].edge_index = torch.tensor([[0], [0]])
    with pytest.raises(fc.InputError, match=r"set data\['item'\].num_nodes"):
        transform(data)


def test_only_the_transform_imports_torch():
    script = "import sys, fourcycle; fourcycle.count([(0, 1)]); print('torch' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_the_recipes_run():
    page = (Path(__file__).parents[2] / "docs/recipes.md").read_text(encoding="utf-8")
    blocks = re.findall(r"<!-- needs torch -->\s*```python\n(.*?)```", page, re.S)
    assert blocks
    for code in blocks:
        exec(code, {})


SQUARE = torch.tensor([[0, 0, 1, 1], [0, 1, 0, 1]])


class TwoSides(Data):
    def __inc__(self, key, value, *arguments, **options):
        if key == "edge_index":
            return torch.tensor([[len(self.x_s)], [len(self.x_t)]])
        return super().__inc__(key, value, *arguments, **options)


def test_two_sided_graphs_get_the_same_in_a_batch():
    sizes = (2, 3), (4, 2)
    graphs = [
        TwoSides(x_s=torch.ones(m, 1), x_t=torch.ones(n, 1), edge_index=SQUARE, num_nodes=m + n)
        for m, n in sizes
    ]
    alone = [transform(graph).node_cycles.tolist() for graph in graphs]
    batch = transform(Batch.from_data_list(graphs))
    assert alone == [[1, 1, 1, 1, 0], [1, 1, 0, 0, 1, 1]]
    assert [graph.node_cycles.tolist() for graph in batch.to_data_list()] == alone


def test_relations_are_compared_within_each_graph_of_a_batch():
    def graph(bought):
        data = HeteroData(user={"num_nodes": 2}, item={"num_nodes": 2})
        data["user", "saw", "item"].edge_index, data["user", "bought", "item"].edge_index = SQUARE, bought
        return data

    graphs = [graph(SQUARE), graph(SQUARE[:, :3])]
    assert transform(Batch.from_data_list(graphs))["user"].node_cycles.tolist() == [1, 1, 1, 1]


def test_two_sides_where_pyg_means_two():
    from torch_geometric.data.hypergraph_data import HyperGraphData

    hypergraph = HyperGraphData(x=torch.ones(3, 1), edge_index=SQUARE)
    adj_t = torch.sparse_coo_tensor(SQUARE, torch.ones(4), (2, 3))
    indexed = Data(edge_index=geometric.EdgeIndex(SQUARE, sparse_size=(3, 2)))
    for data in (hypergraph, indexed, Data(adj_t=adj_t)):
        assert (fc.as_graph(data).num_left, fc.count(data)) == (3, 1)
    assert transform(Batch.from_data_list([hypergraph] * 2)).node_cycles.tolist() == [1, 1, 0] * 2


def test_a_data_gets_a_result_for_each_column():
    edge_index = torch.tensor([[4, 0, 1, 2, 3, 1], [3, 1, 2, 3, 0, 0]])
    data = Data(edge_index=edge_index, num_nodes=5)
    assert fc.count_per_edge(data).tolist() == fc.wing_numbers(data).tolist() == [0, 1, 1, 1, 1, 1]
    assert np.array_equal(fc.Graph.from_edges(*edge_index).indices, fc.as_graph(data).indices)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("sizes", [[12] * 30, [12, 45]], ids=["like molecules", "with a dense graph"])
def test_a_column_for_each_length(sizes, induced):
    from fourcycle.pyg import AddCycleCounts

    rng, lengths = np.random.default_rng(0), (6, 3, 4, 5)
    uppers = [np.triu(rng.random((size, size)) < 0.25, 1) for size in sizes]
    graphs = [data_of(upper | upper.T) for upper in uppers]
    add = AddCycleCounts(lengths=lengths, induced=induced)
    for alone, batched in zip(graphs, add(Batch.from_data_list(graphs)).to_data_list(), strict=True):
        for data, (at, length) in itertools.product([add(alone), batched], enumerate(lengths)):
            kind = {"length": length, "induced": induced}
            assert data.node_cycles[:, at].tolist() == fc.count_per_vertex(alone, **kind).tolist()
            assert data.edge_cycles[:, at].tolist() == fc.count_per_edge(alone, **kind).tolist()


def test_lengths_and_orbits_in_a_batch_and_in_relations():
    from fourcycle.pyg import AddCycleCounts

    add, data = AddCycleCounts(lengths=[4, 6], orbits=True), data_of(oracle.random_adjacency(3, 20))
    last = add(Batch.from_data_list([data_of(oracle.random_adjacency(1, 20)), data]))[1]
    assert last.node_orbits.tolist() == fc.vertex_orbits(data).tolist()
    assert last.edge_orbits.tolist() == fc.edge_orbits(data).tolist()
    mixed = HeteroData(user={"num_nodes": 3}, item={"num_nodes": 3})
    mixed["user", "buys", "item"].edge_index = torch.ones(3, 3).nonzero().T
    mixed["item", "sold", "user"].edge_index = torch.ones(3, 3).nonzero().T
    assert add(mixed)["item"].node_cycles.tolist() == [[6, 6]] * 3
    assert add(mixed)["item"].node_orbits[:, 0].tolist() == [3] * 3
    assert len({repr(add), repr(AddCycleCounts(lengths=[4, 6])), repr(AddCycleCounts())}) == 3
    for lengths in (4, [], [2]):
        with pytest.raises(fc.InputError, match="length"):
            AddCycleCounts(lengths=lengths)
    with pytest.raises(fc.InputError, match="num_nodes"):
        AddCycleCounts(lengths=[3])(Data(edge_index=torch.tensor([[0], [5]]), num_nodes=2))
