"""The immutable graph that every kernel trusts."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._construct import axes, columns, matrices, quasi_cyclic, small
from ._construct.csr import Chunk, build_csr, list_edges
from ._construct.shown_sides import sides_of_columns
from ._construct.tensors import viewed
from ._construct.validation import adopt_csr
from ._labels import Labels, stored_labels
from ._utils.errors import InputError, require
from ._utils.steps import edge_blocks, slices
from ._utils.types import Counts, Offsets, Vertices


class Dropped(NamedTuple):
    """What the input held that a simple graph does not."""

    loops: int = 0
    repeats: int = 0
    stored_zeros: int = 0


class MappedFile(NamedTuple):
    """The .fcg file that a graph's arrays are mapped from."""

    path: str
    fingerprint: str


_NOTHING_DROPPED = Dropped()


class Graph:
    """An immutable, simple, undirected graph in compressed sparse row (CSR) form.

    Make one with `fourcycle.read`, `fourcycle.as_graph` or a ``from_`` method. Vertices are
    numbered from 0, and `labels` and `index` translate between those numbers and your own ids.
    """

    __module__ = "fourcycle"
    __slots__ = (
        "__weakref__",
        "_dropped",
        "_file",
        "_indices",
        "_indptr",
        "_labels",
        "_mirrored",
        "_num_left",
    )

    _indptr: Offsets
    _indices: Vertices
    _labels: Labels
    _num_left: int | None
    _dropped: Dropped
    _file: MappedFile | None
    _mirrored: int | None

    def __init__(self, *arguments: object, **options: object) -> None:
        raise TypeError("make a Graph with fourcycle.read, fourcycle.as_graph or a Graph.from_ method")

    @classmethod
    def from_csr(cls, indptr: Any, indices: Any, *, validate: bool = True) -> "Graph":
        """Borrow the CSR arrays of a simple graph that stores each edge both ways.

        Parameters
        ----------
        indptr, indices : array_like of int
            The neighbours of vertex ``u`` are ``indices[indptr[u]:indptr[u + 1]]``, in any order.
            Contiguous 32-bit arrays and 64-bit offsets are shared, and must not change afterwards.
            Other types are copied.
        validate : bool, default True
            Check the arrays, in linear time. Without the check, bad arrays can crash the process.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            For falling offsets, an id out of range, a loop, a repeat, or an edge stored one way only.
        """
        return assemble(*adopt_csr(indptr, indices, validate))

    @classmethod
    def from_edges(
        cls,
        sources: Any,
        targets: Any,
        *,
        bipartite: bool | None = None,
        num_vertices: int | tuple[int, int] | None = None,
    ) -> "Graph":
        """Build a graph from two columns of ids. Loops, repeats and direction are dropped.

        Parameters
        ----------
        sources, targets : sequence
            The ends of each edge: lists, NumPy arrays, pandas, Polars or Arrow columns, or tensors.
            Integer ids are numbered in ascending order, and other ids in order of first appearance.
        bipartite : bool, optional
            Keep the columns as two sides, so that source 1 and target 1 are different vertices.
            By default, named columns decide as their table would, and others are one set.
        num_vertices : int or (int, int), optional
            Keep the ids as vertex numbers, isolated vertices included. With `bipartite`, give the
            size of each side; each side's ids then start at 0.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            For a missing id, a floating-point id too large to be exact, or ids such as 1 and "1".
        AmbiguousInput
            If named columns could be one set or two sides.
        """
        if type(sources) is not np.ndarray:
            sources, targets = viewed(sources), viewed(targets)
            if type(sources) is not np.ndarray and (names := _names_of(sources, targets)):
                if bipartite is None:
                    bipartite = _has_two_sides(sources, targets, names, num_vertices)
                graph = _from_columns(sources, targets, bool(bipartite), num_vertices)
                graph._labels.column_names = names
                return graph
        return _from_columns(sources, targets, bool(bipartite), num_vertices)

    @classmethod
    def from_adjacency(cls, matrix: Any) -> "Graph":
        """Build a graph from a square matrix. A non-zero at (u, v) or at (v, u) is an edge.

        Parameters
        ----------
        matrix : SciPy sparse array or matrix, tensor, or array_like
            In any layout and numeric type. The diagonal and stored zeros are dropped.

        Returns
        -------
        Graph
            Its labels are the row numbers, or the names in a pandas table.
        """
        matrix = axes.without_margins(matrix)
        labels = axes.adjacency_labels(matrix)
        matrix = matrices.as_matrix(matrix)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(
                f"an adjacency matrix must be square, not {matrix.shape[0]} by {matrix.shape[1]}: use "
                "Graph.from_biadjacency if rows and columns are two sides, or Graph.from_edges for edges"
            )
        return from_entries(
            partial(matrices.matrix_entries, matrix), matrix.shape, bipartite=False, labels=labels
        )

    @classmethod
    def from_biadjacency(cls, matrix: Any) -> "Graph":
        """Build a bipartite graph whose left side is the rows and whose right side is the columns.

        Parameters
        ----------
        matrix : SciPy sparse array or matrix, tensor, or array_like
            In any layout and numeric type. Each non-zero is an edge.

        Returns
        -------
        Graph
            Its labels are the row numbers and then the column numbers, or the names in a pandas table.
            Its margins, such as a row ``Total``, are left out.

        Raises
        ------
        InputError
            If the values look like the shifts that `from_qc` takes.
        """
        matrix = axes.without_margins(matrix)
        labels = axes.biadjacency_labels(matrix)
        matrix = matrices.as_matrix(matrix)
        if quasi_cyclic.looks_like_base_matrix(matrix):
            raise InputError(
                "the values look like the shifts of a QC-LDPC base matrix: use Graph.from_qc(base, lift), "
                "or pass matrix != 0 if they are weights"
            )
        return from_entries(
            partial(matrices.matrix_entries, matrix), matrix.shape, bipartite=True, labels=labels
        )

    @classmethod
    def from_qc(cls, base: Any, lift: int) -> "Graph":
        """Build the Tanner graph of a quasi-cyclic LDPC code from its base matrix.

        Parameters
        ----------
        base : array_like of int
            -1 is an empty block, and s is the identity shifted by s: row i of the block has its
            one in column ``(i + s) % lift``.
        lift : int
            The number of rows, and of columns, in a block.

        Returns
        -------
        Graph
            The checks are its left side and the variables its right, each labelled from 0.

        Raises
        ------
        InputError
            For a value that is no shift, or a lift whose graph would not fit in the free memory.

        Examples
        --------
        >>> fc.count(fc.Graph.from_qc([[0, 0, -1], [0, 1, 2]], 5))
        0
        """
        return from_chunks(*quasi_cyclic.lifted_edges(base, lift))

    @property
    def num_vertices(self) -> int:
        """The number of vertices."""
        return len(self._indptr) - 1

    @property
    def num_edges(self) -> int:
        """The number of undirected edges, each counted once."""
        return len(self._indices) // 2

    @property
    def indptr(self) -> Offsets:
        """Where each row starts in `indices`: a read-only array of uint32 or uint64."""
        return self._indptr

    @property
    def indices(self) -> Vertices:
        """The neighbours of each vertex in turn: a read-only array of uint32."""
        return self._indices

    @property
    def degrees(self) -> Counts:
        """The number of neighbours of each vertex: a new array of int64."""
        degrees = np.empty(self.num_vertices, np.int64)
        for part in slices(len(degrees)):
            degrees[part] = self._indptr[1:][part] - self._indptr[part]
        return degrees

    @property
    def labels(self) -> NDArray[Any]:
        """Your id of each vertex: a read-only array of 64-bit integers, or else of objects."""
        return self._labels.array

    @property
    def num_left(self) -> int | None:
        """The size of the left side, whose vertices come first, or None if there are no sides."""
        return self._num_left

    @property
    def dropped(self) -> dict[str, int]:
        """How many ``"loops"``, ``"repeats"`` and ``"stored_zeros"`` the input held."""
        return self._dropped._asdict()

    def index(self, labels: Any, side: str | None = None) -> Any:
        """Find the vertex numbers of your ids.

        Parameters
        ----------
        labels : label or sequence of labels
            One id, or a column of them as for `from_edges`.
        side : {"left", "right"}, optional
            Where to look in a bipartite graph. Needed only for an id that both sides use.

        Returns
        -------
        int or ndarray of uint32

        Raises
        ------
        InputError
            If no vertex has one of the ids.
        """
        return self._labels.find(labels, side)

    def edges(self) -> Vertices:
        """List the edges as vertex numbers, in the order of the per-edge counts.

        Returns
        -------
        ndarray of uint32, shape (num_edges, 2)
            The CSR entries (u, v) with u < v, in CSR order.
        """
        return list_edges(self._indptr, self._indices)

    def to_scipy(self) -> Any:
        """Copy the graph into its symmetric adjacency matrix. This needs the ``scipy`` extra.

        Returns
        -------
        scipy.sparse.csr_array of int64, shape (num_vertices, num_vertices)
            It has a 1 at (u, v) and at (v, u) for each edge. With two sides, the biadjacency matrix
            is ``matrix[:num_left, num_left:]``.
        """
        sparse = require("scipy.sparse", extra="scipy", purpose="to_scipy")
        size, entries = self.num_vertices, len(self._indices)
        index_type = np.int32 if max(size, entries) < 2**31 else np.int64
        arrays = np.ones(entries, np.int64), self._indices.astype(index_type), self._indptr.astype(index_type)
        return sparse.csr_array(arrays, shape=(size, size))

    def to_networkx(self) -> Any:
        """Copy the graph, with your ids as its nodes. This needs the ``networkx`` extra.

        Returns
        -------
        networkx.Graph
            With two sides, each node has the attribute ``"bipartite"``, 0 on the left. If the sides
            share an id, the nodes are ``("left", id)`` and ``("right", id)``.
        """
        network = require("networkx", extra="networkx", purpose="to_networkx").Graph()
        nodes = self.labels.tolist()
        if (left := self._num_left) is None:
            network.add_nodes_from(nodes)
        else:
            if self._labels.sides_share_an_id():
                nodes = [("left" if at < left else "right", label) for at, label in enumerate(nodes)]
            network.add_nodes_from((node, {"bipartite": int(at >= left)}) for at, node in enumerate(nodes))
        for sources, targets in edge_blocks(self._indptr, self._indices):
            network.add_edges_from(
                (nodes[u], nodes[v]) for u, v in zip(sources.tolist(), targets.tolist(), strict=True)
            )
        return network

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an .fcg file, which `fourcycle.read` maps back into memory.

        Parameters
        ----------
        path : str or path-like
            The file appears whole or not at all.

        Raises
        ------
        InputError
            If a label is not a number, a string or a tuple of those, or if the name ends in the suffix of
            another format, such as ``.mtx``.
        """
        from ._store.writer import write_fcg  # Late, so that `import fourcycle` stays quick.

        write_fcg(path, self._indptr, self._indices, self._labels, self._num_left, self._dropped)

    def __reduce__(self) -> tuple[Any, ...]:
        return assemble, (self._indptr, self._indices, self._labels, self._num_left, self._dropped)

    def __repr__(self) -> str:
        left = self._num_left
        sides = "" if left is None else f" ({left:,} left, {self.num_vertices - left:,} right)"
        return f"<fourcycle.Graph: {self.num_vertices:,} vertices{sides}, {self.num_edges:,} edges>"


def assemble(
    indptr: Offsets,
    indices: Vertices,
    labels: Labels | NDArray[Any] | None = None,
    num_left: int | None = None,
    dropped: Dropped = _NOTHING_DROPPED,
    file: MappedFile | None = None,
    *,
    mirrored: int | None = None,
) -> Graph:
    """Wrap arrays that are known to be valid, and make them read-only. Pickles call this by name.

    Without `labels`, the ids count up from 0 on each side.
    """
    if not isinstance(labels, Labels):
        num_vertices = len(indptr) - 1
        sizes = [num_vertices] if num_left is None else [num_left, num_vertices - num_left]
        labels = Labels(sizes) if labels is None else stored_labels(labels, sizes)
    graph = object.__new__(Graph)
    indptr.setflags(write=False)
    indices.setflags(write=False)
    graph._indptr = indptr
    graph._indices = indices
    graph._labels = labels
    graph._num_left = num_left
    graph._dropped = dropped
    graph._file = file
    graph._mirrored = mirrored
    return graph


def labels_of(graph: Graph) -> Labels:
    """Return a graph's labels without making an array of them, as `Graph.labels` would."""
    return graph._labels


