import numpy as np
from numpy.typing import NDArray

from .._utils.types import Counts, Vertices
from ._calls import Call

def keep_edges(
    call: Call, kept: NDArray[np.uint8], offsets: Vertices, neighbors: Vertices, entry_edges: Vertices | None
) -> None: ...
def peel_to_k_wing(call: Call, entry_edges: Vertices, cycles: Counts, k: int, most_steps: int) -> bool: ...
def peel_tips(
    call: Call,
    first: int,
    cycles: Counts,
    level: int,
    most_steps: int,
    steps_worth_threads: int,
    tips: Counts,
) -> None: ...
def top_pairs(call: Call, candidates: Vertices, least: int, pairs: Vertices) -> int: ...
