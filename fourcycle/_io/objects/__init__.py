"""Turns what is in memory into a graph. A library that the caller has not imported cannot be in play."""

from typing import Any

import numpy as np

from ..._construct.matrices import is_sparse
from ..._construct.tensors import as_array, is_sparse_tensor, is_tensor
from ..._graph import Graph
from ..._utils.errors import InputError
from ..request import Request
from . import geometric, libraries, rows
from .data_frames import from_data_frame, is_data_frame


def from_object(
    source: Any, bipartite: bool | None = None, columns: Any = None, format: str | None = None
) -> Graph:
    """Convert an object, or name the constructor that takes it."""
    if is_data_frame(source):
        return from_data_frame(source, bipartite, columns, format)
    if format is not None:
        raise InputError(f"format applies to a table or a file, not a {type(source).__name__}")
    if bipartite is not None or columns is not None:
        request = Request(bipartite=bipartite, columns=columns)
        bipartite, columns = request.bipartite, request.columns
    if is_tensor(source) and not is_sparse_tensor(source):
        source = as_array(source)
    if isinstance(source, np.ndarray):
        return _from_array(source, bipartite, columns)
    if columns is not None:
        raise InputError(f"columns applies to a table, an array or a file, not a {type(source).__name__}")
    if isinstance(source, Graph):
        return _with_the_same_sides(source, bipartite)
    if is_sparse(source) or is_sparse_tensor(source):
        return _from_matrix(source, bipartite)
    if geometric.is_data(source):
        return geometric.from_data(source, bipartite)
    if adapter := libraries.adapter_for(source):
        return adapter(source, bool(bipartite))
    if rows.may_be_pairs(source):
        return Graph.from_edges(*rows.split_pairs(source, "the list"), bipartite=bool(bipartite))
    raise InputError(
        f"cannot take this {type(source).__name__} as a graph: use Graph.from_edges(sources, targets) for "
        "two columns of ids, or Graph.from_adjacency or Graph.from_biadjacency for a matrix"
    )


def _with_the_same_sides(graph: Graph, bipartite: bool | None) -> Graph:
    if bipartite != (graph.num_left is not None):
        sides = "one set of vertices" if bipartite else "two sides"
        raise InputError(f"this Graph has {sides}: pass bipartite={bipartite} where it is built or read")
    return graph


def _from_matrix(matrix: Any, bipartite: bool | None) -> Graph:
    return Graph.from_biadjacency(matrix) if bipartite else Graph.from_adjacency(matrix)


def _from_array(array: Any, bipartite: bool | None, columns: Any) -> Graph:
    """An array with two rows or two columns could as well be edges as a matrix."""
    if array.dtype.names:
        raise InputError("this array has named fields: use Graph.from_edges(array[one], array[other])")
    is_edge_index = array.ndim == 2 and len(array) == 2 < array.shape[1]
    if columns is not None and not is_edge_index:
        width = array.shape[1] if array.ndim == 2 else 0
        if len(columns) != 2 or not all(isinstance(at, int) and at < width for at in columns):
            raise InputError(f"an array of shape {array.shape} has no columns {columns}, counted from 0")
        return Graph.from_edges(array[:, columns[0]], array[:, columns[1]], bipartite=bool(bipartite))
    if array.ndim == 2 and 2 in array.shape:
        matrix = "from_adjacency" if array.shape == (2, 2) and not bipartite else "from_biadjacency"
        edges = "*array" + ".T" * (array.shape[1] == 2) + ", bipartite=True" * bool(bipartite)
        numbers = "; for an edge_index, give num_vertices too" if is_edge_index else ""
        raise InputError(
            f"a {array.shape[0]} by {array.shape[1]} array could be a list of edges or a matrix: use "
            f"Graph.from_edges({edges}) or Graph.{matrix}(array){numbers}"
        )
    return _from_matrix(array, bipartite)
