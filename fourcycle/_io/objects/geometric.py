"""PyTorch Geometric's `Data` and `Batch`."""

import sys
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ..._construct.tensors import is_tensor, viewed
from ..._graph import Graph
from ..._utils.errors import InputError


def is_data(source: Any) -> bool:
    module = sys.modules.get("torch_geometric.data")
    return module is not None and isinstance(source, module.Data | module.HeteroData)


def edge_index_of(store: Any) -> NDArray[Any]:
    """View the edges of a `Data`, or of one relation of a `HeteroData`."""
    if hasattr(type(store), "edge_types"):
        raise InputError(
            "a HeteroData has a graph for each relation: use fourcycle.pyg.AddCycleCounts, or "
            "Graph.from_edges(*data[relation].edge_index, bipartite=True) for one between two types of node"
        )
    edge_index = getattr(store, "edge_index", None)
    if edge_index is None:
        owner = getattr(store, "_key", None) or f"this {type(store).__name__}"
        raise InputError(
            f"{owner} has no edge_index; count the cycles before a transform such as ToSparseTensor"
        )
    array: NDArray[Any] = viewed(edge_index)
    if getattr(array, "ndim", 0) != 2 or len(array) != 2:
        shape = getattr(array, "shape", type(array).__name__)
        raise InputError(f"edge_index must have the shape (2, number of edges), not {shape}")
    return array


def edge_columns(store: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    edge_index = edge_index_of(store)
    return edge_index[0], edge_index[1]


def from_data(data: Any, bipartite: bool | None) -> Graph:
    """Vertex i is node i, and any second side follows. A batch is one graph with many components."""
    transposed: Any = getattr(data, "adj_t", None)  # What PyG's ToSparseTensor leaves.
    if is_tensor(transposed) and getattr(data, "edge_index", None) is None:
        if bipartite is None:
            bipartite = transposed.shape[0] != transposed.shape[1] or sizes_of_sides(data) is not None
        return Graph.from_biadjacency(transposed.t()) if bipartite else Graph.from_adjacency(transposed)
    sources, targets = edge_columns(data)
    sizes = None if bipartite is False else sizes_of_sides(data)
    if bipartite and sizes is None:
        sizes = int(sources.max(initial=-1)) + 1, int(targets.max(initial=-1)) + 1
    return from_edge_index(sources, targets, sizes or [data.num_nodes])


def is_hypergraph(data: Any) -> bool:
    return any(kind.__name__ == "HyperGraphData" for kind in type(data).__mro__)


def sizes_of_sides(data: Any) -> tuple[int, int] | None:
    """PyG means two sides by features for each, by hyperedges, or by an index that is not square."""
    if getattr(data, "x_s", None) is not None and getattr(data, "x_t", None) is not None:
        return len(data.x_s), len(data.x_t)
    if is_hypergraph(data):
        return data.num_nodes, int(edge_columns(data)[1].max(initial=-1)) + 1
    index: Any = getattr(data, "edge_index", None)
    rows, columns = index.sparse_size() if hasattr(index, "sparse_size") else (None, None)
    return (rows, columns) if rows is not None and columns is not None and rows != columns else None


def from_edge_index(sources: Any, targets: Any, sizes: Sequence[int]) -> Graph:
    """Build from node numbers, given the number of nodes on the one side or on the two."""
    ends = (sources, sizes[0]), (targets, sizes[-1])
    if any(ids.size and not 0 <= ids.min() <= ids.max() < size for ids, size in ends):
        bad_sources, bad_targets = ((ids < 0) | (ids >= size) for ids, size in ends)
        column = int((bad_sources | bad_targets).argmax())
        raise InputError(
            f"edge_index has ({sources[column]}, {targets[column]}) in column {column}, "
            f"but num_nodes is {' and '.join(map(str, sizes))}"
        )
    if len(sizes) == 1:
        return Graph.from_edges(sources, targets, num_vertices=sizes[0])
    return Graph.from_edges(sources, targets, bipartite=True, num_vertices=(sizes[0], sizes[1]))