def file_of(graph: Graph) -> MappedFile | None:
    """Return the .fcg file that a graph is mapped from, if that file has a name."""
    return graph._file


def mirrored_of(graph: Graph) -> int | None:
    """Return how many of the dropped repeats only gave an edge's other direction, if that is known."""
    return graph._mirrored


def relabelled(graph: Graph, labels: Sequence[Any], num_left: int | None = None) -> Graph:
    """Give a graph one distinct label for each vertex, and sides that its edges are known to respect."""
    ids = columns.label_array(labels)
    return assemble(graph.indptr, graph.indices, ids, num_left, graph._dropped, mirrored=graph._mirrored)


def from_chunks(
    chunks: list[Chunk],
    sizes: Sequence[int],
    labels: Labels | NDArray[Any] | None = None,
    *,
    matrix: bool = False,
    stored_zeros: int = 0,
) -> Graph:
    """Build from vertex numbers, given the size of the one side or of the two. Empties `chunks`."""
    may_show_sides = len(sizes) == 1 and not matrix and not isinstance(labels, Labels)
    side_bits = sides_of_columns(chunks, sizes[0]) if may_show_sides else None
    csr = build_csr(chunks, sum(sizes), matrix=matrix and len(sizes) == 1)
    graph = assemble(
        csr.indptr,
        csr.indices,
        labels,
        sizes[0] if len(sizes) == 2 else None,
        Dropped(csr.loops, csr.repeats, stored_zeros),
        mirrored=0 if matrix else csr.mirrored,
    )
    if side_bits:
        graph._labels.side_bits = side_bits
    return graph


