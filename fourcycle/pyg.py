"""A PyTorch Geometric transform that adds counts of cycles. Only this module imports torch."""

import copy
import itertools
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from . import _engine
from ._algorithms.counting import count_per_edge, count_per_vertex, cycles_column
from ._algorithms.graphlets.orbits import VERTEX_ORBITS, edge_orbits, vertex_orbits
from ._algorithms.lengths import checked_length, count_in_molecules
from ._algorithms.pairs import edge_positions, for_pairs
from ._graph import Graph
from ._io.objects.geometric import edge_columns, from_data, from_edge_index, is_hypergraph, sizes_of_sides
from ._utils.errors import InputError, require
from ._utils.resources import Resources
from ._utils.types import Counts, Mode, Vertices

__all__ = ["AddCycleCounts"]

_ITEMS: tuple[Mode, Mode] = "vertex", "edge"
_torch = require("torch", extra="pyg", purpose="fourcycle.pyg")
_BaseTransform: Any = require(
    "torch_geometric.transforms", extra="pyg", purpose="fourcycle.pyg"
).BaseTransform


class AddCycleCounts(_BaseTransform):  # type: ignore[misc]
    """Add the number of cycles through each node and each edge, as tensors of int64.

    ``node_cycles`` has an item for each node, and ``edge_cycles`` one for each column of
    ``edge_index``. Direction and repeats are ignored, and a loop gets 0. A `Batch` is counted in one call,
    and gets what its graphs would get alone. With ``x_s`` and ``x_t``, each graph's sources come before its
    targets. In a `HyperGraphData`, the cycles are those between nodes and hyperedges.

    In a `HeteroData`, each relation is a graph of its own, and has two sides if it joins two types of
    node. Each gets ``edge_cycles``. The ``node_cycles`` of a type is the sum over its relations, in which
    those with the same edges, such as a relation and its reverse, count once.

    Parameters
    ----------
    lengths : iterable of int, optional
        Give both tensors a column for each of these lengths. By default, they are vectors of 4-cycles.
    induced : bool, default False
        Count only the cycles with no chord.
    orbits : bool, default False
        Also add ``node_orbits`` and ``edge_orbits``, with the columns of `vertex_orbits` and `edge_orbits`.
    """

    def __init__(
        self, *, lengths: Iterable[int] | None = None, induced: bool = False, orbits: bool = False
    ) -> None:
        self.lengths = None if lengths is None else _checked_lengths(lengths)
        self.induced, self.orbits = induced, orbits

    def __repr__(self) -> str:
        # PyG compares this to see if a cache is stale.
        lengths = f"lengths={self.lengths}, " if self.lengths else ""
        return f"AddCycleCounts({lengths}induced={self.induced}{', orbits=True' if self.orbits else ''})"

    def forward(self, data: Any) -> Any:
        if hasattr(type(data), "edge_types"):
            self._count_relations(data)
        else:
            self._count_graph(data)
        if hasattr(data.stores[0], "_slice_dict"):  # It is a batch of several graphs.
            _let_batch_split(data)
        return data

    def _features(self, graph: Graph, pairs: tuple[Any, Any]) -> dict[str, tuple[Counts, Counts]]:
        """Return each kind of count, for the vertices and for the pairs."""
        if self.lengths is None:
            cycles = (
                count_per_vertex(graph, induced=self.induced),
                count_per_edge(graph, pairs=pairs, induced=self.induced),
            )
        else:
            resources = _engine.sharing_ranks(graph, Resources())
            column = partial(cycles_column, graph, resources, induced=self.induced)
            vertices, edges = (
                np.column_stack([column(mode=mode, length=length) for length in self.lengths])
                for mode in _ITEMS
            )
            cycles = vertices, for_pairs(edges, edge_positions(graph, pairs), None)
        if not self.orbits:
            return {"cycles": cycles}
        return {"cycles": cycles, "orbits": (vertex_orbits(graph), edge_orbits(graph, pairs=pairs))}

    def _count_graph(self, data: Any) -> None:
        pairs = edge_columns(data)
        if self.lengths and not self.orbits and sizes_of_sides(data) is None:
            counts = count_in_molecules(*pairs, data.num_nodes or 0, self.lengths, self.induced)
            if counts is not None:
                data.node_cycles, data.edge_cycles = (
                    _tensor(each, data.edge_index.device) for each in counts
                )
                return
        graph, device = from_data(data, None), data.edge_index.device
        nodes: Any = slice(None)
        if is_hypergraph(data):
            nodes = slice(graph.num_left)
        elif graph.num_left is not None and (starts := _starts_of_sides(data)):
            nodes = np.concatenate([_owners(side) for side in starts]).argsort(kind="stable")
        for kind, (of_vertices, of_pairs) in self._features(graph, pairs).items():
            data[f"node_{kind}"] = _tensor(of_vertices[nodes], device)
            data[f"edge_{kind}"] = _tensor(of_pairs, device)

    def _count_relations(self, data: Any) -> None:
        widths = {"cycles": (len(self.lengths),) if self.lengths else ()}
        widths |= {"orbits": (VERTEX_ORBITS,)} if self.orbits else {}
        totals = {
            (name, kind): np.zeros((data[name].num_nodes or 0, *width), np.int64)
            for name in data.node_types
            for kind, width in widths.items()
        }
        counted: list[tuple[list[str], Graph]] = []
        device = None
        for relation in data.edge_types:
            store = data[relation]
            sources, targets = edge_columns(store)
            device = store.edge_index.device
            # With the types in a fixed order, a relation and its reverse give the same graph.
            types = sorted({relation[0], relation[2]})
            ends = (sources, targets) if relation[0] == types[0] else (targets, sources)
            sizes = [_num_nodes(data, name) for name in types]
            graph = from_edge_index(*ends, sizes)
            owners = np.concatenate([_owners_of(data[name]) for name in types])
            is_repeated = np.zeros(len(owners), bool)
            for others, other in counted:
                if others == types:
                    is_repeated |= ~np.isin(owners, owners[_ends_that_differ(graph, other)])
            counted.append((types, graph))
            for kind, (of_vertices, of_pairs) in self._features(graph, ends).items():
                store[f"edge_{kind}"], of_vertices[is_repeated] = _tensor(of_pairs, device), 0
                for name, part in zip(types, np.split(of_vertices, sizes[:-1]), strict=True):
                    totals[name, kind] += part
        for (name, kind), counts in totals.items():
            data[name][f"node_{kind}"] = _tensor(counts, device)


def _checked_lengths(lengths: Any) -> tuple[int, ...]:
    if not isinstance(lengths, Iterable) or not (checked := tuple(map(checked_length, lengths))):
        raise InputError(f"lengths must be one length or more, such as (3, 4, 5, 6), not {lengths!r}")
    return checked


def _tensor(counts: Counts, device: Any) -> Any:
    return _torch.from_numpy(counts).to(device)


def _num_nodes(data: Any, node_type: str) -> int:
    if node_type not in data.node_types or data[node_type].num_nodes is None:
        raise InputError(f"the number of {node_type!r} nodes is not known: set data[{node_type!r}].num_nodes")
    return int(data[node_type].num_nodes)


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
        bounds = {"node": nodes, "edge": slices.get("edge_index")}
        for (item, starts), kind in itertools.product(bounds.items(), ("cycles", "orbits")):
            name = f"{item}_{kind}"
            if name in store and starts is not None and starts[-1] == len(store[name]):
                slices[name], increments[name] = starts.cpu(), None
