"""A saved array: picks it from those of a file, and reads it as the table that it is."""

import math
from functools import partial
from typing import Any

import numpy as np

from ..._construct.matrices import is_sparse, matrix_entries
from ..._graph import Graph, from_entries
from ..._utils.errors import InputError, Reading
from ..request import Request, listed
from ..table.build import build, offering_readings
from ..table.frame import Frame, sample_of
from ..table.profile import SAMPLE_ROWS
from ..table.readings import choose
from .qc import lifted_graph
from .sized import check_square, matrix_sides

# Data sets keep the graph under one of these names, beside the features and the classes of its vertices.
_MATRIX_NAMES = ("a", "adj", "adjacency", "adj_matrix", "net", "network")
_EDGE_NAMES = ("edge_index", "edges", "edge_list", "edgelist")


def choose_array(shapes: dict[str, tuple[int, ...]], loader: str, request: Request) -> str:
    """Return the name of the graph among a file's arrays. `loader` is the call that would load them all."""
    tables = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
    named = [
        name
        for name in tables
        if (name.lower() in _MATRIX_NAMES and len(set(shapes[name])) == 1)
        or (name.lower() in _EDGE_NAMES and 2 in shapes[name])
    ]
    if len(chosen := named or tables) != 1:
        raise InputError(
            f"it holds {listed(shapes) or 'no array'}, and no one matrix: load it with {loader}, "
            "and pass the graph to Graph.from_edges, Graph.from_adjacency or Graph.from_biadjacency"
        )
    if others := [name for name, shape in shapes.items() if name != chosen[0] and math.prod(shape) > 1]:
        is_square = len(set(shapes[chosen[0]])) <= 1
        if not (named or is_square or request.format in ("matrix", "edgelist", "qc")):
            cause = (
                f"{chosen[0]!r} may hold the features of a graph that is in {listed(others)}; if so, "
                f"load that with {loader}"
            )
            format = "edgelist" if 2 in shapes[chosen[0]] else "matrix"
            raise request.ambiguous(cause, Reading(f"the graph in {chosen[0]!r}", {"format": format}))
        request.note(f"left out {listed(others)}")
    return chosen[0]


def array_graph(array: Any, kind: str, request: Request) -> Graph:
    """Build from a NumPy array or a SciPy matrix."""
    if len(array.shape) != 2 or array.dtype.kind not in "biufcUS":
        raise InputError(
            f"expected edges or a matrix, but the array is {array.dtype} of shape {array.shape}: load it, "
            "and pass the graph's part to Graph.from_edges or Graph.from_adjacency"
        )
    height, width = array.shape
    request.note(f"{kind}, {height:,} by {width:,}")
    if request.format == "qc":
        request.allow("a base matrix", "lift")
        return lifted_graph(array, request.lift, request)
    by_shape = (height == width or min(array.shape) < 2) and 2 not in array.shape and request.columns is None
    by_type = is_sparse(array) or array.dtype.kind in "bc"
    if by_type or request.format == "matrix" or (by_shape and request.format in (None, "npy", "npz", "mat")):
        return _matrix_graph(array, request)
    request.allow("an array", "columns")
    # An edge may be in each column, as in PyG's edge_index.
    by_column = (0 < height < width and (height, width) != (1, 2)) or (height, width) == (2, 0)
    table = array.T if by_column and request.format not in ("adjlist", "baskets") else array
    if array.dtype.kind == "S":
        table = np.char.decode(table, "utf-8", "fourcycle")
    sample = sample_of(None, table.shape[1], len(table), lambda at: table[:SAMPLE_ROWS, at].tolist())
    sample.is_array = True
    with offering_readings(sample, request):
        layout = choose(sample, request)
        if layout.format == "matrix":
            return _matrix_graph(array, request)
        if any(layout.profile[at].fractional for at in layout.columns):
            raise InputError(
                "the array holds values that are not ids, "
                "and is not read as a matrix unless that format is given"
            )
        return build(
            Frame(sample, lambda columns: iter([[table[:, at] for at in columns]]), request), layout, request
        )


def _matrix_graph(matrix: Any, request: Request) -> Graph:
    request.allow("a matrix")
    if matrix.dtype.kind in "US":
        raise InputError("the array holds text, and so is no matrix")
    sizes = matrix_sides(matrix.shape, matrix.nnz if is_sparse(matrix) else matrix.size, request)
    graph = from_entries(partial(matrix_entries, matrix), matrix.shape, bipartite=len(sizes) == 2)
    if not is_sparse(matrix) and graph.dropped["loops"]:
        check_square(graph, int(np.count_nonzero(matrix)), request)
    return graph
