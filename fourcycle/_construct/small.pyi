from typing import Any

from .._utils.types import Counts, Vertices

def build(
    sources: Any, targets: Any, bipartite: bool, num_vertices: Any
) -> tuple[list[int], Counts | None, tuple[Vertices, Vertices, int, int, bytes | None]] | None: ...
