from .._utils.types import Counts, Offsets, Vertices

# The positions of the pairs that are not edges.
NO_EDGE_POSITION: int

def locate(
    indptr: Offsets, indices: Vertices, sources: Vertices, targets: Vertices, positions: Counts
) -> int | None: ...
