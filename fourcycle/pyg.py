"""A PyTorch Geometric transform that adds counts of 4-cycles. Only this module imports torch."""

import copy
from typing import Any

import numpy as np

from ._algorithms.counting import count_per_edge, count_per_vertex
from ._graph import Graph
from ._io.objects.geometric import edge_columns, from_data, from_edge_index, is_hypergraph
from ._utils.errors import InputError, require
from ._utils.types import Counts, Vertices

__all__ = ["AddCycleCounts"]

_torch = require("torch", extra="pyg", purpose="fourcycle.pyg")
_BaseTransform: Any = require(
    "torch_geometric.transforms", extra="pyg", purpose="fourcycle.pyg"
).BaseTransform


class AddCycleCounts(_BaseTransform):  # type: ignore[misc]
    """Add the number of 4-cycles through each node and each edge, as tensors of int64.

    ``node_cycles`` has an item for each node, and ``edge_cycles`` one for each column of
    ``edge_index``. Direction and repeats are ignored, and a loop gets 0. A `Batch` is counted in one call,
    and gets what its graphs would get alone. With ``x_s`` and ``x_t``, each graph's sources come before its
    targets. In a `HyperGraphData`, the cycles are those between nodes and hyperedges.

    In a `HeteroData`, each relation is a graph of its own, and has two sides if it joins two types of
    node. Each gets ``edge_cycles``. The ``node_cycles`` of a type is the sum over its relations, in which
    those with the same edges, such as a relation and its reverse, count once.

    Parameters
    ----------
    induced : bool, default False
        Count only the cycles with no chord.
    """

    def __init__(self, *, induced: bool = False) -> None:
        self.induced = induced

    def __repr__(self) -> str:
        return f"AddCycleCounts(induced={self.induced})"  # PyG compares this to see if a cache is stale.

    def forward(self, data: Any) -> Any:
        if hasattr(type(data), "edge_types"):
            self._count_relations(data)
        else:
            self._count_graph(data)
        if hasattr(data.stores[0], "_slice_dict"):  # It is a batch of several graphs.
            _let_batch_split(data)
        return data

    def _count_graph(self, data: Any) -> None:
        pairs = edge_columns(data)
        graph, device = from_data(data, None), data.edge_index.device
        counts = count_per_vertex(graph, induced=self.induced)
        if is_hypergraph(data):
            counts = counts[: graph.num_left]
        elif graph.num_left is not None and (starts := _starts_of_sides(data)):
            owners = np.concatenate([_owners(side) for side in starts])
            counts = counts[owners.argsort(kind="stable")]
        data.node_cycles = _tensor(counts, device)
        data.edge_cycles = _tensor(count_per_edge(graph, pairs=pairs, induced=self.induced), device)

    def _count_relations(self, data: Any) -> None:
        totals = {name: np.zeros(data[name].num_nodes or 0, np.int64) for name in data.node_types}
        counted: list[tuple[list[str], Graph]] = []
        device = None
        for relation in data.edge_types:
            store = data[relation]
            sources, targets = edge_columns(store)
            device = store.edge_index.device
            # With the types in a fixed order, a relation and its reverse give the same graph.
            types = sorted({relation[0], relation[2]})
            ends = (sources, targets) if relation[0] == types[0] else (targets, sources)
            sizes = [_num_nodes(data, name, totals) for name in types]
            graph = from_edge_index(*ends, sizes)
            store.edge_cycles = _tensor(count_per_edge(graph, pairs=ends, induced=self.induced), device)
            counts = count_per_vertex(graph, induced=self.induced)
            owners = np.concatenate([_owners_of(data[name]) for name in types])
            for others, other in counted:
                if others == types:
                    counts[~np.isin(owners, owners[_ends_that_differ(graph, other)])] = 0
            counted.append((types, graph))
            for name, part in zip(types, np.split(counts, sizes[:-1]), strict=True):
                totals[name] += part
        for name, counts in totals.items():
            data[name].node_cycles = _tensor(counts, device)


def _tensor(counts: Counts, device: Any) -> Any:
    return _torch.from_numpy(counts).to(device)


def _num_nodes(data: Any, node_type: str, totals: dict[str, Counts]) -> int:
    if node_type not in totals or data[node_type].num_nodes is None:
        raise InputError(f"the number of {node_type!r} nodes is not known: set data[{node_type!r}].num_nodes")
    return len(totals[node_type])


def _ends_that_differ(graph: Graph, other: Graph) -> Vertices:
    """Return the ends of the edges that only one of two graphs has."""
    keys = (each.edges().view(np.uint64).ravel() for each in (graph, other))
    ends: Vertices = np.setxor1d(next(keys), next(keys), assume_unique=True).view(np.uint32)
    return ends


def _owners(starts: Any) -> Counts:
    """Return the number of each node's graph in a batch."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts.cpu().numpy()))


def _owners_of(store: Any) -> Counts:
    return _owners(store.ptr) if "ptr" in store else np.zeros(store.num_nodes, np.int64)


def _starts_of_sides(batch: Any) -> list[Any]:
    slices = getattr(batch, "_slice_dict", {})
    return [slices["x_s"], slices["x_t"]] if "x_s" in slices and "x_t" in slices else []


def _let_batch_split(batch: Any) -> None:
    """Record where each graph's counts lie, or else `Batch.to_data_list` would leave them out."""
    # The transform works on a shallow copy, which shares these with the caller's batch.
    batch._slice_dict, batch._inc_dict = copy.deepcopy((batch._slice_dict, batch._inc_dict))
    for store in batch.stores:
        slices, increments = batch._slice_dict, batch._inc_dict
        if store._key is not None:
            slices, increments = slices.setdefault(store._key, {}), increments.setdefault(store._key, {})
        nodes = sum(sides) if (sides := _starts_of_sides(batch)) else getattr(store, "ptr", None)
        bounds = {"node_cycles": nodes, "edge_cycles": slices.get("edge_index")}
        for name, starts in bounds.items():
            if name in store and starts is not None and starts[-1] == len(store[name]):
                slices[name], increments[name] = starts.cpu(), None
