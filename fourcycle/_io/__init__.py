"""Turns files and other libraries' objects into graphs. The readers load on first use."""

import os
from collections.abc import Sequence
from typing import Any

from .._graph import Graph, mirrored_of


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    bipartite: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    lift: int | None = None,
    progress: bool = False,
) -> Graph:
    """Read a graph from a file, which may be compressed or alone in an archive.

    Parameters
    ----------
    path : str or path-like
        A file or a pipe. ``"-"`` is standard input.
    format : str, optional
        One of ``"edgelist"``, ``"konect"``, ``"adjlist"``, ``"baskets"``, ``"matrix"``, ``"mtx"``,
        ``"metis"``, ``"dimacs"``, ``"ligra"``, ``"alist"``, ``"qc"``, ``"npy"``, ``"npz"``, ``"mat"``,
        ``"parquet"``, ``"xlsx"``, ``"graphml"``, ``"gexf"``, ``"gml"``, ``"pajek"``, ``"json"``,
        ``"graph6"``, ``"netzschleuder"`` and ``"fcg"``.
        By default the content and the name decide.
    bipartite : bool, optional
        Whether the two columns are two sides, so that 1 in the first is not 1 in the second.
        By default the file and its header decide; without either, there is one set of vertices.
    columns : pair of str or int, optional
        The names, or the positions from 0, of the columns that hold an edge's ends. Four give the type
        and the id of each end. For a matrix, they are the column of labels and the first of values.
    delimiter : str, optional
        What separates an edge list's fields. ``" "`` stands for any run of spaces and tabs.
    header : bool, optional
        Whether an edge list's first row names its columns. If that row holds only numbers, as a
        line of sizes does, True skips it.
    lift : int, optional
        The size of each block of a quasi-cyclic base matrix. It applies only to ``format="qc"``.
    progress : bool, default False
        Show a bar on standard error if reading takes long.

    Returns
    -------
    Graph

    Raises
    ------
    AmbiguousInput
        If the file could be more than one graph. Each of its readings has the options to pass.
    InputError
        If the file is damaged. The message names the cause and the line.
    OSError
        If the file cannot be opened.

    Notes
    -----
    The logger ``"fourcycle"`` is told how the file was read, at the INFO level.
    """
    from .open.paths import display_name

    graph, notes = read_with_notes(
        path,
        progress,
        format=format,
        bipartite=bipartite,
        columns=columns,
        delimiter=delimiter,
        header=header,
        lift=lift,
    )
    log_notes(display_name(path), notes)
    return graph


def as_graph(
    graph: Any,
    *,
    bipartite: bool | None = None,
    columns: Sequence[str | int] | None = None,
    format: str | None = None,
) -> Graph:
    """Convert anything that holds a graph, as every function of this package does.

    Parameters
    ----------
    graph : Graph, path, table, list of pairs, matrix, or another library's graph
        A pandas, Polars or Arrow table is read by the same rules as a file. A matrix may be from SciPy,
        NumPy or PyTorch. The graphs of NetworkX, igraph, NetworKit, rustworkx and PyTorch Geometric
        keep their node order.
    bipartite : bool, optional
        Whether there are two sides: the two columns of a table, the ends of each pair, or the rows
        and columns of a matrix. In NetworkX they come from the attribute ``"bipartite"``, and in igraph
        from ``"type"``. By default, the names of a table's columns decide, and anything else is one set.
    columns : pair of str or int, optional
        The names, or the positions from 0, of the columns that hold an edge's ends.
    format : str, optional
        For a table, what its rows are: ``"edgelist"``, ``"adjlist"``, ``"baskets"`` or ``"matrix"``.

    Returns
    -------
    Graph

    Raises
    ------
    AmbiguousInput
        If a table could be more than one graph. Each of its readings has the options to pass.
    InputError
        If the object is no graph. The message says what to pass instead.

    Examples
    --------
    >>> fc.as_graph([(1, 1), (1, 2), (2, 1), (2, 2)], bipartite=True)
    <fourcycle.Graph: 4 vertices (2 left, 2 right), 4 edges>
    """
    if isinstance(graph, Graph) and bipartite is None and columns is None and format is None:
        return graph
    if isinstance(graph, str | os.PathLike):
        return read(graph, bipartite=bipartite, columns=columns, format=format)
    from .objects import from_object

    return from_object(graph, bipartite, columns, format)


def read_with_notes(
    path: Any, progress: bool = False, scratch_dir: str | None = None, **options: Any
) -> tuple[Graph, list[str]]:
    """Read a graph, and return facts that say how."""
    from .detect import detect, load
    from .open.paths import opened
    from .request import Request

    request = Request(**options)
    with opened(path, request, progress, scratch_dir) as source:
        format, content = detect(source, request)
        graph: Graph = load(format.reader)(content, request)
    request.note_dropped(graph.dropped, mirrored_of(graph))
    return graph, request.notes


def log_notes(name: str, notes: list[str]) -> None:
    import logging

    logging.getLogger("fourcycle").info("%s: %s", name, "; ".join(notes))