def from_sides(chunks: list[Chunk], sides: Sequence[NDArray[Any]]) -> Graph:
    """Build from vertex numbers, given the labels of the one side or of the two."""
    labels = sides[0] if len(sides) == 1 else columns.join_labels(sides)
    return from_chunks(chunks, [len(side) for side in sides], labels)


def from_entries(
    entries: Callable[[], matrices.Entries],
    shape: tuple[int, int],
    *,
    bipartite: bool,
    labels: NDArray[Any] | None = None,
) -> Graph:
    """Build from the stored entries of a matrix, which `entries` yields anew at each call."""
    shape = int(shape[0]), int(shape[1])

    def build(given: matrices.Entries) -> Graph:
        chunks, zeros = matrices.nonzero_chunks(given, shape, bipartite)
        sizes = shape if bipartite else [max(shape)]
        return from_chunks(chunks, sizes, labels, matrix=True, stored_zeros=zeros)

    graph = build(entries())
    if graph._dropped.repeats and matrices.may_cancel(entries()):
        return build(matrices.summed(entries(), shape[1]))
    return graph


def _from_columns(sources: Any, targets: Any, bipartite: bool, num_vertices: Any) -> Graph:
    if built := small.build(sources, targets, bipartite, num_vertices):
        sizes, labels, (indptr, indices, loops, repeats, side_bits) = built
        num_left = sizes[0] if bipartite else None
        graph = assemble(indptr, indices, labels, num_left, Dropped(loops, repeats))
        if side_bits and not bipartite:
            graph._labels.side_bits = side_bits
        return graph
    given = columns.edge_chunks(sources, targets)
    if num_vertices is None:
        return from_sides(*columns.number_ids(given, bool(bipartite)))
    chunks, sizes = columns.keep_numbers(given, num_vertices, bool(bipartite))
    return from_chunks(chunks, sizes)


def _names_of(*ends: Any) -> tuple[str, str] | None:
    """Return the names of two columns, if both have one. Arrow keeps a column's name private."""
    first, second = (getattr(end, "name", None) or getattr(end, "_name", None) for end in ends)
    return (first, second) if isinstance(first, str) and isinstance(second, str) else None


def _has_two_sides(sources: Any, targets: Any, names: tuple[str, str], num_vertices: Any) -> bool:
    from ._io.table.questions.sides import has_two_sides
    from ._io.table.totals import Totals

    def totals() -> Totals:
        chunks, texts = list(columns.edge_chunks(sources, targets)), None
        if any(ids.dtype.kind not in "iu" for chunk in chunks for ids in chunk):
            chunks, (texts,) = columns.number_ids(iter(chunks), False, any_spelling=True)
        return Totals(lambda: chunks, len(sources), texts)

    return has_two_sides(names, totals) if num_vertices is None else isinstance(num_vertices, tuple | list)
