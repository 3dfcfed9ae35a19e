"""The CSV archives of the Netzschleuder catalogue, in which edges.csv refers to the rows of nodes.csv."""

import re

import numpy as np

from ...._graph import Graph
from ...._utils.errors import InputError
from ...request import Request
from ...scan.rows import Rows, TextIds
from ...scan.text import Text
from ..sized import check_claimed_vertices
from .network import Network


def read_netzschleuder(text: Text, request: Request) -> Graph:
    request.allow("a Netzschleuder file")
    chunks = list((rows := Rows(delimiter=",", comments="#")).ids(text))
    if any(isinstance(ids, TextIds) or ids[0].dtype != np.uint32 for ids in chunks):
        raise InputError(
            "the ends of the edges are not all indices of vertices: read it in the format edgelist"
        )
    count = used = max((int(ends.max()) + 1 for chunk in chunks for ends in chunk), default=0)
    if text.source.vertex_table is None:
        check_claimed_vertices(count, rows.tally["rows"])
    else:
        # Lines cannot be counted, as a value may span several. So take the first index that starts none.
        pieces = Text(text.source.vertex_table).pieces()
        indices = {
            int(index) for piece in pieces for index in re.findall(rb"(?m)^[0-9]{1,10}(?=[,\n])", piece)
        }
        if (count := next(index for index in range(len(indices) + 1) if index not in indices)) < used:
            raise InputError(
                f"an edge has the vertex {used - 1}, but nodes.csv has no row {count}; "
                "the format edgelist reads the edges alone"
            )
    return Network("Netzschleuder", count, chunks, first_label=0, directed=bool(request.bipartite)).to_graph(
        request
    )
